"""Which header holds which of a schema's columns."""

import re
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from geoint.core import notices
from geoint.core.errors import InputError, nearest_spelling
from geoint.files.reading.faults import quoted
from geoint.files.reading.headers import splits, squash
from geoint.files.reading.numbers import readings
from geoint.files.reading.options import Setting
from geoint.files.reading.raw import RawTable
from geoint.files.reading.schema import Column, Schema
from geoint.files.reading.units import Unit, parse_unit, without_datum

OWNERS = ("site", "station", "platform", "haps", "observatory", "telescope", "city", "tx")
_NAMES = (
    *("site", "station", "platform", "observatory", "telescope", "urban agglomeration"),
    *("agglomeration", "city", "link", "place", "label", "title", "name_en", "admin", "nom"),
    *("nombre", "nome", "nazwa", "naam", "namn", "название", "名称", "call sign", "location", "id"),
)
_COUNTRIES = (
    *("iso_a2_eh", "iso_a2", "iso2", "iso_a3_eh", "iso_a3", "iso3", "country or area"),
    *("country name", "country code", "iso", "adm0name", "adm0_a3", "cntr_id", "ctry", "nation"),
    *("pays", "pais"),
)
_USUAL_ALIASES = {
    "name": _NAMES,
    "country": _COUNTRIES,
    "altitude": ("alt", "altitud"),
    "height": ("hgt", "höhe", "hoehe"),
    "azimuth": ("az", "azi", "bearing"),
    "elevation": ("elev",),
    "elevation_deg": ("el", "elevation angle"),
    "frequency": ("freq", "centre frequency", "center frequency"),
    "bandwidth": ("bw", "channel width"),
    "eirp_dbw_mhz": ("eirp density",),
}


class Match(NamedTuple):
    """A header that holds a column, and the text in it that should be the unit."""

    place: int
    unit_text: str = ""


class _Claim(NamedTuple):
    """How well a header fits a column. The lowest is the best."""

    misfit: bool
    rank: int
    unit_text: str


@lru_cache(maxsize=512)
def _spellings(column: Column) -> dict[str, int]:
    """Every squashed name of a column, ranked: its own stem is 1, and 0 is kept for its name."""
    names = [column.stem, *column.aliases]
    names += [alias for name in (*names, column.name) for alias in _USUAL_ALIASES.get(name, ())]
    keys = list(map(squash, names))
    is_length = column.unit is not None and column.unit.kind == "length"
    owners = OWNERS if is_length else (*OWNERS, "antenna")  # an antenna's height is above ground
    keys[1:1] = [owner + keys[0] for owner in owners]
    keys += [owner + key for key in keys for owner in owners] if column.is_numeric else []
    return {key: rank for rank, key in reversed(list(enumerate(keys, 1)))}


def _claim(header: str, column: Column) -> _Claim | None:
    if squash(header) == squash(column.name):
        return _Claim(False, 0, column.name.removeprefix(column.stem).strip("_"))
    kind = column.unit.kind if column.unit else ""
    for key, tail, bracketed in splits(header):
        if (rank := _spellings(column).get(key)) is None:
            continue
        if not without_datum(squash(tail)) or (bracketed and not column.is_numeric):
            return _Claim(False, rank, "")
        unit = parse_unit(tail, kind)
        if unit and is_unrelated(unit, column):
            return None
        if column.is_numeric and (unit or bracketed):
            return _Claim(unit is None or unit.kind != kind, rank, tail)
    for key, rank in _spellings(column).items() if kind else ():  # run together: `heightft`
        tail = squash(header).removeprefix(key)
        if len(key) > 2 and tail != squash(header) and "MW" not in header:
            unit = parse_unit(tail)
            if unit and unit.kind == kind and tail != "in":
                return _Claim(False, rank, tail)
    return None


def is_unrelated(unit: Unit, column: Column) -> bool:
    """Whether a unit shows a namesake to be another thing: `elevation` in degrees or in metres."""
    return column.unit is not None and {unit.kind, column.unit.kind} == {"length", "angle"}


def is_known(header: str, columns: Iterable[Column]) -> bool:
    """Whether a header names any of the columns."""
    return any(_claim(header, column) for column in columns)


def name_column(schema: Schema) -> Column:
    """The `name` that every point has. A table of links may head it `link`, and so on."""
    return Column("name", "text", aliases=(f"{schema.singular} name", schema.singular))


def settings_for(column: Column, settings: Sequence[Setting], header: str = "") -> list[Setting]:
    """The settings whose key is a column's name, one of its aliases or its header."""
    keys = {squash(column.name), squash(header), *_spellings(column)}
    return [setting for setting in settings if squash(setting.key) in keys]


def mapped_place(table: RawTable, settings: Sequence[Setting]) -> int | None:
    """The header that the first usable `--column` of these names, by text or as `#3`."""
    for setting in settings:
        numbered = [f"#{number}" for number in range(1, len(table.headers) + 1)]
        squashed = [squash(header) or header for header in table.headers]
        wanted = setting.value
        for texts, text in (
            (table.headers, wanted),
            (numbered, wanted),
            (squashed, squash(wanted)),
        ):
            places = [place for place, header in enumerate(texts) if header == text]
            if len(places) > 1:
                raise ambiguous(table, setting.key, places)
            if places:
                setting.take()
                return places[0]
        if setting.noun and wanted:
            raise InputError(f"--column {setting.text}: {no_such_header(table, wanted)}")
    return None


