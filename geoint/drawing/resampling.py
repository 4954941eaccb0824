"""A level field as an image in a map's projection."""

import numpy as np

from geoint.core.arrays import Floats, Ints
from geoint.drawing.figures import Field
from geoint.drawing.frames import Frame

_BLEED_PIXELS = 3
_LATTICE_CELLS = 8


def cell_centres(frame: Frame, width: int, height: int) -> tuple[Floats, ...]:
    """x and y of each cell of an image over the bounds of the frame's outline."""
    west, south, east, north = frame.outline.bounds
    x = west + (np.arange(width) + 0.5) * (east - west) / width
    y = south + (np.arange(height) + 0.5) * (north - south) / height
    return np.meshgrid(x, y)


def cell_places(frame: Frame, width: int, height: int) -> tuple[Floats, Floats]:
    """Longitudes and latitudes of those cells; infinite off the Earth.

    Inverting a projection is slow. So where that is right to a tenth of a cell, a coarse lattice is
    inverted and the cells between are interpolated.
    """
    x, y = cell_centres(frame, width, height)
    nodes = [np.unique(np.append(np.arange(0, n, _LATTICE_CELLS), n - 1)) for n in x.shape]
    lattice = np.ix_(*nodes)
    places = np.array(frame.to_ground(x[lattice], y[lattice]))
    if np.isfinite(places).all():
        lon, lat = (_between(_between(part, nodes[1]).T, nodes[0]).T for part in places)
        middles = np.ix_(*((along[1:] + along[:-1]) // 2 for along in nodes))
        found = frame.to_plane(np.column_stack([lon[middles].ravel(), lat[middles].ravel()]))
        error = np.abs(found - np.column_stack([x[middles].ravel(), y[middles].ravel()]))
        if error.max() < (x[0, 1] - x[0, 0]) / 10:
            return lon, lat
    return frame.to_ground(x, y)


def _between(values: Floats, nodes: Ints) -> Floats:
    return np.array([np.interp(np.arange(nodes[-1] + 1), nodes, row) for row in values])


def resampled(field: Field, frame: Frame, width: int) -> Floats:
    """The field over the bounds of the frame's outline, bottom row first; NaN where it has none.

    It bleeds a little past the Earth's edge, so that cutting it to the outline leaves no steps.
    """
    from scipy import ndimage  # slow to import, and many maps have no field

    west, south, east, north = frame.outline.bounds
    height = max(round(width * (north - south) / (east - west)), 2)
    lon, lat = cell_places(frame, width, height)
    on_earth = np.isfinite(lon) & np.isfinite(lat)
    image = np.full(lon.shape, np.nan)
    image[on_earth] = interpolated(field, lat[on_earth], lon[on_earth])
    if on_earth.any() and not on_earth.all():
        distance, nearest = ndimage.distance_transform_edt(~on_earth, return_indices=True)
        image = np.where(distance <= _BLEED_PIXELS, image[tuple(nearest)], np.nan)
    return image


def interpolated(field: Field, lat: Floats, lon: Floats) -> Floats:
    """Bilinear among the nodes that have a value, out to half a cell beyond them."""
    from scipy import ndimage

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
