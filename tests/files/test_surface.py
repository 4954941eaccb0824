"""Terrain files form one surface, however they are cut or ordered."""

import itertools
import zipfile

import numpy as np
import pytest
import rasterio
from helpers import geoint
from terrain_models import write_terrain

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.earth.ellipsoid import destination
from geoint.earth.surface import Surface
from geoint.earth.terrain import HorizonSurvey
from geoint.files.raster_sources import named_corner
from geoint.files.rasters import read_surface

SECOND = 1 / 3600
PLACES = [(46.5, 10.5), (-17.0, 180.0), (0.0, 0.0), (78.2, 15.6), (-84.0, -179.99)]


def write(path, heights, west, north, step, step_lon=None):
    transform = rasterio.Affine(step_lon or step, 0, west, 0, -step, north)
    rows, columns = np.shape(heights)
    path.parent.mkdir(parents=True, exist_ok=True)
    with rasterio.open(
        path, "w", "GTiff", columns, rows, 1, "EPSG:4326", transform, "float32"
    ) as target:
        target.write(np.asarray(heights, "float32"), 1)
    return path


def round_hub(path, heights, step=3 * SECOND):
    half = len(heights) * step / 2
    return write(path, heights, 10.5 - half, 46.5 + half, step)


def zipped(path, **members):
    with zipfile.ZipFile(path, "w") as archive:
        for name, file in members.items():
            archive.write(file, name)
    return path


def at_hub(sources):
    surface = read_surface(sources, lat=46.5, lon=10.5, radius_km=1)
    return float(surface.heights_m(lat=46.5, lon=10.5))


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(10))
def test_any_cut_into_tiles_in_any_order_gives_the_whole(tmp_path, seed):
    random = np.random.default_rng(seed)
    (lat, lon), step = PLACES[seed % 5], 30 * SECOND
    heights = random.uniform(0, 900, (40, 40))
    heights[random.random((40, 40)) < 0.02] = np.nan
    west, north, shared = lon - 20 * step, lat + 20 * step, seed % 2  # SRTM tiles share an edge
    whole = write(tmp_path / "whole.tif", heights, west, north, step)
    rows, columns = (sorted({0, 20, 40, *random.integers(1, 40, 2)}) for _ in range(2))
    tiles = [
        write(
            tmp_path / "tiles" / f"{random.integers(1 << 30)}.tif",
            heights[top : bottom + shared, left : right + shared],
            (west + left * step + 180) % 360 - 180,
            north - top * step,
            step,
        )
        for top, bottom in itertools.pairwise(rows)
        for left, right in itertools.pairwise(columns)
    ]
    random.shuffle(tiles)
    points = {
        "lat": lat + random.uniform(-0.2, 0.2, 2000),
        "lon": lon + random.uniform(-0.2, 0.2, 2000),
    }
    expected, *found = (
        read_surface(source, lat=lat, lon=lon, radius_km=40).heights_m(**points)
        for source in (whole, tiles, tmp_path / "tiles")
    )
    assert 0.3 < np.isfinite(expected).mean() < 0.8
    for heights_m in found:
        assert heights_m == pytest.approx(expected, abs=1e-3, nan_ok=True)


@pytest.mark.parametrize("seed", range(6))
def test_tiles_of_different_grids_meet_without_a_gap(tmp_path, seed):
    """As Copernicus tiles do at 50°. Bilinear interpolation of a plane is the plane."""
    random = np.random.default_rng(seed)

    def plane(lat, lon):
        return 500 + 3000 * (lat - 50) + 2000 * (lon - 7)

    for number, (west, north) in enumerate(itertools.product((6.9, 7), (50, 50.1))):
        rows, columns = random.choice([20, 30, 60], 2)
        lat = north - (np.arange(rows)[:, None] + 0.5) * 0.1 / rows
        lon = west + (np.arange(columns) + 0.5) * 0.1 / columns
        write(tmp_path / f"{number}.tif", plane(lat, lon), west, north, 0.1 / rows, 0.1 / columns)
    lat, lon = 50 + random.normal(0, 0.004, 5000), 7 + random.normal(0, 0.004, 5000)
    surface = read_surface(tmp_path, lat=50, lon=7, radius_km=5)
    assert surface.heights_m(lat=lat, lon=lon) == pytest.approx(plane(lat, lon), abs=1e-3)


