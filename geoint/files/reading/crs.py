"""Coordinate reference systems, and the way from them to WGS 84."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
import pyproj

from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.core.errors import InputError

_AREA_MARGIN_DEG = 3.0  # grids are in common use somewhat beyond their stated area
_NETWORK_SETTING = threading.RLock()


@contextmanager
def offline() -> Iterator[None]:
    """Keep PROJ from fetching grids inside the block, whatever `PROJ_NETWORK` says.

    Make and use a transformer inside one block. The caller's own setting comes back afterwards.
    """
    with _NETWORK_SETTING:
        was_enabled = pyproj.network.is_network_enabled()
        pyproj.network.set_network_enabled(False)
        try:
            yield
        finally:
            pyproj.network.set_network_enabled(was_enabled)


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


def _warn_outside_area(lon: Floats, lat: Floats, crs: pyproj.CRS, label: str) -> None:
    if (area := crs.area_of_use) is None:
        return
    width = (area.east - area.west) % 360 or 360
    outside = (lon - area.west + _AREA_MARGIN_DEG) % 360 > width + 2 * _AREA_MARGIN_DEG
    outside |= (lat < area.south - _AREA_MARGIN_DEG) | (lat > area.north + _AREA_MARGIN_DEG)
    if outside.any():
        notices.warn(
            f"{label}: {outside.sum():,} of {outside.size:,} positions fall outside the area of "
            f"{crs.name}. Is that the right system, and are easting and northing in that order?"
        )
