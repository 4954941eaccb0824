"""The analogue route on its worst trend: in full for one route, and more quickly for a map."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from geoint.core.arrays import Bools, Chunk, Floats
from geoint.earth.orbits.states import DAY_S
from geoint.methods.m1143.drift import MONTH_S
from geoint.methods.m1143.emission import knows_geography
from geoint.methods.m1143.fdp import assess_station
from geoint.methods.m1143.route import RouteNoise
from geoint.methods.m1143.route_runs import Routes
from geoint.methods.m1143.stations import Receiver
from geoint.methods.m1143.timing import GROUPS, plan
from geoint.methods.m1143.trends import TrendSearch
from geoint.radio.decibels import from_db, to_db
from geoint.radio.judgement import judge

ROUTE_STEPS = 40_000  # if none of them is over a level, then under 0.01 % of the time is
_RIVALS_IN_FULL, _RIVALS_ON_A_MAP = 16, 2  # the trends that could be the worst, and are run again
_NEAR = 0.5  # of an objective: a map finds a level above this more exactly


class RouteResult(NamedTuple):
    """A route on one channel."""

    middle: Receiver
    """Its azimuth is the route's trend."""
    noise: RouteNoise
    others_db: Floats | float = np.inf
    """For each objective, the least margin that another trend can have."""


def on_worst_trend(routes: Routes, station: Receiver) -> RouteResult:
    """The worst of the routes through a station. It is never kinder than the route along the
    azimuth with the highest mean."""
    orbits, emission, runner = routes.orbits, routes.emission, routes.runner
    means = assess_station(orbits, emission, station, runner, worst_month=bool(routes.months))
    ratio = means.month_fdp_percent / max(means.scan.fdp_percent.max(), 1e-300)
    if runner.schedule.sweep_deg:  # the scan is of the worst start, and not of the long run
        ratio = means.month_fdp_percent / max(means.scan.by_start_percent.mean(), 1e-300)
    search = TrendSearch.begun(
        routes, replace(station, azimuth_deg=means.month_azimuth_deg), max(ratio, 1)
    )
    for rivals in (_RIVALS_IN_FULL, _RIVALS_IN_FULL // 2):
        search.sharpen(rivals)
        search.look_beside(2)
    for rivals in (_RIVALS_IN_FULL, _RIVALS_IN_FULL // 4):
        search.sharpen(rivals, rare_levels=True)
        search.look_beside()
    search.settle()

    highest: dict[float, Floats] = {}
    for trial, high in search.highest().items():
        highest[trial.trend_deg] = np.maximum(highest.get(trial.trend_deg, 0), high)
    found: list[RouteResult] = []
    for trend_deg in dict.fromkeys([search.worst().trend_deg, means.month_azimuth_deg]):
        least_db = -to_db(highest.pop(trend_deg).max())
        if not found or least_db < found[0].noise.margin_db:
            middle, own = replace(station, azimuth_deg=trend_deg), runner.named(f"{trend_deg}°")
            noise = routes.test.run(orbits, emission, middle, own, routes.months)
            found.append(RouteResult(middle, noise))
    worst = min(found, key=lambda each: each.noise.margin_db)
    return worst._replace(others_db=-to_db(np.max(list(highest.values()), axis=0)))


def route_chunk(
    routes: Routes, middles: list[Receiver], month_ratio: Floats, failed: Bools, index: int
) -> Chunk:
    """At one place: the margin on the worst trend, the least that it can be, and that trend."""
    search = TrendSearch.begun(routes, middles[index], month_ratio[index])
    search.sharpen(_RIVALS_ON_A_MAP)
    search.look_beside()
    # Traffic makes a long run slow, so a bound that is far from the objective stands in for it.
    is_bounded = knows_geography(routes.emission) and search.peak_share < _NEAR
    if not failed[index]:  # where the digital station fails, the route cannot change the result
        if search.share > _NEAR:
            search.look_beside()
        if not is_bounded:
            search.show_rare_levels()
        search.settle()
    share, trend_deg = search.share, search.worst().trend_deg
    if is_bounded:
        share = max(share, search.peak_share)
    highest = np.max([share, *np.ravel(list(search.highest().values()))])
    if len(search.schedules) > 1 and not failed[index] and judge(-to_db(share)).passes:
        # The search has only some of the months, so its worst trend is run as `mss route` runs it.
        noise = _settled(routes, replace(middles[index], azimuth_deg=trend_deg))
        share = max(share, float(from_db(-noise.margin_db)))
        highest = max(highest, from_db(-noise.least_margins_db.min()))
    return {"route": np.array([-to_db(share), -to_db(highest), trend_deg])}


def _settled(routes: Routes, middle: Receiver) -> RouteNoise:
    """A route in its worst month, run only until its result is clear."""
    schedule = routes.runner.schedule
    if schedule.kind == "repeat" and routes.months:  # the search covers every start
        schedule = plan(routes.orbits, schedule.step_s, kind="precession", seed=schedule.seed)
    # A longer step leaves the distribution as it is, and costs less.
    enough_s = min(GROUPS * schedule.period_s, 3 * MONTH_S) / ROUTE_STEPS
    schedule = replace(schedule, step_s=max(schedule.step_s, enough_s))
    longest_days = routes.runner.max_days or 10 * ROUTE_STEPS * schedule.step_s / DAY_S
    runner = replace(routes.runner, schedule=schedule, max_days=longest_days)
    return routes.test.run(
        routes.orbits, routes.emission, middle, runner, routes.months, settle=True
    )
