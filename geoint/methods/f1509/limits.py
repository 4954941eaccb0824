"""Recommends 1 and 2, and Note 3: the e.i.r.p. density that a station may send, in dB(W/MHz)."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats, checked, positive
from geoint.radio.decibels import to_db

ENVELOPE_KNEE_DEG = 5.0  # recommends 1.2
SLOT_STEP_DEG = 20.0  # recommends 1.1
MOST_RELAXATION_DB = 3.0  # Note 3

# Radio Regulations Table 21-1 (second-hand): a station above this level should point this far
# from the geostationary arc.
AVOIDANCE_ABOVE_DBW_MHZ = 24.0
AVOIDANCE_DEG = 1.5


@dataclass(frozen=True)
class Limits:
    """The limits on hubs, and F.1249's on subscriber stations, which are unverified."""

    hub_slot_dbw_mhz: float = 8.0
    hub_envelope_dbw_mhz: float = 14.0
    hub_rain_dbw_mhz: float = 17.0
    subscriber_slot_dbw_mhz: float = 24.0
    subscriber_rain_dbw_mhz: float = 33.0
    subscriber_arc_dbw_mhz: float = 33.0

    def hub_envelope(self, elevation_deg: ArrayLike) -> Floats:
        """Recommends 1.2: toward any direction above the horizontal."""
        elevation = checked("elevation_deg", elevation_deg, -90, 90)
        return self.hub_envelope_dbw_mhz - to_db(np.maximum(elevation / ENVELOPE_KNEE_DEG, 1))

    def hub_toward_slot(self, elevation_deg: ArrayLike) -> Floats:
        """Recommends 1.1: toward a protected position. It steps down by 0.02 dB above 20°.

        The text starts at 0°. A position seen below that, from high ground, gets the same limit.
        """
        above = np.minimum(self.hub_envelope(elevation_deg), self.hub_slot_dbw_mhz)
        return np.where(np.less_equal(elevation_deg, SLOT_STEP_DEG), self.hub_slot_dbw_mhz, above)

    def hub_in_rain(self, elevation_deg: ArrayLike) -> Floats:
        """Recommends 1.3: toward a protected position, with power control at its highest."""
        return np.full(np.shape(elevation_deg), self.hub_rain_dbw_mhz)


def time_division_db(transmit_fraction: ArrayLike) -> Floats:
    """Note 3: how far the limits of recommends 1 are relaxed for a hub that sends and receives on
    one frequency, and sends for this fraction of the time."""
    fraction = positive("transmit_fraction", checked("transmit_fraction", transmit_fraction, 0, 1))
    return np.minimum(7 * np.log10(1 / fraction), MOST_RELAXATION_DB)
