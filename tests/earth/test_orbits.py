import pickle
from dataclasses import replace
from datetime import UTC, datetime, timedelta, timezone

import numpy as np
import pytest
from helpers import ROOT
from scipy.integrate import solve_ivp
from skyfield.api import EarthSatellite, load, wgs84
from skyfield.framelib import itrs

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.earth.ellipsoid import ecef_to_geodetic
from geoint.earth.orbits import KeplerOrbits, ascending_crossings_s, kepler_state
from geoint.files.orbits import read_element_sets

MU, RADIUS, EARTH_RATE, DAY = 398_600.4418, 6378.137, 7.2921159e-5, 86_400
TLE = ROOT / "data" / "inputs" / "satellites.tle"


def molniya(**changes):
    elements = {"perigee_altitude_km": 600, "apogee_altitude_km": 39_750, "inclination_deg": 63.4}
    angles = {"node_lon_deg": 40, "perigee_deg": 270, "mean_anomaly_deg": 25}
    return KeplerOrbits.elliptical(**elements | angles | changes)


def integrated(orbit, seconds, j2):
    """Earth-fixed positions by Newton's law, from the orbit's first state."""

    def rates(_, state):
        r, z2 = np.linalg.norm(state[:3]), state[2] ** 2
        flattening = 1.5 * j2 * (RADIUS / r) ** 2 * (np.array([1, 1, 3]) - 5 * z2 / r**2)
        return [*state[3:], *(-MU * state[:3] / r**3 * (1 + flattening))]

    first = orbit.states(0)
    start = [*first.position_km[0, 0], *first.inertial_velocity_km_s[0, 0]]
    path = solve_ivp(rates, (0, seconds[-1]), start, "DOP853", seconds, rtol=1e-11, atol=1e-9).y
    fixed = (path[0] + 1j * path[1]) * np.exp(-1j * EARTH_RATE * seconds)
    return np.column_stack([fixed.real, fixed.imag, path[2]]), path


@pytest.mark.parametrize("apogee_km", [600, 5000, 39_750, 300_000])
def test_ellipse_follows_newtons_law_by_numerical_integration(apogee_km):
    orbit = molniya(apogee_altitude_km=apogee_km)
    motion = np.degrees(np.sqrt(MU / orbit.semi_major_axis_km**3))
    orbit = replace(orbit, node_rate_deg_s=0, perigee_rate_deg_s=0, mean_anomaly_rate_deg_s=motion)
    seconds = np.linspace(0, 1.3 * orbit.period_s[0], 60)
    expected, _ = integrated(orbit, seconds, j2=0)
    np.testing.assert_allclose(orbit.states(seconds).position_km[0], expected, atol=0.01)


def test_node_drifts_as_numerical_integration_with_j2_has_it():
    orbit = KeplerOrbits.circular(altitude_km=400, inclination_deg=51.6, phase_deg=45)
    seconds = np.array([0, 16 * orbit.period_s[0]])
    _, path = integrated(orbit, seconds, j2=1.08263e-3)
    pole = np.cross(path[:3, -1], path[3:, -1])
    node_deg = np.degrees(np.arctan2(pole[0], -pole[1]))
    assert orbit.node_rate_deg_s[0] * seconds[-1] == pytest.approx(node_deg, rel=0.01)


@pytest.mark.parametrize("row", range(2))
def test_j2_rates_match_the_secular_rates_of_sgp4(row):
    from sgp4.api import Satrec

    record = Satrec.twoline2rv(*TLE.read_text(encoding="utf-8").splitlines()[3 * row + 1 :][:2])
    axis = record.a * record.radiusearthkm
    orbit = KeplerOrbits.elliptical(
        perigee_altitude_km=axis * (1 - record.ecco) - RADIUS,
        apogee_altitude_km=axis * (1 + record.ecco) - RADIUS,
        inclination_deg=np.degrees(record.inclo),
    )
    ours = [orbit.node_rate_deg_s, orbit.perigee_rate_deg_s, orbit.mean_anomaly_rate_deg_s]
    theirs = np.degrees([record.nodedot, record.argpdot, record.mdot]) / 60
    # SGP4 adds J2² and J4, which are a few thousandths of the J2 terms.
    np.testing.assert_allclose(np.ravel(ours), theirs, rtol=0, atol=0.003 * abs(theirs[0]))


