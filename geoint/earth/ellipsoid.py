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
    """Latitude and longitude in degrees, and height above the ellipsoid."""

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
    """ECEF position of a point at a height above the ellipsoid."""
    up = up_vector(lat=lat, lon=lon)
    prime_vertical_km = EQUATORIAL_RADIUS_KM / np.sqrt(1 - GEOD.es * up[..., 2:] ** 2)
    surface = prime_vertical_km * up * [1, 1, 1 - GEOD.es]
    return surface + checked("height_km", height_km)[..., None] * up


def ecef_to_geodetic(position_km: ArrayLike) -> Geodetic:
    """Latitude, longitude and height of ECEF positions: for a satellite, its sub-satellite point.

    Bowring's iteration, twice: true to a micrometre from the sea floor to beyond the
    geostationary orbit. (PROJ stops after one pass, which is decimetres out at that height.)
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
    """Length of the geodesic between two points."""
    lon, lat, to_lon, to_lat = np.broadcast_arrays(
        checked("lon", lon), checked_latitude(lat), checked("lon", to_lon), checked_latitude(to_lat)
    )
    return np.asarray(GEOD.inv(lon, lat, to_lon, to_lat)[2]) / 1000


def destination(
    *, lat: ArrayLike, lon: ArrayLike, azimuth_deg: ArrayLike, distance_km: ArrayLike
) -> Geodetic:
    """The point on the ellipsoid at the end of a geodesic."""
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
    """Where rays meet the ellipsoid. A ray that misses gives the ground under its closest pass."""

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
    """The first point of the ellipsoid on each ray from a point outside it."""
    origin, step, steps = _closest_pass(origin_km, direction)
    closest = origin + np.maximum(steps, 0)[..., None] * step
    depth = 1 - np.vecdot(closest, closest)
    point = closest - np.sqrt(np.maximum(depth, 0) / np.vecdot(step, step))[..., None] * step
    point /= np.linalg.norm(point, axis=-1, keepdims=True)
    return RayHit(point * SEMI_AXES_KM, (depth >= 0) & (steps > 0))


def earth_blocks(a_km: ArrayLike, b_km: ArrayLike) -> Bools:
    """Whether the ellipsoid stands between two points, with no refraction.

    A point on or below the surface sees whatever is above its horizontal.
    """
    origin, step, steps = _closest_pass(a_km, np.subtract(b_km, a_km))
    closest = origin + steps[..., None] * step
    return (steps > 0) & (steps < 1) & (np.vecdot(closest, closest) < 1)
