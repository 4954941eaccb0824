"""ITU-R P.452-18 over real terrain: the loss of many paths, and of whole maps."""

from geoint.methods.ground.grid import Cells, MapGrid
from geoint.methods.ground.loss_map import LossMap, LossMapper
from geoint.methods.ground.paths import Conditions, TerrainPaths, paths_over_terrain
from geoint.methods.ground.zone import Zone, zone_of

__all__ = [
    "Cells",
    "Conditions",
    "LossMap",
    "LossMapper",
    "MapGrid",
    "TerrainPaths",
    "Zone",
    "paths_over_terrain",
    "zone_of",
]
