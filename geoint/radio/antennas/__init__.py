"""Antenna patterns: the ITU's reference patterns, tables, and your own functions.

`antenna_pattern` turns any of them into a `Pattern`.
"""

from geoint.radio.antennas.catalogue import (
    PATTERNS,
    HasGain,
    NamedPattern,
    PatternLike,
    antenna_pattern,
    pattern_names,
    pattern_settings,
)
from geoint.radio.antennas.formulas import (
    beamwidth_from_gain_deg,
    dish_beamwidth_deg,
    f699_gain_dbi,
    f1245_gain_dbi,
    f1336_gain_dbi,
    f1336_low_gain_dbi,
    haps_beam_gain_dbi,
    omni_beamwidth_deg,
    ra1631_gain_dbi,
    ra1631_peak_gain_dbi,
    s672_gain_dbi,
    sa509_gain_dbi,
    sector_beamwidth_deg,
)
from geoint.radio.antennas.pattern import GainTable, Pattern

__all__ = [
    "PATTERNS",
    "GainTable",
    "HasGain",
    "NamedPattern",
    "Pattern",
    "PatternLike",
    "antenna_pattern",
    "beamwidth_from_gain_deg",
    "dish_beamwidth_deg",
    "f699_gain_dbi",
    "f1245_gain_dbi",
    "f1336_gain_dbi",
    "f1336_low_gain_dbi",
    "haps_beam_gain_dbi",
    "omni_beamwidth_deg",
    "pattern_names",
    "pattern_settings",
    "ra1631_gain_dbi",
    "ra1631_peak_gain_dbi",
    "s672_gain_dbi",
    "sa509_gain_dbi",
    "sector_beamwidth_deg",
]
