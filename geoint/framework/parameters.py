"""Parameter models. One model gives a study its flags, its TOML keys, its Python arguments, its
help, its validation and its list of assumptions.

A field `step_deg` is the flag `--step-deg`. A tuple is a flag that may be repeated, a bool is a
pair of flags, and a default of None means "not given".
"""

import os
from collections.abc import Callable, Collection, Mapping
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, ClassVar, Self, get_origin

import numpy as np
from pandas import DataFrame, Series
from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    PlainValidator,
    ValidationError,
    ValidationInfo,
    model_validator,
)
from pydantic.fields import FieldInfo

from geoint.core.errors import InputError, nearest_spelling
from geoint.core.notices import Standing
from geoint.earth.ellipsoid import checked_latitude, wrap_longitude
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
    return f"{field.description} ({'; '.join(remarks)})" if remarks else str(field.description)


def flag(name: str) -> str:
    """The flag of a parameter."""
    return "--" + name.replace("_", "-")


def _file(value: Any, info: ValidationInfo) -> Path:
    if not isinstance(value, str | PathLike):
        raise ValueError("it must be a file's path")
    folder = (info.context or {}).get("folder")
    if folder is None:
        return Path(value)
    path = folder / str(value).replace("\\", "/")  # a study file may have been written on Windows
    short = Path(os.path.normpath(path))  # reads better, but may differ behind a symbolic link
    return short if short.exists() and path.exists() and short.samefile(path) else path


def _table(value: Any, info: ValidationInfo) -> Path | DataFrame:
    if not isinstance(value, DataFrame | str | PathLike):
        raise ValueError("it must be a file's path or, in Python, a DataFrame")
    return value if isinstance(value, DataFrame) else _file(value, info)


def name_or_file(names: Collection[str]) -> PlainValidator:
    """For `Annotated[str | Path, ...]`: one of `names`, or else a file."""

    def validate(value: Any, info: ValidationInfo) -> str | Path:
        if isinstance(value, str) and value.lower() in names:
            return value.lower()
        path = _file(value, info)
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


File = Annotated[Path, PlainValidator(_file)]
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


class Model(BaseModel):
    """Checked values: no unknown key, no NaN, and one message for all that is wrong."""

    model_config = ConfigDict(
        extra="forbid", frozen=True, allow_inf_nan=False, arbitrary_types_allowed=True
    )
    flag_rules: ClassVar[tuple[Callable[[Any], None], ...]] = ()
    """Which flags go together: see `geoint.framework.flags`. Inherited rules apply as well."""

    @model_validator(mode="before")
    @classmethod
    def _tidy(cls, values: Any) -> Any:
        """Let one value stand for a list of one, and refuse true or false for a number."""
        if not isinstance(values, Mapping):
            return values
        tidied = dict(values)
        for name in cls.model_fields.keys() & tidied.keys():
            value, kind = tidied[name], cls.model_fields[name].annotation
            if isinstance(value, np.ndarray | np.generic | Series):
                value = tidied[name] = value.tolist()
            if isinstance(value, bool) and kind not in (bool, bool | None):
                raise InputError(f"{name} cannot be {str(value).lower()}.")
            if get_origin(kind) is tuple and not isinstance(value, list | tuple | range):
                tidied[name] = () if value is None else (value,)
            elif name == "at" and value and all(isinstance(item, Real) for item in value):
                tidied[name] = (value,)  # one point, as its numbers
        return tidied

    @classmethod
    def checked(cls, values: Mapping[str, Any], *, file: Path | None = None) -> Self:
        """Validate values that came from flags, from Python, or from the TOML `file`."""
        try:
            return cls.model_validate(values, context={"folder": file.parent if file else None})
        except ValidationError as error:
            faults = " ".join(dict.fromkeys(cls._fault(item, file) for item in error.errors()))
            raise InputError(f"{file}: {faults}" if file else faults) from None

    @classmethod
    def _fault(cls, error: Mapping[str, Any], file: Path | None) -> str:
        path = [part for part in error["loc"] if isinstance(part, str) and part.isidentifier()]
        name = ".".join(path) if file or not path else flag(path[0])
        if error["type"] == "extra_forbidden":
            key = str(error["loc"][-1])
            return f"{key!r} is not a parameter.{nearest_spelling(key, cls._known_keys())}"
        if error["type"] == "missing":
            return f"{name} is required."
        cause = error.get("ctx", {}).get("error")
        if isinstance(cause, InputError) or not path:
            return f"{name}: {cause}" if path else str(cause or error["msg"])
        reason = str(cause) if cause else error["msg"].replace("Input should", "it must")
        return f"{name} is {error['input']!r}; {reason}."

    @classmethod
    def _known_keys(cls) -> set[str]:
        """The keys of this model and of the models inside it."""
        keys = set(cls.model_fields)
        pending = [field.annotation for field in cls.model_fields.values()]
        while pending:
            kind = pending.pop()
            if isinstance(kind, type) and get_origin(kind) is None and issubclass(kind, Model):
                keys |= kind._known_keys()
            pending.extend(getattr(kind, "__args__", ()))
        return keys
