"""Decibels, antenna patterns, loss models, limits, and the sum of sources in a satellite's beam."""

from typing import TYPE_CHECKING

from geoint.core.lazy import lazy_members

if TYPE_CHECKING:
    from geoint.radio.antennas import (
        GainTable,
        HasGain,
        Pattern,
        antenna_pattern,
        f699_gain_dbi,
        f1245_gain_dbi,
        f1336_gain_dbi,
        f1336_low_gain_dbi,
        haps_beam_gain_dbi,
        pattern_names,
        ra1631_gain_dbi,
        ra1631_peak_gain_dbi,
        s672_gain_dbi,
        sa509_gain_dbi,
    )
    from geoint.radio.beam_sum import Sources
    from geoint.radio.decibels import from_db, power_sum_db, to_db
    from geoint.radio.limits import (
        HasLimit,
        PfdMask,
        Threshold,
        pfd_mask,
        ra769_threshold,
        resolution_739_threshold,
    )
    from geoint.radio.propagation.losses import (
        free_space_loss_db,
        gas_loss_27ghz_db,
        gas_loss_47ghz_db,
        noise_dbw,
    )
    from geoint.radio.propagation.slant import (
        HasLoss,
        SlantLoss,
        SlantLossTable,
        SlantPath,
        slant_loss,
    )
    from geoint.radio.propagation.terrestrial import (
        GroundLoss,
        GroundLossTable,
        GroundPath,
        ground_loss,
    )
    from geoint.radio.satellite_beam import SatelliteBeam
else:
    __getattr__, __dir__ = lazy_members(
        __name__,
        "decibels",
        "antennas",
        "limits",
        "propagation.losses",
        "satellite_beam",
        "propagation.slant",
        "propagation.terrestrial",
        "beam_sum",
    )

__all__ = [
    "GainTable",
    "GroundLoss",
    "GroundLossTable",
    "GroundPath",
    "HasGain",
    "HasLimit",
    "HasLoss",
    "Pattern",
    "PfdMask",
    "SatelliteBeam",
    "SlantLoss",
    "SlantLossTable",
    "SlantPath",
    "Sources",
    "Threshold",
    "antenna_pattern",
    "f699_gain_dbi",
    "f1245_gain_dbi",
    "f1336_gain_dbi",
    "f1336_low_gain_dbi",
    "free_space_loss_db",
    "from_db",
    "gas_loss_27ghz_db",
    "gas_loss_47ghz_db",
    "ground_loss",
    "haps_beam_gain_dbi",
    "noise_dbw",
    "pattern_names",
    "pfd_mask",
    "power_sum_db",
    "ra769_threshold",
    "ra1631_gain_dbi",
    "ra1631_peak_gain_dbi",
    "resolution_739_threshold",
    "s672_gain_dbi",
    "sa509_gain_dbi",
    "slant_loss",
    "to_db",
]
