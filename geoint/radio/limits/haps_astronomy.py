"""The limits of Resolutions 165 to 167 (Rev.WRC-23) on a HAPS's pfd at a radio astronomy station.

The figures are second-hand: they were read in a transcription of the Radio Regulations of 2024.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats
from geoint.core.errors import InputError
from geoint.radio.band import Band
from geoint.radio.decibels import to_db

HEIGHT_M = 50.0  # above the station
TIME_PERCENT = 2.0
LINE_BANDWIDTH_MHZ = 0.25
RESOLUTION_122_BANDS_GHZ = ((47.2, 47.5), (47.9, 48.2))  # it sets a distance, and no pfd
RESOLUTION_122_PROTECTED_BAND_GHZ = (48.94, 49.04)


@dataclass(frozen=True)
class HapsAstronomyLimit:
    """A limit on the unwanted emissions of each HAPS, 50 m above a radio astronomy station.

    Attributes
    ----------
    source : str
        The Resolution and its clause.
    haps_band_ghz, protected_band_ghz : tuple of float
        The band in which the platform transmits, and the radio astronomy band, in GHz.
    continuum_dbw_m2 : float
        The limit for continuum observations, in dB(W/m²) in `bandwidth_mhz`.
    bandwidth_mhz : float
        The reference bandwidth of that limit, in MHz.
    line_dbw_m2 : float or None
        The limit for spectral line observations, in dB(W/m²) in 250 kHz, if there is one.
    region : int or None
        The ITU Region in which the Resolution applies, or None if it applies worldwide.
    """

    source: str
    haps_band_ghz: tuple[float, float]
    protected_band_ghz: tuple[float, float]
    continuum_dbw_m2: float
    bandwidth_mhz: float
    line_dbw_m2: float | None = None
    region: int | None = None

    def threshold_dbw_m2_mhz(self, eirp_dbw_mhz: ArrayLike, line_eirp_dbw: ArrayLike) -> Floats:
        """The mean spfd over the band, in dB(W/(m² MHz)), at which the stricter limit is reached.

        Parameters
        ----------
        eirp_dbw_mhz : array_like
            The platform's mean e.i.r.p. density in the protected band, in dB(W/MHz).
        line_eirp_dbw : array_like
            Its highest e.i.r.p. in any 250 kHz of that band, in dBW. NaN stands for a flat
            spectrum.
        """
        peak_db = np.fmax(np.subtract(line_eirp_dbw, eirp_dbw_mhz), to_db(LINE_BANDWIDTH_MHZ))
        line_dbw_m2 = np.inf if self.line_dbw_m2 is None else self.line_dbw_m2
        return np.minimum(self.continuum_dbw_m2 - to_db(self.bandwidth_mhz), line_dbw_m2 - peak_db)


LIMITS = (
    HapsAstronomyLimit(
        "Resolution 165 (Rev.WRC-23), resolves 3", (21.4, 22.0), (22.21, 22.5), -176, 290, -192, 2
    ),
    HapsAstronomyLimit(
        "Resolution 166 (Rev.WRC-23), resolves 11", (24.25, 25.25), (23.6, 24.0), -177, 400, -191, 2
    ),
    HapsAstronomyLimit(
        "Resolution 167 (Rev.WRC-23), resolves 6", (31.0, 31.3), (31.3, 31.8), -171, 500
    ),
)


def haps_astronomy_limit(frequency_ghz: float) -> HapsAstronomyLimit | None:
    """The limit that protects radio astronomy from a HAPS that transmits at a frequency.

    Parameters
    ----------
    frequency_ghz : float
        The platform's own frequency, in GHz. A band with no known protection is refused.

    Returns
    -------
    HapsAstronomyLimit or None
        None in the bands of Resolution 122, where ITU-R F.1819's separation distance applies.

    Examples
    --------
    >>> limit = haps_astronomy_limit(31.15)
    >>> limit.continuum_dbw_m2, limit.bandwidth_mhz
    (-171, 500)
    """
    bands: dict[tuple[float, float], HapsAstronomyLimit | None]
    bands = {limit.haps_band_ghz: limit for limit in LIMITS}
    bands |= dict.fromkeys(RESOLUTION_122_BANDS_GHZ)
    for (low, high), limit in bands.items():
        if low <= frequency_ghz <= high:
            return limit
    known = ", ".join(f"{low:g} to {high:g}" for low, high in bands)
    raise InputError(
        f"No protection of radio astronomy is known for a HAPS at {frequency_ghz:g} GHz. Give the "
        f"frequency at which the platform transmits, in one of these bands: {known} GHz."
    )


def limit_for_carrier(carrier: Band) -> HapsAstronomyLimit | None:
    """As `haps_astronomy_limit`. A carrier that reaches a protected band has that band's rule."""
    protected: dict[tuple[float, float], HapsAstronomyLimit | None]
    protected = {limit.protected_band_ghz: limit for limit in LIMITS}
    protected[RESOLUTION_122_PROTECTED_BAND_GHZ] = None
    for band_ghz, limit in protected.items():
        band = Band.in_ghz(*band_ghz)
        if band.holds(carrier.low_mhz) or carrier.holds(band.low_mhz):
            return limit
    return haps_astronomy_limit(round(carrier.centre_mhz / 1000, 9))
