"""A satellite beam with any pattern, against plain NumPy sums and a search of every pointing."""

import numpy as np
import pytest

from geoint.earth import pointing_direction
from geoint.radio import GainTable, SatelliteBeam, Sources, antenna_pattern, power_sum_db
from geoint.radio.peak import find_peaks

RING = GainTable([0, 0.1, 0.2, 1.95, 2, 2.05, 180], [50, 47, 0, 0, 48, 0, 0])


def directions(roll_deg, pitch_deg):
    return pointing_direction(0.0, roll_deg=roll_deg, pitch_deg=pitch_deg)


def scattered(count, seed=0):
    random = np.random.default_rng(seed)
    return Sources(
        directions(*random.uniform(-6, 6, (2, count))), random.uniform(-210, -200, count)
    )


@pytest.mark.parametrize("pattern", [RING, antenna_pattern("ra1631", peak_gain_dbi=58)])
def test_the_tabulated_loop_equals_a_plain_sum_at_any_angle(pattern):
    sources, beam = scattered(200), SatelliteBeam.from_pattern(pattern)
    aims = np.vstack([scattered(500, 1).directions, np.random.default_rng(2).normal(size=(500, 3))])
    plain = power_sum_db(sources.levels_db(beam, aims[:, None]), axis=1)
    assert sources.sum_db(beam, aims) == pytest.approx(plain, abs=0.003)


def test_s672_as_a_table_equals_its_own_loop():
    sources, beam = scattered(300), SatelliteBeam.from_gain(58)
    table = SatelliteBeam.from_pattern(antenna_pattern("s672", peak_gain_dbi=58))
    aims = scattered(2000, 1).directions
    assert sources.sum_db(table, aims) == pytest.approx(sources.sum_db(beam, aims), abs=0.01)
    peaks = [find_peaks(sources, each).levels_db[0] for each in (table, beam)]
    assert peaks[0] == pytest.approx(peaks[1], abs=0.01)


def test_the_peak_is_found_where_a_side_lobe_takes_every_source():
    """Closed form: ten sources on the 48 dBi ring give 58 dB, and no source lies near that aim."""
    turn = np.radians(np.arange(10) * 36.0)
    axis = directions(1.0, -2.0)
    east, north = SatelliteBeam.from_gain(50).axes(axis)
    around = np.cos(turn)[:, None] * east + np.sin(turn)[:, None] * north
    sources = Sources(axis / np.linalg.norm(axis) + np.tan(np.radians(2)) * around, np.zeros(10))
    found = find_peaks(sources, SatelliteBeam.from_pattern(RING))
    assert found.levels_db[0] == pytest.approx(58, abs=0.015)


def test_a_widened_beam_is_never_below_the_beam_nearby():
    beam, angles = SatelliteBeam.from_pattern(RING), np.linspace(0, 5, 5001)
    nearby = RING.gain_dbi(angles[:, None] + np.linspace(-0.3, 0.3, 121)).max(axis=1)
    assert (beam.widened(0.3).pattern.gain_dbi(angles) >= nearby - 1e-9).all()
