"""The WGS 84 ellipsoid: positions on it, distances along it and rays that meet it.

Earth-centred, Earth-fixed (ECEF) positions are arrays of shape (..., 3) in kilometres.
"""

from typing import NamedTuple

import numpy as np
import pyproj
from numpy.typing import ArrayLike

from geoint.core.arrays import Bools, Floats, checked
from geoint.core.errors import InputError

GEOD = pyproj.Geod(ellps="WGS84")
EQUATORIAL_RADIUS_KM = GEOD.a / 1000
POLAR_RADIUS_KM = GEOD.b / 1000
SEMI_AXES_KM = np.array([EQUATORIAL_RADIUS_KM, EQUATORIAL_RADIUS_KM, POLAR_RADIUS_KM])
MEAN_RADIUS_KM = float(SEMI_AXES_KM.mean())
GRAVITATIONAL_PARAMETER_KM3_S2 = 398_600.4418  # WGS 84
EARTH_RATE_RAD_S = 7.2921159e-5  # one turn in a sidereal day


class Geodetic(NamedTuple):
    """Positions on or above the WGS 84 ellipsoid.

    Attributes
    ----------
    lat, lon : array
        Geodetic latitude and longitude, in degrees.
    height_km : array
        Height above the ellipsoid, in km.
    """

    lat: Floats
    lon: Floats
    height_km: Floats


def wrap_longitude(lon: ArrayLike) -> Floats:
    """Bring longitudes into -180 to 180. Those already there are left exactly as they are."""
    lon = checked("lon", lon)
    return np.where(np.abs(lon) <= 180, lon, (lon + 180) % 360 - 180)


def checked_latitude(lat: ArrayLike) -> Floats:
    """Return latitudes as float64, refusing any beyond the poles."""
    lat = checked("lat", lat)
    if (beyond := np.abs(lat) > 90).any():
        raise InputError(
            f"lat is {lat[beyond].flat[0]:g}; it must be from -90 to 90. "
            "Are latitude and longitude swapped?"
        )
    return lat


def up_vector(*, lat: ArrayLike, lon: ArrayLike) -> Floats:
    """The ellipsoid's outward unit normal, in ECEF."""
    phi, lam = np.broadcast_arrays(
        np.radians(checked_latitude(lat)), np.radians(checked("lon", lon))
    )
    return np.stack([np.cos(phi) * np.cos(lam), np.cos(phi) * np.sin(lam), np.sin(phi)], axis=-1)


def ground_facing(up: Floats) -> Geodetic:
    """The ground whose outward normal lies along an ECEF vector: the inverse of `up_vector`."""
    x, y, z = np.moveaxis(up, -1, 0)
    lat, lon = np.degrees([np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)]).round(12)
    return Geodetic(lat, lon, np.zeros_like(lat))


def geodetic_to_ecef(*, lat: ArrayLike, lon: ArrayLike, height_km: ArrayLike = 0.0) -> Floats:
    """Convert latitude, longitude and height to Earth-centred, Earth-fixed (ECEF) positions.

    Parameters
    ----------
    lat, lon : array_like
        Geodetic latitude (-90° to 90°) and longitude (east is positive), in degrees.
    height_km : array_like
        Height above the ellipsoid, in km.

    Returns
    -------
    array, shape (..., 3)
        x, y and z, in km.

    Examples
    --------
    >>> geodetic_to_ecef(lat=0, lon=0).tolist()
    [6378.137, 0.0, 0.0]
    """
    up = up_vector(lat=lat, lon=lon)
    prime_vertical_km = EQUATORIAL_RADIUS_KM / np.sqrt(1 - GEOD.es * up[..., 2:] ** 2)
    surface = prime_vertical_km * up * [1, 1, 1 - GEOD.es]
    return surface + checked("height_km", height_km)[..., None] * up


def ecef_to_geodetic(position_km: ArrayLike) -> Geodetic:
    """Convert ECEF positions to latitude, longitude and height.

    For a satellite, this gives the sub-satellite point. Bowring's iteration is applied twice, which
    is exact to a micrometre from the sea floor to beyond the geostationary orbit. (PROJ applies it
    once, and is some decimetres out at that height.)

    Parameters
    ----------
    position_km : array_like, shape (..., 3)
        x, y and z, in km.

    Returns
    -------
    Geodetic
    """
    x, y, z = np.moveaxis(checked("position_km", position_km), -1, 0)
    a, b, axial = EQUATORIAL_RADIUS_KM, POLAR_RADIUS_KM, np.hypot(x, y)
    reduced = np.arctan2(a * z, b * axial)
    for _ in range(2):
        phi = np.arctan2(
            z + (a * a - b * b) / b * np.sin(reduced) ** 3,
            axial - GEOD.es * a * np.cos(reduced) ** 3,
        )
        reduced = np.arctan2(b * np.sin(phi), a * np.cos(phi))
    height = axial * np.cos(phi) + z * np.sin(phi) - a * np.sqrt(1 - GEOD.es * np.sin(phi) ** 2)
    return Geodetic(np.degrees(phi), np.degrees(np.arctan2(y, x)), height)


