"""Tracks, ArcGIS JSON, TopoJSON and File Geodatabases; and that no file leads to a server."""

import gzip
import http.server
import io
import json
import os
import sqlite3
import subprocess
import sys
import threading
import zipfile
from contextlib import closing
from pathlib import PureWindowsPath

import geopandas as gpd
import openpyxl
import pytest
import shapely
from helpers import ROOT

from geoint.core import limits
from geoint.core.errors import InputError
from geoint.files.reading import Reader, Schema, source_files
from geoint.files.reading.formats import sources
from geoint.files.reading.formats.layers import sqlite_uri
from geoint.files.reading.schema import ALTITUDE

PLATFORMS = Schema("platforms", (ALTITUDE,))
FLIGHT = [[50.5, 7.9, 19], [50.6, 8, 19.5]]
POINTS = gpd.GeoDataFrame(
    {"name": ["Peña", "臼田"]},
    geometry=[shapely.Point(lon, lat, 1000 * km) for lat, lon, km in FLIGHT],
    crs=4326,
)
FIXES = "".join(f'<{{0}} lat="{a}" lon="{b}"><ele>{1000 * c}</ele></{{0}}>' for a, b, c in FLIGHT)
COORDS = "".join(f"<gx:coord>{b} {a} {1000 * c}</gx:coord>" for a, b, c in FLIGHT)
KML = '<kml xmlns:gx="http://www.google.com/kml/ext/2.2"><Placemark>{}</Placemark></kml>'
ABSOLUTE = "<altitudeMode>absolute</altitudeMode>"


def flight(frame):
    return frame[["lat", "lon", "altitude_km"]].round(6).to_numpy().tolist()


@pytest.mark.parametrize(
    "text",
    [
        f"<gpx><trk><name>F</name><trkseg>{FIXES.format('trkpt')}</trkseg></trk></gpx>",
        f"<gpx><rte>{FIXES.format('rtept')}</rte></gpx>",
        KML.format(f"<gx:Track>{ABSOLUTE}<when>2025-01-01</when>{COORDS}</gx:Track>"),
        KML.format(f"<gx:MultiTrack>{ABSOLUTE}<gx:Track>{COORDS}</gx:Track></gx:MultiTrack>"),
    ],
)
def test_each_point_of_a_track_is_a_row(read, said, text):
    assert flight(read(text, PLATFORMS)) == FLIGHT
    assert ["at the same time" in warning for warning in said.warnings] == [True]


def test_a_part_of_a_gpx_file_can_be_chosen(read):
    text = f'<gpx><wpt lat="1" lon="2"/><trk><trkseg>{FIXES.format("trkpt")}</trkseg></trk></gpx>'
    assert len(read(text, PLATFORMS)) == 3
    assert flight(read(text, PLATFORMS, sheet=["tracks"])) == FLIGHT


def test_a_clamped_altitude_is_not_dropped_in_silence(read, said):
    point = "<altitudeMode>clampToGround</altitudeMode><coordinates>7,50,19000</coordinates>"
    assert read(KML.format(f"<Point>{point}</Point>"), PLATFORMS)["altitude_km"].isna().all()
    assert "not used" in said.warnings[0]


def test_arcgis_points_in_web_mercator(read, said):
    features = [
        {"attributes": {"NAME": name}, "geometry": {"x": p.x, "y": p.y, "z": p.z}}
        for name, p in POINTS.to_crs(3857).itertuples(index=False)
    ]
    system = {"wkid": 102100, "latestWkid": 3857}
    reply = {"spatialReference": system, "features": features, "exceededTransferLimit": True}
    frame = read(json.dumps(reply), PLATFORMS)
    assert (flight(frame), frame["name"].tolist()) == (FLIGHT, ["Peña", "臼田"])
    assert "more features than it sent" in said.warnings[0]


def test_an_arcgis_table_with_no_geometry(read):
    assert read('{"features": [{"attributes": {"lat": 5, "lon": 6}}]}')["lon"][0] == 6


def test_arcgis_rings_with_a_hole_and_an_island(write):
    boxes = [(0, 0, 4, 4), (1, 1, 2, 2), (6, 0, 7, 2)]
    rings = [list(shapely.box(*box).exterior.coords) for box in boxes]
    reply = {"features": [{"attributes": {}, "geometry": {"rings": rings}}]}
    assert Reader().polygons(write(json.dumps(reply))).geometry[0].area == 16 - 1 + 2


