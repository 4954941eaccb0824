"""No word of a header is dropped, and no default stands in silently.

Expected values follow from the definitions: a dipole has 2.15 dBi, and a foot is 0.3048 m.
"""

import contextlib
import json
import math

import geopandas as gpd
import pyproj
import pytest
import shapely
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from geoint.core.errors import InputError
from geoint.files.reading import Column, Schema
from geoint.files.reading.schema import ALTITUDE, HEIGHT

MAST = Column("antenna_height_m", low=0, high=1000)
SITES = Schema("sites", (HEIGHT,))
LICENCES = Schema(
    "transmitters",
    (
        *(HEIGHT, MAST, Column("eirp_dbw"), Column("gain_dbi"), Column("azimuth_deg")),
        *(Column("elevation_deg"), Column("downtilt_deg"), Column("bandwidth_mhz", low=0)),
        Column("frequency_ghz", low=0.03, high=300),
    ),
)
LINKS = Schema(
    "links",
    (
        Column("tx_height_m"),
        Column("rx_height_m"),
        Column("eirp_dbw"),
        Column("gain_dbi", end="rx"),
    ),
    ends=("tx", "rx"),
)
reuses_fixtures = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
STYLES = st.sampled_from(
    [
        lambda words, unit: " ".join(words) + f" ({unit})",
        lambda words, unit: "_".join([*words, unit]).lower().replace(" ", "_"),
        lambda words, unit: " ".join(words).upper() + f" [{unit}]",
        lambda words, unit: "".join(word.title().replace(" ", "") for word in words) + f" {unit}",
    ]
)
LINK_ENDS = {"tx_lat": 1, "tx_lon": 2, "rx_lat": 3, "rx_lon": 4}


def table(*rows, position=None):
    """A table of the rows, each a mapping from header to cell."""
    rows = [(position or {"lat": 50, "lon": 6}) | row for row in rows]
    return "\n".join("|".join(map(str, r)) for r in [rows[0], *(row.values() for row in rows)])


@pytest.mark.slow
@reuses_fixtures
@given(
    names=st.sampled_from([("Tx", "Rx"), ("Transmitter", "Receiver"), ("Transmit", "Receive")]),
    end_first=st.booleans(),
    style=STYLES,
    data=st.data(),
)
def test_each_end_of_a_link_keeps_its_own_values(read, names, end_first, style, data):
    cells = {}
    for end, (gain, height) in zip(names, [(38, 400), (20, 2400)], strict=True):
        for words, unit, value in (["antenna gain", "dBi", gain], ["elevation", "m", height]):
            cells[style([end, words] if end_first else [words, end], unit)] = value
    shuffled = dict(data.draw(st.permutations(list(cells.items()))))
    frame = read(table(shuffled, position=LINK_ENDS), LINKS)
    assert frame.loc[0, ["gain_dbi", "tx_height_m", "rx_height_m"]].tolist() == [20, 400, 2400]


@pytest.mark.parametrize(
    ("schema", "cells", "cause"),
    [
        (LINKS, {"Tx gain (dBi)": 38}, "the transmitter's"),
        (LINKS, {"Gain (Tx)": 38}, "the transmitter's"),
        (LINKS, {"Rx EIRP (dBW)": 8}, "the receiver's"),
        (LICENCES, {"Rx antenna gain": 38}, "the receiver's"),
        (LICENCES, {"Tilt": 3}, "downtilt_deg=Tilt"),
        (LICENCES, {"Elevation": 12}, "height_m=Elevation"),
        (LICENCES, {"Ground elevation (m)": 400, "Height (m)": 30}, "antenna_height_m=Height"),
        (LICENCES, {"EIRP (W)": 100, "ERP (W)": 100}, "2 columns that could be eirp_dbw"),
        (LICENCES, {"eirp_dbw": 30, "eirp_unit": "dBm"}, "'eirp_unit' says dBm"),
        (LICENCES, {"EIRP": 30, "EIRP_UNIT": "furlongs"}, "not in a unit of power"),
        (SITES, {"Tx height (m)": 1, "Rx height (m)": 2}, "2 columns that could be height_m"),
        (SITES, {"Elevation (m)": 2850, "Height (m)": 35}, "2 columns that could be height_m"),
        (LICENCES, {"height": 30, "height_ref": "AGL"}, "column antenna_height_m"),
        (LICENCES, {"ELEVATION": 41, "HEIGHT": 15, "TILT": 2}, "ground_m=ELEVATION"),
        (SITES, {"Height AGL (m)": 30}, "--column height_m= "),
    ],
)
def test_real_doubt_is_refused(read, schema, cells, cause):
    with pytest.raises(InputError, match=cause):
        read(table(cells, position=LINK_ENDS if schema.ends else None), schema)


