"""Finding the columns that hold a table's position."""

import re
from collections.abc import Iterable, Sequence

from geoint.core.errors import InputError
from geoint.files.reading.angles import AXIS_NAMES
from geoint.files.reading.faults import quoted
from geoint.files.reading.matching import mapped_place
from geoint.files.reading.near_misses import near_miss
from geoint.files.reading.options import Setting
from geoint.files.reading.position_headers import PAIRS, Role, role_of
from geoint.files.reading.positions.cartesian import AXES
from geoint.files.reading.raw import RawTable
from geoint.files.reading.schema import Schema
from geoint.files.reading.spellings import meaning

WHOLE = ("", "west", "south", "radians")
"""The parts that are a whole angle."""
LENGTH_PARTS = ("", "m", "km", "ft")


class PositionColumns:
    """The columns of a table that hold its position, or that of one `end` of its links.

    `roles` has the role of each such column, and `mapped` those that `--column` gave. `free` are
    the other columns, and `used` those that a position has been read from.
    """

    def __init__(self, table: RawTable, schema: Schema, end: str) -> None:
        self._table, self.end = table, end
        self.mapped = self._mapped_roles()
        self.roles = {
            place: role
            for place, header in enumerate(table.headers)
            if (role := role_of(header, end))
        } | {place: role for role, place in self.mapped.items()}
        for place, role in self.roles.items():
            if role.part == "hemisphere" and re.search(r"\d", table.texts(place)[0]):
                self.roles[place] = Role(role.axis)  # `Latitude (N/S)` over 50.5N
        if not end and schema.end == "either":
            self._add_receivers()
        self.free = [
            place
            for place, header in enumerate(table.headers)
            if place not in self.roles and not any(role_of(header, e) for e in schema.ends)
        ]
        self.used: set[int] = set()

    def name(self, axis: str) -> str:
        """What the flags call an axis: `lat`, or `tx_lat`."""
        return f"{self.end}_{axis}".lstrip("_")

    def places(self, axis: str, *parts: str) -> list[int]:
        """The columns that hold any of these parts of an axis; only the mapped ones, if any."""
        roles = [Role(axis, part) for part in parts]
        mapped = [self.mapped[role] for role in roles if role in self.mapped]
        return mapped or [place for place, role in self.roles.items() if role in roles]

    def has(self, axes: Iterable[str], parts: Sequence[str]) -> bool:
        """Whether every axis has a column."""
        return all(self.places(axis, *parts) for axis in axes)

    def only(self, axis: str, *parts: str) -> int:
        """The one column of an axis, which now counts as used."""
        places = self.places(axis, *(parts or LENGTH_PARTS))
        if len(places) > 1:
            raise self._table.ambiguous("_".join((self.name(axis), *parts)), places)
        self.used.add(places[0])
        return places[0]

    def missing(self) -> InputError:
        """The error for a table that has no position."""
        table = self._table
        axis = next(axis for axis in AXES if not self.places(axis, *WHOLE))
        name = self.name(axis)
        for setting in table.flags.column:
            if role_of(setting.key, self.end) == Role(axis):
                return InputError(f"--column {setting.text}: {table.lacks(setting.value)}")
        free = [place for place in range(len(table.headers)) if place not in self.roles]
        near = near_miss((axis, AXIS_NAMES[axis]), table, free)
        cure = f"Name it with --column {name}=HEADER."
        if near is not None:
            cure = f"If {table.headers[near]!r} is it, say {table.flag(name, near)}."
        return InputError(
            f"{table.label} has no {AXIS_NAMES[axis]} column ({name}). "
            f"It has {quoted(table.headers)}. {cure}"
        )

    def _mapped_roles(self) -> dict[Role, int]:
        keyed: dict[Role, list[Setting]] = {}
        for setting in self._table.flags.column:
            if role := role_of(setting.key, self.end):
                keyed.setdefault(role, []).append(setting)
        mapped = {}
        for role, settings in keyed.items():
            if (place := mapped_place(self._table, settings)) is not None:
                own = role_of(self._table.headers[place], self.end)
                if own and {own.axis, role.axis} == {"x", "y"}:
                    own = Role(role.axis, own.part)
                if own and own.axis in PAIRS and role.axis == "position":
                    role = own
                keeps_unit = own and own.axis == role.axis and own.part in (*WHOLE, *LENGTH_PARTS)
                mapped[own if own and keeps_unit and not role.part else role] = place
        return mapped

    def _add_receivers(self) -> None:
        """A site may be either end of a link, so a table that gives both ends is ambiguous."""
        for place, header in enumerate(self._table.headers):
            role = role_of(header, "rx") if meaning(header).end == "rx" else None
            plain = [self._table.headers[p] for p, other in self.roles.items() if other == role]
            if role and all(meaning(other).end for other in plain):
                self.roles.setdefault(place, role)
