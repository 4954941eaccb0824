"""Unread headers that could hold a value which a study needs.

Before a default stands in, a header that has the column's own name in it is refused. One that has
only a related word, or a telling unit, gets a warning.
"""

import difflib
import re
from collections.abc import Collection, Iterable, Sequence

import numpy as np

from geoint.core import notices
from geoint.core.arrays import Bools, Floats
from geoint.core.errors import InputError
from geoint.core.wording import listed
from geoint.files.reading.faults import quoted
from geoint.files.reading.headers import splits, squash, words
from geoint.files.reading.numbers import readings
from geoint.files.reading.raw import RawTable
from geoint.files.reading.schema import Column
from geoint.files.reading.spellings import (
    END_NAMES,
    claim,
    is_unrelated,
    meaning,
    power_reference,
)
from geoint.files.reading.unit_columns import is_unit_header, units_shown
from geoint.files.reading.units import DIPOLE_GAIN_DBI, Unit, convert

_NEAR = 0.8  # difflib's ratio; one wrong letter in five
_HEIGHT_SYMBOL = re.compile(r"(z|h|asl|amsl|zcoord|pointz)(m|km|ft)?")
_HEIGHTS = "height hgt ht altitude alt elevation elev ele asl amsl agl haat haath rcagl"
_HEIGHTS += " hauteur altura altezza hohe hoehe hoogte wysokosc высота 高度 海拔"
_RELATED_WORDS = {
    "height": _HEIGHTS,
    "altitude": f"{_HEIGHTS} fl flightlevel",
    "antenna_height": f"{_HEIGHTS} mast tower",
    "eirp": "erp par pra power pwr psd leistung puissance potencia potenza moc мощность 功率",
    "gain": "gewinn ganancia guadagno zysk усиление 增益",
    "frequency": "freq frecuencia czestotliwosc частота 频率",
    "bandwidth": "bw bandbreite emission spacing largeur ancho ширина 带宽",
    "azimuth": "az azi azim bearing heading direction азимут 方位",
    "elevation": "el angledesite neigung inclinacion 仰角",
    "threshold": "sensitivity seuil",
    "objective": "availability outage",
    "station_keeping": "loiter drift",
}
"""By a column's stem. One of four letters or more, or not in Latin script, may be inside a word."""
_TELLING_KINDS = {"power", "power density", "gain", "frequency", "angle"}
_OTHER_THINGS = {"diameter", "distance", "length", "radius", "width", "range", "accuracy"}
_OTHER_THINGS |= {"beamwidth", "x", "y", "lat", "lon", "latitude", "longitude"}
_TILTS = {"elevation_deg", "downtilt_deg"}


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
        _warn_of_mention(table, column, free)
    suspects: dict[tuple[str, ...], list[int]] = {}
    for place in free:
        if names := tuple(c.name for c in absent if could_hold(table, place, c, given)):
            suspects.setdefault(names, []).append(place)
    for (name, *others), places in suspects.items():
        headers = [table.headers[place] for place in places]
        lacks_gain = name.startswith("eirp") and not power_reference(headers[0])[1]
        notices.warn(
            f"{table.label} gives no {' or '.join([name, *others])}, and {quoted(headers)} "
            f"{'were' if places[1:] else 'was'} not used. If that is {name}, say "
            f"{table.flag(name, places[0])}. If not, --column {name}= ends this warning."
            + " A transmitter's power needs the antenna's gain added first."
            * lacks_gain
        )


def _check_tilt(
    table: RawTable, absent: Sequence[Column], given: Sequence[Column], free: Sequence[int]
) -> None:
    """Registers differ on whether a positive tilt is up or down."""
    lacking = _TILTS & {column.name for column in absent}
    for place in [place for place in free if lacking and "tilt" in squash(table.headers[place])]:
        header = table.headers[place]
        if lacking == _TILTS:
            raise InputError(
                f"{table.label} has a column {header!r}, whose sign is not known. Say "
                f"{table.flag('downtilt_deg', place)} if down is positive, or "
                f"{table.flag('elevation_deg', place)} if up is positive."
            )
        source = "another column" if _TILTS & {c.name for c in given} else "a flag or a default"
        notices.warn(f"{table.label}: {header!r} is not read. The beam's tilt comes from {source}.")


def _refuse_namesake(table: RawTable, column: Column, free: Sequence[int]) -> None:
    place = _namesake(table, column, free)
    if place is not None:
        header = table.headers[place]
        end = meaning(header).end
        raise InputError(
            f"{table.label} has no column {column.name}, but has {header!r}"
            + (f", which is {END_NAMES[end]}. " if end not in ("", column.end) else ". ")
            + f"If that is it, say {table.flag(column.name, place)}."
            + ("" if column.required else f" If not, say --column {column.name}= (no header).")
        )
    if column.required:
        raise InputError(
            f"{table.lacks(column.name)} Add it, or name it with --column {column.name}=HEADER."
        )