def topology(**members):
    """A square of 2° by 1° and a point, quantised as the TopoJSON specification describes."""
    area = {"type": "Polygon", "arcs": [[0]], "properties": {"name": "France"}}
    point = {"type": "Point", "coordinates": [10, 10], "properties": {"name": "A"}}
    objects = {
        name: {"type": "GeometryCollection", "geometries": [item]}
        for name, item in (("areas", area), ("sites", point))
    }
    return {
        "type": "Topology",
        "transform": {"scale": [0.1, 0.1], "translate": [2, 45]},
        "arcs": [[[0, 0], [20, 0], [0, 10], [-20, 0], [0, -10]]],
        "objects": objects,
        **members,
    }


def test_topojson(read, write):
    path = write(json.dumps(topology()))
    areas = Reader().polygons(path)
    assert (areas["iso_a2"][0], areas.total_bounds.tolist()) == ("FR", [2, 45, 4, 46])
    assert read(path).loc[0, ["name", "lat", "lon"]].tolist() == ["A", 46, 3]


def test_a_topojson_feature_that_gdal_skips_is_refused(read):
    broken = topology()
    broken["objects"]["sites"]["geometries"].append({"type": None})
    with pytest.raises(InputError, match="no geometry"):
        read(json.dumps(broken), sheet=["sites"])


@pytest.mark.parametrize(("sound", "broken"), [("[10, 10]", '["10", "10"]'), ("[[0]]", "[[0, 1]]")])
def test_topojson_that_gdal_would_misread_is_refused(read, sound, broken):
    with pytest.raises(InputError, match="not valid TopoJSON"):
        read(json.dumps(topology()).replace(sound, broken))


@pytest.mark.slow
def test_a_file_geodatabase_as_a_folder_by_a_member_or_zipped(read, tmp_path):
    POINTS.to_crs(3035).to_file(folder := tmp_path / "a.gdb", driver="OpenFileGDB")
    with zipfile.ZipFile(packed := tmp_path / "a.zip", "w") as archive:
        for part in source_files(folder):
            archive.write(part, f"export/a.gdb/{part.name}")
    for path in (folder, folder / "gdb", packed):
        assert flight(read(path, PLATFORMS)) == FLIGHT


def test_a_geopackages_pending_commits_are_read_and_left_pending(read, tmp_path):
    POINTS.to_file(path := tmp_path / "a.gpkg", layer="a", SPATIAL_INDEX="NO")
    with closing(sqlite3.connect(path)) as database:
        database.executescript("PRAGMA journal_mode = WAL; UPDATE a SET name = 'new'")
        before = [part.read_bytes() for part in source_files(path)]
        assert read(path, PLATFORMS)["name"].tolist() == ["new", "new"]
        assert len(before) == 2
        assert before == [part.read_bytes() for part in source_files(path)]


def test_a_path_on_a_windows_server_has_no_authority_for_sqlite(tmp_path):
    """SQLite's page on URI filenames allows only a blank authority, or `localhost`."""
    assert sqlite_uri(PureWindowsPath(r"\\nas\gis\a #1.gpkg")) == "file:////nas/gis/a%20%231.gpkg"
    assert sqlite_uri(PureWindowsPath(r"C:\a.gpkg")) == "file:///C:/a.gpkg"


