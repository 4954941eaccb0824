"""The charts of the mss commands."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from geoint.drawing.charts import draw_distribution, legend_above
from geoint.drawing.figures import Plot
from geoint.drawing.style import BLUE, GREY, INK, VERMILION
from geoint.methods.m1143.fdp import StationResult
from geoint.methods.m1143.links import DigitalRoute, Performance, Route
from geoint.methods.m1143.pfd import HighestPfd
from geoint.methods.m1143.route import Objective
from geoint.methods.m1143.thresholds import Channel
from geoint.radio.decibels import to_db
from geoint.radio.judgement import judge
from geoint.radio.limits.masks import PfdMask
from geoint.radio.statistics import LevelHistogram

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import FigureBase

_MOST_PANELS = 6


def number(value: float) -> str:
    """A figure for a title: ``1,235``, ``117.6`` or ``0.00108``."""
    return f"{value:,.0f}" if value >= 1000 else f"{value:.4g}" if value >= 100 else f"{value:.3g}"


def fdp_by_azimuth(
    title: str, subtitle: str, result: StationResult, criterion_percent: float
) -> Plot:
    """FDP by azimuth, with north up, and the worst month if that differs."""
    scan, month = result.scan, result.month_fdp_percent

    def draw(figure: "FigureBase") -> None:
        axes: Any = figure.add_subplot(projection="polar")
        axes.set(theta_zero_location="N", theta_direction=-1)
        angle = np.unwrap(np.radians(np.append(scan.azimuth_deg, scan.azimuth_deg[0])))
        fdp = np.append(scan.fdp_percent, scan.fdp_percent[0])
        limit = np.full_like(fdp, criterion_percent)
        axes.fill_between(angle, np.minimum(fdp, limit), color=BLUE, alpha=0.15, linewidth=0)
        axes.fill_between(angle, limit, np.maximum(fdp, limit), color=VERMILION, alpha=0.3, lw=0)
        axes.plot(angle, fdp, color=BLUE, linewidth=1.5, label="Mean FDP, by azimuth")
        axes.plot(angle, limit, "--", color=VERMILION, label=f"Criterion, {criterion_percent:g} %")
        label = f"{number(fdp[scan.chosen])} % at {scan.azimuth_deg[scan.chosen]:.5g}°"
        axes.plot(angle[scan.chosen], fdp[scan.chosen], "o", color=INK, label=label)
        if month > 1.02 * fdp[scan.chosen]:
            label = f"Worst month: {number(month)} % at {result.month_azimuth_deg:.5g}°"
            axes.plot(
                np.radians(result.month_azimuth_deg), month, "D", color=VERMILION, label=label
            )
        axes.set_ylim(0, 1.12 * max(fdp.max(), month, criterion_percent))
        ticks = range(0, 360, 30)
        names = {0: "N", 90: "E", 180: "S", 270: "W"}
        axes.set_thetagrids(ticks, [names.get(tick, f"{tick}°") for tick in ticks])
        axes.set_rlabel_position(scan.azimuth_deg[scan.fdp_percent.argmin()])
        axes.yaxis.set_major_formatter("{x:,g} %")
        axes.legend(loc="upper left", bbox_to_anchor=(1.05, 1), frameon=False)

    return Plot(title, subtitle, draw, height_in=6)


def i_over_n_distribution(caption: str, levels: LevelHistogram, azimuth_deg: float) -> Plot:
    """How often each I/N is exceeded."""

    def draw(figure: "FigureBase") -> None:
        curves = {f"Azimuth {azimuth_deg:.5g}°": levels}
        draw_distribution(figure.add_subplot(), curves, level_label="I/N, dB", criteria={})

    title = "No satellite is heard"
    if np.isfinite(levels.peak_db):
        over = number(float(levels.percent_over(0.0)))
        title = f"I/N peaks at {levels.peak_db:.1f} dB, and is over 0 dB for {over} % of the time"
    return Plot(title, f"{caption}.", draw)


def pfd_by_arrival(caption: str, found: HighestPfd, mask: PfdMask, channel: Channel) -> Plot:
    """The highest pfd of one satellite at one latitude, against a mask."""
    pfd_db, margin_db = found.pfd_db[0], float(found.margin_db(mask)[0])

    def draw(figure: "FigureBase") -> None:
        axes = figure.add_subplot()
        shown = found.arrival_deg >= found.arrival_deg[np.isfinite(pfd_db)].min(initial=0)
        angles = found.arrival_deg[shown]
        axes.plot(angles, np.ma.masked_invalid(pfd_db[shown]), color=BLUE, label="One satellite")
        axes.plot(angles, mask.limit_db(angles), "--", color=VERMILION, label="Threshold")
        axes.set_xlabel("Angle of arrival, degrees")
        axes.set_ylabel(f"pfd, dB(W/m²) in {channel.reference_name}")
        axes.margins(x=0)
        legend_above(axes)

    side = "under" if judge(margin_db).passes else "over"
    finding = f"comes {abs(margin_db):.1f} dB {side}" if abs(margin_db) >= 0.05 else "just reaches"
    title = f"One satellite's pfd {finding} the threshold"
    subtitle = f"{caption}. The highest pfd at {channel.frequency_mhz:g} MHz, at full load."
    return Plot(title if np.isfinite(margin_db) else "No satellite is heard", subtitle, draw)


def route_distribution(
    verdict: str, subtitle: str, levels: LevelHistogram, objectives: Sequence[Objective]
) -> Plot:
    """How often each level of noise is exceeded on the reference route."""
    criteria = {
        f"{number(level)} pW0p for {percent:g} %": (float(to_db(level)), percent)
        for level, percent in objectives
    }

    def draw(figure: "FigureBase") -> None:
        label = "Interference noise in a telephone channel, dB(pW0p)"
        curves = {"The whole route": levels}
        draw_distribution(figure.add_subplot(), curves, level_label=label, criteria=criteria)

    return Plot(verdict, subtitle, draw)


def link_distributions(
    verdict: str, about: str, ranked: Sequence[tuple[str, Route, Performance]]
) -> Plot:
    """C/(N+I) with and without the constellation, for the worst routes."""
    shown = ranked[:_MOST_PANELS]
    columns = min(len(shown), 2)
    rows = -(-len(shown) // columns)

    def draw(figure: "FigureBase") -> None:
        panels = [figure.add_subplot(rows, columns, place + 1) for place in range(len(shown))]
        for axes, case in zip(panels, shown, strict=True):
            _panel(axes, *case)
        for axes in panels[::columns]:
            axes.set_ylabel("Time below the level, %")
        for axes in panels[-columns:]:
            axes.set_xlabel("C/(N+I), dB")
        panels[0].legend(loc="upper left", frameon=False, fontsize="small")

    which = f"The {len(shown)} worst routes. " if len(shown) < len(ranked) else ""
    subtitle = f"{about} {which}A curve must pass below and to the right of each objective."
    return Plot(verdict, subtitle, draw, height_in=1.6 + 2.4 * rows)


def _panel(axes: "Axes", title: str, route: Route, found: Performance) -> None:
    if isinstance(route, DigitalRoute):
        levels_db = np.array([max(hop.required_db for hop in route.hops)])
        percents = route.limits
    else:
        levels_db = route.level_db(route.limits)
        percents = np.array([objective.percent for objective in route.objectives])
    without, under = found.percent_below
    axes.plot(found.level_db, without, "--", color=GREY, label="Without the satellites")
    axes.plot(found.level_db, under, color=BLUE, label="With them")
    axes.plot(levels_db, percents, "D", color=VERMILION, markersize=5, label="Objective")
    bottom = min(percents.min() / 100, 1e-4)
    left = min(levels_db.min(), found.level_db[under >= bottom].min(initial=np.inf)) - 3
    right = max(found.level_db[0], levels_db.max()) + 1
    axes.set(yscale="log", ylim=(bottom, 100), xlim=(left, right))
    axes.yaxis.set_major_formatter(lambda value, _: np.format_float_positional(value, 9, trim="-"))
    axes.tick_params(axis="y", which="minor", labelleft=False)
    axes.set_title(title, loc="left", fontsize="medium")
