"""Radiation that is specified as a field strength at a distance, as in EMC standards."""

from numpy.typing import ArrayLike

from geoint.core.arrays import Floats
from geoint.radio.decibels import to_db
from geoint.radio.propagation.losses import spreading_loss_db

MEASUREMENT_KHZ = 120.0
"""The bandwidth in which a field strength below 1 GHz is usually measured."""
_IMPEDANCE_OF_FREE_SPACE_OHM = 376.730313412  # CODATA 2022


def eirp_of_field_dbw(field_dbuv_m: Floats, distance_m: ArrayLike) -> Floats:
    """The e.i.r.p., in the bandwidth of the measurement, that gives a field strength in free space.

    >>> round(float(eirp_of_field_dbw(37, 30)), 2)
    -68.23
    """
    pfd_dbw_m2 = field_dbuv_m - 120 - to_db(_IMPEDANCE_OF_FREE_SPACE_OHM)
    return pfd_dbw_m2 + spreading_loss_db(0.001) + 2 * to_db(distance_m)
