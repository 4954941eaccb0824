"""What both orbit models give."""

from typing import NamedTuple

import numpy as np

from geoint.core.arrays import Floats
from geoint.earth.ellipsoid import EARTH_RATE_RAD_S

DAY_S = 86_400.0
LOWEST_ALTITUDE_KM = 80.0  # nothing stays in orbit below this


def earth_turn_km_s(position_km: Floats) -> Floats:
    """The velocity that the Earth's turning gives to a point fixed in its frame."""
    x, y = position_km[..., 0], position_km[..., 1]
    return EARTH_RATE_RAD_S * np.stack([-y, x, np.zeros_like(x)], axis=-1)


class States(NamedTuple):
    """Where satellites are and how they move, in the Earth-fixed frame (ECEF).

    Attributes
    ----------
    position_km : array, shape (satellites, times, 3)
        Positions, in km.
    velocity_km_s : array, shape (satellites, times, 3)
        Velocities relative to the turning Earth, in km/s.
    """

    position_km: Floats
    velocity_km_s: Floats

    @property
    def inertial_velocity_km_s(self) -> Floats:
        """Velocity against the stars, on ECEF axes: the direction that a satellite flies in."""
        return self.velocity_km_s + earth_turn_km_s(self.position_km)

    def turned(self, angle_rad: Floats) -> "States":
        """The same motion, turned eastward about the Earth's axis.

        Parameters
        ----------
        angle_rad : array
            The angle in radians. It broadcasts over the satellites and times.

        Returns
        -------
        States
        """
        cos, sin = np.cos(angle_rad), np.sin(angle_rad)

        def turn(vectors: Floats) -> Floats:
            x, y, z = np.moveaxis(vectors, -1, 0)
            return np.stack(np.broadcast_arrays(cos * x - sin * y, sin * x + cos * y, z), axis=-1)

        return States(turn(self.position_km), turn(self.velocity_km_s))