def no_such_header(table: RawTable, wanted: str) -> str:
    """Say that a table lacks a header, and which it has."""
    hint = nearest_spelling(wanted, table.headers)
    return f"{table.label} has no column {wanted!r}. It has {quoted(table.headers)}.{hint}"


def flag(table: RawTable, name: str, place: int) -> str:
    """The `--column` flag that maps a header, ready to paste."""
    header = table.headers[place]
    text = f"{name}={header if table.headers.count(header) == 1 else f'#{place + 1}'}"
    return f"--column {text}" if re.fullmatch(r"[\w=.-]+", text) else f'--column "{text}"'


def ambiguous(table: RawTable, name: str, places: Sequence[int]) -> InputError:
    """The error for several headers that could each hold one column."""
    return InputError(
        f"{table.label} has {len(places)} columns that could be {name}: "
        f"{quoted([table.headers[place] for place in places])}. "
        f"Choose one, as in {flag(table, name, places[0])}."
    )


def match_columns(
    table: RawTable,
    columns: Sequence[Column],
    settings: Sequence[Setting],
    taken: Collection[int],
    units: Sequence[Setting] = (),
) -> dict[str, Match | None]:
    """Headers by column name. None marks a column that the user has said is not there."""
    matches: dict[str, Match | None] = {}
    for column in columns:
        own = [s for s in settings if _owner(s.key, columns) is column]
        if (place := mapped_place(table, own)) is not None:
            matches[column.name] = Match(place, _unit_in(table.headers[place], column))
        elif absent := next((setting for setting in own if not setting.value), None):
            absent.take()
            matches[column.name] = None
    used = {*taken, *(match.place for match in matches.values() if match)}
    claims: dict[Column, dict[int, _Claim]] = {}
    for place, header in enumerate(table.headers):
        bids = {column: bid for column in columns if (bid := _claim(header, column))}
        if bids and place not in used:
            best = _winner(table, place, bids, units)
            claims.setdefault(best, {})[place] = bids[best]
    for column, found in claims.items():
        if column.name not in matches:
            matches[column.name] = _choose(table, column, found)
    _warn_of_namesakes(table, columns, matches, claims)
    return matches


def _winner(
    table: RawTable, place: int, bids: dict[Column, _Claim], units: Sequence[Setting]
) -> Column:
    """The best bid. A bare `EIRP` is a power or a density by the unit in `--unit` or its cells."""
    ranked = sorted(bids, key=bids.__getitem__)
    if len(ranked) > 1 and bids[ranked[0]].rank > 0 and not bids[ranked[0]].unit_text:
        in_cells = readings(next(filter(None, table.texts(place)), ""))[1]
        for column in ranked:
            stated = [s.value for s in settings_for(column, units, table.headers[place])]
            kinds = {unit.kind for text in (in_cells, *stated) if (unit := parse_unit(text))}
            if column.unit and column.unit.kind in kinds:
                return column
    return ranked[0]


def _warn_of_namesakes(
    table: RawTable,
    columns: Sequence[Column],
    matches: dict[str, Match | None],
    claimed: Iterable[Column],
) -> None:
    """A bare `Elevation` is an angle, but may be meant for a height that the table lacks."""
    absent = [column for column in columns if column.is_numeric and column.name not in matches]
    for column in claimed:
        match = matches[column.name]
        if match and column.unit and not match.unit_text:
            header = table.headers[match.place]
            for other in [c for c in absent if is_unrelated(column.unit, c) and _claim(header, c)]:
                notices.warn(
                    f"{table.label}: {header!r} was read as {column.name}. If it is {other.name}, "
                    f"say {flag(table, other.name, match.place)}."
                )


def _owner(key: str, columns: Sequence[Column]) -> Column | None:
    bids = {column: bid for column in columns if (bid := _claim(key, column))}
    return min(bids, key=bids.__getitem__, default=None)


def _unit_in(header: str, column: Column) -> str:
    """The unit at the end of a header that the user has mapped."""
    kind = column.unit.kind if column.unit else ""
    for _, tail, bracketed in reversed(list(splits(header))):
        unit = parse_unit(tail, kind)
        if unit and kind and (unit.kind == kind or unit.kind in ("power", "power density")):
            return tail
        if kind and bracketed and without_datum(squash(tail)):
            return tail
    return ""


def _choose(table: RawTable, column: Column, claims: dict[int, _Claim]) -> Match:
    """The canonical header wins. Among numbers, other rivals must agree or be chosen between."""
    best, *rivals = sorted(claims, key=claims.__getitem__)
    rivals = [
        place
        for place in rivals
        if claims[place].misfit == claims[best].misfit
        and (claims[place].unit_text, table.texts(place))
        != (claims[best].unit_text, table.texts(best))
    ]
    if rivals and column.quantity not in ("text", "country"):
        if claims[best].rank > 0 or claims[rivals[0]].rank == 0:
            raise ambiguous(table, column.name, sorted([best, *rivals]))
        others = quoted([table.headers[place] for place in rivals])
        notices.note(f"{table.label}: read {table.headers[best]!r}, and not {others}.")
    return Match(best, claims[best].unit_text)
