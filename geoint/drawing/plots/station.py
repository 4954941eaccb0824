"""The plots of `drs check`: one station's sky, and a hub against its limits."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from pandas import DataFrame, Series

from geoint.core.arrays import Floats
from geoint.drawing import skyline, style
from geoint.drawing.charts import legend_above
from geoint.earth.extreme_refraction import sea_horizon
from geoint.earth.geostationary import slot_name
from geoint.earth.horizon import Horizons
from geoint.methods.f1509.compliance import Rules
from geoint.methods.f1509.limits import time_division_db
from geoint.methods.f1509.stations import ArcDirections, Stations, dish_separation
from geoint.radio.judgement import Outcome

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import FigureBase

_HORIZON_LABELS = {"sea": "Sea horizon", "terrain": "Terrain", "measured": "Measured horizon"}


@dataclass(frozen=True, eq=False)
class StationPlots:
    """One station, its row of results, and the table of its path to each protected position."""

    row: Series
    station: Stations
    rules: Rules
    horizons: Horizons
    slots: DataFrame

    def draw_sky(self, figure: "FigureBase") -> None:
        """The arc, the positions, the horizon and the beam, with each position's margin."""
        sky, margins = figure.subplots(2, sharex=True, height_ratios=[3, 1.2])
        row, lat = self.row, self.row["lat"]
        along = np.linspace(0, 360, 3601) + skyline.left_edge_deg(lat)
        sea = sea_horizon(self.station.height_km).most_deg
        horizon = np.maximum(self.horizons.elevation_deg(along[None])[0], sea)
        skyline.draw_ground(sky, along, horizon, _HORIZON_LABELS[row["horizon"]])
        top = skyline.draw_arc(sky, lat=lat, height_km=row["height_m"] / 1000)
        top = min(1.15 * max(top, horizon.max(), row["elevation_deg"], 5) + 2, 90)
        bottom = min(row["elevation_deg"] - 2, -0.12 * top, -3)
        self._draw_beam(sky, along, np.linspace(bottom, top, 400))

        slots = self.slots.assign(along=skyline.across(self.slots["azimuth_deg"].to_numpy(), lat))
        hidden = slots[~slots["visible"] & (slots["geometric_elevation_deg"] > bottom)]
        if len(hidden):
            look = {"facecolor": "white", "edgecolor": style.GREY, "s": 22, "zorder": 3}
            sky.scatter(hidden["along"], hidden["geometric_elevation_deg"], label="Hidden", **look)
        _mark_slots(sky, slots, "along", "elevation_deg")
        _mark_slots(margins, slots, "along", "margin_db")
        for _, worst in slots[slots["slot_deg"] == row["worst_slot_deg"]].iterrows():
            outward = 1 if worst["along"] > along[1800] else -1
            sky.annotate(
                slot_name(worst["slot_deg"]),
                (worst["along"], worst["elevation_deg"]),
                (14 * outward, 18),
                textcoords="offset points",
                ha="left" if outward > 0 else "right",
                arrowprops={"arrowstyle": "-", "color": style.INK, "lw": 0.6},
            )
        sky.set(ylim=(bottom, top), ylabel="Apparent elevation, degrees")
        margins.axhline(0, color=style.VERMILION, lw=1)
        margins.set_ylabel("Margin, dB")
        margins.margins(y=0.15)
        skyline.compass(margins, lat)
        legend_above(sky)

    def _draw_beam(self, axes: "Axes", along: Floats, elevations: Floats) -> None:
        row = self.row
        look: dict[str, Any] = {"color": style.ORANGE, "zorder": 2}
        if row["kind"] == "hub":
            strong = elevations[self._hub_gain_db(elevations) >= -3]
            if strong.size:
                axes.axhspan(
                    strong[0], strong[-1], alpha=0.22, lw=0, label="Beam, to −3 dB", **look
                )
            axes.axhline(row["elevation_deg"], lw=1, **look)
        elif np.isnan(row["azimuth_deg"]):
            axes.axhline(row["elevation_deg"], lw=2, label="Beam, at any azimuth", **look)
        else:
            azimuth, elevation = (grid.reshape(1, -1) for grid in np.meshgrid(along, elevations))
            everywhere = ArcDirections(
                azimuth, elevation, elevation, elevation <= 90, elevation, elevation
            )
            angle = dish_separation(self.station, everywhere)[0].reshape(elevations.size, -1)
            gain = self.rules.subscriber_antenna.relative_gain_db(angle, self.station.gain_dbi)
            axes.contourf(along, elevations, gain, [-20, 1], colors=style.ORANGE, alpha=0.3)
            at = skyline.across(row["azimuth_deg"], row["lat"]), row["elevation_deg"]
            axes.plot(*at, "+", ms=11, mew=1.8, label="Beam, to −20 dB", **look)

    def _hub_gain_db(self, elevation_deg: Floats) -> Floats:
        antenna, hub = self.rules.hub_antenna, self.station
        width_deg = antenna.width_deg(hub.gain_dbi, hub.sector_deg)
        return antenna.relative_gain_db(elevation_deg - hub.elevation_deg, width_deg)

    def draw_limits(self, figure: "FigureBase") -> None:
        """A hub's e.i.r.p. and its limits against elevation."""
        axes, limits, row = figure.subplots(), self.rules.limits, self.row
        elevation = np.linspace(-5, 90, 1901)
        up = elevation[elevation >= 0]
        relaxed = float(time_division_db(row["transmit_fraction"]))
        note_3 = f" (+{relaxed:.1f} dB, Note 3)" if relaxed else ""
        eirp = row["eirp_dbw_mhz"] + self._hub_gain_db(elevation)
        axes.plot(elevation, eirp, color=style.BLUE, label="The hub in clear sky")
        curves = [
            (up, limits.hub_envelope, "-", "Limit 1.2, any direction"),
            (elevation, limits.hub_toward_slot, "--", "Limit 1.1, toward a position"),
        ]
        if row["power_control_db"] > 0:
            rain = eirp + row["power_control_db"]
            axes.plot(elevation, rain, color=style.BLUE, ls=":", label="The hub in rain")
            curves.append(
                (elevation, limits.hub_in_rain, ":", "Limit 1.3, toward a position in rain")
            )
        for angles, limit, dashes, label in curves:
            levels = limit(angles) + relaxed
            axes.plot(angles, levels, color=style.VERMILION, ls=dashes, label=label + note_3)
        seen = self.slots[self.slots["visible"]]
        toward = row["eirp_dbw_mhz"] + self._hub_gain_db(seen["elevation_deg"].to_numpy())
        _mark_slots(axes, seen.assign(eirp=toward), "elevation_deg", "eirp")
        axes.set(xlim=(-5, 90), xlabel="Elevation, degrees", ylabel="E.i.r.p., dB(W/MHz)")
        legend_above(axes)


def _mark_slots(axes: "Axes", slots: DataFrame, x: str, y: str) -> None:
    for outcome, label, colour, marker, size in (
        (Outcome.PASSES, "Position within its limit", style.BLUE, "o", 22),
        (Outcome.NOT_ASSESSED, "Position that may be over", style.INK, "D", 26),
        (Outcome.FAILS, "Position over its limit", style.VERMILION, "X", 60),
    ):
        rows = slots["visible"] & (slots["result"] == outcome.word)
        if rows.any():
            look: dict[str, Any] = {"c": colour, "marker": marker, "s": size, "lw": 0, "zorder": 4}
            axes.scatter(slots[x][rows], slots[y][rows], label=label, **look)
