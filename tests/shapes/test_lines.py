import numpy as np
import pytest
import shapely
from hypothesis import given
from shapes.shape_checks import WGS84, distance_km, latitudes, longitudes

from geoint.core.errors import InputError
from geoint.shapes import geodesic_lines, parts, split_line


def drawn_length_km(line):
    return sum(WGS84.geometry_length(shapely.segmentize(part, 0.1)) for part in parts(line)) / 1000


@pytest.mark.slow
@given(latitudes, longitudes, latitudes, longitudes)
def test_geodesic_as_drawn_has_pyprojs_length(lat, lon, to_lat, to_lon):
    """A line may stray 100 m to the side, as it does round a pole, and come back."""
    (line,) = geodesic_lines(lat=lat, lon=lon, to_lat=to_lat, to_lon=to_lon)
    expected_km = distance_km(lat, lon, to_lat, to_lon)
    assert line.is_valid
    assert (np.abs(shapely.get_coordinates(line)) <= [180, 90]).all()
    assert drawn_length_km(line) == pytest.approx(expected_km, rel=1e-4, abs=0.2)


def test_many_geodesics_keep_their_order_and_pyprojs_lengths():
    to_lat, to_lon = [12, 10, -40, 11], [171, 170, -100, 190]
    lines = geodesic_lines(lat=10, lon=170, to_lat=to_lat, to_lon=to_lon)
    assert [len(parts(line)) for line in lines] == [1, 0, 2, 2]
    expected_km = distance_km(10, 170, to_lat, to_lon)
    assert list(map(drawn_length_km, lines)) == pytest.approx(expected_km, rel=1e-5)
    assert geodesic_lines(lat=[], lon=[], to_lat=[], to_lon=[]).shape == (0,)


@pytest.mark.parametrize("east", [1, -1])
def test_track_is_cut_at_the_seam_in_order(east):
    first, second = parts(split_line(lat=[-10, 10], lon=[170 * east, -170 * east]))
    ends = [first.coords[0], first.coords[-1], second.coords[0], second.coords[-1]]
    expected = [(170 * east, -10), (180 * east, 0), (-180 * east, 0), (-170 * east, 10)]
    np.testing.assert_allclose(ends, expected, atol=1e-9)


@pytest.mark.parametrize("lon", [[179, 180, 181], [179, -180, -179], [179, 180, -180, -179]])
def test_vertex_on_the_seam_leaves_no_stub(lon):
    line = split_line(lat=np.zeros(len(lon)), lon=lon)
    assert [part.length for part in parts(line)] == pytest.approx([1, 1])


def test_three_laps_of_the_equator():
    line = split_line(lat=np.zeros(109), lon=np.arange(109) * 10 + 5)
    assert len(parts(line)) == 4
    assert line.length == pytest.approx(1080)


def test_track_over_the_pole_goes_over_it():
    line = split_line(lat=[88, 87], lon=[20, -160])
    assert drawn_length_km(line) == pytest.approx(distance_km(88, 20, 87, -160), rel=1e-4)


def test_too_few_points_give_an_empty_line():
    assert split_line(lat=[], lon=[]).is_empty
    assert split_line(lat=[1], lon=[2]).is_empty
    assert geodesic_lines(lat=1, lon=2, to_lat=1, to_lon=2)[0].is_empty


def test_unequal_lengths_are_refused():
    with pytest.raises(InputError, match="2 latitudes and 3 longitudes"):
        split_line(lat=[1, 2], lon=[1, 2, 3])
