"""The terrain as the shaded relief under a map."""

import numpy as np
from numpy.typing import ArrayLike

from geoint.drawing.figures import Relief
from geoint.earth.surroundings import Surroundings

_POINTS_ACROSS = 1000
_MARGIN = 0.6  # of the longer side: a map shows more than the box of its features


def relief_under(surroundings: Surroundings, *, lat: ArrayLike, lon: ArrayLike) -> Relief | None:
    """Heights over and round the box of some points, or None on a smooth Earth."""
    if surroundings.surface is None:
        return None
    lat, lon = np.ravel(lat), np.ravel(lon)
    if np.ptp(lon % 360) < np.ptp(lon) - 1e-9:  # the points lie across 180°
        lon = lon % 360
    narrowing = max(np.cos(np.radians(lat.mean())), 0.01)
    margin = _MARGIN * max(np.ptp(lat), np.ptp(lon) * narrowing, 0.01)
    half_width = min(np.ptp(lon) / 2 + margin / narrowing, 180)
    rows = np.linspace(max(lat.min() - margin, -90), min(lat.max() + margin, 90), _POINTS_ACROSS)
    columns = (lon.min() + lon.max()) / 2 + np.linspace(-half_width, half_width, _POINTS_ACROSS)
    height_m = surroundings.surface.heights_m(lat=rows[:, None], lon=columns)
    return Relief(rows, columns, np.where(height_m == 0, np.nan, height_m))  # the sea stays blue
