"""The four mss commands, end to end."""

import json
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import shapely
from geopandas import GeoDataFrame

import geoint
from geoint.core.errors import InputError
from geoint.validation.m1143 import figures

INPUTS = Path(__file__).parents[2] / "data" / "inputs"
EXAMPLE = INPUTS / "mss_constellation.toml"
LEO_F = {"constellation": "leo-f", "emission": "mask"}
ORBITS = "[[orbits]]\naltitude_km = 1414\ninclination_deg = 52\n"
BEAMS = "[[beams]]\nmajor_deg = 90\neirp_dbw_mhz = 5\nbandwidth_khz = 2000\n"
LINK = {"name": "A", "tx_lat": 40.2, "tx_lon": 0.35, "rx_lat": 40.0, "rx_lon": 0.0}


def fdp(**values):
    return geoint.mss_fdp(**{"lat": 40, "months": 0} | values).summary


def link(*rows, **values):
    table = pd.DataFrame([LINK | row for row in rows])
    return geoint.mss_link(table, **LEO_F | {"days": 5, "geoclimatic_factor": 1e-5} | values)


def written(folder, text, name="system.toml"):
    (folder / name).write_text(text, encoding="utf-8")
    return folder / name


def test_every_printed_figure_is_met():
    assert [figure.name for figure in figures() if figure.missed] == []


@pytest.mark.slow
def test_fdp_with_its_defaults_against_an_independent_integral(tmp_path):
    """117.6 % is from `mss_twin.shell_fdp_percent`."""
    result = geoint.mss_fdp(constellation="leo-d", lat=40, emission="mask", months=2)
    summary = result.summary
    assert summary["fdp_percent"] == pytest.approx(117.6, rel=0.03)
    assert (summary["azimuth_deg"], summary["passes"], summary["converged"]) == (54.5, False, True)
    assert (summary["pfd_margin_db"], summary["pfd_over_threshold"]) == (0, False)
    assert summary["worst_month_fdp_percent"] == pytest.approx(117.6, rel=0.03)
    level, percent = result.tables["i_over_n"].to_numpy().T
    mean = 10 ** (level / 10) @ -np.diff(percent, append=0)
    assert mean == pytest.approx(summary["fdp_percent"], rel=0.01)
    result.write(tmp_path)
    assert (tmp_path / "azimuths.png").exists()
    assert geoint.run(tmp_path).summary["fdp_percent"] == summary["fdp_percent"]


@pytest.mark.slow
def test_a_given_azimuth_is_the_one_reported():
    summary = fdp(**LEO_F, azimuth_deg=-270)
    assert (summary["azimuth_deg"], summary["worst_azimuth_deg"]) in [(90, 51.5), (90, 308.5)]
    assert summary["fdp_percent"] == pytest.approx(32.4, rel=0.03)


@pytest.mark.slow
def test_each_change_to_the_station_moves_the_fdp_by_its_decibels():
    def level_db(**values):
        return 10 * np.log10(fdp(**LEO_F, days=1, **values)["fdp_percent"])

    base = level_db()
    assert level_db(noise_figure_db=7, feeder_loss_db=3, averaging_db=2) == pytest.approx(base - 6)
    assert level_db(bandwidth_mhz=10) == pytest.approx(base)
    assert level_db(mask=["5,-133", (25, -123)]) == pytest.approx(base - 10)


def test_an_isotropic_table_takes_the_same_from_every_azimuth(tmp_path):
    table = written(tmp_path, "angle_deg,gain_dbi\n0,3\n180,3\n", "antenna.csv")
    by_azimuth = geoint.mss_fdp(**LEO_F, lat=40, days=1, antenna=table).tables["azimuths"]
    assert by_azimuth["fdp_percent"].to_numpy() == pytest.approx(by_azimuth["fdp_percent"][0])


@pytest.mark.slow
def test_an_antenna_may_be_any_named_pattern_or_a_function():
    def flat(_angle_deg):
        return 0.0

    named, own = (fdp(**LEO_F, days=1, antenna=each)["fdp_percent"] for each in ("isotropic", flat))
    assert named == pytest.approx(own)
    assert link({}, antenna=flat).layers["links"]["pattern"][0] == "flat"


