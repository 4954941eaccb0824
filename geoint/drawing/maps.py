"""Draws a Map."""

import math
from typing import Any

import numpy as np
import shapely
from cartopy.mpl.geoaxes import GeoAxes
from matplotlib.artist import Artist
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize, to_rgba
from matplotlib.figure import FigureBase
from matplotlib.transforms import Bbox

from geoint.drawing import artists, basemap
from geoint.drawing.backdrop import backdrop_of
from geoint.drawing.cells import true_minus
from geoint.drawing.colours import colour_map
from geoint.drawing.figures import Features, Field, Map, Scale, Sheet
from geoint.drawing.frames import Frame
from geoint.drawing.labels import Labels
from geoint.drawing.relief import shading
from geoint.drawing.resampling import resampled
from geoint.drawing.style import GREY, INK, Style

_FIELD_PIXELS, _RELIEF_PIXELS = 800, 1200
_INSET_SHARE = 0.4  # of the pixels across a map, and of its names
_MOST_MERGED = 2000  # overlapping zones are filled as one, so that they keep the legend's colour
_MOST_MARKERS, _DOT_PIXELS = 5000, 3
_UNCROWDED = 150  # more markers than this are drawn smaller


def draw_map(axes: GeoAxes, chart: Map, frame: Frame, sheet: Sheet, *, inset: bool = False) -> None:
    """Draw a map on axes that already have their final size."""
    west, south, east, north = frame.outline.bounds
    axes.set(xlim=(west, east), ylim=(south, north), facecolor="white", autoscale_on=False)
    axes.set_boundary(artists.path_of(frame.outline), transform=axes.transData)
    axes.spines["geo"].set(edgecolor=GREY, linewidth=0.7, zorder=8)
    axes.apply_aspect()
    backdrop, share = backdrop_of(frame, sheet), _INSET_SHARE if inset else 1
    basemap.draw_ground(axes, frame, backdrop, under_field=chart.has_field)
    if chart.relief is not None:
        shadows = shading(chart.relief, frame, round(share * _RELIEF_PIXELS))
        place = {"extent": (west, east, south, north), "transform": axes.projection}
        axes.imshow(shadows, origin="lower", interpolation="bilinear", zorder=2.6, **place)
    basemap.draw_graticule(axes, frame, font_size=6.5 if inset else 8)
    labels = Labels(axes)
    if inset:  # room for its letter
        labels.keep_clear(Bbox(axes.transAxes.transform([(0, 0.87), (0.1, 1)])))
    if frame.true_scale and frame.bounds:
        basemap.draw_scale_bar(axes, frame, labels)
    drawn = []
    for order, item in enumerate(chart.items):
        if isinstance(item, Field):
            _draw_field(axes, item, frame, round(share * _FIELD_PIXELS))
        elif len(item.frame):
            _draw_features(axes, item, chart.style_of(item), frame, labels, order / 100)
            drawn.append(item)
    for item in reversed(drawn):  # what is drawn on top is named first
        _name_features(item, frame, labels, math.ceil(share * item.most_names))
    if frame.bounds:
        towns = all(item.role != "city" for item in drawn) and not inset
        basemap.name_places(axes, frame, labels, backdrop.countries, towns=towns)


def _colours(scale: Scale) -> ScalarMappable:
    return ScalarMappable(Normalize(scale.low, scale.high), colour_map(scale))


def _draw_field(axes: GeoAxes, field: Field, frame: Frame, pixels: int) -> None:
    west, south, east, north = frame.outline.bounds
    cut = frame.earth if field.outline is None else frame.project(field.outline)[0]
    if cut.is_empty:
        return
    image = axes.imshow(
        _colours(field.scale).to_rgba(resampled(field, frame, pixels)),
        extent=(west, east, south, north),
        origin="lower",
        interpolation="bilinear",
        transform=axes.projection,
        zorder=2,
    )
    cut = shapely.make_valid(cut) & frame.outline
    image.set_clip_path(artists.path_of(cut), axes.transData)


