"""What a constellation sends: on which channels, at what level, and against which threshold."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.earth.orbits import Orbits
from geoint.methods.m1143.beams import Beam, Payload
from geoint.methods.m1143.constellation import Constellation, touching
from geoint.methods.m1143.emission import BeamEmission, Emission, MaskEmission
from geoint.methods.m1143.thresholds import Channel, known_threshold, threshold_mask
from geoint.methods.m1143.traffic import RandomTraffic, Traffic
from geoint.radio.decibels import from_db, to_db
from geoint.radio.limits.masks import PfdMask
from geoint.radio.limits.mss_downlinks import BANDS, band_at

_4KHZ_BELOW_1MHZ_DB = 18.0  # in every row of Appendix 5's Table 5-2


@dataclass(frozen=True, eq=False)
class Downlink:
    """A constellation with all that decides its emission.

    Parameters
    ----------
    constellation : Constellation
    on_mask : bool
        Put every satellite exactly on the mask, and do not use the beams.
    traffic : RandomTraffic, TdmaTraffic or CdmaTraffic
    frequency_mhz : float, optional
        The only frequency to examine, in MHz. By default all the declared channels are examined.
    mask_1mhz, mask_4khz : PfdMask, optional
        Masks to use in place of Appendix 5's, in dB(W/m²).
    height_m : float
        The height at which a preset's beams just reach the mask, in metres above sea level.
    mask_names : (str, str)
        What a message calls the two masks when it asks for one.

    Examples
    --------
    >>> from geoint.methods.m1143 import preset
    >>> Downlink(preset("leo-f")).channels(Channel(2185))
    [Channel(frequency_mhz=2185, bandwidth_mhz=1.0, analogue=False)]
    """

    constellation: Constellation
    on_mask: bool = False
    traffic: Traffic = field(default_factory=RandomTraffic)
    frequency_mhz: float | None = None
    mask_1mhz: PfdMask | None = None
    mask_4khz: PfdMask | None = None
    height_m: float = 0.0
    mask_names: tuple[str, str] = ("mask_1mhz", "mask_4khz")

    @property
    def orbits(self) -> Orbits:
        """The constellation's orbits."""
        return self.constellation.orbits

    @property
    def follows_mask(self) -> bool:
        """Whether the level comes from a mask, and not from a declared e.i.r.p."""
        return self.on_mask or self.constellation.touches_mask or not self._beams

    @property
    def _beams(self) -> tuple[Beam, ...]:
        return self.constellation.payload.beams if self.constellation.payload else ()

    @cached_property
    def declared_mhz(self) -> list[float]:
        """The declared centre frequencies in MHz, with the constellation's own first."""
        own = self.constellation.frequency_mhz
        found = {beam.frequency_mhz or own for beam in self._beams} or {own}
        return sorted((mhz for mhz in found if mhz), key=lambda mhz: (mhz != own, mhz))

    @cached_property
    def _spans_mhz(self) -> list[tuple[float, float]]:
        """The edges of each beam's band at each load."""
        own = self.frequency_mhz or self.constellation.frequency_mhz
        found = {
            (centre - khz / 2000, centre + khz / 2000)
            for beam in self._beams
            if (centre := beam.frequency_mhz or own)
            for khz in beam.bandwidth_khz
        }
        return sorted(found) or ([(own, own)] if own else [])

    def sends_in(self, low_mhz: float, high_mhz: float) -> bool:
        """Whether anything that is examined lies between two frequencies in MHz.

        Parameters
        ----------
        low_mhz : float
            The lower edge of the band, in MHz.
        high_mhz : float
            The upper edge, in MHz.

        Returns
        -------
        bool
        """
        if self.frequency_mhz is not None:
            return low_mhz <= self.frequency_mhz <= high_mhz
        return any(
            (low < high_mhz and high > low_mhz) or low_mhz <= low == high <= high_mhz
            for low, high in self._spans_mhz
        )

    def is_moved_to(self, low_mhz: float, high_mhz: float) -> bool:
        """Whether a receiver in a band would hear the system though it declares nothing there.
        That is so on the mask, and for beams with no frequency, which follow every receiver.

        Parameters
        ----------
        low_mhz : float
            The lower edge of the band, in MHz.
        high_mhz : float
            The upper edge, in MHz.

        Returns
        -------
        bool
        """
        if not self.on_mask and self._beams and all(beam.frequency_mhz for beam in self._beams):
            return False
        middle_band = band_at((low_mhz + high_mhz) / 2)
        return bool(self._spans_mhz) and not any(
            (low < high_mhz and high > low_mhz)
            or (low == high and middle_band and band_at(low) == middle_band)
            for low, high in self._spans_mhz
        )

    def band_round(self, bandwidth_mhz: float) -> tuple[float, float] | None:
        """A band centred on the one frequency to examine, in MHz; None if all are examined.

        Parameters
        ----------
        bandwidth_mhz : float
            In MHz.

        Returns
        -------
        tuple
        """
        centre = self.frequency_mhz
        return None if centre is None else (centre - bandwidth_mhz / 2, centre + bandwidth_mhz / 2)

    def channels(self, like: Channel, within: tuple[float, float] | None = None) -> list[Channel]:
        """The channels of a receiver among which the worst must lie (M.1143-3 Annex 1 §2.4).

        The power in a receiver's band peaks only where an edge of that band meets an edge of a
        beam's band. Of those tunings, one is left out if another hears every beam at least as well.

        Parameters
        ----------
        like : Channel
            Gives the receiver's bandwidth and kind. Its frequency is not used.
        within : (float, float), optional
            The lowest and the highest frequency that the receiver may hear, in MHz.

        Returns
        -------
        list of Channel
            Never empty. It holds only `frequency_mhz`, if that is given and `within` is not.
        """
        if within is None and self.frequency_mhz is not None:
            return [replace(like, frequency_mhz=self.frequency_mhz)]
        half = like.bandwidth_mhz / 2
        tunings = list(self.declared_mhz)
        if within is None and not tunings:
            raise InputError(f"{self.constellation.name} declares no frequency.")
        planned = not self.on_mask and any(beam.frequency_mhz for beam in self._beams)
        if planned:
            tunings += [mhz for low, high in self._spans_mhz for mhz in (low + half, high - half)]
        if within is None:
            tunings += [
                _clipped(mhz, max(low, band.low_mhz) + half, min(high, band.high_mhz) - half)
                for band in BANDS
                for low, high in self._spans_mhz
                if low < band.high_mhz and high > band.low_mhz
                for mhz in [(low + high) / 2]
            ]
        else:
            inside = [_clipped(mhz, within[0] + half, within[1] - half) for mhz in tunings]
            middle, lowest = sum(within) / 2, _clipped(0, within[0] + half, within[1] - half)
            tunings = [middle, *(inside if planned else [])]
            if self.follows_mask and band_at(lowest) not in (None, band_at(middle)):
                tunings.append(lowest)  # where two bands meet, the lower has the higher mask
        found = [replace(like, frequency_mhz=round(mhz, 6)) for mhz in dict.fromkeys(tunings)]
        return self._not_surpassed(found) or found[:1]

    def _not_surpassed(self, channels: list[Channel]) -> list[Channel]:
        """Of equal channels the first is kept. Those in different bands have different thresholds,
        so they are not compared."""
        if self.on_mask or not self._beams:  # the lower the frequency, the larger the aperture
            declared = set(self.declared_mhz)
            heard = np.array(
                [[(c.frequency_mhz in declared) + 1 / c.frequency_mhz] for c in channels]
            )
        else:
            heard = np.array([np.ravel([b.in_band_w(c) for b in self._beams]) for c in channels])
        heard[heard < 1e-6 * heard.max(axis=0)] = 0  # two bands that only touch
        bands, kept = [band_at(channel.frequency_mhz) for channel in channels], []
        for k, channel in enumerate(channels):
            rivals = np.array([bands[k] in (band, None) for band in bands])
            as_good = (heard >= heard[k] * (1 - 1e-6)).all(axis=1)
            better = (heard > heard[k] * (1 + 1e-6)).any(axis=1)
            first = np.arange(len(channels)) < k
            if heard[k].any() and not (rivals & as_good & (better | first)).any():
                kept.append(channel)
        return kept

    def threshold(self, channel: Channel) -> PfdMask | None:
        """The mask that the pfd in a channel is judged against, or None if there is none.

        A user's mask that sets the level of the emission cannot also be its judge.

        Parameters
        ----------
        channel : Channel
            The receiver's band.

        Returns
        -------
        PfdMask or None
        """
        own = self.mask_4khz if channel.analogue else self.mask_1mhz
        if self.follows_mask:
            return known_threshold(channel) or own
        return own or known_threshold(channel)

    def mask(self, channel: Channel) -> PfdMask:
        """The mask that sets the level in a channel: the user's, or else Appendix 5's.

        A wide channel that reaches down into another band takes its share of that band's mask.

        Parameters
        ----------
        channel : Channel
            The receiver's band.

        Returns
        -------
        PfdMask
        """
        if mask := (self.mask_4khz if channel.analogue else self.mask_1mhz):
            return mask
        if channel.analogue and not known_threshold(channel):
            wide = self.mask_1mhz or known_threshold(Channel(channel.frequency_mhz))
            if wide:
                return in_4khz(wide)
        try:
            return _across_bands(channel)
        except InputError as error:
            raise InputError(
                f"{error} Give your own mask in dB(W/m²) in {channel.reference_name}, with "
                f"{self.mask_names[channel.analogue]}."
            ) from None

    def emission(self, channel: Channel) -> Emission:
        """What the satellites send into a receiver's channel.

        Parameters
        ----------
        channel : Channel
            The receiver's band.

        Returns
        -------
        MaskEmission or BeamEmission
        """
        if channel not in self._emissions:
            self._emissions[channel] = self._new_emission(channel)
        return self._emissions[channel]

    @cached_property
    def _emissions(self) -> dict[Channel, Emission]:
        """Receivers that share an emission share the work of finding its loads."""
        return {}

    @cached_property
    def _scaled_payloads(self) -> dict[PfdMask, Payload]:
        return {}

    def _new_emission(self, channel: Channel) -> Emission:
        system, payload = self.constellation, self.constellation.payload
        if self.on_mask or payload is None:
            return MaskEmission(self.mask(channel), channel, system.averaging_db)
        if system.touches_mask:
            mask, scaled = self.mask(channel), self._scaled_payloads
            if mask not in scaled:
                scaled[mask] = touching(payload, self.orbits, mask, channel, self.height_m)
            payload = scaled[mask]
        emission = BeamEmission(payload, channel, self.traffic, system.averaging_db)
        if emission.is_silent:
            notices.warn(
                f"No beam of {system.name} overlaps the {channel.bandwidth_mhz:g} MHz at "
                f"{channel.frequency_mhz:g} MHz, so nothing interferes there."
            )
        return emission


