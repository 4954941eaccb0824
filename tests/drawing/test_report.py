"""The report, the notebook's view and the index, as HTML."""

import subprocess
import sys
from dataclasses import replace
from html.parser import HTMLParser

import pandas as pd
import pytest
from awkward_result import NAMES, awkward_result
from helpers import geoint

import geoint as package
from geoint.drawing.report import Entry, index_html
from geoint.drawing.report.tables import heading
from geoint.files.hashes import sha256_of
from geoint.framework.result import Result


class Page(HTMLParser):
    """The tags of a page, and its text outside the head, scripts and styles."""

    def __init__(self, source):
        super().__init__()
        self.tags, self.text = [], ""
        self.feed(source)

    def handle_starttag(self, tag, attributes):
        self.tags.append((tag, dict(attributes)))

    def handle_data(self, data):
        if self.lasttag not in ("title", "script", "style"):
            self.text += data

    def all(self, name):
        return [attributes for tag, attributes in self.tags if tag == name]


def report_in(folder):
    return Page((folder / "report.html").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def light(tmp_path_factory):
    folder = tmp_path_factory.mktemp("light")
    awkward_result().write(folder, maps=False)
    return folder


def test_without_maps_there_is_no_script_and_no_picture(light):
    assert report_in(light).all("script") == report_in(light).all("img") == []
    assert (light / "report.html").stat().st_size < 30_000


def test_the_parts_come_in_order(light):
    parts = ["Fails at", "Warning.", "stations.csv", "Parameters", "ab" * 32, "Notes", "fitted"]
    places = [report_in(light).text.index(part) for part in [*parts, "Natural Earth", "geoint 0.0"]]
    assert places == sorted(places)


def test_users_text_stays_text(light):
    assert all(name in report_in(light).text for name in [*NAMES, "<b>header</b>"])


def test_a_cut_table_says_so_and_a_parameter_is_not_rounded(light):
    assert "The first 100 of 1,234 rows. All are in long.csv." in report_in(light).text
    assert "47.123456" in report_in(light).text


def test_a_wide_table_is_cut_or_turned_but_keeps_its_verdict(tmp_path):
    wide = pd.DataFrame({f"own_{n}": [n] * 6 for n in range(40)}).assign(margin_db=-7.25)
    Result("", {}, tables={"many": wide}).write(tmp_path)
    assert "22 of 41 columns. All are in many.csv." in report_in(tmp_path).text
    assert report_in(tmp_path).text.count("-7.25") == 6
    Result("", {}, tables={"many": wide[:2]}).write(tmp_path)
    assert len(report_in(tmp_path).all("tr")) == 41


@pytest.mark.slow
def test_a_result_with_plots_alone_has_no_script(tmp_path):
    result = awkward_result()
    replace(result, figures={"curve": result.figures["curve"]}).write(tmp_path)
    assert report_in(tmp_path).all("script") == []
    assert [picture["alt"] for picture in report_in(tmp_path).all("img")] == ["A curve"]


def test_a_bare_result_has_a_report_and_a_notebook_view(tmp_path):
    result = Result("Nothing to see", {})
    result.write(tmp_path)
    assert "Nothing to see" in report_in(tmp_path).text
    assert "Nothing to see" in Page(result._repr_html_()).text


@pytest.mark.slow
def test_an_input_is_shown_by_name_and_hash_but_not_by_folder(tmp_path):
    (source := tmp_path / "platforms.csv").write_text("lat,lon\n50.2,6.5\n", encoding="utf-8")
    geoint("ras", "check", source, "--no-maps", "-o", tmp_path / "out")
    text = report_in(tmp_path / "out").text
    assert "platforms.csv" in text
    assert sha256_of(source) in text
    assert tmp_path.name not in text


@pytest.mark.slow
def test_a_notebook_shows_the_summary_and_the_map():
    result = package.ras_check(pd.DataFrame({"name": [NAMES[1]], "lat": [50.2], "lon": [6.5]}))
    page = Page(result._repr_html_())
    assert result.verdict in page.text
    assert NAMES[1] in page.text
    assert [image["src"][:26] for image in page.all("img")] == ["data:image/png;base64,iVBO"]
    assert page.all("script") == page.all("body") == []
    assert "mathjax_ignore" in page.all("div")[0]["class"]


def test_the_index_links_to_each_report():
    entries = [Entry("geoint a", NAMES[1], "a #1", "a #1/map.png"), ("geoint b", "B", "b", None)]
    page = Page(index_html("Examples", entries))
    assert [link["href"] for link in page.all("a")] == ["./a%20%231/report.html", "./b/report.html"]
    assert [image["src"] for image in page.all("img")] == ["./a%20%231/map.png"]
    assert NAMES[1] in page.text


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("spfd_dbw_m2_mhz", ("spfd", "dB(W/(m²·MHz))")),
        ("peak_dbw_mhz", ("Peak", "dB(W/MHz)")),
        ("bandwidth_mhz", ("Bandwidth", "MHz")),
        ("peak_i_over_n_db", ("Peak I/N", "dB")),
        ("level_dbm_mhz", ("Level dbm mhz", "")),
        ("speed_km_s", ("Speed km s", "")),
        ("Licence_No", ("Licence_No", "")),
    ],
)
def test_headings_give_the_whole_unit_or_none(name, expected):
    assert heading(name) == expected


@pytest.mark.slow
def test_a_light_report_imports_no_drawing_library(tmp_path):
    code = (
        "import sys; from geoint.framework.result import Result; "
        "Result('', {}).write(sys.argv[1], maps=False); "
        "print(*{'bokeh', 'cartopy', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code, tmp_path]).strip() == b""
