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
    """The limits of ITU-R F.1509-4 on e.i.r.p. density, in dB(W/MHz).

    Recommends 2 takes the limits on subscriber stations from F.1249. Those three are unverified.

    Parameters
    ----------
    hub_slot_dbw_mhz : float
        Recommends 1.1: toward a protected position, up to 20° elevation.
    hub_envelope_dbw_mhz : float
        Recommends 1.2: in any direction, up to 5° elevation.
    hub_rain_dbw_mhz : float
        Recommends 1.3: toward a protected position, with power control in rain.
    subscriber_slot_dbw_mhz, subscriber_rain_dbw_mhz : float
        Toward a protected position: in clear sky, and with power control in rain.
    subscriber_arc_dbw_mhz : float
        Toward the rest of the geostationary arc.
    """

    hub_slot_dbw_mhz: float = 8.0
    hub_envelope_dbw_mhz: float = 14.0
    hub_rain_dbw_mhz: float = 17.0
    subscriber_slot_dbw_mhz: float = 24.0
    subscriber_rain_dbw_mhz: float = 33.0
    subscriber_arc_dbw_mhz: float = 33.0

    def hub_envelope(self, elevation_deg: ArrayLike) -> Floats:
        """Recommends 1.2: the limit in any direction above the horizontal.

        Parameters
        ----------
        elevation_deg : array_like
            Apparent elevation, from -90° to 90°.

        Returns
        -------
        array
            The limit in dB(W/MHz).
        """
        elevation = checked("elevation_deg", elevation_deg, -90, 90)
        return self.hub_envelope_dbw_mhz - to_db(np.maximum(elevation / ENVELOPE_KNEE_DEG, 1))

    def hub_toward_slot(self, elevation_deg: ArrayLike) -> Floats:
        """Recommends 1.1: the limit toward a protected position. It drops by 0.02 dB above 20°.

        The text starts at 0°. A position seen below that, from high ground, gets the same limit.

        Parameters
        ----------
        elevation_deg : array_like
            Apparent elevation, from -90° to 90°.

        Returns
        -------
        array
            The limit in dB(W/MHz).
        """
        above = np.minimum(self.hub_envelope(elevation_deg), self.hub_slot_dbw_mhz)
        return np.where(np.less_equal(elevation_deg, SLOT_STEP_DEG), self.hub_slot_dbw_mhz, above)

    def hub_in_rain(self, elevation_deg: ArrayLike) -> Floats:
        """Recommends 1.3: the limit toward a protected position, with full power control.

        Parameters
        ----------
        elevation_deg : array_like
            Apparent elevation, from -90° to 90°.

        Returns
        -------
        array
            The limit in dB(W/MHz).
        """
        return np.full(np.shape(elevation_deg), self.hub_rain_dbw_mhz)


def time_division_db(transmit_fraction: ArrayLike) -> Floats:
    """Note 3: how far the limits of recommends 1 are relaxed for a hub that sends and receives on
    one frequency, and sends for this fraction of the time."""
    fraction = positive("transmit_fraction", checked("transmit_fraction", transmit_fraction, 0, 1))
    return np.minimum(7 * np.log10(1 / fraction), MOST_RELAXATION_DB)
