"""Expected values are F.1509-4's printed limits, closed forms, or a search of a fine grid."""

import numpy as np
import pytest
from scipy.optimize import brentq

from geoint.core.errors import InputError
from geoint.earth.horizon import Horizons
from geoint.earth.look import angle_between_deg, local_direction
from geoint.methods.f1509.compliance import Rules, check_stations, slot_paths
from geoint.methods.f1509.limits import Limits, time_division_db
from geoint.methods.f1509.patterns import HubAntenna, SubscriberAntenna
from geoint.methods.f1509.relay import PROTECTED_SLOTS_DEG
from geoint.methods.f1509.stations import (
    Stations,
    arc_directions,
    arc_separation_deg,
    dish_separation,
)
from geoint.radio.antennas import GainTable, f699_gain_dbi

WIDTH_DEG = 31_000 / 10**1.5 / 90
ISOTROPIC = HubAntenna(GainTable(np.array([0.0, 90]), np.zeros(2)))
LOBED = GainTable(
    np.array([-90.0, -20, -4, 0, 3, 9, 12.3, 12.6, 12.9, 30, 55, 90]),
    np.array([-9.0, 2, 15, 16, 13, -10, -10, 9, -10, 8, 5.5, -20]),
)
ONE_SLOT, OPEN = Rules(slots_deg=[0.0]), Horizons.open(1)


def lon_seeing(elevation_deg, end="low_deg"):
    """The longitude on the equator from which the slot at 0° has an apparent elevation."""

    def miss(lon):
        return (
            getattr(arc_directions(Stations.of(lat=0, lon=lon), OPEN, [0.0]), end)[0, 0]
            - elevation_deg
        )

    return brentq(miss, 1, 82.5, xtol=1e-13)


def all_round(elevation_deg):
    azimuths = np.arange(0, 360, 5)
    return Horizons.from_table([0], profile=0, azimuth_deg=azimuths, elevation_deg=elevation_deg)


@pytest.mark.parametrize(
    ("elevation", "slot", "envelope"),
    [
        (-0.5, 8, 14),
        (0, 8, 14),
        (4.999, 8, 14),
        (5, 8, 14),
        (5.001, 8, 13.99913),
        (10, 8, 10.98970),
        (19.999, 8, 7.97962),
        (20, 8, 7.97940),
        (20.001, 7.97918, 7.97918),
        (50, 4, 4),
        (90, 1.44727, 1.44727),
    ],
)
def test_recommends_1_1_and_1_2_on_both_sides_of_each_breakpoint(elevation, slot, envelope):
    assert Limits().hub_toward_slot(elevation) == pytest.approx(slot, abs=1e-5)
    assert Limits().hub_envelope(elevation) == pytest.approx(envelope, abs=1e-5)


def test_note_3_on_both_sides_of_its_cap():
    found = time_division_db([1, 0.5, 0.373, 0.372, 0.01])
    assert found == pytest.approx([0, 2.10721, 2.99804, 3, 3], abs=1e-5)
    for fraction in (0, 1.01):
        with pytest.raises(InputError, match="transmit_fraction"):
            time_division_db(fraction)


def test_note_1_has_37_positions():
    assert len(set(PROTECTED_SLOTS_DEG)) == 37
    assert sum(slot < 0 for slot in PROTECTED_SLOTS_DEG) == 15


@pytest.mark.parametrize(
    ("station", "limit", "clause"),
    [
        ({}, 8, "1.1"),
        ({"transmit_fraction": 0.1}, 11, "1.1"),
        ({"power_control_db": 8.999}, 8, "1.1"),
        ({"power_control_db": 9.001}, 7.999, "1.3"),
        ({"power_control_db": 15, "transmit_fraction": 0.1}, 5, "1.3"),
        ({"lon": 180, "gain_dbi": 20}, 14, "1.2"),
        ({"lon": 180, "gain_dbi": 20, "transmit_fraction": 0.1}, 17, "1.2"),
        ({"is_subscriber": True}, 24, "2 slot"),
        ({"is_subscriber": True, "transmit_fraction": 0.1}, 24, "2 slot"),
        ({"is_subscriber": True, "power_control_db": 8.999}, 24, "2 slot"),
        ({"is_subscriber": True, "power_control_db": 9.001}, 23.999, "2 rain"),
        ({"is_subscriber": True, "lon": 180}, 33, "2 arc"),
        ({"is_subscriber": True, "lon": 180, "power_control_db": 4}, 29, "2 arc"),
    ],
)
def test_each_clause_passes_on_its_limit_and_fails_just_above(station, limit, clause):
    """The beam is level, and the slot's range of refraction holds 0°."""
    place = {"lat": 0, "lon": lon_seeing(0.1, "high_deg")} | station
    found = check_stations(
        Stations.of(**place, eirp_dbw_mhz=limit + np.array([-1e-4, 0, 1e-4])), ONE_SLOT
    )
    assert found.passes.tolist() == [True, True, False]
    assert found.max_eirp_dbw_mhz == pytest.approx(limit, abs=1e-9)
    assert found.clause[0] == clause


