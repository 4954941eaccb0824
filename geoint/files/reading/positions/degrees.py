"""Positions from latitudes and longitudes."""

from collections import Counter
from dataclasses import replace

import geopandas as gpd
import numpy as np

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.core.wording import listed
from geoint.files.reading.angles import Axis, out_of_range
from geoint.files.reading.crs import parse_crs, to_wgs84
from geoint.files.reading.faults import quoted
from geoint.files.reading.headers import squash
from geoint.files.reading.labels import countries_at, country_name
from geoint.files.reading.numbers import marks_shown
from geoint.files.reading.position_headers import PAIRS, Role, role_of
from geoint.files.reading.positions.cartesian import AXES, Position, outside, placed
from geoint.files.reading.positions.columns import WHOLE, PositionColumns
from geoint.files.reading.positions.degree_parts import (
    Degrees,
    check_next,
    check_whole,
    radians_by_row,
    read_degrees,
    with_parts,
)
from geoint.files.reading.positions.pairs import read_pairs
from geoint.files.reading.raw import RawTable

_SENSES = {"lat": ("north", "south"), "lon": ("east", "west")}
_SAME_DEG = 1 / 3600  # two spellings of one position differ by rounding to a second, at most


class DegreeReader:
    """Reads latitudes and longitudes. `borders` serve to say where doubtful positions fall."""

    def __init__(
        self, table: RawTable, columns: PositionColumns, borders: gpd.GeoDataFrame | None
    ) -> None:
        self._table, self._columns, self._borders = table, columns, borders

    def from_columns(self) -> Position:
        """Positions from a column of latitudes and one of longitudes, with their parts."""
        return self._from_degrees(*map(self._axis, AXES))

    def from_pairs(self, place: int) -> Position:
        """Positions from one column that holds both angles."""
        table = self._table
        pairs = read_pairs(table, place, self._columns.roles[place].axis, self._columns.end)
        axes = [
            (place, self._in_sense(axis, place, read_degrees(table, place, axis, texts)))
            for axis, texts in zip(AXES, (pairs.lat, pairs.lon), strict=True)
        ]
        return replace(self._from_degrees(*axes), height_m=pairs.height_m)

    def _sense(self, axis: Axis, place: int, degrees: Degrees) -> str:
        """What `--unit`, or else the header, says of an axis: a direction, or radians.

        A direction that is offered to every table passes by one whose values have signs.
        """
        allowed = (*_SENSES[axis], "degrees", "radians")
        for setting in self._table.flags.unit:
            if role_of(setting.key, self._columns.end) != Role(axis):
                continue
            word = squash(setting.value)
            if not (found := [name for name in allowed if word and name.startswith(word)]):
                raise InputError(f"--unit {setting.text}: it must be one of {quoted(allowed)}.")
            if found[0] == _SENSES[axis][1] and not setting.noun:
                if degrees.signed.any():
                    continue
                if setting.used:
                    notices.warn(
                        f"--unit {setting.text} was applied to more than one table. To aim it at "
                        f"one, say --unit {self._table.flags.noun}:{setting.text}."
                    )
            setting.take()
            return found[0]
        return self._columns.roles[place].part

    def _axis(self, axis: Axis) -> tuple[int, Degrees]:
        """An axis's column and values. Where several columns could hold it, they must agree."""
        table, places = self._table, self._columns.places(axis, *WHOLE)
        is_range = bool(self._columns.places(axis, "max"))  # then `min` is the minimum
        names = ("hemisphere",) if is_range else ("min", "sec", "hemisphere")
        parts = {n: self._columns.only(axis, n) for n in names if self._columns.places(axis, n)}
        if "sec" in parts and "min" not in parts:
            raise InputError(
                f"{table.label} has {table.headers[parts['sec']]!r} but no minutes. "
                f"Name them with --column {self._columns.name(axis)}_min=HEADER."
            )
        table.marks |= marks_shown(table, [*places, *parts.values()], angles=True)
        found = {place: read_degrees(table, place, axis) for place in places}
        for place, whole in found.items():
            is_decimal = "min" in parts and (np.nan_to_num(whole.values) % 1).any()
            stands_alone = is_decimal and (len(places) > 1 or Role(axis) in self._columns.mapped)
            own = {} if stands_alone else parts
            degrees = with_parts(table, place, whole, axis, own)
            found[place] = self._in_sense(axis, place, degrees)
        first, *others = found.values()
        for other in others:
            gap = np.abs((first.values - other.values + 180) % 360 - 180)
            if not (gap <= _SAME_DEG).all():
                raise table.ambiguous(self._columns.name(axis), places)
        self._columns.used.update(places)
        for part, place in parts.items():
            table.record(f"{self._columns.name(axis)} ({part})", place)
        return places[0], first

    def _in_sense(self, axis: Axis, place: int, degrees: Degrees) -> Degrees:
        """Apply radians, or the direction in which values with no sign or hemisphere count."""
        table, sense = self._table, self._sense(axis, place, degrees)
        in_radians = radians_by_row(table, place, axis, default=sense == "radians")
        values = np.where(in_radians, np.degrees(degrees.values), degrees.values)
        name, free = self._columns.name(axis), self._columns.free
        if not sense:
            check_whole(table, place, degrees, axis, name, free)
        if not sense and not self._columns.places(axis, "sec"):
            for minutes in self._columns.places(axis, "min"):
                check_next(table, minutes, name, "sec", free)
        if sense in ("west", "south"):
            minus = [text.startswith(("-", "−")) for text in table.texts(place)]
            table.fault(minus, place, f"is negative in a column that counts {sense}.")
            values = np.where(degrees.signed, values, -values)
            values = np.where((values < -180) & (values >= -360), values + 360, values)
        unit = "radians" if in_radians.any() else "degrees"
        counted = f"counted {sense}" if sense in ("west", "south") else ""
        if self._columns.roles[place].axis not in PAIRS or counted or in_radians.any():
            table.record(name, place, unit, counted)
        return Degrees(values, degrees.signed | (sense in _SENSES[axis]), degrees.sexagesimal)

    def _from_degrees(self, north: tuple[int, Degrees], east: tuple[int, Degrees]) -> Position:
        table = self._table
        for axis, (place, degrees) in zip(AXES, (north, east), strict=True):
            table.fault(outside(degrees.values, axis), place, out_of_range(axis))
        if north[0] == east[0] and self._columns.roles[north[0]].axis in AXES:
            raise InputError(f"{table.label}: one column is named for both coordinates.")
        lon, lat = east[1].values, north[1].values
        bad = outside(lat, "lat") | outside(lon, "lon") | np.isnan(lat + lon)
        for setting in table.flags.crs:
            if (crs := parse_crs(setting.value)).is_geographic and not bad.any():
                setting.take()
                lon, lat = to_wgs84(lon, lat, crs, table.label)
                break
        position = placed(table, *np.where(bad, np.nan, [lon, lat]))
        unsigned = not (north[1].signed.any() or east[1].signed.any())
        if unsigned and (north[1].sexagesimal or east[1].sexagesimal) and not bad.any():
            self._warn_unsigned(position)
        return position

    def _warn_unsigned(self, position: Position) -> None:
        counts = Counter(countries_at(position.lat, position.lon, self._borders))
        fell = [f"{country_name(code)} ({count})" for code, count in counts.most_common()]
        lat, lon = (f"--unit {self._table.flags.noun}:{self._columns.name(axis)}" for axis in AXES)
        cure = f"If that is wrong, say {lon}=west or {lat}=south; if it is right, {lon}=east."
        notices.warn(
            f"{self._table.label}: no position in degrees, minutes and seconds has a sign or a "
            f"hemisphere, so all were read as north and east. They fall in: {listed(fell, 12)}. "
            + ("Add N or S, and E or W." if self._table.word == "point" else cure)
        )
