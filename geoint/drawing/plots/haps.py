"""The plots of the `haps` commands."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats
from geoint.drawing.charts import draw_curves
from geoint.drawing.figures import Plot
from geoint.drawing.style import INK, VERMILION
from geoint.earth.geostationary import slot_name
from geoint.radio.decibels import to_db

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

Curves = Mapping[str, tuple[ArrayLike, ArrayLike]]
"""The x and y values of each curve, under its name in the legend."""


def elevation_plot(title: str, subtitle: str, curves: Curves, criterion_db: float) -> Plot:
    """I/N against the elevation of the satellite."""
    labels = "Elevation of the satellite at the grid's centre, degrees", "I/N, dB"
    return Plot(
        title, subtitle, lambda figure: draw_curves(figure.subplots(), curves, labels, criterion_db)
    )


def arc_plot(
    title: str, subtitle: str, slots_deg: Floats, levels_db: Floats, criterion_db: float
) -> Plot:
    """I/N along the geostationary arc. The slots rise eastward, and may run past 180."""

    def draw(figure: "FigureBase") -> None:
        axes, labels = figure.subplots(), ("Longitude of the satellite", "I/N, dB")
        draw_curves(axes, {"I/N": (slots_deg, levels_db)}, labels, criterion_db)
        axes.xaxis.set_major_formatter(lambda lon, _: slot_name(lon))
        axes.set_ylim(bottom=max(axes.get_ylim()[0], min(levels_db.max(), criterion_db) - 20))

    return Plot(title, subtitle, draw)


def latitude_plot(
    title: str, subtitle: str, panels: Mapping[str, Curves], required_db: float | None
) -> Plot:
    """C/I against latitude, with the cases side by side under their titles."""

    def draw(figure: "FigureBase") -> None:
        labels = "Latitude of the platforms' centre, ° N", "C/I, dB"
        for axes, (case, curves) in zip(figure.subplots(1, 2), panels.items(), strict=True):
            draw_curves(axes, curves, labels, required_db, columns=2)
            axes.set_title(case, loc="left", pad=28 if required_db is None else 44)

    return Plot(title, subtitle, draw)


def budget_plot(
    title: str, subtitle: str, budgets: Mapping[str, tuple[float, int]], sent_dbw_mhz: float
) -> Plot:
    """The e.i.r.p. allowed to each platform against their number. Each budget is the total
    e.i.r.p. that is allowed, and the number of platforms that share it."""

    def draw(figure: "FigureBase") -> None:
        totals, counts = np.transpose(list(budgets.values()))
        most = max(10 ** ((totals.max() - sent_dbw_mhz) / 10), counts.max(), 3)
        ends = np.array([1, 3 * most])
        axes = figure.subplots()
        axes.set_xscale("log")
        axes.xaxis.set_major_formatter("{x:,.0f}")
        axes.tick_params(axis="x", which="minor", labelbottom=False)
        axes.axhline(sent_dbw_mhz, color=VERMILION, linestyle="--", label="Sent by a platform")
        shares, label = totals - to_db(counts), "Platforms in this study"
        axes.plot(counts, shares, "o", color=INK, zorder=3, clip_on=False, label=label)
        lines = {
            f"Allowed: {name}": (ends, total - to_db(ends)) for name, (total, _) in budgets.items()
        }
        labels = "Platforms in the beam", "e.i.r.p. toward the arc, dB(W/MHz)"
        draw_curves(axes, lines, labels, columns=2)

    return Plot(title, subtitle, draw)
