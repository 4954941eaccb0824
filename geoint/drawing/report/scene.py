"""A Map as data for templates/map.js, in the plane of the projection that its picture has."""

from dataclasses import asdict
from typing import Any

import numpy as np
import shapely
from matplotlib.ticker import MaxNLocator

from geoint.drawing.artists import edges_of
from geoint.drawing.colours import colour_map
from geoint.drawing.figures import Features, Field, Map, Scale, Sheet
from geoint.drawing.frames import Frame, frame_for
from geoint.drawing.maps import scales
from geoint.drawing.pictures import NO_POSITION
from geoint.drawing.report.ground import ground_of
from geoint.drawing.report.packing import packed, packed_shapes
from geoint.drawing.report.tables import column_text, heading, telling_columns
from geoint.drawing.resampling import cell_centres, cell_places, interpolated

_FIELD_CELLS = 250_000
_STEPS_ACROSS = 200_000
_MOST_FEATURES = 200_000
_MOST_HOVER_VALUES, _MOST_HOVER_COLUMNS = 300_000, 14
_MOST_NAMES = 1000


def scene_of(chart: Map, sheet: Sheet) -> dict[str, Any]:
    """All that the page needs to draw a map, as JSON can hold it."""
    frame, used = frame_for(chart.view, sheet), scales(chart)
    items = [
        _field(item, frame, used)
        if isinstance(item, Field)
        else _features(item, chart, frame, used)
        for item in chart.items
        if isinstance(item, Field) or len(item.frame) or item.role == "exceedance"
    ]
    return {
        "bounds": frame.outline.bounds,
        "true_scale": bool(frame.true_scale and frame.bounds),
        "caption": f"{frame.name}. {NO_POSITION}",
        "ground": ground_of(frame, sheet),
        "scales": [_scale(scale) for scale in used],
        "items": items,
    }


def _scale(scale: Scale) -> dict[str, Any]:
    low, high = float(scale.low), float(scale.high)
    ticks = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(low, high)
    colours = colour_map(scale)
    marked = scale.threshold is not None and low <= scale.threshold <= high
    return {
        "label": scale.label,
        "low": low,
        "high": high,
        "threshold": float(scale.threshold or 0) if marked else None,
        "threshold_label": scale.threshold_label,
        "ticks": [float(tick) for tick in ticks if low <= tick <= high],
        "colours": [
            f"#{rgba.tobytes().hex()}" for rgba in colours(np.arange(colours.N), bytes=True)
        ],
    }


def _resolution(span: float, steps: int) -> float:
    """The power of ten that divides a span into at least so many steps."""
    return float(10 ** np.floor(np.log10((span or 1) / steps)))


def _field(field: Field, frame: Frame, used: list[Scale]) -> dict[str, Any]:
    """The field as cells of the plane, bottom row first, each with the place of its centre."""
    west, south, east, north = frame.outline.bounds
    side = np.sqrt((east - west) * (north - south) / _FIELD_CELLS)
    width, height = round((east - west) / side), round((north - south) / side)
    x, y = cell_centres(frame, width, height)
    lon, lat = cell_places(frame, width, height)
    known = np.isfinite(lon) & np.isfinite(lat) & shapely.contains_xy(frame.earth, x, y)
    if field.outline is not None:
        known[known] = shapely.intersects_xy(field.outline, lon[known], lat[known])
    values = np.full(x.shape, np.nan)
    values[known] = interpolated(field, lat[known], lon[known])
    known &= np.isfinite(values)
    step_deg = min(_resolution(np.ptp(lat[known]) + 1e-3, 5000), 0.01) if known.any() else 1
    return {
        "kind": "field",
        "label": field.scale.label,
        "scale": used.index(field.scale),
        "width": width,
        "height": height,
        "values": packed(values, _resolution(field.scale.high - field.scale.low, 1000)),
        "lat": packed(np.where(known, lat, np.nan), step_deg),
        "lon": packed(np.where(known, lon, np.nan), step_deg),
    }


def _features(item: Features, chart: Map, frame: Frame, used: list[Scale]) -> dict[str, Any]:
    rows = item.frame.head(_MOST_FEATURES)
    ground = rows.geometry.to_numpy()
    dimensions = shapely.get_dimensions(ground)
    west, _, east, _ = frame.outline.bounds
    step = (east - west) / _STEPS_ACROSS
    plane = frame.project(ground)
    edges = plane.copy()
    edges[dimensions == 2] = frame.project(edges_of(ground[dimensions == 2]))
    described = {
        "kind": "features",
        "label": _label(item),
        "style": asdict(chart.style_of(item)),
        "dimension": int(dimensions.max()) if len(rows) else 2,
        "points": packed_shapes(plane, 0, step),
        "lines": packed_shapes(edges, 1, step),
        "areas": packed_shapes(plane, 2, step),
        "names": _names(item, plane),
        "most_names": item.most_names,
        "columns": _hover_columns(item, len(rows)),
    }
    if item.colour_by:
        column, scale = item.colour_by
        values = np.clip(rows[column].to_numpy(float), scale.low, scale.high)
        described["scale"] = used.index(scale)
        described["values"] = packed(values, _resolution(scale.high - scale.low, 100_000))
    if item.size_by:
        described["shares"] = packed(item.shares[: len(rows)], 0.001)
    return described


def _label(item: Features) -> str:
    if not len(item.frame):
        return f"{item.label}: nowhere"
    if len(item.frame) > _MOST_FEATURES:
        return f"{item.label} (the first {_MOST_FEATURES:,} of {len(item.frame):,})"
    return item.label


def _hover_columns(item: Features, count: int) -> list[list[Any]]:
    """Heading, unit and values of each column shown on hover: fewer, the more features."""
    most = min(max(_MOST_HOVER_VALUES // max(count, 1), 2), _MOST_HOVER_COLUMNS)
    first = [item.names, item.colour_by and item.colour_by[0]]
    columns = telling_columns(item.frame.head(count), most, first)
    return [[*heading(column.name), column_text(column)] for column in columns]


def _names(item: Features, plane: np.ndarray) -> list[list[Any]]:
    """The names of the first features, each with its place."""
    if item.names is None:
        return []
    names = item.frame[item.names].head(len(plane))
    named = np.flatnonzero(names.notna().to_numpy() & ~shapely.is_empty(plane))[:_MOST_NAMES]
    places = shapely.get_coordinates(shapely.point_on_surface(shapely.make_valid(plane[named])))
    texts = column_text(names.iloc[named])
    return [[text, *place] for text, place in zip(texts, places.tolist(), strict=True)]