def test_a_site_is_not_assumed_to_be_the_transmitter(read):
    with pytest.raises(InputError, match="2 columns that could be lat"):
        read(table({}, position=LINK_ENDS), SITES)
    assert read(table({}, position=LINK_ENDS), LICENCES)["lat"][0] == 1


POWERS = {"dBW": lambda w: 10 * math.log10(w), "dBm": lambda w: 10 * math.log10(w) + 30}
POWERS |= {"W": lambda w: w, "kW": lambda w: w / 1000}
ERP_NAMES, EIRP_NAMES = ["ERP", "e.r.p.", "Tx ERP"], ["EIRP", "E.I.R.P.", "Antenna EIRP"]


@pytest.mark.slow
@settings(reuses_fixtures, max_examples=150)
@given(
    name=st.sampled_from([*ERP_NAMES, *EIRP_NAMES, "Max ERP", "ERP horizontal"]),
    units=st.lists(st.sampled_from(list(POWERS)), min_size=1, max_size=3),
    where=st.sampled_from(["header", "cell", "flag", "{}_UNIT", "{} units", "Unit of {}", "Unit"]),
    by_flag=st.booleans(),
    style=STYLES,
)
def test_a_power_is_the_same_however_it_is_written(read, name, units, where, by_flag, style):
    watts = 100 if name in EIRP_NAMES else 100 / 10**0.215
    header = style([name], units[0]) if where == "header" else name
    rows = []
    for unit in units[:1] if where in ("header", "flag") else units:
        value = f"{POWERS[unit](watts):.9f}"
        rows.append({header: f"{value} {unit}" if where == "cell" else value})
        rows[-1] |= {where.format(name): unit} if "nit" in where.lower() else {}
    by_flag |= name not in ERP_NAMES + EIRP_NAMES
    options = {"column": [f"eirp_dbw={header}"] if by_flag else []}
    options["unit"] = [f"eirp={units[0]}"] if where == "flag" else []
    assert read(table(*rows), LICENCES, **options)["eirp_dbw"].tolist() == pytest.approx(
        [20] * len(rows)
    )


@pytest.mark.parametrize(
    ("rows", "options"),
    [
        ([{"EIRP (dBW)": 20, "ERP (dBW)": ""}, {"EIRP (dBW)": "", "ERP (dBW)": 17.85}], {}),
        ([{"EIRP (dBm)": 50, "ERP (dBW)": 17.85}], {}),
        ([{"ERP (dBW)": 20, "Type": "EIRP"}, {"ERP (dBW)": 17.85, "Type": "ERP"}], {}),
        ([{"P": "17.85 dBW ERP"}, {"P": "20 dBW e.i.r.p."}], {"column": ["eirp_dbw=P"]}),
        ([{"Power (dBW ERP)": 17.85}], {"column": ["eirp_dbw=#3"]}),
        ([{"Power (dBW)": 17.85}], {"column": ["erp_dbw=#3"]}),
        ([{"MAXERP (dBkW)": -12.15}], {"column": ["eirp_dbw=#3"]}),
        ([{"erph": 17.85}], {"column": ["eirp_dbw=#3"], "unit": ["eirp=dBW"]}),
        ([{"PAR (dBW)": 17.85}], {"column": ["eirp_dbw=#3"]}),
    ],
)
def test_erp_and_eirp_in_one_table(read, rows, options):
    levels = read(table(*rows), LICENCES, **options)["eirp_dbw"]
    assert levels.tolist() == pytest.approx([20] * len(rows))


