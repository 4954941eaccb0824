"""The maps and plots of `geoint drs scan`."""

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from geoint import shapes
from geoint.core.wording import listed
from geoint.drawing.figures import Around, Features, Field, Map, Plot, World
from geoint.drawing.plots.relay import draw_slot_peaks
from geoint.earth.geostationary import slot_name
from geoint.framework.layers import point_layer
from geoint.framework.verdict import Verdict
from geoint.studies.common.slot_view import SlotView

_CLOSE_UP_KM = 900


@dataclass(frozen=True, eq=False)
class ScanFigures:
    """What a scan found. The field is the worst slot's."""

    verdict: Verdict
    case: str
    slots: pd.DataFrame
    layers: dict[str, GeoDataFrame]
    field: Field
    threshold_dbw_mhz: float
    worst_case_db: float

    def figures(self, worst: SlotView, zone: shapely.Geometry) -> dict[str, Map | Plot]:
        """All slots together if there are several, and the worst slot in full."""
        name, several = slot_name(worst.slot_deg), len(self.slots) > 1
        figures: dict[str, Map | Plot] = {}
        if several:
            draw = partial(draw_slot_peaks, self.slots, self.threshold_dbw_mhz)
            peaks = Plot(self.verdict.sentence, f"The peak at each slot. {self._judged_case}", draw)
            figures = {"map": self._world(), "peaks": peaks}
        figures["worst_slot" if several else "map"] = Map(
            self.verdict.sentence,
            f"Colour shows the level when the beam from {name} is aimed at that point. "
            + self._judged_case,
            worst.ground_view(self._zones(worst.slot_deg)[0].geometry),
            [self.field, self._edge(), *self._features(worst.slot_deg)],
        )
        if np.isfinite(worst.peak_db):
            row = self.slots.loc[self.slots["peak_dbw_mhz"].idxmax()]
            figures["worst_case"] = self._close_up(row)
            figures["satellite_view"] = worst.eye_plot(
                f"From {name}, the worst pointing is roll {row['roll_deg']:.2f}°, "
                f"pitch {row['pitch_deg']:.2f}°",
                f"The true peak is {row['peak_dbw_mhz']:.1f}, and the peak on the grid is "
                f"{row['grid_peak_dbw_mhz']:.1f} dB(W/MHz). {self.case}",
                self.field.scale,
                zone,
            )
        return figures

    @property
    def _judged_case(self) -> str:
        return f"{self.verdict.subtitle} {self.case}"

    def _edge(self) -> Features:
        edge = GeoDataFrame(geometry=[self.field.outline], crs=4326)
        return Features(edge, "Edge of the relay's view", "outline")

    def _zones(self, slot_deg: float | None) -> list[GeoDataFrame]:
        """The exceedance zones and the worst-case regions of one slot, or of all."""
        layers = self.layers["exceedance"], self.layers["worst_case"]
        return [at if slot_deg is None else at[at["slot_deg"] == slot_deg] for at in layers]

    def _features(self, slot_deg: float | None, *, close: bool = False) -> list[Features]:
        over, worst = self._zones(slot_deg)
        cities = self.layers["cities"]
        if slot_deg is None:  # the worst case of a slot that passes would look like a failure
            worst = worst[worst["threshold_dbw_mhz"] >= self.threshold_dbw_mhz]
        else:
            cities = cities[np.isfinite(cities["single_dbw_mhz"])]
            cities = cities.sort_values("single_dbw_mhz", ascending=False)
        if not close:  # hundreds of dots would hide the zones
            causes = pd.concat([worst, over]).sort_values("peak_dbw_mhz", ascending=False)
            named = causes["cities"].map(lambda names: names.split("; ")[0]).drop_duplicates()
            rank = cities["name"].map({name: place for place, name in enumerate(named)})
            cities = cities.loc[rank.dropna().sort_values().index].drop_duplicates("name")
        whose = "the peak" if slot_deg is not None else "a slot's peak"
        return [
            Features(over, "Aim points over the threshold", "exceedance"),
            Features(worst, f"Within {self.worst_case_db:g} dB of {whose}", "worst_case"),
            Features(
                cities,
                "City, sized by its hubs" if close else "Main city of a zone",
                "city",
                names="name",
                most_names=18 if close else 10,
                size_by="hubs" if close else None,
            ),
        ]

    def _close_up(self, row: pd.Series) -> Map:
        regions = self.layers["worst_case"].query("slot_deg == @row.slot_deg")
        middle = regions.geometry.iloc[0].point_on_surface() if len(regions) else None
        lon, lat = (middle.x, middle.y) if middle else (row["peak_lon"], row["peak_lat"])
        focus = shapes.geodesic_circle(lat=lat, lon=lon, radius_km=_CLOSE_UP_KM)
        causes = regions["cities"].iloc[0].split("; ") if len(regions) else [row["main_city"]]
        return Map(
            f"The worst-case region for {slot_name(row['slot_deg'])} is caused by {listed(causes)}",
            f"{row['main_city']} sees the relay at {row['main_elevation_deg']:.1f}° elevation. "
            + self.case,
            Around(focus),
            [self.field, self._edge(), *self._features(row["slot_deg"], close=True)],
            is_close_up=True,
        )

    def _world(self) -> Map:
        relays = point_layer(pd.DataFrame({"lat": 0.0, "lon": self.slots["slot_deg"]}))
        relays["name"] = relays["lon"].map(slot_name)
        names = "name" if len(relays) <= 8 else None
        return Map(
            self.verdict.sentence,
            f"Aim points at which any of the relays receives too much. {self._judged_case}",
            World(),
            [*self._features(None), Features(relays, "Relay slot", "satellite", names=names)],
        )
