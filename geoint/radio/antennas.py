"""Reference patterns of antennas on the ground and on platforms.

Each gives gain in dBi against an angle in degrees, whose sign does not matter. All are
second-hand: taken from other implementations and extracts of the Recommendation that they name.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats, checked, positive
from geoint.core.errors import InputError

_TINY_DEG = 1e-12  # keeps a logarithm finite on the axis, where its branch is never the one chosen


def _off_axis(angle_deg: ArrayLike) -> Floats:
    return np.maximum(np.abs(checked("off_axis_deg", angle_deg, -180, 180)), _TINY_DEG)


def beamwidth_from_gain_deg(peak_gain_dbi: ArrayLike) -> Floats:
    """Full 3 dB width of a round beam (F.1509-4 eq. 9e)."""
    return np.sqrt(27_000 * 10 ** (-checked("peak_gain_dbi", peak_gain_dbi) / 10))


def _dish_wavelengths(peak_gain_dbi: ArrayLike) -> Floats:
    """Diameter over wavelength, from 20 log D = G - 7.7."""
    return 10 ** ((checked("peak_gain_dbi", peak_gain_dbi, 7.7, 100) - 7.7) / 20)


def dish_beamwidth_deg(peak_gain_dbi: ArrayLike) -> Floats:
    """Full 3 dB width of an F.1245 or F.699 dish."""
    return 70 / _dish_wavelengths(peak_gain_dbi)


def _dish_main_lobe(phi: Floats, peak_gain_dbi: ArrayLike) -> tuple[Floats, Floats, Floats, Floats]:
    """D over wavelength, the main lobe, the first side lobe, and the angle where those two meet."""
    d, peak = _dish_wavelengths(peak_gain_dbi), np.asarray(peak_gain_dbi, dtype=np.float64)
    first = 2 + 15 * np.log10(d)
    return d, peak - 0.0025 * (d * phi) ** 2, first, 20 / d * np.sqrt(peak - first)


def f1245_gain_dbi(off_axis_deg: ArrayLike, *, peak_gain_dbi: ArrayLike) -> Floats:
    """F.1245: a fixed link's dish with average side lobes. A small dish's pattern has a real step
    at the edge of its main lobe."""
    phi = _off_axis(off_axis_deg)
    d, main, first, edge = _dish_main_lobe(phi, peak_gain_dbi)
    small = np.where(phi < 48, 39 - 25 * np.log10(phi), -3) - 5 * np.log10(d)
    large = np.select([phi < 12.02 * d**-0.6, phi < 48], [first, 29 - 25 * np.log10(phi)], -13.0)
    return np.where(phi < edge, main, np.where(d <= 100, small, large))


def f699_gain_dbi(off_axis_deg: ArrayLike, *, peak_gain_dbi: ArrayLike) -> Floats:
    """F.699: a fixed link's dish with the envelope of its side-lobe peaks."""
    phi = _off_axis(off_axis_deg)
    d, main, first, edge = _dish_main_lobe(phi, peak_gain_dbi)
    small = np.where(phi < 48, 52 - 25 * np.log10(phi), 10) - 10 * np.log10(d)
    side = np.where(d <= 100, small, sa509_gain_dbi(phi))  # a large dish shares SA.509's envelope
    shoulder = np.where(d <= 100, 100 / d, 15.85 * d**-0.6)
    return np.where(phi < edge, main, np.where(phi < shoulder, first, side))


def sa509_gain_dbi(off_axis_deg: ArrayLike) -> Floats:
    """SA.509: a radio telescope's side lobes. It holds from 1 degree off the axis."""
    phi = _off_axis(off_axis_deg)
    return np.where(phi < 48, 32 - 25 * np.log10(phi), -10.0)


def omni_beamwidth_deg(peak_gain_dbi: ArrayLike) -> Floats:
    """F.1336: an omnidirectional antenna's full 3 dB width in elevation."""
    return 107.6 * 10 ** (-checked("peak_gain_dbi", peak_gain_dbi) / 10)


