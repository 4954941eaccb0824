import gzip
import socket
import zipfile

import numpy as np
import pytest
import rasterio
from terrain_models import LAT, LON, write_terrain

from geoint.core import limits, notices
from geoint.core.errors import InputError
from geoint.earth.terrain import HorizonSurvey
from geoint.files.rasters import read_terrain


def ground(path, lat=LAT, lon=LON, **options):
    models = read_terrain(path, lat=lat, lon=lon, radius_km=1, **options)
    return float(HorizonSurvey(models).ground_m(lat=lat, lon=lon))


def level(path, value=1000, **options):
    return write_terrain(path, lambda a, km: 0 * km + value, **({"cells": 21} | options))


@pytest.mark.parametrize(
    ("options", "metres"),
    [
        ({}, 1000),
        ({"units": "ft"}, 304.8),
        ({"units": "US survey foot"}, 304.8006),
        ({"dtype": "int16", "scales": 0.1, "offsets": 50}, 150),
        ({"units": "foot", "scales": 2, "offsets": 100}, 640.08),
        ({"crs": "EPSG:32632+6360"}, 304.8006),
    ],
)
def test_units_scale_and_offset(tmp_path, options, metres):
    assert ground(level(tmp_path / "höhe #1 (50%!).tif", **options)) == pytest.approx(metres)


def test_a_grid_in_feet_with_no_vertical_unit_is_not_guessed(tmp_path):
    place = {"lat": 34.2, "lon": -118.2}
    path = level(tmp_path / "feet.tif", crs="EPSG:2229", **place)
    with pytest.raises(InputError, match="--dem-unit"):
        ground(path, **place)
    assert ground(path, **place, unit="ft") == pytest.approx(304.8)


@pytest.mark.parametrize("mark", [-32768, -9999, 9999, 32767, 3e38, np.inf])
def test_an_undeclared_void_mark_is_a_void(tmp_path, mark):
    with notices.collect() as said:
        assert np.isnan(ground(level(tmp_path / "marked.tif", mark)))
    assert "taken as voids" in said.warnings[0]


def test_an_internal_mask_is_a_void(tmp_path):
    path = level(tmp_path / "masked.tif")
    with rasterio.Env(GDAL_TIFF_INTERNAL_MASK=True), rasterio.open(path, "r+") as target:
        target.write_mask(False)
    assert np.isnan(ground(path))


@pytest.mark.parametrize("name", ["S34W071.hgt", "s34w071.HGT", "S34W071.hgt.gz", "tiles.zip"])
def test_srtm_samples_lie_on_whole_arc_seconds(tmp_path, name):
    heights = np.add.outer(2 * np.arange(1201), np.arange(1201)).astype(">i2")
    heights[600, 600] = -32768
    path, content = tmp_path / name, heights.tobytes()
    if name.endswith(".zip"):
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("__MACOSX/._S34W071.hgt", "not a tile")
            archive.writestr("N00E000.hgt", content)
            archive.writestr("srtm/S34W071.SRTMGL3.hgt", content)
    else:
        path.write_bytes(gzip.compress(content, 1) if name.endswith(".gz") else content)
    assert ground(path, lat=-33.25, lon=-70.9) == pytest.approx(2 * 300 + 120)
    assert np.isnan(ground(path, lat=-33.5, lon=-70.5))


@pytest.mark.parametrize("name", ["a.tif", "N00E000.hgt", "a.zip", "a.hgt.gz"])
@pytest.mark.parametrize("content", [b"", b"no raster"])
def test_a_broken_file_is_refused(tmp_path, name, content):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=name):
        ground(tmp_path / name)


def test_a_cut_file_a_picture_and_an_unplaced_raster_are_refused(tmp_path):
    path = level(tmp_path / "cut.tif", cells=201)
    path.write_bytes(path.read_bytes()[:2000])
    with pytest.raises(InputError, match="cannot be read as terrain"):
        ground(path)
    with pytest.raises(InputError, match="3 bands"):
        ground(level(tmp_path / "rgb.tif", count=3))
    shape = {"width": 4, "height": 4, "count": 1, "dtype": "int16"}
    rasterio.open(tmp_path / "bare.tif", "w", transform=rasterio.Affine.scale(2), **shape).close()
    with pytest.raises(InputError, match="does not say where it lies"):
        ground(tmp_path / "bare.tif")


def test_only_the_cells_in_reach_count_toward_the_limit(tmp_path, monkeypatch):
    path = level(tmp_path / "wide.tif", cells=201)
    monkeypatch.setattr(limits, "RASTER_CELLS", limits.Limit("raster cells", 2000))
    assert ground(path) == 1000
    with pytest.raises(InputError, match="past the limit"):
        read_terrain(path, lat=LAT, lon=LON, radius_km=5)


def test_no_file_leads_gdal_to_a_url(tmp_path, monkeypatch):
    """The URL is that of a socket which this test opens, and which nothing must reach."""
    monkeypatch.setenv("GDAL_HTTP_TIMEOUT", "1")
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"/vsicurl/http://127.0.0.1:{server.getsockname()[1]}/a.tif"
        virtual = (
            '<VRTDataset rasterXSize="21" rasterYSize="21"><VRTRasterBand dataType="Byte" band="1">'
            f"<SimpleSource><SourceFilename>{url}</SourceFilename></SimpleSource>"
            "</VRTRasterBand></VRTDataset>"
        )
        for name in ("a.vrt", "virtual.tif", "real.tif.ovr", "real.tif.msk"):
            (tmp_path / name).write_text(virtual, encoding="utf-8")
        with rasterio.open(level(tmp_path / "tagged.tif"), "r+") as target:
            target.update_tags(ns="OVERVIEWS", OVERVIEW_FILE=url)
        for source in (url, *(tmp_path / name for name in ("a.vrt", "virtual.tif", "tagged.tif"))):
            with pytest.raises(InputError):
                ground(source)
        level(tmp_path / "plain.tif").rename(tmp_path / "real.tif")
        assert ground(tmp_path / "real.tif") == 1000
        with pytest.raises(InputError):
            ground(tmp_path)
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()
