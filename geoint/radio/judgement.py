"""The one judge. Every study turns its margins into a result here, and nowhere else."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Bools, Floats, Ints

_ROUNDING_ROOM_DB, _LAST_BIT_DB = 1e-6, 1e-10


class Outcome(IntEnum):
    """The three results, from the worst to the best."""

    FAILS = 0
    NOT_ASSESSED = 1
    PASSES = 2

    @property
    def word(self) -> str:
        """The value of `result` in a summary or a table."""
        return self.name.lower().replace("_", " ")


_WORDS = np.array([outcome.word for outcome in Outcome], dtype=object)


class Condition(NamedTuple):
    """Something that a result rests on, which the user did not give and which has no useful worst
    case."""

    phrase: str
    """The end of the verdict's sentence, such as "on a smooth Earth"."""
    sentence: str
    """The same in full, with the input that would remove it."""


@dataclass(frozen=True, eq=False)
class Judgement:
    """How one case, or an array of cases, stands against its criterion. `judge` makes one.

    A case passes if it passes with every unknown at its worst. It fails if it fails on what is
    known. Between the two it is not assessed. A margin of exactly 0 dB passes.
    """

    margin_db: Floats
    """With every unknown at its worst. NaN if that has no bound, and infinite if nothing can
    interfere."""
    known_margin_db: Floats
    """With every unknown at its kindest. It is minus infinity if a rule with no margin, such as a
    distance, is broken."""
    conditions: tuple[Condition, ...] = ()
    settled_by: tuple[str, ...] = ()
    """The inputs that would settle a case which is not assessed, as a verdict names them."""

    @property
    def passes(self) -> Bools:
        """Whether each case passes."""
        return self.margin_db >= 0

    @property
    def fails(self) -> Bools:
        """Whether each case fails. One that neither passes nor fails is not assessed."""
        return self.known_margin_db < 0

    @property
    def outcome(self) -> Ints:
        """The `Outcome` of each case."""
        others = np.where(self.fails, Outcome.FAILS, Outcome.NOT_ASSESSED)
        return np.where(self.passes, Outcome.PASSES, others)

    @property
    def result(self) -> Any:
        """The word for each case: "passes", "fails" or "not assessed"."""
        return _WORDS[self.outcome]

    @property
    def deciding_margin_db(self) -> Floats:
        """The margin in the worst case: negative for a failure, and never for a pass. It is NaN
        where no finite margin decides."""
        of_a_failure = np.fmin(self.margin_db, self.known_margin_db)
        margin_db = np.where(self.fails, of_a_failure, self.margin_db)
        return np.where(np.isfinite(margin_db), margin_db, np.nan)

    def columns(self) -> dict[str, Any]:
        """The three columns that every table of judged rows has."""
        return {
            "result": self.result,
            "passes": self.passes,
            "deciding_margin_db": self.deciding_margin_db,
        }

    def __getitem__(self, which: Any) -> "Judgement":
        """Some of the cases, chosen as in a NumPy array."""
        return replace(
            self, margin_db=self.margin_db[which], known_margin_db=self.known_margin_db[which]
        )

    def worst_first(self) -> Ints:
        """The positions of the cases: by result, and within a result by the margin."""
        margin_db = np.where(self.fails, self.known_margin_db, self.margin_db)
        return np.lexsort([self.margin_db, margin_db, self.outcome])

    def worst(self) -> "Judgement":
        """All the cases as one, which passes only if each does. With no case, it passes."""
        margin_db = np.asarray(np.min(self.margin_db, initial=np.inf))
        known_margin_db = np.asarray(np.min(self.known_margin_db, initial=np.inf))
        return replace(self, margin_db=margin_db, known_margin_db=known_margin_db)

    def worst_by(self, group: Ints, count: int) -> "Judgement":
        """The worst case in each of `count` groups. `group` has the number of each case's own."""
        margin_db, known_margin_db = np.full((2, count), np.inf)
        with np.errstate(invalid="ignore"):  # a margin with no bound must reach its group
            np.minimum.at(margin_db, group, self.margin_db)
        np.minimum.at(known_margin_db, group, self.known_margin_db)
        return replace(self, margin_db=margin_db, known_margin_db=known_margin_db)

    def __and__(self, other: "Judgement") -> "Judgement":
        """Each case under two criteria, both of which it must meet."""
        return Judgement(
            np.minimum(self.margin_db, other.margin_db),
            np.minimum(self.known_margin_db, other.known_margin_db),
            _each_once([*self.conditions, *other.conditions]),
            _each_once([*self.settled_by, *other.settled_by]),
        )

    def provided(self, *conditions: Condition) -> "Judgement":
        """The same judgement, resting on these conditions as well."""
        return replace(self, conditions=_each_once([*self.conditions, *conditions]))

    def highest(self, level_db: ArrayLike, decimals: int = 2) -> Floats:
        """The highest e.i.r.p. that passes, if the margin follows `level_db` dB for dB."""
        return rounded_down(np.add(level_db, self.margin_db), decimals)


