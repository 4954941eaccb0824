"""Geostationary slots, and the Earth as a satellite in one sees it.

Pointings follow F.1509-4 Annex 1 §2.1: x to the Earth's centre, y east and z north, with
direction = cos(roll) (cos(pitch) x + sin(pitch) y) + sin(roll) z. So roll is up and pitch is right.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats, checked
from geoint.earth.ellipsoid import (
    EQUATORIAL_RADIUS_KM,
    SEMI_AXES_KM,
    Geodetic,
    ecef_to_geodetic,
    ray_to_ellipsoid,
    up_vector,
    wrap_longitude,
)
from geoint.earth.look import local_axes, local_direction

GEOSTATIONARY_RADIUS_KM = 42_164.17
GEOSTATIONARY_ALTITUDE_KM = GEOSTATIONARY_RADIUS_KM - EQUATORIAL_RADIUS_KM
DISC_RADIUS_DEG = float(np.degrees(np.arcsin(EQUATORIAL_RADIUS_KM / GEOSTATIONARY_RADIUS_KM)))


class Pointing(NamedTuple):
    """A direction from a geostationary satellite, as in ITU-R F.1509-4 Annex 1 §2.1.

    Attributes
    ----------
    roll_deg, pitch_deg : array
        The angles toward north and toward east from the nadir, in degrees.
    """

    roll_deg: Floats
    pitch_deg: Floats


def slot_position_km(slot_deg: ArrayLike) -> Floats:
    """The position of a geostationary satellite.

    Parameters
    ----------
    slot_deg : array_like
        The satellite's longitude, in degrees east.

    Returns
    -------
    array, shape (..., 3)
        The ECEF position, in km.
    """
    return GEOSTATIONARY_RADIUS_KM * up_vector(lat=0.0, lon=checked("slot_deg", slot_deg))


def slot_name(slot_deg: float) -> str:
    """A slot as engineers write it: ``41° W``."""
    lon = float(wrap_longitude(slot_deg))
    return f"{abs(lon):g}° {'W' if lon < 0 else 'E'}"


def _satellite_axes(slot_deg: float) -> Floats:
    """Rows: east, the Earth's centre and north, so that pitch is an azimuth and roll an
    elevation."""
    east, north, up = local_axes(lat=0.0, lon=slot_deg)
    return np.array([east, -up, north])


def pointing_direction(slot_deg: float, *, roll_deg: ArrayLike, pitch_deg: ArrayLike) -> Floats:
    """The direction of a pointing from a geostationary satellite.

    Parameters
    ----------
    slot_deg : float
        The satellite's longitude, in degrees east.
    roll_deg, pitch_deg : array_like
        The pointing, in degrees toward north and toward east from the nadir.

    Returns
    -------
    array, shape (..., 3)
        ECEF unit vectors.
    """
    return local_direction(pitch_deg, roll_deg) @ _satellite_axes(slot_deg)


def pointing_to(slot_deg: float, target_km: ArrayLike) -> Pointing:
    """The pointing from a geostationary satellite to targets, even if the Earth hides them.

    Parameters
    ----------
    slot_deg : float
        The satellite's longitude, in degrees east.
    target_km : array_like, shape (..., 3)
        ECEF positions, in km.

    Returns
    -------
    Pointing
    """
    path = checked("target_km", target_km) - slot_position_km(slot_deg)
    east, inward, north = np.moveaxis(path @ _satellite_axes(slot_deg).T, -1, 0)
    return Pointing(
        np.degrees(np.arctan2(north, np.hypot(east, inward))), np.degrees(np.arctan2(east, inward))
    )


def aim_point(slot_deg: float, *, roll_deg: ArrayLike, pitch_deg: ArrayLike) -> Geodetic:
    """The point on the ground at which a geostationary satellite's beam is aimed.

    Parameters
    ----------
    slot_deg : float
        The satellite's longitude, in degrees east.
    roll_deg, pitch_deg : array_like
        The pointing, in degrees toward north and toward east from the nadir.

    Returns
    -------
    Geodetic
        For a pointing that misses the Earth, the nearest point on the edge of the Earth's disc.

    Examples
    --------
    >>> round(float(aim_point(10, roll_deg=5, pitch_deg=0).lat), 1)
    30.4
    """
    direction = pointing_direction(slot_deg, roll_deg=roll_deg, pitch_deg=pitch_deg)
    return ecef_to_geodetic(ray_to_ellipsoid(slot_position_km(slot_deg), direction).position_km)


def limb_km(slot_deg: float, points: int = 1440) -> Floats:
    """ECEF points of the ellipsoid that see the slot at zero elevation, anticlockwise from east."""
    east, north, up = local_axes(lat=0.0, lon=slot_deg)
    rise = EQUATORIAL_RADIUS_KM / GEOSTATIONARY_RADIUS_KM
    turn = np.linspace(0, 2 * np.pi, points, endpoint=False)[:, None]
    ring = rise * up + np.sqrt(1 - rise**2) * (np.cos(turn) * east + np.sin(turn) * north)
    return ring * SEMI_AXES_KM
