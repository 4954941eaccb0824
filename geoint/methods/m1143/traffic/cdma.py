"""Appendix 2 Part 2, step 2: no, low or high traffic by country."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.geometry.base import BaseGeometry

from geoint.core.arrays import Floats
from geoint.core.compiled import GEOS_LOCK, compiled
from geoint.earth.ellipsoid import SEMI_AXES_KM, geodetic_to_ecef, ray_to_ellipsoid
from geoint.methods.m1143.beams import Beam, Levels, Payload, Singles, half_widths_off
from geoint.methods.m1143.fixes import Positions
from geoint.methods.m1143.sightings import seen_from_satellite
from geoint.methods.m1143.traffic.daily import DAY_MIN, DailyCurve, local_minutes
from geoint.radio.decibels import to_db

NONE, LOW, HIGH = 0, 1, 2
POWER_SHARES = Levels(1 / 50, 1 / 24, 1 / 4)  # of the satellite's power: the LEO-D example
_OUTLINE_DEG = 1.0  # between the points that stand for a coast or a border
_RASTER_DEG = 0.5
_POINT_EVERY = 5  # raster cells between the points that stand for a country inside a wide beam


@dataclass(frozen=True, eq=False)
class CdmaTraffic:
    """A beam takes the highest level of the areas under its axis or inside its 3 dB contour.

    High traffic falls to low while the daily curve is under `busy_percent`, and any traffic to none
    while it is at 0 (assumed: the text does not say how the curve acts).

    Parameters
    ----------
    areas : sequence of polygons
        The countries, in longitude and latitude.
    levels : sequence of int
        The traffic of each: 0 for none, 1 for low and 2 for high.
    shares : Levels, optional
        A beam's share of the satellite's power at each level. By default a beam sends its
        declared minimum, mean and maximum.
    daily : DailyCurve
        How the traffic varies through the day.
    busy_percent : float
        The percentage of the busy hour's traffic below which high traffic becomes low.
    start_clock_s : float
        The time of day at longitude 0 when the simulation starts, in seconds.
    """

    areas: Sequence[BaseGeometry]
    levels: Sequence[int]
    shares: Levels | None = None
    daily: DailyCurve = field(default_factory=DailyCurve)
    busy_percent: float = 50.0
    start_clock_s: float = 0.0

    def powered(self, payload: Payload) -> Payload:
        """The payload with the power that each beam has at no, low and high traffic.

        These are its declared minimum, mean and maximum. `shares` of the satellite's power replace
        them, but never take a beam outside its declared range. If the satellite has no cap, the
        high share is the power of the strongest beam at its maximum.

        Parameters
        ----------
        payload : Payload
            The beams of each satellite.

        Returns
        -------
        Payload
        """
        if (shares := self.shares) is None:
            return payload
        strongest_w = max(beam.power_w[-1] for beam in payload.beams)
        cap_w = payload.max_power_w or strongest_w / shares.most

        def at_shares(beam: Beam) -> Beam:
            change_db = to_db(np.array(shares) * cap_w / beam.power_w[-1])

            def changed(declared: Levels) -> Levels:
                return Levels(*np.clip(declared.most + change_db, declared.least, declared.most))

            return replace(
                beam,
                eirp_dbw_mhz=changed(beam.eirp_dbw_mhz),
                eirp_dbw_4khz=beam.eirp_dbw_4khz and changed(beam.eirp_dbw_4khz),
                bandwidth_khz=Levels(*[beam.bandwidth_khz.most] * 3),
            )

        return Payload(tuple(map(at_shares, payload.beams)), cap_w)

    def busy_places(self) -> Floats:
        """A point in each piece of land that has traffic, the busiest and largest first.

        Returns
        -------
        array
            A row of latitude and longitude for each, in degrees.
        """
        pieces, owner = shapely.get_parts(list(self.areas), return_index=True)
        levels = np.array(self.levels, int)[owner]
        order = np.lexsort([-shapely.area(pieces), -levels])[: np.count_nonzero(levels)]
        return shapely.get_coordinates(shapely.point_on_surface(pieces[order]))[:, ::-1]

    @cached_property
    def _raster(self) -> NDArray[np.int8]:
        lat, lon = (np.arange(_RASTER_DEG / 2 - end, end, _RASTER_DEG) for end in (90, 180))
        raster = np.zeros((len(lat), len(lon)), np.int8)
        for area, level in zip(self.areas, self.levels, strict=True):
            with GEOS_LOCK:
                inside = shapely.intersects_xy(area, lon, lat[:, None])
            raster[inside] = np.maximum(raster[inside], level)
        return raster

    @cached_property
    def _points(self) -> Floats:
        """Rows of ECEF position, minutes ahead of longitude 0, and level. The points are a coarse
        grid, one inside every piece of every area, and the outlines, so that a beam which covers
        only an island or a coast is loaded too."""
        rows, columns = np.nonzero(self._raster[::_POINT_EVERY, ::_POINT_EVERY])
        rows, columns = rows * _POINT_EVERY, columns * _POINT_EVERY
        pieces, owner = shapely.get_parts(list(self.areas), return_index=True)
        inner = shapely.get_coordinates(shapely.point_on_surface(pieces))
        edge, piece = shapely.get_coordinates(
            shapely.segmentize(pieces, _OUTLINE_DEG), return_index=True
        )
        own = np.array(self.levels, np.int8)[owner]
        cells = np.column_stack([edge // _OUTLINE_DEG, own[piece]])
        kept = np.unique(cells, axis=0, return_index=True)[1]
        lat = np.r_[(rows + 0.5) * _RASTER_DEG - 90, inner[:, 1], edge[kept, 1]]
        lon = np.r_[(columns + 0.5) * _RASTER_DEG - 180, inner[:, 0], edge[kept, 0]]
        levels = np.r_[self._raster[rows, columns], own, own[piece][kept]]
        points = np.vstack([geodetic_to_ecef(lat=lat, lon=lon).T, local_minutes(0.0, lon), levels])
        return np.ascontiguousarray(points[:, levels > NONE])

    @cached_property
    def _most_by_minute(self) -> NDArray[np.int8]:
        """The highest level in each minute of the local day."""
        share = self.daily.share(60 * np.arange(0.5, DAY_MIN), 0.0)
        return ((share > 0) * np.where(100 * share >= self.busy_percent, HIGH, LOW)).astype(np.int8)

    def loads(self, payload: Payload, fixes: Positions, axes: Singles) -> Singles:
        """The level of each beam at each position.

        Parameters
        ----------
        payload : Payload
            The beams of each satellite.
        fixes : Positions
            The satellites at some time steps.
        axes : array
            Each position's axes: ahead, to the right and down, of shape (n, 3, 3).

        Returns
        -------
        array
        """
        clock_s = self.start_clock_s + fixes.stretch.clock_s(
            fixes.stretch.first + fixes.step.astype(int)
        )
        hit = ray_to_ellipsoid(fixes.position_km.T[:, None], payload.geometry[:, :3] @ axes)
        x, y, z = np.moveaxis(hit.position_km / SEMI_AXES_KM**2, -1, 0)  # the ground's normal
        lat, lon = np.degrees(np.arctan2(z, np.hypot(x, y))), np.degrees(np.arctan2(y, x))
        rows = np.minimum((lat + 90) / _RASTER_DEG, len(self._raster) - 1).astype(int)
        under = self._raster[
            rows, ((lon + 180) / _RASTER_DEG).astype(int) % (2 * len(self._raster))
        ]
        minute = np.floor(local_minutes(clock_s[:, None], lon)).astype(int) % DAY_MIN
        loads = np.minimum(under, self._most_by_minute[minute]).astype(np.float32)
        clock_min = local_minutes(clock_s, 0.0)
        _raise_to_points(
            loads,
            payload.geometry,
            axes,
            fixes.position_km,
            clock_min,
            self._most_by_minute,
            self._points,
        )
        return np.ascontiguousarray(loads.T)


@compiled
def _raise_to_points(
    loads: Singles,
    geometry: Singles,
    axes: Singles,
    position: Floats,
    clock_min: Floats,
    most_by_minute: NDArray[np.int8],
    points: Floats,
) -> None:
    x, y, z, ahead_min, levels = points[0], points[1], points[2], points[3], points[4]
    directions, heights = np.empty((3, len(x)), np.float32), np.empty(len(x))
    seen, offsets = np.empty(len(x), np.float32), np.empty(len(x), np.float32)
    for i in range(len(loads)):
        sx, sy, sz, count = position[0, i], position[1, i], position[2, i], 0
        for p in range(len(x)):
            heights[p] = x[p] * (sx - x[p]) + y[p] * (sy - y[p]) + z[p] * (sz - z[p])
        for p in range(len(x)):
            if heights[p] > 0:
                ahead, right, down = seen_from_satellite(axes, position, i, x[p], y[p], z[p])
                directions[0, count], directions[1, count], directions[2, count] = (
                    ahead,
                    right,
                    down,
                )
                minute = int(np.floor(clock_min[i] + ahead_min[p])) % DAY_MIN
                seen[count] = min(levels[p], most_by_minute[minute])
                count += 1
        for beam in range(len(geometry)):
            if count and loads[i, beam] < HIGH:
                half_widths_off(geometry[beam], directions, offsets[:count])
                level = np.int32(loads[i, beam])
                for k in range(count):
                    level = max(level, np.int32(seen[k]) * np.int32(offsets[k] <= 1))
                loads[i, beam] = level
