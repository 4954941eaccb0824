"""Charts of levels. Each draws on axes that a `Plot.draw` has made."""

from collections.abc import Mapping
from itertools import cycle
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats
from geoint.drawing.style import SERIES, VERMILION
from geoint.radio.statistics import LevelHistogram

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WIDEST_SPAN_DB = 60.0


def legend_above(axes: "Axes", columns: int = 3) -> None:
    """A legend between the titles and the axes, where it can hide no data."""
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=columns, frameon=False)


def threshold_line(axes: "Axes", level_db: float) -> None:
    """A threshold across a chart whose levels run up the page."""
    axes.axhline(level_db, color=VERMILION, linewidth=1.1, linestyle="--", label="Threshold")


def draw_distribution(
    axes: "Axes",
    histograms: Mapping[str, LevelHistogram],
    *,
    level_label: str,
    criteria: Mapping[str, tuple[float, float]],
) -> None:
    """Exceedance curves, each under its name.

    `criteria` are a level and a percentage of time, by name: a curve must pass below and to the
    left of each.
    """
    edges = [level for level, _ in criteria.values()]
    least = min((percent for _, percent in criteria.values() if percent > 0), default=100.0)
    for number, (name, histogram) in enumerate(histograms.items()):
        level, percent = histogram.curve()
        least = min(least, 100 / max(histogram.samples, 1))
        if len(level):
            edges += [level[0], histogram.peak_db]
            level, percent = np.append(level, histogram.peak_db), np.append(percent, least / 100)
        colour = SERIES[number % len(SERIES)]
        axes.plot(level, percent, color=colour, label=name, drawstyle="steps-pre", linewidth=1.4)
    right, bottom = max(edges, default=0.0) + 3, least / 2
    for name, (level_db, allowed) in criteria.items():
        corner = max(allowed, bottom)
        axes.fill_between([level_db, right], corner, 100, color=VERMILION, alpha=0.12, linewidth=0)
        axes.plot(level_db, corner, "D", color=VERMILION, markersize=5, label=name, clip_on=False)
    left = max(
        min(edges, default=0.0) - 1, max(edges[len(criteria) :], default=-np.inf) - _WIDEST_SPAN_DB
    )
    left = min([left, *(level - 3 for level, _ in criteria.values())])
    axes.set(yscale="log", xlim=(left, right), ylim=(bottom, 100))
    axes.set(xlabel=level_label, ylabel="Time for which the level is exceeded, %")
    axes.yaxis.set_major_formatter(lambda value, _: np.format_float_positional(value, 8, trim="-"))
    axes.tick_params(axis="y", which="minor", labelleft=False)
    legend_above(axes)


def draw_series(
    axes: "Axes", seconds: Floats, levels_db: Floats, *, threshold_db: float, level_label: str
) -> None:
    """A level against time, with what exceeds the threshold marked. No power leaves a gap."""
    unit, size_s = ("Days", 86_400) if seconds[-1] > 2 * 86_400 else ("Hours", 3600)
    time, heard = seconds / size_s, np.isfinite(levels_db)
    peak_db = levels_db.max() if heard.any() else threshold_db
    low_db = max(levels_db[heard].min(initial=peak_db), peak_db - _WIDEST_SPAN_DB)
    axes.plot(time, np.where(heard, levels_db, np.nan), color=SERIES[0], linewidth=0.5)
    over = levels_db > threshold_db
    if over.any():
        axes.plot(time[over], levels_db[over], "o", color=VERMILION, markersize=2.5)
    threshold_line(axes, threshold_db)
    axes.set(xlabel=f"{unit} from the start", ylabel=level_label)
    axes.set_ylim(min(low_db, threshold_db) - 1, max(peak_db, threshold_db) + 3)
    axes.margins(x=0)


def draw_curves(
    axes: "Axes",
    curves: Mapping[str, tuple[ArrayLike, ArrayLike]],
    labels: tuple[str, str],
    criterion_db: float | None = None,
    columns: int = 3,
) -> None:
    """Named curves, broken where they have no level, with the criterion across them."""
    for (name, (x, y)), colour, dashes in zip(curves.items(), cycle(SERIES), cycle(("-", "-."))):
        axes.plot(x, np.ma.masked_invalid(y), dashes, color=colour, label=name)
    if criterion_db is not None:
        threshold_line(axes, criterion_db)
    axes.set(xlabel=labels[0], ylabel=labels[1])
    axes.margins(x=0)
    legend_above(axes, columns)
