"""Land, coasts, borders, lakes and rivers at 1:10 million, in pieces small enough to load fast."""

import geopandas as gpd
import numpy as np
import shapely

from builders import borders
from builders.packages import Packages

TILE_DEG = 10
LONGEST_LINE = 200  # points


def _single(table: gpd.GeoDataFrame, kind: str) -> gpd.GeoDataFrame:
    table = table.dropna(subset="geometry").explode().explode(ignore_index=True)
    return table[(table.geom_type == kind) & ~table.is_empty].reset_index(drop=True)


def _short_lines(table: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    def cut(line: shapely.LineString) -> shapely.MultiLineString:
        points = shapely.get_coordinates(line)
        starts = range(0, len(points) - 1, LONGEST_LINE)
        return shapely.MultiLineString([points[i : i + LONGEST_LINE + 1] for i in starts])

    lines = _single(table, "LineString")
    return _single(lines.set_geometry(list(map(cut, lines.geometry))), "LineString")


def _ranked(source: gpd.GeoDataFrame) -> gpd.GeoDataFrame:
    rank = source.rename(columns=str.lower)["scalerank"].fillna(10).clip(0, 10).astype(int)
    return gpd.GeoDataFrame({"rank": rank}, geometry=source.geometry)


def _tiled_land(packages: Packages) -> gpd.GeoDataFrame:
    land = shapely.get_parts(borders.rounded(borders.natural_earth(packages, "10m_land").geometry))
    land = land[~shapely.intersects_xy(land, 0, 0)]  # the source's "Null Island" is a marker
    west, south = np.mgrid[-180:180:TILE_DEG, -90:90:TILE_DEG].reshape(2, -1)
    tiles = shapely.box(west, south, west + TILE_DEG, south + TILE_DEG)
    tile, piece = shapely.STRtree(land).query(tiles, "intersects")
    cut = shapely.intersection(tiles[tile], land[piece], grid_size=10.0**-borders.DECIMALS)
    return _single(gpd.GeoDataFrame(geometry=shapely.orient_polygons(cut)), "Polygon")


def _land_borders(packages: Packages) -> gpd.GeoDataFrame:
    """The edges that two countries share, with Crimea as on the coarser maps."""
    outlines = borders.rounded(borders.coded_countries(packages, "10m").geometry)
    edges = shapely.boundary(outlines)
    first, second = shapely.STRtree(outlines).query(outlines, "intersects")
    shared = shapely.intersection(edges[first[first < second]], edges[second[first < second]])
    return gpd.GeoDataFrame(geometry=shapely.line_merge(shared))


def layers(packages: Packages) -> dict[str, gpd.GeoDataFrame]:
    """Every layer by its name."""
    coasts = borders.natural_earth(packages, "10m_coastline")[["geometry"]]
    lakes = _ranked(borders.natural_earth(packages, "10m_lakes"))
    rivers = gpd.read_file(packages.file("libmagics++-data", "ne_10m_rivers_lake_centerlines.shp"))
    return {
        "land": _tiled_land(packages),
        "coasts": _short_lines(coasts[~coasts.within(shapely.box(-0.1, -0.1, 0.1, 0.1))]),
        "borders": _short_lines(_land_borders(packages)),
        "lakes": _single(lakes.set_geometry(borders.rounded(lakes.geometry)), "Polygon"),
        "rivers": _short_lines(_ranked(rivers)),
    }
