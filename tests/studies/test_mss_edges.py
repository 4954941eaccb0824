"""No verdict is kinder at the edge of a band, a region, the sky or a square of the grid."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import geoint
from geoint.methods.m1143.grid import Grid

CASES = Path(__file__).parent / "mss_cases"
QUICK = {"grid_deg": 10, "step_s": 400, "analogue": False, "worst_month": False}

pytestmark = pytest.mark.slow


def written(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def system(folder, beams):
    orbits = "altitude_km = 10390\ninclination_deg = 45\nplanes = 2\nsatellites_per_plane = 5"
    tables = "".join(f"[[beams]]\nbandwidth_khz = 2000\n{beam}\n" for beam in beams)
    return written(folder / "system.toml", f"frequency_mhz = 2185\n[[orbits]]\n{orbits}\n{tables}")


def test_a_raised_horizon_hides_no_angle_of_arrival_from_the_pfd_test(tmp_path):
    """The pfd is over the threshold only at low angles."""
    path = system(tmp_path, ["major_deg = 60\neirp_dbw_mhz = 36"])
    open_sky, raised = (
        geoint.mss_zones(
            constellation=path, country="AD", elevation_deg=20, horizon_deg=deg, **QUICK
        ).summary
        for deg in (None, 20)
    )
    assert raised["pfd_margin_db"] == open_sky["pfd_margin_db"] < 0
    assert raised["coordinate_with"] == ["AND"]


def test_a_link_across_2500_mhz_hears_the_higher_mask_below_it():
    """Both links lie 4 MHz below 2500 MHz and 6 MHz above. The references lie on one side."""
    links = pd.read_csv(CASES / "ana.csv").iloc[[0, 2]]
    below, across, above = (
        [
            row["fdp_percent"] * mhz**2  # the aperture falls as the square of the frequency
            for row in geoint.mss_link(
                links.assign(frequency_mhz=mhz), constellation="leo-d", emission="mask", days=0.2
            ).summary["links"]
        ]
        for mhz in (2494, 2501, 2506)
    )
    assert across[0] == pytest.approx(below[0], rel=0.01)
    assert across[1] == pytest.approx(0.4 * below[1] + 0.6 * above[1], rel=0.01)


def test_one_channel_outside_the_bands_does_not_stop_a_study(tmp_path):
    beams = "count = 2\nmajor_deg = 60\neirp_dbw_mhz = 20\nfrequency_mhz = [2100, 2170]"
    values = {"constellation": system(tmp_path, [beams]), "days": 0.5}
    for command in (geoint.mss_fdp, geoint.mss_route):
        assert len(command(lat=40, **values).summary["frequencies_mhz"]) == 2
    summary = geoint.mss_zones(country="AD", emission="mask", **values, **QUICK).summary
    assert summary["frequencies_mhz"] == [2170]
    assert "2100 MHz, which is outside" in " ".join(summary["conditions"])


def test_a_route_on_its_own_mask_needs_no_mask_in_1_mhz():
    values = {"constellation": "leo-f", "emission": "mask", "lat": 40, "days": 0.5}
    summary = geoint.mss_route(frequency_mhz=2300, mask_4khz=["5,-160"], **values).summary
    assert (summary["passes"], summary["frequency_mhz"]) == (True, 2300)


@pytest.mark.parametrize("access", ["tdma", "cdma"])
def test_the_map_finds_the_peak_under_traffic_that_lies_between_its_stations(tmp_path, access):
    """Beams of 3° serve Andorra alone. The reference is `mss fdp` there."""
    beams = [
        f"count = {max(6 * ring, 1)}\noff_nadir_deg = {3 * ring}\nmajor_deg = 3\n"
        "eirp_dbw_mhz = [0, 10, 40]"
        for ring in range(8)
    ]
    table, text = {
        "tdma": (
            "lat,lon,carriers\n42.55,1.55,10",
            'cells = "table.csv"\nbeam_carriers = 10\nsatellite_carriers = 10\n'
            "min_elevation_deg = 10",
        ),
        "cdma": ("country,level\nAndorra,high", 'countries = "table.csv"'),
    }[access]
    written(tmp_path / "table.csv", table)
    traffic = written(tmp_path / "traffic.toml", f'access = "{access}"\n{text}')
    values = {"constellation": system(tmp_path, beams), "traffic": traffic, "days": 10}
    point = geoint.mss_fdp(lat=42.55, lon=1.55, step_s=400, **values).summary["fdp_percent"]
    result = geoint.mss_zones(country="AD", criterion_percent=0.95 * point, **values, **QUICK)
    summary = result.summary
    assert summary["countries"] == ["Andorra"]
    peak = {"lat": summary["peak_lat"], "lon": summary["peak_lon"]}
    at_peak = geoint.mss_fdp(**peak, step_s=400, **values).summary["fdp_percent"]
    assert summary["peak_fdp_percent"] == pytest.approx(max(point, at_peak), rel=0.03)


def test_an_administration_that_is_cleared_on_a_part_of_its_territory_is_a_condition(tmp_path):
    values = {"constellation": system(tmp_path, ["major_deg = 60\neirp_dbw_mhz = 0"])} | QUICK
    part, whole = (
        geoint.mss_zones(**values, **region).summary
        for region in ({"country": "Aland"}, {"territory_of": "FIN"})
    )
    assert "part of the territory of Finland (FIN)" in " ".join(part["conditions"])
    assert "part of the territory" not in " ".join(whole["conditions"])
    assert whole["verdict"].startswith("No coordination is needed for the territory of Finland")


def test_a_pass_within_the_uncertainty_is_not_assessed(tmp_path):
    path = system(tmp_path, ["major_deg = 60\neirp_dbw_mhz = 40"])
    values = {"constellation": path, "country": "AD", "days": 1} | QUICK
    peak = geoint.mss_zones(**values).summary["peak_fdp_percent"]
    for factor, result, asked in ((1.01, "not assessed", ["AND"]), (3, "passes", [])):
        summary = geoint.mss_zones(**values, criterion_percent=factor * peak).summary
        assert (summary["result"], summary["coordinate_with"]) == (result, asked)


def test_a_users_mask_does_not_lift_a_limit(tmp_path):
    path = system(tmp_path, ["major_deg = 60\neirp_dbw_mhz = 23\nfrequency_mhz = 2530"])
    plain, masked = (
        geoint.mss_zones(constellation=path, country="AD", mask=mask, days=0.5, **QUICK).summary
        for mask in ([], ["0,-100"])
    )
    assert (masked["passes"], masked["coordinate_with"]) == (True, ["AND"])
    assert masked["pfd_margin_db"] == plain["pfd_margin_db"]


def test_stations_are_added_where_the_result_leaps_to_near_the_criterion():
    """An eccentric orbit has a ridge at the top of such a leap, though no station is a summit."""
    lat, share = np.arange(0.0, 25, 5), np.array([0.45, 0.5, 0.9, 0.92, 0.95])
    assert {6, 7, 8, 9} <= set(Grid(None, 5, symmetric=True).closer_rows(lat, share, 0))


def test_eccentric_element_sets_are_a_condition(tmp_path):
    elements = {
        "OBJECT_NAME": "A",
        "NORAD_CAT_ID": 1,
        "EPOCH": "2025-01-01T00:00:00",
        "MEAN_MOTION": 4.1,
        "INCLINATION": 45,
        "RA_OF_ASC_NODE": 0,
        "ARG_OF_PERICENTER": 0,
        "MEAN_ANOMALY": 0,
        "BSTAR": 0,
    }
    values = {"lat": 40, "frequency_mhz": 2185, "step_s": 400, "convergence_percent": 50}
    for eccentricity, is_stated in ((0.3, True), (0.001, False)):
        pd.DataFrame([elements | {"ECCENTRICITY": eccentricity}]).to_csv(
            path := tmp_path / "a.csv", index=False
        )
        summary = geoint.mss_fdp(constellation=path, worst_month=False, **values).summary
        assert ("perigee has moved" in " ".join(summary["conditions"])) == is_stated
