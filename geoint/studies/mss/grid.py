"""Where the stations of a coordination map stand."""

from dataclasses import dataclass, replace
from typing import ClassVar

import numpy as np
import shapely
from shapely import Geometry

from geoint import shapes
from geoint.core import limits
from geoint.core.arrays import Bools, Floats
from geoint.shapes.planar import finished

_PARTS = 5  # into which a step of latitude is cut where it matters
_STEPS_DEG = (1.0, 2.0, 2.5, 5.0, 10.0)


@dataclass(frozen=True, eq=False)
class Grid:
    """Even latitudes and longitudes that cover a region, and the nodes that are needed.

    Where the result is the same at every longitude, one station serves a whole row.
    """

    RECOMMENDED_DEG: ClassVar[float] = 5.0  # Annex 1 §2.1
    REFINEMENTS: ClassVar[int] = 2

    region: Geometry | None
    step_deg: float
    symmetric: bool
    lat: Floats
    lon: Floats
    needed: Bools

    @classmethod
    def over(cls, region: Geometry | None, step_deg: float, *, symmetric: bool) -> "Grid":
        """The grid of a step, which is rounded to divide 180°."""
        grid = cls._unchecked(region, step_deg, symmetric)
        limits.MAP_STATIONS.check(len(grid.stations[0]), "The map", "Give a larger --grid-deg.")
        return grid

    @classmethod
    def affordable(cls, region: Geometry | None, stations: float, *, symmetric: bool) -> "Grid":
        """The finest grid of no more than so many stations, or else the coarsest."""
        steps = [step for step in _STEPS_DEG if step <= cls.RECOMMENDED_DEG or not symmetric]
        chosen = cls._unchecked(region, steps.pop(), symmetric)
        for step_deg in reversed(steps):
            grid = cls._unchecked(region, step_deg, symmetric)
            if len(grid.stations[0]) > min(stations, limits.MAP_STATIONS.most):
                break
            chosen = grid
        return chosen

    @classmethod
    def _unchecked(cls, region: Geometry | None, step_deg: float, symmetric: bool) -> "Grid":
        rows = round(180 / step_deg)
        step_deg = 180 / rows
        west, south, east, north = (-180, -90, 180, 90) if region is None else region.bounds
        lat = _covering(np.linspace(-90, 90, rows + 1), south, north)
        lon = _covering(np.linspace(-180, 180, 2 * rows + 1), west, east)
        limits.GRID_POINTS.check(len(lat) * len(lon), "The map", "Give a larger --grid-deg.")
        needed = np.ones((len(lat), len(lon)), dtype=bool)
        if region is not None:
            near = region.buffer(1.5 * step_deg, quad_segs=4)  # every corner of a cell it touches
            needed = shapely.intersects_xy(near, lon, lat[:, None])
        return cls(region, step_deg, symmetric, lat, lon, needed)

    @property
    def stations(self) -> tuple[Floats, Floats]:
        """The latitudes and longitudes to simulate."""
        if self.symmetric:
            lat = self.lat[self.needed.any(axis=1)]
            return lat, np.zeros_like(lat)
        rows, columns = np.nonzero(self.needed)
        return self.lat[rows], self.lon[columns]

    def between(self, lat: Floats, values: Floats, threshold: float) -> Floats:
        """More latitudes to simulate on a symmetric grid: where the stations' values cross a
        threshold, and beside their two highest summits, which are often mirrored in the equator.
        FDP rises steeply where the orbits come into sight. `lat` must rise."""
        over, padded = values > threshold, np.pad(values, 1, constant_values=-np.inf)
        summits = np.flatnonzero((values > padded[:-2]) & (values >= padded[2:]))
        highest = np.isin(np.arange(len(lat)), summits[np.argsort(-values[summits])[:2]])
        wanted = (over[1:] != over[:-1]) | highest[1:] | highest[:-1]
        wanted &= np.diff(lat) < 1.5 * self.step_deg
        shares = np.arange(1, _PARTS) / _PARTS
        return (lat[:-1][wanted, None] + np.diff(lat)[wanted, None] * shares).ravel()

    def filled(self, lat: Floats, values: Floats) -> tuple["Grid", Floats]:
        """The values of stations as a field, with NaN where none is needed, and the grid that it
        is on. A symmetric one gets rows for what lies `between`; its `lat` must rise."""
        if not self.symmetric:
            field = np.full(self.needed.shape, np.nan)
            field[self.needed] = values
            return self, field
        rows = np.linspace(
            self.lat[0], self.lat[-1], _PARTS**self.REFINEMENTS * (len(self.lat) - 1) + 1
        )
        column = np.interp(rows, lat, values)
        field = np.repeat(column[:, None], len(self.lon), axis=1)
        return replace(self, lat=rows, needed=np.isfinite(field)), field

    def zone(self, field: Floats, threshold: float) -> Geometry:
        """The part of the region where a field is over a threshold."""
        zone = shapes.grid_zone(lat=self.lat, lon=self.lon, levels=field, threshold=threshold)
        return zone if self.region is None else finished(zone & self.region)


def _covering(axis: Floats, low: float, high: float) -> Floats:
    """The part of an axis from the last value under `low` to the first over `high`."""
    return axis[
        max(int(np.searchsorted(axis, low)) - 1, 0) : np.searchsorted(axis, high, "right") + 1
    ]
