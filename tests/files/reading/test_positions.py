import pymap3d
import pytest

from geoint.core.errors import InputError
from geoint.files.reading import Column, Reader, ReadOptions, Schema

LINKS = Schema("links", (Column("tx_height_m"), Column("rx_height_m")), ends=("tx", "rx"))
PLATFORMS = Schema("platforms", (Column("altitude_km", default=20, low=1, high=50),))


def where(frame, *names):
    return frame.loc[0, list(names or ("lat", "lon"))].tolist()


@pytest.mark.parametrize(
    "text",
    [
        "lat,lon\n51.5,-0.5",
        "lat,lon\n51.5,359.5",
        "Latitude (DMS),Longitude (DMS)\n51 30 00,-0 30 00",
        "lat,Longitude (°W)\n51.5,0.5",
        "lat,N/S,lon,E/W\n51.5,N,0.5,W",
        "lat,latitude,lon\n51.5,51°30'N,-0.5",
        "lat_deg,lat_min,lon_deg,lon_min\n51,30,-0,30",
        "LatDeg,LatMin,LatSec,LonDeg,LonMin,LonSec\n51,30,0,0,-30,0",
        "lat,lat_min,lat_max,lon\n51.5,51,52,-0.5",
        "SID_LAT_N_S,SID_LAT_DEG,SID_LAT_MIN,SID_LAT_SEC,SID_LONG_E_W,SID_LONG_DEG,SID_LONG_MIN,"
        "SID_LONG_SEC,Latitude(Deg),Longitude(Deg)\nN,51,30,0,W,0,30,0,51.5,-0.5",
        'name,Coordinates\nA,"51.5, -0.5"',
        "Latitude (N/S),Longitude (E/W)\n51.5N,0.5W",
        "Latitude,,,Longitude,,\ndeg,min,N/S,deg,min,E/W\n51,30,N,0,30,W",
        "name,WKT\nA,POINT (-0.5 51.5)",
    ],
)
def test_forms_of_one_position(read, said, text):
    assert where(read(text)) == pytest.approx([51.5, -0.5])
    assert not said.warnings


@pytest.mark.parametrize("header", ["Latitude (°S)", "Lat [S]", "lat_south", "lat_deg_s"])
def test_a_header_that_counts_south(read, header):
    assert read(f"{header},lon\n30.5,1\n")["lat"][0] == -30.5


def test_stray_parts_can_be_named_or_disowned(read):
    text = "lat,,a,lon\n30,30,S,2.5\n"
    assert read(text, column=["lat_min=#2", "lat_ns=a"])["lat"][0] == -30.5
    assert read(text, unit=["lat=degrees"])["lat"][0] == 30


