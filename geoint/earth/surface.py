"""Terrain models joined into one surface, with one height at each place.

Each model keeps its own grid, so nothing is resampled. Heights are bilinear between the centres
of cells. A model has a rim of one cell, which holds the heights of its neighbours: that closes the
gap between two models that meet edge to edge, whatever their grids.
"""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pyproj
from numpy.typing import ArrayLike, NDArray

from geoint.core.arrays import Bools, Floats, Ints, checked, positive
from geoint.core.compiled import compiled
from geoint.core.errors import InputError
from geoint.earth.ellipsoid import GEOD, checked_latitude, destination, up_vector
from geoint.earth.terrain_model import Grid, Terrain

LEG_KM = 2.0  # a geodesic is straight in a grid for this far: within 0.3 m at 60° of latitude
_LEGS_IN_A_STAGE = 8
_STRAIGHT_TO_DEG = 80.0  # nearer a pole, a geodesic bends too much in a grid of degrees
SEAM_RATIO = 20.0  # a leg this much longer in the grid than its ray's others has crossed a seam
_ON_A_NODE = 1e-6  # cells
_CORRIDOR_STEP_KM = 20.0


@compiled
def bilinear(heights: NDArray[np.float32], row: float, column: float) -> float:
    """NaN off the raster or beside a void. A point on a line of nodes needs only that line."""
    last_row, last_column = heights.shape[0] - 1, heights.shape[1] - 1
    if not (0 <= row + _ON_A_NODE <= last_row + 2 * _ON_A_NODE):
        return np.nan
    if not (0 <= column + _ON_A_NODE <= last_column + 2 * _ON_A_NODE):
        return np.nan
    i, j = int(row + _ON_A_NODE), int(column + _ON_A_NODE)
    down, across = row - i, column - j
    below, right = (
        min(i + (down > _ON_A_NODE), last_row),
        min(j + (across > _ON_A_NODE), last_column),
    )
    upper = heights[i, j] * (1 - across) + heights[i, right] * across
    lower = heights[below, j] * (1 - across) + heights[below, right] * across
    return upper * (1 - down) + lower * down


@compiled
def _fill_points(
    heights: NDArray[np.float32], rows: Floats, columns: Floats, found: Floats
) -> None:
    for i in range(found.size):
        if np.isnan(found[i]):
            found[i] = bilinear(heights, rows[i], columns[i])


@compiled
def _fill_rays(heights: NDArray[np.float32], rows: Floats, columns: Floats, found: Floats) -> None:
    """Fill the gaps in `found`, whose evenly spaced samples span each ray's legs."""
    legs = rows.shape[1] - 1
    legs_per_sample = legs / max(found.shape[1] - 1, 1)
    for ray in range(found.shape[0]):
        for i in range(found.shape[1]):
            if np.isnan(found[ray, i]):
                leg = min(int(i * legs_per_sample), legs - 1)
                share = i * legs_per_sample - leg
                row = rows[ray, leg] + share * (rows[ray, leg + 1] - rows[ray, leg])
                column = columns[ray, leg] + share * (columns[ray, leg + 1] - columns[ray, leg])
                found[ray, i] = bilinear(heights, row, column)


