"""Tables as people read them: headings with their units, and values as text."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd

from geoint.drawing.cells import cell_text

_UNITS = {  # longer endings first
    "dbw_m2_mhz": "dB(W/(m²·MHz))",
    "dbw_m2": "dB(W/m²)",
    "dbuv_m": "dB(µV/m)",
    "dbw_mhz": "dB(W/MHz)",
    "dbw_hz": "dB(W/Hz)",
    "dbw": "dBW",
    "dbi": "dBi",
    "db": "dB",
    "deg": "°",
    "km2": "km²",
    "km": "km",
    "ghz": "GHz",
    "mhz": "MHz",
    "percent": "%",
    "utc": "UTC",
    "m": "m",
    "h": "h",
    "s": "s",
}
_MORE_UNIT = re.compile(r"_(db[a-z]*|[km]?w|k?m2?|deg|bit|per)$")  # as in `speed_km_s`
_TERMS = {"i over n": "I/N", "c over i": "C/I", "eirp": "e.i.r.p.", "fdp": "FDP"}
_TERMS |= {"spfd": "spfd", "pfd": "pfd"}
_LONGEST_CELL = 300
_UPRIGHT_COLUMNS, _MOST_COLUMNS, _MOST_ROWS_TURNED = 11, 22, 4


def split_unit(name: str) -> tuple[str, str]:
    """A column's name without its unit, and the unit as printed, if it has one."""
    for ending, unit in _UNITS.items():
        stem = name.removesuffix(f"_{ending}")
        if stem not in (name, "") and not _MORE_UNIT.search(stem):
            return stem, unit
    return name, ""


def heading(name: Any) -> tuple[str, str]:
    """Words and unit for a name such as `margin_db`. A name in any other form stays as it is."""
    if not re.fullmatch(r"[a-z][a-z0-9_]*", str(name)):
        return str(name), ""
    stem, unit = split_unit(name)
    words = stem.replace("_", " ").capitalize()
    for term, printed in _TERMS.items():
        words = re.sub(rf"\b{term}\b", printed, words, flags=re.IGNORECASE)
    return words, unit


def value_text(name: Any, value: Any) -> str:
    """As the command prints a value, but with positions to ten metres and long text cut."""
    if isinstance(value, float) and abs(value) <= 360 and f"_{name}".endswith(("_lat", "_lon")):
        return f"{value:.4f}"
    text = value if isinstance(value, str) else cell_text(value, name)
    return text if len(text) <= _LONGEST_CELL else text[: _LONGEST_CELL - 1] + "…"


def column_text(column: pd.Series) -> list[str]:
    """Every value of a column as text."""
    name = column.name
    if column.dtype.kind not in "bif":
        return [value_text(name, value) for value in column.tolist()]
    codes, values = column.factorize(use_na_sentinel=False)  # numbers often repeat
    texts = [value_text(name, value) for value in values.tolist()]
    return [texts[code] for code in codes.tolist()]


def telling_columns(frame: pd.DataFrame, most: int, first: Sequence[Any] = ()) -> list[pd.Series]:
    """The columns that say most about a row: its name, verdict and levels, then the rest."""
    leading = [*first, "name", "result", "passes", "deciding_margin_db", "margin_db"]

    def rank(column: pd.Series) -> int:
        if column.name in leading:
            return leading.index(column.name)
        return len(leading) + ("_db" not in str(column.name))

    filled = [c for _, c in frame.items() if c.dtype.name != "geometry" and c.notna().any()]
    return sorted(filled, key=rank)[:most]


@dataclass(frozen=True)
class Table:
    """As much of a table as suits a page, as text."""

    headings: list[tuple[str, str]]
    numeric: list[bool]
    rows: list[tuple[str, ...]]
    failing: list[bool]
    total_rows: int
    total_columns: int

    @classmethod
    def of(cls, frame: pd.DataFrame, most_rows: int) -> "Table":
        """At most so many rows of a frame, without its geometry."""
        head = frame.head(most_rows)
        every = [column for _, column in head.items() if column.dtype.name != "geometry"]
        too_wide = len(every) > _MOST_COLUMNS and len(head) > _MOST_ROWS_TURNED
        columns = telling_columns(head, _MOST_COLUMNS) if too_wide else every
        verdicts = [column for column in columns if is_verdict(column)]
        return cls(
            [heading(column.name) for column in columns],
            [column.dtype.kind in "iuf" for column in columns],
            list(zip(*map(column_text, columns), strict=True)),
            (~verdicts[0].fillna(True)).tolist() if verdicts else [False] * len(head),
            len(frame),
            len(every),
        )

    @property
    def is_wide(self) -> bool:
        """Whether the columns would overflow an upright page."""
        return bool(self.rows) and len(self.headings) > _UPRIGHT_COLUMNS

    @property
    def is_turned(self) -> bool:
        """Whether the table is so wide and short that it reads better on its side."""
        return self.is_wide and len(self.rows) <= _MOST_ROWS_TURNED


def is_verdict(column: pd.Series) -> bool:
    """Whether a column is a study's `passes`, and not a user's text under that name."""
    return column.name == "passes" and column.dtype.kind == "b"
