"""An mss result says what it rests on, and is not assessed where the run cannot tell."""

from pathlib import Path

import pandas as pd
import pytest
import shapely
from geopandas import GeoDataFrame

import geoint
from geoint.methods.m1143 import assess_station

CASES = Path(__file__).parent / "mss_cases"
LEO_F = {"constellation": "leo-f", "emission": "mask"}
HOP = {"tx_lat": 40.2, "tx_lon": 0.35, "rx_lat": 40.0, "rx_lon": 0.0}
WHOLE_HOP = HOP | {
    "kind": "digital",
    "tx_height_m": 100,
    "rx_height_m": 100,
    "frequency_mhz": 2185,
    "bandwidth_mhz": 10,
    "eirp_dbw": 32,
    "gain_dbi": 33,
    "pattern": "f1245",
    "feeder_loss_db": 2,
    "noise_figure_db": 4,
    "loss_db": 0,
    "threshold_dbw": -106,
    "objective_percent": 0.01,
}

pytestmark = pytest.mark.slow


def assumed(result):
    return {item["name"] for item in result.summary["assumptions"]}


@pytest.mark.parametrize(
    ("values", "phrase"),
    [
        ({"constellation": "leo-f", "azimuth_deg": 180}, "with assumed beams"),
        (LEO_F | {"days": 2}, "in the first 2 days"),
        (LEO_F | {"worst_month": False}, "with no search for the worst month"),
        ({"constellation": CASES / "plan.toml", "frequency_mhz": 2185}, "at 2185 MHz only"),
        ({"constellation": CASES / "meo.toml", "emission": "mask"}, "every satellite on the mask"),
    ],
)
def test_what_is_not_examined_is_in_the_verdict(values, phrase):
    quick = {"months": 0, "step_s": 200, "convergence_percent": 20}
    result = geoint.mss_fdp(lat=40, height_m=0, **quick, **values)
    assert result.verdict.endswith(phrase)
    assert len(result.summary["conditions"]) == 1


def test_the_recommendations_own_scenario_is_no_condition():
    assert geoint.mss_fdp(lat=40, months=0, **LEO_F).summary["conditions"] == []


def test_a_station_within_its_uncertainty_of_the_criterion_is_not_assessed():
    values = LEO_F | {"lat": 40, "days": 2, "azimuth_deg": 50}
    first = geoint.mss_fdp(**values).summary
    fdp, error = first["fdp_percent"], first["convergence_percent"] / 100
    results = [
        geoint.mss_fdp(**values, criterion_percent=fdp * (1 + part * error))
        for part in (-0.5, 0.5, 1.5)
    ]
    assert [each.summary["result"] for each in results] == ["fails", "not assessed", "passes"]
    assert results[1].verdict.endswith("To settle it, give more --days")


def test_a_route_within_its_uncertainty_of_an_objective_is_not_assessed():
    values = LEO_F | {"lat": 48, "days": 2, "azimuth_deg": 50}
    noise_pw0p = geoint.mss_route(**values).summary["objectives"][0]["noise_pw0p"]
    summary = geoint.mss_route(**values, long_term=(1.001 * noise_pw0p, 20)).summary
    assert (summary["result"], summary["passes"]) == ("not assessed", False)
    assert summary["deciding_margin_db"] < 0 < summary["margin_db"]


def test_a_link_within_its_uncertainty_of_its_share_is_not_assessed():
    values = LEO_F | {"links": pd.DataFrame([WHOLE_HOP]), "days": 2, "geoclimatic_factor": 1e-5}
    share = geoint.mss_link(**values).summary["routes"][0]["share_percent"]
    assert (
        geoint.mss_link(**values, share_percent=1.001 * share).summary["result"] == "not assessed"
    )


def test_a_link_states_the_values_that_stand_in_for_its_own():
    values = LEO_F | {"step_s": 200, "convergence_percent": 20}
    whole = geoint.mss_link(pd.DataFrame([WHOLE_HOP]), dn1=-300, roughness_m=50, **values)
    assert whole.summary["conditions"] == []
    assert not {"dn1", "roughness_m"} & assumed(whole)
    blank = geoint.mss_link(pd.DataFrame([WHOLE_HOP, WHOLE_HOP | {"eirp_dbw": None}]), **values)
    assert blank.verdict.endswith("with some reference values and in an assumed climate")
    assert "stand in for eirp_dbw where" in blank.summary["conditions"][0]