class Surface:
    """The ground, from terrain models that may meet, overlap and differ in grid.

    Each place has one height: that of the finest model with a height there. A void in one model
    is filled by the next. `geoint.read_surface` makes a surface from files, and
    `Surface.from_array` from heights in memory.

    Parameters
    ----------
    models
        The terrain models, in any order and in geoint's own form, which may change. Use one of
        the two functions above to make a surface.
    """

    def __init__(self, models: Iterable[Any]) -> None:
        self.models: tuple[Terrain, ...] = tuple(sorted(models, key=_fineness))
        rims = [_rim(model) for model in self.models]
        for _ in range(2):  # the second round closes the corners where four models meet
            for model, (rows, columns) in zip(self.models, rims, strict=True):
                lat, lon = model.grid.places(rows, columns)
                model.heights_m[rows, columns] = self._sample(lat, lon)

    @classmethod
    def from_array(cls, heights_m: ArrayLike, *, lat: ArrayLike, lon: ArrayLike) -> "Surface":
        """A surface from heights on an even grid of latitude and longitude.

        Parameters
        ----------
        heights_m
            Metres above sea level, with a row for each latitude. NaN marks a void.
        lat, lon
            The evenly spaced coordinates of the rows and of the columns, in degrees on WGS 84.
            They may rise or fall. Longitudes may run past 180°.

        Returns
        -------
        Surface

        Examples
        --------
        >>> slope = Surface.from_array([[100, 100], [300, 300]], lat=[50, 51], lon=[6, 7])
        >>> slope.heights_m(lat=[50.25, 52], lon=6.5).tolist()
        [150.0, nan]
        """
        heights = np.asarray(heights_m, dtype=np.float32)
        axes = checked_latitude(lat), checked("lon", lon)
        if tuple(axis.shape for axis in axes) != tuple((size,) for size in heights.shape):
            raise InputError("heights_m needs a row for each lat and a column for each lon.")
        to_cell = []
        for name, axis in zip(("lat", "lon"), axes, strict=True):
            step = (axis[-1] - axis[0]) / max(axis.size - 1, 1)
            if not step or not np.allclose(np.diff(axis), step, rtol=1e-3, atol=0):
                raise InputError(f"{name} must have two or more values, evenly spaced.")
            to_cell.append((1 / step, 1.5 - axis[0] / step))
        (e, f), (a, c) = to_cell
        grid = Grid(pyproj.CRS(4326), (a, 0, c, 0, e, f), float(axes[1].mean()))
        tiles = np.array([[1, heights.shape[0], 1, heights.shape[1]]])
        return cls([Terrain(np.pad(heights, 1, constant_values=np.nan), grid, tiles)])

    def __iter__(self) -> Iterator[Terrain]:
        return iter(self.models)

    @property
    def cell_m(self) -> float:
        """The longer side of a cell of the finest model, in metres; infinite with no model."""
        return self.models[0].cell_sides_m[0] if self.models else np.inf

    def _sample(self, lat: Floats, lon: Floats) -> Floats:
        found = np.full(lat.size, np.nan)
        for start in range(0, lat.size, 1 << 16):  # small enough to stay in the processor's cache
            part = slice(start, start + (1 << 16))
            for model in self.models:
                cells = model.grid.cells(lat=lat[part], lon=lon[part])
                _fill_points(model.heights_m, *cells, found[part])
                if not np.isnan(found[part]).any():
                    break
        return found

    def heights_m(self, *, lat: ArrayLike, lon: ArrayLike) -> Floats:
        """The height of the ground at points.

        Parameters
        ----------
        lat, lon
            Degrees on WGS 84. They broadcast.

        Returns
        -------
        numpy.ndarray
            Metres above sea level, and NaN where no model has a height.
        """
        lat, lon = np.broadcast_arrays(checked_latitude(lat), checked("lon", lon))
        return self._sample(lat.ravel(), lon.ravel()).reshape(lat.shape)

    def radials_m(
        self,
        *,
        lat: ArrayLike,
        lon: ArrayLike,
        azimuth_deg: ArrayLike,
        step_km: ArrayLike,
        count: int,
    ) -> Floats:
        """The height of the ground at even steps along geodesics.

        Parameters
        ----------
        lat, lon
            The start of each radial, in degrees on WGS 84.
        azimuth_deg
            Its direction, clockwise from true north.
        step_km
            The distance between its points. This and the three above broadcast to one axis.
        count
            The number of points on each radial. The first is the start.

        Returns
        -------
        numpy.ndarray
            Metres above sea level, with one row for each radial. NaN where no model has a height.
        """
        return heights_along(self, Radials(lat, lon, azimuth_deg, step_km, count))


def _fineness(model: Terrain) -> tuple[object, ...]:
    """The order of the models. What follows the cell's size only settles ties, in the same way
    whatever the order of the files."""
    sides = (float(f"{side:.2g}") for side in model.cell_sides_m)
    return *sides, model.grid.crs.to_wkt(), model.grid.to_cell


def _rim(model: Terrain) -> tuple[Ints, Ints]:
    """The cells without a height that lie just outside a model's tiles."""
    lines = []
    for top, bottom, left, right in model.tiles:
        down, across = np.arange(top - 1, bottom + 2), np.arange(left - 1, right + 2)
        lines += [np.broadcast_arrays(row, across) for row in (top - 1, bottom + 1)]
        lines += [np.broadcast_arrays(down, column) for column in (left - 1, right + 1)]
    rows, columns = np.concatenate(lines, axis=1)
    empty = np.isnan(model.heights_m[rows, columns])
    return rows[empty], columns[empty]


