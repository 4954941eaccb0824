"""A range of frequencies."""

from typing import NamedTuple

from geoint.core.wording import figure

SAME_MHZ = 1e-6  # edges that came through GHz differ in their last bits
_LOWEST_IN_GHZ_MHZ = 10_000


class Band(NamedTuple):
    """The frequencies between two edges, in MHz. The edges may be equal."""

    low_mhz: float
    high_mhz: float

    @classmethod
    def around(cls, centre_mhz: float, width_mhz: float = 0.0) -> "Band":
        """The band of a given centre and width."""
        return cls(centre_mhz - width_mhz / 2, centre_mhz + width_mhz / 2)

    @classmethod
    def in_ghz(cls, low_ghz: float, high_ghz: float) -> "Band":
        """The band between two edges in GHz."""
        return cls(1000 * low_ghz, 1000 * high_ghz)

    @property
    def width_mhz(self) -> float:
        """The distance between the edges."""
        return self.high_mhz - self.low_mhz

    @property
    def centre_mhz(self) -> float:
        """The frequency midway between the edges."""
        return (self.low_mhz + self.high_mhz) / 2

    def joined(self, *others: "Band") -> "Band":
        """The least band that holds this one and the others."""
        every = [self, *others]
        return Band(min(one.low_mhz for one in every), max(one.high_mhz for one in every))

    def holds(self, frequency_mhz: float) -> bool:
        """Whether a frequency is inside the band, or on an edge."""
        return self.low_mhz - SAME_MHZ <= frequency_mhz <= self.high_mhz + SAME_MHZ

    def __str__(self) -> str:
        """Such as ``1400-1427 MHz``, ``31.3-31.8 GHz`` or ``2185 MHz``."""
        unit, unit_mhz = ("GHz", 1000) if self.low_mhz >= _LOWEST_IN_GHZ_MHZ else ("MHz", 1)
        low, high = figure(self.low_mhz / unit_mhz), figure(self.high_mhz / unit_mhz)
        return f"{low} {unit}" if low == high else f"{low}-{high} {unit}"


def width_in_words(width_mhz: float) -> str:
    """Such as ``27 MHz`` or ``20 kHz``."""
    if width_mhz < 1:
        return f"{figure(1000 * width_mhz)} kHz"
    return f"{figure(width_mhz)} MHz"
