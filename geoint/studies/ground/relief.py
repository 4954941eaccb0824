"""Maps over the terrain, which is drawn as shaded relief."""

from collections.abc import Sequence

import numpy as np
import shapely

from geoint.drawing.figures import Around, Features, Field, Map, Relief
from geoint.earth.surroundings import Surroundings

_POINTS_ACROSS = 1000
_MARGIN = 0.6  # of the longer side: a map shows more than the box of its features


def map_over_relief(
    title: str,
    subtitle: str,
    view: shapely.Geometry,
    items: Sequence[Field | Features],
    surroundings: Surroundings,
) -> Map:
    """A map that frames `view`, with the items that have something to show."""
    drawn = [item for item in items if isinstance(item, Field) or len(item.frame)]
    return Map(title, subtitle, Around(view), drawn, _relief_under(view, surroundings))


def _relief_under(view: shapely.Geometry, surroundings: Surroundings) -> Relief | None:
    """Heights over and round the box of a view, or None on a smooth Earth."""
    if surroundings.surface is None:
        return None
    lon, lat = shapely.get_coordinates(view).T
    if np.ptp(lon % 360) < np.ptp(lon) - 1e-9:  # the points lie across 180°
        lon = lon % 360
    narrowing = max(np.cos(np.radians(lat.mean())), 0.01)
    margin = _MARGIN * max(np.ptp(lat), np.ptp(lon) * narrowing, 0.01)
    half_width = min(np.ptp(lon) / 2 + margin / narrowing, 180)
    rows = np.linspace(max(lat.min() - margin, -90), min(lat.max() + margin, 90), _POINTS_ACROSS)
    columns = (lon.min() + lon.max()) / 2 + np.linspace(-half_width, half_width, _POINTS_ACROSS)
    height_m = surroundings.surface.heights_m(lat=rows[:, None], lon=columns)
    return Relief(rows, columns, np.where(height_m == 0, np.nan, height_m))  # the sea stays blue
