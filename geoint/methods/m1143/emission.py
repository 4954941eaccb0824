"""The power flux-density that each satellite lays on a receiver: the sending half of eq. 1."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from geoint.core.arrays import Floats
from geoint.core.compiled import compiled
from geoint.methods.m1143.beams import Payload, Singles
from geoint.methods.m1143.fixes import Positions
from geoint.methods.m1143.sightings import VisibleSatellites, satellite_axes, toward_point
from geoint.methods.m1143.stations import Receiver
from geoint.methods.m1143.thresholds import Channel
from geoint.methods.m1143.traffic import CdmaTraffic, RandomTraffic, Traffic
from geoint.radio.decibels import from_db
from geoint.radio.limits.masks import PfdMask
from geoint.radio.propagation.losses import spreading_loss_db

_SPREADING_AT_1_KM = float(from_db(-spreading_loss_db(1.0)))
_MASK_BINS = 2**15  # in the sine of the angle of arrival: 0.004° apart at the horizon


class Flux(NamedTuple):
    """W/m² in the receiver's band from each satellite in sight.

    Attributes
    ----------
    total : array
        From all beams.
    main : array
        The part from circularly polarised beams that have the receiver within their 3 dB width.
    """

    total: Floats
    main: Floats


Source = Callable[[VisibleSatellites, Receiver], Flux]


@dataclass(frozen=True, eq=False)
class MaskEmission:
    """Every satellite in sight sends exactly the pfd of a mask, evenly across the band.

    Parameters
    ----------
    mask : PfdMask
        In dB(W/m²) in the channel's reference bandwidth.
    channel : Channel
        The receiver's band.
    averaging_db : float
        The averaging factor A of M.1143-3 eq. 1, in dB.
    """

    mask: PfdMask
    channel: Channel
    averaging_db: float = 0.0

    @cached_property
    def _table(self) -> Floats:
        arrival_deg = np.degrees(np.arcsin(np.linspace(-1, 1, _MASK_BINS + 1)))
        widths = self.channel.bandwidth_mhz / self.channel.reference_mhz
        return from_db(self.mask.limit_db(arrival_deg) - self.averaging_db) * widths

    def source(self, _fixes: Positions) -> Source:
        """What gives any receiver its flux from these positions."""

        def flux(seen: VisibleSatellites, _receiver: Receiver) -> Flux:
            total = _interpolated(self._table, seen.direction[2])
            return Flux(total, np.zeros_like(total))

        return flux


@compiled
def _interpolated(table: Floats, sine: Singles) -> Floats:
    out = np.empty(len(sine))
    for i in range(len(sine)):
        place = (sine[i] + 1.0) * (_MASK_BINS / 2)
        low = min(max(int(place), 0), _MASK_BINS - 1)
        out[i] = table[low] + (place - low) * (table[low + 1] - table[low])
    return out


@dataclass(frozen=True, eq=False)
class BeamEmission:
    """Every satellite sends through its spot beams, at the loads that a traffic model gives.

    Parameters
    ----------
    payload : Payload
    channel : Channel
        The receiver's band.
    traffic : RandomTraffic, TdmaTraffic or CdmaTraffic
    averaging_db : float
        The averaging factor A of M.1143-3 eq. 1, in dB.
    """

    payload: Payload
    channel: Channel
    traffic: Traffic = field(default_factory=RandomTraffic)
    averaging_db: float = 0.0

    @cached_property
    def _powered(self) -> Payload:
        traffic = self.traffic
        return traffic.powered(self.payload) if isinstance(traffic, CdmaTraffic) else self.payload

    @cached_property
    def _levels(self) -> tuple[Singles, Singles]:
        """In-band e.i.r.p. and whole power of each beam at each load."""
        beams = self._powered.beams
        in_band_w = [beam.in_band_w(self.channel) / from_db(self.averaging_db) for beam in beams]
        power_w = [beam.power_w for beam in beams]
        return np.array(in_band_w, np.float32), np.array(power_w, np.float32)

    @property
    def is_silent(self) -> bool:
        """Whether no beam ever overlaps the receiver's band."""
        return not self._levels[0].any()

    @property
    def full_load_w(self) -> Singles:
        """The most boresight e.i.r.p. that each beam can send in the channel, in watts, whatever
        the traffic and with no averaging. No beam takes more than the satellite's whole power."""
        beams = self.payload.beams
        in_band_w = np.array([beam.in_band_w(self.channel) for beam in beams])
        most_w = in_band_w.max(axis=1)
        if (cap_w := self.payload.max_power_w) is not None:
            per_watt = (in_band_w / [beam.power_w for beam in beams]).max(axis=1)
            most_w = np.minimum(most_w, cap_w * per_watt)
        return np.asarray(most_w, np.float32)

    def eirp_w(self, fixes: Positions, axes: Singles) -> Singles:
        """In-band boresight e.i.r.p. of each beam at each position, within the satellite's power.

        Parameters
        ----------
        fixes : Positions
            The satellites at some time steps.
        axes : array
            Each position's axes: ahead, to the right and down, of shape (n, 3, 3).

        Returns
        -------
        array
        """
        loads = self.traffic.loads(self.payload, fixes, axes)
        (in_band_w, power_w), cap_w = self._levels, self._powered.max_power_w
        eirp_w = _at_loads(in_band_w, loads)
        if cap_w is not None:
            # A CDMA beam needs its least power for signalling, so the cap cannot take that away.
            least_w = power_w[:, 0] * isinstance(self.traffic, CdmaTraffic)
            eirp_w *= _within_cap(_at_loads(power_w, loads), least_w, cap_w)
        return eirp_w

    def source(self, fixes: Positions) -> Source:
        """What gives any receiver its flux from these positions. Loads are worked out once for all.

        Parameters
        ----------
        fixes : Positions
            The satellites at some time steps.

        Returns
        -------
        function
        """
        axes = satellite_axes(fixes)
        eirp_w = self.eirp_w(fixes, axes)

        def flux(seen: VisibleSatellites, receiver: Receiver) -> Flux:
            directions = toward_point(axes, fixes.position_km, seen.fix, receiver.frame[0])
            total, main = self.payload.eirp_toward_w(directions, eirp_w, seen.fix)
            spreading = _SPREADING_AT_1_KM / seen.range_km**2
            return Flux(total * spreading, main * spreading)

        return flux


