"""The search for the worst month (Annex 1 §3.2.2), which is the same for every kind of orbit.

Mean interference adds up, revolution by revolution. So one satellite is followed once round its
orbit from each longitude of the node, and the results make a table. Any month of the whole
constellation is a sum of rows of that table, and an FFT gives the sum for every longitude to which
the ground track can drift. The search is repeated at dates over ten years, if the planes, the
phasing or the perigees change. It only finds the month: a simulation of that month judges it.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import fft

from geoint.core.arrays import Floats, Ints
from geoint.earth.orbits import KeplerOrbits, Orbits
from geoint.earth.orbits.states import DAY_S
from geoint.methods.m1143 import drift
from geoint.methods.m1143.drift import LIFE_S, MONTH_S
from geoint.methods.m1143.emission import BeamEmission, Emission
from geoint.methods.m1143.simulation import Job, Runner, Sample
from geoint.methods.m1143.tally import Statistics
from geoint.methods.m1143.timing import Schedule, TimeSteps, plan
from geoint.methods.m1143.track_tables import (
    EARTH_DEG_S,
    GOLDEN,
    MonthlyTracks,
    monthly_tracks,
    track_table,
)
from geoint.methods.m1143.traffic import RandomTraffic
from geoint.methods.m1143.watches import Recorder

EVEN = 1.02  # a worst month within this factor of the long run is not simulated
UNEVEN = 1.1  # nor, up to this factor, is a month whose mean the tables give exactly
_SUN_DEG_S = 360 / DAY_S
_SEASONS = 24  # one for each hour of the local time of the planes
_REAL_MONTHS = 48
_MOST_DATES = 240
_MOST_REVOLUTIONS = 1e7  # of all satellites at all dates


class Month(NamedTuple):
    """A month of real time, with the whole constellation turned east."""

    start_s: float
    turn_deg: float
    ratio: float
    """Its mean interference over that of the long run, each at its worst azimuth."""


@dataclass(frozen=True, eq=False)
class MonthSearch:
    """What the searches of all receivers under one constellation have in common."""

    orbits: KeplerOrbits
    step_s: float
    dates_s: Floats
    """The starts of the months that are searched."""
    seasons_s: tuple[float, ...] = ()
    """The starts of months in which the orbits meet the busy hour differently."""

    @classmethod
    def for_run(cls, orbits: Orbits, runner: Runner, emission: Emission) -> "MonthSearch | None":
        """The search over ten years; for element sets, over the month from their start. A span is
        judged as it is, so it has none."""
        if runner.schedule.kind == "span":
            return None
        step_s = runner.schedule.step_s
        ideal = drift.as_ideal(orbits)
        if ideal is not orbits:
            return cls(ideal, step_s, np.zeros(1))
        seasons_s = _seasons_s(ideal, emission)
        change_deg = LIFE_S * max(
            drift.formation_drift_deg_s(ideal), drift.perigee_drift_deg_s(ideal)
        )
        affordable = _MOST_REVOLUTIONS / np.sum(MONTH_S / ideal.period_s)
        count = int(np.clip(change_deg + 1, 1, max(min(_MOST_DATES, affordable), 1)))
        dates_s = np.linspace(0, LIFE_S, count)
        if affordable >= len(seasons_s):
            dates_s = np.union1d(dates_s, seasons_s)
        return cls(ideal, step_s, dates_s, seasons_s)

    def in_seasons(self, runner: Runner) -> list[Runner]:
        """For each season, the runner whose periods all start in its month."""
        if not self.seasons_s:
            return []
        even = plan(
            self.orbits, runner.schedule.step_s, kind="precession", seed=runner.schedule.seed
        )
        period_s = min(even.period_s, MONTH_S)
        even = replace(
            even, step_s=3 * even.step_s, period_s=period_s, horizon_s=MONTH_S - period_s
        )
        schedules = (replace(even, start_s=start_s) for start_s in self.seasons_s)
        return [replace(runner, schedule=schedule) for schedule in schedules]

    @property
    def is_exact(self) -> bool:
        """Whether the tables have the full resolution of the time step, for every orbit."""
        return self._tracks.is_exact

    def worst(
        self,
        recorder: Recorder,
        azimuths: int = 1,
        *,
        long_run: Floats | None = None,
        season_s: float = np.nan,
    ) -> Month:
        """The month in which the sum of the receivers' I/N is highest, at any of some azimuths.

        The tables know nothing of where the traffic is. `long_run`, the simulated mean at each
        azimuth, corrects them for that. `season_s` keeps the search to dates of that season.
        """
        tracks, spectra, _ = self._tracks
        tables = np.array([track_table(each, recorder, azimuths) for each in tracks], np.float32)
        count, tables = tables.shape[1], fft.rfft(tables, axis=1)
        mean = (spectra[..., 0].mean(axis=0) @ tables[:, 0]).real / count
        if not mean.max() > 0:
            return Month(0.0, 0.0, 1.0)
        if long_run is not None:
            tables, mean = tables * (long_run / mean).astype(np.float32), long_run

        def months(dates: Ints, columns: Ints | slice) -> Floats:
            sums = spectra[dates].transpose(2, 0, 1) @ tables[..., columns].transpose(1, 0, 2)
            return np.asarray(fft.irfft(sums, count, axis=0))  # longitude, date, azimuth

        dates = self._dates_in(season_s)
        few = dates[np.unique(np.linspace(0, len(dates) - 1, 12).astype(int))]
        levels = months(few, slice(None))
        if len(few) < len(dates):
            levels = months(dates, np.argsort(-levels.max(axis=(0, 1)))[:48])
        turn, date, _ = np.unravel_index(levels.argmax(), levels.shape)
        ratio = max(float(levels.max() / max(mean.max(), 1e-300)), 1.0)
        month = Month(float(self.dates_s[dates[date]]), 360 * int(turn) / count, ratio)
        if self.is_exact or ratio <= EVEN or len(dates) <= 8:
            return month
        # Fewer dates have fewer shapes of orbit, so their tables can be finer.
        best = np.sort(dates[np.argsort(-levels.max(axis=(0, 2)))[:8]])
        closer = replace(self, dates_s=self.dates_s[best])
        return closer.worst(recorder, azimuths, long_run=long_run)._replace(ratio=ratio)

    def _dates_in(self, season_s: float) -> Ints:
        if np.isnan(season_s):
            return np.arange(len(self.dates_s))
        turned_deg = _sun_drift_deg_s(self.orbits)[0] * (self.dates_s - season_s)
        apart_deg = np.abs((turned_deg + 180) % 360 - 180)
        return np.flatnonzero(apart_deg <= max(360 / _SEASONS, apart_deg.min()))

    @cached_property
    def _tracks(self) -> MonthlyTracks:
        return monthly_tracks(self.orbits, self.step_s, self.dates_s)


def in_month(runner: Runner, month: Month) -> Runner:
    """The runner that simulates one month again and again, each time at other instants."""
    base = runner.schedule
    schedule = Schedule("month", 3 * base.step_s, MONTH_S, base.seed)
    return replace(
        runner, schedule=replace(schedule, start_s=month.start_s, start_lon_deg=month.turn_deg)
    )


def months_near(runner: Runner, start_s: float) -> list[TimeSteps]:
    """Real months that start within a week of a time, from longitudes all round the Earth."""
    step_s, shares = runner.schedule.step_s, (np.arange(_REAL_MONTHS) + 0.5) / _REAL_MONTHS
    starts_s = start_s + 14 * DAY_S * (shares - 0.5)
    return [
        TimeSteps(float(first_s), step_s, 0, round(MONTH_S / step_s), 360 * (k * GOLDEN % 1))
        for k, first_s in enumerate(starts_s)
    ]


def worst_sample(
    label: str,
    job: Job,
    runner: Runner,
    search: MonthSearch | None,
    measure: Callable[[Statistics], float],
    error_percent: Callable[[Sample], float],
    guide: Recorder | None = None,
) -> tuple[Sample, Sample]:
    """The run of the runner's own schedule, and the converged run in which a measure of levels is
    highest: that one or a month. The search follows the mean I/N of `guide`, or of the job."""
    runners = [runner.at_worst_start(label, job, measure)[0]]
    if search is not None:
        season_s = np.nan
        if seasons := search.in_seasons(runner):
            levels = [
                measure(each.fixed(f"{label}, season {k + 1}", job).total)
                for k, each in enumerate(seasons)
            ]
            runners.append(seasons[int(np.argmax(levels))])
            season_s = runners[-1].schedule.start_s
        month = search.worst(guide or job.watch, season_s=season_s)
        if month.ratio > EVEN or seasons:
            runners.append(in_month(runner, month))
        if month.ratio > UNEVEN or seasons:
            # The month with the highest mean need not have the highest level at a percentage.
            starts = tuple(month.turn_deg + np.arange(0.0, 360, 4))
            quick = replace(runners[-1].schedule, step_s=MONTH_S / 2999, sweep_deg=starts)
            levels = list(replace(runner, schedule=quick).sweep(f"{label}, month", job, measure))
            if (best := int(np.argmax(levels))) != 0:
                runners.append(in_month(runner, month._replace(turn_deg=starts[best])))
    samples = [each.fixed(f"{label}, case {k + 1}", job) for k, each in enumerate(runners)]
    while True:  # only the case that is worst so far is lengthened
        k = int(np.argmax([measure(sample.total) for sample in samples]))
        longer = runners[k].lengthened(
            f"{label}, case {k + 1}", job, samples[k], error_percent(samples[k])
        )
        if longer is None:
            return samples[0], samples[k]
        samples[k] = longer


def _sun_drift_deg_s(orbits: KeplerOrbits) -> Floats:
    """How fast the local time of each node changes, as an angle."""
    return orbits.node_rate_deg_s - EARTH_DEG_S + _SUN_DEG_S


def _seasons_s(orbits: KeplerOrbits, emission: Emission) -> tuple[float, ...]:
    """There are none if every month has planes at enough local times to even out the daily curve.
    Each harmonic of that curve is weighed by what the planes and their drift leave of it."""
    if not isinstance(emission, BeamEmission) or isinstance(emission.traffic, RandomTraffic):
        return ()
    curve = np.abs(fft.rfft(emission.traffic.daily.share(np.arange(0, DAY_S, 300), 0.0)))[:25]
    rate, harmonics = _sun_drift_deg_s(orbits), np.arange(1, len(curve))[:, None]
    left = np.exp(1j * harmonics * np.radians(orbits.node_lon_deg))
    left *= np.sinc(harmonics * rate * MONTH_S / 360) / len(orbits)
    shell = np.rint((rate - rate[0]) * LIFE_S / 10)  # planes that keep their spacing
    amplitudes = sum(np.abs(left[:, shell == each].sum(axis=1)) for each in np.unique(shell))
    if 2 * curve[1:] @ amplitudes <= (EVEN - 1) * curve[0]:
        return ()
    cycle_s = min(360 / max(np.abs(rate).min(), 1e-12), LIFE_S)
    return tuple(np.linspace(0, cycle_s, _SEASONS, endpoint=False).tolist())
