"""A level field as a GeoTIFF."""

from pathlib import Path

import rasterio

from geoint.core import notices
from geoint.drawing.figures import Field
from geoint.files.writing.qgis import field_qml
from geoint.files.writing.rasters import Raster, rasters_of


def write_geotiff(field: Field, path: Path) -> None:
    """One band of 32-bit levels, with a QGIS style beside it.

    A field that crosses 180° lies at both ends of a raster as wide as the world. If its step does
    not divide 360°, no one raster can hold both sides, and the far side gets a file of its own.
    """
    sides = rasters_of(field)
    gap = (sides[-1].west - sides[0].west) / sides[0].lon_step
    if abs(gap - round(gap)) < 1e-3:
        _write(sides, field, path)
        return
    far_side = path.with_stem(f"{path.stem}_west")
    _write(sides[1:], field, path)
    _write(sides[:1], field, far_side)
    notices.warn(f"{path.name} stops at 180°; the rest of the field is in {far_side.name}.")


def _write(sides: list[Raster], field: Field, path: Path) -> None:
    # Made in memory, because rasterio does not report a write that fails as the file is closed.
    with rasterio.MemoryFile() as memory:
        _fill(memory, sides, field)
        path.write_bytes(memory.getbuffer())
    path.with_suffix(".qml").write_bytes(field_qml(field.scale).encode())


def _fill(memory: rasterio.MemoryFile, sides: list[Raster], field: Field) -> None:
    first, scale = sides[0], field.scale
    with memory.open(
        driver="GTiff",
        width=round((sides[-1].east - first.west) / first.lon_step),
        height=len(first.values),
        count=1,
        dtype="float32",
        nodata=float("nan"),
        crs="EPSG:4326",
        transform=rasterio.Affine(first.lon_step, 0, first.west, 0, -first.lat_step, first.north),
        tiled=True,
        compress="deflate",
        predictor=3,
    ) as file:
        for side in sides:
            rows, columns = side.values.shape
            start = round((side.west - first.west) / first.lon_step)
            window = ((0, rows), (start, start + columns))
            file.write(side.values.astype("float32"), 1, window=window)
        file.set_band_description(1, scale.label)
        if scale.threshold is not None:
            file.update_tags(1, threshold=scale.threshold)
