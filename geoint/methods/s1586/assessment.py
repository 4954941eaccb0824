"""The verdict at one site: each constellation alone, all in sum, and each cell of the sky."""

from dataclasses import dataclass

import numpy as np

from geoint.core.arrays import Floats
from geoint.methods.s1586.data_loss import (
    DataLoss,
    Mapper,
    converged_levels,
    data_loss,
    level_for_any_seed_dbw_m2,
    trials_for_a_pass,
)
from geoint.methods.s1586.simulation import Simulation
from geoint.radio.judgement import Judgement, judge
from geoint.radio.limits import Threshold

CURVE_PERCENT = np.geomspace(0.01, 100, 201)


@dataclass(frozen=True)
class Criteria:
    """What a site must meet, and how closely it is to be shown."""

    threshold: Threshold
    allowed_percent: float
    sum_allowed_percent: float
    target_db: float
    most_trials: int


@dataclass(frozen=True, eq=False)
class Assessment:
    """Each sequence has the constellations and then, if there are several, their sum. The cells
    are those of the last. Levels are on the threshold's own basis."""

    losses: list[DataLoss]
    room_db: Floats
    """How far the levels may rise, and still pass with another seed. NaN with too few trials."""
    curves_dbw_m2: Floats
    """The levels that `CURVE_PERCENT` of the observations exceed."""
    cell_percent: Floats
    cell_margin_db: Floats
    allowed_percent: float
    trials: int
    observations: int
    trials_for_a_pass: int

    @property
    def has_enough_trials(self) -> bool:
        """Whether the run was long enough to meet rare close satellites."""
        return self.trials >= self.trials_for_a_pass

    @property
    def judgement(self) -> Judgement:
        """Of each constellation, and of their sum. A pass or a failure needs the whole interval of
        the margin. Too few trials can miss a rare close satellite, so their worst has no bound."""
        low_db = [loss.low_margin_db if self.has_enough_trials else np.nan for loss in self.losses]
        return judge(low_db, known_margin_db=[loss.high_margin_db for loss in self.losses])

    @property
    def binding(self) -> int:
        """The place of the loss with the least margin, among those with the worst result."""
        low_db = [loss.low_margin_db for loss in self.losses]
        return int(np.lexsort([low_db, self.judgement.outcome])[0])


def assess(simulation: Simulation, criteria: Criteria, mapper: Mapper) -> Assessment:
    """Run trials until the margins are known well enough, and judge them."""
    count = len(simulation.constellations)
    allowed = np.r_[
        [criteria.allowed_percent] * count, [criteria.sum_allowed_percent] * (count > 1)
    ]
    levels = converged_levels(
        simulation,
        allowed,
        target_db=criteria.target_db,
        most_trials=criteria.most_trials,
        mapper=mapper,
    )
    if criteria.threshold.relative_to_peak:
        levels -= simulation.telescope.pattern.peak_gain_dbi
    threshold_db, whole = criteria.threshold.pfd_dbw_m2, levels[-1]
    used = ~np.isnan(whole)
    counts = used.sum(axis=0)
    # NaN sorts last, so each cell's own observations come first, from the highest down.
    falling = -np.sort(-whole, axis=0)
    place = np.minimum(counts * allowed[-1] / 100 + 1e-9, np.maximum(counts - 1, 0)).astype(int)
    each = list(zip(levels, allowed, strict=True))
    needed = trials_for_a_pass(simulation, levels, allowed)
    room_db = np.full(len(each), np.nan)
    if len(whole) >= needed:
        room_db[:] = [threshold_db - level_for_any_seed_dbw_m2(*one) for one in each]
    return Assessment(
        [data_loss(rows, threshold_db, allowed_percent=percent) for rows, percent in each],
        room_db,
        np.percentile(levels[:, used], 100 - CURVE_PERCENT, axis=1, method="higher").T,
        100 * (whole > threshold_db).sum(axis=0) / np.where(counts, counts, np.nan),
        threshold_db - falling[place, np.arange(len(place))],
        float(allowed[-1]),
        len(whole),
        int(counts.sum()),
        needed,
    )
