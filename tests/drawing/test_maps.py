import io
import socket
from dataclasses import replace
from itertools import combinations

import cartopy
import numpy as np
import pandas as pd
import pytest
import shapely
from geopandas import GeoDataFrame
from matplotlib.text import Annotation, Text

import geoint
from geoint import shapes
from geoint.drawing.figures import Around, Features, Field, FromSlot, Map, Scale, Sheet, World
from geoint.drawing.frames import frame_for
from geoint.drawing.pictures import draw, save

ZONES = {  # a centre, a radius, and a point just outside
    "pole": ((-89.0, 20.0), 2500, (-55.0, 20.0)),
    "seam": ((10.0, 179.9), 1500, (10.0, 164.0)),
    "both poles": ((0.0, 0.0), 12_000, (0.0, 115.0)),
}


def colour_at(figure, frame, lat, lon):
    figure.canvas.draw()
    x, y = figure.axes[0].transData.transform(frame.to_plane(np.array([[lon, lat]])))[0]
    pixels = np.asarray(figure.canvas.buffer_rgba())
    row, column = len(pixels) - int(y), int(x)
    return np.median(pixels[row - 3 : row + 4, column - 3 : column + 4].reshape(-1, 4), axis=0)


def is_warm(colour):
    return colour[0] - colour[2] > 40


def layer(*geometries):
    return GeoDataFrame(geometry=list(geometries), crs=4326)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("zone", "projection"),
    [
        *((zone, name) for zone in ZONES for name in ("auto", "equal-earth", "plate-carree")),
        ("pole", "orthographic"),
        ("pole", "EPSG:3031"),
        ("seam", "mercator"),
        ("seam", "robinson"),
        ("both poles", "azimuthal"),
    ],
)
def test_the_inside_of_a_zone_is_filled_and_not_the_outside(zone, projection):
    (lat, lon), radius_km, outside = ZONES[zone]
    circle = shapes.geodesic_circle(lat=lat, lon=lon, radius_km=radius_km)
    view = Around(shapely.GeometryCollection([circle, shapely.Point(outside[::-1])]))
    sheet = Sheet("", projection=projection)
    figure = draw(Map("", "", view, [Features(layer(circle), "Zone", "exceedance")]), sheet)
    frame = frame_for(view, sheet)
    assert is_warm(colour_at(figure, frame, lat + 7, lon + 2))
    assert not is_warm(colour_at(figure, frame, *outside))


@pytest.mark.slow
@pytest.mark.parametrize("view", [FromSlot(170), World(150), World()])
def test_a_field_across_180_degrees_lands_where_it_belongs(view):
    lat, lon = np.arange(-40.0, 41), np.arange(130.0, 231)
    values = np.where((lat[:, None] > 0) & (lon > 185), 10.0, -10.0)
    field = Field(lat, lon, values, Scale("Level, dB", -10, 10, 0))
    figure, frame = draw(Map("", "", view, [field]), Sheet("")), frame_for(view, Sheet(""))
    warm = [is_warm(colour_at(figure, frame, *at)) for at in ((20, -165), (-20, -165), (20, 165))]
    assert warm == [True, False, False]


@pytest.mark.slow
def test_maps_draw_with_no_network_and_an_empty_cartopy_cache(tmp_path, monkeypatch):
    def refuse(*_):
        raise AssertionError("a download was tried")

    monkeypatch.setattr(socket.socket, "connect", refuse)
    monkeypatch.setitem(cartopy.config, "data_dir", tmp_path)
    result, picture = geoint.ras_zones(country="Spain"), io.BytesIO()
    save(result.figures["map"], result.sheet, [picture])
    assert picture.getvalue().startswith(b"\x89PNG")
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::geoint.GeointWarning")
def test_names_stay_text_and_do_not_collide():
    names = ["$x^$", "<script>", "=HYPERLINK(1)", "臼田", *(f"Dish {n}" for n in range(20))]
    lat, lon = np.random.default_rng(0).normal(0, 0.3, (2, len(names)))
    sites = pd.DataFrame({"name": names, "lat": 36 + lat, "lon": 138 + lon, "height_m": 0})
    figure = geoint.ras_zones(sites=sites).draw()
    figure.canvas.draw()
    labels = [text for text in figure.axes[0].texts if isinstance(text, Annotation)]
    assert set(names[:4]) <= {label.get_text() for label in labels}
    boxes = [Text.get_window_extent(label) for label in labels]
    assert not any(a.overlaps(b) for a, b in combinations(boxes, 2))


