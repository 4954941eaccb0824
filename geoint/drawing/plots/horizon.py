"""The skyline of `geo horizon`."""

from typing import TYPE_CHECKING

import numpy as np
from pandas import DataFrame

from geoint.drawing import skyline, style
from geoint.drawing.charts import legend_above

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase


def draw_skyline(rays: DataFrame, figure: "FigureBase") -> None:
    """The horizon of one site against azimuth, from its rows of the table of horizons."""
    axes, site = figure.subplots(), rays.iloc[0]
    lat = site["lat"]
    rays = rays.assign(along=skyline.across(rays["azimuth_deg"].to_numpy(), lat))
    rays = rays.sort_values("along")
    along, elevation = rays["along"].to_numpy(), rays["elevation_deg"].to_numpy()
    closed = np.append(along, along[0] + 360), np.append(elevation, elevation[0])
    skyline.draw_ground(axes, *closed, "Horizon")
    skyline.draw_arc(axes, lat=lat, height_km=site["height_m"] / 1000)
    for rows, colour, label in (
        (~rays["on_terrain"], style.BLUE, "Nothing known above the sea's horizon"),
        (rays["void_km"] > 0, style.ORANGE, "Ray crosses a void"),
    ):
        if rows.any():
            axes.plot(along[rows], elevation[rows], ".", ms=3, color=colour, label=label)
    span = max(np.ptp(elevation), elevation.max(), 2)
    limits_deg = min(elevation.min(), 0) - 0.1 * span, min(elevation.max() + 0.4 * span, 90)
    axes.set(ylim=limits_deg, ylabel="Apparent elevation, degrees")
    skyline.compass(axes, lat)
    legend_above(axes, 2)
