"""A table as people save it must equal the clean one."""

import codecs
import contextlib
import csv
import datetime
import gzip
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from geoint.core import limits
from geoint.core.errors import InputError
from geoint.files.reading import checked_path, read_text, refuse_rows

CLEAN = "name,lat,lon,height_m\nPeña,37.0661,-3.3925,2850\nOnsala,57.3931,11.9178,20.5\n"
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
ROWS = [["Peña", 37.0661, -3.3925, 2850], ["Onsala", 57.3931, 11.9178, 20.5]]
HEADER = ["name", "lat", "lon", "height_m"]
reuses_fixtures = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])

VARIANTS = {
    "clean": CLEAN,
    "bom": codecs.BOM_UTF8 + CLEAN.encode(),
    "utf16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf16 with no mark": CLEAN.encode("utf-16-be"),
    "utf32": CLEAN.encode("utf-32"),
    "cp1252": CLEAN.encode("cp1252"),
    "gzip": gzip.compress(CLEAN.encode()),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "decimal commas": GERMAN,
    "points for thousands": GERMAN.replace("2850", "2.850"),
    "commas for thousands": CLEAN.replace("2850", '"2,850"'),
    "spaced thousands": CLEAN.replace("2850", "2\u202f850"),
    "declared separator": "sep=;\n" + GERMAN,
    "bars": CLEAN.replace(",", " | "),
    "spaces": "# " + CLEAN.replace(",", "   "),
    "titles": "Stations, 2024\nName: register\n\n" + CLEAN,
    "blank rows": CLEAN.replace("\n", "\n\n,,,\n"),
    "trailing separators": CLEAN.replace("\n", ",,\n"),
    "capitals": CLEAN.replace("name,lat,lon,height_m", "SITE NAME,Latitude (°N),LONG,Height [m]"),
    "unit twice": CLEAN.replace("height_m", "height_m (m)"),
    "units row": CLEAN.replace("height_m\n", "height_m\n,deg,deg,m\n"),
    "comment": CLEAN.replace("Onsala", "# checked in May\nOnsala"),
    "repeated header": CLEAN.replace("Onsala", "name,lat,lon,height_m\nOnsala"),
    "footnote": CLEAN + "\nFrom the register\n",
    "total": CLEAN + "Total,94.4592,8.5253,2870.5\n",
    "padded quotes": CLEAN.replace("Onsala", ' "Onsala" '),
}


@pytest.mark.parametrize("variant", VARIANTS)
def test_variant_equals_the_clean_table(read, variant):
    frame = read(VARIANTS[variant])
    assert frame[HEADER].to_numpy().tolist() == ROWS
    assert frame.crs == "EPSG:4326"
    assert frame.geometry.x.tolist() == frame["lon"].tolist()


@pytest.mark.parametrize(
    ("variant", "text"), [("footnote", "footnote"), ("total", "total"), ("cp1252", "--encoding")]
)
def test_what_is_left_out_or_guessed_is_warned_of(read, said, variant, text):
    read(VARIANTS[variant])
    assert text in said.warnings[0]


def test_a_station_called_total_stays(read):
    assert len(read(CLEAN + "Total,43.4,-0.6,100\n")) == 3


def test_encoding_flag(read, write):
    text = CLEAN.replace("Peña", "Пущино")
    assert read(text.encode("koi8-r"), encoding="koi8-r")["name"][0] == "Пущино"
    assert read_text(write(b"a\r\nb\r")) == "a\nb\n"


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "is empty"),
        ("lat,lon\n", "no rows"),
        ("50,6\n51,7\n", "no header"),
        ("name,lat,lon\nA,50,5,6,8\n", "row 2: has more cells"),
        ('name,lat,lon\n"A,50,6\nB,51,7\n', "row 2: a quotation mark"),
        (CLEAN + "Yebes\n", "row 4, column 'lat'"),
        ("name,lat,lon\nÅéü,1,2\n".encode() + b"\xff,1,2\n", "line 3: a byte is not UTF-8"),
        (b"%PDF-1.7", "does not read"),
        (b"PK\x03\x04broken", "damaged"),
        (b"\xd0\xcf\x11\xe0broken", "spreadsheet"),
    ],
)
def test_broken_files(read, content, cause):
    with pytest.raises(InputError, match=cause):
        read(content)


def test_all_bad_rows_are_reported_together_by_their_line(read):
    with pytest.raises(InputError) as refusal:
        read('Title\nname,lat,lon,height_m\n"A\nB",140,6,0\n\nC,50,x,0\nD,50,6,tall\nE,50,6,1\n')
    message = str(refusal.value)
    assert "3 bad rows" in message
    for part in ("row 3, column 'lat': '140'", "row 6, column 'lon': 'x'", "row 7, column 'height"):
        assert part in message


def test_a_study_refuses_rows_in_the_same_form(read):
    frame = read("Title\n" + CLEAN)
    refuse_rows(frame, frame["lat"] > 80, "is too far north.")
    north = frame[frame["lat"] > 50]
    with pytest.raises(InputError, match=r"table\.csv, row 4: is too low\."):
        refuse_rows(north, north["height_m"] < 100, "is too low.")


