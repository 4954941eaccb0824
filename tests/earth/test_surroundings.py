import zipfile

import numpy as np
import pytest
from terrain_models import LAT, LON, write_terrain

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.earth.coast import nearest_shore
from geoint.earth.ellipsoid import destination
from geoint.earth.reach import Reach
from geoint.earth.surroundings import COASTAL, INLAND, SEA, Surroundings
from geoint.files.clutter import clutter_heights_m
from geoint.files.rasters import RasterSet, read_surface
from geoint.files.refractivity_maps import read_refractivity_maps

BISCAY = {
    "lat": 44.3,
    "lon": -1.28,
}  # on the straight beach of Les Landes, with the sea to the west


def zone_at(lat, lon, surroundings=None):
    found = (surroundings or Surroundings()).radials(
        lat=lat, lon=lon, azimuth_deg=0, step_km=0.03, count=4
    )
    return found.zone[0, 0]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("lat", "lon", "zone"),
    [
        (55.0, 3.0, SEA),  # North Sea
        (52.37, 4.9, COASTAL),  # Amsterdam
        (48.1, 11.6, INLAND),  # Munich
        (47.6, -87.5, SEA),  # Lake Superior
        (46.45, 6.55, INLAND),  # Lake Geneva is too small to count
        (42.0, 51.0, SEA),  # Caspian Sea
        (67.0, 180.0, INLAND),  # Chukotka: the map's edge is no coast
        (0.0, -180.0, SEA),
        (-90.0, 0.0, INLAND),
        (90.0, 0.0, SEA),
    ],
)
def test_zones_of_places_known_from_any_atlas(lat, lon, zone):
    assert zone_at(lat, lon) == zone


@pytest.mark.slow
def test_coastal_land_ends_50_km_inland_or_100_m_up(tmp_path):
    east = {"azimuth_deg": 100, "step_km": 0.1, "count": 700, **BISCAY}
    smooth = Surroundings().radials(**east)
    assert smooth.distance_km[smooth.zone == COASTAL].max() == pytest.approx(50, abs=3)
    ramp = write_terrain(tmp_path / "ramp.tif", lambda a, km: 5 * km, km=75, cells=151, **BISCAY)
    hills = Surroundings(read_surface(ramp, **BISCAY, radius_km=75)).radials(**east)
    assert hills.distance_km[hills.zone == COASTAL].max() == pytest.approx(20, abs=0.15)


@pytest.mark.slow
def test_the_terrain_corrects_the_coast_and_the_sea_needs_no_tile(tmp_path):
    def beach(azimuth, km):
        east = km * np.sin(np.radians(azimuth))
        return np.select([east > 2, abs(east + 6) < 0.5, east < -4], [20, 40, -80], 0)

    path = write_terrain(tmp_path / "beach.tif", beach, km=10, cells=401, **BISCAY)
    around = Surroundings(read_surface(path, **BISCAY, radius_km=30))
    start = destination(**BISCAY, azimuth_deg=90, distance_km=15)
    found = around.radials(lat=start.lat, lon=start.lon, azimuth_deg=270, step_km=0.1, count=400)
    at = [0, 100, 140, 200, 210, 390]  # no tile, land, sea, sea floor, an island, no tile
    assert found.zone[0, at].tolist() == [COASTAL, COASTAL, SEA, SEA, COASTAL, SEA]
    assert found.height_m[0, at] == pytest.approx([np.nan, 20, 0, 0, 40, 0], nan_ok=True)
    assert found.distance_km[found.zone == SEA].min() == pytest.approx(13, abs=0.11)
    points = destination(
        lat=start.lat, lon=start.lon, azimuth_deg=270, distance_km=found.distance_km[0, at]
    )
    ground_m = around.ground_m(lat=points.lat, lon=points.lon)
    assert ground_m == pytest.approx(found.height_m[0, at], nan_ok=True)


def test_the_caspian_is_no_wall_above_its_shore(tmp_path):
    place = {"lat": 42.0, "lon": 51.0}
    path = write_terrain(tmp_path / "c.tif", lambda a, km: 0 * km - 28, cells=9, **place)
    assert Surroundings(read_surface(path, **place, radius_km=1)).ground_m(**place) == -28


