"""Where platforms stand: rectangles, hexagonal rings, and lattices that fill a region."""

from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import ArrayLike
from shapely import Geometry

from geoint.core import limits
from geoint.core.arrays import Floats, Ints, positive
from geoint.core.errors import InputError
from geoint.earth.ellipsoid import (
    EQUATORIAL_RADIUS_KM,
    Geodetic,
    destination,
    from_local_plane,
    geodetic_to_ecef,
    ground_distance_km,
    ground_facing,
    up_vector,
    wrap_longitude,
)
from geoint.shapes import area_km2, parts

ROW_PITCH = np.sqrt(3) / 2  # of a hexagonal lattice, in spacings
_FARTHEST_KM = 10_000.0  # a quarter of the way round; further out, a layout folds over itself


class Place(NamedTuple):
    """One point on the WGS 84 ellipsoid.

    Attributes
    ----------
    lat, lon
        Its latitude and longitude, in degrees north and east.
    """

    lat: float
    lon: float


def hexagonal_lattice(rings: int) -> Ints:
    """Coordinates (i, j), on axes 60 degrees apart, of a centre and its rings, innermost first."""
    i, j = np.mgrid[-rings : rings + 1, -rings : rings + 1].reshape(2, -1)
    nodes = np.column_stack([i, j])[np.abs(i + j) <= rings]
    return nodes[np.argsort(lattice_norm(nodes), kind="stable")]


def lattice_norm(nodes: Ints) -> Ints:
    """The squared distance of lattice nodes from the centre, in spacings: i² + ij + j²."""
    i, j = nodes.T
    return i * i + i * j + j * j


def lattice_to_plane(nodes: Ints) -> Floats:
    """East and north of lattice nodes, in spacings."""
    return nodes @ np.array([[1, 0], [0.5, ROW_PITCH]])


def hexagon_km(rings: int, spacing_km: float) -> Floats:
    """East and north of platforms on hexagonal rings (Annex 3, Fig. 8): six rings hold 127."""
    limits.PLATFORMS.check(3 * rings * (rings + 1) + 1, f"{rings:,} rings", "Take fewer.")
    return lattice_to_plane(hexagonal_lattice(rings)) * positive("spacing_km", spacing_km)


def rectangle_km(columns: int, rows: int, spacing_km: float, row_spacing_km: float) -> Floats:
    """East and north of platforms on a rectangular grid about its centre (Annex 1, Fig. 4)."""
    limits.PLATFORMS.check(
        columns * rows, f"A grid of {columns:,} by {rows:,}", "Take a smaller one."
    )
    east = (np.arange(columns) - (columns - 1) / 2) * positive("spacing_km", spacing_km)
    north = (np.arange(rows) - (rows - 1) / 2) * positive("row_spacing_km", row_spacing_km)
    return np.stack(np.meshgrid(east, north), axis=-1).reshape(-1, 2)


def on_ground(offsets_km: Floats, centre: Place) -> Geodetic:
    """A flat layout laid on the Earth, each point at its own distance and azimuth from a centre."""
    if (reach_km := np.hypot(*offsets_km.T).max()) > _FARTHEST_KM:
        raise InputError(
            f"The layout reaches {reach_km:,.0f} km from its centre, and the most is "
            f"{_FARTHEST_KM:,.0f}. Take a smaller spacing, or fill a region."
        )
    return from_local_plane(offsets_km, lat=centre.lat, lon=centre.lon)


def centre_of(*, lat: ArrayLike, lon: ArrayLike) -> Place:
    """The mean place of some points, right across 180° and over the poles."""
    mean = ground_facing(up_vector(lat=lat, lon=lon).reshape(-1, 3).mean(axis=0))
    return Place(float(mean.lat), float(mean.lon))


def filling(region: Geometry, spacing_km: float) -> Geodetic:
    """Platforms over a region at the density of a hexagonal lattice, in rows along parallels.

    One stands well inside the region's largest part, so that no region is left without any.
    """
    pitch_km = float(positive("spacing_km", spacing_km)) * ROW_PITCH
    subject, cure = f"A spacing of {spacing_km:g} km", "Take a larger one."
    limits.PLATFORMS.check(area_km2(region) / (spacing_km * pitch_km), subject, cure)
    anchor = max(parts(region), key=area_km2).point_on_surface()
    west, south, east, north = region.bounds
    below_km, above_km = ground_distance_km(lat=anchor.y, lon=0, to_lat=[south, north], to_lon=0)
    width_km = np.radians(east - west) * EQUATORIAL_RADIUS_KM
    limits.GRID_POINTS.check(
        (below_km + above_km) / pitch_km * width_km / spacing_km, subject, cure
    )
    rows = np.arange(-(below_km // pitch_km), above_km // pitch_km + 1)
    row_lats = destination(lat=anchor.y, lon=0, azimuth_deg=0, distance_km=rows * pitch_km).lat
    shapely.prepare(region)
    found = []
    for row, lat in zip(rows, row_lats, strict=True):
        parallel_km = max(geodetic_to_ecef(lat=lat, lon=0)[0], 1e-3)
        step = np.degrees(spacing_km / parallel_km)
        low, high = (-180, 180) if east - west > 180 else (west - anchor.x, east - anchor.x)
        offsets = (np.arange(low // step, high // step + 1) + row % 2 / 2) * step
        lon = wrap_longitude(anchor.x + offsets[np.abs(offsets) < 180])
        lon = lon[shapely.intersects_xy(region, lon, lat)]
        found.append(np.stack([np.full_like(lon, lat), lon, np.zeros_like(lon)]))
    return Geodetic(*np.hstack(found))
