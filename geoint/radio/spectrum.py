"""Power against frequency inside a protected band, and its worst reference bandwidth."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from geoint.core.arrays import Floats, Ints
from geoint.radio.band import Band
from geoint.radio.decibels import from_db

_STEP_DB = 0.05  # a slope is cut into flat steps, so a window inside one step errs by half of this


class Pieces(NamedTuple):
    """Stretches of frequency, each of which one transmitter fills evenly."""

    transmitter: Ints
    low_mhz: Floats
    high_mhz: Floats
    density_w_mhz: Floats

    @classmethod
    def joined(cls, parts: Sequence["Pieces"]) -> "Pieces":
        """Several sets of pieces as one."""
        return cls._make(np.concatenate(arrays) for arrays in zip(*parts, strict=True))

    def some(self, which: np.ndarray | slice) -> "Pieces":
        """Those that an index or a mask chooses."""
        return Pieces._make(values[which] for values in self)

    def inside(self, band: Band) -> "Pieces":
        """The parts that lie in a band and hold some power."""
        cut = self._replace(
            low_mhz=np.maximum(self.low_mhz, band.low_mhz),
            high_mhz=np.minimum(self.high_mhz, band.high_mhz),
        )
        return cut.some((cut.high_mhz > cut.low_mhz) & (cut.density_w_mhz > 0))

    def powers_w(self, low_mhz: float, high_mhz: float) -> Floats:
        """The power of each piece between two frequencies."""
        overlap_mhz = np.minimum(self.high_mhz, high_mhz) - np.maximum(self.low_mhz, low_mhz)
        return self.density_w_mhz * np.maximum(overlap_mhz, 0)


@dataclass(frozen=True, eq=False)
class Spectrum:
    """What some transmitters put into a protected band.

    A *window* is one reference bandwidth of that band. It may lie anywhere between the edges.
    """

    band: Band
    window_mhz: float
    """The reference bandwidth, or the band's width if that is less."""
    pieces: Pieces
    """The power whose frequency is known."""
    anywhere_w: Floats
    """For each transmitter, the power that counts in every window, because it may be in any."""

    def in_worst_window_w(self, gain: Floats) -> Floats:
        """Each transmitter's power in the window where the sum of all is highest at a receiver.
        `gain` is the ratio of received power to e.i.r.p., for each transmitter."""
        pieces = self.pieces
        received = pieces._replace(density_w_mhz=pieces.density_w_mhz * gain[pieces.transmitter])
        powers_w = pieces.powers_w(*self._worst_window(received))
        return self.anywhere_w + np.bincount(pieces.transmitter, powers_w, self.anywhere_w.size)

    @cached_property
    def each_alone_w(self) -> Floats:
        """Each transmitter's power in its own worst window."""
        pieces, count = self.pieces, self.anywhere_w.size
        widths_mhz = np.minimum(pieces.high_mhz - pieces.low_mhz, self.window_mhz)
        powers_w = np.bincount(pieces.transmitter, pieces.density_w_mhz * widths_mhz, count)
        powers_w = powers_w.astype(float)  # with no piece at all, it is an array of integers
        if self.window_mhz < self.band.width_mhz:
            # One window may not hold all the pieces of a transmitter that has several.
            pieces = pieces.some(np.argsort(pieces.transmitter, kind="stable"))
            starts = np.searchsorted(pieces.transmitter, np.arange(count + 1))
            for row in np.flatnonzero(np.diff(starts) > 1):
                own = pieces.some(slice(starts[row], starts[row + 1]))
                powers_w[row] = own.powers_w(*self._worst_window(own)).sum()
        return self.anywhere_w + powers_w

    def _worst_window(self, pieces: Pieces) -> Band:
        if self.window_mhz >= self.band.width_mhz or not pieces.transmitter.size:
            return self.band
        edges_mhz, place = np.unique(np.r_[pieces.low_mhz, pieces.high_mhz], return_inverse=True)
        changes = np.bincount(place, np.r_[pieces.density_w_mhz, -pieces.density_w_mhz])
        densities = np.cumsum(changes)[:-1]
        below_w = np.r_[0, np.cumsum(densities * np.diff(edges_mhz))]
        # The power in a sliding window is highest when one of its ends meets an edge.
        starts_mhz = np.r_[edges_mhz, edges_mhz - self.window_mhz]
        starts_mhz = np.clip(starts_mhz, self.band.low_mhz, self.band.high_mhz - self.window_mhz)
        stops_mhz = starts_mhz + self.window_mhz
        below_stop_w = np.interp(stops_mhz, edges_mhz, below_w)
        worst = np.argmax(below_stop_w - np.interp(starts_mhz, edges_mhz, below_w))
        return Band(starts_mhz[worst], stops_mhz[worst])


def pieces_of_line(
    frequencies_mhz: Floats, levels_dbw_mhz: Floats, band: Band, window_mhz: float
) -> Pieces:
    """Flat pieces that hold the power, inside a band, of a line that is straight in dB between
    rising frequencies. They belong to transmitter 0."""
    parts = [Pieces(np.empty(0, dtype=np.int64), np.empty(0), np.empty(0), np.empty(0))]
    for ends_mhz, ends_db in zip(pairwise(frequencies_mhz), pairwise(levels_dbw_mhz), strict=True):
        low_mhz, high_mhz = max(ends_mhz[0], band.low_mhz), min(ends_mhz[1], band.high_mhz)
        if high_mhz <= low_mhz:
            continue
        low_db, high_db = np.interp([low_mhz, high_mhz], ends_mhz, ends_db)
        count = 1 + int(abs(high_db - low_db) / _STEP_DB) if window_mhz < band.width_mhz else 1
        edges_mhz = np.linspace(low_mhz, high_mhz, count + 1)
        at_low_edges = from_db(np.linspace(low_db, high_db, count + 1)[:-1])
        # The mean of an exponential that changes by a factor e^x is (e^x - 1) / x of its start.
        x = np.log(10) / 10 * (high_db - low_db) / count
        means = at_low_edges * (np.expm1(x) / x if x else 1.0)
        parts.append(Pieces(np.zeros(count, np.int64), edges_mhz[:-1], edges_mhz[1:], means))
    return Pieces.joined(parts)
