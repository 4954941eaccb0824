"""Each row's position, from whichever form the table gives it in."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace

import geopandas as gpd
import numpy as np

from geoint.core import notices
from geoint.core.accounts import ColumnRead
from geoint.core.errors import InputError
from geoint.core.wording import listed
from geoint.files.reading.angles import AXIS_NAMES, Axis, out_of_range
from geoint.files.reading.coordinates import AXES, Cartesian, Position, outside, placed
from geoint.files.reading.crs import parse_crs, to_wgs84
from geoint.files.reading.degrees import (
    Degrees,
    check_next,
    check_whole,
    radians_by_row,
    read_degrees,
    with_parts,
)
from geoint.files.reading.faults import quoted
from geoint.files.reading.geometries import geometry_from_wkt, in_stated_unit, vertices
from geoint.files.reading.headers import squash
from geoint.files.reading.labels import countries_at, country_name
from geoint.files.reading.matching import ambiguous, flag, mapped_place, no_such_header
from geoint.files.reading.near_misses import near_miss
from geoint.files.reading.numbers import marks_shown, plain_floats
from geoint.files.reading.options import Setting, Settings
from geoint.files.reading.pairs import read_pairs
from geoint.files.reading.position_headers import PAIRS, Role, role_of
from geoint.files.reading.raw import RawTable
from geoint.files.reading.schema import Schema
from geoint.files.reading.spellings import meaning

_SENSES = {"lat": ("north", "south"), "lon": ("east", "west")}
_LENGTH_PARTS = ("", "m", "km", "ft")
_WHOLE = ("", "west", "south", "radians")
_SAME_DEG = 1 / 3600  # two spellings of one position differ by rounding to a second, at most
_APART_DEG = 0.01


class PositionReader:
    """Reads the position, or one end's, of every row of a table."""

    def __init__(
        self,
        table: RawTable,
        schema: Schema,
        settings: Settings,
        borders: gpd.GeoDataFrame | None,
        end: str = "",
    ) -> None:
        self._table, self._borders, self._end = table, borders, end
        self._vertex = None if not end else 0 if end == schema.ends[0] else -1
        self._columns, self._units, self._systems = (
            settings.offered(name, schema.noun) for name in ("column", "unit", "crs")
        )
        self._decimal, self._noun = settings.decimal, schema.noun
        self._mapped = self._mapped_roles()
        self._roles = {
            place: role
            for place, header in enumerate(table.headers)
            if (role := role_of(header, end))
        } | {place: role for role, place in self._mapped.items()}
        for place, role in self._roles.items():
            if role.part == "hemisphere" and re.search(r"\d", table.texts(place)[0]):
                self._roles[place] = Role(role.axis)  # `Latitude (N/S)` over 50.5N
        if not end and schema.end == "either":
            self._add_receivers()
        self._free = [
            place
            for place, header in enumerate(table.headers)
            if place not in self._roles and not any(role_of(header, e) for e in schema.ends)
        ]
        self.used: set[int] = set()
        self.marks: set[str] = set()

    def _add_receivers(self) -> None:
        """A site may be either end of a link, so a table that gives both ends is ambiguous."""
        for place, header in enumerate(self._table.headers):
            role = role_of(header, "rx") if meaning(header).end == "rx" else None
            plain = [self._table.headers[p] for p, other in self._roles.items() if other == role]
            if role and all(meaning(other).end for other in plain):
                self._roles.setdefault(place, role)

    def _has(self, axes: Iterable[str], parts: Sequence[str]) -> bool:
        return all(self._places(axis, *parts) for axis in axes)

    @property
    def reads_geometry(self) -> bool:
        """Whether the positions come from the table's geometry, and not from its columns."""
        in_columns = self._has(AXES, _WHOLE) or self._has("xy", _LENGTH_PARTS)
        is_link_on_points = self._end and in_columns
        return self._table.geometry is not None and not self._mapped and not is_link_on_points

    def read(self) -> Position:
        """Positions from mapped columns, else geometry, else degrees, else other coordinates."""
        table = self._table
        if self.reads_geometry:
            return self._from_geometry(table.geometry)
        has_degrees, has_xy = self._has(AXES, _WHOLE), self._has("xy", _LENGTH_PARTS)
        grid = next((s for s in self._systems if not parse_crs(s.value).is_geographic), None)
        mapped = {role.axis for role in self._mapped}
        if pair := next((axis for axis in PAIRS if axis in mapped), None):
            return self._from_pairs(self._only(pair))
        if has_xy and not mapped & {*AXES} and (grid or mapped or not has_degrees):
            return self._from_cartesian(self._only("x"), self._only("y"))
        if grid and {*AXES} <= mapped and self._beyond_degrees():
            return self._from_cartesian(self._only("lon"), self._only("lat"))
        if has_degrees:
            return self._from_degrees(*map(self._axis, AXES))
        if pair := next((axis for axis in PAIRS if self._places(axis, "")), None):
            return self._from_pairs(self._only(pair))
        if self._places("wkt", ""):
            table.record(self._name("position"), place := self._only("wkt"))
            return self._from_geometry(geometry_from_wkt(table, place))
        raise self._no_position()

    def _name(self, axis: str) -> str:
        return f"{self._end}_{axis}".lstrip("_")

    def _mapped_roles(self) -> dict[Role, int]:
        keyed: dict[Role, list[Setting]] = {}
        for setting in self._columns:
            if role := role_of(setting.key, self._end):
                keyed.setdefault(role, []).append(setting)
        mapped = {}
        for role, settings in keyed.items():
            if (place := mapped_place(self._table, settings)) is not None:
                own = role_of(self._table.headers[place], self._end)
                if own and {own.axis, role.axis} == {"x", "y"}:
                    own = Role(role.axis, own.part)
                if own and own.axis in PAIRS and role.axis == "position":
                    role = own
                keeps_unit = own and own.axis == role.axis and own.part in (*_WHOLE, *_LENGTH_PARTS)
                mapped[own if own and keeps_unit and not role.part else role] = place
        return mapped

    def _places(self, axis: str, *parts: str) -> list[int]:
        roles = [Role(axis, part) for part in parts]
        mapped = [self._mapped[role] for role in roles if role in self._mapped]
        return mapped or [place for place, role in self._roles.items() if role in roles]

    def _only(self, axis: str, *parts: str) -> int:
        places = self._places(axis, *(parts or _LENGTH_PARTS))
        if len(places) > 1:
            raise ambiguous(self._table, "_".join((self._name(axis), *parts)), places)
        self.used.add(places[0])
        return places[0]

    def _beyond_degrees(self) -> bool:
        texts = [text for axis in AXES for text in self._table.texts(self._only(axis))]
        return any(re.fullmatch(r"-?(\d{4,}|\d+( \d{3})+)([.,]\d*)?", text) for text in texts)

    def _sense(self, axis: Axis, place: int, degrees: Degrees) -> str:
        """What `--unit`, or else the header, says of an axis: a direction, or radians.

        A direction that is offered to every table passes by one whose values have signs.
        """
        allowed = (*_SENSES[axis], "degrees", "radians")
        for setting in self._units:
            if role_of(setting.key, self._end) != Role(axis):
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
                        f"one, say --unit {self._noun}:{setting.text}."
                    )
            setting.take()
            return found[0]
        return self._roles[place].part

    def _axis(self, axis: Axis) -> tuple[int, Degrees]:
        """An axis's column and values. Where several columns could hold it, they must agree."""
        table, places = self._table, self._places(axis, *_WHOLE)
        part_names = ("hemisphere",) if self._places(axis, "max") else ("min", "sec", "hemisphere")
        parts = {part: self._only(axis, part) for part in part_names if self._places(axis, part)}
        if "sec" in parts and "min" not in parts:
            raise InputError(
                f"{table.label} has {table.headers[parts['sec']]!r} but no minutes. "
                f"Name them with --column {self._name(axis)}_min=HEADER."
            )
        self.marks |= marks_shown(table, [*places, *parts.values()], angles=True)
        found = {place: read_degrees(table, place, axis) for place in places}
        for place, whole in found.items():
            is_decimal = "min" in parts and (np.nan_to_num(whole.values) % 1).any()
            stands_alone = is_decimal and (len(places) > 1 or Role(axis) in self._mapped)
            own = {} if stands_alone else parts
            degrees = with_parts(table, place, whole, axis, own)
            found[place] = self._in_sense(axis, place, degrees)
        first, *others = found.values()
        for other in others:
            gap = np.abs((first.values - other.values + 180) % 360 - 180)
            if not (gap <= _SAME_DEG).all():
                raise ambiguous(table, self._name(axis), places)
        self.used.update(places)
        for part, place in parts.items():
            table.record(f"{self._name(axis)} ({part})", place)
        return places[0], first

    def _in_sense(self, axis: Axis, place: int, degrees: Degrees) -> Degrees:
        """Apply radians, or the direction in which values with no sign or hemisphere count."""
        table, sense = self._table, self._sense(axis, place, degrees)
        in_radians = radians_by_row(table, place, axis, default=sense == "radians")
        values = np.where(in_radians, np.degrees(degrees.values), degrees.values)
        if not sense:
            check_whole(table, place, degrees, axis, self._name(axis), self._free)
            for minutes in () if self._places(axis, "sec") else self._places(axis, "min"):
                check_next(table, minutes, self._name(axis), "sec", self._free)
        if sense in ("west", "south"):
            minus = [text.startswith(("-", "−")) for text in table.texts(place)]
            table.fault(minus, place, f"is negative in a column that counts {sense}.")
            values = np.where(degrees.signed, values, -values)
            values = np.where((values < -180) & (values >= -360), values + 360, values)
        unit = "radians" if in_radians.any() else "degrees"
        counted = f"counted {sense}" if sense in ("west", "south") else ""
        if self._roles[place].axis not in PAIRS or counted or in_radians.any():
            table.record(self._name(axis), place, unit, counted)
        return Degrees(values, degrees.signed | (sense in _SENSES[axis]), degrees.sexagesimal)

    def _from_pairs(self, place: int) -> Position:
        table = self._table
        pairs = read_pairs(table, place, self._roles[place].axis, self._name("").rstrip("_"))
        axes = [
            (place, self._in_sense(axis, place, read_degrees(table, place, axis, texts)))
            for axis, texts in zip(AXES, (pairs.lat, pairs.lon), strict=True)
        ]
        return replace(self._from_degrees(*axes), height_m=pairs.height_m)

    def _from_degrees(self, north: tuple[int, Degrees], east: tuple[int, Degrees]) -> Position:
        table = self._table
        for axis, (place, degrees) in zip(AXES, (north, east), strict=True):
            table.fault(outside(degrees.values, axis), place, out_of_range(axis))
        if north[0] == east[0] and self._roles[north[0]].axis in AXES:
            raise InputError(f"{table.label}: one column is named for both coordinates.")
        lon, lat = east[1].values, north[1].values
        bad = outside(lat, "lat") | outside(lon, "lon") | np.isnan(lat + lon)
        for setting in self._systems:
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
        lat, lon = (f"--unit {self._noun}:{self._name(axis)}" for axis in AXES)
        cure = f"If that is wrong, say {lon}=west or {lat}=south; if it is right, {lon}=east."
        notices.warn(
            f"{self._table.label}: no position in degrees, minutes and seconds has a sign or a "
            f"hemisphere, so all were read as north and east. They fall in: {listed(fell, 12)}. "
            + ("Add N or S, and E or W." if self._table.word == "point" else cure)
        )

    def _from_cartesian(self, *places: int) -> Position:
        z_places = self._places("z", *_LENGTH_PARTS)[:1]
        units = {place: self._roles[place].part for place in (*places, *z_places)}
        if places[0] == places[1]:
            raise InputError(f"{self._table.label}: one column is named for both coordinates.")
        is_chosen = {role.axis for role in self._mapped} - {"z"}
        names = None if is_chosen else (self._name("easting"), self._name("northing"))
        columns = Cartesian(self._table, units, self._decimal, names)
        position = columns.read(self._systems)
        self.marks |= columns.marks
        self.used.update(z_places if columns.is_earth_centred else ())
        if self._end:  # one table has room for one column of third coordinates
            self._table.z_place = None
        return position

    def _from_geometry(self, geometry: gpd.GeoSeries) -> Position:
        table = self._table
        lon, lat, z = vertices(table, geometry, self._systems, self._vertex)
        for setting in [s for s in self._units if role_of(s.key) == Role("z")]:
            z = in_stated_unit(table, z, setting)
        if geometry is table.geometry:
            table.read.append(ColumnRead(self._name("position"), "geometry"))
        position = placed(table, lon, lat, z if np.nan_to_num(z).any() else None)
        for axis, values in zip(AXES, (position.lat, position.lon), strict=True):
            for place in self._places(axis, ""):
                self.used.add(place)
                listed_values = plain_floats(table.texts(place))
                gap = 0 if listed_values is None else (listed_values - values + 180) % 360 - 180
                if apart := np.count_nonzero(np.abs(gap) > _APART_DEG):
                    notices.warn(
                        f"{table.label}: {table.headers[place]!r} differs from the geometry in "
                        f"{apart:,} {table.word}s. The geometry was read; to read the column, "
                        f"say {flag(table, self._name(axis), place)}."
                    )
        return position

    def _no_position(self) -> InputError:
        table = self._table
        axis = next(axis for axis in AXES if not self._places(axis, *_WHOLE))
        name = self._name(axis)
        for setting in self._columns:
            if role_of(setting.key, self._end) == Role(axis):
                return InputError(
                    f"--column {setting.text}: {no_such_header(table, setting.value)}"
                )
        free = [place for place in range(len(table.headers)) if place not in self._roles]
        near = near_miss((axis, AXIS_NAMES[axis]), table, free)
        cure = f"Name it with --column {name}=HEADER."
        if near is not None:
            cure = f"If {table.headers[near]!r} is it, say {flag(table, name, near)}."
        return InputError(
            f"{table.label} has no {AXIS_NAMES[axis]} column ({name}). "
            f"It has {quoted(table.headers)}. {cure}"
        )
