"""What import-linter's layers do not hold."""

import ast
from graphlib import TopologicalSorter

import pytest
from helpers import ROOT

from geoint.framework.registry import COMMANDS

FILES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (ROOT / "geoint").rglob("*.py")
}


def imported_by(module):
    """Every import in a file, those inside functions and for type checkers too."""
    found = set()
    for node in ast.walk(ast.parse(FILES[module].read_text("utf-8"))):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            whole = [f"{node.module}.{alias.name}" for alias in node.names]
            found |= {name if name in FILES else node.module for name in whole}
    return found


@pytest.mark.slow
def test_no_files_import_each_other_in_a_circle():
    graph = {module: imported_by(module) & FILES.keys() - {module} for module in FILES}
    assert len(list(TopologicalSorter(graph).static_order())) == len(FILES)


@pytest.mark.slow
def test_no_study_or_method_imports_matplotlib_or_cartopy():
    names = [name for name in FILES if name.startswith(("geoint.studies", "geoint.methods"))]
    libraries = {imported.split(".")[0] for name in names for imported in imported_by(name)}
    assert "numpy" in libraries
    assert not libraries & {"matplotlib", "cartopy"}


@pytest.mark.slow
def test_every_study_has_the_same_few_file_names():
    """A file is a study's own, under one of four names, or else two studies share it."""
    studies = {f"geoint.studies.{command.replace(' ', '.')}" for command in COMMANDS}
    own = {
        study + ending for study in studies for ending in ("", "_inputs", "_findings", "_figures")
    }
    graph = {name: imported_by(name) for name in FILES if name.startswith("geoint.studies.")}

    def reached_from(name):
        return {name}.union(*(reached_from(other) for other in graph[name] & graph.keys()))

    reached = [reached_from(study) for study in studies]
    others = [name for name in graph if name.count(".") == 3 and name not in own]
    assert [name for name in others if sum(name in each for each in reached) < 2] == []
