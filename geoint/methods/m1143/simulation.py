"""Runs a simulation over a schedule, in chunks and on threads, until it has converged."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from numpy.typing import ArrayLike

from geoint.core import limits
from geoint.core.arrays import Chunk, Floats
from geoint.core.compiled import in_slices, overlapped
from geoint.earth.orbits import ElementSets, Orbits
from geoint.earth.orbits.states import DAY_S
from geoint.methods.m1143.emission import BeamEmission
from geoint.methods.m1143.fixes import Nodes, VisibilityFilter, steps_per_node
from geoint.methods.m1143.tally import Statistics, merged
from geoint.methods.m1143.timing import GROUPS, Schedule, TimeSteps
from geoint.methods.m1143.traffic import CdmaTraffic, RandomTraffic, TdmaTraffic
from geoint.methods.m1143.watches import Recorder

Mapper = Callable[[str, Callable[[int], Chunk], int], Iterable[Chunk]]
"""Gives `work(0)` to `work(count - 1)` in order, from a label, the work and the count."""

TARGET_PERCENT = 2.0
_SIGHTINGS_PER_SLICE = 24_000  # so that a slice's arrays stay in the processor's cache
_NUMBERS_PER_SLICE = 8_000_000  # bounds a thread's memory
_NUMBERS_PER_FIX = 12
_NUMBERS_PER_CELL = 6  # for a cell's traffic, which is held for every step of a slice
_NODES_PER_CHUNK = 1_000_000
_WORK_PER_CHUNK = 8e6  # in satellites seen by one receiver at one step: about a second
_WORK_OF_A_STEP = 0.3
_WORK_PER_RUN = 3e8
_MOST_PERIODS = 2000
_GROWTH = (1.5, 4.0)  # the least and the most by which a round lengthens the run


def in_process(_label: str, work: Callable[[int], Chunk], count: int) -> Iterator[Chunk]:
    """Run chunks in this process.

    Parameters
    ----------
    work : function
        Takes a chunk's index, and gives its arrays.
    count : int
        The number of chunks.
    """
    return overlapped(work, range(count))


def _named(
    mapper: Mapper, name: str, label: str, work: Callable[[int], Chunk], count: int
) -> Iterable[Chunk]:
    return mapper(f"{name}, {label}", work, count)


@dataclass(frozen=True, eq=False)
class Job:
    """What to simulate: a constellation, and the receivers under it.

    Parameters
    ----------
    orbits : KeplerOrbits or ElementSets
        The satellites.
    watch : Recorder
        The receivers, and what is recorded at them.
    """

    orbits: Orbits
    watch: Recorder

    @cached_property
    def _beams(self) -> list[BeamEmission]:
        return [item for item in set(self.watch.emissions) if isinstance(item, BeamEmission)]

    @cached_property
    def _screen(self) -> VisibilityFilter:
        if any(isinstance(item.traffic, TdmaTraffic) for item in self._beams):
            return VisibilityFilter.open(
                self.orbits
            )  # satellites out of sight take their share of traffic
        return VisibilityFilter.around(self.watch.receivers, self.orbits)

    @cached_property
    def _seen_by_one(self) -> float:
        return (
            len(self.orbits) * VisibilityFilter.around(self.watch.receivers[:1], self.orbits).share
        )

    @cached_property
    def _beam_count(self) -> int:
        return max((len(item.payload.beams) for item in self._beams), default=0)

    @property
    def work_per_receiver(self) -> float:
        """What each receiver adds to a step's cost, in satellites seen through a few beams."""
        return self._seen_by_one * (1 + self._beam_count / 100)

    @cached_property
    def work_per_step(self) -> float:
        """A step's whole cost."""
        satellites, beams = len(self.orbits), self._beam_count
        work = self.work_per_receiver * len(self.watch.receivers) + _WORK_OF_A_STEP
        work += satellites * (0.1 if isinstance(self.orbits, ElementSets) else 0.01)
        for item in self._beams:
            if isinstance(item.traffic, TdmaTraffic):
                work += len(item.traffic.lat) * (1 + satellites / 20)
            elif isinstance(item.traffic, CdmaTraffic):
                work += 3 * beams * satellites * self._screen.share
        return work

    def _slice_steps(self, step_s: float) -> int:
        held = len(self.orbits) * self._screen.share * (self._beam_count + _NUMBERS_PER_FIX)
        held += len(self.watch.receivers)
        if not all(isinstance(item.traffic, RandomTraffic) for item in self._beams):
            cells = [len(b.traffic.lat) for b in self._beams if isinstance(b.traffic, TdmaTraffic)]
            held = 10 * held + _NUMBERS_PER_CELL * max(cells, default=0)
        steps = max(
            _SIGHTINGS_PER_SLICE / self._seen_by_one, 4 * steps_per_node(self.orbits, step_s)
        )
        return int(max(min(steps, _NUMBERS_PER_SLICE / held), 1))

    def chunk_steps(self, step_s: float) -> int:
        """Steps that take about a second, and bounded memory.

        Parameters
        ----------
        step_s : float
            The time step, in seconds.

        Returns
        -------
        int
        """
        by_nodes = _NODES_PER_CHUNK / len(self.orbits) * steps_per_node(self.orbits, step_s)
        return int(max(min(by_nodes, _WORK_PER_CHUNK / self.work_per_step), 1))

    def tally(self, stretch: TimeSteps) -> Statistics:
        """The statistics of some time steps. Slices are added in order, whichever thread ran them.

        Parameters
        ----------
        stretch : TimeSteps
            The times that are simulated.

        Returns
        -------
        Statistics
        """
        nodes = Nodes(self.orbits, stretch)
        parts = stretch.split(min(self._slice_steps(stretch.step_s), stretch.steps // 2 + 1))
        tallies = [Statistics()] * len(parts)

        def work(part: slice) -> None:
            tallies[part.start] = self.watch.tally(nodes.fixes(parts[part.start], self._screen))

        in_slices(work, len(parts), size=1)
        return merged(tallies)

    def run(
        self, label: str, stretches: Sequence[TimeSteps], mapper: Mapper = in_process
    ) -> Iterator[Statistics]:
        """The statistics of each of some sets of steps in turn.

        Parameters
        ----------
        label : str
            Names the work in the progress display and in checkpoints.
        stretches : sequence of TimeSteps
            The times to simulate.
        mapper : function
            Runs the chunks: see `Runner`.

        Returns
        -------
        iterator of Statistics
        """
        steps = sum(stretch.steps for stretch in stretches)
        limits.TIME_STEPS.check(steps, "The run", "Shorten it, or lengthen the time step.")
        most = self.chunk_steps(stretches[0].step_s)
        owned = [(k, part) for k, whole in enumerate(stretches) for part in whole.split(most)]
        work = partial(_chunk, self, [part for _, part in owned])
        current, tally = 0, Statistics()
        for chunk, (owner, _) in zip(mapper(label, work, len(owned)), owned, strict=True):
            if owner != current:
                yield tally
                current, tally = owner, Statistics()
            tally += Statistics.from_arrays(chunk)
        yield tally


def _chunk(job: Job, parts: Sequence[TimeSteps], index: int) -> Chunk:
    return job.tally(parts[index]).to_arrays()


@dataclass(frozen=True, eq=False)
class Sample:
    """A finished run, in `GROUPS` parts.

    Attributes
    ----------
    schedule : Schedule
        How time was sampled.
    periods : int
        The number of periods.
    groups : sequence of Statistics
        The parts, whose scatter gives the uncertainty.
    """

    schedule: Schedule
    periods: int
    groups: Sequence[Statistics]

    @cached_property
    def total(self) -> Statistics:
        """The whole run."""
        return merged(self.groups)

    @property
    def days(self) -> float:
        """The time simulated."""
        return self.total.steps * self.schedule.step_s / DAY_S


@dataclass(frozen=True, eq=False)
class Runner:
    """How long a simulation runs, and where.

    Parameters
    ----------
    schedule : Schedule
        From `plan`.
    target_percent : float
        Periods are added until half the 95 % confidence interval is this percentage of the result.
    max_days : float, optional
        The most days to simulate. By default, as many as take about a minute.
    mapper : function
        Takes a label, a function of an index and a count, and gives that function's results in
        order. The default runs them in this process.
    """

    schedule: Schedule
    target_percent: float = TARGET_PERCENT
    max_days: float | None = None
    mapper: Mapper = in_process

    def named(self, name: str) -> "Runner":
        """The runner that puts a name before its labels, which must differ within one study.

        Parameters
        ----------
        name : str
            The text that goes before each label.

        Returns
        -------
        Runner
        """
        return replace(self, mapper=partial(_named, self.mapper, name))

    def sweep(self, label: str, job: Job, measure: Callable[[Statistics], ArrayLike]) -> Floats:
        """A measure of one repeat period from each starting longitude.

        Parameters
        ----------
        label : str
            Names the work in the progress display and in checkpoints.
        job : Job
            What to simulate.
        measure : function
            Takes a run's `Statistics`, and gives a value that is higher for a worse run.

        Returns
        -------
        array
        """
        schedule = self.schedule
        stretches = [schedule.starting_at(lon).stretch(0) for lon in schedule.sweep_deg]
        tallies = job.run(f"{label}, starting longitudes", stretches, self.mapper)
        return np.array([measure(tally) for tally in tallies])

    def starting_at(self, start: int) -> "Runner":
        """The runner for one entry of the sweep.

        Parameters
        ----------
        start : int
            An index into the schedule's `sweep_deg`.

        Returns
        -------
        Runner
        """
        return replace(self, schedule=self.schedule.starting_at(self.schedule.sweep_deg[start]))

    def at_worst_start(
        self, label: str, job: Job, measure: Callable[[Statistics], float]
    ) -> tuple["Runner", Floats]:
        """The runner for the start at which a measure is highest, and the measure at every start.
        With nothing to sweep, this runner.

        Parameters
        ----------
        label : str
            Names the work in the progress display and in checkpoints.
        job : Job
            What to simulate.
        measure : function
            Takes a run's `Statistics`, and gives a value that is higher for a worse run.

        Returns
        -------
        tuple
        """
        if not self.schedule.sweep_deg:
            return self, np.zeros(0)
        measures = self.sweep(label, job, measure)
        return self.starting_at(int(measures.argmax())), measures

    def fixed(self, label: str, job: Job, periods: int = GROUPS) -> Sample:
        """The first periods of the schedule.

        Parameters
        ----------
        label : str
            Names the work in the progress display and in checkpoints.
        job : Job
            What to simulate.
        periods : int
            The number of periods.

        Returns
        -------
        Sample
        """
        return self._extended(
            label, job, Sample(self.schedule, 0, [Statistics()] * GROUPS), periods
        )

    def converged(self, label: str, job: Job, error_percent: Callable[[Sample], float]) -> Sample:
        """Periods are added until the error is within the target, or the run is at its longest.
        A span is run once, as it is.

        Parameters
        ----------
        label : str
            Names the work in the progress display and in checkpoints.
        job : Job
            What to simulate.
        error_percent : function
            Takes a `Sample`, and gives its result's uncertainty in percent.

        Returns
        -------
        Sample
        """
        sample = self.fixed(label, job)
        while longer := self.lengthened(label, job, sample, error_percent(sample)):
            sample = longer
        return sample

    def lengthened(
        self, label: str, job: Job, sample: Sample, error_percent: float
    ) -> Sample | None:
        """The run with the periods that its error calls for; None if it needs or may have none.

        Parameters
        ----------
        label : str
            Names the work in the progress display and in checkpoints.
        job : Job
            What to simulate.
        sample : Sample
            The run so far.
        error_percent : float
            The uncertainty of its result, in percent.

        Returns
        -------
        Sample or None
        """
        most = self._most_periods(job)
        if error_percent <= self.target_percent or sample.periods >= most:
            return None
        growth = np.clip(1.2 * (error_percent / self.target_percent) ** 2, *_GROWTH)
        periods = min(int(np.ceil(sample.periods * growth / GROUPS)) * GROUPS, most)
        return self._extended(f"{label}, to {periods} periods", job, sample, periods)

    def _most_periods(self, job: Job) -> int:
        if self.schedule.kind == "span":
            return GROUPS
        if self.max_days is None:
            periods = min(_WORK_PER_RUN / (job.work_per_step * self.schedule.steps), _MOST_PERIODS)
        else:
            periods = self.max_days * DAY_S / self.schedule.period_s
        return max(int(periods // GROUPS), 1) * GROUPS

    def _extended(self, label: str, job: Job, sample: Sample, periods: int) -> Sample:
        stretches = [self.schedule.stretch(index) for index in range(sample.periods, periods)]
        groups = list(sample.groups)
        for index, tally in enumerate(job.run(label, stretches, self.mapper)):
            groups[index % GROUPS] += tally
        return Sample(self.schedule, periods, groups)
