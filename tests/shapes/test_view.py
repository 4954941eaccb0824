import numpy as np
import pymap3d
import pytest
import shapely
from shapes.shape_checks import assert_rfc7946, edge_points, holds

from geoint.core.errors import InputError
from geoint.core.notices import GeointWarning
from geoint.earth.ellipsoid import geodetic_to_ecef
from geoint.earth.geostationary import GEOSTATIONARY_ALTITUDE_KM, Pointing, pointing_to
from geoint.shapes import area_km2, footprint, parts, view_to_ground, view_zone

WINDOW = (-2.0, -2.0, 2.0, 2.0)


def beams(roll, pitch, peak_db):
    """The power sum of 0.2° beams with S.672's kinks: main lobe, plateau at -20 dB and skirt."""

    def level(*, roll_deg, pitch_deg):
        x = np.hypot(roll_deg[:, None] - roll, pitch_deg[:, None] - pitch) / 0.1
        gain = np.maximum(-3 * x**2, -25 * np.log10(np.maximum(x, 6.31)))
        return 10 * np.log10((10 ** ((gain + peak_db) / 10)).sum(axis=1))

    return level


def worst_edge_db(zone, level, threshold):
    pitch, roll = edge_points(zone, 0.001)
    return np.abs(level(roll_deg=roll, pitch_deg=pitch) - threshold).max()


@pytest.mark.parametrize("drop_db", [0.5, 3, 19.9])
def test_one_beam_gives_the_closed_form_circle(drop_db):
    zone = view_zone(beams([0.33], [-0.71], 0), -drop_db, step_deg=0.1, bounds=WINDOW)
    pitch, roll = edge_points(zone, 0.001)
    assert 300 * ((pitch + 0.71) ** 2 + (roll - 0.33) ** 2) == pytest.approx(drop_db, abs=0.06)


@pytest.mark.parametrize("seed", range(12))
def test_every_point_of_every_edge_is_within_a_tenth_of_a_decibel(seed):
    random = np.random.default_rng(seed)
    peaks = Pointing(*random.uniform(-0.7, 0.7, (2, 12)))
    level, threshold = beams(*peaks, random.uniform(-20, 0, 12)), random.uniform(-22, -5)
    zone = view_zone(level, threshold, step_deg=0.1, seeds=peaks, bounds=WINDOW)
    assert_rfc7946(zone)
    assert worst_edge_db(zone, level, threshold) < 0.1
    pitch, roll = random.uniform(-1.5, 1.5, (2, 20_000))
    excess = level(roll_deg=roll, pitch_deg=pitch) - threshold
    assert (shapely.contains_xy(zone, pitch, roll) == (excess > 0))[np.abs(excess) > 0.1].all()


@pytest.mark.parametrize("gap_db", [-0.4, -0.2, -0.1, 0, 0.1, 0.2, 0.4])
@pytest.mark.parametrize("turn", [0, 0.3, np.pi / 4])
def test_steep_saddle_between_two_beams(gap_db, turn):
    offsets = np.array([-0.25, 0.25])
    level = beams(0.011 + offsets * np.sin(turn), 0.009 + offsets * np.cos(turn), 0)
    threshold = -3 * 2.5**2 + 10 * np.log10(2) + gap_db
    zone = view_zone(level, threshold, step_deg=0.1, bounds=WINDOW)
    assert worst_edge_db(zone, level, threshold) < 0.1
    if abs(gap_db) > 0.3:
        assert len(parts(zone)) == (2 if gap_db > 0 else 1)


def test_seed_finds_a_peak_that_barely_exceeds():
    peak = Pointing(np.array([0.51]), np.array([-0.49]))
    assert view_zone(beams(*peak, 0), -0.01, step_deg=0.1, bounds=WINDOW).is_empty
    zone = view_zone(beams(*peak, 0), -0.01, step_deg=0.1, seeds=peak, bounds=WINDOW)
    assert shapely.contains_xy(zone, -0.49, 0.51)


@pytest.mark.slow
def test_level_too_rough_for_the_step_is_reported():
    def rough(*, roll_deg, pitch_deg):
        return 3 * np.sin(1e5 * roll_deg * pitch_deg)

    with pytest.warns(GeointWarning, match="smaller step"):
        assert view_zone(rough, 0, step_deg=0.1, bounds=(1, 1, 2, 2)).is_valid


def test_zone_is_cut_off_at_its_bounds():
    zone = view_zone(lambda roll_deg, pitch_deg: roll_deg, 0.25, step_deg=0.3, bounds=(1, 0, 4, 2))
    assert zone.bounds == pytest.approx((1, 0.25, 4, 2), abs=1e-4)
    assert zone.area == pytest.approx(3 * 1.75, abs=1e-4)


def test_bounds_in_the_wrong_order_are_refused():
    with pytest.raises(InputError, match="least pitch"):
        view_zone(beams([0], [0], 0), -3, step_deg=0.1, bounds=(-1, 1, -1, 1))


@pytest.mark.parametrize("slot_deg", [0, 98.7, 180, -174])
def test_whole_disc_ends_at_pymap3ds_zero_elevation(slot_deg):
    ground = view_to_ground(slot_deg, shapely.box(-20, -20, 20, 20))
    assert_rfc7946(ground)
    lon, lat = edge_points(ground, 0.1)
    limb = np.abs(lon) < 180
    height_m = GEOSTATIONARY_ALTITUDE_KM * 1000
    _, elevation, _ = pymap3d.geodetic2aer(0, slot_deg, height_m, lat[limb], lon[limb], 0)
    assert np.abs(elevation).max() < 0.002
    seen = footprint(lat=0, lon=slot_deg, altitude_km=GEOSTATIONARY_ALTITUDE_KM)
    assert area_km2(ground) == pytest.approx(area_km2(seen), rel=1e-5)


@pytest.mark.parametrize(("roll", "pitch"), [(0, 8.6), (6.1, 6.1), (-8.8, 0), (1, 1)])
def test_ground_edge_of_a_beam_keeps_its_level_up_to_the_limb(roll, pitch):
    level = beams([roll], [pitch], 0)
    zone = view_zone(level, -19, step_deg=0.1)
    ground = view_to_ground(100, zone)
    assert_rfc7946(ground)
    assert len(parts(ground)) == (2 if pitch == 8.6 else 1)
    lon, lat = edge_points(ground, 0.01)
    _, elevation, _ = pymap3d.geodetic2aer(0, 100, GEOSTATIONARY_ALTITUDE_KM * 1000, lat, lon, 0)
    true_edge = (elevation > 0.002) & (np.abs(lon) < 180)
    aim = pointing_to(100, geodetic_to_ecef(lat=lat[true_edge], lon=lon[true_edge]))
    assert level(**aim._asdict()) == pytest.approx(-19, abs=0.1)


def test_holes_survive_on_the_ground():
    centre = shapely.Point(0, 0)
    ground = view_to_ground(180, centre.buffer(5) - centre.buffer(2))
    assert_rfc7946(ground)
    assert holds(ground, [0, 20, 60], 179).tolist() == [False, True, False]


def test_nothing_on_the_disc_gives_an_empty_polygon():
    assert view_to_ground(0, shapely.Point(8, 8).buffer(0.5)) == shapely.Polygon()
    assert view_to_ground(0, shapely.Polygon()) == shapely.Polygon()
    silent = view_zone(lambda roll_deg, pitch_deg: np.full_like(roll_deg, -np.inf), 0, step_deg=1)
    assert silent == shapely.Polygon()
