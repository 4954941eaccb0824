"""A satellite's spot beam, by S.672."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from geoint.core import notices
from geoint.core.arrays import Floats, checked, positive
from geoint.earth.look import angle_between_deg, unit_vector
from geoint.radio.antennas.formulas import (
    MAIN_LOBE_EDGES,
    beamwidth_from_gain_deg,
    main_lobe_edge,
    s672_gain_dbi,
)


def gain_from_beamwidth_dbi(beamwidth_deg: ArrayLike) -> Floats:
    """Peak gain of a round beam from its full 3 dB width (SF.1601-2 Annex 1, Table 2)."""
    return 44.5 - 20 * np.log10(positive("beamwidth_deg", beamwidth_deg))


@dataclass(frozen=True)
class SatelliteBeam:
    """A geostationary satellite's beam, round or elliptical.

    An elliptical beam has its `beamwidth_deg` along an axis that is `orientation_deg`
    anticlockwise from east as the satellite sees it, and `minor_beamwidth_deg` across that.
    """

    peak_gain_dbi: float
    beamwidth_deg: float
    side_lobe_db: float = -20.0
    minor_beamwidth_deg: float | None = None
    orientation_deg: float = 0.0

    def __post_init__(self) -> None:
        checked("peak_gain_dbi", self.peak_gain_dbi, 0, 100)
        positive("beamwidth_deg", self.widths_deg)
        if main_lobe_edge(self.side_lobe_db) != MAIN_LOBE_EDGES[-20]:
            notices.assume("main_lobe_edge", "second-hand", "S.672's main-lobe edge for this Ls")

    @classmethod
    def from_gain(cls, peak_gain_dbi: float, side_lobe_db: float = -20.0) -> "SatelliteBeam":
        """The round beam that has a given gain."""
        return cls(peak_gain_dbi, float(beamwidth_from_gain_deg(peak_gain_dbi)), side_lobe_db)

    @property
    def widths_deg(self) -> tuple[float, float]:
        """Full 3 dB widths along and across the axis of orientation."""
        minor = self.minor_beamwidth_deg
        return self.beamwidth_deg, self.beamwidth_deg if minor is None else minor

    def axes(self, boresight: ArrayLike) -> tuple[Floats, Floats]:
        """ECEF unit vectors along and across the axis of orientation, square to the boresight."""
        east = unit_vector(np.cross(np.asarray(boresight), [0.0, 0.0, 1.0]))
        north = np.cross(east, unit_vector(boresight))
        turn = np.radians(self.orientation_deg)
        return (
            np.cos(turn) * east + np.sin(turn) * north,
            np.cos(turn) * north - np.sin(turn) * east,
        )

    def gain_dbi(self, boresight: ArrayLike, direction: ArrayLike) -> Floats:
        """Gain toward ECEF directions from the satellite, with the beam along `boresight`."""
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
