import numpy as np
import pymap3d
import pyproj
import pytest
from hypothesis import given
from hypothesis import strategies as st

from geoint import InputError, earth
from geoint.earth.ellipsoid import EQUATORIAL_RADIUS_KM, wrap_longitude
from geoint.earth.geostationary import GEOSTATIONARY_RADIUS_KM, limb_km
from geoint.earth.refraction import lowest_visible_elevation_deg

lats, lons = st.floats(-90, 90), st.floats(-180, 180)
heights = st.floats(-0.5, 50_000)
TO_ECEF = pyproj.Transformer.from_crs("EPSG:4979", "EPSG:4978", always_xy=True)


@pytest.mark.slow
@given(lats, lons, heights)
def test_ecef_agrees_with_pyproj(lat, lon, height_km):
    expected = np.array(TO_ECEF.transform(lon, lat, 1000 * height_km)) / 1000
    found = earth.geodetic_to_ecef(lat=lat, lon=lon, height_km=height_km)
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-8)


@given(lats, lons, heights)
def test_geodetic_round_trip_is_true_to_a_micrometre(lat, lon, height_km):
    position = earth.geodetic_to_ecef(lat=lat, lon=lon, height_km=height_km)
    back = earth.geodetic_to_ecef(**earth.ecef_to_geodetic(position)._asdict())
    assert np.linalg.norm(back - position) < 1e-9


def test_look_angles_agree_with_pymap3d():
    random = np.random.default_rng(1)
    lat, lon = random.uniform(-89, 89, 500), random.uniform(-180, 180, 500)
    height, target = random.uniform(-0.43, 5.05, 500), random.normal(0, 20_000, (500, 3))
    azimuth, elevation, range_m = pymap3d.ecef2aer(*(1000 * target.T), lat, lon, 1000 * height)
    look = earth.look_angles(target, lat=lat, lon=lon, height_km=height)
    np.testing.assert_allclose(look, [azimuth, elevation, range_m / 1000], rtol=0, atol=1e-7)


def test_a_slot_below_the_horizon_has_the_closed_forms_negative_elevation():
    look = earth.look_angles(earth.slot_position_km(0), lat=0, lon=120)
    ratio, angle = EQUATORIAL_RADIUS_KM / GEOSTATIONARY_RADIUS_KM, np.radians(120)
    expected = np.degrees(np.arctan((np.cos(angle) - ratio) / np.sin(angle)))
    assert look.elevation_deg == pytest.approx(expected)
    assert look.elevation_deg == pytest.approx(-37, abs=0.1)
    assert not earth.is_visible(look.elevation_deg)


def test_ground_distance_is_the_wgs84_quarter_meridian():
    distance = earth.ground_distance_km(lat=0, lon=5, to_lat=90, to_lon=5)
    assert distance == pytest.approx(10_001.965729, abs=1e-6)


@given(lats, lons, st.floats(0, 360), st.floats(0, 19_000))
def test_destination_lies_at_its_distance(lat, lon, azimuth, distance):
    end = earth.destination(lat=lat, lon=lon, azimuth_deg=azimuth, distance_km=distance)
    back = earth.ground_distance_km(lat=lat, lon=lon, to_lat=end.lat, to_lon=end.lon)
    assert back == pytest.approx(distance, abs=1e-6)


@given(st.floats(-80, 80), lons, st.floats(0, 360), st.floats(0, 60))
def test_ray_to_ellipsoid_agrees_with_pymap3d(lat, lon, azimuth, tilt):
    from pymap3d.los import lookAtSpheroid

    expected_lat, expected_lon, _ = lookAtSpheroid(lat, lon, 700e3, azimuth, tilt)
    origin = earth.geodetic_to_ecef(lat=lat, lon=lon, height_km=700)
    toward = np.array(pymap3d.aer2ecef(azimuth, tilt - 90, 1e5, lat, lon, 700e3)) / 1000
    hit = earth.ray_to_ellipsoid(origin, toward - origin)
    assert hit.hits
    expected = earth.geodetic_to_ecef(lat=expected_lat, lon=expected_lon)
    assert np.linalg.norm(hit.position_km - expected) < 1e-3


