import geopandas as gpd
import numpy as np
import pandas as pd
import pytest
import shapely
from terrain_models import LAT, LON, write_terrain

from geoint import ground_pfd
from geoint.core.errors import InputError
from geoint.earth.ellipsoid import destination
from geoint.methods.ground import Conditions, farthest_reach_km, pfd_over_power_db
from geoint.radio.propagation import p452

OWN = {"frequency_ghz": 10, "trigger_dbw_m2": -100, "radius_km": 7}


def borders(lat=LAT, lon=LON):
    """Invented: France from 5 km east of a point, and Switzerland to the west of that."""
    line = float(destination(lat=lat, lon=lon, azimuth_deg=90, distance_km=5).lon)
    boxes = shapely.box([lon - 1, line], lat - 1, [lon + (line - lon) % 360, line + 1], lat + 1)
    boxes[0] &= shapely.box(-180, -90, 180, 90)
    return gpd.GeoDataFrame({"name": ["Switzerland", "France"]}, geometry=boxes, crs=4326)


def study(lat=LAT, lon=LON, **options):
    return ground_pfd(at=f"{lat},{lon}", borders=borders(lat, lon), **OWN | options)


def terrain(path, east_m, km=8):
    def heights(azimuth, distance_km):
        return 500 + east_m(distance_km * np.sin(np.radians(azimuth)))

    return write_terrain(path / "terrain.tif", heights, km=km, cells=161)


@pytest.mark.slow
@pytest.mark.parametrize("place", [(LAT, LON), (-16.8, 179.98), (78.0, 15.0)])
def test_in_free_space_the_pfd_at_the_border_has_the_closed_form(place):
    """e.i.r.p. / 4πd², at 5 km or up to two cells of 47 m nearer."""
    at_border = -10 * np.log10(4 * np.pi * 5000**2)
    over, under = (
        study(*place, eirp_dbw=-100 - at_border + excess, propagation="free-space").summary
        for excess in (0.01, -0.3)
    )
    assert (over["coordinate_with"], under["coordinate_with"]) == (["F"], [])
    assert (over["passes"], under["passes"]) == (False, True)
    assert 0 <= over["administrations"][0]["pfd_dbw_m2"] + 99.99 < 0.2


@pytest.mark.slow
def test_a_ridge_shields_the_border_but_not_a_hill_beyond_it(tmp_path):
    def ridge(east):
        return 150.0 * (abs(east - 3) < 0.3)

    assert study(eirp_dbw=-8, dem=terrain(tmp_path, ridge)).summary["coordinate_with"] == []
    result = study(eirp_dbw=-8, dem=terrain(tmp_path, lambda e: ridge(e) + 600 * (e > 6.2)))
    (france,) = result.summary["administrations"]
    assert (france["result"], france["distance_km"]) == ("exceeded", pytest.approx(6.2, abs=0.2))
    assert result.layers["exceedance"].within(borders().geometry[1].buffer(1e-5)).all()


@pytest.mark.slow
def test_missing_terrain_is_never_taken_as_safe(tmp_path):
    result = study(eirp_dbw=-8, dem=terrain(tmp_path, lambda e: 900.0 * (e > 2), km=4))
    summary = result.summary
    assert (summary["passes"], summary["coordinate_with"]) == (False, ["F"])
    assert (summary["not_assessed"], summary["transmitters"][0]["max_eirp_dbw"]) == (["F"], None)
    assert len(result.layers["not_assessed"]) == 1


@pytest.mark.slow
def test_a_zone_that_is_cut_off_by_the_radius_does_not_pass():
    summary = study(eirp_dbw=20, radius_km=3).summary
    assert (summary["coordinate_with"], summary["open"], summary["passes"]) == ([], True, False)


