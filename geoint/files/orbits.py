"""Reads satellites' element sets: TLE, and OMM as CSV, JSON, XML or key-value text.

The form is told from the content. sgp4's own TLE parser takes a damaged line without complaint,
so each line's columns and checksum are checked here.
"""

import csv
import io
import json
import math
import re
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from defusedxml import DefusedXmlException, ElementTree
from sgp4.alpha5 import from_alpha5
from sgp4.io import compute_checksum

from geoint.core import accounts, limits
from geoint.core.errors import InputError
from geoint.earth.orbits.element_sets import SGP4_ORIGIN, ElementSets, FileElementSets, epoch_moment
from geoint.files.reading import checked_path, read_text
from geoint.files.reading.sizes import SPLIT_IT, most_often

# OMM's keywords (CCSDS 502.0-B-3 §4.2), in the order that `ElementSets` takes them.
_RANGES = {
    "MEAN_MOTION": (0.01, 20.0),
    "ECCENTRICITY": (0.0, 0.9999999),
    "INCLINATION": (0.0, 180.0),
    "RA_OF_ASC_NODE": (-360.0, 360.0),
    "ARG_OF_PERICENTER": (-360.0, 360.0),
    "MEAN_ANOMALY": (-360.0, 360.0),
    "BSTAR": (-100.0, 100.0),
}
_FIELDS = (
    "revolutions_per_day",
    "eccentricity",
    "inclination_deg",
    "node_deg",
    "perigee_deg",
    "mean_anomaly_deg",
    "bstar",
)
# What a message must say, if it says anything, for SGP4 to be the right model of its elements.
_SGP4_ONLY = {
    "CENTER_NAME": ("EARTH",),
    "REF_FRAME": ("TEME",),
    "TIME_SYSTEM": ("UTC",),
    "MEAN_ELEMENT_THEORY": ("SGP4", "SGP/SGP4", "SDP4", "TLE"),
    "EPHEMERIS_TYPE": ("0", "2", "3"),
}
_NUMBER = r"(?P<NORAD_CAT_ID>[ \dA-HJ-NP-Z][ \d]{3}\d)"
_ANGLE = r"[ \d]{3}\.[ \d]{4}"
_TLE_LINES = {
    "1": re.compile(
        rf"1 {_NUMBER}. .{{8}} (?P<year>[ \d]\d)(?P<day> *\d+\.\d{{8}}) .{{10}} .{{8}} "
        r"(?P<drag>[ +-]\d{5}(?=.\d )|\d{5}(?=.\d\d )|[+-]\d{4}(?=.\d\d ))(?P<power>[ +-]\d\d?) "
        r"(?P<EPHEMERIS_TYPE>[ \d]) [ \d]{4}\d",
        re.ASCII,
    ),
    "2": re.compile(
        rf"2 {_NUMBER} (?P<INCLINATION>{_ANGLE}) (?P<RA_OF_ASC_NODE>{_ANGLE}) "
        rf"(?P<decimals>[ \d]{{7}}) (?P<ARG_OF_PERICENTER>{_ANGLE}) (?P<MEAN_ANOMALY>{_ANGLE}) "
        r"(?P<MEAN_MOTION>[ \d]\d\.[ \d]{8})[ \d]{5}\d",
        re.ASCII,
    ),
}
_TLE_LENGTH = 69
_LIKE_A_TLE = re.compile(  # such a line is refused if it is damaged, and never taken for text
    rf"^[12] {_NUMBER}(.{{34}}|[UCS]\b)|\d{{5}}\.\d{{8}}|(\d\.\d{{4}} +\d+ ?){{2}}.*\d\.\d{{4}}",
    re.ASCII,
)
_ONCE_IN_A_SET = (b"\n2 ", b"\r2 ", b'"MEAN_ANOMALY"', b"</MEAN_ANOMALY", b"\nMEAN_ANOMALY")


class _Record(NamedTuple):
    place: str
    """The file and the line or entry, for messages."""
    fields: Mapping[str, Any]
    """By OMM's keywords."""


def read_element_sets(path: str | Path) -> ElementSets:
    """Read every element set in a TLE or OMM file.

    Parameters
    ----------
    path
        A file of TLEs, or of OMMs (CCSDS 502.0-B-3) as CSV, JSON, XML or key-value text. Headings
        and other text round TLEs are passed over.

    Returns
    -------
    ElementSets
        The sets, with the newest epoch as their start. Call `for_run` on them to leave out
        repeated, stale and decayed satellites.
    """
    path = checked_path(path)
    _check_size(path)
    rows, text_lines = [], list[int]()
    for record in _records(read_text(path), path.name, text_lines):
        rows.append(_elements(record))
        limits.SATELLITES.check(len(rows), path.name, SPLIT_IT)
    if not rows:
        raise InputError(f"{path.name} holds no element sets. Give a TLE or OMM file.")
    account = accounts.Account("orbits", path.name, "record", len(rows) + len(text_lines))
    account.leave_out([f"line {n}" for n in text_lines], "text that is no part of an element set")
    names, numbers, epochs, *elements = zip(*rows, strict=True)
    return FileElementSets(
        names,
        np.array(numbers),
        np.array(epochs),
        **dict(zip(_FIELDS, np.array(elements), strict=True)),
        start=epoch_moment(max(epochs)),
        account=accounts.register(account),
    )


