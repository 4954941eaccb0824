"""Real links and routes against their objectives, with fading (Annex 3)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from geoint.core.arrays import Floats, Ints
from geoint.earth.orbits import Orbits
from geoint.methods.m1143.degradation import (
    NO_RISE,
    NoiseCurve,
    Rise,
    beyond_margin_percent,
    level_exceeded_db,
    summed_noise,
)
from geoint.methods.m1143.emission import Emission
from geoint.methods.m1143.months import MonthSearch, worst_sample
from geoint.methods.m1143.route import Objective
from geoint.methods.m1143.simulation import Chunk, Job, Runner, Sample
from geoint.methods.m1143.stations import Receiver
from geoint.methods.m1143.tally import Statistics, percent_of, uncertainty
from geoint.methods.m1143.watches import LevelRecorder, Recorder
from geoint.radio.decibels import from_db, power_sum_db, to_db
from geoint.radio.judgement import Judgement, judge

_NEGLIGIBLE = 0.1  # of an objective: the least against which convergence is measured
_CURVE_STEP_DB = 0.25
_CURVE_DB = np.arange(-1, 90, _CURVE_STEP_DB)  # below the unfaded C/N


class Hop(NamedTuple):
    """One hop, without fading."""

    receiver: Receiver
    emission: Emission
    carrier_to_noise_db: float
    """Against thermal noise."""
    occurrence_percent: float
    """P.530's p0."""
    required_db: float = np.nan
    """Digital: the C/(N+I) under which the bit error ratio is too high."""
    noise_pw0p: float = np.nan
    """Analogue: thermal noise in a telephone channel."""


class Curve(NamedTuple):
    """How often C/(N+I) is below each of some falling levels."""

    level_db: Floats
    percent: Floats


@dataclass(frozen=True, eq=False)
class DigitalRoute:
    """Hops that regenerate the signal, so that their outages add."""

    hops: Sequence[Hop]
    allowance_db: float
    """How far interference from all else raises the noise."""
    objective_percent: float

    @property
    def weights(self) -> Floats:
        """The sums of the hops' I/N whose distributions are needed."""
        return np.eye(len(self.hops))

    def _below(self, levels_db: Sequence[Floats | float], rises: Sequence[Rise]) -> Floats:
        each = (
            beyond_margin_percent(
                hop.carrier_to_noise_db - self.allowance_db - level, hop.occurrence_percent, rise
            )
            for hop, level, rise in zip(self.hops, levels_db, rises, strict=True)
        )
        return np.minimum(sum(each), 100.0)

    def figures(self, rises: Sequence[Rise]) -> Floats:
        """The percentage of time that any hop is under its threshold."""
        return np.atleast_1d(self._below([hop.required_db for hop in self.hops], rises))

    def margin_db(self, rises: Sequence[Rise]) -> float:
        """How far every hop's threshold could rise before the objective is missed."""
        shifts_db = np.arange(100, -100, -_CURVE_STEP_DB)
        percent = self._below([hop.required_db + shifts_db for hop in self.hops], rises)
        return -float(level_exceeded_db(-shifts_db, percent, self.objective_percent))

    def curve(self, rises: Sequence[Rise]) -> Curve:
        """The distribution of the worst hop's C/(N+I)."""
        level_db = min(hop.carrier_to_noise_db for hop in self.hops) - self.allowance_db - _CURVE_DB
        return Curve(level_db, self._below([level_db] * len(self.hops), rises))

    @property
    def limits(self) -> Floats:
        """The most that `figures` may be."""
        return np.array([self.objective_percent])


@dataclass(frozen=True, eq=False)
class AnalogueRoute:
    """Hops whose noises add."""

    hops: Sequence[Hop]
    allowance_db: float
    objectives: Sequence[Objective]

    @property
    def _noise_pw0p(self) -> Floats:
        return np.array([hop.noise_pw0p for hop in self.hops])

    @property
    def weights(self) -> Floats:
        """Each hop's I/N, and then their mean weighted by noise."""
        return np.vstack([np.eye(len(self.hops)), self._noise_pw0p / self._noise_pw0p.sum()])

    def _noise(self, rises: Sequence[Rise]) -> NoiseCurve:
        occurrences = [hop.occurrence_percent for hop in self.hops]
        unfaded_db = to_db(self._noise_pw0p) + self.allowance_db
        return summed_noise(unfaded_db, occurrences, rises[:-1], rises[-1])

    def figures(self, rises: Sequence[Rise]) -> Floats:
        """The noise, in pW0p, that is exceeded for each objective's percentage of the time."""
        percents = [objective.percent for objective in self.objectives]
        return from_db(level_exceeded_db(*self._noise(rises), percents))

    def margin_db(self, rises: Sequence[Rise]) -> float:
        """How far the noise could rise before an objective is missed."""
        return float(to_db(self.limits / self.figures(rises)).min())

    def curve(self, rises: Sequence[Rise]) -> Curve:
        """The distribution of the whole route's C/(N+I), which falls as its noise rises."""
        noise = self._noise(rises)
        unfaded_db = to_db(self._noise_pw0p.sum()) + self.allowance_db
        percent = np.interp(unfaded_db + _CURVE_DB, *noise)
        return Curve(self.level_db(from_db(unfaded_db + _CURVE_DB)), percent)

    def level_db(self, noise_pw0p: Floats) -> Floats:
        """The C/(N+I) at which the route has a given noise."""
        thermal_db = -power_sum_db([-hop.carrier_to_noise_db for hop in self.hops])
        return thermal_db - to_db(noise_pw0p / self._noise_pw0p.sum())

    @property
    def limits(self) -> Floats:
        """The most that `figures` may be."""
        return np.array([objective.level_pw0p for objective in self.objectives])


