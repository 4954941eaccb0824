"""Which countries a zone touches or a point lies in, and their outlines."""

from collections.abc import Iterable
from functools import cache, cached_property
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
from numpy.typing import ArrayLike, NDArray
from shapely.geometry.base import BaseGeometry

from geoint.core.arrays import Ints, checked
from geoint.core.errors import InputError, nearest_spelling
from geoint.data import countries, country_code, territories
from geoint.data.codes import name_key
from geoint.earth.ellipsoid import checked_latitude, geodetic_to_ecef, wrap_longitude
from geoint.shapes.planar import merged, parts

OFFSHORE_KM = 25.0  # covers the coastal cities and islets that a generalised coast leaves at sea
_COAST_STEP_DEG = 0.05
_SLIVER_DEG2 = 1e-10  # about a square metre


class BorderIndex:
    """A table of borders, indexed to find the rows that a zone touches or a point lies in."""

    def __init__(self, borders: gpd.GeoDataFrame) -> None:
        self.table = borders
        pieces, rows = shapely.get_parts(borders.geometry.to_numpy(), return_index=True)
        largest_first = np.argsort(-shapely.area(pieces), kind="stable")
        self._pieces, self._rows = pieces[largest_first], rows[largest_first]
        self._tree = shapely.STRtree(self._pieces)

    def rows_touched(self, geometry: BaseGeometry) -> list[int]:
        """The rows with which a geometry shares more than an edge."""
        rows = set[int]()
        for part in parts(geometry):
            for index in np.sort(self._tree.query(part, predicate="intersects")):
                if self._rows[index] not in rows and _overlaps(part, self._pieces[index]):
                    rows.add(int(self._rows[index]))
        return sorted(rows)

    def names_touched(self, geometry: BaseGeometry) -> list[str]:
        """The sorted names of those rows."""
        return sorted(set(map(str, self.table["name"].iloc[self.rows_touched(geometry)])))

    def rows_at(self, *, lat: ArrayLike, lon: ArrayLike, offshore_km: float) -> Ints:
        """The row at each point, or the nearest within `offshore_km`, or else -1."""
        lat, lon = np.broadcast_arrays(checked_latitude(lat), wrap_longitude(lon))
        shape, lat, lon = lat.shape, lat.ravel(), lon.ravel()
        piece = np.full(lat.size, -1)
        points = shapely.STRtree(shapely.points(lon, lat))
        holder, held = points.query(self._pieces, predicate="intersects")
        np.maximum.at(piece, held, holder)  # an enclave wins over the larger land that overlaps it
        at_sea = np.flatnonzero(piece < 0)
        if checked("offshore_km", offshore_km, 0) > 0 and at_sea.size:
            coast, coast_piece = self._coast
            position_km = geodetic_to_ecef(lat=lat[at_sea], lon=lon[at_sea])
            _, nearest = coast.query(position_km, distance_upper_bound=offshore_km)
            piece[at_sea] = np.append(coast_piece, -1)[nearest]
        return np.append(self._rows, -1)[piece].reshape(shape)

    def rows_near(self, *, lat: ArrayLike, lon: ArrayLike, distance_km: float) -> list[Ints]:
        """For each point, the rows whose outline passes within about `distance_km`."""
        coast, coast_piece = self._coast
        position_km = geodetic_to_ecef(lat=lat, lon=lon).reshape(-1, 3)
        found = coast.query_ball_point(position_km, distance_km)
        return [np.unique(self._rows[coast_piece[points]]) for points in found]

    @cached_property
    def _coast(self) -> tuple[Any, Ints]:
        """A search tree of points along every outline, and the piece that each belongs to."""
        from scipy.spatial import KDTree  # slow to import, and most studies never come here

        dense = shapely.segmentize(self._pieces, _COAST_STEP_DEG)
        points, piece = shapely.get_coordinates(dense, return_index=True)
        position_km = geodetic_to_ecef(lat=points[:, 1], lon=points[:, 0])
        return KDTree(position_km, balanced_tree=False), piece