def _draw_features(
    axes: GeoAxes, item: Features, style: Style, frame: Frame, labels: Labels, order: float
) -> None:
    ground = item.frame.geometry.to_numpy()
    dimension = shapely.get_dimensions(ground)
    colours = np.tile(to_rgba(style.colour), (len(ground), 1))
    if item.colour_by:
        column, scale = item.colour_by
        values = np.clip(item.frame[column].to_numpy(float), scale.low, scale.high)
        colours = _colours(scale).to_rgba(values)
        colours[np.isnan(values)] = to_rgba("white")
    if (areas := dimension == 2).any():
        opacity = 0.85 if item.colour_by else style.fill_opacity
        filled, tints = frame.project(ground[areas]), colours[areas] * [1, 1, 1, opacity]
        if not item.colour_by and item.role != "beam" and 1 < len(filled) <= _MOST_MERGED:
            filled, tints = np.array([shapely.union_all(shapely.make_valid(filled))]), tints[:1]
        artists.fill(axes, filled, tints, zorder=5 + order)
    if (lines := dimension > 0).any():
        edges = frame.project(artists.edges_of(ground[lines]))
        width = style.line_width * (1 if frame.bounds else 0.7)
        artists.stroke(axes, edges, colours[lines], width, style.dashed, zorder=5 + order)
    xy, row = frame.project_points(np.where(lines, shapely.Point(), ground))
    if len(row) > _MOST_MARKERS:  # only the first in each dot of the picture can be seen
        dots = axes.transData.transform(xy) // _DOT_PIXELS
        first = np.sort(np.unique(dots[:, 0] * 1e6 + dots[:, 1], return_index=True)[1])
        xy, row = xy[first], row[first]
    xy, row = xy[::-1], row[::-1]  # earlier rows on top
    if len(row):
        size = style.size * np.clip((_UNCROWDED / len(row)) ** 0.25, 0.3, 1)
        sizes = np.full(len(ground), size**2)
        if item.size_by:
            sizes *= 0.6 + 9 * item.shares
        axes.scatter(
            *xy.T,
            s=sizes[row],
            c=colours[row],
            marker=artists.MARKERS[style.marker],
            edgecolors=INK if item.colour_by else "white",
            linewidths=0.4 if len(row) < 2000 else 0,
            transform=axes.transData,
            zorder=10 + order,
            clip_on=False,
            rasterized=len(row) > 5000,
        )
        kept_clear = _UNCROWDED if len(row) <= _UNCROWDED else item.most_names
        labels.keep_clear_of(xy[::-1][:kept_clear], size * 0.8)


def _name_features(item: Features, frame: Frame, labels: Labels, most: int) -> None:
    if item.names is None or not most:
        return
    rows = item.frame[item.frame[item.names].notna().to_numpy()].head(_MOST_MARKERS)
    plane, placed = frame.project(rows.geometry.to_numpy()), 0
    for row in np.flatnonzero(shapely.intersects(frame.outline, plane))[: 4 * most]:
        point = shapely.point_on_surface(shapely.make_valid(plane[row]) & frame.outline)
        if placed < most and not point.is_empty:
            placed += labels.add(point.x, point.y, rows[item.names].iloc[row])


def mark_inset(axes: GeoAxes, inset: GeoAxes, frame: Frame, shown: Frame, letter: str) -> None:
    """Letter an inset and, where the map covers its ground, outline that ground on the map."""
    style: dict[str, Any] = {"size": 9, "weight": "bold", "zorder": 21}
    box = {"boxstyle": "square,pad=0.25", "fc": "white", "ec": INK, "lw": 0.6}
    inset.text(0.025, 0.965, letter, va="top", transform=inset.transAxes, bbox=box, **style)
    rim = shapely.segmentize(shown.outline, shown.outline.length / 40)
    lon, lat = shown.to_ground(*shapely.get_coordinates(rim).T)
    if shapely.intersects_xy(frame.domain, lon, lat).all():
        x, y = frame.to_plane(np.column_stack([lon, lat])).T
        west, _, east, _ = frame.outline.bounds
        if np.ptp(x) < (east - west) / 2 and shapely.contains_xy(frame.outline, x, y).any():
            axes.plot(x, y, color=INK, lw=0.7, transform=axes.transData, zorder=9)
            axes.annotate(letter, (x.max(), y.min()), (2, -9), textcoords="offset points", **style)


def legend_keys(chart: Map) -> list[Artist]:
    """One entry for each set of features. An empty exceedance zone says so."""
    keys = []
    for item in chart.items:
        if isinstance(item, Features) and item.label:
            if len(item.frame):
                dimension = shapely.get_dimensions(item.frame.geometry.to_numpy()).max()
                keys.append(artists.legend_key(chart.style_of(item), dimension, item.label))
            elif item.role == "exceedance":
                keys.append(artists.legend_key(chart.style_of(item), 2, f"{item.label}: nowhere"))
    return keys


def scales(chart: Map) -> list[Scale]:
    """The colour scales that a map uses, each once."""
    used = [
        item.scale if isinstance(item, Field) else item.colour_by and item.colour_by[1]
        for item in chart.items
    ]
    return [scale for scale in dict.fromkeys(used) if scale]


def draw_colour_bar(
    space: FigureBase, scale: Scale, box: tuple[float, float, float, float]
) -> None:
    """A level bar with its threshold marked."""
    axes = space.add_axes(box)
    bar = space.colorbar(_colours(scale), cax=axes, orientation="horizontal")
    bar.set_label(scale.label, fontsize=9, labelpad=3)
    axes.tick_params(labelsize=8.5)
    axes.grid(visible=False)
    if scale.threshold is not None and scale.low <= scale.threshold <= scale.high:
        axes.axvline(scale.threshold, ymin=0, ymax=1.25, color=INK, lw=1.6, clip_on=False)
        text = true_minus(f"{scale.threshold_label}: {scale.threshold:g}")
        axes.text(
            scale.threshold, 1.6, text, ha="center", size=8.5, transform=axes.get_xaxis_transform()
        )
