from dataclasses import replace

import epfd_twin as twin
import numpy as np
import pymap3d
import pytest

from geoint import earth, radio
from geoint.earth.horizon import Horizons
from geoint.methods.s1586 import (
    Emission,
    Simulation,
    Telescope,
    data_loss,
    eirp_from_field_dbw,
    sky_cells,
)

SITE = (50.5, 6.9, 300.0)
PLACE = dict(zip(("lat", "lon", "height_m"), SITE, strict=True))
ORBITS = earth.KeplerOrbits.walker(
    altitude_km=550, inclination_deg=53, planes=12, satellites_per_plane=15, phasing_deg=7
)


def dish(diameter_m, frequency_ghz):
    return radio.antenna_pattern("ra1631", diameter_m=diameter_m, frequency_ghz=frequency_ghz)


def isotropic(range_m, *_):
    return -10 * np.log10(4 * np.pi * range_m**2)


def against_twin(simulation, gain_dbi, pfd, step_s, cells=None):
    """Differences in dB at the highest levels and at others across the sky."""
    ((ours,),), (azimuth,), (elevation,), ((start_s,),) = simulation.trials([3])
    ranked = np.argsort(-np.nan_to_num(ours, nan=-np.inf))[: np.isfinite(ours).sum()]
    rows = np.r_[ranked[:25], ranked[25::60]][:cells]
    times_s = start_s + np.arange(step_s / 2, simulation.integration_s, step_s)
    orbits = simulation.constellations[0][0]
    theirs = twin.levels_dbw_m2(
        orbits, SITE, azimuth[rows], elevation[rows], times_s, gain_dbi, pfd
    )
    return ours[rows] - theirs


def test_the_cells_tile_the_sky_in_closed_form():
    cells = sky_cells()
    heights = np.diff(np.sin(np.radians([cells.elevation_deg, cells.elevation_deg + 3])), axis=0)
    solid_angles = np.radians(cells.width_deg) * heights[0]
    assert (len(solid_angles), solid_angles.sum()) == (2334, pytest.approx(2 * np.pi))


def test_one_fixed_source_gives_its_pfd_times_the_gain_in_closed_form():
    """The satellite is kept on its station: left alone, it drifts by 10° in the year."""
    orbit = earth.KeplerOrbits.circular(altitude_km=35_786, inclination_deg=0, node_lon_deg=20)
    found = Simulation(Telescope(dish(25, 1.4), **PLACE), [(orbit, Emission(10))]).trials([0])
    azimuth, elevation, range_m = pymap3d.geodetic2aer(0, 20, 35_786e3, *SITE)
    cosine = twin.unit(found.azimuth_deg[0], found.elevation_deg[0]) @ twin.unit(azimuth, elevation)
    expected = 10 + isotropic(range_m) + twin.ra1631_dbi(np.degrees(np.arccos(cosine)), 25, 1.4)
    used = found.elevation_deg[0] >= 5
    assert found.levels_dbw_m2[0, 0, used] == pytest.approx(expected[used], abs=0.02)
    assert np.isnan(found.levels_dbw_m2[0, 0, ~used]).all()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("diameter_m", "frequency_ghz", "integration_s", "step_s"),
    [(70, 0.1515, 2000, 0.25), (100, 1.4135, 400, 0.04), (100, 10.65, 40, 0.004)],
)
def test_levels_agree_with_the_numpy_twin(diameter_m, frequency_ghz, integration_s, step_s):
    telescope = Telescope(dish(diameter_m, frequency_ghz), **PLACE)
    simulation = Simulation(telescope, [(ORBITS, Emission(0))], integration_s)
    gain = lambda angle: twin.ra1631_dbi(angle, diameter_m, frequency_ghz)  # noqa: E731
    assert np.abs(against_twin(simulation, gain, isotropic, step_s)).max() < 0.05


