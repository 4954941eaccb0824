import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from shapely import MultiPolygon, Polygon, box
from shapes.shape_checks import (
    EARTH_KM2,
    assert_rfc7946,
    band_km2,
    circle_km2,
    holds,
    longitudes,
    ring_at,
)

from geoint.core.errors import InputError
from geoint.core.notices import GeointWarning, collect
from geoint.data import countries, land
from geoint.shapes import area_km2, parts, tidy_polygon

PACIFIC = [(160, -5), (-150, -5), (-150, 25), (160, 25)]
DOUBLED_SEAM = [(175, 0), (180, 0), (-180, 0), (-175, 0), (-175, 9), (-180, 9), (180, 9), (175, 9)]


@pytest.mark.parametrize(
    ("polygon", "expected_km2"),
    [
        (Polygon(PACIFIC), band_km2(-5, 25, 50)),
        (
            Polygon(PACIFIC, [box(170, 0, -170, 9).exterior]),
            band_km2(-5, 25, 50) - band_km2(0, 9, 20),
        ),
        (Polygon(DOUBLED_SEAM), band_km2(0, 9, 10)),
        (box(150, 10, 215, 20), band_km2(10, 20, 65)),
        (box(240, 10, 250, 20), band_km2(10, 20, 10)),
        (box(0, -30, 360, 30), band_km2(-30, 30)),
        (box(-180, -90, 180, 90), EARTH_KM2),
        (box(-180.0000001, -90.0000001, 180.0000001, 0), EARTH_KM2 / 2),
        (Polygon([(0, 70), (120, 70), (-120, 70)]), band_km2(70, 90)),
        (Polygon([(lon, -60) for lon in range(-180, 181, 30)]), band_km2(-90, -60)),
        (MultiPolygon([box(0, 0, 2, 1), box(1, 0, 3, 1)]), band_km2(0, 1, 3)),
    ],
)
@pytest.mark.parametrize("reverse", [False, True])
def test_closed_form_area_whichever_way_the_rings_run(polygon, expected_km2, reverse):
    with collect():
        tidy = tidy_polygon(polygon.reverse() if reverse else polygon)
    assert_rfc7946(tidy)
    assert area_km2(tidy) == pytest.approx(expected_km2, rel=1e-9)
    assert tidy_polygon(tidy).equals(tidy)


@pytest.mark.slow
@given(st.floats(-89, 89), longitudes, st.floats(300, 9000), st.sampled_from([1, -1]))
def test_raw_circle_gets_pyprojs_area(lat, lon, radius_km, direction):
    ring_lat, ring_lon = ring_at(lat, lon, radius_km)
    with collect():
        tidy = tidy_polygon(Polygon(np.c_[ring_lon, ring_lat][::direction]))
    assert_rfc7946(tidy)
    assert holds(tidy, lat, lon)
    assert area_km2(tidy) == pytest.approx(circle_km2(lat, lon, radius_km), rel=1e-3)


@pytest.mark.parametrize("direction", [1, -1])
@pytest.mark.parametrize("lon", [np.arange(-179, 181), np.arange(-180, 181), np.arange(361)])
def test_polar_ring_with_a_vertex_on_the_seam_is_a_cap(lon, direction):
    lat = 70 + 5 * np.cos(np.radians(lon))
    tidy = tidy_polygon(Polygon(np.c_[lon, lat][::direction]))
    assert tidy.area == pytest.approx(360 * 20)


def test_no_lobe_of_a_bow_tie_is_lost():
    tidy = tidy_polygon(Polygon([(0, 0), (2, 2), (2, 0), (0, 2)]))
    assert_rfc7946(tidy)
    assert [part.area for part in parts(tidy)] == [1, 1]


def test_ring_that_touches_itself_keeps_its_hole():
    ring = [(0, 0), (2, 0), (1, 2), (3, 2), (2, 0), (4, 0), (4, 4), (0, 4)]
    assert tidy_polygon(Polygon(ring)).area == 16 - 2


def test_ambiguous_long_edge_goes_the_short_way_with_a_warning():
    with pytest.warns(GeointWarning, match="add a vertex"):
        assert tidy_polygon(box(-100, 0, 100, 10)).area == 1600


def test_long_edge_from_the_side_of_the_map_is_kept():
    assert tidy_polygon(box(-180, 0, 40, 10)).area == 2200


def test_natural_earth_is_left_as_it_is():
    ocean = box(-180, -90, 180, 90) - land("110m").union_all()
    for geometry in [*countries("110m").geometry, ocean]:
        assert tidy_polygon(geometry).equals(geometry)


def test_only_polygons_are_kept():
    mixed = shapely.GeometryCollection([shapely.Point(5, 5), MultiPolygon([box(0, 0, 1, 1)])])
    assert [part.geom_type for part in parts(mixed)] == ["Point", "Polygon"]
    assert tidy_polygon(mixed).equals(box(0, 0, 1, 1))
    assert tidy_polygon(shapely.Point(5, 5)) == Polygon()
    assert area_km2(Polygon()) == 0


def test_swapped_or_projected_coordinates_are_refused():
    with pytest.raises(InputError, match="swapped"):
        tidy_polygon(box(35, 139, 36, 140))
    with pytest.raises(InputError, match="lon is 500001"):
        tidy_polygon(box(500_000, 0, 500_001, 1))


@pytest.mark.parametrize(
    ("name", "square_degrees"),
    [
        ("simple", 100),
        ("split", 200),
        ("over-180", 200),
        ("multi-split", 400),
        ("one-hole", 400 - 100),
        ("complex-split", 120 * 100 - 2 * 90 * 20),
        ("latitude-band", 360 * 10),
        ("north-pole", 360 * 50),
        ("south-pole", 360 * 10),
    ],
)
def test_samples_have_the_area_of_their_rectangles(samples, name, square_degrees):
    text = (samples / "vector" / f"am_{name}.geojson").read_text(encoding="utf-8")
    tidy = tidy_polygon(shapely.from_geojson(text))
    assert_rfc7946(tidy)
    assert tidy.area == pytest.approx(square_degrees)


def test_sample_round_both_poles_is_the_outside_of_its_unwrapped_ring(samples):
    text = (samples / "vector" / "am_both-poles.geojson").read_text(encoding="utf-8")
    lon, lat = shapely.get_coordinates(shapely.from_geojson(text)).T
    tidy = tidy_polygon(shapely.from_geojson(text))
    assert_rfc7946(tidy)
    assert holds(tidy, [90, -90], [0, 0]).all()
    assert tidy.area == pytest.approx(64_800 - Polygon(np.c_[np.unwrap(lon, period=360), lat]).area)
