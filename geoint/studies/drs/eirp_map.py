"""`drs check` with no stations: the highest e.i.r.p. that a hub may use across a region."""

from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame, Series
from scipy.ndimage import binary_dilation
from shapely import Geometry

from geoint import shapes
from geoint.core import limits, notices
from geoint.core.arrays import Bools, Floats
from geoint.core.wording import counted, listed
from geoint.drawing.figures import Around, Features, Field, Map, Scale
from geoint.earth.ellipsoid import wrap_longitude
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.methods.f1509 import hubs
from geoint.methods.f1509.compliance import Rules, check_stations
from geoint.methods.f1509.stations import Stations
from geoint.studies.drs.common import LEVEL_UNIT
from geoint.studies.drs.rules import read_rules
from geoint.studies.drs.station_table import Transmitter, stations_of

if TYPE_CHECKING:
    from geoint.studies.drs.check import Check

_STEPS_DEG = (0.002, 0.005, 0.01, 0.02, 0.025, 0.05, 0.1, 0.2, 0.25, 0.5)
_USUAL_POINTS, _USUAL_GRID = 80_000, 2_000_000
_POINTS_PER_CHUNK = 50_000


def eirp_map(p: "Check", run: Run, region: Geometry) -> Result:
    """Check the same hub at every node of a grid, with the sea's horizon."""
    rules = read_rules(p, run, Series([False]))
    hub = _hub(p, rules)
    lat, lon, step_deg = _axes(region, p.grid_deg)
    run.resolve(grid_deg=step_deg)
    inside, near = _nodes(region, lat, lon)
    rows, columns = np.nonzero(near)
    # The outline is checked too: the least level often lies on it, and an islet may hold no node.
    edge = shapely.get_coordinates(shapely.segmentize(region, step_deg))
    work = _Survey(
        hub, rules, np.append(lat[rows], edge[:, 1]), np.append(lon[columns], edge[:, 0])
    )
    count = -(-work.lat.size // _POINTS_PER_CHUNK)
    levels = np.concatenate([chunk["level"] for chunk in run.chunks("Places", work, count)])
    field = np.full(near.shape, np.nan)
    field[near] = levels[: rows.size]

    held = np.append(inside[near], np.ones(len(edge), dtype=bool))
    least = np.flatnonzero(held)[levels[held].argmin()]
    low, high, eirp = levels[least], levels[held].max(), hub.eirp_dbw_mhz[0]

    def below(level: float) -> Geometry:
        zone = shapes.grid_zone(lat=lat, lon=lon, levels=-field, threshold=1e-8 - level)
        return shapes.tidy_polygon(zone & region)

    exceedance = run.zone_layer([below(eirp)], {"eirp_dbw_mhz": eirp})
    whole = np.arange(np.floor(low + 1e-8) + 1, high + 1e-8)
    bands = run.zone_layer([below(level) for level in whole], {"below_dbw_mhz": whole})
    where = _region_name(p.country, run, region)
    span = f"{low:+.1f} to {high:+.1f}" if high - low >= 0.05 else f"{low:+.1f}"
    title = f"In {where}, a hub may use {span} {LEVEL_UNIT}"
    passes = bool(low >= eirp - 1e-8)
    share = 100 * exceedance["area_km2"].sum() / shapes.area_km2(region)
    outcome = "passes everywhere" if passes else f"fails over {share:.1f} % of the area"
    scale = Scale(
        f"Highest e.i.r.p. that passes, {LEVEL_UNIT}",
        np.floor(low),
        np.floor(high + 1e-8) + 1,
        None if p.eirp_dbw_mhz is None else eirp,
        "The hub",
        high_is_bad=False,
    )
    grid = Field(lat, lon, field, scale, region)
    outline = GeoDataFrame(geometry=[region], crs=4326)
    figure = Map(
        title,
        f"Beam at {hub.elevation_deg[0]:g}° elevation, {1000 * hub.height_km[0]:g} m above sea "
        f"level, no terrain; {counted(len(rules.slots_deg), 'protected position')}",
        Around.main_land(region),
        [grid, Features(outline, "The region", "outline")],
    )
    summary = {
        "passes": passes,
        "eirp_dbw_mhz": eirp,
        "lowest_max_eirp_dbw_mhz": low,
        "highest_max_eirp_dbw_mhz": high,
        "lowest_lat": work.lat[least],
        "lowest_lon": wrap_longitude(work.lon[least]),
        "area_failing_percent": share,
    }
    return Result(
        verdict=f"{title}; one at {eirp:+g} {outcome}.",
        summary=summary | {"slots_deg": rules.slots_deg, "stations": []},
        layers={"exceedance": exceedance, "max_eirp": bands},
        brief=DataFrame(bands[["below_dbw_mhz", "area_km2"]]),
        figures={"map": figure},
        fields={"max_eirp": grid},
    )


def _region_name(typed: Sequence[str], run: Run, region: Geometry) -> str:
    """The countries as the borders name them, whatever codes or spellings were typed."""
    if len(typed) == 1:  # its code may cover other territories as well
        region = shapes.country_outline(typed, run.borders).point_on_surface()
    return listed(run.countries(region) or typed) if typed else "the region"


def _hub(p: Transmitter, rules: Rules) -> Stations:
    values = {name: getattr(p, name) for name in Transmitter.model_fields}
    row = DataFrame([values | {"name": "the hub", "lat": 0.0, "lon": 0.0, "antenna_height_m": 0.0}])
    if p.eirp_dbw_mhz is None:
        row["eirp_dbw_mhz"] = hubs.STUDY_A_EIRP_DBW_MHZ
        notices.note("The verdict is for the reference hub's +8 dB(W/MHz): see --eirp-dbw-mhz.")
    row.attrs = {"source": "The flags", "word": "hub"}
    return stations_of(row, rules, row["height_m"].to_numpy(float))[0]


class _Survey:
    """One hub at many places, a chunk at a time."""

    def __init__(self, hub: Stations, rules: Rules, lat: Floats, lon: Floats) -> None:
        self.hub, self.rules, self.lat, self.lon = hub, rules, lat, lon

    def __call__(self, chunk: int) -> dict[str, Floats]:
        part = slice(chunk * _POINTS_PER_CHUNK, (chunk + 1) * _POINTS_PER_CHUNK)
        copies = self.hub[np.zeros(self.lat[part].size, dtype=np.int64)]
        placed = replace(copies, lat=self.lat[part], lon=self.lon[part])
        return {"level": check_stations(placed, self.rules).max_eirp_dbw_mhz}


def _axes(region: Geometry, step_deg: float | None) -> tuple[Floats, Floats, float]:
    """A grid a step wider than the region, taken across 180° if that makes it narrower."""
    west, south, east, north = shapely.bounds(shapely.get_parts(region)).T
    across = np.where(west < 0, 360, 0)
    if (east + across).max() - (west + across).min() < east.max() - west.min():
        west, east = west + across, east + across
    box = (east.max() - west.min()) * (north.max() - south.min())
    wanted = np.sqrt(max(region.area / _USUAL_POINTS, box / _USUAL_GRID))
    step = step_deg or next((step for step in _STEPS_DEG if step >= wanted), 1.0)
    limits.GRID_POINTS.check(box / step**2, f"--grid-deg {step:g}", "Use a coarser one.")

    def axis(low: float, high: float) -> Floats:
        return np.round(np.arange(np.floor(low / step) - 1, np.ceil(high / step) + 2) * step, 9)

    lat, lon = axis(south.min(), north.max()), axis(west.min(), east.max())
    if lon[-1] - lon[0] > 360:
        lon = lon[np.abs(lon) <= 180]
    return lat[np.abs(lat) <= 90], lon, step


def _nodes(region: Geometry, lat: Floats, lon: Floats) -> tuple[Bools, Bools]:
    """The nodes inside the region, and those of every cell that it reaches into."""
    shapely.prepare(region)
    inside = shapely.intersects_xy(region, wrap_longitude(lon), lat[:, None])
    step = lon[1] - lon[0]
    x, y = shapely.get_coordinates(shapely.segmentize(region, step / 2)).T
    touched = inside.copy()
    rows, columns = np.rint([(y - lat[0]) / step, (x - lon[0]) % 360 / step]).astype(int)
    touched[rows.clip(0, lat.size - 1), columns.clip(0, lon.size - 1)] = True
    return inside, binary_dilation(touched, np.ones((3, 3), dtype=bool))