def _check_size(path: Path) -> None:
    """Refuse a file with too many satellites before it is parsed."""
    if path.is_file() and path.stat().st_size > limits.SATELLITES.most:
        with path.open("rb") as file:
            is_csv = re.search(rb"[,;\t]\"?MEAN_ANOMALY\"?[,;\t]", file.read(4096))
        count = most_often(path, [b"\n"] if is_csv else _ONCE_IN_A_SET)
        limits.SATELLITES.check(count - bool(is_csv), path.name, SPLIT_IT)


def _records(text: str, file: str, text_lines: list[int]) -> Iterator[_Record]:
    opening = text.lstrip()
    has_tles = re.search(rf"(?m)^ *1 {_NUMBER}.{{11}}[ \d]{{5}}\.\d{{8}}", text)
    if opening.startswith("<") and not (has_tles and "segment" not in text):
        return _xml_records(opening, file)
    if re.match(r"\{|\[\s*[{\]]", opening) or re.search(r'"MEAN_MOTION" *:', text):
        return _json_records(text, file)
    if re.search(r"(?m)^ *CCSDS_OMM_VERS *=", text):
        return _key_value_records(text, file)
    if not has_tles and (header := re.search("MEAN.MOTION", text, re.IGNORECASE)):
        return _csv_records(text, file, title_lines=text.count("\n", 0, header.start()))
    return _tle_records(text, file, text_lines)


def _xml_records(text: str, file: str) -> Iterator[_Record]:
    try:
        root = ElementTree.fromstring(text)
    except (SyntaxError, DefusedXmlException) as error:
        raise InputError(f"{file} is not XML that can be read: {error}") from error
    for number, segment in enumerate(root.iterfind(".//{*}segment"), 1):
        fields = {node.tag.rpartition("}")[2]: node.text for node in segment.iter()}
        yield _Record(f"{file}, segment {number}", fields)


def _json_records(text: str, file: str) -> Iterator[_Record]:
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{file} is not JSON that can be read: {error}") from error
    for number, entry in enumerate(content if isinstance(content, list) else [content], 1):
        fields = entry if isinstance(entry, dict) else {}
        yield _Record(f"{file}, entry {number}", {k.upper(): v for k, v in fields.items()})


def _key_value_records(text: str, file: str) -> Iterator[_Record]:
    for number, message in enumerate(text.split("CCSDS_OMM_VERS")[1:], 1):
        pairs = (line.partition("=") for line in message.splitlines())
        fields = {key.strip(): value.strip() for key, _, value in pairs}
        fields |= {key: re.sub(r" *\[.*\]$", "", fields[key]) for key in _RANGES if key in fields}
        yield _Record(f"{file}, message {number}", fields)


def _csv_records(text: str, file: str, title_lines: int) -> Iterator[_Record]:
    table = text.split("\n", title_lines)[-1]
    delimiter = max(",;\t|", key=table.partition("\n")[0].count)
    rows = csv.reader(io.StringIO(table), delimiter=delimiter, skipinitialspace=True)
    try:
        header = [key.strip().upper().replace(" ", "_") for key in next(rows)]
        for row in rows:
            place = f"{file}, row {title_lines + rows.line_num}"
            if not "".join(row).strip():
                continue
            if len(row) != len(header):
                raise InputError(f"{place} has {len(row)} cells; the header has {len(header)}.")
            fields = dict(zip(header, row, strict=True))
            if delimiter != ",":
                fields |= {key: fields[key].replace(",", ".") for key in _RANGES if key in fields}
            yield _Record(place, fields)
    except csv.Error as error:
        raise InputError(
            f"{file}, row {title_lines + rows.line_num} is not CSV: {error}"
        ) from error


