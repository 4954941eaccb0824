"""The path geometry of many cells, from few profiles.

Radials leave the site at most a cell apart. A cell's path follows the nearest radial, except for
its last few points, where a metre of height matters most: those are its own. So one walk along a
radial serves all its cells, with the same searches as a single path.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geoint.core.arrays import Bools, Floats, Ints
from geoint.core.compiled import compiled
from geoint.earth.surroundings import SEA, Profiles, Surroundings
from geoint.methods.ground.cells import Cells, SiteView
from geoint.methods.ground.gaps import LONGEST_GAP_KM, fill_gaps
from geoint.methods.ground.paths import step_count
from geoint.radio.propagation.p452 import PathGeometry
from geoint.radio.propagation.p452.geometry import effective_radius_km
from geoint.radio.propagation.p452.search import VALUES, walk

OWN_POINTS = 3
_SLACK_M_KM = 0.06  # for each km of step: keeps about one point a km on the hull of a smooth sea


class RadialPaths(NamedTuple):
    """The paths to some cells, in single precision."""

    geometry: PathGeometry
    centre_lat: Floats
    n0: Floats
    nearest_horizon_km: Floats
    farthest_horizon_km: Floats
    """Where each cell's horizon could be, if a crest had an error of `graze_m`."""


def paths_along_radials(
    view: SiteView,
    surroundings: Surroundings,
    cells: Cells,
    radial: Ints,
    azimuths_rad: Floats,
    site_antenna_m: float,
    cell_antenna_m: float,
    graze_m: float,
) -> tuple[Bools, RadialPaths]:
    """Which cells can be assessed, and the paths from the site to those.

    The cells are in order of `radial`, then of distance.
    """
    step_km = surroundings.step_km
    profiles = surroundings.radials(
        lat=view.grid.site_lat,
        lon=view.grid.site_lon,
        azimuth_deg=np.degrees(azimuths_rad),
        step_km=step_km,
        count=int(cells.distance_km.max() / step_km) + 2,
    )
    nearest = (cells.distance_km / step_km + 0.5).astype(np.int64)
    own = _own_points(view, surroundings, cells, profiles, radial, nearest)
    assessed = ~np.isnan(own[:, 0, 1]) & ~np.isnan(profiles.height_m[0, 0])
    if (missing := np.isnan(profiles.height_m)).any():
        assessed &= missing.cumsum(axis=1)[radial, nearest - 1] * step_km <= LONGEST_GAP_KM
    if not assessed.all():
        cells, own = cells.some(assessed), own[assessed]
        radial, nearest = radial[assessed], nearest[assessed]
    lat, lon = view.midpoints(cells.row, cells.column)
    delta_n, n0 = surroundings.refractivity(lat=lat, lon=lon)
    km, ground_m, radius_km = cells.distance_km, own[:, 0, 1], effective_radius_km(delta_n)
    site_m, cell_m = profiles.height_m[0, 0] + site_antenna_m, ground_m + cell_antenna_m
    found = _walk_radials(
        *profiles,
        site_m,
        np.searchsorted(radial, np.arange(azimuths_rad.size + 1)),
        nearest - 1,
        np.column_stack([km, ground_m, cell_m, radius_km]),
        np.ascontiguousarray(own[:, :0:-1]),
        graze_m,
    )
    first = np.array(np.broadcast_arrays(km, site_m, cell_m, radius_km), np.float32)
    geometry = PathGeometry(*first, *found[:VALUES])
    nearest_km, farthest_km = found[VALUES:] if graze_m else [geometry.rx_horizon_km] * 2
    return assessed, RadialPaths(geometry, lat, n0, nearest_km, farthest_km)


def _own_points(
    view: SiteView,
    surroundings: Surroundings,
    cells: Cells,
    profiles: Profiles,
    radial: Ints,
    nearest: Ints,
) -> Floats:
    """(cell, point, [km, height, clutter]), from each cell back towards the site."""
    surface, clutter, km = surroundings.surface, surroundings.clutter, cells.distance_km
    back = np.arange(OWN_POINTS + 1)[:, None]
    back_km = back * (km / step_count(km, surroundings.step_km))
    points = np.zeros((3, *back_km.shape))
    points[0] = km - back_km
    if surface is not None or clutter is not None:
        north, east = view.towards_site(cells.row, cells.column)
        lat = np.clip(view.grid.lat[cells.row] + north * back_km, -90, 90)
        lon = view.grid.lon[cells.column] + east * back_km
        if surface is not None:
            points[1] = surface.heights_m(lat=lat, lon=lon)
        if clutter is not None:
            points[2] = np.nan_to_num(clutter.heights_m(lat=lat, lon=lon))
    if (profiles.zone == SEA).any():  # the water's level, whatever the terrain model has there
        beside = radial, nearest - back
        level_m = profiles.height_m[beside]
        sea = (profiles.zone[beside] == SEA) & ~(points[1] > level_m)
        points[1][sea], points[2][sea] = level_m[sea], 0
    return points.T


@compiled
def _walk_radials(
    km: Floats,
    height: Floats,
    clutter: Floats,
    zone: NDArray[np.int8],
    site_m: float,
    starts: Ints,
    last: Ints,
    ends: Floats,
    approach: Floats,
    graze_m: float,
) -> NDArray[np.float32]:
    count = VALUES + 2 if graze_m > 0 else VALUES
    found, step_km = np.empty((count, last.size), np.float32), km[0, 1]
    for i in range(starts.size - 1):
        a, b = starts[i], starts[i + 1]
        fill_gaps(height[i], clutter[i], step_km)
        rows = np.empty((b - a, count))
        profile = km[i], height[i], clutter[i], zone[i]
        slack_m = _SLACK_M_KM * step_km
        walk(*profile, site_m, last[a:b], ends[a:b], approach[a:b], slack_m, graze_m, rows)
        for value in range(count):
            for cell in range(b - a):
                found[value, a + cell] = rows[cell, value]
    return found