@pytest.mark.slow
def test_a_satellites_pattern_a_mask_avoidance_and_a_horizon_agree_with_the_numpy_twin():
    def gain(angle):
        return twin.ra1631_dbi(angle, 70, 0.1515)

    def patterned(range_m, off_nadir, *_):
        return isotropic(range_m) - off_nadir / 3

    def masked(_range, _off_nadir, _azimuth, elevation):
        return np.interp(elevation, [5, 25], [-150, -140])

    def walled(range_m, _off_nadir, azimuth, elevation):
        hidden = (azimuth < 180) & (earth.apparent_elevation_deg(elevation, 0.3) < 20)
        return np.where(hidden, -np.inf, isotropic(range_m))

    telescope = Telescope(dish(70, 0.1515), **PLACE)
    wall = Horizons.from_table(
        [0],
        profile=0,
        azimuth_deg=[0, 179.999, 180, 359.999],
        elevation_deg=[20, 20, -9, -9],
        widest_gap_deg=180,
    )
    plain = Simulation(telescope, [(ORBITS, Emission(0))], step_s=0.25)
    cases = [
        (Emission(0, radio.GainTable([0, 90], [12, -18])), {}, gain, patterned),
        (Emission(mask=radio.PfdMask((5, 25), (-150, -140))), {}, gain, masked),
        (Emission(0), {"avoidance_deg": 9}, lambda a: np.where(a < 9, -np.inf, gain(a)), isotropic),
        (Emission(0), {"telescope": replace(telescope, horizon=wall)}, gain, walled),
    ]
    for emission, changes, *theirs in cases:
        simulation = replace(plain, constellations=[(ORBITS, emission)], **changes)
        assert np.abs(against_twin(simulation, *theirs, 0.25)).max() < 0.05


@pytest.mark.slow
@pytest.mark.parametrize(("diameter_m", "frequency_ghz"), [(25, 1.4135), (100, 10.65)])
def test_half_the_time_step_moves_the_margin_by_under_a_tenth_of_a_db(diameter_m, frequency_ghz):
    usual = Simulation(Telescope(dish(diameter_m, frequency_ghz), **PLACE), [(ORBITS, Emission(0))])
    margins = [
        data_loss(simulation.trials(range(6)).levels_dbw_m2[0], -130).margin_db
        for simulation in (usual, replace(usual, step_s=usual.steps_s[0] / 2))
    ]
    assert margins[0] == pytest.approx(margins[1], abs=0.1)


def test_a_trial_is_the_same_on_any_number_of_threads_and_in_any_batch(monkeypatch):
    simulation = Simulation(Telescope(dish(25, 1.4), **PLACE), [(ORBITS, Emission(0))], 300)
    monkeypatch.setenv("GEOINT_THREADS", "3")
    together = simulation.trials(range(3)).levels_dbw_m2[0, 2]
    monkeypatch.setenv("GEOINT_THREADS", "1")
    np.testing.assert_array_equal(simulation.trials([2]).levels_dbw_m2[0, 0], together)


@pytest.mark.slow
def test_the_interval_holds_the_closed_form_95_times_in_100_when_cells_move_together():
    """Each level is a normal part common to the trial plus one of its own: 2 % exceed 2.054 σ."""
    random, held = np.random.default_rng(1), []
    for _ in range(300):
        loss = data_loss(0.3 * random.normal(size=(40, 1)) + random.normal(size=(40, 300)), 0)
        held.append(loss.low_margin_db <= -2.0537 * np.hypot(0.3, 1) <= loss.high_margin_db)
    assert 0.91 < np.mean(held) < 0.985


def test_field_strength_in_closed_form():
    """E² = 30 P / d², within the 0.003 dB by which 120π differs from the impedance of space."""
    eirp_dbw = 10 * np.log10((1e-6 * 10) ** 2 / 30)
    assert eirp_from_field_dbw(0, bandwidth_mhz=1.2) == pytest.approx(eirp_dbw + 10, abs=0.004)
    assert eirp_from_field_dbw(0, bandwidth_mhz=0.02) == pytest.approx(eirp_dbw, abs=0.004)


def test_an_orbit_of_half_a_day_is_kept_on_its_track_and_a_low_one_is_left_alone():
    orbits = earth.KeplerOrbits.elliptical(
        perigee_altitude_km=600, apogee_altitude_km=[39_700, 600], inclination_deg=63.435
    )
    simulation = Simulation(Telescope(dish(25, 1.4), **PLACE), [(orbits, Emission(0))])
    kept = simulation.constellations[0][0]
    first_km, later_km = kept.states([0, 100 * kept.period_s[0]]).position_km[0]
    assert later_km == pytest.approx(first_km, abs=1)
    assert kept.mean_anomaly_rate_deg_s[1] == orbits.mean_anomaly_rate_deg_s[1]


@pytest.mark.slow
def test_300_trials_seldom_pass_when_a_rare_satellite_spoils_just_over_2_percent():
    """By the binomial law, 30 trials meet no such event more often than not."""
    random = np.random.default_rng(2)

    def passes(trials):
        spoiled = random.random((trials, 1)) < 0.022
        return data_loss(random.normal(size=(trials, 50)) + 30 * spoiled, 10).passes

    assert np.mean([passes(30) for _ in range(300)]) > 0.4
    assert np.mean([passes(300) for _ in range(300)]) < 0.06
