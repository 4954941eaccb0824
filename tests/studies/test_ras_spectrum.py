"""Which part of a platform's power falls in the radio astronomy band. The values are closed forms:
a platform at the zenith of a site, in free space."""

import numpy as np
import pandas as pd
import pytest

import geoint

pytestmark = pytest.mark.slow

SITE = pd.DataFrame({"name": ["dish"], "lat": [45.0], "lon": [-100.0], "height_m": [950.0]})
RADIO = {"eirp_dbw": 20.0, "feeder_loss_db": 0.0, "array_factor": 1.0, "altitude_km": 21.0}
AT_31_GHZ = {"sites": SITE, "loss": "free-space", "rain_db": 0.0}
SPILL = "name,lat,lon,frequency_ghz,bandwidth_mhz,eirp_dbw,filter_db\nP1,50.0,7.6,31.25,200,20,95\n"


def db(ratio):
    return 10 * np.log10(ratio)


def check(platforms=None, **flags):
    at = {"at": "45,-100"} if platforms is None else {}
    return geoint.ras_check(platforms, **at, **AT_31_GHZ | flags).summary


def in_band_dbw(summary):
    """The e.i.r.p. in the band, from the steady level 20 km below the platform."""
    spfd = summary["pairs"][0]["spfd_dbw_m2_mhz"]
    return spfd + db(4 * np.pi * 20e3**2) + db(summary["limit_bandwidth_mhz"])


def test_a_channel_that_reaches_into_the_protected_band_fails(tmp_path):
    """50 MHz of 200 are unfiltered: 20 dBW - 6 dB, less the feeder and with the array factor."""
    (tmp_path / "spill.csv").write_text(SPILL, "utf-8")
    flags = {"frequency_ghz": 31.25, "site": "Effelsberg", "rain_db": 5, "loss": "free-space"}
    summary = geoint.ras_check(tmp_path / "spill.csv", **flags).summary
    pfd_dbw_m2 = summary["pairs"][0]["spfd_dbw_m2_mhz"] + db(500)
    assert pfd_dbw_m2 == pytest.approx(20 + db(50 / 200) - 5 + db(2) - 109.1, abs=0.1)
    assert summary["result"] == "fails"
    assert summary["pairs"][0]["max_unwanted_eirp_dbw_mhz"] is None


@pytest.mark.parametrize(
    "channel",
    [
        {"frequency_ghz": 31.25, "bandwidth_mhz": 200},
        {"frequency_ghz": 31.25, "designator": "200MG7W"},
        {"carrier_mhz": "31150,31350"},
        {"carrier_mhz": 31250, "bandwidth_mhz": 200},
    ],
)
def test_a_channel_counts_by_its_overlap_however_it_is_given(channel):
    flags = RADIO | channel | {"filter_db": 95}
    assert in_band_dbw(check(**flags)) == pytest.approx(20 + db(50 / 200), abs=1e-3)
    (site,) = geoint.ras_zones(**AT_31_GHZ, **flags).summary["sites"]
    assert site["level_met_beyond_km"] > 600  # as far as the radio horizon


@pytest.mark.parametrize(
    "columns",
    [
        {"lower_frequency_mhz": 31150, "upper_frequency_mhz": 31350},
        {"frequency_ghz": 31.25, "designator": "200MG7W"},
    ],
)
def test_a_table_gives_a_channel_by_its_edges_or_its_designator(columns):
    table = pd.DataFrame([{"lat": 45.0, "lon": -100.0, "filter_db": 95, **columns}])
    summary = check(table, **RADIO, frequency_ghz=31.1)
    assert in_band_dbw(summary) == pytest.approx(20 + db(50 / 200), abs=1e-3)


def test_a_carrier_inside_the_protected_band_gets_no_filter():
    summary = check(**RADIO, frequency_ghz=31.55, bandwidth_mhz=20, filter_db=95)
    assert in_band_dbw(summary) == pytest.approx(20, abs=1e-3)


@pytest.mark.parametrize("frequency_ghz", [48.94, 49.0, 49.04])
def test_a_carrier_at_49_ghz_loses_the_95_db_of_f1819s_filter(frequency_ghz):
    usual, inside = (
        geoint.ras_check(at="46,-100", sites=SITE, **flags).summary
        for flags in ({}, {"frequency_ghz": frequency_ghz})
    )
    assert inside["deciding_margin_db"] == pytest.approx(usual["deciding_margin_db"] - 95)
    assert (usual["result"], inside["result"]) == ("passes", "fails")


def test_a_filter_is_a_ratio_of_densities_over_the_whole_band():
    """F.1819 §2.6, with its feeder loss of 5 dB and its array factor of 2."""
    summary = check(eirp_dbw=20, frequency_ghz=31.1, bandwidth_mhz=10, filter_db=95)
    assert in_band_dbw(summary) == pytest.approx(20 - db(10) - 95 - 5 + db(2) + db(500), abs=1e-3)


