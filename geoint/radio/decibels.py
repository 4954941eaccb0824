"""Decibels. No power at all is minus infinity, with no warning."""

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats


def to_db(ratio: ArrayLike) -> Floats:
    """Convert a power, or a ratio of powers, to decibels.

    Parameters
    ----------
    ratio : array_like
        Values of 0 or more.

    Returns
    -------
    array
        10 log(ratio). It is minus infinity for 0.
    """
    with np.errstate(divide="ignore"):
        return 10 * np.log10(np.asarray(ratio, dtype=np.float64))


def from_db(level_db: ArrayLike) -> Floats:
    """Convert decibels to a power, or a ratio of powers.

    Parameters
    ----------
    level_db : array_like
        Levels in any decibel unit.

    Returns
    -------
    array
        The linear values.
    """
    return 10 ** (np.asarray(level_db, dtype=np.float64) / 10)


def power_sum_db(levels_db: ArrayLike, axis: int | None = None) -> Floats:
    """Add uncorrelated signals in power.

    Parameters
    ----------
    levels_db : array_like
        Levels in one decibel unit.
    axis : int, optional
        The axis to add along. The default adds all the levels.

    Returns
    -------
    array
        The sum, in the same unit.

    Examples
    --------
    >>> round(float(power_sum_db([-100, -100])), 2)
    -96.99
    """
    return to_db(from_db(levels_db).sum(axis=axis))
