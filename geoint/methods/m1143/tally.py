"""What a run keeps: statistics that merge, in memory that does not grow with its length."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from operator import add

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import stdtrit

from geoint.core.arrays import Floats
from geoint.radio.judgement import Judgement, judge
from geoint.radio.statistics import LevelHistogram

_CONFIDENCE = 0.95


@dataclass(frozen=True, eq=False)
class Statistics:
    """Sums, maxima and histograms over some steps. Add two with `+`; `Statistics()` is empty.

    Attributes
    ----------
    steps : int
        The number of time steps.
    sums : array
        Sums over those steps, such as of I/N.
    highest : array
        Maxima over those steps.
    levels : tuple of LevelHistogram
        Distributions of levels in decibels.
    """

    steps: int = 0
    sums: Floats = field(default_factory=lambda: np.zeros(0))
    highest: Floats = field(default_factory=lambda: np.zeros(0))
    levels: tuple[LevelHistogram, ...] = ()

    def __add__(self, other: "Statistics") -> "Statistics":
        if not (self.steps and other.steps):
            return self if self.steps else other
        return Statistics(
            self.steps + other.steps,
            self.sums + other.sums,
            np.maximum(self.highest, other.highest),
            tuple(map(add, self.levels, other.levels)),
        )

    @property
    def means(self) -> Floats:
        """The sums, for one step."""
        return self.sums / self.steps

    def to_arrays(self) -> dict[str, np.ndarray]:
        """Plain arrays, to travel in a chunk."""
        sizes = np.array([self.steps, len(self.levels)])
        arrays = {"sizes": sizes, "sums": self.sums, "highest": self.highest}
        for number, histogram in enumerate(self.levels):
            arrays |= histogram.to_arrays(f"levels{number}")
        return arrays

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, np.ndarray]) -> "Statistics":
        """The statistics that `to_arrays` stored.

        Parameters
        ----------
        arrays : mapping
            What `to_arrays` gave.

        Returns
        -------
        Statistics
        """
        steps, count = arrays["sizes"]
        levels = tuple(LevelHistogram.from_arrays(arrays, f"levels{n}") for n in range(count))
        return cls(int(steps), arrays["sums"], arrays["highest"], levels)


def merged(tallies: Sequence[Statistics]) -> Statistics:
    """All the statistics in one, added in order."""
    return reduce(add, tallies, Statistics())


def uncertainty(
    groups: Sequence[Statistics], statistic: Callable[[Statistics], ArrayLike]
) -> Floats:
    """Half the 95 % confidence interval of a statistic of the whole run.

    It is the jackknife's: the statistic is taken again with each group left out in turn. For a
    mean, that is Student's interval on the groups' means.
    """
    count = len(groups)
    without = np.array([statistic(merged([*groups[:k], *groups[k + 1 :]])) for k in range(count)])
    error = np.std(without, axis=0) * np.sqrt(count - 1)
    return np.asarray(stdtrit(count - 1, (1 + _CONFIDENCE) / 2) * error)


def percent_of(error: ArrayLike, value: ArrayLike) -> Floats:
    """An error as a percentage of its value; none at all, of nothing, is 0."""
    return 100 * np.asarray(error) / np.maximum(value, 1e-300)


def judge_search(margin_db: ArrayLike, least_db: ArrayLike) -> Judgement:
    """Judge the margin that a simulation found, given the least that it can be. A search stops
    narrowing that bound once it passes, so then the bound says nothing more, and is not shown."""
    is_open = judge(margin_db).passes & ~judge(least_db).passes
    return judge(np.where(is_open, least_db, margin_db), known_margin_db=margin_db)


Tally = Statistics  # its name in the first release
