"""How traffic varies through the day."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats, checked
from geoint.core.errors import InputError

DAY_MIN = 1440


def local_minutes(clock_s: ArrayLike, lon: ArrayLike) -> Floats:
    """Mean solar time, from the time of day at longitude 0. It is not wrapped."""
    return np.asarray(clock_s) / 60 + np.asarray(lon) * DAY_MIN / 360


@dataclass(frozen=True)
class DailyCurve:
    """Percent of the busy hour's traffic against minutes from local midnight: straight between its
    points, and round midnight. The default is the busy hour all day.

    Parameters
    ----------
    minutes : tuple of float
        Minutes from local midnight, from 0 to 1440.
    percent : tuple of float
        The traffic at each, as a percentage of the busy hour's.
    """

    minutes: tuple[float, ...] = (0.0,)
    percent: tuple[float, ...] = (100.0,)

    def __post_init__(self) -> None:
        minutes = checked("minute", self.minutes, 0, DAY_MIN)
        if not minutes.size or minutes.shape != checked("percent", self.percent, 0, 100).shape:
            raise InputError("A daily curve needs one percentage at each of its minutes.")
        pairs = np.unique(np.column_stack([minutes % DAY_MIN, self.percent]), axis=0)
        if (twice := np.diff(pairs[:, 0]) == 0).any():
            minute = pairs[1:, 0][twice][0]
            raise InputError(f"The daily curve gives two percentages at minute {minute:g}.")

    def share(self, clock_s: ArrayLike, lon: ArrayLike, offset_min: ArrayLike = 0.0) -> Floats:
        """The part of the busy hour's traffic at a time of day at longitude 0. The curve is read at
        the local solar time plus the busy-hour offset (Part 2, step 1 a to c).

        Parameters
        ----------
        clock_s : array
            The time of day at longitude 0, in seconds.
        lon : array
            Longitudes, in degrees.
        offset_min : array
            The offset of the busy hour, in minutes. It is added to the local time.

        Returns
        -------
        array
        """
        local_min = local_minutes(clock_s, lon) + np.asarray(offset_min)
        return np.interp(local_min, self.minutes, self.percent, period=DAY_MIN) / 100
