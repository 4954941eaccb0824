"""Positions and areas from a table's geometry."""

from collections.abc import Sequence

import geopandas as gpd
import numpy as np
import pyproj
import shapely

from geoint import shapes
from geoint.core import notices
from geoint.core.arrays import Bools, Floats
from geoint.core.errors import InputError
from geoint.files.reading.crs import is_wgs84, parse_crs, to_wgs84
from geoint.files.reading.options import Setting
from geoint.files.reading.raw import RawTable

_ROUNDING_DEG = 1e-6
_EDGE_STEPS = 200  # a straight edge on a map grid is a curve in latitude and longitude


def geometry_from_wkt(table: RawTable, place: int) -> gpd.GeoSeries:
    """The geometry in a column of well-known text, with no coordinate system."""
    texts = [text or None for text in table.texts(place)]
    return gpd.GeoSeries(shapely.from_wkt(texts, on_invalid="ignore"))


def _system(table: RawTable, geometry: gpd.GeoSeries, settings: Sequence[Setting]) -> pyproj.CRS:
    """The file's own system, unless `--crs` is aimed at it, or it has none that fits."""
    x, y = np.abs(shapely.get_coordinates(geometry.values)).T
    in_degrees = 2 * np.count_nonzero((x > 360) | (y > 360)) <= x.size  # a few may be slips
    own = geometry.crs if geometry.crs and not geometry.crs.is_engineering else None
    if own and own.is_geographic and not in_degrees:
        own = None
    for setting in settings:
        crs = parse_crs(setting.value)
        if setting.noun or crs == own or (not own and crs.is_geographic == in_degrees):
            setting.take()
            return crs
    if own:
        return own
    if not in_degrees:
        raise InputError(
            f"{table.label}: its coordinates are not degrees, and it does not say what they are. "
            "Name the system, as in --crs EPSG:27700."
        )
    notices.note(f"{table.label} names no coordinate system, and was read as WGS 84 degrees.")
    return pyproj.CRS("EPSG:4326")


def _check_kinds(table: RawTable, geometry: gpd.GeoSeries, fits: Bools, wanted: str) -> None:
    absent = shapely.is_missing(geometry.values) | shapely.is_empty(geometry.values)
    table.faults.add_where(absent, "has no geometry, or one that cannot be read.")
    for row in np.flatnonzero(~absent & ~fits).tolist():
        table.faults.add(row, f"is a {geometry.iloc[row].geom_type}, where {wanted} is needed.")


def vertices(
    table: RawTable, geometry: gpd.GeoSeries, settings: Sequence[Setting], end: int | None
) -> tuple[Floats, Floats, Floats]:
    """Longitude, latitude and height in metres of points, or of one `end` (0 or -1) of lines."""
    single = shapely.get_num_geometries(geometry.values) == 1
    parts = shapely.get_geometry(geometry.values, 0)
    fits = single & (shapely.get_type_id(parts) == (0 if end is None else 1))
    _check_kinds(table, geometry, fits, "one point" if end is None else "a line from end to end")
    points = parts if end is None else shapely.get_point(parts, end)
    points = np.where(fits & ~shapely.is_empty(points), points, None)
    x, y, z = shapely.get_x(points), shapely.get_y(points), shapely.get_z(points)
    table.faults.add_where(~np.isfinite(x + y), "has coordinates that are not numbers.")
    crs = _system(table, geometry, settings)
    metres = crs.axis_info[2].unit_conversion_factor if len(crs.axis_info) > 2 else 1.0
    return *to_wgs84(x, y, crs, table.label), z * metres


def areas(table: RawTable, geometry: gpd.GeoSeries, settings: Sequence[Setting]) -> gpd.GeoSeries:
    """Valid polygons in WGS 84, split at 180°."""
    _check_kinds(table, geometry, shapely.get_dimensions(geometry.values) == 2, "a polygon")
    table.faults.refuse()
    crs = _system(table, geometry, settings)
    polygons = shapely.force_2d(np.asarray(geometry.values))
    if not is_wgs84(crs):
        if crs.is_projected:
            step = np.maximum(shapely.length(polygons) / _EDGE_STEPS, 1e-9)
            polygons = shapely.segmentize(polygons, step)
        x, y = shapely.get_coordinates(polygons).T
        lon, lat = to_wgs84(x, y, crs, table.label)
        if not np.isfinite(lon + lat).all():
            raise InputError(f"{table.label} has points that {crs.name} cannot place on the Earth.")
        polygons = shapely.set_coordinates(polygons, np.column_stack([lon, lat]))
    points, rows = shapely.get_coordinates(polygons, return_index=True)
    off_earth = ~(np.abs(points) <= [360, 90 + _ROUNDING_DEG]).all(axis=1)
    for row in np.unique(rows[off_earth]).tolist():
        table.faults.add(row, "has a point off the Earth. Are latitude and longitude swapped?")
    table.faults.refuse()
    tidy = [shapes.tidy_polygon(polygon) for polygon in polygons]
    table.faults.add_where(shapely.is_empty(tidy), "has no area.")
    table.faults.refuse()
    return gpd.GeoSeries(tidy, crs="EPSG:4326")