@pytest.mark.slow
def test_a_dish_that_points_upward_is_credited_and_the_highest_eirp_just_passes():
    """F.699 at 40 dBi and 10° off the axis is 29.15 dB down; the border is a little below level."""
    dish = {
        "eirp_dbw": -14,
        "time_percent": 50,
        "pattern": "f699",
        "gain_dbi": 40,
        "azimuth_deg": 90,
    }
    level, raised = (study(**dish, elevation_deg=angle).summary for angle in (0, 10))
    fall_db = level["administrations"][0]["pfd_dbw_m2"] - raised["administrations"][0]["pfd_dbw_m2"]
    assert fall_db == pytest.approx(29.15, abs=0.1)
    allowed = dish | {"eirp_dbw": level["transmitters"][0]["max_eirp_dbw"]}
    assert study(**allowed, elevation_deg=0).summary["coordinate_with"] == []


@pytest.mark.slow
@pytest.mark.parametrize(
    ("frequency_ghz", "triggers"),
    [(26, {(-110.3, 1, 20)}), (39, {(-110.8, 1, 20), (-111.3, 20, 10), (-108.9, 20, 10)})],
)
def test_the_presets_of_resolutions_166_and_168(frequency_ghz, triggers):
    result = study(eirp_dbw=0, frequency_ghz=frequency_ghz, trigger_dbw_m2=None)
    found = result.tables["administrations"][["trigger_dbw_m2", "time_percent", "height_m"]]
    assert set(found.itertuples(index=False, name=None)) == triggers
    assert any(item["name"] == "trigger" for item in result.summary["assumptions"])


@pytest.mark.slow
def test_each_transmitter_has_its_own_administration():
    table = pd.DataFrame({"lat": LAT, "lon": LON, "administration": ["SUI", "France"]})
    result = ground_pfd(table, borders=borders(), eirp_dbw=-10, **OWN)
    assert result.layers["transmitters"]["coordinate_with"].tolist() == ["F", "SUI"]


@pytest.mark.slow
def test_transmitters_far_from_any_border_need_no_map():
    table = pd.DataFrame({"lat": [51, 50.5], "lon": [10, 9.5]})
    result = ground_pfd(table, frequency_ghz=26, eirp_dbw_mhz=-20)
    assert (result.summary["passes"], result.fields) == (True, {})


@pytest.mark.parametrize("seed", range(8))
def test_no_terrain_gives_less_loss_than_the_bound_at_its_reach(seed):
    random = np.random.default_rng(seed)
    frequency_ghz, percent = 10 ** random.uniform((-1, -3), (1.69, 1.69))
    needed_db = 92.4 + 20 * np.log10(frequency_ghz * random.uniform(5, 200))
    km = farthest_reach_km(needed_db, frequency_ghz, Conditions(percent))
    heights = random.uniform(0, 1, (300, 40)) * random.choice([0, 50, 2000], (300, 1))
    paths = p452.analyse_profile(
        np.linspace(0, km, 40),
        heights,
        zone=np.where(heights == 0, 3, 2),
        tx_antenna_height_m=10 ** random.uniform(0, 3.7, 300),
        rx_antenna_height_m=10 ** random.uniform(0, 3.7, 300),
        delta_n=random.uniform(30, 80, 300),
    )
    loss_db = p452.basic_loss(paths, frequency_ghz, percent, centre_lat=30, n0=400).loss_db
    assert needed_db <= loss_db.min() < needed_db + 10


def test_pfd_over_power_is_the_inverse_of_an_isotropic_aperture():
    assert pfd_over_power_db(0.299792458) == pytest.approx(10 * np.log10(4 * np.pi), abs=0.01)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"frequency_ghz": 30}, "No preset holds at 30 GHz"),
        ({"frequency_ghz": 26, "preset": "res168"}, "is for 38-39.5 GHz"),
        ({"frequency_ghz": 26, "time_percent": 50}, "--time-percent would have no effect"),
        ({"frequency_ghz": 26, "administration": "Atlantis"}, "No administration is called"),
    ],
)
def test_what_does_not_fit_a_preset_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        ground_pfd(at="50.4,6.6", eirp_dbw=0, **options)
