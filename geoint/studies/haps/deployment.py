"""The flags that say where the platforms are: a table, typed points, or a generated layout."""

import re
from typing import Annotated, NamedTuple

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame
from pydantic import AfterValidator

from geoint import shapes
from geoint.core import limits, notices
from geoint.core.arrays import Floats
from geoint.core.errors import InputError
from geoint.core.wording import counted, listed
from geoint.earth.ellipsoid import Geodetic
from geoint.files.reading import Column, Schema
from geoint.files.reading.schema import ALTITUDE
from geoint.framework.flags import NotWith, OneOf, OnlyWith, Together, rules
from geoint.framework.geography import left_outside
from geoint.framework.layers import point_layer
from geoint.framework.map_flags import Mapped
from geoint.framework.parameters import Latitude, Longitude, Numbers, Table, parameter
from geoint.framework.run import Run
from geoint.methods.sf1601 import Place, layouts
from geoint.methods.sf1601.spot_beams import ALTITUDE_KM
from geoint.radio.judgement import Condition
from geoint.studies.haps.conditions import assumed

SOURCES = ("platforms", "at", "grid", "rings", "country", "territory_of", "area")
CENTRE = ("centre_lat", "centre_lon")
SPACING_KM = 100.0  # Annex 1, Table 1
RADIO_COLUMNS = (
    ALTITUDE,
    Column("eirp_dbw_mhz", low=-150, high=100),
    Column("frequency_ghz", low=0.01, high=1000),
    Column("bandwidth_mhz", low=1e-3, high=10_000),
)


class PlacedPlatforms(NamedTuple):
    """The platforms, each with an altitude and the schema's other columns; their centre; and
    what their places rest on."""

    frame: GeoDataFrame
    centre: Place
    conditions: list[Condition]


def _grid(text: str) -> str:
    counts = re.fullmatch(r"\s*([1-9][0-9]{0,8})\s*[,x×]\s*([1-9][0-9]{0,8})\s*", text)
    if not counts:
        raise ValueError("it must be COLUMNS,ROWS, as in 11,11")
    return ",".join(counts.groups())


