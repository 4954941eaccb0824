"""A schema's columns from a raw table, with their defaults, and the user's others after them."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from geoint.core import notices
from geoint.core.arrays import Bools, Floats
from geoint.core.wording import listed
from geoint.files.reading.labels import passed_through, read_labels
from geoint.files.reading.matching import Match, match_columns, settings_for
from geoint.files.reading.near_misses import check_absent
from geoint.files.reading.numbers import marks_shown, read_numbers
from geoint.files.reading.options import Settings
from geoint.files.reading.population import year_match
from geoint.files.reading.quantities import range_cause, read_quantity
from geoint.files.reading.raw import RawTable
from geoint.files.reading.schema import Column

_BANDWIDTH = Column("bandwidth_mhz", low=0)


class ColumnReader:
    """Reads the columns that are not the position. `taken` are the headers that hold that."""

    def __init__(
        self,
        table: RawTable,
        columns: Sequence[Column],
        noun: str,
        settings: Settings,
        taken: Collection[int] = (),
        marks: Collection[str] = (),
    ) -> None:
        self._table, self._columns, self._noun, self._settings = table, columns, noun, settings
        self._taken = taken
        mapped, units = settings.offered("column", noun), settings.offered("unit", noun)
        self._matches = match_columns(table, columns, mapped, taken, units)
        for column in columns:
            if column.quantity == "population":
                plain = self._matches.get(column.name)
                places = [*self._free(), *([plain.place] if plain else [])]
                if match := year_match(table, places, settings, plain):
                    self._matches[column.name] = match
        numeric = [m.place for c in columns if c.is_numeric and (m := self._matches.get(c.name))]
        self._marks = {*marks, *marks_shown(table, numeric)}
        self.given = [name for name, match in self._matches.items() if match]

    def _free(self) -> list[int]:
        used = {*self._taken, *(match.place for match in self._matches.values() if match)}
        return [place for place in range(len(self._table.headers)) if place not in used]

    def read(self, heights_m: Mapping[str, Floats]) -> dict[str, Any]:
        """Values by column. `heights_m` fill the columns so named, if the table lacks them."""
        found: dict[str, Any] = {}
        for column in self._columns:
            if match := self._matches.get(column.name):
                found[column.name] = self._present(column, match)
                continue
            if column.name in heights_m and column.name not in self._matches:
                found[column.name] = self._from_height(column, heights_m[column.name])
                continue
            if column.required or column.name not in self._matches:
                check_absent(self._table, column, self._free())
            found[column.name] = _filled(column, [None] * len(self._table.rows))
        return found

    def others(self, reserved: Collection[str]) -> dict[str, pd.Series]:
        """The user's own columns. One whose name is taken, in any case, gets a number after it."""
        found, names = {}, {name.casefold() for name in reserved}
        for place in self._free():
            name = header = self._table.headers[place] or f"column {place + 1}"
            count = 1
            while name.casefold() in names:
                count += 1
                name = f"{header}_{count}"
            names.add(name.casefold())
            found[name] = passed_through(self._table, place)
        return found

    def _present(self, column: Column, match: Match) -> Any:
        values: Any
        if column.is_numeric:
            values, blank = self._quantity(column, match)
        else:
            values = read_labels(self._table, column, match.place)
            blank = np.array([value is None for value in values])
        self._report_blanks(column, match, blank)
        return _filled(column, values)

    def _quantity(self, column: Column, match: Match) -> tuple[Floats, Bools]:
        table, settings = self._table, self._settings
        numbers = read_numbers(table, match.place, self._marks, settings.decimal)
        offered = settings.offered("unit", self._noun)
        units = settings_for(column, offered, table.headers[match.place])
        values = read_quantity(table, column, match, numbers, units, self._bandwidth_hz)
        return values, numbers.blank

    def _bandwidth_hz(self) -> Floats:
        """Each row's bandwidth, whether or not the schema asks for it; NaN where there is none."""
        column = next((c for c in self._columns if c.stem == _BANDWIDTH.stem), _BANDWIDTH)
        offered = self._settings.offered("column", self._noun)
        match = match_columns(self._table, [column], offered, self._taken).get(column.name)
        if match is None or column.unit is None:
            return np.full(len(self._table.rows), np.nan)
        hertz = self._quantity(column, match)[0] * column.unit.size
        self._table.fault(hertz == 0, match.place, "must be above 0.")
        return hertz

    def _report_blanks(self, column: Column, match: Match, blank: Bools) -> None:
        table = self._table
        if column.required:
            table.fault(blank, match.place, f"gives no {column.name}, which is needed.")
        elif blank.any() and (column.is_numeric or column.default is not None):
            rows = listed([table.rows[row] for row in np.flatnonzero(blank).tolist()], 12)
            taken = "its default" if column.default is None else column.default
            notices.note(
                f"{table.label}: {table.headers[match.place]!r} has no value in {table.word} "
                f"{rows}, where {column.name} is taken as {taken}."
            )

    def _from_height(self, column: Column, height_m: Floats) -> Floats:
        table = self._table
        values = height_m / (column.unit.size if column.unit else 1)
        for row in np.flatnonzero((values < column.low) | (values > column.high)).tolist():
            cause = f"is its {column.name} by its coordinates, which {range_cause(column)}"
            table.faults.add(row, cause, column.name, f"{values[row]:g}")
        table.faults.add_where(np.isnan(values) & column.required, f"has no {column.name}.")
        notices.note(f"{table.label}: {column.name} taken from the third coordinate.")
        self.given.append(column.name)
        return _filled(column, values)


def _filled(column: Column, values: Any) -> Any:
    if column.is_numeric:
        numbers = np.array(values, dtype=float)
        default = np.nan if column.default is None else float(column.default)
        return np.where(np.isnan(numbers), default, numbers)
    labels = [column.default if value is None else value for value in values]
    is_bool = column.quantity == "yes/no" and None not in labels
    return pd.Series(labels, dtype=bool if is_bool else object)
