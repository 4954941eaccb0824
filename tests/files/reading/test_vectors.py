"""Vector files, written by GDAL wherever it can write them."""

import json
import sqlite3
import zipfile
from contextlib import closing

import geopandas as gpd
import pytest
import shapely

from geoint.core.errors import InputError
from geoint.files.reading import Reader, ReadOptions, Schema

POINTS = gpd.GeoDataFrame(
    {"name": ["Peña", "臼田"], "height_m": [2850.0, 20.5], "code": ["007", "2020-01-15"]},
    geometry=shapely.points([[-3.4, 37.1], [11.9, 57.4]]),
    crs="EPSG:4326",
)
AREAS = gpd.GeoDataFrame(
    {
        "NAME": ["Gaul", "Norway", "Own"],
        "ISO_A2": ["-99", "-99", "QQ"],
        "ISO_A3_EH": ["FRA", "", ""],
    },
    geometry=[shapely.box(0, 45, 4, 49), shapely.box(6, 59, 10, 62), shapely.box(12, 50, 13, 51)],
    crs="EPSG:4326",
)


def save(frame, path):
    frame.to_file(path, driver="LIBKML" if path.suffix == ".kml" else None)


def assert_points(frame):
    frame = frame.sort_values("lat")
    for name in ("name", "height_m", "code"):
        assert frame[name].tolist() == POINTS[name].tolist()
    assert frame["lat"].tolist() == pytest.approx([37.1, 57.4], abs=1e-7)
    assert frame["lon"].tolist() == pytest.approx([-3.4, 11.9], abs=1e-7)


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:3035"])
@pytest.mark.parametrize("name", ["a.geojson", "a.geojsonl", "a.gpkg", "a.shp", "a.fgb", "a.kml"])
def test_formats_in_any_system(read, tmp_path, name, crs):
    POINTS.to_crs(crs).pipe(save, tmp_path / name)
    assert_points(read(tmp_path / name))


@pytest.mark.parametrize("name", ["a.shp", "a.gpkg"])
def test_a_path_with_marks_that_urls_use(read, tmp_path, name):
    POINTS.pipe(save, tmp_path / name)
    (folder := tmp_path / "new! #1?").mkdir()
    for part in tmp_path.glob("a.*"):
        part.rename(folder / part.name)
    assert_points(read(folder / name))


@pytest.mark.parametrize(("inner", "outer"), [("a.shp", "a.zip"), ("a.kml", "a.kmz")])
def test_zipped(read, tmp_path, inner, outer):
    POINTS.to_crs(3857).pipe(save, tmp_path / inner)
    parts = list(tmp_path.iterdir())
    with zipfile.ZipFile(tmp_path / outer, "w") as archive:
        archive.writestr(f"__MACOSX/._{inner}", "")
        archive.writestr("readme.txt", "Hello")
        for part in parts:
            archive.write(part, f"../folder/{part.name}")
    assert_points(read(tmp_path / outer))


def test_a_shapefile_that_lacks_a_part(read, tmp_path):
    POINTS.to_crs(3035).to_file(path := tmp_path / "a.shp")
    path.with_suffix(".prj").unlink()
    with pytest.raises(InputError, match="--crs"):
        read(path)
    assert_points(read(path, crs=["EPSG:3035"]))
    path.with_suffix(".dbf").unlink()
    with pytest.raises(InputError, match=r"\.dbf file is missing"):
        read(path)


def test_layers_are_chosen_by_shape_or_flag(read, tmp_path):
    path = tmp_path / "a.gpkg"
    AREAS.to_file(path, layer="areas")
    POINTS.to_file(path, layer="one")
    assert_points(read(path))
    assert len(Reader().polygons(path)) == 3
    POINTS[:1].to_file(path, layer="two")
    with pytest.raises(InputError, match="--sheet"):
        read(path)
    assert len(read(path, sheet=["two"])) == 1


def test_a_geodataframe_is_not_changed_and_a_stale_column_is_warned_of(read, said):
    given = POINTS.assign(lat=[37.1, 50]).to_crs(3035)
    before = given.copy()
    assert_points(read(given))
    assert given.equals(before)
    assert "differs from the geometry in 1 " in said.warnings[0]


@pytest.mark.parametrize(("mode", "height_m"), [("absolute", 300), ("clampToGround", 0)])
def test_a_kml_altitude_counts_only_if_it_is_absolute(read, mode, height_m):
    point = (
        f"<Point><altitudeMode>{mode}</altitudeMode><coordinates>6, 50,300</coordinates></Point>"
    )
    mark = f"<Folder><Placemark>{point}</Placemark></Folder>"
    assert read(f"<kml>{mark}{mark}</kml>")["height_m"].tolist() == [height_m] * 2


@pytest.mark.parametrize(
    "text",
    [
        '{"type": "Point", "coordinates": [6, 50, 300]}',
        '[{"lat": 50, "lon": "6", "height_m": 300}]',
        '<gpx><wpt lat="50" lon="6"><ele>300</ele></wpt></gpx>',
    ],
)
def test_bare_geometry_records_and_waypoints(read, text):
    assert read(text).loc[0, ["lat", "lon", "height_m"]].tolist() == [50, 6, 300]


