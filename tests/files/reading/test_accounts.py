"""Every record is used, or left out with a reason.

Each test builds a file from parts that it counts itself, and compares the reader's account.
"""

import io
import json

import openpyxl
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from geoint.core import accounts
from geoint.core.errors import InputError
from geoint.files.reading import CITIES, Column, Reader, ReadOptions, Schema, keep_rows

SITES = Schema("sites", (Column("height_m", default=0),))
reuses_fixtures = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
NAMES = st.sampled_from(["A", "Site", "North", "East", "Station", "lat", "Total", "2015", "#7", ""])
LATITUDES = st.sampled_from(["50", "-0.5", "12.25", "50°30'N", "7 30 00 S"])


def read(path, schema=SITES, **options):
    reader = Reader(ReadOptions(**options))
    return reader.points(path, schema), reader.accounts[0]


def left_out(account):
    return {item.reason: item.count for item in account.left_out}


@pytest.mark.slow
@reuses_fixtures
@given(
    titles=st.lists(st.sampled_from(["Register of sites", "Issued in 2024"]), max_size=2),
    rows=st.lists(st.tuples(NAMES, NAMES, LATITUDES), min_size=1, max_size=5),
    between=st.lists(st.sampled_from(["", "# checked", "HEADER"]), max_size=5),
    footnotes=st.integers(0, 2),
    has_header=st.booleans(),
    separator=st.sampled_from(",;\t"),
)
def test_every_line_of_a_table(write, titles, rows, between, footnotes, has_header, separator):
    header = separator.join(["name", "region", "lat", "lon"]) if has_header else ""
    lines = [*titles, header]
    for number, (row, extra) in enumerate(zip(rows, [*between, *[""] * 5], strict=False), 1):
        lines += [separator.join([*row, str(number)]), extra.replace("HEADER", header)]
    lines += ["Source: a survey"] * footnotes
    path = write("\n".join(lines))
    frame, account = read(path, column=() if has_header else ("lat=#3", "lon=#4"))
    assert frame["lon"].tolist() == list(range(1, len(rows) + 1))
    assert account.used == len(rows)
    assert account.records == sum(map(bool, lines)) - has_header
    if not has_header:
        with pytest.raises(InputError, match="has no header"):
            read(path)


@pytest.mark.parametrize(
    "first", ["50.5,6.5", "A,50.5N,6.5E", 'A,"50.5, 6.5"', "A,POINT (6.5 50.5)", "50,6,"]
)
def test_no_form_of_position_is_taken_for_a_header(write, first):
    with pytest.raises(InputError, match="has no header"):
        read(write(f"{first}\n{first.replace('50', '51')}\n"))


def test_no_header_and_decimal_commas(write):
    frame, _ = read(write("A;42,6;-85,9\nB;44,4;-69,1\n"), column=("lat=#2", "lon=#3"))
    assert frame["lat"].tolist() == [42.6, 44.4]


def test_with_no_header_unread_numbers_are_warned_of(write, said):
    read(write("A,50,6,300\n"), column=("lat=#2", "lon=#3"))
    assert '--column "height_m=#4"' in said.warnings[0]


KML = {
    "point": "<Point><coordinates>{0},50</coordinates></Point>",
    "line": "<LineString><coordinates>1,2 3,4</coordinates></LineString>",
    "track": "<Track><coord>{0} 50 0</coord><coord>{0} 51 0</coord></Track>",
}
FOLDER_NAMES = st.sampled_from(["Dishes", "dishes ", "Other"])


@pytest.mark.slow
@reuses_fixtures
@given(st.lists(st.tuples(st.lists(FOLDER_NAMES, max_size=2), st.sampled_from(list(KML)))))
def test_every_placemark_in_any_folders(write, marks):
    marks = [(["Dishes"], "point"), *marks]
    text, expected = "", []
    for number, (folders, kind) in enumerate(marks):
        opening = "".join(f"<Folder><name>{name}</name>" for name in folders)
        text += f"{opening}<Placemark>{KML[kind].format(number)}</Placemark>"
        text += "</Folder>" * len(folders)
        if set(folders) - {"Other"}:
            expected += [number] * {"point": 1, "line": 0, "track": 2}[kind]
    frame, account = read(write(f"<kml>{text}</kml>"), sheet=("Dishes",))
    assert frame["lon"].tolist() == expected
    assert account.used == len(expected)
    assert account.records == sum(2 if kind == "track" else 1 for _, kind in marks)


