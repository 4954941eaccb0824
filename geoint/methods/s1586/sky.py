"""The cells into which S.1586 divides the sky."""

from functools import cache
from typing import NamedTuple

import numpy as np

from geoint.core.arrays import Floats

RING_DEG = 3.0
_AZIMUTH_STEPS_DEG = [3] * 10 + [4] * 6 + [5] * 3 + [6] * 3 + [8, 9, 10, 12, 18, 24, 40, 120]


class SkyCells(NamedTuple):
    """Cells of the sky, ring by ring from the horizon. Each is 3° high.

    Attributes
    ----------
    azimuth_deg, elevation_deg : array
        The lowest azimuth and elevation in each cell, in degrees.
    width_deg : array
        Each cell's width in azimuth, in degrees.
    """

    azimuth_deg: Floats
    elevation_deg: Floats
    width_deg: Floats


@cache
def _cells() -> Floats:
    rows = [
        (azimuth, ring * RING_DEG, step)
        for ring, step in enumerate(_AZIMUTH_STEPS_DEG)
        for azimuth in range(0, 360, step)
    ]
    return np.array(rows, dtype=np.float64).T


def sky_cells() -> SkyCells:
    """The 2334 cells of about 9 square degrees in ITU-R S.1586.

    Returns
    -------
    SkyCells

    Examples
    --------
    >>> len(sky_cells().azimuth_deg)
    2334
    """
    return SkyCells(*_cells().copy())


def random_pointings(cells: SkyCells, random: np.random.Generator) -> tuple[Floats, Floats]:
    """An azimuth and an elevation in each cell, uniform in solid angle."""
    across, up = random.random((2, len(cells.width_deg)))
    low, high = np.sin(np.radians([cells.elevation_deg, cells.elevation_deg + RING_DEG]))
    elevation_deg = np.degrees(np.arcsin(low + up * (high - low)))
    return cells.azimuth_deg + across * cells.width_deg, elevation_deg
