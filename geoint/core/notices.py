"""What a run has to tell its user beside the result: warnings, notes and assumptions.

Any layer may speak. A study collects what is said into its summary; a program that calls a
method itself uses `geoint.collect_notices`. Otherwise a warning goes through Python's `warnings`
and the rest is dropped.
"""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from typing import Literal

Standing = Literal["assumed", "fitted", "unverified", "second-hand", "derived"]


class GeointWarning(UserWarning):
    """The result stands, but the user should look at something."""


@dataclass(frozen=True)
class Assumption:
    """A value that a result rests on, and that is not read from a Recommendation's own text.

    Attributes
    ----------
    name
        The parameter or the subject.
    standing
        "assumed" (chosen by geoint), "fitted" (chosen to match published figures), "unverified"
        (not seen in any source), "second-hand" (seen only in a copy or an extract) or "derived"
        (computed from a source's other figures).
    text
        The value and what it means.
    """

    name: str
    standing: Standing
    text: str


@dataclass
class Notices:
    """Everything that a calculation had to tell its user, each thing once and in order.

    Attributes
    ----------
    warnings
        Things that may make the result wrong for the user's purpose.
    notes
        How something was read or done.
    assumptions
        The values that the result rests on.
    """

    warnings: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    assumptions: list[Assumption] = field(default_factory=list)


_current: ContextVar[Notices | None] = ContextVar("notices", default=None)


@contextmanager
def collect() -> Iterator[Notices]:
    """Collect the warnings, notes and assumptions of the calculations inside a `with` block.

    A study does this itself and puts them in its summary. Use it when you call a method directly.
    A block inside another adds to the outer one.

    Returns
    -------
    Notices
        It fills as the block runs.

    Examples
    --------
    >>> import geoint
    >>> from geoint.methods import m1143
    >>> with geoint.collect_notices() as notices:
    ...     mask = m1143.threshold_mask(m1143.Channel(2491.75, 1.0))
    >>> [item.standing for item in notices.assumptions]
    ['second-hand']
    """
    notices = _current.get() or Notices()
    token = _current.set(notices)
    try:
        yield notices
    finally:
        _current.reset(token)


def warn(text: str) -> None:
    """Report something that may make the result wrong for the user's purpose."""
    notices = _current.get()
    if notices is None:
        warnings.warn(text, GeointWarning, stacklevel=3)
    elif text not in notices.warnings:
        notices.warnings.append(text)


def note(text: str) -> None:
    """Report how something was read or done, such as the unit of a column."""
    notices = _current.get()
    if notices is not None and text not in notices.notes:
        notices.notes.append(text)


def assume(name: str, standing: Standing, text: str) -> None:
    """Report a value that the result rests on, and that has one of the standings."""
    notices = _current.get()
    assumption = Assumption(name, standing, text)
    if notices is not None and assumption not in notices.assumptions:
        notices.assumptions.append(assumption)
