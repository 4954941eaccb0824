"""Whatever a file declares is read or named, and a column of something else raises no alarm.

Expected values follow from the definitions: e.i.r.p. is power plus gain less the feeder's loss.
"""

import io
import json
import zipfile

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import geoint
from geoint.core.errors import InputError
from geoint.files.reading import CITIES, Column, Schema
from geoint.files.reading.schema import ALTITUDE, HEIGHT

EIRP = Column("eirp_dbw", low=-100, high=100)
ANTENNA = (Column("gain_dbi"), Column("azimuth_deg"), Column("elevation_deg"))
LICENCES = Schema("transmitters", (HEIGHT, EIRP, *ANTENNA, Column("frequency_ghz", low=0.03)))
PLATFORMS = Schema(
    "platforms",
    (ALTITUDE, EIRP, *map(Column, ("station_keeping_km", "off_axis_deg", "bandwidth_mhz"))),
)
SITES = Schema("sites", (HEIGHT, Column("max_frequency_ghz", lenient=True)))
LINKS = Schema("links", (EIRP, Column("gain_dbi", end="rx")), ends=("tx", "rx"))
HEADER = ["name", "lat", "lon", "eirp_dbw"]


def table(*rows):
    rows = [{"lat": 50, "lon": 6} | row for row in rows]
    return "\n".join("|".join(map(str, r)) for r in [rows[0], *(row.values() for row in rows)])


def workbook(*sheets, hidden=False, merged=(), stray=""):
    book = openpyxl.Workbook()
    for number, rows in enumerate(sheets):
        sheet = book.create_sheet(f"Sheet {number + 1}")
        sheet.sheet_state = "hidden" if hidden and number else "visible"
        for row in rows:
            sheet.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
        if stray:
            sheet[stray] = "x"
    book.save(content := io.BytesIO())
    return content.getvalue()


@pytest.mark.slow
@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=40)
@given(
    name=st.sampled_from(["Tx Power", "Output power", "Power", "Sendeleistung", "Potencia"]),
    power=st.sampled_from([("W", 10), ("dBW", 10), ("dBm", 40), ("kW", 0.01)]),
    gain=st.sampled_from([("Antenna gain (dBi)", 20), ("Tx gain (dBd)", 17.85), ("Gain", 20)]),
    loss=st.sampled_from([{}, {"Cable loss (dB)": 2}, {"Tx feeder loss": 3}]),
    schema=st.sampled_from([LICENCES, PLATFORMS]),
)
def test_power_and_gain_give_the_eirp(read, name, power, gain, loss, schema):
    cells = {f"{name} ({power[0]})": power[1], gain[0]: gain[1]} | loss
    assert read(table(cells), schema)["eirp_dbw"][0] == pytest.approx(30 - sum(loss.values()))


def test_power_and_gain_fill_only_the_rows_with_no_eirp(read):
    parts = {"Power (dBW)": 10, "Gain (dBi)": 20}
    text = table({"EIRP (dBW)": 27} | parts, {"EIRP (dBW)": ""} | parts)
    assert read(text, LICENCES)["eirp_dbw"].tolist() == [27, 30]
    assert read(table(parts), LICENCES, column=["eirp_dbw="])["eirp_dbw"].isna().all()


def test_a_radiated_power_gets_no_gain(read, said):
    frame = read(table({"Power (dBW)": 10, "Type": "ERP", "Gain (dBi)": 20}), LICENCES)
    assert frame["eirp_dbw"].isna().all()
    assert "'Power (dBW)' was not used" in said.warnings[0]


def test_the_eirp_of_a_link_has_the_transmitters_gain(read):
    text = "tx_lat,tx_lon,rx_lat,rx_lon,Tx power (dBm),Rx gain,Tx gain\n1,2,3,4,30,20,38"
    assert read(text, LINKS).loc[0, ["eirp_dbw", "gain_dbi"]].tolist() == [38, 20]


@pytest.mark.slow
def test_a_hub_with_too_much_power_and_gain_fails(write):
    cells = {"Tx power (W)": 10, "Gain (dBi)": 20, "Bandwidth (MHz)": 10}
    result = geoint.drs_check(write(table(cells)))
    assert result.layers["stations"]["eirp_dbw_mhz"][0] == pytest.approx(20)
    assert not result.summary["passes"]


@pytest.mark.slow
def test_a_platform_in_another_band_is_not_checked_by_the_rule_of_47_ghz(write):
    assert geoint.ras_check(write(table({"Frequency (MHz)": 47300}))).summary["passes"]
    with pytest.raises(InputError, match=r"row 2: sends at 31\.2 GHz"):
        geoint.ras_check(write(table({"Frequency (GHz)": 31.2})))


@pytest.mark.parametrize(
    ("schema", "cells"),
    [
        (LICENCES, {"EIRP (dBW)": 3, "Max EIRP (dBW)": 30}),
        (LICENCES, {"EIRP (dBm)": 40, "EIRP2 (W)": 11}),
        (LICENCES, {"eirp_dbw": 3, "ERP (dBW)": 3}),
        (CITIES, {"City population": 2_100_000, "Metro population": 11_000_000}),
        (LICENCES, {"Remarks": "New antenna. EIRP: 30 dBW"}),
        (LICENCES, {"radio": json.dumps({"eirp_dbw": 30})}),
        (LICENCES, {"Angle de site": 12}),
        (LICENCES, {"发射功率": 12}),
        (PLATFORMS, {"Flughöhe": 18}),
        (PLATFORMS, {"Flight level": "FL600"}),
        (PLATFORMS, {"Loiter radius (km)": 30}),
    ],
)
def test_a_value_that_was_not_read_is_named(read, said, schema, cells):
    read(table(cells), schema)
    assert [repr(list(cells)[-1]) in text for text in said.warnings] == [True]


