"""What stands in for missing terrain: a hollow, which cannot shield."""

import numpy as np

from geoint.core.arrays import Floats
from geoint.core.compiled import compiled

LONGEST_GAP_KM = 1.0
"""A path with more missing terrain than this is not assessed. The value is assumed."""

_STEEPEST_BULGE = 500 / 6371.0  # m/km², on an Earth with no refraction


@compiled
def fill_gaps(height: Floats, clutter: Floats, step_km: float) -> None:
    """Replace each run of NaN in one profile with bare ground that hides nothing.

    The ground lies below the lower rim of the gap by the Earth's bulge across it, but not below
    sea level. Dropping it straight to sea level would roughen the path and so add ducting loss.
    """
    start = 0
    while start < height.size:
        stop = start
        while stop < height.size and np.isnan(height[stop]):
            stop += 1
        if stop > start:
            before = height[start - 1] if start > 0 else np.inf
            rim = min(before, height[stop] if stop < height.size else np.inf)
            rim = 0.0 if np.isinf(rim) else rim
            for i in range(start, stop):
                bulge = _STEEPEST_BULGE * (i - start + 1) * (stop - i) * step_km**2
                height[i], clutter[i] = max(rim - bulge, min(rim, 0.0)), 0.0
        start = stop + 1
