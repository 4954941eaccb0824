"""The time step, the schedules, and how far a run says that it has converged."""

import tracemalloc

import numpy as np
import pytest
from mss_twin import shell_fdp_percent, station

from geoint.earth.ellipsoid import ecef_to_geodetic
from geoint.earth.orbits import KeplerOrbits
from geoint.methods import m1143
from geoint.methods.m1143.fdp import monthly_fdp_percent
from geoint.methods.m1143.fixes import Nodes, VisibilityFilter
from geoint.methods.m1143.tally import Statistics, uncertainty

BEAMWIDTH_DEG = 3.803
REPEATING = KeplerOrbits.elliptical(
    perigee_altitude_km=4246.3, apogee_altitude_km=36_118.7, inclination_deg=63.435, perigee_deg=270
)


def scan(orbits, frequency_mhz=2185, *, lat=40.0, azimuth_deg=None, target=2.0, **timing):
    channel = m1143.Channel(frequency_mhz)
    emission = m1143.MaskEmission(m1143.threshold_mask(channel), channel)
    schedule = m1143.plan(orbits, m1143.time_step_s(orbits, BEAMWIDTH_DEG), **timing)
    receiver = station(channel=channel, lat=lat, azimuth_deg=azimuth_deg or 0.0)
    runner = m1143.Runner(schedule, target)
    return m1143.scan_azimuths(orbits, emission, receiver, runner, worst=azimuth_deg is None)


@pytest.mark.parametrize(("name", "step_s"), [("leo-d", 8.72), ("leo-f", 50.2)])
def test_time_step_against_eq_13_by_hand(name, step_s):
    """0.7606° times sin 35.06° over 0.0501°/s; and times sin 67.64° over 0.01402°/s."""
    assert m1143.time_step_s(m1143.preset(name).orbits, BEAMWIDTH_DEG) == pytest.approx(
        step_s, rel=1e-3
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "expected", "worst_deg"),
    [("leo-d", [10.6, 36.3, 29.1, 117.6], 54.5), ("leo-f", [10.2, 32.4, 34.6, 86.4], 51.5)],
)
@pytest.mark.parametrize("timing", [{}, {"days": 120}], ids=["default", "real time"])
def test_fdp_against_an_independent_integral_over_the_orbit_shell(
    name, expected, worst_deg, timing
):
    system = m1143.preset(name)
    found = scan(system.orbits, system.frequency_mhz, **timing)
    assert found.fdp_percent[[0, 180, 360, found.chosen]] == pytest.approx(expected, rel=0.03)
    channel = m1143.Channel(system.frequency_mhz)
    east = station(channel=channel, azimuth_deg=90)
    integral = shell_fdp_percent(system.orbits, east, m1143.threshold_mask(channel))
    assert integral == pytest.approx(expected[1], rel=0.005)
    assert 180 - abs(180 - found.azimuth_deg[found.chosen]) == pytest.approx(worst_deg, abs=0.5)


@pytest.mark.slow
def test_the_stated_interval_covers_the_shell_integral():
    """95 % intervals: more than 4 misses in 20 has a chance of 0.3 %."""
    orbits = KeplerOrbits.walker(
        altitude_km=5000, inclination_deg=60, planes=3, satellites_per_plane=2
    )
    true = shell_fdp_percent(
        orbits, station(lat=25, azimuth_deg=100), m1143.threshold_mask(m1143.Channel(2185))
    )
    runs = [scan(orbits, lat=25, azimuth_deg=100, seed=seed) for seed in range(20)]
    errors = np.array([100 * abs(run.fdp_percent[0] / true - 1) for run in runs])
    stated = np.array([run.convergence_percent[0] for run in runs])
    assert stated.max() <= 2
    assert (errors > stated).sum() <= 4
    assert np.median(stated) < 10 * np.median(errors)


@pytest.mark.slow
def test_a_tighter_target_lengthens_the_run():
    orbits = m1143.preset("leo-f").orbits
    loose, tight = (scan(orbits, azimuth_deg=90, target=target) for target in (2, 0.3))
    assert tight.sample.periods > loose.sample.periods
    assert tight.convergence_percent[0] <= 0.3


def test_uncertainty_of_a_mean_is_students_interval():
    values = np.arange(10.0)
    error = uncertainty([Statistics(1, np.array([v])) for v in values], lambda tally: tally.means)
    assert error == pytest.approx(2.262157 * values.std(ddof=1) / 10**0.5)


def test_artificial_precession_spreads_the_tracks_evenly():
    orbits = KeplerOrbits.circular(altitude_km=8000, inclination_deg=50)
    schedule = m1143.plan(orbits, m1143.time_step_s(orbits, BEAMWIDTH_DEG))
    stretch = schedule.stretch(0)
    position = Nodes(orbits, stretch).fixes(stretch, VisibilityFilter.open(orbits)).position_km.T
    rising = np.flatnonzero((position[:-1, 2] < 0) & (position[1:, 2] >= 0))
    before, after = position[rising], position[rising + 1]
    crossings = before + (after - before) * before[:, 2:] / (before - after)[:, 2:]
    gaps = np.diff(np.sort(ecef_to_geodetic(crossings).lon))
    assert schedule.kind == "precession"
    assert gaps.max() < 0.7
    assert np.ptp(gaps) < 0.01


@pytest.mark.slow
def test_a_repeating_track_is_run_from_its_worst_starting_longitude():
    schedule = m1143.plan(REPEATING, 15.0)
    assert (schedule.kind, schedule.period_s) == (
        "repeat",
        pytest.approx(2 * REPEATING.period_s[0]),
    )
    assert 175 < schedule.sweep_deg[-1] < 180
    worst, average = scan(REPEATING), scan(REPEATING, kind="precession", target=10)
    assert worst.fdp_percent.max() == pytest.approx(worst.by_start_percent.max(), rel=0.03)
    assert worst.fdp_percent.max() > 2 * worst.by_start_percent.min()
    assert worst.fdp_percent.max() > 2 * average.fdp_percent.max()


@pytest.mark.slow
def test_months_of_a_slowly_drifting_track_scatter_round_the_long_run():
    orbits, channel = m1143.preset("leo-f").orbits, m1143.Channel(2185)
    emission = m1143.MaskEmission(m1143.threshold_mask(channel), channel)
    runner = m1143.Runner(m1143.plan(orbits, 50.2))
    months = monthly_fdp_percent(orbits, emission, station(azimuth_deg=90), runner, 12)
    assert months.mean() == pytest.approx(32.4, rel=0.01)
    assert months.min() < 32.4 * 0.995 < 32.4 * 1.005 < months.max()


@pytest.mark.slow
def test_memory_does_not_grow_with_the_run(monkeypatch):
    monkeypatch.setenv("GEOINT_THREADS", "1")
    monkeypatch.setattr(m1143.simulation, "_WORK_PER_CHUNK", 20_000)
    orbits, peaks = m1143.preset("leo-f").orbits, []
    for days in (1, 30, 300):
        tracemalloc.start()
        scan(orbits, days=days)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    assert peaks[2] < 1.3 * peaks[1]
