"""A numeric column in its canonical unit, checked against its range."""

from collections.abc import Callable, Sequence

import numpy as np

from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.core.errors import InputError
from geoint.files.reading.matching import Match
from geoint.files.reading.numbers import Numbers
from geoint.files.reading.options import Setting
from geoint.files.reading.population import unstated_unit
from geoint.files.reading.raw import RawTable
from geoint.files.reading.schema import Column
from geoint.files.reading.units import Unit, convert, parse_unit

_TOTALS = {"power density": "power", "flux density": "flux"}
_RIVALS = {"length": ("m", "km"), "frequency": ("Hz", "kHz", "MHz", "GHz")}
_ALWAYS_STATED = ("power", "power density", "flux", "flux density")
_MHZ = 1e6


def read_quantity(
    table: RawTable,
    column: Column,
    match: Match,
    numbers: Numbers,
    settings: Sequence[Setting],
    bandwidth_hz: Callable[[], Floats],
) -> Floats:
    """Convert by each cell's unit, else the header's, else `--unit`. NaN marks blank or bad."""
    texts = np.full(len(numbers.values), "", dtype=object)
    texts[list(numbers.units)] = list(numbers.units.values())
    present, target = ~np.isnan(numbers.values), column.unit
    if target is None:
        table.fault(texts != "", match.place, "is not a plain number.")
        return _within_range(table, column, match, numbers.values, "")
    bare = np.where(texts == "", numbers.values, np.nan)
    usual = _column_unit(table, column, target, match, bare, settings)
    values, labels = np.full(len(texts), np.nan), []
    for text in dict.fromkeys(texts[present]):
        rows = present & (texts == text)
        unit = parse_unit(text, target.kind) if text else usual
        if unit is None or not _converts(unit, target):
            table.fault(rows, match.place, f"is not in a unit of {target.kind} ({target.label}).")
            continue
        labels.append(unit.label)
        if unit.kind == target.kind:
            values[rows] = convert(numbers.values[rows], unit, target)
        else:
            spread = _bandwidth(table, column, match, unit, bandwidth_hz()[rows])
            values[rows] = convert(numbers.values[rows], unit, target) - 10 * np.log10(spread)
        table.fault(rows & np.isnan(values), match.place, f"{unit.label} must be above 0.")
    header, read_in = table.headers[match.place], " and ".join(dict.fromkeys(labels))
    if labels and (header != column.name or read_in != target.label or target.kind == "population"):
        notices.note(f"{table.label}: {column.stem} read from {header!r}, in {read_in}.")
    unsure = target.kind in _RIVALS and not numbers.units
    hint = f" If the column is not in {read_in}, head it or use --unit {column.stem}=UNIT."
    return _within_range(
        table, column, match, values, hint if unsure and not match.unit_text else ""
    )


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
    headed = parse_unit(match.unit_text, target.kind)
    for setting in settings:
        stated = parse_unit(setting.value, target.kind)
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
    if target.kind == "population":
        return parse_unit(unstated_unit(table, match.place, bare))
    if target.kind in _ALWAYS_STATED or _could_be_another(column, target, bare):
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
    if not unknown.all():
        notices.note(f"{table.label}: {header!r} was spread evenly over each row's bandwidth.")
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


def _within_range(
    table: RawTable, column: Column, match: Match, values: Floats, hint: str
) -> Floats:
    outside = (values < column.low) | (values > column.high)
    table.fault(outside, match.place, range_cause(column) + hint)
    return values
