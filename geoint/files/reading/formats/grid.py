"""Finding the table in a grid of cells: below titles, among blank rows, above footnotes."""

import math
import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

from geoint.core import limits, notices
from geoint.core.errors import InputError
from geoint.core.wording import listed
from geoint.files.reading.angles import is_angle
from geoint.files.reading.faults import shorten
from geoint.files.reading.formats.parts import Wanted
from geoint.files.reading.headers import squash
from geoint.files.reading.numbers import readings
from geoint.files.reading.raw import RawTable, cell_text
from geoint.files.reading.sizes import FEWER_COLUMNS, SPLIT_IT
from geoint.files.reading.spellings import meaning, power_reference
from geoint.files.reading.units import parse_unit

Row = Sequence[Any]
Recognise = Callable[[str], bool]
SEARCHED_ROWS = 200
_NUMBER = re.compile(r"[-+]?\d[\d.,]*")
_YEAR = re.compile(r"(19|20)\d\d")
_PAIR = re.compile(r"(POINT\b.*|[(\[]?-?\d+\.\d+[,; ]+-?\d+\.\d+[)\]]?)")
_STRAY_GAP_ROWS = 100
_ANGLE_PARTS = ("min", "minutes", "sec", "seconds", "n/s", "e/w", "dms")
_ANGLE_MARK = re.compile(rf"(?i){'|'.join(_ANGLE_PARTS)}|[(\[]?(°|deg) ?[NSEW][)\]]?")
_TOTAL = re.compile(r"((grand )?totals?|totale|sum|summe|gesamt|итого|合计):?", re.IGNORECASE)
_FOOTNOTE = re.compile(r"(sources?|notes?|copyright|generated|exported)\b|[©*]", re.IGNORECASE)


class HeaderRow(NamedTuple):
    """Where the header is, and how many of its cells name a known column."""

    place: int
    known: int


def _is_value(text: str) -> bool:
    """Whether a cell is a number or a position, and so no header. A year may head a column."""
    if len(text) > 100 or _YEAR.fullmatch(text):
        return False
    return bool(_NUMBER.fullmatch(text) or _PAIR.fullmatch(text)) or is_angle(text)


def _may_be_header(text: str) -> bool:
    return len(text) < 100 and (not _NUMBER.fullmatch(text) or bool(_YEAR.fullmatch(text)))


def find_header(grid: Sequence[Row], recognise: Recognise) -> HeaderRow:
    """The first row with the most known headers or, with under two, the first of usual width."""
    top = [[text for text in map(cell_text, row) if text] for row in grid[:SEARCHED_ROWS]]
    scores = [sum(_may_be_header(text) and recognise(text) for text in set(row)) for row in top]
    for place, row in enumerate(top):  # a row of data may hold words such as North and East
        if scores[place] >= 2 and sum(map(_is_value, row)) >= 2:
            known = [i for i, cell in enumerate(grid[place]) if recognise(cell_text(cell))]
            below = [
                line[i] for line in grid[place + 1 : place + 4] for i in known if i < len(line)
            ]
            scores[place] *= any(_is_value(cell_text(cell)) for cell in below)
    best = max(scores, default=0)
    if best >= 2:
        return HeaderRow(scores.index(best), best)
    widths = Counter(len(row) for row in top if len(row) > 1)
    usual = widths.most_common(1)[0][0] if widths else 1
    starts = (p for p, row in enumerate(top) if len(row) >= usual or sum(map(_is_value, row)) > 1)
    place = next(starts, 0)
    return HeaderRow(place, scores[place] if top else 0)


def holds_records(grid: Sequence[Row], main: Sequence[Row], wanted: Wanted) -> bool:
    """Whether another sheet has known headers over data, or goes on from `main` with no header."""
    start, known = find_header(grid, wanted.recognise)
    if known >= 2:
        return any(
            _is_value(cell_text(cell)) for row in grid[start + 1 : start + 4] for cell in row
        )
    last = next(row for row in reversed(main) if not _is_blank(row))
    shapes = [[i for i, c in enumerate(r) if _is_value(cell_text(c))] for r in (last, *grid[:3])]
    return len(shapes[0]) >= 2 and shapes[0] in shapes[1:]


