"""Fading and interference, combined by their distributions (Annex 3 §1).

Sampling fades would never reach 0.001 % of the time. Fades are taken to be independent of the
satellites, and of the fades on other hops.
"""

from collections.abc import Sequence
from functools import reduce
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats
from geoint.core.compiled import compiled
from geoint.radio.decibels import from_db, to_db
from geoint.radio.propagation.fading import fade_exceeded_percent
from geoint.radio.statistics import BINS_PER_DB, LevelHistogram

_GRID_DB = 0.05
_CELLS = 2000  # 100 dB above the route's quietest hop; the last cell takes whatever lies beyond


class Rise(NamedTuple):
    """The distribution of (N + I) / N."""

    level_db: Floats
    probability: Floats

    @classmethod
    def of(cls, i_over_n: LevelHistogram, allowance_db: float = 0.0) -> "Rise":
        """From I over thermal noise, where N is the thermal noise raised by `allowance_db`."""
        middles_db = i_over_n.levels_db - 0.5 / BINS_PER_DB
        rise_db = np.append(to_db(1 + from_db(middles_db - allowance_db)), 0.0)
        counts = np.append(i_over_n.counts, i_over_n.silent)
        classes = (rise_db / _GRID_DB).astype(int)
        total, moment = np.bincount(classes, counts), np.bincount(classes, counts * rise_db)
        held = total > 0
        return cls(moment[held] / total[held], total[held] / total.sum())


NO_RISE = Rise(np.zeros(1), np.ones(1))


def beyond_margin_percent(margin_db: ArrayLike, occurrence_percent: float, rise: Rise) -> Floats:
    """How often a fade and the rise of the noise together use up more than a hop's margin."""
    depth_db = np.asarray(margin_db)[..., None] - rise.level_db
    return np.vecdot(fade_exceeded_percent(depth_db, occurrence_percent), rise.probability)


class NoiseCurve(NamedTuple):
    """How often a route's noise exceeds each of some rising levels."""

    level_db: Floats
    percent: Floats


def summed_noise(
    unfaded_db: Floats, occurrence_percent: Sequence[float], rises: Sequence[Rise], common: Rise
) -> NoiseCurve:
    """The noise of hops whose noises add, each raised by its own fade and interference.

    Two models are worked out and the worse is taken at each level. In one, each hop's
    interference is independent of the others', which is exact where one deep fade rules. In the
    other, all hops suffer `common`, their noise-weighted mean, which is exact where satellites
    rule. For one hop the two are the same.
    """
    floor_db = unfaded_db.min()
    edges_db = floor_db + (np.arange(_CELLS) + 0.5) * _GRID_DB
    faded = [
        _raised(_fade_cells(p0), Rise(np.array([level_db - floor_db]), np.ones(1)))
        for level_db, p0 in zip(unfaded_db, occurrence_percent, strict=True)
    ]
    apart = reduce(_power_sum, map(_raised, faded, rises))
    together = _raised(reduce(_power_sum, faded), common)
    tails = [np.cumsum(cells[::-1])[::-1] for cells in (apart, together)]
    return NoiseCurve(edges_db - _GRID_DB, np.minimum(100 * np.maximum(*tails), 100))


def _fade_cells(occurrence_percent: float) -> Floats:
    """The probability of a fade in each cell of the grid."""
    edges_db = (np.arange(_CELLS) - 0.5) * _GRID_DB
    return -np.diff(fade_exceeded_percent(edges_db, occurrence_percent), append=0) / 100


def _raised(cells: Floats, rise: Rise) -> Floats:
    """The distribution of a level plus an independent rise, in decibels."""
    whole, part = np.divmod(np.minimum(rise.level_db / _GRID_DB, _CELLS), 1)
    places = np.concatenate([whole, whole + 1]).astype(int)
    shifts = np.bincount(places, np.concatenate([1 - part, part]) * np.tile(rise.probability, 2))
    spread = np.convolve(cells, shifts)
    return np.append(spread[: _CELLS - 1], spread[_CELLS - 1 :].sum())


def _power_sum(a: Floats, b: Floats) -> Floats:
    """The distribution of two independent levels added in power."""
    return _add_cells(a, b, to_db(1 + from_db(-_GRID_DB * np.arange(_CELLS))) / _GRID_DB)


@compiled
def _add_cells(a: Floats, b: Floats, lift: Floats) -> Floats:
    """Levels `gap` cells apart add to `lift[gap]` cells over the higher."""
    count = len(a)
    total = np.zeros(count + int(lift[0]) + 2)
    for gap in range(count):
        whole, part, twice = int(lift[gap]), lift[gap] % 1, 1.0 if gap else 0.0
        high_a, high_b = a[gap:], b[gap:]
        for cells, share in ((total[gap + whole :], 1 - part), (total[gap + whole + 1 :], part)):
            for low in range(count - gap):
                cells[low] += share * (high_a[low] * b[low] + twice * high_b[low] * a[low])
    total[count - 1] = total[count - 1 :].sum()
    return total[:count]


def level_exceeded_db(level_db: Floats, percent: Floats, wanted_percent: ArrayLike) -> Floats:
    """The level on a falling curve at percentages of the time."""
    rarity = -np.log(np.maximum(percent, 1e-300))
    return np.interp(-np.log(wanted_percent), rarity, level_db)
