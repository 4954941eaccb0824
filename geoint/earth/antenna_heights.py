"""Where an antenna stands, when a table gives its height above sea level, above ground, or both."""

from typing import NamedTuple

import numpy as np

from geoint.core.arrays import Bools, Floats

_CLEARANCE_M = 1.0  # an antenna lower than this over the model was given the height of the ground
TALLEST_MAST_M, MODEL_ERROR_M = 300.0, 50.0  # to tell a height above ground given as height_m


class StandingAntennas(NamedTuple):
    """Antennas on the terrain."""

    level_m: Floats
    """Above sea level."""
    sunk: Bools
    """The stated height above sea level was not above the ground, and was not used as such."""
    at_usual_height: Bools
    """No usable height was given."""


def stand_antennas(
    ground_m: Floats, stated_m: Floats, above_ground_m: Floats, usual_m: float
) -> StandingAntennas:
    """Stand antennas on the ground. `stated_m` is above sea level, and NaN means not given.

    Where the heights can be read in two ways, the higher wins, because a lower antenna would be
    credited with more shielding.
    """
    sunk = stated_m < ground_m + _CLEARANCE_M
    at_usual_height = np.isnan(above_ground_m) & (sunk | np.isnan(stated_m))
    meant_above_ground = (stated_m <= TALLEST_MAST_M) & (stated_m < ground_m - MODEL_ERROR_M)
    usual = np.maximum(usual_m, np.where(meant_above_ground, stated_m, 0))
    level_m = np.fmax(stated_m, ground_m + np.where(at_usual_height, usual, above_ground_m))
    return StandingAntennas(level_m, sunk, at_usual_height)
