"""`mss zones` clears no place that `mss fdp` or `mss route` fails, at any azimuth.

The files in mss_cases are invented. The references are the point commands, with the place and the
azimuth given, so that they rest on no search.
"""

from pathlib import Path

import numpy as np
import pytest
import shapely
from geopandas import GeoDataFrame

import geoint
from geoint.files.constellations import read_constellation
from geoint.methods import m1143
from geoint.methods.m1143 import coordination
from geoint.methods.m1143.ridges import Ridges

CASES = Path(__file__).parent / "mss_cases"
RIDGE = {"constellation": CASES / "ridge.toml"}
MEO = {"constellation": CASES / "meo.toml"}
QUICK = {"worst_month": False, "step_s": 37}

pytestmark = pytest.mark.slow


def box(west, south, east, north):
    return GeoDataFrame(geometry=[shapely.box(west, south, east, north)], crs=4326)


def changed(folder, old, new):
    path = folder / "system.toml"
    path.write_text(RIDGE["constellation"].read_text("utf-8").replace(old, new), "utf-8")
    return path


@pytest.mark.parametrize("grid_deg", [5, 30])
def test_the_ridge_under_a_spot_beam_is_found_between_the_rows(grid_deg):
    """`mss fdp` gives 36.7 % at 7.5° N. The rows at 5° and 10° have under 2 %."""
    values = RIDGE | QUICK | {"country": "Togo", "analogue": False}
    summary = geoint.mss_zones(**values, grid_deg=grid_deg).summary
    assert (summary["result"], summary["coordinate_with"]) == ("fails", ["TGO"])
    assert summary["peak_fdp_percent"] == pytest.approx(36.7, rel=0.05)


def test_a_ridge_that_is_narrower_than_a_25th_of_the_grid_is_found(tmp_path):
    """The beam is 0.2° wide on the ground."""
    values = {"constellation": changed(tmp_path, "major_deg=4", "major_deg=0.6")} | QUICK
    point = geoint.mss_fdp(lat=7.47, months=0, **values).summary["fdp_percent"]
    summary = geoint.mss_zones(
        country="Togo", grid_deg=10, analogue=False, criterion_percent=0.9 * point, **values
    ).summary
    assert point > 1
    assert (summary["result"], summary["coordinate_with"]) == ("fails", ["TGO"])


def test_a_country_beside_the_ridge_is_cleared():
    summary = geoint.mss_zones(**RIDGE | QUICK, country="Gambia", grid_deg=10).summary
    assert (summary["result"], summary["coordinate_with"]) == ("passes", [])


def test_a_ridge_is_found_in_a_span_of_days():
    values = RIDGE | {"days": 0.5, "step_s": 37}
    assert geoint.mss_fdp(lat=7.5, lon=1.2, **values).summary["result"] == "fails"
    summary = geoint.mss_zones(country="Togo", grid_deg=5, analogue=False, **values).summary
    assert (summary["result"], summary["coordinate_with"]) == ("fails", ["TGO"])


def test_a_place_that_the_search_leaves_open_is_not_assessed_and_is_asked(monkeypatch):
    monkeypatch.setattr(coordination, "_MOST_PASSES", 0)
    result = geoint.mss_zones(**RIDGE | QUICK, country="Togo", grid_deg=5, analogue=False)
    summary = result.summary
    assert (summary["result"], summary["passes"]) == ("not assessed", False)
    assert summary["coordinate_with"] == summary["not_assessed"] == ["TGO"]
    assert result.layers["not_assessed"].intersects(shapely.Point(1.2, 7.5)).all()
    assert result.verdict.endswith("To settle it, give a smaller --grid-deg")


def test_a_beam_keeps_its_width_only_where_it_turns_back(tmp_path):
    """By the sine rule, 22° off nadir from 2000 km is 7.5° from the track. So under an orbit that
    is inclined 40°, a beam to the left turns back at 47.5° N and 32.5° S. It is 4° × 2000 / 6371
    wide at the nadir."""
    system = read_constellation(changed(tmp_path, "inclination_deg=0", "inclination_deg=40"))
    channel = m1143.Channel(2185)
    station = m1143.Receiver(m1143.REFERENCE_STATIONS["digital"], channel, lat=0)
    ridges = Ridges.of(system.orbits, m1143.BeamEmission(system.payload, channel), station)
    lat = np.array([47.5, -32.5, 32.5, -47.5, 20])
    width_deg = ridges.width_deg(lat, lat, False)
    assert width_deg[:2] == pytest.approx(1.256, rel=0.01)
    assert (width_deg[2:] > 10).all()


def test_the_route_is_judged_on_its_own_worst_trend():
    """It passes along the azimuth with the highest mean, and has 320.6 pW0p on a trend of 70°."""
    place = MEO | {"lat": 48.3, "lon": 19, "convergence_percent": 5}
    given = geoint.mss_route(**place, azimuth_deg=70).summary
    assert given["objectives"][0]["noise_pw0p"] == pytest.approx(320.6, rel=0.03)
    searched = geoint.mss_route(**place).summary
    assert searched["result"] == "fails"
    assert searched["margin_db"] <= given["margin_db"] + 0.1


def test_the_map_examines_the_route_on_every_trend():
    """`mss route` fails by 1.26 dB at 48.3° N, on a trend of 70°."""
    summary = geoint.mss_zones(**MEO, country="Slovakia", grid_deg=5).summary
    (row,) = summary["coordination"]
    assert (summary["result"], summary["coordinate_with"]) == ("fails", ["SVK"])
    assert row["binding_test"] == "analogue route"
    assert row["route_margin_db"] < -1.26 + 0.2


def test_the_map_examines_a_level_that_is_too_rare_for_a_short_run():
    values = MEO | {"averaging_db": 8, "worst_month": False, "short_term": "2000,0.01"}
    point = geoint.mss_route(lat=48.3, azimuth_deg=50, convergence_percent=10, **values).summary
    assert [row["result"] for row in point["objectives"]] == ["passes", "fails"]
    summary = geoint.mss_zones(within=box(19, 48.2, 19.1, 48.4), grid_deg=1, **values).summary
    assert summary["result"] == "fails"
