"""Charts of paths over terrain: a profile, loss against time, and a zone's reach by azimuth."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from geoint.core.arrays import Floats
from geoint.drawing.charts import legend_above
from geoint.drawing.style import BLUE, GREEN, GREY, INK, ORANGE, SERIES, SKY, VERMILION
from geoint.earth.surroundings import SEA, Profiles
from geoint.radio.propagation.p452 import PathGeometry
from geoint.radio.propagation.p452.diffraction import wavelength_m

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

_GROUND = "#CDBFA3"
_WIDEST_SPAN_DB = 80.0
_LABEL_BOX = {"facecolor": "white", "alpha": 0.75, "linewidth": 0, "pad": 1}


def draw_profile(
    figure: "FigureBase", profile: Profiles, path: PathGeometry, frequency_ghz: float
) -> None:
    """The terrain on the effective Earth, with the direct ray and its first Fresnel zone."""
    km, height_m, clutter_m, zone = (values[0] for values in profile)
    d, ends_m = km[-1], [float(path.tx_height_m), float(path.rx_height_m)]
    x = np.union1d(km, d * (1 - np.cos(np.linspace(0, np.pi, 200))) / 2)
    bulge_m = 500 * km * (d - km) / path.earth_radius_km
    ground_m, ray_m = height_m + bulge_m, np.interp(x, [0, d], ends_m)
    fresnel_m = np.sqrt(1000 * wavelength_m(np.asarray(frequency_ghz)) * x * (d - x) / d)
    low_m, high_m = np.nanmin(ground_m), max(np.nanmax(ground_m + clutter_m), *(ray_m + fresnel_m))
    bottom_m, top_m = low_m - 0.15 * (high_m - low_m), high_m + 0.1 * (high_m - low_m)

    axes = figure.add_subplot()
    axes.fill_between(km, bottom_m, ground_m, color=_GROUND, lw=0, label="Ground")
    if (sea := zone == SEA).any():
        axes.fill_between(km, bottom_m, ground_m, where=sea, color=SKY, lw=0, label="Sea")
    if clutter_m.any():
        axes.fill_between(km, ground_m, ground_m + clutter_m, color=GREEN, lw=0, label="Clutter")
    if (missing := np.isnan(height_m)).any():
        wide = np.convolve(missing, np.ones(3), "same") > 0
        axes.fill_between(km, bottom_m, top_m, wide, color=GREY, alpha=0.25, label="No terrain")
    axes.plot(km, ground_m, color=INK, lw=0.6)
    if bulge_m.max() > bottom_m:
        axes.plot(km, bulge_m, color=GREY, lw=1, ls=":", label="Sea level")
    band = ray_m - fresnel_m, ray_m + fresnel_m
    axes.fill_between(x, *band, color=BLUE, alpha=0.18, lw=0, label="First Fresnel zone")
    axes.plot([0, d], ends_m, color=BLUE, lw=1.3, label="Direct ray")
    if path.trans_horizon:
        crests = np.array([path.tx_horizon_km, d - path.rx_horizon_km])
        crests_m = np.interp(crests, km, ground_m)
        rays = (
            [0, crests[0], np.nan, crests[1], d],
            [ends_m[0], crests_m[0], 0, crests_m[1], ends_m[1]],
        )
        axes.plot(*rays, color=ORANGE, lw=1.3, ls="--", label="Rays to the horizons")
    for i, (end, name, side) in enumerate(((0, "Transmitter", "left"), (-1, "Receiver", "right"))):
        axes.plot([km[end]] * 2, [ground_m[end], ends_m[i]], "-o", color=INK, markevery=[1], ms=5)
        axes.annotate(
            name,
            (km[end], ends_m[i]),
            (6 - 12 * i, 8),
            textcoords="offset points",
            ha=side,
            bbox=_LABEL_BOX,
        )
    axes.set(xlim=(-0.015 * d, 1.015 * d), ylim=(bottom_m, top_m))
    axes.set(xlabel="Distance from the transmitter, km", ylabel="Height with the Earth's bulge, m")
    legend_above(axes, 4)


def draw_loss_by_time(
    figure: "FigureBase",
    percent: Floats,
    loss_db: Floats,
    mechanisms_db: Mapping[str, Floats],
    chosen: tuple[float, float],
    period: str,
) -> None:
    """The loss and each mechanism's, with the `chosen` percentage and loss marked."""
    axes = figure.add_subplot()
    axes.plot(percent, loss_db, color=INK, lw=2.6, label="Basic transmission loss")
    ceiling_db = loss_db.max() + _WIDEST_SPAN_DB
    for (name, values), colour in zip(mechanisms_db.items(), SERIES, strict=False):
        label = name if values.min() < ceiling_db else f"{name} (above the chart)"
        axes.plot(percent, values, color=colour, lw=1.3, ls="--", label=label)
    axes.plot(*chosen, "D", color=VERMILION, label=f"{chosen[1]:.1f} dB at {chosen[0]:g} %")
    shown = np.concatenate([loss_db, *(v for v in mechanisms_db.values() if v.min() < ceiling_db)])
    axes.set(xscale="log", ylim=(shown.min() - 3, min(shown.max() + 3, ceiling_db)))
    axes.set(xlabel=f"Percentage of {period} for which the loss is lower", ylabel="Loss, dB")
    axes.xaxis.set_major_formatter(lambda value, _: f"{value:g}")
    axes.margins(x=0.01)
    legend_above(axes)


def draw_distance_by_azimuth(
    figure: "FigureBase", distance_km: Floats, not_assessed_km: Floats, radius_km: float
) -> None:
    """How far a zone reaches in each whole degree of azimuth, and how far it may reach unseen."""
    axes, azimuth_deg = figure.add_subplot(), np.arange(distance_km.size + 1)
    km, unseen_km = (np.append(values, values[0]) for values in (distance_km, not_assessed_km))
    if (unseen_km > km).any():
        band, label = (km, np.maximum(km, unseen_km)), "Terrain is missing: it may reach this far"
        axes.fill_between(azimuth_deg, *band, step="mid", color=GREY, alpha=0.3, lw=0, label=label)
    axes.fill_between(azimuth_deg, km, step="mid", color=VERMILION, alpha=0.3, lw=0)
    axes.step(
        azimuth_deg, km, where="mid", color=VERMILION, lw=1, label="Farthest point of the zone"
    )
    if max(km.max(), unseen_km.max()) > 0.8 * radius_km:
        axes.axhline(radius_km, color=GREY, ls="--", lw=1, label="Limit of the study")
    names = ("N", "NE", "E", "SE", "S", "SW", "W", "NW", "N")
    axes.set_xticks(np.arange(9) * 45, [f"{45 * i}°\n{name}" for i, name in enumerate(names)])
    axes.set(xlim=(0, 360), ylim=(0, None))
    axes.set(xlabel="Azimuth from the site", ylabel="Distance from the site, km")
    legend_above(axes)
