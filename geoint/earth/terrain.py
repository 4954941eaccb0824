"""The horizon that a terrain model gives, with the Earth's curve and refraction.

Rays follow geodesics on WGS 84 and are sampled twice a cell, in the model's own grid, so nothing
is resampled. Voids and the ground beyond a model's edge count as sea level: they never shield.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import pyproj
from numpy.typing import ArrayLike, NDArray

from geoint.core.arrays import Bools, Floats, checked, positive
from geoint.core.compiled import compiled
from geoint.core.errors import InputError
from geoint.earth.ellipsoid import checked_latitude, destination
from geoint.earth.refraction import REFRACTION_RADIUS_KM

K_FACTOR = 4 / 3  # the standard atmosphere's effective Earth radius
RADIUS_KM = 100.0  # assumed
STEP_DEG = 0.5
_LEG_KM = 2.0  # a ray is straight in the grid for this far: within 0.3 m at 60° of latitude
_SEAM_RATIO = 20.0  # a leg this much longer in the grid than its ray's others has crossed a seam


@dataclass(frozen=True, eq=False)
class Grid:
    """Where the cells of a raster lie."""

    crs: pyproj.CRS
    to_cell: tuple[float, ...]
    """(a, b, c, d, e, f): column = a x + b y + c and row = d x + e y + f, from the corner."""
    centre_x: float
    """Longitudes are taken within half a turn of this."""

    @cached_property
    def _projection(self) -> pyproj.Transformer:
        return pyproj.Transformer.from_crs("EPSG:4326", self.crs.to_2d(), always_xy=True)

    def cells(self, *, lat: ArrayLike, lon: ArrayLike) -> tuple[Floats, Floats]:
        """Row and column, whole at a cell's centre. NaN where the projection has no answer."""
        x, y = (np.asarray(axis, dtype=np.float64) for axis in self._projection.transform(lon, lat))
        x, y = (np.where(np.isfinite(axis), axis, np.nan) for axis in (x, y))
        if self.crs.is_geographic:
            turn = 2 * np.pi / self.crs.axis_info[0].unit_conversion_factor
            x = x - turn * np.round((x - self.centre_x) / turn)
        a, b, c, d, e, f = self.to_cell
        return d * x + e * y + f - 0.5, a * x + b * y + c - 0.5


@dataclass(frozen=True, eq=False)
class Terrain:
    """Heights above sea level, with NaN in voids."""

    heights_m: NDArray[np.float32]
    grid: Grid


class TerrainHorizon(NamedTuple):
    """The horizon of one station, by azimuth."""

    elevation_deg: Floats
    """Apparent; never below that of the sea."""
    distance_km: Floats
    on_terrain: Bools
    """False where nothing in the model rises above the sea horizon."""
    void_km: Floats
    """How much of the ray lay over voids."""
    outside_km: Floats
    """How much of it lay beyond the edge of every model."""


@compiled
def _inside(heights: NDArray[np.float32], row: float, column: float) -> bool:
    return 0 <= row <= heights.shape[0] - 1 and 0 <= column <= heights.shape[1] - 1


@compiled
def _bilinear(heights: NDArray[np.float32], row: float, column: float) -> float:
    i, j = min(int(row), heights.shape[0] - 2), min(int(column), heights.shape[1] - 2)
    down, across = row - i, column - j
    upper = heights[i, j] * (1 - across) + heights[i, j + 1] * across
    lower = heights[i + 1, j] * (1 - across) + heights[i + 1, j + 1] * across
    return upper * (1 - down) + lower * down


@compiled
def _sample(heights: NDArray[np.float32], rows: Floats, columns: Floats, found: Floats) -> None:
    for i in range(rows.size):
        if np.isnan(found[i]) and _inside(heights, rows[i], columns[i]):
            found[i] = _bilinear(heights, rows[i], columns[i])


@compiled
def _march(
    heights: NDArray[np.float32],
    rows: Floats,
    columns: Floats,
    lengths: Floats,
    leg_m: float,
    station_m: float,
    earth_m: float,
    crest: Floats,
    cover: Floats,
) -> None:
    """Along each ray, raise `crest` (slope, distance, height) to the steepest point, and add to
    `cover` the share of each leg that is inside the model and the share that has heights."""
    for ray in range(rows.shape[0]):
        for leg in range(rows.shape[1] - 1):
            row, column, cells = rows[ray, leg], columns[ray, leg], lengths[ray, leg]
            if not (
                -cells <= row <= heights.shape[0] + cells
                and -cells <= column <= heights.shape[1] + cells
            ):
                continue
            down, across = rows[ray, leg + 1] - row, columns[ray, leg + 1] - column
            steps, inside, known = int(2 * cells) + 1, 0, 0
            for step in range(1, steps + 1):
                along = step / steps
                if not _inside(heights, row + along * down, column + along * across):
                    continue
                inside += 1
                height = _bilinear(heights, row + along * down, column + along * across)
                if np.isnan(height):
                    continue
                known += 1
                if (leg + along) * cells < 1:  # the model cannot resolve the station's own cell
                    continue
                distance = (leg + along) * leg_m
                slope = (height - station_m) / distance - distance / (2 * earth_m)
                if slope > crest[ray, 0]:
                    crest[ray, 0], crest[ray, 1], crest[ray, 2] = slope, distance, height
            cover[ray, leg, 0] += inside / steps
            cover[ray, leg, 1] += known / steps