@pytest.mark.slow
def test_a_map_states_an_empty_zone_its_method_and_that_borders_imply_nothing():
    figure = geoint.ras_zones(site="Effelsberg").draw()
    words = " ".join(" ".join(text.get_text() for text in figure.findobj(Text)).split())
    for phrase in ("Over the harmful level: nowhere", "F.1819", "Natural Earth", "no position"):
        assert phrase in words


def test_an_extent_may_cross_180_degrees():
    result = geoint.geo_footprint(slot=180, extent=[170, -25, -170, -10])
    frame = frame_for(result.figures["map"].view, result.sheet)
    seen = shapely.contains_xy(
        frame.outline, *frame.to_plane(np.array([[-175, -15], [160, -15]])).T
    )
    assert seen.tolist() == [True, False]


@pytest.mark.slow
def test_a_users_borders_and_region_replace_the_bundled_ones():
    halves = layer(shapely.box(0, 45, 6.88, 55), shapely.box(6.88, 45, 15, 55))
    result = geoint.ras_zones(
        borders=halves.assign(name=["West", "East"], administration=["BEL", "D"]),
        within=layer(shapely.box(6, 50, 8, 51)),
    )
    assert [site["countries"] for site in result.summary["sites"]] == [["East", "West"]]
    assert "the user's own" in result.sheet.footer
    assert not result.summary["accounts"][0]["unread_columns"]
    assert result.draw().axes


def words_of(figure):
    return " ".join(" ".join(text.get_text() for text in figure.findobj(Text)).split())


def zones_map(view, *centres):
    circles = [shapes.geodesic_circle(lat=lat, lon=lon, radius_km=20) for lat, lon in centres]
    return Map("", "", view, [Features(layer(*circles), "Zone", "exceedance")])


@pytest.mark.slow
@pytest.mark.parametrize("centre", [(45, 10), (-17, 179.99)], ids=["too small", "beyond"])
def test_a_zone_that_the_map_cannot_show_gets_an_inset(centre):
    figure = draw(zones_map(Around(shapely.box(-10, 35, 30, 60)), centre), Sheet(""))
    figure.canvas.draw()
    pixels, box = np.asarray(figure.canvas.buffer_rgba()).astype(int), figure.axes[1].bbox
    inset = pixels[len(pixels) - int(box.y1) : len(pixels) - int(box.y0), int(box.x0) : int(box.x1)]
    assert (inset[..., 0] - inset[..., 2] > 40).mean() > 0.1
    assert "beyond this map" not in words_of(figure)


@pytest.mark.slow
def test_findings_that_no_inset_has_room_for_are_owned_up_to():
    far = [(-30, lon) for lon in (-120, -60, 0, 60, 120)]
    figure = draw(zones_map(Around(shapely.box(9, 44, 11, 46)), (45, 10), *far), Sheet(""))
    assert len(figure.axes) == 4
    assert "beyond this map" in words_of(figure)


@pytest.mark.slow
def test_a_meridian_is_labelled_where_it_meets_the_edge():
    view = Around(shapely.box(175, -20, 180, -15))
    figure, frame = draw(Map("", "", view, []), Sheet("")), frame_for(view, Sheet(""))
    places = {text.get_text(): text.get_position() for text in figure.axes[0].texts}
    assert frame.to_ground(*places["178°E"])[0] == pytest.approx(178, abs=1e-3)
    assert frame.to_ground(*places["18°S"])[1] == pytest.approx(-18, abs=1e-3)


def test_a_line_of_no_length_does_not_stop_a_map():
    dot, line = [(-85.2, 38.7)] * 2, [(-85.0, 38.0), (-84.0, 39.0)]
    frame = frame_for(Around(shapely.box(-86, 38, -84, 39)), Sheet(""))
    plane = frame.project([shapely.LineString(dot), shapely.MultiLineString([dot, line])])
    assert shapely.length(plane) == pytest.approx(
        [0, frame.project(shapely.LineString(line))[0].length]
    )


@pytest.mark.slow
def test_a_close_up_leaves_the_other_findings_to_its_map():
    chart = zones_map(Around(shapely.box(9, 44, 11, 46)), (45, 10), (-30, 60))
    figure = draw(replace(chart, is_close_up=True), Sheet(""))
    assert len(figure.axes) == 1
    assert "beyond this map" not in words_of(figure)


def test_a_point_on_the_seam_of_a_world_map_is_drawn():
    points = shapely.points([180, -180, 0], 10)
    assert frame_for(World(), Sheet("")).project_points(points)[1].tolist() == [0, 1, 2]
