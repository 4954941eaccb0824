"""Values as JSON can hold them."""

import math
from collections.abc import Mapping
from itertools import repeat
from pathlib import PurePath
from typing import Any

import numpy as np
import pandas as pd


def plain(value: Any) -> Any:
    """Return a value in Python's own types.

    A table becomes a list of rows, and NaN or infinity becomes None.
    """
    if value is None or isinstance(value, str | bool | int):
        return value
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, pd.DataFrame):
        names = [name for name in value.columns if name != "geometry"]
        rows = zip(*(_column(value[name]) for name in names), strict=True)
        return list(map(dict, map(zip, repeat(names), rows)))
    if isinstance(value, pd.Series):
        return _column(value)
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.number | np.bool_):
        return plain(value.tolist())
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if isinstance(value, PurePath):
        return value.name
    return None if pd.isna(value) is True else str(value)


def _column(column: pd.Series) -> list[Any]:
    """Columns of numbers and of text are long, so their values are not looked at one by one."""
    values = column.to_numpy()
    if isinstance(column.dtype, np.dtype) and values.dtype.kind in "biuf":
        missing = ~np.isfinite(values)
    elif values.dtype == object and pd.api.types.infer_dtype(values) == "string":
        missing = pd.isna(values)
    else:
        return [plain(item) for item in column.tolist()]
    if missing.any():
        values = values.astype(object)  # a copy
        values[missing] = None
    return values.tolist()