def _leg_lengths(rows: Floats, columns: Floats) -> Floats:
    """Each leg's length in cells; NaN for one that leaves the projection or jumps its seam."""
    lengths = np.hypot(np.diff(rows), np.diff(columns))
    usual = np.fmin.reduce(lengths, axis=1, keepdims=True)
    return np.where(lengths <= _SEAM_RATIO * usual, lengths, np.nan)


def _elevation_deg(
    distance_m: Floats, height_m: Floats, station_m: float, earth_m: float
) -> Floats:
    """Elevation of a point along a straight line over a sphere."""
    angle, radius = distance_m / earth_m, earth_m + height_m
    rise = radius * np.cos(angle) - (earth_m + station_m)
    return np.degrees(np.arctan2(rise, radius * np.sin(angle)))


@dataclass(frozen=True, eq=False)
class HorizonSurvey:
    """Terrain models, and how far and how finely to search them.

    Refraction is that of an Earth `k_factor` times its real size; 1 gives the geometric horizon.
    """

    models: Sequence[Terrain]
    radius_km: float = RADIUS_KM
    k_factor: float = K_FACTOR
    step_deg: float = STEP_DEG

    def __post_init__(self) -> None:
        for name in ("radius_km", "k_factor", "step_deg"):
            positive(name, getattr(self, name))
        if not np.isclose(self.azimuths_deg.size * self.step_deg, 360, rtol=1e-12):
            raise InputError(f"The azimuth step is {self.step_deg:g}°; it must divide 360°.")

    @property
    def azimuths_deg(self) -> Floats:
        """The whole turn, from north."""
        return np.arange(round(360 / self.step_deg), dtype=np.float64) * self.step_deg

    def ground_m(self, *, lat: ArrayLike, lon: ArrayLike) -> Floats:
        """The surface at points, from the first model that has it; NaN where none does."""
        lat, lon = np.broadcast_arrays(checked_latitude(lat), checked("lon", lon))
        found = np.full(lat.size, np.nan)
        for model in self.models:
            _sample(model.heights_m, *model.grid.cells(lat=lat.ravel(), lon=lon.ravel()), found)
        return found.reshape(lat.shape)

    def horizon(
        self, *, lat: float, lon: float, height_m: float, azimuth_deg: ArrayLike | None = None
    ) -> TerrainHorizon:
        """The horizon of an antenna at `height_m` above sea level, at true azimuths."""
        azimuths = np.atleast_1d(self.azimuths_deg if azimuth_deg is None else azimuth_deg)
        height_m = float(checked("height_m", height_m))
        earth_m = self.k_factor * REFRACTION_RADIUS_KM * 1000
        legs = max(int(np.ceil(self.radius_km / _LEG_KM)), 2)
        along_km, leg_km = np.linspace(0, self.radius_km, legs + 1, retstep=True)
        knots = destination(lat=lat, lon=lon, azimuth_deg=azimuths[:, None], distance_km=along_km)
        crest = np.tile([-np.inf, 0.0, 0.0], (azimuths.size, 1))
        cover = np.zeros((azimuths.size, legs, 2))
        for model in self.models:
            rows, columns = model.grid.cells(lat=knots.lat, lon=knots.lon)
            rays = rows, columns, _leg_lengths(rows, columns)
            _march(model.heights_m, *rays, 1000 * leg_km, height_m, earth_m, crest, cover)

        dip = np.arccos(earth_m / (earth_m + max(height_m, 0.0)))
        elevation = _elevation_deg(crest[:, 1], crest[:, 2], height_m, earth_m)
        on_terrain = np.isfinite(crest[:, 0]) & (elevation > -np.degrees(dip))
        inside_km, known_km = np.minimum(cover, 1).sum(axis=1).T * leg_km
        return TerrainHorizon(
            np.where(on_terrain, elevation, -np.degrees(dip)),
            np.where(on_terrain, crest[:, 1], dip * earth_m) / 1000,
            on_terrain,
            np.round(inside_km - known_km, 3),
            np.round(np.maximum(self.radius_km - inside_km, 0), 3),
        )
