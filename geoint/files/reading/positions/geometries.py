"""Positions and areas from a table's geometry."""

import geopandas as gpd
import numpy as np
import pyproj
import shapely

from geoint import shapes
from geoint.core import notices
from geoint.core.arrays import Bools, Floats
from geoint.core.errors import InputError
from geoint.core.wording import listed
from geoint.files.reading.crs import is_wgs84, parse_crs, to_wgs84, vertical_unit
from geoint.files.reading.options import Setting
from geoint.files.reading.raw import RawTable
from geoint.files.reading.units import parse_unit

_OTHER_SHAPES = {  # the dimension that is wanted, those that are left out, and why
    "Point": (0, [1], "a line among points"),
    "Line": (1, [0], "a point among lines"),
    "Polygon": (2, [0, 1], "a point or line among polygons"),
}
_ROUNDING_DEG = 1e-6
_EDGE_STEPS = 200  # a straight edge on a map grid is a curve in latitude and longitude


def geometry_from_wkt(table: RawTable, place: int) -> gpd.GeoSeries:
    """The geometry in a column of well-known text, with no coordinate system."""
    texts = [text or None for text in table.texts(place)]
    return gpd.GeoSeries(shapely.from_wkt(texts, on_invalid="ignore"))


def _system(table: RawTable, geometry: gpd.GeoSeries) -> pyproj.CRS:
    """The file's own system, unless `--crs` is aimed at it, or it has none that fits."""
    x, y = np.abs(shapely.get_coordinates(geometry.values)).T
    in_degrees = 2 * np.count_nonzero((x > 360) | (y > 360)) <= x.size  # a few may be slips
    own = geometry.crs if geometry.crs and not geometry.crs.is_engineering else None
    if own and own.is_geographic and not in_degrees:
        own = None
    for setting in table.flags.crs:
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
        kind = geometry.iloc[row].geom_type
        table.faults.add(row, f"is a {kind}, where {wanted} is needed. Replace it or remove it.")


def without_other_shapes(table: RawTable, shape: str) -> RawTable:
    """Leave out what is drawn beside the features: a path among points, or labels among areas.

    A polygon among points may be a site's outline, so it stays and is refused.
    """
    if table.geometry is None:
        return table
    shapes_given = np.asarray(table.geometry.values)
    dimensions = np.where(shapely.is_empty(shapes_given), -1, shapely.get_dimensions(shapes_given))
    wanted, others, reason = _OTHER_SHAPES[shape]
    is_mixture = shapely.get_type_id(shapes_given) == shapely.GeometryType.GEOMETRYCOLLECTION
    drawn_beside = np.isin(dimensions, others) & ~is_mixture
    if not drawn_beside.any() or not (dimensions == wanted).any():
        return table
    rows = table.numbers_of(drawn_beside)
    cure = " The places along it are not studied. Add points for them." * (shape == "Point")
    notices.warn(
        f"{table.label}: left out {table.word} {listed(rows, 12)}, which is {reason}.{cure}"
    )
    return table.without(drawn_beside, reason)


def vertices(
    table: RawTable, geometry: gpd.GeoSeries, end: int | None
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
    crs = _system(table, geometry)
    table.z_unit, metres = vertical_unit(crs)
    if metres != 1 and len(crs.axis_info) < 3:
        table.altitude_doubts.append(
            f"its third coordinates were read in the unit of its map grid ({table.z_unit}). "
            "If they are in metres, say --unit z=m, or add a column"
        )
    return *to_wgs84(x, y, crs, table.label), z * metres


def in_stated_unit(table: RawTable, height_m: Floats, setting: Setting) -> Floats:
    """Third coordinates in metres, when `--unit z=UNIT` overrules the grid's unit."""
    stated, assumed = parse_unit(setting.take()), parse_unit(table.z_unit)
    if not stated or not assumed or stated.kind != "length":
        raise InputError(f"--unit {setting.text}: give a unit of length, such as m or ft.")
    table.z_unit = stated.label
    table.altitude_doubts[:] = [text for text in table.altitude_doubts if "--unit z" not in text]
    return height_m / assumed.size * stated.size


def areas(table: RawTable, geometry: gpd.GeoSeries) -> gpd.GeoSeries:
    """Valid polygons in WGS 84, split at 180°."""
    _check_kinds(table, geometry, shapely.get_dimensions(geometry.values) == 2, "a polygon")
    table.faults.refuse()
    crs = _system(table, geometry)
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