@pytest.mark.parametrize("order", list(itertools.permutations(range(3))))
def test_the_finest_model_wins_and_the_next_fills_its_voids(tmp_path, order):
    def holed(azimuth, km):
        return np.where(abs(km - 0.5) < 0.1, np.nan, 100)

    place = {"lat": 46.5, "lon": 10.5}
    files = [
        write_terrain(tmp_path / "a.tif", holed, crs="EPSG:32632", km=1, cells=101, **place),
        round_hub(tmp_path / "b.tif", np.full((80, 80), 200)),
        round_hub(tmp_path / "c.tif", np.full((30, 30), 300), 30 * SECOND),
    ]
    surface = read_surface([files[i] for i in order], **place, radius_km=30)
    north = destination(**place, azimuth_deg=0, distance_km=[0, 0.5, 2, 8, 25])
    found = surface.heights_m(lat=north.lat, lon=north.lon)
    assert found == pytest.approx([100, 200, 200, 300, np.nan], nan_ok=True)
    # The higher, coarser models do not show through: the horizon is the second, in the void.
    horizon = HorizonSurvey(surface, 3).horizon(**place, height_m=130)
    assert horizon.distance_km == pytest.approx(0.4, abs=0.04)


@pytest.mark.parametrize(("lat", "lon"), [*PLACES, (89.95, 30.0)])
def test_radials_are_the_heights_at_points_of_the_geodesic(tmp_path, lat, lon):
    """The file spans every longitude, so radials cross its seam at 180°, and the pole."""
    lats, lons = np.arange(lat + 0.045, lat - 0.3, -0.01), np.arange(-179.95, 180, 0.1)
    heights = 1000 + 2000 * (lats[:, None] - lat) * (1 + np.cos(np.radians(lons)) / 4)
    path = write(tmp_path / "band.tif", heights, -180, lat + 0.05, 0.01, 0.1)
    surface, azimuths = read_surface(path, lat=lat, lon=lon, radius_km=20), np.arange(0, 360, 15)
    start = {"lat": lat, "lon": lon}
    found = surface.radials_m(**start, azimuth_deg=azimuths, step_km=0.1, count=200)
    points = destination(**start, azimuth_deg=azimuths[:, None], distance_km=np.arange(200) / 10)
    expected = surface.heights_m(lat=points.lat, lon=points.lon)
    assert np.isfinite(expected[6:19]).all()
    assert found == pytest.approx(expected, abs=0.01, nan_ok=True)


@pytest.mark.parametrize(
    ("layer", "terrain"),
    [
        ("tile/AUXFILES/tile_HEM.tif", "tile/DEM/tile_DEM.tif"),
        ("ASTGTMV003_N46E010_num.tif", "ASTGTMV003_N46E010_dem.tif"),
        ("ALPSMLC30_N046E010_MSK.tif", "ALPSMLC30_N046E010_DSM.tif"),
        ("HeightError.tif", "valley.tif"),
        ("layer2.tif", "north_slope_dem.tif"),
    ],
)
@pytest.mark.parametrize("value", [0.8, 2000])
def test_a_quality_layer_is_never_the_ground(tmp_path, layer, terrain, value):
    files = {
        name: round_hub(tmp_path / "folder" / name, np.full((20, 20), height))
        for name, height in ((layer, value), (terrain, 800))
    }
    with notices.collect() as said:
        assert at_hub(zipped(tmp_path / "tile.zip", **files)) == 800
        assert at_hub(tmp_path / "folder") == 800
    assert any(layer.split("/")[-1] in note and "left out" in note.lower() for note in said.notes)


def test_layers_that_cannot_be_told_apart_are_refused(tmp_path):
    a, b = (round_hub(tmp_path / f"{h}.tif", np.full((20, 20), h)) for h in (1, 800))
    with pytest.raises(InputError, match="do not say which is the terrain"):
        at_hub(zipped(tmp_path / "two.zip", **{"a.tif": a, "b.tif": b}))
    with pytest.raises(InputError, match="No raster of heights"):
        at_hub(zipped(tmp_path / "one.zip", **{"a_HEM.tif": a}))
    with notices.collect() as said:
        assert at_hub([a, b]) == at_hub([b, a]) == 800
    assert "differ by up to 799 m" in said.warnings[0]


