"""Decibels, antennas, losses, masks, and the sum of many sources in a satellite's beam."""

from geoint.radio.antennas import (
    GainTable,
    f699_gain_dbi,
    f1245_gain_dbi,
    f1336_gain_dbi,
    f1336_low_gain_dbi,
    haps_beam_gain_dbi,
    sa509_gain_dbi,
)
from geoint.radio.beam_sum import Sources
from geoint.radio.decibels import from_db, power_sum_db, to_db
from geoint.radio.limits.masks import PfdMask
from geoint.radio.propagation.losses import (
    free_space_loss_db,
    gas_loss_27ghz_db,
    gas_loss_47ghz_db,
    noise_dbw,
)
from geoint.radio.satellite_beam import SatelliteBeam, s672_gain_dbi

__all__ = [
    "GainTable",
    "PfdMask",
    "SatelliteBeam",
    "Sources",
    "f699_gain_dbi",
    "f1245_gain_dbi",
    "f1336_gain_dbi",
    "f1336_low_gain_dbi",
    "free_space_loss_db",
    "from_db",
    "gas_loss_27ghz_db",
    "gas_loss_47ghz_db",
    "haps_beam_gain_dbi",
    "noise_dbw",
    "power_sum_db",
    "s672_gain_dbi",
    "sa509_gain_dbi",
    "to_db",
]
