"""`ground loss` and `ground zones`, as a user runs them."""

import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import rasterio
import shapely
from helpers import ROOT, geoint

from geoint import InputError, ground_loss, ground_zones
from geoint.earth.ellipsoid import destination
from geoint.methods.ground import LossMapper

DEM = ROOT / "data/inputs/jacksboro_fault_dem.tif"
VALLEY = {"at": "36.605,-84.28", "dem": DEM, "frequency_ghz": 1.4135, "tx_antenna_height_m": 10}
PLAIN = {"at": "50,20", "frequency_ghz": 1.4135, "radius_km": 30, "cell_m": 300}
ENDS = ("--tx", "51.8,0", "--rx", "50.9007,0")


def test_a_profile_gives_the_official_loss_of_flat_land_100km():
    """ITU-R Study Group 3's validation case, at 2 GHz and 0.01 %."""
    result = ground_loss(
        tx=(51.8, 0),
        rx=(50.9007, 0),
        profile=pd.DataFrame({"distance_km": range(101), "height_m": 0, "zone": "inland"}),
        frequency_ghz=2,
        time_percent=0.01,
        tx_antenna_height_m=10,
        rx_antenna_height_m=10,
        tx_gain_dbi=20,
        rx_gain_dbi=5,
        delta_n=42.496465,
        n0=326.521892,
    )
    found = [result.summary[key] for key in ("loss_db", "troposcatter_db", "ducting_db")]
    assert found == pytest.approx([132.53104990, 169.01622031, 131.27385128], abs=1e-6)
    assert result.summary["main_mechanism"] == "ducting"
    assert result.tables["loss_by_time"]["loss_db"].is_monotonic_increasing


@pytest.mark.slow
def test_the_itus_profile_files_are_read_as_published(samples):
    files = sorted((samples / "p452/results").glob("*.csv"))
    assert len(files) == 17
    for file in files:
        row = pd.read_csv(file).rename(columns=lambda name: name.split()[0]).iloc[20]
        names = {"f": "frequency_ghz", "p": "time_percent", "DN": "delta_n", "N0": "n0"}
        names |= {"htg": "tx_antenna_height_m", "hrg": "rx_antenna_height_m"}
        names |= {"Gt": "tx_gain_dbi", "Gr": "rx_gain_dbi", "dct": "tx_coast_km"}
        names |= {"dcr": "rx_coast_km", "press": "pressure_hpa", "temp": "temperature_c"}
        result = ground_loss(
            tx=(row["phit_n"], row["phit_e"]),
            rx=(row["phir_n"], row["phir_e"]),
            profile=samples / "p452/profiles" / file.name.replace("result", "profile"),
            polarisation={1: "horizontal", 2: "vertical"}[row["pol"]],
            **{name: row[column] for column, name in names.items()},
        )
        assert result.summary["loss_db"] == pytest.approx(row["Lb"], abs=1e-6), file.name


def test_the_written_profile_gives_the_same_loss_again():
    path = {"tx": "36.5,-84.12", "rx": "36.605,-84.28", "frequency_ghz": 3}
    first = ground_loss(dem=DEM, **path)
    again = ground_loss(profile=first.tables["profile"], **path)
    assert again.summary["loss_db"] == pytest.approx(first.summary["loss_db"], abs=1e-3)
    assert first.summary["loss_db"] > ground_loss(**path).summary["loss_db"] + 20


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ((*ENDS, "--frequency-ghz", 1400), "from 0.1 to 50 GHz"),
        ((*ENDS, "--frequency-ghz", 2, "--time-percent", 90), "from 0.001 to 50 %"),
        ((*ENDS, "--frequency-ghz", 2, "--time-percent", 0.001, "--worst-month"), "at least 0.012"),
        (("--tx", "50,6", "--rx", "50,6", "--frequency-ghz", 2), "0 km apart"),
        (("--tx", "36.6,-84.2", "--rx", "36.9,-84.2", "--frequency-ghz", 2, "--dem", DEM), "--rx"),
        ((*ENDS, "--frequency-ghz", 2, "--dem", DEM, "--propagation", "free-space"), "no effect"),
    ],
)
def test_bad_paths_are_refused(words, message, tmp_path):
    outcome = geoint("ground", "loss", *words, "-o", tmp_path, "--no-maps")
    assert outcome.code == 2
    assert message in " ".join(outcome.err.split())


