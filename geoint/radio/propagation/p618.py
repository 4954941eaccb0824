"""Tropospheric scintillation: ITU-R P.618-14 §2.4.1."""

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats, checked

LOWEST_ELEVATION_DEG = 5.0
"""Below this elevation §2.4.1 does not hold."""

_TURBULENT_LAYER_M = 1000.0


def scintillation_fade_db(
    frequency_ghz: ArrayLike,
    elevation_deg: ArrayLike,
    time_percent: ArrayLike,
    *,
    n_wet: ArrayLike,
    diameter_m: ArrayLike = 0.0,
    efficiency: ArrayLike = 0.5,
) -> Floats:
    """Depth of scintillation fading, by ITU-R P.618-14 §2.4.1, eqs. (42) to (49).

    P.618 predicts fades. Taken as an enhancement of interference, the figure is an assumption.
    Arguments broadcast.

    Parameters
    ----------
    frequency_ghz : array_like
        Frequency in GHz, from 4 to 55.
    elevation_deg : array_like
        Free-space elevation in degrees, from 5 to 90.
    time_percent : array_like
        Percentage of time for which the depth is exceeded, from 0.001 to 50. The text states
        eq. (48) down to 0.01; the ITU's validation rows use it down to 0.001.
    n_wet : array_like
        Median wet term of the surface refractivity, in N-units (ITU-R P.453).
    diameter_m : array_like
        Diameter of the antenna in m. With 0 there is no aperture averaging: the worst case.
    efficiency : array_like
        Aperture efficiency, from 0 to 1.

    Returns
    -------
    ndarray
        The fade depth in dB.

    Examples
    --------
    >>> round(float(scintillation_fade_db(49.0, 5.0, 2.0, n_wet=50.0)), 1)
    3.9
    """
    f = checked("frequency_ghz", frequency_ghz, 4, 55)
    sine = np.sin(np.radians(checked("elevation_deg", elevation_deg, LOWEST_ELEVATION_DEG, 90)))
    log_p = np.log10(checked("time_percent", time_percent, 0.001, 50))
    length_m = 2 * _TURBULENT_LAYER_M / (np.sqrt(sine**2 + 2.35e-4) + sine)
    aperture = checked("efficiency", efficiency, 0, 1) * checked("diameter_m", diameter_m, 0) ** 2
    x = 1.22 * aperture * f / length_m
    square = 3.86 * (x**2 + 1) ** (11 / 12) * np.sin(11 / 6 * np.arctan2(1, x))
    averaging = np.sqrt(np.maximum(square - 7.08 * x ** (5 / 6), 0))
    reference_db = 3.6e-3 + 1e-4 * checked("n_wet", n_wet, 0, 300)
    deviation_db = reference_db * f ** (7 / 12) * averaging / sine**1.2
    return np.polyval((-0.061, 0.072, -1.71, 3.0), log_p) * deviation_db