def from_grid(
    label: str, grid: Sequence[Row], numbers: Sequence[int], wanted: Wanted, untyped: bool
) -> RawTable:
    """The table in a grid whose rows have the given numbers.

    Each row that is not blank becomes the header, a row of the table, or a row left out.
    """
    limits.ROWS.check(len(grid) - SEARCHED_ROWS, label, SPLIT_IT)
    limits.COLUMNS.check(max(map(len, grid), default=0), label, FEWER_COLUMNS)
    filled = [place for place, row in enumerate(grid) if not _is_blank(row)]
    if not filled:
        raise InputError(f"{label} is empty.")
    grid, numbers = [grid[place] for place in filled], [numbers[place] for place in filled]
    start, known = find_header(grid, wanted.recognise)
    headers = list(map(cell_text, grid[start]))
    counts_columns = headers == list(map(str, range(len(headers))))  # as pandas heads them
    has_header = known >= 2 or counts_columns or not any(map(_is_value, headers))
    if not has_header and not any(re.fullmatch(r"#\d+", s.value) for s in wanted.flags.column):
        raise InputError(
            f"{label} has no header: row {numbers[start]} already holds values "
            f"({shorten(', '.join(headers))}). Add a first row that names the columns, or give "
            'each column by its number from the left, as in --column "lat=#2" --column "lon=#3".'
        )
    first = start + has_header
    if not has_header:
        headers = [""] * len(headers)
    elif first < len(grid) and (units := _units(grid[first])):
        headers, first = _with_units(headers, units), first + 1
    reasons = dict.fromkeys(range(start), "above the table")
    if has_header and start and (grouped := _with_groups(headers, grid[start - 1], wanted)):
        headers = grouped
        del reasons[start - 1]
    _warn_of_data_above(label, grid[:start], numbers)
    reasons |= _not_data(label, grid, numbers, first, grid[start] if has_header else None)
    body = [place for place in range(first, len(grid)) if place not in reasons]
    columns: list[Row] = list(zip_longest(*(grid[place] for place in body), fillvalue=""))
    columns += [[""] * len(body)] * (len(headers) - len(columns))
    kept = [
        i for i, name in enumerate(headers) if name or not has_header or not _is_blank(columns[i])
    ]
    table = RawTable(
        label,
        [headers[i] or f"column {i + 1}" for i in kept],
        [columns[i] for i in kept],
        [numbers[place] for place in body],
        title=" ".join(cell_text(cell) for row in grid[:start] for cell in row),
        untyped=untyped,
        has_header=has_header,
        left_out=[
            ([numbers[place] for place in reasons if reasons[place] == reason], reason)
            for reason in dict.fromkeys(reasons.values())
        ],
    )
    for spare in columns[len(headers) :]:
        table.faults.add_where(
            [bool(cell_text(cell)) for cell in spare],
            f"has more cells than the {'header' if has_header else 'first row'}. Put quotes round "
            "any value that holds the separator.",
        )
    table.faults.refuse()
    return table


def _is_blank(cells: Row) -> bool:
    return cells.count("") == len(cells) or not any(map(cell_text, cells))


def _warn_of_data_above(label: str, above: Sequence[Row], numbers: Sequence[int]) -> None:
    counts = (sum(_is_value(cell_text(cell)) for cell in row) for row in above)
    if rows := [number for number, count in zip(numbers, counts, strict=False) if count >= 2]:
        notices.warn(
            f"{label}: row {listed(rows, 12)} looks like data, but is above the header in row "
            f"{numbers[len(above)]} and was not read. If it is data, move it below the header."
        )


def _units(row: Row) -> list[str]:
    """The cells of a row that holds nothing but the columns' units; otherwise none."""
    texts = ["" if text.strip("()[]") == "-" else text for text in map(cell_text, row)]
    known = [_ANGLE_MARK.fullmatch(t) or (not t.isdigit() and parse_unit(t)) for t in texts if t]
    return texts if all(known) else []


