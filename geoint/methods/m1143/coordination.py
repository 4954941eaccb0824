"""The whole of Annex 1 at many places: the digital station and the analogue route, on every
channel and in the worst month."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from geoint.core.arrays import Bools, Chunk, Floats, Ints
from geoint.earth.orbits import Orbits
from geoint.earth.orbits.states import DAY_S
from geoint.methods.m1143.downlink import Downlink
from geoint.methods.m1143.drift import MONTH_S
from geoint.methods.m1143.emission import BeamEmission, Emission, knows_geography
from geoint.methods.m1143.fdp import azimuth_job, fdp_percent, worst_months
from geoint.methods.m1143.grid import REFINEMENTS, Grid
from geoint.methods.m1143.months import UNEVEN, MonthSearch
from geoint.methods.m1143.route import AnalogueTest
from geoint.methods.m1143.simulation import Job, Runner, Sample, in_process
from geoint.methods.m1143.stations import Receiver
from geoint.methods.m1143.tally import percent_of, uncertainty
from geoint.methods.m1143.timing import GROUPS, plan
from geoint.methods.m1143.traffic import RandomTraffic
from geoint.radio.decibels import from_db, to_db
from geoint.radio.judgement import judge

_WORK_FOR_FIRST_PERIODS = 1.2e8
_TREND_PERCENT = 20.0  # the convergence that is enough to find a route's trend
_ROUTE_STEPS = 40_000  # if none of them is over a level, then under 0.01 % of the time is
_ROUTE_STEPS_IF_FAILED = (
    5000  # where the digital station fails, the route cannot change the verdict
)
_ROUTES_SHARING_TRAFFIC = 40


class WorstAzimuths(NamedTuple):
    """At each receiver: the FDP at every azimuth, how far the worst has converged, and in how
    many days."""

    fdp_percent: Floats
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

    def errors(sample: Sample) -> Floats:
        fdp = fdp_percent(sample.total)
        at = np.arange(len(fdp)), fdp.argmax(axis=1)
        error = uncertainty(sample.groups, lambda tally: fdp_percent(tally)[at])
        return percent_of(error, np.maximum(fdp[at], criterion_percent))

    def job_of(rows: Ints, own: Runner) -> Job:
        return azimuth_job(orbits, emission, [receivers[row] for row in rows.tolist()], own)

    found: dict[int, tuple[Floats, float, float]] = {}
    for start in np.unique(starts):
        rows = np.flatnonzero(starts == start)
        own = runner.starting_at(start) if runner.schedule.sweep_deg else runner
        label = f"{name}, start {start + 1}" if runner.schedule.sweep_deg else name
        sample: Sample | None = own.fixed(label, job_of(rows, own))
        while sample is not None:
            error = errors(sample)
            for row, fdp, each in zip(rows, fdp_percent(sample.total), error, strict=True):
                found[int(row)] = fdp, each, sample.days
            if not (short := error > runner.target_percent).any():
                break
            groups, rows = [replace(g, sums=g.sums[short]) for g in sample.groups], rows[short]
            sample = replace(sample, groups=groups)
            sample = own.lengthened(label, job_of(rows, own), sample, error.max())
    return WorstAzimuths(*map(np.array, zip(*(found[row] for row in sorted(found)), strict=True)))


class Stations(NamedTuple):
    """The results at the stations of a map. Each is for the channel that is worst there.

    `fdp_percent` is for the schedule, as in `scan_azimuths`; the verdict rests on
    `worst_month_fdp_percent`. `route_margin_db` is NaN if the route is not examined.
    """

    lat: Floats
    lon: Floats
    fdp_percent: Floats
    azimuth_deg: Floats
    convergence_percent: Floats
    days: Floats
    worst_month_fdp_percent: Floats
    frequency_mhz: Floats
    route_margin_db: Floats
    route_frequency_mhz: Floats

    @property
    def route_share(self) -> Floats:
        """The route's noise as a share of its objective."""
        return np.nan_to_num(from_db(-self.route_margin_db))


class _Scan(NamedTuple):
    fdp_percent: Floats
    azimuth_deg: Floats
    convergence_percent: Floats
    days: Floats
    month_percent: Floats
    month_azimuth_deg: Floats
    month_ratio: Floats


