"""The analogue route, and Annex 3's distributions against closed forms and Monte Carlo."""

import mss_twin
import numpy as np
import pytest
from mss_twin import station

from geoint.earth.ellipsoid import GEOD
from geoint.methods import m1143
from geoint.methods.m1143.degradation import (
    NO_RISE,
    Rise,
    beyond_margin_percent,
    level_exceeded_db,
    summed_noise,
)
from geoint.methods.m1143.links import AnalogueRoute, DigitalRoute, Hop, performance
from geoint.methods.m1143.route import AnalogueTest, Objective, reference_route, scaled
from geoint.methods.m1143.timing import TimeSteps
from geoint.radio.decibels import from_db, to_db
from geoint.radio.propagation.fading import fade_exceeded_percent
from geoint.radio.statistics import LevelHistogram

LEO_F = m1143.preset("leo-f").orbits
OBJECTIVES = [Objective(1000, 20), Objective(50_000, 0.1)]


def on_mask(channel):
    return m1143.MaskEmission(m1143.threshold_mask(channel), channel)


def drawn_fades_db(rng, p0, count):
    depth = np.arange(0, 90, 0.005)
    return np.interp(-100 * rng.random(count), -fade_exceeded_percent(depth, p0), depth)


@pytest.mark.parametrize(("lat", "lon"), [(40, 0), (-75, 179.5)])
def test_the_route_has_13_stations_50_km_apart_each_facing_the_next_by_pyproj(lat, lon):
    route = reference_route(station(lat=lat, lon=lon, azimuth_deg=80))
    lats, lons, azimuths = np.array([(each.lat, each.lon, each.azimuth_deg) for each in route]).T
    forward, _, metres = GEOD.inv(lons[:-1], lats[:-1], lons[1:], lats[1:])
    assert (len(route), lats[6], lons[6]) == (13, lat, lon)
    assert metres == pytest.approx(50_000)
    assert forward == pytest.approx(azimuths[:-1])
    assert 5 < np.abs(azimuths - 80).max() <= 12.5


def test_route_noise_is_25_pw0p_times_the_summed_i_over_n_of_the_numpy_twin():
    channel = m1143.Channel.reference(2185, analogue=True)
    middle, test = (
        station(channel=channel, azimuth_deg=51),
        AnalogueTest(OBJECTIVES, 3, spread_deg=0),
    )
    route = test.receivers(middle)
    runner = m1143.Runner(m1143.plan(LEO_F, 50.0, days=3))
    found = test.run(LEO_F, on_mask(channel), middle, runner)
    whole = TimeSteps(0.0, 50.0, 0, runner.schedule.steps)
    twin = 25 * sum(mss_twin.i_over_n(LEO_F, on_mask(channel), each, whole) for each in route)
    assert found.levels_pw0p == pytest.approx(
        np.quantile(twin, [0.8, 0.999], method="higher"), rel=0.01
    )
    assert found.station_means_pw0p.sum() == pytest.approx(twin.mean(), rel=0.002)


@pytest.mark.slow
def test_random_headings_give_the_mean_of_the_azimuths_that_they_span():
    channel = m1143.Channel.reference(2185, analogue=True)
    middle, runner = (
        station(channel=channel, azimuth_deg=51),
        m1143.Runner(m1143.plan(LEO_F, 50.0), 100),
    )
    found = AnalogueTest(stations=1).run(LEO_F, on_mask(channel), middle, runner)
    scan = m1143.scan_azimuths(LEO_F, on_mask(channel), middle, runner)
    spanned = scan.fdp_percent[np.abs(scan.azimuth_deg - 51) <= 12.5].mean()
    assert found.station_means_pw0p == pytest.approx(25 * spanned / 100, rel=0.04)


def test_objectives_scale_with_length():
    assert scaled(*OBJECTIVES, 500) == [(200, 20), (50_000, pytest.approx(0.02))]


def test_in_deep_fades_outage_grows_by_the_fdp_as_f1108_has_it():
    channel = m1143.Channel(2185, 10)
    hop = Hop(station(channel=channel, azimuth_deg=90), on_mask(channel), 84, 10.0, required_db=24)
    found = performance(
        LEO_F, DigitalRoute([hop], 0.0, 1e-4), m1143.Runner(m1143.plan(LEO_F, 50.2))
    )
    (without,), (under,) = found.figures
    assert without == pytest.approx(1e-5)
    assert under / without - 1 == pytest.approx(0.324, rel=0.03)
    assert under / without - 1 == pytest.approx(found.fdp_percent[0] / 100, rel=1e-3)
    assert found.margin_db == pytest.approx([10, 10 - to_db(under / without)], abs=0.01)


def test_digital_outages_add_and_the_allowance_raises_the_noise():
    hops = [Hop(station(), None, carrier, 10.0, required_db=24) for carrier in (67, 77)]
    outage = DigitalRoute(hops, 3.0, 1.0).figures([NO_RISE] * 2)
    assert outage == pytest.approx(10 * (1e-4 + 1e-5))
    rise = Rise.of(LevelHistogram.of([3.0, -np.inf]), allowance_db=3.0)
    assert rise.level_db == pytest.approx([0, 3.01], abs=0.005)


def test_shallow_fades_with_interference_against_monte_carlo():
    rng = np.random.default_rng(0)
    i_over_n_db = rng.normal(-5, 8, 400_000)
    total_db = drawn_fades_db(rng, 10, 400_000) + to_db(1 + from_db(i_over_n_db))
    margins = np.array([1.0, 5, 12, 20])
    ours = beyond_margin_percent(margins, 10, Rise.of(LevelHistogram.of(i_over_n_db)))
    assert ours == pytest.approx([100 * np.mean(total_db > margin) for margin in margins], rel=0.05)


@pytest.mark.slow
@pytest.mark.parametrize(("shared", "over_db"), [(1.0, 0.3), (0.7, 0.6), (0.0, 0.6)])
def test_summed_analogue_noise_against_monte_carlo(shared, over_db):
    """Whether or not the hops see the same satellite, the model is never much too low."""
    rng, count = np.random.default_rng(1), 400_000
    noise, occurrences = np.array([25.0, 60, 10]), [5.0, 30, 1]
    mixed = shared * rng.normal(size=count) + (1 - shared**2) ** 0.5 * rng.normal(size=(3, count))
    i_over_n = from_db(7 * mixed - 5)
    fades = from_db([drawn_fades_db(rng, p0, count) for p0 in occurrences])
    true_db = np.quantile(to_db(noise @ ((1 + i_over_n) * fades)), [0.8, 0.99, 0.999])
    rises = [
        Rise.of(LevelHistogram.of(to_db(i))) for i in (*i_over_n, noise @ i_over_n / noise.sum())
    ]
    curve = summed_noise(to_db(noise), occurrences, rises[:3], rises[3])
    error_db = level_exceeded_db(*curve, [20, 1, 0.1]) - true_db
    assert (error_db > -0.25).all()
    assert (error_db < over_db).all()


def test_one_analogue_hop_follows_the_law_of_deep_fades():
    """0.001 % of p0 = 10 % is 40 dB down."""
    hop = Hop(station(), None, 55.0, 10.0, noise_pw0p=25.0)
    route = AnalogueRoute([hop], 0.0, [Objective(1e5, 0.001)])
    assert route.figures([NO_RISE] * 2) == pytest.approx(25e4, rel=0.002)
    level_db, percent = route.curve([NO_RISE] * 2)
    assert percent[level_db == 15] == pytest.approx(0.001, rel=0.002)
