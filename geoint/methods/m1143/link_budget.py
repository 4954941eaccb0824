"""A real link as the hop that Annex 3 needs: its geometry, its carrier and its fading."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from geoint.core import notices
from geoint.earth.ellipsoid import geodetic_to_ecef, ground_distance_km
from geoint.earth.look import look_angles
from geoint.methods.m1143 import route, stations
from geoint.methods.m1143.downlink import Downlink
from geoint.methods.m1143.links import Hop
from geoint.methods.m1143.route import Objective
from geoint.methods.m1143.stations import Receiver
from geoint.methods.m1143.thresholds import Channel
from geoint.radio.decibels import from_db
from geoint.radio.propagation import fading
from geoint.radio.propagation.losses import free_space_loss_db


@dataclass(frozen=True)
class Link:
    """One direction of one hop, in line of sight.

    Parameters
    ----------
    receiver : Receiver
        Its channel is the link's whole band. Its pointing is not used: it faces the transmitter.
    tx_lat, tx_lon : float
        The transmitter's position, in degrees.
    tx_height_m : float
        Its height above sea level, in metres.
    eirp_dbw : float
        Its e.i.r.p., less any loss beyond free space, in dBW.
    geoclimatic_factor : float
        The factor K of P.530.
    is_tuned : bool
        False if the link's frequency is not known. Then it may be on any declared channel.
    threshold_dbw : float, optional
        Digital: the input level for a bit error ratio of 1e-3, in dBW.
    noise_pw0p : float, optional
        Analogue: the thermal noise in a telephone channel with no fade, in pW0p.
    """

    receiver: Receiver
    tx_lat: float
    tx_lon: float
    tx_height_m: float
    eirp_dbw: float
    geoclimatic_factor: float
    is_tuned: bool = True
    threshold_dbw: float = np.nan
    noise_pw0p: float = np.nan

    def hops(self, downlink: Downlink) -> list[Hop]:
        """The hop on each channel that could be its worst. An analogue link has telephone channels
        across its whole band."""
        whole = self.receiver.channel
        like = Channel.reference(whole.frequency_mhz, analogue=True) if whole.analogue else whole
        if not self.is_tuned:
            return [self._hop(downlink, c, c.frequency_mhz) for c in downlink.channels(like)]
        half = whole.bandwidth_mhz / 2
        band = whole.frequency_mhz - half, whole.frequency_mhz + half
        if downlink.is_moved_to(*band):
            notices.warn(
                f"{downlink.constellation.name} declares no emission in the band of the link at "
                f"{whole.frequency_mhz:g} MHz. It has been moved to that frequency, so the link's "
                "result says what would happen if it sent there."
            )
        return [self._hop(downlink, c, whole.frequency_mhz) for c in downlink.channels(like, band)]

    def _hop(self, downlink: Downlink, channel: Channel, frequency_mhz: float) -> Hop:
        end, height_km = self.receiver, self.receiver.height_m / 1000
        sender_km = geodetic_to_ecef(
            lat=self.tx_lat, lon=self.tx_lon, height_km=self.tx_height_m / 1000
        )
        look = look_angles(sender_km, lat=end.lat, lon=end.lon, height_km=height_km)
        wide = replace(
            end,
            channel=Channel(frequency_mhz, end.channel.bandwidth_mhz),
            azimuth_deg=float(look.azimuth_deg),
            elevation_deg=float(look.elevation_deg),
        )
        occurrence_percent = fading.multipath_occurrence_percent(
            geoclimatic_factor=self.geoclimatic_factor,
            length_km=ground_distance_km(
                lat=end.lat, lon=end.lon, to_lat=self.tx_lat, to_lon=self.tx_lon
            ),
            frequency_ghz=frequency_mhz / 1000,
            tx_height_m=self.tx_height_m,
            rx_height_m=end.height_m,
        )
        carrier_db = _carrier_to_noise_db(wide, self.eirp_dbw, float(look.range_km))
        receiver = replace(wide, channel=channel)
        hop = Hop(receiver, downlink.emission(channel), carrier_db, float(occurrence_percent))
        if channel.analogue:
            return hop._replace(noise_pw0p=self._thermal_pw0p(wide, carrier_db))
        return hop._replace(required_db=self._required_db(wide))

    def _required_db(self, wide: Receiver) -> float:
        if not np.isnan(self.threshold_dbw):
            return self.threshold_dbw - wide.noise_dbw
        # The link is taken to need the C/N of Annex 2's 64-QAM.
        channel = replace(wide.channel, bandwidth_mhz=stations.DIGITAL_BANDWIDTH_MHZ)
        reference = replace(wide, equipment=stations.DIGITAL, channel=channel)
        return stations.DIGITAL_THRESHOLD_DBW - reference.noise_dbw

    def _thermal_pw0p(self, wide: Receiver, carrier_db: float) -> float:
        if not np.isnan(self.noise_pw0p):
            return self.noise_pw0p
        text = "25 pW0p on Annex 2's reference hop, and in inverse proportion to C/N on any other"
        notices.assume("noise_pw0p", "assumed", text)
        reference = replace(wide, equipment=stations.ANALOGUE)
        reference_db = _carrier_to_noise_db(reference, stations.ANALOGUE_EIRP_DBW, route.HOP_KM)
        return route.THERMAL_PW0P * float(from_db(reference_db - carrier_db))


def digital_objective_percent(
    own_percent: ArrayLike, length_km: ArrayLike, circuit_percent: float
) -> float:
    """The outage that a digital route is allowed, in percent: the sum of its hops' own objectives.
    A hop whose own is NaN takes its share by length of the objective for 2500 km."""
    own, share = np.asarray(own_percent, float), np.divide(length_km, route.REFERENCE_CIRCUIT_KM)
    return min(float(np.where(np.isnan(own), circuit_percent * share, own).sum()), 100.0)


def analogue_objectives(
    long_term: Objective, short_term: Objective, length_km: float, scale: bool | None = None
) -> list[Objective]:
    """An analogue route's objectives, from those for 2500 km. By default only the long-term level
    is scaled by length. If `scale` is true the short-term percentage is too; if false, neither."""
    long, short = route.scaled(long_term, short_term, length_km)
    if scale is False:
        notices.warn(
            "Each analogue route is allowed the noise of a whole 2500 km circuit, because "
            "scale_objectives is off. Leave that setting out to scale the objective by length."
        )
    return [long_term if scale is False else long, short if scale else short_term]


def _carrier_to_noise_db(receiver: Receiver, eirp_dbw: float, range_km: float) -> float:
    antenna, feeder_loss_db, _ = receiver.equipment
    loss_db = free_space_loss_db(range_km, receiver.channel.frequency_mhz / 1000) + feeder_loss_db
    return float(eirp_dbw - loss_db + antenna.peak_gain_dbi - receiver.noise_dbw)
