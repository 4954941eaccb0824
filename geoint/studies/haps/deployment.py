"""Where the platforms are: a user's table, typed points, or a generated layout."""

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
from geoint.core.wording import listed
from geoint.earth.ellipsoid import Geodetic
from geoint.files.reading import Column, Schema
from geoint.framework.layers import point_layer
from geoint.framework.map_flags import Mapped
from geoint.framework.parameters import Latitude, Longitude, Model, Numbers, Table, flag, parameter
from geoint.framework.run import Run
from geoint.framework.unused import as_typed, changed, fill_blanks, refuse_unused
from geoint.methods.sf1601 import layouts
from geoint.methods.sf1601.layouts import Place
from geoint.methods.sf1601.spot_beams import ALTITUDE_KM

SOURCES = ("platforms", "at", "grid", "rings", "country", "area")
CENTRE = ("centre_lat", "centre_lon")
SPACING_KM = 100.0  # Annex 1, Table 1
EIRP = Column("eirp_dbw_mhz", low=-150, high=100)


def _grid(text: str) -> str:
    if not (counts := re.fullmatch(r"\s*([1-9][0-9]{0,8})\s*[,x×]\s*([1-9][0-9]{0,8})\s*", text)):
        raise ValueError("it must be COLUMNS,ROWS, as in 11,11")
    return ",".join(counts.groups())


class Deployment(Mapped):
    """The deployment: a file, --at, --grid, --rings, --country or --area"""

    platforms: Table | None = parameter(
        None,
        "platforms: name, lat, lon, altitude_km, eirp_dbw_mhz, system, power_control_db",
        positional=True,
    )
    at: tuple[Numbers, ...] = parameter((), "a platform at LAT,LON or LAT,LON,ALTITUDE_KM")
    grid: Annotated[Numbers, AfterValidator(_grid)] | None = parameter(
        None, "a rectangle of COLUMNS,ROWS platforms"
    )
    rings: int | None = parameter(None, "a hexagon of this many rings; 6 make 127 platforms", ge=0)
    country: tuple[str, ...] = parameter((), "fill this country with platforms")
    area: Table | None = parameter(None, "fill the polygons in this file with platforms")
    spacing_km: float | None = parameter(
        None, f"between generated platforms, km (default: {SPACING_KM:g})", ge=0.1, le=10_000
    )
    row_spacing_km: float | None = parameter(
        None, "between the rows of --grid, km (default: --spacing-km)", ge=0.1, le=10_000
    )
    centre_lat: Latitude | None = parameter(None, "latitude of the centre of --grid or --rings")
    centre_lon: Longitude | None = parameter(None, "longitude of that centre")
    altitude_km: float = parameter(
        ALTITUDE_KM, "altitude where a table gives none, km", ge=1, le=100
    )


class Deployed(NamedTuple):
    """The platforms, each with an altitude and the schema's other columns, and their centre."""

    frame: GeoDataFrame
    centre: Place


def place_of(p: Model, prefix: str) -> Place | None:
    """The point that `--PREFIX-lat` and `--PREFIX-lon` give, if they are given."""
    lat, lon = getattr(p, f"{prefix}_lat"), getattr(p, f"{prefix}_lon")
    if (lat is None) != (lon is None):
        raise InputError(f"--{prefix}-lat and --{prefix}-lon go together; give both.")
    return None if lat is None else Place(lat, lon)


def flat_layout_km(p: Deployment, spacing_km: float = SPACING_KM) -> Floats:
    """East and north of the platforms of `--grid`, or else of `--rings`."""
    spacing_km = p.spacing_km or spacing_km
    if p.grid is None:
        return layouts.hexagon_km(p.rings or 0, spacing_km)
    columns, rows = map(int, p.grid.split(","))
    return layouts.rectangle_km(columns, rows, spacing_km, p.row_spacing_km or spacing_km)


def source_of(p: Deployment, run: Run) -> str | None:
    """The one parameter that gives the platforms, with the layout flags checked against it."""
    given = changed(p, SOURCES)
    if len(given) > 1:
        raise InputError(f"Give the platforms in one way only, not as {as_typed(p, given)}.")
    if given != ["grid"]:
        refuse_unused(p, run, ["row_spacing_km"], "without --grid")
    return given[0] if given else None


def read_deployment(p: Deployment, run: Run, schema: Schema, aim: Place | None = None) -> Deployed:
    """The platforms inside `--within`. A rectangle or hexagon that has no centre of its own lies
    round `aim`."""
    source, centre = source_of(p, run), None
    if source is None:
        raise InputError(
            "Give the platforms: a file, --at LAT,LON, --grid COLUMNS,ROWS, --rings N, "
            "--country NAME or --area FILE."
        )
    if source in ("grid", "rings"):
        if (centre := place_of(p, "centre") or aim) is None:
            raise InputError(f"{flag(source)} needs a centre: give --centre-lat and --centre-lon.")
        ground = layouts.on_ground(flat_layout_km(p), centre)
        frame = generated(ground.lat, ground.lon, schema)
    else:
        refuse_unused(p, run, CENTRE, "without --grid or --rings")
        if source in ("country", "area"):
            ground = _filled(p, run)
            frame = generated(ground.lat, ground.lon, schema)
        else:
            refuse_unused(p, run, ["spacing_km"], "on platforms that are listed one by one")
            frame = run.points(schema, p.platforms, p.at)
            limits.PLATFORMS.check(len(frame), frame.attrs["source"], "Split the study.")
    if source not in ("platforms", "at"):
        run.resolve(spacing_km=p.spacing_km or SPACING_KM)
    frame = fill_blanks(p, run, frame, "platform", "altitude_km")
    if len(kept := run.keep_within(frame, "platforms")) < len(frame):
        frame, centre = kept, None
    return Deployed(frame, centre or layouts.centre_of(lat=frame["lat"], lon=frame["lon"]))


def _filled(p: Deployment, run: Run) -> Geodetic:
    """The platforms of `--area` or `--country`, with a warning of any region that gets none."""
    if p.area is None:
        names = list(p.country)
        regions = [shapes.country_outline(name, run.borders) for name in names]
    else:
        areas = run.reader.polygons(p.area, noun="area")
        names, regions = list(areas["name"]), list(areas.geometry)
    ground = layouts.filling(shapely.union_all(regions), p.spacing_km or SPACING_KM)
    points = shapely.STRtree(shapely.points(ground.lon, ground.lat))
    held = set(points.query(regions, predicate="intersects")[0])
    if empty := [name for row, name in enumerate(names) if row not in held]:
        notices.warn(f"No platform falls in {listed(empty)}. Take a smaller --spacing-km.")
    return ground


def generated(lat: Floats, lon: Floats, schema: Schema) -> GeoDataFrame:
    """Numbered platforms, with the schema's columns blank."""
    names = [f"platform {number}" for number in range(1, len(lat) + 1)]
    blanks = {column.name: np.nan if column.is_numeric else None for column in schema.columns}
    return point_layer(DataFrame({"name": names, "lat": lat, "lon": lon, **blanks}))
