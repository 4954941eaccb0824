"""The three things that a run can watch: all azimuths, levels in time, and each satellite's pfd."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from geoint.core.arrays import Floats
from geoint.methods.m1143.emission import Emission, Flux
from geoint.methods.m1143.fixes import Positions
from geoint.methods.m1143.reception import i_over_n_by_azimuth, i_over_n_by_step
from geoint.methods.m1143.sightings import VisibleSatellites
from geoint.methods.m1143.stations import Receiver
from geoint.methods.m1143.tally import Statistics
from geoint.radio.decibels import to_db
from geoint.radio.limits.masks import PfdMask
from geoint.radio.statistics import LevelHistogram

ARRIVAL_BINS_DEG = np.arange(-5, 90)  # the lower edges of bins 1° wide


@dataclass(frozen=True, eq=False)
class Recorder:
    """Receivers, each with the emission in its band."""

    receivers: Sequence[Receiver]
    emissions: Sequence[Emission]

    def arrivals(self, fixes: Positions) -> Iterator[tuple[VisibleSatellites, Flux, Receiver]]:
        """What reaches each receiver."""
        sources = {emission: emission.source(fixes) for emission in set(self.emissions)}
        for receiver, emission in zip(self.receivers, self.emissions, strict=True):
            seen = VisibleSatellites.of(fixes, receiver)
            yield seen, sources[emission](seen, receiver), receiver

    def tally(self, fixes: Positions) -> Statistics:
        """The statistics of some steps. Here, the sum of I/N at each receiver."""
        return Statistics(fixes.stretch.steps, self.i_over_n(fixes).sum(axis=1))

    def i_over_n(self, fixes: Positions) -> Floats:
        """Eq. 1 over kTB, for each receiver at each step."""
        return np.array([i_over_n_by_step(fixes, *arrival) for arrival in self.arrivals(fixes)])


@dataclass(frozen=True, eq=False)
class AzimuthRecorder(Recorder):
    """The sum of I/N at each receiver, for azimuths evenly round from its own."""

    azimuths: int
    mirrored: bool = False
    """Whether east and west are known to be alike, so that each may be averaged with the other.
    The receivers must then point north."""

    def tally(self, fixes: Positions) -> Statistics:
        """Sums of shape (receivers, azimuths)."""
        sums = np.array(
            [i_over_n_by_azimuth(*each, self.azimuths) for each in self.arrivals(fixes)]
        )
        if self.mirrored:
            sums = (sums + sums[:, -np.arange(self.azimuths)]) / 2
        return Statistics(fixes.stretch.steps, sums)


@dataclass(frozen=True, eq=False)
class LevelRecorder(Recorder):
    """The distributions of weighted sums of the receivers' I/N: one for each row of `weights`."""

    weights: Floats

    def tally(self, fixes: Positions) -> Statistics:
        """The sum of I/N at each receiver, and a histogram in decibels for each row."""
        each = self.i_over_n(fixes)
        sums = np.einsum("wr,rs->ws", self.weights, each)
        levels = tuple(LevelHistogram.of(to_db(row)) for row in sums)
        return Statistics(fixes.stretch.steps, each.sum(axis=1), levels=levels)


@dataclass(frozen=True, eq=False)
class PfdRecorder(Recorder):
    """The highest pfd from any one satellite, and its greatest excess over a mask."""

    mask: PfdMask

    def tally(self, fixes: Positions) -> Statistics:
        """Maxima in decibels, of shape (2, bins of arrival)."""
        highest = np.full((2, len(ARRIVAL_BINS_DEG)), -np.inf)
        for seen, flux, _ in self.arrivals(fixes):
            arrival_deg, pfd_db = seen.arrival_deg, to_db(flux.total)
            bins = np.clip(arrival_deg - ARRIVAL_BINS_DEG[0], 0, len(ARRIVAL_BINS_DEG) - 1)
            np.maximum.at(highest[0], bins.astype(int), pfd_db)
            np.maximum.at(highest[1], bins.astype(int), pfd_db - self.mask.limit_db(arrival_deg))
        return Statistics(fixes.stretch.steps, highest=highest)


Watch = Recorder  # its name in the first release
AzimuthWatch = AzimuthRecorder  # its name in the first release
LevelWatch = LevelRecorder  # its name in the first release