def _with_units(headers: list[str], units: list[str]) -> list[str]:
    """Headers with their units. One header may span the columns `deg`, `min` and `sec`."""
    joined, spanning = [], ""
    for name, unit in zip_longest(headers, units, fillvalue=""):
        spanning = name or spanning
        shown = spanning if unit.lower() in _ANGLE_PARTS else name
        joined.append(f"{shown} ({unit.strip('()[]')})" if unit else name)
    return joined


def _with_groups(headers: list[str], above: Row, wanted: Wanted) -> list[str] | None:
    """Headers joined to the titles that span them, where a title changes their meaning.

    `Rx` may stand over `Gain`, and `EIRP` over `dBm`. It is None if no title does so.
    """
    titles = list(map(cell_text, above))
    if not any(titles[1:]):  # a single cell at the left is the table's own title
        return None
    joined, title, named = [], "", {squash(s.value) for s in wanted.flags.column}
    for name, own in zip(headers, [*titles, *[""] * len(headers)], strict=False):
        title = own or title
        is_unit = bool(parse_unit(name)) and not wanted.recognise(name)
        both = f"{title} ({name.strip('()[]')})" if is_unit else f"{title} {name}"
        says_end = meaning(title).end and not squash(meaning(title).rest)
        says_more = is_unit or power_reference(title)[1] or squash(title) == "antenna"
        fits = wanted.recognise(both) or (is_unit and own) or (own and power_reference(own)[1])
        takes = title and name and squash(name) not in named
        joined.append(both if takes and (says_end or (says_more and fits)) else name)
    return joined if joined != headers else None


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


def _not_data(
    label: str, grid: Sequence[Row], numbers: Sequence[int], first: int, header: Row | None
) -> dict[int, str]:
    """The rows from `first` on that are no part of the table, each with the reason."""
    reasons = {}
    headed = [i for i, cell in enumerate(header or grid[first]) if cell_text(cell)]
    for place in range(first, len(grid)):
        row = grid[place]
        if isinstance(row[0], str) and row[0].startswith("#") and _is_lone(row):
            reasons[place] = "a comment"
        elif row == header:
            reasons[place] = "a repeat of the header"
        elif _is_stray(row, headed, numbers[place] - numbers[place - 1]):
            reasons[place] = "a stray cell outside the table"
            notices.warn(f"{label}: row {numbers[place]} has one stray cell, which was not read.")
    body = [place for place in range(first, len(grid)) if place not in reasons]
    if len(headed) > 1 and (notes := _footnotes(grid, numbers, body)):
        notices.warn(
            f"{label}: the text from row {numbers[notes[0]]} on "
            f"({shorten(cell_text(grid[notes[0]][0]))!r}) was taken as a footnote and not read."
        )
        reasons |= dict.fromkeys(notes, "a footnote")
        body = body[: -len(notes)]
    if len(body) > 1 and _is_total([grid[place] for place in body]):
        notices.warn(f"{label}: row {numbers[body[-1]]} is a total, and was not read.")
        reasons[body[-1]] = "a total"
    return reasons


def _is_stray(row: Row, headed: Sequence[int], gap: int) -> bool:
    """Whether a row is a single cell, to the right of the table or far below it."""
    if gap <= _STRAY_GAP_ROWS and (cell_text(row[0]) or not _is_blank(row[: headed[-1] + 1])):
        return False
    return sum(bool(cell_text(cell)) for cell in row) == 1 and len(headed) > 1


def _footnotes(grid: Sequence[Row], numbers: Sequence[int], body: list[int]) -> list[int]:
    """The single cells at the end that follow a blank row, or a word such as `Source`."""
    end = len(body)
    while end > 1 and _is_lone(grid[body[end - 1]]):
        end -= 1
    for first in range(end, len(body)):
        place = body[first]
        text = cell_text(grid[place][0])
        set_apart = numbers[place] > numbers[place - 1] + 1 and not _NUMBER.fullmatch(text)
        if set_apart or _FOOTNOTE.match(text):
            return body[first:]
    return []


def _is_lone(row: Row) -> bool:
    return _is_blank(row[1:])
