"""Annex 3: the ratio of an earth station's carrier to the interference from platforms."""

from dataclasses import dataclass

import numpy as np

from geoint.core.arrays import Floats, checked, positive
from geoint.core.errors import InputError
from geoint.methods.sf1601.interference import (
    BANDWIDTH_MHZ,
    Platforms,
    Receiver,
    boresight,
    slot_elevation_deg,
)
from geoint.methods.sf1601.layouts import Place, on_ground
from geoint.radio.decibels import to_db
from geoint.radio.propagation.losses import free_space_loss_db

UPLINK_EIRP_DBW = 66.1  # Table 4
RINGS = 6  # assumed: the hexagon that holds Appendix 1's 127 platforms


@dataclass(frozen=True)
class Uplink:
    """The wanted carrier: its e.i.r.p., and the band over which interference is counted."""

    eirp_dbw: float = UPLINK_EIRP_DBW
    bandwidth_mhz: float = BANDWIDTH_MHZ


@dataclass(frozen=True)
class CarrierRatio:
    """Powers at the satellite's receiver, in the carrier's band."""

    carrier_dbw: float
    interference_dbw: float
    """Eq. 16; minus infinity with no platform in sight."""

    @property
    def c_over_i_db(self) -> float:
        """Eq. 15."""
        return self.carrier_dbw - self.interference_dbw


def touching_spacing_km(radius_km: float) -> float:
    """The spacing at which service areas of a given radius cover the ground with no gap."""
    return float(radius_km * np.sqrt(3))


def carrier_over_interference(
    platforms: Platforms, receiver: Receiver, uplink: Uplink, slot_deg: float, station: Place
) -> CarrierRatio:
    """Eqs. 15 to 17, with the beam aimed at the earth station."""
    if (elevation_deg := float(slot_elevation_deg(slot_deg, station))) < -1e-6:
        raise InputError(
            f"The earth station at lat {station.lat:g}, lon {station.lon:g} cannot see the "
            f"satellite, which is at an elevation of {elevation_deg:.1f}°."
        )
    range_km = np.linalg.norm(boresight(slot_deg, station))
    loss_db = free_space_loss_db(range_km, receiver.frequency_ghz)
    carrier = checked("eirp_dbw", uplink.eirp_dbw) - loss_db + receiver.beam.peak_gain_dbi
    density = receiver.i_over_n_db(platforms, slot_deg, station) + receiver.noise_dbw_mhz
    band_db = to_db(positive("bandwidth_mhz", uplink.bandwidth_mhz))
    return CarrierRatio(float(carrier), float(density + band_db))


def cases_at_latitude(
    platforms: Platforms,
    offsets_km: Floats,
    receiver: Receiver,
    uplink: Uplink,
    centre: Place,
) -> tuple[float, float]:
    """C/I with the platforms laid out round a centre on the satellite's meridian: in case 1 the
    earth station is at that centre, and in case 2 it stays on the equator (Appendix 1 §3)."""
    ground = on_ground(offsets_km, centre)
    moved = platforms.at(lat=ground.lat, lon=ground.lon)
    following, fixed = (
        carrier_over_interference(moved, receiver, uplink, centre.lon, station).c_over_i_db
        for station in (centre, Place(0.0, centre.lon))
    )
    return following, fixed
