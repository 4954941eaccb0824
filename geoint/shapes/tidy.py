"""Polygons as users bring them, put into the form of RFC 7946."""

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from geoint.core import notices
from geoint.core.arrays import Floats, checked
from geoint.earth.ellipsoid import checked_latitude
from geoint.shapes.planar import WORLD, area_km2, folded, merged, polygons, repaired
from geoint.shapes.rings import one_side
from geoint.shapes.tracing import turns_east

_ROUNDING_DEG = 1e-6  # files often overshoot 180° or a pole in the last digits


def tidy_polygon(geometry: BaseGeometry) -> BaseGeometry:
    """Repair polygons without losing any lobe, split them at 180° and orient them.

    Edges are straight in longitude and latitude, and no vertex is added along them. An edge that
    spans more than 180° goes the short way round, unless its ring is already fitted to the edges
    of the map. A ring round the Earth's axis encloses the smaller cap, whichever way it runs.

    Parameters
    ----------
    geometry : shapely.Geometry
        Polygons in degrees. Lines and points are ignored.

    Returns
    -------
    shapely.Geometry
        A polygon or multipolygon in longitude and latitude. It is empty if there is nothing.
    """
    return merged(_tidied(polygon) for polygon in polygons(geometry))


def _tidied(polygon: shapely.Polygon) -> BaseGeometry:
    shell = _enclosed(polygon.exterior, hole=False)
    holes = merged(_enclosed(ring, hole=True) for ring in polygon.interiors)
    return shell if holes.is_empty else shell - holes


def _enclosed(ring: shapely.LinearRing, *, hole: bool) -> BaseGeometry:
    lon, lat = shapely.get_coordinates(ring).T
    lon, lat = checked("lon", _snapped(lon, 180), -720, 720), checked_latitude(_snapped(lat, 90))
    flat = shapely.Polygon(np.column_stack([lon, lat]))
    conforms = flat.is_valid and flat.exterior.is_ccw != hole
    if _is_flat(lon, lat, valid=flat.is_valid, conforms=conforms):
        return folded(repaired(flat))
    turns = turns_east(lon)
    if conforms and turns[-1] == 0:
        notices.warn(
            "A polygon has an edge that spans more than 180° of longitude; it was read as going "
            "the short way round. If the long way was meant, add a vertex in the middle of it."
        )
    side = one_side(lon=lon, lat=lat)
    runs_round_side = turns[-1] == 0 and shapely.LinearRing(np.c_[lon + 360 * turns, lat]).is_ccw
    if runs_round_side or area_km2(side) <= area_km2(WORLD) / 2:
        return side
    return WORLD - side


def _snapped(degrees: Floats, limit: float) -> Floats:
    at_limit = np.abs(np.abs(degrees) - limit) < _ROUNDING_DEG
    return np.where(at_limit, np.copysign(limit, degrees), degrees)


def _is_flat(lon: Floats, lat: Floats, *, valid: bool, conforms: bool) -> bool:
    """Whether every edge of a ring is meant as it is drawn on the flat map."""
    span = np.abs(np.diff(lon))
    along_pole = (np.abs(lat[1:]) == 90) & (lat[1:] == lat[:-1])
    on_side = np.isin(lon, (0, 360) if lon.max() == 360 else (-180, 180))
    from_side = on_side[1:] | on_side[:-1]
    # A ring that only has a vertex on the side of the map crosses it; one cut there runs along it.
    cut = (from_side & (span == 0) & (np.diff(lat) != 0)).any()
    fitted = along_pole | (cut & valid & (span == 360)) | (cut & conforms & from_side)
    return bool(((span <= 180) | fitted).all())
