import f1509_twin as twin
import numpy as np
import pytest

from geoint.earth import slot_position_km
from geoint.methods import f1509
from geoint.methods.f1509.hubs import small_cell_db
from geoint.validation.f1509 import TABLE_1, uplink


@pytest.mark.parametrize("row", TABLE_1, ids=lambda row: str(row.slot_deg))
def test_elevation_and_eirp_columns_of_f1509_table_1(row):
    path = uplink(row)
    assert path.elevation_deg[0] == pytest.approx(row.elevation_deg, abs=0.1)
    assert path.eirp_dbw_mhz[0] == pytest.approx(row.eirp_dbw_mhz, abs=0.1)


def test_the_printed_eq_7_does_not_give_table_1():
    misses = [
        row.eirp_dbw_mhz - uplink(row, f1509.HubPattern("eq7")).eirp_dbw_mhz for row in TABLE_1
    ]
    assert len(misses) == 23
    by_twin = [
        row.eirp_dbw_mhz - (8 + 10 * np.log10(row.hubs) + twin.eq7_db(row.elevation_deg))
        for row in TABLE_1
    ]
    assert np.max(misses) == pytest.approx(np.max(by_twin), abs=0.1)
    assert np.max(misses) == pytest.approx(5.6, abs=0.1)


def test_eq_7_closed_form():
    width = 31_000 * 10**-1.5 / 90
    gains = f1509.HubPattern("eq7").relative_gain_db([0, -width / 2, width, 5 * width])
    np.testing.assert_allclose(gains, [0, -3, -12, -12 - 10 * np.log10(5)])


def test_eq_1_closed_form_under_the_satellite():
    city = f1509.Deployment(np.zeros(1), np.zeros(1), np.array([10]))
    gain = -12 + 10 * np.log10(6**-1.5 + 1)
    gas = 22.73 / (1 + 85.167 + 279.855 + 0.5 * (0.3232 + 40.671) + 0.25 * (0.2486 + 11.853))
    free_space = 92.448 + 20 * np.log10(27.5 * 35_785.533)
    level = city.toward(slot_position_km(0)).sources.isotropic_db[0]
    assert level == pytest.approx(8 + 10 + gain - free_space - gas - 3, abs=0.001)


def test_half_the_cell_radius_is_the_6_db_that_f1509_prints():
    assert 8 + small_cell_db(2.5) == pytest.approx(2, abs=0.05)


def test_note_1_has_37_positions():
    assert len(set(f1509.PROTECTED_SLOTS_DEG)) == 37
    assert {row.slot_deg for row in TABLE_1} - set(f1509.PROTECTED_SLOTS_DEG) == {90.0}
