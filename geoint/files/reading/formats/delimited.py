"""CSV and its kin, with any separator."""

import csv
import io
import re
from itertools import islice
from typing import Any

from geoint.core.errors import InputError
from geoint.files.reading.formats.grid import SEARCHED_ROWS, Recognise, find_header, from_grid
from geoint.files.reading.formats.parts import Wanted
from geoint.files.reading.raw import RawTable

_SEPARATORS = ";\t|, "  # on a tie the comma loses, since it may be the decimal mark
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)  # Excel's first line
_LONGEST_CELL = 2**31 - 1  # a WKT border is far longer than the csv module's default


def read_delimited(text: str, label: str, wanted: Wanted) -> RawTable:
    """The table in a text. Rows are numbered by the line on which they begin."""
    csv.field_size_limit(_LONGEST_CELL)
    if declared := _DECLARED.match(text):
        separator, text = declared[1], "\n" + text[declared.end() :]
    else:
        separator = max(_SEPARATORS, key=lambda mark: _fit(text, mark, wanted.recognise))
    try:
        grid, numbers = _rows(text, separator, label)
    except InputError:
        unpadded = re.sub(rf'(?m)" +(?={re.escape(separator)}|$)', '"', text)
        grid, numbers = _rows(unpadded, separator, label)
    table = from_grid(label, grid, numbers, wanted, untyped=True)
    table.semicolons = separator == ";"
    return table


def _reader(text: str, separator: str, *, strict: bool) -> Any:
    if separator == " ":  # aligned columns, perhaps with the header as a comment
        text = re.sub(r"(?m)\A[ #]+|^ +| +$", "", text.replace("\t", " "))
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)


def _rows(text: str, separator: str, label: str) -> tuple[list[list[str]], list[int]]:
    reader = _reader(text, separator, strict=True)
    grid, numbers, line = [], [], 1
    try:
        for row in reader:
            grid.append(row)
            numbers.append(line)
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(
            f"{label}, row {line}: a quotation mark is not closed where its cell ends. "
            'Close it, and write a mark inside a quoted cell twice ("").'
        ) from error
    return grid, numbers


def _fit(text: str, separator: str, recognise: Recognise) -> tuple[bool, int, int]:
    """How well a separator suits: whether it gives a header, its known cells, and rows like it."""
    reader = _reader(text[:200_000], separator, strict=False)
    grid = [row for row in islice(reader, SEARCHED_ROWS) if row]
    if not grid:
        return False, 0, 0
    header = find_header(grid, recognise)
    width = len(grid[header.place])
    alike = sum(len(row) == width for row in grid[header.place + 1 :])
    if separator == " " and alike < (len(grid) - header.place) / 2:
        return False, 0, 0
    if separator == " " and any(mark in "".join(grid[header.place]) for mark in ",;\t|"):
        return False, 0, 0
    return width > 1, header.known, alike