@pytest.mark.slow
def test_an_eirp_in_4_khz_below_the_even_spread_is_raised_to_it(tmp_path):
    values = {"lat": 40, "days": 0.5, "frequency_mhz": 2185, "azimuth_deg": 90}
    flat, low = (
        geoint.mss_route(constellation=written(tmp_path, ORBITS + BEAMS + more), **values).summary
        for more in ("", "eirp_dbw_4khz = -40")
    )
    assert low["pfd_margin_db"] == flat["pfd_margin_db"]
    assert any("cannot be" in text for text in low["warnings"])


@pytest.mark.slow
def test_a_short_run_warns_that_it_has_not_converged():
    summary = fdp(**LEO_F, days=2)
    assert not summary["converged"]
    assert any("not 2 %" in text for text in summary["warnings"])
    capped = fdp(**LEO_F, convergence_percent=0.01, max_days=300)
    assert not capped["converged"]
    assert 200 < capped["simulated_days"] <= 300


@pytest.mark.slow
def test_nothing_in_sight_is_zero_and_null(tmp_path):
    result = geoint.mss_fdp(constellation="leo-d", lat=90, days=1)
    result.write(tmp_path)
    summary = json.loads((tmp_path / "summary.json").read_text(encoding="utf-8"))
    assert (summary["fdp_percent"], summary["passes"], summary["peak_i_over_n_db"]) == (
        0,
        True,
        None,
    )


def test_a_frequency_outside_the_bands_needs_a_mask():
    with pytest.raises(InputError, match=r"2300 MHz is outside M\.1143's bands.*--mask"):
        fdp(constellation="leo-d", frequency_mhz=2300)
    assert fdp(constellation="leo-d", frequency_mhz=2300, mask="0,-130", days=1)["fdp_percent"] > 0


@pytest.mark.slow
def test_a_file_of_a_presets_orbits_gives_its_result(tmp_path):
    text = ORBITS + "planes = 8\nsatellites_per_plane = 6\nphasing_deg = 7.5\n"
    expected = fdp(constellation="leo-d", emission="mask", days=1)["fdp_percent"]
    turns = 86_400 / (2 * np.pi) * (398_600.4418 / 7792.137**3) ** 0.5
    for size in ("altitude_km = 1414", "radius_km = 7792.137", f"revolutions_per_day = {turns}"):
        path = written(tmp_path, text.replace("altitude_km = 1414", size))
        found = fdp(constellation=path, frequency_mhz=2491.75, days=1)
        assert found["fdp_percent"] == pytest.approx(expected, rel=1e-3)


def test_beams_on_other_channels_do_not_interfere():
    summary = fdp(constellation=EXAMPLE, frequency_mhz=2165, days=1)
    assert summary["fdp_percent"] == 0
    assert any("No beam" in text for text in summary["warnings"])


@pytest.mark.slow
def test_tdma_beams_are_at_their_minimum_far_from_every_cell(tmp_path):
    text = EXAMPLE.read_text(encoding="utf-8")
    idle = written(tmp_path, re.sub(r"((?:eirp|bandwidth)\w+ = )\[(-?\d+),.*?\]", r"\1\2", text))
    values = {"constellation": EXAMPLE, "traffic": INPUTS / "mss_traffic_tdma.toml", "days": 1}
    far = {"lat": -40, "lon": -170}
    least = fdp(constellation=idle, days=1, **far)["fdp_percent"]
    assert fdp(**values, **far)["fdp_percent"] == pytest.approx(least, rel=1e-5)
    europe = fdp(**values, lon=10)
    assert europe["fdp_percent"] > fdp(constellation=idle, days=1, lon=10)["fdp_percent"] * 1.01
    assert "traffic_daily" in [item["name"] for item in europe["inputs"]]


@pytest.mark.slow
def test_cdma_puts_interference_where_the_traffic_is():
    values = {"constellation": EXAMPLE, "traffic": INPUTS / "mss_traffic_cdma.toml", "days": 1}
    assert fdp(**values, lon=10)["fdp_percent"] > 1.5 * fdp(**values, lon=-170)["fdp_percent"] > 0