def test_carriers_in_different_megahertz_do_not_add_under_f1819():
    def margin_db(*frequencies_ghz):
        table = pd.DataFrame({"lat": 46.0, "lon": -100.0, "frequency_ghz": frequencies_ghz})
        return geoint.ras_check(table, sites=SITE).summary["deciding_margin_db"]

    assert margin_db(48.96, 49.02) == pytest.approx(margin_db(48.96))
    assert margin_db(48.96, 48.965) == pytest.approx(margin_db(48.96) - db(2))


def test_a_narrow_carrier_in_the_band_is_held_to_the_line_limit():
    """Resolution 166 has -191 dB(W/m²) in 250 kHz, and -177 in 400 MHz."""
    narrow, wide = (
        check(**RADIO, frequency_ghz=23.8, bandwidth_mhz=width_mhz)["deciding_margin_db"]
        for width_mhz in (0.25, 100)
    )
    assert narrow - wide == pytest.approx(-191 + 177)


def test_a_mask_gives_the_level_outside_the_carrier():
    """47 CFR 30.203(a) has -13 dBm/MHz into the antenna, beyond a tenth of the width."""
    flags = RADIO | {"carrier_mhz": "31000,31100", "unwanted_mask": "us-mmwave"}
    assert in_band_dbw(check(**flags, gain_dbi=10)) == pytest.approx(-33 + db(500), abs=1e-3)
    with pytest.raises(geoint.InputError, match="gain is needed"):
        check(**flags)


def test_the_users_band_replaces_the_resolutions():
    flags = RADIO | {"carrier_mhz": "31150,31250", "filter_db": 200}
    assert check(**flags)["passes"]
    wider = check(**flags, band_mhz="31200,31800")
    assert in_band_dbw(wider) == pytest.approx(20 + db(50 / 100), abs=1e-3)
    assert "31.2-31.8 GHz" in wider["subtitle"]
    with pytest.raises(geoint.InputError, match=r"protects 31\.3-31\.8 GHz"):
        check(**flags, band_mhz="1400,1427")


def test_a_level_does_not_excuse_a_carrier_in_the_band():
    flags = {"carrier_mhz": "31150,31350", "unwanted_eirp_dbw_mhz": -150}
    assert check(**RADIO, **flags)["result"] == "fails"
    with pytest.raises(geoint.InputError, match=r"its own e\.i\.r\.p\. is needed"):
        check(**flags)


@pytest.mark.parametrize("carrier_mhz", ["31100,31200", "31201,31301"])
def test_a_resolution_has_no_reference_filter_and_gives_the_level_that_would_pass(carrier_mhz):
    flags = RADIO | {"carrier_mhz": carrier_mhz, "eirp_dbw": -56.0}
    summary = check(**flags)
    assert summary["result"] == "not assessed"
    level = summary["max_unwanted_eirp_dbw_mhz"]
    assert f"up to {level:.2f} dB(W/MHz) would pass" in summary["verdict"]
    results = [check(**flags, unwanted_eirp_dbw_mhz=level + more)["result"] for more in (0, 0.03)]
    assert results == ["passes", "fails"]

    zones = geoint.ras_zones(**AT_31_GHZ, **flags)
    assert "with no filter" in zones.verdict
    assert not zones.layers["exceedance"].empty
    assert zones.summary["max_unwanted_eirp_dbw_mhz"] == level


def test_a_neighbour_with_no_filter_passes_at_full_power_or_fails_on_its_carrier():
    assert check(**RADIO | {"eirp_dbw": -90}, carrier_mhz="31100,31200")["result"] == "passes"
    assert check(**RADIO, carrier_mhz="31150,31350")["result"] == "fails"


def test_a_pass_that_rests_on_the_reference_platform_says_so():
    def result(**flags):
        return geoint.ras_check(at="46,-100", sites=SITE, **flags)

    assert result().verdict.endswith("with F.1819's reference platform")
    own = RADIO | {"bandwidth_mhz": 11}
    assert result(**own).verdict.endswith("with F.1819's reference filter")
    assert result(**own, filter_db=95).summary["conditions"] == []


@pytest.mark.parametrize(
    ("command", "flags"),
    [
        ("ras_check", {"at": "46,-100"}),
        ("ras_check", {"at": "46,-100", "frequency_ghz": 31.1}),
        ("ras_check", {"at": "46,-100", "frequency_ghz": 31.1, "filter_db": 95, "altitude_km": 21}),
        ("ras_zones", {"eirp_dbw": 38.35, "filter_db": 95}),
    ],
)
def test_a_repeated_study_rests_on_the_same_and_never_on_a_given_value(command, flags, tmp_path):
    first = getattr(geoint, command)(sites=SITE, **flags)
    first.write(tmp_path, maps=False)
    again = geoint.run(tmp_path).summary
    for key in ("verdict", "conditions", "assumptions"):
        assert again[key] == first.summary[key]
    assert not flags.keys() & {item["name"] for item in again["assumptions"]}
