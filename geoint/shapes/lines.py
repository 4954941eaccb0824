"""Ground tracks and geodesics as lines, split at 180°."""

import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from shapely.geometry.base import BaseGeometry

from geoint.core.arrays import Floats, checked
from geoint.core.errors import InputError
from geoint.earth.ellipsoid import GEOD, Geodetic, checked_latitude, destination
from geoint.shapes.tracing import Trace, trace, trace_arcs, turns_east

_TRACK_TOLERANCE_KM = 1.0
_GEODESIC_TOLERANCE_KM = 0.1


def split_line(*, lat: ArrayLike, lon: ArrayLike) -> BaseGeometry:
    """A line through points in order, each joined to the next by a great-circle arc.

    Parameters
    ----------
    lat, lon : array_like
        The points, in degrees.

    Returns
    -------
    shapely.Geometry
        A line, or several if it crosses 180°. It is empty with fewer than two different points.

    Examples
    --------
    >>> split_line(lat=[0, 0], lon=[179, -179]).geom_type
    'MultiLineString'
    """
    if np.shape(lat) != np.shape(lon):
        raise InputError(
            f"The line has {np.size(lat)} latitudes and {np.size(lon)} longitudes; "
            "it needs the same number of each."
        )
    return _split(trace_arcs(lat=lat, lon=lon, tolerance_km=_TRACK_TOLERANCE_KM))


def geodesic_lines(
    *, lat: ArrayLike, lon: ArrayLike, to_lat: ArrayLike, to_lon: ArrayLike
) -> NDArray[np.object_]:
    """The shortest way between each pair of points on WGS 84, drawn true to 100 m.

    Parameters
    ----------
    lat, lon, to_lat, to_lon : array_like
        The two ends, in degrees. They broadcast.

    Returns
    -------
    ndarray of shapely.Geometry
        A flat array with one line for each pair. The line from a point to itself is empty.
    """
    ends = (
        checked("lon", lon),
        checked_latitude(lat),
        checked("lon", to_lon),
        checked_latitude(to_lat),
    )
    lon, lat, to_lon, to_lat = map(np.ravel, np.broadcast_arrays(*ends))
    azimuth_deg, _, length_m = GEOD.inv(lon, lat, to_lon, to_lat)
    lines = np.full(len(lat), shapely.LineString())
    pairs = np.repeat(np.flatnonzero(length_m), 2)
    if not pairs.size:
        return lines

    def along(knots: Floats) -> Geodetic:
        pair, distance_km = knots[:, 0].astype(np.int64), knots[:, 1]
        return destination(
            lat=lat[pair], lon=lon[pair], azimuth_deg=azimuth_deg[pair], distance_km=distance_km
        )

    knots = np.column_stack([pairs, np.resize([0, 1], len(pairs)) * length_m[pairs] / 1000])
    x, y, pair = trace(along, knots, _GEODESIC_TOLERANCE_KM, pairs)
    shapely.linestrings(x, y, indices=pair, out=lines)
    for crosser in np.unique(pair[1:][(np.abs(np.diff(x)) > 180) & (np.diff(pair) == 0)]):
        own = slice(*np.searchsorted(pair, [crosser, crosser + 1]))
        lines[crosser] = _split(Trace(x[own], y[own], pair[own]))
    return lines


def _split(line: Trace) -> BaseGeometry:
    points = np.column_stack([line.lon, line.lat])
    steps = np.diff(turns_east(line.lon))
    crossings = np.flatnonzero(steps)
    runs = np.split(points, crossings + 1)
    for run, index in enumerate(crossings):
        seam = 180 * steps[index]
        (lon, lat), (next_lon, next_lat) = points[index : index + 2]
        before, after = abs(seam - lon), abs(seam + next_lon)
        seam_lat = lat + (next_lat - lat) * before / (before + after) if before else lat
        runs[run] = np.vstack([runs[run], [seam, seam_lat]])
        runs[run + 1] = np.vstack([[-seam, seam_lat], runs[run + 1]])
    lines = [shapely.LineString(run) for run in runs if (run != run[:1]).any()]
    if len(lines) > 1:
        return shapely.MultiLineString(lines)
    return lines[0] if lines else shapely.LineString()