@pytest.mark.slow
@reuses_fixtures
@given(
    ground=st.sampled_from(["ele", "Ground elevation", "Site elevation", "Terrain height AMSL"]),
    mast=st.sampled_from(["Antenna height", "Height AGL", "Mast height", "Height above ground"]),
    units=st.tuples(*[st.sampled_from(["m", "ft"])] * 2),
    style=STYLES,
    schema=st.sampled_from([SITES, LICENCES]),
)
def test_the_ground_and_the_mast_add_up(read, ground, mast, units, style, schema):
    cells = {style([ground], units[0]): 1000, style([mast], units[1]): 100}
    ground_m, mast_m = (
        n * {"m": 1, "ft": 0.3048}[u] for n, u in zip((1000, 100), units, strict=True)
    )
    assert read(table(cells), schema)["height_m"][0] == pytest.approx(ground_m + mast_m)


@pytest.mark.parametrize("header", ["Antenna height AMSL (m)", "Antenna height (m a.s.l.)"])
def test_an_antenna_height_above_sea_level_is_not_a_mast(read, header):
    frame = read(table({header: 430}), LICENCES)
    assert frame["height_m"][0] == 430
    assert math.isnan(frame["antenna_height_m"][0])


def test_a_third_coordinate_wins_over_the_bare_ground(read):
    mast_top = gpd.GeoDataFrame({"ele": [400]}, geometry=[shapely.Point(6, 50, 430)], crs=4326)
    assert read(mast_top, SITES)["height_m"][0] == 430


HOLDERS = {
    "height_m": ["height", "elevation", "alt", "hgt", "ele", "altitude"],
    "eirp_dbw": ["eirp", "erp", "e.i.r.p.", "power"],
    "gain_dbi": ["gain"],
    "azimuth_deg": ["azimuth", "az", "bearing"],
    "downtilt_deg": ["tilt", "downtilt"],
    "frequency_ghz": ["frequency", "freq"],
    "bandwidth_mhz": ["bandwidth", "bw"],
}
UNITS = dict(zip(HOLDERS, ["m", "dBW", "dBi", "deg", "deg", "GHz", "MHz"], strict=True))
WORDS = st.sampled_from(["", "max", "Tx", "Rx", "licensed", "antenna", "main", "A", "2", "of beam"])


@pytest.mark.slow
@settings(reuses_fixtures, max_examples=300)
@given(st.sampled_from(list(HOLDERS)), WORDS, WORDS, STYLES, st.booleans(), st.data())
def test_a_column_that_could_hold_a_value_is_read_or_named(
    read, said, column, before, after, style, has_unit, data
):
    word = data.draw(st.sampled_from([*HOLDERS[column], *["wartosc"] * has_unit]))
    words = list(filter(None, [before, word, after]))
    header = style(words, UNITS[column]) if has_unit else " ".join(words)
    said.warnings.clear()
    try:
        frame = read(table({header: 7}), LICENCES)
    except InputError as refusal:
        told = [str(refusal)]
    else:
        told = [] if frame.attrs["given"] else said.warnings or ["nothing was said"]
    assert all(repr(header) in text for text in told)


def test_a_blank_that_another_column_could_fill_is_warned_of(read, said):
    read(table({"eirp_dbw": 3, "Max ERP (W)": ""}, {"eirp_dbw": "", "Max ERP (W)": 9}), LICENCES)
    assert "row 3 gives no eirp_dbw" in said.warnings[0]


@pytest.mark.parametrize("header", ["Dish diameter (m)", "Owner", "Licence number", "Rx lat"])
def test_a_column_of_something_else_raises_no_alarm(read, said, header):
    read(table({header: 7}), SITES)
    assert not said.warnings


@pytest.mark.parametrize(
    ("name", "header"), [("height_m", "Height AGL (m)"), ("elevation_deg", "Downtilt")]
)
def test_a_flag_against_the_header_is_obeyed_with_a_warning(read, said, name, header):
    assert read(table({header: 7}), LICENCES, column=[f"{name}={header}"])[name][0] == 7
    assert "header says" in said.warnings[0]


def test_a_row_with_no_unit_in_a_unit_column_needs_the_flag(read):
    text = table({"Height": 100, "Height unit": "ft"}, {"Height": 100, "Height unit": ""})
    with pytest.raises(InputError, match=r"row 3.*has no unit in 'Height unit'"):
        read(text, SITES)
    assert read(text, SITES, unit=["height=m"])["height_m"].tolist() == pytest.approx([30.48, 100])


