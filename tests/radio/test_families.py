"""The one interface of patterns, loss models and masks."""

import math

import numpy as np
import pytest

from geoint import InputError, radio
from geoint.core import notices
from geoint.radio import GainTable, GroundPath, PfdMask, SlantPath, antenna_pattern, slant_loss
from geoint.radio.limits.thresholds import RA769

ANGLES = np.random.default_rng(1).uniform(-1, 1, 20_000) ** 5 * 180


@pytest.mark.parametrize("name", radio.pattern_names())
def test_a_table_follows_its_formula(name):
    pattern = antenna_pattern(name, peak_gain_dbi=18 if name in ("omni", "sector") else 33)
    assert np.abs(pattern.table.gain_dbi(ANGLES) - pattern.gain_dbi(ANGLES)).max() < 0.005
    assert len(pattern.table.angles_deg) < 1000


def test_ra1631_by_its_formulas_for_100_wavelengths():
    """Gmax = 20 log(100 pi) = 49.943; G1 = 29; the main lobe ends at 0.915°, and G1 at 1.0°."""
    dish = antenna_pattern("ra1631", diameter_m=29.9792458, frequency_ghz=1)
    angles = [0, 0.5, 0.95, 2, 20, 34.2, 79.9, 80, 119.9, 120]
    expected = [49.943, 43.693, 29, 21.474, -5.031, -12, -12, -7, -7, -12]
    assert dish.gain_dbi(angles) == pytest.approx(expected, abs=1e-3)
    assert dish.beamwidth_deg == pytest.approx(2 * math.sqrt(3 / 0.0025) / 100, rel=1e-3)


def test_a_function_may_take_single_numbers_and_settings():
    def cone(angle, peak_gain_dbi):
        return peak_gain_dbi if angle < 1 else 20 - 10 * math.log10(angle)

    pattern = antenna_pattern(cone, peak_gain_dbi=40, diameter_m=3)
    assert pattern.gain_dbi([[0, -10], [100, 1]]).tolist() == [[40, 10], [0, 20]]
    with pytest.raises(InputError, match="cone needs a value for peak_gain_dbi"):
        antenna_pattern(cone)


def test_a_gain_that_is_no_number_is_refused():
    with pytest.raises(InputError, match="gives nan at 180°"):
        antenna_pattern(lambda angle: 10 * np.log10(np.cos(np.radians(angle))))
    with pytest.raises(InputError, match="is a class"):
        antenna_pattern(GainTable)


def test_the_envelope_is_the_highest_gain_at_or_beyond_an_angle():
    table = GainTable([-30, -5, 0, 4, 10, 20, 180], [12, -5, 30, 0, 20, -10, -10])
    angles = np.linspace(0, 180, 18_001)
    either = np.maximum(table.gain_dbi(angles), table.gain_dbi(-angles))
    assert table.symmetric.gain_dbi(angles) == pytest.approx(either)
    highest = np.maximum.accumulate(either[::-1])[::-1]
    assert table.envelope.gain_dbi(angles) == pytest.approx(highest)


def test_a_mask_keeps_the_lower_level_at_a_step():
    mask = PfdMask.from_points((0, -120), (5, -120), (5, -110), (20, -110), (20, -130))
    assert mask.limit_db([5, 5.001, 19.999, 20]).tolist() == [-120, -110, -110, -130]


def test_slant_models_add_and_gas_is_counted_once():
    """P.676's validation case at 28 GHz and 30°; refraction moves it by 0.1 %."""
    path = SlantPath(28, np.array([30.0]))
    gas, both = (slant_loss(name).loss_db(path) for name in ("p676", "p676+p618"))
    assert gas == pytest.approx(0.47081, abs=1e-3)
    assert both - gas == pytest.approx(slant_loss("p618").loss_db(path))
    assert both < gas
    with pytest.raises(InputError, match="twice"):
        slant_loss("p676+f1509")
    with pytest.raises(InputError, match=r"p618 cannot be used here: frequency_ghz is 0\.7"):
        slant_loss("p618").loss_db(SlantPath(0.7, 30))