def _overlaps(part: BaseGeometry, piece: BaseGeometry) -> bool:
    """Whether two geometries that meet share more than an edge."""
    if part.area == 0 or part.contains(piece.point_on_surface()):
        return True
    return bool((part & piece).area > min(_SLIVER_DEG2, part.area / 2))


@cache
def _bundled_index() -> BorderIndex:
    return BorderIndex(territories())


def border_index(borders: gpd.GeoDataFrame | None) -> BorderIndex:
    """The index of the given borders, or of the bundled ones."""
    return _bundled_index() if borders is None else BorderIndex(borders)


def countries_touched(geometry: BaseGeometry, borders: gpd.GeoDataFrame | None = None) -> list[str]:
    """The countries and territories that a geometry reaches into.

    A zone that only runs along a country's border is not in that country.

    Parameters
    ----------
    geometry
        Polygons, lines or points, in degrees of longitude and latitude.
    borders
        A table with `name`, `iso_a2` and `geometry`. The default is `geoint.data.territories`.

    Returns
    -------
    list of str
        The names, sorted.

    Examples
    --------
    >>> from geoint.shapes import geodesic_circle
    >>> countries_touched(geodesic_circle(lat=47.56, lon=7.59, radius_km=30))
    ['France', 'Germany', 'Switzerland']
    """
    return border_index(borders).names_touched(geometry)


def country_at(
    *,
    lat: ArrayLike,
    lon: ArrayLike,
    borders: gpd.GeoDataFrame | None = None,
    offshore_km: float = OFFSHORE_KM,
) -> NDArray[np.str_]:
    """The country at each point.

    Parameters
    ----------
    lat, lon
        The points, in degrees. They broadcast.
    borders
        A table with `name`, `iso_a2` and `geometry`. The default is `geoint.data.territories`.
    offshore_km
        A point at sea takes the country of the nearest coast within this distance.

    Returns
    -------
    numpy.ndarray
        ISO 3166 alpha-2 codes, with "" on the open sea.

    Examples
    --------
    >>> country_at(lat=[50.5, 45.0], lon=[6.9, -30.0]).tolist()
    ['DE', '']
    """
    index = border_index(borders)
    codes = np.append(index.table["iso_a2"].fillna("").to_numpy(dtype=str), "")
    return np.asarray(codes[index.rows_at(lat=lat, lon=lon, offshore_km=offshore_km)])


def country_outline(
    names: str | Iterable[str], borders: gpd.GeoDataFrame | None = None
) -> BaseGeometry:
    """The outline of one or more countries.

    For all the territory of an administration, use `Territories.outline`.

    Parameters
    ----------
    names
        Names or ISO 3166 codes.
    borders
        A table with `name`, `iso_a2` and `geometry`. The default is `geoint.data.countries`, and
        `geoint.data.territories` for a territory that is too small for it.

    Returns
    -------
    shapely.Geometry
        A polygon or multipolygon in longitude and latitude.
    """
    wanted = [names] if isinstance(names, str) else names
    return merged(outline for name in wanted for outline in _rows_named(name, borders).geometry)


def country_names(name: str, borders: gpd.GeoDataFrame | None = None) -> list[str]:
    """What the borders call a country: its own name, or else the names of all its parts."""
    names, code = sorted(set(_rows_named(name, borders)["name"])), country_code(name)
    return [one for one in names if code and country_code(one) == code] or names


def _rows_named(name: str, borders: gpd.GeoDataFrame | None) -> gpd.GeoDataFrame:
    code = country_code(name)
    for table in [countries(), territories()] if borders is None else [borders]:
        keys = table["name"].astype(str).map(name_key)
        rows = (keys == name_key(name)) | table["iso_a2"].isin([code or name.upper() or None])
        if rows.any():
            return table[rows]
    if code:
        raise InputError(
            f"The borders have no outline for {name!r} ({code}); give borders that do."
        )
    hint = nearest_spelling(name, table["name"].astype(str)) or " Give a name or ISO code."
    raise InputError(f"No country is called {name!r}.{hint}")
