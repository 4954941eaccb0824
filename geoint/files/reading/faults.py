"""Bad rows, gathered so that one message reports them all."""

from collections.abc import Sequence
from typing import TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from geoint.core import accounts
from geoint.core.errors import InputError
from geoint.core.wording import listed

Frame = TypeVar("Frame", bound=pd.DataFrame)

_QUOTED = 5  # rows of one fault whose values are shown
_NUMBERED = 100  # and how many more are given by number


def shorten(text: str, most: int = 60) -> str:
    """Text cut to a length that suits a message."""
    return text if len(text) <= most else text[: most - 1] + "…"


def quoted(items: Sequence[str], most: int = 30) -> str:
    """Like `listed`, with each item in quotes."""
    return listed((shorten(repr(item)) for item in items), most)


class Faults:
    """The faults of one table. `rows` are the numbers that its user sees, `word` their name."""

    def __init__(self, label: str, rows: Sequence[int], word: str = "row") -> None:
        self._label, self._rows, self._word = label, rows, word
        self._found: dict[tuple[str, str], dict[int, str]] = {}
        self._seen: set[tuple[int, str]] = set()

    def add(self, index: int, cause: str, header: str = "", value: str = "") -> None:
        """Record a fault, unless the cell already has one. The cause reads on from the value."""
        if (index, header) not in self._seen:
            self._seen.add((index, header))
            self._found.setdefault((header, cause), {})[index] = value

    def add_where(
        self, mask: ArrayLike, cause: str, header: str = "", values: Sequence[str] = ()
    ) -> None:
        """Record one fault in every row of a mask."""
        for index in np.flatnonzero(mask).tolist():
            self.add(index, cause, header, values[index] if values else "")

    def refuse(self) -> None:
        """Raise everything recorded, if there is anything."""
        lines = []
        for (header, cause), values in self._found.items():
            column = f", column {header!r}" if header else ""
            indices = sorted(values)
            for index in indices[:_QUOTED]:
                value = f"{shorten(values[index])!r} " if values[index] else ""
                lines.append(f"{self._word} {self._rows[index]}{column}: {value}{cause}")
            if rest := [self._rows[index] for index in indices[_QUOTED:]]:
                lines.append(f"likewise {self._word} {listed(rest, _NUMBERED)}.")
        if len(lines) == 1:
            raise InputError(f"{self._label}, {lines[0]}")
        if lines:
            count = len({index for index, _ in self._seen})
            title = f"{self._label} has {count:,} bad {self._word}{'s' * (count > 1)}:"
            raise InputError("\n  ".join([title, *lines]))


class RowNumbers(tuple[int, ...]):
    """Row numbers for `attrs`, which pandas would otherwise copy one by one at every step."""

    def __deepcopy__(self, memo: object) -> "RowNumbers":
        return self


def refuse_rows(frame: pd.DataFrame, mask: ArrayLike, cause: str) -> None:
    """Refuse the rows that a mask picks from a frame that the reader gave, if it picks any."""
    numbers = frame.attrs.get("rows")
    rows = [numbers[i] for i in frame.index] if numbers else range(1, len(frame) + 1)
    faults = Faults(frame.attrs.get("source", "the table"), rows, frame.attrs.get("word", "row"))
    faults.add_where(mask, cause)
    faults.refuse()


def keep_rows(frame: Frame, mask: ArrayLike, reason: str = "not part of this study") -> Frame:
    """Keep the rows that a mask picks, and enter the others in the input's account.

    The rows are indexed afresh, but `refuse_rows` still knows their numbers in the file. `reason`
    says why the others are left out, as in "outside --within".
    """
    mask = np.asarray(mask, dtype=bool)
    kept = frame[mask].reset_index(drop=True)
    if numbers := frame.attrs.get("rows"):
        kept.attrs["rows"] = RowNumbers(numbers[i] for i in frame.index[mask])
        dropped = [numbers[i] for i in frame.index[~mask]]
        accounts.leave_out(frame.attrs.get("account"), dropped, reason)
    return kept
