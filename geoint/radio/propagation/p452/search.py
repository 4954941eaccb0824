"""The searches over a terrain profile: P.452-18 Attachment 2 to Annex 1, and §4.2.1.

One walk along a profile serves any number of paths that start at its first point and end along it.
Every horizon lies on the upper convex hull of the profile with the Earth's bulge added, so the walk
keeps that hull and searches only its few points. A single path is a walk with one end.

Distances are in km and heights in m, so a slope is in mrad. `bulge` is 500 over the effective
Earth radius. A diffraction parameter ν is for a wavelength of 1 m.
"""

import numpy as np
from numpy.typing import NDArray

from geoint.core.arrays import Floats, Ints
from geoint.core.compiled import compiled
from geoint.earth.surroundings import COASTAL, NO_COAST_KM, SEA

BETA_RADIUS_KM = 3 * 6371.0
"""Eq. (6b): the effective Earth radius that is exceeded for β0 % of the time."""
VALUES = 20
"""How many values `walk` finds for each path: the fields of `PathGeometry` after its first four."""

_BETA_BULGE = 500 / BETA_RADIUS_KM
_CLEAR_KM = 0.05  # eq. (6e): no clutter this near to a station


@compiled
def _push(hull: Floats, size: int, km: float, height: float, bulge: float, slack: float) -> int:
    """Add a point to a hull, after dropping those that it leaves less than `slack` m proud."""
    while size >= 2:
        near, far = hull[size - 1, 0] - hull[size - 2, 0], km - hull[size - 2, 0]
        proud = (hull[size - 1, 1] - hull[size - 2, 1] + bulge * near * (far - near) - slack) * far
        if proud >= (height - hull[size - 2, 1]) * near:
            break
        size -= 1
    hull[size, 0], hull[size, 1] = km, height
    return size + 1


@compiled
def _steepest(
    hull: Floats, size: int, d: float, tx: float, rx: float, bulge: float
) -> tuple[float, float, float, float]:
    """Eqs. (14) and (18): the greatest slope from each antenna, and where each is reached."""
    from_tx = from_rx = -np.inf
    tx_km = rx_km = 0.0
    for i in range(size):
        km, left = hull[i, 0], d - hull[i, 0]
        raised, inverse = hull[i, 1] + bulge * km * left, 1 / (km * left)
        slope = (raised - tx) * left * inverse
        if slope > from_tx:
            from_tx, tx_km = slope, km
        slope = (raised - rx) * km * inverse
        if slope >= from_rx:
            from_rx, rx_km = slope, km
    return from_tx, from_rx, tx_km, rx_km


@compiled
def _possible_horizons_km(
    hull: Floats,
    size: int,
    d: float,
    rx: float,
    bulge: float,
    horizon: tuple[float, float],
    error_m: float,
) -> tuple[float, float]:
    """How near and how far the second antenna's horizon could be, if a crest had an error.

    `horizon` is the slope and the distance of the true one. Its own flanks are no other crest.
    """
    slope, horizon_km = horizon
    nearest_km = farthest_km = horizon_km
    for i in range(size):
        km, left = hull[i, 0], d - hull[i, 0]
        under_m = rx + slope * left - hull[i, 1] - bulge * km * left
        if left < horizon_km / 2 and under_m <= error_m:
            nearest_km = left
        elif left > max(2 * horizon_km, farthest_km) and under_m * horizon_km <= error_m * left:
            farthest_km = left
    return nearest_km, farthest_km


@compiled
def _rank(
    km: float, height: float, d: float, tx: float, direct: float, bulge: float
) -> tuple[float, float]:
    """ν|ν|/(0.002 d) of eq. (16) as a fraction, which ranks points with no root or division."""
    product = km * (d - km)
    above = height + bulge * product - tx - direct * km
    return above * abs(above), product


@compiled
def _nu(rank: float, d: float) -> float:
    return np.copysign(np.sqrt(0.002 * d * abs(rank)), rank)


@compiled
def _least_clearance(
    points: Floats, size: int, d: float, tx: float, rx: float, bulge: float
) -> tuple[float, float]:
    """Eqs. (16) and (141a): the greatest ν of some points, and the last place that has it."""
    where, direct = 0.0, (rx - tx) / d
    best_above, best_below = -1.0, 0.0
    for i in range(size):
        above, below = _rank(points[i, 0], points[i, 1], d, tx, direct, bulge)
        if above * best_below >= best_above * below:
            best_above, best_below, where = above, below, points[i, 0]
    return _nu(best_above / best_below, d), where


