"""What the verdicts of the `drs` studies rest on, and how they say so."""

import pandas as pd
import pytest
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
