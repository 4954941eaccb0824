"""Nothing public goes away, and nothing becomes public unrecorded.

These are records of earlier behaviour, not checks of the physics. After adding something public,
run tests/promises/surface.py.
"""

import importlib
import inspect
import json
import re
import tomllib

import pytest
from promises import surface

from geoint.framework import registry

RECORD = json.loads(surface.RECORD.read_text(encoding="utf-8"))
IMPORT_PATHS = json.loads((surface.HERE / "import_paths.json").read_text(encoding="utf-8"))


def assert_as_recorded(found, prefix):
    recorded = {subject: set(RECORD[subject]) for subject in RECORD if prefix(subject)}
    assert {subject: set(items) for subject, items in found.items()} == recorded


def test_python_names_and_arguments():
    assert_as_recorded(surface.python_names(), lambda subject: subject.startswith("geoint."))


@pytest.mark.parametrize("path", IMPORT_PATHS)
def test_a_released_name_is_still_in_the_module_that_defined_it(path):
    module, name = path.rsplit(".", 1)
    now = surface.described(path, getattr(importlib.import_module(module), name))
    for subject, then in IMPORT_PATHS[path].items():
        subject = path + subject
        assert subject in now
        optional = {item for item in then if not item.startswith(surface.REQUIRED)}
        assert optional <= set(now[subject]), subject
        assert {item for item in now[subject] if item.startswith(surface.REQUIRED)} <= set(then)


def test_every_type_in_a_public_signature_is_exported():
    things = surface.public_things()
    exported = {thing for thing in things.values() if inspect.isclass(thing)}
    missing = {
        f"{kind.__module__}.{kind.__name__} in {path}"
        for path, thing in things.items()
        if path != "geoint.Result"  # its figures are descriptions for `draw`, not building blocks
        for kind in surface.types_in_signatures(thing) - exported
    }
    assert not missing, "\n".join(sorted(missing))


def test_every_public_function_and_class_documents_its_arguments():
    faults = []
    for path, thing in surface.public_things().items():
        own = surface.members(thing) if inspect.isclass(thing) else {}
        methods = {f"{path}.{name}": v for name, v in own.items() if inspect.isfunction(v)}
        for name, item in {path: thing, **methods}.items():
            names = [a.split(":")[-1] for a in surface.described(name, item)[name] if " " not in a]
            text = inspect.getdoc(item) or ""
            listed = re.findall(r"\w+", " ".join(re.findall(r"^\**\w[\w, *]*(?= :|$)", text, re.M)))
            if missing := [a for a in names if a not in {"self", "cls", *listed} and a[0] != "_"]:
                faults.append(f"{name}: {', '.join(missing)}")
    assert not faults, "\n".join(faults)


def test_flags():
    assert_as_recorded(surface.flags(), lambda subject: subject.startswith("geoint "))


@pytest.mark.slow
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
