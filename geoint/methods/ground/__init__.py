"""ITU-R P.452-18 over real terrain: the loss of many paths, and of whole maps."""

from geoint.methods.ground.antennas import GroundAntennas
from geoint.methods.ground.border import PfdMap, TerritoryPfd, farthest_reach_km, pfd_over_power_db
from geoint.methods.ground.check import (
    Margins,
    PairPaths,
    SiteFindings,
    eirp_in_band_dbw,
    judge_sites,
)
from geoint.methods.ground.grid import MapGrid
from geoint.methods.ground.loss_map import LossMap, LossMapper
from geoint.methods.ground.paths import Conditions, TerrainPaths, paths_over_terrain
from geoint.methods.ground.zone import Zone, zone_of

__all__ = [
    "Conditions",
    "GroundAntennas",
    "LossMap",
    "LossMapper",
    "MapGrid",
    "Margins",
    "PairPaths",
    "PfdMap",
    "SiteFindings",
    "TerrainPaths",
    "TerritoryPfd",
    "Zone",
    "eirp_in_band_dbw",
    "farthest_reach_km",
    "judge_sites",
    "paths_over_terrain",
    "pfd_over_power_db",
    "zone_of",
]
