"""What the verdicts of the `drs` studies rest on, and how they say so."""

import pandas as pd
import pytest
import shapely
from geopandas import GeoDataFrame
from helpers import ROOT

import geoint

pytestmark = pytest.mark.slow

VALLEY = {"at": "46.5,8", "dem": ROOT / "data" / "inputs" / "synthetic_valley.tif"}
CITIES = pd.DataFrame(
    {"name": ["Large", "Small"], "lat": 34.0, "lon": [-118.2, -100], "population": [14e6, 1e6]}
)
POCS = {"cities": CITIES, "orbit": "iss", "days": 1}


def assumed(result):
    return {item["name"] for item in result.summary["assumptions"]}


@pytest.mark.parametrize(
    ("study", "values", "name", "value"),
    [
        ("geo_horizon", VALLEY, "antenna_height_m", 30),
        ("drs_check", VALLEY, "antenna_height_m", 30),
        ("drs_check", {"at": "48,2"}, "hub_antenna", "sector"),
        ("drs_pocs", POCS, "hub_pattern", "table1"),
        ("drs_pocs", POCS, "node_lon_deg", 0),
        ("geo_tiles", {"at": "50,7"}, "server", "http://127.0.0.1/never-fetched"),
    ],
)
def test_a_given_value_is_not_assumed_and_a_repeat_agrees(tmp_path, study, values, name, value):
    for typed in ({}, {name: value}):
        first = getattr(geoint, study)(**values, **typed)
        assert (name in assumed(first)) == (not typed)
        folder = tmp_path / str(len(typed))
        first.write(folder, maps=False)
        again = geoint.run(folder).summary
        for key in ("assumptions", "conditions"):
            assert again.get(key) == first.summary.get(key)


def test_a_chosen_gas_model_is_not_assumed():
    assert "gas_model" in assumed(geoint.drs_pocs(**POCS))
    assert "gas_model" not in assumed(geoint.drs_pocs(**POCS, loss="f1509"))


def test_the_bundled_cities_are_an_assumption_and_need_no_note():
    result = geoint.geo_cities()
    assert result.summary["notes"] == []
    assert "cities" in assumed(result)


WEST = GeoDataFrame(geometry=[shapely.box(-130, 10, -110, 50)], crs=4326)


@pytest.mark.parametrize(
    ("values", "ending"),
    [
        ({"cities": CITIES}, "toward Large"),
        ({}, "with the populations of 2007"),
        ({"cities": CITIES, "within": WEST}, "for the cities in the region only"),
        ({"cities": CITIES, "min_population": 2e6}, "for cities above 2,000,000 people only"),
    ],
)
def test_a_pass_names_the_hubs_that_it_may_lack(values, ending):
    """F.1509 Annex 1 §2.1 counts every city of more than 750 000 people."""
    result = geoint.drs_scan(slot=-41, threshold_dbw_mhz=-120, **values)
    assert result.summary["passes"]
    assert result.verdict.endswith(ending)


def test_a_short_proximity_run_says_so_in_its_verdict():
    """F.1509 Annex 1 §6 runs for 30 days."""
    short = geoint.drs_pocs(**POCS, step_s=60)
    assert short.verdict.endswith("in a run of only 1 day and from only 1,440 samples")
    assert geoint.drs_pocs(cities=CITIES, orbit="iss", step_s=60).summary["conditions"] == []


@pytest.mark.parametrize(("change_db", "result"), [(-1e-6, "passes"), (1e-6, "fails")])
def test_a_tracking_run_turns_where_its_margin_says(change_db, result):
    """Closed form: every level follows the hubs' e.i.r.p., dB for dB."""
    run = {"slot": -41, "cities": CITIES, "days": 2, "step_s": 5}
    margin_db = geoint.drs_track(**run).summary["deciding_margin_db"]
    summary = geoint.drs_track(**run, eirp_dbw_mhz=8 + margin_db + change_db).summary
    assert summary["result"] == result
    assert (summary["orbits_over"] + summary["part_orbits_over"] > 0) == (result == "fails")
