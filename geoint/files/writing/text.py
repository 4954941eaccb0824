"""The text formats that every result has: JSON, GeoJSON and CSV."""

import json
import re
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame
from pydantic_core import PydanticSerializationError, to_json

from geoint.files.plain import plain

_DECIMALS = 7  # a centimetre
_ROWS_AT_ONCE = 5000
_FEATURE = b'\n{"type": "Feature", "properties": %b, "geometry": %b}'
_CSV_NUMBER = "%.10g"
_NOT_ASCII = re.compile(r"[^\x00-\x7e]+")
_NEEDS_QUOTES = re.compile(r'[",\r\n]')
_FORMULA_STARTS = tuple("=+-@\t\r")
_SIGNED_NUMBER = re.compile(r"[+-](\d+\.?\d*|\.\d+)(e[+-]\d+)?")


def _json(value: Any) -> bytes:
    """pydantic's encoder writes numbers several times faster than the standard library's."""
    try:
        return to_json(value, inf_nan_mode="null")
    except (PydanticSerializationError, UnicodeError):  # text that UTF-8 cannot hold
        return json.dumps(value, allow_nan=False, ensure_ascii=False).encode("utf-8", "replace")


def summary_json(summary: dict[str, Any]) -> str:
    """Return a summary as ASCII JSON, with one line for each key and each item of a list."""

    def lines(value: Any) -> str:
        if not isinstance(value, list) or not value:
            return json.dumps(value, allow_nan=False)
        if len(value) < _ROWS_AT_ONCE:  # a list that a person may read keeps its spaces
            items = ",\n    ".join(json.dumps(item, allow_nan=False) for item in value)
        else:
            items = _escaped(b",\n    ".join(map(_json, value)).decode())
        return f"[\n    {items}\n  ]"

    body = ",\n".join(f"  {json.dumps(key)}: {lines(value)}" for key, value in summary.items())
    return f"{{\n{body}\n}}\n"


def _escaped(text: str) -> str:
    return text if text.isascii() else _NOT_ASCII.sub(lambda run: json.dumps(run[0])[1:-1], text)


def write_geojson(layer: GeoDataFrame, path: Path) -> None:
    """Write a layer as RFC 7946 GeoJSON, with one line for each feature.

    Layers are already split at 180° and closed over the poles. GDAL's RFC 7946 mode would try to
    do that again, so it is not used.
    """
    table, all_shapes = pd.DataFrame(layer), layer.geometry.to_numpy()
    with path.open("wb") as file:
        file.write(b'{"type": "FeatureCollection", "features": [')
        for start in range(0, len(layer), _ROWS_AT_ONCE):
            part = slice(start, start + _ROWS_AT_ONCE)
            shapes = _geometries(all_shapes[part])
            properties = map(_json, plain(table.iloc[part]) or [{}] * len(shapes))
            features = map(_FEATURE.__mod__, zip(properties, shapes, strict=True))
            file.write((b"," if start else b"") + b",".join(features))
        file.write(b"\n]}\n")


def _geometries(shapes: np.ndarray) -> list[bytes]:
    """Points are many and alike, so they are written without GEOS."""
    if (shapely.get_type_id(shapes) == 0).all() and not shapely.is_empty(shapes).any():
        points = shapely.get_coordinates(shapes).round(_DECIMALS).tolist()
        return [b'{"type":"Point","coordinates":%b}' % to_json(point) for point in points]
    return [(text or "null").encode() for text in shapely.to_geojson(rounded(shapes))]


def rounded(shapes: np.ndarray) -> np.ndarray:
    """Round coordinates where that leaves a shape valid, and turn outer rings anticlockwise."""
    short = shapely.transform(shapes, lambda xy: xy.round(_DECIMALS))
    return shapely.orient_polygons(np.where(shapely.is_valid(short), short, shapes))


def write_csv(table: pd.DataFrame, path: Path) -> None:
    """Write a table as RFC 4180 CSV, with an empty cell for NaN or infinity.

    The text is UTF-8. If any of it is not ASCII, it has the byte-order mark that Excel needs.
    """
    table = pd.DataFrame(table).drop(columns="geometry", errors="ignore").infer_objects()
    lines = [",".join(_quoted(str(name)) for name in table.columns)]
    for start in range(0, len(table), _ROWS_AT_ONCE):
        columns = [_cells(c) for _, c in table.iloc[start : start + _ROWS_AT_ONCE].items()]
        row = ",".join(pattern for pattern, _ in columns)
        lines += map(row.__mod__, zip(*(cells for _, cells in columns), strict=True))
    if table.shape[1] == 1:  # readers skip a blank line
        lines = [line or '""' for line in lines]
    text = "\r\n".join([*lines, ""])
    path.write_bytes(text.encode("utf-8" if text.isascii() else "utf-8-sig", "replace"))


def _cells(column: pd.Series) -> tuple[str, list[Any]]:
    """A column's pattern for the % operator, and its values."""
    if column.dtype.kind in "mM":
        column = column.astype(str).where(column.notna())
    values = plain(column)
    if column.dtype.kind == "f":
        if None not in values:
            return _CSV_NUMBER, values
        return "%s", ["" if value is None else _CSV_NUMBER % value for value in values]
    texts = ["" if value is None else str(value) for value in values]
    if column.dtype.kind in "biu":
        return "%s", texts
    cells = {text: _quoted(text) for text in set(texts)}
    return "%s", [cells[text] for text in texts]


def _quoted(text: str) -> str:
    text = _inert(text)
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def _inert(text: str) -> str:
    """Text that a spreadsheet would run as a formula gets the apostrophe that keeps it text."""
    if not text.lstrip(" ").startswith(_FORMULA_STARTS) or _SIGNED_NUMBER.fullmatch(text):
        return text
    return f"'{text}"
