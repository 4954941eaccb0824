import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from shapes.shape_checks import (
    assert_rfc7946,
    band_km2,
    circle_km2,
    distance_km,
    edge_points,
    holds,
    latitudes,
    longitudes,
)

from geoint.core.errors import InputError
from geoint.shapes import area_km2, grid_zone, local_zone, parts


def ring_with_island(distance):
    """Above zero out to 1, and from 3 to 5."""
    return np.maximum(1 - distance, 1 - np.abs(distance - 4))


@pytest.mark.parametrize("lat_order", [1, -1])
@pytest.mark.parametrize("lon_order", [1, -1])
@pytest.mark.parametrize(("centre", "pieces", "holes"), [(20, 2, 1), (180, 4, 0), (300, 2, 1)])
def test_ring_with_an_island_has_the_closed_form_area(lat_order, lon_order, centre, pieces, holes):
    offsets = np.linspace(-6, 6, 120)
    lat, east = offsets[::lat_order], offsets[::lon_order]
    levels = ring_with_island(np.hypot(lat[:, None], east))
    zone = grid_zone(lat=lat, lon=centre + east, levels=levels, threshold=0)
    assert_rfc7946(zone)
    assert (len(parts(zone)), sum(len(part.interiors) for part in parts(zone))) == (pieces, holes)
    assert holds(zone, [0, 2, 4], centre).tolist() == [True, False, True]
    assert zone.area == pytest.approx(np.pi * (1 + 25 - 9), rel=1e-3)


@pytest.mark.parametrize(
    "lon",
    [
        [-180, 180],
        np.arange(0, 360, 10),
        np.arange(-175, 180, 10),
        np.arange(0.1, 360, 0.3),
        (np.arange(0, 360, 10) + 180) % 360 - 180,
    ],
)
@pytest.mark.parametrize("lat", [np.arange(-90, 91, 10), np.arange(85, -90, -10)])
def test_world_grid_gives_the_closed_form_cap_in_one_piece(lat, lon):
    levels = np.broadcast_to(lat[:, None], (len(lat), len(lon)))
    zone = grid_zone(lat=lat, lon=lon, levels=levels, threshold=62.5)
    assert_rfc7946(zone)
    assert len(parts(zone)) == 1
    assert area_km2(zone) == pytest.approx(band_km2(62.5, 90))


@pytest.mark.parametrize("missing", [np.nan, -np.inf])
def test_edge_runs_halfway_to_a_missing_level(missing):
    levels = [[1, 1, missing], [1, 1, missing]]
    zone = grid_zone(lat=[0, 1], lon=[0, 1, 2], levels=levels, threshold=0)
    assert zone.equals(shapely.box(0, 0, 1.5, 1))


@pytest.mark.slow
@given(st.integers(0, 10**6))
def test_rough_grid_holds_exactly_the_nodes_that_exceed(seed):
    levels = np.random.default_rng(seed).choice([-np.inf, -1, 0, 1, 2, np.inf], (9, 11))
    lat, lon = np.arange(82.0, 91), np.arange(175.0, 186)
    zone = grid_zone(lat=lat, lon=lon, levels=levels, threshold=0)
    assert_rfc7946(zone)
    assert (holds(zone, lat[:, None], lon) == (levels > 0))[levels != 0].all()


def test_level_equal_to_the_threshold_does_not_exceed():
    assert grid_zone(lat=[0, 1], lon=[0, 1], levels=np.ones((2, 2)), threshold=1).is_empty


def test_bad_grids_are_refused():
    with pytest.raises(InputError, match="a row for each latitude"):
        grid_zone(lat=[0, 1, 2], lon=[0, 1], levels=np.ones((2, 3)), threshold=0)
    with pytest.raises(InputError, match="rise or fall"):
        grid_zone(lat=[0, 2, 1], lon=[0, 1], levels=np.ones((3, 2)), threshold=0)


def around(centre_lat, centre_lon, profile):
    return lambda *, lat, lon: profile(distance_km(centre_lat, centre_lon, lat, lon))


@pytest.mark.slow
@settings(max_examples=20)
@given(latitudes, longitudes)
def test_local_ring_with_an_island_has_pyprojs_area_anywhere(lat, lon):
    level = around(lat, lon, lambda km: 10 * ring_with_island(km / 100))
    zone = local_zone(level, 0, lat=lat, lon=lon, radius_km=600, step_km=30)
    assert_rfc7946(zone)
    assert holds(zone, lat, lon)
    island, inner, outer = (circle_km2(lat, lon, km) for km in (100, 300, 500))
    assert area_km2(zone) == pytest.approx(island + outer - inner, rel=1e-3)


def test_local_zone_follows_a_horizon_beyond_which_there_is_nothing():
    level = around(50, 7, lambda km: np.where(km < 505, -100.0, -np.inf))
    zone = local_zone(level, -150, lat=50, lon=7, radius_km=700, step_km=20)
    lon, lat = edge_points(zone, 0.01)
    assert distance_km(50, 7, lat, lon) == pytest.approx(505, abs=0.02)


@pytest.mark.parametrize("radius_km", [300, 15_000])
def test_local_zone_is_cut_off_at_its_radius(radius_km):
    everywhere = around(0, 0, np.zeros_like)
    zone = local_zone(everywhere, -1, lat=30, lon=179, radius_km=radius_km, step_km=radius_km / 4)
    assert_rfc7946(zone)
    assert area_km2(zone) == pytest.approx(circle_km2(30, 179, radius_km), rel=1e-4)


def test_seed_finds_a_zone_far_smaller_than_the_step():
    level = around(61.234, -179.5, lambda km: -20 * km)
    search = {"lat": 60, "lon": 178, "radius_km": 500, "step_km": 50}
    assert local_zone(level, -10, **search).is_empty
    zone = local_zone(level, -10, **search, seed_lat=[61.234], seed_lon=[-179.5])
    assert area_km2(zone) == pytest.approx(np.pi * 0.5**2, rel=0.03)


def test_step_that_is_too_fine_is_refused_before_any_work():
    with pytest.raises(InputError, match=r"step_km 0\.001.*larger step"):
        local_zone(None, 0, lat=0, lon=0, radius_km=500, step_km=0.001)
