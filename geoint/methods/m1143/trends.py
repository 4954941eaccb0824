"""The search for the trend on which the analogue route is worst.

The azimuth with the highest mean need not be that trend. The objectives are levels for percentages
of the time, and the route's ends lie at other latitudes than its middle. So every trend gets a
short run. Those that could be the worst, or could fail, get longer ones, with more trends beside
them. Levels here are shares of the objectives, so a route fails above 1.
"""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import compress
from typing import NamedTuple

import numpy as np

from geoint.core.arrays import Bools, Floats
from geoint.methods.m1143.route_runs import Routes, is_whole
from geoint.methods.m1143.stations import Receiver
from geoint.methods.m1143.timing import Schedule
from geoint.radio.decibels import from_db
from geoint.radio.statistics import LevelHistogram

# The most by which a trend between two of the first ones is worse than both. The peak is a cusp,
# so this falls only in proportion to the step.
_BETWEEN_TRENDS_DB = 1.2
_BETWEEN_MONTHS_DB = 0.5  # the same for the months, where the tracks are uneven
_FIRST_STEPS, _GROWTH, _MOST_STEPS = 500, 4, 700_000
_FEWEST_SAMPLES_OVER = 4  # with fewer above a level, a run sets no upper end to it
_NEAR, _STEPS_IF_NEAR = 0.8, 8000  # a level this near its objective deserves so many steps
_ROUNDS = 6
_STEPS_PER_ROUND, _WORK_PER_ROUND = 1.5e6, 3e8


class Trial(NamedTuple):
    """One trend, in one of a search's schedules."""

    case: int
    trend_deg: float


class Shares(NamedTuple):
    """A trial's noise over each objective, with its 95 % interval. Where the run is too short to
    show a level, `low` and `level` are 0."""

    low: Floats
    level: Floats
    high: Floats
    steps: int
    is_shown: Bools
    is_final: bool


