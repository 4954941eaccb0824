"""Appendix 2: traffic is conserved, and caps hold."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from mss_twin import CHANNEL, all_fixes, beam
from scipy import stats

from geoint.core.errors import InputError
from geoint.earth.look import look_angles
from geoint.earth.orbits import KeplerOrbits
from geoint.methods import m1143
from geoint.methods.m1143 import BeamEmission, Levels, Payload
from geoint.methods.m1143.timing import TimeSteps
from geoint.methods.m1143.traffic import CdmaTraffic, DailyCurve, RandomTraffic, TdmaTraffic
from geoint.methods.m1143.traffic.cdma import HIGH, LOW, POWER_SHARES
from geoint.methods.m1143.traffic.tdma import satellite_shares

LEO_D = m1143.preset("leo-d")
ONE_STEP = TimeSteps(0.0, 1.0, 0, 1)
PAIR = KeplerOrbits.circular(altitude_km=10_000, inclination_deg=90, node_lon_deg=[15, -40])
CROSS = Payload(tuple(beam(20, azimuth, 10, 10) for azimuth in (0, 90, 180, 270)))


def cell(carriers=70.0, beam_carriers=1e6, satellite_carriers=1e6, **more):
    zero = np.zeros(1)
    return TdmaTraffic(zero, zero, zero + carriers, zero, beam_carriers, satellite_carriers, **more)


def test_random_load_is_uniform_between_mean_and_maximum_and_independent():
    loads = RandomTraffic(1).loads(
        LEO_D.payload, *all_fixes(LEO_D.orbits, TimeSteps(0, 9.0, 0, 200))
    )
    assert stats.kstest(loads.ravel(), stats.uniform(1, 1).cdf).pvalue > 0.001
    cube = loads.reshape(16, 48, 200)
    for axis in range(3):
        assert abs(np.corrcoef(cube.ravel(), np.roll(cube, 1, axis).ravel())[0, 1]) < 0.01


def test_both_sharing_rules_as_appendix_2_prints_them():
    assert satellite_shares(np.array([60.0, 30.0]), False) == pytest.approx([2 / 3, 1 / 3])
    assert satellite_shares(np.array([60.0, 30.0]), True) == pytest.approx([6 / 7, 1 / 7])
    expected = np.array([1 / 2, 1 / 2 * 1 / 3, 1 / 2 * 2 / 3 * 1 / 9])
    assert satellite_shares(np.array([45.0, 30, 10]), True) == pytest.approx(
        expected / expected.sum()
    )


def test_a_cell_goes_to_each_satellites_nearest_beam_by_elevation():
    fixes, axes = all_fixes(PAIR, ONE_STEP)
    elevation = look_angles(fixes.position_km.T, lat=0, lon=0).elevation_deg
    expected = np.zeros((4, 2))
    expected[[3, 1], [0, 1]] = 70 * elevation / elevation.sum()  # to the left, and to the right
    assert cell().allocate(CROSS, fixes, axes).carriers == pytest.approx(expected)
    alone = cell(min_elevation_deg=45).allocate(CROSS, fixes, axes).carriers
    assert alone.sum(axis=0) == pytest.approx([70, 0])


@pytest.mark.parametrize("cap", ["beam_carriers", "satellite_carriers"])
def test_what_a_cap_cuts_spills_to_the_next_satellite_and_then_is_blocked(cap):
    fixes, axes = all_fixes(PAIR, ONE_STEP)
    for most, carried, blocked in [(40, [40, 30], 0), (30, [30, 30], 10)]:
        found = cell(**{cap: most}).allocate(CROSS, fixes, axes)
        assert found.carriers.sum(axis=0) == pytest.approx(carried)
        assert found.blocked == pytest.approx([blocked], abs=1e-9)


@given(st.integers(0, 10**6), st.floats(1, 300), st.floats(1, 2000), st.booleans())
def test_tdma_traffic_is_conserved_within_the_caps(seed, beam_cap, satellite_cap, highest_first):
    rng = np.random.default_rng(seed)
    lat, lon, carriers, offset = rng.uniform([-90, -60, 0, -300], [90, 60, 100, 300], (40, 4)).T
    daily = DailyCurve((0, 700), (10, 100))
    traffic = TdmaTraffic(
        lat, lon, carriers, offset, beam_cap, satellite_cap, daily, highest_first, 5
    )
    fixes, axes = all_fixes(LEO_D.orbits, TimeSteps(float(seed), 60.0, 0, 4))
    found = traffic.allocate(LEO_D.payload, fixes, axes)
    held = found.carriers.reshape(16, 48, 4)
    assert held.sum(axis=(0, 1)) + found.blocked == pytest.approx(found.offered)
    assert 0 <= held.min() <= held.max() <= beam_cap * (1 + 1e-9)
    assert held.sum(axis=0).max() <= satellite_cap * (1 + 1e-9)
    roomy = replace(traffic, beam_carriers=1e9, satellite_carriers=1e9, lat=lat / 2)
    assert roomy.allocate(LEO_D.payload, fixes, axes).blocked == pytest.approx(0, abs=1e-9)


def test_tdma_load_is_the_mean_at_the_satellites_capacity_over_its_beams():
    fixes, axes = all_fixes(PAIR.select(0), ONE_STEP)
    for carriers, load in [(10, 0.5), (20, 1), (35, 1.5), (500, 2)]:
        loads = cell(carriers, 50, 80).loads(CROSS, fixes, axes)
        assert loads.ravel() == pytest.approx([0, 0, 0, load])


def test_the_daily_curve_is_read_at_local_time_plus_the_offset():
    daily = DailyCurve((360, 720, 1080), (20, 100, 40))
    assert daily.share(6 * 3600, lon=90) == pytest.approx(1)
    assert daily.share(6 * 3600, lon=90, offset_min=180) == pytest.approx(0.7)
    assert daily.share(0, lon=0) == pytest.approx(0.3)
    noon = cell(daily=daily, start_clock_s=43_200).allocate(CROSS, *all_fixes(PAIR, ONE_STEP))
    assert noon.offered == pytest.approx([70])
    with pytest.raises(InputError, match="two percentages at minute 0"):
        DailyCurve((0, 1440), (10, 20))


def test_cdma_beams_take_the_highest_level_that_they_cover():
    """The eastward beam's axis is on a low country, and an islet of high traffic lies off it."""
    fixes, axes = all_fixes(KeplerOrbits.circular(altitude_km=10_000, inclination_deg=90), ONE_STEP)
    east, north, islet = (
        shapely.box(20, -20, 70, 20),
        shapely.box(-9, 30, 9, 60),
        shapely.Point(35, 3),
    )

    def levels(*areas, **more):
        traffic = CdmaTraffic([area for area, _ in areas], [level for _, level in areas], **more)
        return traffic.loads(CROSS, fixes, axes).ravel().tolist()

    assert levels((east, LOW), (north, HIGH)) == [2, 1, 0, 0]
    assert levels((east, LOW), (islet.buffer(0.01), HIGH)) == [0, 2, 0, 0]
    night = DailyCurve((0, 60, 700), (30, 0, 0))
    assert levels((east, LOW), (north, HIGH), daily=night) == [1, 0, 0, 0]