class Radials:
    """Geodesics with evenly spaced points. `lat` and `lon` hold the ends of their straight legs."""

    def __init__(
        self, lat: ArrayLike, lon: ArrayLike, azimuth_deg: ArrayLike, step_km: ArrayLike, count: int
    ) -> None:
        given = np.atleast_1d(lat, lon, azimuth_deg, positive("step_km", step_km))
        *self._start, self.step_km = np.broadcast_arrays(*given)
        self.count = int(checked("count", count, 2))
        stages = int(self.step_km.max() * (count - 1) / (LEG_KM * _LEGS_IN_A_STAGE)) + 1
        if stages * _LEGS_IN_A_STAGE >= count:
            self.lat, self.lon = self.points(slice(None), count)
            return
        # Geodesics are slow. Within a stage, interpolating the vertical is true to 0.2 m.
        lat, lon = self.points(slice(None), stages + 1)
        stage, share = np.divmod(np.arange(stages * _LEGS_IN_A_STAGE + 1), _LEGS_IN_A_STAGE)
        up = np.moveaxis(up_vector(lat=lat, lon=lon), -1, 0)
        rise = np.diff(up, append=up[..., -1:]) / _LEGS_IN_A_STAGE
        x, y, z = up[..., stage] + share * rise[..., stage]
        self.lat, self.lon = np.degrees([np.arctan2(z, np.sqrt(x * x + y * y)), np.arctan2(y, x)])

    def points(self, which: slice | Bools, count: int) -> tuple[Floats, Floats]:
        """Latitude and longitude of `count` points from end to end of some of the radials."""
        lat, lon, azimuth_deg = (values[which, None] for values in self._start)
        along_km = self.step_km[which, None] * np.linspace(0, self.count - 1, count)
        return destination(lat=lat, lon=lon, azimuth_deg=azimuth_deg, distance_km=along_km)[:2]


def heights_along(surface: Surface, radials: Radials) -> Floats:
    """`Surface.radials_m` for radials that several surfaces share."""
    found = np.full((radials.step_km.size, radials.count), np.nan)
    bent = np.abs(radials.lat).max(axis=1) > _STRAIGHT_TO_DEG
    for model in surface.models:
        rows, columns = model.grid.cells(lat=radials.lat, lon=radials.lon)
        cells = np.hypot(np.diff(rows), np.diff(columns))
        bent |= ~(cells.max(axis=1) <= SEAM_RATIO * cells.min(axis=1))
        _fill_rays(model.heights_m, rows, columns, found)
    if bent.any():
        lat, lon = radials.points(bent, radials.count)
        found[bent] = surface.heights_m(lat=lat, lon=lon)
    return found


def corridor(
    *, tx_lat: ArrayLike, tx_lon: ArrayLike, rx_lat: ArrayLike, rx_lon: ArrayLike
) -> dict[str, Floats]:
    """Circles that cover paths, to say which terrain must be read.

    Parameters
    ----------
    tx_lat, tx_lon, rx_lat, rx_lon
        The ends of the paths, in degrees on WGS 84. They broadcast.

    Returns
    -------
    dict
        `lat`, `lon` and `radius_km` of the circles, as `read_surface` takes them.
    """
    ends = [np.ravel(v).astype(float) for v in np.broadcast_arrays(tx_lon, tx_lat, rx_lon, rx_lat)]
    azimuth_deg, _, length_m = GEOD.inv(ends[0], ends[1], ends[2], ends[3])
    counts = (length_m / 1000 // _CORRIDOR_STEP_KM).astype(int) + 1
    path = np.repeat(np.arange(counts.size), counts)
    number = np.arange(path.size) - (np.cumsum(counts) - counts)[path]
    step_km = (length_m / 1000 / counts)[path]
    lat, lon, _ = destination(
        lat=ends[1][path],
        lon=ends[0][path],
        azimuth_deg=azimuth_deg[path],
        distance_km=(number + 0.5) * step_km,
    )
    return {"lat": lat, "lon": lon, "radius_km": step_km / 2 + 0.1}
