import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from geoint.core.errors import InputError
from geoint.radio.statistics import LevelHistogram, allowed_samples

LEVELS = st.lists(st.floats(-200, 50) | st.just(-np.inf), max_size=40)


@given(LEVELS, LEVELS)
def test_merged_parts_equal_the_whole_also_through_plain_arrays(first, second):
    merged = LevelHistogram() + LevelHistogram.of(first) + LevelHistogram.of(second)
    stored = LevelHistogram.from_arrays(merged.to_arrays("x"), "x").to_arrays("x")
    for name, expected in LevelHistogram.of(first + second).to_arrays("x").items():
        np.testing.assert_array_equal(stored[name], expected)


@pytest.mark.parametrize("percent", [0, 0.01, 0.1, 20, 69.9])
def test_level_exceeded_is_within_a_bin_above_numpys_quantile(percent):
    levels = np.append(np.random.default_rng(1).normal(-160, 8, 70_001), [-np.inf] * 30_000)
    expected = np.quantile(levels, 1 - percent / 100, method="inverted_cdf")
    assert 0 <= LevelHistogram.of(levels).level_exceeded_db(percent) - expected < 0.01


def test_shares_are_of_all_samples_and_a_level_does_not_exceed_itself():
    histogram = LevelHistogram.of([-148.0, -147.99, -140.005, -np.inf])
    assert histogram.percent_over([-300, -148, -147.99, -140.005]).tolist() == [75, 50, 25, 0]
    levels = histogram.level_exceeded_db([0, 24.9, 25, 50, 75, 100])
    assert levels.tolist() == [-140.005, -140.005, -147.99, -148, -np.inf, -np.inf]
    assert histogram.curve().level_db.tolist() == [-148.01, -148, -140.01]
    assert histogram.curve().percent.tolist() == [75, 50, 25]


def test_no_power_at_all():
    histogram = LevelHistogram.of([-np.inf] * 3)
    assert (histogram.samples, histogram.percent_over(-148)) == (3, 0)
    assert histogram.level_exceeded_db(0.1) == histogram.peak_db == -np.inf
    assert not len(histogram.curve().level_db)


def test_an_exact_share_is_allowed_despite_rounding():
    assert allowed_samples([0.1, 0.1, 29, 0.7], [999, 1000, 100, 1000]).tolist() == [0, 1, 29, 7]


@pytest.mark.parametrize("level", [np.nan, np.inf, 1e9])
def test_a_level_that_cannot_be_is_refused(level):
    with pytest.raises(InputError, match="A level is"):
        LevelHistogram.of([0, level])
