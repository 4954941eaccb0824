"""Positions from X and Y on a map grid, or from Earth-centred X, Y and Z."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pyproj

from geoint.core import notices
from geoint.core.arrays import Bools, Floats
from geoint.core.errors import InputError
from geoint.earth.ellipsoid import ecef_to_geodetic, wrap_longitude
from geoint.files.reading.angles import RANGES, Axis, out_of_range
from geoint.files.reading.crs import (
    parse_crs,
    share_in_area,
    to_wgs84,
    vertical_unit,
    x_may_be_northing,
)
from geoint.files.reading.headers import squash
from geoint.files.reading.numbers import marks_shown, read_numbers
from geoint.files.reading.raw import RawTable
from geoint.files.reading.units import parse_unit

AXES: tuple[Axis, Axis] = ("lat", "lon")
_ECEF_RADII_KM = (6300, 50_000)  # from below the poles to beyond the geostationary orbit
_FLAT_KM = 30  # if no Z is larger, Z may be a height beside eastings and northings


@dataclass(frozen=True)
class Position:
    """WGS 84 positions, and heights if the coordinates had a third axis."""

    lat: Floats
    lon: Floats
    height_m: Floats | None = None


def outside(values: Floats, axis: Axis) -> Bools:
    """Which angles are beyond their axis's range."""
    return (values < RANGES[axis][0]) | (values > RANGES[axis][1])


def placed(table: RawTable, lon: Floats, lat: Floats, height_m: Floats | None = None) -> Position:
    """Positions with longitudes wrapped. NaN stands in rows whose fault is already recorded."""
    table.faults.add_where(np.isinf(lat) | np.isinf(lon), "is nowhere on the Earth in that system.")
    for axis, values in zip(AXES, (lat, lon), strict=True):
        for row in np.flatnonzero(outside(values, axis)).tolist():
            table.faults.add(row, out_of_range(axis), value=f"{values[row]:g}")
    lon = wrap_longitude(np.where(np.isfinite(lon), lon, 0))
    return Position(lat + 0.0, lon + 0.0, height_m)  # adding zero turns -0.0 into 0.0


