import subprocess
import sys

import geopandas as gpd
import numpy as np
import pandas as pd
import pyproj
import pytest
import shapely
from helpers import geoint as command
from hypothesis import example, given, settings
from hypothesis import strategies as st

import geoint

GEOD = pyproj.Geod(ellps="WGS84")
SITE = pd.DataFrame({"name": ["dish"], "lat": [45.0], "lon": [10.0], "height_m": [0.0]})


def platforms(distances_km, azimuth=90.0, site=SITE, **columns):
    start = np.broadcast_arrays(site.lon[0], site.lat[0], azimuth, np.multiply(distances_km, 1e3))
    lon, lat, _ = GEOD.fwd(*start)
    return pd.DataFrame({"lat": lat, "lon": lon, **columns})


@pytest.mark.slow
@settings(max_examples=20)
@given(st.floats(-90, 90), st.floats(-180, 180), st.floats(0, 360))
@example(90, 0, 0)
@example(-89.9, 30, 180)
@example(0, 179.9, 90)
def test_49_95_km_fails_and_50_05_km_passes_anywhere_by_pyproj(lat, lon, azimuth):
    site = SITE.assign(lat=lat, lon=lon)
    table = platforms([49.95, 50.05], azimuth, site, name=["in", "out"])
    result = geoint.ras_check(table, sites=site)
    assert {p["platform"]: p["passes"] for p in result.summary["pairs"]} == {
        "in": False,
        "out": True,
    }
    circle = result.layers["separation"].geometry[0]
    assert shapely.intersects_xy(circle, table.lon, table.lat).tolist() == [True, False]
    assert not result.summary["passes"]


def test_a_pair_at_50_km_has_the_levels_that_f1819_prints():
    (pair,) = geoint.ras_check(platforms([50.001]), sites=SITE).summary["pairs"]
    assert pair["spfd_dbw_m2_mhz"] == pytest.approx(-176.3, abs=0.7)
    assert pair["margin_db"] == pytest.approx(-164 + 172.0, abs=0.7)


def test_platforms_that_pass_alone_fail_together_by_the_closed_form_sum():
    summary = geoint.ras_check(platforms([60] * 40), sites=SITE).summary
    assert all(pair["passes"] for pair in summary["pairs"])
    for margin in ("margin_db", "steady_margin_db"):
        alone = summary["pairs"][0][margin]
        assert summary["sites"][0][margin] == pytest.approx(alone - 10 * np.log10(40))
    assert not summary["passes"]


def test_a_site_with_nothing_in_sight_has_null_levels_and_its_nearest_platform():
    table = platforms([3000, 2000], name=["far", "near"])
    summary = geoint.ras_check(table, sites=SITE).summary
    (site,) = summary["sites"]
    assert (summary["pairs"], site["spfd_dbw_m2_mhz"], site["margin_db"]) == ([], None, None)
    assert (site["nearest_platform"], site["passes"]) == ("near", True)
    assert site["nearest_distance_km"] == pytest.approx(2000)


def test_the_distance_rule_holds_beyond_the_horizon_too():
    assert not geoint.ras_check(platforms([900]), sites=SITE, separation_km=1000).summary["passes"]


def test_an_off_axis_angle_takes_its_gain_from_sa509_and_a_row_beats_the_flag():
    table = platforms([80, 81], off_axis_deg=[10, None], name=["own", "flag"])
    pairs = geoint.ras_check(table, sites=SITE, off_axis_deg=60).summary["pairs"]
    assert {p["platform"]: p["threshold_dbw_m2_mhz"] for p in pairs} == {"own": -156, "flag": -139}


@pytest.mark.slow
def test_station_keeping_takes_the_closest_approach():
    drifting = geoint.ras_check(platforms([54]), sites=SITE, station_keeping_km=5).summary
    (still,) = geoint.ras_check(platforms([49]), sites=SITE).summary["pairs"]
    assert not drifting["passes"]
    assert drifting["pairs"][0]["margin_db"] == pytest.approx(still["margin_db"], abs=1e-6)


def test_an_eirp_density_is_the_eirp_over_the_bandwidth():
    table = platforms([70, 70], eirp_dbw=[40, None], eirp_dbw_mhz=[None, 30], bandwidth_mhz=10)
    summary = geoint.ras_check(table, sites=SITE).summary
    assert summary["pairs"][0]["margin_db"] == pytest.approx(summary["pairs"][1]["margin_db"])
    assert "eirp_dbw" not in [item["name"] for item in summary["assumptions"]]


def test_fitted_defaults_and_high_sites_are_reported():
    summary = geoint.ras_check(platforms([70]), sites=SITE.assign(height_m=5050)).summary
    assert {"name": "eirp_dbw", "standing": "fitted"}.items() <= next(
        item for item in summary["assumptions"] if item["name"] == "eirp_dbw"
    ).items()
    assert "extrapolated" in summary["warnings"][0]


