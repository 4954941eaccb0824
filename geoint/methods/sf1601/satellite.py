"""The satellite's beam and band, completed from the values that a user knows."""

import math

from geoint.core import notices
from geoint.methods.sf1601.interference import BAND_GHZ, BEAMS
from geoint.radio.antennas import beamwidth_from_gain_deg
from geoint.radio.satellite_beam import SatelliteBeam, gain_from_beamwidth_dbi

_OPEN_BAND_GHZ = (27.9, 28.2)  # No. 5.537A; second-hand
_PLAUSIBLE_GAIN_DB = 3.0


def completed_beam(
    *,
    gain_dbi: float | None,
    beamwidth_deg: float | None,
    minor_beamwidth_deg: float | None,
    orientation_deg: float,
    side_lobe_db: float,
) -> SatelliteBeam:
    """A beam whose missing gain or width is taken from the other. With neither, it is the narrow
    beam of Annex 1's Table 2."""
    width_deg = beamwidth_deg or BEAMS[0].beamwidth_deg
    if beamwidth_deg is None and gain_dbi is not None:
        width_deg = float(beamwidth_from_gain_deg(gain_dbi))
    mean_width_deg = math.sqrt(width_deg * (minor_beamwidth_deg or width_deg))
    natural_dbi = float(gain_from_beamwidth_dbi(mean_width_deg))
    if gain_dbi is None:
        gain_dbi = natural_dbi
    elif abs(gain_dbi - natural_dbi) > _PLAUSIBLE_GAIN_DB:
        notices.warn(
            f"A beam of that width has a gain of about {natural_dbi:.1f} dBi, not {gain_dbi:g} dBi."
        )
    return SatelliteBeam(gain_dbi, width_deg, side_lobe_db, minor_beamwidth_deg, orientation_deg)


def state_band(frequency_ghz: float) -> None:
    """Say if a frequency lies outside the Recommendation's band, or the part open to HAPS."""
    (low, high), (open_low, open_high) = BAND_GHZ, _OPEN_BAND_GHZ
    if not low <= frequency_ghz <= high:
        notices.warn(f"{frequency_ghz:g} GHz is outside SF.1601's band, {low}–{high} GHz.")
    elif not open_low <= frequency_ghz <= open_high:
        notices.note(f"Only {open_low}–{open_high} GHz is open to HAPS today (second-hand).")
