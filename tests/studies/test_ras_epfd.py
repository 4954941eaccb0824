import numpy as np
import pandas as pd
import pytest
from helpers import ROOT
from helpers import geoint as command

import geoint

QUICK = {"constellation": "leo-d", "at": "50,7", "frequency_mhz": 151.525, "max_trials": 16}


def site(**flags):
    return geoint.ras_epfd(**{"eirp_dbw": -70, **QUICK, **flags}).summary["sites"][0]


def test_the_two_kinds_of_threshold_differ_by_the_peak_gain_in_closed_form():
    peak_dbi = 20 * np.log10(np.pi * 100 * 151.525 / 299.792458)
    at_0_dbi, relative = site(threshold_dbw_m2=-194), site(epfd_threshold_dbw_m2=-194)
    assert relative["margin_db"] - at_0_dbi["margin_db"] == pytest.approx(peak_dbi, abs=0.01)
    assert site()["margin_db"] == at_0_dbi["margin_db"]
    # Resolution 739's -238 is RA.769's -194 for this dish.
    assert site(threshold="res739")["threshold_dbw_m2"] == pytest.approx(-238 + peak_dbi, abs=0.01)


def test_the_highest_eirp_passes_and_a_little_more_does_not():
    highest = site()["max_eirp_dbw"]
    at_the_limit = site(eirp_dbw=highest)
    assert (at_the_limit["passes"], site(eirp_dbw=highest + 0.01)["passes"]) == (True, False)
    assert at_the_limit["data_loss_percent"] <= 2


def test_constellations_that_pass_alone_can_fail_in_sum():
    two = {"constellation": ["leo-d", "leo-d"], "telescope_pattern": "isotropic"}
    alone = geoint.ras_epfd(**QUICK | two, eirp_dbw=0).summary["constellations"]
    level = min(row["max_eirp_dbw"] for row in alone)
    summary = geoint.ras_epfd(**QUICK | two, eirp_dbw=level).summary
    assert [row["passes"] for row in summary["constellations"]] == [True, True]
    assert not summary["passes"]
    assert "2 constellations in sum" in summary["verdict"]


def test_each_site_has_its_own_dish_and_a_horizon_hides_satellites():
    sites = pd.DataFrame({"name": ["A", "B"], "lat": 50, "lon": 7, "diameter_m": [25, 100]})
    rows = geoint.ras_epfd(**QUICK | {"at": ()}, sites=sites, eirp_dbw=-70).summary["sites"]
    assert rows[1]["peak_gain_dbi"] - rows[0]["peak_gain_dbi"] == pytest.approx(20 * np.log10(4))
    wall = pd.DataFrame({"azimuth_deg": np.arange(0, 360, 5), "elevation_deg": 30})
    walled, open_sky = (
        site(telescope_pattern="isotropic", **more) for more in ({"horizon": wall}, {})
    )
    assert walled["margin_db"] > open_sky["margin_db"] + 1
    assert walled["observations"] == 16 * (2334 - 1200)  # the rings above 30°


@pytest.mark.slow
def test_real_satellites_over_terrain_and_the_result_repeats(tmp_path):
    inputs = ROOT / "data" / "inputs"
    flags = {"constellation": inputs / "satellites.tle", "dem": inputs / "synthetic_valley.tif"}
    result = geoint.ras_epfd(**QUICK | flags | {"at": "46.5,8"}, field_dbuv_m=30)
    result.write(tmp_path, maps=False)
    assert geoint.run(tmp_path).summary["sites"] == result.summary["sites"]
    assert result.summary["sites"][0]["observations"] < 16 * 2134


def test_satellites_that_never_rise_pass_with_no_margin_to_state(tmp_path):
    (tmp_path / "c.toml").write_text(
        "[[orbits]]\naltitude_km = 500\ninclination_deg = 0\n", "utf-8"
    )
    row = site(constellation=tmp_path / "c.toml", eirp_dbw=50)
    assert (row["passes"], row["data_loss_percent"], row["margin_db"]) == (True, 0, None)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (
            {
                "telescope_pattern": pd.DataFrame(
                    {"angle_deg": [0, 1, 180], "gain_dbi": [0, -40, -70]}
                )
            },
            "not relative to the peak",
        ),
        ({"eirp_dbw": [1, 2]}, "given 2 times for 1 --constellation"),
        ({"eirp_dbw": (), "field_dbuv_m": 30, "threshold_dbw_m2": -190}, "--bandwidth-mhz"),
        ({"threshold_dbw_m2": -194, "epfd_threshold_dbw_m2": -238}, "only one of"),
        ({"max_declination_deg": -60}, "can point nowhere"),
        ({"at": ()}, "--site NAME"),
    ],
)
def test_bad_input_names_its_cause(flags, message):
    with pytest.raises(geoint.InputError, match=message):
        site(**flags)


def test_a_failure_exits_with_1(tmp_path):
    line = (
        "ras epfd --constellation leo-d --at 50,7 --frequency-mhz 1413.5 --max-trials 4 --no-maps"
    )
    codes = [command(*line.split(), "--eirp-dbw", level, "-o", tmp_path).code for level in (-90, 0)]
    assert codes == [0, 1]
