"""A value that the user gave is never listed as assumed, in the first run or in a repeat."""

import pytest

import geoint

PATH = {"tx": "50,7", "rx": "50.2,7", "frequency_ghz": 1.4}


def assumed(result):
    return {item["name"] for item in result.summary["assumptions"]}


def stored(result, folder):
    result.write(folder, maps=False)
    return folder / "study.toml"


@pytest.mark.parametrize(("typed", "is_listed"), [({}, True), ({"time_percent": 2}, False)])
def test_a_typed_default_is_not_assumed_and_a_repeat_agrees(tmp_path, typed, is_listed):
    first = geoint.ground_loss(**PATH, **typed)
    assert ("time_percent" in assumed(first)) == is_listed
    second = geoint.run(stored(first, tmp_path / "a"))
    third = geoint.run(stored(second, tmp_path / "b"))
    assert first.summary["assumptions"] == second.summary["assumptions"]
    assert first.summary["assumptions"] == third.summary["assumptions"]


def test_every_value_in_the_users_own_study_file_is_given(tmp_path):
    path = tmp_path / "own.toml"
    lines = ['command = "ground loss"', *(f"{key} = {value!r}" for key, value in PATH.items())]
    path.write_text("\n".join([*lines, "time_percent = 2"]), "utf-8")
    assert "time_percent" not in assumed(geoint.run(path))


def test_an_edited_value_is_given(tmp_path):
    path = stored(geoint.ground_loss(**PATH), tmp_path)
    path.write_text(path.read_text("utf-8").replace("percent = 2.0", "percent = 5.0"), "utf-8")
    assert "time_percent" in geoint.run(path).record.given


def test_a_released_study_file_lists_its_defaults_as_it_did(tmp_path):
    path = stored(geoint.ground_loss(**PATH), tmp_path)
    path.write_text(path.read_text("utf-8").split("given = ")[0], "utf-8")
    assert "time_percent" in assumed(geoint.run(path))
