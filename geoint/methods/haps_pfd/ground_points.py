"""The points of a piece of territory at which a margin can be least, in any range of directions.

The pfd is the same all round a ring about the nadir. So within a sector of azimuth, the least
margin lies on the territory's outline or on an edge of the sector. For a limit against the angle
from the geostationary arc it may also lie on the platform's meridian, or on the curve where the
platform is in front of the arc. These lines are sampled closely, and nothing else needs to be.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from geoint.core.arrays import Floats
from geoint.earth.ellipsoid import GEOD, destination
from geoint.earth.look import look_angles
from geoint.methods.haps_pfd import gso_arc
from geoint.methods.haps_pfd.illumination import HORIZON_DEG, Illumination
from geoint.methods.haps_pfd.territory import outline_near

_ARRIVALS_DEG = np.r_[np.arange(HORIZON_DEG, 20, 0.05), np.arange(20, 90, 0.25)]


class GroundPoints(NamedTuple):
    """Points in sight of one platform. The azimuth and distance are from its nadir."""

    lat: Floats
    lon: Floats
    arrival_deg: Floats
    azimuth_deg: Floats
    distance_km: Floats


def radial_lines(platform: Illumination, azimuths_deg: Floats, corners_deg: Floats) -> GroundPoints:
    """Points out to the horizon along some azimuths, with one at each of some angles of arrival."""
    grid = np.meshgrid(np.union1d(_ARRIVALS_DEG, corners_deg), azimuths_deg)
    arrival_deg, azimuth_deg = (values.ravel() for values in grid)
    distance_km = platform.distance_km(arrival_deg)
    ground = destination(
        lat=platform.lat, lon=platform.lon, azimuth_deg=azimuth_deg, distance_km=distance_km
    )
    return GroundPoints(ground.lat, ground.lon, arrival_deg, azimuth_deg, distance_km)


def lines_near_arc(platform: Illumination) -> GroundPoints:
    """The platform's meridian and horizon, and the curve where it is in front of the arc."""
    meridian = radial_lines(platform, np.array([0.0, 180.0]), platform.corners_deg())
    curve = gso_arc.in_line_with_arc(platform)
    rim = shapely.segmentize(platform.seen_above(HORIZON_DEG + 1e-3), 0.005)
    lon, lat = shapely.get_coordinates(rim).T
    return joined(
        [meridian, _located(platform, curve.lat, curve.lon), _located(platform, lat, lon)]
    )


def points_of(piece: Geometry, platform: Illumination, lines: GroundPoints) -> GroundPoints:
    """The points in sight on a polygon's outline, and those of `lines` that lie in it."""
    shapely.prepare(piece)
    inside = shapely.intersects_xy(piece, lines.lon, lines.lat)
    within = GroundPoints(*(values[inside] for values in lines))
    return joined([_located(platform, *outline_near(piece, platform)), within])


def joined(sets: Iterable[GroundPoints]) -> GroundPoints:
    """Several sets of points as one."""
    return GroundPoints(*map(np.concatenate, zip(*sets, strict=True)))


def _located(platform: Illumination, lat: Floats, lon: Floats) -> GroundPoints:
    arrival_deg = look_angles(platform.position_km, lat=lat, lon=lon).elevation_deg
    lat, lon, arrival_deg = (v[arrival_deg >= HORIZON_DEG] for v in (lat, lon, arrival_deg))
    nadir = np.full_like(lon, platform.lon), np.full_like(lat, platform.lat)
    azimuth_deg, _, distance_m = GEOD.inv(*nadir, lon, lat)
    return GroundPoints(lat, lon, arrival_deg, azimuth_deg % 360, distance_m / 1000)