@compiled
def _bullington_nu(from_tx: float, from_rx: float, d: float, tx: float, rx: float) -> float:
    """Eqs. (19) and (20), rearranged so that a grazing path gives 0 and not 0/0."""
    direct = (rx - tx) / d
    return np.sqrt(0.002 * d * max((from_tx - direct) * (from_rx + direct), 0.0))


@compiled
def _nearest_pair(km: Floats, last: int, target: float) -> int:
    """The i from 1 to `last` for which the target lies between points i and i + 1, if any."""
    i = min(max(int(min(target / km[last], 1.0) * last), 1), last)
    while i > 1 and km[i] > target:
        i -= 1
    while i < last and km[i + 1] <= target:
        i += 1
    return i


@compiled
def _smooth_nu(km: Floats, last: int, d: float, tx: float, rx: float, bulge: float) -> float:
    """Bullington's ν with all heights 0 (§4.2.3). Each search has one peak, so none is a scan."""
    direct, tx_reach, rx_reach = (rx - tx) / d, np.sqrt(tx / bulge), np.sqrt(rx / bulge)
    if d >= tx_reach + rx_reach:
        i = _nearest_pair(km, last, tx_reach)
        near, far = km[i], km[min(i + 1, last)]
        from_tx = max(bulge * (d - near) - tx / near, bulge * (d - far) - tx / far)
        if from_tx >= direct:
            i = _nearest_pair(km, last, d - rx_reach)
            near, far = km[i], km[min(i + 1, last)]
            from_rx = max(bulge * near - rx / (d - near), bulge * far - rx / (d - far))
            return _bullington_nu(from_tx, from_rx, d, tx, rx)
    # The clearance is least near the point of reflection. Climb to it from an estimate of eq. (25).
    m, c = min(bulge * d * d / (2 * (tx + rx)), 1.0), (tx - rx) / (tx + rx)
    b = c / (m + 1)
    b = (c - 2 * m * b**3) / (m + 1 - 3 * m * b**2)
    start = min(max(int((1 + b) / 2 * (last + 1) + 0.5), 1), last)
    best_above, best_below = _rank(km[start], 0.0, d, tx, direct, bulge)
    for way in (1, -1):
        i = start + way
        while 1 <= i <= last:
            above, below = _rank(km[i], 0.0, d, tx, direct, bulge)
            if above * best_below <= best_above * below:
                break
            best_above, best_below, i = above, below, i + way
    return _nu(best_above / best_below, d)


@compiled
def _obstruction(hull: Floats, size: int, d: float, tx: float, rx: float) -> tuple[float, float]:
    """Eqs. (151) and (152): how far the highest obstacle lowers each end of the smooth surface."""
    highest = from_tx = from_rx = 0.0
    for i in range(size):
        km = hull[i, 0]
        above = hull[i, 1] - tx - (rx - tx) / d * km
        if above > 0:
            share = above / (km * (d - km))
            highest = max(highest, above)
            from_tx, from_rx = max(from_tx, share * (d - km)), max(from_rx, share * km)
    if highest == 0:
        return 0.0, 0.0
    return highest * from_tx / (from_tx + from_rx), highest * from_rx / (from_tx + from_rx)


@compiled
def _roughness(points: Floats, size: int, start: float, stop: float, slope: float) -> float:
    """Eq. (157): the greatest height over a sloping line, from `start` to `stop` km."""
    best = -np.inf
    for i in range(size):
        if start <= points[i, 0] <= stop:
            best = max(best, points[i, 1] - slope * points[i, 0])
    return best


