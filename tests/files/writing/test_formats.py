"""Each format is read back by other software: GDAL, openpyxl or an XML parser."""

import html
import io
import sqlite3
import zipfile
from contextlib import closing
from dataclasses import replace

import numpy as np
import openpyxl
import pandas as pd
import pyogrio
import pytest
import rasterio
import shapely
from awkward_result import LONG_TEXT, NAMES, awkward_result, level_db, plane_field, stations
from defusedxml import ElementTree
from helpers import geoint
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.files.writing import workbook
from geoint.files.writing.shapefile import short_names
from geoint.framework.result import Result

DATA_FORMATS = ["gpkg", "kml", "kmz", "shp", "geotiff", "xlsx"]
KML = {"": "http://www.opengis.net/kml/2.2"}
MARGINS_DB = [12.25, -3.5, np.nan, np.nan, np.nan, 0.125]


def write(result, folder, *formats):
    with notices.collect() as said:
        result.write(folder, formats=formats, maps=False)
    return "\n".join(said.warnings)


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("formats")
    return folder, write(awkward_result(), folder, *DATA_FORMATS)


@pytest.fixture
def folder(written):
    return written[0]


@pytest.fixture
def warned(written):
    return written[1]


def styles_in(path):
    rows = pyogrio.read_dataframe(path, layer="layer_styles").set_index("f_table_name")
    assert rows["useAsDefault"].all()
    return {name: ElementTree.fromstring(qml) for name, qml in rows["styleQML"].items()}


def colours_in(style):
    return [option.get("value") for option in style.iterfind(".//Option[@name='color']")]


@pytest.mark.slow
def test_geopackage_has_every_layer_with_one_kind_of_geometry(folder, warned):
    assert dict(pyogrio.list_layers(folder / "layers.gpkg").tolist()) == {
        "stations": "Point",
        "zones": "MultiPolygon",
        "paths": "MultiLineString",
        "paths_points": "MultiPoint",
        "exceedance": "MultiPolygon",
        "layer_styles": None,
    }
    assert "split into paths, paths_points" in warned


@pytest.mark.slow
def test_geopackage_keeps_users_columns(folder, warned):
    read, given = pyogrio.read_dataframe(folder / "layers.gpkg", layer="stations"), stations()
    assert read.crs == "EPSG:4326"
    assert read.geometry.geom_equals(given.geometry).all()
    for name in ("name", "fid", "geom", "passes", "power_w", "licence", "kind", "局名"):
        assert read[name].tolist() == given[name].tolist()
    assert read["Name_2"].tolist() == list("abcdef")
    assert "the column 'Name' is renamed 'Name_2'" in warned
    np.testing.assert_array_equal(read["margin_db"], MARGINS_DB)
    assert read["remark"][0] == LONG_TEXT
    assert read["mixed"][:5].tolist() == ["1", "two", "[3, 4]", '{"five": 5}', "2020-01-02"]
    assert read["since"].isna().tolist() == [False] * 5 + [True]


def test_geopackage_styles_follow_verdict_map_and_name(folder):
    """The colours are Okabe and Ito's blue, vermilion and orange."""
    styles = styles_in(folder / "layers.gpkg")
    assert colours_in(styles["stations"]) == ["0,114,178,255", "213,94,0,255"]
    assert [rule.get("filter") for rule in styles["stations"].iter("rule")] == ['"passes"', "ELSE"]
    assert colours_in(styles["zones"]) == ["230,159,0,56"]
    assert colours_in(styles["exceedance"]) == ["213,94,0,115"]
    assert styles["paths"].find(".//symbol").get("type") == "line"
    assert styles["paths_points"].find(".//symbol").get("type") == "marker"


def test_geopackage_styles_name_each_layers_geometry_column(folder):
    """QGIS looks a style up by table and column."""
    with closing(sqlite3.connect(folder / "layers.gpkg")) as package:
        styled = package.execute("SELECT f_table_name, f_geometry_column FROM layer_styles")
        layers = package.execute("SELECT table_name, column_name FROM gpkg_geometry_columns")
        assert set(styled) == set(layers)


