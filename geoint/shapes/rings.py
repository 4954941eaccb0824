"""From closed rings on the globe to polygons on the map.

A ring parts the globe in two. Which part is meant is settled by a point known to be in it, never
by the ring's direction.
"""

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from geoint.core.arrays import Floats
from geoint.core.errors import InputError
from geoint.earth.ellipsoid import checked_latitude, wrap_longitude
from geoint.shapes.planar import WORLD, Outline, finished, folded, merged, repaired
from geoint.shapes.tracing import Curve, Trace, trace, trace_arcs, turns_east

_RING_TOLERANCE_KM = 0.01


def ring_polygon(
    *, lat: ArrayLike, lon: ArrayLike, inside_lat: float, inside_lon: float
) -> BaseGeometry:
    """The side of a ring on the globe that holds a given point.

    Parameters
    ----------
    lat, lon : array_like
        Three or more vertices in degrees, in either direction. They are joined by great-circle
        arcs, and the last need not repeat the first.
    inside_lat, inside_lon : float
        A point on the side that is wanted, in degrees.

    Returns
    -------
    shapely.Geometry
        A polygon or multipolygon in longitude and latitude. It is empty if there is nothing.
    """
    lat, lon = np.ravel(lat), np.ravel(lon)
    if len(lat) != len(lon) or len(lat) < 3:
        raise InputError(
            f"The ring has {len(lat)} latitudes and {len(lon)} longitudes; "
            "it needs the same number of each, and at least 3."
        )
    ring = trace_arcs(
        lat=np.append(lat, lat[0]), lon=np.append(lon, lon[0]), tolerance_km=_RING_TOLERANCE_KM
    )
    return side_holding(ring, lat=inside_lat, lon=inside_lon)


def side_holding(ring: Trace, *, lat: float, lon: float) -> BaseGeometry:
    """The finished polygon on the side of a traced ring where a point lies."""
    side = one_side(lon=ring.lon, lat=ring.lat)
    return finished(side if _holds(side, lat=lat, lon=lon) else WORLD - side)


def _holds(side: BaseGeometry, *, lat: float, lon: float) -> bool:
    return bool(shapely.intersects_xy(side, wrap_longitude(lon), checked_latitude(lat)))


def one_side(*, lon: Floats, lat: Floats) -> BaseGeometry:
    """The side of a closed ring that holds no pole or, if it parts the poles, the north one."""
    turns = turns_east(lon)
    if turns[-1] == 0:
        return folded(repaired(shapely.Polygon(np.column_stack([lon + 360 * turns, lat]))))
    # Lay the ring end to end until both ends are off the map, and close it there.
    reach = int(np.abs(turns).max() + np.abs(lon).max() // 360) + 2
    laps = np.arange(-reach, reach + 1)[:, None] * turns[-1]
    x, y = (lon[:-1] + 360 * (turns[:-1] + laps)).ravel(), np.tile(lat[:-1], len(laps))
    cap = shapely.Polygon(np.column_stack([[*x, x[-1], x[0]], [*y, 91, 91]]))
    return repaired(repaired(cap) & WORLD)


def plane_to_ground(
    geometry: BaseGeometry, to_ground: Curve, *, lat: float, lon: float, tolerance_km: float
) -> BaseGeometry:
    """Carry polygons to the ground from a plane that is centred on `lat`, `lon` and does not
    reach the antipode."""
    outline = Outline.of(geometry)
    if not len(outline.points):
        return shapely.Polygon()
    traced = trace(to_ground, outline.points, tolerance_km, outline.ring)
    ends = np.flatnonzero(np.diff(traced.path)) + 1
    pieces: dict[int, BaseGeometry] = {}
    for polygon, ring_lon, ring_lat in zip(
        outline.polygon, np.split(traced.lon, ends), np.split(traced.lat, ends), strict=True
    ):
        side = one_side(lon=ring_lon, lat=ring_lat)
        inside = WORLD - side if _holds(side, lat=-lat, lon=lon + 180) else side
        pieces[polygon] = pieces[polygon] - inside if polygon in pieces else inside
    return finished(merged(pieces.values()))
