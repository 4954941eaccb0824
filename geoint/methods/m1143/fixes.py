"""Where the satellites are at each step, leaving out those that no receiver can see.

The orbit model is asked only for nodes about 11° of orbit apart. A satellite that stays under the
horizon from one node to the next costs nothing more; for the others, a polynomial through six
nodes gives each step to within a few metres.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geoint.core.arrays import Floats
from geoint.core.compiled import compiled
from geoint.earth.ellipsoid import EARTH_RATE_RAD_S, POLAR_RADIUS_KM
from geoint.earth.look import angle_between_deg
from geoint.earth.orbits import Orbits
from geoint.methods.m1143.beams import Singles
from geoint.methods.m1143.stations import Receiver
from geoint.methods.m1143.timing import TimeSteps, fastest_rate_rad_s, geocentric_angle_rad

Indices = NDArray[np.uint32]

_NODE_RAD = 0.2
_STENCIL = np.arange(-2, 4)  # the nodes round an interval, counted from its start
_RADIUS_MARGIN = 1.01  # covers SGP4's swings about the mean orbit
_LOWEST_GROUND_KM = POLAR_RADIUS_KM - 1  # no receiver's horizontal plane is nearer the centre


class Positions(NamedTuple):
    """Where satellites are at some time steps. Each column is one satellite at one step.

    Attributes
    ----------
    stretch : TimeSteps
        The times that are simulated.
    step : array
        The step of each position, counted from the first of `stretch`.
    satellite : array
        The index of its satellite.
    position_km : array
        Earth-fixed coordinates in km, of shape (3, n).
    velocity : array
        The direction of flight against the stars, on Earth-fixed axes.
    """

    stretch: TimeSteps
    step: Indices
    satellite: Indices
    position_km: Floats
    velocity: Singles


@dataclass(frozen=True, eq=False)
class VisibilityFilter:
    """A satellite is out of every receiver's sight while `axis · position < floor_km`."""

    axis: Floats
    floor_km: Floats
    share: float
    """About what part of the satellites pass."""

    @classmethod
    def open(cls, orbits: Orbits) -> "VisibilityFilter":
        """The filter that lets every satellite through."""
        return cls(np.zeros(3), np.full(len(orbits), -np.inf), 1.0)

    @classmethod
    def around(cls, receivers: Sequence[Receiver], orbits: Orbits) -> "VisibilityFilter":
        """The filter of receivers, which is the tighter the closer they stand. A raised horizon is
        not used: with none, the floor at apogee holds for every lower height too."""
        ups = np.array([receiver.frame[3] for receiver in receivers])
        axis = ups[len(ups) // 2]
        radius_km = orbits.semi_major_axis_km * (1 + orbits.eccentricity) * _RADIUS_MARGIN
        horizon_deg = min(0.0, *(receiver.horizon_deg for receiver in receivers))
        reach = geocentric_angle_rad(radius_km, horizon_deg, _LOWEST_GROUND_KM)
        reach += np.radians(angle_between_deg(ups, axis).max())
        floor_km = np.where(reach < np.pi, radius_km * np.cos(reach), -np.inf)
        return cls(axis, floor_km, float(np.mean(1 - np.cos(np.minimum(reach, np.pi))) / 2))


def steps_per_node(orbits: Orbits, step_s: float) -> int:
    """How many steps lie between nodes."""
    return max(int(_NODE_RAD / ((fastest_rate_rad_s(orbits).max() + EARTH_RATE_RAD_S) * step_s)), 1)


class Nodes:
    """The orbit model's answers for some steps, from which any part of them can be filled in."""

    def __init__(self, orbits: Orbits, stretch: TimeSteps) -> None:
        self._spacing = spacing = steps_per_node(orbits, stretch.step_s)
        self._first = stretch.first // spacing + _STENCIL[0]
        last = (stretch.first + stretch.steps - 1) // spacing + _STENCIL[-1]
        steps = np.arange(self._first, last + 1) * spacing
        self._states = orbits.states(stretch.seconds(steps))
        turn = np.radians(stretch.turned_deg(steps))
        self._turn = np.array([np.cos(turn), np.sin(turn)])
        powers = np.vander(np.arange(spacing) / spacing, len(_STENCIL))
        self._weights = powers @ np.linalg.inv(np.vander(_STENCIL))  # Lagrange's

    def fixes(self, part: TimeSteps, screen: VisibilityFilter) -> Positions:
        """The satellites that pass a filter during some of the steps, satellite by satellite."""
        low = part.first // self._spacing + _STENCIL[0] - self._first
        high = (part.first + part.steps - 1) // self._spacing + _STENCIL[-1] + 1 - self._first
        nodes = _turned(*self._states, self._turn, low, high)
        skip = part.first % self._spacing
        found = _fill_in(nodes, self._weights, skip, part.steps, screen.axis, screen.floor_km)
        return Positions(part, *found)


@compiled
def _turned(position: Floats, velocity: Floats, turn: Floats, low: int, high: int) -> Floats:
    """Position and inertial velocity at a range of nodes, turned east about the pole."""
    nodes = np.empty((len(position), high - low, 6))
    for s in range(len(position)):
        for j in range(low, high):
            cos, sin, k = turn[0, j], turn[1, j], j - low
            x, y = position[s, j, 0], position[s, j, 1]
            vx = velocity[s, j, 0] - EARTH_RATE_RAD_S * y
            vy = velocity[s, j, 1] + EARTH_RATE_RAD_S * x
            nodes[s, k, 0], nodes[s, k, 1] = cos * x - sin * y, sin * x + cos * y
            nodes[s, k, 3], nodes[s, k, 4] = cos * vx - sin * vy, sin * vx + cos * vy
            nodes[s, k, 2], nodes[s, k, 5] = position[s, j, 2], velocity[s, j, 2]
    return nodes


@compiled
def _live_intervals(nodes: Floats, axis: Floats, floor_km: Floats) -> NDArray[np.bool_]:
    """Whether a satellite may rise above the filter between each two nodes. Its height over the
    filter passes the higher end by an eighth of its second difference; all of that is allowed."""
    live = np.empty((len(nodes), nodes.shape[1] - 5), np.bool_)
    height = np.empty(nodes.shape[1])
    for s in range(len(nodes)):
        for j in range(len(height)):
            height[j] = (
                axis[0] * nodes[s, j, 0] + axis[1] * nodes[s, j, 1] + axis[2] * nodes[s, j, 2]
            )
        for j in range(live.shape[1]):
            before, start, end, after = height[j + 1], height[j + 2], height[j + 3], height[j + 4]
            bulge = max(abs(before - 2 * start + end), abs(start - 2 * end + after))
            live[s, j] = max(start, end) + bulge >= floor_km[s]
    return live


@compiled
def _fill_in(
    nodes: Floats, weights: Floats, skip: int, steps: int, axis: Floats, floor_km: Floats
) -> tuple[Indices, Indices, Floats, Singles]:
    live, spacing = _live_intervals(nodes, axis, floor_km), len(weights)
    room = live.sum() * spacing
    step, satellite = np.empty(room, np.uint32), np.empty(room, np.uint32)
    position, velocity = np.empty((3, room)), np.empty((3, room), np.float32)
    w, between, count = np.ascontiguousarray(weights.T), np.empty((6, spacing)), 0
    for s, j in zip(*np.nonzero(live)):  # noqa: B905 (numba's zip takes no keyword)
        for c in range(6):
            n0, n1, n2 = nodes[s, j, c], nodes[s, j + 1, c], nodes[s, j + 2, c]
            n3, n4, n5 = nodes[s, j + 3, c], nodes[s, j + 4, c], nodes[s, j + 5, c]
            for k in range(spacing):
                early = w[0, k] * n0 + w[1, k] * n1 + w[2, k] * n2
                between[c, k] = early + w[3, k] * n3 + w[4, k] * n4 + w[5, k] * n5
        first = j * spacing - skip
        for k in range(max(-first, 0), min(steps - first, spacing)):
            x, y, z = between[0, k], between[1, k], between[2, k]
            if axis[0] * x + axis[1] * y + axis[2] * z >= floor_km[s]:
                step[count], satellite[count] = first + k, s
                for c in range(3):
                    position[c, count], velocity[c, count] = between[c, k], between[3 + c, k]
                count += 1
    return step[:count], satellite[:count], position[:, :count].copy(), velocity[:, :count].copy()


Fixes = Positions  # its name in the first release
Screen = VisibilityFilter  # its name in the first release
