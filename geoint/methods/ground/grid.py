"""The cells of a loss map, and where each lies as seen from the site."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from geoint.core import limits
from geoint.core.arrays import Bools, Floats, Ints, checked, positive
from geoint.core.compiled import compiled
from geoint.earth.ellipsoid import EQUATORIAL_RADIUS_KM, GEOD, checked_latitude

LARGEST_RADIUS_KM = 1500.0
_MEAN_RADIUS_KM = 6371.0
_SPARE_CELLS = 2  # beyond the radius, so that an outline can close there


class Cells(NamedTuple):
    """Some cells of a grid, with the paths to them from the site."""

    row: Ints
    column: Ints
    distance_km: Floats
    azimuth_rad: Floats
    """At the site, from 0 to 2π."""

    def some(self, which: Ints | Bools) -> "Cells":
        """Those that an index array or a mask chooses."""
        return Cells(*(values[which] for values in self))


@dataclass(frozen=True, eq=False)
class MapGrid:
    """An even grid of latitude and longitude round a site. `MapGrid.around` makes one.

    Attributes
    ----------
    site_lat, site_lon : float
        The site, in degrees.
    lat, lon : ndarray
        The rising latitudes and longitudes of the cells' centres. Longitudes may run past 180°.
    cell_km : float
        The longest side of any cell, in km.
    radius_km : float
        Cells farther from the site than this, in km, are left out.
    """

    site_lat: float
    site_lon: float
    lat: Floats
    lon: Floats
    cell_km: float
    radius_km: float

    @classmethod
    def around(cls, *, lat: float, lon: float, radius_km: float, cell_km: float) -> "MapGrid":
        """The grid that covers a circle, with a cell centred on the site.

        Parameters
        ----------
        lat, lon : float
            The site, in degrees. The circle may hold a pole.
        radius_km : float
            The radius in km, up to 1500.
        cell_km : float
            The longest side that a cell may have, in km.

        Returns
        -------
        MapGrid
        """
        lat, lon = float(checked_latitude(lat)), float(checked("lon", lon))
        checked("radius_km", positive("radius_km", radius_km), 0, LARGEST_RADIUS_KM)
        across, along = _curvature_radii_km(np.radians(lat))
        lat_step = np.degrees(float(positive("cell_km", cell_km)) / along)
        reach_km = 1.002 * radius_km + _SPARE_CELLS * cell_km
        rows = np.ceil(reach_km / cell_km)
        south, north = (min(rows, (90 + sign * lat) // lat_step) for sign in (1, -1))
        widest = np.radians(np.clip(0, lat - south * lat_step, lat + north * lat_step))
        turn = 2 * np.ceil(np.pi * across * np.cos(widest) / cell_km)  # the step divides 360°
        sine = np.sin(reach_km / across) / np.cos(np.radians(lat))
        half = np.ceil(turn * np.arcsin(sine) / (2 * np.pi)) if sine < 1 else turn / 2
        limits.GRID_POINTS.check(
            (south + north + 1) * (2 * half + 1),
            f"A map of radius {radius_km:g} km with cells of {1000 * cell_km:.3g} m",
            "Take a smaller radius or larger cells.",
        )
        return cls(
            lat,
            lon,
            np.clip(lat + lat_step * np.arange(-south, north + 1), -90, 90),
            lon + 360 / turn * np.arange(-half, half + (sine < 1)),
            cell_km,
            radius_km,
        )

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        return self.lat.size, self.lon.size

    @property
    def site_cell(self) -> tuple[int, int]:
        """The row and the column of the site."""
        row, column = np.abs(self.lat - self.site_lat), np.abs(self.lon - self.site_lon)
        return int(row.argmin()), int(column.argmin())

    @cached_property
    def _frame(self) -> tuple[Floats, Floats, Floats, Floats, Floats]:
        """Earth-fixed coordinates, split into a part for each row and a part for each column."""
        lat, east = np.radians(self.lat), np.radians(self.lon - self.site_lon)
        site = np.radians(self.site_lat)
        at_site = np.array([*_meridian_km(site), np.sin(site), np.cos(site)])
        return *_meridian_km(lat), np.sin(east), np.cos(east), at_site

    def sector(self, start_rad: float, stop_rad: float, near_km: float, far_km: float) -> Cells:
        """The cells within the radius that lie between two azimuths and two distances.

        Sectors that share an edge share no cell, and the site's own cell is in none.

        Parameters
        ----------
        start_rad, stop_rad : float
            The azimuths in radians, less than π apart.
        near_km, far_km : float
            The distances from the site, in km.

        Returns
        -------
        Cells
        """
        edges = np.array([start_rad, stop_rad]) % (2 * np.pi)
        arcs = np.clip([near_km, far_km], 1e-6, self.radius_km) / (2 * _MEAN_RADIUS_KM)
        chords_km = 2 * _MEAN_RADIUS_KM * np.sin(arcs)
        inside = _within(*self._frame, np.sin(edges), np.cos(edges), chords_km**2)
        row, column = np.divmod(np.flatnonzero(inside), self.lon.size)
        out, up, sine, cosine, (site_out, site_up, site_sine, site_cosine) = self._frame
        east, x, z = (
            out[row] * sine[column],
            out[row] * cosine[column] - site_out,
            up[row] - site_up,
        )
        chord_km = np.sqrt(east**2 + x**2 + z**2)
        azimuth = np.arctan2(east, z * site_cosine - x * site_sine)
        middle = (start_rad + stop_rad) / 2
        azimuth += 2 * np.pi * np.round((middle - azimuth) / (2 * np.pi))
        distance_km = 2 * _MEAN_RADIUS_KM * np.arcsin(chord_km / (2 * _MEAN_RADIUS_KM))
        return Cells(row, column, distance_km, azimuth)

    def disc(self, radius_km: float) -> Cells:
        """The cells near the site, with its own.

        Parameters
        ----------
        radius_km : float
            How near, in km.

        Returns
        -------
        Cells
        """
        row, column = self.site_cell
        columns = np.arange(self.lon.size) if abs(self.site_lat) == 90 else np.array([column])
        parts = [Cells(np.full(columns.size, row), columns, 0.0 * columns, 0.0 * columns)]
        for start, stop in pairwise(2 * np.pi * np.linspace(0, 1, 4)):
            parts.append(self.sector(start, stop, 0, radius_km))
        return Cells(*map(np.concatenate, zip(*parts, strict=True)))

    def midpoints(self, row: Ints, column: Ints) -> tuple[Floats, Floats]:
        """Latitude and longitude in degrees of the points halfway from the site to some cells.

        Parameters
        ----------
        row, column : ndarray of int
            The cells.

        Returns
        -------
        tuple of ndarray
        """
        out, up, sine, cosine, site = self._frame
        x, y = out[row] * cosine[column] + site[0], out[row] * sine[column]
        lat = np.arctan2(up[row] + site[1], (1 - GEOD.es) * np.sqrt(x**2 + y**2))
        return np.degrees(lat), self.site_lon + np.degrees(np.arctan2(y, x))

    def towards_site(self, row: Ints, column: Ints) -> tuple[Floats, Floats]:
        """The change of latitude and of longitude, in degrees for each km, from cells to the site.

        Parameters
        ----------
        row, column : ndarray of int
            The cells.

        Returns
        -------
        tuple of ndarray
        """
        out, up, sine, cosine, site = self._frame
        lat = np.radians(self.lat)
        east = -site[0] * sine[column]
        north = (site[1] - up[row]) * np.cos(lat)[row]
        north -= (site[0] * cosine[column] - out[row]) * np.sin(lat)[row]
        scale = np.degrees(1) / np.sqrt(east**2 + north**2)
        along = _curvature_radii_km(lat)[1]
        return north * scale / along[row], east * scale / np.maximum(out, self.cell_km)[row]


def _curvature_radii_km(lat_rad: Floats) -> tuple[Floats, Floats]:
    """Across the meridian, and along it."""
    factor = 1 - GEOD.es * np.sin(lat_rad) ** 2
    return EQUATORIAL_RADIUS_KM / factor**0.5, EQUATORIAL_RADIUS_KM * (1 - GEOD.es) / factor**1.5


def _meridian_km(lat_rad: Floats) -> tuple[Floats, Floats]:
    """Distance from the Earth's axis, and from the plane of the equator."""
    across = _curvature_radii_km(lat_rad)[0]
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
