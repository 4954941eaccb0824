"""Columns that give another column's unit row by row, such as `EIRP_UNIT`."""

import re
from collections.abc import Callable, Iterable

from geoint.files.reading.headers import splits, squash, take_words
from geoint.files.reading.numbers import MISSING, readings
from geoint.files.reading.raw import RawTable
from geoint.files.reading.spellings import meaning, power_reference
from geoint.files.reading.units import Unit, parse_unit

_UNIT_WORDS = dict.fromkeys(
    ("unit", "units", "uom", "unitofmeasure", "einheit", "unite", "unidad", "unita", "jednostka"),
    "unit",
)
_KIND_OF = re.compile(r"(type|ref|reference|scale)$")


def _subject(header: str) -> str | None:
    """What a header is the unit of: `eirp` for `EIRP_UNIT`, and None if it is no unit's header."""
    rest, found = take_words(header, _UNIT_WORDS)
    if found:
        return squash(rest).removeprefix("of")
    text = squash(header)
    return text.removesuffix("s").removesuffix("unit") if text.endswith(("unit", "units")) else None


def is_unit_header(header: str) -> bool:
    """Whether a header says that its column holds units."""
    return _subject(header) is not None


def unit_texts(table: RawTable, place: int) -> list[str]:
    """The cells of a column of units, blank where they give none."""
    return ["" if text.casefold() in MISSING else text for text in table.texts(place)]


def units_in(table: RawTable, place: int, kind: str = "") -> list[Unit | None]:
    """The distinct units in a column of units; None stands for a text that is no unit."""
    texts = dict.fromkeys(filter(None, unit_texts(table, place)))
    return [parse_unit(power_reference(text)[0], kind) for text in texts]


def named_unit_column(table: RawTable, place: int, is_name: Callable[[str], bool]) -> int | None:
    """The column headed as the unit of this one, by its header or by another of its names."""
    header = table.headers[place]
    names = {split.key for split in splits(header) if not split.tail or parse_unit(split.tail)}
    subjects = {other: _subject(text) for other, text in enumerate(table.headers) if other != place}
    taken = set(map(squash, table.headers))
    own = [other for other, subject in subjects.items() if subject in names]
    own += [  # `gain_type` may hold dBi and dBd, or something else altogether
        other
        for other, text in enumerate(table.headers)
        if other != place
        and _KIND_OF.sub("", squash(text)) in names - {squash(text)}
        and (units := units_in(table, other))
        and all(units)
    ]
    alike = [other for other, s in subjects.items() if s and s not in taken and is_name(s)]
    return next(iter(own + alike), None)


def units_shown(table: RawTable, place: int) -> list[Unit]:
    """The units that a column shows in its header, else in its cells or a column beside it."""
    header = "x " + power_reference(meaning(table.headers[place]).rest)[0]
    headed = [unit for split in splits(header) if (unit := parse_unit(split.tail))]
    found = [parse_unit(power_reference(readings(text)[1])[0]) for text in table.sample(place)]
    if (beside := named_unit_column(table, place, lambda _: False)) is not None:
        found += units_in(table, beside)
    return headed[-1:] or [unit for unit in found if unit]


def power_type_column(table: RawTable, free: Iterable[int]) -> int | None:
    """The column that says `ERP` or `EIRP` for each row, if there is one."""
    for place in free:
        types = {squash(text) for text in table.sample(place) if text.casefold() not in MISSING}
        if types and types <= {"erp", "eirp"}:
            return place
    return None


def loose_unit_columns(table: RawTable, free: Iterable[int]) -> list[int]:
    """The columns of units that name no other column, such as one headed `Unit`."""
    names = {split.key for h in table.headers if not is_unit_header(h) for split in splits(h)}
    return [p for p in free if (s := _subject(table.headers[p])) is not None and s not in names]
