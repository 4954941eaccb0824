import numpy as np
import pymap3d
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from shapes.shape_checks import (
    EARTH_KM2,
    assert_rfc7946,
    band_km2,
    circle_km2,
    distance_km,
    edge_points,
    holds,
    latitudes,
    longitudes,
    ring_at,
)

from geoint.core.errors import InputError
from geoint.shapes import area_km2, footprint, geodesic_circle, parts, ring_polygon


@pytest.mark.slow
@given(latitudes, longitudes, st.floats(-1, 4.29).map(lambda power: 10**power))
def test_any_circle_holds_its_centre_and_has_pyprojs_area(lat, lon, radius_km):
    circle = geodesic_circle(lat=lat, lon=lon, radius_km=radius_km)
    assert_rfc7946(circle)
    assert holds(circle, lat, lon)
    assert area_km2(circle) == pytest.approx(circle_km2(lat, lon, radius_km), rel=1e-4)


@pytest.mark.slow
@given(latitudes, longitudes)
def test_50_km_circle_is_within_3_m_of_pyprojs_anywhere(lat, lon):
    circle = geodesic_circle(lat=lat, lon=lon, radius_km=50)
    assert holds(circle, *ring_at(lat, lon, 49.997)).all()
    assert not holds(circle, *ring_at(lat, lon, 50.003)).any()


@pytest.mark.parametrize(
    ("lat", "lon", "radius_km", "pieces", "north", "south"),
    [
        (-89, 0, 500, 1, False, True),
        (0, 0, 12_000, 1, True, True),
        (0, 179.9, 50, 2, False, False),
        (0, 180, 12_000, 1, True, True),
    ],
)
def test_poles_and_seam_against_pyproj(lat, lon, radius_km, pieces, north, south):
    circle = geodesic_circle(lat=lat, lon=lon, radius_km=radius_km)
    assert_rfc7946(circle)
    assert len(parts(circle)) == pieces
    assert holds(circle, [lat, 90, -90], [lon, 33, 33]).tolist() == [True, north, south]
    assert area_km2(circle) == pytest.approx(circle_km2(lat, lon, radius_km), rel=1e-4)


@pytest.mark.parametrize("lat", [89.5, 60, 0, -45])
@pytest.mark.parametrize("lon", [0, 77, 180])
def test_rim_through_a_pole_has_pyprojs_area(lat, lon):
    radius_km = distance_km(lat, lon, 90, 0)
    circle = geodesic_circle(lat=lat, lon=lon, radius_km=radius_km)
    assert_rfc7946(circle)
    assert area_km2(circle) == pytest.approx(circle_km2(lat, lon, radius_km), rel=1e-4)


@pytest.mark.parametrize("lat", [0, 40, 90])
@pytest.mark.parametrize("radius_km", [19_965, 19_975, 19_995, 20_003])
def test_circle_that_nearly_reaches_the_antipode_follows_pyproj(lat, radius_km):
    circle = geodesic_circle(lat=lat, lon=10, radius_km=radius_km)
    assert_rfc7946(circle)
    near_lat, near_lon = ring_at(-lat, -170, np.random.default_rng(1).uniform(0, 80, 997))
    beyond_km = distance_km(lat, 10, near_lat, near_lon) - radius_km
    clear = np.abs(beyond_km) > 0.05
    assert (holds(circle, near_lat, near_lon) == (beyond_km < 0))[clear].all()


def test_nothing_and_everything():
    assert geodesic_circle(lat=1, lon=2, radius_km=0).is_empty
    assert area_km2(geodesic_circle(lat=1, lon=2, radius_km=30_000)) == pytest.approx(EARTH_KM2)
    assert footprint(lat=1, lon=2, altitude_km=500, min_elevation_deg=90).is_empty


def test_no_edge_is_too_long_to_reproject():
    circle = geodesic_circle(lat=-70, lon=170, radius_km=6000)
    steps = np.diff(shapely.get_coordinates(circle.exterior), axis=0)
    assert np.hypot(*steps.T).max() <= 1 + 1e-9


@pytest.mark.slow
@given(latitudes, longitudes, st.floats(15, 40_000), st.floats(-2, 80))
def test_footprint_edge_is_at_pymap3ds_elevation(lat, lon, altitude_km, lowest_deg):
    zone = footprint(lat=lat, lon=lon, altitude_km=altitude_km, min_elevation_deg=lowest_deg)
    assert_rfc7946(zone)
    assert holds(zone, lat, lon)
    x, y = edge_points(zone, 0.3)
    rim = (np.abs(x) < 180) & (np.abs(y) < 90)
    _, elevation, _ = pymap3d.geodetic2aer(lat, lon, altitude_km * 1000, y[rim], x[rim], 0)
    assert elevation == pytest.approx(lowest_deg, abs=0.002)


def test_footprint_from_300_km_above_75_north_holds_the_pole():
    """The area is the spherical cap's at the local radius of curvature, to the flattening."""
    zone = footprint(lat=75, lon=0, altitude_km=300)
    assert holds(zone, [75, 90], [0, 180]).all()
    radius_km = 6396.7
    assert area_km2(zone) == pytest.approx(2 * np.pi * radius_km**2 * 300 / 6696.7, rel=1e-3)


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize(("inside_lat", "south", "north"), [(90, 60, 90), (-10, -90, 60)])
def test_polar_ring_gives_the_closed_form_cap_either_way(direction, inside_lat, south, north):
    lon = np.arange(13, 373, 0.25)[::direction]
    cap = ring_polygon(lat=np.full_like(lon, 60), lon=lon, inside_lat=inside_lat, inside_lon=5)
    assert_rfc7946(cap)
    assert area_km2(cap) == pytest.approx(band_km2(south, north), rel=1e-5)


def test_three_vertices_enclose_an_octant():
    octant = ring_polygon(lat=[0, 0, 90], lon=[135, 225, 0], inside_lat=30, inside_lon=180)
    assert_rfc7946(octant)
    assert area_km2(octant) == pytest.approx(EARTH_KM2 / 8, rel=1e-6)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: geodesic_circle(lat=140, lon=35, radius_km=50), "swapped"),
        (lambda: geodesic_circle(lat=0, lon=0, radius_km=-1), "radius_km is -1"),
        (lambda: geodesic_circle(lat=0, lon=np.nan, radius_km=1), "lon is nan"),
        (lambda: footprint(lat=0, lon=0, altitude_km=0), "altitude_km is 0"),
        (lambda: footprint(lat=0, lon=0, altitude_km=9, min_elevation_deg=91), "min_elevation"),
        (lambda: ring_polygon(lat=[0, 1], lon=[0, 1], inside_lat=0, inside_lon=0), "at least 3"),
    ],
)
def test_bad_input_is_refused(make, message):
    with pytest.raises(InputError, match=message):
        make()
