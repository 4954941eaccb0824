"""Each row's position, from whichever form the table gives it in."""

import re

import geopandas as gpd
import numpy as np

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.files.reading.crs import parse_crs
from geoint.files.reading.numbers import plain_floats
from geoint.files.reading.position_headers import PAIRS, Role, role_of
from geoint.files.reading.positions.cartesian import AXES, Cartesian, Position, placed
from geoint.files.reading.positions.columns import LENGTH_PARTS, WHOLE, PositionColumns
from geoint.files.reading.positions.degrees import DegreeReader
from geoint.files.reading.positions.geometries import geometry_from_wkt, in_stated_unit, vertices
from geoint.files.reading.raw import RawTable
from geoint.files.reading.schema import Schema

_APART_DEG = 0.01


class PositionReader:
    """Reads the position, or one end's, of every row of a table."""

    def __init__(
        self, table: RawTable, schema: Schema, borders: gpd.GeoDataFrame | None, end: str = ""
    ) -> None:
        self._table, self._columns = table, PositionColumns(table, schema, end)
        self._vertex = None if not end else 0 if end == schema.ends[0] else -1
        self._degrees = DegreeReader(table, self._columns, borders)
        self.used = self._columns.used

    @property
    def reads_geometry(self) -> bool:
        """Whether the positions come from the table's geometry, and not from its columns."""
        in_columns = self._columns.has(AXES, WHOLE) or self._columns.has("xy", LENGTH_PARTS)
        is_link_on_points = self._columns.end and in_columns
        return (
            self._table.geometry is not None and not self._columns.mapped and not is_link_on_points
        )

    def read(self) -> Position:
        """Positions from mapped columns, else geometry, else degrees, else other coordinates."""
        table = self._table
        if self.reads_geometry:
            return self._from_geometry(table.geometry)
        has_degrees, has_xy = self._columns.has(AXES, WHOLE), self._columns.has("xy", LENGTH_PARTS)
        grid = next((s for s in table.flags.crs if not parse_crs(s.value).is_geographic), None)
        mapped = {role.axis for role in self._columns.mapped}
        if pair := next((axis for axis in PAIRS if axis in mapped), None):
            return self._degrees.from_pairs(self._columns.only(pair))
        if has_xy and not mapped & {*AXES} and (grid or mapped or not has_degrees):
            return self._from_cartesian(self._columns.only("x"), self._columns.only("y"))
        if grid and {*AXES} <= mapped and self._beyond_degrees():
            return self._from_cartesian(self._columns.only("lon"), self._columns.only("lat"))
        if has_degrees:
            return self._degrees.from_columns()
        if pair := next((axis for axis in PAIRS if self._columns.places(axis, "")), None):
            return self._degrees.from_pairs(self._columns.only(pair))
        if self._columns.places("wkt", ""):
            table.record(self._columns.name("position"), place := self._columns.only("wkt"))
            return self._from_geometry(geometry_from_wkt(table, place))
        raise self._columns.missing()

    def _beyond_degrees(self) -> bool:
        texts = [text for axis in AXES for text in self._table.texts(self._columns.only(axis))]
        return any(re.fullmatch(r"-?(\d{4,}|\d+( \d{3})+)([.,]\d*)?", text) for text in texts)

    def _from_cartesian(self, *places: int) -> Position:
        z_places = self._columns.places("z", *LENGTH_PARTS)[:1]
        units = {place: self._columns.roles[place].part for place in (*places, *z_places)}
        if places[0] == places[1]:
            raise InputError(f"{self._table.label}: one column is named for both coordinates.")
        is_chosen = {role.axis for role in self._columns.mapped} - {"z"}
        names = self._columns.name("easting"), self._columns.name("northing")
        columns = Cartesian(self._table, units, None if is_chosen else names)
        position = columns.read()
        self._columns.used.update(z_places if columns.is_earth_centred else ())
        if self._columns.end:  # one table has room for one column of third coordinates
            self._table.z_place = None
        return position

    def _from_geometry(self, geometry: gpd.GeoSeries) -> Position:
        table = self._table
        lon, lat, z = vertices(table, geometry, self._vertex)
        for setting in [s for s in table.flags.unit if role_of(s.key) == Role("z")]:
            z = in_stated_unit(table, z, setting)
        if geometry is table.geometry:
            table.record(self._columns.name("position"), "geometry")
        position = placed(table, lon, lat, z if np.nan_to_num(z).any() else None)
        for axis, values in zip(AXES, (position.lat, position.lon), strict=True):
            for place in self._columns.places(axis, ""):
                self._columns.used.add(place)
                listed_values = plain_floats(table.texts(place))
                gap = 0 if listed_values is None else (listed_values - values + 180) % 360 - 180
                if apart := np.count_nonzero(np.abs(gap) > _APART_DEG):
                    notices.warn(
                        f"{table.label}: {table.headers[place]!r} differs from the geometry in "
                        f"{apart:,} {table.word}s. The geometry was read; to read the column, "
                        f"say {table.flag(self._columns.name(axis), place)}."
                    )
        return position