@pytest.mark.slow
def test_narrow_number_types_give_the_same_result():
    table = pd.DataFrame({"lat": [45.5], "lon": [11.0], "altitude_km": [20.0]})
    narrow = table.astype({"lat": "float32", "lon": "int64", "altitude_km": "int64"})
    wide, slim = (geoint.ras_check(t, sites=SITE).summary["pairs"] for t in (table, narrow))
    assert wide == slim


@pytest.mark.slow
def test_zone_edges_agree_with_the_check():
    options = {"sites": SITE, "filter_db": 84, "scintillation_decides": True}
    zones = geoint.ras_zones(**options)
    reach = zones.summary["sites"][0]["level_met_beyond_km"]
    table = platforms([30, 110, 200, reach - 1, reach + 0.01], name=list("abcde"))
    margins = {
        p["platform"]: p["margin_db"] for p in geoint.ras_check(table, **options).summary["pairs"]
    }
    inside = shapely.intersects_xy(zones.layers["exceedance"].geometry[0], table.lon, table.lat)
    assert inside.tolist() == [margins[name] < 0 for name in "abcde"]
    assert inside.tolist() == [True, False, True, True, False]


def test_a_separation_circle_has_the_closed_form_area_and_names_its_countries():
    (site,) = geoint.ras_zones(site="effelsberg").summary["sites"]
    assert site["area_km2"] == pytest.approx(np.pi * 50**2, rel=1e-4)
    assert site["countries"] == ["Belgium", "Germany"]


@pytest.mark.slow
def test_a_foreign_site_limits_where_a_platform_may_stand():
    result = geoint.ras_zones(country="BE")
    assert "Effelsberg" in result.layers["separation"]["name"].tolist()
    allowed = result.layers["allowed"].geometry[0]
    assert shapely.intersects_xy(allowed, [4.35, 6.25], [50.85, 50.40]).tolist() == [True, False]
    assert 95 < result.summary["allowed_percent"] < 100


@pytest.mark.slow
def test_a_country_far_from_every_site_is_all_allowed(tmp_path):
    outcome = command("ras", "zones", "--country", "Chad", "-o", tmp_path, "--json")
    assert outcome.summary["sites"] == []
    assert outcome.summary["allowed_percent"] == pytest.approx(100)
    assert gpd.read_file(tmp_path / "exceedance.geojson").empty


def test_a_misspelt_site_gets_the_nearest_name():
    with pytest.raises(geoint.InputError, match="Did you mean 'Effelsberg'"):
        geoint.ras_zones(site="Efelsberg")


@pytest.mark.slow
@pytest.mark.parametrize("distance_km", [80, 200])
def test_a_ring_of_six_passes_on_its_steady_level(distance_km):
    """At 200 km it would fail only if six 0.001 % events came at once, by a fitted curve."""
    ring, far = platforms([distance_km] * 6, np.arange(0, 360, 60)), distance_km == 200
    result = geoint.ras_check(ring, sites=SITE)
    (site,) = result.summary["sites"]
    assert result.summary["passes"]
    assert result.layers["platforms"]["passes"].all()
    assert site["steady_margin_db"] > (23 if far else 0)
    assert (site["margin_db"] < 0) == far
    assert ("scintillation" in " ".join(result.summary["warnings"])) == far
    assert len(result.layers["scintillation"]) == 6 * far
    assert geoint.ras_check(ring, sites=SITE, scintillation_decides=True).summary["passes"] != far


@pytest.mark.slow
def test_scintillation_has_its_own_layer_and_takes_nothing_from_the_allowed_area():
    options = {"sites": SITE, "filter_db": 84, "separation_km": 20, "country": "Italy"}
    zones, table = geoint.ras_zones(**options), platforms([30, 110, 200], 135)
    strict = geoint.ras_zones(**options, scintillation_decides=True)
    inside = {
        name: shapely.intersects_xy(zones.layers[name].geometry[0], table.lon, table.lat).tolist()
        for name in ("exceedance", "scintillation", "allowed")
    }
    assert inside == {
        "exceedance": [True, False, False],
        "scintillation": [True, False, True],
        "allowed": [False, True, True],
    }
    assert zones.layers["scintillation"].geometry[0] == strict.layers["exceedance"].geometry[0]
    assert "layer scintillation" in zones.summary["warnings"][-1]


@pytest.mark.slow
def test_a_bundled_site_below_the_band_still_fails_and_the_verdict_says_so():
    result = geoint.ras_check(at="52.9,6.9")
    assert not result.summary["passes"]
    assert "LOFAR core and Westerbork are not known to observe at 49 GHz" in result.verdict
    assert "not known" not in geoint.ras_check(at="50.2,6.5").verdict  # Effelsberg