def test_the_step_at_20_degrees_counts_when_refraction_can_cross_it():
    lons = [lon_seeing(20 + offset, "high_deg") for offset in (-1e-4, 1e-4)]
    hubs = Stations.of(lat=0, lon=lons)
    found = check_stations(hubs, Rules([0.0], hub_antenna=ISOTROPIC))
    assert found.slot_dbw_mhz == pytest.approx([8, 7.9794], abs=1e-4)


@pytest.mark.parametrize(("tilt", "nearest"), [(-3, 2.0), (2.1, 2.1), (5, None)])
def test_annex_2s_separation_is_from_the_nearest_elevation_in_the_range(tilt, nearest):
    hub = Stations.of(lat=0, lon=lon_seeing(2.0), elevation_deg=tilt)
    nearest = nearest or arc_directions(hub, OPEN, [0.0]).high_deg[0, 0]
    found = check_stations(hub, ONE_SLOT)
    assert found.separation_deg == pytest.approx(abs(nearest - tilt))
    assert found.slot_dbw_mhz == pytest.approx(8 + 12 * ((nearest - tilt) / WIDTH_DEG) ** 2)


@pytest.mark.slow
@pytest.mark.parametrize("pattern", ["sector", "omni", LOBED, ISOTROPIC.pattern])
def test_the_worst_elevation_is_that_of_a_fine_grid(pattern):
    rng, count = np.random.default_rng(1), 150
    hubs = Stations.of(
        lat=rng.uniform(-80, 80, count),
        lon=rng.uniform(-180, 180, count),
        height_km=rng.uniform(0, 3, count),
        gain_dbi=rng.uniform(5, 25, count),
        elevation_deg=rng.uniform(-25, 25, count),
    )
    antenna = HubAntenna(pattern)
    rules, widths = Rules(hub_antenna=antenna), antenna.width_deg(hubs.gain_dbi, 90)

    def search(limit, elevations):
        shape = (-1,) + (1,) * (elevations.ndim - 1)
        above = elevations - hubs.elevation_deg.reshape(shape)
        return (limit(elevations) - antenna.relative_gain_db(above, widths.reshape(shape))).min(-1)

    found = check_stations(hubs, rules).elsewhere_dbw_mhz
    excess = search(Limits().hub_envelope, np.linspace(0, 90, 18_001)[None]) - found
    steepest_db_deg = 64 if pattern is LOBED else 1
    assert excess.min() > -1e-9
    assert excess.max() < 0.005 * steepest_db_deg

    paths = slot_paths(hubs, rules, Horizons.open(count))
    ends = np.nan_to_num([paths.seen.low_deg, paths.seen.high_deg])
    searched = search(Limits().hub_toward_slot, np.linspace(*ends, 201, axis=-1))
    excess = (searched - paths.clear_dbw_mhz)[paths.seen.visible]
    assert excess.min() > -1e-9
    assert excess.max() < 0.005 * steepest_db_deg


def test_uptilt_breaks_1_2_with_no_slot_in_sight_and_whatever_the_horizon():
    """At 10° the limit is 10.99, and just above it the limit falls faster than the beam."""
    hub = Stations.of(lat=89, lon=0, eirp_dbw_mhz=11, elevation_deg=10)
    found = check_stations(hub, horizons=all_round(60))
    assert (found.passes[0], found.clause[0], found.slots_visible[0]) == (False, "1.2", 0)
    assert found.max_eirp_dbw_mhz == pytest.approx(10.60, abs=0.01)
    assert np.isnan(found.worst_slot_deg[0])


def test_a_dish_that_sees_no_arc_has_no_limit():
    found = check_stations(Stations.of(lat=[90, -85], lon=0, is_subscriber=True, gain_dbi=36))
    assert found.passes.all()
    assert found.clause.tolist() == ["none", "none"]


