"""What a simulation records: mean I/N at all azimuths, or the distribution of levels in time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import cycle

import numpy as np

from geoint.core.arrays import Floats
from geoint.methods.m1143.emission import Emission, Flux
from geoint.methods.m1143.fixes import Positions
from geoint.methods.m1143.reception import i_over_n_by_azimuth, i_over_n_by_step
from geoint.methods.m1143.sightings import VisibleSatellites
from geoint.methods.m1143.stations import Receiver
from geoint.methods.m1143.tally import Statistics
from geoint.methods.m1143.traffic.default import uniform_draws
from geoint.radio.decibels import to_db
from geoint.radio.statistics import LevelHistogram


@dataclass(frozen=True, eq=False)
class Recorder:
    """Receivers, each with the emission in its band.

    Parameters
    ----------
    receivers : sequence of Receiver
        The stations.
    emissions : sequence of MaskEmission or BeamEmission
        The emission in each station's channel.
    """

    receivers: Sequence[Receiver]
    emissions: Sequence[Emission]

    def arrivals(self, fixes: Positions) -> Iterator[tuple[VisibleSatellites, Flux, Receiver]]:
        """What reaches each receiver.

        Parameters
        ----------
        fixes : Positions
            The satellites at some time steps.

        Returns
        -------
        iterator
        """
        sources = {emission: emission.source(fixes) for emission in set(self.emissions)}
        for receiver, emission in zip(self.receivers, self.emissions, strict=True):
            seen = VisibleSatellites.of(fixes, receiver)
            yield seen, sources[emission](seen, receiver), receiver

    def tally(self, fixes: Positions) -> Statistics:
        """The statistics of some steps. Here, the sum of I/N at each receiver.

        Parameters
        ----------
        fixes : Positions
            The satellites at some time steps.

        Returns
        -------
        Statistics
        """
        return Statistics(fixes.stretch.steps, self.i_over_n(fixes).sum(axis=1))

    def i_over_n(self, fixes: Positions) -> Floats:
        """Eq. 1 over kTB, for each receiver at each step.

        Parameters
        ----------
        fixes : Positions
            The satellites at some time steps.

        Returns
        -------
        array
        """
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
            [i_over_n_by_azimuth(*each, self.azimuths)[0] for each in self.arrivals(fixes)]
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
class RouteRecorder(Recorder):
    """The distribution of the noise on each of some routes, whose receivers are given in turn.

    Each station's heading is drawn again at every step. So the result is that of all the routes
    that §2.2 allows, and its convergence covers the choice among them.
    """

    stations: int
    thermal_pw0p: float
    spread_deg: float
    seed: int

    def tally(self, fixes: Positions) -> Statistics:
        """The sum of the noise at each station, and a histogram in dB(pW0p) for each route."""
        draws = uniform_draws(self.seed, fixes.stretch, self.stations)
        angles = (2 * draws - 1) * np.float32(np.radians(self.spread_deg))
        turns = cycle(np.stack([angles, np.cos(angles), np.sin(angles)], axis=1))
        noise = self.thermal_pw0p * np.array(
            [i_over_n_by_step(fixes, *arrival, next(turns)) for arrival in self.arrivals(fixes)]
        )
        routes = noise.reshape(-1, self.stations, fixes.stretch.steps).sum(axis=1)
        levels = tuple(LevelHistogram.of(to_db(row)) for row in routes)
        return Statistics(fixes.stretch.steps, noise.sum(axis=1), levels=levels)


Watch = Recorder  # its name in the first release
AzimuthWatch = AzimuthRecorder  # its name in the first release
LevelWatch = LevelRecorder  # its name in the first release
