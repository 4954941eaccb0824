"""The reader: a source and a schema in, a clean frame out."""

import re
from collections.abc import Sequence
from functools import cache
from typing import Any

import geopandas as gpd
import pandas as pd

from geoint.core import accounts, notices
from geoint.core.accounts import Account
from geoint.core.errors import InputError
from geoint.files.reading.accounting import account_of
from geoint.files.reading.faults import RowNumbers, keep_rows
from geoint.files.reading.formats.parts import Wanted
from geoint.files.reading.formats.sources import Source, open_source
from geoint.files.reading.headers import squash
from geoint.files.reading.labels import area_codes, country_codes, located_countries
from geoint.files.reading.options import ReadOptions, Settings, TableFlags
from geoint.files.reading.position_headers import Role, role_of
from geoint.files.reading.positions.forms import PositionReader
from geoint.files.reading.positions.geometries import areas, geometry_from_wkt, without_other_shapes
from geoint.files.reading.positions.pairs import split_coordinates
from geoint.files.reading.raw import RawTable
from geoint.files.reading.schema import Column, Schema
from geoint.files.reading.spellings import is_known
from geoint.files.reading.values.columns import ColumnReader


class Reader:
    """Reads every table of one run.

    Parameters
    ----------
    options
        The flags that settle how files are read.
    countries
        The user's borders, to place rows in countries. The bundled ones are used by default.

    Attributes
    ----------
    accounts
        For each table that was read: the records used and left out, the columns and the defaults.
    """

    def __init__(
        self, options: ReadOptions | None = None, countries: gpd.GeoDataFrame | None = None
    ) -> None:
        self._settings = Settings(options or ReadOptions())
        self.countries = countries
        self.accounts: list[Account] = []

    def points(self, source: Source, schema: Schema) -> gpd.GeoDataFrame:
        """`name`, `lat`, `lon`, the schema's columns and then the user's own, in EPSG:4326."""
        shape = "Line" if schema.ends else "Point"
        table = self._open(source, schema, shape)
        if PositionReader(table, schema, None, *schema.ends[:1]).reads_geometry:
            table = without_other_shapes(table, shape)
        return self._accounted(*self._points(table, schema))

    def typed(self, texts: Sequence[str], schema: Schema) -> gpd.GeoDataFrame:
        """Points typed as `LAT,LON`, or `LAT,LON,HEIGHT` in the schema's unit or with their own."""
        texts = [texts] if isinstance(texts, str) else texts
        height = schema.height()
        headers = ["lat", "lon", *([height.name] if height else [])]
        rows = [split_coordinates(text) for text in texts]
        for text, row in zip(texts, rows, strict=True):
            if not 2 <= len(row) <= len(headers):
                third = f", or LAT,LON,{height.name.upper()}" if height else ""
                raise InputError(f"{text!r} is not a point. Write LAT,LON as in 50.2,6.5{third}.")
        width = max(map(len, rows), default=2)
        columns: list[Sequence[Any]] = [[[*row, ""][i] for row in rows] for i in range(width)]
        numbers = range(1, len(rows) + 1)
        table = RawTable(f"the typed {schema.noun}", headers[:width], columns, numbers, "point")
        table.flags = TableFlags(schema.noun)
        return _traced(*self._points(table, schema))

    def table(self, source: Source, schema: Schema) -> pd.DataFrame:
        """The schema's columns and then the user's own, for rows that have no position."""
        table = self._open(source, schema, "None")
        columns = ColumnReader(table, schema.to_match(named=False))
        values = columns.read({})
        for column in schema.columns:
            if column.quantity == "country":
                texts = list(values[column.name])
                values[column.name] = codes = country_codes(texts, self.countries)
                for row, (text, code) in enumerate(zip(texts, codes, strict=True)):
                    if text and not code:
                        table.faults.add(row, "is no country's name or code.", column.name, text)
        table.faults.refuse()
        frame = pd.DataFrame(values | columns.others(values))
        return self._accounted(frame, columns)

    def polygons(self, source: Source, noun: str = "areas") -> gpd.GeoDataFrame:
        """`name`, `iso_a2` (blank if unknown), the user's columns, and valid WGS 84 polygons.

        `noun` is the prefix that aims an option at this file, as in `--sheet borders:level0`.
        """
        schema = Schema(noun, (Column("iso_a2", "country", aliases=("country",)),))
        table = without_other_shapes(self._open(source, schema, "Polygon"), "Polygon")
        geometry, taken = table.geometry, []
        if geometry is None:
            taken = [i for i, name in enumerate(table.headers) if role_of(name) == Role("wkt")][:1]
            if not taken:
                raise InputError(
                    f"{table.label} has no polygons. Give GeoJSON, a GeoPackage, a shapefile, "
                    "KML, or a table with a WKT column."
                )
            geometry = geometry_from_wkt(table, taken[0])
        polygons = areas(table, geometry)
        columns = ColumnReader(table, schema.to_match(), taken)
        values = columns.read({})
        names, given = list(values["name"]), list(values["iso_a2"])
        values["name"] = _names([a or b for a, b in zip(names, given, strict=True)], "area")
        values["iso_a2"] = area_codes(table, given, names)
        values |= columns.others([*values, "geometry"])
        for place, header in enumerate(table.headers if noun == "borders" else ()):
            if (name := header.strip().casefold()) in ("administration", "disputed"):
                table.record(name, place)  # `shapes.Territories` takes these by their exact names
        return self._accounted(gpd.GeoDataFrame(values, geometry=polygons), columns)

    def finish(self) -> None:
        """Refuse any option that no table used. Call it once everything has been read."""
        self._settings.refuse_unused()

    def _open(self, source: Source, schema: Schema, shape: str) -> RawTable:
        flags, columns = self._settings.offered(schema.noun), schema.to_match()
        mapped = {squash(s.value) for s in flags.column if not re.fullmatch(r"(#\d+)?", s.value)}

        @cache
        def recognise(header: str) -> bool:
            if any(role_of(header, end) for end in schema.ends or ("",)):
                return shape != "None"
            return squash(header) in mapped or is_known(header, columns)

        table = open_source(source, Wanted(recognise, shape, flags))
        table.flags = flags
        return table

    def _accounted(self, frame: Any, columns: ColumnReader) -> Any:
        """The frame, less any city with no population, with its account opened."""
        account, kept = account_of(columns.table, columns)
        self.accounts.append(account)
        frame = _traced(frame, columns)
        frame = frame if kept.all() else keep_rows(frame, kept)
        frame.attrs["account"] = accounts.register(account)
        return frame

    def _points(self, table: RawTable, schema: Schema) -> tuple[gpd.GeoDataFrame, ColumnReader]:
        readers = {e: PositionReader(table, schema, self.countries, e) for e in schema.ends or [""]}
        positions = {end: reader.read() for end, reader in readers.items()}
        taken = {place for reader in readers.values() for place in reader.used}
        columns = ColumnReader(table, schema.to_match(), taken)
        heights_m = {c.name: at.height_m for e, at in positions.items() if (c := schema.height(e))}
        read = columns.read(heights_m)
        table.faults.refuse()
        first = next(iter(positions.values()))
        names = read.pop("name")
        if not any(names) and columns.unread():
            notices.note(
                f"{table.label} has no column of names, so its rows are called "
                f"'{schema.singular} 1' and so on. To name them, give --column name=HEADER."
            )
        values = {"name": _names(names, schema.singular)}
        values |= {"lat": first.lat, "lon": first.lon}
        for end in schema.ends:
            values |= {f"{end}_lat": positions[end].lat, f"{end}_lon": positions[end].lon}
        values |= read
        for name in [column.name for column in schema.columns if column.quantity == "country"]:
            texts = list(read[name])
            values[name] = located_countries(
                table.label, texts, first.lat, first.lon, self.countries
            )
        values |= columns.others([*values, "geometry"])
        geometry = gpd.points_from_xy(first.lon, first.lat, crs="EPSG:4326")
        return gpd.GeoDataFrame(values, geometry=geometry), columns


def _names(given: Sequence[str | None], singular: str) -> Any:
    return [name or f"{singular} {number}" for number, name in enumerate(given, 1)]


def _traced(frame: Any, columns: ColumnReader) -> Any:
    table = columns.table
    frame.attrs = {"source": table.label, "rows": RowNumbers(table.rows), "word": table.word}
    frame.attrs["given"] = tuple(columns.given)
    return frame
