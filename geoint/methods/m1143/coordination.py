"""Worst-azimuth FDP at many places at once, for the coordination map (Annex 1 §2.1)."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from geoint.core.arrays import Floats, Ints
from geoint.earth.orbits import Orbits
from geoint.methods.m1143.emission import BeamEmission, Emission
from geoint.methods.m1143.fdp import azimuth_job, fdp_percent
from geoint.methods.m1143.simulation import Job, Runner, Sample
from geoint.methods.m1143.stations import Receiver
from geoint.methods.m1143.tally import percent_of, uncertainty
from geoint.methods.m1143.timing import Schedule
from geoint.methods.m1143.traffic import RandomTraffic


def same_at_every_longitude(emission: Emission, schedule: Schedule) -> bool:
    """Whether the result depends on latitude alone: the traffic knows no geography, and every
    starting longitude is either averaged over or searched for the worst."""
    placeless = not isinstance(emission, BeamEmission) or isinstance(
        emission.traffic, RandomTraffic
    )
    return placeless and schedule.kind != "span"


class WorstAzimuths(NamedTuple):
    """At each receiver: the worst FDP, its azimuth, how far it has converged and in how long."""

    fdp_percent: Floats
    azimuth_deg: Floats
    convergence_percent: Floats
    """Of the FDP or of the criterion, whichever is higher."""
    days: Floats


def worst_azimuths(
    name: str,
    orbits: Orbits,
    emission: Emission,
    receivers: Sequence[Receiver],
    runner: Runner,
    criterion_percent: float,
) -> WorstAzimuths:
    """Receivers that point north share their satellites and loads. Where starting longitudes are
    swept, each takes its own worst. A receiver drops out once it has converged."""
    starts = np.zeros(len(receivers), dtype=int)
    if runner.schedule.sweep_deg:
        job = azimuth_job(orbits, emission, receivers, runner)
        starts = runner.sweep(name, job, lambda tally: tally.means.max(axis=1)).argmax(axis=0)

    def worst(sample: Sample) -> WorstAzimuths:
        fdp = fdp_percent(sample.total)
        at = np.arange(len(fdp)), fdp.argmax(axis=1)
        error = uncertainty(sample.groups, lambda tally: fdp_percent(tally)[at])
        convergence = percent_of(error, np.maximum(fdp[at], criterion_percent))
        days = np.full(len(fdp), sample.days)
        return WorstAzimuths(fdp[at], 360 * at[1] / fdp.shape[1], convergence, days)

    def job_of(rows: Ints, own: Runner) -> Job:
        return azimuth_job(orbits, emission, [receivers[row] for row in rows.tolist()], own)

    found = np.empty((len(WorstAzimuths._fields), len(receivers)))
    for start in np.unique(starts):
        rows = np.flatnonzero(starts == start)
        own = runner.starting_at(start) if runner.schedule.sweep_deg else runner
        label = f"{name}, start {start + 1}" if runner.schedule.sweep_deg else name
        sample = own.fixed(label, job_of(rows, own))
        while True:
            found[:, rows] = latest = worst(sample)
            short = latest.convergence_percent > runner.target_percent
            if not short.any():
                break
            groups = [replace(group, sums=group.sums[short]) for group in sample.groups]
            rows, error = rows[short], latest.convergence_percent.max()
            longer = own.lengthened(label, job_of(rows, own), replace(sample, groups=groups), error)
            if longer is None:
                break
            sample = longer
    return WorstAzimuths(*found)
