"""The mss studies. Their power is in a file, so the averaging factor stands in for it."""

from pathlib import Path

import pandas as pd
import shapely
from geopandas import GeoDataFrame
from laws.case import Case

import geoint

FILES = Path(__file__).parents[1] / "studies" / "mss_cases"
NO_EIRP = (4, "it gives no highest e.i.r.p.")
NO_ZONE = (5, "it is a point command, and draws no zone")


def mask(level_db):
    """The shape of Appendix 5's thresholds, high enough that a study can be made to fail."""
    return [(5, level_db), (25, level_db + 10)]


class Satellites(Case):
    seeds = (1,)
    exempt = (NO_EIRP, NO_ZONE)
    optional = ("averaging_db",)
    fixed = ("days", "step_s")

    def satellites(self, rng):
        averaging_db = rng.uniform(18, 22)
        return {"constellation": "leo-f", "emission": "mask", "averaging_db": averaging_db}

    def louder(self, values, change_db):
        return values | {"averaging_db": values["averaging_db"] - float(change_db)}


class MssFdp(Satellites):
    command = "mss fdp"
    seeds = (1, 2)
    optional = (*Satellites.optional, "azimuth_deg")

    def draw(self, rng):
        place = {"lat": rng.uniform(-60, 60), "azimuth_deg": rng.uniform(0, 360)}
        values = {"days": 5, "step_s": 100, "criterion_percent": 25.0, "mask": mask(-110)}
        return self.satellites(rng) | place | values

    def harsher(self, values, rng):
        yield from super().harsher(values, rng)
        yield values | {"criterion_percent": rng.uniform(5, 20)}

    def restated(self, values):
        yield self.louder(values, 3) | {"mask": mask(-113)}
        yield values | {"bandwidth_mhz": 4}
        yield values | {"azimuth_deg": values["azimuth_deg"] - 360}


class MssRoute(Satellites):
    command = "mss route"
    optional = ("averaging_db", "azimuth_deg")

    def draw(self, rng):
        place = {"lat": rng.uniform(-60, 60), "azimuth_deg": rng.uniform(0, 360)}
        return self.satellites(rng) | place | {"days": 3, "step_s": 100, "mask_4khz": mask(-125)}

    def harsher(self, values, rng):
        yield from super().harsher(values, rng)
        yield values | {"long_term": (rng.uniform(50, 200), 20)}

    def restated(self, values):
        yield self.louder(values, 3) | {"mask_4khz": mask(-128)}
        yield values | {
            "long_term": "1000,20",
            "scale_objectives": True,
            "short_term": "50000,0.04",
        }


class MssLink(Satellites):
    command = "mss link"
    fixed = (*Satellites.fixed, "frequency_mhz")

    def draw(self, rng):
        """The satellites' share decides, so that the margin follows their power."""
        lat = rng.uniform(30, 50)
        hop = {"name": "A", "tx_lat": lat + 0.2, "tx_lon": 0.35, "rx_lat": lat, "rx_lon": 0.0}
        hop |= {"rx_height_m": 300.0, "frequency_mhz": 2185.0, "eirp_dbw": 30.0, "gain_dbi": 34.0}
        hop |= {"loss_db": 1.0, "threshold_dbw": -104.0, "objective_percent": 0.01, "dn1": -350.0}
        values = {"links": pd.DataFrame([hop]), "days": 3, "step_s": 100, "mask": mask(-104)}
        return self.satellites(rng) | values

    def harsher(self, values, rng):
        """The e.i.r.p. and the threshold in the table are those of the wanted signal."""
        yield self.louder(values, rng.uniform(1, 6))
        yield values | {"share_percent": rng.uniform(1, 9)}

    def restated(self, values):
        links = values["links"]
        yield self.louder(values, 3) | {"mask": mask(-107)}
        in_dbm = links.drop(columns="eirp_dbw").assign(eirp_dbm=links["eirp_dbw"] + 30)
        yield values | {"links": in_dbm}
        yield values | {"links": links.drop(columns="dn1"), "dn1": links["dn1"][0]}


class MssZones(Satellites):
    command = "mss zones"
    exempt = (NO_EIRP,)
    fixed = ("grid_deg", "step_s", "convergence_percent")

    def draw(self, rng):
        """A narrow ridge at 7.5° N crosses the region, between the rows of the grid."""
        region = shapely.box(0, rng.uniform(5.5, 6), 1, rng.uniform(9, 9.5))
        return {
            "constellation": FILES / "ridge.toml",
            "within": GeoDataFrame(geometry=[region], crs=4326),
            "averaging_db": rng.uniform(7.2, 7.8),
            "criterion_percent": 5.0,
            "grid_deg": 10,
            "step_s": 97,
            "worst_month": False,
            "analogue": False,
            "convergence_percent": 10,
        }

    def restated(self, values):
        yield values | {"bandwidth_mhz": 2}

    def cleared_by_the_map(self, values, result, rng):
        shared = {
            name: values[name]
            for name in ("constellation", "averaging_db", "step_s", "criterion_percent")
        }
        _, south, _, north = result.layers["exceedance"].total_bounds
        for lat in (south - 0.01, north + 0.01, rng.uniform(6, south), rng.uniform(north, 9)):
            yield geoint.mss_fdp(lat=lat, lon=0.5, months=0, **shared)
