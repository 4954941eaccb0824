"""ITU-R P.452-18 over real terrain: the loss of many paths, and of whole maps."""

from geoint.methods.ground.grid import MapGrid
from geoint.methods.ground.loss_map import LossMap, LossMapper
from geoint.methods.ground.paths import Conditions, TerrainPaths, paths_over_terrain

__all__ = ["Conditions", "LossMap", "LossMapper", "MapGrid", "TerrainPaths", "paths_over_terrain"]
