"""The highest e.i.r.p. density, by direction, at which a platform meets every pfd limit abroad."""

from dataclasses import dataclass
from itertools import product

import numpy as np

from geoint.core.arrays import Floats
from geoint.methods.haps_pfd.agreement import Assessment
from geoint.methods.haps_pfd.ground_points import joined, lines_near_arc, points_of, radial_lines
from geoint.radio.judgement import rounded_down
from geoint.radio.limits.haps_kinds import ArcLimit, ArrivalLimit, DistanceLimit

AZIMUTH_EDGES_DEG = np.arange(0.0, 361.0, 10.0)
# Finer toward the horizon, where one degree covers far more ground.
_OFF_NADIR_EDGES_DEG = np.r_[0:60:10, 60:80:2, 80:90].astype(float)
_ALLOWANCE_DB = 0.03  # for the sphere, and for the 200 m between points on an outline
_ON_EDGE = 1e-6  # a point this near to an edge, in degrees, counts in the cells on both sides


@dataclass(frozen=True, eq=False)
class EirpLimits:
    """One platform's limits, in cells of shape (azimuth, angle off nadir).

    A value holds for every direction in its cell, and is rounded down to 0.1 dB. It is infinite
    where the cell holds no foreign territory. The last cell off nadir reaches to the horizon.
    """

    off_nadir_edges_deg: Floats
    max_eirp_dbw_mhz: Floats
    area: np.ndarray
    """The name of the territory that sets each value."""
    limit: np.ndarray
    """The name of the limit that sets each value."""


def eirp_limits(assessment: Assessment, index: int) -> EirpLimits:
    """The limits of one platform. They do not depend on its own e.i.r.p. or pattern."""
    platform = assessment.platforms[index]
    limits = [limit for limit in assessment.limits if not isinstance(limit, DistanceLimit)]
    corners = [a for x in limits if isinstance(x, ArrivalLimit) for a in x.mask.angles_deg]
    corners_deg = platform.corners_deg(corners, _OFF_NADIR_EDGES_DEG)
    lines = radial_lines(platform, AZIMUTH_EDGES_DEG[:-1], corners_deg)
    if any(isinstance(limit, ArcLimit) for limit in limits):
        lines = joined([lines, lines_near_arc(platform)])
    paths = platform.paths(corners_deg)
    furthest_deg = paths.off_nadir_deg[np.isfinite(paths.loss_db)].max()
    edges_deg = _OFF_NADIR_EDGES_DEG[furthest_deg > _OFF_NADIR_EDGES_DEG]
    shape = len(AZIMUTH_EDGES_DEG) - 1, len(edges_deg)

    lowest = np.full(shape, np.inf)
    areas, names = np.full((2, *shape), "", dtype=object)
    for area in (assessment.areas[span.piece] for span in assessment.in_sight[index]):
        points = points_of(area.polygon, platform, lines)
        if not len(points.lat):
            continue
        paths = platform.paths(points.ring_deg)
        cells = _cells(points.azimuth_deg, paths.off_nadir_deg, edges_deg)
        for limit in filter(area.is_protected_by, limits):
            allowed = (assessment.limit_db(index, limit, points, paths) + paths.loss_db).ravel()
            here = lowest.copy()
            for cell in cells:
                np.minimum.at(here.reshape(-1), cell, allowed)
            areas[here < lowest], names[here < lowest] = area.name, limit.name
            lowest = here
    highest = np.where(np.isfinite(lowest), rounded_down(lowest - _ALLOWANCE_DB, 1), np.inf)
    return EirpLimits(np.append(edges_deg, 90.0), highest, areas, names)


def _cells(azimuth_deg: Floats, off_nadir_deg: Floats, edges_deg: Floats) -> list[np.ndarray]:
    """The flat index of each path's cell, four times: for each side of the edges it may lie on."""
    sides = (-_ON_EDGE, _ON_EDGE)
    sectors = [np.searchsorted(AZIMUTH_EDGES_DEG[1:], (azimuth_deg + s) % 360) for s in sides]
    rings = [np.searchsorted(edges_deg[1:], off_nadir_deg + side) for side in sides]
    return [(sector * len(edges_deg) + ring).ravel() for sector, ring in product(sectors, rings)]
