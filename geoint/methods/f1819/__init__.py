"""HAPS and radio astronomy: ITU-R F.1819 (2007) at 47 GHz, and Resolutions 165 to 167.

F.1819's rule is a distance: a platform's nadir must be more than 50 km from the station. Its
Annex 1 gives the level behind that rule. In the lower bands the Resolutions limit the pfd instead.
Levels are spectral power flux-densities (spfd) in dB(W/(m² MHz)).
"""

from geoint.methods.f1819.levels import ARRAY_FACTOR as ARRAY_FACTOR
from geoint.methods.f1819.levels import BANDWIDTH_MHZ as BANDWIDTH_MHZ
from geoint.methods.f1819.levels import FEEDER_LOSS_DB as FEEDER_LOSS_DB
from geoint.methods.f1819.levels import FILTER_DB as FILTER_DB
from geoint.methods.f1819.levels import FITTED_ALTITUDE_KM as FITTED_ALTITUDE_KM
from geoint.methods.f1819.levels import FITTED_EIRP_DBW as FITTED_EIRP_DBW
from geoint.methods.f1819.levels import (
    Paths,
    Scintillation,
    basic_transmission_loss_db,
    paths,
    threshold_dbw_m2_mhz,
    unwanted_eirp_dbw_mhz,
)
from geoint.methods.f1819.levels import paths_along as paths_along
from geoint.methods.f1819.zones import exceeding_bands_km

__all__ = [
    "Paths",
    "Scintillation",
    "basic_transmission_loss_db",
    "exceeding_bands_km",
    "paths",
    "threshold_dbw_m2_mhz",
    "unwanted_eirp_dbw_mhz",
]