def in_4khz(mask_1mhz: PfdMask) -> PfdMask:
    """A mask in 4 kHz for a system that has one only in 1 MHz."""
    text = f"{_4KHZ_BELOW_1MHZ_DB:g} dB below the mask in 1 MHz, as in every band of Appendix 5"
    notices.assume("mask in 4 kHz", "assumed", text)
    levels_db = tuple(level - _4KHZ_BELOW_1MHZ_DB for level in mask_1mhz.levels_db)
    return replace(mask_1mhz, levels_db=levels_db)


def _across_bands(channel: Channel) -> PfdMask:
    """The mask at a channel's centre, raised by any part of it that lies in the band below."""
    mask, low_mhz = threshold_mask(channel), channel.frequency_mhz - channel.bandwidth_mhz / 2
    below, is_wide = band_at(low_mhz), channel.bandwidth_mhz > channel.reference_mhz
    if not is_wide or below is None or below == band_at(channel.frequency_mhz):
        return mask
    share = (below.high_mhz - low_mhz) / channel.bandwidth_mhz
    other_db = threshold_mask(replace(channel, frequency_mhz=low_mhz)).limit_db(mask.angles_deg)
    levels_db = to_db(share * from_db(other_db) + (1 - share) * from_db(mask.levels_db))
    return replace(mask, levels_db=tuple(levels_db.tolist()))


def _clipped(value: float, low: float, high: float) -> float:
    """The nearest value in a range, or the middle of a range that is too narrow."""
    return min(max(value, low), high) if low <= high else (low + high) / 2
