"""What a receiver makes of the flux: the receiving half of eq. 1, as I/N."""

from typing import Any

import numpy as np

from geoint.core.arrays import Floats
from geoint.core.compiled import compiled
from geoint.methods.m1143.beams import Singles
from geoint.methods.m1143.emission import Flux
from geoint.methods.m1143.fixes import Indices, Positions
from geoint.methods.m1143.sightings import VisibleSatellites
from geoint.methods.m1143.stations import Lookup, Receiver
from geoint.radio.decibels import from_db

_F = np.float32


def _inputs(
    seen: VisibleSatellites, flux: Flux, receiver: Receiver
) -> tuple[Lookup, float, float, Singles, Floats, Floats]:
    """What both loops take. The last is the flux as the receiver's own 3 dB beam takes it, with the
    polarisation advantage."""
    azimuth, elevation = np.radians([receiver.azimuth_deg, receiver.elevation_deg])
    reduced = flux.total - flux.main * (1 - float(from_db(-receiver.polarisation_db)))
    return (
        receiver.equipment.antenna.lookup,
        azimuth,
        elevation,
        seen.direction,
        flux.total,
        reduced,
    )


def i_over_n_by_step(
    fixes: Positions,
    seen: VisibleSatellites,
    flux: Flux,
    receiver: Receiver,
    turn: Singles | None = None,
) -> Floats:
    """I/N at each step. `turn` has, for each step, an angle in radians by which the antenna is
    turned from its own azimuth, then that angle's cosine and its sine."""
    if turn is None:
        turn = np.array([[0], [1], [0]], _F).repeat(fixes.stretch.steps, axis=1)
    return (
        _by_step(*_inputs(seen, flux, receiver), fixes.step[seen.fix], turn) * receiver.sensitivity
    )


def i_over_n_by_azimuth(
    seen: VisibleSatellites,
    flux: Flux,
    receiver: Receiver,
    count: int,
    group: Indices | None = None,
    groups: int = 1,
) -> Floats:
    """I/N summed over the steps, at `count` azimuths evenly round from the receiver's own. There
    is a row for each group of positions; by default they are all in one."""
    rows = np.zeros(len(seen.fix), np.uint32) if group is None else group[seen.fix]
    return _by_azimuth(*_inputs(seen, flux, receiver), count, rows, groups) * receiver.sensitivity


@compiled
def _flat_distance(across: Any, along: Any, azimuth_off: Any, elevation_off: Any) -> Any:
    """How many bins off the axis of a sector or an omnidirectional antenna."""
    sideways = azimuth_off - _F(2 * np.pi) * np.rint(azimuth_off * _F(0.5 / np.pi))
    return np.sqrt((across * sideways) ** 2 + (along * elevation_off) ** 2)


@compiled
def _by_step(
    antenna: Lookup,
    azimuth: float,
    elevation: float,
    direction: Singles,
    flux: Floats,
    reduced: Floats,
    step: Indices,
    turned: Singles,
) -> Floats:
    total, last = np.zeros(turned.shape[1]), len(antenna.gains) - 1
    ax, ay = np.cos(elevation) * np.sin(azimuth), np.cos(elevation) * np.cos(azimuth)
    az = np.sin(elevation)
    for i in range(len(flux)):
        east, north, up = direction[0, i], direction[1, i], direction[2, i]
        if antenna.is_round:
            cos, sin = turned[1, step[i]], turned[2, step[i]]
            dx, dy = east - (ax * cos + ay * sin), north - (ay * cos - ax * sin)
            distance = antenna.along * np.sqrt(dx**2 + dy**2 + (up - az) ** 2)
        else:
            rise, turn = np.arctan2(up, np.hypot(east, north)), np.arctan2(east, north) - azimuth
            turn -= turned[0, step[i]]
            distance = _flat_distance(antenna.across, antenna.along, turn, rise - elevation)
        place = min(int(distance), last)
        arriving = reduced[i] if place < antenna.half_power_bin else flux[i]
        total[step[i]] += antenna.gains[place] * arriving
    return total


@compiled
def _by_azimuth(
    antenna: Lookup,
    azimuth: float,
    elevation: float,
    direction: Singles,
    flux: Floats,
    reduced: Floats,
    count: int,
    row: Indices,
    rows: int,
) -> Floats:
    """Every azimuth takes every satellite at the gain of the pattern's far, level part. Only the
    azimuths that have the satellite nearer than that are visited, to add the difference."""
    spacing = 2 * np.pi / count
    azimuths = azimuth + spacing * np.arange(2 * count)  # twice round, so that no window wraps
    cos_e, sin_e = np.cos(elevation), np.sin(elevation)
    x, y = (cos_e * np.sin(azimuths)).astype(_F), (cos_e * np.cos(azimuths)).astype(_F)
    gains, bearings, edge = antenna.gains, azimuths.astype(_F), np.uint32(antenna.half_power_bin)
    along, across, last = _F(antenna.along), _F(antenna.across), _F(len(gains) - 1)
    above_far, places = gains - gains[-1], np.empty(count, np.uint32)
    totals, far = np.zeros((rows, 2 * count)), np.zeros((rows, 1))
    for i in range(len(flux)):
        far[row[i], 0] += flux[i]
        east, north, up = direction[0, i], direction[1, i], direction[2, i]
        level = np.sqrt(east * east + north * north)
        cos_half = (antenna.cos_reach - up * sin_e) / (level * cos_e + 1e-12)
        if cos_half >= 1:
            continue
        half = np.arccos(_F(cos_half)) if cos_half > -1 else np.pi
        bearing = np.arctan2(east, north)
        first = np.uint64(int(np.floor((bearing - azimuth - half) / spacing)) % count)
        width = np.uint64(min(int(2 * half / spacing) + 3, count))
        if antenna.is_round:
            dz = _F(up - sin_e)
            for k in range(width):
                dx, dy = x[first + k] - east, y[first + k] - north
                distance = along * np.sqrt(dx * dx + dy * dy + dz * dz)
                places[k] = np.int32(distance if distance < last else last)
            nearest = np.uint32(along * abs(dz))
        else:
            rise, nearest = _F(np.arctan2(up, level) - elevation), np.uint32(0)
            for k in range(width):
                distance = _flat_distance(across, along, bearings[first + k] - bearing, rise)
                places[k] = np.int32(distance if distance < last else last)
        arriving, total = flux[i], totals[row[i]]
        for k in range(width):
            total[first + k] += above_far[places[k]] * arriving
        if nearest < edge and reduced[i] != arriving:
            for k in range(width):
                if places[k] < edge:
                    total[first + k] += gains[places[k]] * (reduced[i] - arriving)
    return totals[:, :count] + totals[:, count:] + gains[-1] * far
