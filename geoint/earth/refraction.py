"""Mean atmospheric refraction on an Earth-space path: P.834 and F.1333 (second-hand).

The fits hold for stations from 0 to 3 km. Below sea level they take a height of 0.
"""

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Bools, Floats, checked

REFRACTION_RADIUS_KM = 6370.0  # the spherical Earth that the fits were made on
_ELLIPSOID_ALLOWANCE = 1.02  # its radii of curvature are within 0.6 % of that


def _height(height_km: ArrayLike) -> Floats:
    return np.maximum(checked("height_km", height_km), 0.0)


def grazing_elevation_deg(
    height_km: ArrayLike, horizon_km: ArrayLike, *, refractivity: float, decay_per_km: float
) -> Floats:
    """Apparent elevation of the ray that grazes level ground at `horizon_km`, by Snell's law in
    an atmosphere with n(h) = 1 + refractivity * decay_per_km ** h."""

    def index_times_radius(h: Floats) -> Floats:
        return (REFRACTION_RADIUS_KM + h) * (1 + refractivity * decay_per_km**h)

    ratio = index_times_radius(_height(horizon_km)) / index_times_radius(_height(height_km))
    return -np.degrees(np.arccos(np.minimum(ratio, 1.0)))


def horizon_elevation_deg(height_km: ArrayLike) -> Floats:
    """Apparent elevation of the sea horizon with mean refraction, by ITU-R P.834 (second-hand).

    Parameters
    ----------
    height_km : array_like
        The station's height above sea level, from 0 to 3 km.

    Returns
    -------
    array
        The elevation in degrees, 0 or below.
    """
    return grazing_elevation_deg(height_km, 0.0, refractivity=315e-6, decay_per_km=np.exp(-0.1361))


def lowest_visible_elevation_deg(height_km: ArrayLike) -> Floats:
    """The lowest geometric elevation at which a satellite is above the refracted sea horizon."""
    h, t = _height(height_km), horizon_elevation_deg(height_km)
    return t - 1 / (
        (1.314 + 0.6437 * t + 0.02869 * t**2)
        + h * (0.2305 + 0.09428 * t + 0.01096 * t**2)
        + 0.008583 * h**2
    )


def horizon_bound_km(altitude_km: ArrayLike, height_km: ArrayLike = 0.0) -> Floats:
    """A ground distance a little past that at which a station loses sight of a point aloft."""
    lowest = np.radians(lowest_visible_elevation_deg(height_km))
    station, aloft = (REFRACTION_RADIUS_KM + np.asarray(h) for h in (height_km, altitude_km))
    angle = np.arccos(station / aloft * np.cos(lowest)) - lowest
    return _ELLIPSOID_ALLOWANCE * REFRACTION_RADIUS_KM * angle


def is_visible(elevation_deg: ArrayLike, height_km: ArrayLike = 0.0) -> Bools:
    """Whether a satellite is above the sea horizon with mean refraction, by ITU-R P.834.

    Parameters
    ----------
    elevation_deg : array_like
        Geometric elevation, from -90° to 90°.
    height_km : array_like
        The station's height above sea level, from 0 to 3 km.

    Returns
    -------
    array of bool
    """
    elevation = checked("elevation_deg", elevation_deg, -90, 90)
    return elevation >= lowest_visible_elevation_deg(height_km)


def apparent_elevation_deg(elevation_deg: ArrayLike, height_km: ArrayLike = 0.0) -> Floats:
    """A satellite's elevation with mean refraction, by ITU-R P.834 and F.1333 (second-hand).

    Parameters
    ----------
    elevation_deg : array_like
        Geometric elevation, from -90° to 90°.
    height_km : array_like
        The station's height above sea level, from 0 to 3 km.

    Returns
    -------
    array
        The apparent elevation, in degrees. A satellite out of sight keeps its geometric elevation.

    Examples
    --------
    >>> round(float(apparent_elevation_deg(0)), 2)
    0.58
    """
    elevation = checked("elevation_deg", elevation_deg, -90, 90)
    visible = is_visible(elevation, height_km)
    h, t = _height(height_km), np.where(visible, elevation, 0.0)  # the fit has a pole near -4.7°
    bending = 1 / (
        (1.728 + 0.5411 * t + 0.03723 * t**2)
        + h * (0.1815 + 0.06272 * t + 0.01380 * t**2)
        + h**2 * (0.01727 + 0.008288 * t)
    )
    return np.where(visible, np.minimum(elevation + bending, 90.0), elevation)