def test_other_columns_pass_through_and_text_stays_text(read):
    names = ["=HYPERLINK(1)", "<script>", "$x^$", "臼田", "NA"]
    frame = read("name,lat,lon,code,n,Geometry\n" + "".join(f"{n},1,2,007,3,x\n" for n in names))
    assert frame["name"].tolist() == names
    assert frame.loc[0, ["code", "n", "Geometry_2"]].tolist() == ["007", 3, "x"]


def test_frames_of_any_dtype_agree_and_are_not_changed(read):
    given = pd.DataFrame(
        {"lat": np.float32([50.2]), "lon": np.int64([6]), "height_m": pd.array([None], "Int64")},
        index=pd.Index(["A"], name="name"),
    )
    before = given.copy()
    frame = read(given)
    assert frame[HEADER].to_numpy().tolist() == [["A", 50.2, 6.0, 0.0]]
    assert (frame.dtypes[HEADER[1:]] == np.float64).all()
    pd.testing.assert_frame_equal(given, before)
    assert not given.attrs


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def test_the_sheet_with_known_headers_is_read(read):
    frame = read(workbook(Notes=[["Read me"]], Empty=[], Data=[["Title"], [], HEADER, *ROWS]))
    assert frame[HEADER].to_numpy().tolist() == ROWS
    assert frame.attrs["rows"] == (4, 5)


@pytest.mark.parametrize("sheet", ["b", "2", "stations:B"])
def test_two_likely_sheets_need_a_choice(read, sheet):
    data = workbook(A=[HEADER, ROWS[0]], B=[HEADER, ROWS[1]])
    with pytest.raises(InputError, match="--sheet"):
        read(data)
    assert read(data, sheet=[sheet])["name"].tolist() == ["Onsala"]


@pytest.mark.parametrize("cell", ["#DIV/0!", "=1+1"])
def test_a_failed_formula_does_not_take_the_default(read, cell):
    with pytest.raises(InputError, match=r"row 2, column 'height_m'.*not a number"):
        read(workbook(A=[HEADER, ["A", 1, 2, cell]]))


def test_angles_that_a_spreadsheet_took_for_times(read):
    row = ["A", datetime.timedelta(hours=50, minutes=30), datetime.time(6, 45)]
    assert read(workbook(A=[HEADER[:3], row])).loc[0, ["lat", "lon"]].tolist() == [50.5, 6.75]


def test_ods(read):
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string" office:string-value="{value}"/>'
        return f'<table:table-cell office:value-type="float" office:value="{value}"/>'

    rows = (f"<table:table-row>{''.join(map(cell, r))}</table:table-row>" for r in [HEADER, *ROWS])
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml", f'<x><table:table table:name="A">{"".join(rows)}</table:table></x>'
        )
    assert read(file.getvalue())[HEADER].to_numpy().tolist() == ROWS


@pytest.mark.parametrize("path", ["https://a.invalid/x", "s3://b/x", "/vsicurl/x", "zip://x.zip"])
def test_a_path_is_never_a_url(path):
    with pytest.raises(InputError, match="only local files"):
        checked_path(path)


def test_missing_files_and_folders(write, tmp_path):
    write(CLEAN, "sites.csv")
    with pytest.raises(InputError, match=r"no such file\. Did you mean 'sites\.csv'"):
        checked_path(tmp_path / "site.csv")
    with pytest.raises(InputError, match="folder"):
        checked_path(tmp_path)


def test_limits(read, monkeypatch):
    monkeypatch.setattr(limits, "ROWS", limits.Limit("rows", 1))
    with pytest.raises(InputError, match="2 rows is past the limit"):
        read(CLEAN)
    monkeypatch.setattr(limits, "FILE_BYTES", limits.Limit("bytes", 1000))
    with pytest.raises(InputError, match="bytes is past the limit"):
        read(CLEAN * 100)
    with pytest.raises(InputError, match="unpacked"):
        read(gzip.compress(CLEAN.encode() * 100))


@pytest.mark.slow
@reuses_fixtures
@given(
    st.lists(
        st.tuples(
            st.text('ab ,;|"\t\né臼', max_size=8).map("<{}>".format),
            st.floats(-90, 90),
            st.floats(-180, 180),
        ),
        min_size=1,
        max_size=4,
    ),
    st.sampled_from(",;\t|"),
    st.sampled_from(".,"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_whatever_the_csv_module_writes_comes_back(read, rows, separator, mark, encoding):
    writer = csv.writer(file := io.StringIO(), delimiter=separator)
    writer.writerow(HEADER[:3])
    writer.writerows([name, *(repr(v).replace(".", mark) for v in rest)] for name, *rest in rows)
    frame = read(file.getvalue().encode(encoding))
    assert list(frame[HEADER[:3]].itertuples(index=False, name=None)) == rows


@pytest.mark.slow
@reuses_fixtures
@given(st.integers(0, len(CLEAN)), st.binary(max_size=6) | st.text(',;"\n-.e9 {<').map(str.encode))
def test_a_damaged_file_is_read_or_refused_and_never_crashes(read, place, noise):
    data = CLEAN.encode()
    with contextlib.suppress(InputError):
        assert read(data[:place] + noise + data[place:])["lat"].between(-90, 90).all()
