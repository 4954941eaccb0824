"""The summing loop for a beam that has a tabulated pattern.

The table is remade as linear gain against the chord between two unit vectors, so the loop needs
one square root for each source. It keeps the table's own corners, so steps stay where they are.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geoint.core.arrays import Floats, Ints
from geoint.core.compiled import compiled
from geoint.radio.antennas import GainTable
from geoint.radio.decibels import from_db

# Over these spans, a straight line in linear gain is within 0.002 dB of one in decibels.
_WIDEST_PIECE_DB, _WIDEST_PIECE_DEG = 0.2, 0.25
_BUCKETS_PER_CHORD = 16_384


class ChordTable(NamedTuple):
    """Straight pieces of linear gain, relative to the peak, against the chord from the axis."""

    chords: Floats
    gains: Floats
    slopes: Floats
    first_piece: Ints
    """The piece in which each of many equal buckets of chord begins."""


@lru_cache(maxsize=8)
def chord_table(pattern: GainTable) -> ChordTable:
    """A pattern that runs from 0° to 180°, as `table_loop` takes it."""
    spans = np.abs(np.diff(pattern.gains_dbi)) / _WIDEST_PIECE_DB
    pieces = np.ceil(np.maximum(spans, np.diff(pattern.angles_deg) / _WIDEST_PIECE_DEG))
    ends = np.r_[0, np.cumsum(pieces)]
    angles = np.interp(np.arange(ends[-1] + 1), ends, pattern.angles_deg)
    chords, kept = np.unique(2 * np.sin(np.radians(angles) / 2), return_index=True)
    gains = from_db(pattern.relative_gain_db(angles[kept]))
    buckets = np.arange(2 * _BUCKETS_PER_CHORD + 1) / _BUCKETS_PER_CHORD
    return ChordTable(
        np.r_[chords, np.inf],
        gains,
        np.r_[np.diff(gains) / np.diff(chords), 0],
        np.searchsorted(chords, buckets, side="right") - 1,
    )


@compiled
def table_loop(
    aims: Floats, table: Floats, pattern: ChordTable
) -> tuple[Floats, NDArray[np.bool_]]:
    """Power times relative gain for each aim. It is called as `beam_sum.sum_loop` is."""
    chords, gains, slopes, first_piece = pattern
    sums, apart = np.empty(len(aims)), np.empty(table.shape[1])
    for i in range(len(aims)):
        x, y, z = aims[i, 0], aims[i, 1], aims[i, 2]
        for j in range(len(apart)):
            dx, dy, dz = table[0, j] - x, table[1, j] - y, table[2, j] - z
            chord = np.sqrt(dx * dx + dy * dy + dz * dz)
            apart[j] = chord if chord < 2 else 2.0  # a NaN too stays inside the table
        total = 0.0
        for j in range(len(apart)):
            piece = first_piece[int(apart[j] * _BUCKETS_PER_CHORD)]
            while chords[piece + 1] <= apart[j]:
                piece += 1
            total += table[3, j] * (gains[piece] + slopes[piece] * (apart[j] - chords[piece]))
        sums[i] = total
    return sums, np.zeros(len(aims), dtype=np.bool_)