def cdma_eirp_w(payload, level, shares=None):
    traffic = CdmaTraffic([shapely.box(-180, -90, 180, 90)], [level], shares)
    return BeamEmission(payload, CHANNEL, traffic).eirp_w(*all_fixes(PAIR, ONE_STEP))


def test_cdma_powers_are_the_printed_shares_and_are_scaled_down_together():
    """Sixteen beams at 1/4 each ask for four times the satellite's 48 W."""
    wide = Levels(0, 10, 30)
    payload = Payload(tuple(beam(10, turn, eirp_dbw_mhz=wide) for turn in range(16)), 48)
    for level, power_w in [(0, 48 / 50), (LOW, 48 / 24), (HIGH, 48 / 16)]:
        eirp_w = cdma_eirp_w(payload, level, POWER_SHARES)
        assert eirp_w == pytest.approx(power_w * 100 / 5, rel=1e-5)  # 20 dBi, over 5 MHz


def test_cdma_levels_are_the_declared_ones_and_shares_cannot_leave_their_range():
    payload = Payload((beam(),), max_power_w=1000)
    for level, eirp_w in enumerate([1, 10**0.5, 10]):
        assert cdma_eirp_w(payload, level) == pytest.approx(eirp_w)
        assert cdma_eirp_w(payload, level, POWER_SHARES) == pytest.approx(10)
        assert cdma_eirp_w(payload, level, Levels(1e-9, 1e-9, 1e-9)) == pytest.approx(1)