@compiled
def _zones(km: Floats, zone: NDArray[np.int8], last: Ints, ends: Floats, found: Floats) -> None:
    """§3.2.1: the lengths of land, inland and sea. A zone changes midway between two points."""
    at = 0
    state = (0.0, 0.0, 0.0, 0.0, 0.0, np.inf, -np.inf)
    for end in range(last.size):
        while at < last[end]:
            start = 0.0 if at == 0 else (km[at - 1] + km[at]) / 2
            state = _cross(state, zone[at], start, (km[at] + km[at + 1]) / 2)
            at += 1
        d, middle = ends[end, 0], (km[at] + ends[end, 0]) / 2
        closing = _cross(state, zone[at], (km[at - 1] + km[at]) / 2, middle)
        _, land, _, inland, sea, first_sea, last_sea = _cross(closing, zone[at + 1], middle, d)
        found[end, 15], found[end, 16], found[end, 17] = land, inland, min(sea / d, 1.0)
        found[end, 18], found[end, 19] = min(first_sea, NO_COAST_KM), min(d - last_sea, NO_COAST_KM)


_Runs = tuple[float, float, float, float, float, float, float]


@compiled
def _cross(state: _Runs, zone: int, start: float, stop: float) -> _Runs:
    """Go from `start` to `stop` km through one zone."""
    land_from, land, inland_from, inland, sea, first_sea, last_sea = state
    if zone == SEA:
        return stop, land, stop, inland, sea + (stop - start), min(first_sea, start), stop
    if zone == COASTAL:
        inland_from = stop
    land, inland = max(land, stop - land_from), max(inland, stop - inland_from)
    return land_from, land, inland_from, inland, sea, first_sea, last_sea


@compiled
def _moments(near: float, far: float, near_m: float, far_m: float) -> tuple[float, float]:
    """One interval's share of eqs. (147) and (148)."""
    second = far_m * (2 * far + near) + near_m * (far + 2 * near)
    return (far - near) * (far_m + near_m), (far - near) * second


