"""The least loss to any point of a territory, by exact paths."""

from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from geoint.core.arrays import Bools, Floats
from geoint.earth.ellipsoid import wrap_longitude
from geoint.methods.ground.border import cells_touching
from geoint.methods.ground.least_map import LeastMap, LeastMapper, Squares, whole_cells

SEARCH_ERROR_DB = 0.02
"""How far under the true least loss on a territory the search may end."""

_ROUNDS, _SQUARES_A_ROUND, _SMALLEST_SIDE = 24, 32, 1 / 128


class LeastOnTerritory(NamedTuple):
    """The least loss to the part of a territory that a map covers."""

    known_db: float
    """Where the paths have terrain. NaN if none has."""
    lat: float
    lon: float
    unshielded_db: float
    """With no shielding, where they lack terrain. Infinite if none does."""


def least_on(mapper: LeastMapper, found: LeastMap, territory: Geometry) -> LeastOnTerritory | None:
    """Search a territory by splitting its worst squares again and again. None if it lies beyond
    the map."""
    touching = cells_touching(mapper.grid, territory) & found.centres.in_radius
    if not touching.any():
        return None
    unshielded_db = float(found.least_db[touching & found.lacks_terrain].min(initial=np.inf))
    row, column = np.nonzero(touching & ~found.lacks_terrain)
    # No other cell can come to be split.
    least_db = found.least_db[row, column]
    count = min(_ROUNDS * _SQUARES_A_ROUND + 1, row.size)
    worst = np.argsort(least_db, kind="stable")[:count]
    squares, least_db = whole_cells(row[worst], column[worst]), least_db[worst]
    is_settled = np.zeros(count, bool)
    shapely.prepare(territory)
    for _ in range(_ROUNDS):
        if not least_db.size or is_settled[0]:
            break
        split = np.flatnonzero(~is_settled)[:_SQUARES_A_ROUND]
        parts = squares.some(split).quarters()
        parts = parts.some(_touch(mapper, parts, territory))
        kept = np.delete(np.arange(least_db.size), split)
        squares, least_db, is_settled = squares.some(kept), least_db[kept], is_settled[kept]
        if parts.row.size:
            exact = mapper.in_squares(parts)
            known = ~exact["lacks_terrain"]
            unshielded_db = float(exact["least_db"][~known].min(initial=unshielded_db))
            is_close = exact["loss_db"] - exact["least_db"] < SEARCH_ERROR_DB / 2
            squares = squares.joined(parts.some(known))
            least_db = np.append(least_db, exact["least_db"][known])
            is_settled = np.append(is_settled, (is_close | (parts.side <= _SMALLEST_SIDE))[known])
        order = np.argsort(least_db, kind="stable")
        squares, least_db, is_settled = squares.some(order), least_db[order], is_settled[order]
    if not least_db.size:
        nowhere = LeastOnTerritory(np.nan, np.nan, np.nan, unshielded_db)
        return nowhere if np.isfinite(unshielded_db) else None
    lat, lon = mapper.places(squares.row[:1], squares.column[:1])
    place = float(lat[0]), float(wrap_longitude(lon[0]))
    return LeastOnTerritory(float(least_db[0]), *place, unshielded_db)


def _touch(mapper: LeastMapper, squares: Squares, territory: Geometry) -> Bools:
    half: Floats = squares.side / 2
    south, west = mapper.places(squares.row - half, squares.column - half)
    north, east = mapper.places(squares.row + half, squares.column + half)
    turns = np.array([[-360], [0], [360]])
    boxes = shapely.box(west + turns, south, east + turns, north)
    return np.asarray(shapely.intersects(territory, boxes).any(axis=0))
