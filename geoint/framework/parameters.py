"""Parameter models. One model gives a study its flags, its TOML keys, its Python arguments, its
help, its validation and its list of assumptions.

A field `step_deg` is the flag `--step-deg`. A tuple is a flag that may be repeated, a bool is a
pair of flags, and a default of None means "not given".
"""

import re
from collections.abc import Callable, Collection
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, ClassVar, get_origin

import numpy as np
from pandas import DataFrame
from pydantic import (
    AfterValidator,
    BeforeValidator,
    Field,
    PlainValidator,
    ValidationInfo,
)
from pydantic.fields import FieldInfo

from geoint.core.notices import Standing
from geoint.earth.ellipsoid import checked_latitude, wrap_longitude
from geoint.files import models
from geoint.files.models import File as File
from geoint.files.models import checked_file
from geoint.files.models import flag as flag
from geoint.files.reading.angles import parse_angle


def parameter(
    default: Any,
    description: str,
    *,
    standing: Standing | None = None,
    positional: bool = False,
    metavar: str | None = None,
    **bounds: Any,
) -> Any:
    """Declare a parameter, with `...` as the default of a required one.

    The description states the unit. `standing` marks a default that no Recommendation prints: a
    result that rests on it says so. `metavar` is the word for the value in the help, where
    the name's unit does not give one. `bounds` are pydantic's `gt`, `ge`, `lt` and `le`.
    """
    marks: dict[str, Any] = {"standing": standing, "positional": positional, "metavar": metavar}
    return Field(default, description=description, json_schema_extra=marks, **bounds)


def mark(field: FieldInfo, name: str) -> Any:
    """A field's `standing`, `positional` or `metavar`."""
    return field.json_schema_extra.get(name) if isinstance(field.json_schema_extra, dict) else None


def described(field: FieldInfo) -> str:
    """A parameter's description, with its default and that default's standing."""
    default, remarks = field.default, []
    if field.is_required():
        remarks.append("required")
    elif isinstance(default, bool):
        remarks.append(f"default: {'on' if default else 'off'}")
    elif default not in (None, ()):
        values = default if isinstance(default, tuple) else (default,)
        words = [f"{value:g}" if isinstance(value, float) else str(value) for value in values]
        if len(words) <= 8:  # a longer default is for the description to name
            remarks.append(f"default: {', '.join(words)}")
    remarks += [mark(field, "standing")] if mark(field, "standing") else []
    remarks += ["repeatable"] if get_origin(field.annotation) is tuple else []
    text = str(field.description)
    if remarks and re.search(r"\(default[^()]*\)$", text):  # one pair of brackets for both
        return f"{text[:-1]}; {'; '.join(remarks)})"
    return f"{text} ({'; '.join(remarks)})" if remarks else text


def _table(value: Any, info: ValidationInfo) -> Path | DataFrame:
    if not isinstance(value, DataFrame | str | PathLike):
        raise ValueError("it must be a file's path or, in Python, a DataFrame")
    return value if isinstance(value, DataFrame) else checked_file(value, info)


def name_or_file(names: Collection[str], *, or_table: bool = False) -> PlainValidator:
    """For `Annotated[str | Path, ...]`: one of `names`, or else a file. With `or_table`, it may
    also be a DataFrame."""

    def validate(value: Any, info: ValidationInfo) -> str | Path | DataFrame:
        if or_table and isinstance(value, DataFrame):
            return value
        if isinstance(value, str) and value.lower() in names:
            return value.lower()
        path = checked_file(value, info)
        if not path.suffix and not path.exists():
            raise ValueError(f"it must be a file or one of {', '.join(names)}")
        return path

    return PlainValidator(validate)


def _latitude(value: Any) -> Any:
    return parse_angle(value, axis="lat") if isinstance(value, str) else value


def _longitude(value: Any) -> Any:
    return parse_angle(value, axis="lon") if isinstance(value, str) else value


def _text(value: Any) -> Any:
    """A point or an extent, given as numbers, in the form that the flag takes."""
    return ",".join(map(str, value)) if isinstance(value, list | tuple | np.ndarray) else value


Table = Annotated[Path | DataFrame, PlainValidator(_table)]
Latitude = Annotated[
    float, BeforeValidator(_latitude), AfterValidator(lambda lat: float(checked_latitude(lat)))
]
Longitude = Annotated[
    float,
    Field(ge=-360, le=360),
    BeforeValidator(_longitude),
    AfterValidator(lambda lon: float(wrap_longitude(lon))),
]
Numbers = Annotated[str, BeforeValidator(_text)]
"""Numbers with commas between them, such as a typed point."""


class Model(models.Model):
    """The parameters of a study, or a group of them that several studies share."""

    flag_rules: ClassVar[tuple[Callable[[Any], None], ...]] = ()
    """Which flags go together: see `geoint.framework.flags`. Inherited rules apply as well."""
