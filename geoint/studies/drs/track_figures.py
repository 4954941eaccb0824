"""The map and plots of `geoint drs track`, after F.1509's Figs. 5 to 13."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
from geopandas import GeoDataFrame
from pandas import DataFrame

from geoint import shapes
from geoint.core.wording import counted, listed
from geoint.drawing import charts
from geoint.drawing.figures import Features, Map, Plot, World
from geoint.drawing.style import SERIES, VERMILION
from geoint.earth.ellipsoid import ecef_to_geodetic
from geoint.earth.geostationary import limb_km, slot_name
from geoint.earth.orbits.states import DAY_S
from geoint.framework.layers import point_layer
from geoint.methods.f1509.tracking import Tracked, Tracking
from geoint.studies.drs.common import LEVEL_LABEL, LEVEL_UNIT

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

Runs = Sequence[tuple[Tracking, Tracked]]

_EVENTS_DRAWN = 5
_MOST_LIMBS = 3
_MOST_JOINED = 500  # lines between more orbits than this would fill the plot


def figures(
    runs: Runs, events: GeoDataFrame, blamed: GeoDataFrame, case: str
) -> dict[str, Map | Plot]:
    """Everything drawn, from the runs with the worst first."""
    tracking, found = runs[0]
    at, orbits = f"At {slot_name(tracking.slot_deg)}", found.orbits
    limit = f"{tracking.threshold_dbw_mhz:g} {LEVEL_UNIT}"
    peak_db = found.histogram.peak_db
    peak = (
        f"the level peaks at {peak_db:.1f} {LEVEL_UNIT}"
        if peak_db > -np.inf
        else "nothing is received"
    )
    over = f"{(orbits.over & orbits.whole).sum():,} of {counted(orbits.whole.sum(), 'whole orbit')}"
    drawn: dict[str, Map | Plot] = {
        "map": _map(runs, events, blamed, limit, case),
        "orbits": Plot(f"{at}, {over} fail the criterion", case, partial(_draw_orbits, *runs[0])),
        "series": Plot(f"{at}, {peak}", case, partial(_draw_series, *runs[0])),
        "distribution": Plot(
            f"{at}, {limit} is exceeded for {found.time_over_percent:.2g} % of the run",
            case,
            partial(_draw_distribution, runs[: len(SERIES)]),
        ),
    }
    if len(durations := found.events.duration_s):
        own = events[events["slot_deg"] == tracking.slot_deg]
        strongest = own.nlargest(len(own), "peak_dbw_mhz").drop_duplicates("city")[:_EVENTS_DRAWN]
        drawn["events"] = Plot(
            f"{at}, the longest of {counted(len(durations), 'event')} lasts {durations.max():g} s",
            f"The strongest event of each of the worst cities. {case}",
            partial(_draw_events, tracking, strongest),
        )
    return drawn


def _map(runs: Runs, events: GeoDataFrame, blamed: GeoDataFrame, limit: str, case: str) -> Map:
    slots = [tracking.slot_deg for tracking, _ in runs]
    relays = DataFrame({"name": [slot_name(slot) for slot in slots], "lat": 0.0, "lon": slots})
    limbs = [ecef_to_geodetic(limb_km(slot, 360)[[*range(360), 0]]) for slot in slots[:_MOST_LIMBS]]
    lines = [shapes.split_line(lat=limb.lat, lon=limb.lon) for limb in limbs]
    users = point_layer(DataFrame({"lat": events["satellite_lat"], "lon": events["satellite_lon"]}))
    title = f"No event exceeds {limit}"
    if len(events):
        title = f"{counted(len(events), 'event')} over {limit}, from {listed(blamed['name'], 3)}"
    return Map(
        title,
        case,
        World(slots[0]),
        [
            Features(
                GeoDataFrame(geometry=lines, crs="EPSG:4326"),
                f"Limb from {listed(relays['name'][:_MOST_LIMBS])}",
                "outline",
            ),
            Features(users, "Below the user satellite at an event's peak", "city"),
            Features(
                blamed,
                "City to blame, sized by time over the threshold",
                "exceedance",
                names="name",
                most_names=12,
                size_by="time_over_s",
            ),
            Features(point_layer(relays), "Relay satellite", "satellite", names="name"),
        ],
    )


def _draw_orbits(tracking: Tracking, found: Tracked, figure: "FigureBase") -> None:
    axes, orbits = figure.subplots(), found.orbits
    day = orbits.start_s / DAY_S
    line, size = ("-", 2.5) if len(day) <= _MOST_JOINED else ("", 1.2)
    curves = {
        "Exceeded for 0.1 % of the orbit": orbits.levels_dbw_mhz[:, 2],
        "20 % of the orbit": orbits.levels_dbw_mhz[:, 1],
        "99 % of the time in view": orbits.in_view_floor_dbw_mhz,
    }
    for (label, levels), colour in zip(curves.items(), SERIES, strict=False):
        shown = np.where(np.isfinite(levels), levels, np.nan)
        axes.plot(day, shown, f".{line}", color=colour, linewidth=0.7, markersize=size, label=label)
    charts.threshold_line(axes, tracking.threshold_dbw_mhz)
    if (failed := orbits.over & orbits.whole).any():
        worst = orbits.levels_dbw_mhz[failed, 2]
        axes.plot(
            day[failed], worst, "x", color=VERMILION, markersize=2 * size, label="Orbit that fails"
        )
    axes.set(xlabel="Start of the orbit, days", ylabel=LEVEL_LABEL)
    axes.margins(x=0.01)
    charts.legend_above(axes)


def _draw_series(tracking: Tracking, found: Tracked, figure: "FigureBase") -> None:
    axes, timeline = figure.subplots(), tracking.timeline
    point_s = timeline.steps_per_point * timeline.step_s
    charts.draw_series(
        axes,
        timeline.series_seconds,
        found.series_dbw_mhz,
        threshold_db=tracking.threshold_dbw_mhz,
        level_label=f"Highest in each {point_s:g} s, {LEVEL_UNIT}",
    )
    charts.legend_above(axes)


def _draw_distribution(runs: Runs, figure: "FigureBase") -> None:
    threshold, percent = runs[0][0].threshold_dbw_mhz, runs[0][0].time_percent
    charts.draw_distribution(
        figure.subplots(),
        {slot_name(tracking.slot_deg): found.histogram for tracking, found in runs},
        level_label=LEVEL_LABEL,
        criteria={"Criterion (applied to each orbit, not to the run)": (threshold, percent)},
    )


def _draw_events(tracking: Tracking, events: DataFrame, figure: "FigureBase") -> None:
    axes, reach_s = figure.subplots(), events["duration_s"].max() + 30
    for event, colour in zip(events.itertuples(), SERIES, strict=False):
        around = event.peak_s + np.linspace(-reach_s, reach_s, 801)
        seconds = around[(around >= 0) & (around <= tracking.timeline.duration_s)]
        levels = tracking.levels_dbw_mhz(seconds)
        shown = np.where(np.isfinite(levels), levels, np.nan)
        axes.plot(
            seconds - event.peak_s, shown, color=colour, label=f"{event.city}, orbit {event.orbit}"
        )
    charts.threshold_line(axes, tracking.threshold_dbw_mhz)
    axes.set(xlabel="Seconds from the peak", ylabel=LEVEL_LABEL)
    axes.margins(x=0)
    charts.legend_above(axes)
