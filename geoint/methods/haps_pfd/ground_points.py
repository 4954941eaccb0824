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
from geoint.methods.haps_pfd.illumination import Illumination
from geoint.methods.haps_pfd.territory import outline_near


class GroundPoints(NamedTuple):
    """Points in sight of one platform. The azimuth is from its nadir."""

    lat: Floats
    lon: Floats
    ring_deg: Floats
    azimuth_deg: Floats


def radial_lines(platform: Illumination, azimuths_deg: Floats, corners_deg: Floats) -> GroundPoints:
    """Points out to the horizon along some azimuths, with one on each of some rings."""
    steps_deg = np.r_[np.arange(platform.horizon_deg, 20, 0.05), np.arange(20, 90, 0.25)]
    grid = np.meshgrid(np.union1d(steps_deg, corners_deg), azimuths_deg)
    ring_deg, azimuth_deg = (values.ravel() for values in grid)
    distance_km = platform.distance_km(ring_deg)
    ground = destination(
        lat=platform.lat, lon=platform.lon, azimuth_deg=azimuth_deg, distance_km=distance_km
    )
    return GroundPoints(ground.lat, ground.lon, ring_deg, azimuth_deg)


def lines_near_arc(platform: Illumination) -> GroundPoints:
    """The platform's meridian and horizon, and the curve where it is in front of the arc."""
    meridian = radial_lines(platform, np.array([0.0, 180.0]), platform.bends_deg())
    curve = gso_arc.in_line_with_arc(platform)
    rim = shapely.segmentize(platform.seen_above(platform.horizon_deg + 1e-3), 0.005)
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
    ring_deg = look_angles(platform.position_km, lat=lat, lon=lon).elevation_deg
    lat, lon, ring_deg = (v[ring_deg >= platform.horizon_deg] for v in (lat, lon, ring_deg))
    nadir = np.full_like(lon, platform.lon), np.full_like(lat, platform.lat)
    return GroundPoints(lat, lon, ring_deg, GEOD.inv(*nadir, lon, lat)[0] % 360)
