"""The rasters, maps and charts of `geoint ground zones`."""

from dataclasses import dataclass
from functools import partial
from typing import cast

import shapely
from geopandas import GeoDataFrame

from geoint import shapes
from geoint.core.arrays import Floats
from geoint.drawing.figures import Around, Features, Field, Map, Plot, Scale
from geoint.drawing.plots.paths import draw_distance_by_azimuth
from geoint.earth.surroundings import Surroundings
from geoint.methods.ground import LossMap, Zone
from geoint.studies.ground.cells import coarsened
from geoint.studies.ground.relief import relief_under

_MOST_SITES_DRAWN = 10  # each has three figures of its own
_SPAN_DB = 40.0  # of the colours, on each side of the threshold


@dataclass(frozen=True, eq=False)
class SiteZone:
    """One site's map and zone. `allowed_dbw` is its threshold less its gain."""

    name: str
    number: int
    loss_map: LossMap
    zone: Zone
    allowed_dbw: float
    eirp_dbw: float

    def key(self, stem: str) -> str:
        """The name of one of this site's files. Those of later sites end in their numbers."""
        return stem if self.number == 1 else f"{stem}_{self.number}"

    def fields(self) -> dict[str, Field]:
        """The rasters of the loss and of the highest allowed e.i.r.p."""
        grid = self.loss_map.grid
        loss_db = cast(Floats, self.loss_map.loss_db)  # single precision halves a large map
        needed_db = self.eirp_dbw - self.allowed_dbw
        loss = _scale("Basic transmission loss, dB", needed_db, "Loss needed")
        eirp = _scale("Highest allowed e.i.r.p., dBW", self.eirp_dbw, "This transmitter")
        return {
            self.key("loss"): Field(grid.lat, grid.lon, loss_db, loss),
            self.key("max_eirp"): Field(
                grid.lat, grid.lon, loss_db + float(self.allowed_dbw), eirp
            ),
        }

    def circle(self, radius_km: float) -> shapely.Geometry:
        """A circle round the site."""
        grid = self.loss_map.grid
        return shapes.geodesic_circle(lat=grid.site_lat, lon=grid.site_lon, radius_km=radius_km)


def _scale(label: str, threshold: float, name: str) -> Scale:
    return Scale(label, threshold - _SPAN_DB, threshold + _SPAN_DB, threshold, name, False)


def figures(
    verdict: str,
    findings: list[str],
    case: str,
    zones: list[SiteZone],
    layers: dict[str, GeoDataFrame],
    surroundings: Surroundings,
) -> dict[str, Map | Plot]:
    """The map of all the zones, and the figures of each site. `findings` are their titles."""
    found: dict[str, Map | Plot] = {"map": _zone_map(verdict, case, zones, layers, surroundings)}
    for one, finding in zip(zones[:_MOST_SITES_DRAWN], findings, strict=False):
        own = {name: layer[layer["site"] == one.number] for name, layer in layers.items()}
        if len(zones) > 1:
            found[f"map_{one.number}"] = _zone_map(finding, case, [one], own, surroundings)
        found[one.key("max_eirp")] = _eirp_map(case, one, own, surroundings)
        if one.zone.max_distance_km:
            km, radius_km = one.zone.distance_km, one.loss_map.grid.radius_km
            draw = partial(draw_distance_by_azimuth, distance_km=km, radius_km=radius_km)
            title = f"The zone of {one.name} reaches farthest at an azimuth of {km.argmax()}°"
            found[one.key("distance_by_azimuth")] = Plot(title, f"{case}.", draw, 4.2)
    return found


def _over_relief(
    title: str, case: str, view: shapely.Geometry, items: list, surroundings: Surroundings
) -> Map:
    lon, lat = shapely.get_coordinates(view).T
    drawn = [item for item in items if isinstance(item, Field) or len(item.frame)]
    return Map(title, f"{case}.", Around(view), drawn, relief_under(surroundings, lat=lat, lon=lon))


def _zone_map(
    title: str,
    case: str,
    zones: list[SiteZone],
    layers: dict[str, GeoDataFrame],
    surroundings: Surroundings,
) -> Map:
    radius_km = zones[0].loss_map.grid.radius_km
    reaches_km = [min(1.1 * one.zone.max_distance_km, radius_km) or radius_km for one in zones]
    view = shapely.GeometryCollection(list(map(SiteZone.circle, zones, reaches_km)))
    known = " as far as it is known" * any(one.zone.is_open for one in zones)
    items = [
        Features(layers["not_assessed"], "Not assessed: no terrain", "not_assessed"),
        Features(layers["exceedance"], "A transmitter here exceeds the threshold", "exceedance"),
        Features(layers["separation"], f"Circle round the zone{known}", "outline"),
        Features(layers["worst_case"], "Farthest place that exceeds", "worst_case"),
        Features(layers["sites"], "Protected site", "site", names="name"),
    ]
    return _over_relief(title, case, view, items, surroundings)


def _eirp_map(
    case: str, one: SiteZone, layers: dict[str, GeoDataFrame], surroundings: Surroundings
) -> Map:
    whole = one.circle(one.loss_map.grid.radius_km)
    items = [
        coarsened(one.fields()[one.key("max_eirp")]),
        Features(layers["not_assessed"], "Not assessed: no terrain", "not_assessed"),
        Features(layers["sites"], "Protected site", "site", names="name"),
    ]
    title = f"The highest e.i.r.p. that meets the threshold of {one.name}"
    return _over_relief(title, case, whole, items, surroundings)
