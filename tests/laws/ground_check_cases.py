"""`ground check` under the seven laws."""

import numpy as np
import pandas as pd
from helpers import ROOT
from laws.case import Case

from geoint.earth.ellipsoid import destination

LAT, LON = 36.605, -84.28  # inside the example terrain


def transmitters(rng):
    """Two in the band, one with a filter and one with a level, all of about equal effect."""
    place = destination(
        lat=LAT, lon=LON, azimuth_deg=rng.uniform(0, 360, 4), distance_km=rng.uniform(4, 5, 4)
    )
    filter_db = rng.uniform(20, 60)
    return pd.DataFrame(
        {
            "name": ["inside", "also inside", "filtered", "with a level"],
            "lat": place.lat,
            "lon": place.lon,
            "frequency_mhz": [rng.uniform(1405, 1410), rng.uniform(1415, 1420), 1440, 1380],
            "bandwidth_mhz": rng.uniform(4, 6, 4),
            "eirp_dbw": rng.uniform(-100, -98, 4) + np.array([0, 0, filter_db + 3, 50]),
            "filter_db": [np.nan, np.nan, filter_db, np.nan],
            "unwanted_eirp_dbw_mhz": [np.nan, np.nan, np.nan, -115.0],
            "antenna_height_m": rng.uniform(35, 60, 4),
        }
    )


class GroundCheckInOneLine(Case):
    command = "ground check"
    sources = "transmitters"
    exempt = ((5, "the cases of ground zones hold its map against this command"),)
    noise_db = 0.02  # the two halves of a carrier have paths at slightly different frequencies

    def draw(self, rng):
        return {
            "transmitters": transmitters(rng),
            "at": f"{LAT},{LON}",
            "frequency_ghz": 1.4135,
            "threshold_dbw": rng.uniform(-232, -226),
            "threshold_bandwidth_mhz": 0.02,
            "propagation": "free-space",
        }

    def restated(self, values):
        def as_table(table):
            return values | {"transmitters": table}

        rows = values["transmitters"]
        centre, width, eirp = rows["frequency_mhz"], rows["bandwidth_mhz"], rows["eirp_dbw"]
        yield as_table(rows.assign(eirp_dbm=eirp + 30).drop(columns="eirp_dbw"))
        density = eirp - 10 * np.log10(width)
        yield as_table(rows.assign(eirp_dbw_mhz=density).drop(columns="eirp_dbw"))
        edges = {
            "lower_frequency_mhz": centre - width / 2,
            "upper_frequency_mhz": centre + width / 2,
        }
        yield as_table(rows.assign(**edges).drop(columns=["frequency_mhz", "bandwidth_mhz"]))

        half = rows[:2].assign(bandwidth_mhz=width / 2, eirp_dbw=eirp - 10 * np.log10(2))
        halves = [half.assign(frequency_mhz=centre + side * width / 4) for side in (-1, 1)]
        yield as_table(pd.concat([*halves, rows[2:]], ignore_index=True))

        if "threshold_dbw" in values:
            per_mhz = values["threshold_dbw"] - 10 * np.log10(values["threshold_bandwidth_mhz"])
            yield values | {"threshold_dbw": None, "threshold_dbw_mhz": per_mhz}

    def at_highest_eirp(self, values, result):
        rows, found = values["transmitters"], result.layers["transmitters"]
        for row in found["max_eirp_dbw"].dropna().index:
            alone = rows.loc[[row]].assign(eirp_dbw=found["max_eirp_dbw"][row])
            yield values | {"transmitters": alone}
        for row in found["max_eirp_in_sum_dbw"].dropna().index:
            eirp_dbw = rows["eirp_dbw"].mask(rows.index == row, found["max_eirp_in_sum_dbw"])
            yield values | {"transmitters": rows.assign(eirp_dbw=eirp_dbw)}


class GroundCheckOverTerrain(GroundCheckInOneLine):
    seeds = (3,)
    optional = ("dem", "rx_antenna_height_m")
    fixed = ("lat", "lon")  # ten metres can bring an antenna from behind a ridge

    def draw(self, rng):
        antennas = {"pattern": "sector", "gain_dbi": 17.0, "sector_deg": 65.0, "downtilt_deg": 4.0}
        rows = transmitters(rng).assign(**antennas, azimuth_deg=rng.uniform(0, 360, 4))
        return {
            "transmitters": rows,
            "at": f"{LAT},{LON}",
            "frequency_ghz": 1.4135,
            "dem": ROOT / "data" / "inputs" / "jacksboro_fault_dem.tif",
            "rx_antenna_height_m": 50.0,
        }
