"""Which header holds which of a schema's columns."""

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.files.reading.headers import splits, squash
from geoint.files.reading.numbers import MISSING, readings
from geoint.files.reading.options import Setting
from geoint.files.reading.raw import RawTable
from geoint.files.reading.schema import Column
from geoint.files.reading.spellings import (
    END_NAMES,
    Claim,
    claim,
    is_unrelated,
    meaning,
    power_reference,
    settings_for,
)
from geoint.files.reading.unit_columns import units_shown
from geoint.files.reading.units import parse_unit, without_datum

_DATUMS = {"sea": "above sea level", "ground": "above the ground"}
_STEEPEST_DEG = 90


class Match(NamedTuple):
    """A header that holds a column, and the text in it that should be the unit.

    `key` is the name by which `--column` chose it, if it did. `rivals` are other headers that name
    the same column. `is_settled` is true if this one wins even where they disagree with it.
    """

    place: int
    unit_text: str = ""
    key: str = ""
    rivals: tuple["Match", ...] = ()
    is_settled: bool = False

    def is_named(self, table: RawTable, column: Column) -> bool:
        """Whether the user chose this header, or it is the column's own name."""
        return bool(self.key) or table.headers[self.place].casefold() == column.name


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
                raise table.ambiguous(setting.key, places)
            if places:
                setting.take()
                return places[0]
        if setting.noun and wanted:
            raise InputError(f"--column {setting.text}: {table.lacks(wanted)}")
    return None


def match_columns(
    table: RawTable, columns: Sequence[Column], taken: Collection[int]
) -> dict[str, Match | None]:
    """Headers by column name. None marks a column that the user has said is not there."""
    matches: dict[str, Match | None] = {}
    for column in columns:
        own = [s for s in table.flags.column if _owner(s.key, columns) is column]
        if (place := mapped_place(table, own)) is not None:
            key = next(setting.key for setting in own if setting.used)
            matches[column.name] = Match(place, unit_in(table.headers[place], column), key)
            _warn_of_other_meaning(table, column, place)
        elif absent := next((setting for setting in own if not setting.value), None):
            absent.take()
            matches[column.name] = None
    used = {*taken, *(match.place for match in matches.values() if match)}
    bids = {
        place: found
        for place, header in enumerate(table.headers)
        if place not in used and (found := {c: bid for c in columns if (bid := claim(header, c))})
    }
    claims: dict[Column, dict[int, Claim]] = {}
    for place in sorted(bids, key=lambda place: len(bids[place])):  # the clear ones first
        settled = {*matches, *(column.name for column in claims)}
        best = _winner(table, place, bids[place], settled)
        if not best.lenient or all(readings(t)[0] or t in MISSING for t in table.sample(place)):
            claims.setdefault(best, {})[place] = bids[place][best]
    for column in columns:
        if column in claims and column.name not in matches:
            matches[column.name] = _choose(table, column, claims[column])
    return matches


def _winner(
    table: RawTable, place: int, bids: dict[Column, Claim], settled: Collection[str]
) -> Column:
    """The column that a header is. One with no unit is told by the unit of its values."""
    ranked, header = sorted(bids, key=bids.__getitem__), table.headers[place]
    first = ranked[0]
    if len(ranked) == 1 or bids[first].rank == 0 or bids[first].unit_text or not first.unit:
        return first
    flagged = [s.value for c in ranked for s in settings_for(c, table.flags.unit, header)]
    stated = [*units_shown(table, place), *(parse_unit(power_reference(t)[0]) for t in flagged)]
    kinds = {unit.kind for unit in stated if unit}
    if "power density" in kinds:  # a total power can be turned into a density, but not back
        kinds.discard("power")
    if fitting := [column for column in ranked if column.unit and column.unit.kind in kinds]:
        return fitting[0]
    if other := next((column for column in ranked if is_unrelated(first.unit, column)), None):
        pair = (first, other) if first.unit.kind == "angle" else (other, first)
        return _angle_or_height(table, place, *pair, settled)
    return first


