"""The report in a real browser."""

import io
import os
import re
import shutil
from dataclasses import replace

import numpy as np
import pytest
from awkward_result import NAMES, SCALE, awkward_result, level_db, plane_field, stations
from PIL import Image
from playwright.sync_api import expect, sync_playwright

from geoint.core import notices
from geoint.drawing.figures import Features, FromSlot, Map, World
from geoint.drawing.frames import frame_for

CHROMIUM = next(filter(None, map(shutil.which, ["chromium", "chromium-browser"])), None)
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
pytestmark = [
    pytest.mark.slow,
    pytest.mark.skipif(not CHROMIUM and "CI" not in os.environ, reason="no Chromium"),
]


@pytest.fixture(scope="module")
def result():
    result = awkward_result()
    coloured = Features(stations(), "By margin", "city", colour_by=("margin_db", SCALE))
    across = plane_field(lon=np.linspace(170, 190, 41))
    more = {
        "world": Map("World", "", World(), [coloured]),
        "slot": Map("Slot", "", FromSlot(180), [across]),
    }
    return replace(result, figures=result.figures | more)


@pytest.fixture(scope="module")
def address(result, tmp_path_factory):
    folder = tmp_path_factory.mktemp("report")
    with notices.collect():
        result.write(folder)
    return (folder / "report.html").as_uri()


@pytest.fixture(scope="module")
def browser():
    assert CHROMIUM, "CI needs chromium on PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=QUIET)


@pytest.fixture(scope="module")
def page(browser, address):
    """One visit for all the tests, which records whatever it asks for or complains of."""
    page = browser.new_page(viewport={"width": 1100, "height": 800})
    page.requested, page.faults = [], []
    page.on("request", lambda request: page.requested.append(request.url))
    page.on("pageerror", page.faults.append)
    page.on("console", lambda said: said.type == "log" or page.faults.append(said.text))
    page.goto(address)
    expect(page.locator(".is-drawn")).to_have_count(3, timeout=60_000)
    return page


class LiveMap:
    def __init__(self, page, result, name):
        self.page, self.frame = page, frame_for(result.figures[name].view, result.sheet)
        self.figure = page.locator("figure").nth(list(result.figures).index(name))
        self.map, self.tip = self.figure.locator(".map"), self.figure.locator(".tip")
        self.map.evaluate("map => map.scrollIntoView({block: 'center'})")
        page.wait_for_timeout(350)

    def share(self, lat, lon):
        west, south, east, north = self.frame.outline.bounds
        x, y = self.frame.to_plane(np.array([[lon, lat]]))[0]
        return (x - west) / (east - west), (north - y) / (north - south)

    def point_at(self, *, lat, lon):
        (across, down), box = self.share(lat, lon), self.map.bounding_box()
        self.page.mouse.move(0, 0)
        self.page.mouse.move(box["x"] + across * box["width"], box["y"] + down * box["height"])

    def field_tip(self):
        """Value, latitude and longitude."""
        expect(self.tip).to_contain_text("Longitude")
        return [float(text) for text in re.findall(r"-?\d+\.\d+", self.tip.inner_text())[-3:]]

    def colour_at(self, *, lat, lon):
        self.page.mouse.move(0, 0)
        pixels = np.asarray(Image.open(io.BytesIO(self.map.screenshot()))).astype(int)
        across, down = self.share(lat, lon)
        return pixels[int(down * pixels.shape[0]), int(across * pixels.shape[1]), :3]


@pytest.fixture
def live(page, result):
    return LiveMap(page, result, "map")


def test_it_draws_the_field_warm_over_the_threshold_and_cool_under_it(live):
    red, _, blue = live.colour_at(lat=52.7, lon=12.2)
    assert red > blue + 80
    red, _, blue = live.colour_at(lat=50.6, lon=8.3)
    assert blue > red + 30


def test_hover_gives_the_fields_closed_form_at_the_place_it_names(live):
    live.point_at(lat=51.3, lon=11.4)
    value, lat, lon = live.field_tip()
    assert (lat, lon) == pytest.approx((51.3, 11.4), abs=0.05)
    assert value == pytest.approx(level_db(lat=lat, lon=lon), abs=0.01)


def test_hover_works_across_180_degrees_on_a_later_map(page, result):
    live = LiveMap(page, result, "slot")
    live.point_at(lat=49, lon=-175)
    value, lat, lon = live.field_tip()
    assert (lat, lon) == pytest.approx((49, -175), abs=0.5)
    assert value == pytest.approx(level_db(lat=lat, lon=lon + 360), abs=0.04)


def test_hover_shows_each_points_own_values_with_users_text_as_text(live):
    for name, point in zip(NAMES, stations().geometry, strict=True):
        live.point_at(lat=point.y, lon=point.x)
        expect(live.tip).to_contain_text(name)
    expect(live.tip).to_contain_text("0.12 dB")
    assert live.page.evaluate("window.ran") is None
    assert NAMES[4] in live.figure.locator(".names").inner_text()


def test_hover_finds_lines_and_zones_but_not_holes(live):
    live.point_at(lat=50.5, lon=6)
    expect(live.tip).to_contain_text("Paths")
    live.point_at(lat=48.5, lon=9)
    expect(live.tip).to_contain_text("Zone <b>$$x$$</b>")
    live.point_at(lat=48.5, lon=10)
    live.field_tip()
    assert "Zone" not in live.tip.inner_text()


def test_a_switch_takes_its_layer_off_the_map_and_out_of_the_hover(live):
    switch, place = live.figure.get_by_label("Zone <b>$$x$$</b>"), {"lat": 48.5, "lon": 9}
    shown = live.colour_at(**place)
    switch.uncheck()
    assert live.colour_at(**place)[2] > shown[2] + 20
    live.point_at(**place)
    live.field_tip()
    assert "Zone" not in live.tip.inner_text()
    switch.check()
    assert (live.colour_at(**place) == shown).all()
    expect(live.figure.get_by_label("Over the threshold: nowhere")).to_be_visible()


def test_the_wheel_zooms_a_drag_pans_and_a_button_returns(live):
    ruler = live.figure.locator(".ruler")
    whole = ruler.inner_text()
    live.point_at(lat=51, lon=10)
    live.page.mouse.wheel(0, -480)
    expect(ruler).not_to_have_text(whole)
    live.point_at(lat=51, lon=10)
    assert live.field_tip()[1:] == pytest.approx([51, 10], abs=0.05)
    live.page.mouse.down()
    live.point_at(lat=51, lon=13)
    live.page.mouse.up()
    live.point_at(lat=51, lon=13)
    assert live.field_tip()[1:] == pytest.approx([51, 10], abs=0.05)
    live.figure.get_by_title("Whole map").click()
    expect(ruler).to_have_text(whole)


def test_print_has_the_pictures_in_place_of_the_live_maps(page):
    expect(page.locator("img:visible")).to_have_count(1)
    page.emulate_media(media="print")
    expect(page.locator("img:visible")).to_have_count(4)
    expect(page.locator(".map:visible")).to_have_count(0)
    page.emulate_media(media="screen")


def test_without_scripts_the_pictures_stand(browser, address):
    page = browser.new_page(java_script_enabled=False)
    page.goto(address)
    assert page.locator("img:visible").count() == 4


def test_it_makes_no_request_and_reports_no_fault(page, address):
    """A request that the page's own policy stopped would be among the faults."""
    assert [url for url in page.requested if not url.startswith("data:")] == [address]
    assert page.faults == []
