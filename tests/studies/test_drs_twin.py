"""Whole relay studies against the independent calculation in `f1509_twin`."""

import f1509_twin as twin
import numpy as np
import pytest

import geoint

pytestmark = pytest.mark.slow
LARGE = {"min_population": 3e6}


@pytest.fixture(scope="module")
def cities():
    return geoint.geo_cities(**LARGE).layers["cities"]


@pytest.mark.parametrize("pattern", ["table1", "eq7"])
def test_both_peaks_of_a_scan(cities, pattern):
    (slot,) = geoint.drs_scan(slot=-41, hub_pattern=pattern, **LARGE).summary["slots"]

    def highest(rolls, pitches):
        aims, hub_db = twin.aims_at(-41, rolls, pitches), getattr(twin, f"{pattern}_db")
        return twin.levels_dbw_mhz(cities, twin.relay_km(-41), aims, hub_db=hub_db).max()

    grid, near = np.arange(-44, 45) * 0.2, np.linspace(-0.1, 0.1, 81)
    assert slot["grid_peak_dbw_mhz"] == pytest.approx(highest(grid, grid), abs=0.01)
    true = highest(slot["roll_deg"] + near, slot["pitch_deg"] + near)
    assert slot["peak_dbw_mhz"] == pytest.approx(true, abs=0.01)


def test_the_peak_and_time_over_of_a_tracking_run(cities):
    found = geoint.drs_track(slot=-41, days=1, step_s=4, threshold_dbw_mhz=-160, **LARGE).summary
    user_km, relay_km = (
        twin.circular_orbit(np.arange(0, 86_400, 4), 400, 51.6)[0],
        twin.relay_km(-41),
    )
    origin, step = (v / [6378.137, 6378.137, 6356.752] for v in (relay_km, user_km - relay_km))
    share = np.clip(-(step @ origin) / (step**2).sum(axis=1), 0, 1)
    in_view = np.linalg.norm(origin + share[:, None] * step, axis=1) >= 1
    levels = twin.levels_dbw_mhz(cities, relay_km, user_km[in_view] - relay_km)
    assert found["peak_dbw_mhz"] == pytest.approx(levels.max(), abs=0.01)
    over_percent = 100 * (levels > -160).sum() / len(user_km)
    assert found["time_over_percent"] == pytest.approx(over_percent, rel=0.01)


def test_the_peaks_of_proximity_links(cities):
    links = geoint.drs_pocs(orbit="iss", days=1, step_s=20, **LARGE).summary["links"]
    position_km, flight = twin.circular_orbit(np.arange(0, 86_400, 20), 400, 51.6)
    gains = (lambda angle: 3.5 + 0 * angle), (lambda angle: twin.s672_dbi(angle, 23.5, 8))
    peaks = [twin.levels_dbw_mhz(cities, position_km, flight, gain, 14).max() for gain in gains]
    assert [link["peak_dbw_mhz"] for link in links] == pytest.approx(peaks, abs=0.02)