@pytest.mark.slow
def test_the_other_example_constellations_run():
    repeating = geoint.mss_fdp(
        constellation=INPUTS / "mss_constellation_elliptical.toml", lat=45, months=0
    )
    assert repeating.summary["timing"] == "repeat"
    worst_start = repeating.tables["starts"]["fdp_percent"].max()
    assert repeating.summary["fdp_percent"] == pytest.approx(worst_start, rel=0.05)
    assert fdp(constellation=INPUTS / "mss_constellation_elements.toml", days=1)["fdp_percent"] > 0
    bare = fdp(constellation=INPUTS / "satellites.tle", frequency_mhz=2185, days=1)
    assert bare["emission"] == "mask"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", r"\[\[orbits\]\] or elements"),
        (ORBITS.replace("altitude_km", "altitude"), "Did you mean 'altitude_km'"),
        (ORBITS + "radius_km = 7000", "give one of"),
        (ORBITS + "eccentricity = 0.1", "apogee_km goes with"),
        (ORBITS.replace("altitude", "radius"), "perigee_altitude_km is -4964"),
        (ORBITS + "planes = 1000000000", "past the limit"),
        (ORBITS + BEAMS + "minor_deg = 100", "swap them"),
        (ORBITS + BEAMS + "side_lobe_db = -22", "S.672 has"),
        (ORBITS + BEAMS + 'pattern = "table"', "go together"),
        (ORBITS + BEAMS.replace("= 5", "= [5, 3, 1]"), "rising order"),
        ("max_power_w = 5\n" + ORBITS, "no .*beams"),
        ('elements = "gone.tle"', "gone.tle"),
    ],
)
def test_a_bad_constellation_file_is_refused(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        fdp(constellation=written(tmp_path, text), frequency_mhz=2185)


@pytest.mark.parametrize(
    ("text", "table", "message"),
    [
        ("", "", "needs access"),
        ('access = "cdma"\ncountries = "t.csv"', "country,traffic\nFR,medium", "row 2.*medium"),
        ('access = "cdma"\ncountries = "t.csv"', "country,traffic\nFR,low\nFrance,high", "repeats"),
        ('access = "tdma"\ncells = "t.csv"', "", "beam_carriers is required"),
    ],
)
def test_a_bad_traffic_file_is_refused(tmp_path, text, table, message):
    written(tmp_path, table, "t.csv")
    with pytest.raises(InputError, match=message):
        fdp(constellation="leo-d", traffic=written(tmp_path, text))


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"traffic": INPUTS / "mss_traffic_cdma.toml"}, "--traffic would have no effect"),
        ({"days": 3, "timing": "repeat"}, "leave out --timing"),
        ({"days": 3, "max_days": 9}, "--max-days would have no effect"),
        ({"days": 1e-4}, "under 10 steps"),
        ({"days": 30_000, "step_s": 0.001}, "past the limit"),
        ({"start": "2025-01-01"}, "ideal orbits"),
        ({"antenna": "omni"}, "needs --gain-dbi"),
        ({"sector_deg": 60}, "not a sector"),
        ({"mask": "5"}, "two numbers"),
        ({"constellation": "leo-x"}, "leo-d, leo-f, d2d"),
    ],
)
def test_flags_that_make_no_sense_are_refused(values, message):
    with pytest.raises(InputError, match=message):
        fdp(**LEO_F | values)


@pytest.mark.slow
def test_the_route_is_judged_against_both_objectives(tmp_path):
    values = LEO_F | {"lat": 48, "lon": 15, "days": 5, "azimuth_deg": 50}
    result = geoint.mss_route(**values)
    assert (result.summary["passes"], result.summary["length_km"]) == (True, 600)
    assert (len(result.layers["stations"]), len(result.layers["exceedance"])) == (13, 0)
    strict = geoint.mss_route(**values, short_term="1000,0.01")
    assert [row["passes"] for row in strict.summary["objectives"]] == [True, False]
    assert "Austria" in strict.layers["exceedance"]["countries"][0]
    strict.write(tmp_path)


def test_a_links_budget_by_hand():
    """37.17 km at 2185 MHz loses 130.64 dB; 32 + 33 - 2 dBW over -129.98 leaves 62.33 dB."""
    summary = link({"owner": "=x"}, allowance_db=0).summary
    (hop,), (route,) = summary["links"], summary["routes"]
    assert (hop["length_km"], hop["c_over_n_db"]) == pytest.approx((37.2, 62.33), abs=0.05)
    assert hop["azimuth_deg"] == pytest.approx(53.2, abs=0.2)
    margin_db = hop["c_over_n_db"] - 23.975
    deep = hop["multipath_occurrence_percent"] * 10 ** (-margin_db / 10)
    assert route["outage_without_percent"] == pytest.approx(deep, rel=1e-3)
    assert route["objective_percent"] == pytest.approx(0.054 * hop["length_km"] / 2500)


