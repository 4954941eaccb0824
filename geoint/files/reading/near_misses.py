"""Headers that may be meant for a column that a table seems to lack."""

import difflib
import re
from collections.abc import Iterable, Sequence

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.files.reading.headers import splits, squash, words
from geoint.files.reading.matching import flag, is_unrelated, no_such_header
from geoint.files.reading.raw import RawTable
from geoint.files.reading.schema import Column
from geoint.files.reading.units import Unit, parse_unit

_NEAR = 0.8  # difflib's ratio; one wrong letter in five
_HEIGHT_SYMBOL = re.compile(r"(z|h|asl|amsl|zcoord|pointz)(m|km|ft)?")
_TELLING_KINDS = ({"power", "power density"}, {"flux density"}, {"gain"})


def near_miss(names: Iterable[str], table: RawTable, free: Iterable[int]) -> int | None:
    """A free header that has one of the names among its words, or misspells one."""
    keys = [key for name in names if len(key := squash(name)) >= 3]
    for place in free:
        header = table.headers[place]
        parts = words(header)
        runs = {"".join(parts[i:j]) for j in range(len(parts) + 1) for i in range(j)}
        starts = [split.key for split in splits(header) if len(split.key) >= 4]
        if any(key in runs or _misspelt(key, starts) for key in keys):
            return place
    return None


def _misspelt(key: str, texts: list[str]) -> bool:
    swapped = any(text[0] == key[0] and sorted(text) == sorted(key) for text in texts)
    close = difflib.get_close_matches(key, [t for t in texts if t[0] == key[0]], cutoff=_NEAR)
    return len(key) >= 4 and (swapped or bool(close))


def check_absent(table: RawTable, column: Column, free: Sequence[int]) -> None:
    """Refuse to go on without a column that is required, or that a free header may be meant for."""
    place = _suspect(table, column, free)
    none = f"--column {column.name}= (no header)"
    if place is not None:
        raise InputError(
            f"{table.label} has no column {column.name}, but has {table.headers[place]!r}. "
            f"If that is it, say {flag(table, column.name, place)}."
            + ("" if column.required else f" If not, say {none}.")
        )
    if column.required:
        raise InputError(
            f"{no_such_header(table, column.name)} Add it, or name it with "
            f"--column {column.name}=HEADER."
        )
    for place in free:
        unit = _last_unit(table.headers[place])
        kinds = {unit.kind, column.unit.kind} if unit and column.unit else {""}
        if any(kinds <= alike for alike in _TELLING_KINDS):
            notices.warn(
                f"{table.label}: {table.headers[place]!r} was not used, and there is no column "
                f"{column.name}. If that is it, say {flag(table, column.name, place)}."
            )


def _suspect(table: RawTable, column: Column, free: Sequence[int]) -> int | None:
    if column.quantity in ("text", "country") and not column.required:
        return None
    choices = set(map(squash, column.choices))
    for place in free:
        if _HEIGHT_SYMBOL.fullmatch(squash(table.headers[place])) and column.stem in (
            "height",
            "altitude",
        ):
            return place
        labels = set(map(squash, set(table.texts(place)))) - {""} if choices else set()
        if labels and labels <= choices:
            return place
    names = (column.name, column.stem, *column.aliases) if column.is_numeric else (column.name,)
    units = {place: _last_unit(table.headers[place]) for place in free}
    related = [place for place, unit in units.items() if not (unit and is_unrelated(unit, column))]
    return near_miss(names, table, related)


def _last_unit(header: str) -> Unit | None:
    units = [unit for split in splits(header) if (unit := parse_unit(split.tail))]
    return units[-1] if units else None
