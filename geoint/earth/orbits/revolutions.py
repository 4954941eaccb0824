"""Where one orbit ends and the next begins."""

from dataclasses import replace

import numpy as np

from geoint.core.arrays import Bools, Floats
from geoint.core.errors import InputError
from geoint.earth.orbits.element_sets import ElementSets
from geoint.earth.orbits.kepler import KeplerOrbits

Orbits = KeplerOrbits | ElementSets

_SAMPLES_PER_ORBIT = 8
_SAMPLES_AT_ONCE = 65_536
_DECIMALS = 3  # of a second, so that a run that starts on the node has its crossing at exactly 0


def ascending_crossings_s(orbit: Orbits, duration_s: float) -> Floats:
    """When one satellite crosses the equator going north, from 0 to `duration_s` inclusive.

    An ideal orbit in the equator's plane crosses when it passes its nominal node.
    """
    if len(orbit) != 1:
        raise InputError(f"Equator crossings are for one satellite, not {len(orbit):,}.")
    if isinstance(orbit, KeplerOrbits):
        orbit = replace(orbit, inclination_deg=np.array([90.0]))  # the rates stay as they were

    def in_north(seconds: Floats) -> Bools:
        parts = np.array_split(seconds, len(seconds) // _SAMPLES_AT_ONCE + 1)
        return np.concatenate([orbit.states(part).position_km[0, :, 2] >= 0 for part in parts])

    fastest_period_s = float(orbit.period_s[0] * (1 - orbit.eccentricity[0]) ** 1.5)
    count = int(duration_s / fastest_period_s * _SAMPLES_PER_ORBIT) + 2
    times = np.linspace(-1, duration_s + 1, count)
    north = in_north(times)
    before, width = times[:-1][north[1:] & ~north[:-1]], times[1] - times[0]
    while width > 0.1 ** (_DECIMALS + 2):
        width /= 2
        before = np.where(in_north(before + width), before, before + width)
    crossings = np.round(before, _DECIMALS) + 0.0
    return crossings[(crossings >= 0) & (crossings <= duration_s)]
