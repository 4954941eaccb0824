"""The geostationary arc from the ground, for many stations at once.

The arc is the same from every meridian, so its look angles need no vectors in three dimensions.
That makes them several times quicker than the general `look_angles`.
"""

from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats, checked
from geoint.earth.ellipsoid import geodetic_to_ecef, up_vector
from geoint.earth.geostationary import GEOSTATIONARY_RADIUS_KM


class ArcView(NamedTuple):
    """Stations in the planes of their own meridians, with lengths in radii of the arc."""

    cos_lat: Floats
    sin_lat: Floats
    from_axis: Floats
    from_equator: Floats

    @classmethod
    def of(cls, *, lat: ArrayLike, height_km: ArrayLike) -> Self:
        """The view from stations at these latitudes and heights."""
        up = up_vector(lat=lat, lon=0.0)
        place = geodetic_to_ecef(lat=lat, lon=0.0, height_km=height_km) / GEOSTATIONARY_RADIUS_KM
        return cls(up[..., 0], up[..., 2], place[..., 0], place[..., 2])

    def _path(self, east_deg: ArrayLike) -> tuple[Floats, Floats, Floats]:
        # One tangent costs less than a sine and a cosine.
        half = np.tan(checked("east_deg", east_deg) * (np.pi / 360))
        scale = 2 / (1 + half**2)
        outward = scale - (1 + self.from_axis)
        north = -outward * self.sin_lat - self.from_equator * self.cos_lat
        return half * scale, north, outward * self.cos_lat - self.from_equator * self.sin_lat

    def look_deg(self, east_deg: ArrayLike) -> tuple[Floats, Floats]:
        """Azimuth and geometric elevation of the points this far east of the stations."""
        east, north, up = self._path(east_deg)
        azimuth = 180 + np.arctan2(-east, -north) * (180 / np.pi)
        return azimuth, np.arctan2(up, np.sqrt(east**2 + north**2)) * (180 / np.pi)

    def half_width_deg(self, elevation_deg: ArrayLike) -> Floats:
        """How far east and west the arc stays above a low geometric elevation; 0 if nowhere."""
        sine, half_width = np.sin(np.radians(elevation_deg)), np.zeros(np.shape(self.cos_lat))
        level = self.from_axis * self.cos_lat + self.from_equator * self.sin_lat
        for _ in range(5):  # the slant range hardly depends on the answer
            rise = level + sine * np.linalg.norm(self._path(half_width), axis=0)
            half_width = np.degrees(np.arccos(np.minimum(rise / self.cos_lat, 1)))
        return half_width
