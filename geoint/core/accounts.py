"""The account of each input: which records were used, and which column was read as what.

A reader opens an account. Any later step that drops records adds its reason to that account, so
that the records in the file always equal those used plus those left out.
"""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import asdict, dataclass, field
from pathlib import PurePath
from typing import Any

from geoint.core import notices
from geoint.core.wording import counted, listed

NOTE_OPENINGS = (": used ", ": read ", " does not give ")
"""How each note of an account goes on after the name of its file."""
_MOST_NAMED = 20


@dataclass(frozen=True)
class LeftOut:
    """Records that were not used, for one reason. `which` has the first few, by number or name."""

    reason: str
    count: int
    which: str


@dataclass(frozen=True)
class ColumnRead:
    """One of geoint's columns, the header that it was read from, and the unit in the file."""

    column: str
    header: str
    unit: str = ""
    remark: str = ""


@dataclass(frozen=True)
class Default:
    """A column that `count` records do not give. A `value` of None is left to the study."""

    column: str
    count: int
    value: float | str | bool | None = None


@dataclass(eq=False)
class Account:
    """What became of one input.

    Attributes
    ----------
    name
        What the study reads it as, such as ``sites``.
    source
        What messages call the file.
    record
        What one record is called: ``row``, ``feature`` or ``element set``.
    records
        The number of records in the file. A table's header and blank rows are not records.
    left_out, columns, defaults
        The records that were not used, the columns that were read, and the values not given.
    unread_columns, unread_parts
        The headers, and the sheets, layers or files in an archive, that were not read.
    """

    name: str
    source: str
    record: str
    records: int
    left_out: list[LeftOut] = field(default_factory=list)
    columns: list[ColumnRead] = field(default_factory=list)
    defaults: list[Default] = field(default_factory=list)
    unread_columns: list[str] = field(default_factory=list)
    unread_parts: list[str] = field(default_factory=list)

    @property
    def used(self) -> int:
        """The number of records that the result rests on."""
        return self.records - sum(item.count for item in self.left_out)

    def leave_out(self, which: Sequence[object], reason: str) -> None:
        """Record that some records, given by number or by name, are not used, and why."""
        if len(which):
            word = "" if isinstance(which[0], str) else f"{self.record}{'s' * (len(which) > 1)} "
            self.left_out.append(LeftOut(reason, len(which), word + listed(which, _MOST_NAMED)))

    def as_dict(self) -> dict[str, Any]:
        """The account as a summary holds it, without the user's folders."""
        entry = asdict(self) | {"source": PurePath(self.source).name}
        return {key: entry.pop(key) for key in list(entry)[:4]} | {"used": self.used} | entry

    def sentences(self) -> list[str]:
        """The account as notes: one for the records, one for the columns, one for the defaults."""
        text = f"{self.source}: used {self.used:,} of {counted(self.records, self.record)}."
        for item in self.left_out:
            text += f" Left out {item.count:,} ({item.which}): {item.reason}."
        if self.unread_parts:
            text += f" Other parts of the file were not read: {listed(self.unread_parts, 8)}."
        found = [text]
        if self.columns:
            text = f"{self.source}: read {', '.join(map(_described, self.columns))}."
            if self.unread_columns:
                text += f" Not read: {listed(map(repr, self.unread_columns), 12)}."
            found.append(text)
        if self.defaults:
            names = listed(map(self._default, self.defaults), _MOST_NAMED)
            found.append(f"{self.source} does not give {names}. Flags or defaults apply.")
        return found

    def _default(self, item: Default) -> str:
        details = [] if item.value is None else [f"taken as {item.value}".removesuffix(".0")]
        if item.count < self.used:
            details.append(f"in {counted(item.count, self.record)}")
        return f"{item.column} ({' '.join(details)})" if details else item.column


def _described(item: ColumnRead) -> str:
    header = "" if item.header == item.column else f" from {item.header!r}"
    is_plain = not header and item.unit == "degrees"
    unit = "" if is_plain or not item.unit else f" in {item.unit}"
    return f"{item.column}{header}{unit}{item.remark and f' ({item.remark})'}"


_current: ContextVar[list[Account] | None] = ContextVar("accounts", default=None)


@contextmanager
def collect() -> Iterator[list[Account]]:
    """Gather the accounts that are opened inside the block, and give them as notes at its end."""
    opened: list[Account] = []
    token = _current.set(opened)
    try:
        yield opened
    finally:
        _current.reset(token)
    for account in opened:
        for sentence in account.sentences():
            notices.note(sentence)


def register(account: Account) -> int | None:
    """Add an account to the running study. Return the key that `leave_out` knows it by.

    Frames and element sets carry this key and not the account, so that they stay plain data.
    """
    if (opened := _current.get()) is None:
        return None
    opened.append(account)
    return len(opened) - 1


def leave_out(key: int | None, which: Sequence[object], reason: str) -> None:
    """Record that a study does not use some records of an input. Outside a study, do nothing."""
    opened = _current.get() or []
    if key is not None and key < len(opened):
        opened[key].leave_out(which, reason)
