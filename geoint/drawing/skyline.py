"""The axes on which `geo horizon` and `drs check` draw a station's sky."""

from typing import TYPE_CHECKING

import numpy as np

from geoint.core.arrays import Floats
from geoint.drawing import style
from geoint.earth.arc import ArcView

if TYPE_CHECKING:
    from matplotlib.axes import Axes

GROUND = "#D9D2C3"
_POINTS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")


def left_edge_deg(lat: float) -> float:
    """The azimuth at the left of a sky that has the geostationary arc in its middle."""
    return 0.0 if lat >= 0 else -180.0


def across(azimuth_deg: Floats, lat: float) -> Floats:
    """Azimuths as they lie along the axis."""
    return (azimuth_deg - left_edge_deg(lat)) % 360 + left_edge_deg(lat)


def compass(axes: "Axes", lat: float) -> None:
    """Label the horizontal axis as a whole turn of azimuth."""
    ticks = np.arange(0, 361, 45) + int(left_edge_deg(lat))
    axes.set_xticks(ticks, [f"{tick % 360}°\n{_POINTS[tick // 45 % 8]}" for tick in ticks])
    axes.set(xlim=(ticks[0], ticks[-1]), xlabel="Azimuth")


def draw_ground(axes: "Axes", along_deg: Floats, horizon_deg: Floats, label: str) -> None:
    """Fill the sky below a horizon."""
    axes.fill_between(
        along_deg, -90, horizon_deg, facecolor=GROUND, edgecolor=style.GREY, lw=0.8, label=label
    )


def draw_arc(axes: "Axes", *, lat: float, height_km: float) -> float:
    """Draw the geostationary arc with no refraction, and return the elevation of its top."""
    view = ArcView.of(lat=lat, height_km=height_km)
    for side, label in ((-1, "Geostationary arc, no refraction"), (1, None)):
        azimuth, elevation = view.look_deg(side * np.linspace(1e-6, 100, 1000))
        axes.plot(across(azimuth, lat), elevation, color=style.INK, lw=0.8, ls="--", label=label)
    return float(elevation[0])
