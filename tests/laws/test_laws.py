"""The seven laws, for every study in the registry that judges or draws a zone."""

import importlib
from pathlib import Path

import pytest
from laws.case import Case
from laws.seven import LAWS

pytestmark = pytest.mark.slow

for path in sorted(Path(__file__).parent.glob("*_cases.py")):
    importlib.import_module(f"laws.{path.stem}")


def cases_of(kind):
    """Every case that names a command."""
    for child in kind.__subclasses__():
        if child.command:
            yield child()
        yield from cases_of(child)


CASES = list(cases_of(Case))
TRIALS = [
    pytest.param(case, number, seed, id=f"{type(case).__name__}-law{number}-seed{seed}")
    for case in CASES
    for seed in case.seeds
    for number in LAWS
    if number not in dict(case.exempt)
]


@pytest.mark.parametrize(("case", "number", "seed"), TRIALS)
def test_law(case, number, seed):
    LAWS[number](case, seed)
