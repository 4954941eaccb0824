"""The `haps` studies, as the seven laws see them."""

import numpy as np
import shapely
from geopandas import GeoDataFrame
from laws.case import Case
from pandas import DataFrame, concat

import geoint

NO_HIGHEST = (4, "it gives no highest e.i.r.p.")
SLOT = 13.0


def platforms(rng, count=3):
    """A few platforms near enough to share a narrow beam."""
    return DataFrame(
        {
            "name": [f"P{number}" for number in range(count)],
            "lat": rng.uniform(44.5, 46.5, count),
            "lon": rng.uniform(9, 12, count),
            "altitude_km": rng.uniform(18, 25, count),
            "eirp_dbw_mhz": rng.uniform(-6, 0, count),
        }
    )


def in_other_units(table):
    in_metres = table.assign(altitude_m=1000 * table["altitude_km"]).drop(columns="altitude_km")
    return in_metres.assign(eirp_dbm_mhz=table["eirp_dbw_mhz"] + 30).drop(columns="eirp_dbw_mhz")


def just_outside(zones, rng, count=3):
    """Latitudes and longitudes about 2 km outside some zones."""
    edge = shapely.get_coordinates(zones.union_all().buffer(0.02).boundary)
    return [(float(lat), float(lon)) for lon, lat in rng.choice(edge, count)]


class UnderABeam(Case):
    """What the three studies of platforms under a satellite's beam share."""

    sources = "platforms"
    optional = ("beamwidth_deg",)
    noise_db = 0.005  # of the sum over a beam in a search

    def draw(self, rng):
        return {"platforms": platforms(rng), "slot": SLOT, "beamwidth_deg": rng.uniform(0.15, 0.25)}

    def restated(self, values):
        table = values["platforms"]
        half = table.assign(eirp_dbw_mhz=table["eirp_dbw_mhz"] - 10 * np.log10(2))
        yield values | {"platforms": in_other_units(table)}
        yield values | {"platforms": concat([half, half], ignore_index=True).drop(columns="name")}


class HapsInterference(UnderABeam):
    command = "haps interference"
    exempt = (NO_HIGHEST, (5, "it is the point command of haps zones, and draws no zone"))

    def draw(self, rng):
        values = super().draw(rng)
        table = values["platforms"].assign(system=["A", "A", "B"], power_control_db=3.0)
        aim = {"aim_lat": rng.uniform(45, 46), "aim_lon": rng.uniform(10, 11)}
        return values | aim | {"platforms": table, "sky": "clear", "criterion_db": -20.0}


class HapsInterferenceOfATotalAtAnyAim(HapsInterference):
    """The power is a total in each platform's own bandwidth, and the aim is unknown."""

    optional = ("beamwidth_deg", "eirp_dbw")

    def draw(self, rng):
        values = UnderABeam.draw(self, rng)
        table = values["platforms"].drop(columns="eirp_dbw_mhz")
        table["bandwidth_mhz"] = rng.uniform(2, 10, len(table))
        return values | {"platforms": table, "eirp_dbw": rng.uniform(-12, 0)}

    def restated(self, values):
        table = values["platforms"]
        density = values["eirp_dbw"] - 10 * np.log10(table["bandwidth_mhz"])
        others = {name: value for name, value in values.items() if name != "eirp_dbw"}
        yield others | {"platforms": table.assign(eirp_dbw_mhz=density)}


class HapsZonesOfAims(UnderABeam):
    command = "haps zones"
    seeds = (1,)
    exempt = (NO_HIGHEST,)

    def draw(self, rng):
        return super().draw(rng) | {"criterion_db": -20.0}

    def cleared_by_the_map(self, values, result, rng):
        for lat, lon in just_outside(result.layers["exceedance"], rng):
            yield geoint.haps_interference(**values, aim_lat=lat, aim_lon=lon)


class HapsZonesOfCentres(HapsZonesOfAims):
    def draw(self, rng):
        return super().draw(rng) | {"aim_lat": 45.5, "aim_lon": 10.5}

    def cleared_by_the_map(self, values, result, rng):
        table, summary = values["platforms"], result.summary
        for lat, lon in just_outside(result.layers["exceedance"], rng):
            # So short a move is nearly the same in degrees for every platform.
            north_deg, east_deg = lat - summary["centre_lat"], lon - summary["centre_lon"]
            moved = table.assign(lat=table["lat"] + north_deg, lon=table["lon"] + east_deg)
            yield geoint.haps_interference(**values | {"platforms": moved})


class HapsZonesOfSlots(HapsZonesOfAims):
    def draw(self, rng):
        values = super().draw(rng) | {"aim_lat": 45.5, "aim_lon": 10.5, "step_deg": 10.0}
        del values["slot"]
        slots = geoint.haps_zones(**values).tables["slots"]
        return values | {"criterion_db": float(slots["i_over_n_db"].median())}

    def cleared_by_the_map(self, values, result, rng):
        fixed = {name: value for name, value in values.items() if name != "step_deg"}
        for stretch in result.summary["arc_over"]:
            for slot in (stretch["west_deg"] - 0.05, stretch["east_deg"] + 0.05):
                yield geoint.haps_interference(**fixed, slot=slot)