def test_lines_give_the_ends_of_links(read):
    line = '{"type": "LineString", "coordinates": [[6, 50], [0, 0], [7, 51]]}'
    frame = read(line, Schema("links", ends=("tx", "rx")))
    assert frame.loc[0, ["tx_lat", "tx_lon", "rx_lat", "rx_lon"]].tolist() == [50, 6, 51, 7]


def test_every_bad_feature_is_reported(read):
    members = [
        None,
        {"type": "Point", "coordinates": [35, 140]},
        {"type": "MultiPoint", "coordinates": [[1, 2], [3, 4]]},
        {"type": "Point", "coordinates": ["a"]},
        {"type": "Point", "coordinates": [1, 2]},
    ]
    with pytest.raises(InputError, match=r"(?s)4 bad features.*MultiPoint.*swapped"):
        read(json.dumps({"features": [{"geometry": member} for member in members]}))


def test_files_that_point_elsewhere_are_not_followed(read, write, tmp_path):
    POINTS.to_file(target := tmp_path / "a.gpkg")
    layer = f'<OGRVRTLayer name="a"><SrcDataSource>{target}</SrcDataSource></OGRVRTLayer>'
    with pytest.raises(InputError, match="not GML, KML"):
        read(write(f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>", "b.gpkg"))
    with pytest.raises(InputError, match="not valid KML"):
        read(f'<!DOCTYPE k [<!ENTITY e SYSTEM "{target.as_uri()}">]><kml>&e;</kml>')
    with closing(sqlite3.connect(target)) as database:
        database.executescript(
            "PRAGMA writable_schema = ON; INSERT INTO sqlite_master VALUES "
            "('table', 'v', 'v', 0, 'CREATE VIRTUAL TABLE v USING VirtualOGR(\"b.gpkg\")')"
        )
    with pytest.raises(InputError, match="links to another source"):
        read(target)


@pytest.mark.parametrize("name", ["a.geojson", "a.gpkg", "a.shp", "a.kml"])
def test_polygons_keep_their_countries(tmp_path, name):
    AREAS.pipe(save, tmp_path / name)
    areas = Reader().polygons(tmp_path / name)
    assert areas["iso_a2"].tolist() == ["FR", "NO", "QQ"]
    assert shapely.area(areas.geometry.values).tolist() == pytest.approx([16, 12, 1])


def test_a_grid_square_keeps_its_area_and_is_split_at_180(write):
    """EPSG:3571 is equal-area, and centred on 180°."""
    square = shapely.box(-1e6, -3e6, 1e6, -2e6)
    reader = Reader(ReadOptions(crs=("within:EPSG:3571",)))
    areas = reader.polygons(write(f'id,WKT\n4,"{square.wkt}"\n'), "within")
    assert len(areas.geometry[0].geoms) == 2
    assert areas.to_crs(3571).area[0] == pytest.approx(square.area, rel=1e-4)
    assert areas["iso_a2"][0] == ""  # 4 is Afghanistan's number, but here only an id


def test_a_bow_tie_keeps_both_lobes(write):
    ring = [[0, 0], [2, 2], [2, 0], [0, 2], [0, 0]]
    areas = Reader().polygons(write(json.dumps({"type": "Polygon", "coordinates": [ring]})))
    assert areas.geometry[0].is_valid
    assert areas.geometry[0].area == pytest.approx(2)


def test_points_are_not_polygons(write):
    with pytest.raises(InputError, match="Point, where a polygon is needed"):
        Reader().polygons(POINTS)
    with pytest.raises(InputError, match="no polygons"):
        Reader().polygons(write("lat,lon\n1,2\n"))


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:32631"])
@pytest.mark.parametrize(
    ("name", "driver"), [("a.gml", "GML"), ("a.tab", "MapInfo File"), ("a.mif", "MapInfo File")]
)
def test_gml_and_mapinfo_as_gdal_writes_them(read, tmp_path, name, driver, crs):
    POINTS.assign(name=["A", "B"]).to_crs(crs).to_file(tmp_path / name, driver=driver)
    before = set(tmp_path.iterdir())
    frame = read(tmp_path / name)
    assert frame["height_m"].tolist() == [2850, 20.5]
    assert frame["lat"].tolist() == pytest.approx([37.1, 57.4], abs=1e-5)
    assert frame["lon"].tolist() == pytest.approx([-3.4, 11.9], abs=1e-5)
    assert set(tmp_path.iterdir()) == before


def test_a_mapinfo_view_of_other_tables_is_refused(read, tmp_path):
    (tmp_path / "a.tab").write_bytes(b'!table\n!version 100\nOpen Table "b"\nCreate View a As')
    with pytest.raises(InputError, match="does not read"):
        read(tmp_path / "a.tab")
