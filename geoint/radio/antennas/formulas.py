"""The formulas of the ITU's reference antenna patterns.

Each gives gain in dBi against an angle in degrees, whose sign does not matter. All but S.672's
are second-hand: taken from other implementations, and from extracts of the Recommendation.
"""

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats, checked, positive
from geoint.core.errors import InputError
from geoint.radio.propagation.losses import SPEED_OF_LIGHT_M_S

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
    """Gain of a fixed link's dish with average side lobes, by ITU-R F.1245 (second-hand).

    For a small dish, the pattern has a step at the edge of its main lobe.

    Parameters
    ----------
    off_axis_deg : array_like
        The angle from the axis, from -180° to 180°.
    peak_gain_dbi : array_like
        The gain on the axis, from 7.7 to 100 dBi. It sets the size: 20 log(D/λ) = G - 7.7.

    Returns
    -------
    array
        Gain in dBi.

    Examples
    --------
    >>> f1245_gain_dbi([0, 10], peak_gain_dbi=50).tolist()
    [50.0, 4.0]
    """
    phi = _off_axis(off_axis_deg)
    d, main, first, edge = _dish_main_lobe(phi, peak_gain_dbi)
    small = np.where(phi < 48, 39 - 25 * np.log10(phi), -3) - 5 * np.log10(d)
    large = np.select([phi < 12.02 * d**-0.6, phi < 48], [first, 29 - 25 * np.log10(phi)], -13.0)
    return np.where(phi < edge, main, np.where(d <= 100, small, large))


def f699_gain_dbi(off_axis_deg: ArrayLike, *, peak_gain_dbi: ArrayLike) -> Floats:
    """Gain of a fixed link's dish with peak side lobes, by ITU-R F.699 (second-hand).

    Parameters
    ----------
    off_axis_deg : array_like
        The angle from the axis, from -180° to 180°.
    peak_gain_dbi : array_like
        The gain on the axis, from 7.7 to 100 dBi. It sets the size: 20 log(D/λ) = G - 7.7.

    Returns
    -------
    array
        Gain in dBi.

    Examples
    --------
    >>> f699_gain_dbi([0, 10], peak_gain_dbi=50).tolist()
    [50.0, 7.0]
    """
    phi = _off_axis(off_axis_deg)
    d, main, first, edge = _dish_main_lobe(phi, peak_gain_dbi)
    small = np.where(phi < 48, 52 - 25 * np.log10(phi), 10) - 10 * np.log10(d)
    side = np.where(d <= 100, small, sa509_gain_dbi(phi))  # a large dish shares SA.509's envelope
    shoulder = np.where(d <= 100, 100 / d, 15.85 * d**-0.6)
    return np.where(phi < edge, main, np.where(phi < shoulder, first, side))


def sa509_gain_dbi(off_axis_deg: ArrayLike) -> Floats:
    """Side-lobe gain of a radio telescope, by ITU-R SA.509 (second-hand): 32 - 25 log φ.

    Parameters
    ----------
    off_axis_deg : array_like
        The angle φ from the axis. The formula is valid from 1° to 180°.

    Returns
    -------
    array
        Gain in dBi. It is -10 from 48°.
    """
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
    """Gain of an omnidirectional or sector antenna in elevation, by ITU-R F.1336 (second-hand).

    Parameters
    ----------
    off_axis_deg : array_like
        The elevation above the beam's axis, in degrees.
    peak_gain_dbi : array_like
        The gain on the axis, in dBi.
    beamwidth_deg : array_like
        The full 3 dB width in elevation, in degrees.
    k : float
        The side-lobe factor: 0.7 below 3 GHz, and otherwise 0.

    Returns
    -------
    array
        Gain in dBi.
    """
    x = _off_axis(off_axis_deg) / positive("beamwidth_deg", beamwidth_deg)
    side = -12 + 10 * np.log10(np.maximum(x, 1) ** -1.5 + checked("k", k, 0))
    return checked("peak_gain_dbi", peak_gain_dbi) + np.maximum(-12 * x**2, side)


def f1336_low_gain_dbi(off_axis_deg: ArrayLike, *, peak_gain_dbi: ArrayLike) -> Floats:
    """Gain of a low-gain antenna with a round beam, by ITU-R F.1336 (second-hand).

    Parameters
    ----------
    off_axis_deg : array_like
        The angle from the axis, from -180° to 180°.
    peak_gain_dbi : array_like
        The gain on the axis, up to about 20 dBi.

    Returns
    -------
    array
        Gain in dBi.
    """
    x = _off_axis(off_axis_deg) / beamwidth_from_gain_deg(peak_gain_dbi)
    relative = np.where(x < 1.08, -12 * x**2, -14 - 32 * np.log10(np.maximum(x / 1.9, 1)))
    return np.maximum(checked("peak_gain_dbi", peak_gain_dbi) + relative, -8.0)


def haps_beam_gain_dbi(
    off_axis_deg: ArrayLike, *, peak_gain_dbi: ArrayLike, floor_dbi: float = -10.0
) -> Floats:
    """Gain of a HAPS spot beam, by ITU-R F.1891 (second-hand). It is used in place of F.1569's.

    Parameters
    ----------
    off_axis_deg : array_like
        The angle from the axis, from -180° to 180°.
    peak_gain_dbi : array_like
        The gain on the axis, in dBi.
    floor_dbi : float
        The gain of the far side lobes, in dBi. The default is SF.1601-2 Annex 2's bound.

    Returns
    -------
    array
        Gain in dBi.
    """
    peak = checked("peak_gain_dbi", peak_gain_dbi)
    x = _off_axis(off_axis_deg) / np.sqrt(7442 * 10 ** (-peak / 10))
    relative = np.maximum(-3 * x**2, -25 - 60 * np.log10(np.maximum(x / 3.745, 1)))
    return np.maximum(peak + relative, floor_dbi)


