"""The pointings at which a geostationary satellite's beam gathers the most."""

from typing import NamedTuple

import numpy as np

from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.earth.look import unit_vector
from geoint.radio.beam_sum import Sources
from geoint.radio.satellite_beam import SatelliteBeam

_FINEST_STEP = 1 / 500  # of a beamwidth: 0.0001 dB from the top of a main lobe
# Some source lies within 0.6 beamwidths of a peak, or it would be no peak; a start lies within
# 0.43 more; and a sum of main lobes falls by at most 12 dB a beamwidth squared.
_MOST_CLIMB_DB = 13.0
_NEIGHBOURS = 12
_COMPASS = np.array([(a, b) for a in (0, -1, 1) for b in (0, -1, 1)], dtype=float)
_QUARTERS = np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)])
_TOLERANCE_DB = 0.01
_BEYOND_SOURCES = np.tan(np.radians(20))  # how far past the sources any pattern's peak is sought
_SMALLEST_SQUARE_RAD, _MOST_SQUARES = 1e-9, 1_000_000


class Peaks(NamedTuple):
    """Local maxima, highest first: ECEF unit pointings and their levels."""

    boresights: Floats
    levels_db: Floats


def find_peaks(sources: Sources, beam: SatelliteBeam, *, within_db: float = np.inf) -> Peaks:
    """Climb from every source, one start to each quarter beamwidth, to the maximum above it.

    A maximum of a sum of main lobes lies among the sources that make it, so no grid is needed and
    none is missed between grid points. With nothing in sight the result is empty. With `within_db`,
    starts that cannot climb to within that of the highest are dropped, which is much faster.

    A beam with its own pattern may gather most in its side lobes, where no climb begins. So its
    highest peak is also sought by `_highest_anywhere`, which assumes nothing of the pattern.
    """
    width_rad = np.radians(min(*beam.widths_deg, np.inf if beam.pattern is None else 10))
    heard = unit_vector(sources.directions[np.isfinite(sources.isotropic_db)])
    aims = heard[_one_to_a_cell(heard, width_rad / 4)]
    heights = sources.sum_db(beam, aims)
    hopeful = heights >= heights.max(initial=-np.inf) - within_db - _MOST_CLIMB_DB
    aims, heights = aims[hopeful], heights[hopeful]
    steps = np.full(len(aims), width_rad / 4)
    while (climbing := np.flatnonzero(steps > _FINEST_STEP * width_rad)).size:
        moves = np.einsum("ka,anc->nkc", _COMPASS, np.array(beam.axes(aims[climbing])))
        trials = unit_vector(aims[climbing, None] + steps[climbing, None, None] * moves)
        levels = sources.sum_db(beam, trials)
        best = levels.argmax(axis=1)
        gains = levels.max(axis=1) - levels[:, 0] > 1e-5  # more than the sum's rounding
        aims[climbing[gains]] = trials[gains, best[gains]]
        heights[climbing[gains]] = levels[gains, best[gains]]
        steps[climbing[~gains]] /= 2
        leading = ~_following(aims, heights, climbing[gains], width_rad / 4)
        aims, heights, steps = aims[leading], heights[leading], steps[leading]
    if beam.pattern is not None and len(aims):
        aims = np.vstack([aims, _highest_anywhere(sources, beam, heard, heights.max())])
    levels = sources.sum_db(beam, aims)
    order = np.argsort(-levels, kind="stable")
    order = order[_one_to_a_cell(aims[order], width_rad / 20)]
    return Peaks(aims[order], levels[order])


def _highest_anywhere(
    sources: Sources, beam: SatelliteBeam, heard: Floats, best_db: float
) -> Floats:
    """The pointing with the highest sum, to 0.01 dB, if it is above `best_db`; else no rows.

    This is branch and bound. No pointing in a square can gather more than the widened beam does at
    the square's centre. Squares that cannot beat the best so far are dropped, and the rest split.
    """
    middle = unit_vector(heard.mean(axis=0))
    axes = np.array(beam.axes(middle))  # on this plane, no distance is less than its angle
    half_side = np.abs(heard @ axes.T / (heard @ middle)[:, None]).max() + _BEYOND_SOURCES
    centres, best = np.zeros((1, 2)), np.empty((0, 3))
    while len(centres) and half_side > _SMALLEST_SQUARE_RAD:
        aims = unit_vector(middle + centres @ axes)
        levels = sources.sum_db(beam, aims)
        if levels.max() > best_db + _TOLERANCE_DB / 10:
            best, best_db = aims[[levels.argmax()]], levels.max()
        bounds = sources.sum_db(beam.widened(np.degrees(np.sqrt(2) * half_side)), aims)
        hopeful = np.flatnonzero(bounds > best_db + _TOLERANCE_DB)
        if len(hopeful) > _MOST_SQUARES:
            notices.warn(
                "The satellite's pattern has too many narrow lobes to search in full. The peak may "
                f"be up to {bounds.max() - best_db:.2f} dB higher than the one reported."
            )
            break
        half_side /= 2
        centres = (centres[hopeful, None] + half_side * _QUARTERS).reshape(-1, 2)
    return best


def _following(aims: Floats, heights: Floats, moved: np.ndarray, reach: float) -> np.ndarray:
    """Whether each climb has just stepped to within reach of a higher one, whose way it would
    only repeat. Among thousands of close sources that is nearly all of them."""
    from scipy.spatial import KDTree  # slow to import, and many commands never search

    near = KDTree(aims).query(aims[moved], k=_NEIGHBOURS, distance_upper_bound=reach)[1]
    following = np.zeros(len(aims), dtype=bool)
    following[moved] = np.append(heights, -np.inf)[near].max(axis=1) > heights[moved]
    return following


def _one_to_a_cell(points: Floats, cell: float) -> np.ndarray:
    """Indices, in order, of the first point in each cube of a lattice."""
    return np.sort(np.unique(np.round(points / cell), axis=0, return_index=True)[1])
