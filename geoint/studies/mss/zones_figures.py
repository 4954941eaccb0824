"""The maps of `mss zones`."""

import shapely
from geopandas import GeoDataFrame
from shapely import Geometry

from geoint.drawing.figures import Around, Features, Field, Map, Plot, Scale, World
from geoint.drawing.style import Role
from geoint.framework.verdict import Verdict
from geoint.methods.m1143.appendix5 import CoordinationMap

_MOST_NAMES = 25


def fdp_field(found: CoordinationMap, peak_percent: float) -> Field:
    """The FDP of the worst month, channel and azimuth."""
    grid, criterion = found.grid, found.criterion_percent
    top = 1.3 * max(peak_percent, criterion)  # short of the darkest colour, which hides borders
    scale = Scale("FDP at the worst azimuth, %", 0, top, criterion, "Criterion")
    return Field(grid.rows, grid.columns, found.fdp_percent, scale, grid.region)


def maps(
    verdict: Verdict,
    caption: str,
    field: Field,
    found: CoordinationMap,
    worst: Geometry,
    worst_percent: float,
    to_ask: GeoDataFrame,
    not_assessed: Geometry,
) -> dict[str, Map | Plot]:
    """The map of the FDP, and that of the territories whose agreement is needed."""
    region, subtitle = found.grid.region, f"{caption} {verdict.subtitle}"
    view = World() if region is None else Around.main_land(region)
    zones = [_edge(found.zone, "Edge of the zone where a criterion of M.1143 fails", "exceedance")]
    if not not_assessed.is_empty:
        area = GeoDataFrame(geometry=[not_assessed], crs=4326)
        zones.append(Features(area, "Not assessed: a criterion may fail here", "not_assessed"))
    peak = _edge(worst, f"Worst case: over {worst_percent:g} % of the peak FDP", "worst_case")
    figures: dict[str, Map | Plot] = {
        "map": Map(verdict.sentence, subtitle, view, [field, *zones, peak])
    }
    if len(to_ask):
        names = "key" if len(to_ask) <= _MOST_NAMES else None
        asked = Features(to_ask, "Coordination is needed", "coordinate", names)
        figures["coordination"] = Map(verdict.sentence, subtitle, view, [asked, *zones])
    return figures


def _edge(zone: Geometry, label: str, role: Role) -> Features:
    """A zone's outline, which hides neither the field nor the land, less the cuts at the seam."""
    line = (
        None
        if zone.is_empty
        else shapely.clip_by_rect(zone.boundary, -179.99, -89.99, 179.99, 89.99)
    )
    return Features(GeoDataFrame(geometry=[line] if line else [], crs=4326), label, role)
