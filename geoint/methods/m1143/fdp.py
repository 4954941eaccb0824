"""Fractional degradation in performance of a digital station (Annex 1 §4.2, eq. 2)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from geoint.core.arrays import Chunk, Floats
from geoint.core.limits import POINTINGS
from geoint.earth.orbits import Orbits
from geoint.methods.m1143.drift import MONTH_S
from geoint.methods.m1143.emission import Emission, MaskEmission, knows_geography
from geoint.methods.m1143.months import EVEN, UNEVEN, MonthSearch, in_month, months_near
from geoint.methods.m1143.simulation import Job, Runner, Sample, in_process
from geoint.methods.m1143.stations import Receiver
from geoint.methods.m1143.tally import Statistics, percent_of, uncertainty
from geoint.methods.m1143.thresholds import FDP_CRITERION_PERCENT, fdp_protection
from geoint.methods.m1143.timing import GROUPS, TimeSteps
from geoint.methods.m1143.watches import AzimuthRecorder, LevelRecorder, Recorder
from geoint.radio.statistics import LevelHistogram

_AZIMUTHS_PER_BEAMWIDTH = 7
BETWEEN_AZIMUTHS = 1.015  # the most by which the FDP is higher half a step from those searched
_WORK_FOR_MONTHS = 6e7


def fdp_percent(tally: Statistics) -> Floats:
    """Eq. 2: the mean of I/N."""
    return 100 * tally.means


def azimuth_job(
    orbits: Orbits, emission: Emission, receivers: Sequence[Receiver], runner: Runner
) -> Job:
    """The search of all azimuths: a whole number to each degree, and several to a beamwidth.

    Satellites on a mask, spread evenly in longitude, look the same to east and west.
    """
    beamwidth_deg = receivers[0].equipment.antenna.beamwidth_deg
    count = 360 * int(np.ceil(_AZIMUTHS_PER_BEAMWIDTH / beamwidth_deg))
    POINTINGS.check(count * len(receivers), "The search", "Use fewer stations, or a wider beam.")
    mirrored = isinstance(emission, MaskEmission) and runner.schedule.kind == "precession"
    mirrored &= not any(receiver.azimuth_deg for receiver in receivers)
    return Job(orbits, AzimuthRecorder(receivers, [emission] * len(receivers), count, mirrored))


@dataclass(frozen=True, eq=False)
class AzimuthScan:
    """The FDP all round a station.

    Attributes
    ----------
    azimuth_deg : array
        Azimuths evenly round from the receiver's own, in degrees.
    fdp_percent : array
        The FDP at each.
    convergence_percent : array
        Half the 95 % confidence interval of each FDP, as a percentage of it.
    chosen : int
        The index of the azimuth at which the run converged: the worst, or the receiver's own.
    sample : Sample
        The run.
    by_start_percent : array
        The FDP from each starting longitude of a repeating track. It is empty for other schedules.
    """

    azimuth_deg: Floats
    fdp_percent: Floats
    convergence_percent: Floats
    chosen: int
    sample: Sample
    by_start_percent: Floats


def scan_azimuths(
    orbits: Orbits, emission: Emission, receiver: Receiver, runner: Runner, *, worst: bool = True
) -> AzimuthScan:
    """The FDP of a digital station at every azimuth, by M.1143-3 Annex 1 eqs. 1 and 2.

    The FDP is the mean of I/N over the runner's schedule. A verdict needs the worst month too: see
    `assess_station`.

    Parameters
    ----------
    orbits : KeplerOrbits or ElementSets
    emission : MaskEmission or BeamEmission
        For the receiver's channel.
    receiver : Receiver
    runner : Runner
    worst : bool
        Run until the worst azimuth has converged. If false, until the receiver's own has.

    Returns
    -------
    AzimuthScan

    Examples
    --------
    >>> from geoint.methods import m1143
    >>> orbits, channel = m1143.preset("leo-f").orbits, m1143.Channel(2185)
    >>> emission = m1143.MaskEmission(m1143.threshold_mask(channel), channel)
    >>> station = m1143.Receiver(m1143.REFERENCE_STATIONS["digital"], channel, lat=40)
    >>> scan = scan_azimuths(orbits, emission, station, m1143.Runner(m1143.plan(orbits, 50.2)))
    >>> round(scan.fdp_percent[scan.chosen])
    86
    """
    job = azimuth_job(orbits, emission, [receiver], runner)

    def choose(tally: Statistics) -> int:
        return int(tally.sums[0].argmax()) if worst else 0

    def errors(sample: Sample) -> Floats:
        return percent_of(uncertainty(sample.groups, fdp_percent), fdp_percent(sample.total))[0]

    runner, by_start = runner.at_worst_start("FDP", job, lambda t: fdp_percent(t)[0, choose(t)])
    sample = runner.converged("FDP", job, lambda run: errors(run)[choose(run.total)])
    fdp = fdp_percent(sample.total)[0]
    azimuth_deg = np.round((receiver.azimuth_deg + 360 * np.arange(len(fdp)) / len(fdp)) % 360, 9)
    return AzimuthScan(azimuth_deg, fdp, errors(sample), choose(sample.total), sample, by_start)


class WorstMonths(NamedTuple):
    """At each receiver: the FDP of its worst month, and its azimuth.

    `ratio` is that FDP over the long run's. `convergence_percent` is 0 where the month is so like
    the long run that it was not simulated.
    """

    fdp_percent: Floats
    azimuth_deg: Floats
    ratio: Floats
    convergence_percent: Floats


def worst_months(
    label: str,
    orbits: Orbits,
    emission: Emission,
    receivers: Sequence[Receiver],
    runner: Runner,
    search: MonthSearch | None,
    by_azimuth: Floats,
    least_percent: float = 0.0,
) -> WorstMonths:
    """The worst month at each receiver, given the FDP that the runner found at each of its azimuths
    (or at its own alone). It is never below that FDP, and is that FDP if there is no search.
    Convergence is measured against `least_percent`, where the FDP is lower."""
    count, season_s = by_azimuth.shape[1], np.full(len(receivers), np.nan)
    levels, highest = by_azimuth.copy(), np.zeros(len(receivers))
    job = Job(orbits, AzimuthRecorder(receivers, [emission] * len(receivers), count))
    for number, season in enumerate(search.in_seasons(runner) if search else ()):
        fdp = fdp_percent(season.fixed(f"{label}, season {number + 1}", job).total)
        worse = fdp.max(axis=1) > highest
        levels[worse], season_s[worse] = fdp[worse], season.schedule.start_s
        highest = np.maximum(highest, fdp.max(axis=1))
    # If the busy hour selects a few passes, real months scatter widely round their season's mean.
    scattered = highest > UNEVEN * by_azimuth.max(axis=1)
    real = by_azimuth.copy()
    for start_s in np.unique(season_s[scattered]) if search else ():
        rows = np.flatnonzero(scattered & (season_s == start_s)).tolist()
        some = Job(
            orbits, AzimuthRecorder([receivers[k] for k in rows], [emission] * len(rows), count)
        )
        for month in some.run(
            f"{label}, near {start_s:.0f} s", months_near(runner, start_s), runner.mapper
        ):
            real[rows] = np.maximum(real[rows], fdp_percent(month))
    own = replace(runner, mapper=in_process)
    work = partial(
        _month_chunk, job, own, search, by_azimuth, levels, real, season_s, least_percent
    )
    chunks = (runner.mapper if search else in_process)(f"{label}, months", work, len(receivers))
    return WorstMonths(*np.array([chunk["month"] for chunk in chunks]).T)


def _month_chunk(
    job: Job,
    runner: Runner,
    search: MonthSearch | None,
    by_azimuth: Floats,
    in_season: Floats,
    real_months: Floats,
    season_s: Floats,
    least_percent: float,
    index: int,
) -> Chunk:
    receiver, emission = job.watch.receivers[index], job.watch.emissions[index]
    fdp, count = by_azimuth[index], by_azimuth.shape[1]
    ratio, error = 1.0, 0.0
    if search is not None:
        one = AzimuthRecorder([receiver], [emission], count)
        placed, is_mean = knows_geography(emission), runner.schedule.kind == "precession"
        has_season = not np.isnan(season_s[index])
        mean = in_season[index] if is_mean or has_season else None
        month = search.worst(
            one, count, long_run=mean if placed else None, season_s=season_s[index]
        )
        if month.ratio <= (UNEVEN if search.is_exact and not placed else EVEN):
            found = fdp if mean is None else mean * month.ratio
        else:

            def error_percent(run: Sample) -> float:
                levels = fdp_percent(run.total)[0]
                spread = uncertainty(run.groups, fdp_percent)[0, levels.argmax()]
                return float(percent_of(spread, max(levels.max(), least_percent)))

            sample = in_month(runner, month).converged("", Job(job.orbits, one), error_percent)
            found, error = fdp_percent(sample.total)[0], error_percent(sample)
        found = np.maximum.reduce([fdp, in_season[index], real_months[index], found])
        fdp, ratio = found, max(month.ratio, found.max() / max(fdp.max(), 1e-300))
    azimuth_deg = round((receiver.azimuth_deg + 360 * fdp.argmax() / count) % 360, 9)
    if count > 1 and not fdp.any():  # a route through here may still reach the satellites' sight
        azimuth_deg = 180.0 * (receiver.lat > 0)
    return {"month": np.array([fdp.max(), azimuth_deg, ratio, error])}


@dataclass(frozen=True, eq=False)
class StationResult:
    """A digital station's result on one channel.

    Attributes
    ----------
    receiver : Receiver
    scan : AzimuthScan
        The FDP over the runner's schedule.
    month_fdp_percent : float
        The FDP of the worst month, on which the station is judged.
    month_azimuth_deg : float
        The azimuth at which that is found, in degrees.
    convergence_percent : float
        Half the 95 % confidence interval, as a percentage: the larger of the two FDPs'.
    """

    receiver: Receiver
    scan: AzimuthScan
    month_fdp_percent: float
    month_azimuth_deg: float
    convergence_percent: float

    def with_months(self, fdp_percent: Floats) -> "StationResult":
        """The result after more months have been simulated at the scan's chosen azimuth.

        Parameters
        ----------
        fdp_percent : array
            The FDP of each month, in percent.

        Returns
        -------
        StationResult
        """
        if (highest := float(fdp_percent.max(initial=0))) <= self.month_fdp_percent:
            return self
        azimuth_deg = float(self.scan.azimuth_deg[self.scan.chosen])
        return replace(self, month_fdp_percent=highest, month_azimuth_deg=azimuth_deg)

    def passes(self, criterion_percent: float = FDP_CRITERION_PERCENT) -> bool:
        """Whether the worst month is within a criterion (Annex 1 §3.2.2 and §4.2).

        As in `mss fdp`, it must be so at the top of the confidence interval, and between the
        azimuths if they were searched.

        Parameters
        ----------
        criterion_percent : float
            The highest FDP that is allowed, in percent.

        Returns
        -------
        bool
        """
        protection = fdp_protection(criterion_percent, [self.receiver.channel])
        return bool(protection.judge(highest_fdp_percent(self)).passes)


class _PointedResult(StationResult):
    """The result at an azimuth that was given, and not searched for."""


def highest_fdp_percent(result: StationResult) -> float:
    """The worst month's FDP at the top of its confidence interval, and between the azimuths if
    they were searched."""
    highest = result.month_fdp_percent * (1 + result.convergence_percent / 100)
    return highest if isinstance(result, _PointedResult) else highest * BETWEEN_AZIMUTHS


def assess_station(
    orbits: Orbits,
    emission: Emission,
    receiver: Receiver,
    runner: Runner,
    *,
    worst_azimuth: bool = True,
    worst_month: bool = True,
) -> StationResult:
    """The FDP of a digital station in its worst month (M.1143-3 Annex 1 §3.2.2 and §4.2).

    Parameters
    ----------
    orbits : KeplerOrbits or ElementSets
    emission : MaskEmission or BeamEmission
        For the receiver's channel.
    receiver : Receiver
    runner : Runner
    worst_azimuth : bool
        Search all azimuths. If false, the receiver's own is used.
    worst_month : bool
        Search the whole drift of the ground track for the worst month. If false, or if the
        schedule is a span, the schedule's own FDP stands for the month's.

    Returns
    -------
    StationResult
    """
    scan = scan_azimuths(orbits, emission, receiver, runner, worst=worst_azimuth)
    search = MonthSearch.for_run(orbits, runner, emission) if worst_month else None
    by_azimuth = scan.fdp_percent[None, : None if worst_azimuth else 1]
    found = worst_months("FDP", orbits, emission, [receiver], runner, search, by_azimuth)
    fdp, azimuth_deg, _, error = (float(each[0]) for each in found)
    error = max(error, float(scan.convergence_percent[scan.chosen]))
    kind = StationResult if worst_azimuth else _PointedResult
    return kind(receiver, scan, fdp, azimuth_deg, error)


def i_over_n_levels(
    orbits: Orbits, emission: Emission, receiver: Receiver, runner: Runner, periods: int
) -> LevelHistogram:
    """The distribution of I/N in decibels, over the schedule's first periods, up to 100."""
    job = Job(orbits, LevelRecorder([receiver], [emission], np.ones((1, 1))))
    return runner.fixed("I/N", job, min(periods, 10 * GROUPS)).total.levels[0]


def monthly_fdp_percent(
    orbits: Orbits, emission: Emission, receiver: Receiver, runner: Runner, months: int | None
) -> Floats:
    """FDP in consecutive months of real time, with the orbits' own precession (§3.2.2).

    If `months` is not given: a year, or as many as take a few seconds, or none if two do not.
    """
    job, schedule = Job(orbits, Recorder([receiver], [emission])), runner.schedule
    steps = max(round(MONTH_S / schedule.step_s), 1)
    if months is None:
        affordable = int(_WORK_FOR_MONTHS / (job.work_per_step * steps))
        months = min(affordable, 12) if affordable > 1 else 0
    if not months:
        return np.zeros(0)
    held = schedule.turn_rate_deg_s if schedule.kind == "repeat" else 0.0
    stretches = [
        TimeSteps(0.0, schedule.step_s, month * steps, steps, schedule.start_lon_deg, held)
        for month in range(months)
    ]
    return np.array([fdp_percent(t)[0] for t in job.run("Months", stretches, runner.mapper)])
