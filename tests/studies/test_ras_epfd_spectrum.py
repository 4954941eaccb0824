"""Which part of a satellite's power falls in the telescope's band, and which threshold holds."""

import numpy as np
import pandas as pd
import pytest

import geoint

pytestmark = pytest.mark.slow

QUICK = {"constellation": "leo-d", "at": "50,7", "frequency_mhz": 1413.5, "max_trials": 3}
ENOUGH = {"max_trials": 300, "integration_s": 20, "min_elevation_deg": 80, "target_db": 9}
POLAR = "[[orbits]]\naltitude_km=780\ninclination_deg=86.4\nplanes=6\nsatellites_per_plane=11\n"


def db(ratio):
    return 10 * np.log10(ratio)


def summary(**flags):
    return geoint.ras_epfd(**QUICK | flags).summary


def margin_db(**flags):
    return summary(**flags)["sites"][0]["margin_db"]


@pytest.fixture
def polar(tmp_path):
    (tmp_path / "polar.toml").write_text(POLAR, "utf-8")
    return tmp_path / "polar.toml"


def test_a_band_that_ra769_lists_only_for_lines_is_judged_by_that_row(polar):
    """An independent simulation gives a data loss of 17.4 %, and a margin of -10.55 dB."""
    flags = {"site": "Effelsberg", "frequency_mhz": 1612, "eirp_dbw": -64, "target_db": 0.5}
    found = geoint.ras_epfd(constellation=polar, **flags).summary
    assert found["result"] == "fails"
    assert found["sites"][0]["margin_db"] == pytest.approx(-10.55, abs=0.2)
    assert "-194 dB(W/m²) in 20 kHz, at 1610.6-1613.8 MHz" in found["subtitle"]


def test_between_two_rows_the_one_with_the_lower_density_holds(polar):
    """RA.769 has -222 dB(W/MHz) at 10650 MHz, and -217 at 4995 MHz, with which this passed.
    Its printed pfd gives -1.07 dB, and the pfd for a given power falls with the frequency."""
    flags = {"at": "50.5,6.9,400", "diameter_m": 13, "field_dbuv_m": 46, "target_db": 1}
    found = geoint.ras_epfd(constellation=polar, frequency_mhz=10380, **flags).summary
    assert found["result"] == "fails"
    assert found["sites"][0]["margin_db"] == pytest.approx(-1.07 + 2 * db(10380 / 10650), abs=0.05)


@pytest.mark.parametrize(
    ("flags", "in_band_dbw"),
    [
        ({}, 0),
        ({"carrier_mhz": 1410}, 0),
        ({"carrier_bandwidth_mhz": 54}, db(27 / 54)),
        ({"carrier_mhz": "1422,1442", "filter_db": 200}, db(5 / 20)),
        ({"carrier_mhz": 1432, "designator": "20M0G7W", "filter_db": 200}, db(5 / 20)),
        ({"carrier_mhz": 1432, "carrier_bandwidth_mhz": 20, "filter_db": 200}, db(5 / 20)),
        ({"carrier_mhz": "1430,1440", "filter_db": 40}, -40),
        ({"carrier_mhz": "1430,1440", "filter_db": 200, "band_mhz": "1400,1435"}, db(5 / 10)),
        ({"carrier_mhz": "1430,1440", "unwanted_eirp_dbw_mhz": -70}, -70 + db(27)),
        ({"eirp_dbw": (), "unwanted_eirp_dbw_mhz": -70}, -70 + db(27)),
        # Far from its carrier, SM.1541's mask is SM.329's -13 dBm/MHz into the antenna.
        (
            {"carrier_mhz": "1525,1530", "unwanted_mask": "sm1541", "satellite_gain_dbi": 20},
            -43 + 20 + db(27),
        ),
    ],
)
def test_the_power_in_1400_to_1427_mhz_is_the_closed_form(flags, in_band_dbw):
    (row,) = summary(**{"eirp_dbw": 0} | flags)["constellations"]
    assert row["eirp_dbw"] == pytest.approx(in_band_dbw, abs=1e-6)


def test_a_neighbour_with_no_unwanted_emissions_gets_the_level_that_would_pass():
    flags = ENOUGH | {"constellation": ["leo-d", "leo-f"], "carrier_mhz": "1430,1440"}
    found = summary(**flags, eirp_dbw=[10, -20])
    level = found["sites"][0]["max_unwanted_eirp_dbw_mhz"]
    assert found["result"] == "not assessed"
    assert f"up to {level:.2f} dB(W/MHz) from each satellite would pass" in found["verdict"]
    again = summary(**flags, eirp_dbw=[10, -20], unwanted_eirp_dbw_mhz=level)
    assert again["result"] == "passes"
    assert again["sites"][0]["max_unwanted_eirp_dbw_mhz"] == level


