"""A table as its source holds it, before any column has a meaning."""

import datetime
import json
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import repeat
from typing import Any

import geopandas as gpd
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from geoint.core import limits
from geoint.core.accounts import ColumnRead
from geoint.core.errors import InputError, nearest_spelling
from geoint.files.reading.faults import Faults, quoted
from geoint.files.reading.options import TableFlags
from geoint.files.reading.sizes import FEWER_COLUMNS, SPLIT_IT

_SAMPLED = 200
_INVISIBLE = " \t\n\r\u00a0\u202f\u2009\u3000\u200b\u200e\u200f\ufeff"


def cell_text(cell: Any) -> str:
    """A cell of any type as trimmed text. A missing value is empty; a whole number has no .0."""
    if isinstance(cell, str):
        return cell.strip(_INVISIBLE)
    if isinstance(cell, float | np.floating):
        return "" if cell != cell else repr(float(cell)).removesuffix(".0")
    if cell is None or cell is pd.NA or cell is pd.NaT:
        return ""
    if isinstance(cell, datetime.date | datetime.time):
        return cell.isoformat()
    if isinstance(cell, datetime.timedelta):  # what a spreadsheet makes of 50:31:29
        minutes, seconds = divmod(abs(cell).total_seconds(), 60)
        sign = "-" if cell < datetime.timedelta(0) else ""
        return f"{sign}{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:02g}"
    if isinstance(cell, list | dict):
        return json.dumps(cell, ensure_ascii=False, default=str)
    return str(cell)


@dataclass
class RawTable:
    """Headers and cells, the flags that apply to them, and what has been read from them so far.

    Cells keep the source's types, which in a text file are all `str`. A `place` is the index of a
    column.
    """

    label: str
    headers: list[str]
    columns: list[Sequence[Any]]
    rows: Sequence[int]
    word: str = "row"
    title: str = ""
    untyped: bool = False
    semicolons: bool = False  # a sign that the decimal mark may be a comma
    geometry: gpd.GeoSeries | None = None
    has_header: bool = True
    z_place: int | None = None  # the column of third coordinates
    z_unit: str = "m"
    altitude_doubts: list[str] = field(default_factory=list)  # to say if the altitudes matter
    left_out: list[tuple[list[int], str]] = field(default_factory=list)  # row numbers, and why
    unread_parts: list[str] = field(default_factory=list)
    flags: TableFlags = field(default_factory=TableFlags)
    marks: set[str] = field(default_factory=set)  # the decimal marks that its cells have proved
    read: list[ColumnRead] = field(default_factory=list)
    places_read: set[int] = field(default_factory=set)
    _texts: dict[int, list[str]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not len(self.rows):
            raise InputError(f"{self.label} is empty: it has no {self.word}s of data.")
        limits.ROWS.check(len(self.rows), self.label, SPLIT_IT)

    @cached_property
    def faults(self) -> Faults:
        """The bad rows found so far."""
        return Faults(self.label, self.rows, self.word)

    def without(self, mask: ArrayLike, reason: str) -> "RawTable":
        """The table less the rows that a mask picks. The reason goes into its account."""
        mask = np.asarray(mask, dtype=bool)
        kept = np.flatnonzero(~mask).tolist()
        if not kept:
            raise InputError(f"{self.label} has no {self.word} left to read: all are {reason}.")
        geometry = self.geometry
        return replace(
            self,
            columns=[[column[row] for row in kept] for column in self.columns],
            rows=[self.rows[row] for row in kept],
            geometry=None if geometry is None else geometry.iloc[kept].reset_index(drop=True),
            left_out=[*self.left_out, (self.numbers_of(mask), reason)],
            _texts={},
        )

    def numbers_of(self, mask: ArrayLike) -> list[int]:
        """The numbers by which the user knows the rows that a mask picks."""
        return [self.rows[row] for row in np.flatnonzero(mask).tolist()]

    def record(self, column: str, source: int | str, unit: str = "", remark: str = "") -> None:
        """Enter in the account where a column was read from: a place, or what a text describes."""
        if isinstance(source, int):
            self.places_read.add(source)
            source = self.headers[source]
        if (entry := ColumnRead(column, source, unit, remark)) not in self.read:
            self.read.append(entry)

    def flag(self, name: str, place: int) -> str:
        """The `--column` flag that maps a header, ready to paste."""
        is_unique = self.has_header and self.headers.count(self.headers[place]) == 1
        text = f"{name}={self.headers[place] if is_unique else f'#{place + 1}'}"
        return f"--column {text}" if re.fullmatch(r"[\w=.-]+", text) else f'--column "{text}"'

    def ambiguous(self, name: str, places: Sequence[int]) -> InputError:
        """The error for several headers that could each hold one column."""
        return InputError(
            f"{self.label} has {len(places)} columns that could be {name}: "
            f"{quoted([self.headers[place] for place in places])}. "
            f"Choose one, as in {self.flag(name, places[0])}."
        )

    def lacks(self, header: str) -> str:
        """Say that the table lacks a header, and which it has."""
        hint = nearest_spelling(header, self.headers)
        return f"{self.label} has no column {header!r}. It has {quoted(self.headers)}.{hint}"

    def texts(self, index: int) -> list[str]:
        """A column's cells as text."""
        if index not in self._texts:
            cells = self.columns[index]
            try:
                self._texts[index] = list(map(str.strip, cells, repeat(_INVISIBLE)))
            except TypeError:  # not all are text
                self._texts[index] = list(map(cell_text, cells))
        return self._texts[index]

    def sample(self, index: int) -> list[str]:
        """The first few different texts of a column, with no blanks."""
        return list(dict.fromkeys(filter(None, self.texts(index))))[:_SAMPLED]

    def fault(self, mask: Any, index: int, cause: str) -> None:
        """Record a fault in the cells of a column that a mask picks."""
        if np.any(mask):
            self.faults.add_where(mask, cause, self.headers[index], self.texts(index))


def from_records(
    label: str, records: Sequence[dict[str, Any]], geometry: gpd.GeoSeries | None = None
) -> RawTable:
    """A table from one mapping a feature, in which keys may come and go."""
    headers = list(dict.fromkeys(key for record in records for key in record))
    limits.COLUMNS.check(len(headers), label, FEWER_COLUMNS)
    columns: list[Sequence[Any]] = [[record.get(key) for record in records] for key in headers]
    rows = range(1, len(records) + 1)
    word = "record" if geometry is None else "feature"
    return RawTable(label, headers, columns, rows, word, geometry=geometry)


def from_frame(label: str, frame: pd.DataFrame, word: str = "row") -> RawTable:
    """A table from a DataFrame or GeoDataFrame. Rows count from 1."""
    geometry = None
    if isinstance(frame, gpd.GeoDataFrame) and frame.active_geometry_name in frame.columns:
        geometry = frame.geometry.reset_index(drop=True)
        frame = pd.DataFrame(frame.drop(columns=frame.active_geometry_name))
    named = [name for name in frame.index.names if name is not None and name not in frame.columns]
    frame = frame.reset_index(named) if named else frame
    headers = list(map(cell_text, frame.columns))
    columns: list[Sequence[Any]] = [_cells(column) for _, column in frame.items()]
    return RawTable(label, headers, columns, range(1, len(frame) + 1), word, geometry=geometry)


def _cells(column: pd.Series) -> list[Any]:
    if str(column.dtype).lower() == "float32":  # 50.2, and not the 50.200000763 that it widens to
        return column.to_numpy(np.float32, na_value=np.nan).astype(str).astype(float).tolist()
    return column.tolist()
