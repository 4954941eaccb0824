"""The map and the chart of `mss link`."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from geoint.drawing.figures import Around, Features, Map, Plot
from geoint.drawing.style import BLUE, GREY, VERMILION
from geoint.framework.layers import point_layer
from geoint.methods.m1143.links import DigitalRoute, Performance, Route

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import FigureBase

_MOST_PANELS = 6


def links_map(verdict: str, caption: str, links: GeoDataFrame) -> Map:
    """Every link by its verdict, named at its receiver."""
    ends = links.sort_values(["passes", "margin_db"])[["name", "passes", "rx_lat", "rx_lon"]]
    receivers = point_layer(ends.rename(columns={"rx_lat": "lat", "rx_lon": "lon"}))
    return Map(
        verdict,
        f"{caption}. Fixed links with multipath fading; a route's hops share its verdict.",
        Around(shapely.GeometryCollection(list(links.geometry))),
        [
            Features(links[links["passes"]], "Link that passes", "passes"),
            Features(links[~links["passes"]], "Link that fails", "fails"),
            Features(receivers[receivers["passes"]], "Its receiver", "site", names="name"),
            Features(receivers[~receivers["passes"]], "Receiver that fails", "harmed_site", "name"),
        ],
    )


def distributions(
    verdict: str, caption: str, ranked: Sequence[tuple[pd.Series, Route, Performance]]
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
    subtitle = f"{caption}. {which}A curve must pass below and to the right of each objective."
    return Plot(verdict, subtitle, draw, height_in=1.6 + 2.4 * rows)


def _panel(axes: "Axes", row: pd.Series, route: Route, found: Performance) -> None:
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
    word = "passes" if row["passes"] else "fails"
    axes.set_title(f"{row['route']} {word}", loc="left", fontsize="medium")