def test_rays_that_miss_or_leave_do_not_hit():
    assert not earth.ray_to_ellipsoid([9000, 0, 0], [[0, 1, 0], [1, 0, 0]]).hits.any()


@given(lats, lons, lats, lons, st.floats(100, 40_000))
def test_the_earth_blocks_just_what_is_below_a_ground_points_horizontal(lat, lon, b_lat, b_lon, h):
    ground = earth.geodetic_to_ecef(lat=lat, lon=lon)
    aloft = earth.geodetic_to_ecef(lat=b_lat, lon=b_lon, height_km=h)
    elevation = earth.look_angles(aloft, lat=lat, lon=lon).elevation_deg
    if abs(elevation) > 1e-3:
        assert earth.earth_blocks(ground, aloft) == (elevation < 0)
        assert earth.earth_blocks(aloft, ground) == (elevation < 0)


def test_a_platform_sees_down_to_the_closed_form_dip():
    reach = sum(np.degrees(np.arccos(EQUATORIAL_RADIUS_KM / r)) for r in (6398.137, 42_164.17))
    platforms = earth.geodetic_to_ecef(lat=0, lon=[reach - 0.01, reach + 0.01], height_km=20)
    assert earth.earth_blocks(platforms, earth.slot_position_km(0)).tolist() == [False, True]


@given(lons, st.floats(-60, 60), st.floats(-60, 60))
def test_pointing_at_a_place_and_back_to_the_ground(slot, lat, east):
    target = earth.geodetic_to_ecef(lat=lat, lon=slot + east)
    roll, pitch = earth.pointing_to(slot, target)
    assert (roll * lat >= 0) & (pitch * east >= -1e-12)
    aim = earth.aim_point(slot, roll_deg=roll, pitch_deg=pitch)
    assert np.linalg.norm(earth.geodetic_to_ecef(lat=aim.lat, lon=aim.lon) - target) < 1e-6


def test_the_limb_sees_the_slot_at_zero_elevation():
    limb = earth.ecef_to_geodetic(limb_km(177.5))
    look = earth.look_angles(earth.slot_position_km(177.5), lat=limb.lat, lon=limb.lon)
    assert np.abs(look.elevation_deg).max() < 1e-9


def test_refraction_at_the_sea_horizon_is_the_closed_form_of_p834s_fit():
    assert earth.apparent_elevation_deg(0.0) == pytest.approx(1 / 1.728)
    assert lowest_visible_elevation_deg(0.0) == pytest.approx(-1 / 1.314)
    assert earth.is_visible([-0.77, -0.75]).tolist() == [False, True]


@pytest.mark.parametrize("height_km", [-0.43, 0.0, 0.5, 3.0, 5.05])
def test_apparent_elevation_rises_steadily_past_the_fits_pole(height_km):
    geometric = np.linspace(-90, 90, 18_001)
    apparent = earth.apparent_elevation_deg(geometric, height_km)
    assert (np.diff(apparent) >= 0).all()
    assert ((apparent >= geometric) & (apparent - geometric < 1.5)).all()


def test_the_horizon_dips_as_the_navigators_closed_form():
    """Dip is 1.76' times the square root of the height in metres."""
    assert earth.horizon_elevation_deg(0.1) == pytest.approx(-1.76 * 10 / 60, rel=0.08)


def test_hub_counts_of_new_york_and_tokyo_as_f1509_prints_them():
    radii = earth.city_radius_km([17.6e6, 28.9e6], in_united_states=[True, False])
    assert earth.hub_count(radii).tolist() == [35, 11]


def test_longitude_243_1_is_minus_116_9():
    assert wrap_longitude(243.1) == pytest.approx(-116.9)
    east, west = earth.geodetic_to_ecef(lat=35, lon=[243.1, -116.9])
    np.testing.assert_allclose(east, west)


@pytest.mark.parametrize(("lat", "message"), [(140, "140.*swapped"), (np.nan, "nan")])
def test_a_bad_latitude_is_refused_and_never_a_silent_nan(lat, message):
    with pytest.raises(InputError, match=message):
        earth.geodetic_to_ecef(lat=[10, lat], lon=0)