class Deployment(Mapped):
    """The platforms: give a file, --at, --grid, --rings, --country, --territory-of or --area"""

    platforms: Table | None = parameter(
        None,
        "a table of platforms with lat and lon, and optionally name, altitude_km, eirp_dbw_mhz, "
        "bandwidth_mhz, power_control_db and system",
        positional=True,
    )
    at: tuple[Numbers, ...] = parameter(
        (), "one platform at LAT,LON or LAT,LON,ALTITUDE_KM", metavar="LAT,LON"
    )
    grid: Annotated[Numbers, AfterValidator(_grid)] | None = parameter(
        None, "lay out a rectangle of platforms", metavar="COLUMNS,ROWS"
    )
    rings: int | None = parameter(
        None, "lay out a hexagon with this many rings; 6 rings hold 127 platforms", ge=0
    )
    country: tuple[str, ...] = parameter((), "fill this country with platforms", metavar="NAME")
    territory_of: tuple[str, ...] = parameter(
        (),
        "fill all the territory of this administration with platforms; give its ITU symbol or name",
        metavar="NAME",
    )
    area: Table | None = parameter(None, "fill the polygons of this file with platforms")
    spacing_km: float | None = parameter(
        None,
        f"distance between the platforms that geoint lays out, km (default: {SPACING_KM:g})",
        ge=0.1,
        le=10_000,
    )
    row_spacing_km: float | None = parameter(
        None, "distance between the rows of --grid, km (default: --spacing-km)", ge=0.1, le=10_000
    )
    centre_lat: Latitude | None = parameter(None, "latitude of the centre of --grid or --rings")
    centre_lon: Longitude | None = parameter(None, "longitude of the centre of --grid or --rings")
    altitude_km: float = parameter(
        ALTITUDE_KM, "altitude of each platform that has none of its own, km", ge=1, le=100
    )

    flag_rules = rules(
        OneOf(SOURCES),
        OnlyWith("row_spacing_km", "grid"),
        OnlyWith(CENTRE, ("grid", "rings")),
        Together(CENTRE),
        NotWith("spacing_km", ("platforms", "at"), "which gives the place of each platform"),
    )

    def layout_km(self) -> Floats | None:
        """East and north of the platforms of --grid or --rings, if either is given."""
        spacing_km = self.spacing_km or SPACING_KM
        if self.grid is None:
            return None if self.rings is None else layouts.hexagon_km(self.rings, spacing_km)
        columns, rows = map(int, self.grid.split(","))
        return layouts.rectangle_km(columns, rows, spacing_km, self.row_spacing_km or spacing_km)

    def read_platforms(self, run: Run, schema: Schema, aim: Place | None = None) -> PlacedPlatforms:
        """The platforms inside --within. A layout that is given no centre lies round `aim`."""
        centre, conditions = None, []
        if self.platforms is not None or self.at:
            frame = run.points(schema, self.platforms, self.at)
            limits.PLATFORMS.check(len(frame), frame.attrs["source"], "Split the study.")
        else:
            ground, centre = self._generated(run, aim)
            frame = numbered_platforms(ground.lat, ground.lon, schema)
            run.resolve(spacing_km=self.spacing_km or SPACING_KM)
            if len(frame) > 1 and not run.flags.given("spacing_km"):
                sentence = f"The platforms are put {SPACING_KM:g} km apart. Give --spacing-km."
                conditions.append(assumed("spacing", sentence))
        kept = run.keep_within(frame, "platforms")
        conditions += left_outside(len(frame), len(kept), "platforms")
        if len(kept) < len(frame):
            frame, centre = kept, None
        blank = frame["altitude_km"].isna().sum()
        if blank and not run.flags.given("altitude_km"):
            sentence = (
                f"An altitude of {self.altitude_km:g} km is used for {counted(blank, 'platform')}. "
                "Give --altitude-km, or a column altitude_km."
            )
            conditions.append(assumed("altitude", sentence))
        frame = run.flags.fill_blanks(frame, "platform", "altitude_km")
        centre = centre or layouts.centre_of(lat=frame["lat"], lon=frame["lon"])
        return PlacedPlatforms(frame, centre, conditions)

    def _generated(self, run: Run, aim: Place | None) -> tuple[Geodetic, Place | None]:
        offsets_km = self.layout_km()
        if offsets_km is not None:
            centre = optional_place(self.centre_lat, self.centre_lon) or aim
            if centre is None:
                raise InputError("The layout needs a centre: give --centre-lat and --centre-lon.")
            return layouts.on_ground(offsets_km, centre), centre
        if self.area is not None:
            areas = run.reader.polygons(self.area, noun="area")
            regions = list(zip(areas["name"], areas.geometry, strict=True))
        elif self.country:
            regions = [(name, shapes.country_outline(name, run.borders)) for name in self.country]
        elif self.territory_of:
            regions = [(name, run.territories.outline(name)) for name in self.territory_of]
        else:
            raise InputError(
                "Give the platforms: a file, --at LAT,LON, --grid COLUMNS,ROWS, --rings N, "
                "--country NAME, --territory-of NAME or --area FILE."
            )
        return _filled(regions, self.spacing_km or SPACING_KM), None


def optional_place(lat: float | None, lon: float | None) -> Place | None:
    """The point that a pair of flags gives, if they are given."""
    return None if lat is None or lon is None else Place(lat, lon)


def numbered_platforms(lat: Floats, lon: Floats, schema: Schema) -> GeoDataFrame:
    """A table of platforms at the given places, with the schema's other columns blank."""
    names = [f"platform {number}" for number in range(1, len(lat) + 1)]
    blanks = {column.name: np.nan if column.is_numeric else None for column in schema.columns}
    return point_layer(DataFrame({"name": names, "lat": lat, "lon": lon, **blanks}))


def _filled(regions: list[tuple[str, shapely.Geometry]], spacing_km: float) -> Geodetic:
    """Platforms over named regions, with a warning of any region that gets none."""
    names, outlines = zip(*regions, strict=True)
    ground = layouts.filling(shapely.union_all(outlines), spacing_km)
    points = shapely.STRtree(shapely.points(ground.lon, ground.lat))
    held = set(points.query(outlines, predicate="intersects")[0])
    empty = [name for row, name in enumerate(names) if row not in held]
    if empty:
        notices.warn(f"No platform falls in {listed(empty)}. Give a smaller --spacing-km.")
    return ground