def _namesake(table: RawTable, column: Column, free: Sequence[int]) -> int | None:
    if column.lenient or (column.quantity in ("text", "country") and not column.required):
        return None
    choices = set(map(squash, column.choices))
    is_plain = column.stem == column.plain_stem
    for place in free:
        header = table.headers[place]
        if column.stem in ("height", "altitude") and _HEIGHT_SYMBOL.fullmatch(squash(header)):
            return place
        if is_plain and claim(header, column, at_any_end=True):
            return place
        labels = set(map(squash, table.sample(place))) - {""} if choices else set()
        if labels and labels <= choices:
            return place
    own = column.aliases if is_plain else ()
    names = (column.name, column.stem, *own) if column.is_numeric else (column.name,)
    related = [p for p in free if not any(is_unrelated(u, column) for u in units_shown(table, p))]
    return near_miss(names, table, related)


def _warn_of_mention(table: RawTable, column: Column, free: Sequence[int]) -> None:
    """A value may be inside a text, such as a KML description, a remark or nested JSON."""
    names = "ei?rp" if column.stem == "eirp" else column.stem.replace("_", ".?")
    mention = re.compile(rf"(?i)(?<![a-z]){names}(?![a-z])[\w()\[\]/ ]{{0,12}}?[ :=\"]+-?\d[\d.]*")
    for place in free if column.unit else ():
        if found := mention.search("\n".join(table.sample(place))):
            notices.warn(
                f"{table.label} gives no {column.name}, but the text in {table.headers[place]!r} "
                f"says {found[0]!r}. Such text is not read. Give the values a column of their own."
            )


def could_hold(table: RawTable, place: int, column: Column, given: Collection[Column] = ()) -> bool:
    """Whether a column of numbers has a word or a unit that suits one of the schema's columns."""
    stem, header = column.plain_stem, table.headers[place]
    if not column.unit or not any(re.match(r"(FL ?)?[-+−.,]?\d", t) for t in table.sample(place)):
        return False
    if column.name in _TILTS and _TILTS & {other.name for other in given}:
        return False
    if column.stem != stem and meaning(header).end not in ("", column.end):
        return False
    units, kind = units_shown(table, place), column.unit.kind
    kinds = {unit.kind for unit in units}
    if stem in {other.plain_stem for other in given if other.end == column.end}:
        return kind in kinds  # the e.i.r.p. is given in another form
    alike = {"power", "power density"} if kind.startswith("power") else {kind}
    named = _stems_named(header)
    if stem in named or stem in words(header):
        return not kinds or bool(kinds & alike) or (kind == "gain" and "ratio" in kinds)
    is_height_unit = bool(column.datum) and any(unit.label in ("m", "ft") for unit in units)
    is_telling = stem in _RELATED_WORDS and bool(kinds & alike & _TELLING_KINDS)
    return (is_telling or is_height_unit) and not named and not _OTHER_THINGS & {*words(header)}


def _stems_named(header: str) -> set[str]:
    """The stems of which a header has the name or a related word."""
    said, joined = {*words(header), *power_reference(header)[1]}, squash(header)
    return {
        stem
        for stem, related in _RELATED_WORDS.items()
        for word in map(squash, (stem, *related.split()))
        if word in said or ((len(word) > 3 or not word.isascii()) and word in joined)
    }


def warn_of_higher_namesakes(
    table: RawTable, column: Column, read: int, free: Sequence[int]
) -> None:
    """`Max EIRP` beside `EIRP`, or a larger population, declares a worse case than was `read`."""
    for place in free if column.stem in ("eirp", "population") else ():
        header = table.headers[place]
        is_namesake = near_miss([column.stem], table, [place]) == place
        if meaning(header).end == "rx" or not (is_namesake or power_reference(header)[1]):
            continue
        own, other = (next(iter(units_shown(table, p)), None) for p in (read, place))
        levels, others = (_levels_db(table, p, own or other) for p in (read, place))
        if (not own or not other or own.kind == other.kind) and (others > levels + 0.1).any():
            notices.warn(
                f"{table.label}: {header!r} was not read, but is higher than "
                f"{table.headers[read]!r}. To study the higher values, say "
                f"{table.flag(column.name, place)}."
            )


def _levels_db(table: RawTable, place: int, usual: Unit | None) -> Floats:
    """A column in decibels over its kind's base unit; NaN wherever a cell is no number."""
    unit = next(iter(units_shown(table, place)), usual) or Unit("", "")
    numbers = {t: min(readings(t)[0].values(), default=np.nan) for t in set(table.texts(place))}
    values = np.array([numbers[text] for text in table.texts(place)])
    is_erp = "erp" in power_reference(table.headers[place])[1]
    return convert(values, unit, Unit("", unit.kind, decibels=True)) + DIPOLE_GAIN_DBI * is_erp


def warn_of_fillable_blanks(
    table: RawTable, column: Column, blank: Bools, free: Sequence[int]
) -> None:
    """Warn of blank cells that take a default, although an unread column has a value there."""
    for place in free:
        rows = table.numbers_of(blank & [bool(text) for text in table.texts(place)])
        if rows and could_hold(table, place, column):
            notices.warn(
                f"{table.label}: {table.word} {listed(rows, 12)} gives no {column.name}, so a "
                f"default was used, although {table.headers[place]!r} has a value there. If "
                "that is the value, copy it into the column that was read."
            )