def dishes(count, seed):
    rng = np.random.default_rng(seed)
    return Stations.of(
        lat=np.append(rng.uniform(-83, 83, count - 3), [0, 81.5, -82]),
        lon=rng.uniform(-180, 180, count),
        height_km=rng.uniform(0, 3, count),
        is_subscriber=True,
        gain_dbi=40,
        azimuth_deg=np.where(rng.random(count) < 0.15, np.nan, rng.uniform(0, 360, count)),
        elevation_deg=rng.normal(2, 10, count),
    )


def test_a_dishs_separation_is_the_angle_between_two_vectors():
    stations = dishes(60, 2)
    stations = stations[~np.isnan(stations.azimuth_deg)]
    seen = arc_directions(stations, Horizons.open(len(stations)), PROTECTED_SLOTS_DEG)
    elevations = np.linspace(*np.nan_to_num([seen.low_deg, seen.high_deg]), 21)
    beams = local_direction(stations.azimuth_deg, stations.elevation_deg)[:, None]
    angles = angle_between_deg(local_direction(seen.azimuth_deg, elevations), beams).min(axis=0)
    found = dish_separation(stations, seen)[0]
    assert found[seen.visible] == pytest.approx(angles[seen.visible], abs=1e-3)


@pytest.mark.slow
@pytest.mark.parametrize("shielded", [False, True])
def test_the_whole_arc_against_a_fine_grid(shielded):
    stations, horizons = dishes(100, 3), Horizons.open(100)
    if shielded:
        skyline = np.random.default_rng(4).uniform(-2, 25, 180)
        horizons = Horizons.from_table(
            np.zeros(100), profile=0, azimuth_deg=np.arange(0, 360, 2), elevation_deg=skyline
        )
    seen = arc_directions(stations, horizons, stations.lon[:, None] + np.arange(-88, 88, 0.01))
    searched = np.fmin.reduce(dish_separation(stations, seen)[0], axis=1)
    found = arc_separation_deg(stations, horizons)
    assert not (found > searched + 0.012).any()
    # A gap that the arc misses by less than one sample counts as open, which is the safe side.
    differ = ~np.isclose(found, searched, rtol=0, atol=0.06 if shielded else 0.012, equal_nan=True)
    assert differ.sum() <= (3 if shielded else 0)


def test_no_azimuth_is_no_better_than_any_azimuth():
    azimuths = np.append(np.nan, np.arange(0, 360, 0.25))
    stations = Stations.of(
        lat=48, lon=11, is_subscriber=True, gain_dbi=36, azimuth_deg=azimuths, elevation_deg=3
    )
    allowed = check_stations(stations).max_eirp_dbw_mhz
    assert 0 <= allowed[1:].min() - allowed[0] < 0.05


def test_a_dish_gets_f699s_discrimination():
    dish = Stations.of(
        lat=0, lon=lon_seeing(10), is_subscriber=True, gain_dbi=36, azimuth_deg=270, elevation_deg=0
    )
    expected = 24 + 36 - f699_gain_dbi(10, peak_gain_dbi=36)
    assert check_stations(dish, ONE_SLOT).slot_dbw_mhz == pytest.approx(expected)


def test_a_null_in_a_dishs_table_earns_nothing():
    gains = SubscriberAntenna(LOBED).relative_gain_db(np.array([0, 3, 20, 60, 180]), np.zeros(1))
    assert gains == pytest.approx([0, -0.75, -8, 5.5 - 25.5 / 7 - 16, -25])


def test_the_horizon_hides_a_slot_only_if_the_most_refraction_cannot_lift_it():
    hub = Stations.of(lat=0, lon=lon_seeing(3, "high_deg"), eirp_dbw_mhz=12)
    assert not check_stations(hub, ONE_SLOT, all_round(2.999)).passes[0]
    assert check_stations(hub, ONE_SLOT, all_round(3.001)).passes[0]


def test_a_station_fares_the_same_alone_and_among_thousands():
    rng, count = np.random.default_rng(5), 4000
    stations = Stations.of(
        lat=rng.uniform(-60, 60, count),
        lon=rng.uniform(0, 360, count),
        is_subscriber=rng.random(count) < 0.1,
    )
    together = check_stations(stations).margin_db
    for row in (0, 1999, 3999, stations.is_subscriber.argmax()):
        assert check_stations(stations[row : row + 1]).margin_db == pytest.approx(together[row])
