"""Choosing one part of a file: a sheet, a layer, a folder or a file in an archive."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.files.reading.faults import quoted
from geoint.files.reading.options import TableFlags


@dataclass(frozen=True)
class Wanted:
    """What helps to find the table in a file: its headers, its kind of geometry, and the flags.

    `recognise` tells whether a text is a known header. `shape` is `Point`, `Line`, `Polygon` or
    `None`.
    """

    recognise: Callable[[str], bool]
    shape: str
    flags: TableFlags


def chosen_part(label: str, names: Sequence[str], wanted: Wanted) -> str | None:
    """The part that `--sheet` picks, by name or by a number counted from 1."""
    numbered = {str(number): [name] for number, name in enumerate(names, 1)}
    for setting in wanted.flags.sheet:
        exact = [name for name in names if name == setting.value]
        alike = [name for name in names if name.strip().casefold() == setting.value.casefold()]
        if found := exact or alike or numbered.get(setting.value):
            setting.take()
            return only_part(label, found, "part")
        if setting.noun:
            raise InputError(f"{label} has no part {setting.value!r}. It has {quoted(names)}.")
    return None


def warn_of_other_parts(label: str, chosen: str, others: Sequence[str]) -> None:
    """Warn of parts that seem to hold records too, when geoint and not the user chose another."""
    if others:
        notices.warn(
            f"{label}: only {chosen!r} was read, but {quoted(others, 8)} may hold records too. "
            f'Put them in one table, or confirm with --sheet "{chosen}".'
        )


def only_part(label: str, names: Sequence[str], word: str) -> str:
    """The one part that could be meant. Where there are more, the user must choose."""
    if len(names) > 1:
        raise InputError(
            f"{label} has {len(names)} {word}s that could be meant: {quoted(names)}. "
            f'Choose one, as in --sheet "{names[0]}".'
        )
    return names[0]