def test_a_loss_table_gives_no_loss_that_it_does_not_hold():
    with pytest.raises(InputError, match="reach 90°"):
        radio.SlantLossTable([0, 10], [20, 3])
    model = radio.ground_loss(radio.GroundLossTable([1, 100], [100, 180]))
    assert model.loss_db(GroundPath([0.1, 10, 500], 1)) == pytest.approx([80, 140, 180])


@pytest.mark.parametrize("mode", RA769)
def test_ra769s_printed_levels_follow_from_its_radiometer_equation(mode):
    for row in RA769[mode]:
        kelvin = row.antenna_temperature_k + row.receiver_temperature_k
        power_w = 0.1 * 1.380649e-23 * kelvin * math.sqrt(row.bandwidth_mhz * 1e6 / 2000)
        area_m2 = (299.792458 / row.frequency_mhz) ** 2 / (4 * math.pi)
        level = radio.ra769_threshold(row.frequency_mhz, mode)
        assert level.power_dbw == pytest.approx(10 * math.log10(power_w), abs=0.8)
        assert level.pfd_dbw_m2 == pytest.approx(10 * math.log10(power_w / area_m2), abs=0.8)


def test_ra769_between_its_bands_takes_the_stricter_and_says_so():
    with notices.collect() as said:
        level = radio.ra769_threshold(9990, integration_s=20)
    # -202 dBW in 100 MHz at 10 650 MHz is 5 dB less in each MHz than -207 in 10 at 4995 MHz.
    assert (level.power_dbw, level.bandwidth_mhz) == (-202 + 10, 100)
    assert level.pfd_dbw_m2 == pytest.approx(-160 + 20 * math.log10(9990 / 10650) + 10)
    assert "lists no band at 9990 MHz" in said.assumptions[0].text
    with pytest.raises(InputError, match="Check the frequency's unit"):
        radio.ra769_threshold(1.4)


@pytest.mark.parametrize(
    ("frequency_mhz", "power_dbw", "bandwidth_mhz"),
    [
        (1612, -220, 0.02),  # RA.769 Table 2 alone lists these four
        (4830, -218, 0.05),
        (14_488, -214, 0.15),
        (49_000, -207, 0.5),
        (1580, -205, 27),  # near such a band, but not in it
        (6660, -202 + 10 * math.log10(0.252), 25.2),  # the allocation is 25.2 MHz wide
    ],
)
def test_ra769_in_a_band_with_no_continuum_row(frequency_mhz, power_dbw, bandwidth_mhz):
    level = radio.ra769_threshold(frequency_mhz)
    assert (level.power_dbw, level.bandwidth_mhz) == pytest.approx((power_dbw, bandwidth_mhz))


@pytest.mark.parametrize(("frequency_mhz", "dbw_m2_hz"), [(1413.5, -210.71), (23_800, -183.08)])
def test_the_vlbi_level_is_that_of_pycraf_and_is_marked_as_derived(frequency_mhz, dbw_m2_hz):
    with notices.collect() as said:
        level = radio.ra769_threshold(frequency_mhz, "vlbi")
    assert level.spfd_dbw_m2_mhz - 60 == pytest.approx(dbw_m2_hz, abs=0.01)
    assert [item.standing for item in said.assumptions] == ["derived"]


def test_resolution_739s_epfd_is_ra769_less_a_100_m_dishs_gain():
    for frequency in (151.525, 325.3, 408.05, 1413.5):
        level = radio.resolution_739_threshold(frequency)
        expected = radio.ra769_threshold(frequency).pfd_dbw_m2
        gain_dbi = radio.ra1631_peak_gain_dbi(100, frequency / 1000)
        assert level.relative_to_peak
        assert level.pfd_dbw_m2 == pytest.approx(expected - gain_dbi, abs=0.6)
    with pytest.raises(InputError, match=r"150\.05-153, 322-328\.6"):
        radio.resolution_739_threshold(1612)
