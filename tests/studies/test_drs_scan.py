import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from helpers import geoint as command

import geoint
from geoint import earth, shapes
from geoint.methods.f1509 import Deployment
from geoint.radio import SatelliteBeam, power_sum_db
from geoint.validation.f1509 import TABLE_1, figures

TOWN = pd.DataFrame({"name": ["Town"], "lat": 34.0, "lon": -118.167, "population": 14_200_000})


@pytest.fixture(scope="module")
def scan():
    return geoint.drs_scan(slot=[-41, 177.5, -170])


def level_by_numpy(cities, slot, lon_lat):
    hubs = Deployment(*(cities[name].to_numpy() for name in ("lat", "lon", "hubs")))
    satellite = earth.slot_position_km(slot)
    aims = earth.geodetic_to_ecef(lat=lon_lat[:, 1], lon=lon_lat[:, 0]) - satellite
    levels = hubs.toward(satellite).sources.levels_db(SatelliteBeam.from_gain(58), aims[:, None])
    return power_sum_db(levels, axis=1)


@pytest.mark.slow
def test_peak_column_of_f1509_table_1_with_the_un_table(samples):
    found = figures(samples / "cities" / "WUP2018-F12-Cities_Over_300K.xls", 2015)
    rows = [f for f in found if f.name.startswith("Peak") and f.clause.startswith("Table 1")][:23]
    differences = np.array([row.difference for row in rows])
    assert [row.printed for row in rows] == [row.peak_dbw_mhz for row in TABLE_1]
    assert abs(differences.mean()) <= 0.6
    assert np.abs(differences).max() <= 4


@pytest.mark.slow
def test_the_un_table_at_41_w_keeps_its_released_figures(samples, tmp_path):
    table = samples / "cities" / "WUP2018-F12-Cities_Over_300K.xls"
    options = ["--cities", table, "--year", 2015, "--json", "--no-maps", "-o", tmp_path]
    summary = command("drs", "scan", "--slot", -41, *options).summary
    assert (summary["cities"], summary["hubs"]) == (691, 1171)
    assert summary["slots"][0]["grid_peak_dbw_mhz"] == pytest.approx(-139.9, abs=0.1)
    assert summary["slots"][0]["peak_dbw_mhz"] == pytest.approx(-137.9, abs=0.1)
    assert any("thousands" in note for note in summary["notes"])


@pytest.mark.slow
def test_slots_keep_their_order_and_the_grid_never_beats_the_true_peak(scan):
    slots = scan.summary["slots"]
    assert [slot["slot_deg"] for slot in slots] == [-41, 177.5, -170]
    assert all(0 <= s["peak_dbw_mhz"] - s["grid_peak_dbw_mhz"] < 6 for s in slots)
    assert slots[0]["contributors"][0]["name"] == "Los Angeles"  # as in F.1509's Table 1


