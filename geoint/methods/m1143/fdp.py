"""Fractional degradation in performance of a digital station (Annex 1 §4.2, eq. 2)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geoint.core.arrays import Floats
from geoint.core.limits import POINTINGS
from geoint.earth.orbits import Orbits
from geoint.methods.m1143.emission import Emission, MaskEmission
from geoint.methods.m1143.simulation import Job, Runner, Sample
from geoint.methods.m1143.stations import Receiver
from geoint.methods.m1143.tally import Statistics, percent_of, uncertainty
from geoint.methods.m1143.timing import GROUPS, MONTH_S, TimeSteps
from geoint.methods.m1143.watches import (
    ARRIVAL_BINS_DEG,
    AzimuthRecorder,
    LevelRecorder,
    PfdRecorder,
    Recorder,
)
from geoint.radio.limits.masks import PfdMask
from geoint.radio.statistics import LevelHistogram

_AZIMUTHS_PER_BEAMWIDTH = 7  # half a step off the best azimuth then costs under 1.5 %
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
    """FDP all round a station, and which azimuth the result is for."""

    azimuth_deg: Floats
    fdp_percent: Floats
    convergence_percent: Floats
    """Half the 95 % confidence interval of each FDP, as a percentage of it."""
    chosen: int
    sample: Sample
    by_start_percent: Floats
    """FDP from each starting longitude of a sweep; empty if there was none."""


def scan_azimuths(
    orbits: Orbits, emission: Emission, receiver: Receiver, runner: Runner, *, worst: bool = True
) -> AzimuthScan:
    """FDP at every azimuth, run until it has converged at the worst or at the receiver's own."""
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


def i_over_n_levels(
    orbits: Orbits, emission: Emission, receiver: Receiver, runner: Runner, periods: int
) -> LevelHistogram:
    """The distribution of I/N in decibels, over the schedule's first periods, up to 100."""
    job = Job(orbits, LevelRecorder([receiver], [emission], np.ones((1, 1))))
    return runner.fixed("I/N", job, min(periods, 10 * GROUPS)).total.levels[0]


@dataclass(frozen=True, eq=False)
class PfdEnvelope:
    """The worst that one satellite was seen to do, in each degree of arrival that had one."""

    arrival_deg: Floats
    """The middle of each bin."""
    pfd_db: Floats
    excess_db: Floats


def pfd_envelope(
    orbits: Orbits, emission: Emission, receiver: Receiver, mask: PfdMask, runner: Runner
) -> PfdEnvelope:
    """Each satellite's pfd against a mask, over the schedule's first periods. The emission's band
    must be the mask's reference bandwidth."""
    job = Job(orbits, PfdRecorder([receiver], [emission], mask))
    pfd_db, excess_db = runner.fixed("pfd", job, GROUPS).total.highest
    seen = np.isfinite(pfd_db)
    return PfdEnvelope(ARRIVAL_BINS_DEG[seen] + 0.5, pfd_db[seen], excess_db[seen])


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
