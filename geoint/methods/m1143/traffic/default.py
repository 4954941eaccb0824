"""Appendix 2 Part 1: every beam's load is random between its mean and its greatest."""

from dataclasses import dataclass

import numpy as np

from geoint.core.compiled import compiled
from geoint.methods.m1143.beams import Payload, Singles
from geoint.methods.m1143.fixes import Indices, Positions
from geoint.methods.m1143.timing import TimeSteps

_U = np.uint64
_GOLDEN = _U(0x9E3779B97F4A7C15)


@dataclass(frozen=True)
class RandomTraffic:
    """Uniform in watts and drawn afresh at each step (assumed).

    A load is a hash of the seed, the period, the step, the satellite and the beam, so it does not
    depend on how the work is divided or on who is looking.

    Parameters
    ----------
    seed : int
        The seed of the random choices.
    """

    seed: int = 0

    def loads(self, payload: Payload, fixes: Positions, _axes: Singles) -> Singles:
        """The load of each beam at each position.

        Parameters
        ----------
        payload : Payload
            The beams of each satellite.
        fixes : Positions
            The satellites at some time steps.

        Returns
        -------
        array
        """
        stretch = fixes.stretch
        keys = _U(self.seed), _U(stretch.stream), _U(stretch.first)
        return _draw(*keys, fixes.step, fixes.satellite, len(payload.beams))


def uniform_draws(seed: int, steps: TimeSteps, count: int) -> Singles:
    """Rows of numbers from 0 to 1, one for each step, that are independent of all loads."""
    step = np.arange(steps.steps, dtype=np.uint32)
    no_satellite = np.full_like(step, 2**32 - 1)
    return _draw(_U(seed), _U(steps.stream), _U(steps.first), step, no_satellite, count) - 1


@compiled
def _mix(state: np.uint64, value: np.uint64) -> np.uint64:
    """Output number `value` of Steele, Lea and Flood's SplitMix64, started from `state`."""
    z = state + (value + _U(1)) * _GOLDEN
    z = (z ^ (z >> _U(30))) * _U(0xBF58476D1CE4E5B9)
    z = (z ^ (z >> _U(27))) * _U(0x94D049BB133111EB)
    return z ^ (z >> _U(31))


@compiled
def _draw(
    seed: np.uint64,
    stream: np.uint64,
    first: np.uint64,
    step: Indices,
    satellite: Indices,
    beams: int,
) -> Singles:
    run = _mix(_mix(_U(0), seed), stream)
    keys = np.empty(len(step), np.uint64)
    for i in range(len(keys)):
        keys[i] = _mix(_mix(run, first + _U(step[i])), _U(satellite[i]))
    loads = np.empty((beams, len(keys)), np.float32)
    for beam in range(beams):
        row = loads[beam]
        for i in range(len(keys)):
            top_bits = np.int32(_mix(keys[i], _U(beam)) >> _U(41))
            row[i] = np.float32(1) + np.float32(top_bits) * np.float32(2.0**-23)
    return loads
