import numpy as np
import pytest
from terrain_models import LAT, LON, ring, write_terrain

from geoint.core.errors import InputError
from geoint.earth.ellipsoid import ground_distance_km
from geoint.studies.geo.horizon import geo_horizon


@pytest.mark.slow
def test_a_ring_has_the_closed_form_and_its_crests_lie_on_it(tmp_path):
    dem = write_terrain(tmp_path / "ring.tif", ring(330, 3), crs="EPSG:32632")
    result = geo_horizon(at=[f"{LAT},{LON}", "10,10"], dem=dem, azimuth_step_deg=2, radius_km=7)
    table, crests = result.tables["horizon"], result.layers["horizon"]
    assert table["azimuth_deg"].tolist() == list(range(0, 360, 2))
    # Interpolation sets the top of the wall back by up to two cells of 50 m.
    assert (
        table["elevation_deg"].between(*np.degrees(np.arctan(300 / np.array([3100, 3000])))).all()
    )
    reach_km = ground_distance_km(lat=LAT, lon=LON, to_lat=crests["lat"], to_lon=crests["lon"])
    assert reach_km == pytest.approx(3.05, abs=0.06)
    placed, off = result.summary["sites"]
    assert (placed["height_m"], placed["outside_km"], off["highest_elevation_deg"]) == (30, 0, None)


@pytest.mark.slow
@pytest.mark.parametrize("heights", [ring(330, 3), ring(0, 3)])
def test_both_pictures_draw_with_and_without_crests(tmp_path, heights):
    result = geo_horizon(
        at=f"{LAT},{LON}", dem=write_terrain(tmp_path / "a.tif", heights, cells=41)
    )
    assert [bool(result.draw(name).axes) for name in result.figures] == [True, True]


def test_a_bundled_telescope_is_found_by_name(tmp_path):
    dem = write_terrain(tmp_path / "a.tif", ring(330, 3), cells=41, lat=50.52, lon=6.88)
    (site,) = geo_horizon(site="effelsberg", dem=dem, radius_km=1).summary["sites"]
    assert (site["name"], site["ground_m"]) == ("Effelsberg", 0)


def test_a_terrain_model_is_required():
    with pytest.raises(InputError, match="--dem"):
        geo_horizon(at="46.5,8")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "at"),
    [("srtm_bigtujunga30m_utm11.tif", "34.31,-118.19"), ("rmnp-dem.tif", "40.36,-105.6")],
)
def test_a_taller_mast_in_real_terrain_has_a_lower_horizon(samples, name, at):
    low, high = (
        geo_horizon(at=at, dem=samples / "dem" / name, antenna_height_m=mast).tables["horizon"]
        for mast in (10, 100)
    )
    assert (high["elevation_deg"] < low["elevation_deg"]).all()
    assert (low["outside_km"] > 50).all()
