"""10 000 transmitters within 100 km of a telescope, over invented hills in cells of 3″.

The time is that of the whole study, from reading the terrain to the finished layers.
"""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from harness import Case, Job

COUNT = 10_000
LAT, LON = 50.5, 10.5


def table() -> pd.DataFrame:
    """Seeded sector antennas, dishes and transmitters with no pattern."""
    from geoint.earth import destination

    rng = np.random.default_rng(452)
    azimuth_deg, km = rng.uniform(0, 360, COUNT), 100 * np.sqrt(rng.random(COUNT))
    place = destination(lat=LAT, lon=LON, azimuth_deg=azimuth_deg, distance_km=km)
    pattern = rng.choice(["sector", "f699", ""], COUNT)
    columns = {
        "lat": place.lat,
        "lon": place.lon,
        "eirp_dbw": rng.uniform(-60, -20, COUNT).round(1),
        "antenna_height_m": rng.uniform(10, 60, COUNT).round(),
        "azimuth_deg": rng.uniform(0, 360, COUNT).round(),
        "downtilt_deg": rng.uniform(0, 6, COUNT).round(),
        "gain_dbi": (rng.uniform(14, 18, COUNT) + 15 * (pattern == "f699")).round(1),
        "pattern": pattern,
    }
    return pd.DataFrame(columns)


def write_hills(path: Path) -> Path:
    """A terrain model of 2° by 3°, with hills some kilometres apart."""
    import rasterio

    rows, columns = np.ogrid[:2400, :3600]
    heights = 400 + 150 * np.sin(rows / 17) * np.cos(columns / 23) + 90 * np.sin(rows / 5.3)
    corner = rasterio.Affine(1 / 1200, 0, LON - 1.5, 0, -1 / 1200, LAT + 1)
    with rasterio.open(path, "w", "GTiff", 3600, 2400, 1, "EPSG:4326", corner, "int16") as target:
        target.write(heights.astype("int16"), 1)
    return path


def ours() -> Job:
    from geoint import ground_check

    folder, rows = tempfile.TemporaryDirectory(), table()
    write_hills(Path(folder.name, "hills.tif"))

    def job() -> np.ndarray:
        dem = Path(folder.name, "hills.tif")
        result = ground_check(rows, at=(LAT, LON), dem=dem, frequency_ghz=1.4135)
        return result.layers["transmitters"]["margin_db"].to_numpy()

    return job


CASES = [Case("Ground check, 10 000 transmitters", ours)]
