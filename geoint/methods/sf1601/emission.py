"""From what an operator declares to the e.i.r.p. density of each platform."""

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats
from geoint.radio.decibels import to_db


def spread_bandwidth_mhz(bandwidth_mhz: ArrayLike, victim_mhz: float = 1.0) -> Floats:
    """The bandwidth by which an emission's power is divided to give its density.

    An emission narrower than 1 MHz lies wholly inside the reference bandwidth, so its density is
    not scaled up, unless the victim's band is narrower than 1 MHz too.
    """
    return np.maximum(bandwidth_mhz, min(victim_mhz, 1.0))


def density_dbw_mhz(eirp_dbw: float, bandwidth_mhz: ArrayLike, victim_mhz: float = 1.0) -> Floats:
    """The density of an e.i.r.p. that is spread evenly over a bandwidth."""
    return eirp_dbw - to_db(spread_bandwidth_mhz(bandwidth_mhz, victim_mhz))


def declared_density_dbw_mhz(
    declared_dbw_mhz: Floats, bandwidth_mhz: Floats, victim_mhz: float = 1.0
) -> Floats:
    """The density that a victim receives from an emission that is declared as its power in 1 MHz.

    The two differ only if both the emission and the victim's band are narrower than 1 MHz.
    """
    spread_mhz = spread_bandwidth_mhz(bandwidth_mhz, victim_mhz)
    return declared_dbw_mhz + to_db(spread_bandwidth_mhz(bandwidth_mhz) / spread_mhz)
