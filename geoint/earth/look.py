"""Directions between points: look angles from the ground, and angles between vectors."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats, checked
from geoint.earth.ellipsoid import geodetic_to_ecef, up_vector


class LookAngles(NamedTuple):
    """How a target is seen from a station.

    Attributes
    ----------
    azimuth_deg : array
        Clockwise from true north, from 0° to 360°.
    elevation_deg : array
        Geometric elevation in degrees, with no refraction. It is negative below the horizontal.
    range_km : array
        The straight distance, in km.
    """

    azimuth_deg: Floats
    elevation_deg: Floats
    range_km: Floats


class LocalAxes(NamedTuple):
    """Unit vectors of a point's horizontal frame, in ECEF."""

    east: Floats
    north: Floats
    up: Floats


def local_axes(*, lat: ArrayLike, lon: ArrayLike) -> LocalAxes:
    """East, north and up at a point. At a pole, north is along the meridian `lon`."""
    up = up_vector(lat=lat, lon=lon)
    lam = np.broadcast_to(np.radians(checked("lon", lon)), up.shape[:-1])
    east = np.stack([-np.sin(lam), np.cos(lam), np.zeros_like(lam)], axis=-1)
    return LocalAxes(east, np.cross(up, east), up)


def look_angles(
    target_km: ArrayLike, *, lat: ArrayLike, lon: ArrayLike, height_km: ArrayLike = 0.0
) -> LookAngles:
    """Azimuth, elevation and range of targets from stations on WGS 84.

    Parameters
    ----------
    target_km : array_like, shape (..., 3)
        The targets' ECEF positions, in km.
    lat, lon : array_like
        Geodetic latitude (-90° to 90°) and longitude (east is positive), in degrees.
    height_km : array_like
        Height above the ellipsoid, in km.

    Returns
    -------
    LookAngles

    Examples
    --------
    >>> from geoint.earth import slot_position_km
    >>> look = look_angles(slot_position_km(10), lat=50, lon=10)
    >>> round(float(look.azimuth_deg)), round(float(look.elevation_deg), 1)
    (180, 32.7)
    """
    path = checked("target_km", target_km) - geodetic_to_ecef(lat=lat, lon=lon, height_km=height_km)
    east, north, up = (np.vecdot(path, axis) for axis in local_axes(lat=lat, lon=lon))
    level = np.hypot(east, north)
    azimuth_deg = np.degrees(np.arctan2(east, north)) % 360
    return LookAngles(azimuth_deg, np.degrees(np.arctan2(up, level)), np.hypot(level, up))


def local_direction(azimuth_deg: ArrayLike, elevation_deg: ArrayLike) -> Floats:
    """The unit vector (east, north, up) of a pointing."""
    azimuth, elevation = np.broadcast_arrays(
        np.radians(checked("azimuth_deg", azimuth_deg)),
        np.radians(checked("elevation_deg", elevation_deg)),
    )
    level = np.cos(elevation)
    return np.stack([level * np.sin(azimuth), level * np.cos(azimuth), np.sin(elevation)], axis=-1)


def unit_vector(vector: ArrayLike) -> Floats:
    """Vectors scaled to length one along the last axis."""
    vector = np.asarray(vector, dtype=np.float64)
    return vector / np.sqrt(np.vecdot(vector, vector))[..., None]


def angle_between_deg(a: ArrayLike, b: ArrayLike) -> Floats:
    """The angle between two vectors. It stays accurate near 0° and 180°.

    Parameters
    ----------
    a, b : array_like, shape (..., 3)
        Vectors of any length.

    Returns
    -------
    array
        The angle, from 0° to 180°.
    """
    a, b = np.asarray(a, dtype=np.float64), np.asarray(b, dtype=np.float64)
    return np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b), axis=-1), np.vecdot(a, b)))