@pytest.fixture
def server():
    """A server on this computer: its address, and the requests that reach it."""
    asked = []

    class Handler(http.server.BaseHTTPRequestHandler):
        def log_message(self, *_):
            asked.append(self.path)

    with http.server.HTTPServer(("127.0.0.1", 0), Handler) as own:
        threading.Thread(target=own.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{own.server_port}", asked
        own.shutdown()


@pytest.mark.slow
def test_no_json_file_leads_to_a_server(read, server):
    url, asked = server
    link = {"type": "link", "properties": {"href": f"{url}/crs", "type": "proj4"}}
    assert read(json.dumps(topology(crs=link)))["lat"][0] == 46
    point = {"attributes": {}, "geometry": {"x": 1, "y": 2}}
    for document in (
        topology(crs={"type": "name", "properties": {"name": f"{url}/crs"}}),
        {"spatialReference": {"wkt": f"{url}/crs"}, "features": [point]},
    ):
        with pytest.raises(InputError, match="not a known coordinate system"):
            read(json.dumps(document))
    assert not asked


@pytest.mark.slow
def test_proj_fetches_no_grid_whatever_the_environment_says(server, write, tmp_path):
    url, asked = server
    path = write("easting,northing\n651409.903,313177.270\n")
    script = (
        "import sys, pyproj; from geoint.files.reading import Reader, ReadOptions, Schema\n"
        "reader = Reader(ReadOptions(crs=('EPSG:27700',)))\n"
        "print(reader.points(sys.argv[1], Schema('sites'))['lat'][0])\n"
        "assert pyproj.network.is_network_enabled()"
    )
    own = {"PROJ_NETWORK": "ON", "PROJ_NETWORK_ENDPOINT": url, "PYTHONPATH": str(ROOT)}
    own |= {"PROJ_USER_WRITABLE_DIRECTORY": str(tmp_path), "no_proxy": "127.0.0.1"}
    printed = subprocess.check_output([sys.executable, "-c", script, path], env=os.environ | own)
    assert float(printed) == pytest.approx(52.658, abs=0.002)  # the Ordnance Survey's example
    assert not asked


@pytest.mark.slow
@pytest.mark.parametrize("cell", ["XFD1048576", "XFD2", "XFD9", "A1048576", "C500000"])
@pytest.mark.parametrize("value", ["x", 7])
def test_a_workbook_with_a_stray_far_cell_is_ordinary(read, cell, value):
    book = openpyxl.Workbook()
    for row in (["Title"], [], ["name", "lat", "lon"], ["A", 50, 6], ["B", 51, 7]):
        book.active.append(row)
    book.active[cell] = value
    book.save(file := io.BytesIO())
    frame = read(file.getvalue())
    assert (frame["lat"].tolist(), frame.attrs["rows"]) == ([50, 51], (4, 5))


def test_an_ods_file_with_a_stray_far_cell_is_ordinary(read):
    def row(*texts, before=""):
        cell = '<table:table-cell office:value-type="string" office:string-value="{}"/>'
        return f"<table:table-row>{before}{''.join(map(cell.format, texts))}</table:table-row>"

    gap = '<table:table-row table:number-rows-repeated="1048570">'
    gap += "<table:table-cell/></table:table-row>"
    rows = row("lat", "lon") + row(50, 6) + gap
    rows += row("x", before='<table:table-cell table:number-columns-repeated="16383"/>')
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<x><table:table table:name="A">{rows}</table:table></x>')
    assert read(file.getvalue())["lat"].tolist() == [50]


POINT = '{"type": "Point", "coordinates": [1, 2]}'
LONG_FILES = {
    "CSV": ("lat,lon\n", "1,2\n", ""),
    "CSV with CR": ("lat,lon\r", "1,2\r", ""),
    "GeoJSON": ('{"features": [', f'{{"type": "Feature", "geometry": {POINT}}},', "{}]}"),
    "bare geometries": ("", POINT + "\n", ""),
    "records": ("[", '{"lat": 1, "lon": 2},', "{}]"),
    "KML": (
        "<kml>",
        "<Placemark><Point><coordinates>1,2</coordinates></Point></Placemark>",
        "</kml>",
    ),
    "KML track": ("<kml>", "<gx:coord>1 2 3</gx:coord>", "</kml>"),
    "GPX": ("<gpx>", '<trkpt lat="1" lon="2"/>', "</gpx>"),
    "GML": (
        "<FeatureCollection>",
        "<gml:featureMember></gml:featureMember>",
        "</FeatureCollection>",
    ),
}


@pytest.mark.parametrize("kind", LONG_FILES)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_too_many_records_are_refused_before_the_text_is_read(read, monkeypatch, kind, encoding):
    monkeypatch.setattr(limits, "ROWS", limits.Limit("rows", 1000))
    monkeypatch.delattr(sources, "decode")
    start, record, end = LONG_FILES[kind]
    with pytest.raises(InputError, match="rows is past the limit"):
        read(gzip.compress((start + record * 1300 + end).encode(encoding)))


def test_a_file_too_large_for_the_memory_gets_a_message(read, monkeypatch):
    monkeypatch.setattr(sources, "decode", lambda *_: bytes(2**62))
    with pytest.raises(InputError, match="too large for this computer's memory"):
        read("lat,lon\n1,2\n")
