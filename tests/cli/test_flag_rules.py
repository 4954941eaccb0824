"""The rules by which a model says which flags go together."""

import pandas as pd
import pytest

from geoint import InputError
from geoint.framework.flags import Flags, NotWith, OneOf, OnlyWith, UnusedWhen
from geoint.framework.parameters import Model, Table, parameter


class Base(Model):
    gas_loss: bool = parameter(False, "")
    height_m: float = parameter(0.0, "")
    flag_rules = (OnlyWith("height_m", "gas_loss"),)


class Example(Base):
    sites: Table | None = parameter(None, "", positional=True)
    at: tuple[str, ...] = parameter((), "")
    gain_dbi: float = parameter(0.0, "")
    angle_deg: float | None = parameter(None, "")
    flag_rules = (
        OneOf(("sites", "at"), required="the sites"),
        NotWith("gain_dbi", "angle_deg", "which gives the gain"),
        UnusedWhen("gas_loss", lambda p: p.angle_deg == 90, "at the zenith"),
    )


def unused_by(**values):
    Flags(Example(**values), unused := set(), values).apply_rules()
    return unused


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({}, "Give the sites with a sites file or --at."),
        ({"at": "1,2", "sites": pd.DataFrame()}, "Give only one of a sites file and --at."),
        ({"at": "1,2", "height_m": 5}, "--height-m would have no effect without --gas-loss."),
        ({"at": "1,2", "gain_dbi": 5, "angle_deg": 0}, "with --angle-deg, which gives the gain."),
        ({"at": "1,2", "gas_loss": True, "angle_deg": 90}, "no effect at the zenith."),
    ],
)
def test_a_broken_rule_is_refused_with_its_reason(values, message):
    with pytest.raises(InputError, match=message):
        unused_by(**values)


def test_parameters_that_a_rule_sets_aside_are_not_assumptions():
    assert unused_by(at="1,2", angle_deg=3) == {"gain_dbi", "height_m"}
    assert unused_by(at="1,2", gas_loss=True, height_m=5) == set()