# Where the main lobe ends, in half beamwidths, for each side-lobe level Ls. The value for -20 dB
# is F.1509-4 eq. 9a; the others are second-hand.
MAIN_LOBE_EDGES = {-10.0: 1.83, -20.0: 2.58, -25.0: 2.88, -30.0: 3.16}
PLATEAU_EDGE = 6.32  # where the level side lobe ends, likewise (eq. 9b)


def main_lobe_edge(side_lobe_db: float) -> float:
    """The end of the main lobe in half beamwidths."""
    if side_lobe_db not in MAIN_LOBE_EDGES:
        raise InputError(f"side_lobe_db is {side_lobe_db:g}; S.672 has -10, -20, -25 and -30.")
    return MAIN_LOBE_EDGES[side_lobe_db]


def s672_gain_dbi(
    off_axis_deg: ArrayLike,
    *,
    peak_gain_dbi: ArrayLike,
    beamwidth_deg: ArrayLike,
    side_lobe_db: float = -20.0,
) -> Floats:
    """Gain of a satellite's round beam, by ITU-R S.672 Annex 1 as given in F.1509-4 eq. (9).

    Parameters
    ----------
    off_axis_deg : array_like
        The angle from the axis, from -180° to 180°.
    peak_gain_dbi : array_like
        The gain on the axis, in dBi.
    beamwidth_deg : array_like
        The full 3 dB width, in degrees.
    side_lobe_db : float
        The side-lobe level Ls: -10, -20, -25 or -30 dB. All but -20 are second-hand.

    Returns
    -------
    array
        Gain in dBi, never below 0.

    Examples
    --------
    >>> s672_gain_dbi([0.5, 2], peak_gain_dbi=44, beamwidth_deg=1).tolist()
    [41.0, 24.0]
    """
    angle = np.abs(checked("off_axis_deg", off_axis_deg, -180, 180))
    x = 2 * angle / positive("beamwidth_deg", beamwidth_deg)
    relative = np.select(
        [x <= main_lobe_edge(side_lobe_db), x <= PLATEAU_EDGE],
        [-3 * x**2, side_lobe_db],
        side_lobe_db + 20 - 25 * np.log10(np.maximum(x, PLATEAU_EDGE)),
    )
    return np.maximum(checked("peak_gain_dbi", peak_gain_dbi) + relative, 0.0)


def _wavelengths(diameter_m: ArrayLike, frequency_ghz: ArrayLike) -> Floats:
    wavelength_m = SPEED_OF_LIGHT_M_S / (1e9 * positive("frequency_ghz", frequency_ghz))
    return positive("diameter_m", diameter_m) / wavelength_m


def dish_gain_dbi(diameter_m: ArrayLike, frequency_ghz: ArrayLike) -> Floats:
    """Peak gain in dBi of an F.699 or F.1245 dish: 20 log(D/λ) + 7.7."""
    return 20 * np.log10(_wavelengths(diameter_m, frequency_ghz)) + 7.7


def ra1631_peak_gain_dbi(diameter_m: ArrayLike, frequency_ghz: ArrayLike) -> Floats:
    """Peak gain of a radio telescope, by ITU-R RA.1631-0: 20 log(πD/λ).

    Parameters
    ----------
    diameter_m : array_like
        The diameter D of the dish, in metres.
    frequency_ghz : array_like
        The frequency, in GHz.

    Returns
    -------
    array
        Gain in dBi, for an aperture efficiency of 100 %.
    """
    return 20 * np.log10(np.pi * _wavelengths(diameter_m, frequency_ghz))


def ra1631_gain_dbi(off_axis_deg: ArrayLike, *, peak_gain_dbi: ArrayLike) -> Floats:
    """Gain of a radio telescope with average side lobes, by ITU-R RA.1631-0, recommends 1.

    Parameters
    ----------
    off_axis_deg : array_like
        The angle from the axis, from -180° to 180°.
    peak_gain_dbi : array_like
        From 10 to 120 dBi. `ra1631_peak_gain_dbi` gives it for a diameter and a frequency.

    Returns
    -------
    array
        Gain in dBi. Where the ranges of a small dish overlap, the one nearest the axis holds.

    Examples
    --------
    >>> ra1631_gain_dbi([0, 1, 10, 60, 100], peak_gain_dbi=70).tolist()
    [70.0, 29.0, 4.0, -12.0, -7.0]
    """
    phi, peak = _off_axis(off_axis_deg), checked("peak_gain_dbi", peak_gain_dbi, 10, 120)
    d = 10 ** (peak / 20) / np.pi
    first, log_phi = -1 + 15 * np.log10(d), np.log10(phi)
    ends = [20 / d * np.sqrt(peak - first), 15.85 * d**-0.6, 10, 34.1, 80, 120]
    gains = [peak - 0.0025 * (d * phi) ** 2, first, 29 - 25 * log_phi, 34 - 30 * log_phi, -12, -7]
    return np.select([phi < end for end in ends], gains, -12.0)