def _tle_records(text: str, file: str, text_lines: list[int]) -> Iterator[_Record]:
    """Each TLE. The line before it is its name; the numbers of other lines go in `text_lines`."""
    numbered = enumerate(map(str.strip, text.splitlines()), 1)
    lines = ((number, line) for number, line in numbered if line)
    name, name_index = "", 0
    for number, line in lines:
        if line.startswith("#") or not _LIKE_A_TLE.search(line):
            text_lines.append(number)
            if not line.startswith("#"):
                name, name_index = line.removeprefix("0 "), len(text_lines) - 1
            continue
        if name:
            del text_lines[name_index]
        place = f"{file}, line {number}"
        first = _tle_line(place, line, "1")
        number, line = next(lines, (0, ""))
        if not line:
            raise InputError(f"{place} is the last, but line 2 of its TLE should follow it.")
        second_place = f"{file}, line {number}"
        second = _tle_line(second_place, line, "2")
        numbers = [from_alpha5(part["NORAD_CAT_ID"].replace(" ", "0")) for part in (first, second)]
        if numbers[0] != numbers[1]:
            raise InputError(
                f"{second_place} is for satellite {numbers[1]}, but the line before it is for "
                f"{numbers[0]}. A line is missing or out of order."
            )
        year = int(first["year"])
        new_year = datetime(year + (1900 if year >= 57 else 2000), 1, 1)
        day = _number(_Record(place, first), "day", 0, 367)
        derived = {
            "OBJECT_NAME": name,
            "NORAD_CAT_ID": numbers[0],
            "EPOCH": (new_year + timedelta(days=day - 1)).isoformat(),
            "ECCENTRICITY": "0." + second["decimals"].replace(" ", "0"),
            "BSTAR": re.sub(r"(?=\d)", ".", first["drag"], count=1) + f"e{first['power'].strip()}",
        }
        yield _Record(place, first | second | derived)
        name = ""


def _tle_line(place: str, line: str, kind: str) -> dict[str, str]:
    if not line.startswith(f"{kind} "):
        raise InputError(
            f"{place} should be line {kind} of a TLE, but reads {line[:_TLE_LENGTH]!r}. "
            "Give a whole TLE file, or OMM as CSV, JSON or XML."
        )
    if len(line) != _TLE_LENGTH or not (match := _TLE_LINES[kind].fullmatch(line)):
        raise InputError(
            f"{place} does not have a TLE's {_TLE_LENGTH} fixed columns: {line[:100]!r}. Were its "
            "spaces collapsed by a web page, or was the file cut short? Fetch the file again."
        )
    if not line.isascii() or int(line[-1]) != compute_checksum(line):
        raise InputError(
            f"{place} fails its checksum, {line[-1]}: {line!r}. The line was changed or damaged. "
            "Fetch the file again."
        )
    return match.groupdict()


def _text(record: _Record, key: str, *, required: bool = False) -> str:
    value = record.fields.get(key)
    text = "" if value is None else str(value).strip()
    if required and not text:
        raise InputError(f"{record.place} has no {key}, which SGP4 elements need.")
    return text


def _number(record: _Record, key: str, low: float, high: float) -> float:
    text = _text(record, key, required=True)
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not low <= value <= high:
        raise InputError(
            f"{record.place}: {key} is {text!r}; it must be a number from {low:g} to {high:g}."
        )
    return value


def _epoch_days(record: _Record) -> float:
    text = _text(record, "EPOCH", required=True)
    try:
        if by_day := re.fullmatch(r"(\d{4}-\d{3})(T.+)", text):  # CCSDS allows the day of the year
            text = f"{datetime.strptime(by_day[1], '%Y-%j'):%Y-%m-%d}{by_day[2]}"
        moment = datetime.fromisoformat(text)
        if not re.search(r"\d:\d\d:\d", text):  # a low satellite moves 450 km in a minute
            raise ValueError("no seconds")
    except ValueError as error:
        raise InputError(
            f"{record.place}: EPOCH is {text!r}; it must be like 2025-01-31T12:00:00.000. "
            "A spreadsheet may have rewritten it."
        ) from error
    return (moment.replace(tzinfo=moment.tzinfo or UTC) - SGP4_ORIGIN) / timedelta(days=1)


def _elements(record: _Record) -> tuple[Any, ...]:
    """Name, catalogue number, epoch and the seven elements."""
    for key, allowed in _SGP4_ONLY.items():
        if (said := _text(record, key)) and said.upper().removesuffix(".0") not in allowed:
            raise InputError(
                f"{record.place}: {key} is {said!r}, not {allowed[0]}. Only SGP4 elements can be "
                "used."
            )
    elements = [_number(record, key, *bounds) for key, bounds in _RANGES.items()]
    numbered = _text(record, "NORAD_CAT_ID")
    number = int(_number(record, "NORAD_CAT_ID", 0, 1e9)) if numbered else 0
    name = _text(record, "OBJECT_NAME") or (str(number) if number else record.place)
    return name, number, _epoch_days(record), *elements
