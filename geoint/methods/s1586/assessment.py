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
    with_sum,
)
from geoint.methods.s1586.simulation import Simulation
from geoint.radio.decibels import from_db, to_db
from geoint.radio.emission import InBand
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
    """With the unwanted emissions that are not declared at the carrier's full power."""
    known_losses: list[DataLoss]
    """Without them."""
    room_db: Floats
    """How far the levels may rise, and still pass with another seed. NaN with too few trials."""
    highest_level_dbw_mhz: float
    """The highest flat level of unwanted emissions that passes, if the satellites take one."""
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
        return judge(low_db, known_margin_db=[loss.high_margin_db for loss in self.known_losses])

    @property
    def binding(self) -> int:
        """The place of the loss with the least margin, among those with the worst result."""
        low_db = np.array([loss.low_margin_db for loss in self.losses])
        return int(np.lexsort([low_db, self.judgement.outcome])[0])


def assess(
    simulation: Simulation, in_band: InBand, criteria: Criteria, mapper: Mapper
) -> Assessment:
    """Run trials until the margins are known well enough, and judge them. The constellations of
    the simulation radiate what `in_band` gives at worst."""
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

    def losses_of(levels: Floats) -> list[DataLoss]:
        each = zip(levels, allowed, strict=True)
        return [data_loss(rows, threshold_db, allowed_percent=percent) for rows, percent in each]

    def room_of(levels: Floats) -> Floats:
        each = zip(levels, allowed, strict=True)
        return threshold_db - np.array([level_for_any_seed_dbw_m2(*one) for one in each])

    def at_power(power_w: Floats | float) -> Floats:
        """A constellation's levels follow its power, so one simulation serves for any."""
        change_db = to_db(power_w / in_band.at_worst.each_alone_w)
        return with_sum(levels[:count] + change_db[:, None, None])

    losses = known_losses = losses_of(levels)
    if in_band.is_undeclared.any():
        known_losses = losses_of(at_power(in_band.known.each_alone_w))
    needed = trials_for_a_pass(simulation, levels, allowed)
    room_db, highest_dbw_mhz = np.full(len(levels), np.nan), np.nan
    if len(whole) >= needed:
        room_db = room_of(levels)
        if _takes_a_level(simulation, in_band):
            # Each constellation may have this much in the band, so that is the threshold's worth.
            allowed_w = from_db(room_of(at_power(1.0)).min())
            gains = np.eye(count) / allowed_w
            highest_dbw_mhz = np.min([in_band.highest_level_dbw_mhz(gain) for gain in gains])
    return Assessment(
        losses,
        known_losses,
        room_db,
        float(highest_dbw_mhz),
        np.percentile(levels[:, used], 100 - CURVE_PERCENT, axis=1, method="higher").T,
        100 * (whole > threshold_db).sum(axis=0) / np.where(counts, counts, np.nan),
        threshold_db - falling[place, np.arange(len(place))],
        float(allowed[-1]),
        len(whole),
        int(counts.sum()),
        needed,
    )


def _takes_a_level(simulation: Simulation, in_band: InBand) -> bool:
    """A level is an e.i.r.p., so it says nothing of a constellation that has a pfd mask."""
    if any(emission.mask for _, emission in simulation.constellations):
        return False
    return bool((in_band.is_undeclared | ~np.isnan(in_band.unwanted.eirp_dbw_mhz)).any())
