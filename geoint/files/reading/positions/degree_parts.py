"""One axis of a position, from one column or from degree, minute, second and hemisphere columns."""

import re
from collections.abc import Collection, Mapping
from typing import NamedTuple

import numpy as np

from geoint.core.arrays import Bools, Floats
from geoint.core.errors import InputError
from geoint.files.reading.angles import AXIS_NAMES, HEMISPHERES, Axis, read_angle
from geoint.files.reading.headers import squash
from geoint.files.reading.numbers import MISSING, marks_shown, plain_floats, read_numbers
from geoint.files.reading.position_headers import Role, role_of
from geoint.files.reading.raw import RawTable
from geoint.files.reading.unit_columns import is_unit_header, named_unit_column, unit_texts
from geoint.files.reading.units import parse_unit

_LETTERS = {"NORTH": "N", "SOUTH": "S", "EAST": "E", "WEST": "W"}
_LOOSE_PART = re.compile(r"(column|unnamed|m|mins?|minutes?|s|secs?|seconds?|)\d*")


class Degrees(NamedTuple):
    """Angles, NaN where bad, with which had a sign or hemisphere, and whether any had minutes."""

    values: Floats
    signed: Bools
    sexagesimal: bool


def read_degrees(
    table: RawTable, place: int, axis: Axis, texts: list[str] | None = None
) -> Degrees:
    """Read a column of angles, or the `texts` that were cut from it."""
    texts = table.texts(place) if texts is None else texts
    values = plain_floats(texts)
    if values is None:
        values = plain_floats(texts, ",")
    if values is not None and not np.isnan(values).any():
        return Degrees(values, np.signbit(values), False)
    values, signed, sexagesimal = np.full(len(texts), np.nan), np.zeros(len(texts), bool), False
    for row, text in enumerate(texts):
        try:
            if text.casefold() in MISSING:
                raise InputError(f"gives no {AXIS_NAMES[axis]}.")
            values[row], has_minutes, signed[row] = read_angle(text, axis)
            sexagesimal |= has_minutes
        except InputError as error:
            table.faults.add(row, str(error), table.headers[place], text)
    return Degrees(values, signed, sexagesimal)


def radians_by_row(table: RawTable, place: int, axis: Axis, *, default: bool) -> Bools:
    """Which rows are in radians, by a column such as `latitude_unit` if the table has one."""
    beside = named_unit_column(table, place, lambda name: role_of(name) == Role(axis))
    if beside is None:
        return np.full(len(table.rows), default)
    table.record(f"unit of {axis}", beside)
    texts = unit_texts(table, beside)
    units = list(map(parse_unit, texts))
    odd = [bool(t) and (not u or u.kind != "angle") for t, u in zip(texts, units, strict=True)]
    table.fault(odd, beside, "must be degrees or radians.")
    return np.array([unit.label == "radians" if unit else default for unit in units])


def check_whole(
    table: RawTable, place: int, degrees: Degrees, axis: Axis, name: str, free: Collection[int]
) -> None:
    """Refuse degrees whose hemisphere or minutes seem to be somewhere that was not recognised."""
    header = table.headers[place]
    if not degrees.sexagesimal and re.search("dms|ddmm", squash(header)):
        raise InputError(
            f"{table.label}: {header!r} is headed as degrees and minutes, but holds plain numbers. "
            f"Part them, as in 50 31 29, or say --unit {name}=degrees if they are decimal."
        )
    is_whole = not degrees.sexagesimal and not (np.nan_to_num(degrees.values) % 1).any()
    if is_whole:
        check_next(table, place, name, "min", free)
    for other in () if degrees.signed.any() else free:
        header = table.headers[other]
        if squash(header) == "name" or is_unit_header(header):  # a site called West; W for watts
            continue
        letters = {_LETTERS.get(text.upper(), text.upper()) for text in set(table.texts(other))}
        if HEMISPHERES[axis][1] in letters and letters <= {"", *HEMISPHERES[axis]}:
            raise _stray(table, other, name, HEMISPHERES[axis].lower())


def check_next(table: RawTable, place: int, name: str, part: str, free: Collection[int]) -> None:
    """Refuse to pass over the next column if it looks like minutes or seconds of this one."""
    after = place + 1
    if after in free and _LOOSE_PART.fullmatch(squash(table.headers[after])):
        texts = table.texts(after)
        amounts = plain_floats(texts, "," if "," in "".join(texts) else ".")
        if amounts is not None and not (amounts > 60).any():
            raise _stray(table, after, name, part)


def _stray(table: RawTable, place: int, name: str, part: str) -> InputError:
    return InputError(
        f"{table.label}: {table.headers[place]!r} looks like a part of the position. If it is, "
        f"say {table.flag(f'{name}_{part}', place)}; if not, --unit {name}=degrees."
    )


def with_parts(
    table: RawTable, place: int, whole: Degrees, axis: Axis, parts: Mapping[str, int]
) -> Degrees:
    """Add the columns of minutes, seconds and hemisphere to a column of degrees."""
    size, negative, signed = np.abs(whole.values), np.signbit(whole.values), whole.signed
    for part, divisor in (("min", 60), ("sec", 3600)):
        if part not in parts:
            continue
        mark = "," if "," in marks_shown(table, [parts[part]], angles=True) else "."
        numbers = read_numbers(table, parts[part], mark)
        amount = np.where(numbers.blank, 0, numbers.values)
        if numbers.units:
            odd = [numbers.units.get(row, "'") not in "''\"′″" for row in range(len(amount))]
            table.fault(odd, parts[part], "is not a plain number.")
        below_zero = np.signbit(amount) & ~np.isnan(amount)
        table.fault(below_zero & (size > 0) & ~negative, parts[part], "is negative.")
        too_many = np.abs(amount) >= 60 if part == "min" else np.abs(amount) > 60
        table.fault(too_many, parts[part], "must be under 60.")
        units_so_far = size * divisor / 60
        fraction = np.abs(units_so_far - np.round(units_so_far)) > 1e-9
        table.fault(fraction & (amount != 0), place, "has a fraction before its last part.")
        size, negative = size + np.abs(amount) / divisor, negative | below_zero
        signed = signed | below_zero
    if "hemisphere" in parts:
        texts = [text.upper() for text in table.texts(parts["hemisphere"])]
        letters = np.array([_LETTERS.get(text, text) for text in texts])
        up, down = (letters == letter for letter in HEMISPHERES[axis])
        lacking = ~(up | down) & ~(signed & (letters == ""))
        table.fault(lacking, parts["hemisphere"], "must be {} or {}.".format(*HEMISPHERES[axis]))
        table.fault(up & negative, parts["hemisphere"], "contradicts the sign of the degrees.")
        negative, signed = negative | down, signed | up | down
    return Degrees(np.where(negative, -size, size), signed, whole.sexagesimal or "min" in parts)
