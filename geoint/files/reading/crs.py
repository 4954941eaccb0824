"""Coordinate reference systems, and the way from them to WGS 84."""

import numpy as np
import pyproj

from geoint.core import notices
from geoint.core.arrays import Bools, Floats
from geoint.core.errors import InputError
from geoint.earth.offline import offline

_AREA_MARGIN_DEG = 3.0  # grids are in common use somewhat beyond their stated area


def parse_crs(text: str, subject: str = "--crs") -> pyproj.CRS:
    """The system that an EPSG code, a name, WKT or a PROJ string stands for."""
    try:
        return pyproj.CRS.from_user_input(text)
    except pyproj.exceptions.CRSError as error:
        raise InputError(
            f"{subject} {text} is not a known coordinate system. Give a code such as EPSG:27700."
        ) from error


def is_wgs84(crs: pyproj.CRS) -> bool:
    """Whether coordinates in a system are already WGS 84 longitude and latitude."""
    return crs.to_2d().equals("EPSG:4326", ignore_axis_order=True)


def to_wgs84(x: Floats, y: Floats, crs: pyproj.CRS, label: str) -> tuple[Floats, Floats]:
    """Longitudes and latitudes of eastings and northings; infinite where there are none."""
    if is_wgs84(crs):
        return x, y
    if not (crs.is_projected or crs.is_geographic):
        raise InputError(f"{label}: {crs.name} is not a map grid. Name the right one with --crs.")
    try:
        with offline():
            transformer = pyproj.Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
            lon, lat = (np.array(axis) for axis in transformer.transform(x.tolist(), y.tolist()))
    except pyproj.exceptions.ProjError as error:
        raise InputError(f"{label}: there is no way from {crs.name} to WGS 84.") from error
    notices.note(f"{label}: coordinates converted from {crs.name} to WGS 84.")
    _warn_outside_area(lon[np.isfinite(lon)], lat[np.isfinite(lon)], crs, label)
    return lon, lat


def _outside_area(lon: Floats, lat: Floats, crs: pyproj.CRS) -> Bools:
    if (area := crs.area_of_use) is None:
        return np.zeros(len(lon), dtype=bool)
    width = (area.east - area.west) % 360 or 360
    outside = (lon - area.west + _AREA_MARGIN_DEG) % 360 > width + 2 * _AREA_MARGIN_DEG
    return outside | (lat < area.south - _AREA_MARGIN_DEG) | (lat > area.north + _AREA_MARGIN_DEG)


def _warn_outside_area(lon: Floats, lat: Floats, crs: pyproj.CRS, label: str) -> None:
    if (outside := _outside_area(lon, lat, crs)).any():
        notices.warn(
            f"{label}: {outside.sum():,} of {outside.size:,} positions fall outside the area of "
            f"{crs.name}. Is that the right system, and are easting and northing in that order?"
        )


def vertical_unit(crs: pyproj.CRS) -> tuple[str, float]:
    """The name of a system's unit of height, and the metres upward that one such unit is.

    A map grid with no vertical axis has its heights in the unit of its eastings.
    """
    if len(crs.axis_info) < 3 and not crs.is_projected:
        return "m", 1.0
    axis = crs.axis_info[-1]
    metres = axis.unit_conversion_factor
    return "m" if metres == 1 else axis.unit_name, -metres if axis.direction == "down" else metres


def x_may_be_northing(crs: pyproj.CRS) -> bool:
    """Whether a grid's first axis points north, and the grid does not call that axis Y."""
    first, second = crs.axis_info[:2]
    is_north_first = (first.direction, second.direction) == ("north", "east")
    return crs.is_projected and is_north_first and first.abbrev != "Y"


def share_in_area(easting: Floats, northing: Floats, crs: pyproj.CRS) -> float:
    """The share of these points that fall in the area for which a grid is meant."""
    with offline():
        to_degrees = pyproj.Transformer.from_crs(crs, crs.geodetic_crs, always_xy=True)
        lon, lat = map(np.array, to_degrees.transform(easting.tolist(), northing.tolist()))
    placed = np.isfinite(lon) & np.isfinite(lat)
    return np.count_nonzero(~_outside_area(lon[placed], lat[placed], crs)) / len(lon)
