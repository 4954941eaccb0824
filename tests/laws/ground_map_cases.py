"""`ground zones` and `ground pfd` under the seven laws."""

import geopandas as gpd
import numpy as np
import pandas as pd
import shapely
from helpers import ROOT
from laws.case import Case

import geoint
from geoint.earth.ellipsoid import destination
from geoint.methods.ground import pfd_over_power_db

LAT, LON = 36.605, -84.28  # inside the example terrain
HILLS = {"dem": ROOT / "data" / "inputs" / "jacksboro_fault_dem.tif"}
HEIGHTS = {"tx_antenna_height_m": 10.0, "rx_antenna_height_m": 25.0}
RADIUS_KM = 2.5


def random_places(rng, count, radius_km=RADIUS_KM):
    azimuth_deg, km = rng.uniform(0, 360, count), radius_km * np.sqrt(rng.random(count))
    return destination(lat=LAT, lon=LON, azimuth_deg=azimuth_deg, distance_km=km)[:2]


def value_at(field, lat, lon):
    row = np.abs(field.lat - lat[:, None]).argmin(axis=1)
    return field.values[row, np.abs(field.lon - lon[:, None]).argmin(axis=1)].astype(float)


def worst_alone(table, **values):
    """`ground check` of the one transmitter that has the least margin, since several add up."""
    pairs = geoint.ground_check(table, **values).tables["pairs"]
    name = pairs["transmitter"][pairs["margin_db"].idxmin()]
    return geoint.ground_check(table[table["name"] == name], **values)


class GroundZones(Case):
    command = "ground zones"
    seeds = (1,)
    exempt = (
        (2, "it draws a zone, and has no pass"),
        (4, "its highest e.i.r.p. is a raster, which law 5 feeds to ground check"),
    )
    noise_db = 0.02  # a few quarters of cells at the zone's edge

    def draw(self, rng):
        levels = {"eirp_dbw": rng.uniform(-75, -70), "threshold_dbw": rng.uniform(-202, -198)}
        place = {"at": f"{LAT},{LON}", "radius_km": RADIUS_KM, "cell_m": 90.0}
        return {"frequency_ghz": 1.4135, **place, **levels, **HILLS, **HEIGHTS}

    def margin_db(self, result):
        return -10 * np.log10(result.summary["sites"][0]["area_km2"])

    def restated(self, values):
        yield values | {"threshold_dbw": values["threshold_dbw"] + 7, "rx_gain_dbi": 7.0}
        site = {"lat": [LAT], "lon": [LON], "threshold_dbm": [values["threshold_dbw"] + 30]}
        yield values | {"at": (), "threshold_dbw": None, "sites": pd.DataFrame(site)}

    def cleared_by_the_map(self, values, result, rng):
        lat, lon = random_places(rng, 500)
        table = pd.DataFrame({"name": [f"t{i}" for i in range(lat.size)], "lat": lat, "lon": lon})
        same = ("at", "frequency_ghz", "threshold_dbw", *HILLS, *HEIGHTS)
        check = {name: values[name] for name in same}
        outside = ~shapely.intersects_xy(result.layers["exceedance"].geometry[0], lon, lat)
        yield worst_alone(table[outside].assign(eirp_dbw=values["eirp_dbw"]), **check)
        allowed_dbw = value_at(result.fields["max_eirp"], lat, lon)
        yield worst_alone(table.assign(eirp_dbw=allowed_dbw), **check)


class GroundPfd(Case):
    command = "ground pfd"
    seeds = (1,)
    sources = "transmitters"
    optional = ("dem", "rx_antenna_height_m")
    fixed = ("lat", "lon")  # ten metres can bring an antenna from behind a ridge
    noise_db = 0.02  # the search of a territory ends within this

    def draw(self, rng):
        border = float(destination(lat=LAT, lon=LON, azimuth_deg=90, distance_km=1).lon)
        halves = shapely.box([LON - 1, border], LAT - 1, [border, LON + 1], LAT + 1)
        row = {"name": "one", "lat": LAT, "lon": LON, "antenna_height_m": 45.0}
        row |= {"eirp_dbw": rng.uniform(-21, -19), "bandwidth_mhz": 4.0}
        return {
            "transmitters": pd.DataFrame([row]),
            "borders": gpd.GeoDataFrame({"name": ["Canada", "Mexico"]}, geometry=halves, crs=4326),
            "frequency_ghz": 10.0,
            "trigger_dbw_m2": -100.0,
            "rx_antenna_height_m": 40.0,
            "cell_m": 90.0,
            **HILLS,
        }

    def restated(self, values):
        rows = values["transmitters"]
        density = rows.assign(eirp_dbw_mhz=rows["eirp_dbw"] - 10 * np.log10(rows["bandwidth_mhz"]))
        yield values | {"transmitters": density.drop(columns="eirp_dbw")}
        in_2_mhz = values["trigger_dbw_m2"] + 10 * np.log10(2)
        yield values | {"trigger_dbw_m2": in_2_mhz, "trigger_bandwidth_mhz": 2.0}

    def at_highest_eirp(self, values, result):
        highest_dbw = result.layers["transmitters"]["max_eirp_dbw"]
        yield values | {"transmitters": values["transmitters"].assign(eirp_dbw=highest_dbw)}

    def cleared_by_the_map(self, values, result, rng):
        """A receiver with an isotropic antenna stands for each place outside the zone."""
        lat, lon = random_places(rng, 80, result.summary["transmitters"][0]["radius_km"])
        outside = ~shapely.intersects_xy(result.layers["zones"].geometry[0], lon, lat)
        yield geoint.ground_check(
            values["transmitters"],
            sites=pd.DataFrame({"lat": lat[outside], "lon": lon[outside]}),
            threshold_dbw=values["trigger_dbw_m2"] - float(pfd_over_power_db(10)),
            threshold_bandwidth_mhz=1.0,
            **{name: values[name] for name in ("frequency_ghz", "rx_antenna_height_m", "dem")},
        )