@compiled
def walk(
    km: Floats,
    height: Floats,
    clutter: Floats,
    zone: NDArray[np.int8],
    tx: float,
    last: Ints,
    ends: Floats,
    approach: Floats,
    slack: float,
    graze_m: float,
    found: Floats,
) -> None:
    """Fill a row of `found` for each path that ends along one profile, nearest first.

    `tx` is the height of the first antenna above sea level. `last` is the index of each path's last
    point before its end. The columns of `ends` are the path's length, the heights above sea level
    of the ground and the antenna there, and the effective Earth radius. `approach` is (path, point,
    [km, height, clutter]): points of a path's own, which replace the profile's near its end.
    With a `slack` of 0 the result is exact; some millimetres thin the hull over a smooth surface.
    With `graze_m` above 0, `found` has two more columns: how near and how far the last antenna's
    horizon could be, if a crest on land had that error.
    """
    if last.size == 0:
        return
    own = approach.shape[1]
    bare, covered = np.empty((km.size, 2)), np.empty((km.size, 2))
    bare_hull, covered_hull = np.empty((km.size + own, 2)), np.empty((km.size + own, 2))
    hull_bulge = max(
        500 / ends[:, 3].min(), _BETA_BULGE
    )  # its hull holds that of any flatter Earth
    cluttered = clutter.max() > 0 or (own > 0 and approach[:, :, 2].max() > 0)
    settled = summed = bare_size = covered_size = 0
    first_moment = second_moment = 0.0
    _zones(km, zone, last, ends, found)

    for end in range(last.size):
        d, ground, rx, bulge = ends[end, 0], ends[end, 1], ends[end, 2], 500 / ends[end, 3]
        shared_km = 1.5 * approach[end, 0, 0] - 0.5 * approach[end, 1, 0] if own else d
        while settled < last[end] and km[settled + 1] <= min(d - _CLEAR_KM, shared_km):
            at, level = km[settled + 1], height[settled + 1]
            bare[settled, 0], bare[settled, 1] = at, level
            bare_size = _push(bare_hull, bare_size, at, level, hull_bulge, slack)
            if cluttered:
                level += clutter[settled + 1] if at >= _CLEAR_KM else 0.0
                covered[settled, 0], covered[settled, 1] = at, level
                covered_size = _push(covered_hull, covered_size, at, level, hull_bulge, slack)
            settled += 1

        # The points nearest the end belong to this path alone: they are laid on top of the hulls.
        extra = 0
        for i in range(settled + 1, last[end] + 1 + own):
            if i > last[end]:
                j = i - last[end] - 1
                at, level, cover = approach[end, j, 0], approach[end, j, 1], approach[end, j, 2]
            elif km[i] <= shared_km:
                at, level, cover = km[i], height[i], clutter[i]
            else:
                continue
            if not np.isnan(level):
                bare_hull[bare_size + extra, 0], bare_hull[bare_size + extra, 1] = at, level
                level += cover if _CLEAR_KM <= at <= d - _CLEAR_KM else 0.0
                covered_hull[covered_size + extra, 0] = at
                covered_hull[covered_size + extra, 1] = level
                extra += 1
        size = bare_size + extra

        while summed < last[end]:
            one, two = _moments(km[summed], km[summed + 1], height[summed], height[summed + 1])
            first_moment, second_moment, summed = (
                first_moment + one,
                second_moment + two,
                summed + 1,
            )
        one, two = _moments(km[summed], d, height[summed], ground)
        one, two = one + first_moment, two + second_moment
        smooth_tx, smooth_rx = (2 * one * d - two) / d**2, (two - one * d) / d**2  # (149), (150)
        lower_tx, lower_rx = _obstruction(bare_hull, size, d, tx, rx)
        over_tx = tx - min(smooth_tx - lower_tx, height[0])  # eqs. (153) and (38)
        over_rx = rx - min(smooth_rx - lower_rx, ground)
        smooth_tx, smooth_rx = min(smooth_tx, height[0]), min(smooth_rx, ground)  # eq. (154)
        tilt, direct = (smooth_rx - smooth_tx) / d, (rx - tx) / d

        from_tx, from_rx, tx_km, rx_km = _steepest(bare_hull, size, d, tx, rx, bulge)
        found[end, 0], found[end, 1] = from_tx - direct, from_rx + direct
        if from_tx > direct:
            nu = _bullington_nu(from_tx, from_rx, d, tx, rx)
            rough = _roughness(bare_hull, size, min(tx_km, rx_km), max(tx_km, rx_km), tilt)
        else:  # the point of least clearance need not be on the hull
            from_tx, from_rx = direct, -direct
            nu, tx_km = _least_clearance(bare, settled, d, tx, rx, bulge)
            near_end = _least_clearance(bare_hull[bare_size:], extra, d, tx, rx, bulge)
            if near_end[0] >= nu:
                nu, rx_km = near_end
                rough = _roughness(bare_hull[bare_size:], extra, rx_km, rx_km, tilt)
            else:
                rx_km = tx_km
                rough = height[_nearest_pair(km, settled, rx_km)] - tilt * rx_km
            tx_km = rx_km
        if graze_m > 0:
            horizon, error_m = (from_rx, d - rx_km), graze_m * (1 - found[end, 17])
            near, far = _possible_horizons_km(bare_hull, size, d, rx, bulge, horizon, error_m)
            found[end, VALUES], found[end, VALUES + 1] = near, far
        found[end, 2], found[end, 3] = from_tx - bulge * d, from_rx - bulge * d
        found[end, 4], found[end, 5], found[end, 6] = tx_km, d - rx_km, rough - smooth_tx
        found[end, 7], found[end, 8] = tx - smooth_tx, rx - smooth_rx
        found[end, 9], found[end, 10] = over_tx, over_rx

        if cluttered:
            size = covered_size + extra
            nu = _terrain_nu(covered_hull, size, covered, settled, d, tx, rx, bulge)
            beta_nu = _terrain_nu(covered_hull, size, covered, settled, d, tx, rx, _BETA_BULGE)
        else:
            beta_nu = _terrain_nu(bare_hull, size, bare, settled, d, tx, rx, _BETA_BULGE)
        found[end, 11], found[end, 12] = nu, beta_nu
        found[end, 13] = _smooth_nu(km, last[end], d, over_tx, over_rx, bulge)
        found[end, 14] = _smooth_nu(km, last[end], d, over_tx, over_rx, _BETA_BULGE)


@compiled
def _terrain_nu(
    hull: Floats,
    size: int,
    points: Floats,
    count: int,
    d: float,
    tx: float,
    rx: float,
    bulge: float,
) -> float:
    """Bullington's ν over the real profile (§4.2.1)."""
    from_tx, from_rx, _, _ = _steepest(hull, size, d, tx, rx, bulge)
    if from_tx >= (rx - tx) / d:
        return _bullington_nu(from_tx, from_rx, d, tx, rx)
    on_hull = _least_clearance(hull, size, d, tx, rx, bulge)[0]
    return max(on_hull, _least_clearance(points, count, d, tx, rx, bulge)[0])
