"""Flags that have no bearing on the case in hand, and flags that a table's columns override."""

from collections.abc import Iterable

from pandas import DataFrame

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.core.wording import listed
from geoint.files.reading.faults import Frame
from geoint.framework.parameters import Model, flag, mark
from geoint.framework.run import Run


def changed(p: Model, names: Iterable[str]) -> list[str]:
    """Those of some parameters that do not have their default."""

    def differs(value: object, default: object) -> bool:
        return value is not None if default is None else value != default

    return [n for n in names if differs(getattr(p, n), type(p).model_fields[n].default)]


def as_typed(p: Model, names: Iterable[str]) -> str:
    """``a platforms file, --grid and --rings``."""
    fields = type(p).model_fields
    return listed((f"a {n} file" if mark(fields[n], "positional") else flag(n) for n in names), 8)


def refuse_unused(p: Model, run: Run, names: Iterable[str], reason: str) -> None:
    """Refuse parameters that would be ignored, and leave their defaults out of the assumptions."""
    names = list(names)
    if given := changed(p, names):
        raise InputError(f"{as_typed(p, given)} would have no effect {reason}.")
    run.ignore(*names)


def warn_overridden(
    p: Model, run: Run, frame: DataFrame, noun: str, column: str, *names: str
) -> None:
    """Set aside the flags that only stand in for a column's blanks, if it has none."""
    if frame[column].notna().all():
        run.ignore(*names)
        if given := changed(p, names):
            notices.warn(f"Every {noun} has its own {column}, in place of {as_typed(p, given)}.")


def fill_blanks(p: Model, run: Run, frame: Frame, noun: str, *names: str) -> Frame:
    """The table with the blanks of some columns filled from the flags of the same names."""
    filled = {}
    for name in names:
        warn_overridden(p, run, frame, noun, name, name)
        if (value := getattr(p, name)) is not None:
            filled[name] = frame[name].where(frame[name].notna(), value)
    return frame.assign(**filled)