def judge(
    margin_db: ArrayLike,
    *,
    known_margin_db: ArrayLike | None = None,
    settled_by: Iterable[str] = (),
) -> Judgement:
    """Judge margins in dB.

    Parameters
    ----------
    margin_db : array_like
        The margin with every unknown at its worst. Give NaN if that has no bound, and infinity if
        nothing interferes.
    known_margin_db : array_like, optional
        The margin with every unknown at its kindest. Give NaN if nothing is known. By default
        there is no unknown.
    settled_by : iterable of str
        The inputs that would close the gap between the two.

    Examples
    --------
    >>> judge([3, -2, -9], known_margin_db=[5, 1, -4]).result.tolist()
    ['passes', 'not assessed', 'fails']
    """
    worst_db = np.asarray(margin_db, dtype=float)
    known_db = worst_db if known_margin_db is None else np.asarray(known_margin_db, dtype=float)
    known_db = np.where(np.isnan(known_db), np.inf, known_db)
    worst_db, known_db = np.broadcast_arrays(worst_db, known_db)
    # What is known can happen, so the worst case is never kinder than it.
    return Judgement(np.minimum(worst_db, known_db), known_db, (), _each_once(settled_by))


def judge_rule(is_met: ArrayLike) -> Judgement:
    """Judge a rule that has no margin in dB, such as a separation distance."""
    return judge(np.where(is_met, np.inf, -np.inf))


def stacked(judgements: Iterable[Judgement]) -> Judgement:
    """Several judgements as one array of cases, with the conditions of all."""
    each = list(judgements)
    return Judgement(
        np.concatenate([np.empty(0), *(np.ravel(one.margin_db) for one in each)]),
        np.concatenate([np.empty(0), *(np.ravel(one.known_margin_db) for one in each)]),
        _each_once(condition for one in each for condition in one.conditions),
        _each_once(name for one in each for name in one.settled_by),
    )


def rounded_down(level_db: ArrayLike, decimals: int = 2, *, is_a_limit: bool = False) -> Floats:
    """An allowed level, rounded so that it passes as it is printed. NaN if it is not finite.

    A level that came through a calculation is lowered a little first, so that it does not fail in
    its last bit when it is fed back. `is_a_limit` is for a limit on the e.i.r.p. itself, which is
    compared directly: +8 must not be printed as +7.99.
    """
    level_db = np.asarray(level_db, dtype=float)
    steps = 10**decimals
    room_db = -_LAST_BIT_DB if is_a_limit else _ROUNDING_ROOM_DB
    rounded = np.floor(steps * (level_db - room_db)) / steps
    return np.where(np.isfinite(level_db), rounded, np.nan)


def _each_once(items: Iterable[Any]) -> tuple[Any, ...]:
    return tuple(dict.fromkeys(items))