def ground_distance_km(
    *, lat: ArrayLike, lon: ArrayLike, to_lat: ArrayLike, to_lon: ArrayLike
) -> Floats:
    """Length of the shortest path along the ellipsoid between two points.

    Parameters
    ----------
    lat, lon : array_like
        Geodetic latitude (-90° to 90°) and longitude (east is positive), in degrees.
    to_lat, to_lon : array_like
        The other point, in degrees.

    Returns
    -------
    array
        The distance, in km.

    Examples
    --------
    >>> round(float(ground_distance_km(lat=0, lon=0, to_lat=90, to_lon=0)), 3)
    10001.966
    """
    lon, lat, to_lon, to_lat = np.broadcast_arrays(
        checked("lon", lon), checked_latitude(lat), checked("lon", to_lon), checked_latitude(to_lat)
    )
    return np.asarray(GEOD.inv(lon, lat, to_lon, to_lat)[2]) / 1000


def destination(
    *, lat: ArrayLike, lon: ArrayLike, azimuth_deg: ArrayLike, distance_km: ArrayLike
) -> Geodetic:
    """The point that is reached by following a geodesic for a given distance.

    Parameters
    ----------
    lat, lon : array_like
        Geodetic latitude (-90° to 90°) and longitude (east is positive), in degrees.
    azimuth_deg : array_like
        The direction at the start, in degrees clockwise from north.
    distance_km : array_like
        The distance along the ellipsoid, in km.

    Returns
    -------
    Geodetic
        The end point, at height 0.
    """
    lon, lat, azimuth_deg, distance_m = np.broadcast_arrays(
        checked("lon", lon),
        checked_latitude(lat),
        checked("azimuth_deg", azimuth_deg),
        checked("distance_km", distance_km) * 1000,
    )
    end_lon, end_lat, _ = GEOD.fwd(lon, lat, azimuth_deg, distance_m)
    return Geodetic(np.asarray(end_lat), np.asarray(end_lon), np.zeros_like(end_lat))


def from_local_plane(offsets_km: Floats, *, lat: float, lon: float) -> Geodetic:
    """The ground at rows of east and north on the azimuthal equidistant plane of a point."""
    east, north = offsets_km.T
    azimuth_deg = np.degrees(np.arctan2(east, north))
    return destination(lat=lat, lon=lon, azimuth_deg=azimuth_deg, distance_km=np.hypot(east, north))


class RayHit(NamedTuple):
    """Where rays meet the ellipsoid.

    Attributes
    ----------
    position_km : array, shape (..., 3)
        The ECEF point, in km. For a ray that misses, it is the ground under its closest approach.
    hits : array of bool
        Whether each ray meets the ellipsoid.
    """

    position_km: Floats
    hits: Bools


def _closest_pass(origin_km: ArrayLike, step_km: ArrayLike) -> tuple[Floats, Floats, Floats]:
    """Origin and step in the space where the ellipsoid is the unit sphere, and the number of
    steps to the line's closest pass by the centre."""
    origin = checked("origin_km", origin_km) / SEMI_AXES_KM
    step = checked("direction", step_km) / SEMI_AXES_KM
    length_squared = np.maximum(np.vecdot(step, step), np.finfo(float).tiny)
    return origin, step, -np.vecdot(origin, step) / length_squared


def ray_to_ellipsoid(origin_km: ArrayLike, direction: ArrayLike) -> RayHit:
    """Find where straight rays first meet the ellipsoid.

    Parameters
    ----------
    origin_km : array_like, shape (..., 3)
        The ECEF start of each ray, outside the ellipsoid, in km.
    direction : array_like, shape (..., 3)
        The ECEF direction of each ray, of any length.

    Returns
    -------
    RayHit
    """
    origin, step, steps = _closest_pass(origin_km, direction)
    closest = origin + np.maximum(steps, 0)[..., None] * step
    depth = 1 - np.vecdot(closest, closest)
    point = closest - np.sqrt(np.maximum(depth, 0) / np.vecdot(step, step))[..., None] * step
    point /= np.linalg.norm(point, axis=-1, keepdims=True)
    return RayHit(point * SEMI_AXES_KM, (depth >= 0) & (steps > 0))


def earth_blocks(a_km: ArrayLike, b_km: ArrayLike) -> Bools:
    """Whether the ellipsoid lies between two points, with no refraction.

    A point on or below the surface sees whatever is above its horizontal plane.

    Parameters
    ----------
    a_km, b_km : array_like, shape (..., 3)
        The two ECEF positions, in km.

    Returns
    -------
    array of bool
    """
    origin, step, steps = _closest_pass(a_km, np.subtract(b_km, a_km))
    closest = origin + steps[..., None] * step
    return (steps > 0) & (steps < 1) & (np.vecdot(closest, closest) < 1)
