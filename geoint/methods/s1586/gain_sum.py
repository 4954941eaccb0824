"""The sum of pfd times gain over short stretches of satellites' tracks, at many pointings.

A stretch is one satellite's flight in one time step. Stretches are sorted into small patches of
the sky. A weak patch far from the telescope's axis counts as one source, at its centre of power.
Near the axis each stretch is followed in steps that shrink toward the axis, so a beam that is much
narrower than a stretch is never stepped over.
"""

from typing import NamedTuple

import numpy as np

from geoint.core.arrays import Floats, Ints
from geoint.core.compiled import compiled, in_slices
from geoint.radio.antennas import Pattern
from geoint.radio.decibels import from_db

_PATCH_RAD = np.radians(1.25)
_PATCHES_ACROSS = int(4 / _PATCH_RAD) + 1  # the whole sphere, in an equal-area projection
_NEAR_DEG = 7.0  # beyond this, taking a patch as one source changes its power by under 1 %
_HEAVY_SHARE = 0.003  # a patch with more of the power may lie across a step in the pattern
_STEP_SHARE = 0.08  # a step near the axis, as a share of the angle from the axis
_STEPS_IN_A_BEAM = 25
# Gains are looked up by the leading bits of the squared chord as a 32-bit float. That needs no
# square root, and gives steps of under 0.05 % of the angle, however narrow the beam is.
_SPARE_BITS = 13
_LEAST_SQUARE = 2.0**-46  # 0.02 seconds of arc
_FIRST_PLACE, _LAST_PLACE = (
    int(np.float32(square).view(np.uint32)) >> _SPARE_BITS for square in (_LEAST_SQUARE, 8)
)


class GainLookup(NamedTuple):
    """A pattern as the loops take it. Angles are chords of the unit sphere."""

    gains: Floats
    """As ratios, at the places that `_place` gives."""
    finest_step: float
    near: float


def gain_lookup(pattern: Pattern, avoidance_deg: float) -> GainLookup:
    """The pattern, with no gain inside the angle in which satellites are off."""
    table = pattern.symmetric
    middles = (2 * np.arange(_FIRST_PLACE, _LAST_PLACE, dtype=np.uint32) + 1) << (_SPARE_BITS - 1)
    chords = np.sqrt(middles.view(np.float32).astype(np.float64)).clip(max=2)
    angles_deg = np.degrees(2 * np.arcsin(chords / 2))
    gains = np.where(angles_deg < avoidance_deg, 0, from_db(table.gain_dbi(angles_deg)))
    finest_deg = min(table.beamwidth_deg / _STEPS_IN_A_BEAM, 0.1)
    near_deg = max(_NEAR_DEG, avoidance_deg + 3)
    return GainLookup(gains, float(np.radians(finest_deg)), float(np.radians(near_deg)))


