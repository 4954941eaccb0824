"""Break `ground check` on purpose, once for each law, and see that law fail."""

from dataclasses import replace

import numpy as np
import pytest
from laws.ground_check_cases import GroundCheckInOneLine
from laws.ground_map_cases import GroundZones
from laws.seven import LAWS

from geoint.radio.emission import InBand
from geoint.radio.spectrum import Spectrum
from geoint.studies.ground import check_figures, check_findings

pytestmark = pytest.mark.slow


def more_transmitters_count_for_less(patch):
    true_sum = Spectrum.in_worst_window_w
    patch(Spectrum, "in_worst_window_w", lambda self, gain: true_sum(self, gain) / gain.size**4)


def what_is_not_declared_is_silent(patch):
    patch(InBand, "at_worst", property(lambda self: self.known))


def every_carrier_is_on_one_channel(patch):
    patch(Spectrum, "in_worst_window_w", lambda self, gain: self.each_alone_w)


def the_highest_eirp_is_rounded_up(patch):
    patch(check_findings, "rounded_down", lambda level: np.ceil(level))


def the_check_counts_more_than_the_map(patch):
    patch(check_findings, "level_over_power_db", lambda protection, frequency_ghz: 6.0)


def a_pass_is_drawn_as_a_failure(patch):
    true_features = check_figures.Features
    patch(check_figures, "Features", lambda *given: replace(true_features(*given), role="fails"))


def only_a_round_frequency_gets_a_bonus(patch):
    def bonus_db(protection, frequency_ghz):
        return np.where(np.round(frequency_ghz, 6) == frequency_ghz, -10.0, 0.0)

    patch(check_findings, "level_over_power_db", bonus_db)


@pytest.mark.parametrize(
    ("number", "kind", "fault"),
    [
        (1, GroundCheckInOneLine, more_transmitters_count_for_less),
        (2, GroundCheckInOneLine, what_is_not_declared_is_silent),
        (3, GroundCheckInOneLine, every_carrier_is_on_one_channel),
        (4, GroundCheckInOneLine, the_highest_eirp_is_rounded_up),
        (5, GroundZones, the_check_counts_more_than_the_map),
        (6, GroundCheckInOneLine, a_pass_is_drawn_as_a_failure),
        (7, GroundCheckInOneLine, only_a_round_frequency_gets_a_bonus),
    ],
)
def test_a_law_finds_its_fault(monkeypatch, number, kind, fault):
    """`test_laws` shows that the same law, case and seed hold without the fault."""
    fault(monkeypatch.setattr)
    with pytest.raises(AssertionError):
        LAWS[number](kind(), kind.seeds[0])
