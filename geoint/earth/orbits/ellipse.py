"""The compiled motion of a satellite on a precessing ellipse.

A row holds: the semi-major axis (km), the eccentricity, the inclination's cosine and sine, and then
a value at the start and a rate (rad, rad/s) for each of the node's longitude, the argument of
perigee and the mean anomaly.
"""

import numpy as np

from geoint.core.arrays import Floats
from geoint.core.compiled import compiled

State = tuple[float, float, float, float, float, float]


@compiled
def _eccentric_anomaly(mean_anomaly: float, eccentricity: float) -> float:
    """Kepler's equation by Newton's method, from Danby's starting value."""
    mean = (mean_anomaly + np.pi) % (2 * np.pi) - np.pi
    anomaly = mean + 0.85 * eccentricity * np.sign(mean)
    for _ in range(50):
        miss = anomaly - eccentricity * np.sin(anomaly) - mean
        anomaly -= miss / (1 - eccentricity * np.cos(anomaly))
        if abs(miss) < 1e-12:
            break
    return anomaly


@compiled
def _cos_sin(angle: float) -> tuple[float, float]:
    """By Taylor's series of the half angle: as exact as the angle, and it vectorises."""
    turns = angle / (2 * np.pi)
    half = np.pi * (turns - np.floor(turns + 0.5))
    cos = sin = 1.0
    for n in range(20, 0, -2):
        cos = 1 - cos * (half * half) * (1 / (n * (n - 1)))
        sin = 1 - sin * (half * half) * (1 / (n * (n + 1)))
    sin *= half
    return cos * cos - sin * sin, 2 * sin * cos


@compiled
def _earth_fixed(
    radius: float,
    climb: float,
    past_node: tuple[float, float],
    turn_rate: float,
    tilt: tuple[float, float],
    node: tuple[float, float],
    node_rate: float,
) -> State:
    """The state, from motion in the orbit's plane. Angles are a cosine and a sine."""
    (cos_u, sin_u), (cos_i, sin_i), (cos_n, sin_n) = past_node, tilt, node
    along, across = radius * cos_u, radius * sin_u  # from the line of nodes
    along_rate, across_rate = climb * cos_u - across * turn_rate, climb * sin_u + along * turn_rate
    x, y = along * cos_n - across * cos_i * sin_n, along * sin_n + across * cos_i * cos_n
    vx = along_rate * cos_n - across_rate * cos_i * sin_n - node_rate * y
    vy = along_rate * sin_n + across_rate * cos_i * cos_n + node_rate * x
    return x, y, across * sin_i, vx, vy, across_rate * sin_i


@compiled
def kepler_state(row: Floats, seconds: float) -> State:
    """ECEF x, y, z (km) and their rates (km/s), from a row of `KeplerOrbits.table`.

    Compiled loops may call it.
    """
    axis, e, motion = row[0], row[1], row[9]
    true_anomaly, radius, climb, true_rate = row[8] + motion * seconds, axis, 0.0, motion
    if e > 0:
        cos_e, sin_e = _cos_sin(_eccentric_anomaly(true_anomaly, e))
        share, minor = 1 - e * cos_e, np.sqrt(1 - e * e)
        radius, climb = axis * share, axis * e * sin_e * motion / share
        true_anomaly, true_rate = np.arctan2(minor * sin_e, cos_e - e), motion * minor / share**2
    past_node = _cos_sin(row[6] + row[7] * seconds + true_anomaly)
    node = _cos_sin(row[4] + row[5] * seconds)
    return _earth_fixed(
        radius, climb, past_node, row[7] + true_rate, (row[2], row[3]), node, row[5]
    )


@compiled
def _fill_circle(row: Floats, times: Floats, position: Floats, velocity: Floats) -> None:
    """`kepler_state` for a circle, in loops that vectorise."""
    cos_u, sin_u = _turning(row[6] + row[8], row[7] + row[9], times)
    cos_n, sin_n = _turning(row[4], row[5], times)
    radius, turn_rate, tilt, node_rate = row[0], row[7] + row[9], (row[2], row[3]), row[5]
    for j in range(len(times)):
        past_node, node = (cos_u[j], sin_u[j]), (cos_n[j], sin_n[j])
        state = _earth_fixed(radius, 0.0, past_node, turn_rate, tilt, node, node_rate)
        for k in range(3):
            position[j, k], velocity[j, k] = state[k], state[k + 3]


@compiled
def _turning(start: float, rate: float, times: Floats) -> tuple[Floats, Floats]:
    cos, sin = np.empty(len(times)), np.empty(len(times))
    for j in range(len(times)):
        cos[j], sin[j] = _cos_sin(start + rate * times[j])
    return cos, sin


@compiled
def fill_states(
    table: Floats, times: Floats, start: int, stop: int, position: Floats, velocity: Floats
) -> None:
    """Write each satellite's states at the times from `start` to `stop`."""
    for i, row in enumerate(table):
        if row[1] == 0:
            _fill_circle(row, times[start:stop], position[i, start:stop], velocity[i, start:stop])
            continue
        for j in range(start, stop):
            state = kepler_state(row, times[j])
            for k in range(3):
                position[i, j, k], velocity[i, j, k] = state[k], state[k + 3]
