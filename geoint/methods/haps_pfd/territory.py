"""The angles at which each piece of territory sees each platform, from its real outline.

No grid is laid over the ground, so no country is too small and no border strip too narrow.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely import Geometry

from geoint.core.arrays import Floats
from geoint.core.compiled import compiled
from geoint.earth.ellipsoid import geodetic_to_ecef, up_vector, wrap_longitude
from geoint.methods.haps_pfd.illumination import Illumination

_COARSE_DEG = 0.5  # at most 80 km between points: for finding what is near
_COARSE_KM = 80.0
_LEAST_KM_PER_DEGREE = 110.0
_FINE_DEG = 0.002  # about 200 m, or 0.3° of arrival angle right under a platform at 20 km


class Span(NamedTuple):
    """A connected piece of ground holds part of every ring from `low_deg` to `high_deg`."""

    platform: int
    piece: int
    low_deg: float
    high_deg: float


def spans(platforms: Sequence[Illumination], pieces: Sequence[Geometry]) -> Iterator[Span]:
    """The span of each single polygon from each platform that it sees."""
    lat, lon, altitude_km = np.transpose([(p.lat, p.lon, p.altitude_km) for p in platforms])
    nadirs_km = geodetic_to_ecef(lat=lat, lon=lon)
    positions_km = geodetic_to_ecef(lat=lat, lon=lon, height_km=altitude_km)
    nadirs = KDTree(nadirs_km)
    reach_km = max(platform.reach_km for platform in platforms) + _COARSE_KM
    horizons_deg = np.array([platform.horizon_deg for platform in platforms])
    for index in _candidates(lat, lon, pieces, reach_km):
        edges = _edges(piece := pieces[index])
        starts_km = geodetic_to_ecef(lat=edges[:, 0, 1], lon=edges[:, 0, 0])
        near = np.isfinite(nadirs.query(starts_km, distance_upper_bound=reach_km)[0])
        inside = shapely.intersects_xy(piece, lon, lat)
        low, high = np.full((2, len(nadirs_km)), -90.0)
        if near.any():
            seen = np.isfinite(KDTree(starts_km).query(nadirs_km, distance_upper_bound=reach_km)[0])
            low[seen], high[seen] = _extremes(positions_km[seen], edges[near])
        if not near.all():
            low[:] = -90.0
        high[inside] = 90.0
        for row in np.flatnonzero(high >= horizons_deg):
            yield Span(int(row), index, float(low[row]), float(high[row]))


def _candidates(lat: Floats, lon: Floats, pieces: Sequence[Geometry], reach_km: float) -> list[int]:
    """The pieces whose bounds come within a reach of some platform's nadir."""
    reach_deg = reach_km / _LEAST_KM_PER_DEGREE
    poleward_deg = np.minimum(np.abs(lat) + reach_deg, 90)
    width_deg = np.minimum(reach_deg / np.cos(np.radians(poleward_deg)), 360)
    lon = wrap_longitude(lon) + np.array([[-360], [0], [360]])
    boxes = shapely.box(lon - width_deg, lat - reach_deg, lon + width_deg, lat + reach_deg)
    return np.unique(shapely.STRtree(pieces).query(boxes.ravel())[1]).tolist()


def _edges(piece: Geometry) -> Floats:
    """The short edges of all a polygon's rings, of shape (n, 2 ends, lon and lat)."""
    rings = shapely.get_rings(shapely.segmentize(piece, _COARSE_DEG))
    points, ring = shapely.get_coordinates(rings, return_index=True)
    return np.stack([points[:-1], points[1:]], axis=1)[np.diff(ring) == 0]


def outline_near(piece: Geometry, platform: Illumination) -> tuple[Floats, Floats]:
    """The latitudes and longitudes of close points on the part of an outline that may be in
    sight."""
    edges, reach_km = _edges(piece), platform.reach_km + _COARSE_KM
    starts_km = geodetic_to_ecef(lat=edges[:, 0, 1], lon=edges[:, 0, 0])
    return _along(edges[np.linalg.norm(starts_km - platform.position_km, axis=1) < reach_km])


def _along(edges: Floats) -> tuple[Floats, Floats]:
    lon, lat = shapely.get_coordinates(shapely.segmentize(shapely.linestrings(edges), _FINE_DEG)).T
    return lat, lon


def _extremes(positions_km: Floats, edges: Floats) -> tuple[Floats, Floats]:
    """The lowest and the highest elevation of each position from anywhere on some edges."""
    lat, lon = _along(edges)
    ground_km, up = geodetic_to_ecef(lat=lat, lon=lon), up_vector(lat=lat, lon=lon)
    return _elevation_range_deg(positions_km, *(np.ascontiguousarray(v.T) for v in (ground_km, up)))


@compiled
def _elevation_range_deg(positions: Floats, ground: Floats, up: Floats) -> tuple[Floats, Floats]:
    low, high, sines = np.empty(len(positions)), np.empty(len(positions)), np.empty(up.shape[1])
    for i in range(len(positions)):
        x, y, z = positions[i]
        for j in range(len(sines)):
            dx, dy, dz = x - ground[0, j], y - ground[1, j], z - ground[2, j]
            rise = dx * up[0, j] + dy * up[1, j] + dz * up[2, j]
            sines[j] = rise / np.sqrt(dx * dx + dy * dy + dz * dz)
        low[i], high[i] = max(sines.min(), -1.0), min(sines.max(), 1.0)
    return np.degrees(np.arcsin(low)), np.degrees(np.arcsin(high))
