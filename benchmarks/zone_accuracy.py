"""Compare the outline and the raster of `ground zones` with exact paths from random places.

Usage: python benchmarks/zone_accuracy.py N50E006.hgt.zip
"""

import sys
import tempfile
from itertools import product
from pathlib import Path

import numpy as np
import rasterio
import shapely
from scipy import ndimage

import geoint
from geoint.earth import Surroundings
from geoint.earth.ellipsoid import destination
from geoint.methods.ground import Conditions, paths_over_terrain

SITES = {"valley": (50.52484, 6.88362), "plateau": (50.4, 6.5)}
RADIUS_KM, PLACES, CENTRES, ERROR_DB = 30, 50_000, 25_000, 0.5


def write_woods(path: Path) -> None:
    """Invented woods of 15 m on a third of the tile, in patches of about 1 km."""
    noise = ndimage.gaussian_filter(np.random.default_rng(0).normal(size=(1200, 1200)), 4)
    grid = {"crs": "EPSG:4326", "transform": rasterio.Affine(1 / 1200, 0, 6, 0, -1 / 1200, 51)}
    with rasterio.open(path, "w", width=1200, height=1200, count=1, dtype="uint8", **grid) as file:
        file.write(15 * (noise > np.quantile(noise, 2 / 3)).astype("uint8"), 1)


def measure(dem: Path, site: str, ghz: float, woods: Path | None) -> str:
    """One line of figures. The e.i.r.p. is that at which a tenth of the places exceed."""
    (lat, lon), random = SITES[site], np.random.default_rng(1)
    area = {"lat": lat, "lon": lon, "radius_km": RADIUS_KM + 5}
    clutter = geoint.read_surface(woods, **area) if woods else None
    surroundings = Surroundings(geoint.read_surface(dem, **area), clutter)

    def exact_db(tx_lat: np.ndarray, tx_lon: np.ndarray) -> np.ndarray:
        ends = {"tx_lat": tx_lat, "tx_lon": tx_lon, "rx_lat": lat, "rx_lon": lon}
        heights = {"tx_antenna_height_m": 30, "rx_antenna_height_m": 30}
        paths = paths_over_terrain(surroundings, **ends, **heights)
        return np.where(paths.assessed, paths.loss(ghz, Conditions(2)).loss_db, np.nan)

    azimuth_deg, km = random.uniform(0, 360, PLACES), RADIUS_KM * np.sqrt(random.random(PLACES))
    places = destination(lat=lat, lon=lon, azimuth_deg=azimuth_deg, distance_km=km)
    loss_db = exact_db(places.lat, places.lon)
    needed_db = float(np.nanpercentile(loss_db, 10))
    study = {"at": f"{lat},{lon}", "dem": dem, "frequency_ghz": ghz, "radius_km": RADIUS_KM}
    if woods:
        study |= {"clutter": woods, "clutter_kind": "heights"}
    result = geoint.ground_zones(**study, threshold_dbw=-200, eirp_dbw=needed_db - 200)

    outline = result.layers["exceedance"].geometry[0]
    inside = shapely.contains_xy(outline, places.lon, places.lat) & np.isfinite(loss_db)
    raster = result.fields["max_eirp"]
    row = np.round(np.interp(places.lat, raster.lat, np.arange(raster.lat.size))).astype(int)
    column = np.round(np.interp(places.lon, raster.lon, np.arange(raster.lon.size))).astype(int)
    allowed_db = raster.values[row, column] + 200
    centre_db = exact_db(raster.lat[row[:CENTRES]], raster.lon[column[:CENTRES]])
    misses_db = {
        "outline": (needed_db - loss_db)[~inside],
        "raster": allowed_db - loss_db,
        "centres": allowed_db[:CENTRES] - centre_db,
    }
    line = f"{site} {ghz:g} GHz {'woods' if woods else 'bare'}: {np.isfinite(loss_db).sum()} places"
    for name, miss_db in misses_db.items():
        line += f", {name} {(miss_db > ERROR_DB).sum()} (worst {np.nanmax(miss_db):.1f} dB)"
    line += f", median spare {-np.nanmedian(misses_db['raster']):.1f} dB"
    return f"{line}, area {inside.sum() / (loss_db < needed_db).sum():.2f} of the true"


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        woods_file = Path(folder) / "woods.tif"
        write_woods(woods_file)
        for case in product(SITES, (1.4135, 10.0), (None, woods_file)):
            print(measure(Path(sys.argv[1]), *case), flush=True)
