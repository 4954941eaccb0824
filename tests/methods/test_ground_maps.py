"""Loss maps against each cell's own exact path, and their zones."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from terrain_models import LAT, LON, ring, write_terrain

from geoint.earth.ellipsoid import destination, ground_distance_km
from geoint.earth.surroundings import RefractivityMaps, Surroundings
from geoint.files.example_terrain import write_example_terrain
from geoint.files.rasters import read_surface
from geoint.methods.ground import Conditions, LossMapper, MapGrid, paths_over_terrain, zone_of
from geoint.radio.propagation.losses import free_space_loss_db

HILLS = {"lat": 36.59, "lon": -84.245}


def surroundings_of(path, lat=LAT, lon=LON):
    return Surroundings(read_surface([path], lat=lat, lon=lon, radius_km=60))


def mapper_of(surroundings, radius_km, *, lat=LAT, lon=LON, cell_km=None, percent=2, ghz=1.4):
    cell_km = cell_km or surroundings.step_km
    grid = MapGrid.around(lat=lat, lon=lon, radius_km=radius_km, cell_km=cell_km)
    return LossMapper(grid, surroundings, ghz, Conditions(percent), 10, 40)


def exact_paths(mapper, lat, lon):
    site, cell = ("tx", "rx") if mapper.site_transmits else ("rx", "tx")
    return paths_over_terrain(
        mapper.surroundings,
        **{f"{site}_lat": mapper.grid.site_lat, f"{site}_lon": mapper.grid.site_lon},
        **{f"{cell}_lat": lat, f"{cell}_lon": lon},
        tx_antenna_height_m=mapper.tx_antenna_height_m,
        rx_antenna_height_m=mapper.rx_antenna_height_m,
    )


def exact_db(mapper, lat, lon):
    return exact_paths(mapper, lat, lon).loss(mapper.frequency_ghz, mapper.conditions).loss_db


def errors_db(mapper, count=1500):
    """The median and the 95th percentile of the difference from the exact paths."""
    found = mapper.loss_map().loss_db
    cells = np.argwhere(np.isfinite(found))
    row, column = np.random.default_rng(14).choice(cells, count).T
    exact = exact_db(mapper, mapper.grid.lat[row], mapper.grid.lon[column])
    return np.percentile(np.abs(found[row, column] - exact), [50, 95])


@pytest.fixture(scope="module")
def hills(tmp_path_factory):
    return surroundings_of(write_example_terrain(tmp_path_factory.mktemp("hills")), **HILLS)


@pytest.mark.slow
@pytest.mark.parametrize(("ghz", "percent"), [(0.15, 50), (1.4, 2), (43, 0.01)])
@pytest.mark.parametrize("site_transmits", [False, True])
def test_cells_follow_their_exact_paths_over_real_hills(hills, ghz, percent, site_transmits):
    mapper = mapper_of(hills, 13, **HILLS, ghz=ghz, percent=percent)
    assert (errors_db(replace(mapper, site_transmits=site_transmits)) < (0.3, 2)).all()


@pytest.mark.slow
@pytest.mark.parametrize(("tile", "lat", "lon"), [("N50E006", 50.5, 6.5), ("N43E007", 43.75, 7.4)])
def test_cells_follow_their_exact_paths_inland_and_on_a_steep_coast(samples, tile, lat, lon):
    surroundings = surroundings_of(samples / f"dem/{tile}.hgt.zip", lat, lon)
    assert (errors_db(mapper_of(surroundings, 26, lat=lat, lon=lon)) < (0.3, 2)).all()


@pytest.mark.slow
def test_cells_follow_their_exact_paths_with_clutter(hills, tmp_path):
    def woods(azimuth, km):
        return 15.0 * (np.sin(2 * km) * np.cos(np.radians(5 * azimuth)) > 0)

    clutter = surroundings_of(write_terrain(tmp_path / "c.tif", woods, **HILLS, km=14), **HILLS)
    mapper = mapper_of(replace(hills, clutter=clutter.surface), 12, **HILLS)
    assert (errors_db(mapper) < (0.3, 2)).all()
    bare = replace(mapper, surroundings=hills).loss_map().loss_db
    assert np.nanmean(mapper.loss_map().loss_db - bare) > 1  # so the clutter did count


@pytest.mark.slow
@pytest.mark.parametrize(
    ("lat", "lon"), [(51.1, 1.3), (-16.8, 179.9), (78.9, 11.9), (-89.7, 30.0), (-90.0, 0.0)]
)
def test_a_smooth_earth_with_coasts_across_180_and_at_the_pole(lat, lon):
    gradient = np.linspace(0, 1, 121)[:, None] + np.zeros(241)
    air = Surroundings(maps=RefractivityMaps(30 + 40 * gradient, 300 + 60 * gradient))
    mapper = mapper_of(air, 90, lat=lat, lon=lon, cell_km=1.5, percent=1)
    assert (errors_db(mapper, 400) < (0.1, 1)).all()

    found, grid = mapper.loss_map(), mapper.grid
    km = ground_distance_km(lat=lat, lon=lon, to_lat=grid.lat[:, None], to_lon=grid.lon)
    assert np.isfinite(found.loss_db[km < 89.99]).all()
    assert np.isnan(found.loss_db[km > 90.01]).all()
    zone = zone_of(found, 122)
    assert zone.outline.is_valid
    assert not zone.is_open
    over = np.argwhere(found.loss_db < 122)
    points = shapely.points((grid.lon[over[:, 1]] + 180) % 360 - 180, grid.lat[over[:, 0]])
    assert shapely.dwithin(zone.outline, points, 1e-9).all()
    assert 0 < zone.max_distance_km - km[found.loss_db < 122].max() < 3.3
    assert zone.distance_km.min() > 15


@pytest.mark.slow
def test_outlines_err_outward(hills):
    """Of places between the cells whose exact paths exceed, under 0.1 % lie outside the zone."""
    mapper, generator = mapper_of(hills, 13, **HILLS), np.random.default_rng(3)
    azimuth, km = generator.uniform(0, 360, 20_000), 13 * np.sqrt(generator.random(20_000))
    lat, lon, _ = destination(**HILLS, azimuth_deg=azimuth, distance_km=km)
    exact, found = exact_db(mapper, lat, lon), mapper.loss_map()
    for needed_db in (125, 145, 165):
        zone, over = zone_of(found, needed_db), exact < needed_db
        inside = shapely.contains_xy(zone.outline, lon, lat)
        assert (over & ~inside).sum() < 0.001 * over.sum()
        assert inside.sum() < 1.5 * over.sum()
        assert (km[inside] <= zone.distance_km[azimuth[inside].round().astype(int) % 360]).all()


@pytest.mark.slow
def test_a_missing_ridge_does_not_shield(tmp_path):
    def with_void(azimuth, km):
        return np.where((abs(km - 3.5) < 0.4) & (azimuth < 90), np.nan, plain(azimuth, km))

    def plain(azimuth, km):
        return np.full_like(km, 500.0)

    place = destination(lat=LAT, lon=LON, azimuth_deg=45, distance_km=7)
    losses = {}
    for name, heights in {"void": with_void, "ridge": ring(700, 3, plain_m=500)}.items():
        mapper = mapper_of(surroundings_of(write_terrain(tmp_path / f"{name}.tif", heights)), 7.5)
        cell = abs(mapper.grid.lat - place.lat).argmin(), abs(mapper.grid.lon - place.lon).argmin()
        losses[name] = mapper.loss_map().loss_db[cell], exact_db(mapper, place.lat, place.lon)
    assert max(losses["void"]) < free_space_loss_db(7, 1.4) + 0.1
    assert min(losses["ridge"]) > free_space_loss_db(7, 1.4) + 30


@pytest.mark.slow
def test_a_wide_gap_is_not_assessed_and_neither_is_what_lies_behind_it(tmp_path):
    def heights(azimuth, km):
        return np.where((abs(km - 3) < 1) & (azimuth < 90), np.nan, 500)

    mapper = mapper_of(surroundings_of(write_terrain(tmp_path / "gap.tif", heights)), 7.5)
    zone = zone_of(mapper.loss_map(), 104)  # free space to about 3 km
    lat, lon, _ = destination(lat=LAT, lon=LON, azimuth_deg=[45, 45, 200], distance_km=[3, 6, 6])
    assert shapely.contains_xy(zone.not_assessed, lon, lat).tolist() == [True, True, False]
    assert exact_paths(mapper, lat, lon).assessed.tolist() == [False, False, True]
    assert (zone.reaches_terrain_edge, zone.reaches_radius) == (True, False)


@pytest.mark.slow
def test_a_small_void_inside_a_zone_does_not_open_it(tmp_path):
    def heights(azimuth, km):
        return np.where((abs(km - 1.5) < 0.2) & (azimuth < 20), np.nan, 500)

    mapper = mapper_of(surroundings_of(write_terrain(tmp_path / "void.tif", heights)), 7.5)
    zone = zone_of(mapper.loss_map(), 104)
    assert not zone.not_assessed.is_empty
    assert not zone.is_open


def test_the_sites_pattern_is_taken_off_the_loss(hills):
    mapper = replace(mapper_of(hills, 5, **HILLS), site_transmits=True)
    aimed = replace(mapper, site_pattern=lambda azimuth, _: np.where(azimuth < 180, 0.0, -20.0))
    extra, middle = aimed.loss_map().loss_db - mapper.loss_map().loss_db, mapper.grid.site_cell[1]
    assert np.nanmax(np.abs(extra[:, middle + 1 :])) < 1e-3
    assert np.nanmax(np.abs(extra[:, :middle] - 20)) < 0.05


def test_a_path_does_not_depend_on_the_others_of_its_call(hills):
    mapper = mapper_of(hills, 13, **HILLS)
    lat, lon, _ = destination(**HILLS, azimuth_deg=[10, 100, 250], distance_km=[12, 0.1, 5])
    alone = [float(exact_db(mapper, *place)) for place in zip(lat, lon, strict=True)]
    assert exact_db(mapper, lat, lon) == pytest.approx(alone, abs=0.01)
