"""Shapes in a plane as matplotlib artists, in the house style."""

from typing import Any

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgba
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path

from geoint.drawing.style import Style
from geoint.shapes.planar import WORLD

MARKERS = {"circle": "o", "triangle": "^", "diamond": "D", "square": "s", "star": "*", "cross": "X"}
_DASHES = (0, (4, 2.5))
_SEAMS = WORLD.boundary.buffer(0.002, join_style="mitre")  # borders stop a hair short of them


def path_of(geometry: shapely.Geometry) -> Path:
    """A shape's rings and lines as one path, wound so that holes stay open."""
    parts = np.array([shapely.orient_polygons(geometry)])
    while (shapely.get_type_id(parts) > shapely.GeometryType.POLYGON).any():
        parts = shapely.get_parts(parts)
    lines = np.concatenate([shapely.get_rings(parts), parts[shapely.get_dimensions(parts) == 1]])
    points, line = shapely.get_coordinates(lines, return_index=True)
    starts = np.diff(line, prepend=-1) != 0
    return Path(points, np.where(starts, Path.MOVETO, Path.LINETO).astype(Path.code_type))


def edges_of(geometries: np.ndarray) -> np.ndarray:
    """Lines as they are, and polygons' edges without the cuts along 180° and the poles."""
    edges = np.where(
        shapely.get_dimensions(geometries) == 2, shapely.boundary(geometries), geometries
    )
    cut = (np.abs(shapely.bounds(edges)) > [179.99, 89.99] * 2).any(axis=1)
    edges[cut] = shapely.line_merge(shapely.difference(edges[cut], _SEAMS))
    return edges


def fill(axes: Axes, geometries: np.ndarray, colour: Any, **style: Any) -> None:
    """Fill polygons, with no edge."""
    _add(axes, geometries, facecolors=colour, edgecolors="none", **style)


def stroke(
    axes: Axes,
    geometries: np.ndarray,
    colour: Any,
    width: float,
    dashed: bool = False,
    **style: Any,
) -> None:
    """Draw lines, or the edges of polygons."""
    style |= {"linewidths": width, "linestyles": [_DASHES if dashed else "solid"]}
    _add(axes, geometries, facecolors="none", edgecolors=colour, joinstyle="round", **style)


def _add(axes: Axes, geometries: np.ndarray, **style: Any) -> None:
    empty = Path(np.empty((0, 2)))
    paths = [empty if shape.is_empty else path_of(shape) for shape in geometries]
    collection = PathCollection(paths, transform=axes.transData, **style)
    axes.add_collection(collection, autolim=False).set_in_layout(False)


def legend_key(style: Style, dimension: int, label: str) -> Artist:
    """The legend's entry for points, lines or polygons."""
    dashes = _DASHES if style.dashed else "solid"
    if dimension == 0:
        marker: dict[str, Any] = {"marker": MARKERS[style.marker], "markersize": max(style.size, 5)}
        return Line2D(
            [], [], color=style.colour, ls="", mec="white", mew=0.4, label=label, **marker
        )
    if dimension == 1:
        return Line2D([], [], color=style.colour, lw=style.line_width, ls=dashes, label=label)
    face = to_rgba(style.colour, style.fill_opacity)
    return Patch(fc=face, ec=style.colour, lw=style.line_width, ls=dashes, label=label)
