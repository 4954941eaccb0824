"""Terrain models that show the sea at another height than 0, as ellipsoidal heights do.

A raised sea would be taken as land, where ducts are rarer. A sunken one would stand as a wall above
the coast. Both give too much loss. So the model's own sea is found, and is taken as its datum.
"""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from geoint.core import notices
from geoint.core.arrays import Bools, Floats, Ints
from geoint.earth.coast import nearest_shore
from geoint.earth.surface import Surface
from geoint.earth.terrain_model import Terrain

_GEOID_M = (-110.0, 90.0)  # the sea's height above the WGS 84 ellipsoid is within these
_LEVEL_M = 1.01  # a model in whole metres has steps of 1 m on its sea
_MOST_NODES, _NODE_KM = 150, 0.5  # along each side of a model, and their least spacing
_OPEN_SEA_KM = 5.0  # the bundled coast is never farther out than this
_NEAR_SHORE_KM, _ABOVE_FLAT_COASTS_M = 1.0, 10.0
_LARGER_THAN_ANY_ISLAND_KM2 = 400.0  # than any level one that the bundled map lacks
_ROWS_AT_ONCE = 256


def at_sea_level(surface: Surface) -> Surface:
    """The surface with the sea of each model at sea level. Most often it is the same object."""
    models = [_levelled(model) for model in surface]
    if all(new is old for new, old in zip(models, surface, strict=True)):
        return surface
    return Surface(models)


def _levelled(model: Terrain) -> Terrain:
    # The nodes are some of the model's own cells, without its rim.
    least_stride = _NODE_KM * 1000 / model.cell_sides_m[0]
    stride = int(np.ceil(max(least_stride, max(model.heights_m.shape) / _MOST_NODES)))
    rows, columns = (np.arange(1, size - 1, stride) for size in model.heights_m.shape)
    height_m = model.heights_m[np.ix_(rows, columns)].astype(float)
    is_level = _is_level(height_m)
    if not is_level.any():
        return model
    lat, lon = model.grid.places(*np.meshgrid(rows, columns, indexing="ij"))
    if not np.isfinite(lat + lon).all():
        return model
    inland_km, water_m = nearest_shore(lat=lat.clip(-90, 90), lon=lon)
    above_m = height_m - water_m  # NaN by a lake, whose height only the model gives
    node_km2 = np.prod(model.cell_sides_m) * (stride / 1000) ** 2
    sea = _sea(above_m, inland_km, is_level, node_km2)
    if not (np.abs(above_m[sea]) > _LEVEL_M).any():
        return model
    usual_m = float(np.median(above_m[sea]))
    if usual_m < 0 and not _coast_is_sunk_too(above_m, inland_km, usual_m):
        return model  # it shows the sea floor

    nearest = ndimage.distance_transform_edt(~sea, return_distances=False, return_indices=True)
    datum_m = ndimage.uniform_filter(above_m[tuple(nearest)], size=3, mode="nearest")
    notices.warn(
        f"The terrain model has the sea at {usual_m:.0f} m, so its heights are probably above the "
        "ellipsoid. They are moved to put the sea at sea level. height_m is above that level."
    )
    return replace(model, heights_m=_moved(model, datum_m, rows, columns))


def _is_level(height_m: Floats) -> Bools:
    """The nodes that have the same height as all their neighbours, at which the sea could be."""
    highest = ndimage.maximum_filter(np.nan_to_num(height_m, nan=1e6), size=3, mode="nearest")
    lowest = ndimage.minimum_filter(np.nan_to_num(height_m, nan=-1e6), size=3, mode="nearest")
    return (highest - lowest <= _LEVEL_M) & (lowest > _GEOID_M[0]) & (highest < _GEOID_M[1])


def _sea(above_m: Floats, inland_km: Floats, is_level: Bools, node_km2: float) -> Bools:
    """The level parts of the bundled sea that can be neither an island nor a flat coast."""
    offshore = inland_km < -_NEAR_SHORE_KM
    regions, count = ndimage.label(is_level & offshore & np.isfinite(above_m))
    sea = np.zeros(regions.shape, bool)
    for number in range(1, count + 1):
        region = regions == number
        level_m = np.median(above_m[region])
        is_clear_of_land = inland_km[region].min() < -_OPEN_SEA_KM
        if not is_clear_of_land and _LEVEL_M < abs(level_m) < _ABOVE_FLAT_COASTS_M:
            continue
        # An island has lower water, or no data, round it.
        is_lowest = np.mean(above_m[offshore] >= above_m[region].min() - _LEVEL_M) > 0.95
        is_most = region.sum() > offshore.sum() / 4
        if region.sum() * node_km2 > _LARGER_THAN_ANY_ISLAND_KM2 or (is_lowest and is_most):
            sea |= region
    return sea


def _coast_is_sunk_too(above_m: Floats, inland_km: Floats, sea_m: float) -> bool:
    """Whether some of the coast lies between the model's sea and sea level."""
    coast_m = above_m[(inland_km > 0) & (inland_km < 4 * _OPEN_SEA_KM)]
    is_sunk = (coast_m > sea_m + _LEVEL_M) & (coast_m < sea_m / 2)
    return bool(is_sunk.sum() > 0.02 * coast_m.size)


def _moved(model: Terrain, datum_m: Floats, rows: Ints, columns: Ints) -> NDArray[np.float32]:
    heights_m = model.heights_m.copy()
    down = np.interp(np.arange(heights_m.shape[0]), rows, np.arange(rows.size))
    across = np.interp(np.arange(heights_m.shape[1]), columns, np.arange(columns.size))
    for start in range(0, down.size, _ROWS_AT_ONCE):
        part = slice(start, start + _ROWS_AT_ONCE)
        nodes = np.meshgrid(down[part], across, indexing="ij")
        block = heights_m[part]
        block -= ndimage.map_coordinates(datum_m, nodes, order=1, mode="nearest")
        block[np.abs(block) <= _LEVEL_M] = 0  # water is known by being exactly at sea level
    return heights_m
