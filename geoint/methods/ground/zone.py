"""Where the loss of a map is too low, as outlines that err outward."""

from dataclasses import dataclass

import numpy as np
import shapely
from numpy.typing import ArrayLike
from scipy import ndimage
from shapely import Geometry

from geoint.core.arrays import Bools, Floats, Ints
from geoint.earth.ellipsoid import GEOD, wrap_longitude
from geoint.methods.ground.grid import MapGrid
from geoint.methods.ground.loss_map import LossMap
from geoint.shapes import grid_zone
from geoint.shapes.planar import Outline, finished, folded, repaired, starts_edge

AZIMUTHS = 360
_STRAIGHT_DEG = 1e-9
_UPPER, _EASTERN = np.array([[0, 0, 1, 1], [0, 1, 0, 1]])  # which of the four quarters


@dataclass(frozen=True, eq=False)
class Zone:
    """The part of a loss map where a threshold is exceeded.

    Attributes
    ----------
    outline : Geometry
        The zone with its islands and holes, in longitude and latitude. It may be empty.
    not_assessed : Geometry
        Where terrain is missing, so that nothing is known.
    distance_km : ndarray
        How far the outline lies from the site at most, for each whole degree of azimuth from
        north and the half degree on either side of it.
    not_assessed_km : ndarray
        The same for `not_assessed`. Where it is the larger, the zone may reach that far.
    farthest_cell : tuple of int, or None
        The row and the column of the farthest cell that exceeds.
    reaches_radius, reaches_terrain_edge : bool
        Whether the zone is cut off there, and so may go on beyond.
    """

    outline: Geometry
    not_assessed: Geometry
    distance_km: Floats
    not_assessed_km: Floats
    farthest_cell: tuple[int, int] | None
    reaches_radius: bool
    reaches_terrain_edge: bool

    @property
    def max_distance_km(self) -> float:
        """The radius in km of the circle round the site that encloses the zone."""
        return float(self.distance_km.max())

    @property
    def is_open(self) -> bool:
        """Whether the zone may go on beyond what was assessed."""
        return self.reaches_radius or self.reaches_terrain_edge


def zone_of(loss_map: LossMap, needed_loss_db: ArrayLike) -> Zone:
    """Outline the cells whose loss is less than is needed.

    The outline takes in every neighbour of such a cell, and runs along their outer edges. That
    margin covers the ground between the cells' centres, and the map's own error.

    Parameters
    ----------
    loss_map : LossMap
        The losses.
    needed_loss_db : array_like
        The loss in dB at which the threshold is just met: one value, or one for each cell.

    Returns
    -------
    Zone
    """
    grid = loss_map.grid
    over = loss_map.loss_db < np.asarray(needed_loss_db)
    grown = ndimage.maximum_filter(over, size=3, mode=_modes(grid))
    outline, gaps = _outline(grid, grown), _outline(grid, loss_map.not_assessed, level=0.01)
    return Zone(
        _without_needless_points(outline),
        _without_needless_points(gaps),
        _distance_by_azimuth_km(grid, outline),
        _distance_by_azimuth_km(grid, gaps),
        farthest_cell(grid, over),
        *_where_cut_off(loss_map, grown),
    )


def zone_of_quarters(
    least: LossMap,
    needed_db: float,
    split: tuple[Ints, Ints],
    quarters_db: Floats,
    farthest: tuple[int, int] | None,
) -> Zone:
    """The zone from the least loss in each cell, which needs no margin round it.

    The cells at the rows and columns of `split` are outlined by their quarters. `quarters_db` has
    the least loss in each: south-west, south-east, north-west and north-east.
    """
    grid, over = least.grid, least.loss_db < needed_db
    fine = over.repeat(2, axis=0).repeat(2, axis=1)
    row, column = (2 * values[:, None] for values in split)
    fine[row + _UPPER, column + _EASTERN] = quarters_db < needed_db
    outline, gaps = _along_edges(grid, fine), _along_edges(grid, least.not_assessed)
    # An edge counts with its farther end, so long ones are cut up.
    cell_deg = grid.lat[1] - grid.lat[0]
    return Zone(
        outline,
        gaps,
        _distance_by_azimuth_km(grid, shapely.segmentize(outline, cell_deg)),
        _distance_by_azimuth_km(grid, shapely.segmentize(gaps, cell_deg)),
        farthest,
        *_where_cut_off(least, ndimage.maximum_filter(over, size=3, mode=_modes(grid))),
    )


def _modes(grid: MapGrid) -> tuple[str, str]:
    """How a filter goes on beyond the grid. Round a pole, the grid closes on itself."""
    whole_turn = np.isclose((grid.lon[1] - grid.lon[0]) * grid.lon.size, 360)
    return "nearest", "wrap" if whole_turn else "nearest"


