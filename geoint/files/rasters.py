"""Terrain models from GeoTIFF and SRTM files, plain, gzipped or several to a zip.

GDAL is given one driver at a time and sees no file beside the one named, so a file cannot lead
it to another file or to a URL.
"""

import gzip
import os
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path, PurePosixPath
from typing import IO, Any

import numpy as np
import pyproj
from numpy.typing import ArrayLike, NDArray

from geoint.core import limits, notices
from geoint.core.arrays import Floats
from geoint.core.errors import InputError, import_extra
from geoint.earth.ellipsoid import destination
from geoint.earth.terrain import Grid, Terrain
from geoint.files.reading import checked_path
from geoint.files.reading.headers import squash
from geoint.files.reading.units import parse_unit

LOWEST_M, HIGHEST_M = -500.0, 9000.0  # dry land; anything else is sea floor or a void's mark
_SUFFIXES = (".tif", ".tiff", ".hgt")
_NO_SIDE_FILES = {"GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR", "GDAL_PAM_ENABLED": "NO"}
_SURVEY_FEET = {"ussurveyfoot", "ussurveyfeet", "usfoot", "footus", "ftus", "usft"}
_SURVEY_FOOT_M = 1200 / 3937
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError)


def read_terrain(
    source: str | os.PathLike[str],
    *,
    lat: ArrayLike,
    lon: ArrayLike,
    radius_km: float,
    unit: str | None = None,
) -> list[Terrain]:
    """The parts of a file's rasters that lie within `radius_km` of any of the points.

    `unit` is that of the heights, where the file does not state it or states it wrongly.
    """
    rasterio = import_extra("rasterio", extra="raster", purpose="Reading terrain")
    path = checked_path(source)
    if path.with_name(f"{path.name}.aux.xml").exists():
        notices.warn(f"{source}: the .aux.xml file beside it is not read.")
    reach = destination(
        lat=np.ravel(lat)[:, None],
        lon=np.ravel(lon)[:, None],
        azimuth_deg=np.arange(17) * 22.5,
        distance_km=np.append(np.full(16, 1.03 * radius_km), 0),  # a polygon round the circle
    )
    models: list[Terrain] = []
    for label, name, content in _rasters(path, os.fspath(source)):
        driver = "SRTMHGT" if name.lower().endswith(".hgt") else "GTiff"
        with ExitStack() as stack:
            stack.enter_context(rasterio.Env(GTIFF_REPORT_COMPD_CS="YES", **_NO_SIDE_FILES))
            stack.enter_context(warnings.catch_warnings(action="ignore", category=UserWarning))
            try:
                if content is None:
                    dataset = rasterio.open(path, driver=driver)
                else:
                    held = stack.enter_context(rasterio.MemoryFile(content, filename=name))
                    dataset = held.open(driver=driver)
                taken = sum(model.heights_m.size for model in models)
                with dataset:
                    model = _window(dataset, label, reach.lat, reach.lon, unit, taken)
            except (rasterio.errors.RasterioError, pyproj.exceptions.ProjError) as error:
                raise InputError(
                    f"{label} cannot be read as terrain. Give a whole GeoTIFF, or an SRTM tile "
                    f"under its own name, such as N34W119.hgt. ({error.__cause__ or error})"
                ) from error
        if model is not None:
            models.append(_without_strays(model, label))
    return models


def _rasters(path: Path, label: str) -> Iterator[tuple[str, str, bytes | None]]:
    """Each raster's label and file name, and its bytes if they had to be unpacked."""
    try:
        if path.suffix.lower() == ".gz":
            with gzip.open(path) as packed:
                yield label, path.stem, _unpacked(packed, label)
        elif path.suffix.lower() == ".zip":
            yield from _members(path, label)
        else:
            yield label, path.name, None
    except _ZIP_FAULTS as error:
        raise InputError(f"{label} cannot be unpacked: {error}. Is it whole?") from error


def _members(path: Path, label: str) -> Iterator[tuple[str, str, bytes]]:
    with zipfile.ZipFile(path) as archive:
        names = {item: PurePosixPath(item.filename).name for item in archive.infolist()}
        rasters = {
            item: name
            for item, name in names.items()
            if name.lower().endswith(_SUFFIXES) and not name.startswith(".")
        }
        if not rasters:
            raise InputError(f"{label} holds no .tif or .hgt file.")
        size = sum(item.file_size for item in rasters)
        limits.FILE_BYTES.check(size, f"{label}, unpacked", "Give only the tiles that are needed.")
        for item, name in rasters.items():
            with archive.open(item) as packed:
                yield f"{label}: {name}", name, _unpacked(packed, label)


