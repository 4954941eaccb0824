"""Where the cells of a map lie as seen from its site, in closed form and with no geodesic."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from geoint.core.arrays import Bools, Floats, Ints
from geoint.core.compiled import compiled
from geoint.earth.ellipsoid import GEOD, MEAN_RADIUS_KM
from geoint.methods.ground.grid import MapGrid, curvature_radii_km


class Cells(NamedTuple):
    """Some cells of a grid, with the paths to them from the site."""

    row: Ints
    column: Ints
    distance_km: Floats
    azimuth_rad: Floats
    """At the site, from 0 to 2π."""

    def some(self, which: Ints | Bools) -> "Cells":
        """Those that an index array or a mask chooses."""
        return Cells._make(values[which] for values in self)


@dataclass(frozen=True, eq=False)
class SiteView:
    """A grid as its site sees it. Distances are chords bent to the mean radius: within 1 m at
    400 km."""

    grid: MapGrid

    @cached_property
    def _frame(self) -> tuple[Floats, Floats, Floats, Floats, Floats]:
        """Earth-fixed coordinates, split into a part for each row and a part for each column."""
        lat, east = np.radians(self.grid.lat), np.radians(self.grid.lon - self.grid.site_lon)
        site = np.radians(self.grid.site_lat)
        at_site = np.array([*_meridian_km(site), np.sin(site), np.cos(site)])
        return *_meridian_km(lat), np.sin(east), np.cos(east), at_site

    def sector(self, start_rad: float, stop_rad: float, near_km: float, far_km: float) -> Cells:
        """The cells within the radius that lie between two azimuths and two distances.

        The azimuths are less than π apart. Sectors that share an edge share no cell, and the
        site's own cell is in none.
        """
        edges = np.array([start_rad, stop_rad]) % (2 * np.pi)
        arcs = np.clip([near_km, far_km], 1e-6, self.grid.radius_km) / (2 * MEAN_RADIUS_KM)
        chords_km = 2 * MEAN_RADIUS_KM * np.sin(arcs)
        inside = _within(*self._frame, np.sin(edges), np.cos(edges), chords_km**2)
        row, column = np.divmod(np.flatnonzero(inside), self.grid.lon.size)
        return self.cells(row, column, (start_rad + stop_rad) / 2)

    def cells(self, row: Ints, column: Ints, middle_rad: float) -> Cells:
        """Some cells, with their azimuths within half a turn of `middle_rad`."""
        out, up, sine, cosine, (site_out, site_up, site_sine, site_cosine) = self._frame
        east, x, z = (
            out[row] * sine[column],
            out[row] * cosine[column] - site_out,
            up[row] - site_up,
        )
        chord_km = np.sqrt(east**2 + x**2 + z**2)
        azimuth = np.arctan2(east, z * site_cosine - x * site_sine)
        azimuth += 2 * np.pi * np.round((middle_rad - azimuth) / (2 * np.pi))
        distance_km = 2 * MEAN_RADIUS_KM * np.arcsin(chord_km / (2 * MEAN_RADIUS_KM))
        return Cells(row, column, distance_km, azimuth)

    def disc(self, radius_km: float) -> Cells:
        """The cells near the site, with its own."""
        row, column = self.grid.site_cell
        columns = (
            np.arange(self.grid.lon.size) if abs(self.grid.site_lat) == 90 else np.array([column])
        )
        parts = [Cells(np.full(columns.size, row), columns, *np.zeros((2, columns.size)))]
        for start, stop in pairwise(2 * np.pi * np.linspace(0, 1, 4)):
            parts.append(self.sector(start, stop, 0, radius_km))
        return Cells(*map(np.concatenate, zip(*parts, strict=True)))

    def midpoints(self, row: Ints, column: Ints) -> tuple[Floats, Floats]:
        """Latitude and longitude in degrees of the points halfway from the site to some cells."""
        out, up, sine, cosine, site = self._frame
        x, y = out[row] * cosine[column] + site[0], out[row] * sine[column]
        lat = np.arctan2(up[row] + site[1], (1 - GEOD.es) * np.sqrt(x**2 + y**2))
        return np.degrees(lat), self.grid.site_lon + np.degrees(np.arctan2(y, x))

    def towards_site(self, row: Ints, column: Ints) -> tuple[Floats, Floats]:
        """The change of latitude and longitude, in degrees a km, from cells to the site."""
        out, up, sine, cosine, site = self._frame
        lat = np.radians(self.grid.lat)
        east = -site[0] * sine[column]
        north = (site[1] - up[row]) * np.cos(lat)[row]
        north -= (site[0] * cosine[column] - out[row]) * np.sin(lat)[row]
        scale = np.degrees(1) / np.sqrt(east**2 + north**2)
        along = curvature_radii_km(lat)[1]
        return north * scale / along[row], east * scale / np.maximum(out, self.grid.cell_km)[row]


def _meridian_km(lat_rad: Floats) -> tuple[Floats, Floats]:
    """Distance from the Earth's axis, and from the plane of the equator."""
    across = curvature_radii_km(lat_rad)[0]
    return across * np.cos(lat_rad), across * (1 - GEOD.es) * np.sin(lat_rad)


@compiled
def _within(
    out: Floats,
    up: Floats,
    sine: Floats,
    cosine: Floats,
    site: Floats,
    edge_sine: Floats,
    edge_cosine: Floats,
    squares: Floats,
) -> Bools:
    """Which cells lie in a sector."""
    inside = np.empty((out.size, sine.size), np.bool_)
    for row in range(out.size):
        z = up[row] - site[1]
        for column in range(sine.size):
            east, x = out[row] * sine[column], out[row] * cosine[column] - site[0]
            north, square = z * site[3] - x * site[2], east**2 + x**2 + z**2
            inside[row, column] = (
                (east * edge_cosine[0] >= north * edge_sine[0])
                & (east * edge_cosine[1] < north * edge_sine[1])
                & (square > squares[0])
                & (square <= squares[1])
            )
    return inside