@pytest.mark.parametrize(
    ("km", "message"), [([1, 2, 3], "starts at 1 km"), ([0, 2, 2], "point 3"), ([0, 1], "three")]
)
def test_bad_profiles_are_refused(km, message):
    profile = pd.DataFrame({"distance_km": km, "height_m": 0})
    with pytest.raises(InputError, match=message):
        ground_loss(tx="50,6", rx="50.02,6", frequency_ghz=2, profile=profile)


@pytest.mark.slow
def test_a_smooth_earth_zone_ends_just_beyond_where_the_single_path_meets_ra769():
    result = ground_zones(**PLAIN | {"radius_km": 60}, eirp_dbw=-65)
    (site,) = result.summary["sites"]

    def loss_db(km):
        tx = destination(lat=50, lon=20, azimuth_deg=70, distance_km=km)[:2]
        return ground_loss(tx=np.array(tx), rx="50,20", frequency_ghz=1.4135).summary["loss_db"]

    assert site["threshold_dbw"] == -205  # RA.769-2 Table 1
    assert loss_db(site["max_distance_km"] - 0.7) < 140 < loss_db(site["max_distance_km"])
    assert (site["open"], site["administrations"]) == (False, ["POL"])
    assert "on a smooth Earth" in result.verdict


def test_a_loss_model_of_ones_own_gives_its_closed_form():
    class Slope:
        def loss_db(self, path):
            return 100 + 40 * np.log10(path.distance_km)

    result = ground_zones(
        **PLAIN, eirp_dbw=0, threshold_dbw=-130, rx_gain_dbi=10, propagation=Slope()
    )
    (site,) = result.summary["sites"]
    assert 10 < site["max_distance_km"] < 10.65
    assert 1 < site["area_km2"] / (np.pi * 100) < 1.1
    single = ground_loss(tx="50,20", rx="50.1,20", frequency_ghz=1, propagation=Slope()).summary
    assert single["loss_db"] == pytest.approx(100 + 40 * np.log10(single["distance_km"]))


@pytest.mark.slow
def test_a_zone_that_is_cut_off_is_open_and_missing_terrain_is_not_safe():
    by_radius = ground_zones(**VALLEY, eirp_dbw=0, radius_km=5)
    by_terrain = ground_zones(**VALLEY, eirp_dbw=-25, radius_km=30, cell_m=200)
    for result, reason in ((by_radius, "reaches_radius"), (by_terrain, "reaches_terrain_edge")):
        assert result.summary["open"]
        assert result.summary["sites"][0][reason]
        assert "is open" in result.verdict
    assert "not assessed" in by_terrain.verdict
    # The model ends 12 km west of the site, which is not the distance that is needed there.
    west = by_terrain.tables["distance_by_azimuth"].iloc[270]
    assert (west["open"], west["distance_km"] < 13) == (True, True)
    assert west["not_assessed_to_km"] == pytest.approx(30, abs=0.3)
    assert by_radius.tables["distance_by_azimuth"]["open"].any()
    closed = ground_zones(**VALLEY, eirp_dbw=-110, radius_km=5)
    assert not closed.tables["distance_by_azimuth"]["open"].any()
    assert by_terrain.layers["not_assessed"].contains(shapely.Point(-84.5, 36.6)).all()
    assert by_terrain.summary["sites"][0]["not_assessed_km2"] == pytest.approx(
        np.pi * 30**2 - 30.0 * 31.8, rel=0.03
    )


@pytest.mark.slow
def test_the_relief_fills_a_small_map_beyond_the_radius():
    relief = ground_zones(**VALLEY, eirp_dbw=0, radius_km=2).figures["map"].relief
    assert np.isfinite(relief.height_m).all()