@dataclass(frozen=True, eq=False)
class Procedure:
    """M.1143-3 Annex 1, ready to be applied anywhere.

    Parameters
    ----------
    downlink : Downlink
    digital : sequence of Receiver
        The digital station, tuned to each channel that is to be examined.
    runner : Runner
        The runner whose step suits the digital station.
    criterion_percent : float
        The most FDP that is allowed.
    analogue : sequence of Receiver
        A station of the analogue route, tuned to each channel. If there is none, the route is not
        examined.
    route_runner : Runner
    route : AnalogueTest
    worst_month : bool
        Judge on the worst month, and not on the schedule alone.
    """

    downlink: Downlink
    digital: Sequence[Receiver]
    runner: Runner
    criterion_percent: float
    analogue: Sequence[Receiver]
    route_runner: Runner
    route: AnalogueTest
    worst_month: bool = True

    @property
    def is_symmetric(self) -> bool:
        """Whether the result depends on latitude alone: the traffic knows no geography, and every
        starting longitude is either averaged over or searched for the worst."""
        emission = self.downlink.emission(self.digital[0].channel)
        return not knows_geography(emission) and self.runner.schedule.kind != "span"

    @property
    def busy_places(self) -> Floats | None:
        """Where the traffic gathers, if it knows any geography."""
        traffic = self.downlink.traffic
        return None if isinstance(traffic, RandomTraffic) else traffic.busy_places()

    @property
    def affordable_stations(self) -> float:
        """About how many stations take under a minute."""
        emission, runner = self.downlink.emission(self.digital[0].channel), self.runner
        work = azimuth_job(
            self.downlink.orbits, emission, self.digital[:1], runner
        ).work_per_receiver
        steps = len(self.digital) * runner.schedule.first_steps
        return _WORK_FOR_FIRST_PERIODS / (work * (steps + len(self.analogue) * 2 * _ROUTE_STEPS))

    def on_grid(self, grid: Grid) -> Stations:
        """Apply the procedure on a grid, and then more closely where the verdict is in doubt."""
        station = self.digital[0]
        elevation_deg = max(station.elevation_deg, station.horizon_deg)
        found = self.at("Map", *grid.stations(grid.first_rows(self.downlink.orbits, elevation_deg)))
        for turn in range(REFINEMENTS if grid.symmetric else 1):
            share = np.maximum(
                found.worst_month_fdp_percent / self.criterion_percent, found.route_share
            )
            lat, lon = grid.stations(grid.closer_rows(found.lat, share, turn))
            found = self._with_more(found, f"Edges and peaks, pass {turn + 1}", lat, lon)
        return self._with_more(found, "Busy places", *grid.spots.T)

    def _with_more(self, found: Stations, label: str, lat: Floats, lon: Floats) -> Stations:
        if not len(lat):
            return found
        both = np.hstack([found, self.at(label, lat, lon)])
        return Stations(*both[:, np.argsort(both[0], kind="stable")])

    def at(self, label: str, lat: Floats, lon: Floats) -> Stations:
        """Apply the procedure at some places. `label` names the work in the progress display."""
        scans: dict[object, _Scan] = {}

        def scan(station: Receiver, runner: Runner) -> _Scan:
            name = f"{label}, {station.channel.reference_name} at {station.channel.frequency_mhz}"
            found = self._scan(name, station, runner, lat, lon)
            scans.setdefault(self._shape(station), found)
            return found

        digital = np.array([scan(station, self.runner) for station in self.digital])
        channel, places = digital[:, 4].argmax(axis=0), np.arange(len(lat))
        worst = _Scan(*digital[channel, :, places].T)
        margins_db = np.full((max(len(self.analogue), 1), len(lat)), np.nan)
        for row, station in enumerate(self.analogue):
            rough = replace(self.route_runner, target_percent=_TREND_PERCENT)
            trend = scans.get(self._shape(station)) or scan(station, rough)
            middles = [
                replace(station, lat=y, lon=x, azimuth_deg=azimuth_deg)
                for y, x, azimuth_deg in zip(lat, lon, trend.month_azimuth_deg, strict=True)
            ]
            failed = judge(-to_db(worst.month_percent / self.criterion_percent)).fails
            margins_db[row] = self._route_margins_db(label, middles, trend.month_ratio, failed)
        route_channel = margins_db.argmin(axis=0)
        return Stations(
            lat,
            lon,
            *worst[:5],
            _frequencies_mhz(self.digital)[channel],
            margins_db[route_channel, places],
            _frequencies_mhz(self.analogue)[route_channel],
        )

    def _shape(self, station: Receiver) -> object:
        """Stations that differ only by a constant factor have the same worst azimuth and month."""
        emission = self.downlink.emission(station.channel)
        if isinstance(emission, BeamEmission):
            levels_db = to_db(
                np.ravel([b.in_band_w(station.channel) for b in emission.payload.beams])
            )
        else:
            levels_db = emission.mask.limit_db(np.arange(-5, 91))
        relative = tuple((levels_db - max(levels_db.max(), -999)).round(3))
        return station.equipment.antenna, station.elevation_deg, relative

    def _search(self, runner: Runner, emission: Emission) -> MonthSearch | None:
        return (
            MonthSearch.for_run(self.downlink.orbits, runner, emission)
            if self.worst_month
            else None
        )

    def _scan(
        self, label: str, station: Receiver, runner: Runner, lat: Floats, lon: Floats
    ) -> _Scan:
        orbits, emission = self.downlink.orbits, self.downlink.emission(station.channel)
        receivers = [replace(station, lat=y, lon=x) for y, x in zip(lat, lon, strict=True)]
        criterion = self.criterion_percent
        fdp, error, days = worst_azimuths(label, orbits, emission, receivers, runner, criterion)
        search = self._search(runner, emission)
        month = worst_months(label, orbits, emission, receivers, runner, search, fdp, criterion)
        return _Scan(
            fdp.max(axis=1),
            360 * fdp.argmax(axis=1) / fdp.shape[1],
            np.maximum(error, month.convergence_percent),
            days,
            month.fdp_percent,
            month.azimuth_deg,
            month.ratio,
        )

    def _route_margins_db(
        self, label: str, middles: list[Receiver], month_ratio: Floats, failed: Bools
    ) -> Floats:
        channel, runner = middles[0].channel, self.route_runner
        orbits, emission = self.downlink.orbits, self.downlink.emission(channel)
        search = self._search(runner, emission)
        if runner.schedule.kind == "repeat" and search:  # the search covers every start
            schedule = plan(orbits, runner.schedule.step_s, kind="precession", seed=self.route.seed)
            runner = replace(runner, schedule=schedule)
        size = _ROUTES_SHARING_TRAFFIC if knows_geography(emission) else 1
        batches = np.array_split(np.arange(len(middles)), -(-len(middles) // size))
        work = _Routes(orbits, emission, self.route, replace(runner, mapper=in_process), search)
        chunk = partial(work.chunk, middles, month_ratio, failed, batches)
        chunks = runner.mapper(f"{label}, routes at {channel.frequency_mhz}", chunk, len(batches))
        return np.concatenate([each["margin_db"] for each in chunks])


@dataclass(frozen=True, eq=False)
class _Routes:
    """A short run for every route, and a full one wherever that leaves the verdict open."""

    orbits: Orbits
    emission: Emission
    test: AnalogueTest
    runner: Runner
    search: MonthSearch | None

    def chunk(
        self, middles: list[Receiver], ratio: Floats, failed: Bools, batches: list[Ints], index: int
    ) -> Chunk:
        rows, schedule = batches[index], self.runner.schedule
        steps = _ROUTE_STEPS_IF_FAILED if failed[rows].all() else _ROUTE_STEPS
        whole_s = schedule.period_s * (1 if schedule.kind == "span" else GROUPS)
        quick = replace(schedule, step_s=max(schedule.step_s, whole_s / steps))
        job = self.test.job(self.orbits, self.emission, [middles[row] for row in rows])
        sample = replace(self.runner, schedule=quick).fixed("", job)
        margins_db = []
        for place, row in enumerate(rows):
            noise = self.test.noise(sample, place)
            is_even = ratio[row] <= UNEVEN and not schedule.sweep_deg
            margin_db = noise.margin_db - float(to_db(ratio[row] if is_even else 1))
            if not failed[row] and (not is_even or noise.is_in_doubt(ratio[row])):
                margin_db = self._settled_margin_db(middles[row])
            margins_db.append(margin_db)
        return {"margin_db": np.array(margins_db)}

    def _settled_margin_db(self, middle: Receiver) -> float:
        """A route that is still in doubt at the end is judged at the top of its interval."""
        schedule = self.runner.schedule
        if (
            schedule.kind != "span"
        ):  # a longer step leaves the distribution as it is, and costs less
            enough_s = min(GROUPS * schedule.period_s, 3 * MONTH_S) / _ROUTE_STEPS
            schedule = replace(schedule, step_s=max(schedule.step_s, enough_s))
        longest_days = self.runner.max_days or 10 * _ROUTE_STEPS * schedule.step_s / DAY_S
        runner = replace(self.runner, schedule=schedule, max_days=longest_days)
        noise = self.test.run(self.orbits, self.emission, middle, runner, self.search, settle=True)
        return noise.least_margin_db if noise.is_in_doubt() else noise.margin_db


def _frequencies_mhz(stations: Sequence[Receiver]) -> Floats:
    return np.array([station.channel.frequency_mhz for station in stations] or [np.nan])
