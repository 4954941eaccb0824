"""Level against a satellite's roll and pitch, with the Earth's disc and coasts for bearings."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

import numpy as np
import shapely

from geoint import data
from geoint.core.arrays import Floats
from geoint.drawing.figures import Scale
from geoint.drawing.style import GREY, INK, STYLES
from geoint.earth import geostationary as gso
from geoint.earth.ellipsoid import geodetic_to_ecef
from geoint.shapes.circles import slot_footprint

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase


def draw_satellite_eye(
    slot_deg: float,
    level: Callable[..., Floats],
    margin_deg: float,
    scale: Scale,
    zone: shapely.Geometry,
    peak: gso.Pointing,
    figure: "FigureBase",
) -> None:
    """Draw `level(roll_deg=, pitch_deg=)` over the Earth's disc and `margin_deg` round it."""
    # These load matplotlib, which a study that draws nothing does not need.
    from geoint.drawing import artists
    from geoint.drawing.colours import colour_map

    reach_deg = max(gso.DISC_RADIUS_DEG + margin_deg, np.abs(peak).max(initial=0) + 0.5)
    angles_deg = np.linspace(-reach_deg, reach_deg, 761)
    levels = level(roll_deg=angles_deg[:, None], pitch_deg=angles_deg)
    axes = figure.add_subplot()
    ends = (angles_deg[0], angles_deg[-1])
    colours: dict[str, Any] = {"cmap": colour_map(scale), "vmin": scale.low, "vmax": scale.high}
    image = axes.imshow(levels, extent=ends + ends, origin="lower", **colours)

    def seen(lon_lat: Floats) -> Floats:
        ground_km = geodetic_to_ecef(lat=lon_lat[:, 1], lon=lon_lat[:, 0])
        return np.column_stack(gso.pointing_to(slot_deg, ground_km)[::-1])

    disc = slot_footprint(slot_deg)
    coasts = shapely.intersection(artists.edges_of(data.land("110m").geometry.to_numpy()), disc)
    artists.stroke(axes, shapely.transform(coasts, seen), GREY, 0.5)
    limb = gso.pointing_to(slot_deg, gso.limb_km(slot_deg))
    axes.fill(limb.pitch_deg, limb.roll_deg, fill=False, ec=INK, lw=0.8, label="The Earth's disc")
    over, worst = STYLES["exceedance"], STYLES["worst_case"]
    artists.stroke(axes, np.array([zone]), over.colour, 0.7)
    ring: dict[str, Any] = {"ms": 13, "mfc": "none", "mec": worst.colour, "mew": 1.6}
    axes.plot(peak.pitch_deg, peak.roll_deg, "o", label="Worst pointing", **ring)
    axes.set(xlabel="Pitch, toward east (°)", ylabel="Roll, toward north (°)", xlim=ends, ylim=ends)
    axes.grid(visible=False)
    axes.spines[:].set_visible(True)
    axes.legend(loc="lower left", framealpha=0, fontsize=8.5)
    bar = figure.colorbar(image, ax=axes, label=scale.label, shrink=0.8)
    if scale.threshold is not None:
        bar.ax.axhline(scale.threshold, color=INK, lw=1.6)
        beside: dict[str, Any] = {"ha": "right", "va": "center", "rotation": 90, "size": 8.5}
        place = bar.ax.get_yaxis_transform()
        bar.ax.text(-0.15, scale.threshold, scale.threshold_label, transform=place, **beside)
