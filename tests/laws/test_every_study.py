"""What holds for every command in the registry."""

import pytest
from laws.seven import drawn
from laws.test_laws import CASES

import geoint
from geoint.framework import registry

pytestmark = pytest.mark.slow
ONLY_MEASURE = {"ground loss", *(name for name in registry.COMMANDS if name.startswith("geo "))}


def test_every_study_that_judges_or_draws_a_zone_is_under_the_laws():
    assert {case.command for case in CASES} == registry.COMMANDS.keys() - ONLY_MEASURE


@pytest.mark.parametrize("case", CASES, ids=lambda case: type(case).__name__)
def test_a_repeat_has_the_same_verdict_and_what_was_given_is_not_assumed(case, tmp_path):
    values, first = drawn(case, case.seeds[0])
    assert not values.keys() & {item["name"] for item in first.summary["assumptions"]}
    first.write(tmp_path, maps=False)
    again = geoint.run(tmp_path)
    for key in ("verdict", "subtitle", "conditions", "assumptions"):
        assert again.summary[key] == first.summary[key]


@pytest.mark.parametrize("case", CASES, ids=lambda case: type(case).__name__)
def test_the_keys_of_a_verdict_agree(case):
    summary = drawn(case, case.seeds[0])[1].summary
    assert "Hz" in summary["subtitle"]
    assert isinstance(summary["conditions"], list)
    if "passes" in summary:
        result, margin_db = summary["result"], summary["deciding_margin_db"]
        assert summary["passes"] == (result == "passes")
        assert margin_db is None or (margin_db >= 0) == (result == "passes")
