"""The example of Annex 1's Appendix 1: a flat grid of platforms, seen at a given elevation.

The plane is for this example only. Real deployments follow the Earth's curve.
"""

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats, checked
from geoint.earth.ellipsoid import EQUATORIAL_RADIUS_KM
from geoint.earth.geostationary import GEOSTATIONARY_RADIUS_KM
from geoint.methods.sf1601.interference import EIRP_DBW_MHZ, Receiver
from geoint.methods.sf1601.layouts import rectangle_km
from geoint.methods.sf1601.spot_beams import ALTITUDE_KM
from geoint.radio.decibels import power_sum_db
from geoint.radio.propagation.losses import free_space_loss_db

GRIDS_KM = {"HAPS-1": rectangle_km(11, 11, 100, 100), "HAPS-2": rectangle_km(9, 9, 75, 75)}
"""Table 1."""
USUAL_ELEVATION_DEG = 20.0  # §4: the least at which earth stations normally work


def flat_grid_i_over_n_db(
    offsets_km: Floats,
    receiver: Receiver,
    elevation_deg: ArrayLike,
    *,
    altitude_km: float = ALTITUDE_KM,
    eirp_dbw_mhz: float = EIRP_DBW_MHZ,
) -> Floats:
    """I/N at each elevation, with the satellite along the grid's x axis and aimed at its centre.

    The grid touches the equator with x to the east, which fixes how an elliptical beam lies on it.
    """
    radius_km = EQUATORIAL_RADIUS_KM + altitude_km
    from_centre_km = np.column_stack([np.zeros(len(offsets_km)), offsets_km])  # up, east, north

    def level_db(elevation: float) -> Floats:
        across, along = radius_km * np.cos(elevation), radius_km * np.sin(elevation)
        range_km = np.sqrt(GEOSTATIONARY_RADIUS_KM**2 - across**2) - along
        axis_km = -range_km * np.array([np.sin(elevation), np.cos(elevation), 0])
        paths_km = axis_km + from_centre_km
        loss_db = free_space_loss_db(np.linalg.norm(paths_km, axis=1), receiver.frequency_ghz)
        return power_sum_db(eirp_dbw_mhz - loss_db + receiver.beam.gain_dbi(axis_km, paths_km))

    elevations = np.radians(checked("elevation_deg", elevation_deg, 0, 90))
    return np.vectorize(level_db, otypes=[float])(elevations) - receiver.noise_dbw_mhz