@pytest.mark.slow
def test_zone_edges_are_within_0_3_db_of_the_threshold_by_numpy(scan):
    for slot, zones in scan.layers["exceedance"].groupby("slot_deg"):
        corners = shapely.get_coordinates(shapely.segmentize(zones.geometry.to_numpy(), 0.05))
        points = corners[:: len(corners) // 1500 + 1]
        look = earth.look_angles(earth.slot_position_km(slot), lat=points[:, 1], lon=points[:, 0])
        cut = (look.elevation_deg < 0.01) | (np.abs(points[:, 0]) == 180)
        excess = level_by_numpy(scan.layers["cities"], slot, points) + 148
        assert np.abs(excess[~cut]).max() < 0.3
        assert excess.min() > -0.3
        assert zones.is_valid.all()


def test_a_city_is_in_a_zone_just_when_aiming_at_it_exceeds(scan):
    cities = scan.layers["cities"]
    look = earth.look_angles(earth.slot_position_km(-41), lat=cities.lat, lon=cities.lon)
    points = cities.loc[look.elevation_deg > 0, ["lon", "lat"]].to_numpy()
    excess = level_by_numpy(cities, -41, points) + 148
    zone = scan.layers["exceedance"].query("slot_deg == -41").union_all()
    inside = shapely.intersects_xy(zone, *points.T)
    assert (excess > 0.1).sum() > 5
    assert (inside == (excess > 0))[np.abs(excess) > 0.1].all()


def test_the_worst_case_region_names_its_cities_and_countries(scan):
    worst = scan.layers["worst_case"].iloc[0]
    assert worst["cities"].startswith("Los Angeles")
    assert "United States of America" in worst["countries"]
    assert worst["peak_dbw_mhz"] == pytest.approx(
        scan.summary["slots"][0]["peak_dbw_mhz"], abs=1e-3
    )


@pytest.mark.slow
def test_a_lone_city_under_the_slot_has_the_closed_form_3_db_circle():
    result = geoint.drs_scan(slot=10, cities=TOWN.assign(lat=0.0, lon=10.0))
    radius_km = np.radians(SatelliteBeam.from_gain(58).beamwidth_deg / 2) * 35_786
    area = result.layers["worst_case"]["area_km2"].sum()
    assert area == pytest.approx(np.pi * radius_km**2, rel=0.03)


@pytest.mark.slow
def test_study_b_is_6_db_up_and_small_cells_leave_a_citys_total_alone():
    a, b, small = (
        geoint.drs_scan(slot=-41, cities=TOWN, **options).summary
        for options in ({}, {"study": "B"}, {"cell_radius_km": 2.5})
    )
    peak = a["slots"][0]["peak_dbw_mhz"]
    assert (b["threshold_dbw_mhz"], a["hubs"]) == (-142, 29)
    assert b["slots"][0]["peak_dbw_mhz"] == pytest.approx(peak + 6, abs=1e-3)
    more = 10 * np.log10(small["hubs"] / 29 / 4)
    assert small["slots"][0]["peak_dbw_mhz"] == pytest.approx(peak + more, abs=1e-3)


@pytest.mark.slow
def test_all_means_the_37_positions():
    summary = geoint.drs_scan(slot="all", cities=TOWN, threshold_dbw_mhz=-100).summary
    assert len(summary["slots"]) == 37


@pytest.mark.slow
def test_nothing_in_sight_gives_nulls_and_empty_layers(tmp_path):
    TOWN.to_csv(tmp_path / "town.csv", index=False)
    out = tmp_path / "out"
    outcome = command(
        "drs", "scan", "--slot", "60E", "--cities", tmp_path / "town.csv", "--json", "-o", out
    )
    assert (outcome.code, outcome.summary["slots"][0]["peak_dbw_mhz"]) == (0, None)
    assert gpd.read_file(out / "exceedance.geojson").empty
    assert (out / "map.png").exists()


def test_too_fine_a_grid_is_refused_at_once():
    with pytest.raises(geoint.InputError, match="past the limit"):
        geoint.drs_scan(slot=0, step_deg=1e-4)


def test_geo_cities_of_one_country():
    cities = geoint.geo_cities(country="Japan").layers["cities"]
    assert set(cities["country"]) == {"JP"}
    assert cities["name"].iloc[0] == "Tokyo"


def test_geo_footprint_of_a_slot_is_the_closed_form_cap():
    result = geoint.geo_footprint(slot="170W", min_elevation_deg=[0, 10])
    low, high = result.layers["footprint"].geometry
    cap_km2 = 2 * np.pi * 6371.007**2 * (1 - 6378.137 / 42_164.17)
    assert shapes.area_km2(low) == pytest.approx(cap_km2, rel=2e-3)  # sphere against ellipsoid
    assert low.contains(high)


@pytest.mark.slow
def test_a_second_hand_side_lobe_level_is_stated():
    city = pd.DataFrame({"lat": [0.0], "lon": [0.0], "population": [5e6]})
    for level_db, stated in ((-20, False), (-25, True)):
        summary = geoint.drs_scan(slot=0, cities=city, side_lobe_db=level_db).summary
        assert any(item["name"] == "main_lobe_edge" for item in summary["assumptions"]) == stated
