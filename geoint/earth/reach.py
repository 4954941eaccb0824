"""The region in which a study needs terrain, as boxes of latitude and longitude."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats, checked
from geoint.earth.ellipsoid import checked_latitude, wrap_longitude

_LEAST_RADIUS_KM = 6335.0  # WGS 84's least radius of curvature, so that a box is never too small
_SPARE = 1.02


class Box(NamedTuple):
    """Edges in degrees. A box that crosses 180° has `east` above 180, or below `west`."""

    west: float
    south: float
    east: float
    north: float

    def widened(self, margin_deg: float) -> "Box":
        """The box with a margin on every side."""
        return Box(*(np.array(self) + margin_deg * np.array([-1, -1, 1, 1])))

    def lattice(self) -> dict[str, Floats]:
        """`lat` and `lon` of points all over the box, to find its extent in another grid."""
        lat = np.linspace(self.south, self.north, 65).clip(-90, 90)
        lon, lat = np.meshgrid(np.linspace(self.west, self.east, 65), lat)
        return {"lat": lat, "lon": lon}


WORLD = Box(-180, -90, 180, 90)


class Reach:
    """Circles on the ground, each held as the box that encloses it.

    Parameters
    ----------
    lat, lon
        The centres, in degrees on WGS 84.
    radius_km
        The radii. All three broadcast.
    """

    def __init__(self, *, lat: ArrayLike, lon: ArrayLike, radius_km: ArrayLike) -> None:
        given = checked_latitude(lat), wrap_longitude(lon), checked("radius_km", radius_km, 0)
        lat, lon, radius_km = (values.ravel() for values in np.broadcast_arrays(*given))
        angle = _SPARE * radius_km / _LEAST_RADIUS_KM
        round_a_pole = np.abs(lat) + np.degrees(angle) >= 90
        sine = np.where(round_a_pole, 0, np.sin(angle) / np.cos(np.radians(lat)))
        half_width = np.where(round_a_pole, 180, np.degrees(np.arcsin(sine)))
        self.west, self.east = lon - half_width, lon + half_width
        self.south = np.maximum(lat - np.degrees(angle), -90)
        self.north = np.minimum(lat + np.degrees(angle), 90)

    def part_of(self, box: Box) -> Box | None:
        """The least part of a box that holds all of the region inside it; None if there is none."""
        box_east = box.east + 360 * (box.east < box.west)
        rows = (self.south <= box.north) & (self.north >= box.south)
        turns = np.array([[-360], [0], [360]])
        west = np.maximum(self.west[rows] + turns, box.west)
        east = np.minimum(self.east[rows] + turns, box_east)
        if not (met := west <= east).any():
            return None
        south, north = (edge[rows][met.any(axis=0)] for edge in (self.south, self.north))
        return Box(
            west[met].min(),
            max(south.min(), box.south),
            east[met].max(),
            min(north.max(), box.north),
        )

    def squares(self) -> list[tuple[int, int]]:
        """Latitude and longitude of the south-west corner of each 1° square that it touches."""
        edges = np.floor([self.south, np.minimum(self.north, 89), self.west, self.east])
        return sorted(
            {
                (lat, (lon + 180) % 360 - 180)
                for south, north, west, east in np.unique(edges.astype(int), axis=1).T.tolist()
                for lat in range(south, north + 1)
                for lon in range(west, east + 1)
            }
        )
