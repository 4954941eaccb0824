"""Heights above sea level: from a column, the ground plus a mast, or a third coordinate."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.core.errors import InputError
from geoint.core.wording import counted
from geoint.files.reading.headers import squash, words
from geoint.files.reading.matching import Match
from geoint.files.reading.raw import RawTable
from geoint.files.reading.schema import Column
from geoint.files.reading.spellings import meaning
from geoint.files.reading.values.quantities import range_cause

_GROUND = (
    *("ele", "ground elevation", "ground elev", "ground height", "ground level"),
    *("ground altitude", "terrain height", "terrain elevation"),
)


class HeightParts(NamedTuple):
    """A column of heights above sea level, and the two columns whose sum it is."""

    whole: Column
    ground: Column
    mast: Column


def height_parts(columns: Sequence[Column]) -> list[HeightParts]:
    """The parts of each height of a site or station, unless the study reads the ground itself."""
    named = {column.name: column for column in columns}
    found = []
    for whole in columns:
        prefix = whole.name.removesuffix("height_m")
        is_site = prefix in ("", "tx_", "rx_") and "elevation" in whole.aliases
        if is_site and f"{prefix}ground_m" not in named:
            low, high, end = whole.low, whole.high, whole.end
            ground = Column(f"{prefix}ground_m", aliases=_GROUND, low=low, high=high, end=end)
            mast = Column(f"{prefix}antenna_height_m", low=0, high=1000, end=end)
            found.append(HeightParts(whole, ground, named.get(mast.name, mast)))
    return found


def check_datum_columns(table: RawTable, column: Column, match: Match, free: Iterable[int]) -> None:
    """Refuse the rows where a column of `AGL` and `AMSL` gives a height the other datum."""
    for place in free:
        subject = {*words(table.headers[place])} & {*words(table.headers[match.place])}
        if not subject and place != match.place + 1:
            continue
        texts = dict.fromkeys(filter(None, table.texts(place)))
        if texts and all(meaning(text).datum and not meaning(text).rest for text in texts):
            differs = [meaning(text).datum not in ("", column.datum) for text in table.texts(place)]
            other = "antenna_height_m" if column.datum == "sea" else "height_m"
            cause = (
                f"counts from another level than {column.name}, by {table.headers[place]!r}. Move "
                f"such values to a column {other}."
            )
            given = [bool(text) for text in table.texts(match.place)]
            table.fault(np.logical_and(differs, given), match.place, cause)


def sum_of_parts(
    table: RawTable,
    parts: HeightParts,
    matches: Mapping[str, Match | None],
    read: Callable[[Column, Match, Column], Floats],
) -> Floats | None:
    """The ground's height plus the antenna's above it, if the table gives the ground."""
    ground, mast = matches.get(parts.ground.name), matches.get(parts.mast.name)
    if not ground:
        return None
    total = read(parts.ground, ground, parts.whole)
    if mast:
        total = total + np.nan_to_num(read(parts.mast, mast, parts.whole))
    headers = " + ".join(table.headers[term.place] for term in (ground, mast) if term)
    remark = "the ground plus the antenna's height" if mast else "the height of the ground"
    table.record(parts.whole.name, headers, "", remark)
    return total


def from_third_coordinate(
    table: RawTable, column: Column, match: Match | None, values: Floats | None, height_m: Floats
) -> Floats:
    """The third coordinate in a column's unit, for the rows that `values` leave blank."""
    size = column.unit.size if column.unit else 1
    third = height_m / size
    if values is not None:
        apart = (height_m != 0) & (np.abs(values * size - height_m) > 1 + np.abs(height_m) / 200)
        if match and apart.any() and not match.is_named(table, column):
            notices.warn(
                f"{table.label}: {table.headers[match.place]!r} differs from the third coordinate "
                f"in {counted(apart.sum(), table.word)}. The column was read as {column.name}, "
                f"above sea level. If that is right, say {table.flag(column.name, match.place)}."
            )
        third = np.where(np.isnan(values), third, np.nan)
    cause = (
        f"is its {column.name} by its coordinates, which {range_cause(column)} "
        f"To pass over the third coordinate, say --column {column.name}= (no header)."
    )
    for row in np.flatnonzero((third < column.low) | (third > column.high)).tolist():
        table.faults.add(row, cause, column.name, f"{third[row]:g}")
    if not np.isnan(third).all():
        table.record(column.name, "third coordinate", table.z_unit)
    return third


def assign_parts(table: RawTable, parts: HeightParts, matches: dict[str, Match | None]) -> None:
    """Settle which of the matched headers is the whole height, which the ground, which the mast."""
    whole, ground, mast = (matches.get(column.name) for column in parts)
    if not whole or whole.is_named(table, parts.whole):
        return
    header = table.headers[whole.place]
    said = set(words(header))
    places = sorted((whole.place, *(rival.place for rival in whole.rivals)))
    lows = [p for p in places if {"elevation", "elev"} & set(words(table.headers[p]))]
    highs = [p for p in places if {"height", "hgt"} & set(words(table.headers[p]))]
    if lows and highs and table.texts(lows[0]) != table.texts(highs[0]):
        raise InputError(
            f"{table.ambiguous(parts.whole.name, places)} If one is the ground and the other "
            f"is the antenna above it, say {table.flag(parts.ground.name, lows[0])} "
            f"{table.flag(parts.mast.name, highs[0])}."
        )
    if not ground and mast and said & {"elevation", "elev", "site"} and "antenna" not in said:
        matches[parts.ground.name] = matches.pop(parts.whole.name)
    elif ground and not mast and not meaning(header).datum and said & {"height", "hgt"}:
        # In OpenStreetMap `ele` is the ground, and `height` is the structure that stands on it.
        if squash(table.headers[ground.place]) != "ele" and not ground.key:
            raise InputError(
                f"{table.label} gives the ground in {table.headers[ground.place]!r}, so {header!r} "
                f"could count from the ground or from sea level. Say "
                f"{table.flag(parts.mast.name, whole.place)} if it is above the ground, or "
                f"{table.flag(parts.whole.name, whole.place)} if it is above sea level."
            )
        matches[parts.mast.name] = matches.pop(parts.whole.name)
