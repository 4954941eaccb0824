"""Finding the table in a grid of cells: below titles, among blank rows, above footnotes."""

import math
import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.core.wording import listed
from geoint.files.reading.faults import shorten
from geoint.files.reading.numbers import readings
from geoint.files.reading.raw import RawTable, cell_text
from geoint.files.reading.units import parse_unit

Row = Sequence[Any]
Recognise = Callable[[str], bool]
SEARCHED_ROWS = 200
_NUMBER = re.compile(r"[-+]?\d[\d.,]*")
_ANGLE_PARTS = ("min", "minutes", "sec", "seconds", "n/s", "e/w", "dms")
_TOTAL = re.compile(r"((grand )?totals?|totale|sum|summe|gesamt|итого|合计):?", re.IGNORECASE)
_FOOTNOTE = re.compile(r"(sources?|notes?|copyright|generated|exported)\b|[©*]", re.IGNORECASE)


class HeaderRow(NamedTuple):
    """Where the header is, and how many of its cells name a known column."""

    place: int
    known: int


def find_header(grid: Sequence[Row], recognise: Recognise) -> HeaderRow:
    """The first row with the most known headers or, with under two, the first of usual width."""
    top = [[text for text in map(cell_text, row) if text] for row in grid[:SEARCHED_ROWS]]
    scores = [sum(len(text) < 100 and recognise(text) for text in set(row)) for row in top]
    best = max(scores, default=0)
    if best >= 2:
        return HeaderRow(scores.index(best), best)
    widths = Counter(len(row) for row in top if len(row) > 1)
    usual = widths.most_common(1)[0][0] if widths else 1
    place = next((place for place, row in enumerate(top) if len(row) >= usual), 0)
    return HeaderRow(place, scores[place] if top else 0)


def from_grid(
    label: str, grid: Sequence[Row], numbers: Sequence[int], recognise: Recognise, untyped: bool
) -> RawTable:
    """The table in a grid whose rows have the given numbers."""
    filled = [place for place, row in enumerate(grid) if any(map(cell_text, row))]
    if not filled:
        raise InputError(f"{label} is empty.")
    grid, numbers = [grid[place] for place in filled], [numbers[place] for place in filled]
    start = find_header(grid, recognise).place
    headers = list(map(cell_text, grid[start]))
    _check_header(label, headers, grid[:start], numbers)
    title = " ".join(cell_text(cell) for row in grid[:start] for cell in row)
    body = _data_rows(label, grid, numbers, start)
    if body and (units := _units(grid[body[0]])):
        headers = _with_units(headers, units)
        body = body[1:]
    if len(body) > 1 and _is_total([grid[place] for place in body]):
        notices.warn(f"{label}: row {numbers[body.pop()]} is a total, and was not read.")
    columns: list[Row] = list(zip_longest(*(grid[place] for place in body), fillvalue=""))
    columns += [[""] * len(body)] * (len(headers) - len(columns))
    kept = [i for i, name in enumerate(headers) if name or any(map(cell_text, columns[i]))]
    table = RawTable(
        label,
        [headers[i] or f"column {i + 1}" for i in kept],
        [columns[i] for i in kept],
        [numbers[place] for place in body],
        title=title,
        untyped=untyped,
    )
    for spare in columns[len(headers) :]:
        table.faults.add_where(
            [bool(cell_text(cell)) for cell in spare],
            "has more cells than the header. Put quotes round any value that holds the separator.",
        )
    table.faults.refuse()
    return table


def _check_header(
    label: str, headers: list[str], above: Sequence[Row], numbers: Sequence[int]
) -> None:
    if all(_NUMBER.fullmatch(header) for header in headers if header):
        raise InputError(f"{label} has no header. Add a first row that names the columns.")
    for row, number in zip(above, numbers, strict=False):
        texts = [text for text in map(cell_text, row) if text]
        full = len(texts) >= sum(map(bool, headers))
        if full and sum(bool(_NUMBER.fullmatch(text)) for text in texts) >= 2:
            notices.warn(
                f"{label}: row {number} looks like data, but is above the header in row "
                f"{numbers[len(above)]} and was not read."
            )


def _units(row: Row) -> list[str]:
    """The cells of a row that holds nothing but the columns' units; otherwise none."""
    texts = ["" if text == "-" else text for text in map(cell_text, row)]
    known = [t.lower() in _ANGLE_PARTS or (not t.isdigit() and parse_unit(t)) for t in texts if t]
    return texts if all(known) else []


def _with_units(headers: list[str], units: list[str]) -> list[str]:
    """Headers with their units. One header may span the columns `deg`, `min` and `sec`."""
    joined, spanning = [], ""
    for name, unit in zip_longest(headers, units, fillvalue=""):
        spanning = name or spanning
        shown = spanning if unit.lower() in _ANGLE_PARTS else name
        joined.append(f"{shown} ({unit.strip('()[]')})" if unit else name)
    return joined


def _is_total(rows: Sequence[Row]) -> bool:
    """Whether the last row is called a total, and has a cell that is the sum of those above."""
    if not any(_TOTAL.fullmatch(cell_text(cell)) for cell in rows[-1]):
        return False
    for column in zip_longest(*rows, fillvalue=""):
        found = [readings(cell_text(cell))[0] for cell in column]
        for mark in found[-1]:
            above = math.fsum(values.get(mark, 0) for values in found[:-1])
            if above and math.isclose(found[-1][mark], above, rel_tol=1e-4):
                return True
    return False


def _data_rows(label: str, grid: Sequence[Row], numbers: Sequence[int], start: int) -> list[int]:
    """The places of the rows below the header, less comments, repeated headers and footnotes."""
    header = grid[start]
    body: list[int] = []
    skipped: list[int] = []
    for place in range(start + 1, len(grid)):
        row = grid[place]
        comment = isinstance(row[0], str) and row[0].startswith("#") and _is_lone(row)
        (skipped if comment or row == header else body).append(place)
    if skipped:
        rows = listed([numbers[place] for place in skipped], 12)
        notices.note(f"{label}: skipped comments or repeats of the header in row {rows}.")
    end = len(body)
    while end > 1 and len(header) > 1 and _is_lone(grid[body[end - 1]]):
        end -= 1
    for first in range(end, len(body)):
        place = body[first]
        text = cell_text(grid[place][0])
        set_apart = numbers[place] > numbers[place - 1] + 1 and not _NUMBER.fullmatch(text)
        if set_apart or _FOOTNOTE.match(text):
            notices.warn(
                f"{label}: the text from row {numbers[place]} on ({shorten(text)!r}) was taken as "
                "a footnote and not read."
            )
            return body[:first]
    return body


def _is_lone(row: Row) -> bool:
    return not any(map(cell_text, row[1:]))
