"""The one model of spectrum, against closed forms, a sum on a fine grid, and published figures."""

import numpy as np
import pytest

from geoint import InputError
from geoint.radio.band import Band
from geoint.radio.decibels import to_db
from geoint.radio.designators import necessary_bandwidths_mhz
from geoint.radio.emission import Carriers, Emission, Unwanted
from geoint.radio.field_strength import eirp_of_field_dbw
from geoint.radio.limits.allocations import protected_band
from geoint.radio.limits.unwanted import UNWANTED_MASKS
from geoint.radio.protection import Protection


def emission(eirp_dbw, centre_mhz, width_mhz, *, level=np.nan, mask=None, spurious_dbm=-13):
    values = np.broadcast_arrays(np.atleast_1d(eirp_dbw), np.nan, centre_mhz, width_mhz, level)
    eirp, blank, centre, width, level = (np.array(value, dtype=float) for value in values)
    which = np.full(eirp.size, -1 if mask is None else 0)
    masks = [UNWANTED_MASKS[mask]] if mask else []
    unwanted = Unwanted(blank, level, which, np.zeros(eirp.size), masks, spurious_dbm)
    return Emission(Carriers(eirp, blank, centre, width, width), unwanted)


def masked_dbm(mask, centre_mhz, width_mhz, power_dbm, band, reference_mhz=None, spurious_dbm=-13):
    one = emission(power_dbm - 30, centre_mhz, width_mhz, mask=mask, spurious_dbm=spurious_dbm)
    protection = Protection(0, "dBW", reference_mhz or band[1] - band[0], Band(*band))
    return float(to_db(one.into(protection).known.each_alone_w[0])) + 30


@pytest.mark.parametrize(
    ("mask", "centre_mhz", "width_mhz", "power_dbm", "spurious_dbm", "band", "expected_dbm"),
    [
        ("imt26", 24350, 200, 40, -30, (23600, 24000), 8.903),
        ("imt26", 24350, 200, 40, -13, (23600, 24000), 13.021),
        ("imt26", 24350, 200, 40, -30, (24200, 24245), 7.957),
        ("lte", 2680, 20, 46, -30, (2690, 2700), 8.467),
        ("lte", 1437, 10, 46, -30, (1400, 1427), 3.037),
        ("lte", 1432, 10, 46, -13, (1400, 1427), 8.964),
        ("sm1541", 2685, 5, 40, -13, (2690, 2700), 22.909),
        ("sm1541", 1620, 5, 30, -30, (1610.6, 1613.8), 8.921),
    ],
)
def test_a_masks_power_in_a_band_is_that_of_sharc(
    mask, centre_mhz, width_mhz, power_dbm, spurious_dbm, band, expected_dbm
):
    found = masked_dbm(mask, centre_mhz, width_mhz, power_dbm, band, spurious_dbm=spurious_dbm)
    assert found == pytest.approx(expected_dbm, abs=0.01)


@pytest.mark.parametrize(
    ("mask", "centre_mhz", "width_mhz", "power_dbm", "at_mhz", "expected_dbm_mhz"),
    [
        ("us-mmwave", 28_000, 100, 40, 28_055, -5),  # 47 CFR 30.203(a)
        ("us-mmwave", 28_000, 100, 40, 28_065, -13),
        ("us-link", 6000, 10, 50, 6005.2, 50 - 50 + 23.98),  # 101.111(a)(2)(i): at least 50 dB
        ("us-link", 6000, 10, 50, 6007, 50 - (35 + 16 + 10) + 23.98),
        ("us-link", 6000, 10, 50, 6020, 50 - 80 + 23.98),  # at most 80 dB
        ("us-link", 6000, 10, 30, 6020, -13),  # its floor
        ("us-link", 23_000, 10, 30, 23_007, 30 - (11 + 8 + 10)),  # (ii)
        ("us-link", 23_000, 10, 70, 23_030, 70 - 80),  # (iii)
        ("lte", 800, 10, 46, 611, -3),  # -13 dBm in 100 kHz
    ],
)
def test_a_masks_level_is_that_of_its_text(
    mask, centre_mhz, width_mhz, power_dbm, at_mhz, expected_dbm_mhz
):
    found = masked_dbm(mask, centre_mhz, width_mhz, power_dbm, Band.around(at_mhz, 0.001))
    assert found + 30 == pytest.approx(expected_dbm_mhz, abs=0.01)