def test_an_analogue_links_own_feeder_loss_is_not_listed_as_assumed():
    for columns, is_assumed in (({}, True), ({"feeder_loss_db": 3}, False)):
        links = pd.DataFrame([HOP | {"kind": "analogue"} | columns])
        result = geoint.mss_link(links, days=0.5, **LEO_F)
        assert ("analogue feeder loss" in assumed(result)) == is_assumed


@pytest.mark.parametrize(
    ("command", "values"),
    [
        (geoint.mss_fdp, {"lat": 40}),
        (geoint.mss_route, {"lat": 40, "azimuth_deg": 50}),
        (geoint.mss_link, {"links": CASES / "ana.csv"}),
        (geoint.mss_zones, {"country": "AD", "analogue": False}),
    ],
)
def test_a_repeated_study_rests_on_the_same(tmp_path, command, values):
    orbits = tmp_path / "orbits.toml"
    orbits.write_text((CASES / "meo.toml").read_text("utf-8").split("[[beams]]")[0], "utf-8")
    first = command(constellation=orbits, days=0.5, reference_temperature_k=290, **values)
    first.write(tmp_path / "out", maps=False)
    again = geoint.run(tmp_path / "out")
    assert "reference_temperature_k" not in assumed(first)
    assert "every satellite on the mask" in first.verdict
    for key in ("assumptions", "conditions"):
        assert again.summary[key] == first.summary[key]


def test_links_that_are_left_out_or_filled_in_are_conditions_and_not_notes_too():
    links = pd.DataFrame([HOP, HOP | {"tx_lon": 20.35, "rx_lon": 20.0}])
    west = GeoDataFrame(geometry=[shapely.box(-1, 39, 1, 41)], crs=4326)
    result = geoint.mss_link(links, within=west, days=0.5, **LEO_F)
    assert "for the links in the region only" in result.verdict
    conditions, notes = (" ".join(result.summary[key]) for key in ("conditions", "notes"))
    for column in ("rx_height_m", "tx_height_m", "eirp_dbw", "gain_dbi", "noise_figure_db"):
        assert column in conditions
    assert "is taken" not in notes


@pytest.mark.parametrize("pointing", [{}, {"azimuth_deg": 50}])
def test_a_stations_own_result_passes_only_where_the_study_does(monkeypatch, pointing):
    found = []

    def recorded(*arguments, **options):
        found.append(assess_station(*arguments, **options))
        return found[-1]

    monkeypatch.setattr("geoint.studies.mss.fdp.assess_station", recorded)
    summary = geoint.mss_fdp(lat=40, days=2, **LEO_F, **pointing).summary
    least_percent = summary["criterion_percent"] / 10 ** (summary["deciding_margin_db"] / 10)
    assert found[0].passes(1.001 * least_percent)
    assert not found[0].passes(0.999 * least_percent)
    top_percent = summary["fdp_percent"] * (1 + summary["convergence_percent"] / 100)
    assert found[0].passes(1.001 * top_percent) == bool(pointing)


@pytest.mark.parametrize(
    ("command", "values"),
    [
        (geoint.mss_fdp, {"lat": 40}),
        (geoint.mss_route, {"lat": 40, "azimuth_deg": 50}),
        (geoint.mss_zones, {"country": "AD", "analogue": False}),
    ],
)
def test_a_pass_is_for_sea_level_unless_a_height_is_given(command, values):
    values = values | LEO_F | {"days": 2, "averaging_db": 30}
    bare, given = command(**values), command(**values, height_m=0)
    assert bare.summary["passes"]
    assert bare.verdict.endswith("for a station at sea level")
    assert "sea level" not in given.verdict


def test_beams_that_are_scaled_to_the_mask_do_not_show_that_the_pfd_is_within_it():
    values = {"country": "AD", "analogue": False, "days": 2, "criterion_percent": 0.1}
    verdict = geoint.mss_zones(constellation="leo-f", **values).verdict
    assert "if the pfd is within the threshold" in verdict
    assert "with assumed beams" in verdict
