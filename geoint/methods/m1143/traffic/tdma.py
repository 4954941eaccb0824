"""Appendix 2 Part 2, step 1: carriers from cells on the ground, shared among satellites."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from geoint.core.arrays import Floats, Ints
from geoint.core.compiled import compiled
from geoint.earth.ellipsoid import geodetic_to_ecef, up_vector
from geoint.methods.m1143.beams import Payload, Singles
from geoint.methods.m1143.fixes import Positions
from geoint.methods.m1143.sightings import seen_from_satellite
from geoint.methods.m1143.traffic.daily import DailyCurve


class Allocation(NamedTuple):
    """Carriers on each beam at each position, and for each step those asked for and turned away.

    Attributes
    ----------
    carriers : array
        The carriers on each beam, with a column for each position.
    offered : array
        The carriers that all cells ask for at each step.
    blocked : array
        Those for which no satellite has room.
    """

    carriers: Floats
    offered: Floats
    blocked: Floats


@dataclass(frozen=True, eq=False)
class TdmaTraffic:
    """Cells with their carriers in the busy hour, and what a beam and a satellite can carry.

    Where a cap bites, every cell on that beam or satellite is cut by the same share. What is cut
    spills to the cell's other satellites, highest first; what none has room for is blocked.

    Parameters
    ----------
    lat : array
        The latitude of the centre of each cell, in degrees.
    lon : array
        Its longitude.
    carriers : array
        Its carriers in the busy hour.
    offset_min : array
        The offset of the busy hour, in minutes. It is added to the local time.
    beam_carriers : float
        The most carriers on one beam.
    satellite_carriers : float
        The most carriers on one satellite.
    daily : DailyCurve
        How the traffic varies through the day.
    highest_first : bool
        Share by the rule that favours the highest satellite, and not in proportion to
        elevation.
    min_elevation_deg : float
        The lowest elevation from which a satellite serves a cell, in degrees.
    start_clock_s : float
        The time of day at longitude 0 when the simulation starts, in seconds.
    """

    lat: Floats
    lon: Floats
    carriers: Floats
    offset_min: Floats
    beam_carriers: float
    satellite_carriers: float
    daily: DailyCurve = field(default_factory=DailyCurve)
    highest_first: bool = False
    min_elevation_deg: float = 0.0
    start_clock_s: float = 0.0

    def busy_places(self) -> Floats:
        """The cells that have traffic, the busiest first.

        Returns
        -------
        array
            A row of latitude and longitude for each, in degrees.
        """
        order = np.argsort(-self.carriers, kind="stable")[: np.count_nonzero(self.carriers)]
        return np.column_stack([self.lat, (self.lon + 180) % 360 - 180])[order]

    @cached_property
    def _cells(self) -> Floats:
        position_km = geodetic_to_ecef(lat=self.lat, lon=self.lon)
        return np.hstack([position_km, up_vector(lat=self.lat, lon=self.lon)])

    def allocate(self, payload: Payload, fixes: Positions, axes: Singles) -> Allocation:
        """Share out the traffic. The positions must hold every satellite at every step.

        Parameters
        ----------
        payload : Payload
            The beams of each satellite.
        fixes : Positions
            The satellites at some time steps.
        axes : array
            Each position's axes: ahead, to the right and down, of shape (n, 3, 3).

        Returns
        -------
        Allocation
        """
        stretch = fixes.stretch
        clock_s = self.start_clock_s + stretch.clock_s(stretch.first + np.arange(stretch.steps))
        demand = self.carriers * self.daily.share(clock_s[:, None], self.lon, self.offset_min)
        carriers, blocked = _allocate(
            demand,
            self._cells,
            fixes.position_km,
            axes,
            np.ascontiguousarray(payload.geometry[:, :3].T),
            np.array([self.beam_carriers, self.satellite_carriers], dtype=np.float64),
            np.sin(np.radians(self.min_elevation_deg)),
            self.highest_first,
        )
        return Allocation(carriers, demand.sum(axis=1), blocked)

    def loads(self, payload: Payload, fixes: Positions, axes: Singles) -> Singles:
        """No carrier is the least load and a full beam the greatest. The mean load is the
        satellite's capacity over its beams (Part 1, Note 1).

        Parameters
        ----------
        payload : Payload
            The beams of each satellite.
        fixes : Positions
            The satellites at some time steps.
        axes : array
            Each position's axes: ahead, to the right and down, of shape (n, 3, 3).

        Returns
        -------
        array
        """
        mean = self.satellite_carriers / len(payload.beams)
        full = self.beam_carriers
        anchors = ([0, mean, full], [0, 1, 2]) if mean < full else ([0, full], [0, 2])
        return np.interp(self.allocate(payload, fixes, axes).carriers, *anchors).astype(np.float32)


@compiled
def satellite_shares(elevation_deg: Floats, highest_first: bool) -> Floats:
    """The part of a cell's traffic for each satellite, given from the highest down."""
    shares, left, total = np.empty(len(elevation_deg)), 1.0, 0.0
    for i in range(len(shares)):
        shares[i] = left * elevation_deg[i] / 90
        total += shares[i]
        if highest_first:
            left -= shares[i]
    for i in range(len(shares)):
        shares[i] /= total
    return shares