def test_a_neighbour_passes_at_full_power_or_fails_on_its_carrier():
    assert summary(**ENOUGH, eirp_dbw=-90, carrier_mhz="1430,1440")["result"] == "passes"
    assert summary(**ENOUGH, eirp_dbw=10, carrier_mhz="1422,1442")["result"] == "fails"


@pytest.mark.parametrize(
    ("header", "per_mhz"),
    [
        ("pfd_dbw_m2_mhz", 1),
        ("pfd_dbw_m2_4khz", 0.004),
        ("pfd (dBW/m2/4kHz)", 0.004),
        ("Limit, dB(W/(m²·MHz))", 1),
        ("limit (dBW/m2)", 27),
    ],
)
def test_a_pfd_mask_is_per_the_bandwidth_in_its_header(header, per_mhz):
    whole = pd.DataFrame({"arrival_deg": [0, 90], "pfd_dbw_m2": [-190, -180]})
    per = pd.DataFrame({"arrival_deg": [0, 90], header: whole["pfd_dbw_m2"] + db(per_mhz / 27)})
    assert margin_db(mask=per) == pytest.approx(margin_db(mask=whole))


def test_a_pfd_mask_takes_a_filter_and_is_flat_only_on_a_condition():
    mask = pd.DataFrame({"arrival_deg": [0, 90], "pfd_dbw_m2_mhz": -150})
    beside = margin_db(mask=mask, carrier_mhz="1430,1460", filter_db=30)
    assert beside == pytest.approx(margin_db(mask=mask) + 30)
    line = {"frequency_mhz": 1612, "diameter_m": 25}
    assert "flat" in str(summary(mask=mask, **line)["conditions"])
    per_4_khz = mask.rename(columns={"pfd_dbw_m2_mhz": "pfd_dbw_m2_4khz"})
    assert summary(mask=per_4_khz, **line)["conditions"] == []


def test_vlbi_has_one_percent_of_the_system_noise():
    """RA.769 Table 3 prints -211 dB(W/(m² Hz)) at 1413.5 MHz."""
    found = summary(eirp_dbw=0, observing_mode="vlbi")
    assert found["sites"][0]["threshold_dbw_m2"] - db(27e6) == pytest.approx(-211, abs=0.5)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ({}, "what each satellite radiates"),
        ({"eirp_dbw": 0, "filter_db": 30}, "without --carrier-mhz"),
        ({"eirp_dbw": 0, "carrier_mhz": 1500, "unwanted_mask": "sm1541"}, "carrier's width"),
        ({"field_dbuv_m": 30, "carrier_mhz": 1500}, "which fills the band"),
        ({"carrier_mhz": "1420,1440", "unwanted_eirp_dbw_mhz": -90}, "is needed as well"),
        ({"mask": pd.DataFrame({"arrival_deg": [0, 90]})}, "one column of levels"),
    ],
)
def test_an_emission_that_cannot_be_counted_is_refused(flags, message):
    with pytest.raises(geoint.InputError, match=message):
        summary(**flags)


def test_a_repeated_study_rests_on_the_same_and_never_on_a_given_value(tmp_path):
    mask = pd.DataFrame({"offset_mhz": [0, 10], "attenuation_db": [30, 60]})
    flags = {"eirp_dbw": 0, "carrier_mhz": "1430,1440", "unwanted_mask": mask}
    first = geoint.ras_epfd(**QUICK, **flags)
    first.write(tmp_path, maps=False)
    again = geoint.run(tmp_path).summary
    for key in ("verdict", "conditions", "assumptions", "sites"):
        assert again[key] == first.summary[key]
    assert not flags.keys() & {item["name"] for item in again["assumptions"]}


def test_a_band_is_refused_if_it_reaches_a_stricter_row():
    with pytest.raises(geoint.InputError, match=r"reaches into 1610\.6-1613\.8 MHz"):
        summary(frequency_mhz=1665, band_mhz="1610,1670", eirp_dbw=-62)


def test_a_filter_outside_any_allocation_rests_on_the_band_that_was_not_given():
    carrier = {"eirp_dbw": 0, "carrier_mhz": "2000.5,2020", "filter_db": 80}
    found = summary(frequency_mhz=2000, threshold_dbw_m2=-180, **carrier)
    assert any("Only 2000 MHz is protected" in sentence for sentence in found["conditions"])
