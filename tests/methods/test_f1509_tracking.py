"""Expected values are from a plain NumPy twin that holds the whole run, or from closed forms."""

import pickle
from dataclasses import replace
from itertools import groupby

import numpy as np
import pytest

from geoint.core.errors import InputError
from geoint.earth.ellipsoid import earth_blocks
from geoint.earth.geostationary import slot_position_km
from geoint.earth.orbits import KeplerOrbits
from geoint.methods.f1509.hubs import Deployment
from geoint.methods.f1509.timeline import Timeline
from geoint.methods.f1509.tracking import Tracking
from geoint.radio.decibels import power_sum_db
from geoint.radio.satellite_beam import SatelliteBeam

RELAY = slot_position_km(-41)
HUBS = Deployment(
    np.array([34.0, 40.7, 0.0, 30.0, 35.7]),
    np.array([-118.2, -74.0, -41.0, 31.2, 139.7]),
    np.array([29, 35, 20, 7, 11]),
)


def tracking(duration_s=40_000, step_s=2.0, threshold=-175.0, gain_dbi=58, **orbit):
    user = KeplerOrbits.circular(**{"altitude_km": 400, "inclination_deg": 51.6} | orbit)
    beam, timeline = SatelliteBeam.from_gain(gain_dbi), Timeline(duration_s, step_s)
    return Tracking(-41, HUBS.toward(RELAY).sources, beam, user, timeline, threshold)


def twin(job):
    """Times, the user's positions, each city's level and their sum."""
    seconds = np.arange(0, job.timeline.duration_s, job.timeline.step_s)
    user = job.user.states(seconds).position_km[0]
    each = job.sources.levels_db(job.beam, (user - RELAY)[:, None])
    total = np.where(earth_blocks(RELAY, user), -np.inf, power_sum_db(each, axis=1))
    return seconds, user, each, total


@pytest.mark.parametrize(
    "case",
    [
        {},
        {"altitude_km": 800, "inclination_deg": 98.6},
        {"altitude_km": 20_200, "inclination_deg": 9, "duration_s": 200_000, "step_s": 20},
        {
            "altitude_km": 20_200,
            "inclination_deg": 9,
            "duration_s": 200_000,
            "step_s": 20,
            "gain_dbi": 30,
        },
        {"altitude_km": 90_000, "duration_s": 900_000, "step_s": 90, "inclination_deg": 3},
    ],
)
def test_levels_and_blockage_match_the_twin_from_low_orbit_to_beyond_the_relay(case):
    job = tracking(**case)
    seconds, _, _, expected = twin(job)
    assert 0 < np.isinf(expected).sum() < len(expected) / 2
    np.testing.assert_allclose(job.levels_dbw_mhz(seconds), expected, rtol=0, atol=0.005)


def test_share_in_view_of_an_equatorial_orbit_is_the_closed_form():
    radius = 6378.137
    half_deg = np.degrees(np.arccos(radius / 42_164.17) + np.arccos(radius / (radius + 400)))
    orbits = tracking(inclination_deg=0, duration_s=3e6, step_s=10).run().orbits
    assert orbits.in_view_s.sum() / 3e6 == pytest.approx(half_deg / 180, abs=0.001)


@pytest.mark.parametrize("steps_per_chunk", [1, 6000, 10**6])
def test_orbits_match_the_twin_however_the_run_is_cut(steps_per_chunk):
    job = replace(tracking(phase_deg=100), steps_per_chunk=steps_per_chunk, time_percent=10)
    seconds, user, _, levels = twin(job)
    cuts = np.flatnonzero((user[1:, 2] >= 0) & (user[:-1, 2] < 0)) + 1
    parts, found = np.split(levels, cuts), pickle.loads(pickle.dumps(job)).run()
    orbits = found.orbits
    assert orbits.whole.tolist() == [False, *[True] * 6, False]
    assert orbits.start_s.tolist() == [0, *seconds[cuts]]
    assert orbits.time_over_s.tolist() == [2 * (part > -175).sum() for part in parts]
    assert np.isnan(orbits.levels_dbw_mhz[[0, -1]]).all()
    for row, part in list(enumerate(parts))[1:-1]:
        expected = np.quantile(part, [0.01, 0.8, 0.999], method="inverted_cdf")
        floor = np.quantile(part[np.isfinite(part)], 0.01, method="inverted_cdf")
        np.testing.assert_allclose(orbits.levels_dbw_mhz[row], expected, rtol=0, atol=0.005)
        assert orbits.in_view_floor_dbw_mhz[row] == pytest.approx(floor, abs=0.005)
        assert orbits.over[row] == ((part > -175).mean() > 0.1)
    assert set(orbits.over[1:-1]) == {True, False}
    assert found.time_over_percent == pytest.approx(100 * (levels > -175).mean())
    assert found.histogram.percent_over(-175) == pytest.approx(found.time_over_percent)
    size = job.timeline.steps_per_point
    series = [levels[first : first + size].max() for first in range(0, len(levels), size)]
    np.testing.assert_allclose(found.series_dbw_mhz, series, rtol=0, atol=0.005)