@compiled
def _at_loads(levels: Singles, loads: Singles) -> Singles:
    """Each beam's value, straight between those at its three loads."""
    out, one = np.empty_like(loads), np.float32(1)
    for beam in range(len(loads)):
        least, mean, most = levels[beam]
        for i in range(loads.shape[1]):
            load = loads[beam, i]
            low, high = least * (one - load) + mean * load, mean + (most - mean) * (load - one)
            out[beam, i] = low if load < one else high
    return out


def _within_cap(power_w: Singles, least_w: Singles, cap_w: float) -> Singles:
    """Factors that bring the beams' powers within a cap. All are scaled alike, except that none
    falls below its least while the cap allows that."""
    scale = cap_w / np.maximum(power_w.sum(axis=0), cap_w)
    if not 0 < least_w.sum() < cap_w:
        return np.asarray(scale)
    floor = least_w[:, None] / power_w
    held = np.zeros(power_w.shape, bool)
    while ((newly := floor > scale) & ~held).any():
        held |= newly
        free_w = np.maximum((power_w * ~held).sum(axis=0), 1e-30)
        scale = np.minimum((cap_w - least_w @ held) / free_w, scale)
    return np.asarray(np.maximum(scale, floor))


Emission = MaskEmission | BeamEmission


def knows_geography(emission: Emission) -> bool:
    """Whether the loads depend on what lies under the satellite."""
    return isinstance(emission, BeamEmission) and not isinstance(emission.traffic, RandomTraffic)
