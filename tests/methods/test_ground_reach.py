"""The bounds on P.452's loss, against the full method over random terrain."""

import numpy as np
import pytest

from geoint.earth.ellipsoid import destination
from geoint.earth.surroundings import Surroundings
from geoint.methods.ground import Conditions, paths_over_terrain
from geoint.methods.ground.reach import least_loss_db, least_smooth_loss_db
from geoint.radio.propagation import p452


@pytest.mark.parametrize("percent", [0.012, 0.3, 2, 10, 30, 50])
@pytest.mark.parametrize("worst_month", [False, True])
def test_no_path_has_less_than_the_least_loss_and_some_come_close(percent, worst_month):
    random, count = np.random.default_rng(1), 3000
    km, ghz = 10 ** random.uniform((-2, -1), (3.2, 1.69), (count, 2)).T
    heights = random.uniform(0, 1, (count, 20)) * random.choice([0, 50, 2000], (count, 1))
    paths = p452.analyse_profile(
        km[:, None] * np.linspace(0, 1, 20),
        heights,
        zone=random.choice([1, 2, 3], (count, 1)),
        tx_antenna_height_m=10 ** random.uniform(0, 4, count),
        rx_antenna_height_m=10 ** random.uniform(0, 4, count),
        delta_n=random.uniform(10, 150, count),
    )
    conditions = Conditions(percent, worst_month)
    climate = {"centre_lat": random.uniform(0, 90, count), "n0": random.uniform(200, 500, count)}
    loss_db = p452.basic_loss(paths, ghz, **climate, **vars(conditions)).loss_db
    spare_db = loss_db - least_loss_db(km, ghz, conditions)
    assert 0 <= spare_db.min() < 0.1


def test_the_least_loss_rises_with_distance_from_that_of_free_space():
    km = np.geomspace(0.001, 10_000, 2000)
    loss_db = least_loss_db(km, [[0.1], [1.0], [22.2], [50.0]], Conditions(0.001))
    assert (np.diff(loss_db) > 0).all()
    at_1_m_db = least_loss_db(0, 1, Conditions(50))
    assert at_1_m_db == pytest.approx(92.4 - 60, abs=0.01)  # P.452-18 eq. (8)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("lat", "lon", "ghz", "percent", "antennas_m"),
    [
        (50.0, 20.0, 1.4, 2, (30, 30)),  # far inland
        (51.3, 0.6, 0.15, 10, (2, 10)),  # by an estuary
        (53.0, 7.9, 10, 0.1, (100, 3)),  # 50 km from the sea
        (55.0, 3.0, 26, 1, (20, 20)),  # at sea
    ],
)
def test_no_smooth_path_has_less_than_the_least_smooth_loss(lat, lon, ghz, percent, antennas_m):
    km, conditions, smooth = np.geomspace(1, 300, 30), Conditions(percent), Surroundings()
    ends = destination(lat=lat, lon=lon, azimuth_deg=np.arange(0, 360, 15)[:, None], distance_km=km)
    paths = paths_over_terrain(
        smooth,
        **{"tx_lat": lat, "tx_lon": lon, "rx_lat": ends.lat, "rx_lon": ends.lon},
        tx_antenna_height_m=antennas_m[0],
        rx_antenna_height_m=antennas_m[1],
    )
    site = {"lat": lat, "lon": lon, "antennas_m": antennas_m}
    least_db = least_smooth_loss_db(km, ghz, conditions, smooth, **site)
    spare_db = paths.loss(ghz, conditions).loss_db.min(axis=0) - least_db
    assert spare_db.min() > 0
    assert np.median(spare_db) < 1.5