@compiled
def _in_view(
    cell: Floats, position: Floats, sine: float, satellite: Ints, elevation_deg: Floats
) -> int:
    """List the satellites that a cell sees, from the highest down, and count them."""
    x, y, z, ux, uy, uz = cell
    count = 0
    for s in range(position.shape[1]):
        dx, dy, dz = position[0, s] - x, position[1, s] - y, position[2, s] - z
        up = dx * ux + dy * uy + dz * uz
        rise = up / np.sqrt(dx * dx + dy * dy + dz * dz) if up > 0 else 0.0
        if rise > sine:
            angle, place = np.degrees(np.arcsin(min(rise, 1.0))), count
            while place and elevation_deg[place - 1] < angle:
                satellite[place], elevation_deg[place] = (
                    satellite[place - 1],
                    elevation_deg[place - 1],
                )
                place -= 1
            satellite[place], elevation_deg[place] = s, angle
            count += 1
    return count


@compiled
def _nearest_beam(boresights: Singles, ahead: float, right: float, down: float) -> int:
    nearest, best = 0, -2.0
    for b in range(boresights.shape[1]):
        cosine = boresights[0, b] * ahead + boresights[1, b] * right + boresights[2, b] * down
        if cosine > best:
            nearest, best = b, cosine
    return nearest


@compiled
def _allocate(
    demand: Floats,
    cells: Floats,
    position: Floats,
    axes: Singles,
    boresights: Singles,
    caps: Floats,
    sine: float,
    highest_first: bool,
) -> tuple[Floats, Floats]:
    steps = len(demand)
    satellites, beams = position.shape[1] // steps, boresights.shape[1]
    carriers, blocked = np.empty((beams, satellites * steps)), np.empty(steps)
    # Cell c's offers, one for each satellite that it sees, are from starts[c] to starts[c + 1].
    starts, room = np.zeros(len(cells) + 1, np.int64), len(cells) * satellites
    satellite, beam, offer = np.empty(room, np.int64), np.empty(room, np.int64), np.empty(room)
    elevation_deg = np.empty(satellites)
    for step in range(steps):
        now, now_axes = position[:, step::steps].copy(), axes[step::steps].copy()
        for c in range(len(cells)):
            first, count = starts[c], 0
            if demand[step, c] > 0:
                count = _in_view(cells[c], now, sine, satellite[first:], elevation_deg)
            starts[c + 1] = first + count
            if count:
                shares = satellite_shares(elevation_deg[:count], highest_first)
                x, y, z = cells[c, 0], cells[c, 1], cells[c, 2]
                for k in range(first, first + count):
                    ahead, right, down = seen_from_satellite(now_axes, now, satellite[k], x, y, z)
                    beam[k] = _nearest_beam(boresights, ahead, right, down)
                    offer[k] = demand[step, c] * shares[k - first]
        held = carriers[:, step::steps]
        blocked[step] = _place(demand[step], starts, satellite, beam, offer, caps, held)
    return carriers, blocked


@compiled
def _place(
    demand: Floats,
    starts: Ints,
    satellite: Ints,
    beam: Ints,
    offer: Floats,
    caps: Floats,
    held: Floats,
) -> float:
    """Fill `held` from one step's offers, within the caps, and return what is blocked."""
    beam_cap, satellite_cap = caps
    asked, spare = np.zeros(held.shape), np.empty(held.shape[1])
    for k in range(starts[-1]):
        asked[beam[k], satellite[k]] += offer[k]
    for s in range(len(spare)):
        total = 0.0
        for b in range(len(held)):
            total += min(asked[b, s], beam_cap)
        for b in range(len(held)):
            held[b, s] = min(asked[b, s], beam_cap) * satellite_cap / max(total, satellite_cap)
        spare[s] = max(satellite_cap - total, 0.0)
    left = demand.copy()
    for c in range(len(demand)):
        for k in range(starts[c], starts[c + 1]):
            left[c] -= (
                offer[k] * held[beam[k], satellite[k]] / max(asked[beam[k], satellite[k]], 1e-300)
            )
    for c in range(len(demand)):
        for k in range(starts[c], starts[c + 1]):
            b, s = beam[k], satellite[k]
            spilt = max(min(left[c], beam_cap - held[b, s], spare[s]), 0.0)
            held[b, s] += spilt
            spare[s] -= spilt
            left[c] -= spilt
    return max(left.sum(), 0.0)
