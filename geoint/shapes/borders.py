"""Which countries a zone touches or a point lies in, and their outlines.

`borders` is a GeoDataFrame with `name`, `iso_a2` and `geometry` in longitude and latitude;
without it the bundled 1:50m countries serve.
"""

from collections.abc import Iterable
from functools import cache, cached_property

import geopandas as gpd
import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from scipy.spatial import KDTree
from shapely.geometry.base import BaseGeometry

from geoint.core.arrays import Ints, checked
from geoint.core.errors import InputError, nearest_spelling
from geoint.data import countries, country_code
from geoint.data.codes import name_key
from geoint.earth.ellipsoid import checked_latitude, geodetic_to_ecef, wrap_longitude
from geoint.shapes.planar import merged, parts

OFFSHORE_KM = 25.0  # covers the coastal cities and islets that a generalised coast leaves at sea
_COAST_STEP_DEG = 0.05
_SLIVER_DEG2 = 1e-10  # about a square metre


class _Atlas:
    """Borders taken apart into single polygons, with the indexes that searches need."""

    def __init__(self, borders: gpd.GeoDataFrame) -> None:
        self.pieces, row = shapely.get_parts(borders.geometry.to_numpy(), return_index=True)
        self.names = borders["name"].to_numpy(dtype=str)[row]
        self.codes = borders["iso_a2"].fillna("").to_numpy(dtype=str)[row]
        self.tree = shapely.STRtree(self.pieces)

    @cached_property
    def coast(self) -> tuple[KDTree, Ints]:
        """Points along every outline, and the piece that each belongs to."""
        dense = shapely.segmentize(self.pieces, _COAST_STEP_DEG)
        points, piece = shapely.get_coordinates(dense, return_index=True)
        position_km = geodetic_to_ecef(lat=points[:, 1], lon=points[:, 0])
        return KDTree(position_km, balanced_tree=False), piece


@cache
def _bundled_atlas() -> _Atlas:
    return _Atlas(countries())


def _atlas(borders: gpd.GeoDataFrame | None) -> _Atlas:
    return _bundled_atlas() if borders is None else _Atlas(borders)


def countries_touched(geometry: BaseGeometry, borders: gpd.GeoDataFrame | None = None) -> list[str]:
    """Sorted names of the countries that a geometry reaches into.

    A zone that only runs along a country's border, as one cut to its neighbour does, is not in it.
    """
    atlas, names = _atlas(borders), set[str]()
    for part in parts(geometry):
        for index in atlas.tree.query(part, predicate="intersects"):
            name = str(atlas.names[index])
            if name not in names and _overlaps(part, atlas.pieces[index]):
                names.add(name)
    return sorted(names)


def _overlaps(part: BaseGeometry, piece: BaseGeometry) -> bool:
    """Whether two geometries that meet share more than an edge."""
    if part.area == 0 or part.contains(piece.point_on_surface()):
        return True
    return bool((part & piece).area > min(_SLIVER_DEG2, part.area / 2))


def country_at(
    *,
    lat: ArrayLike,
    lon: ArrayLike,
    borders: gpd.GeoDataFrame | None = None,
    offshore_km: float = OFFSHORE_KM,
) -> NDArray[np.str_]:
    """The alpha-2 code at each point: the nearest coast's within `offshore_km`, and "" at sea."""
    lat, lon = np.broadcast_arrays(checked_latitude(lat), wrap_longitude(lon))
    shape, lat, lon = lat.shape, lat.ravel(), lon.ravel()
    atlas, piece = _atlas(borders), np.full(lat.size, -1)
    points = shapely.STRtree(shapely.points(lon, lat))
    holder, held = points.query(atlas.pieces, predicate="intersects")
    piece[held] = holder
    at_sea = np.flatnonzero(piece < 0)
    if checked("offshore_km", offshore_km, 0) > 0 and at_sea.size:
        coast, coast_piece = atlas.coast
        position_km = geodetic_to_ecef(lat=lat[at_sea], lon=lon[at_sea])
        _, nearest = coast.query(position_km, distance_upper_bound=offshore_km)
        piece[at_sea] = np.append(coast_piece, -1)[nearest]
    return np.append(atlas.codes, "")[piece].reshape(shape)


def country_outline(
    names: str | Iterable[str], borders: gpd.GeoDataFrame | None = None
) -> BaseGeometry:
    """The territory of one or more countries, each given by name or ISO code."""
    table = countries() if borders is None else borders
    keys = table["name"].astype(str).map(name_key)
    chosen = np.zeros(len(table), dtype=bool)
    for name in [names] if isinstance(names, str) else names:
        code = country_code(name)
        rows = (keys == name_key(name)) | table["iso_a2"].isin([code or name.upper() or None])
        if not rows.any():
            raise InputError(
                f"The borders have no outline for {name!r} ({code}); give borders that do."
                if code
                else f"No country is called {name!r}."
                + (nearest_spelling(name, table["name"].astype(str)) or " Give a name or ISO code.")
            )
        chosen |= rows.to_numpy()
    return merged(table.geometry[chosen])
