"""The seven laws, for every study in the registry that judges or draws a zone."""

import importlib
import inspect
from pathlib import Path

import pytest
from laws.case import Case
from laws.seven import LAWS

pytestmark = pytest.mark.slow


def cases():
    """Every `Case` that a file named `*_cases.py` defines, and that names a command."""
    for path in sorted(Path(__file__).parent.glob("*_cases.py")):
        module = importlib.import_module(f"laws.{path.stem}")
        for _, kind in inspect.getmembers(module, inspect.isclass):
            if issubclass(kind, Case) and kind.command and kind.__module__ == module.__name__:
                yield kind()


CASES = list(cases())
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
