"""The plot of `ras zones`."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from geoint.core.arrays import Floats
from geoint.drawing.charts import legend_above
from geoint.drawing.figures import Plot
from geoint.drawing.style import BLUE, GREY, ORANGE, VERMILION

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase


def level_plot(
    title: str,
    subtitle: str,
    distance_km: Floats,
    levels: Mapping[str, Floats],
    *,
    threshold_dbw_m2_mhz: float,
    separation_km: float | None,
) -> Plot:
    """A platform's two levels at a site, each under its name, against its distance."""

    def draw(figure: "FigureBase") -> None:
        axes = figure.add_subplot()
        for (label, level), colour in zip(levels.items(), (ORANGE, BLUE), strict=True):
            axes.plot(distance_km, level, color=colour, lw=2, label=label)
        axes.axhline(threshold_dbw_m2_mhz, color=VERMILION, ls="--", label="Threshold")
        if separation_km:
            axes.axvspan(
                0, separation_km, color=GREY, alpha=0.15, lw=0, label="Separation distance"
            )
        axes.set(
            xlim=(0, distance_km[np.isfinite(level)].max(initial=separation_km or 1)),
            xlabel="Distance from the site to the platform's nadir, up to the radio horizon (km)",
            ylabel="spfd, dB(W/(m²·MHz))",
        )
        legend_above(axes)

    return Plot(title, subtitle, draw)
