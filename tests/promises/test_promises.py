"""Nothing public goes away, and nothing becomes public unrecorded.

These are records of earlier behaviour, not checks of the physics. After adding something public,
run tests/promises/surface.py.
"""

import json
import tomllib

import pytest
from promises import surface

from geoint.framework import registry

RECORD = json.loads(surface.RECORD.read_text(encoding="utf-8"))


def assert_as_recorded(found, prefix):
    recorded = {subject: set(RECORD[subject]) for subject in RECORD if prefix(subject)}
    assert {subject: set(items) for subject, items in found.items()} == recorded


def test_python_names_and_arguments():
    assert_as_recorded(surface.python_names(), lambda subject: subject.startswith("geoint."))


def test_flags():
    assert_as_recorded(surface.flags(), lambda subject: subject.startswith("geoint "))


@pytest.mark.parametrize("name", surface.stored_names())
def test_a_stored_format_1_study_gives_its_keys_layers_and_figures(name):
    assert_as_recorded(surface.outputs(name), lambda subject: subject == f"output of {name}")
    result = surface.stored_result(name)
    then = json.loads((surface.STORED / name / "headline.json").read_text("utf-8"))
    now = surface.headline(result.summary)
    assert {key: now[key] for key in then} == pytest.approx(then, rel=1e-4, abs=0.01)
    assert not [text for text in result.summary["warnings"] if "has changed" in text]


def test_every_command_has_a_stored_study():
    stored = [
        tomllib.loads(path.read_text("utf-8")) for path in surface.STORED.glob("*/study.toml")
    ]
    assert {study["format"] for study in stored} == {1}
    assert {study["command"] for study in stored} == set(registry.COMMANDS)