@pytest.mark.parametrize("seed", range(4))
def test_zones_along_a_radial_are_those_of_its_points(seed):
    random = np.random.default_rng(seed)
    lat, lon, azimuth = random.uniform((48, -3, 0), (56, 12, 360), (20, 3)).T
    found = Surroundings().radials(lat=lat, lon=lon, azimuth_deg=azimuth, step_km=0.7, count=300)
    points = destination(
        lat=lat[:, None],
        lon=lon[:, None],
        azimuth_deg=azimuth[:, None],
        distance_km=found.distance_km,
    )
    away = nearest_shore(lat=points.lat, lon=points.lon).inland_km
    clear = (abs(away) > 2) & (abs(away - 50) > 1)
    assert (found.zone == np.select([away < 0, away < 50], [SEA, COASTAL], INLAND))[clear].all()


def clutter(path, kind):
    rasters = RasterSet([path], Reach(lat=LAT, lon=LON, radius_km=9), heights=False)
    surface = rasters.surface(lambda *raster: clutter_heights_m(*raster, kind=kind))
    found = Surroundings(clutter=surface).radials(
        lat=LAT, lon=LON, azimuth_deg=0, step_km=5, count=3
    )
    return found.clutter_m[0].tolist()


@pytest.mark.parametrize(
    ("kind", "value", "metres"),
    [
        *[("heights", 12, 12), ("worldcover", 10, 15), ("worldcover", 50, 10), ("nlcd", 42, 15)],
        *[("corine", 312, 15), ("corine", 24, 15), ("corine", 2, 10), ("corine", 211, 0)],
    ],
)
def test_clutter_has_the_heights_of_p452_table_3_and_none_off_the_raster(
    tmp_path, kind, value, metres
):
    path = write_terrain(tmp_path / "c.tif", lambda a, km: 0 * km + value, cells=9, dtype="uint16")
    assert clutter(path, kind) == pytest.approx([metres, metres, 0])


@pytest.mark.parametrize("kind", ["heights", "worldcover", "corine", "nlcd"])
def test_a_terrain_model_is_not_taken_as_clutter(tmp_path, kind):
    with pytest.raises(InputError, match="holds 640"):
        clutter(write_terrain(tmp_path / "c.tif", lambda a, km: 0 * km + 640, cells=9), kind)


@pytest.fixture
def maps(tmp_path):
    """Invented maps that are planes, which bilinear interpolation gives exactly."""
    lat, lon = np.linspace(90, -90, 121)[:, None], np.linspace(0, 360, 241)
    np.savetxt(tmp_path / "DN50.TXT", 45 + lat / 10 + lon / 100, "%.3f", newline="\r\n")
    np.savetxt(tmp_path / "n050.txt", 325 - lat / 5 + lon / 50, "%.3f")
    return tmp_path


def test_refractivity_is_from_a_value_or_the_maps_or_is_assumed(maps):
    with zipfile.ZipFile(maps / "p452.zip", "w") as archive:
        for name in ("DN50.TXT", "n050.txt"):
            archive.write(maps / name, f"maps/{name}")
    place = {"lat": [50.2, -90], "lon": [-10.3, 0]}
    for sources in ([maps], [maps / "p452.zip"], [maps / "n050.txt", maps / "DN50.TXT"]):
        read, _ = read_refractivity_maps(sources)
        expected = np.array([[53.517, 36], [321.954, 343]])
        assert Surroundings(maps=read).refractivity(**place) == pytest.approx(expected)
    with notices.collect() as said:
        assert Surroundings(maps=read, n0=300).refractivity(lat=0, lon=0) == (45, 300)
        assert not said.assumptions
        assert Surroundings(delta_n=50).refractivity(lat=0, lon=0) == (50, 325)
    assert [item.name for item in said.assumptions] == ["n0"]


def test_a_missing_swapped_or_cut_map_is_refused(maps):
    with pytest.raises(InputError, match=r"lack N050\.TXT"):
        read_refractivity_maps([maps / "DN50.TXT"])
    (maps / "DN50.TXT").write_bytes((maps / "n050.txt").read_bytes())
    with pytest.raises(InputError, match="must be from 5 to 157"):
        read_refractivity_maps([maps])
    (maps / "DN50.TXT").write_text("45 45\n")
    with pytest.raises(InputError, match="121 rows of 241"):
        read_refractivity_maps([maps])
