"""Coasts, borders, lakes and rivers at 1:10 million, for local maps."""

from dataclasses import dataclass

import geopandas as gpd
import numpy as np
import shapely

from geoint.core.errors import InputError
from geoint.data.packing import unpack


@dataclass(frozen=True, eq=False)
class MapDetail:
    """The features of a region at 1:10 million, in longitude and latitude.

    Features are not cut at the edge of the region, so they can reach beyond it.

    Attributes
    ----------
    land
        Polygons, cut into tiles. Fill them without an edge, and draw `coasts` for the outline.
    coasts, borders
        Lines. `borders` are those on land.
    lakes, rivers
        Polygons and lines, each with a `rank` that runs from 0 for the largest to about 10.
    """

    land: gpd.GeoDataFrame
    coasts: gpd.GeoDataFrame
    borders: gpd.GeoDataFrame
    lakes: gpd.GeoDataFrame
    rivers: gpd.GeoDataFrame


def map_detail(*, west: float, south: float, east: float, north: float) -> MapDetail:
    """Natural Earth's land, coasts, borders, lakes and rivers at 1:10 million, for one region.

    Parameters
    ----------
    west, south, east, north
        The region, in degrees. To cross 180°, give `east` over 180, or below `west`.

    Returns
    -------
    MapDetail
        The features whose bounds meet the region.

    Examples
    --------
    >>> geneva = map_detail(west=6.4, south=46.3, east=6.6, north=46.5)
    >>> len(geneva.lakes), len(geneva.coasts)
    (1, 0)
    """
    if not np.isfinite([west, south, east, north]).all() or south > north:
        raise InputError("The edges of a region must be numbers, with south below north.")
    width = east - west if east >= west else (east - west) % 360

    def layer(name: str) -> gpd.GeoDataFrame:
        packed = unpack(f"{name}_10m.npz")
        left, bottom, right, top = packed.bounds().T
        across = ((left - west) % 360 <= width) | ((west - left) % 360 <= right - left)
        rows = np.flatnonzero(across & (bottom <= north) & (top >= south))
        columns = packed.columns.reindex(rows).reset_index(drop=True)
        geometry = packed.geometries(rows) if rows.size else shapely.empty(0)
        return gpd.GeoDataFrame(columns, geometry=geometry, crs=4326)

    return MapDetail(*map(layer, ("land", "coasts", "borders", "lakes", "rivers")))
