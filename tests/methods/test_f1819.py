import numpy as np
import pytest

from geoint.earth.refraction import horizon_bound_km
from geoint.methods import f1819
from geoint.methods.f1819 import compliance
from geoint.radio.propagation.losses import isotropic_area_db

SITE = {"site_lat": 45.0, "site_height_km": 0.0}


def test_the_fit_meets_the_four_levels_that_f1819_prints():
    """Calibration, not validation: four values were fitted to these."""
    path, eirp = f1819.paths_along([50, 500], **SITE), f1819.unwanted_eirp_dbw_mhz()
    np.testing.assert_allclose(path.spfd_dbw_m2_mhz(eirp), [-176.3, -236.6], atol=0.7)
    with_gain = path.spfd_dbw_m2_mhz(eirp, f1819.Scintillation())
    np.testing.assert_allclose(with_gain, [-172.0, -212.5], atol=0.7)


def test_threshold_as_f1819_prints_it():
    np.testing.assert_array_equal(f1819.threshold_dbw_m2_mhz([0, 15]), [-149, -164])


def test_overhead_level_is_the_closed_form():
    gas = 46.70 / (1 + 0.6872 * 90 + 0.03637 * 90**2 - 0.001105 * 90**3 + 0.8087e-5 * 90**4)
    expected = 38.35 + 10 * np.log10(2 / 11) - 100 - 10 * np.log10(4 * np.pi * 21e3**2) - gas
    level = f1819.paths_along(0.0, **SITE).spfd_dbw_m2_mhz(f1819.unwanted_eirp_dbw_mhz())
    assert level == pytest.approx(expected)


def test_eq_3_gives_back_its_reference_measurement():
    assert f1819.Scintillation(reference_ghz=49, floor_deg=1).gain_db(3.2) == pytest.approx(12)


def test_eq_1_matches_the_flux_density():
    path, scintillation = f1819.paths_along([10, 300], **SITE), f1819.Scintillation()
    received = path.spfd_dbw_m2_mhz(0, scintillation) + isotropic_area_db(49)
    np.testing.assert_allclose(-f1819.basic_transmission_loss_db(path, scintillation), received)


def test_nothing_arrives_from_beyond_the_radio_horizon():
    level = f1819.paths_along([550, 650], **SITE).spfd_dbw_m2_mhz(0)
    assert np.isfinite(level).tolist() == [True, False]


@pytest.mark.parametrize(("altitude", "height"), [(1, 0), (21, 0), (21, 5), (50, 3), (100, 9)])
def test_the_horizon_bound_is_out_of_sight(altitude, height):
    bound = horizon_bound_km(altitude, height)
    where = {"site_lat": 89.0, "site_height_km": height, "altitude_km": altitude}
    assert not f1819.paths_along(bound, [0, 90, 180], **where).in_sight.any()


@pytest.mark.parametrize(("filter_db", "count"), [(95, 0), (90, 1), (86, 2), (20, 1)])
def test_bands_hold_what_a_fine_search_finds_over_the_threshold(filter_db, count):
    eirp, gain = float(f1819.unwanted_eirp_dbw_mhz(filter_db=filter_db)), f1819.Scintillation()
    bands = f1819.exceeding_bands_km(
        **SITE,
        altitude_km=21,
        unwanted_eirp_dbw_mhz=eirp,
        threshold_dbw_m2_mhz=-164,
        scintillation=gain,
    )
    distance = np.arange(0, 700, 0.07)[:, None]
    level = f1819.paths_along(distance, [0, 60, 90, 180], **SITE).spfd_dbw_m2_mhz(eirp, gain)
    inside = ((distance >= bands[:, 0]) & (distance <= bands[:, 1])).any(axis=1)
    over = (level > -164).any(axis=1)
    assert len(bands) == count
    assert inside[over].all()
    assert (inside & ~over).sum() <= 2 * count  # rounding outward, at each edge


def test_drift_finds_a_worst_level_that_is_not_at_the_nearest_place():
    def level(distance):
        return f1819.paths_along(distance, **SITE).spfd_dbw_m2_mhz(0, f1819.Scintillation())

    worst = compliance.worst_over_drift(level, np.array([190.0]), np.array([30.0]))
    assert worst[0] == pytest.approx(level(np.arange(160, 220, 0.005)).max(), abs=0.005)
    assert worst[0] > level(160.0) + 1


@pytest.mark.parametrize("site_lat", [0.0, 45.0, 89.0])
def test_the_horizon_bound_is_just_past_the_last_sight_on_the_ellipsoid(site_lat):
    altitude_km, height_km = np.array([1.0, 21.0, 100.0])[:, None], np.array([-0.4, 0, 3, 9])
    bound_km = horizon_bound_km(altitude_km, height_km)
    for azimuth_deg in (0, 90, 180):
        for share, in_sight in ((0.995, False), (0.95, True)):
            path = f1819.paths_along(
                share * bound_km,
                azimuth_deg,
                site_lat=site_lat,
                site_height_km=height_km,
                altitude_km=altitude_km,
            )
            assert (path.in_sight == in_sight).all()