@dataclass(eq=False)
class TrendSearch:
    """What is known so far of the routes through one place."""

    routes: Routes
    middle: Receiver
    schedules: Sequence[Schedule]
    factor: float
    """By which the worst month is taken to exceed the schedules."""
    step_deg: float
    found: dict[Trial, Shares] = field(default_factory=dict)

    @classmethod
    def begun(cls, routes: Routes, middle: Receiver, month_ratio: float) -> "TrendSearch":
        """With a short run on every trend through a station, and on the station's own azimuth."""
        step_deg = routes.step_deg(middle)
        search = cls(routes, middle, *routes.schedules(middle, month_ratio), step_deg)
        trends_deg = np.union1d(np.arange(0, 360 - step_deg / 2, step_deg), middle.azimuth_deg)
        search._examine(
            (Trial(case, trend_deg), _FIRST_STEPS)
            for case in range(len(search.schedules))
            for trend_deg in trends_deg.tolist()
        )
        return search

    def worst(self) -> Trial:
        """The worst trial. The lower ends of the intervals decide, so that the luck of a short
        run does not."""
        return max(self.found, key=lambda trial: self.found[trial].low.max())

    @property
    def share(self) -> float:
        """The best estimate of the worst level."""
        return float(self.found[self.worst()].level.max())

    def highest(self) -> dict[Trial, Floats]:
        """The most that each objective's level can be, on each trial's trend and beside it."""
        trends_deg = np.unique([trial.trend_deg for trial in self.found])
        after_deg = np.diff(trends_deg, append=trends_deg[0] + 360)
        gaps = np.maximum(after_deg, np.roll(after_deg, 1)) / self.step_deg
        room_db = _BETWEEN_TRENDS_DB * gaps
        if len(self.schedules) > 1:
            room_db += _BETWEEN_MONTHS_DB
        room = dict(zip(trends_deg.tolist(), from_db(room_db).tolist(), strict=True))
        return {trial: each.high * room[trial.trend_deg] for trial, each in self.found.items()}

    def sharpen(self, rivals: int, *, rare_levels: bool = False) -> None:
        """Lengthen so many of the trials that could be the worst. `rare_levels` includes the
        levels that only a long run shows."""
        share, wanted = self.share, {}
        for trial, high in self.highest().items():
            counts = rare_levels | self.found[trial].is_shown
            wanted[trial] = counts & (high > share)
        trials = sorted(wanted, key=lambda trial: -self.found[trial].level.max())
        trials = [trial for trial in trials if wanted[trial].any()][:rivals]
        self._lengthen({trial: wanted[trial] for trial in trials})

    def look_beside(self, summits: int = 1) -> None:
        """Add a trend at each side of so many of the worst trials."""
        self._widen(sorted(self.found, key=lambda trial: -self.found[trial].low.max())[:summits])

    def _beside(self, trial: Trial) -> list[Trial]:
        """Halfway to the next trend at each side."""
        offsets_deg = np.array([each.trend_deg for each in self.found]) - trial.trend_deg
        offsets_deg = offsets_deg[offsets_deg != 0]
        halves_deg = np.array([-(-offsets_deg % 360).min(), (offsets_deg % 360).min()]) / 2
        halves_deg = halves_deg[np.abs(halves_deg) > self.step_deg / 20]
        trends_deg = (trial.trend_deg + halves_deg).round(3) % 360
        return [Trial(trial.case, trend) for trend in trends_deg.tolist()]

    @property
    def peak_share(self) -> float:
        """The most that a level can be which no first run shows, from the full load alone."""
        allowed_pw0p = np.array(self.routes.test.objectives)[:, 0]
        is_rare = self._steps_to_show > _FIRST_STEPS
        return float((self._peak_pw0p / allowed_pw0p)[is_rare].max(initial=0))

    def show_rare_levels(self) -> None:
        """If a level that is not yet shown could be the worst, run the station's own azimuth for
        long enough to show it. Such levels come from the main beam, as the mean does."""
        own = Trial(self.worst().case, self.middle.azimuth_deg)
        allowed_pw0p = np.array(self.routes.test.objectives)[:, 0]
        wanted = ~self.found[own].is_shown
        wanted &= self._peak_pw0p / allowed_pw0p > self.share
        if wanted.any():
            self._lengthen({own: wanted})

    def settle(self) -> None:
        """Lengthen the trials that could fail, until one surely does or none can."""
        target = 1 + self.routes.runner.target_percent / 100
        for _ in range(_ROUNDS):
            if self.found[self.worst()].low.max() > 1:
                return
            highest, longer, wider = self.highest(), {}, []
            for trial in sorted(highest, key=lambda trial: -highest[trial].max()):
                shares = self.found[trial]
                in_doubt = highest[trial] > (_NEAR if shares.steps < _STEPS_IF_NEAR else 1)
                # Whichever leaves more of the doubt is narrowed: the interval, or the step.
                room = highest[trial].max() / max(shares.high.max(), 1e-300)
                is_rough = shares.high > max(target, room) * shares.level
                if (in_doubt & is_rough).any():
                    longer[trial] = in_doubt & is_rough
                elif highest[trial].max() > 1:
                    wider.append(trial)
            self._lengthen(longer)
            self._widen(wider)

    def _lengthen(self, wanted: dict[Trial, Bools]) -> None:
        """Run trials for longer. Each comes with the objectives that it must show."""
        work = {}
        for trial, objectives in wanted.items():
            shares = self.found[trial]
            steps = max(_GROWTH * shares.steps, self._steps_to_show[objectives].max())
            if steps <= _MOST_STEPS and not shares.is_final:
                work[trial] = int(steps)
        self._as_affordable(work)

    def _widen(self, trials: Iterable[Trial]) -> None:
        """Add a trend at each side of some trials, with as many steps as they have."""
        self._as_affordable(
            {new: self.found[trial].steps for trial in trials for new in self._beside(trial)}
        )

    def _as_affordable(self, work: dict[Trial, int]) -> None:
        """Run the first of some trials, as far as a round affords."""
        if work:
            routes = self.routes
            one = routes.test.job(routes.orbits, routes.emission, self.middle, [0.0])
            most = min(_STEPS_PER_ROUND, _WORK_PER_ROUND / one.work_per_step)
            self._examine(compress(work.items(), np.cumsum(list(work.values())) <= most))

    def _examine(self, work: Iterable[tuple[Trial, int]]) -> None:
        """Run trials, each for some steps. Those of one schedule see the same satellites."""
        batches = defaultdict(list)
        for trial, steps in work:
            batches[trial.case, steps].append(trial)
        for (case, steps), trials in batches.items():
            schedule, trends_deg = self.schedules[case], [trial.trend_deg for trial in trials]
            found = self.routes.levels(self.middle, trends_deg, schedule, steps)
            for trial, levels in zip(trials, found, strict=True):
                self.found[trial] = self._shares(levels, steps, is_whole(schedule, steps))

    def _shares(self, levels: LevelHistogram, steps: int, is_final: bool) -> Shares:
        allowed_pw0p, percents = np.array(self.routes.test.objectives).T
        if is_final:
            level = from_db(levels.level_exceeded_db(percents)) / allowed_pw0p
            return Shares(level, level, level, steps, np.full(len(level), True), True)
        # The steps are far apart, so the number of samples over a level is binomial.
        scatter = 2 * np.sqrt(percents * (100 - percents) / levels.samples)
        ends = np.clip([percents + scatter, percents, percents - scatter], 0, 100)
        low, level, high = from_db(levels.level_exceeded_db(ends)) * self.factor
        most_pw0p = self._peak_pw0p + from_db(levels.peak_db)
        is_shown = self._steps_to_show <= steps
        shown = np.where(is_shown, [low, level, high], np.c_[[0, 0, most_pw0p]])
        low, level, high = shown / allowed_pw0p
        return Shares(low, level, high, steps, is_shown, False)

    @cached_property
    def _peak_pw0p(self) -> float:
        apart_deg = np.abs(np.arange(-89.5, 90) - self.middle.lat)
        return float(self.routes.peak_pw0p[apart_deg <= self.routes.ridges.reach_deg + 1].max())

    @cached_property
    def _steps_to_show(self) -> Floats:
        percents = np.array(self.routes.test.objectives)[:, 1]
        return np.ceil(100 * _FEWEST_SAMPLES_OVER / percents)