@pytest.mark.parametrize(
    ("schema", "cells"),
    [
        (LICENCES, {"EIRP (dBm)": 40, "Min EIRP (W)": 9, "Rx EIRP (dBW)": 50}),
        (LICENCES, {"Bandwidth (MHz)": 28}),
        (PLATFORMS, {"alt_km": 20, "Wingspan (m)": 78, "Heading (deg)": 90, "Frequency (GHz)": 47}),
        (SITES, {"Max freq (GHz)": 95, "Baseline (km)": 20, "Wavelength (cm)": 21}),
        (SITES, {"Max frequency": "W band"}),
        (SITES, {"Elevation (m)": 300, "Tower height (m)": "n.a."}),
        (SITES, {"Altitude (m)": 12, "Altitude (ft)": 40}),
    ],
)
def test_an_ordinary_table_raises_no_alarm(read, said, schema, cells):
    read(table(cells), schema)
    assert not said.warnings


def test_an_elevation_that_follows_an_azimuth_is_an_angle(read):
    assert read(table({"Azimuth": 120, "Elevation": 2}), LICENCES)["elevation_deg"][0] == 2


@pytest.mark.parametrize(
    "header",
    ["Equivalent Isotropically Radiated Power (dBW)", "ЭИИМ (дБВт)", "等效全向辐射功率 (dBW)"],
)
def test_the_eirp_by_its_other_names(read, header):
    assert read(table({header: 30}), LICENCES)["eirp_dbw"][0] == 30


@pytest.mark.parametrize("stray", ["", "XFD900000"])
def test_a_merged_cell_holds_for_each_of_its_rows(read, stray):
    rows = [HEADER, ["A1", 50, 6, 30], ["A2"], ["B", 51, 7, 3]]
    frame = read(workbook(rows, merged=["B2:B3", "C2:C3", "D2:D3"], stray=stray), LICENCES)
    assert frame[["lat", "eirp_dbw"]].to_numpy().tolist() == [[50, 30], [50, 30], [51, 3]]


@pytest.mark.parametrize(
    ("second", "hidden", "is_named"),
    [
        ([HEADER, ["B", 51.5, 7, 30]], True, True),
        ([["B", 51.5, 7, 30]], False, True),
        ([["Notes"], ["Version", 2]], False, False),
    ],
)
def test_another_sheet_with_records_is_named(read, said, second, hidden, is_named):
    content = workbook([HEADER, ["A", 50, 6, 3]], second, hidden=hidden)
    read(content, LICENCES, sheet=["Sheet 1"])
    assert not said.warnings
    read(content, LICENCES)
    assert ["'Sheet 2'" in text for text in said.warnings] == [True] * is_named


def kml(description=""):
    point = "<Point><coordinates>6,50</coordinates></Point>"
    text = f"<description><![CDATA[{description}]]></description>"
    return f"<kml><Placemark>{text}{point}</Placemark></kml>"


@pytest.mark.parametrize(
    ("name", "content", "is_named"),
    [("b.kml", kml(), True), ("b.csv", "lat,lon\n1,2", True), ("b.txt", "Read me", False)],
)
def test_another_file_in_an_archive_is_named(read, said, name, content, is_named):
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        archive.writestr("doc.kml", kml())
        archive.writestr(name, content)
    read(packed.getvalue(), LICENCES)
    assert [name in text for text in said.warnings] == [True] * is_named


def test_the_table_in_a_kml_description(read):
    rows = "<tr><td>EIRP (dBW)</td> <td>30</td></tr><tr><td>Gain</td><td>&lt;Null&gt;</td></tr>"
    assert read(kml(f"<table>{rows}</table>"), LICENCES)["eirp_dbw"][0] == 30


def test_titles_that_span_headers(read):
    text = "Tx,,,,Rx,,\nLat,Lon,ERP (dBW),Gain,Lat,Lon,Gain\n1,2,10,38,3,4,20"
    found = read(text, LINKS).loc[0, ["tx_lat", "rx_lat", "eirp_dbw", "gain_dbi"]]
    assert found.tolist() == pytest.approx([1, 3, 12.15, 20])
    assert read(",,EIRP\nlat,lon,dBm\n1,2,60", LICENCES)["eirp_dbw"][0] == 30


def test_a_row_of_units_with_hemispheres(read):
    frame = read("name,lat,lon,EIRP\n[-],[°N],[°W],[dBm]\nA,51,3,60", LICENCES)
    assert frame.loc[0, ["lat", "lon", "eirp_dbw"]].tolist() == [51, -3, 30]


RECORD = {"lat": 50, "lon": 6, "height": 3000}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Sites (heights in feet)\nlat,lon,height\n50,6,3000", "was read in m"),
        (json.dumps({"units": {"height": "ft"}, "sites": [RECORD]}), "was read in m"),
        (json.dumps({"next": "page 2", "results": [RECORD]}), "one page"),
    ],
)
def test_what_a_file_says_outside_its_table(read, said, text, cause):
    read(text, SITES)
    assert cause in said.warnings[0]


def test_a_json_value_with_its_unit(read):
    text = json.dumps([{"lat": 50, "lon": 6, "eirp": {"value": 60, "unit": "dBm"}}])
    assert read(text, LICENCES)["eirp_dbw"][0] == 30