def test_tiles_far_apart_do_not_make_one_great_array(tmp_path):
    for lat in (0, 60):
        write(tmp_path / f"{lat}.tif", np.full((9, 9), lat), lat, lat, SECOND)
    points = {"lat": np.array([0, 60]) - 4 * SECOND, "lon": np.array([0, 60]) + 4 * SECOND}
    assert read_surface(tmp_path, **points, radius_km=1).heights_m(**points).tolist() == [0, 60]


@pytest.mark.parametrize(
    ("name", "corner"),
    [
        ("S34W071.hgt", (-34, -71)),
        ("n50e006.SRTMGL1.hgt.zip", (50, 6)),
        ("Copernicus_DSM_COG_30_N46_00_E007_00_DEM.tif", (46, 7)),
        ("Copernicus_DSM_10_S14_00_W172_00_DEM.tif", (-14, -172)),
        ("N45E005_to_N50E010.tif", None),
    ],
)
def test_only_a_standard_name_gives_a_tiles_place(name, corner):
    assert named_corner(name) == corner


@pytest.mark.slow
def test_a_folder_opens_and_records_only_the_tiles_it_needs(tmp_path):
    folder, out = tmp_path / "dem", tmp_path / "out"
    round_hub(folder / "alps" / "home.tif", np.full((40, 40), 800))
    write(folder / "far.tif", np.zeros((4, 4)), 100, 10, 0.1)
    (folder / "N10E100.hgt.zip").write_text("broken, and never opened")
    words = "geo", "horizon", "--at", "46.5,10.5", "--radius-km", 1, "--dem", folder
    first = geoint(*words, "--json", "--no-maps", "-o", out).summary
    assert [item["file"] for item in first["inputs"]] == ["home.tif"]
    (folder / "alps" / "home.tif").unlink()
    assert geoint("run", out, "--json", "--no-maps", "-o", tmp_path / "again").summary == first
    assert "No tile in" in geoint(*words).err


@pytest.mark.slow
def test_a_hub_on_a_summit_is_not_buried_by_a_coarser_model(tmp_path):
    """Nothing shields the summit, so 12 dB(W/MHz) exceeds the limit of 8 by 4 dB."""
    km = np.hypot(*(np.indices((100, 100)) - 49.5)) * 0.08
    fine = 300 + 400 * np.exp(-((km / 0.4) ** 2))
    coarse = fine.reshape(10, 10, 10, 10).mean(axis=(1, 3))
    files = round_hub(tmp_path / "c.tif", coarse, 30 * SECOND), round_hub(tmp_path / "f.tif", fine)
    (tmp_path / "hub.csv").write_text("name,lat,lon,eirp_dbw_mhz\nHub,46.5,10.5,12\n")
    for first, second in itertools.permutations(files):
        words = "--dem", first, "--dem", second, "--radius-km", 3, "--json", "--no-maps"
        done = geoint("drs", "check", tmp_path / "hub.csv", *words, "-o", tmp_path / "out")
        assert (done.code, done.summary["stations"][0]["margin_db"]) == (1, pytest.approx(-4))


def test_an_array_gives_the_same_surface_as_its_file(tmp_path):
    heights, centres = np.random.default_rng(0).uniform(0, 900, (9, 9)), np.arange(0.05, 0.9, 0.1)
    path = write(tmp_path / "a.tif", heights, 179.5, 10, 0.1)
    held = Surface.from_array(heights, lat=10 - centres, lon=179.5 + centres)
    points = {"lat": np.linspace(9, 10, 50), "lon": np.linspace(-180.6, -179.5, 50)}
    expected = read_surface(path, lat=9.5, lon=180, radius_km=99).heights_m(**points)
    assert held.heights_m(**points) == pytest.approx(expected, nan_ok=True)
    with pytest.raises(InputError, match="evenly spaced"):
        Surface.from_array(heights, lat=centres**2, lon=centres)