class Cartesian:
    """Columns of X, Y and perhaps Z.

    `units` gives each one's place, and the unit that its header names, if it names one. `names` are
    the flags' names for the easting and the northing, or None if the user has said which is which.
    """

    def __init__(
        self, table: RawTable, units: Mapping[int, str], names: tuple[str, str] | None
    ) -> None:
        self._table, self._units, self._names = table, units, names
        table.marks |= marks_shown(table, units)
        self.is_earth_centred = False

    def read(self) -> Position:
        """By the first `--crs` that fits. With none, X, Y and Z can only be Earth-centred."""
        table, (x_place, y_place, *z_places) = self._table, self._units
        x, y = self._lengths(x_place, y_place)
        in_degrees = bool((np.abs([x, y]) <= 360).all())
        for setting in table.flags.crs:
            crs = parse_crs(setting.value)
            if crs.is_geocentric and z_places:
                setting.take()
                return self._earth_centred(np.column_stack([x, y, *self._lengths(*z_places)]))
            if setting.noun or crs.is_geographic == in_degrees:
                setting.take()
                return self._on_grid(x, y, crs)
        if z_places and not in_degrees:
            xyz = np.column_stack([x, y, *self._lengths(*z_places)])
            per_km = _per_km(xyz)
            like_a_grid = (xyz[:, :2] > 0).all() and np.abs(xyz[:, 2]).max() < _FLAT_KM * per_km
            if _near_earth(xyz / per_km).mean() >= 0.5 and not like_a_grid:
                return self._earth_centred(xyz)
        example = "EPSG:4326 if they are longitude and latitude" if in_degrees else "EPSG:27700"
        centred = ", or --crs EPSG:4978 if they are Earth-centred" if z_places else ""
        raise InputError(
            f"{table.label} gives {table.headers[x_place]!r} and {table.headers[y_place]!r}, but "
            f"not their coordinate system. Name it, as in --crs {example}{centred}."
        )

    def _on_grid(self, x: Floats, y: Floats, crs: pyproj.CRS) -> Position:
        table, (east, north, *z_places) = self._table, self._units
        if crs.is_projected:  # a header's own unit has been turned into metres
            metres = crs.axis_info[0].unit_conversion_factor
            x, y = (v / metres if self._units[p] else v for v, p in ((x, east), (y, north)))
        if self._x_is_northing(x, y, crs):
            x, y, east, north = y, x, north, east
        lon, lat = to_wgs84(x, y, crs, table.label)
        for name, place in (("easting", east), ("northing", north)):
            table.record(name, place, self._units[place] or crs.axis_info[0].unit_name, crs.name)
        if z_places:
            table.z_place, table.z_unit = z_places[0], vertical_unit(crs)[0]
        return placed(table, lon, lat)

    def _x_is_northing(self, x: Floats, y: Floats, crs: pyproj.CRS) -> bool:
        """Surveyors follow a grid that has X to the north, but GIS programs write X to the east."""
        table, (x_place, y_place, *_) = self._table, self._units
        says_east = re.search("east|rechts", squash(table.headers[x_place]))
        if self._names is None or says_east or not x_may_be_northing(crs):
            return False
        as_gis, as_grid = share_in_area(x, y, crs), share_in_area(y, x, crs)
        if {as_gis, as_grid} == {0, 1}:
            return as_grid == 1
        east, north = self._names
        raise InputError(
            f"{table.label}: in {crs.name} the X axis points north, but GIS programs write X for "
            f"the easting, and the values do not show which is meant. If "
            f"{table.headers[x_place]!r} is the northing, say {table.flag(north, x_place)} "
            f"{table.flag(east, y_place)}. If it is the easting, say {table.flag(east, x_place)} "
            f"{table.flag(north, y_place)}."
        )

    def _lengths(self, *places: int) -> list[Floats]:
        """Each column in metres if its header names a unit, and otherwise as it stands."""
        table, columns = self._table, []
        for place in places:
            numbers = read_numbers(table, place)
            table.fault(numbers.blank, place, "gives no coordinate.")
            for row in [row for row, unit in numbers.units.items() if unit != "m"]:
                cause = "is not a plain number."
                table.faults.add(row, cause, table.headers[place], table.texts(place)[row])
            unit = parse_unit(self._units[place])
            columns.append(numbers.values * (unit.size if unit else 1))
        table.faults.refuse()
        return columns

    def _earth_centred(self, xyz: Floats) -> Position:
        table, per_km = self._table, _per_km(xyz)
        unit = "km" if per_km == 1 or "km" in self._units.values() else "m"
        cause = f"X, Y and Z in {unit} are not on or near the Earth."
        table.faults.add_where(~_near_earth(xyz / per_km), cause)
        table.faults.refuse()
        notices.note(
            f"{table.label}: X, Y and Z read as Earth-centred (ECEF), in {unit}. A height from "
            "them is above the ellipsoid, which is up to 110 m from sea level."
        )
        for name, place in zip("XYZ", self._units, strict=True):
            table.record(f"Earth-centred {name}", place, unit)
        self.is_earth_centred = True
        lat, lon, height_km = ecef_to_geodetic(xyz / per_km)
        return Position(lat, lon, height_km * 1000)


def _per_km(xyz: Floats) -> int:
    """Whether Earth-centred coordinates are in metres (1000) or kilometres (1), by their size."""
    return 1000 if np.median(np.abs(xyz).max(axis=1)) > _ECEF_RADII_KM[1] else 1


def _near_earth(xyz_km: Floats) -> Bools:
    radius_km = np.hypot.reduce(xyz_km, axis=1)
    return (_ECEF_RADII_KM[0] < radius_km) & (radius_km < _ECEF_RADII_KM[1])
