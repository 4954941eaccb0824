"""The band that a receiver listens in, and the pfd at which a satellite there must coordinate."""

from collections.abc import Sequence
from dataclasses import dataclass

from geoint.core import notices
from geoint.core.arrays import positive
from geoint.core.errors import InputError
from geoint.radio.band import Band
from geoint.radio.limits.masks import PfdMask
from geoint.radio.limits.mss_downlinks import BANDS, band_at
from geoint.radio.protection import Protection

FDP_CRITERION_PERCENT = 25.0  # Annex 1 §4.2


@dataclass(frozen=True)
class Channel:
    """The band of a fixed receiver.

    Parameters
    ----------
    frequency_mhz : float
        The centre frequency, in MHz.
    bandwidth_mhz : float
        The bandwidth in which interference and noise are taken, in MHz.
    analogue : bool
        True for a telephone channel of an analogue system. Its masks and e.i.r.p. are stated in
        4 kHz; those of a digital system are stated in 1 MHz.
    """

    frequency_mhz: float
    bandwidth_mhz: float = 1.0
    analogue: bool = False

    def __post_init__(self) -> None:
        positive("frequency_mhz", self.frequency_mhz)
        positive("bandwidth_mhz", self.bandwidth_mhz)

    @classmethod
    def reference(cls, frequency_mhz: float, *, analogue: bool = False) -> "Channel":
        """A channel with the reference bandwidth of eq. 1: 4 kHz if analogue, or else 1 MHz.

        Parameters
        ----------
        frequency_mhz : float
            The centre frequency, in MHz.
        analogue : bool
            True for an analogue receiver.

        Returns
        -------
        Channel
        """
        return cls(frequency_mhz, 0.004 if analogue else 1.0, analogue)

    @property
    def reference_mhz(self) -> float:
        """The bandwidth in which masks and e.i.r.p. are stated for this receiver, in MHz."""
        return Channel.reference(self.frequency_mhz, analogue=self.analogue).bandwidth_mhz

    @property
    def reference_name(self) -> str:
        """The reference bandwidth in words: "4 kHz" or "1 MHz"."""
        return "4 kHz" if self.analogue else "1 MHz"


def tuning_range(channels: Sequence[Channel]) -> Band:
    """From the lowest centre frequency of some channels to the highest."""
    frequencies_mhz = [channel.frequency_mhz for channel in channels]
    return Band(min(frequencies_mhz), max(frequencies_mhz))


def fdp_protection(criterion_percent: float, channels: Sequence[Channel]) -> Protection:
    """The criterion of a digital station that may be tuned to any of some channels."""
    source = "M.1143" if criterion_percent == FDP_CRITERION_PERCENT else ""
    bandwidth_mhz, band = channels[0].bandwidth_mhz, tuning_range(channels)
    return Protection(
        criterion_percent, "%", bandwidth_mhz, band, name="FDP criterion", source=source
    )


def known_threshold(channel: Channel) -> PfdMask | None:
    """The mask of `threshold_mask`, or None where the Radio Regulations give none."""
    band = band_at(channel.frequency_mhz)
    mask = band and (band.in_4khz if channel.analogue else band.in_1mhz)
    if band is None or mask is None:
        return None
    notices.assume(
        f"{'limit' if band.is_limit else 'threshold'} in {channel.reference_name} from "
        f"{band.low_mhz:g} MHz",
        "second-hand",
        f"{mask.levels_db[0]:g} dB(W/m²) up to 5° of arrival, rising to {mask.levels_db[-1]:g} at "
        f"25° (Radio Regulations, {mask.source})",
    )
    return mask


def threshold_mask(channel: Channel) -> PfdMask:
    """The pfd of one non-geostationary satellite above which coordination may be needed.

    The values are those of Radio Regulations Appendix 5, Table 5-2, and are second-hand. From 2500
    to 2535 MHz the mask is the limit of Table 21-4, which has no value in 4 kHz.

    Parameters
    ----------
    channel : Channel
        In 1518-1530, 2160-2200 or 2483.5-2535 MHz.

    Returns
    -------
    PfdMask
        In dB(W/m²) in the channel's reference bandwidth.

    Examples
    --------
    >>> float(threshold_mask(Channel(2185)).limit_db(15))
    -118.0
    """
    if mask := known_threshold(channel):
        return mask
    frequency = f"{channel.frequency_mhz:g} MHz"
    if band_at(channel.frequency_mhz):
        raise InputError(f"The Radio Regulations give no threshold in 4 kHz at {frequency}.")
    bands = ", ".join(f"{band.low_mhz:g} to {band.high_mhz:g}" for band in BANDS)
    raise InputError(f"{frequency} is outside M.1143's bands ({bands} MHz).")
