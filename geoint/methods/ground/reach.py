"""The least loss that a path can have, and so how far a transmitter can reach."""

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats
from geoint.methods.ground.paths import SHORTEST_PATH_KM, Conditions
from geoint.radio.propagation.p452.loss import lower_bound_db


def least_loss_db(
    distance_km: ArrayLike, frequency_ghz: ArrayLike, conditions: Conditions
) -> Floats:
    """The worst case of a path whose terrain is not known: no shielding at all.

    P.452-18 gives at least this loss, for any terrain, clutter, antennas and refractivity. It is
    close to that of free space, with the gases and the strongest focusing, and it rises with the
    distance. The distances and the frequencies broadcast.
    """
    # By eq. (1), the year's percentage is at least a twelfth of the worst month's.
    annual_percent = conditions.time_percent / (12 if conditions.worst_month else 1)
    return lower_bound_db(
        np.maximum(distance_km, SHORTEST_PATH_KM),
        np.asarray(frequency_ghz, dtype=float),
        annual_percent,
        conditions.pressure_hpa,
        conditions.temperature_c,
    )