@pytest.mark.parametrize("steps_per_chunk", [1, 10**6])
@pytest.mark.parametrize("phase_deg", [0, 359, 1])
def test_events_match_the_twin_also_across_chunks(steps_per_chunk, phase_deg):
    """The orbit's node starts over the city below the relay, so events span a crossing."""
    job = tracking(threshold=-188.0, node_lon_deg=-41, phase_deg=phase_deg)
    job = replace(job, steps_per_chunk=steps_per_chunk)
    seconds, _, each, levels = twin(job)
    spells = [
        list(s) for over, s in groupby(range(len(levels)), lambda i: levels[i] > -188) if over
    ]
    peaks, found = [spell[levels[spell].argmax()] for spell in spells], job.run()
    events = found.events
    assert any(s[0] < edge <= s[-1] for s in spells for edge in found.orbits.start_s / 2)
    assert events.start_s.tolist() == [seconds[spell[0]] for spell in spells]
    assert events.duration_s.tolist() == [2 * len(spell) for spell in spells]
    assert events.whole.tolist() == [s[0] > 0 and s[-1] < len(levels) - 1 for s in spells]
    assert events.source.tolist() == each[peaks].argmax(axis=1).tolist()
    np.testing.assert_allclose(events.peak_dbw_mhz, levels[peaks], rtol=0, atol=0.005)
    at_peak = (events.peak_s / 2).astype(int)
    share = 100 * 10 ** ((each[at_peak].max(axis=1) - levels[at_peak]) / 10)
    np.testing.assert_allclose(events.source_percent, share)


def test_one_event_may_span_every_chunk():
    job = tracking(400_000, 60, -300, altitude_km=35_000, inclination_deg=5, node_lon_deg=-60)
    job = replace(job, steps_per_chunk=1)
    assert job.chunk_count > 3
    assert job.run().events.duration_s.tolist() == [400_020]


def test_an_orbit_passes_with_exactly_its_allowance_and_fails_with_one_sample_more():
    job = tracking(6000, 1.0)
    falling = np.sort(job.levels_dbw_mhz(np.arange(5550)))[::-1]  # 0.1 % is 5.55 samples
    for samples, over in [(5, False), (6, True)]:
        orbits = replace(job, threshold_dbw_mhz=falling[samples]).run().orbits
        assert (orbits.time_over_s[0], orbits.over[0]) == (samples, over)


def test_a_part_of_an_orbit_is_judged_against_a_whole_orbits_allowance():
    job = tracking(6000, 1.0, -188, node_lon_deg=-41, phase_deg=359.8)
    short, longer = job, tracking(6000, 1.0, -188, node_lon_deg=-41, phase_deg=359)
    for case, over in [(short, False), (longer, True)]:
        orbits = case.run().orbits
        assert (orbits.whole[0], orbits.over[0]) == (False, over)
        assert orbits.time_over_s[0] == orbits.duration_s[0]


def test_gaps_are_the_clean_orbits_between_those_that_are_over():
    orbits = tracking(40_000).run().orbits
    over = np.array([1, 1, 0, 0, 1, 0, 1, 0], dtype=bool)
    assert replace(orbits, over=over).gaps_s == pytest.approx([2 * 5549.3, 5549.3], abs=2)


def test_ten_days_hold_155_orbits_but_the_145_passes_that_table_2_counts():
    job = tracking(864_000, 20)
    in_view = np.isfinite(job.levels_dbw_mhz(np.arange(0, 864_000, 20)))
    assert job.run().orbits.whole.sum() == 155
    assert (in_view[1:] & ~in_view[:-1]).sum() in (145, 146)


@pytest.mark.parametrize(
    ("duration_s", "step_s", "message"),
    [
        (5000, 1, "no whole orbit"),
        (1e5, 600, "too long"),
        (1e4, 1e-4, "one orbit"),
        (2e9, 1, "limit"),
    ],
)
def test_a_run_that_cannot_be_judged_is_refused(duration_s, step_s, message):
    with pytest.raises(InputError, match=message):
        tracking(duration_s, step_s)
