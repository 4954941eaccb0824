"""Phrases and summary keys that the SF.1601 studies share."""

from geoint.core.wording import counted
from geoint.methods.sf1601 import Platforms
from geoint.radio.satellite_beam import SatelliteBeam


def platform_words(platforms: Platforms) -> str:
    """``127 platforms of 367 beams (assumed layout)``."""
    beams = f" of {platforms.beams.count} beams (assumed layout)" if platforms.beams else ""
    return counted(len(platforms.lat), "platform") + beams


def beam_words(beam: SatelliteBeam) -> str:
    """``0.3° beam (55.0 dBi)``."""
    widths = " × ".join(f"{width:.3g}°" for width in dict.fromkeys(beam.widths_deg))
    return f"{widths} beam ({beam.peak_gain_dbi:.1f} dBi)"


def beam_summary(beam: SatelliteBeam) -> dict[str, float]:
    """The keys by which a summary gives a beam."""
    return {"beamwidth_deg": beam.beamwidth_deg, "gain_dbi": beam.peak_gain_dbi}


def against_criterion(level_db: float, criterion_db: float) -> str:
    """``-23.1 dB, 3.1 dB under the criterion of -20 dB``."""
    gap_db, side = abs(level_db - criterion_db), "over" if level_db > criterion_db else "under"
    level, gap = (f"{value:.{1 if gap_db >= 0.1 else 2}f} dB" for value in (level_db, gap_db))
    return f"{level}, {gap} {side} the criterion of {criterion_db:g} dB"
