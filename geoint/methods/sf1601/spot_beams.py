"""A platform's multibeam antenna, and what all its beams together send in one direction.

Annex 3's Table 3 gives the number of beams, the radius that they serve and the range of their
powers. Where each points, and with what gain, is in F.1569: the layout here is assumed.
"""

from dataclasses import dataclass
from functools import cached_property
from math import isqrt

import numpy as np
from numpy.typing import ArrayLike

from geoint.core import notices
from geoint.core.arrays import Floats, Ints, checked, positive
from geoint.core.errors import InputError
from geoint.earth.ellipsoid import MEAN_RADIUS_KM
from geoint.earth.look import local_direction, unit_vector
from geoint.methods.sf1601.layouts import hexagonal_lattice, lattice_norm, lattice_to_plane
from geoint.radio.antennas import GainTable, haps_beam_gain_dbi
from geoint.radio.decibels import from_db, to_db

ALTITUDE_KM = 20.0  # Tables 1 and 3
_PAIRS_AT_ONCE = 250_000
_ENVELOPE_STEP_DEG = 0.5
_ZENITH = np.array([[0.0, 0.0, 1.0]])


@dataclass(frozen=True, eq=False)
class SpotBeams:
    """The multibeam antenna of one platform (ITU-R SF.1601-2, Annex 3, Table 3).

    The beams are aimed at the nodes of a hexagonal lattice on the ground, with one axis pointing
    east. Power and peak gain go from their nadir values to their edge values in step with the
    free-space loss to each cell. This layout and the gains are assumed, because the Recommendation
    leaves them to F.1569.

    Parameters
    ----------
    count
        The number of beams. It must fill a circle of the lattice, as 1, 7, 19, 37 and 367 do.
    radius_km
        The distance from the nadir to the outermost cells, in km, up to the platform's horizon.
    altitude_km
        The altitude for which the beams are aimed, in km.
    nadir_power_dbw, edge_power_dbw
        The power of the central beam and of each outermost beam, in dBW.
    nadir_gain_dbi, edge_gain_dbi
        Their peak gains, in dBi.
    feeder_loss_db
        The feeder loss, in dB.
    floor_dbi
        The gain of each beam's far side lobes, in dBi.
    reuse
        The number of channels that the beams share in the usual cellular pattern: 1, 3, 4, 7 and
        so on. In each direction, the channel that sends the most counts.
    pattern
        One pattern for every beam, in place of F.1891's with the gains above.

    Examples
    --------
    Straight up, all 367 beams are on their far side lobes:

    >>> SpotBeams().eirp_dbw([[0, 0, 1]]).round(1)
    array([0.4])
    """

    count: int = 367
    radius_km: float = 55.0
    altitude_km: float = ALTITUDE_KM
    nadir_power_dbw: float = -15.2
    edge_power_dbw: float = -14.5
    nadir_gain_dbi: float = 16.4
    edge_gain_dbi: float = 29.5
    feeder_loss_db: float = 0.5
    floor_dbi: float = -10.0
    reuse: int = 1
    pattern: GainTable | None = None

    def state_assumptions(self) -> None:
        """Report what is assumed of these beams to whoever is collecting the assumptions."""
        text = "beams on a hexagonal lattice, graded from nadir to edge, and not F.1569's layout"
        notices.assume("beam_layout", "assumed", text)
        if self.pattern is None:
            text = "F.1891's spot beam, standing in for F.1569's"
            notices.assume("beam_pattern", "second-hand", text)

    @cached_property
    def nodes(self) -> Ints:
        """The lattice coordinates of the cells, of shape (count, 2), nearest the nadir first."""
        nodes = hexagonal_lattice(isqrt(int(positive("count", self.count))) + 2)
        whole = np.flatnonzero(np.diff(lattice_norm(nodes))) + 1
        if self.count not in whole:
            fewer, more = whole[whole < self.count][-1], whole[whole > self.count][0]
            raise InputError(
                f"{self.count} beams do not fill a circle of a hexagonal lattice; "
                f"{fewer} and {more} do."
            )
        return nodes[: self.count]

    @cached_property
    def channels(self) -> Ints:
        """The number of the channel that each beam uses, counted from 0."""
        shifts = hexagonal_lattice(isqrt(2 * max(self.reuse, 1)) + 1)[1:]
        shifts = shifts[lattice_norm(shifts) == self.reuse]
        if not len(shifts):
            raise InputError(
                f"A reuse factor of {self.reuse} does not tile a hexagonal lattice; "
                "1, 3, 4, 7, 9, 12, 13 and every other i² + ij + j² do."
            )
        a, b = shifts[0]
        cosets = self.nodes @ np.array([[a + b, -b], [b, a]]) % self.reuse
        return np.unique(cosets, axis=0, return_inverse=True)[1].ravel()

    @cached_property
    def paths_km(self) -> Floats:
        """East, north and up in km from the platform to each cell's centre: eq. 18's vector B."""
        plane = lattice_to_plane(self.nodes)
        plane *= positive("radius_km", self.radius_km) / max(np.hypot(*plane.T).max(), 1)
        arc = np.hypot(*plane.T) / MEAN_RADIUS_KM
        drop_km = positive("altitude_km", self.altitude_km) + MEAN_RADIUS_KM * (1 - np.cos(arc))
        if np.cos(arc.max()) < MEAN_RADIUS_KM / (MEAN_RADIUS_KM + self.altitude_km):
            raise InputError(
                f"A service radius of {self.radius_km:g} km is beyond the horizon of a platform "
                f"at {self.altitude_km:g} km."
            )
        return np.column_stack([plane * np.sinc(arc / np.pi)[:, None], -drop_km])

    def _graded(self, at_nadir: float, at_edge: float) -> Floats:
        loss = np.log(np.linalg.norm(self.paths_km, axis=1))
        return at_nadir + (at_edge - at_nadir) * (loss - loss[0]) / (np.ptp(loss) or 1)

    @cached_property
    def powers_dbw(self) -> Floats:
        """The power into each beam's feeder, in dBW."""
        return self._graded(self.nadir_power_dbw, self.edge_power_dbw)

    @cached_property
    def peak_gains_dbi(self) -> Floats:
        """The gain on each beam's axis in dBi, for F.1891's pattern."""
        return self._graded(self.nadir_gain_dbi, self.edge_gain_dbi)

    def off_axis_deg(self, directions: Floats) -> Floats:
        """The angle between each direction and each beam's axis (eq. 18).

        Parameters
        ----------
        directions
            Vectors of shape (n, 3), as east, north and up at the platform.

        Returns
        -------
        numpy.ndarray
            In degrees, of shape (n, count).
        """
        cosine = unit_vector(directions) @ unit_vector(self.paths_km).T
        return np.degrees(np.arccos(cosine.clip(-1, 1)))

    def _gains_dbi(self, off_axis_deg: Floats) -> Floats:
        if self.pattern is not None:
            return self.pattern.gain_dbi(off_axis_deg)
        return haps_beam_gain_dbi(
            off_axis_deg, peak_gain_dbi=self.peak_gains_dbi, floor_dbi=self.floor_dbi
        )

    def eirp_dbw(self, directions: ArrayLike) -> Floats:
        """The e.i.r.p. of the co-frequency beams together: the inner sums of eqs. 2 and 17.

        Parameters
        ----------
        directions
            Vectors of shape (n, 3), as east, north and up at the platform.

        Returns
        -------
        numpy.ndarray
            In dBW, of shape (n,).
        """
        directions = checked("directions", directions)
        on_channel = self.channels[:, None] == np.unique(self.channels)
        watts = on_channel * from_db(self.powers_dbw - self.feeder_loss_db)[:, None]
        pieces = np.array_split(directions, len(directions) * self.count // _PAIRS_AT_ONCE + 1)
        sums = [from_db(self._gains_dbi(self.off_axis_deg(piece))) @ watts for piece in pieces]
        return to_db(np.concatenate(sums).max(axis=1))

    @cached_property
    def _floor(self) -> tuple[float, float]:
        """The sine of the elevation above which all beams are on their floor, and the e.i.r.p.
        there."""
        own = () if self.pattern is None else np.abs(self.pattern.angles_deg)
        angles = np.union1d(np.linspace(0, 180, 361), own)
        gains = self._gains_dbi(np.broadcast_to(angles[:, None], (len(angles), self.count)))
        level_from = len(angles) - (gains != gains[-1])[::-1].argmax(axis=0)
        reach_deg = angles[np.minimum(level_from, len(angles) - 1)]
        top_deg = (np.degrees(np.arcsin(unit_vector(self.paths_km)[:, 2])) + reach_deg).max()
        return np.sin(np.radians(top_deg)) if top_deg < 90 else np.inf, self.eirp_dbw(_ZENITH)[0]

    def swept_eirp_dbw(self, unit_directions: Floats) -> Floats:
        """The same values as `eirp_dbw`, found faster for many directions.

        The sum is skipped in the directions where every beam is on its far side lobes.

        Parameters
        ----------
        unit_directions
            Unit vectors of shape (n, 3), as east, north and up at the platform.

        Returns
        -------
        numpy.ndarray
            In dBW, of shape (n,).
        """
        lowest_sine, floor_dbw = self._floor
        eirp = np.full(len(unit_directions), floor_dbw)
        low = unit_directions[:, 2] <= lowest_sine
        eirp[low] = self.eirp_dbw(unit_directions[low])
        return eirp


def multibeam_pattern(radius_km: float, altitude_km: float) -> GainTable:
    """A realistic pattern for a whole platform: the most that Annex 3's beams, on four channels,
    send at each angle off nadir, in any azimuth. Only the differences between its values count.

    It rises to one peak and then falls, so that no neighbour is spared by a gap between two beams.
    """
    beams = SpotBeams(radius_km=radius_km, altitude_km=altitude_km, reuse=4)
    beams.state_assumptions()
    text = (
        "the envelope of SF.1601 Annex 3's spot beams on four channels, and not a real platform's"
    )
    notices.assume("multibeam_envelope", "assumed", text)
    off_nadir_deg = np.arange(0, 90 + _ENVELOPE_STEP_DEG, _ENVELOPE_STEP_DEG)
    azimuth_deg = np.arange(0.0, 30.25, 0.5)  # the lattice repeats this, mirrored, all round
    directions = local_direction(azimuth_deg, off_nadir_deg[:, None] - 90)
    highest = beams.eirp_dbw(directions.reshape(-1, 3)).reshape(directions.shape[:2]).max(axis=1)
    rising, falling = np.maximum.accumulate(highest), np.maximum.accumulate(highest[::-1])[::-1]
    return GainTable(off_nadir_deg, np.minimum(rising, falling))
