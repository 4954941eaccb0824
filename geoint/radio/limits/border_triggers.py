"""Levels of pfd at a border above which a station on the ground needs its neighbour's agreement.

The figures are second-hand: they were taken from a transcription of the Radio Regulations of 2024.
"""

from typing import NamedTuple

from geoint.radio.band import Band
from geoint.radio.protection import Protection


class BorderTrigger(NamedTuple):
    """A coordination trigger, with the conditions for which P.452 is to find the pfd.

    Attributes
    ----------
    protects : str
        The service that it protects.
    pfd_dbw_m2 : float
        The level, in dB(W/m²) in the bandwidth.
    bandwidth_mhz : float
        The reference bandwidth, in MHz.
    time_percent : float
        The percentage of time for which the level may be exceeded.
    height_m : float
        The height above ground at which the pfd is found, in m.
    """

    protects: str
    pfd_dbw_m2: float
    bandwidth_mhz: float
    time_percent: float
    height_m: float

    def protection(self, band: Band, source: str | None) -> Protection:
        """The trigger in a band. `source` is the text that sets it, if any."""
        name = f"trigger for the {self.protects}" if self.protects else "trigger"
        return Protection(
            self.pfd_dbw_m2,
            "dB(W/m²)",
            self.bandwidth_mhz,
            band,
            self.time_percent,
            name,
            source or "",
        )


class TriggerPreset(NamedTuple):
    """The triggers that one text sets for one band."""

    source: str
    band_ghz: tuple[float, float]
    triggers: tuple[BorderTrigger, ...]
    remark: str = ""


PRESETS = {
    "res166": TriggerPreset(
        "Resolution 166",
        (25.25, 27.0),
        (BorderTrigger("mobile service", -110.3, 1, 1, 20),),
        "Resolution 166 also sets levels for gateways in 25.5-27 GHz at earth stations of the "
        "space research and Earth exploration-satellite services, and limits on the e.i.r.p. "
        "They are not checked here.",
    ),
    "res168": TriggerPreset(
        "Resolution 168",
        (38.0, 39.5),
        (
            BorderTrigger("mobile service", -110.8, 1, 1, 20),
            BorderTrigger("non-GSO fixed-satellite service", -111.3, 1, 20, 10),
            BorderTrigger("GSO fixed-satellite service", -108.9, 1, 20, 10),
        ),
    ),
}
"""For the ground stations of high-altitude platforms (HAPS)."""
