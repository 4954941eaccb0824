"""The base of every pydantic model that checks a user's values, from a TOML file or from flags."""

import os
from collections.abc import Mapping
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import Annotated, Any, Self, get_origin

import numpy as np
from pandas import Series
from pydantic import (
    BaseModel,
    ConfigDict,
    PlainValidator,
    ValidationError,
    ValidationInfo,
    model_validator,
)

from geoint.core.errors import InputError, nearest_spelling


def flag(name: str) -> str:
    """The flag of a parameter."""
    return "--" + name.replace("_", "-")


def checked_file(value: Any, info: ValidationInfo) -> Path:
    """A path, which in a TOML file starts from that file's folder."""
    if not isinstance(value, str | PathLike):
        raise ValueError("it must be a file's path")
    folder = (info.context or {}).get("folder")
    if folder is None:
        return Path(value)
    path = folder / str(value).replace("\\", "/")  # a study file may have been written on Windows
    short = Path(os.path.normpath(path))  # reads better, but may differ behind a symbolic link
    return short if short.exists() and path.exists() and short.samefile(path) else path


File = Annotated[Path, PlainValidator(checked_file)]


class Model(BaseModel):
    """Checked values: no unknown key, no NaN, and one message for all that is wrong."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        allow_inf_nan=False,
        arbitrary_types_allowed=True,
        defer_build=True,  # most models are only inherited from, and building each takes time
    )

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
            field = cls.model_fields.get(path[0]) if path and not file else None
            if field is None or not field.description:
                return f"{name} is required."
            marks = field.json_schema_extra
            if isinstance(marks, dict) and marks.get("positional"):
                return f"After the command, name a file that holds {field.description}."
            return f"{name} is required: {field.description}."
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
