from functools import partial
from math import log10

import numpy as np
import pytest

from geoint import InputError, radio
from geoint.radio.antennas import omni_beamwidth_deg, sector_beamwidth_deg
from geoint.radio.satellite_beam import gain_from_beamwidth_dbi

S672 = partial(radio.s672_gain_dbi, peak_gain_dbi=58, beamwidth_deg=2)
PATTERNS = [
    S672,
    radio.sa509_gain_dbi,
    partial(radio.f1336_gain_dbi, peak_gain_dbi=10, beamwidth_deg=48),
    partial(radio.f1336_low_gain_dbi, peak_gain_dbi=15),
    partial(radio.haps_beam_gain_dbi, peak_gain_dbi=30),
    *(
        partial(dish, peak_gain_dbi=gain)
        for dish in (radio.f1245_gain_dbi, radio.f699_gain_dbi)
        for gain in (20, 33, 47.7, 55)
    ),
]


@pytest.mark.parametrize("pattern", PATTERNS)
def test_gain_is_finite_and_even_at_every_angle(pattern):
    angles = np.append(np.linspace(0, 180, 721), [2.58, 6.32])
    assert np.isfinite(pattern(angles)).all()
    np.testing.assert_array_equal(pattern(angles), pattern(-angles))


def test_f1245_small_dish_closed_form():
    """33 dBi is 18.4 wavelengths. The main lobe ends at 3.8°, and the side lobes level at 48°."""
    d = 10 ** ((33 - 7.7) / 20)
    main = [33 - 0.0025 * (d * angle) ** 2 for angle in (0, 1, 3)]
    side = [39 - 5 * log10(d) - 25 * log10(angle) for angle in (5, 20)]
    gains = radio.f1245_gain_dbi([0, 1, 3, 5, 20, 48, 180], peak_gain_dbi=33)
    np.testing.assert_allclose(gains, [*main, *side, *[-3 - 5 * log10(d)] * 2], atol=1e-9)


def test_large_dishes_closed_forms():
    angles = [0, 10, 48, 180]
    np.testing.assert_allclose(radio.f1245_gain_dbi(angles, peak_gain_dbi=55), [55, 4, -13, -13])
    np.testing.assert_allclose(radio.f699_gain_dbi(angles, peak_gain_dbi=55), [55, 7, -10, -10])


def test_f699_small_dish_closed_form():
    """27.7 dBi is 10 wavelengths, so the first side lobe is 17 dBi out to 10°."""
    gains = radio.f699_gain_dbi([2, 8, 20, 48], peak_gain_dbi=27.7)
    np.testing.assert_allclose(gains, [26.7, 17, 42 - 25 * log10(20), 0], atol=1e-9)


def test_s672_follows_f1509_eq_9():
    gains = S672([0, 1, 2.58, 2.59, 6.32, 63.2])
    expected = [58, 55, 58 - 12 * 1.29**2, 38, 38, 58 - 20 - 25]
    np.testing.assert_allclose(gains, expected, atol=0.02)  # eq. 9c rounds its constant
    assert S672(90, beamwidth_deg=0.2) == 0


@pytest.mark.parametrize(("level", "edge"), [(-10, 1.83), (-20, 2.58), (-25, 2.88), (-30, 3.16)])
def test_s672_main_lobe_meets_each_side_lobe_level(level, edge):
    inside, outside = S672([edge, edge + 1e-9], side_lobe_db=level)
    assert inside == pytest.approx(58 - 3 * edge**2)
    assert outside == 58 + level


def test_an_elliptical_beam_is_3_db_down_at_half_of_each_width():
    beam = radio.SatelliteBeam(40, 2.0, minor_beamwidth_deg=1.0, orientation_deg=90)
    one, half = np.tan(np.radians([1.0, 0.5]))
    gains = beam.gain_dbi([-1, 0, 0], [[-1, 0, one], [-1, half, 0], [-1, one, 0]])
    np.testing.assert_allclose(gains, [37, 37, 28])


def test_orientation_turns_from_east_toward_north():
    beam = radio.SatelliteBeam(40, 2.0, minor_beamwidth_deg=1.0, orientation_deg=45)
    north_east, south_east = beam.gain_dbi([-1, 0, 0], [[-1, 0.01, 0.01], [-1, 0.01, -0.01]])
    assert 40 - south_east == pytest.approx(4 * (40 - north_east))


def test_gains_and_widths_that_the_recommendations_print():
    np.testing.assert_allclose(gain_from_beamwidth_dbi([0.3, 2]), [55.0, 38.5], atol=0.05)
    np.testing.assert_allclose(radio.sa509_gain_dbi([19.05, 48]), [0, -10], atol=0.01)


def test_f1336_closed_forms():
    assert sector_beamwidth_deg(15) == pytest.approx(10.9, abs=0.01)
    assert omni_beamwidth_deg(10) == pytest.approx(10.76)
    gains = radio.f1336_gain_dbi([5, 40], peak_gain_dbi=10, beamwidth_deg=10, k=0.7)
    np.testing.assert_allclose(gains, [7, -2 + 10 * log10(0.125 + 0.7)])
    width = (27_000 / 100) ** 0.5
    low = radio.f1336_low_gain_dbi([width / 2, 1.5 * width, 3.8 * width, 180], peak_gain_dbi=20)
    np.testing.assert_allclose(low, [17, 6, 6 - 32 * log10(2), -8])


def test_haps_beam_closed_form():
    b = 7.442**0.5
    gains = radio.haps_beam_gain_dbi([b, 3.5 * b, 3.745 * 1.5 * b, 90], peak_gain_dbi=30)
    np.testing.assert_allclose(gains, [27, 5, 5 - 60 * log10(1.5), -10])


def test_a_users_table_is_mirrored_only_if_it_has_one_side():
    assert radio.GainTable([10, 0], [0, 20]).gain_dbi(-5) == 10
    assert radio.GainTable([-10, 0, 10], [10, 20, 0]).gain_dbi(-5) == 15
    with pytest.raises(InputError, match="5° twice"):
        radio.GainTable([0, 5, 5], [1, 2, 3])
