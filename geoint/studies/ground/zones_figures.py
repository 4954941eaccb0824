"""The rasters, maps and charts of `geoint ground zones`."""

from dataclasses import dataclass
from functools import partial
from typing import cast

import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame

from geoint.core.arrays import Floats
from geoint.drawing.figures import Features, Field, Map, Plot
from geoint.drawing.plots.paths import draw_distance_by_azimuth
from geoint.earth.ellipsoid import ground_distance_km
from geoint.earth.surroundings import Surroundings
from geoint.methods.ground import LossMap, Zone
from geoint.methods.ground.doubt import Place
from geoint.radio.protection import Protection
from geoint.studies.ground.cells import UNSHIELDED, circle, coarsened, limit_of, scale_round
from geoint.studies.ground.relief import map_over_relief

_RADII_WITH_RELIEF = 10  # the relief under sites farther apart is too coarse for their insets
_MOST_SITES_DRAWN = 10  # each has three figures of its own


@dataclass(frozen=True, eq=False)
class SiteZone:
    """One site's map and zone. `allowed_dbw` is its threshold less its gain."""

    name: str
    number: int
    loss_map: LossMap
    """The loss at the centre of each cell."""
    least: LossMap
    """The least loss anywhere in each cell."""
    zone: Zone
    farthest: Place | None
    protection: Protection
    allowed_dbw: float
    eirp_dbw: float

    def key(self, stem: str) -> str:
        """The name of one of this site's files. Those of later sites end in their numbers."""
        return stem if self.number == 1 else f"{stem}_{self.number}"

    def fields(self) -> dict[str, Field]:
        """The rasters of the loss and of the highest allowed e.i.r.p."""
        grid = self.loss_map.grid
        loss_db = cast(Floats, self.loss_map.loss_db)  # single precision halves a large map
        needed_db, scale = self.eirp_dbw - self.allowed_dbw, partial(scale_round, high_is_bad=False)
        loss = scale(needed_db, "Loss needed", "Basic transmission loss, dB")
        eirp = scale(
            self.eirp_dbw, "This transmitter", "Highest e.i.r.p. in the threshold's bandwidth, dBW"
        )
        highest_dbw = cast(Floats, self.least.loss_db) + float(self.allowed_dbw)
        return {
            self.key("loss"): Field(grid.lat, grid.lon, loss_db, loss),
            self.key("max_eirp"): Field(grid.lat, grid.lon, highest_dbw, eirp),
        }

    def by_azimuth(self) -> DataFrame:
        """The zone's reach in each degree. It is `open` where it may go on beyond that."""
        km, unseen_km = self.zone.distance_km, self.zone.not_assessed_km
        return DataFrame(
            {
                "name": self.name,
                "azimuth_deg": range(km.size),
                "distance_km": km,
                "open": (unseen_km > km) | (km >= self.loss_map.grid.radius_km),
                "not_assessed_to_km": unseen_km,
            }
        )


def subtitle_of(zones: list[SiteZone]) -> str:
    """The frequency, the threshold and its bandwidth. Of several thresholds, the lowest."""
    lowest = min(zones, key=lambda one: one.protection.threshold)
    if len({str(one.protection) for one in zones}) == 1:
        return str(lowest.protection)
    return f"{lowest.protection} That is for {lowest.name}; each site has its own."


def figures(
    verdict: str,
    findings: list[str],
    case: str,
    zones: list[SiteZone],
    layers: dict[str, GeoDataFrame],
    surroundings: Surroundings,
) -> dict[str, Map | Plot]:
    """The map of all the zones, and the figures of each site. `findings` are their titles."""
    sites, radius_km = layers["sites"], zones[0].loss_map.grid.radius_km
    first = {"to_lat": sites["lat"].iloc[0], "to_lon": sites["lon"].iloc[0]}
    apart_km = ground_distance_km(lat=sites["lat"], lon=sites["lon"], **first).max()
    overview = surroundings if apart_km < _RADII_WITH_RELIEF * radius_km else Surroundings()
    found: dict[str, Map | Plot] = {"map": _zone_map(verdict, case, zones, layers, overview)}
    for one, finding in zip(zones[:_MOST_SITES_DRAWN], findings, strict=False):
        own = {name: layer[layer["site"] == one.number] for name, layer in layers.items()}
        if len(zones) > 1:
            found[f"map_{one.number}"] = _zone_map(finding, case, [one], own, surroundings)
        found[one.key("max_eirp")] = _eirp_map(case, one, own, surroundings)
        if one.zone.max_distance_km:
            found[one.key("distance_by_azimuth")] = _azimuth_plot(case, one)
    return found


def _azimuth_plot(case: str, one: SiteZone) -> Plot:
    km, radius_km = one.zone.distance_km, one.loss_map.grid.radius_km
    title = f"The zone of {one.name} reaches farthest at an azimuth of {km.argmax()}°"
    open_deg = one.by_azimuth()["open"].sum()
    if open_deg:
        title = f"The zone of {one.name} is open over {open_deg}° of azimuth, and may go on there"
    draw = partial(
        draw_distance_by_azimuth,
        distance_km=km,
        not_assessed_km=one.zone.not_assessed_km,
        radius_km=radius_km,
    )
    return Plot(title, f"{case} {one.protection}", draw, 4.2)


def _zone_map(
    title: str,
    case: str,
    zones: list[SiteZone],
    layers: dict[str, GeoDataFrame],
    surroundings: Surroundings,
) -> Map:
    radius_km = zones[0].loss_map.grid.radius_km
    reaches_km = [min(1.1 * one.zone.max_distance_km, radius_km) or radius_km for one in zones]
    view = shapely.GeometryCollection(
        [circle(one.loss_map.grid, km) for one, km in zip(zones, reaches_km, strict=True)]
    )
    circle_label = "Circle round the zone"
    if any(one.zone.is_open for one in zones):
        circle_label += " as far as it is known"
    items = [
        Features(layers["not_assessed"], "Not assessed: no terrain", "not_assessed"),
        Features(layers["exceedance"], "A transmitter here exceeds the threshold", "exceedance"),
        Features(layers["separation"], circle_label, "outline"),
        Features(layers["worst_case"], "Farthest place that exceeds", "worst_case"),
        Features(layers["sites"], "Protected site", "site", names="name"),
    ]
    return map_over_relief(title, f"{case} {subtitle_of(zones)}", view, items, surroundings)


def _eirp_map(
    case: str, one: SiteZone, layers: dict[str, GeoDataFrame], surroundings: Surroundings
) -> Map:
    whole = circle(one.loss_map.grid, one.loss_map.grid.radius_km)
    items: list[Field | Features] = [
        coarsened(one.fields()[one.key("max_eirp")]),
        limit_of(one.loss_map.grid),
        Features(layers["not_assessed"], "Not assessed: no terrain", "not_assessed"),
        Features(layers["sites"], "Protected site", "site", names="name"),
    ]
    if (one.loss_map.not_assessed & ~one.least.not_assessed).any():
        case += f" {UNSHIELDED}"
    title = f"The highest e.i.r.p. that meets the threshold of {one.name}"
    return map_over_relief(title, f"{case} {one.protection}", whole, items, surroundings)
