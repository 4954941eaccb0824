"""Chooses the insets of a map: findings that lie beyond it, and zones too small to read on it."""

from dataclasses import dataclass

import numpy as np
import shapely

from geoint.core.arrays import Bools, Floats, Ints
from geoint.drawing.figures import Around, Features, Map, Sheet
from geoint.drawing.frames import Frame, frame_for
from geoint.earth.ellipsoid import geodetic_to_ecef
from geoint.shapes.circles import geodesic_circle

INSET_ASPECT = 1.3
_MOST_INSETS = 3
_LEAST_RADIUS_KM = 30.0  # of ground round a far finding, so that the reader can place it
_ZONES = {"exceedance", "worst_case", "separation"}
_FINDINGS = {"exceedance", "worst_case", "allowed", "coordinate", "harmed_site", "fails"}
_READABLE = 0.035  # a zone narrower than this share of the map's width is hidden by its marker
_LEAST_ENLARGEMENT = 6.0  # an inset is a third as wide as the map, so this shows twice the size
_GROUP_KM = (400.0, 1200.0, 3000.0)  # findings this close share an inset: the first that fits
_MOST_PARTS = 2000


@dataclass(frozen=True)
class Insets:
    """The frames of a map's insets, and whether some findings are shown on none of them."""

    frames: list[Frame]
    leave_out_findings: bool


def insets_for(chart: Map, frame: Frame, sheet: Sheet) -> Insets:
    """The insets that a map needs. A map that the user has framed gets none."""
    if chart.is_close_up:
        return Insets([], leave_out_findings=False)
    findings = _parts(chart, _FINDINGS)
    beyond = findings[~_shown(findings, frame)] if frame.bounds else findings[:0]
    if sheet.extent or sheet.projection != "auto":
        return Insets([], bool(len(beyond)))
    close = [_frame_round(group) for group in _groups(_too_small(chart, frame), _GROUP_KM[:1])]
    close = [inset for inset in close if _LEAST_ENLARGEMENT * _width(inset) < _width(frame)]
    close = close if len(close) <= _MOST_INSETS else []  # a few of many would mislead
    room = _MOST_INSETS - len(close)
    far = [_frame_round(_with_context(group)) for group in _groups(beyond, _GROUP_KM, room)[:room]]
    frames = [inset for inset in close + far if inset.bounds]
    for inset in frames:
        beyond = beyond[~_shown(beyond, inset)]
    return Insets(frames, bool(len(beyond)))


def _parts(chart: Map, roles: set[str]) -> np.ndarray:
    found = [
        shapely.get_parts(item.frame.geometry.to_numpy())
        for item in chart.items
        if isinstance(item, Features) and item.role in roles
    ]
    parts = np.concatenate([np.empty(0, object), *found])
    return parts[~shapely.is_empty(parts)]


def _shown(parts: np.ndarray, frame: Frame) -> Bools:
    return shapely.intersects(frame.outline, frame.project(parts))


def _width(frame: Frame) -> float:
    west, _, east, _ = frame.outline.bounds
    return east - west


def _too_small(chart: Map, frame: Frame) -> np.ndarray:
    """The zones on the map, of each role whose largest zone is too small to read."""
    small = [np.empty(0, object)]
    for role in sorted(_ZONES):
        zones = _parts(chart, {role})
        zones = zones[shapely.get_dimensions(zones) == 2]
        if 0 < len(zones) <= _MOST_PARTS:
            plane = frame.project(zones)
            shown = shapely.intersects(frame.outline, plane)
            sizes = np.diff(shapely.bounds(plane[shown]).reshape(-1, 2, 2), axis=1)
            if sizes.max(initial=0) < _READABLE * _width(frame):
                small.append(zones[shown])
    return np.concatenate(small)


def _groups(parts: np.ndarray, reaches_km: tuple[float, ...], most: int = 0) -> list[np.ndarray]:
    """Parts in groups of neighbours, largest area first, by the first reach that gives `most`."""
    if not 0 < len(parts) <= _MOST_PARTS:
        return []
    parts = parts[np.argsort(-shapely.area(parts), kind="stable")]
    lon, lat = shapely.get_coordinates(shapely.point_on_surface(parts)).T
    positions_km = geodetic_to_ecef(lat=lat, lon=lon)
    for reach_km in reaches_km:
        group = _nearest_leader(positions_km, reach_km)
        if group.max() < most:
            break
    return [parts[group == number] for number in range(min(group.max() + 1, _MOST_INSETS + 1))]


def _nearest_leader(positions_km: Floats, reach_km: float) -> Ints:
    """Each point that is not yet in a group starts one, with all that are within reach of it."""
    group = np.full(len(positions_km), -1)
    while (free := group < 0).any():
        near = np.linalg.norm(positions_km - positions_km[free][0], axis=1) <= reach_km
        group[free & near] = group.max() + 1
    return group


def _with_context(parts: np.ndarray) -> np.ndarray:
    middle = shapely.point_on_surface(parts[0])
    return np.append(parts, geodesic_circle(lat=middle.y, lon=middle.x, radius_km=_LEAST_RADIUS_KM))


def _frame_round(parts: np.ndarray) -> Frame:
    view = Around(shapely.GeometryCollection(list(parts)))
    return frame_for(view, Sheet(""), aspects=(INSET_ASPECT, INSET_ASPECT))
