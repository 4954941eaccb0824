"""P.676, P.835 and P.618 against the ITU's validation figures and independent calculations."""

import numpy as np
import pandas as pd
import pytest
from scipy.integrate import quad

from geoint.radio.propagation.p618 import scintillation_fade_db
from geoint.radio.propagation.p676 import gas_attenuation
from geoint.radio.propagation.p676_slant import slant_gas_loss_db, slant_path
from geoint.radio.propagation.p835 import reference_atmosphere


def itu_rows(path):
    return pd.read_csv(path, skiprows=[1], encoding="latin-1")


def test_specific_attenuation_matches_all_itu_rows(samples):
    rows = itu_rows(samples / "p676/ITURP676-13_gamma.csv")
    found = gas_attenuation(
        rows["f"], dry_pressure_hpa=rows["P"], temperature_k=rows["T"], vapour_g_m3=rows["rho"]
    )
    assert len(rows) == 350
    np.testing.assert_allclose(found.dry_db_km, rows["gamma0"], rtol=1e-12)
    np.testing.assert_allclose(found.wet_db_km, rows["gammaw"], rtol=1e-12)


@pytest.mark.parametrize(
    ("ends", "loss_db", "bending_rad"),
    [
        ({}, 0.47081173472870474, 5.479808091859e-4),
        ({"height_km": 1.3, "to_height_km": 8}, 0.24376211236218553, 2.517972739611e-4),
        ({"height_km": 100, "to_height_km": 1.3}, 0.2774411060456813, 4.557935322396e-4),
    ],
)
def test_slant_paths_match_the_itu_validation_cases(ends, loss_db, bending_rad):
    path = slant_path(28, 30, **ends)
    assert path.loss_db == pytest.approx(loss_db, abs=1e-10)
    assert np.radians(path.bending_deg) == pytest.approx(bending_rad, abs=1e-12)


def test_a_dipping_ray_matches_the_integral_along_it():
    """Independent of the layers: the integral of attenuation over height, by Snell's law."""

    def optical_radius(h):
        return float(reference_atmosphere(h).refractive_index) * (6371 + h)

    def integrand(root, lowest=1.0):  # the height is lowest + root², which removes the pole
        h = lowest + root**2
        air = reference_atmosphere(h)
        gamma = gas_attenuation(47, **vars(air)).total_db_km
        return 2 * root * gamma / np.sqrt(1 - (optical_radius(lowest) / optical_radius(h)) ** 2)

    expected = sum(quad(integrand, 0, np.sqrt(top - 1.0), epsrel=1e-4)[0] for top in (3, 20))
    elevation = -np.degrees(np.arccos(optical_radius(1.0) / optical_radius(3.0)))
    path = slant_path(47, [elevation, -5], height_km=3, to_height_km=20)
    assert 0.98 * expected < path.loss_db[0] < expected  # P.676's straight segments cut the corner
    assert path.blocked.tolist() == [False, True]


@pytest.mark.parametrize(("low", "high"), [(0, 21), (2.5, 21), (0.3, 35786)])
def test_loss_by_free_space_elevation_follows_the_traced_rays(low, high):
    apparent = np.array([-0.3, 0.013, 0.4, 2.2, 11, 47, 90])
    rays = slant_path(47, apparent, height_km=low, to_height_km=high)
    found = slant_gas_loss_db(47, rays.free_space_elevation_deg, height_km=low, to_height_km=high)
    np.testing.assert_allclose(found[1:], rays.loss_db[1:], rtol=1e-3)
    assert found[0] == pytest.approx(rays.loss_db[0], rel=0.01)
    assert (rays.free_space_elevation_deg[1:-1] < apparent[1:-1]).all()


def test_heights_and_elevations_broadcast():
    found = slant_gas_loss_db(28, [[5], [30]], height_km=[1, 0, 150])
    assert found[1, 0] == slant_gas_loss_db(28, 30, height_km=1)
    assert found[0, 1] == slant_gas_loss_db(28, 5)
    assert found[:, 2].tolist() == [0, 0]


def test_scintillation_matches_the_itu_rows(samples):
    wet = itu_rows(samples / "p618/ITURP453-14_Nwet.csv").drop(columns="p")
    rows = itu_rows(samples / "p618/ITURP618-14_A_sci.csv").merge(wet, on=["lat", "lon"])
    found = scintillation_fade_db(
        rows.f, rows.el, rows.p, n_wet=rows.Nwet, diameter_m=rows.D, efficiency=rows.eta
    )
    assert len(rows) == 42
    np.testing.assert_allclose(found, rows.A_scin, atol=1e-8, rtol=0)


def test_a_large_dish_averages_scintillation_away():
    """P.618-14 §2.4.1, step 6: no fading when x is 7 or more."""
    assert scintillation_fade_db(49, 45, 1, n_wet=50, diameter_m=100) == 0