def test_a_users_text_under_passes_is_no_verdict(tmp_path):
    layer = stations().assign(passes="twice a day")
    write(Result("", {}, layers={"sites": layer}), tmp_path, "gpkg")
    assert len(colours_in(styles_in(tmp_path / "layers.gpkg")["sites"])) == 1


@pytest.mark.parametrize("file", ["layers.gpkg", "{}.shp"])
def test_mixed_geometry_and_holes_are_all_kept(folder, file):
    def read(name):
        return pyogrio.read_dataframe(folder / file.format(name), layer=name)

    assert read("paths")["row"].tolist() == [0, 2, 3]
    assert read("paths").geometry.isna().tolist() == [False, True, False]
    assert read("paths_points")["row"].tolist() == [1, 3]
    assert read("zones").geometry[0].area == 5
    assert read("exceedance").empty


def test_shapefile_key_leads_back_to_every_column(folder):
    key = pd.read_csv(folder / "shapefile_fields.csv").query("file == 'stations.shp'")
    read, given = pyogrio.read_dataframe(folder / "stations.shp"), stations()
    assert read.crs == "EPSG:4326"
    assert key["column"].tolist() == [str(name) for name in given.columns[:-1]]
    read = read.rename(columns=dict(zip(key["field"], key["column"], strict=True)))
    for name in ("name", "Name", "fid", "passes", "spfd_dbw_m2_mhz", "area_km2", "licence", "局名"):
        assert read[name].tolist() == given[name].tolist()
    np.testing.assert_array_equal(read["margin_db"], MARGINS_DB)
    assert float(read["power_w"][0]) == 1e-20


def test_shapefile_keeps_long_text_beside_it(folder, warned):
    cut = pyogrio.read_dataframe(folder / "stations.shp")["remark"][0]
    assert cut.endswith("…")
    assert LONG_TEXT.startswith(cut[:-1])
    whole = pd.read_csv(folder / "shapefile_long_text.csv")
    assert whole.to_numpy().tolist() == [["stations.shp", 0, "remark", LONG_TEXT]]
    assert "whole in shapefile_long_text.csv" in warned


def test_short_names_show_no_false_unit_and_no_false_twin():
    names = ["peak_dbw_mhz", "margin_db", "spfd_dbw_m2_mhz", "spfd_dbw_mhz", "NAME", "name"]
    assert short_names(names) == ["peak", "margin_db", "spfd_1", "spfd_2", "NAME_1", "name"]


@pytest.mark.slow
@given(st.lists(st.text("aA_1é臼 ", max_size=12) | st.just("geometry"), max_size=30))
def test_short_names_are_short_and_distinct(names):
    short = short_names(names)
    assert len({name.casefold() for name in short}) == len(names)
    assert all(name.isascii() and name.isidentifier() and len(name) <= 10 for name in short)
    assert "geometry" not in short


@pytest.mark.slow
def test_too_many_columns_for_a_shapefile_are_refused(tmp_path):
    extra = pd.DataFrame(np.zeros((6, 300))).add_prefix("c")
    result = Result("", {}, layers={"sites": stations().join(extra)})
    with pytest.raises(InputError, match="322 columns, and a shapefile holds 255"):
        write(result, tmp_path / "out", "shp")


def readable(path):
    """GDAL's older KML driver does not unpack a KMZ by itself."""
    needs_help = path.suffix == ".kmz" and "LIBKML" not in pyogrio.list_drivers()
    return f"/vsizip/{path}/doc.kml" if needs_help else path


