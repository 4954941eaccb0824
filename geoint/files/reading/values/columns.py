"""A schema's columns from a raw table, with their defaults, and the user's others after them."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from geoint.core import notices
from geoint.core.accounts import Default
from geoint.core.arrays import Bools, Floats
from geoint.files.reading.labels import passed_through, read_labels
from geoint.files.reading.matching import Match, match_columns, unit_in
from geoint.files.reading.near_misses import (
    check_absent,
    warn_of_fillable_blanks,
    warn_of_higher_namesakes,
)
from geoint.files.reading.numbers import marks_shown
from geoint.files.reading.raw import RawTable
from geoint.files.reading.schema import Column
from geoint.files.reading.values.heights import (
    assign_parts,
    check_datum_columns,
    from_third_coordinate,
    height_parts,
    sum_of_parts,
)
from geoint.files.reading.values.population import year_match
from geoint.files.reading.values.powers import eirp_from_parts
from geoint.files.reading.values.quantities import QuantityReader

_BANDWIDTH = Column("bandwidth_mhz", low=0, end="either")
_SAME_DB, _SAME_SHARE, _SAME_M = 0.1, 0.005, 0.7  # how far rounding can part two equal values


class ColumnReader:
    """Reads the columns that are not the position. `taken` are the headers that hold that."""

    def __init__(
        self, table: RawTable, columns: Sequence[Column], taken: Collection[int] = ()
    ) -> None:
        self.table, self._columns, self._taken = table, columns, taken
        self._parts = {parts.whole: parts for parts in height_parts(columns)}
        wanted = [*columns, *(c for p in self._parts.values() for c in p[1:] if c not in columns)]
        self._matches = matches = match_columns(table, wanted, taken)
        for column in columns:
            if column.datum == "sea" and (z := table.z_place) is not None and z in self._free():
                matches.setdefault(column.name, Match(z, unit_in(table.headers[z], column)))
            if column in self._parts:
                assign_parts(table, self._parts[column], matches)
            if column.quantity == "population":
                plain = matches.get(column.name)
                if match := year_match(
                    table, self._free() + ([plain.place] if plain else []), plain
                ):
                    matches[column.name] = match
        numeric = [match.place for c in wanted if c.is_numeric and (match := matches.get(c.name))]
        table.marks |= marks_shown(table, numeric)
        self._quantities = QuantityReader(table, self._free(), self._bandwidth_hz)
        self.given: list[str] = []
        """The names of the schema's columns that the table has."""
        self.blanks: dict[Column, Bools] = {}
        """For each of the schema's columns, the rows that do not give it."""

    def _free(self) -> list[int]:
        matches = [self._matches.get(column.name) for column in self._columns]
        used = {*self._taken, *(match.place for match in matches if match)}
        return [place for place in range(len(self.table.headers)) if place not in used]

    def unread(self) -> list[int]:
        """The columns from which no value was taken."""
        return [place for place in self._free() if place not in self.table.places_read]

    def read(self, heights_m: Mapping[str, Floats | None]) -> dict[str, Any]:
        """Values by column. `heights_m` are third coordinates, by the column that they can fill."""
        table, matches = self.table, self._matches
        found = {c: self._values(c, heights_m.get(c.name)) for c in self._columns}
        sums = eirp_from_parts(table, found, matches, self.unread(), self._numbers)
        found |= {column: _completed(found[column], total) for column, total in sums.items()}
        given = [column for column, values in found.items() if values is not None]
        absent = [c for c in found if c not in given and (c.required or c.name not in matches)]
        check_absent(table, absent, given, self.unread())
        found |= {column: [None] * len(table.rows) for column in found if column not in given}
        self.given = [column.name for column in given]
        self.blanks = {column: np.asarray(pd.isna(values)) for column, values in found.items()}
        for column in given:
            self._check_given(column, matches.get(column.name))
        return {column.name: _filled(column, values) for column, values in found.items()}

    def defaults(self, kept: Bools) -> list[Default]:
        """The values that the kept rows do not give. Names and countries need no default."""
        found = []
        for column, blank in self.blanks.items():
            count = int(blank[kept].sum())
            if count and column.quantity not in ("text", "country") and not column.seldom:
                found.append(Default(column.name, count, column.default))
        return found

    def others(self, reserved: Collection[str]) -> dict[str, pd.Series]:
        """The user's own columns. One whose name is taken, in any case, gets a number after it."""
        found, names = {}, {name.casefold() for name in reserved}
        for place in self._free():
            name = header = self.table.headers[place] or f"column {place + 1}"
            count = 1
            while name.casefold() in names:
                count += 1
                name = f"{header}_{count}"
            names.add(name.casefold())
            found[name] = passed_through(self.table, place)
        return found

    def _values(self, column: Column, height_m: Floats | None) -> Any:
        """A column from every place in the table that gives it; None if no place does."""
        table, match = self.table, self._matches.get(column.name)
        if match is None and column.name in self._matches:
            return None
        if match and not column.is_numeric:
            table.record(column.name, match.place)
            return pd.Series(read_labels(table, column, match.place), dtype=object)
        values = self._numbers(column, match) if match else None
        parts = self._parts.get(column)
        has_mast = parts and self._matches.get(parts.mast.name)
        if parts and has_mast and _has_blanks(values):
            values = _completed(values, sum_of_parts(table, parts, self._matches, self._numbers))
        if height_m is not None:
            third = from_third_coordinate(table, column, match, values, height_m)
            values = _completed(values, third)
        if parts and not has_mast and _has_blanks(values):  # the bare ground is the last resort
            values = _completed(values, sum_of_parts(table, parts, self._matches, self._numbers))
        if column.datum == "sea" and _has_blanks(values) | (height_m is not None and not match):
            for doubt in table.altitude_doubts:
                notices.warn(f"{table.label}: {doubt} {column.name}.")
        return values

    def _numbers(self, column: Column, match: Match, *also: Column) -> Floats:
        """A numeric column. Its rivals fill its blanks, and must agree with it unless it wins."""
        values, blank = self._quantities.read(column, match, *also)
        if column.datum:
            check_datum_columns(self.table, column, match, self._quantities.free)
        for rival in match.rivals:
            if match.is_settled and not blank.any():
                break
            other = self._quantities.read(column, rival, *also)[0]
            in_db = column.unit is not None and column.unit.decibels
            allowed = _SAME_DB if in_db else _SAME_SHARE * np.abs(values)
            allowed += _SAME_M * bool(column.datum and column.name.endswith("_m"))
            if not match.is_settled and (np.abs(other - values) > allowed).any():
                raise self.table.ambiguous(column.name, sorted([match.place, rival.place]))
            values = np.where(blank, other, values)
        return values

    def _bandwidth_hz(self) -> Floats:
        """Each row's bandwidth, whether or not the schema asks for it; NaN where there is none."""
        column = next((c for c in self._columns if c.stem == _BANDWIDTH.stem), _BANDWIDTH)
        match = match_columns(self.table, [column], self._taken).get(column.name)
        if match is None or column.unit is None:
            return np.full(len(self.table.rows), np.nan)
        hertz = self._numbers(column, match) * column.unit.size
        self.table.fault(hertz == 0, match.place, "must be above 0.")
        return hertz

    def _check_given(self, column: Column, match: Match | None) -> None:
        """Refuse blanks in a required column, and warn of unread columns that bear on this one."""
        table, blank = self.table, self.blanks[column]
        if match:
            warn_of_higher_namesakes(table, column, match.place, self.unread())
        if not blank.any() or column.quantity == "population":  # such cities are left out
            return
        if column.required:
            cause = f"gives no {column.name}, which is needed."
            table.faults.add_where(blank, cause, table.headers[match.place] if match else "")
        else:
            warn_of_fillable_blanks(table, column, blank, self.unread())


def _has_blanks(values: Floats | None) -> bool:
    return values is None or bool(np.isnan(values).any())


def _completed(values: Floats | None, more: Floats | None) -> Floats | None:
    if values is None or more is None:
        return more if values is None else values
    return np.where(np.isnan(values), more, values)


def _filled(column: Column, values: Any) -> Any:
    if column.is_numeric:
        numbers = np.array(values, dtype=float)
        default = np.nan if column.default is None else float(column.default)
        return np.where(np.isnan(numbers), default, numbers)
    labels = [column.default if value is None else value for value in values]
    is_bool = column.quantity == "yes/no" and None not in labels
    return pd.Series(labels, dtype=bool if is_bool else object)
