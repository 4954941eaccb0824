"""The band that a receiver listens in, and the pfd at which a satellite there must coordinate."""

from dataclasses import dataclass
from typing import NamedTuple

from geoint.core import notices
from geoint.core.arrays import positive
from geoint.core.errors import InputError
from geoint.radio.limits.masks import PfdMask

FDP_CRITERION_PERCENT = 25.0  # Annex 1 §4.2


@dataclass(frozen=True)
class Channel:
    """A receiver's band. An analogue receiver's is one 4 kHz telephone channel."""

    frequency_mhz: float
    bandwidth_mhz: float = 1.0
    analogue: bool = False

    def __post_init__(self) -> None:
        positive("frequency_mhz", self.frequency_mhz)
        positive("bandwidth_mhz", self.bandwidth_mhz)

    @classmethod
    def reference(cls, frequency_mhz: float, *, analogue: bool = False) -> "Channel":
        """The reference bandwidth of eq. 1: 4 kHz or 1 MHz."""
        return cls(frequency_mhz, 0.004 if analogue else 1.0, analogue)

    @property
    def reference_mhz(self) -> float:
        """The bandwidth in which masks and e.i.r.p. are stated for this kind of receiver."""
        return Channel.reference(self.frequency_mhz, analogue=self.analogue).bandwidth_mhz


class _Band(NamedTuple):
    low_mhz: float
    high_mhz: float
    in_4khz_db: float | None
    in_1mhz_db: float
    slope_db_deg: float


# Radio Regulations Appendix 5, and Table 21-4 for the last band (second-hand).
_BANDS = (
    _Band(1518, 1530, -146, -128, 0.5),
    _Band(2160, 2200, -141, -123, 0.5),
    _Band(2483.5, 2500, -144, -126, 0.65),
    _Band(2500, 2535, None, -136, 0.55),
)


def threshold_mask(channel: Channel) -> PfdMask:
    """One satellite's coordination threshold, in dB(W/m²) in the reference bandwidth."""
    frequency = channel.frequency_mhz
    flag, width = ("--mask-4khz", "4 kHz") if channel.analogue else ("--mask", "1 MHz")
    cure = (
        f"Give your own mask in dB(W/m²) in {width}, a point at a time: "
        f"{flag} ARRIVAL_DEG,LEVEL {flag} ARRIVAL_DEG,LEVEL."
    )
    band = next((band for band in _BANDS if band.low_mhz <= frequency <= band.high_mhz), None)
    if band is None:
        listed = ", ".join(f"{band.low_mhz:g} to {band.high_mhz:g}" for band in _BANDS)
        raise InputError(f"{frequency:g} MHz is outside M.1143's bands ({listed} MHz). {cure}")
    low = band.in_4khz_db if channel.analogue else band.in_1mhz_db
    if low is None:
        raise InputError(f"geoint holds no threshold in 4 kHz at {frequency:g} MHz. {cure}")
    high = low + 20 * band.slope_db_deg
    notices.assume(
        f"threshold in {width} from {band.low_mhz:g} MHz",
        "second-hand",
        f"{low:g} dB(W/m²) up to 5° of arrival, rising to {high:g} at 25° (Radio Regulations)",
    )
    return PfdMask((0, 5, 25, 90), (low, low, high, high))
