"""A satellite's spot beam: S.672's, or any other pattern."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from geoint.core import notices
from geoint.core.arrays import Floats, checked, positive
from geoint.core.errors import InputError
from geoint.earth.look import angle_between_deg, unit_vector
from geoint.radio.antennas.formulas import (
    MAIN_LOBE_EDGES,
    beamwidth_from_gain_deg,
    main_lobe_edge,
    s672_gain_dbi,
)
from geoint.radio.antennas.pattern import GainTable, Pattern


def gain_from_beamwidth_dbi(beamwidth_deg: ArrayLike) -> Floats:
    """Peak gain of a round beam from its full 3 dB width (SF.1601-2 Annex 1, Table 2)."""
    return 44.5 - 20 * np.log10(positive("beamwidth_deg", beamwidth_deg))


@dataclass(frozen=True)
class SatelliteBeam:
    """A geostationary satellite's beam: round or elliptical by ITU-R S.672, or of any pattern.

    Parameters
    ----------
    peak_gain_dbi : float
        The gain on the axis, from 0 to 100 dBi.
    beamwidth_deg : float
        The full 3 dB width in degrees. For an elliptical beam, it is along the axis of orientation.
    side_lobe_db : float
        S.672's side-lobe level Ls: -10, -20, -25 or -30 dB.
    minor_beamwidth_deg : float, optional
        The full 3 dB width of an elliptical beam across the axis of orientation, in degrees.
    orientation_deg : float
        The angle of that axis, anticlockwise from east as the satellite sees it, in degrees.
    pattern : GainTable, optional
        A pattern in place of S.672's. Use `from_pattern` to set it.

    Examples
    --------
    >>> round(SatelliteBeam.from_gain(58).beamwidth_deg, 3)
    0.207
    """

    peak_gain_dbi: float
    beamwidth_deg: float
    side_lobe_db: float = -20.0
    minor_beamwidth_deg: float | None = None
    orientation_deg: float = 0.0
    pattern: GainTable | None = None

    def __post_init__(self) -> None:
        checked("peak_gain_dbi", self.peak_gain_dbi, 0, 100)
        positive("beamwidth_deg", self.widths_deg)
        if self.pattern is not None:
            if self.minor_beamwidth_deg is not None:
                raise InputError("A beam with its own pattern is round, and has no minor width.")
            object.__setattr__(self, "peak_gain_dbi", self.pattern.peak_gain_dbi)
            if self.pattern.angles_deg[[0, -1]].tolist() != [0, 180]:
                object.__setattr__(self, "pattern", self.pattern.symmetric)
        if main_lobe_edge(self.side_lobe_db) != MAIN_LOBE_EDGES[-20]:
            notices.assume("main_lobe_edge", "second-hand", "S.672's main-lobe edge for this Ls")

    @classmethod
    def from_gain(cls, peak_gain_dbi: float, side_lobe_db: float = -20.0) -> "SatelliteBeam":
        """Make the round S.672 beam that has a given gain. Its width is by F.1509-4 eq. (9e).

        Parameters
        ----------
        peak_gain_dbi : float
            The gain on the axis, in dBi.
        side_lobe_db : float
            S.672's side-lobe level Ls, in dB.

        Returns
        -------
        SatelliteBeam
        """
        return cls(peak_gain_dbi, float(beamwidth_from_gain_deg(peak_gain_dbi)), side_lobe_db)

    @classmethod
    def from_pattern(cls, pattern: Pattern) -> "SatelliteBeam":
        """Make a round beam that has any pattern.

        Parameters
        ----------
        pattern : Pattern
            Gain in dBi against the angle from the axis. Where its sides differ, the higher is used.

        Returns
        -------
        SatelliteBeam
        """
        if pattern.peak_gain_dbi <= 0 and pattern.table.gains_dbi.any():  # isotropic is fine
            raise InputError(
                f"The satellite's pattern peaks at {pattern.peak_gain_dbi:g} dBi. Give its gains "
                "in dBi, and not relative to the peak."
            )
        return cls(pattern.peak_gain_dbi, pattern.beamwidth_deg, pattern=pattern.symmetric)

    def widened(self, by_deg: float) -> "SatelliteBeam":
        """Make an upper bound on a beam that has a `pattern`, for nearby pointings.

        Parameters
        ----------
        by_deg : float
            How far the pointing may move, in degrees.

        Returns
        -------
        SatelliteBeam
            Its gain at each angle is at least the pattern's highest within `by_deg` of that angle.
        """
        if self.pattern is None:
            raise InputError("Only a beam made by from_pattern can be widened.")
        corners, gains = self.pattern.angles_deg, self.pattern.gains_dbi
        # Between these angles the highest gain is convex, so straight lines lie above it.
        angles = np.unique(np.r_[0, corners - by_deg, corners + by_deg, 180].clip(0, 180))
        ends = np.column_stack([angles - by_deg, angles + by_deg]).clip(0, 180)
        inside = np.searchsorted(corners, ends)
        highest = np.maximum.reduceat(gains, inside.ravel())[::2]
        highest = np.where(inside[:, 0] < inside[:, 1], highest, -np.inf)
        bound = np.maximum(highest, self.pattern.gain_dbi(ends).max(axis=1))
        return replace(self, pattern=GainTable(angles, bound))

    @property
    def widths_deg(self) -> tuple[float, float]:
        """Full 3 dB widths along and across the axis of orientation."""
        minor = self.minor_beamwidth_deg
        return self.beamwidth_deg, self.beamwidth_deg if minor is None else minor

    def axes(self, boresight: ArrayLike) -> tuple[Floats, Floats]:
        """The two axes of the beam's cross-section.

        Parameters
        ----------
        boresight : array_like, shape (..., 3)
            The ECEF direction in which the beam points.

        Returns
        -------
        tuple of two arrays
            ECEF unit vectors along the axis of orientation, and across it.
        """
        east = unit_vector(np.cross(np.asarray(boresight), [0.0, 0.0, 1.0]))
        north = np.cross(east, unit_vector(boresight))
        turn = np.radians(self.orientation_deg)
        return (
            np.cos(turn) * east + np.sin(turn) * north,
            np.cos(turn) * north - np.sin(turn) * east,
        )

    def gain_dbi(self, boresight: ArrayLike, direction: ArrayLike) -> Floats:
        """Gain toward directions from the satellite.

        Parameters
        ----------
        boresight, direction : array_like, shape (..., 3)
            ECEF vectors of any length: where the beam points, and where the gain is wanted.

        Returns
        -------
        array
            Gain in dBi.
        """
        if self.pattern is not None:
            return self.pattern.gain_dbi(angle_between_deg(boresight, direction))
        width: ArrayLike = self.beamwidth_deg
        if self.minor_beamwidth_deg is not None:
            along, across = (np.vecdot(direction, axis) for axis in self.axes(boresight))
            turn = np.arctan2(across, along)
            width = 1 / np.hypot(
                np.cos(turn) / self.beamwidth_deg, np.sin(turn) / self.minor_beamwidth_deg
            )
        return s672_gain_dbi(
            angle_between_deg(boresight, direction),
            peak_gain_dbi=self.peak_gain_dbi,
            beamwidth_deg=width,
            side_lobe_db=self.side_lobe_db,
        )