def test_the_earth_observer_of_f1509_is_sun_synchronous():
    orbit = KeplerOrbits.circular(altitude_km=800, inclination_deg=98.6)
    assert orbit.node_rate_deg_s[0] * DAY == pytest.approx(360 / 365.2422, rel=0.002)


def test_perigee_stands_still_at_the_critical_inclination():
    orbit = molniya(inclination_deg=np.degrees(np.arccos(5**-0.5)))
    assert orbit.perigee_rate_deg_s[0] == pytest.approx(0, abs=1e-18)


@pytest.mark.slow
@pytest.mark.parametrize("orbit", [molniya(inclination_deg=30), molniya(apogee_altitude_km=600)])
def test_velocity_is_the_derivative_of_position(orbit):
    seconds = np.linspace(0, DAY, 50)
    before, after = (orbit.states(seconds + shift).position_km for shift in (-0.01, 0.01))
    np.testing.assert_allclose(
        orbit.states(seconds).velocity_km_s, (after - before) / 0.02, atol=1e-6
    )


@pytest.mark.slow
@pytest.mark.parametrize("orbit", [molniya(), molniya(apogee_altitude_km=600)])
def test_one_state_for_compiled_loops_is_the_same_as_many(orbit):
    seconds = np.linspace(-DAY, 365 * DAY, 99)
    singly = [kepler_state(orbit.table[0], time) for time in seconds]
    np.testing.assert_allclose(singly, np.dstack(orbit.states(seconds))[0], rtol=0, atol=1e-6)


def test_a_circle_in_the_equator_is_numpys_cosine_and_sine_for_a_year():
    orbit = KeplerOrbits.circular(altitude_km=400, inclination_deg=0)
    seconds = np.linspace(0, 365 * DAY, 9999)
    rate = 2 * np.pi / orbit.period_s[0] + np.radians(orbit.node_rate_deg_s[0]) - EARTH_RATE
    x, y, _ = orbit.states(seconds).position_km[0].T
    expected = (RADIUS + 400) * np.exp(1j * rate * seconds)
    np.testing.assert_allclose(x + 1j * y, expected, rtol=0, atol=1e-6)


def test_walker_48_8_1_has_its_planes_and_phases():
    walker = KeplerOrbits.walker(
        altitude_km=1414, inclination_deg=52, planes=8, satellites_per_plane=6, phasing_deg=7.5
    )
    assert len(walker) == len(set(walker.names)) == 48
    assert walker.node_lon_deg[::6].tolist() == list(range(0, 360, 45))
    assert walker.mean_anomaly_deg[6:9].tolist() == [7.5, 67.5, 127.5]
    lat = ecef_to_geodetic(walker.states([0, 1]).position_km).lat
    assert lat.shape == (48, 2)
    assert lat[0, 0] == 0 < lat[0, 1]


def test_walker_star_spreads_its_nodes_over_half_a_turn():
    star = KeplerOrbits.walker(
        altitude_km=780, inclination_deg=86.4, planes=6, satellites_per_plane=1, pattern="star"
    )
    assert star.node_lon_deg.tolist() == list(range(0, 180, 30))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"perigee_altitude_km": 20}, "perigee_altitude_km is 20"),
        ({"apogee_altitude_km": 500}, "below the perigee"),
        ({"inclination_deg": 181}, "inclination_deg is 181"),
        ({"node_lon_deg": np.nan}, "node_lon_deg is nan"),
    ],
)
def test_impossible_orbits_are_refused(changes, message):
    with pytest.raises(InputError, match=message):
        molniya(**changes)


@pytest.mark.parametrize("inclination_deg", [0, 51.6, 98.6, 180])
def test_a_circle_crosses_the_equator_once_a_period(inclination_deg):
    orbit = KeplerOrbits.circular(altitude_km=400, inclination_deg=inclination_deg)
    expected = np.arange(0, DAY, orbit.period_s[0])
    np.testing.assert_allclose(ascending_crossings_s(orbit, DAY), expected, atol=0.001)


@pytest.mark.slow
@pytest.mark.parametrize("orbit", [molniya(), read_element_sets(TLE).select(1)])
def test_crossings_of_an_ellipse_match_a_search_of_every_second(orbit):
    north = orbit.states(np.arange(2 * DAY)).position_km[0, :, 2] >= 0
    expected = np.flatnonzero(north[1:] & ~north[:-1]) + 1
    assert len(expected) == 4
    assert np.ceil(ascending_crossings_s(orbit, 2 * DAY)).tolist() == expected.tolist()


