"""The plots of the `haps` commands."""

from collections.abc import Mapping
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats
from geoint.drawing.charts import draw_curves
from geoint.drawing.figures import Plot, Scale
from geoint.drawing.style import GREY, INK, PURPLE, VERMILION
from geoint.earth.geostationary import slot_name
from geoint.radio.decibels import to_db

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

Curves = Mapping[str, tuple[ArrayLike, ArrayLike]]
"""The x and y values of each curve, under its name in the legend."""
_MASK_LOOKS = [(colour, dashes) for colour in (VERMILION, PURPLE) for dashes in ("--", ":", "-.")]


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


def mask_plot(
    title: str,
    subtitle: str,
    arrival_deg: Floats,
    pfds: Curves,
    masks: Mapping[str, Floats],
) -> Plot:
    """Pfd against the angle of arrival, beside masks that are given at `arrival_deg`."""

    def draw(figure: "FigureBase") -> None:
        axes, looks = figure.subplots(), cycle(_MASK_LOOKS)
        for (label, limits_db), (colour, dashes) in zip(masks.items(), looks, strict=False):
            axes.plot(arrival_deg, limits_db, dashes, color=colour, label=label)
        draw_curves(axes, pfds, ("Angle of arrival, degrees", "pfd, dB(W/(m²·MHz))"))

    return Plot(title, subtitle, draw)


def eirp_limit_plot(
    title: str,
    subtitle: str,
    azimuth_edges_deg: Floats,
    off_nadir_edges_deg: Floats,
    max_eirp_dbw_mhz: Floats,
) -> Plot:
    """The highest e.i.r.p. in cells of azimuth and angle off nadir, as seen from above."""

    def draw(figure: "FigureBase") -> None:
        from geoint.drawing.colours import colour_map  # loads matplotlib

        levels = np.ma.masked_invalid(max_eirp_dbw_mhz.T)
        label = "Highest e.i.r.p. density, dB(W/MHz); grey cells have no limit"
        high = np.floor(np.percentile(levels.compressed(), 90)) + 1  # a few cells lie far above
        scale = Scale(label, np.floor(levels.min()), high, high_is_bad=False)
        axes: Any = figure.add_subplot(projection="polar")
        axes.set(theta_zero_location="N", theta_direction=-1, facecolor="#E6E8EB")
        rings = np.arange(len(off_nadir_edges_deg))  # equally wide, so that each can be read
        cells = axes.pcolormesh(  # ten slices to a sector, so that its edges are arcs
            np.linspace(0, 2 * np.pi, 10 * levels.shape[1] + 1),
            rings,
            levels.repeat(10, axis=1),
            cmap=colour_map(scale),
            vmin=scale.low,
            vmax=scale.high,
        )
        marked = np.flatnonzero(np.isin(off_nadir_edges_deg, (30, 60, 70, 80)))
        names = [f"{angle:g}°" for angle in off_nadir_edges_deg[marked]]
        freest_deg = azimuth_edges_deg[levels.count(axis=0).argmin()] + 5
        axes.set_rgrids([*marked, rings[-1]], [*names, ""], angle=freest_deg)
        azimuths = range(0, 360, 30)
        axes.set_thetagrids(azimuths, [f"{a}°" if a % 90 else "NESW"[a // 90] for a in azimuths])
        axes.set_xlabel("Azimuth, and angle off nadir from the centre out to the horizon")
        axes.grid(visible=True, color=GREY, alpha=0.4)
        extend = "max" if levels.max() > scale.high else "neither"
        figure.colorbar(cells, ax=axes, label=scale.label, shrink=0.9, extend=extend)

    return Plot(title, subtitle, draw, height_in=7.0)