def _unpacked(packed: IO[bytes] | gzip.GzipFile, label: str) -> bytes:
    content = bytearray()
    while block := packed.read(1 << 24):
        content += block
        limits.FILE_BYTES.check(len(content), f"{label}, unpacked", "Cut it to the area needed.")
    if not content:
        raise InputError(f"{label} is empty.")
    return bytes(content)


def _window(
    dataset: Any, label: str, lat: Floats, lon: Floats, unit: str | None, cells_taken: int
) -> Terrain | None:
    """The cells that span the points, or None if the raster lies elsewhere."""
    grid = _grid(dataset, label)
    metres = _metres_per_unit(dataset, grid.crs, label, unit)
    spans = []
    for cells, size in zip(grid.cells(lat=lat, lon=lon), dataset.shape, strict=True):
        cells = cells[np.isfinite(cells)]
        start, stop = np.clip([cells.min(initial=size) - 1, cells.max(initial=-3) + 3], 0, size)
        spans.append((int(start), int(stop)))
    (top, bottom), (left, right) = spans
    if bottom - top < 2 or right - left < 2:
        return None
    limits.RASTER_CELLS.check(
        cells_taken + (bottom - top) * (right - left),
        label,
        "Use a smaller --radius-km, fewer stations at a time or a coarser model.",
    )
    heights: NDArray[np.float32] = dataset.read(1, window=tuple(spans), out_dtype="float32")
    heights[dataset.read_masks(1, window=tuple(spans)) == 0] = np.nan
    with np.errstate(over="ignore", invalid="ignore"):
        heights *= dataset.scales[0] * metres
        heights += dataset.offsets[0] * metres
    a, b, c, d, e, f = grid.to_cell
    return Terrain(heights, replace(grid, to_cell=(a, b, c - left, d, e, f - top)))


def _grid(dataset: Any, label: str) -> Grid:
    if dataset.tags(ns="OVERVIEWS"):  # GDAL would open that file, with any driver, to find a mask
        raise InputError(f"{label} refers to another file for its overviews. Save a plain copy.")
    if dataset.count > 2 or "complex" in dataset.dtypes[0]:
        raise InputError(
            f"{label} has {dataset.count} bands of {dataset.dtypes[0]}, so it is a picture or "
            "the like and not terrain. Give one band of heights."
        )
    if not dataset.crs or dataset.transform.is_identity or dataset.transform.is_degenerate:
        raise InputError(
            f"{label} does not say where it lies. Save it as a GeoTIFF with its CRS inside; "
            "a .tfw or .prj file beside it is not read."
        )
    if dataset.dtypes[0] == "uint8" and dataset.scales[0] == 1:
        notices.warn(f"{label} holds only values from 0 to 255. Is it shading and not heights?")
    centre_x, _ = dataset.xy(dataset.height // 2, dataset.width // 2)
    crs = pyproj.CRS.from_wkt(dataset.crs.to_wkt(version="WKT2_2019"))
    return Grid(crs, tuple(~dataset.transform)[:6], centre_x)


def _metres_per_unit(dataset: Any, crs: pyproj.CRS, label: str, unit: str | None) -> float:
    vertical = next((axis for axis in crs.axis_info if axis.direction in ("up", "down")), None)
    sign = -1 if vertical and vertical.direction == "down" else 1
    if stated := unit or dataset.units[0]:
        notices.note(f"{label}: heights read in {stated}.")
        if squash(stated) in _SURVEY_FEET:
            return sign * _SURVEY_FOOT_M
        if (known := parse_unit(stated)) and known.kind == "length":
            return sign * known.size
        raise InputError(f"{label} gives its heights in {stated!r}. Say --dem-unit m or ft.")
    if vertical:
        notices.note(f"{label}: heights read in {vertical.unit_name}.")
        return sign * vertical.unit_conversion_factor
    if crs.is_projected and crs.axis_info[0].unit_conversion_factor != 1:
        raise InputError(
            f"{label} has its grid in {crs.axis_info[0].unit_name} and states no unit for its "
            "heights. Say --dem-unit m or ft."
        )
    notices.note(f"{label} states no unit: heights read in m (see --dem-unit).")
    return 1.0


def _without_strays(model: Terrain, label: str) -> Terrain:
    strays = (model.heights_m < LOWEST_M) | (model.heights_m > HIGHEST_M)
    if strays.any():
        notices.warn(
            f"{label}: {strays.sum():,} cells are not from {LOWEST_M:g} to {HIGHEST_M:g} m (one is "
            f"{model.heights_m.flat[strays.argmax()]:g}) and are taken as voids. If the heights "
            "are not in metres, give --dem-unit."
        )
        model.heights_m[strays] = np.nan
    return model
