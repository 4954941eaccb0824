"""Multipath fading on a line-of-sight hop: P.530-17 §2.3.1 and §2.3.2 (second-hand).

Percentages are of the average worst month.
"""

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats, checked, positive
from geoint.core.errors import InputError

HIGHEST_OCCURRENCE_PERCENT = 2000.0  # beyond it the distribution no longer falls with depth


def geoclimatic_factor(dn1: ArrayLike, roughness_m: ArrayLike) -> Floats:
    """K, from the refractivity gradient in the lowest 65 m that is not exceeded for 1 % of the
    year (N-units per km), and the standard deviation of terrain heights.

    Parameters
    ----------
    dn1 : array
        The gradient, from -2000 to 0 N-units per km.
    roughness_m : array
        The standard deviation of the terrain, in metres.

    Returns
    -------
    array
    """
    gradient = checked("dn1", dn1, -2000, 0)
    return 10 ** (-4.4 - 0.0027 * gradient) * (10 + checked("roughness_m", roughness_m, 0)) ** -0.46


def multipath_occurrence_percent(
    *,
    geoclimatic_factor: ArrayLike,
    length_km: ArrayLike,
    frequency_ghz: ArrayLike,
    tx_height_m: ArrayLike,
    rx_height_m: ArrayLike,
) -> Floats:
    """p0, where the law of deep fades meets a depth of 0 dB. Heights are above sea level.

    Parameters
    ----------
    geoclimatic_factor : array
        The factor K.
    length_km : array
        The length of the hop, in km.
    frequency_ghz : array
        The frequency, in GHz.
    tx_height_m : array
        The transmitting antenna's height, in metres.
    rx_height_m : array
        The receiving antenna's height, in metres.

    Returns
    -------
    array
    """
    length = positive("length_km", length_km)
    tx, rx = checked("tx_height_m", tx_height_m), checked("rx_height_m", rx_height_m)
    slope_mrad = np.abs(tx - rx) / length
    return (
        positive("geoclimatic_factor", geoclimatic_factor)
        * length**3.4
        * (1 + slope_mrad) ** -1.03
        * positive("frequency_ghz", frequency_ghz) ** 0.8
        * 10 ** (-0.00076 * np.minimum(tx, rx))
    )


def fade_exceeded_percent(depth_db: ArrayLike, occurrence_percent: ArrayLike) -> Floats:
    """How often a fade is deeper than `depth_db`.

    Enhancements are counted as no fade, so any depth below 0 dB is always exceeded.

    Parameters
    ----------
    depth_db : array
        The depth of the fade, in dB.
    occurrence_percent : array
        The multipath occurrence factor p0, in percent, up to 2000.

    Returns
    -------
    array
    """
    depth = checked("depth_db", depth_db)
    p0 = positive("occurrence_percent", occurrence_percent)
    if (p0 > HIGHEST_OCCURRENCE_PERCENT).any():
        raise InputError(
            f"The multipath occurrence factor is {p0.max():,.0f} %; P.530 holds up to "
            f"{HIGHEST_OCCURRENCE_PERCENT:,.0f} %. Check the hop's length and climate."
        )
    a = np.maximum(depth, 0)
    transition = np.maximum(25 + 1.2 * np.log10(p0), 1)
    at_transition = p0 * 10 ** (-transition / 10)
    q = -20 * np.log10(-np.log1p(-at_transition / 100)) / transition
    q_t = (q - 2) / _scale(transition) - _shift(transition)
    shallow_a = np.minimum(a, transition)
    q_a = 2 + _scale(shallow_a) * (q_t + _shift(shallow_a))
    shallow = -100 * np.expm1(-(10 ** (-q_a * shallow_a / 20)))
    return np.select([depth < 0, a < transition], [100.0, shallow], p0 * 10 ** (-a / 10))


def _scale(depth_db: Floats) -> Floats:
    return (1 + 0.3 * 10 ** (-depth_db / 20)) * 10 ** (-0.016 * depth_db)


def _shift(depth_db: Floats) -> Floats:
    return 4.3 * (10 ** (-depth_db / 20) + depth_db / 800)
