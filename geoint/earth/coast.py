"""How far places lie from the sea or from a large lake, on the bundled map."""

from functools import cache
from typing import Any, NamedTuple

import numpy as np
import shapely

from geoint.core.arrays import Floats
from geoint.core.compiled import GEOS_LOCK
from geoint.data.tables import land, read_table
from geoint.earth.ellipsoid import geodetic_to_ecef, wrap_longitude

CASPIAN_M = -28.0  # the only sea whose surface is not near 0 m
_CASPIAN_BOX = (46.0, 36.0, 55.5, 47.5)
_SPACING_DEG = 0.02


class Shore(NamedTuple):
    """The nearest shore to each of some places."""

    inland_km: Floats
    """The distance to it. It is negative on the water."""
    level_m: Floats
    """The height of that water's surface; NaN for a lake, whose height the terrain gives."""


class _Coasts(NamedTuple):
    land: Any
    lakes: Any
    shore_points: Any
    """A k-d tree in ECEF."""
    level_m: Floats


@cache
def _coasts() -> _Coasts:
    from scipy.spatial import KDTree

    ground = shapely.multipolygons(shapely.get_parts(land().geometry.array))
    lakes = shapely.union_all(shapely.from_wkt(read_table("large_lakes.csv.gz")["geometry"]))
    shapely.prepare([ground, lakes])
    seas, shores = (
        shapely.get_coordinates(shapely.segmentize(shape.boundary, _SPACING_DEG))
        for shape in (ground, lakes)
    )
    seas = seas[(np.abs(seas) < (179.999, 89.9)).all(axis=1)]  # the map's own edges are no coast
    caspian = ((seas > _CASPIAN_BOX[:2]) & (seas < _CASPIAN_BOX[2:])).all(axis=1)
    level_m = np.append(np.where(caspian, CASPIAN_M, 0.0), np.full(len(shores), np.nan))
    lon, lat = np.concatenate([seas, shores]).T
    points = geodetic_to_ecef(lat=lat, lon=lon)
    tree = KDTree(points, leafsize=64, balanced_tree=False, compact_nodes=False)
    return _Coasts(ground, lakes, tree, level_m)


def nearest_shore(*, lat: Floats, lon: Floats) -> Shore:
    """The nearest shore of the sea, or of a lake of 7800 km² or more, at 1:50 million.

    That map can be some kilometres out, and it lacks the smallest islands.
    """
    coasts = _coasts()
    away_km, nearest = coasts.shore_points.query(geodetic_to_ecef(lat=lat, lon=lon), eps=0.01)
    x, y = wrap_longitude(lon).clip(-179.9999, 179.9999), np.clip(lat, -89.99, 90)
    level_m = coasts.level_m[nearest]
    with GEOS_LOCK:
        dry, by_a_lake = shapely.contains_xy(coasts.land, x, y), np.isnan(level_m)
        dry[by_a_lake] &= ~shapely.contains_xy(coasts.lakes, x[by_a_lake], y[by_a_lake])
    return Shore(np.where(dry, away_km, -away_km), level_m)
