"""The plots of `drs scan`, `drs track` and `drs pocs`."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np
from pandas import DataFrame

from geoint.drawing import charts
from geoint.drawing.style import BLUE, GREY, SERIES, VERMILION
from geoint.earth.geostationary import slot_name
from geoint.earth.orbits.states import DAY_S
from geoint.methods.f1509.tracking import Tracked, Tracking
from geoint.radio.statistics import LevelHistogram

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

Runs = Sequence[tuple[Tracking, Tracked]]

LEVEL_UNIT = "dB(W/MHz)"
LEVEL_LABEL = f"Interference, {LEVEL_UNIT}"
_MOST_JOINED = 500  # lines between more orbits than this would fill the plot


def draw_slot_peaks(slots: DataFrame, threshold_dbw_mhz: float, figure: "FigureBase") -> None:
    """The true peak and the grid's peak at each slot."""
    slots, axes, x = slots.sort_values("slot_deg"), figure.add_subplot(), np.arange(len(slots))
    true, grid = slots["peak_dbw_mhz"], slots["grid_peak_dbw_mhz"]
    axes.vlines(x, grid, true, color=GREY, lw=1)
    axes.plot(x, true, "o", color=BLUE, label="True peak")
    axes.plot(x, grid, "o", color=GREY, mfc="white", label="Peak on the grid")
    charts.threshold_line(axes, threshold_dbw_mhz)
    names = [slot_name(slot) for slot in slots["slot_deg"]]
    axes.set_xticks(x, names, rotation=90 if len(slots) > 10 else 0)
    axes.set(ylabel=LEVEL_LABEL, xlim=(-0.7, len(slots) - 0.3))
    charts.legend_above(axes)


def draw_orbits(tracking: Tracking, found: Tracked, figure: "FigureBase") -> None:
    """The levels of each orbit, as in F.1509's Figs. 5, 7 and 9."""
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


def draw_tracked_series(tracking: Tracking, found: Tracked, figure: "FigureBase") -> None:
    """The level against time, as in Figs. 10 and 11."""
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


def draw_tracked_distribution(runs: Runs, figure: "FigureBase") -> None:
    """The distribution over the whole run for each slot, as in Figs. 12 and 13."""
    threshold, percent = runs[0][0].threshold_dbw_mhz, runs[0][0].time_percent
    charts.draw_distribution(
        figure.subplots(),
        {slot_name(tracking.slot_deg): found.histogram for tracking, found in runs},
        level_label=LEVEL_LABEL,
        criteria={"Criterion (applied to each orbit, not to the run)": (threshold, percent)},
    )


def draw_events(tracking: Tracking, events: DataFrame, figure: "FigureBase") -> None:
    """The level around the peaks of some events, as in Figs. 6 and 8."""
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


def draw_link_distribution(
    histograms: Mapping[str, LevelHistogram], criterion: tuple[float, float], figure: "FigureBase"
) -> None:
    """The distribution of each proximity link, as in F.1509's Figs. 17 and 18."""
    axes = figure.subplots()
    criteria = {"Criterion": criterion}
    charts.draw_distribution(axes, histograms, level_label=LEVEL_LABEL, criteria=criteria)
    charts.legend_above(axes, columns=2)
