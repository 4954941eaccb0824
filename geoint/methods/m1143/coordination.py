"""The whole of Annex 1 at many places: the digital station and the analogue route, on every
channel and in the worst month."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
from shapely import Geometry

from geoint.core import limits
from geoint.core.arrays import Floats, Ints
from geoint.earth.orbits import Orbits
from geoint.methods.m1143.cells import Bounds, Cells, Criterion
from geoint.methods.m1143.downlink import Downlink
from geoint.methods.m1143.emission import BeamEmission, Emission, knows_geography
from geoint.methods.m1143.fdp import BETWEEN_AZIMUTHS, azimuth_job, fdp_percent, worst_months
from geoint.methods.m1143.grid import REFINEMENTS, Grid
from geoint.methods.m1143.months import UNEVEN, MonthSearch
from geoint.methods.m1143.ridges import Ridges
from geoint.methods.m1143.route import AnalogueTest
from geoint.methods.m1143.route_runs import Routes
from geoint.methods.m1143.simulation import Job, Runner, Sample, in_process
from geoint.methods.m1143.stations import Receiver, placed
from geoint.methods.m1143.tally import percent_of, uncertainty
from geoint.methods.m1143.timing import Schedule
from geoint.methods.m1143.traffic import RandomTraffic
from geoint.methods.m1143.worst_route import ROUTE_STEPS, route_chunk
from geoint.radio.decibels import from_db, to_db
from geoint.radio.judgement import judge

_WORK_FOR_FIRST_PERIODS = 1.2e8
_TREND_PERCENT = 20.0  # the convergence that is enough to find a route's trend
_FEWEST_MORE_STATIONS = 60
_MOST_PASSES = 16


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
    `worst_month_fdp_percent`. `route_margin_db` is that of the worst trend, and is NaN if the
    route is not examined. `route_least_margin_db` is the least that it can be on any trend.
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
    route_trend_deg: Floats
    route_least_margin_db: Floats
    worst_month_ratio: Floats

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
        return _WORK_FOR_FIRST_PERIODS / (work * (steps + len(self.analogue) * 2 * ROUTE_STEPS))

    @cached_property
    def _routes(self) -> list[Routes]:
        """On each analogue channel."""
        runner, found = replace(self.route_runner, mapper=in_process), []
        for station in self.analogue:
            emission = self.downlink.emission(station.channel)
            months = self._search(runner, emission)
            found.append(
                Routes.of(self.route, self.downlink.orbits, emission, station, runner, months)
            )
        return found

    @cached_property
    def ridges(self) -> list[Ridges]:
        """Those of the digital station, and those of the route if it is examined. Every channel
        has the same, because they count all the beams."""
        station = self.digital[0]
        digital = Ridges.of(self.downlink.orbits, self.downlink.emission(station.channel), station)
        return [digital, *(routes.ridges for routes in self._routes[:1])]

    def on_grid(self, grid: Grid, territories: Sequence[Geometry]) -> tuple[Stations, Bounds]:
        """Apply the procedure on a grid, and then more closely wherever the result on one of
        some territories, or the outline of the zone, is in doubt."""
        station = self.digital[0]
        elevation_deg = max(station.elevation_deg, station.horizon_deg)
        found = self.at("Map", *grid.stations(grid.first_rows(self.downlink.orbits, elevation_deg)))
        for turn in range(REFINEMENTS if grid.symmetric else 1):
            share = np.maximum(
                found.worst_month_fdp_percent / self.criterion_percent, found.route_share
            )
            lat, lon = grid.stations(grid.closer_rows(found.lat, share, turn))
            found = self._with_more(found, f"Edges and peaks, pass {turn + 1}", lat, lon)
        cells = Cells.between(grid, found.lat)
        found = self._with_more(found, "Busy places", *grid.spots.T)
        return self._between_stations(found, cells, [grid.area, *territories])

    def _between_stations(
        self, found: Stations, cells: Cells, territories: Sequence[Geometry]
    ) -> tuple[Stations, Bounds]:
        """Cut the cells that could hide a failure. The verdict may double the work, or take a
        minute more. The map alone may add only half."""
        first, per_cut = len(found.lat), 1 if cells.grid.symmetric else 2
        verdict_most = first + max(first, self.affordable_stations, _FEWEST_MORE_STATIONS)
        verdict_most = min(verdict_most, limits.MAP_STATIONS.most)
        map_most = first + max(first, _FEWEST_MORE_STATIONS) / 2
        for turn in range(_MOST_PASSES + 1):
            label = f"Between stations, pass {turn + 1}"
            found = self._with_more(found, label, *cells.missing(found.lat, found.lon))
            bounds = self._bounds(found, cells)
            for_verdict, for_map = bounds.worth_cutting(territories)
            for_verdict = for_verdict[: max(int(verdict_most - len(found.lat)) // per_cut, 0)]
            spare = int(map_most - len(found.lat)) // per_cut - len(for_verdict)
            chosen = np.r_[for_verdict, for_map[: max(spare, 0)]]
            if not len(chosen):
                break
            cells = cells.cut(chosen)
        return found, bounds

    def _bounds(self, found: Stations, cells: Cells) -> Bounds:
        share = found.worst_month_fdp_percent / self.criterion_percent
        error = found.convergence_percent / 100 * np.maximum(share, 1)
        criteria = [Criterion(share, (share + error) * BETWEEN_AZIMUTHS, self.ridges[0])]
        if self.analogue:
            highest = from_db(-found.route_least_margin_db)
            criteria.append(Criterion(found.route_share, highest, self.ridges[1]))
        uneven = (found.worst_month_ratio > UNEVEN) | (self.runner.schedule.kind != "precession")
        return Bounds.of(cells, found.lat, found.lon, criteria, uneven)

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

        digital = [scan(station, self.runner) for station in self.digital]
        channel = np.argmax([each.month_percent for each in digital], axis=0)
        places = np.arange(len(lat))
        worst = _Scan(*np.array(digital)[channel, :, places].T)
        failed = judge(-to_db(worst.month_percent / self.criterion_percent)).fails
        shape = max(len(self.analogue), 1), len(lat)
        margins_db, least_db, trends_deg = np.full((3, *shape), np.nan)
        for row, (station, routes) in enumerate(zip(self.analogue, self._routes, strict=True)):
            rough = replace(self.route_runner, target_percent=_TREND_PERCENT)
            means = scans.get(self._shape(station)) or scan(station, rough)
            middles = placed(station, lat, lon, means.month_azimuth_deg)
            work = partial(route_chunk, routes, middles, means.month_ratio, failed)
            name = f"{label}, routes at {station.channel.frequency_mhz}"
            chunks = self.route_runner.mapper(name, work, len(lat))
            found = np.array([chunk["route"] for chunk in chunks])
            margins_db[row], least_db[row], trends_deg[row] = found.T
        route_channel = margins_db.argmin(axis=0)
        return Stations(
            lat,
            lon,
            worst.fdp_percent,
            worst.azimuth_deg,
            worst.convergence_percent,
            worst.days,
            worst.month_percent,
            _frequencies_mhz(self.digital)[channel],
            margins_db[route_channel, places],
            _frequencies_mhz(self.analogue)[route_channel],
            trends_deg[route_channel, places],
            least_db.min(axis=0),
            np.max([each.month_ratio for each in (*digital, *scans.values())], axis=0),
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
        if self.worst_month and runner.schedule not in self._searches:
            search = MonthSearch.for_run(self.downlink.orbits, runner, emission)
            self._searches[runner.schedule] = search
        return self._searches.get(runner.schedule)

    @cached_property
    def _searches(self) -> dict[Schedule, MonthSearch | None]:
        """Every pass of a map uses the same tracks."""
        return {}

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


def _frequencies_mhz(stations: Sequence[Receiver]) -> Floats:
    return np.array([station.channel.frequency_mhz for station in stations] or [np.nan])