@pytest.mark.parametrize("row", range(4))
def test_element_sets_match_skyfield_in_the_earth_fixed_frame(row):
    """With skyfield's UT1 set to UTC, as ours is: TT - UTC was 69.184 s in 2025."""
    name, *lines = TLE.read_text(encoding="utf-8").splitlines()[3 * row :][:3]
    scale, seconds = load.timescale(delta_t=69.184), np.linspace(0, 3 * DAY, 40)
    seen = EarthSatellite(*lines, name, scale).at(scale.utc(2025, 1, 1, 0, 0, seconds))
    position, velocity = seen.frame_xyz_and_velocity(itrs)
    states = read_element_sets(TLE).select(row).states(seconds)
    np.testing.assert_allclose(states.position_km[0], position.km.T, atol=0.001)
    np.testing.assert_allclose(states.velocity_km_s[0], velocity.km_per_s.T, atol=1e-5)
    below, theirs = ecef_to_geodetic(states.position_km[0]), wgs84.geographic_position_of(seen)
    np.testing.assert_allclose(below.lat, theirs.latitude.degrees, atol=1e-5)


@pytest.mark.parametrize("orbits", [molniya(), read_element_sets(TLE)])
def test_orbits_pickle_and_select(orbits):
    copy = pickle.loads(pickle.dumps(orbits)).select([len(orbits) - 1])
    assert copy.names == orbits.names[-1:]
    np.testing.assert_array_equal(copy.states([9]).position_km, orbits.states([9]).position_km[-1:])


def test_a_run_starts_at_the_epoch_unless_told_otherwise():
    sets = read_element_sets(TLE).for_run(DAY)
    assert sets.start == datetime(2025, 1, 1, tzinfo=UTC)
    for start in (
        datetime(2025, 1, 1, 1),
        datetime(2025, 1, 1, 3, tzinfo=timezone(timedelta(hours=2))),
    ):
        later = sets.for_run(DAY, start=start).states(0).position_km
        np.testing.assert_allclose(later, sets.states(3600).position_km, atol=1e-5)


def left_out(sets, duration_s=DAY, **options):
    with notices.collect() as said:
        kept = sets.for_run(duration_s, **options)
    return kept, " ".join(said.warnings)


def test_a_stale_satellite_is_named_and_left_out():
    sets = read_element_sets(TLE)
    sets = replace(sets, epoch_days=sets.epoch_days - [0, 30.1, 29.9, 0])
    kept, warnings = left_out(sets)
    assert len(kept) == 3
    assert "stale" in warnings
    assert "EXAMPLE MOLNIYA" in warnings
    assert len(left_out(sets, max_age_days=31)[0]) == 4
    with pytest.raises(InputError, match=r"No satellite is left.*--max-age-days"):
        sets.for_run(DAY, start=datetime(2026, 1, 1))


def test_a_satellite_that_decays_during_the_run_is_named_and_left_out():
    sets = replace(read_element_sets(TLE), bstar=np.array([0.05, 0, 0, 0]))
    assert len(left_out(sets)[0]) == 4
    kept, warnings = left_out(sets, 25 * DAY)
    assert "EXAMPLE STATION" not in kept.names
    assert "decayed" in warnings


def test_a_decayed_satellite_that_sgp4_flings_away_with_no_error_is_caught():
    sets = read_element_sets(TLE)
    sets = replace(sets, bstar=np.array([0.05, 0, 0, 0]), eccentricity=np.full(4, 1e-5))
    error, position, _ = sets._records()[0].sgp4_tsince(40 * 1440)
    assert error == 0
    assert np.linalg.norm(position) > 1e5
    with pytest.raises(InputError, match="cannot place EXAMPLE STATION"):
        sets.states(40 * DAY)
    kept, _ = left_out(sets, start=sets.start + timedelta(days=40), max_age_days=50)
    assert len(kept) == 3


def test_a_satellite_given_twice_counts_once_with_the_nearer_epoch():
    sets = read_element_sets(TLE).select([0, 1, 0])
    sets = replace(sets, epoch_days=sets.epoch_days - [2, 0, 0])
    kept, warnings = left_out(sets)
    assert kept.names == ("EXAMPLE MOLNIYA", "EXAMPLE STATION")
    assert "given again" in warnings
