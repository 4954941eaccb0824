"""A map's cells: their size for the computation, and their colours and limit in the picture."""

from dataclasses import replace

import numpy as np
import shapely
from geopandas import GeoDataFrame

from geoint import shapes
from geoint.core.errors import InputError
from geoint.drawing.figures import Features, Field, Scale
from geoint.earth.surroundings import Surroundings
from geoint.methods.ground import MapGrid
from geoint.radio.judgement import Condition

UNSHIELDED = "Where terrain is missing, no shielding is counted."

_CELLS_IN_A_RADIUS = (150, 2400)  # the default cell is the terrain's, within these
_MOST_ON_A_SMOOTH_EARTH = 600
_CELLS_ACROSS = 1200
_SPAN_DB = 40.0  # of the colours, on each side of the threshold


def cell_km(cell_m: float | None, radius_km: float, surroundings: Surroundings) -> float:
    """The cell that was asked for, or else the terrain's, in km."""
    fewest, most = _CELLS_IN_A_RADIUS
    if surroundings.surface is None and surroundings.clutter is None:
        most = _MOST_ON_A_SMOOTH_EARTH
    usual_km = float(np.clip(surroundings.step_km, radius_km / most, radius_km / fewest))
    cell_km = usual_km if cell_m is None else cell_m / 1000
    if cell_km > radius_km / 5:
        raise InputError(f"--cell-m is {cell_m:g}; it must be at most a fifth of --radius-km.")
    return cell_km


def coarse_cells(cell_km: float, surroundings: Surroundings) -> list[Condition]:
    """The condition of a map whose cells are much wider than the terrain's, if they are."""
    if surroundings.surface is None or cell_km <= 1.5 * surroundings.step_km:
        return []
    sentence = (
        f"The map's cells are {1000 * cell_km:.0f} m wide, and the terrain's are "
        f"{1000 * surroundings.step_km:.0f} m. A small hilltop inside a cell can be missed. Give a "
        "smaller --cell-m or --radius-km."
    )
    return [Condition(f"in cells of {1000 * cell_km:.0f} m", sentence)]


def circle(grid: MapGrid, radius_km: float) -> shapely.Geometry:
    """A circle round a map's site."""
    return shapes.geodesic_circle(lat=grid.site_lat, lon=grid.site_lon, radius_km=radius_km)


def limit_of(grid: MapGrid) -> Features:
    """The rim of a map. Without it, a very low level looks like ground that was not studied."""
    rim = GeoDataFrame(geometry=[circle(grid, grid.radius_km)], crs=4326)
    return Features(rim, f"Limit of the study, {grid.radius_km:g} km", "outline")


def scale_round(level: float, name: str, label: str, *, high_is_bad: bool) -> Scale:
    """Colours on both sides of a level in dB, which has a `name`."""
    return Scale(label, level - _SPAN_DB, level + _SPAN_DB, level, name, high_is_bad)


def coarsened(field: Field) -> Field:
    """No more cells than a picture shows, each with the worst value of those that it replaces."""
    lat, lon, values = field.lat, field.lon, field.values
    worst = np.fmax if field.scale.high_is_bad else np.fmin
    rows, columns = (-(-size // _CELLS_ACROSS) for size in values.shape)
    values = worst.reduceat(values, np.arange(0, lat.size, rows), axis=0)
    values = worst.reduceat(values, np.arange(0, lon.size, columns), axis=1)
    lat = lat[::rows] + (lat[1] - lat[0]) * (rows - 1) / 2
    lon = lon[::columns] + (lon[1] - lon[0]) * (columns - 1) / 2
    return replace(field, lat=lat, lon=lon, values=values)
