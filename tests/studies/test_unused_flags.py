"""No flag is silently ignored, and --within leaves a study as if the rest were never given."""

import geopandas as gpd
import pandas as pd
import pytest
import shapely

import geoint

EUROPE = gpd.GeoDataFrame(geometry=[shapely.box(0, 40, 20, 55)], crs=4326)


def one_row(**columns):
    return pd.DataFrame([{"lat": 50.0, "lon": 6.0, **columns}])


@pytest.mark.slow
@pytest.mark.parametrize(
    ("command", "column", "flag"),
    [
        ("ras_check", "altitude_km", "altitude_km"),
        ("ras_check", "off_axis_deg", "telescope_gain_dbi"),
        ("drs_check", "eirp_dbw_mhz", "eirp_dbw_mhz"),
        ("geo_footprint", "altitude_km", "altitude_km"),
        ("haps_interference", "bandwidth_mhz", "bandwidth_mhz"),
    ],
)
def test_a_flag_that_every_row_overrides_is_warned_of(command, column, flag):
    study, table = getattr(geoint, command), one_row(**{column: 10})
    given = {"slot": 10} if command.startswith("haps") else {}
    warning = f"has its own {column}, in place of --{flag.replace('_', '-')}"
    assert warning in " ".join(study(table, **given, **{flag: 30}).summary["warnings"])
    assert "has its own" not in " ".join(study(table, **given).summary["warnings"])


def test_a_telescope_gain_is_refused_beside_the_angle_that_replaces_it():
    with pytest.raises(geoint.InputError, match="--telescope-gain-dbi would have no effect"):
        geoint.ras_check(one_row(), off_axis_deg=20, telescope_gain_dbi=40)


@pytest.mark.slow
def test_platforms_outside_within_do_not_pull_the_centre():
    table = pd.DataFrame({"lat": [35.0, 45.0], "lon": [139.0, 10.0]})
    summary = geoint.haps_zones(table, slot=13, aim_lat=45, aim_lon=10, within=EUROPE).summary
    assert (summary["centre_lat"], summary["centre_lon"]) == pytest.approx((45, 10))


def test_a_bad_row_keeps_its_number_after_within():
    table = pd.DataFrame({"lat": [35.0, 45.0], "lon": [139.0, 10.0], "country": ["JP", "Oz"]})
    with pytest.raises(geoint.InputError, match="row 2"):
        geoint.haps_pfd(table, within=EUROPE)
