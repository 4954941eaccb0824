"""The land, water and borders of one frame, in its plane, for the picture and the report alike."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import shapely
from geopandas import GeoDataFrame

from geoint import data
from geoint.drawing.artists import edges_of
from geoint.drawing.figures import Sheet
from geoint.drawing.frames import Frame

_WIDEST_DETAILED_DEG = 25.0  # of latitude; a wider map is as well served at 1:50 million
_RANKS = (2.0, 25.0), (10.0, 5.0)  # the smallest river to draw, against that height in degrees
_NOTHING = np.empty(0, dtype=object)


@dataclass(frozen=True, eq=False)
class Backdrop:
    """Arrays of shapes in the plane. `countries` has `name` and `geometry`, to place names by."""

    land: np.ndarray
    borders: np.ndarray
    countries: GeoDataFrame
    coasts: np.ndarray
    lakes: np.ndarray
    rivers: np.ndarray


@lru_cache(maxsize=8)
def backdrop_of(frame: Frame, sheet: Sheet) -> Backdrop:
    """The backdrop, at the finest bundled scale that the frame can show."""
    own = sheet.borders
    scale: data.Scale = "110m" if frame.bounds is None else "50m"
    bundled = data.countries(scale) if frame.bounds is None else data.territories()
    countries = bundled if own is None else own
    outlines = countries.geometry.to_numpy()
    areas = frame.project(outlines)
    named = GeoDataFrame({"name": countries["name"].to_numpy()}, geometry=areas)
    box = _ground_box(frame)
    if box is None or own is not None:
        edges = frame.project(edges_of(outlines[~shapely.is_empty(areas)]))
    if box is None:
        land = _NOTHING if own is None else frame.project(data.land(scale).geometry.to_numpy())
        return Backdrop(np.append(land, areas), edges, named, _NOTHING, _NOTHING, _NOTHING)

    def shown(layer: GeoDataFrame) -> np.ndarray:
        return frame.project(layer.geometry.to_numpy())

    detail = data.map_detail(**box)
    smallest = np.interp(box["north"] - box["south"], *_RANKS)
    lakes, rivers = (shown(w[w["rank"] <= smallest]) for w in (detail.lakes, detail.rivers))
    borders = shown(detail.borders) if own is None else edges
    return Backdrop(shown(detail.land), borders, named, shown(detail.coasts), lakes, rivers)


def _ground_box(frame: Frame) -> dict[str, float] | None:
    """The longitudes and latitudes that a close map covers; None for a wide one."""
    if frame.bounds is None or not frame.earth.covers(frame.outline):
        return None
    lon, lat = frame.ground_lattice()
    spare = np.ptp(lat) / 20
    if np.ptp(lat) > _WIDEST_DETAILED_DEG or np.ptp(lon) > 90:
        return None
    west, east = lon.min() - spare, lon.max() + spare
    return {"west": west, "south": lat.min() - spare, "east": east, "north": lat.max() + spare}