Route = DigitalRoute | AnalogueRoute


class Performance(NamedTuple):
    """A route's results. Where there are two rows, the first is without the constellation."""

    figures: Floats
    margin_db: Floats
    level_db: Floats
    percent_below: Floats
    fdp_percent: Floats
    """Of each hop, against thermal noise."""
    convergence_percent: Floats
    days: Floats
    month_fdp_percent: Floats
    """The same as `fdp_percent`, in the month that the route is judged on."""
    choices: Ints
    """For each hop, the index of the channel that it is judged on."""


def performance(
    orbits: Orbits, route: Route, runner: Runner, search: MonthSearch | None = None
) -> Performance:
    """Simulate the constellation until the route's figures have converged: in its worst month, if
    there is a search."""
    receivers, emissions = (
        [hop.receiver for hop in route.hops],
        [hop.emission for hop in route.hops],
    )
    job = Job(orbits, LevelRecorder(receivers, emissions, route.weights))

    def rises(tally: Statistics) -> list[Rise]:
        return [Rise.of(levels, route.allowance_db) for levels in tally.levels]

    def figures(tally: Statistics) -> Floats:
        return route.figures(rises(tally))

    clear = [NO_RISE] * len(route.weights)
    without = route.figures(clear)

    def error(sample: Sample) -> float:
        """Against what the satellites add, so that steady fading cannot hide a poor sample."""
        added = np.maximum(figures(sample.total) - without, _NEGLIGIBLE * route.limits)
        return float(percent_of(uncertainty(sample.groups, figures), added).max())

    plain, sample = worst_sample(
        "Link", job, runner, search, lambda tally: (figures(tally) / route.limits).max(), error
    )
    cases = clear, rises(sample.total)
    curves = [route.curve(case) for case in cases]
    return Performance(
        np.array([route.figures(case) for case in cases]),
        np.array([route.margin_db(case) for case in cases]),
        curves[0].level_db,
        np.array([curve.percent for curve in curves]),
        100 * plain.total.means,
        np.array(error(sample)),
        np.array(sample.days),
        100 * sample.total.means,
        np.zeros(len(route.hops), np.int64),
    )


class RouteCase(NamedTuple):
    """A route to be judged, with each of its hops on every channel that could be its worst."""

    route: Route
    choices: Sequence[Sequence[Hop]]
    runner: Runner
    search: MonthSearch | None

    def tuned(self, choices: Ints) -> Route:
        """The route with each hop on one of its channels."""
        return replace(
            self.route, hops=[own[k] for own, k in zip(self.choices, choices, strict=True)]
        )


def performance_chunk(orbits: Orbits, cases: Sequence[RouteCase], index: int) -> Chunk:
    """One route's performance on its worst channels, as a chunk of a study of many.

    Each hop's channels are ranked by their FDP. The route is then run with every hop on its first
    channel, on its second, and so on, since the highest mean need not give the highest noise.
    """
    case = cases[index]
    counts, ranks = [len(own) for own in case.choices], [np.zeros(1, int)] * len(case.choices)
    if max(counts) > 1:
        hops = [hop for own in case.choices for hop in own]
        job = Job(orbits, Recorder([hop.receiver for hop in hops], [hop.emission for hop in hops]))
        runner, _ = case.runner.at_worst_start("", job, lambda tally: tally.means.sum())
        means = np.split(runner.fixed("", job).total.means, np.cumsum(counts)[:-1])
        ranks = [np.argsort(-each, kind="stable") for each in means]
    found = []
    for place in range(max(counts)):
        choices = np.array([rank[place if place < len(rank) else 0] for rank in ranks])
        route = case.tuned(choices)
        result = performance(orbits, route, case.runner, case.search)._replace(choices=choices)
        found.append((float((result.figures[1] / route.limits).max()), result))
    return max(found, key=lambda pair: pair[0])[1]._asdict()


def share_percent(route: DigitalRoute, found: Performance) -> float:
    """The outage that the satellites add, as a percentage of the route's objective."""
    without, under = found.figures[:, 0]
    return float(100 * (under - without) / route.objective_percent)


CAUSES = (
    "misses its objective without the satellites",
    "misses its objective",
    "the satellites take over their share",
)


def judge_route(route: Route, found: Performance, most_share_percent: float) -> Judgement:
    """A route against each of the `CAUSES` of failure (Annex 3 §2). A margin is the ratio of the
    outage or the noise that is allowed to that which is found. Only a digital route has a share.
    A pass holds at the top of the confidence interval."""
    without, under = found.figures
    scale = np.maximum(under - without, _NEGLIGIBLE * route.limits)
    highest = under + scale * found.convergence_percent / 100

    def margins_db(figures: Floats) -> Floats:
        shares = [(without / route.limits).max(), (figures / route.limits).max(), 0.0]
        if isinstance(route, DigitalRoute):
            added = max(figures[0] - without[0], 0.0)
            shares[2] = 100 * added / route.objective_percent / most_share_percent
        return -to_db(shares)

    return judge(margins_db(highest), known_margin_db=margins_db(under))


def cause_of_failure(judgement: Judgement) -> str:
    """The first cause for which `judge_route` fails a route, or "" if it passes."""
    causes = [cause for cause, fails in zip(CAUSES, judgement.fails, strict=True) if fails]
    if causes:
        return causes[0]
    return "" if judgement.worst().passes else "too near a criterion for this run to tell"
