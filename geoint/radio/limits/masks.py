"""Limits on power flux-density against the angle of arrival."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats, checked
from geoint.core.errors import InputError


@dataclass(frozen=True)
class PfdMask:
    """A limit that is straight in decibels between its points and level beyond its ends.

    Levels are in dB(W/m²) in the reference bandwidth that the mask's owner states.
    """

    angles_deg: tuple[float, ...]
    levels_db: tuple[float, ...]

    def __post_init__(self) -> None:
        angles = checked("arrival_deg", self.angles_deg, -90, 90)
        if angles.size == 0 or angles.shape != checked("mask level", self.levels_db).shape:
            raise InputError("A mask needs one level at each of its angles of arrival.")
        if (back := np.diff(angles) <= 0).any():
            raise InputError(
                f"A mask's angles of arrival must rise, but {angles[1:][back][0]:g}° "
                f"follows {angles[:-1][back][0]:g}°."
            )

    def limit_db(self, arrival_deg: ArrayLike) -> Floats:
        """The limit at angles of arrival above the horizontal."""
        arrival = checked("arrival_deg", arrival_deg, -90, 90)
        return np.interp(arrival, self.angles_deg, self.levels_db)