def gain_sum(
    pointings: Floats, directions: Floats, sweeps: Floats, weights: Floats, lookup: GainLookup
) -> Floats:
    """The sum of weight times mean gain over the stretches, for each pointing of shape (n, 3).

    A stretch runs from `directions - sweeps` to `directions + sweeps`, each of shape (3, m).
    """
    stretches, starts, patches = _sorted_into_patches(directions, sweeps, weights)
    sums = np.empty(len(pointings))

    def work(part: slice) -> None:
        sums[part] = _sums(pointings[part], stretches, starts, patches, *lookup)

    in_slices(work, len(pointings), size=4_000_000 // (len(starts) + 1) + 1)
    return sums


@compiled
def _sorted_into_patches(
    directions: Floats, sweeps: Floats, weights: Floats
) -> tuple[Floats, Ints, Floats]:
    """Rows of direction, heading, weight and half length, patch by patch; where each patch that
    has any starts; and the centre and weight of each, as four rows."""
    patch = np.empty(len(weights), dtype=np.int64)
    counts = np.zeros(_PATCHES_ACROSS**2 + 1, dtype=np.int64)
    for i in range(len(weights)):
        scale = np.sqrt(2 / (1 + directions[2, i]))
        column = int((2 + scale * directions[0, i]) / _PATCH_RAD)
        patch[i] = int((2 + scale * directions[1, i]) / _PATCH_RAD) * _PATCHES_ACROSS + column
        counts[patch[i] + 1] += 1
    places = np.cumsum(counts)
    starts = np.append(places[:-1][counts[1:] > 0], len(weights))
    stretches = np.empty((len(weights), 8))
    for i in range(len(weights)):
        row = places[patch[i]]
        places[patch[i]] += 1
        x, y, z = directions[0, i], directions[1, i], directions[2, i]
        away = x * sweeps[0, i] + y * sweeps[1, i] + z * sweeps[2, i]  # not across the sky
        across = sweeps[0, i] - away * x, sweeps[1, i] - away * y, sweeps[2, i] - away * z
        half = np.sqrt(_square(*across)) + 1e-30
        for axis in range(3):
            stretches[row, axis], stretches[row, 3 + axis] = (
                directions[axis, i],
                across[axis] / half,
            )
        stretches[row, 6], stretches[row, 7] = weights[i], half
    patches = np.zeros((4, len(starts) - 1))
    for p in range(len(starts) - 1):
        x = y = z = total = 0.0
        for row in range(starts[p], starts[p + 1]):
            weight = stretches[row, 6]
            x, y = x + weight * stretches[row, 0], y + weight * stretches[row, 1]
            z, total = z + weight * stretches[row, 2], total + weight
        scale = 1 / np.sqrt((x / total) ** 2 + (y / total) ** 2 + (z / total) ** 2) / total
        patches[0, p], patches[1, p], patches[2, p] = x * scale, y * scale, z * scale
        patches[3, p] = total
    return stretches, starts, patches


@compiled
def _sums(
    pointings: Floats,
    stretches: Floats,
    starts: Ints,
    patches: Floats,
    gains: Floats,
    finest_step: float,
    near: float,
) -> Floats:
    count = patches.shape[1]
    sums, places = np.empty(len(pointings)), np.empty(count, dtype=np.uint32)
    heavy = patches[3] >= _HEAVY_SHARE * patches[3].sum()
    near_place = _place(min(near, 2.5) ** 2)
    for i in range(len(pointings)):
        x, y, z = pointings[i, 0], pointings[i, 1], pointings[i, 2]
        for p in range(count):  # apart from the loop below, this one uses the vector units
            place = _place(_square(patches[0, p] - x, patches[1, p] - y, patches[2, p] - z))
            places[p] = 0 if heavy[p] else place
        total = 0.0
        for p in range(count):
            if places[p] > near_place:
                total += patches[3, p] * gains[places[p]]
                continue
            for row in range(np.uint64(starts[p]), np.uint64(starts[p + 1])):
                square = _square(
                    stretches[row, 0] - x, stretches[row, 1] - y, stretches[row, 2] - z
                )
                half = stretches[row, 7]
                if 4 * half**2 <= _STEP_SHARE**2 * square + finest_step**2:
                    total += stretches[row, 6] * gains[_place(square)]
                    continue
                # The axis lies `ahead` along the track, and `miss` to one side of it. The factor
                # turns the sine of an angle into its chord.
                ahead = stretches[row, 3] * x + stretches[row, 4] * y + stretches[row, 5] * z
                ahead *= 1 + square / 8
                miss = np.sqrt(max(square - ahead**2, 0.0))
                along, end, summed = -half - ahead, half - ahead, 0.0
                while along < end:  # the midpoint rule
                    after = min(along + _STEP_SHARE * max(miss, abs(along)) + finest_step, end)
                    middle = (along + after) / 2
                    summed += (after - along) * gains[_place(miss**2 + middle**2)]
                    along = after
                total += stretches[row, 6] * summed / (2 * half)
        sums[i] = total
    return sums


@compiled
def _square(x: float, y: float, z: float) -> float:
    return x * x + y * y + z * z


@compiled
def _place(square: float) -> np.uint32:
    bits = np.float32(square + _LEAST_SQUARE).view(np.uint32)
    return np.uint32((bits >> _SPARE_BITS) - _FIRST_PLACE)