def test_longitude_past_180(read):
    assert read("lat,lon\n35,243.1\n")["lon"][0] == pytest.approx(-116.9, abs=1e-12)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("lat,lon\n140,35", "'140'.*swapped"),
        ("lat,lon\n10,400", "no longitude"),
        ("lat,lon\n,4", "gives no latitude"),
        ("lat,Latitude,lon\n50,51,6", "2 columns that could be lat.*--column lat=lat"),
        ("lat,lat,lon\n50,51,6", '--column "lat=#1"'),
        ("Lattitude,lon\n50,6", "--column lat=Lattitude"),
        ("lat,lon,E/W\n50,6,O", "must be E or W"),
        ("lat,lon,E/W\n50,-6,E", "contradicts"),
        ("lat_deg,lat_min,lon\n50,75,6", "under 60"),
        ("lat_deg,lat_min,lon\n50.5,30,6", "fraction"),
        ("lat,lon,lat2\n1,2,3", "2 columns that could be lat"),
        ("lat,a,lon,b\n1.5,S,2.5,E", "--column lat_ns=a"),
        ("Latitude,,Longitude,\n50,30,6,45", '--column "lat_min=column 2"'),
        ("Lat (DD.MMSS),lon\n50.3129,6", "--unit lat=degrees"),
        ("lat_deg,lat_min,seconds,lon\n50,30,15,6.5", "--column lat_sec=seconds"),
        ("x,y\n6.5,50.2", "--crs EPSG:4326"),
        ("x,y,z\n314000,6364000,20", "--crs"),
    ],
)
def test_refusals(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


def test_any_header_can_be_mapped(read):
    frame = read(
        "Sz_geo_Tx;Dl_geo_Tx\n52N15'00'';21E00'30.0''\n", column=["lat=Sz_geo_Tx", "lon=#2"]
    )
    assert where(frame) == pytest.approx([52.25, 21 + 30 / 3600])


def test_unsigned_sexagesimal_names_where_the_rows_fell(read, said):
    text = "lat,lon\n34 04 43,107 37 04\n"
    assert read(text, unit=["lon=west"])["lon"][0] == pytest.approx(-107.617778)
    assert read(text, unit=["lon=east"])["lon"][0] == pytest.approx(107.617778)
    assert not said.warnings
    read(text)
    assert "China (1)" in said.warnings[0]
    assert "--unit stations:lon=west" in said.warnings[0]


def test_west_for_every_table_passes_by_one_with_signs(write, said):
    reader = Reader(ReadOptions(unit=("lon=west",)))
    assert reader.points(write("lat,lon\n1,-5\n1,5\n"), PLATFORMS)["lon"].tolist() == [-5, 5]
    assert reader.points(write("lat,lon\n1,5\n"), Schema("sites"))["lon"][0] == -5
    assert not said.warnings
    reader.points(write("lat,lon\n1,5\n"), PLATFORMS)
    assert "more than one table" in said.warnings[0]


@pytest.mark.parametrize(
    ("header", "per_unit"), [("X,Y,Z", 1), ("X,Y,Z", 1e3), ("x_km,y_km,z_km", 1e3)]
)
@pytest.mark.parametrize("point", [(-23.02, -67.75, 5050), (0, 0, 0)])
def test_ecef_agrees_with_pymap3d(read, header, per_unit, point):
    xyz = ",".join(str(value / per_unit) for value in pymap3d.geodetic2ecef(*point))
    assert where(read(f"{header}\n{xyz}\n"), "lat", "lon", "height_m") == pytest.approx(
        point, abs=1e-6
    )


def test_eastings_and_northings_of_the_ordnance_surveys_worked_example(read):
    """Its point is 52°39'27.2531"N 1°43'4.5177"E on OSGB 36, whose datum is within 150 m."""
    text = "Easting,Northing\n651409.903,313177.270\n"
    with pytest.raises(InputError, match="--crs"):
        read(text)
    on_grid = where(read(text, crs=["EPSG:27700"]))
    on_datum = where(read("lat,lon\n52 39 27.2531 N,1 43 4.5177 E\n", crs=["stations:EPSG:4277"]))
    assert on_grid == pytest.approx(on_datum, abs=1e-7)
    assert on_grid == pytest.approx([52.65757, 1.71792], abs=0.002)


def test_the_false_origin_of_utm_and_swapped_axes(read, said):
    frame = read("E,N\n500000,0\n", crs=["32631"], column=["lon=E", "lat=N"])
    assert where(frame) == pytest.approx([0, 3], abs=1e-9)
    assert not said.warnings
    read("x,y\n5600000,350000\n", crs=["32631"])
    assert "outside the area" in said.warnings[0]


def test_a_z_beside_a_grid_is_not_dropped(read):
    assert read("x,y,z\n500000,0,120\n", crs=["32631"])["height_m"][0] == 120


@pytest.mark.parametrize(
    "text",
    [
        "tx_lat,tx_lon,rx_lat,rx_lon\n50.5,6,51,-7.5",
        "Latitude (Tx),Longitude (Tx),Receiver lat,RxLon\n50°30'N,6E,51N,7 30 W",
        "tx_lat_deg,tx_lat_min,tx_lon,rx_lat,rx_lon,rx_lon_ew\n50,30,6,51,7.5,W",
        'name,tx_wkt,rx_position\nA,"LINESTRING (6 50.5, 0 0)","51,-7.5"',
    ],
)
def test_links_have_two_ends(read, text):
    frame = read(text, LINKS)
    assert where(frame, "tx_lat", "tx_lon", "rx_lat", "rx_lon") == [50.5, 6, 51, -7.5]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("50.2,6.5", [50.2, 6.5, 20]),
        ("50.2, 6.5, 21", [50.2, 6.5, 21]),
        ("50,6, 21", [50, 6, 21]),
        ("-50.2 6.5", [-50.2, 6.5, 20]),
        ("50,2;6,5;21500 m", [50.2, 6.5, 21.5]),
        ("50,2, 6,5", [50.2, 6.5, 20]),
        ("50°12'S 6°30'W", [-50.2, -6.5, 20]),
    ],
)
def test_typed_points(text, expected):
    frame = Reader().typed([text, "0,0"], PLATFORMS)
    assert where(frame, "lat", "lon", "altitude_km") == pytest.approx(expected)
    assert frame["name"].tolist() == ["platform 1", "platform 2"]


@pytest.mark.parametrize(
    ("text", "cause"),
    [("50.2", "LAT,LON"), ("50,2,6,5", "LAT,LON"), ("140,6", "swapped"), ("5,6,21000", "to 50 km")],
)
def test_bad_typed_points(text, cause):
    with pytest.raises(InputError, match=cause):
        Reader().typed([text], PLATFORMS)
