"""The highest e.i.r.p. that one hub may use, across a region, with the sea horizon."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

import numpy as np
import shapely
from scipy.ndimage import binary_dilation, minimum_filter
from shapely import Geometry

from geoint import shapes
from geoint.core import limits
from geoint.core.arrays import Bools, Floats
from geoint.earth.ellipsoid import wrap_longitude
from geoint.methods.f1509.compliance import Rules, check_stations, rounded_margin_db
from geoint.methods.f1509.stations import Stations
from geoint.radio.judgement import Judgement, judge

_STEPS_DEG = (0.002, 0.005, 0.01, 0.02, 0.025, 0.05, 0.1, 0.2, 0.25, 0.5)
_USUAL_POINTS, _USUAL_GRID = 80_000, 2_000_000
_POINTS_PER_CHUNK = 50_000
_LARGEST_STEP_DB = 0.25  # between two nodes; more than this is not interpolated
_ROUNDING_DB = 1e-8  # a hub exactly on a limit passes


@dataclass(frozen=True, eq=False)
class AllowedEirp:
    """The highest e.i.r.p. density that passes, in dB(W/MHz), on a grid over a region."""

    region: Geometry
    lat: Floats
    lon: Floats
    levels_dbw_mhz: Floats
    lowest_dbw_mhz: float
    highest_dbw_mhz: float
    lowest_lat: float
    lowest_lon: float

    def judge(self, eirp_dbw_mhz: float) -> Judgement:
        """Judge a hub with this e.i.r.p. at the worst place in the region."""
        return judge(rounded_margin_db(self.lowest_dbw_mhz, eirp_dbw_mhz))

    def failing_zone(self, eirp_dbw_mhz: float) -> Geometry:
        """The part of the region in which a hub with this e.i.r.p. fails."""
        # A lower node outside the region must not draw a zone for a hub that passes inside it.
        levels = -np.maximum(self.levels_dbw_mhz, self.lowest_dbw_mhz)
        threshold = _ROUNDING_DB - eirp_dbw_mhz
        zone = shapes.grid_zone(lat=self.lat, lon=self.lon, levels=levels, threshold=threshold)
        return shapes.tidy_polygon(zone & self.region)

    @property
    def whole_decibels(self) -> Floats:
        """The whole numbers of decibels that pass in one part of the region and fail in another."""
        first = np.floor(self.lowest_dbw_mhz + _ROUNDING_DB) + 1
        return np.arange(first, self.highest_dbw_mhz + _ROUNDING_DB)


class RegionCheck:
    """One hub at every node of a grid. Call `merge` on `chunk(0)` to `chunk(chunk_count - 1)`."""

    def __init__(
        self, hub: Stations, rules: Rules, region: Geometry, step_deg: float | None = None
    ) -> None:
        self._hub, self._rules, self._region = hub, rules, region
        self._grid_lat, self._grid_lon, self.step_deg = _axes(region, step_deg)
        inside, self._near = _nodes(region, self._grid_lat, self._grid_lon)
        rows, columns = np.nonzero(self._near)
        # The outline is checked too: the least level is often on it, and an islet may hold no node.
        edge = shapely.get_coordinates(shapely.segmentize(region, self.step_deg))
        self._lat = np.append(self._grid_lat[rows], edge[:, 1])
        self._lon = np.append(self._grid_lon[columns], edge[:, 0])
        self._in_region = np.append(inside[self._near], np.ones(len(edge), dtype=bool))
        self.chunk_count = -(-self._lat.size // _POINTS_PER_CHUNK)

    def chunk(self, index: int) -> dict[str, Floats]:
        """The allowed level at one group of places."""
        part = slice(index * _POINTS_PER_CHUNK, (index + 1) * _POINTS_PER_CHUNK)
        copies = self._hub[np.zeros(self._lat[part].size, dtype=np.int64)]
        placed = replace(copies, lat=self._lat[part], lon=self._lon[part])
        return {"level": check_stations(placed, self._rules).max_eirp_dbw_mhz}

    def merge(self, chunks: Iterable[Mapping[str, np.ndarray]]) -> AllowedEirp:
        """The result, from all the chunks in order."""
        levels = np.concatenate([chunk["level"] for chunk in chunks])
        grid = np.full(self._near.shape, np.nan)
        grid[self._near] = levels[: self._near.sum()]
        least = np.flatnonzero(self._in_region)[levels[self._in_region].argmin()]
        return AllowedEirp(
            self._region,
            self._grid_lat,
            self._grid_lon,
            _without_jumps(grid, float(levels[least])),
            float(levels[least]),
            float(levels[self._in_region].max()),
            float(self._lat[least]),
            float(wrap_longitude(self._lon[least])),
        )


def _without_jumps(grid: Floats, lowest: float) -> Floats:
    """The grid, with each node beside a jump lowered to the foot of it.

    The level jumps by several decibels where a position sets, somewhere between two nodes. A node
    outside the region must not bring in a level below the region's own `lowest`.
    """
    around = minimum_filter(np.nan_to_num(grid, nan=np.inf), size=3, mode="nearest")
    around = np.maximum(around, lowest)
    return np.where(grid - around > _LARGEST_STEP_DB, around, grid)


def _axes(region: Geometry, step_deg: float | None) -> tuple[Floats, Floats, float]:
    """A grid a step wider than the region, taken across 180° if that makes it narrower."""
    west, south, east, north = shapely.bounds(shapely.get_parts(region)).T
    across = np.where(west < 0, 360, 0)
    if (east + across).max() - (west + across).min() < east.max() - west.min():
        west, east = west + across, east + across
    box = (east.max() - west.min()) * (north.max() - south.min())
    wanted = np.sqrt(max(region.area / _USUAL_POINTS, box / _USUAL_GRID))
    step = step_deg or next((step for step in _STEPS_DEG if step >= wanted), 1.0)
    limits.GRID_POINTS.check(box / step**2, f"A grid every {step:g}°", "Use a larger step.")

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