def test_resolution_750s_limit_counts_twice_in_400_mhz_and_nowhere_else():
    found = masked_dbm("res750-base", 24_500, 200, 40, (23_600, 24_000))
    assert found == pytest.approx(-33 + 30 + 3.01, abs=0.01)
    with pytest.raises(InputError, match=r"holds only for emissions into 23\.6-24 GHz"):
        masked_dbm("res750-base", 24_500, 200, 40, (22_210, 22_500))


def test_a_spectral_line_gets_the_masks_worst_channel():
    found = masked_dbm("lte", 1432, 10, 46, (1400, 1427), reference_mhz=0.02)
    assert found == pytest.approx(3 - 1.4 * (0.01 - 0.05) + to_db(0.02), abs=0.03)


@pytest.mark.parametrize("seed", range(8))
def test_the_worst_window_is_that_of_a_sum_on_a_fine_grid(seed):
    rng = np.random.default_rng(seed)
    centre, width = rng.integers(1390, 1437, 6), 2 * rng.integers(1, 9, 6)
    eirp, level, gain = rng.uniform(-9, 9, 6), rng.uniform(-30, -5, 6), rng.uniform(0, 1, 6)
    window = int(rng.integers(1, 27))
    protection = Protection(0, "dBW", window, Band(1400, 1427))
    found = emission(eirp, centre, width, level=level).into(protection).known

    is_carrier = np.abs(np.arange(1400.5, 1427)[:, None] - centre) < width / 2
    density = np.where(is_carrier, 10 ** (eirp / 10) / width, 10 ** (level / 10))
    in_windows = np.lib.stride_tricks.sliding_window_view(density, window, axis=0).sum(axis=2)
    assert gain @ found.in_worst_window_w(gain) == pytest.approx((in_windows @ gain).max())
    assert found.each_alone_w == pytest.approx(in_windows.max(axis=0))


@pytest.mark.parametrize(
    ("text", "hertz"),
    [
        *[("H002", 0.002), ("H100", 0.1), ("25H3", 25.3), ("400H", 400), ("2K40", 2400)],
        *[("12K5F3E", 12_500), ("180K", 180e3), ("1m25 g7w", 1.25e6), ("10M0G7WDT", 1e7)],
        *[("202M", 202e6), ("5G65", 5.65e9)],
    ],
)
def test_designators_are_those_of_47_cfr_2_202(text, hertz):
    assert necessary_bandwidths_mhz(text) == pytest.approx([hertz / 1e6])


def test_what_gives_no_bandwidth():
    assert necessary_bandwidths_mhz("N0N") == []
    for text in ("0K50F3E", "K500", "2.00E+07", "LTE 20"):
        assert necessary_bandwidths_mhz(text) is None


@pytest.mark.parametrize(
    ("frequency_mhz", "band"),
    [
        (1612, (1610.6, 1613.8)),
        (1400, (1400, 1427)),
        (2690, (2690, 2700)),
        (2670, (2655, 2690)),
        (4990, (4990, 5000)),
        (10_650, (10_600, 10_700)),
        (31_400, (31_300, 31_800)),
        (3900, (3895, 3905)),  # no allocation
    ],
)
def test_the_protected_band_is_that_of_nos_5_340_and_5_149(frequency_mhz, band):
    assert protected_band(frequency_mhz, 10) == band


def test_a_field_strength_gives_pycrafs_eirp():
    assert eirp_of_field_dbw(37, 30) == pytest.approx(-68.226, abs=0.002)
