"""F.1509's tracking from 41° W for 30 days at 1 s: orbit, blockage, beam sum and statistics.

The answer is each whole orbit's peak and its levels for 20 % and 0.1 %, and each event's peak.
"""

from functools import partial
from itertools import pairwise

import numpy as np
from cases.relay_scan import BEAM, SLOT_DEG, cities_in_sight
from harness import Case, Job, Peer
from peers import numpy_beam_sum

from geoint.earth.ellipsoid import EARTH_RATE_RAD_S, SEMI_AXES_KM
from geoint.earth.geostationary import slot_position_km
from geoint.earth.orbits import KeplerOrbits
from geoint.methods.f1509.timeline import Timeline
from geoint.methods.f1509.tracking import Tracked, Tracking
from geoint.radio.beam_sum import Sources

STEPS, THRESHOLD = 30 * 86_400, -148.0
USER = KeplerOrbits.circular(altitude_km=400, inclination_deg=51.6)
_ORBITS_AT_ONCE = 8


def track(sources: Sources) -> Tracked:
    return Tracking(SLOT_DEG, sources, BEAM, USER, Timeline(STEPS, 1.0), THRESHOLD).run()


def ours() -> Job:
    sources = cities_in_sight()

    def job() -> np.ndarray:
        found = track(sources)
        levels = np.column_stack([found.orbits.peak_dbw_mhz, found.orbits.levels_dbw_mhz[:, 1:]])
        return np.append(levels[found.orbits.whole], found.events.peak_dbw_mhz)

    return job


def _aims(seconds: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Whether the user is in view, and the unit pointings when it is."""
    angle = 2 * np.pi / USER.period_s[0] * seconds
    node = (np.radians(USER.node_rate_deg_s[0]) - EARTH_RATE_RAD_S) * seconds
    tilt, radius = np.radians(USER.inclination_deg[0]), USER.semi_major_axis_km[0]
    along, across = radius * np.cos(angle), radius * np.sin(angle)
    cos, sin, level = np.cos(node), np.sin(node), across * np.cos(tilt)
    user = np.array([along * cos - level * sin, along * sin + level * cos, across * np.sin(tilt)])
    relay = slot_position_km(SLOT_DEG)
    path = user - relay[:, None]
    origin, step = relay / SEMI_AXES_KM, path / SEMI_AXES_KM[:, None]
    inward, length2 = -origin @ step, (step * step).sum(axis=0)
    seen = (inward >= length2) | (origin @ origin - inward**2 / length2 >= 1)
    path = path[:, seen]
    return seen, (path / np.sqrt((path * path).sum(axis=0))).T


def _numpy_job(sources: Sources) -> np.ndarray:
    starts = np.ceil(np.arange(0, STEPS, USER.period_s[0]).round(3)).astype(int)
    edges, histogram = np.append(starts, STEPS), np.zeros(20_000, dtype=int)
    orbits, steps_over, levels_over = [], [], []
    for first in range(0, len(starts), _ORBITS_AT_ONCE):
        own = edges[first : first + _ORBITS_AT_ONCE + 1]
        seen, aims = _aims(np.arange(own[0], own[-1], dtype=float))
        levels = np.full(len(seen), -np.inf)
        levels[seen] = numpy_beam_sum(BEAM, aims, sources.directions, sources.isotropic_db)
        histogram += np.bincount(((levels[seen] + 300) * 100).astype(int), minlength=len(histogram))
        for start, end in pairwise(own - own[0]):
            count = end - start
            orbits.append(np.sort(levels[start:end])[::-1][[0, count // 5, count // 1000]])
        over = np.flatnonzero(levels > THRESHOLD)
        steps_over.append(over + own[0])
        levels_over.append(levels[over])
    events = np.flatnonzero(np.diff(np.concatenate(steps_over), prepend=-2) > 1)
    return np.append(orbits[:-1], np.maximum.reduceat(np.concatenate(levels_over), events))


def with_numpy() -> Job:
    return partial(_numpy_job, cities_in_sight())


def pairs() -> float:
    sources = cities_in_sight()
    return track(sources).orbits.in_view_s.sum() * len(sources.isotropic_db)


CASES = [
    Case(
        "Relay tracking, 30 days at 1 s, orbit included",
        ours,
        {"NumPy": Peer(with_numpy)},
        pairs=pairs,
        command="geoint drs track --slot 41W --days 30",
    )
]
