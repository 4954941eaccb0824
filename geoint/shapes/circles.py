"""Geodesic circles and satellite footprints on the ellipsoid."""

from collections.abc import Callable

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from geoint.core.arrays import Floats, checked, positive
from geoint.earth.ellipsoid import (
    EQUATORIAL_RADIUS_KM,
    POLAR_RADIUS_KM,
    Geodetic,
    destination,
    geodetic_to_ecef,
    ground_distance_km,
)
from geoint.earth.geostationary import GEOSTATIONARY_ALTITUDE_KM
from geoint.earth.look import look_angles
from geoint.shapes.planar import WORLD, finished
from geoint.shapes.rings import ring_polygon, side_holding
from geoint.shapes.tracing import trace

ALWAYS_SHORTEST_KM = np.pi * POLAR_RADIUS_KM  # a longer geodesic may not be the shortest way
_AZIMUTHS_DEG = np.arange(361.0)
_FOOTPRINT_PASSES = 6  # each cuts the error by about the Earth's flattening


def edge_tolerance_km(size_km: float) -> float:
    """How far a drawn edge may stray from a curve of this radius: 2 m at 50 km, 25 m at most."""
    return float(np.clip(4e-5 * size_km, 1e-6, 0.025))


def geodesic_circle(*, lat: float, lon: float, radius_km: float) -> BaseGeometry:
    """The ground within a distance of a point, measured along geodesics on WGS 84.

    The drawn edge is within 2 m of the true one at a radius of 50 km, and within 25 m at any.

    Parameters
    ----------
    lat, lon : float
        The centre, in degrees.
    radius_km : float
        The distance in km, from 0. It may reach over a pole or round the Earth.

    Returns
    -------
    shapely.Geometry
        A polygon or multipolygon in longitude and latitude. It is empty if there is nothing.

    Examples
    --------
    >>> from geoint.shapes import area_km2
    >>> round(area_km2(geodesic_circle(lat=50.5, lon=6.9, radius_km=50)), -1)
    7850.0
    """
    radius_km = float(checked("radius_km", radius_km, 0))
    farthest_km = ground_distance_km(lat=lat, lon=lon, to_lat=-lat, to_lon=lon + 180)
    if radius_km == 0:
        return shapely.Polygon()
    if radius_km >= farthest_km:
        return finished(WORLD)
    if radius_km > ALWAYS_SHORTEST_KM:
        return _all_but_antipode(lat, lon, radius_km)
    return _round(lat, lon, lambda _: np.array(radius_km), radius_km)


def _round(
    lat: float, lon: float, distance_km: Callable[[Floats], Floats], size_km: float
) -> BaseGeometry:
    """The ground out to a distance that depends on azimuth."""

    def rim(azimuth_deg: Floats) -> Geodetic:
        azimuth_deg = azimuth_deg % 360  # so that the ring closes exactly
        return destination(
            lat=lat, lon=lon, azimuth_deg=azimuth_deg, distance_km=distance_km(azimuth_deg)
        )

    return side_holding(trace(rim, _AZIMUTHS_DEG, edge_tolerance_km(size_km)), lat=lat, lon=lon)


def _all_but_antipode(lat: float, lon: float, radius_km: float) -> BaseGeometry:
    """Geodesics cross near the antipode; only those that are still shortest end on the rim."""
    rim = destination(lat=lat, lon=lon, azimuth_deg=np.arange(0, 360, 0.1), distance_km=radius_km)
    reach_km = ground_distance_km(lat=lat, lon=lon, to_lat=rim.lat, to_lon=rim.lon)
    true = reach_km > radius_km - 1e-3
    return ring_polygon(lat=rim.lat[true], lon=rim.lon[true], inside_lat=lat, inside_lon=lon)


def footprint(
    *, lat: float, lon: float, altitude_km: float, min_elevation_deg: float = 0.0
) -> BaseGeometry:
    """The ground from which a platform or a satellite is seen above a given elevation.

    Parameters
    ----------
    lat, lon : float
        The nadir, in degrees.
    altitude_km : float
        The altitude above the ellipsoid, in km.
    min_elevation_deg : float
        The lowest elevation, without refraction, from -10° to 90°.

    Returns
    -------
    shapely.Geometry
        A polygon or multipolygon in longitude and latitude. It is empty if there is nothing.

    Examples
    --------
    >>> round(footprint(lat=0, lon=0, altitude_km=35_786).bounds[2], 1)
    81.3
    """
    aloft_km = geodetic_to_ecef(lat=lat, lon=lon, height_km=positive("altitude_km", altitude_km))
    lowest_deg = checked("min_elevation_deg", min_elevation_deg, -10, 90)
    if lowest_deg == 90:
        return shapely.Polygon()

    def on_sphere_km(elevation_deg: Floats) -> Floats:
        """Ground range to where the point is seen at an elevation, by the law of sines."""
        radius_km, elevation = EQUATORIAL_RADIUS_KM, np.radians(elevation_deg)
        sine = radius_km / (radius_km + altitude_km) * np.cos(elevation)
        return radius_km * (np.arccos(sine) - elevation)

    size_km = on_sphere_km(lowest_deg)

    def distance_km(azimuth_deg: Floats) -> Floats:
        """The sphere's answer, corrected until the elevation on the ellipsoid is right."""
        guess_km = size_km
        for _ in range(_FOOTPRINT_PASSES):
            rim = destination(lat=lat, lon=lon, azimuth_deg=azimuth_deg, distance_km=guess_km)
            seen = look_angles(aloft_km, lat=rim.lat, lon=rim.lon)
            guess_km = guess_km + size_km - on_sphere_km(seen.elevation_deg)
        return guess_km

    return _round(lat, lon, distance_km, float(size_km))


def slot_footprint(slot_deg: float, min_elevation_deg: float = 0.0) -> BaseGeometry:
    """The ground that sees a geostationary slot."""
    aloft = {"lat": 0.0, "lon": slot_deg, "altitude_km": GEOSTATIONARY_ALTITUDE_KM}
    return footprint(**aloft, min_elevation_deg=min_elevation_deg)
