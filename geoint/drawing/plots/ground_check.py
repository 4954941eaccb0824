"""The chart of `ground check`."""

from typing import TYPE_CHECKING

import numpy as np
from pandas import DataFrame, Series

from geoint.drawing import style
from geoint.drawing.charts import legend_above

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

_LOOKS = {
    "fails": (style.VERMILION, "X", "Exceeds the threshold"),
    "not assessed": (style.GREY, "s", "Not assessed: the worst case"),
    "passes": (style.BLUE, "o", "Under the threshold"),
}
_LONGEST_NAME = 32


def draw_contributors(site: Series, pairs: DataFrame, figure: "FigureBase") -> None:
    """The sum at a site and the levels of its strongest transmitters, against the threshold."""
    axes, threshold_dbw = figure.subplots(), site["threshold_dbw"]
    names = [
        f"{name[:_LONGEST_NAME]} ({km:.3g} km)"
        if km < 999
        else f"{name[:_LONGEST_NAME]} ({km:,.0f} km)"
        for name, km in zip(pairs["transmitter"], pairs["distance_km"], strict=True)
    ]
    levels = np.append(site["interference_dbw"], pairs["interference_dbw"])
    results, rows = np.append(site["result"], pairs["result"]), np.arange(levels.size)
    for result, (colour, marker, label) in _LOOKS.items():
        if (own := results == result).any():
            axes.hlines(rows[own], threshold_dbw, levels[own], color=colour, lw=1.2)
            axes.plot(levels[own], rows[own], marker, color=colour, ms=7, label=label)
    axes.axvline(
        threshold_dbw,
        color=style.INK,
        ls="--",
        lw=1,
        label=f"Threshold, {threshold_dbw:.4g} dBW".replace("-", "\N{MINUS SIGN}"),
    )
    axes.set_yticks(rows, [f"Sum of all {site['transmitters']:,}", *names])
    axes.get_yticklabels()[0].set_fontweight("bold")
    axes.set(ylim=(rows[-1] + 0.7, -0.7), xlabel="Interference at the receiver, dBW")
    legend_above(axes, 4)
