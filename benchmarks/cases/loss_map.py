"""P.452 loss maps at 3″ with their profiles, beside pycraf's.

The terrain is SRTM tiles made by mirroring matplotlib's model of real hills. Where GEOINT_SAMPLES
holds dem/N50E006.hgt.zip, that tile is mirrored instead.
"""

import atexit
import os
import shutil
import tempfile
import warnings
import zipfile
from functools import cache
from itertools import product
from pathlib import Path

import numpy as np
import rasterio
from harness import Case, Job, Peer

from geoint.earth.surroundings import DELTA_N, N0, Surroundings
from geoint.files.example_terrain import write_example_terrain
from geoint.files.rasters import read_surface
from geoint.methods.ground import Conditions, LossMapper, MapGrid

LAT, LON, HALF = 50.5, 6.5, 360  # cells on each side of the centre
FREQUENCY_GHZ, TIME_PERCENT, SITE_M, CELL_M = 1.4, 2.0, 50.0, 10.0
_TILE = 1200


@cache
def tiles(rings: int) -> Path:
    """A folder with the tile of the site, and this many rings of tiles round it."""
    folder = Path(tempfile.mkdtemp())
    atexit.register(shutil.rmtree, folder)
    sample = Path(os.environ.get("GEOINT_SAMPLES", "none")) / "dem/N50E006.hgt.zip"
    if sample.exists():
        with zipfile.ZipFile(sample) as archive:
            heights = np.frombuffer(archive.read("N50E006.hgt"), ">i2").reshape(_TILE + 1, -1)
    else:
        with rasterio.open(source := write_example_terrain(folder)) as file:
            heights = file.read(1).astype(">i2")
        source.unlink()
    margins = [(rings * _TILE, (rings + 1) * _TILE + 1 - size) for size in heights.shape]
    mosaic = np.pad(heights, margins, mode="reflect")
    for row, column in product(range(2 * rings + 1), repeat=2):
        tile = mosaic[row * _TILE :, column * _TILE :][: _TILE + 1, : _TILE + 1]
        tile.tofile(folder / f"N{50 + rings - row}E{6 - rings + column:03}.hgt")
    return folder


def ours() -> Job:
    folder, steps = tiles(1), np.arange(-HALF, HALF + 1) / _TILE

    def job() -> np.ndarray:
        surroundings = Surroundings(read_surface([folder], lat=LAT, lon=LON, radius_km=48))
        lat, lon = LAT + steps, LON + steps / np.cos(np.radians(LAT))
        grid = MapGrid(LAT, LON, lat, lon, surroundings.step_km, radius_km=48)
        conditions = Conditions(TIME_PERCENT, polarisation="horizontal")
        mapper = LossMapper(
            grid, surroundings, FREQUENCY_GHZ, conditions, SITE_M, CELL_M, site_transmits=True
        )
        return mapper.loss_map().loss_db

    return job


def pycraf() -> Job:
    with warnings.catch_warnings(action="ignore"):
        from astropy import units as u
        from pycraf import pathprof

    pathprof.SrtmConf.set(srtm_dir=str(tiles(1)), download="never")
    size = 2 * HALF / _TILE * u.deg

    def job() -> np.ndarray:
        profiles = pathprof.height_map_data(
            LON * u.deg, LAT * u.deg, size, size, map_resolution=3 * u.arcsec
        )
        profiles["delta_N_map"][:], profiles["N0_map"][:] = DELTA_N, N0
        radio = FREQUENCY_GHZ * u.GHz, 288.15 * u.K, 1013 * u.hPa, SITE_M * u.m, CELL_M * u.m
        return pathprof.atten_map_fast(*radio, TIME_PERCENT * u.percent, profiles)["L_b"].value

    return job


def median_difference(ours: np.ndarray, theirs: np.ndarray) -> float:
    """pycraf's cells take the nearest point of a radial, so single cells differ widely."""
    return float(np.nanmedian(np.abs(ours - theirs)))


CASES = [
    Case(
        "P.452 map, 721 × 721 at 3″ (median difference)",
        ours,
        {"pycraf": Peer(pycraf)},
        tolerance=0.3,
        difference=median_difference,
        pairs=lambda: (2 * HALF + 1) ** 2,
    ),
]
