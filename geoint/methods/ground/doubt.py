"""Exact paths for the cells of a map on which its zone turns."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Chunk, Floats
from geoint.earth.ellipsoid import ground_distance_km, wrap_longitude
from geoint.methods.ground.least_map import LeastMap, LeastMapper, Squares, whole_cells
from geoint.methods.ground.loss_map import LossMap
from geoint.methods.ground.zone import Zone, farthest_cell, zone_of_quarters

Runner = Callable[[Callable[[int], Chunk], int], Iterable[Chunk]]
"""Calls a function for each index up to a count, here or elsewhere, and yields what it returns."""

# The work is counted in points of profiles, so that a result does not depend on the computer.
_PATHS_A_CELL, _POINTS_TO_START_A_PATH = 10, 150
_POINTS_A_CHUNK = 10_000_000
_FEWEST_POINTS, _USUAL_POINTS = 60_000_000, 200_000_000
_POINTS_FOR_EACH_CELL = (15, 600)  # of a very large map, and of a small one

_MORE_SPLITS, _OUTLIERS_A_ROUND = 4, 400


class Place(NamedTuple):
    """A point, and the loss of its path."""

    lat: float
    lon: float
    loss_db: float


class SettledMap(NamedTuple):
    """A map for one needed loss, after its doubtful cells have had exact paths."""

    centres: LossMap
    least: LossMap
    """The least loss anywhere in each cell. A cell without terrain has that with no shielding if
    even that is enough, and is otherwise not assessed."""
    zone: Zone
    farthest: Place | None
    """The farthest point that was found to exceed."""


def settled(
    mapper: LeastMapper, found: LeastMap, needed_db: float, run: Runner, effort: float = 1.0
) -> SettledMap:
    """Split the cells that may lie on the edge of the zone in four, and outline the zone.

    `effort` scales how many cells can be split.
    """
    cells, ends = _doubtful_cells(mapper, found, needed_db, effort)
    work = partial(_split, mapper, cells, ends)
    parts = list(run(work, len(ends) - 1)) if cells.row.size else []
    exact_db = np.concatenate([np.empty((0, 5), np.float32), *(part["db"] for part in parts)])
    has_terrain = ~np.isnan(exact_db).any(axis=1)
    cells, exact_db = cells.some(has_terrain), exact_db[has_terrain]
    row, column = cells.row.astype(int), cells.column.astype(int)

    grid, in_radius = found.centres.grid, found.centres.in_radius
    loss_db, least_db = found.centres.loss_db.copy(), found.least_db.copy()
    loss_db[row, column] = exact_db[:, 0]
    farthest = None
    cell = farthest_cell(grid, loss_db < needed_db)
    if cell is not None:
        lon = float(wrap_longitude(grid.lon[cell[1]]))
        farthest = Place(float(grid.lat[cell[0]]), lon, float(loss_db[cell]))
    quarters_db = exact_db[:, 1:].ravel()
    quarters_db, farthest = _search_outliers(
        mapper, cells.quarters(), quarters_db, needed_db, farthest
    )
    quarters_db = quarters_db.reshape(-1, 4)
    least_db[row, column] = np.minimum(quarters_db.min(axis=1), exact_db[:, 0])

    # A cell at the edge of the terrain is in the zone if its centre is known to exceed.
    least_db[found.lacks_terrain & (least_db < needed_db) & ~(loss_db < needed_db)] = np.nan
    centres, least = LossMap(grid, loss_db, in_radius), LossMap(grid, least_db, in_radius)
    zone = zone_of_quarters(least, needed_db, (row, column), quarters_db, cell)
    return SettledMap(centres, least, zone, farthest)


def _search_outliers(
    mapper: LeastMapper,
    squares: Squares,
    least_db: Floats,
    needed_db: float,
    farthest: Place | None,
) -> tuple[Floats, Place | None]:
    """The zone's reach is its headline. So a square beyond the farthest place that is known to
    exceed is split further, until it is clear or a point of it exceeds too."""
    known_km = 0.0 if farthest is None else _km(mapper, farthest.lat, farthest.lon)
    owner = np.flatnonzero(least_db < needed_db)  # the square of which each part is a part
    parts, parts_db = squares.some(owner), least_db[owner]
    least_db = least_db.copy()
    least_db[owner] = np.inf
    for _ in range(_MORE_SPLITS):
        km = _km(mapper, *mapper.places(parts.row, parts.column))
        split = np.argsort(-km, kind="stable")[: min((km > known_km).sum(), _OUTLIERS_A_ROUND)]
        if not split.size:
            break
        np.minimum.at(least_db, np.delete(owner, split), np.delete(parts_db, split))
        parts, owner = parts.some(split).quarters(), owner[split].repeat(4)
        exact = mapper.in_squares(parts)
        parts_db = np.where(exact["lacks_terrain"], parts_db[split].repeat(4), exact["least_db"])
        lat, lon = mapper.places(parts.row, parts.column)
        km = np.where(exact["loss_db"] < needed_db, _km(mapper, lat, lon), 0)
        if km.max() > known_km:
            i, known_km = km.argmax(), km.max()
            farthest = Place(lat[i], float(wrap_longitude(lon[i])), float(exact["loss_db"][i]))
        is_clear = parts_db >= needed_db
        np.minimum.at(least_db, owner[is_clear], parts_db[is_clear])
        parts, parts_db, owner = parts.some(~is_clear), parts_db[~is_clear], owner[~is_clear]
    np.minimum.at(least_db, owner, parts_db)
    return least_db, farthest


def _km(mapper: LeastMapper, lat: ArrayLike, lon: ArrayLike) -> Any:
    grid = mapper.grid
    return ground_distance_km(lat=grid.site_lat, lon=grid.site_lon, to_lat=lat, to_lon=lon)


def _doubtful_cells(
    mapper: LeastMapper, found: LeastMap, needed_db: float, effort: float
) -> tuple[Squares, list[int]]:
    """As many as can be afforded, and where each chunk of them ends. One that is left out keeps
    the map's own least loss, which errs outward."""
    loss_db, least_db = found.centres.loss_db, found.least_db
    spread_db = loss_db - least_db
    doubtful = (least_db < needed_db) & (needed_db < loss_db)
    row, column = np.nonzero(doubtful & ~found.lacks_terrain)
    km = _km(mapper, mapper.grid.lat[row], mapper.grid.lon[column])
    points = _PATHS_A_CELL * (km / mapper.surroundings.step_km + _POINTS_TO_START_A_PATH)
    for_large, for_small = np.multiply(_POINTS_FOR_EACH_CELL, np.count_nonzero(spread_db >= 0))
    if mapper.surroundings.surface is None:
        effort /= 4  # a smooth zone has one edge, so there is little to gain
    most_points = effort * np.clip(for_small, _FEWEST_POINTS, _USUAL_POINTS + for_large)

    # First come those that are most likely to leave the zone.
    clearance = (least_db[row, column] - needed_db) / spread_db[row, column]
    order = np.argsort(-clearance, kind="stable")
    chosen = np.sort(order[np.cumsum(points[order]) <= most_points])
    chunk = np.cumsum(points[chosen]) // _POINTS_A_CHUNK
    ends = [0, *(np.flatnonzero(np.diff(chunk)) + 1).tolist(), chosen.size]
    return whole_cells(row[chosen], column[chosen]), ends


def _split(mapper: LeastMapper, cells: Squares, ends: list[int], index: int) -> Chunk:
    """For each cell of a chunk: the loss at its centre, and the least in each quarter."""
    some = cells.some(slice(ends[index], ends[index + 1]))
    found, count = mapper.in_squares(some.joined(some.quarters())), some.row.size
    least_db = np.where(found["lacks_terrain"], np.nan, found["least_db"])
    return {"db": np.column_stack([found["loss_db"][:count], least_db[count:].reshape(-1, 4)])}
