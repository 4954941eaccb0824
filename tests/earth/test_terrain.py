import numpy as np
import pyproj
import pytest
import rasterio
from terrain_models import LAT, LON, ring, write_terrain

from geoint.core.errors import InputError
from geoint.earth.ellipsoid import geodetic_to_ecef
from geoint.earth.look import look_angles
from geoint.earth.terrain import HorizonSurvey
from geoint.files.rasters import read_terrain


def horizon(*paths, lat=LAT, lon=LON, height_m=0.0, radius_km=7.0, **options):
    place = {"lat": lat, "lon": lon}
    models = [m for path in paths for m in read_terrain(path, **place, radius_km=radius_km)]
    return HorizonSurvey(models, radius_km, **options).horizon(**place, height_m=height_m)


def tilted(azimuth, km):
    """A plane that rises 1 in 10 toward azimuth 60°."""
    return 2000 + 100 * km * np.cos(np.radians(azimuth - 60))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("crs", "lat", "lon"),
    [
        ("EPSG:4326", LAT, LON),
        ("EPSG:32631", LAT, LON),  # grid north is 3.6° from true north here
        ("EPSG:3857", LAT, LON),
        ("EPSG:3035", LAT, LON),
        ("EPSG:4807", 47.0, 2.5),  # grads, from Paris
        ("EPSG:3031", -80.0, 120.0),
        ("EPSG:4326", -17.0, 179.99),
        ("EPSG:4326", 34.0, 243.0),
    ],
)
def test_a_tilted_plane_in_any_crs_has_the_closed_form(tmp_path, crs, lat, lon):
    """Uphill, slope - mast/d - d/2a is greatest at the far end. The curve of the Earth is the
    last term, and the factor (1 + h/a) is that of the ground's own radius."""
    path = write_terrain(tmp_path / "plane.tif", tilted, crs=crs, lat=lat, lon=lon, cells=81)
    found = horizon(path, lat=lat, lon=(lon + 180) % 360 - 180, height_m=2030, step_deg=5)
    azimuth, a = np.arange(0, 360, 5), 4 / 3 * 6_370_000
    slope = (0.1 * np.cos(np.radians(azimuth - 60)) - 30 / 7000) / (1 + 2030 / a) - 7000 / (2 * a)
    expected = np.maximum(np.arctan(slope), -np.arccos(a / (a + 2030)))
    assert found.elevation_deg == pytest.approx(np.degrees(expected), abs=1e-3)
    assert found.outside_km.max() == found.void_km.max() == 0


@pytest.mark.parametrize("k", [1, 4 / 3])
def test_a_level_plateau_dips_by_the_closed_form(tmp_path, k):
    path = write_terrain(tmp_path / "flat.tif", lambda a, km: 0 * km + 500, km=60, cells=121)
    found = horizon(path, height_m=600, radius_km=55, k_factor=k)
    dip = np.arccos((k * 6_370_000 + 500) / (k * 6_370_000 + 600))
    assert found.elevation_deg == pytest.approx(-np.degrees(dip), abs=1e-4)
    assert found.distance_km == pytest.approx(dip * k * 6370, abs=0.5)


@pytest.mark.slow
def test_the_curve_of_the_earth_hides_a_far_wall(tmp_path):
    """Sea level falls d²/2a = 147 m in 50 km."""
    low, high = (
        horizon(write_terrain(tmp_path / "w.tif", ring(m, 50), km=55), radius_km=54)
        for m in (140, 160)
    )
    assert not low.on_terrain.any()
    assert high.on_terrain.all()


def test_a_void_never_shields_and_is_measured(tmp_path):
    def wall_in_a_void(azimuth, km):
        return np.where((azimuth > 180) & (abs(km - 3.5) < 1), 5000, ring(500, 3)(azimuth, km))

    found = horizon(write_terrain(tmp_path / "void.tif", wall_in_a_void, nodata=5000), step_deg=90)
    assert found.elevation_deg[1] == pytest.approx(np.degrees(np.arctan(500 / 3000)), abs=0.2)
    assert (found.elevation_deg[3], found.on_terrain[3]) == (0, False)
    assert found.void_km[[1, 3]] == pytest.approx([0, 2], abs=0.1)


def test_the_edge_never_shields_and_is_measured(tmp_path):
    path = write_terrain(tmp_path / "small.tif", lambda a, km: 0 * km + 1000, km=2)
    found = horizon(path, height_m=1500, radius_km=20, step_deg=90)
    assert not found.on_terrain.any()
    assert found.outside_km == pytest.approx(18, abs=0.02)


@pytest.mark.slow
def test_a_second_tile_adds_its_ridge(tmp_path):
    home = write_terrain(tmp_path / "home.tif", lambda a, km: 0 * km, km=2)
    north = write_terrain(tmp_path / "north.tif", lambda a, km: 0 * km + 400, lat=LAT + 0.045, km=1)
    found = horizon(home, north, step_deg=90)
    assert found.on_terrain.tolist() == [True, False, False, False]
    assert (found.distance_km[0], found.outside_km[0]) == pytest.approx((4, 3), abs=0.02)


def test_a_ray_across_a_world_rasters_seam_does_not_sweep_round_the_world(tmp_path):
    heights = np.zeros((4, 3600), "float32")
    heights[:, 100:-100] = 3000
    grid = {"crs": "EPSG:4326", "transform": rasterio.Affine(0.1, 0, -180, 0, -0.1, 0.2)}
    with rasterio.open(
        tmp_path / "world.tif", "w", "GTiff", 3600, 4, 1, dtype="float32", **grid
    ) as f:
        f.write(heights, 1)
    assert not horizon(tmp_path / "world.tif", lat=0, lon=179.9, radius_km=50).on_terrain.any()


def test_a_step_must_divide_the_turn():
    with pytest.raises(InputError, match="must divide 360"):
        HorizonSurvey([], step_deg=0.7)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "lat", "lon", "within_deg"),
    [("srtm_bigtujunga30m_utm11.tif", 34.31, -118.19, 0.5), ("rmnp-dem.tif", 40.36, -105.6, 1.0)],
)
def test_real_terrain_against_every_cells_look_angles(samples, name, lat, lon, within_deg):
    """The highest cell centre, placed in ECEF, bounds the horizon, and the interpolated surface
    comes close to it."""
    path = samples / "dem" / name
    with rasterio.open(path) as source:
        heights = source.read(1, masked=True).filled(0).ravel()
        x, y = source.xy(*np.indices(source.shape).reshape(2, -1))
        station_m = float(next(source.sample([warp("EPSG:4326", source.crs, lon, lat)]))[0]) + 60
        lons, lats = warp(source.crs, "EPSG:4326", x, y)
    cells = geodetic_to_ecef(lat=lats, lon=lons, height_km=heights / 1000)
    look = look_angles(cells, lat=lat, lon=lon, height_km=station_m / 1000)
    found = horizon(path, lat=lat, lon=lon, height_m=station_m, radius_km=60, k_factor=1)
    assert found.elevation_deg.max() > 5
    assert -within_deg < found.elevation_deg.max() - look.elevation_deg.max() < 0.01
    top = look.azimuth_deg[look.elevation_deg.argmax()]
    assert found.elevation_deg[round(2 * top)] > look.elevation_deg.max() - within_deg


def warp(source, target, x, y):
    return pyproj.Transformer.from_crs(source, target, always_xy=True).transform(x, y)
