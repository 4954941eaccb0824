"""Numeric columns in their canonical units, checked against their ranges."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from geoint.core import notices
from geoint.core.arrays import Bools, Floats
from geoint.core.errors import InputError
from geoint.files.reading.headers import words
from geoint.files.reading.matching import Match
from geoint.files.reading.numbers import Numbers, read_numbers
from geoint.files.reading.options import Setting
from geoint.files.reading.raw import RawTable
from geoint.files.reading.schema import Column
from geoint.files.reading.spellings import claim, power_reference, settings_for
from geoint.files.reading.unit_columns import (
    loose_unit_columns,
    named_unit_column,
    power_type_column,
    unit_texts,
    units_in,
)
from geoint.files.reading.units import DIPOLE_GAIN_DBI, Unit, convert, parse_unit
from geoint.files.reading.values.population import unstated_unit

_TOTALS = {"power density": "power", "flux density": "flux"}
_RIVALS = {"length": ("m", "km"), "frequency": ("Hz", "kHz", "MHz", "GHz")}
_ALWAYS_STATED = ("power", "power density", "flux", "flux density")
_FEET = re.compile(r"(?i)\b(feet|ft)\b")
_MHZ = 1e6


@dataclass(frozen=True)
class QuantityReader:
    """Reads the numeric columns of one table.

    `free` are the columns that have no other use. `bandwidth_hz` gives each row's bandwidth when it
    is needed.
    """

    table: RawTable
    free: Collection[int]
    bandwidth_hz: Callable[[], Floats]

    def read(self, column: Column, match: Match, *also: Column) -> tuple[Floats, Bools]:
        """A column's values, NaN where blank or bad, and its blanks.

        A value's unit is its cell's, else its row's in a column of units, else its header's, else
        that of `--unit` for this column or for one of `also`.
        """
        table, target, header = self.table, column.unit, self.table.headers[match.place]
        numbers = read_numbers(table, match.place)
        texts = np.full(len(numbers.values), "", dtype=object)
        texts[list(numbers.units)] = list(numbers.units.values())
        if target is None:
            table.fault(texts != "", match.place, "is not a plain number.")
            table.record(column.name, match.place)
            return self._within_range(column, match, numbers.values, ""), numbers.blank
        settings = [s for c in (column, *also) for s in settings_for(c, table.flags.unit, header)]
        remarks = self._fill_from_unit_column(column, target, match, numbers, texts, settings)
        bare = np.where(texts == "", numbers.values, np.nan)
        usual = _column_unit(table, column, target, match, bare, settings)
        present, values, labels = ~np.isnan(numbers.values), np.full(len(texts), np.nan), []
        for text in dict.fromkeys(texts[present]):
            rows = present & (texts == text)
            unit = _parsed(text, target) if text else usual
            if unit is None or not _converts(unit, target):
                cause = f"has the unit {text!r}, so is not in a unit of {target.kind}"
                table.fault(rows, match.place, f"{cause} ({target.label}).")
                continue
            labels.append(unit.label)
            values[rows] = convert(numbers.values[rows], unit, target)
            if unit.kind != target.kind and column.stem == "unwanted_eirp":
                # The row's bandwidth is the carrier's, and says nothing of this one's.
                cause = f"is in {unit.label}, but its bandwidth is not known. Give it per MHz."
                table.fault(rows, match.place, cause)
            elif unit.kind != target.kind:
                hertz = self.bandwidth_hz()[rows]
                values[rows] -= 10 * np.log10(_bandwidth(table, column, match, unit, hertz))
                remarks += ["spread evenly over each row's bandwidth"] * bool((hertz > 0).any())
                remarks += ["all in 1 MHz where there is no bandwidth"] * (not (hertz > 0).all())
            table.fault(rows & np.isnan(values), match.place, f"{unit.label} must be above 0.")
        if column.plain_stem == "eirp" and (erp := self._is_erp(match, texts, settings)).any():
            values += DIPOLE_GAIN_DBI * erp
            remarks.append(f"it is e.r.p., so {DIPOLE_GAIN_DBI} dB was added")
        if column.datum and header != column.name and column.plain_stem != "ground":
            remarks.append("above sea level" if column.datum == "sea" else "above the ground")
        read_in = " and ".join(dict.fromkeys(labels))
        table.record(column.name, match.place, read_in, "; ".join(dict.fromkeys(remarks)))
        unsure = target.kind in _RIVALS and not any(texts) and not match.unit_text
        hint = f" If the column is not in {read_in}, head it or use --unit {column.stem}=UNIT."
        return self._within_range(column, match, values, hint if unsure else ""), numbers.blank

    def _fill_from_unit_column(
        self,
        column: Column,
        target: Unit,
        match: Match,
        numbers: Numbers,
        texts: NDArray[np.object_],
        settings: Sequence[Setting],
    ) -> list[str]:
        """Put the unit of each row into `texts`, and return the remark for the account."""
        table = self.table
        place = named_unit_column(table, match.place, lambda name: bool(claim(name, column)))
        if place is None and not match.unit_text:
            fitting = [p for p in loose_unit_columns(table, self.free) if self._suits(p, target)]
            place = min(
                fitting, key=lambda p: (p < match.place, abs(p - match.place)), default=None
            )
        if place is None:
            return []
        beside, header = np.array(unit_texts(table, place), dtype=object), table.headers[place]
        stated = np.where(texts != "", texts, match.unit_text)
        for one, other in set(zip(stated, beside, strict=True)):
            if other and _parsed(one, target) not in (None, _parsed(other, target)):
                rows = (stated == one) & (beside == other) & ~numbers.blank
                cause = f"is in {one.strip('()[]')}, but {header!r} says {other}. Keep one of them."
                table.fault(rows, match.place, cause)
        for setting in settings:
            if any(_parsed(t, target) != _parsed(setting.value, target) for t in set(beside) if t):
                notices.warn(
                    f"{table.label}: {header!r} gives the unit of each row. --unit {setting.text} "
                    "applies only to rows where that column is blank."
                )
        texts[:] = np.where(texts == "", beside, texts)
        if not settings and not match.unit_text:
            cure = f"Fill it in, or say --unit {column.stem}=UNIT for such rows."
            lacking = (texts == "") & ~numbers.blank & any(texts)
            table.fault(lacking, match.place, f"has no unit in {header!r}. {cure}")
            numbers.values[lacking] = np.nan
        table.record(f"unit of {column.name}", place)
        return [f"each row's unit is in {header!r}"]

    def _suits(self, place: int, target: Unit) -> bool:
        return any(unit and _converts(unit, target) for unit in units_in(self.table, place))

    def _is_erp(
        self, match: Match, texts: NDArray[np.object_], settings: Sequence[Setting]
    ) -> Bools:
        """Which rows are relative to a dipole: by their unit, a column of types, or the header."""
        table, header = self.table, self.table.headers[match.place]
        said = power_reference(header)[1] | (
            {"erp"} if {"par", "pra"} & {*words(header)} else set()
        )
        for text in (match.key, *(setting.value for setting in settings)):
            said |= power_reference(text)[1] - {"eirp"}
        by_row = [texts]
        if not match.rivals and (place := power_type_column(table, self.free)) is not None:
            by_row.insert(0, np.array(table.texts(place), dtype=object))
            table.record("e.r.p. or e.i.r.p.", place)
        if len(said) > 1 and len(by_row) == 1 and len(power_reference(header)[1]) > 1:
            notices.warn(
                f"{table.label}: {header!r} could be e.r.p. or e.i.r.p. It was read as e.r.p., "
                "which gives the higher level. If it is e.i.r.p., change the header."
            )
        is_erp = np.full(len(texts), "erp" in said)
        for cells in by_row:
            for text in set(cells):
                if own := power_reference(text)[1]:
                    is_erp[cells == text] = "erp" in own
        return is_erp

    def _within_range(self, column: Column, match: Match, values: Floats, hint: str) -> Floats:
        outside = (values < column.low) | (values > column.high)
        self.table.fault(outside, match.place, range_cause(column) + hint)
        return values


def _parsed(text: str, target: Unit) -> Unit | None:
    return parse_unit(power_reference(text)[0], target.kind)


def _converts(unit: Unit, target: Unit) -> bool:
    return unit.kind == target.kind or (target.decibels and unit.kind == _TOTALS.get(target.kind))


def _column_unit(
    table: RawTable,
    column: Column,
    target: Unit,
    match: Match,
    bare: Floats,
    settings: Sequence[Setting],
) -> Unit | None:
    """The unit of the cells that have none of their own."""
    header = table.headers[match.place]
    headed = _parsed(match.unit_text, target)
    for setting in settings:
        stated = _parsed(setting.value, target)
        if stated is None or not _converts(stated, target):
            raise InputError(
                f"--unit {setting.text}: {setting.value!r} is not a unit of {target.kind}, "
                f"such as {target.label}."
            )
        if headed is None or headed.kind != target.kind or headed == stated:
            setting.take()
            return stated
    if np.isnan(bare).all() or (headed and _converts(headed, target)):
        return headed
    cure = f"--unit {column.stem}={target.label}"
    if match.unit_text:
        raise InputError(
            f"{table.label}: in the header {header!r}, {match.unit_text.strip('()[]')!r} is not a "
            f"unit of {target.kind} that geoint knows. If the column is {column.name}, say its "
            f"unit, as in {cure}. If not, say --column {column.name}= (no header)."
        )
    if target.kind == "length" and match.place == table.z_place:
        return parse_unit(table.z_unit)
    if target.kind == "population":
        return parse_unit(unstated_unit(table, match.place, bare))
    titled = target.kind == "length" and _FEET.search(table.title)
    if target.kind in _ALWAYS_STATED or titled or _could_be_another(column, target, bare):
        if target.kind != "length":
            raise InputError(
                f"{table.label}: the column {header!r} has no unit. Put it in the header, "
                f"as in {column.name}, or say it, as in {cure}."
            )
        notices.warn(
            f"{table.label}: the column {header!r} has no unit and was read in {target.label}. "
            f"Put the unit in the header, or say it, as in {cure}."
        )
    return target


def _could_be_another(column: Column, target: Unit, values: Floats) -> bool:
    """Whether the values would also be within range in another usual unit."""
    values = values[~np.isnan(values)]
    for text in _RIVALS.get(target.kind, ()):
        rival = parse_unit(text)
        if rival and rival != target and values.any():
            converted = convert(values, rival, target)
            if column.low <= converted.min() and converted.max() <= column.high:
                return True
    return False


def _bandwidth(table: RawTable, column: Column, match: Match, unit: Unit, hertz: Floats) -> Floats:
    """The hertz over which each total is spread, to make a density of it.

    An emission narrower than the reference bandwidth lies wholly inside it, and is not scaled up.
    """
    header = table.headers[match.place]
    reference = parse_unit(column.name.rpartition("_")[2])
    least = reference.size if reference and reference.kind == "frequency" else 0.0
    unknown = ~(hertz > 0)
    if unknown.any():
        notices.warn(
            f"{table.label}: {header!r} is in {unit.label}, and {column.name} is a density. With "
            "no bandwidth given, it was all taken to lie in 1 MHz, the worst case per MHz. Add a "
            f"column bandwidth_mhz, or say --unit {column.stem}={unit.label}/MHz."
        )
    return np.maximum(np.where(unknown, _MHZ, hertz), least)


def range_cause(column: Column) -> str:
    """What to say of a value that is out of a column's range."""
    unit = f" {column.unit.label}" if column.unit else ""
    if np.isinf(column.high):
        return f"must be {column.low:,.10g}{unit} or more."
    if np.isinf(column.low):
        return f"must be {column.high:,.10g}{unit} or less."
    return f"must be from {column.low:,.10g} to {column.high:,.10g}{unit}."
