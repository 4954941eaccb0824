"""One terrain model: its heights, and where its cells lie."""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
import pyproj
from numpy.typing import ArrayLike, NDArray

from geoint.core.arrays import Floats, Ints
from geoint.earth.ellipsoid import GEOD
from geoint.earth.offline import offline


@lru_cache(maxsize=32)
def _projection(crs: pyproj.CRS) -> pyproj.Transformer:
    """From longitude and latitude on WGS 84 to a raster's x and y. Make and use it offline."""
    return pyproj.Transformer.from_crs("EPSG:4326", crs.to_2d(), always_xy=True)


@dataclass(frozen=True, eq=False)
class Grid:
    """Where the cells of a raster lie.

    Attributes
    ----------
    crs
        The raster's coordinate reference system.
    to_cell
        (a, b, c, d, e, f): column = a x + b y + c and row = d x + e y + f, from the corner.
    centre_x
        In a geographic CRS, longitudes are taken within half a turn of this.
    """

    crs: pyproj.CRS
    to_cell: tuple[float, ...]
    centre_x: float

    @cached_property
    def turn(self) -> float:
        """360° in the unit of x, or 0 in a projected CRS."""
        geographic = self.crs.is_geographic
        return 2 * np.pi / self.crs.axis_info[0].unit_conversion_factor if geographic else 0.0

    @cached_property
    def _in_degrees(self) -> bool:
        """Whether x and y are longitude and latitude on WGS 84."""
        with offline():
            return _projection(self.crs).name == "noop"

    def _moved(self, x: ArrayLike, y: ArrayLike, direction: str = "FORWARD") -> tuple[Any, Any]:
        with offline():
            return _projection(self.crs).transform(x, y, direction=direction)

    def bounds_deg(self, rows: int, columns: int) -> tuple[float, float, float, float]:
        """West, south, east and north of a raster of this size, with a cell to spare."""
        x, y = self.xy([-1, -1, rows, rows], [-1, columns, -1, columns])
        with offline():
            return _projection(self.crs).transform_bounds(
                x.min(), y.min(), x.max(), y.max(), densify_pts=51, direction="INVERSE"
            )

    def cells(self, *, lat: ArrayLike, lon: ArrayLike) -> tuple[Floats, Floats]:
        """Row and column, whole at a cell's centre. NaN where the projection has no answer."""
        if not self._in_degrees:
            lon, lat = (np.where(np.isfinite(v), v, np.nan) for v in self._moved(lon, lat))
        x, y = np.asarray(lon, dtype=np.float64), np.asarray(lat, dtype=np.float64)
        if self.turn:
            x = x - self.turn * np.round((x - self.centre_x) / self.turn)
        return self.cells_at(x, y)

    def cells_at(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """Row and column of points that are given in the raster's own CRS."""
        a, b, c, d, e, f = self.to_cell
        return d * x + e * y + (f - 0.5), a * x + b * y + (c - 0.5)

    def xy(self, rows: ArrayLike, columns: ArrayLike) -> tuple[Floats, Floats]:
        """The inverse of `cells_at`."""
        a, b, c, d, e, f = self.to_cell
        across, down = np.add(columns, 0.5 - c), np.add(rows, 0.5 - f)
        x, y = np.array([e * across - b * down, a * down - d * across]) / (a * e - b * d)
        return x, y

    def places(self, rows: ArrayLike, columns: ArrayLike) -> tuple[Floats, Floats]:
        """Latitude and longitude, in degrees, of rows and columns: the inverse of `cells`."""
        lon, lat = self._moved(*self.xy(rows, columns), direction="INVERSE")
        return np.asarray(lat), np.asarray(lon)


@dataclass(frozen=True, eq=False)
class Terrain:
    """One terrain model: a raster, or a mosaic of the tiles that share a grid.

    Attributes
    ----------
    heights_m
        Heights above sea level, with NaN in voids. The outer rows and columns are the rim.
    grid
        Where the cells lie, rim included.
    tiles
        For each tile, its first row, last row, first column and last column.
    """

    heights_m: NDArray[np.float32]
    grid: Grid
    tiles: Ints

    @cached_property
    def cell_sides_m(self) -> tuple[float, float]:
        """The longer and the shorter side of a cell in the middle of the model, in metres."""
        row, column = (np.array(self.heights_m.shape) - 1) / 2
        lat, lon = self.grid.places(
            row + np.array([-0.5, 0, 0.5, 0]), column + np.array([0, -0.5, 0, 0.5])
        )
        sides = GEOD.inv(lon[:2], lat[:2], lon[2:], lat[2:])[2]
        return float(max(sides)), float(min(sides))