class HapsCi(UnderABeam):
    command = "haps ci"
    seeds = (1,)
    exempt = (NO_HIGHEST,)
    optional = ("beamwidth_deg", "uplink_eirp_dbw", "carrier_bandwidth_mhz", "platforms")

    def draw(self, rng):
        uplink = {"uplink_eirp_dbw": rng.uniform(55, 60), "carrier_bandwidth_mhz": 36.0}
        return super().draw(rng) | uplink | {"required_c_over_i_db": 50.0}

    def louder(self, values, change_db):
        """The wanted carrier is no interferer, so it keeps its power."""
        return super().louder(values, change_db) | {"uplink_eirp_dbw": values["uplink_eirp_dbw"]}

    def harsher(self, values, rng):
        yield from super().harsher(values, rng)
        yield values | {"required_c_over_i_db": values["required_c_over_i_db"] + 1}

    def cleared_by_the_map(self, values, result, rng):
        for lat, lon in just_outside(result.layers["exceedance"], rng):
            yield geoint.haps_ci(**values, aim_lat=lat, aim_lon=lon)


class HapsBudget(Case):
    command = "haps budget"
    exempt = ((5, "Annex 2 has no places, so it draws no map"),)
    optional = ("eirp_dbw_mhz", "gain_dbi", "platform_count")

    def draw(self, rng):
        return {
            "eirp_dbw_mhz": rng.uniform(-30, 0),
            "gain_dbi": rng.uniform(40, 62),
            "platform_count": int(rng.integers(2, 200)),
            "criterion_db": -20.0,
        }

    def harsher(self, values, rng):
        yield from super().harsher(values, rng)
        yield values | {"platform_count": values["platform_count"] + 1}

    def restated(self, values):
        others = {name: value for name, value in values.items() if name != "eirp_dbw_mhz"}
        antenna = {"bandwidth_mhz": 100, "feeder_loss_db": 0, "back_lobe_dbi": 0}
        yield others | antenna | {"power_dbw": values["eirp_dbw_mhz"] + 20}
        half_dbw_mhz = values["eirp_dbw_mhz"] - 10 * np.log10(2)
        yield values | {
            "eirp_dbw_mhz": half_dbw_mhz,
            "platform_count": 2 * values["platform_count"],
        }

    def at_highest_eirp(self, values, result):
        printed = result.verdict.split("may send ")[1].split()[0]
        yield values | {"eirp_dbw_mhz": float(printed)}
        yield values | {"eirp_dbw_mhz": result.summary["eirp_per_platform_dbw_mhz"]}


def borders_with(abroad):
    """Plain outlines keep a run short."""
    outlines = [shapely.box(5, 47, 12, 53), abroad]
    return GeoDataFrame({"name": ["Germany", "Czechia"]}, geometry=outlines, crs=4326)


class HapsPfd(Case):
    command = "haps pfd"
    seeds = (1,)
    sources = "platforms"
    optional = ("pattern", "ground_height_m", "vapour_g_m3")
    only_failures_have_a_zone = False  # the zone at home needs no agreement

    def draw(self, rng):
        table = platforms(rng, 2).assign(
            lat=rng.uniform(49.5, 50.5, 2),
            lon=rng.uniform(9.5, 10.5, 2),
            eirp_dbw_mhz=rng.uniform(10, 15, 2),
            frequency_ghz=31.1,
            administration="D",
        )
        pattern = DataFrame({"angle_deg": [0, 60, 90], "gain_dbi": [25, 30, 15]})
        path = {"ground_height_m": 200.0, "loss": "p676", "vapour_g_m3": 3.0}
        return {"platforms": table, "pattern": pattern, **path}

    def run(self, values):
        return super().run({"borders": borders_with(shapely.box(12, 49.8, 12.3, 50.2))} | values)

    def restated(self, values):
        table, pattern = values["platforms"], values["pattern"]
        in_mhz = table.assign(frequency_mhz=31_100.0).drop(columns="frequency_ghz")
        yield values | {"platforms": in_other_units(in_mhz).assign(administration="Germany")}
        yield values | {"pattern": pattern.assign(gain_dbi=pattern["gain_dbi"] - 30)}

    def at_highest_eirp(self, values, result):
        each = result.layers["platforms"]["max_eirp_dbw_mhz"].to_numpy()
        printed = float(result.verdict.split("of up to ")[1].split()[0])
        for highest in (each, result.summary["max_eirp_dbw_mhz"], printed):
            yield values | {"platforms": values["platforms"].assign(eirp_dbw_mhz=highest)}

    def cleared_by_the_map(self, values, result, rng):
        """A foreign speck of land outside the zones needs no agreement."""
        places = just_outside(result.layers["exceedance"], rng, count=8)
        specks = shapely.union_all([shapely.Point(lon, lat).buffer(1e-3, 1) for lat, lon in places])
        yield self.run(values | {"borders": borders_with(specks)})
