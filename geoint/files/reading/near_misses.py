"""Unread headers that could hold a value for which a default is about to stand in.

A header that has the column's own name in it is refused. One that has only a related word, or a
unit of the same kind, gets a warning.
"""

import difflib
import re
from collections.abc import Collection, Iterable, Sequence

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.core.wording import listed
from geoint.files.reading.headers import splits, squash, words
from geoint.files.reading.matching import flag, no_such_header
from geoint.files.reading.numbers import readings
from geoint.files.reading.raw import RawTable
from geoint.files.reading.schema import Column
from geoint.files.reading.spellings import claim, is_unrelated, meaning, power_reference
from geoint.files.reading.unit_columns import is_unit_header, named_unit_column, units_in
from geoint.files.reading.units import Unit, parse_unit

_NEAR = 0.8  # difflib's ratio; one wrong letter in five
_SAMPLED_ROWS = 200
_HEIGHT_SYMBOL = re.compile(r"(z|h|asl|amsl|zcoord|pointz)(m|km|ft)?")
_HEIGHTS = "height heights hgt ht altitude alt elevation elev ele asl amsl agl"
_HEIGHTS += " haat haath rcamsl rcamslh rcagl hauteur altura hohe"
_RELATED_WORDS = {
    "height": _HEIGHTS,
    "altitude": f"{_HEIGHTS} fl",
    "antenna_height": f"{_HEIGHTS} mast tower",
    "eirp": "erp pire par pra power pwr psd leistung puissance potencia moc",
    "gain": "gain gewinn ganancia",
    "frequency": "freq frequence frequenz frecuencia",
    "bandwidth": "bw bandbreite emission",
    "azimuth": "az azi azim azimut bearing heading direction",
    "elevation": "el",
}
_TILTS = {"elevation_deg", "downtilt_deg"}
_OTHER_THINGS = {
    "diameter",
    "distance",
    "length",
    "radius",
    "width",
    "range",
    "accuracy",
    "beamwidth",
}
_OTHER_THINGS |= {"x", "y", "lat", "lon", "latitude", "longitude"}
_POWERS = {"power", "power density"}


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


def check_absent(
    table: RawTable, absent: Sequence[Column], given: Sequence[Column], free: Sequence[int]
) -> None:
    """Refuse or warn if a free header could hold one of the columns that the table lacks."""
    free = [
        place
        for place in free
        if any(table.texts(place))
        and not is_unit_header(table.headers[place])
        and not any(c.is_numeric and claim(table.headers[place], c, at_any_end=True) for c in given)
    ]
    _check_tilt(table, absent, given, free)
    for column in absent:
        _refuse_namesake(table, column, free)
    for place in free:
        names = [c.name for c in absent if could_hold(table, place, c, given)]
        if names:
            notices.warn(
                f"{table.label}: {table.headers[place]!r} was not used, and the table gives no "
                f"{listed(names).replace(' and ', ' or ')}. If it is {names[0]}, say "
                f"{flag(table, names[0], place)}. If not, --column {names[0]}= ends this warning."
                + _power_hint(table.headers[place], names[0])
            )


def _power_hint(header: str, name: str) -> str:
    is_plain_power = name.startswith("eirp") and not power_reference(header)[1]
    return " A transmitter's power needs the antenna's gain added first." * is_plain_power


def _check_tilt(
    table: RawTable, absent: Sequence[Column], given: Sequence[Column], free: Sequence[int]
) -> None:
    """Registers differ on whether a positive tilt is up or down."""
    if not _TILTS & {column.name for column in absent}:
        return
    has_angle = bool(_TILTS & {column.name for column in given})
    takes_both = {column.name for column in absent} >= _TILTS
    for place in [place for place in free if "tilt" in squash(table.headers[place])]:
        header = table.headers[place]
        if takes_both:
            raise InputError(
                f"{table.label} has a column {header!r}, whose sign is not known. Say "
                f"{flag(table, 'downtilt_deg', place)} if down is positive, or "
                f"{flag(table, 'elevation_deg', place)} if up is positive."
            )
        source = "another column" if has_angle else "a flag or a default"
        notices.warn(f"{table.label}: {header!r} is not read. The beam's tilt comes from {source}.")


