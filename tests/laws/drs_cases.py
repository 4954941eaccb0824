"""The `drs` studies, for the seven laws."""

import numpy as np
import shapely
from geopandas import GeoDataFrame
from laws.case import Case
from pandas import DataFrame

_NO_HIGHEST_EIRP = (4, "it gives no highest e.i.r.p.")
_NO_POINT_COMMAND = (5, "no command judges one point of its map")


def in_dbm(table):
    """The same stations, with their e.i.r.p. in dB(mW/MHz)."""
    others = table.drop(columns="eirp_dbw_mhz")
    return others.assign(**{"EIRP (dBm/MHz)": table["eirp_dbw_mhz"] + 30})


class DrsCheck(Case):
    command = "drs check"
    seeds = (1, 2, 3)
    sources = "stations"
    exempt = ((5, "it is the point command of DrsCheckRegion"),)
    kinds = ("hub", "hub", "subscriber", "subscriber")

    def draw(self, rng):
        count, is_hub = len(self.kinds), np.equal(self.kinds, "hub")
        stations = {
            "name": [f"Station {number}" for number in range(count)],
            "kind": self.kinds,
            "lat": rng.uniform(-60, 60, count),
            "lon": rng.uniform(-170, 170, count),
            "height_m": rng.uniform(10, 2000, count),
            "eirp_dbw_mhz": rng.uniform(0, 8, count) + np.where(is_hub, 0, 35),
            "gain_dbi": rng.uniform(10, 20, count) + np.where(is_hub, 0, 20),
            "sector_deg": rng.uniform(30, 120, count),
            "azimuth_deg": rng.uniform(1, 359, count),
            "elevation_deg": rng.uniform(-5, 5, count),
            "power_control_db": rng.uniform(0, 15, count),
            "transmit_fraction": rng.uniform(0.3, 0.9, count),
        }
        return {"stations": DataFrame(stations)}

    def restated(self, values):
        stations = values["stations"]
        yield values | {"stations": in_dbm(stations)}
        tilted = stations.assign(downtilt_deg=-stations["elevation_deg"])
        yield values | {"stations": tilted.drop(columns="elevation_deg")[::-1]}

    def at_highest_eirp(self, values, result):
        highest = result.tables["stations"]["max_eirp_dbw_mhz"]
        yield values | {"stations": values["stations"].assign(eirp_dbw_mhz=highest)}


class DrsCheckBehindAHorizon(DrsCheck):
    seeds = (1, 2)
    optional = ("horizon",)
    fixed = ("azimuth_deg",)
    kinds = ("hub",)

    def draw(self, rng):
        horizon = {
            "name": "Station 0",
            "azimuth_deg": np.arange(0, 360, 5),
            "elevation_deg": rng.uniform(2, 8, 72),
        }
        return super().draw(rng) | {"horizon": DataFrame(horizon)}


class DrsCheckRegion(Case):
    command = "drs check"
    optional = ("eirp_dbw_mhz", "gain_dbi", "sector_deg", "elevation_deg", "power_control_db")
    fixed = ("grid_deg",)

    def draw(self, rng):
        # One position sets inside the region, so the level jumps there.
        return {
            "within": GeoDataFrame(geometry=[shapely.box(-5, 40, 10, 50)], crs=4326),
            "slot": rng.uniform(78, 82),
            "grid_deg": 0.25,
            "eirp_dbw_mhz": rng.uniform(10, 12),
            "gain_dbi": rng.uniform(12, 18),
            "sector_deg": rng.uniform(60, 120),
            "elevation_deg": rng.uniform(-2, 0),
            "height_m": rng.uniform(10, 1000),
            "power_control_db": rng.uniform(0, 10),
        }

    def blanked(self, values):
        for name in self.optional:
            yield name, {key: value for key, value in values.items() if key != name}

    def restated(self, values):
        yield values | {"slot": f"{values['slot']}E"}
        halves = [shapely.box(-5, 40, 2, 50), shapely.box(2, 40, 10, 50)]
        yield values | {"within": GeoDataFrame(geometry=halves, crs=4326)}

    def at_highest_eirp(self, values, result):
        yield values | {"eirp_dbw_mhz": result.summary["lowest_max_eirp_dbw_mhz"]}

    def cleared_by_the_map(self, values, result, rng):
        hub = {name: value for name, value in values.items() if name not in ("within", "grid_deg")}
        lon, lat = rng.uniform([-5, 40], [10, 50], (2000, 2)).T
        places = DataFrame({"lat": lat, "lon": lon})
        zone = result.layers["exceedance"].union_all()
        yield self.run(hub | {"stations": places[~shapely.intersects_xy(zone, lon, lat)]})

        raster = result.fields["max_eirp"]
        rows = np.abs(raster.lat - lat[:, None]).argmin(axis=1)
        columns = np.abs(raster.lon - lon[:, None]).argmin(axis=1)
        del hub["eirp_dbw_mhz"]
        yield self.run(hub | {"stations": places.assign(eirp_dbw_mhz=raster.values[rows, columns])})


class Simulation(Case):
    seeds = (1,)
    sources = "cities"
    exempt = (_NO_HIGHEST_EIRP, _NO_POINT_COMMAND)
    optional = ("cities",)
    fixed = ("days", "step_s")

    def draw(self, rng):
        cities = {
            "name": ["West", "Middle", "East"],
            "lat": rng.uniform(34, 40, 3),
            "lon": rng.uniform(-116, -108, 3),
            "population": rng.uniform(2e6, 14e6, 3),
            "country": "US",
        }
        return {
            "cities": DataFrame(cities),
            "eirp_dbw_mhz": rng.uniform(6, 14),
            "threshold_dbw_mhz": rng.uniform(-150, -144),
        }

    def restated(self, values):
        cities = values["cities"]
        in_thousands = {"Population (thousands)": cities["population"] / 1000}
        yield values | {"cities": cities.drop(columns="population").assign(**in_thousands)[::-1]}
        louder = self.louder(values, 3.0)
        yield louder | {"polarisation_loss_db": 6.0}  # 3 dB more than the default


class DrsScan(Simulation):
    command = "drs scan"
    noise_db = 1e-3  # the peak is found by a search

    def draw(self, rng):
        return super().draw(rng) | {"slot": rng.uniform(-50, -40)}


class DrsTrack(Simulation):
    command = "drs track"

    def draw(self, rng):
        return super().draw(rng) | {"slot": rng.uniform(-50, -40), "days": 2.0, "step_s": 5.0}


class DrsPocs(Simulation):
    command = "drs pocs"
    noise_db = 0.0101  # one bin of the histogram

    def draw(self, rng):
        return super().draw(rng) | {"orbit": "iss", "days": 1.0}
