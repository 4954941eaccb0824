import numpy as np
import pytest
from scipy.optimize import brentq

from geoint.core.errors import InputError
from geoint.earth.extreme_refraction import apparent_range, lowest_ever_visible_deg, sea_horizon
from geoint.earth.horizon import Horizons
from geoint.earth.refraction import apparent_elevation_deg


def most_bending(e, h):
    return 1 / (
        (0.7885809 + 0.175963 * h + 0.0251620 * h**2)
        + e * (0.549056 + 0.0744484 * h + 0.0101650 * h**2)
        + e**2 * (0.0187029 + 0.0143814 * h)
    )


def least_bending(e, h):
    return 1 / (
        (1.755698 + 0.313461 * h)
        + e * (0.815022 + 0.109154 * h)
        + e**2 * (0.0295668 + 0.0185682 * h)
    )


@pytest.mark.slow
@pytest.mark.parametrize(("h", "geometric"), [(0.1, 1.947), (0.5, -0.388)])
def test_both_extremes_by_snells_law_and_scipys_root(h, geometric):
    horizons = [
        -np.degrees(np.arccos(6370 * (1 + n) / ((6370 + h) * (1 + n * q**h))))
        for n, q in ((400e-6, 0.83), (250e-6, 0.88))
    ]
    roots = [
        brentq(lambda e, bending=bending: e - bending(e, h) - geometric, horizon, 90)
        for bending, horizon in zip((most_bending, least_bending), horizons, strict=True)
    ]
    found = apparent_range(geometric, h)
    assert (*sea_horizon(h), found.high_deg, found.low_deg) == pytest.approx(horizons + roots)


@pytest.mark.parametrize("h", [0, 0.5, 3, 6])
def test_the_root_is_scipys(h):
    geometric = np.linspace(lowest_ever_visible_deg(h) + 1e-6, 89, 200)
    horizon = sea_horizon(h).most_deg
    roots = [brentq(lambda e, t=t: e - most_bending(e, h) - t, horizon, 90) for t in geometric]
    found = apparent_range(geometric, h)
    assert found.high_deg == pytest.approx(roots, abs=1e-8)
    assert (found.low_deg < found.high_deg).all()


def test_the_extremes_hold_p834s_mean_between_them():
    geometric = np.linspace(0, 8, 50)
    found, mean = apparent_range(geometric, 0.5), apparent_elevation_deg(geometric, 0.5)
    assert ((found.low_deg < mean) & (mean < found.high_deg)).all()


@pytest.mark.parametrize("horizon", [-90, -5, 3])
def test_both_sides_of_the_horizon_and_none_below_the_seas(horizon):
    most, least = np.maximum(sea_horizon(0.5), horizon)
    edge = most - most_bending(most, 0.5)
    found = apparent_range([edge - 1e-6, edge + 1e-6, -4.7, -90], 0.5, horizon)
    assert found.visible.tolist() == [False, True, False, False]
    assert (found.low_deg[1], found.high_deg[1]) == pytest.approx((least, most), abs=1e-5)


def test_the_zenith_below_sea_level_and_too_high():
    assert apparent_range(90, 0).high_deg == 90
    assert apparent_range(1, -0.43) == apparent_range(1, 0)
    with pytest.raises(InputError, match="height_km is 9"):
        apparent_range(1, 9)


def test_a_table_credits_only_the_shielding_that_it_shows():
    horizons = Horizons.from_table(
        [0, 1, -1, 7],
        profile=[0, 0, 0, 0, 0, 0, 1, 1],
        azimuth_deg=[355, 5, 15, 20, 25, 100, 90, 95],
        elevation_deg=[4, 6, 5, np.nan, 9, 9, 2, 3],
    )
    found = horizons.elevation_deg(np.tile([0.0, 357, 10, 17, 22, 92, 200], (4, 1)))
    assert found[0].tolist() == [4, 4, 5, -90, -90, -90, -90]
    assert found[1].tolist() == [-90] * 5 + [2, -90]
    assert (found[2:] == -90).all()
