"""A level field as an image in a map's projection."""

import numpy as np
from scipy import ndimage

from geoint.core.arrays import Floats
from geoint.drawing.figures import Field
from geoint.drawing.frames import Frame

_BLEED_PIXELS = 3


def cell_centres(frame: Frame, width: int, height: int) -> tuple[Floats, ...]:
    """x and y of each cell of an image over the bounds of the frame's outline."""
    west, south, east, north = frame.outline.bounds
    x = west + (np.arange(width) + 0.5) * (east - west) / width
    y = south + (np.arange(height) + 0.5) * (north - south) / height
    return np.meshgrid(x, y)


def resampled(field: Field, frame: Frame, width: int) -> Floats:
    """The field over the bounds of the frame's outline, bottom row first; NaN where it has none.

    It bleeds a little past the Earth's edge, so that cutting it to the outline leaves no steps.
    """
    west, south, east, north = frame.outline.bounds
    height = max(round(width * (north - south) / (east - west)), 2)
    lon, lat = frame.to_ground(*cell_centres(frame, width, height))
    on_earth = np.isfinite(lon) & np.isfinite(lat)
    image = np.full(lon.shape, np.nan)
    image[on_earth] = interpolated(field, lat[on_earth], lon[on_earth])
    if on_earth.any() and not on_earth.all():
        distance, nearest = ndimage.distance_transform_edt(~on_earth, return_indices=True)
        image = np.where(distance <= _BLEED_PIXELS, image[tuple(nearest)], np.nan)
    return image


def interpolated(field: Field, lat: Floats, lon: Floats) -> Floats:
    """Bilinear among the nodes that have a value, out to half a cell beyond them."""
    lat_step, lon_step = field.lat[1] - field.lat[0], field.lon[1] - field.lon[0]
    west = field.lon[0] - lon_step / 2
    rows, columns = (lat - field.lat[0]) / lat_step, (lon - west) % 360 / lon_step - 0.5
    known = np.isfinite(field.values)
    weight, total = (
        ndimage.map_coordinates(grid, [rows, columns], order=1, mode="nearest")
        for grid in (known.astype(float), np.where(known, field.values, 0.0))
    )
    inside = (rows > -0.5) & (rows < len(field.lat) - 0.5) & (columns < len(field.lon) - 0.5)
    enough = inside & (weight > (0.5 if field.outline is None else 1e-6))
    return np.divide(total, weight, out=np.full(len(lat), np.nan), where=enough)
