"""Clutter loss at the end of a path: ITU-R P.2108-1.

The formulas are second-hand, and reproduce the test data that NTIA publishes. None of these losses
may be added to a P.452-18 loss whose profile already has clutter.
"""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from geoint.core.arrays import Floats, checked, positive
from geoint.core.errors import InputError
from geoint.radio.propagation.p452.diffraction import knife_edge_db


def height_gain_clutter_loss_db(
    frequency_ghz: ArrayLike,
    antenna_height_m: ArrayLike,
    clutter_height_m: ArrayLike,
    *,
    street_width_m: ArrayLike = 27.0,
    open_ground: ArrayLike = False,
) -> Floats:
    """Extra loss of an antenna below the clutter round it, by ITU-R P.2108-1 §3.1.

    Parameters
    ----------
    frequency_ghz : array_like
        Frequency in GHz, from 0.03 to 3.
    antenna_height_m, clutter_height_m : array_like
        Heights above ground in m of the antenna and of the representative clutter.
    street_width_m : array_like
        Width of the street in m.
    open_ground : array_like of bool
        True for water and for open or rural ground; false for trees and buildings.

    Returns
    -------
    ndarray
        The loss in dB, to add to a loss computed to the top of the clutter. It is 0 for an antenna
        at or above the clutter.

    Examples
    --------
    >>> round(float(height_gain_clutter_loss_db(1.5, 2.0, 15.0)), 1)
    24.5
    """
    f = checked("frequency_ghz", frequency_ghz, 0.03, 3)
    antenna_m = positive("antenna_height_m", antenna_height_m)
    clutter_m = positive("clutter_height_m", clutter_height_m)
    depth_m = np.maximum(clutter_m - antenna_m, 0)
    angle_deg = np.degrees(np.arctan(depth_m / positive("street_width_m", street_width_m)))
    nu = 0.342 * np.sqrt(f * depth_m * angle_deg)
    over_roofs_db = knife_edge_db(nu) - 6.03
    in_the_open_db = -(21.8 + 6.2 * np.log10(f)) * np.log10(antenna_m / clutter_m)
    return np.where(depth_m > 0, np.where(open_ground, in_the_open_db, over_roofs_db), 0.0)


def terrestrial_clutter_loss_db(
    frequency_ghz: ArrayLike, distance_km: ArrayLike, location_percent: ArrayLike = 50.0
) -> Floats:
    """Clutter loss at one urban or suburban end of a terrestrial path, by ITU-R P.2108-1 §3.2.

    Parameters
    ----------
    frequency_ghz : array_like
        Frequency in GHz, from 0.5 to 67.
    distance_km : array_like
        Length of the path in km, at least 0.25.
    location_percent : array_like
        Percentage of locations at which the loss is not exceeded, above 0 and below 100.

    Returns
    -------
    ndarray
        The loss in dB.

    Examples
    --------
    >>> round(float(terrestrial_clutter_loss_db(26.6, 15.8, 45.0)), 1)
    32.5
    """
    log_f = np.log10(checked("frequency_ghz", frequency_ghz, 0.5, 67))
    deviate = ndtri(_share(location_percent))
    long = (10 ** (-5 * log_f - 12.5) + 10**-16.5) ** 0.4

    def loss_db(km: Floats | float) -> Floats:
        short = 10 ** (-0.2 * (32.98 + 23.9 * np.log10(km) + 3 * log_f))
        deviation_db = np.sqrt((16 * long + 36 * short) / (long + short))
        return -5 * np.log10(long + short) + deviate * deviation_db

    return np.minimum(loss_db(checked("distance_km", distance_km, 0.25)), loss_db(2.0))


def slant_clutter_loss_db(
    frequency_ghz: ArrayLike, elevation_deg: ArrayLike, location_percent: ArrayLike = 50.0
) -> Floats:
    """Clutter loss at the ground end of a path to the air or space, by ITU-R P.2108-1 §3.3.

    Parameters
    ----------
    frequency_ghz : array_like
        Frequency in GHz, from 10 to 100.
    elevation_deg : array_like
        Elevation in degrees, from 0 to 90.
    location_percent : array_like
        Percentage of urban and suburban locations at which the loss is not exceeded, above 0 and
        below 100.

    Returns
    -------
    ndarray
        The loss in dB. It can be a little below 0 at small percentages.

    Examples
    --------
    >>> round(float(slant_clutter_loss_db(20.0, 0.0)), 1)
    45.6
    """
    f = checked("frequency_ghz", frequency_ghz, 10, 100)
    elevation = checked("elevation_deg", elevation_deg, 0, 90)
    share = _share(location_percent)
    cotangent = 1 / np.tan(0.05 * (1 - elevation / 90) + np.radians(elevation))
    base = -93 * f**0.175 * np.log1p(-share) * np.abs(cotangent)
    return base ** ((90 - elevation) / 180) - 1 + 0.6 * ndtri(share)


def _share(location_percent: ArrayLike) -> Floats:
    percent = checked("location_percent", location_percent)
    if (bad := (percent <= 0) | (percent >= 100)).any():
        raise InputError(
            f"location_percent is {percent[bad].flat[0]:g}; it must be above 0 and below 100."
        )
    return percent / 100
