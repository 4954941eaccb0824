"""Curves on the ground, sampled until straight lines in longitude and latitude follow them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Bools, Floats, Ints
from geoint.earth.ellipsoid import (
    EQUATORIAL_RADIUS_KM,
    Geodetic,
    ground_facing,
    up_vector,
    wrap_longitude,
)
from geoint.shapes.planar import LONGEST_EDGE_DEG, starts_edge

_MOST_HALVINGS = 32  # reached only by an edge through a pole, where longitude jumps

Curve = Callable[[Floats], Geodetic]


class Trace(NamedTuple):
    """Points in order along one or more paths."""

    lon: Floats
    lat: Floats
    path: Ints


def trace(curve: Curve, knots: Floats, tolerance_km: float, path: Ints | None = None) -> Trace:
    """Follow `curve` from knot to knot of its parameter, halving each edge that strays.

    A knot is a number or a row of numbers. `path` numbers the path of each, if there are several.
    """
    path = np.zeros(len(knots), dtype=np.int64) if path is None else path
    lat, lon, _ = curve(knots)
    edges = np.flatnonzero(starts_edge(path))
    for _ in range(_MOST_HALVINGS):
        if not edges.size:
            break
        halfway = (knots[edges] + knots[edges + 1]) / 2
        middle = curve(halfway)
        split = _strays(lon, lat, edges, middle, tolerance_km)
        after = edges[split] + 1
        knots = np.insert(knots, after, halfway[split], axis=0)
        lon = np.insert(lon, after, middle.lon[split])
        lat = np.insert(lat, after, middle.lat[split])
        path = np.insert(path, after, path[after])
        edges = halves(after)
    return Trace(lon, lat, path)


def halves(inserted_at: Ints) -> Ints:
    """The edges on both sides of the points that `np.insert` put at these rising indices."""
    new = inserted_at + np.arange(len(inserted_at))
    return np.column_stack([new - 1, new]).ravel()


def _strays(lon: Floats, lat: Floats, edges: Ints, middle: Geodetic, tolerance_km: float) -> Bools:
    """Whether each edge is too long, or its middle too far from the curve's."""
    east, north = wrap_longitude(lon[edges + 1] - lon[edges]), lat[edges + 1] - lat[edges]
    drawn = up_vector(lat=(lat[edges] + lat[edges + 1]) / 2, lon=lon[edges] + east / 2)
    gap = np.linalg.norm(drawn - up_vector(lat=middle.lat, lon=middle.lon), axis=-1)
    return (gap * EQUATORIAL_RADIUS_KM > tolerance_km) | (np.hypot(east, north) > LONGEST_EDGE_DEG)


def trace_arcs(*, lat: ArrayLike, lon: ArrayLike, tolerance_km: float) -> Trace:
    """Join points by great-circle arcs."""

    return trace(ground_facing, up_vector(lat=lat, lon=lon).reshape(-1, 3), tolerance_km)


def turns_east(lon: Floats) -> Floats:
    """The net eastward crossings of 180° up to each point, each step going the short way round."""
    return -np.cumsum(np.round(np.diff(lon, prepend=lon[:1]) / 360))