def _where_cut_off(loss_map: LossMap, grown: Bools) -> tuple[bool, bool]:
    """Whether a zone, with the cells next to it, meets the radius and the edge of the terrain."""
    unknown, beyond, at_terrain_edge = loss_map.not_assessed, ~loss_map.in_radius, False
    touched = grown & unknown
    if touched.any():  # a void that assessed ground encloses is no edge
        regions = ndimage.label(unknown | beyond, np.ones((3, 3)))[0]
        at_terrain_edge = bool(np.isin(regions[touched], np.unique(regions[beyond])).any())
    return bool((grown & beyond).any()), at_terrain_edge


def _along_edges(grid: MapGrid, chosen: Bools) -> Geometry:
    """The outline of some cells of a grid, or of equal parts of its cells."""
    from rasterio import features

    if not chosen.any():
        return shapely.Polygon()
    rows, columns = (np.flatnonzero(chosen.any(axis=axis)) for axis in (1, 0))
    box = chosen[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1].astype(np.uint8)
    pieces = [shapely.geometry.shape(piece) for piece, _ in features.shapes(box, box.view(bool))]
    cell_deg = np.array([np.ptp(axis) / (axis.size - 1) for axis in (grid.lon, grid.lat)])
    corner = np.array([grid.lon[0], grid.lat[0]]) - cell_deg / 2
    part_deg = cell_deg * grid.lat.size / len(chosen)

    def in_degrees(points: Floats) -> Floats:
        places = corner + np.add(points, (columns[0], rows[0])) * part_deg
        return np.column_stack([places[:, 0], places[:, 1].clip(-90, 90)])

    outline = shapely.transform(shapely.MultiPolygon(pieces), in_degrees)
    return finished(folded(repaired(outline)))


def _outline(grid: MapGrid, cells: Bools, level: float = 0.49) -> Geometry:
    """A level below a half joins cells that meet only at a corner."""
    if not cells.any():
        return shapely.Polygon()
    rows, columns = (
        slice(max(used[0] - 1, 0), used[-1] + 2)
        for used in (np.flatnonzero(cells.any(axis=axis)) for axis in (1, 0))
    )
    if cells[:, [0, -1]].any():  # round a pole, the grid closes on itself
        columns = slice(None)
    lat, lon = grid.lat[rows], grid.lon[columns]
    return grid_zone(lat=lat, lon=lon, levels=cells[rows, columns], threshold=level)


def _without_needless_points(outline: Geometry) -> Geometry:
    pieces = Outline.of(outline)
    if not len(pieces.points):
        return outline
    step, inner = np.diff(pieces.points, axis=0), starts_edge(pieces.ring)[:-1]
    straight = (np.abs(np.diff(step, axis=0)) < _STRAIGHT_DEG).all(axis=1) & inner[1:] & inner[:-1]
    keep = np.concatenate([[True], ~straight, [True]])
    return finished(Outline(pieces.points[keep], pieces.ring[keep], pieces.polygon).geometry())


def _seen_from_site(grid: MapGrid, lat: Floats, lon: Floats) -> tuple[Floats, Floats]:
    site = np.full(lat.size, grid.site_lon), np.full(lat.size, grid.site_lat)
    azimuth_deg, _, length_m = GEOD.inv(*site, lon, lat)
    return azimuth_deg, length_m / 1000


def _distance_by_azimuth_km(grid: MapGrid, outline: Geometry) -> Floats:
    """Each edge counts with its farther end, in every degree that it crosses."""
    shells = shapely.get_exterior_ring(shapely.get_parts(outline))
    points, shell = shapely.get_coordinates(shells, return_index=True)
    found = np.zeros(AZIMUTHS)
    if not len(points):
        return found
    azimuth_deg, km = _seen_from_site(grid, points[:, 1], points[:, 0])
    edge = np.flatnonzero(starts_edge(shell))
    turn = wrap_longitude(azimuth_deg[edge + 1] - azimuth_deg[edge])
    first = np.round(azimuth_deg[edge] + np.minimum(turn, 0)).astype(int)
    counts = np.round(azimuth_deg[edge] + np.maximum(turn, 0)).astype(int) - first + 1
    degrees = np.arange(counts.sum()) + np.repeat(first - (counts.cumsum() - counts), counts)
    np.maximum.at(found, degrees % AZIMUTHS, np.repeat(np.maximum(km[edge], km[edge + 1]), counts))
    return found


def farthest_cell(grid: MapGrid, over: Bools) -> tuple[int, int] | None:
    """The row and the column of the one among some cells that lies farthest from the site."""
    rows, columns = np.nonzero(over & ~ndimage.minimum_filter(over, size=3, mode=_modes(grid)))
    if not rows.size:
        return None
    best = _seen_from_site(grid, grid.lat[rows], grid.lon[columns])[1].argmax()
    return int(rows[best]), int(columns[best])
