"""Terrain as a shaded image in a map's projection."""

import numpy as np
from matplotlib.colors import LightSource

from geoint.core.arrays import Floats
from geoint.drawing.figures import Relief
from geoint.drawing.frames import Frame
from geoint.drawing.resampling import cell_places, interpolated

_SUN_ELEVATION_DEG = 45.0
_STEEP_SLOPE = 0.6  # heights are scaled until the steeper slopes show as this, on plains too
_MOST_EXAGGERATION = 25.0
_DARKEST = 0.55  # opacity of a slope that faces away from the sun


def shading(relief: Relief, frame: Frame, width: int) -> Floats:
    """Shadows as a black RGBA image over the frame's outline, bottom row first. It is clear on
    slopes that face the sun and where there is no terrain, so it can lie over a field's colours."""
    west, south, east, north = frame.outline.bounds
    height = max(round(width * (north - south) / (east - west)), 2)
    lon, lat = cell_places(frame, width, height)
    on_earth = np.isfinite(lon) & np.isfinite(lat)
    ground_m = np.full(lon.shape, np.nan)
    ground_m[on_earth] = interpolated(relief.as_field(), lat[on_earth], lon[on_earth])
    image, step = np.zeros((height, width, 4)), (east - west) / width
    rise_north, rise_east = np.gradient(ground_m, step)
    slope = np.hypot(rise_north, rise_east)
    if not (slope > 0).any():
        return image
    scale = min(_STEEP_SLOPE / np.percentile(slope[slope > 0], 95), _MOST_EXAGGERATION)
    normal = np.stack([-scale * rise_east, -scale * rise_north, np.ones_like(slope)], axis=-1)
    light = normal @ LightSource(315, _SUN_ELEVATION_DEG).direction / np.hypot(1, scale * slope)
    image[..., 3] = _DARKEST * np.nan_to_num(np.clip(0.9 - light, 0, 1))
    return image
