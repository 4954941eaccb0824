"""Where a level on a plane exceeds a threshold, with edges that lie on the threshold.

1. Sample a coarse grid, then a finer lattice only where the threshold is within reach.
2. Outline the nodes that exceed, and slide each vertex onto the threshold by bisection.
3. Probe each edge, and bend those that stray through a new vertex on the threshold.
4. Start again, on a finer grid, in a small window round whatever the lattice was too coarse for:
   a narrow neck or crack, or an island of a few nodes or none round a seed.

A step in the level, or -inf beyond a horizon, is followed like any other crossing.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import contourpy
import numpy as np
import shapely
from scipy import ndimage
from shapely.geometry.base import BaseGeometry

from geoint.core import limits, notices
from geoint.core.arrays import Bools, Floats, Ints
from geoint.shapes.planar import Outline, merged, polygons, repaired, starts_edge
from geoint.shapes.tracing import halves

Bounds = tuple[float, float, float, float]

EDGE_TOLERANCE_DB = 0.05
_FAR_DB = 30.0  # levels further than this from the threshold are all alike
_SUBDIVISIONS = (5, 3, 1)  # odd, so that each coarse node is the centre of its block
_MOST_LATTICE_NODES = 10_000_000
_POINTS_A_CALL = 250_000
_BISECTIONS = 14
_MOST_BENDS = 12
_PROBES = np.linspace(0, 1, 7)[1:-1]  # along an edge
_REACHES = 2.0 ** np.arange(-6, 0)  # across an edge, in edge lengths; more could jump a neck
_STRAIGHT_CELLS = 1 / 50  # vertices this near a straight line are dropped before the probing
_SETTLED_CELLS = 1 / 500  # an edge this near a step in the level is left alone
_WINDOW_CELLS = 3  # each way from a point in doubt
_MOST_ZOOMS = 5
_MOST_DOUBTS = 500  # in all; past this the level is rough everywhere, and zooming would not end
_NEIGHBOURS = np.array([[0, 1], [1, 0], [0, -1], [-1, 0]])


@dataclass(frozen=True)
class Field:
    """A level in dB as a function of x and y, known within bounds, and its threshold."""

    level: Callable[[Floats, Floats], Floats]
    threshold: float
    bounds: Bounds

    def within(self, points: Floats) -> Floats:
        """Points of shape (..., 2), each moved to the nearest place within the bounds."""
        return np.clip(points, self.bounds[:2], self.bounds[2:])

    def excess_db(self, points: Floats) -> Floats:
        """Level less threshold, always finite. NaN counts as far below."""
        x, y = np.ascontiguousarray(self.within(points).reshape(-1, 2).T)
        levels = np.empty(len(x))
        for start in range(0, len(x), _POINTS_A_CALL):
            some = slice(start, start + _POINTS_A_CALL)
            levels[some] = self.level(x[some], y[some])
        excess = np.fmin(np.fmax(levels - self.threshold, -_FAR_DB), _FAR_DB)
        return excess.reshape(points.shape[:-1])

    def crossing(self, inside: Floats, outside: Floats) -> Floats:
        """Where the threshold lies between points that exceed it and points that do not."""
        for _ in range(_BISECTIONS):
            middle = (inside + outside) / 2
            over = self.excess_db(middle)[:, None] > 0
            inside, outside = np.where(over, middle, inside), np.where(over, outside, middle)
        return self.within((inside + outside) / 2)


def contour(field: Field, step: float, seeds: Floats, step_name: str) -> BaseGeometry:
    """The polygon where a field exceeds its threshold. No seed, an (x, y) row, is overlooked."""
    nodes = _coarse_shape(field, step).prod()
    limits.GRID_POINTS.check(nodes, f"{step_name} {step:g}", "Take a larger step.")
    allowance = _Allowance()
    zone = _contour(field, step, seeds[field.excess_db(seeds) > 0], _MOST_ZOOMS, allowance)
    if allowance.doubts < 0:
        notices.warn(
            f"The level changes too abruptly for {step_name} {step:g}, so parts of a zone's edge "
            "may be off the threshold. Take a smaller step."
        )
    return zone


@dataclass
class _Allowance:
    """How many more stuck edges may be zoomed in on."""

    doubts: int = _MOST_DOUBTS


def _contour(
    field: Field, step: float, seeds: Floats, zooms: int, allowance: _Allowance
) -> BaseGeometry:
    seeds = seeds[(seeds == field.within(seeds)).all(axis=1)]
    lattice = _Lattice(field, step)
    lattice.sample_round(seeds)
    cell = lattice.cell
    rough = outline_nodes(
        lattice.over, lambda over, under: field.crossing(lattice.at(over), lattice.at(under))
    )
    lean = repaired(shapely.simplify(repaired(rough), cell * _STRAIGHT_CELLS))
    outline, stuck = _bent(field, Outline.of(lean), cell)
    zone, reach = repaired(outline.geometry()), cell * _WINDOW_CELLS
    large = shapely.MultiPolygon([part for part in polygons(zone) if part.area > reach**2])
    doubts = seeds[~shapely.intersects_xy(large, *seeds.T)]
    allowance.doubts -= len(stuck)
    if allowance.doubts >= 0:
        doubts = np.vstack([doubts, stuck])
    if not zooms or not len(doubts):
        return zone
    clusters = polygons(merged(shapely.box(*(doubts - reach).T, *(doubts + reach).T)))
    windows = [replace(field, bounds=_bounds_within(field, cluster)) for cluster in clusters]
    patches = [_contour(window, cell, seeds, zooms - 1, allowance) for window in windows]
    # The patches overlap what is kept by a hair, so that rounding leaves no crack between them.
    redone = merged(cluster.envelope.buffer(-cell * 1e-3) for cluster in clusters)
    return merged([zone - redone, *patches])


def _bounds_within(field: Field, geometry: BaseGeometry) -> Bounds:
    (left, bottom), (right, top) = field.within(np.reshape(geometry.bounds, (2, 2)))
    return left, bottom, right, top


def _coarse_shape(field: Field, step: float) -> Floats:
    """Odd counts of nodes, so that the centre is one."""
    low, high = np.reshape(field.bounds, (2, 2))
    return 2 * np.ceil((high - low) / step / 2) + 1


def outline_nodes(over: Bools, crossing: Callable[[Ints, Ints], Floats]) -> BaseGeometry:
    """Polygons round the true nodes of a grid indexed [x, y], not yet repaired.

    `crossing` places a vertex between the indices of a true node and its false neighbour. At the
    border of the grid it is given the true node twice.
    """
    padded = np.pad(over, 1)
    generator = contourpy.contour_generator(z=padded.T, fill_type="ChunkCombinedOffsetOffset")
    (points,), (ring_starts,), (polygon_starts,) = generator.filled(0.5, 2)  # type: ignore[misc]
    if points is None or ring_starts is None or polygon_starts is None:
        return shapely.Polygon()
    low, high = np.floor(points + 0.25).astype(np.int64), np.ceil(points - 0.25).astype(np.int64)
    low_is_over = padded[tuple(low.T)][:, None]
    inner, outer = np.where(low_is_over, low, high) - 1, np.where(low_is_over, high, low) - 1
    vertices = crossing(inner, np.clip(outer, 0, np.array(over.shape) - 1))
    vertices[ring_starts[1:] - 1] = vertices[ring_starts[:-1]]
    ring, polygon = (
        np.repeat(np.arange(len(starts) - 1), np.diff(starts))
        for starts in (ring_starts, polygon_starts)
    )
    return Outline(vertices, ring, polygon).geometry()


class _Lattice:
    """Which nodes of a fine grid exceed: sampled near the threshold, and inferred elsewhere."""

    def __init__(self, field: Field, step: float) -> None:
        low, high = np.reshape(field.bounds, (2, 2))
        counts = _coarse_shape(field, step)
        fine = next((n for n in _SUBDIVISIONS if counts.prod() * n * n <= _MOST_LATTICE_NODES), 1)
        self.field = field
        self.shape = (counts.astype(np.int64) - 1) * fine + 1
        self.x, self.y = map(np.linspace, low, high, self.shape)
        self.cell = min(self.x[1] - self.x[0], self.y[1] - self.y[0])

        grid = np.meshgrid(self.x[::fine], self.y[::fine], indexing="ij", copy=False)
        coarse = field.excess_db(np.stack(grid, axis=-1))
        near = np.abs(coarse) <= ndimage.morphological_gradient(coarse, size=3)
        nearest = np.ix_(*((np.arange(count) + fine // 2) // fine for count in self.shape))
        self.over: Bools = (coarse > 0)[nearest]
        self.sampled = np.zeros_like(self.over)
        self._sample(np.argwhere(near[nearest]))

    def at(self, nodes: Ints) -> Floats:
        """Positions of nodes."""
        return np.column_stack([self.x[nodes[:, 0]], self.y[nodes[:, 1]]])

    def sample_round(self, points: Floats) -> None:
        """Sample the nodes nearest to points, whatever the coarse grid suggests."""
        low, high = np.reshape(self.field.bounds, (2, 2))
        nodes = np.round((points - low) / (high - low) * (self.shape - 1)).astype(np.int64)
        self._sample(np.vstack([nodes, self._unsampled_round(nodes)]))

    def _sample(self, nodes: Ints) -> None:
        """Sample nodes, and go on outward from any that was inferred wrongly."""
        while len(nodes):
            index = tuple(nodes.T)
            over = self.field.excess_db(self.at(nodes)) > 0
            wrong = over != self.over[index]
            self.over[index], self.sampled[index] = over, True
            nodes = self._unsampled_round(nodes[wrong])

    def _unsampled_round(self, nodes: Ints) -> Ints:
        around = np.clip((nodes[:, None] + _NEIGHBOURS).reshape(-1, 2), 0, self.shape - 1)
        return np.unique(around[~self.sampled[tuple(around.T)]], axis=0)


def _bent(field: Field, outline: Outline, cell: float) -> tuple[Outline, Floats]:
    """Add vertices until every edge follows the threshold. The inside must be on the left.

    Also gives the points of edges that stray but have no threshold near enough to bend to.
    """
    points, ring, stuck = outline.points, outline.ring, np.empty((0, 2))
    edges = np.flatnonzero(starts_edge(ring))
    for _ in range(_MOST_BENDS):
        start, along = points[edges], points[edges + 1] - points[edges]
        probe, excess = _worst_probe(field, start, along)
        on_border = np.isclose(probe[:, None], np.reshape(field.bounds, (2, 2)), 0, cell * 1e-6)
        strays = (np.abs(excess) > EDGE_TOLERANCE_DB) & ~on_border.any(axis=(1, 2))
        strays &= np.linalg.norm(along, axis=1) > cell * _SETTLED_CELLS
        if not strays.any():
            break
        probe = probe[strays]
        vertex, found = _across(field, probe, along[strays], excess[strays] > 0)
        stuck = np.vstack([stuck, probe[~found]])
        moves = np.linalg.norm(vertex - probe, axis=1) > cell * _SETTLED_CELLS
        after = edges[strays][moves] + 1
        points = np.insert(points, after, vertex[moves], axis=0)
        ring = np.insert(ring, after, ring[after])
        edges = halves(after)
    return replace(outline, points=points, ring=ring), stuck


def _worst_probe(field: Field, start: Floats, along: Floats) -> tuple[Floats, Floats]:
    """The probe of each edge that is furthest from the threshold, and its excess."""
    probes = start[:, None] + _PROBES[:, None] * along[:, None]
    excess = field.excess_db(probes)
    centrality = 1 - 1e-3 * np.abs(_PROBES - 0.5)  # settles a tie, as along a step
    worst = np.arange(len(start)), np.argmax(np.abs(excess) * centrality, axis=1)
    return probes[worst], excess[worst]


def _across(field: Field, probe: Floats, along: Floats, over: Bools) -> tuple[Floats, Bools]:
    """The nearest point of the threshold square to each edge, and whether there is one."""
    toward = along[:, ::-1] * [1, -1] * np.where(over, 1, -1)[:, None]
    tries = probe[:, None] + _REACHES[:, None] * toward[:, None]
    crossed = (field.excess_db(tries) > 0) != over[:, None]
    found, flip = crossed.any(axis=1), over[:, None]
    beyond = np.where(found[:, None], tries[np.arange(len(probe)), crossed.argmax(axis=1)], probe)
    return field.crossing(np.where(flip, probe, beyond), np.where(flip, beyond, probe)), found
