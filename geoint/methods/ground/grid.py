"""The cells of a loss map."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from geoint.core import limits
from geoint.core.arrays import Floats, checked, positive
from geoint.earth.ellipsoid import EQUATORIAL_RADIUS_KM, GEOD, checked_latitude

LARGEST_RADIUS_KM = 1500.0
_SPARE_CELLS = 2  # beyond the radius, so that an outline can close there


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
        across, along = curvature_radii_km(np.radians(lat))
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


def curvature_radii_km(lat_rad: Any) -> tuple[Any, Any]:
    """The Earth's radii of curvature across the meridian, and along it."""
    factor = 1 - GEOD.es * np.sin(lat_rad) ** 2
    return EQUATORIAL_RADIUS_KM / factor**0.5, EQUATORIAL_RADIUS_KM * (1 - GEOD.es) / factor**1.5