@pytest.mark.parametrize("file", ["layers.kml", "layers.kmz"])
def test_gdal_reads_kml_shapes_and_values(folder, file):
    read = pyogrio.read_dataframe(readable(folder / file), layer="stations")
    assert read["Name"].tolist() == NAMES
    assert read.geometry.geom_equals(stations().geometry).all()
    assert pyogrio.read_dataframe(readable(folder / file), layer="zones").geometry[0].area == 5
    if "LIBKML" in pyogrio.list_drivers():  # the older driver reads no columns
        np.testing.assert_array_equal(read["margin_db"], MARGINS_DB)
        assert read["passes"].tolist() == stations()["passes"].tolist()
        assert read["description_2"].tolist() == ["mine"] * 6
        assert read["licence"][0] == str(2**53 + 1)


def test_kml_is_styled_by_verdict(folder):
    """KML's colours run alpha, blue, green, red."""
    root = ElementTree.parse(folder / "layers.kml").getroot()
    colours = {
        f"#{style.get('id')}": style.findtext("IconStyle/color", namespaces=KML)
        for style in root.iterfind(".//Style", KML)
    }
    used = [colours[url.text] for url in root.iterfind(".//styleUrl", KML)]
    assert used[:6] == ["ffb27200" if passes else "ff005ed5" for passes in stations()["passes"]]


def test_kml_balloons_hold_users_text_as_text(folder):
    root = ElementTree.parse(folder / "layers.kml").getroot()
    balloons = [item.text for item in root.iterfind(".//Placemark/description", KML)]
    for name, balloon in zip(NAMES, balloons, strict=False):
        table = ElementTree.fromstring(balloon)
        assert {element.tag for element in table.iter()} == {"table", "tr", "td", "b"}
        assert table[0][1].text.strip() == name
        assert "$[" not in balloon
    assert NAMES[1] in html.unescape(root.findtext("Document/description", namespaces=KML))


def test_kmz_overlay_is_warm_just_where_the_field_is_over_its_threshold(folder):
    with zipfile.ZipFile(folder / "layers.kmz") as archive:
        overlay = ElementTree.fromstring(archive.read("doc.kml")).find(".//GroundOverlay", KML)
        picture = archive.read(overlay.findtext("Icon/href", namespaces=KML))
    north, south, east, west = (float(edge.text) for edge in overlay.find("LatLonBox", KML))
    pixels = np.asarray(Image.open(io.BytesIO(picture))).astype(int)
    rows, columns = np.indices(pixels.shape[:2]) + 0.5
    lat, lon = north - rows / len(rows) * (north - south), west + columns / 66 * (east - west)
    over_db = level_db(lat=lat, lon=lon) - 10
    clear = np.abs(over_db) > 0.8
    np.testing.assert_array_equal((pixels[..., 0] > pixels[..., 2])[clear], over_db[clear] > 0)


def sampled(path, *, lat, lon):
    with rasterio.open(path) as file:
        return float(next(file.sample([(lon, lat)]))[0])


def test_geotiff_cells_are_centred_on_the_nodes(folder):
    with rasterio.open(folder / "level.tif") as file:
        assert (file.crs.to_epsg(), file.descriptions) == (4326, ("Level, dB",))
        assert file.tags(1)["threshold"] == "10"
        lon, lat = np.array(file.xy(*np.indices(file.shape).reshape(2, -1)))
        np.testing.assert_allclose(file.read(1).ravel(), level_db(lat=lat, lon=lon), atol=1e-5)
    assert (lon.min(), lon.max(), lat.min(), lat.max()) == (2, 18, 45, 55)


def test_geotiff_has_no_value_at_infinity_or_outside_the_outline(tmp_path):
    field = plane_field(outline=shapely.box(2, 45, 10, 55))
    field.values[0, 0] = -np.inf
    write(Result("", {}, fields={"level": field}), tmp_path, "geotiff")
    assert sampled(tmp_path / "level.tif", lat=50, lon=9) == -2
    assert np.isnan(sampled(tmp_path / "level.tif", lat=50, lon=11))
    assert np.isnan(sampled(tmp_path / "level.tif", lat=45, lon=2))


