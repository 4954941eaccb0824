"""Data loss that satellite constellations cause to a radio telescope.

The method is that of ITU-R S.1586 and M.1583, taken from second-hand descriptions.
"""

from geoint.methods.s1586.data_loss import DataLoss, data_loss
from geoint.methods.s1586.emission import Emission, eirp_from_field_dbw
from geoint.methods.s1586.simulation import Simulation, Telescope, Trials
from geoint.methods.s1586.sky import SkyCells, sky_cells

__all__ = [
    "DataLoss",
    "Emission",
    "Simulation",
    "SkyCells",
    "Telescope",
    "Trials",
    "data_loss",
    "eirp_from_field_dbw",
    "sky_cells",
]