def test_a_column_of_types_that_holds_units(read):
    rows = [{"gain": 10, "gain_type": unit} for unit in ("dBd", "dBi")]
    assert read(table(*rows), LICENCES)["gain_dbi"].tolist() == pytest.approx([12.15, 10])


def test_units_of_height_and_position_in_their_own_columns(read):
    rows = [
        {"latitude": 0.5, "latitude_unit": "radian", "elevation": 100, "elevation_unit": "foot"},
        {"latitude": 0.5, "latitude_unit": "degree", "elevation": 80, "elevation_unit": "meter"},
    ]
    frame = read(table(*rows, position={"lon": 6}), LICENCES)
    assert frame["lat"].tolist() == pytest.approx([math.degrees(0.5), 0.5])
    assert frame["height_m"].tolist() == pytest.approx([30.48, 80])


GRIDS = {  # a place in each grid, and the metres in its unit
    2180: (53.1, 18.5, 1),
    3006: (59.3, 18.1, 1),
    31467: (50.5, 9.2, 1),
    2193: (-41.3, 174.8, 1),
    6677: (35.7, 139.7, 1),
    3035: (50.5, 6.9, 1),
    27700: (52.2, -1.5, 1),
    2232: (39.7, -105.0, 1200 / 3937),
    2222: (32.2, -110.9, 0.3048),
}


@pytest.mark.slow
@pytest.mark.parametrize("code", GRIDS)
@pytest.mark.parametrize("as_gis", [True, False])
def test_x_y_and_z_are_never_misplaced(read, code, as_gis):
    """pyproj gives the coordinates, in the grid's own order or with the easting first."""
    lat, lon, metres = GRIDS[code]
    x, y = pyproj.Transformer.from_crs(4326, code, always_xy=True).transform(lon, lat)
    axis = pyproj.CRS(code).axis_info[0]
    swapped = not as_gis and axis.direction == "north" and axis.abbrev != "Y"
    text = table({"Z": 1000}, position={"X": y, "Y": x} if swapped else {"X": x, "Y": y})
    flags = [f"easting={'XY'[swapped]}", f"northing={'YX'[swapped]}"]
    expected = pytest.approx([lat, lon, 1000 * metres], abs=1e-5)
    where = ["lat", "lon", "height_m"]
    assert read(text, SITES, crs=[code], column=flags).loc[0, where].tolist() == expected
    with (
        pytest.raises(InputError, match="X axis")
        if code in (2180, 6677)
        else contextlib.nullcontext()
    ):
        assert read(text, SITES, crs=[code]).loc[0, where].tolist() == expected
    point = gpd.GeoDataFrame(geometry=[shapely.Point(x, y, 1000)], crs=code)
    assert read(point, SITES).loc[0, where].tolist() == expected


def test_metres_in_a_header_hold_on_a_grid_in_feet(read):
    x, y = pyproj.Transformer.from_crs(4326, 2222, always_xy=True).transform(-110.9, 32.2)
    frame = read(f"x (m),y (m),z (m)\n{x * 0.3048},{y * 0.3048},700\n", SITES, crs=[2222])
    assert frame.loc[0, ["lat", "lon", "height_m"]].tolist() == pytest.approx([32.2, -110.9, 700])


@pytest.mark.slow
@reuses_fixtures
@given(st.floats(-89, 89).map(lambda v: round(v, 4)), st.integers(-179, 179))
def test_an_array_of_coordinates_has_the_longitude_first(read, lat, lon):
    frame = read(json.dumps([{"coordinates": [lon, lat, 17000]}]), Schema("platforms", (ALTITUDE,)))
    assert frame.loc[0, ["lat", "lon", "altitude_km"]].tolist() == [lat, lon, 17]


def test_any_other_array_needs_its_order(read):
    text = json.dumps([{"position": [50.5, 6.9]}])
    with pytest.raises(InputError, match="--column latlon=position"):
        read(text)
    assert read(text, column=["latlon=position"])["lat"][0] == 50.5
    assert read(text, column=["lonlat=position"])["lat"][0] == 6.9
    assert read('name,lon_lat\nA,"6.9, 50.5"')["lat"][0] == 50.5