def test_a_cdma_beam_that_covers_only_a_coast_is_loaded():
    """The beam's 3 dB contour ends about 2.4° east of nadir, short of any point inside."""
    orbits = KeplerOrbits.circular(altitude_km=10_000, inclination_deg=90)
    traffic = CdmaTraffic([shapely.box(2.1, -30, 60, 30)], [HIGH])
    narrow = Payload((beam(0, 0, 3, 3),))
    assert traffic.loads(narrow, *all_fixes(orbits, ONE_STEP)).item() == HIGH


@pytest.mark.slow
@given(st.integers(0, 10**6), st.sampled_from(["random", "tdma", "cdma", "shares"]), st.booleans())
def test_no_traffic_model_exceeds_every_beam_at_its_maximum(seed, kind, is_capped):
    rng = np.random.default_rng(seed)
    levels = np.sort(rng.uniform(-10, 30, (6, 3)))
    beams = tuple(beam(40, 60 * k, eirp_dbw_mhz=Levels(*own)) for k, own in enumerate(levels))
    least_w = sum(each.power_w[0] for each in beams)
    payload = Payload(beams, least_w * rng.uniform(1.01, 50) if is_capped else None)
    traffic = {"random": RandomTraffic(seed), "tdma": cell(500, 50, 300), "cdma": HALF_WORLD}
    emission = BeamEmission(payload, CHANNEL, traffic.get(kind, WITH_SHARES))
    eirp_w = emission.eirp_w(*all_fixes(LEO_D.orbits, TimeSteps(float(seed), 60.0, 0, 2)))
    assert (eirp_w <= emission.full_load_w[:, None] * 1.0001).all()
    assert (emission.full_load_w <= 10 ** (levels[:, 2] / 10) * 1.0001).all()
    if kind in ("cdma", "shares"):
        assert (eirp_w >= 10 ** (levels[:, :1] / 10) / 1.0001).all()


@given(st.integers(0, 10**6), st.floats(0.1, 10), st.sampled_from(["random", "tdma", "cdma"]))
def test_no_satellite_passes_its_power_cap(seed, cap_w, kind):
    payload = Payload(tuple(beam(40, azimuth) for azimuth in range(0, 360, 30)), cap_w)
    traffic = {"random": RandomTraffic(seed), "tdma": cell(500, 50, 300), "cdma": HALF_WORLD}[kind]
    fixes, axes = all_fixes(LEO_D.orbits, TimeSteps(float(seed), 60.0, 0, 2))
    power_w = BeamEmission(payload, CHANNEL, traffic).eirp_w(fixes, axes).sum(axis=0) * 5 / 100
    assert 0 < power_w.min() <= power_w.max() <= cap_w * (1 + 1e-5)


HALF_WORLD = CdmaTraffic([shapely.box(-90, -60, 90, 60)], [HIGH])
WITH_SHARES = replace(HALF_WORLD, shares=POWER_SHARES)
