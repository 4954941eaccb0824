"""The distribution of a level over time, in a form that merges and does not grow with the run."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats, Ints, checked
from geoint.core.compiled import compiled
from geoint.core.errors import InputError

BINS_PER_DB = 100
_RANGE_DB = 500.0  # weaker levels count as no power; stronger ones are refused


def allowed_samples(percent: ArrayLike, samples: ArrayLike) -> Ints:
    """The most samples that may lie above the level "exceeded for `percent` of the time"."""
    share = checked("percent", percent, 0, 100) / 100
    return np.floor(share * np.asarray(samples) * (1 + 1e-12)).astype(np.int64)


class Exceedance(NamedTuple):
    """Rising levels, and the percentage of all samples above each.

    Attributes
    ----------
    level_db : array
        In dB.
    percent : array
        In percent.
    """

    level_db: Floats
    percent: Floats


@dataclass(frozen=True, eq=False)
class LevelHistogram:
    """Counts of levels in bins of 0.01 dB. Add two with `+`; `LevelHistogram()` is empty.

    Bin k holds the levels above (k - 1) / 100 dB, up to and including k / 100 dB.

    Attributes
    ----------
    first_bin : int
        The number of the first bin that is counted.
    counts : array
        The samples in each bin from that one on.
    silent : int
        The samples with no power.
    peak_db : float
        The highest level, exactly, in dB.
    """

    first_bin: int = 0
    counts: Ints = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    silent: int = 0
    peak_db: float = -np.inf

    @classmethod
    def of(cls, levels_db: ArrayLike) -> "LevelHistogram":
        """The histogram of these levels. Minus infinity is no power.

        Parameters
        ----------
        levels_db : array
            Levels in dB, up to 500.

        Returns
        -------
        LevelHistogram
        """
        levels = np.asarray(levels_db, dtype=np.float64).ravel()
        peak_db = float(levels.max(initial=-np.inf))
        if not peak_db <= _RANGE_DB:
            raise InputError(f"A level is {peak_db:g} dB; it must be at most {_RANGE_DB:g}.")
        first_bin, counts = _count(levels, peak_db)
        return cls(first_bin, counts, len(levels) - int(counts.sum()), peak_db)

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, np.ndarray], name: str) -> "LevelHistogram":
        """The histogram that `to_arrays` stored under a name.

        Parameters
        ----------
        arrays : mapping
            What `to_arrays` gave.
        name : str
            The name that was given to `to_arrays`.

        Returns
        -------
        LevelHistogram
        """
        packed = arrays[f"{name}_counts"]
        return cls(int(packed[0]), packed[2:], int(packed[1]), float(arrays[f"{name}_peak"]))

    def to_arrays(self, name: str) -> dict[str, np.ndarray]:
        """Plain arrays, to travel in a chunk.

        Parameters
        ----------
        name : str
            The text with which the keys begin.

        Returns
        -------
        dict
        """
        packed = np.concatenate([[self.first_bin, self.silent], self.counts])
        return {f"{name}_counts": packed, f"{name}_peak": np.array(self.peak_db)}

    def __add__(self, other: "LevelHistogram") -> "LevelHistogram":
        parts = [part for part in (self, other) if len(part.counts)]
        first = min((part.first_bin for part in parts), default=0)
        end = max((part.first_bin + len(part.counts) for part in parts), default=0)
        counts = np.zeros(end - first, dtype=np.int64)
        for part in parts:
            counts[part.first_bin - first :][: len(part.counts)] += part.counts
        peak_db = max(self.peak_db, other.peak_db)
        return LevelHistogram(first, counts, self.silent + other.silent, peak_db)

    @property
    def samples(self) -> int:
        """All samples, the silent ones too."""
        return int(self.counts.sum()) + self.silent

    @property
    def levels_db(self) -> Floats:
        """The upper edge of each bin."""
        return (self.first_bin + np.arange(len(self.counts))) / BINS_PER_DB

    def level_exceeded_db(self, percent: ArrayLike) -> Floats:
        """The lowest level that no more than `percent` of all samples exceed.

        It errs high, by less than a bin. Minus infinity if there is power for less of the time.

        Parameters
        ----------
        percent : array
            Percentages of all samples, from 0 to 100.

        Returns
        -------
        array
        """
        edges = np.append(np.minimum(self.levels_db, self.peak_db)[::-1], -np.inf)
        from_top = np.cumsum(self.counts[::-1])
        return edges[np.searchsorted(from_top, allowed_samples(percent, self.samples), "right")]

    def percent_over(self, level_db: ArrayLike) -> Floats:
        """The percentage of all samples above a level: exact on a bin's edge, else erring high.

        Parameters
        ----------
        level_db : array
            Levels in dB.

        Returns
        -------
        array
        """
        level = checked("level_db", level_db)
        at_or_above = np.append(np.cumsum(self.counts[::-1])[::-1], 0)
        over = at_or_above[np.searchsorted(self.levels_db, level, "right")]
        return 100 * np.where(level < self.peak_db, over, 0) / max(self.samples, 1)

    def curve(self) -> Exceedance:
        """The exceedance curve, at the lower edge of each bin that holds a sample."""
        level_db = (self.first_bin - 1 + np.flatnonzero(self.counts)) / BINS_PER_DB
        return Exceedance(level_db, self.percent_over(level_db))


@compiled
def _bin(level_db: float) -> int:
    # The allowance keeps a level such as -147.99, which no float holds exactly, on its own edge.
    return int(np.ceil(level_db * BINS_PER_DB - 1e-9))


@compiled
def _count(levels_db: Floats, peak_db: float) -> tuple[int, Ints]:
    if peak_db < -_RANGE_DB:
        return 0, np.zeros(0, dtype=np.int64)
    lowest_db = peak_db
    for level in levels_db:
        lowest_db = min(lowest_db, level if level >= -_RANGE_DB else peak_db)
    first = _bin(lowest_db)
    counts = np.zeros(_bin(peak_db) - first + 1, dtype=np.int64)
    for level in levels_db:
        if level >= -_RANGE_DB:
            counts[_bin(level) - first] += 1
    return first, counts