@pytest.mark.parametrize(("step", "far_side"), [(0.5, "level.tif"), (0.7, "level_west.tif")])
@pytest.mark.parametrize("turn", [0, -360])
def test_geotiff_across_180_degrees_lies_where_the_layers_do(tmp_path, step, far_side, turn):
    field = plane_field(lon=175 + turn + step * np.arange(21))
    write(Result("", {}, fields={"level": field}), tmp_path, "geotiff")
    assert sampled(tmp_path / "level.tif", lat=45, lon=175) == field.values[0, 0]
    assert sampled(tmp_path / far_side, lat=45, lon=175 + 20 * step - 360) == field.values[0, -1]
    assert np.isnan(sampled(tmp_path / "level.tif", lat=45, lon=0))


def test_xlsx_keeps_text_as_text_and_numbers_as_numbers(folder):
    book = openpyxl.load_workbook(folder / "tables.xlsx")
    assert book.sheetnames == ["stations", "long", "empty", "zones", "paths", "exceedance", "about"]
    cells = {column[0].value: column[1:] for column in book["stations"].columns}
    assert [(cell.value, cell.data_type) for cell in cells["name"]] == [(n, "s") for n in NAMES]
    assert [cell.value for cell in cells["margin_db"]] == [12.25, -3.5, None, None, None, 0.125]
    assert [cell.value for cell in cells["checked"]][:3] == [True, None, False]
    assert cells["licence"][0].value == str(2**53 + 1)
    assert cells["remark"][5].value == "007"
    assert ("fitted", f"eirp_dbw: {NAMES[0]}") in book["about"].values


def test_xlsx_runs_on_to_more_sheets_as_gdal_reads_them(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "_MOST_ROWS", 1000)
    assert "runs on" in write(awkward_result(), tmp_path, "xlsx")
    sheets = [pyogrio.read_dataframe(tmp_path / "tables.xlsx", layer=n) for n in ("long", "long_2")]
    assert pd.concat(sheets)["step"].tolist() == list(range(1234))


@pytest.mark.slow
def test_svg_and_pdf_come_from_the_one_drawing(tmp_path):
    result, drawn = awkward_result(), []
    curve = replace(result.figures["curve"], title=NAMES[1], draw=drawn.append)
    replace(result, figures={"curve": curve}).write(tmp_path, formats=["svg,PDF"])
    assert len(drawn) == 1
    assert NAMES[1] in ElementTree.parse(tmp_path / "curve.svg").getroot().itertext()
    assert (tmp_path / "curve.pdf").read_bytes().startswith(b"%PDF")


def test_a_format_with_nothing_to_hold_says_so(tmp_path):
    warned = write(Result("Nothing", {}), tmp_path, *DATA_FORMATS)
    assert all(f"--format {name} wrote nothing" in warned for name in DATA_FORMATS)


def test_an_unknown_format_is_refused_before_anything_is_written(tmp_path):
    with pytest.raises(InputError, match="Did you mean 'gpkg'"):
        write(awkward_result(), tmp_path / "out", "gpgk")
    assert not (tmp_path / "out").exists()


@pytest.mark.slow
def test_a_commands_formats_agree_with_its_geojson(tmp_path):
    words = ["ras", "check", "--at", "50.2,6.5", "--no-maps", "--format", "gpkg,kmz,shp,xlsx"]
    for _ in range(2):  # the second run replaces the first
        outcome = geoint(*words, "-o", tmp_path)
        assert (outcome.code, outcome.err) == (1, "")
    for name in ("separation", "pairs", "platforms", "sites"):
        expected = pyogrio.read_dataframe(tmp_path / f"{name}.geojson")
        for file in ("layers.gpkg", "layers.kmz", f"{name}.shp"):
            read = pyogrio.read_dataframe(readable(tmp_path / file), layer=name)
            assert shapely.hausdorff_distance(read.geometry, expected.geometry).max() < 1e-6
    assert len(styles_in(tmp_path / "layers.gpkg")["sites"].findall(".//rule")) == 2