def keyed(records):
    return "{" + ",".join(f'"{r["name"]}": {json.dumps(r)}' for r in records) + "}"


def feature(record):
    point = {"type": "Point", "coordinates": [record["lon"], record["lat"]]}
    return {"type": "Feature", "geometry": point, "properties": {"name": record["name"]}}


JSON_SHAPES = {
    "list": json.dumps,
    "lines": lambda rs: "\n".join(map(json.dumps, rs)),
    "member": lambda rs: json.dumps({"name": "register", "id": 7, "data": rs}),
    "keyed, perhaps twice by one name": keyed,
    "keyed in a member": lambda rs: f'{{"version": 1, "sites": {keyed(rs)}}}',
    "by column": lambda rs: json.dumps({key: [r[key] for r in rs] for key in rs[0]}),
    "by column and index": lambda rs: json.dumps(
        {key: {str(i): r[key] for i, r in enumerate(rs)} for key in rs[0]}
    ),
    "rows": lambda rs: json.dumps([list(rs[0]), *(list(r.values()) for r in rs)]),
    "nested": lambda rs: json.dumps([{"location": {"lat": 5, "lng": r["lon"]}} for r in rs]),
    "collections": lambda rs: json.dumps([{"features": [feature(r)]} for r in rs]),
    "ArcGIS": lambda rs: json.dumps(
        {"features": [{"attributes": {}, "geometry": {"x": r["lon"], "y": 5}} for r in rs]}
    ),
}


@pytest.mark.slow
@pytest.mark.parametrize("shape", JSON_SHAPES)
@settings(reuses_fixtures, max_examples=15)
@given(names=st.lists(st.sampled_from(["a", "b", "site", "city", "North"]), min_size=1, max_size=4))
def test_every_record_of_json_in_any_shape(write, shape, names):
    records = [{"name": name, "lat": 5, "lon": number} for number, name in enumerate(names)]
    frame, account = read(write(JSON_SHAPES[shape](records)))
    assert frame["lon"].tolist() == list(range(len(names)))
    assert account.records == account.used == len(names)


@pytest.mark.slow
@reuses_fixtures
@given(st.lists(st.tuples(st.sampled_from(["", "n/a", "2e6"]), st.booleans()), max_size=6))
def test_rows_that_a_study_drops_later_join_the_account(write, rows):
    rows = [("2e6", True), *rows]
    text = "".join(f"FR,50,{int(wanted)},{people}\n" for people, wanted in rows)
    with accounts.collect() as opened:
        frame, _ = read(write(f"country,lat,lon,population\n{text}"), CITIES)
        kept = keep_rows(frame, frame["lon"] == 1, "too far west")
    known = [wanted for people, wanted in rows if people == "2e6"]
    expected = {"no population": len(rows) - len(known), "too far west": known.count(False)}
    assert left_out(opened[0]) == {reason: count for reason, count in expected.items() if count}
    assert (opened[0].records, opened[0].used) == (len(rows), len(kept))


def test_other_sheets_are_named(write):
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("Old")):
        sheet.append(["lat", "lon"])
        sheet.append([50, 6])
    book["Old"].sheet_state = "hidden"
    book.save(file := io.BytesIO())
    assert read(write(file.getvalue()))[1].unread_parts == ["Old"]


def test_the_notes_say_what_was_read_and_what_was_not(write, said):
    with accounts.collect():
        read(path := write("Title\nlat,lon,Hgt (ft),owner\n50,6,100,x\n51,6,,y\n"))
    assert [note.removeprefix(str(path)) for note in said.notes] == [
        " has no column of names, so its rows are called 'site 1' and so on. To name them, give "
        "--column name=HEADER.",
        ": used 2 of 3 rows. Left out 1 (row 1): above the table.",
        ": read lat, lon, height_m from 'Hgt (ft)' in ft (above sea level). Not read: 'owner'.",
        " does not give height_m (taken as 0 in 1 row). Flags or defaults apply.",
    ]
