"""Units and headers. Expected values follow from the definitions of the units."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from geoint.core.errors import InputError
from geoint.files.reading import CITIES, Column, Reader, ReadOptions, Schema
from geoint.files.reading.numbers import readings
from geoint.files.reading.units import convert, parse_unit


def one(header, cell):
    return f"lat;lon;{header}\n50.5;6.5;{cell}\n"


@pytest.mark.parametrize(
    ("header", "cell", "name", "expected"),
    [
        ("height_m", "-430", "height_m", -430),
        ("Height (m)", "5050", "height_m", 5050),
        ("alt_ft", "1000", "height_m", 304.8),
        ("heightft", "1000", "height_m", 304.8),
        ("Height AMSL (ft)", "1000", "height_m", 304.8),
        ("Height above sea level in m", "346", "height_m", 346),
        ("height_m", "1'000'", "height_m", 304.8),
        ("HeightKm", "2.5", "height_m", 2500),
        ("Site elevation in m a.s.l.", "346", "height_m", 346),
        ("Elevation (deg)", "5", "elevation_deg", 5),
        ("Elevation angle", "5°", "elevation_deg", 5),
        ("Elevation (m)", "5", "height_m", 5),
        ("height_m", "2 km", "height_m", 2000),
        ("height_m", "n/a", "height_m", 0),
        ("Frequency", "26 GHz", "frequency_ghz", 26),
        ("Frequency", "26", "frequency_ghz", 26),
        ("FREQ_MHZ", "26 500", "frequency_ghz", 26.5),
        ("Power [dBm]", "30", "power_dbw", 0),
        ("Tx power (W)", "100", "power_dbw", 20),
        ("power", "100 mW", "power_dbw", -10),
        ("E.I.R.P. dB(W/MHz)", "−8", "eirp_dbw_mhz", -8),
        ("EIRP (dBm/Hz)", "-30", "eirp_dbw_mhz", 0),
        ("eirp_dbw_4khz", "0", "eirp_dbw_mhz", 10 * math.log10(250)),
        ("Antenna gain (dBd)", "10", "gain_dbi", 12.15),
    ],
)
def test_units_in_headers_and_cells(read, said, header, cell, name, expected):
    assert read(one(header, cell))[name][0] == pytest.approx(expected, abs=1e-9)
    assert not said.warnings


def test_a_bare_header_goes_to_the_namesake_that_its_unit_fits(read):
    both = Schema("platforms", (Column("eirp_dbw"), Column("eirp_dbw_mhz")))
    assert read(one("EIRP", "3"), both, unit=["eirp=dBW/MHz"]).attrs["given"] == ("eirp_dbw_mhz",)
    assert read(one("EIRP", "3 dBW/MHz"), both).attrs["given"] == ("eirp_dbw_mhz",)
    assert read(one("EIRP [dBm]", "3"), both).attrs["given"] == ("eirp_dbw",)


def test_a_total_power_is_spread_over_the_bandwidth_but_never_scaled_up(read, said):
    frame = read("lat,lon,EIRP [dBm],BW (kHz)\n1,2,50,10000\n1,2,50,25\n")
    assert frame["eirp_dbw_mhz"].tolist() == pytest.approx([10, 20])
    assert not said.warnings


def test_a_total_power_with_no_bandwidth_is_the_worst_case_and_warned_of(read, said):
    assert read(one("EIRP [dBm]", 50), unit=["eirp=dBm/MHz"])["eirp_dbw_mhz"][0] == 20
    assert not said.warnings
    assert read(one("EIRP [dBm]", 50))["eirp_dbw_mhz"][0] == 20
    assert "worst case" in said.warnings[0]


@pytest.mark.parametrize(
    ("header", "cell", "cause", "options", "name", "expected"),
    [
        ("Power", "30", "--unit power=", {"unit": ["power=dBm"]}, "power_dbw", 0),
        ("Power (MW)", "1", "--unit power=", {"unit": ["power=mW"]}, "power_dbw", -30),
        ("Height (AGL)", "9", "--column height_m= ", {"column": ["height_m="]}, "height_m", 0),
        ("hieght_m", "9", "height_m=hieght_m", {"column": ["height_m=hieght_m"]}, "height_m", 9),
        ("Mast height ft", "10", "If that is it", {"column": ["height=#3"]}, "height_m", 3.048),
        ("Type", "Subscriber", "kind=Type", {"column": ["kind=type"]}, "kind", "subscriber"),
        ("alt_m;Elevation (m)", "1;2", "2 columns", {"column": ["height=alt_m"]}, "height_m", 1),
        ("Elevation", "30", "height_m=Elevation", {"unit": ["elevation=m"]}, "height_m", 30),
        ("Frequency", "26000", "no unit", {"unit": ["frequency=MHz"]}, "frequency_ghz", 26),
    ],
)
def test_ambiguity_names_the_flag_that_settles_it(
    read, header, cell, cause, options, name, expected
):
    with pytest.raises(InputError, match=cause):
        read(one(header, cell))
    assert read(one(header, cell), **options)[name][0] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("cell", "mark", "other"), [("2,850", "comma", "point"), ("2.850", "point", "comma")]
)
def test_a_mark_that_could_be_decimal_or_part_thousands(read, cell, mark, other):
    text = f"lat;lon;height_m\n50;6;{cell}\n"
    with pytest.raises(InputError, match="--decimal"):
        read(text)
    assert read(text, decimal=mark)["height_m"][0] == 2.85
    assert read(text, decimal=other)["height_m"][0] == 2850


@pytest.mark.parametrize(
    ("header", "cell", "cause"),
    [
        ("height_m", "9500", "from -500 to 9,000 m"),
        ("height_m", "5 GHz", "not in a unit of length"),
        ("height_m", "1e999", "not a number"),
        ("height_m", "10-20", "not a number"),
        ("height_m", "12 34", "not a number"),
        ("power_w", "0", "above 0"),
        ("kind", "hubb", "Did you mean 'hub'"),
        ("active", "maybe", "'yes' and 'no'"),
    ],
)
def test_bad_cells(read, header, cell, cause):
    with pytest.raises(InputError, match=f"row 2, column '{header}'.*{cause}"):
        read(one(header, cell))


@pytest.mark.parametrize(
    ("header", "cell", "text"),
    [
        ("Height", "2.1", "no unit"),
        ("PSD (dBW/MHz)", "3", "not used"),
    ],
)
def test_doubts_that_are_warned_of(read, said, header, cell, text):
    read(one(header, cell))
    assert text in said.warnings[0]


def test_defaults(read):
    frame = read("lat,lon,kind,active\n1,2,,\n1,2,SUBSCRIBER,No\n")
    assert frame["name"].tolist() == ["station 1", "station 2"]
    assert frame["kind"].tolist() == ["hub", "subscriber"]
    assert frame["active"].tolist() == [True, False]
    assert frame["gain_dbi"].isna().all()
    assert frame.attrs["given"] == ("kind", "active")


@pytest.mark.parametrize(
    "options",
    [
        {"column": ["gain=G"]},
        {"column": ["sites:lat=lat"]},
        {"unit": ["height=ft"]},
        {"sheet": ["Data"]},
        {"crs": ["EPSG:27700"]},
        {"year": 2015},
    ],
)
def test_an_option_that_changes_nothing_is_refused(read, options):
    with pytest.raises(InputError, match="was not used"):
        read(one("height_m", 1), **options)


def test_options_go_to_each_table_or_to_the_one_named(write):
    path = write("A,B,C\n1,2,3\n")
    reader = Reader(ReadOptions(column=("lat=A", "lon=B", "sites:lon=C")))
    assert reader.points(path, Schema("sites"))["lon"][0] == 3
    assert reader.points(path, Schema("platforms"))["lon"][0] == 2
    reader.finish()


def test_a_table_with_no_position(write):
    mask = Schema("mask", (Column("angle_deg", required=True), Column("pfd_dbw_m2_mhz")))
    frame = Reader().table(write("Angle (°);pfd [dB(W/(m²·4 kHz))]\n0,5;-150\n"), mask)
    assert frame.iloc[0].tolist() == pytest.approx([0.5, -150 + 10 * math.log10(250)])
    with pytest.raises(InputError, match="no column 'angle_deg'"):
        Reader().table(write("theta,pfd_dbw_m2_mhz\n1,2\n"), mask)


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (one("population", "4 222 000"), {}),
        (one("Population (thousands)", "4222"), {}),
        (one("Pop ('000)", "4222"), {}),
        (one("pop", "4.222 million"), {}),
        (one("population", "4222"), {"unit": ["population=thousands"]}),
        ("Cities (thousands)\n" + one("2010;2015", "1;4222"), {"year": 2015}),
        (one("pop_2015", "4222000"), {}),
    ],
)
def test_population(read, text, options):
    assert read(text, CITIES, **options)["population"][0] == pytest.approx(4_222_000)


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (one("population", "4222"), {}, "--unit population=thousands"),
        (one("population", "-5"), {}, "row 2.*must be from 0"),
        (one("population", "4222000"), {"unit": ["population=thousands"]}, "must be from 0"),
        (one("2010;2015", "1;2"), {}, "--year"),
        (one("2010;2015", "1;2"), {"year": 2012}, "It has 2010 and 2015"),
        (one("size", "1"), {}, "--column population="),
    ],
)
def test_doubtful_population(read, text, options, cause):
    with pytest.raises(InputError, match=cause):
        read(text, CITIES, **options)


def test_countries_by_name_code_or_position(read, said):
    rows = ["NA,-22.6,17.1", "Deutschland?,52.5,13.4", "840,40.7,-74", "Amerika,41.9,-87.7"]
    text = "country,lat,lon,population\n" + "".join(f"{row},500000\n" for row in rows)
    assert read(text, CITIES)["country"].tolist() == ["NA", "DE", "US", "US"]
    assert "'Amerika'" in said.notes[-1]
    assert read("lat,lon,pop\n41.9,-87.7,9e6\n", CITIES)["country"][0] == "US"


@given(st.integers(-(10**12), 10**12), st.sampled_from([",.", ".,", " ,", " .", "'."]))
def test_any_grouped_number_is_read_under_its_mark(hundredths, marks):
    text = f"{hundredths / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert readings(text + " km") == ({marks[1]: hundredths / 100}, "km")


@given(st.floats(-100, 100), st.sampled_from(["W/Hz", "mW/kHz", "dBm/4kHz", "dBW per 40 kHz"]))
def test_conversion_there_and_back(level, text):
    unit, canonical = parse_unit(text), parse_unit("dBW/MHz")
    there = convert(np.array([level]), canonical, unit)
    assert convert(there, unit, canonical)[0] == pytest.approx(level, abs=1e-9)