@pytest.mark.slow
def test_a_zone_smaller_than_a_cell_is_found_and_no_zone_is_empty():
    tiny = ground_zones(**PLAIN, eirp_dbw=-140)  # free space gives 65 dB at 30 m
    assert tiny.layers["exceedance"].contains(shapely.Point(20, 50)).all()
    assert len(tiny.layers["exceedance"]) == 1
    none = ground_zones(**PLAIN, eirp_dbw=-200)
    assert all(none.layers[name].empty for name in ("exceedance", "separation", "worst_case"))
    assert none.summary["max_distance_km"] == 0


@pytest.mark.slow
def test_each_site_has_its_own_threshold_and_one_off_the_terrain_is_not_assessed():
    sites = pd.DataFrame(
        {"lat": [36.605, 36.605, 37.5], "lon": -84.28, "threshold_dbw": [np.nan, -180, np.nan]}
    )
    study = VALLEY | {"at": (), "sites": sites, "radius_km": 8}
    strict, lax, off = (result := ground_zones(**study, eirp_dbw=-55)).summary["sites"]
    assert strict["area_km2"] > 2 * lax["area_km2"] > 0
    assert (off["not_assessed_percent"], off["open"], off["max_distance_km"]) == (100, True, None)
    assert {"loss", "loss_2", "max_eirp_3"} <= result.fields.keys()


@pytest.mark.slow
def test_a_sites_height_above_sea_level_raises_its_antenna():
    low, high = (
        ground_zones(**VALLEY | {"at": at}, eirp_dbw=-70, radius_km=8).summary["sites"][0]
        for at in ("36.605,-84.28", "36.605,-84.28,900")
    )
    assert high["area_km2"] > 3 * low["area_km2"]


@pytest.mark.slow
def test_the_example_writes_its_layers_rasters_and_maps(tmp_path):
    outcome = geoint("run", ROOT / "data/studies/ground_zones.toml", "-o", tmp_path, "--json")
    (site,) = outcome.summary["sites"]
    zone, circle, farthest = (
        gpd.read_file(tmp_path / f"{name}.geojson").geometry[0]
        for name in ("exceedance", "separation", "worst_case")
    )
    assert not site["open"]
    assert zone.is_valid
    assert circle.contains(zone)
    assert zone.contains(farthest)
    assert pd.read_csv(tmp_path / "distance_by_azimuth.csv")["distance_km"].max() == pytest.approx(
        site["max_distance_km"], abs=1e-3
    )
    with (
        rasterio.open(tmp_path / "loss.tif") as loss,
        rasterio.open(tmp_path / "max_eirp.tif") as e,
    ):
        (loss_db,), (eirp_dbw,) = (next(f.sample([(farthest.x, farthest.y)])) for f in (loss, e))
    assert eirp_dbw <= loss_db - 205  # the one is for the whole cell, and the other for its centre
    assert eirp_dbw < -50
    assert {"map.png", "max_eirp.png"} <= {path.name for path in tmp_path.iterdir()}


@pytest.mark.slow
def test_an_interrupted_map_resumes(tmp_path, monkeypatch):
    words = ["ground", "zones", "--at", "50,20", "--frequency-ghz", 2, "--eirp-dbw", -80]
    words += ["--radius-km", 20, "--no-maps", "--json", "-o"]
    whole, sector, asked = geoint(*words, tmp_path / "whole").summary, LossMapper.sector, []

    def interrupted(self, index):
        asked.append(index)
        if index == 5 and asked.count(5) == 1:
            raise KeyboardInterrupt
        return sector(self, index)

    monkeypatch.setattr(LossMapper, "sector", interrupted)
    assert geoint(*words, tmp_path / "parts").code == 130
    resumed = geoint(*words, tmp_path / "parts", "--resume").summary
    assert resumed | {"notes": []} == whole | {"notes": []}
    assert asked.count(0) == 1


def test_zones_need_a_site():
    with pytest.raises(InputError, match="--site NAME"):
        ground_zones(frequency_ghz=2, eirp_dbw=0)
