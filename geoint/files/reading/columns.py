"""A schema's columns from a raw table, with their defaults, and the user's others after them."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from geoint.core import notices
from geoint.core.accounts import ColumnRead, Default
from geoint.core.arrays import Bools, Floats
from geoint.core.wording import counted
from geoint.files.reading.heights import assign_parts, check_datum_columns, height_parts
from geoint.files.reading.labels import passed_through, read_labels
from geoint.files.reading.matching import Match, ambiguous, flag, match_columns, unit_in
from geoint.files.reading.near_misses import (
    check_absent,
    warn_of_fillable_blanks,
    warn_of_higher_namesakes,
)
from geoint.files.reading.numbers import marks_shown
from geoint.files.reading.options import Settings
from geoint.files.reading.population import year_match
from geoint.files.reading.powers import eirp_from_parts, power_parts
from geoint.files.reading.quantities import QuantityReader, range_cause
from geoint.files.reading.raw import RawTable
from geoint.files.reading.schema import Column
from geoint.files.reading.unit_columns import power_type_column

_BANDWIDTH = Column("bandwidth_mhz", low=0, end="either")
_SAME_DB, _SAME_SHARE, _SAME_M = 0.1, 0.005, 0.7  # how far rounding can part two equal values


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
        self._table, self._columns, self._taken = table, columns, taken
        self._mapped, units = settings.offered("column", noun), settings.offered("unit", noun)
        self._parts = {parts.whole.name: parts for parts in height_parts(columns)}
        helpers = [c for parts in self._parts.values() for c in parts[1:] if c not in columns]
        self._matches = match_columns(table, [*columns, *helpers], self._mapped, taken, units)
        for column in columns:  # Z beside X and Y is a height, unless a column says that it is
            if (
                column.datum == "sea"
                and table.z_place is not None
                and table.z_place in self._free()
            ):
                header = table.headers[table.z_place]
                self._matches.setdefault(column.name, Match(table.z_place, unit_in(header, column)))
        for parts in self._parts.values():
            assign_parts(table, parts, self._matches)
        for column in columns:
            if column.quantity == "population":
                plain = self._matches.get(column.name)
                places = [*self._free(), *([plain.place] if plain else [])]
                if match := year_match(table, places, settings, plain):
                    self._matches[column.name] = match
        matched = [(c, m) for c in (*columns, *helpers) if (m := self._matches.get(c.name))]
        shown = marks_shown(table, [match.place for column, match in matched if column.is_numeric])
        self._quantities = QuantityReader(
            table, {*marks, *shown}, settings.decimal, units, self._free(), self._bandwidth_hz
        )
        self.given: list[str] = []
        """The names of the schema's columns that the table has."""
        self.blanks: dict[Column, Bools] = {}
        """For each of the schema's columns, the rows that do not give it."""

    def _free(self) -> list[int]:
        matches = [self._matches.get(column.name) for column in self._columns]
        used = {*self._taken, *(match.place for match in matches if match)}
        return [place for place in range(len(self._table.headers)) if place not in used]

    def unread(self) -> list[int]:
        """The columns from which no value was taken."""
        read = {entry.header for entry in self._table.read}
        headers = self._table.headers
        return [p for p in self._free() if headers[p] not in read or headers.count(headers[p]) > 1]

    def read(self, heights_m: Mapping[str, Floats]) -> dict[str, Any]:
        """Values by column. `heights_m` are third coordinates, by the column that they can fill."""
        found = {c: self._values(c, heights_m.get(c.name)) for c in self._columns}
        self._add_eirp_from_parts(found)
        given = [column for column, values in found.items() if values is not None]
        self.given = [column.name for column in given]
        absent = [
            c for c in found if c not in given and (c.required or c.name not in self._matches)
        ]
        check_absent(self._table, absent, given, self.unread())
        for column in found:
            self.blanks[column] = np.ones(len(self._table.rows), dtype=bool)
            if (values := found[column]) is not None:
                self.blanks[column] = np.asarray(pd.isna(values))
                self._check_blanks(column)
            if match := self._matches.get(column.name):
                warn_of_higher_namesakes(self._table, column, match.place, self.unread())
        nothing = [None] * len(self._table.rows)
        return {c.name: _filled(c, nothing if v is None else v) for c, v in found.items()}

    def defaults(self, kept: Bools) -> list[Default]:
        """The values that the kept rows do not give. Names and countries need no default."""
        return [
            Default(column.name, count, column.default)
            for column, blank in self.blanks.items()
            if column.quantity not in ("text", "country") and (count := int(blank[kept].sum()))
        ]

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

    def _values(self, column: Column, height_m: Floats | None) -> Any:
        """A column from every place in the table that gives it; None if no place does."""
        table, match = self._table, self._matches.get(column.name)
        if match is None and column.name in self._matches:
            return None
        if match and not column.is_numeric:
            table.record(column.name, match.place)
            return pd.Series(read_labels(table, column, match.place), dtype=object)
        values = self._numbers(column, match) if match else None
        parts = self._parts.get(column.name)
        has_mast = parts and self._matches.get(parts.mast.name)
        if has_mast and _has_blanks(values):
            values = _completed(values, self._sum_of_parts(column))
        if height_m is not None:
            values = self._with_third_coordinate(column, values, height_m)
        if not has_mast and _has_blanks(values):  # the bare ground is the last resort
            values = _completed(values, self._sum_of_parts(column))
        if column.datum == "sea" and _has_blanks(values) | (height_m is not None and not match):
            for doubt in table.altitude_doubts:
                notices.warn(f"{table.label}: {doubt} {column.name}.")
        return values

    def _numbers(self, column: Column, match: Match, *also: Column) -> Floats:
        """A numeric column. Its rivals fill its blanks, and must agree with it unless it wins."""
        values, blank = self._quantities.read(column, match, *also)
        if column.datum:
            check_datum_columns(self._table, column, match, self._quantities.free)
        for rival in match.rivals:
            if match.is_settled and not blank.any():
                break
            other = self._quantities.read(column, rival, *also)[0]
            in_db = column.unit is not None and column.unit.decibels
            allowed = _SAME_DB if in_db else _SAME_SHARE * np.abs(values)
            allowed += _SAME_M * bool(column.datum and column.name.endswith("_m"))
            if not match.is_settled and (np.abs(other - values) > allowed).any():
                raise ambiguous(self._table, column.name, sorted([match.place, rival.place]))
            values = np.where(blank, other, values)
        return values

    def _sum_of_parts(self, column: Column) -> Floats | None:
        """The ground's height plus the antenna's above it, if the table gives the ground."""
        parts = self._parts.get(column.name)
        if not parts or not (ground := self._matches.get(parts.ground.name)):
            return None
        total, terms = self._numbers(parts.ground, ground, column), [ground]
        if mast := self._matches.get(parts.mast.name):
            total = total + np.nan_to_num(self._numbers(parts.mast, mast, column))
            terms.append(mast)
        headers = " + ".join(self._table.headers[term.place] for term in terms)
        remark = "the ground plus the antenna's height" if mast else "the height of the ground"
        self._table.read.append(ColumnRead(column.name, headers, "", remark))
        return total

    def _with_third_coordinate(
        self, column: Column, values: Floats | None, height_m: Floats
    ) -> Floats:
        table, match = self._table, self._matches.get(column.name)
        size = column.unit.size if column.unit else 1
        third = height_m / size
        if values is not None:
            gap_m = np.where(height_m == 0, 0, np.abs(values * size - height_m))
            apart = gap_m > 1 + _SAME_SHARE * np.abs(height_m)
            if match and apart.any() and not match.is_named(table, column):
                notices.warn(
                    f"{table.label}: {table.headers[match.place]!r} differs from the third "
                    f"coordinate in {counted(apart.sum(), table.word)}. The column was read as "
                    f"{column.name}, above sea level. If that is right, say "
                    f"{flag(table, column.name, match.place)}."
                )
            third = np.where(np.isnan(values), third, np.nan)
        for row in np.flatnonzero((third < column.low) | (third > column.high)).tolist():
            cause = (
                f"is its {column.name} by its coordinates, which {range_cause(column)} "
                f"To pass over the third coordinate, say --column {column.name}= (no header)."
            )
            table.faults.add(row, cause, column.name, f"{third[row]:g}")
        if not np.isnan(third).all():
            table.read.append(ColumnRead(column.name, "third coordinate", table.z_unit))
        return third if values is None else np.where(np.isnan(values), third, values)

    def _bandwidth_hz(self) -> Floats:
        """Each row's bandwidth, whether or not the schema asks for it; NaN where there is none."""
        column = next((c for c in self._columns if c.stem == _BANDWIDTH.stem), _BANDWIDTH)
        match = match_columns(self._table, [column], self._mapped, self._taken).get(column.name)
        if match is None or column.unit is None:
            return np.full(len(self._table.rows), np.nan)
        hertz = self._numbers(column, match) * column.unit.size
        self._table.fault(hertz == 0, match.place, "must be above 0.")
        return hertz

    def _check_blanks(self, column: Column) -> None:
        """Refuse blanks in a required column, and warn of those that another column could fill."""
        table, blank, match = self._table, self.blanks[column], self._matches.get(column.name)
        if not blank.any() or column.quantity == "population":  # such cities are left out
            return
        if column.required:
            cause = f"gives no {column.name}, which is needed."
            header = table.headers[match.place] if match else ""
            table.faults.add_where(blank, cause, header)
            return
        warn_of_fillable_blanks(table, column, blank, self.unread())

    def _add_eirp_from_parts(self, found: dict[Column, Any]) -> None:
        """Where a row has no e.i.r.p. in any form, its power and gain may give one."""
        table, unread = self._table, self.unread()
        forms = [column for column in found if column.stem == "eirp"]
        lacking = np.ones(len(table.rows), dtype=bool)
        for column, values in found.items():
            if "eirp" in column.stem and values is not None:
                lacking &= np.isnan(values)
        is_declined = any(self._matches.get(form.name, True) is None for form in forms)
        if not forms or is_declined or not lacking.any():
            return
        if power_type_column(table, unread) is not None:  # then the power is a radiated one
            return
        free = {p for p in unread if any(map(str.isdigit, "".join(table.sample(p)[:1])))}
        taken = set(range(len(table.headers))) - free
        matches = match_columns(table, power_parts(forms), self._mapped, taken)
        if any((column.name, column.end) == ("gain_dbi", "tx") for column in found):
            matches["gain_dbi"] = self._matches.get("gain_dbi")
        for form in forms:
            total = eirp_from_parts(table, form, lacking, matches, self._numbers)
            found[form] = _completed(found[form], total)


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