def _refuse_namesake(table: RawTable, column: Column, free: Sequence[int]) -> None:
    place = _namesake(table, column, free)
    if place is not None:
        header = table.headers[place]
        end = meaning(header).end
        whose = {"tx": "transmitter", "rx": "receiver"}.get(end) if end != column.end else None
        raise InputError(
            f"{table.label} has no column {column.name}, but has {header!r}"
            + (f", which is the {whose}'s. " if whose else ". ")
            + f"If that is it, say {flag(table, column.name, place)}."
            + ("" if column.required else f" If not, say --column {column.name}= (no header).")
        )
    if column.required:
        raise InputError(
            f"{no_such_header(table, column.name)} Add it, or name it with "
            f"--column {column.name}=HEADER."
        )


def _namesake(table: RawTable, column: Column, free: Sequence[int]) -> int | None:
    if column.quantity in ("text", "country") and not column.required:
        return None
    choices = set(map(squash, column.choices))
    is_height = column.stem in ("height", "altitude")
    for place in free:
        header = table.headers[place]
        if is_height and _HEIGHT_SYMBOL.fullmatch(squash(header)):
            return place
        if column.stem == column.plain_stem and claim(header, column, at_any_end=True):
            return place
        labels = set(map(squash, set(table.texts(place)))) - {""} if choices else set()
        if labels and labels <= choices:
            return place
    own = [alias for alias in column.aliases if column.stem == column.plain_stem]
    names = (column.name, column.stem, *own) if column.is_numeric else (column.name,)
    related = [p for p in free if not any(is_unrelated(u, column) for u in _units(table, p))]
    return near_miss(names, table, related)


def could_hold(table: RawTable, place: int, column: Column, given: Collection[Column] = ()) -> bool:
    """Whether a column of numbers has a word or a unit that suits one of the schema's columns."""
    if not column.is_numeric or not column.unit:
        return False
    stem, kind, header = column.plain_stem, column.unit.kind, table.headers[place]
    kinds = {unit.kind for unit in _units(table, place)}
    stems = {other.plain_stem for other in given if other.end == column.end}
    if column.name in _TILTS and _TILTS & {other.name for other in given}:
        return False
    if stem in stems:  # the e.i.r.p. is given in another form
        return kind in kinds
    is_other_end = column.stem != stem and meaning(header).end not in ("", column.end)
    if is_other_end or not _has_numbers(table, place):
        return False
    said = {*words(header), *power_reference(header)[1]}
    alike = _POWERS if kind in _POWERS else {kind}
    if said & {stem, *_RELATED_WORDS.get(stem, "").split()}:
        return not kinds or bool(kinds & alike) or (kind == "gain" and "ratio" in kinds)
    return bool(kinds & alike) and kind != "ratio" and not said & _OTHER_THINGS


def _sample(table: RawTable, place: int) -> list[str]:
    return list(dict.fromkeys(filter(None, table.texts(place))))[:_SAMPLED_ROWS]


def _has_numbers(table: RawTable, place: int) -> bool:
    return any(readings(text)[0] for text in _sample(table, place))


def _units(table: RawTable, place: int) -> list[Unit]:
    """The units that a column shows in its header, else in its cells or a column beside it."""
    header = "x " + power_reference(meaning(table.headers[place]).rest)[0]
    headed = [unit for split in splits(header) if (unit := parse_unit(split.tail))]
    beside = named_unit_column(table, place, lambda _: False)
    found = [parse_unit(readings(text)[1]) for text in _sample(table, place)[:5]]
    found = found if all(found) else []
    found += [] if beside is None else units_in(table, beside)
    return headed[-1:] or [unit for unit in found if unit]