def sector_beamwidth_deg(peak_gain_dbi: ArrayLike, sector_deg: ArrayLike = 90.0) -> Floats:
    """A sector antenna's full 3 dB width in elevation (F.1509-4 eq. 7c)."""
    gain = checked("peak_gain_dbi", peak_gain_dbi)
    return 31_000 * 10 ** (-gain / 10) / positive("sector_deg", sector_deg)


def f1336_gain_dbi(
    off_axis_deg: ArrayLike, *, peak_gain_dbi: ArrayLike, beamwidth_deg: ArrayLike, k: float = 0.0
) -> Floats:
    """F.1336: an omnidirectional or sector antenna, against elevation from its beam.

    `k` raises the side lobes: 0.7 below 3 GHz, else 0.
    """
    x = _off_axis(off_axis_deg) / positive("beamwidth_deg", beamwidth_deg)
    side = -12 + 10 * np.log10(np.maximum(x, 1) ** -1.5 + checked("k", k, 0))
    return checked("peak_gain_dbi", peak_gain_dbi) + np.maximum(-12 * x**2, side)


def f1336_low_gain_dbi(off_axis_deg: ArrayLike, *, peak_gain_dbi: ArrayLike) -> Floats:
    """F.1336: a round beam of up to about 20 dBi."""
    x = _off_axis(off_axis_deg) / beamwidth_from_gain_deg(peak_gain_dbi)
    relative = np.where(x < 1.08, -12 * x**2, -14 - 32 * np.log10(np.maximum(x / 1.9, 1)))
    return np.maximum(checked("peak_gain_dbi", peak_gain_dbi) + relative, -8.0)


def haps_beam_gain_dbi(
    off_axis_deg: ArrayLike, *, peak_gain_dbi: ArrayLike, floor_dbi: float = -10.0
) -> Floats:
    """F.1891: a HAPS spot beam, standing in for F.1569's. The floor is SF.1601-2 Annex 2's bound
    on far lobes."""
    peak = checked("peak_gain_dbi", peak_gain_dbi)
    x = _off_axis(off_axis_deg) / np.sqrt(7442 * 10 ** (-peak / 10))
    relative = np.maximum(-3 * x**2, -25 - 60 * np.log10(np.maximum(x / 3.745, 1)))
    return np.maximum(peak + relative, floor_dbi)


@dataclass(frozen=True, eq=False)
class GainTable:
    """A user's own pattern, straight in decibels between its points and level beyond its ends.

    A table with no negative angle is taken to be the same on both sides of the axis.
    """

    angles_deg: Floats
    gains_dbi: Floats

    def __post_init__(self) -> None:
        angles = checked("angle_deg", self.angles_deg, -180, 180)
        gains = checked("gain_dbi", self.gains_dbi)
        if angles.ndim != 1 or angles.shape != gains.shape or angles.size < 2:
            raise InputError("An antenna table needs a gain at each of two or more angles.")
        order = np.argsort(angles, kind="stable")
        if (twice := np.diff(angles[order]) == 0).any():
            angle = angles[order][1:][twice][0]
            raise InputError(f"The antenna table gives the angle {angle:g}° twice; keep one.")
        object.__setattr__(self, "angles_deg", angles[order])
        object.__setattr__(self, "gains_dbi", gains[order])

    @property
    def peak_gain_dbi(self) -> float:
        """The highest gain in the table."""
        return float(self.gains_dbi.max())

    def gain_dbi(self, off_axis_deg: ArrayLike) -> Floats:
        """Gain at signed angles from the axis."""
        angle = checked("off_axis_deg", off_axis_deg, -180, 180)
        if self.angles_deg[0] >= 0:
            angle = np.abs(angle)
        return np.interp(angle, self.angles_deg, self.gains_dbi)
