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
_GAINS = 65_536  # 30 of them lie in the main lobe of a 100 m dish at 100 GHz


class GainLookup(NamedTuple):
    """A pattern as the loops take it. Angles are chords of the unit sphere."""

    gains: Floats
    """As ratios, at even steps of the chord's square root, which crowds them near the axis."""
    finest_step: float
    near: float


def gain_lookup(pattern: Pattern, avoidance_deg: float) -> GainLookup:
    """The pattern, with no gain inside the angle in which satellites are off."""
    table = pattern.symmetric
    chords = 2 * np.minimum(np.arange(_GAINS + 2) / _GAINS, 1) ** 2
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
    """Rows of direction, sweep and weight, patch by patch; where each patch that has any starts;
    and the centre and weight of each, as four rows."""
    patch = np.empty(len(weights), dtype=np.int64)
    counts = np.zeros(_PATCHES_ACROSS**2 + 1, dtype=np.int64)
    for i in range(len(weights)):
        scale = np.sqrt(2 / (1 + directions[2, i]))
        column = int((2 + scale * directions[0, i]) / _PATCH_RAD)
        patch[i] = int((2 + scale * directions[1, i]) / _PATCH_RAD) * _PATCHES_ACROSS + column
        counts[patch[i] + 1] += 1
    places = np.cumsum(counts)
    starts = np.append(places[:-1][counts[1:] > 0], len(weights))
    stretches = np.empty((len(weights), 7))
    for i in range(len(weights)):
        row = places[patch[i]]
        places[patch[i]] += 1
        for axis in range(3):
            stretches[row, axis], stretches[row, 3 + axis] = directions[axis, i], sweeps[axis, i]
        stretches[row, 6] = weights[i]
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
    sums, chords = np.empty(len(pointings)), np.empty(patches.shape[1])
    places = np.empty(patches.shape[1], dtype=np.uint32)
    heavy = _HEAVY_SHARE * patches[3].sum()
    for i in range(len(pointings)):
        x, y, z = pointings[i, 0], pointings[i, 1], pointings[i, 2]
        for p in range(len(chords)):  # apart from the loop below, this one uses the vector units
            chords[p] = _length(patches[0, p] - x, patches[1, p] - y, patches[2, p] - z)
            places[p] = _place(chords[p])
        total = 0.0
        for p in range(len(chords)):
            if chords[p] > near and patches[3, p] < heavy:
                total += patches[3, p] * gains[places[p]]
                continue
            for row in range(starts[p], starts[p + 1]):
                mx, my, mz = stretches[row, 0], stretches[row, 1], stretches[row, 2]
                sx, sy, sz = stretches[row, 3], stretches[row, 4], stretches[row, 5]
                chord, half = _length(mx - x, my - y, mz - z), _length(sx, sy, sz) + 1e-30
                if 2 * half > _STEP_SHARE * chord + finest_step:
                    chord = _length(mx - sx - x, my - sy - y, mz - sz - z)
                done = -1.0  # the midpoint rule, from -1 to 1 along the stretch
                while done < 1:
                    step = min((_STEP_SHARE * chord + finest_step) / half, 1 - done + 1e-12)
                    t = done + step / 2
                    px, py, pz = mx + t * sx, my + t * sy, mz + t * sz
                    scale = 1 / _length(px, py, pz)
                    chord = _length(px * scale - x, py * scale - y, pz * scale - z)
                    total += stretches[row, 6] * step / 2 * gains[_place(chord)]
                    done += step
        sums[i] = total
    return sums


@compiled
def _length(x: float, y: float, z: float) -> float:
    return np.sqrt(x * x + y * y + z * z)


@compiled
def _place(chord: float) -> np.uint32:
    return np.uint32(_GAINS * np.sqrt(chord / 2) + 0.5)
