"""Decibels. No power at all is minus infinity, with no warning."""

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats


def to_db(ratio: ArrayLike) -> Floats:
    """A power, or a ratio of powers, in decibels."""
    with np.errstate(divide="ignore"):
        return 10 * np.log10(np.asarray(ratio, dtype=np.float64))


def from_db(level_db: ArrayLike) -> Floats:
    """The power, or ratio of powers, that a level stands for."""
    return 10 ** (np.asarray(level_db, dtype=np.float64) / 10)


def power_sum_db(levels_db: ArrayLike, axis: int | None = None) -> Floats:
    """The level of uncorrelated signals added in power."""
    return to_db(from_db(levels_db).sum(axis=axis))
