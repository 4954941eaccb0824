"""Array types, and the range check that public functions apply to their arguments."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geoint.core.errors import InputError

Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
Ints = NDArray[np.int64]
Chunk = Mapping[str, np.ndarray]
"""What one chunk of a long run found: arrays of numbers, which are stored without pickling."""


def checked(name: str, values: ArrayLike, low: float = -np.inf, high: float = np.inf) -> Floats:
    """Return `values` as float64, refusing any that is not finite or lies outside the range."""
    array = np.asarray(values, dtype=np.float64)
    bad = ~(np.isfinite(array) & (array >= low) & (array <= high))
    if bad.any():
        bounded = np.isfinite(low) or np.isfinite(high)
        wanted = f"from {low:g} to {high:g}" if bounded else "a finite number"
        raise InputError(f"{name} is {array[bad].flat[0]:g}; it must be {wanted}.")
    return array


def positive(name: str, values: ArrayLike) -> Floats:
    """Return `values` as float64, refusing any that is not finite and above zero."""
    array = checked(name, values)
    if (array <= 0).any():
        raise InputError(f"{name} is {array[array <= 0].flat[0]:g}; it must be above 0.")
    return array