@pytest.mark.slow
def test_only_a_users_own_highest_frequency_drops_a_site():
    near = platforms([10])
    assert not geoint.ras_check(near, sites=SITE.assign(known_frequency_ghz=8)).summary["passes"]
    assert not geoint.ras_check(near, sites=SITE.assign(max_frequency_ghz=49)).summary["passes"]
    low = SITE.assign(max_frequency_ghz=43)
    for result in (geoint.ras_check(near, sites=low), geoint.ras_zones(sites=low)):
        assert "o site observes at 49 GHz" in result.verdict
        assert "leaves out 1 site" in result.summary["warnings"][0]
        assert result.summary["sites"] == []
    assert not geoint.ras_check(near, sites=low, frequency_ghz=31).summary["passes"]


def test_a_platform_below_a_mountain_site_is_in_sight():
    low = platforms([55], altitude_km=1.0, filter_db=60)
    assert not geoint.ras_check(low, sites=SITE.assign(height_m=5000)).summary["passes"]


@pytest.mark.slow
def test_a_telescope_pattern_is_a_name_a_table_or_a_function():
    table = pd.DataFrame({"angle_deg": [0, 20, 180], "gain_dbi": [40, 0, 0]})
    choices = [("ra1631", {"diameter_m": 30}, 4), (table, {}, 20), (lambda _: 7.0, {}, 7)]
    for pattern, settings_, gain_dbi in choices:  # RA.1631 has 34 - 30 log(10) at 10°
        (pair,) = geoint.ras_check(
            platforms([80]), sites=SITE, off_axis_deg=10, telescope_pattern=pattern, **settings_
        ).summary["pairs"]
        assert pair["threshold_dbw_m2_mhz"] == pytest.approx(-149 - gain_dbi)


@pytest.mark.slow
def test_a_loss_model_replaces_the_gas_loss():
    def spfd(loss):
        result = geoint.ras_check(platforms([80]), sites=SITE, loss=loss)
        return result.summary["pairs"][0]["spfd_dbw_m2_mhz"]

    table = pd.DataFrame({"elevation_deg": [0, 90], "loss_db": [5, 5]})
    assert spfd(table) == pytest.approx(spfd("free-space") - 5)
    assert spfd(lambda path: 2.0) == pytest.approx(spfd("free-space") - 2)
    assert spfd("p676+p618") == spfd("p676") < spfd("free-space")


@pytest.mark.slow
def test_a_site_check_imports_nothing_that_it_does_not_need(tmp_path):
    program = (
        "import sys; from geoint.cli import main\n"
        f"main(['ras', 'check', '--at', '50.2,6.5', '--no-maps', '-o', {str(tmp_path)!r}])\n"
        "print(*sys.modules)"
    )
    done = subprocess.run(
        [sys.executable, "-c", program], capture_output=True, text=True, check=True
    )
    loaded = set(done.stdout.splitlines()[-1].split())
    assert "geoint.methods.f1819" in loaded
    heavy = {"numba", "sgp4", "geoint.earth.orbits", "scipy.spatial", "scipy.ndimage", "matplotlib"}
    assert not heavy & loaded


@pytest.mark.slow
def test_a_low_platform_is_not_shielded_by_the_air_above_it():
    """The closed form: no path loses more than its length times the attenuation at the ground."""
    low = platforms([55.0], altitude_km=2.0)
    (pair,), (clear,) = (
        geoint.ras_check(low, sites=SITE, loss=loss).summary["pairs"]
        for loss in (None, "free-space")
    )
    air = {"dry_pressure_hpa": 1013.25, "temperature_k": 288.15, "vapour_g_m3": 1}
    most_db = 55.1 * geoint.radio.propagation.gas_attenuation(49, **air).total_db_km
    assert 0.7 * most_db < clear["spfd_dbw_m2_mhz"] - pair["spfd_dbw_m2_mhz"] < most_db


@pytest.mark.slow
def test_the_printed_margin_is_the_one_that_decides():
    """F.1819's distance and steady level decide, and `margin_db` has scintillation as well."""
    passing = geoint.ras_check(at="50.2,7.6", site="Effelsberg", filter_db=84)
    (site,) = passing.summary["sites"]
    assert (site["result"], site["margin_db"]) == ("passes", pytest.approx(-1.6, abs=0.05))
    assert passing.summary["deciding_margin_db"] == site["steady_margin_db"] > 0
    assert passing.brief.filter(like="margin").to_numpy().tolist() == [[site["steady_margin_db"]]]

    too_close = geoint.ras_check(at="50.2,6.5", site="Effelsberg")
    (site,) = too_close.summary["sites"]
    assert (site["result"], site["margin_db"]) == ("fails", pytest.approx(7.9, abs=0.05))
    assert too_close.summary["deciding_margin_db"] is None
    assert too_close.brief.filter(like="margin").isna().all(axis=None)
    assert "-164 dB(W/m²) in 1 MHz, at 48.94-49.04 GHz" in too_close.summary["subtitle"]
