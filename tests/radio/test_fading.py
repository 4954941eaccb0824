import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from geoint.core.errors import InputError
from geoint.radio.propagation import fading


def p530_percent(depth, p0):
    """P.530 §2.3.2, step by step, for one depth."""
    edge = 25 + 1.2 * np.log10(p0)
    if depth >= edge:
        return p0 * 10 ** (-depth / 10)
    scale, shift = (
        lambda a: (1 + 0.3 * 10 ** (-a / 20)) * 10 ** (-0.016 * a),
        lambda a: 4.3 * (10 ** (-a / 20) + a / 800),
    )
    at_edge = -20 * np.log10(-np.log(1 - p0 * 10 ** (-edge / 10) / 100)) / edge
    q = 2 + scale(depth) * ((at_edge - 2) / scale(edge) - shift(edge) + shift(depth))
    return 100 * (1 - np.exp(-(10 ** (-q * depth / 20))))


def test_depths_against_an_independent_calculation_of_p530():
    percent = fading.fade_exceeded_percent([2, 5, 10, 20, 30], 10)
    assert percent == pytest.approx([15.262, 3.1932, 0.70504, 0.085984, 0.01], rel=5e-5)
    assert percent == pytest.approx([p530_percent(depth, 10) for depth in (2, 5, 10, 20, 30)])


def test_occurrence_against_the_closed_form_by_hand():
    """K = 10^(-4.4 + 0.81) 100^-0.46, and a slope of 4 mrad from 100 m."""
    factor = fading.geoclimatic_factor(-300, 90)
    assert factor == pytest.approx(10**-4.51)
    for tx, rx in [(100, 300), (300, 100)]:
        p0 = fading.multipath_occurrence_percent(
            geoclimatic_factor=factor, length_km=50, frequency_ghz=2, tx_height_m=tx, rx_height_m=rx
        )
        assert p0 == pytest.approx(3.0903e-5 * 597_720 * 0.19057 * 1.7411 * 0.83946, rel=1e-4)


@given(st.floats(-12, np.log10(1999)))
def test_the_distribution_falls_with_no_jump(log_p0):
    percent = fading.fade_exceeded_percent(np.arange(0, 60, 0.01), 10**log_p0)
    assert percent[0] == pytest.approx(100 * (1 - np.exp(-1)))
    assert (np.diff(percent) <= 0).all()
    if log_p0 > -3:
        assert (percent[1:] / percent[:-1]).min() > 0.9


def test_an_occurrence_past_the_methods_range_is_refused():
    with pytest.raises(InputError, match="2,001 %"):
        fading.fade_exceeded_percent(10, 2001)