def _angle_or_height(
    table: RawTable, place: int, angle: Column, height: Column, settled: Collection[str]
) -> Column:
    """A bare `Elevation` is a beam's angle in some registers, and the ground's height in others."""
    header = table.headers[place]
    sizes = [min(map(abs, readings(text)[0].values()), default=0) for text in table.texts(place)]
    has_sea_level = any(
        h.casefold() == height.name or meaning(h).datum == "sea" for h in table.headers
    )
    has_tilt = any("tilt" in squash(text) for text in table.headers)
    if angle.name in settled or max(sizes) > _STEEPEST_DEG or (has_tilt and not has_sea_level):
        return height
    if not any(table.texts(place)):
        return angle
    follows_azimuth = place > 0 and squash(table.headers[place - 1]).startswith("az")
    if height.name not in settled and not follows_azimuth:
        raise InputError(
            f"{table.label}: {header!r} has no unit, so it could be a height or the angle of the "
            f"beam. Say {table.flag(height.name, place)} if it is the height above sea level, or "
            f"{table.flag(angle.name, place)} if it is the angle."
        )
    if not has_sea_level:
        notices.warn(
            f"{table.label}: {header!r} has no unit, and was read as the angle {angle.name}. If it "
            f"is the height of the ground, say {table.flag('ground_m', place)}."
        )
    return angle


def _warn_of_other_meaning(table: RawTable, column: Column, place: int) -> None:
    """`--column` is obeyed, but a header that says the opposite is worth a look."""
    header = table.headers[place]
    _, end, datum = meaning(header)
    says = ""
    if end and column.end in END_NAMES and end != column.end:
        says = END_NAMES[end]
    elif datum and column.datum and datum != column.datum:
        says = _DATUMS[datum]
    elif {"elevation": "down", "downtilt": "up"}.get(column.stem, "?") + "tilt" in squash(header):
        says = "an angle of the opposite sign"
    elif column.plain_stem == "eirp" and _is_conducted(header):
        says = "a transmitter's power, which lacks the antenna's gain"
    elif column.stem == "objective" and squash(header).startswith("availability"):
        says = "an availability, which is 100 % less the time that is allowed"
    if says:
        notices.warn(
            f"{table.label}: {header!r} was read as {column.name}, as --column asks, but its "
            f"header says that it may be {says}."
        )


def _is_conducted(header: str) -> bool:
    is_radiated = power_reference(header)[1] or "radiated" in squash(header)
    return not is_radiated and bool(re.search("power|pwr", squash(header)))


def _owner(key: str, columns: Sequence[Column]) -> Column | None:
    bids = {column: bid for column in columns if (bid := claim(key, column))}
    bids = bids or {c: bid for c in columns if (bid := claim(key, c, at_any_end=True))}
    return min(bids, key=bids.__getitem__, default=None)


def unit_in(header: str, column: Column) -> str:
    """The unit at the end of a header that the user has mapped."""
    kind = column.unit.kind if column.unit else ""
    rest = "x " + power_reference(meaning(header).rest)[0]  # a name is left, even of `ERP (W)`
    for _, tail, bracketed in reversed(list(splits(rest if rest[2:] != header else header))):
        unit = parse_unit(tail, kind)
        if unit and kind and (unit.kind == kind or unit.kind in ("power", "power density")):
            return tail
        if kind and bracketed and without_datum(squash(tail)):
            return tail
    return ""


def _choose(table: RawTable, column: Column, claims: dict[int, Claim]) -> Match:
    """The header that fits best, with its rivals. The column's own name wins outright."""
    best, *others = sorted(claims, key=lambda place: (claims[place][:2], place))
    rivals = [place for place in others if claims[place].misfit == claims[best].misfit]
    is_settled = Match(best).is_named(table, column) and all(claims[p].rank for p in rivals)
    if column.is_numeric:
        rest = tuple(Match(place, claims[place].unit_text) for place in others)
        return Match(best, claims[best].unit_text, "", rest, is_settled or not rivals)
    differing = [place for place in rivals if table.texts(place) != table.texts(best)]
    if differing and not is_settled and column.quantity not in ("text", "country"):
        raise table.ambiguous(column.name, sorted([best, *differing]))
    return Match(best)
