"""ITU-R P.452-18 over real terrain: the loss of many paths, and of whole maps."""

from geoint.methods.ground.paths import Conditions, TerrainPaths, paths_over_terrain

__all__ = ["Conditions", "TerrainPaths", "paths_over_terrain"]