@pytest.mark.slow
def test_the_example_links_fail_for_each_cause(tmp_path):
    result = geoint.mss_link(INPUTS / "mss_links.csv", **LEO_F)
    causes = dict(result.tables["routes"][["route", "cause"]].to_numpy())
    assert causes == {
        "Plain": "misses its objective without the satellites",
        "Ridge": "misses its objective",
        "Trunk": "the satellites take over their share",
        "Quarry": "",
        "Relay": "",
    }
    assert len(result.layers["exceedance"]) == 5
    curves = result.tables["distribution"]
    assert (curves["time_below_percent"] >= curves["time_below_without_percent"] - 1e-9).all()
    result.write(tmp_path)


@pytest.mark.slow
def test_within_keeps_a_route_whole():
    far = {"tx_lat": 45.2, "rx_lat": 45.0}
    within = GeoDataFrame(geometry=[shapely.box(-1, 39, 1, 41)], crs=4326)
    result = link(
        {"route": "R"}, far | {"name": "B", "route": "R"}, far | {"name": "C"}, within=within
    )
    assert list(result.layers["links"]["name"]) == ["A", "B"]
    assert result.summary["accounts"][-1]["used"] == 2


@pytest.mark.parametrize(
    ("rows", "values", "message"),
    [
        ([{"tx_lat": 40.0, "tx_lon": 0.0}], {}, "km apart"),
        ([{"route": "R"}, {"route": "R", "kind": "analog"}], {}, "both digital and analogue"),
        ([{"kind": "analogue", "threshold_dbw": -100}], {}, "takes no threshold_dbw"),
        ([{}], {"geoclimatic_factor": 0.5}, "2000 %"),
        ([{}], {"dn1": -100}, "--dn1 would have no effect"),
        ([{}], {"mask_4khz": "0,-140"}, "--mask-4khz would have no effect"),
        ([{"frequency_mhz": 2400}], {}, "--mask"),
    ],
)
def test_bad_links_are_refused(rows, values, message):
    with pytest.raises(InputError, match=message):
        link(*rows, **values)


@pytest.mark.slow
def test_zones_agree_with_a_station_and_list_administrations(tmp_path):
    result = geoint.mss_zones(**LEO_F, country=["Spain", "Andorra"], grid_deg=5)
    assert result.summary["same_at_every_longitude"]
    assert result.summary["countries"] == ["Andorra", "Spain"]
    by_lat = result.tables["stations"].set_index("lat")["fdp_percent"]
    assert by_lat[40.0] == pytest.approx(86.4, rel=0.03)
    result.write(tmp_path)


@pytest.mark.slow
def test_the_edge_of_a_zone_is_where_a_station_meets_the_criterion():
    values = {"constellation": "leo-d", "emission": "mask", "criterion_percent": 70}
    zone = geoint.mss_zones(**values, country="Chad", grid_deg=5, analogue=False).layers[
        "exceedance"
    ]
    south = zone.total_bounds[1]
    assert fdp(**values, lat=south - 0.5)["passes"]
    assert not fdp(**values, lat=south + 0.5)["passes"]


@pytest.mark.slow
def test_no_zone_is_an_empty_layer(tmp_path):
    result = geoint.mss_zones(**LEO_F, averaging_db=20, country="Fiji", grid_deg=5)
    assert (result.summary["passes"], result.summary["countries"]) == (True, [])
    assert result.layers["exceedance"].empty
    assert not result.layers["worst_case"].empty
    result.write(tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize(
    "values",
    [{"days": 1}, {"traffic": INPUTS / "mss_traffic_tdma.toml", "step_s": 300, "max_days": 1}],
    ids=["span", "traffic"],
)
def test_longitude_is_simulated_where_there_is_no_symmetry(values):
    values = values | {"frequency_mhz": 2185}
    result = geoint.mss_zones(constellation=EXAMPLE, country="Spain", grid_deg=10, **values)
    row = result.tables["stations"].query("lat == 40").set_index("lon")["fdp_percent"]
    assert not result.summary["same_at_every_longitude"]
    assert row.nunique() == len(row) > 1
    alone = fdp(constellation=EXAMPLE, lon=-10, **values)
    assert row[-10.0] == pytest.approx(alone["fdp_percent"], rel=1e-9)
