"""Invented files that once gave a wrong result, run as a user runs them.

Each expected value is a closed form, or what the same data gives when it is written plainly.
"""

import json
import math
import shlex
from pathlib import Path

import pytest
from helpers import geoint

CASES = Path(__file__).parent / "cases"
pytestmark = pytest.mark.slow


@pytest.fixture
def run(tmp_path, monkeypatch):
    def in_case(case, command):
        monkeypatch.chdir(CASES / case)
        return geoint(*shlex.split(command), "--json", "--no-maps", "-o", tmp_path / "out")

    return in_case


@pytest.fixture
def layer(tmp_path):
    """The rows of a layer of the last result."""

    def rows(name):
        written = json.loads((tmp_path / "out" / f"{name}.geojson").read_text(encoding="utf-8"))
        return [feature["properties"] for feature in written["features"]]

    return rows


@pytest.fixture(autouse=True)
def said():
    """Each command collects its own notices."""


def test_x_on_a_grid_that_has_x_to_the_north(run, layer):
    """The row is pyproj's image of 53.1° N 18.5° E, and falls in Poland in either order."""
    command = "ras check --at 53.15,18.5 --sites sites.csv --crs EPSG:2180"
    refusal = run("grid-x-is-northing", command)
    assert refusal.code == 2
    cure = "--column northing=X --column easting=Y"
    assert cure in refusal.err
    settled = run("grid-x-is-northing", f"{command} {cure}")
    assert settled.code == 1
    assert layer("sites")[0]["lat"] == pytest.approx(53.1, abs=1e-4)


@pytest.mark.parametrize(
    ("case", "expected"),
    [
        ("link-tx-column-read-as-rx", {"gain_dbi": 20}),
        ("link-columns-passed-over", {"tx_height_m": 400, "rx_height_m": 2400}),
    ],
)
def test_each_end_of_a_link_has_its_own_values(run, layer, case, expected):
    run(case, "mss link links.csv --constellation leo-f --days 0.1")
    link = layer("links")[0]
    assert {name: link[name] for name in expected} == expected


def test_kml_folders_of_one_name_are_all_read(run):
    found = run(
        "kml-same-folder-name", "ras check --at 52.1,7 --sites sites.kml --sheet Telescopes"
    )
    assert found.code == 1
    assert {site["name"] for site in found.summary["sites"]} == {"North dish", "South dish"}


def test_satellites_that_share_a_number_count_as_if_numbered_apart(run):
    command = "mss fdp --lat 45 --frequency-mhz 2180 --days 0.2 --constellation"
    shared, apart = (
        run("tle-placeholder-number", f"{command} {name}").summary
        for name in ("plan.tle", "plan_numbered.tle")
    )
    assert shared["fdp_percent"] == apart["fdp_percent"] > 25
    assert shared["accounts"][0]["used"] == 24


@pytest.mark.parametrize("flags", ["", '--column "eirp_dbw_mhz=ERP (dBW)"'])
def test_erp_is_2_15_db_under_eirp(run, flags):
    found = run("erp-read-as-eirp", f"drs check hub.csv {flags}")
    assert found.code == 1
    assert found.summary["stations"][0]["margin_db"] == pytest.approx(8 - 7 - 2.15)


@pytest.mark.parametrize("flags", ["", "--unit eirp=dBm"])
def test_a_unit_column_applies_row_by_row(run, layer, flags):
    found = run("unit-in-its-own-column", f"drs check hubs.csv {flags}")
    levels = {row["name"]: row["eirp_dbw_mhz"] for row in layer("stations")}
    spread_db = 10 * math.log10(28)
    assert levels == pytest.approx({"One": 15 - spread_db, "Two": 30 - spread_db}, abs=1e-4)
    assert found.code == 1


@pytest.mark.parametrize(
    ("case", "flags", "expected"),
    [
        ("z-in-feet", "sites.shp", {"height_m": 5280 * 1200 / 3937}),
        ("z-in-feet", "sites.shp --unit z=m", {"height_m": 5280}),
        ("json-coordinates-swapped", "sites.json", {"lat": 50.5, "lon": 6.9}),
        ("osm-ele-ignored", "sites.geojson", {"height_m": 2850 + 35}),
        ("json-shapes-message", "sites.json", {"name": "One", "lat": 50.2, "height_m": 300}),
    ],
)
def test_a_site_is_where_the_file_puts_it(run, layer, case, flags, expected):
    run(case, f"ras check --at 50,7 --sites {flags}")
    site = min(layer("sites"), key=lambda row: row["name"])
    assert {name: site[name] for name in expected} == pytest.approx(expected)


def test_a_bare_elevation_is_not_guessed_to_be_a_tilt(run):
    refusal = run("ground-elevation-as-tilt", "drs check sites.csv")
    assert refusal.code == 2
    cure = "--column height_m=ELEVATION"
    assert cure in refusal.err
    assert run("ground-elevation-as-tilt", f"drs check sites.csv {cure}").code == 0


def test_a_kml_altitude_with_no_mode_is_used_and_warned_of(run, layer):
    summary = run("kml-altitude-dropped", "ras check platforms.kml").summary
    assert layer("platforms")[0]["altitude_km"] == 17
    assert any("altitudeMode" in warning for warning in summary["warnings"])


@pytest.mark.parametrize(
    ("case", "command", "records", "used"),
    [
        ("tle-two-digit-exponent", "geo track --orbit sats.tle --days 0.02", 2, 2),
        ("tle-text-around", "geo track --orbit bulletin.txt --days 0.02", 5, 2),
        ("cities-blank-population", "geo cities --cities cities.csv", 3, 2),
        ("cities-blank-population", "geo cities --cities cities.csv --min-population 2e6", 3, 1),
        ("kml-gpx-flight", "ras check flight.kml", 3, 2),
    ],
)
def test_the_summary_and_the_notes_have_the_account(run, case, command, records, used):
    summary = run(case, command).summary
    (account,) = summary["accounts"]
    assert (account["records"], account["used"]) == (records, used)
    assert sum(item["count"] for item in account["left_out"]) == records - used
    assert any(f"used {used} of {records} " in note for note in summary["notes"])


def test_a_table_with_no_header_keeps_its_first_row(run):
    command = "ras check --at 42.6,-85.9 --sites sites.csv"
    assert "has no header" in run("no-header-first-row-lost", command).err
    found = run("no-header-first-row-lost", f'{command} --column "lat=#2" --column "lon=#3"')
    assert (found.code, len(found.summary["sites"])) == (1, 2)


def test_the_report_shows_the_account_and_keeps_headers_as_text(tmp_path):
    path = tmp_path / "hubs.csv"
    path.write_text("Title\nlat,lon,ERP (dBW),<b>owner\n51.5,-0.1,3,x\n", encoding="utf-8")
    geoint("drs", "check", path, "--no-maps", "-o", tmp_path / "out")
    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    for text in ("Above the table", "<td>ERP (dBW)</td><td>dBW</td>", "2.15 dB", "&lt;b&gt;owner"):
        assert text in page
    assert "<code>gain_dbi</code></td><td>not given" in page
    assert "used 1 of 2 rows" not in page
