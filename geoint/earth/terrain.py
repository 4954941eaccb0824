"""The horizon that the terrain gives, with the Earth's curve and refraction.

Rays follow geodesics on WGS 84 and are sampled twice a cell, in the model's own grid, so nothing
is resampled. Voids and the ground beyond a model's edge count as sea level: they never shield.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geoint.core.arrays import Bools, Floats, Ints, checked, positive
from geoint.core.compiled import compiled
from geoint.core.errors import InputError
from geoint.earth.ellipsoid import destination
from geoint.earth.refraction import REFRACTION_RADIUS_KM
from geoint.earth.surface import LEG_KM, SEAM_RATIO, Surface, bilinear
from geoint.earth.terrain_model import Terrain

K_FACTOR = 4 / 3  # the standard atmosphere's effective Earth radius
RADIUS_KM = 100.0  # assumed
STEP_DEG = 0.5
_RAYS_AT_A_TIME = 90


class TerrainHorizon(NamedTuple):
    """The horizon of one station, by azimuth.

    Attributes
    ----------
    elevation_deg
        The apparent elevation. It is never below that of the sea's horizon.
    distance_km
        The distance to the horizon.
    on_terrain
        False where nothing in the terrain rises above the sea's horizon.
    void_km
        The length of the ray that lies over voids.
    outside_km
        The length of the ray that lies beyond the edge of every model.
    """

    elevation_deg: Floats
    distance_km: Floats
    on_terrain: Bools
    void_km: Floats
    outside_km: Floats


@compiled
def _sample_legs(
    heights: NDArray[np.float32],
    tiles: Ints,
    rows: Floats,
    columns: Floats,
    cells: Floats,
    steps: Ints,
    found: Floats,
    on_a_tile: Bools,
) -> None:
    """Give one model's heights to the samples that have none yet. The samples of all the legs lie
    end to end, `steps` of them to a leg."""
    end = 0
    for ray in range(steps.shape[0]):
        for leg in range(steps.shape[1]):
            start, end = end, end + steps[ray, leg]
            if np.isnan(cells[ray, leg]):
                continue
            down = (rows[ray, leg + 1] - rows[ray, leg]) / steps[ray, leg]
            across = (columns[ray, leg + 1] - columns[ray, leg]) / steps[ray, leg]
            for i in range(start, end):
                if not np.isnan(found[i]):
                    continue
                row = rows[ray, leg] + (i - start + 1) * down
                column = columns[ray, leg] + (i - start + 1) * across
                found[i] = bilinear(heights, row, column)
                if np.isnan(found[i]):
                    for tile in tiles:
                        if tile[0] <= row <= tile[1] and tile[2] <= column <= tile[3]:
                            on_a_tile[i] = True


@compiled
def _steepest(
    found: Floats,
    on_a_tile: Bools,
    cells: Floats,
    steps: Ints,
    leg_m: float,
    station_m: float,
    earth_m: float,
) -> Floats:
    """For each ray: the distance and height of its steepest point (0 m away if it has none), and
    its lengths over voids and off the tiles. All are in metres."""
    rays, i = np.zeros((steps.shape[0], 4)), -1
    for ray in range(steps.shape[0]):
        steepest = -np.inf
        for leg in range(steps.shape[1]):
            for step in range(1, steps[ray, leg] + 1):
                i += 1
                along = leg + step / steps[ray, leg]
                if np.isnan(found[i]):
                    rays[ray, 2 if on_a_tile[i] else 3] += leg_m / steps[ray, leg]
                elif along * cells[ray, leg] >= 1:  # a model cannot resolve the station's own cell
                    distance = along * leg_m
                    slope = (found[i] - station_m) / distance - distance / (2 * earth_m)
                    if slope > steepest:
                        steepest, rays[ray, 0], rays[ray, 1] = slope, distance, found[i]
    return rays


def _legs(model: Terrain, lat: Floats, lon: Floats) -> tuple[Floats, Floats, Floats]:
    """The ends of the legs in a model's grid, and each leg's length in cells. That is NaN for a
    leg that misses the model, leaves the projection or jumps its seam."""
    rows, columns = model.grid.cells(lat=lat, lon=lon)
    cells = np.hypot(np.diff(rows), np.diff(columns))
    usable = cells <= SEAM_RATIO * np.fmin.reduce(cells, axis=1, keepdims=True)
    for ends, size in zip((rows, columns), model.heights_m.shape, strict=True):
        usable &= np.maximum(ends[:, 1:], ends[:, :-1]) >= 0
        usable &= np.minimum(ends[:, 1:], ends[:, :-1]) <= size - 1
    return rows, columns, np.where(usable, cells, np.nan)


def _elevation_deg(
    distance_m: Floats, height_m: Floats, station_m: float, earth_m: float
) -> Floats:
    """Elevation of a point along a straight line over a sphere."""
    angle, radius = distance_m / earth_m, earth_m + height_m
    rise = radius * np.cos(angle) - (earth_m + station_m)
    return np.degrees(np.arctan2(rise, radius * np.sin(angle)))


@dataclass(frozen=True, eq=False, init=False)
class HorizonSurvey:
    """The terrain, and how far and how finely to search it for the horizon.

    Parameters
    ----------
    models
        The surface, or the terrain models that make it.
    radius_km
        How far to search.
    k_factor
        The effective Earth radius over the true one. 1 gives the geometric horizon.
    step_deg
        The step in azimuth. It must divide 360°.
    """

    surface: Surface
    radius_km: float
    k_factor: float
    step_deg: float

    def __init__(
        self,
        models: Iterable[Terrain],
        radius_km: float = RADIUS_KM,
        k_factor: float = K_FACTOR,
        step_deg: float = STEP_DEG,
    ) -> None:
        numbers = {"radius_km": radius_km, "k_factor": k_factor, "step_deg": step_deg}
        vars(self).update({name: float(positive(name, value)) for name, value in numbers.items()})
        vars(self)["surface"] = models if isinstance(models, Surface) else Surface(models)
        if not np.isclose(self.azimuths_deg.size * self.step_deg, 360, rtol=1e-12):
            raise InputError(f"The azimuth step is {self.step_deg:g}°; it must divide 360°.")

    @property
    def azimuths_deg(self) -> Floats:
        """The azimuths of the whole turn, in degrees from north."""
        return np.arange(round(360 / self.step_deg), dtype=np.float64) * self.step_deg

    def ground_m(self, *, lat: ArrayLike, lon: ArrayLike) -> Floats:
        """The height of the ground at points, as `Surface.heights_m` gives it."""
        return self.surface.heights_m(lat=lat, lon=lon)

    def horizon(
        self, *, lat: float, lon: float, height_m: float, azimuth_deg: ArrayLike | None = None
    ) -> TerrainHorizon:
        """The horizon of one antenna.

        Parameters
        ----------
        lat, lon
            Its position, in degrees on WGS 84.
        height_m
            Its height above sea level.
        azimuth_deg
            True azimuths. The default is the whole turn.

        Returns
        -------
        TerrainHorizon
            One value for each azimuth.
        """
        azimuths = np.atleast_1d(self.azimuths_deg if azimuth_deg is None else azimuth_deg)
        height_m = float(checked("height_m", height_m))
        earth_m = self.k_factor * REFRACTION_RADIUS_KM * 1000
        batches = np.array_split(azimuths, azimuths.size // _RAYS_AT_A_TIME + 1)
        rays = np.concatenate([self._rays(lat, lon, height_m, earth_m, part) for part in batches])
        crest_away_m, crest_m, void_m, outside_m = rays.T

        dip = np.arccos(earth_m / (earth_m + max(height_m, 0.0)))
        elevation = _elevation_deg(crest_away_m, crest_m, height_m, earth_m)
        on_terrain = (crest_away_m > 0) & (elevation > -np.degrees(dip))
        return TerrainHorizon(
            np.where(on_terrain, elevation, -np.degrees(dip)),
            np.where(on_terrain, crest_away_m, dip * earth_m) / 1000,
            on_terrain,
            np.round(void_m / 1000, 3),
            np.round(outside_m / 1000, 3),
        )

    def _rays(
        self, lat: float, lon: float, height_m: float, earth_m: float, azimuths: Floats
    ) -> Floats:
        count = max(int(np.ceil(self.radius_km / LEG_KM)), 2)
        along_km, leg_km = np.linspace(0, self.radius_km, count + 1, retstep=True)
        ends = destination(lat=lat, lon=lon, azimuth_deg=azimuths[:, None], distance_km=along_km)
        legs = [_legs(model, ends.lat, ends.lon) for model in self.surface.models]
        cells = np.fmax.reduce([np.zeros((azimuths.size, count)), *(leg[2] for leg in legs)])
        steps = (2 * cells).astype(np.int64) + 1
        found, on_a_tile = np.full(steps.sum(), np.nan), np.zeros(steps.sum(), dtype=bool)
        for model, leg in zip(self.surface.models, legs, strict=True):
            _sample_legs(model.heights_m, model.tiles, *leg, steps, found, on_a_tile)
        return _steepest(found, on_a_tile, cells, steps, 1000 * leg_km, height_m, earth_m)
