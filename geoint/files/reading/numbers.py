"""Numbers with decimal points or commas, grouped thousands, and units in their cells."""

import re
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from geoint.core import notices
from geoint.core.arrays import Bools, Floats
from geoint.files.reading.angles import FULL_WIDTH
from geoint.files.reading.raw import RawTable

MISSING = frozenset(
    ("", "-", "--", "–", "—", "…", "...", "na", "n/a", "n.a.", "nan", "null", "none")
)
_SPELLING = str.maketrans(
    dict.fromkeys("−–‐‑", "-") | dict.fromkeys("\u00a0\u202f\u2009", " ") | FULL_WIDTH
)
_APOSTROPHE = re.compile(r"(?<=\d)['’](?=\d{3})")  # Swiss thousands
_CELL = re.compile(r"([-+]?) ?([.,]?\d(?:[\d.,]| (?=\d))*)([eE][-+]?\d+)? *([^\d.,+-].*)?", re.S)
_GROUPED = r"\d*|[1-9]\d{{0,2}}(?:[ {0}]\d{{3}})+|[1-9]\d?(?:[{0}]\d\d)+[{0}]\d{{3}}"  # and lakhs
_DIGITS = {
    mark: re.compile(rf"({_GROUPED.format(other)})(?:[{mark}](\d*))?")
    for mark, other in (".,", ",.")
}


class Numbers(NamedTuple):
    """A column's numbers (NaN where blank or bad), its blanks, and any units by row."""

    values: Floats
    blank: Bools
    units: dict[int, str]


def readings(text: str) -> tuple[dict[str, float], str]:
    """What a cell is worth under each decimal mark that it could have, and the text after it."""
    cell = _CELL.fullmatch(_APOSTROPHE.sub(" ", text.translate(_SPELLING)).strip())
    if not cell:
        return {}, ""
    found = {}
    for mark, pattern in _DIGITS.items():
        if digits := pattern.fullmatch(cell[2]):
            whole = re.sub(r"\D", "", digits[1])
            found[mark] = float(f"{cell[1]}{whole or 0}.{digits[2] or 0}{cell[3] or ''}")
    return found, (cell[4] or "").strip()


def marks_shown(table: RawTable, indices: Iterable[int], *, angles: bool = False) -> set[str]:
    """The decimal marks that text cells prove. Angles have no thousands, so any mark is proof."""
    marks = set()
    for index in indices:
        cells = table.columns[index]
        texts = table.texts(index) if table.untyped else [c for c in cells if isinstance(c, str)]
        joined = "".join(texts)
        possible = {mark for mark in ".," if mark in joined}
        if angles:
            marks |= possible
            continue
        for text in dict.fromkeys(texts) if possible else ():
            found = readings(text)[0]
            if len(found) == 1:
                marks |= found.keys()
                if len(possible) == 1:
                    break
    return marks


def plain_floats(texts: list[str], mark: str = ".") -> Floats | None:
    """The fast way, for a column of nothing but digits, signs and one decimal mark."""
    if not re.fullmatch(rf"[-+0-9{mark}\n]*", "\n".join(texts)):
        return None
    if mark != "." or "" in texts:
        texts = [text.replace(mark, ".") or "nan" for text in texts]
    try:
        values = np.fromiter(map(float, texts), float, len(texts))
    except ValueError:
        return None
    return None if np.isinf(values).any() else values


def read_numbers(table: RawTable, index: int, stated: str | None = None) -> Numbers:
    """Read a column. `1,234` follows a `stated` mark, --decimal, its column, or else the table."""
    stated = stated or table.flags.decimal
    cells = table.columns[index]
    if set(map(type, cells)) == {float}:
        values = np.array(cells, dtype=float)
        table.fault(np.isinf(values), index, "is not a finite number.")
        return Numbers(np.where(np.isinf(values), np.nan, values), np.isnan(values), {})
    texts = table.texts(index)
    marks = {stated} if stated else marks_shown(table, [index]) or table.marks
    marks = marks or ({".", ","} if table.semicolons else set())
    if len(marks) < 2 and (plain := plain_floats(texts, next(iter(marks), "."))) is not None:
        return Numbers(plain, np.isnan(plain), {})
    blank = np.array([text.casefold() in MISSING for text in texts])
    numbers = Numbers(np.full(len(texts), np.nan), blank, {})
    for row in np.flatnonzero(~blank).tolist():
        own = marks if isinstance(cells[row], str) else {"."}
        if cause := _read_cell(table, index, row, own, numbers):
            table.faults.add(row, cause, table.headers[index], texts[row])
    return numbers


def _read_cell(table: RawTable, index: int, row: int, marks: set[str], into: Numbers) -> str:
    """Store a cell's value and unit, or return what is wrong with it."""
    text = table.texts(index)[row]
    found, unit = readings(text)
    if not found or not all(map(np.isfinite, found.values())):
        return "is not a number."
    value = min(found.values(), key=abs)
    if len(set(found.values())) > 1:
        if len(marks) > 1 or (not marks and "," in text):
            return "could hold a decimal mark or thousands. Say --decimal comma or --decimal point."
        mark = next(iter(marks), ".")
        if found[mark] != value:
            notices.note(
                f"{table.label}: in {table.headers[index]!r}, {'.' if mark == ',' else ','!r} "
                f"parts thousands, as the decimal mark is {mark!r}. --decimal changes that."
            )
        value = found[mark]
    into.values[row] = value
    if unit:
        into.units[row] = unit
    return ""
