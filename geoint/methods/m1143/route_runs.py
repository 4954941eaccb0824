"""Short runs of the analogue route on many trends at once, for the search in `trends`."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import count

import numpy as np

from geoint.core.arrays import Floats
from geoint.earth.orbits import Orbits
from geoint.methods.m1143.emission import Emission, knows_geography
from geoint.methods.m1143.fixes import Nodes, VisibilityFilter
from geoint.methods.m1143.months import UNEVEN, Month, MonthSearch, in_month
from geoint.methods.m1143.pfd import highest_pfd
from geoint.methods.m1143.ridges import Ridges
from geoint.methods.m1143.route import AnalogueTest
from geoint.methods.m1143.simulation import Job, Runner
from geoint.methods.m1143.stations import Receiver
from geoint.methods.m1143.tally import Statistics, merged
from geoint.methods.m1143.timing import GROUPS, Schedule, TimeSteps, plan
from geoint.methods.m1143.watches import Recorder
from geoint.radio.decibels import from_db
from geoint.radio.statistics import LevelHistogram

_WIDEST_STEP_DEG = 15.0
_MONTHS = 24
_STEPS_PER_PERIOD = 1000
_POSITIONS_IN_ONE_PIECE = 100_000
_TILT_DEG = 0.3  # between the angles of arrival on a sphere and on the ellipsoid


@dataclass(frozen=True, eq=False)
class Routes:
    """The routes on one channel: what their searches share, at whatever place."""

    test: AnalogueTest
    orbits: Orbits
    emission: Emission
    runner: Runner
    months: MonthSearch | None
    ridges: Ridges
    peak_pw0p: Floats
    """In each degree of latitude: the noise if every station points at one satellite at full
    load. It limits the levels that are too rare for a short run to show."""

    @classmethod
    def of(
        cls,
        test: AnalogueTest,
        orbits: Orbits,
        emission: Emission,
        station: Receiver,
        runner: Runner,
        months: MonthSearch | None,
    ) -> "Routes":
        """Those whose stations are like `station`."""
        south = np.arange(-90, 90)
        sky = {"height_m": station.height_m, "horizon_deg": station.horizon_deg}
        pfd = highest_pfd(orbits, emission, south=south, north=south + 1, **sky)
        off_axis_deg = np.maximum(np.abs(pfd.arrival_deg - station.elevation_deg) - _TILT_DEG, 0)
        heard_db = pfd.pfd_db + station.equipment.antenna.gain_dbi(off_axis_deg)
        i_over_n = from_db(heard_db.max(axis=1) - emission.averaging_db) * station.sensitivity
        ridges = Ridges.of(orbits, emission, station, test.length_km)
        peak_pw0p = test.stations * test.thermal_pw0p * i_over_n
        return cls(test, orbits, emission, runner, months, ridges, peak_pw0p)

    def schedules(self, middle: Receiver, month_ratio: float) -> tuple[list[Schedule], float]:
        """The times among which the worst lies, and the factor by which it can exceed them.
        `month_ratio` is the mean interference of the worst month over that of the long run."""
        runner, months = self.runner, self.months
        schedule, factor = runner.schedule, 1.0
        if months is None:
            starts_deg = schedule.sweep_deg[:: len(schedule.sweep_deg) // _MONTHS + 1]
            schedules = [schedule.starting_at(start) for start in starts_deg] or [schedule]
        elif month_ratio <= UNEVEN:
            schedules = [plan(self.orbits, schedule.step_s, kind="precession", seed=schedule.seed)]
            factor = month_ratio
        else:
            worst = months.worst(Recorder([middle], [self.emission]))
            turns_deg = worst.turn_deg + np.linspace(0, 360, _MONTHS, endpoint=False)
            runners = [in_month(runner, Month(worst.start_s, turn, 1.0)) for turn in turns_deg]
            schedules = [each.schedule for each in (*runners, *months.in_seasons(runner))]
        return schedules, factor

    def levels(
        self, middle: Receiver, trends_deg: Sequence[float], schedule: Schedule, steps: int
    ) -> tuple[LevelHistogram, ...]:
        """The noise on some trends in about so many steps, in dB(pW0p)."""
        if is_whole(schedule, steps):
            stretches = [schedule.stretch(index) for index in range(GROUPS)]
        else:
            stretches = _scattered(schedule, steps)
        job = self.test.job(self.orbits, self.emission, middle, trends_deg)
        return merged([_tally(job, stretch) for stretch in stretches]).levels

    def step_deg(self, middle: Receiver) -> float:
        """From one trend to the next, the headings must overlap, and the route's ends must not
        step over a ridge. East and west, along the ridges, are among the trends."""
        lat, beamwidth_deg = np.array([middle.lat]), middle.equipment.antenna.beamwidth_deg
        by_headings = max(1.2 * self.test.spread_deg, beamwidth_deg / 3)
        ridge_deg = self.ridges.width_deg(lat, lat, False)[0]
        by_ridges = max(np.degrees(ridge_deg / self.ridges.reach_deg) / 2, _WIDEST_STEP_DEG / 3)
        return float(90 / np.ceil(90 / min(by_headings, by_ridges, _WIDEST_STEP_DEG)))


def is_whole(schedule: Schedule, steps: int) -> bool:
    """Whether so many steps cover a span of days, so that a longer run could show no more."""
    return schedule.kind == "span" and steps >= schedule.steps


def _tally(job: Job, stretch: TimeSteps) -> Statistics:
    """A short stretch is taken in one piece, because each piece costs as much again."""
    is_short = stretch.steps * len(job.orbits) <= _POSITIONS_IN_ONE_PIECE
    if is_short and not knows_geography(job.watch.emissions[0]):
        in_sight = VisibilityFilter.around(job.watch.receivers, job.orbits)
        return job.watch.tally(Nodes(job.orbits, stretch).fixes(stretch, in_sight))
    return merged([job.tally(part) for part in stretch.split(job.chunk_steps(stretch.step_s))])


def _scattered(schedule: Schedule, steps: int) -> list[TimeSteps]:
    """About so many steps, over a few whole periods. Each period has its own prime number of
    steps, so that they do not all keep time with the satellites."""
    periods = int(np.clip(steps // _STEPS_PER_PERIOD, 2, GROUPS))
    primes = (
        n for n in count(-(-steps // periods)) if all(n % k for k in range(2, int(n**0.5) + 1))
    )
    # A span is sampled as a month is: again and again, each time at other instants.
    kind = "month" if schedule.kind == "span" else schedule.kind
    return [
        replace(schedule, kind=kind, step_s=schedule.period_s / next(primes)).stretch(index)
        for index in range(periods)
    ]
