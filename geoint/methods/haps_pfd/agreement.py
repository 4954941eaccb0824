"""Which foreign territory each platform exceeds a limit in, and so whose agreement it needs."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from shapely import Geometry

from geoint import shapes
from geoint.core.arrays import Floats, Ints
from geoint.earth.ellipsoid import ground_distance_km
from geoint.methods.haps_pfd import gso_arc
from geoint.methods.haps_pfd.ground_points import GroundPoints, lines_near_arc, points_of
from geoint.methods.haps_pfd.illumination import Illumination, Paths
from geoint.methods.haps_pfd.territory import Span, spans
from geoint.radio.judgement import Judgement, judge, judge_rule, rounded_down
from geoint.radio.limits.haps_kinds import (
    ArcLimit,
    ArrivalLimit,
    DistanceLimit,
    GroundLimit,
    PfdLimit,
)
from geoint.shapes.planar import finished

POSITION_TOLERANCE_KM = 5.0  # assumed: the radius of the circle that a platform flies


class Area(NamedTuple):
    """One connected piece of a country or territory."""

    name: str
    administration: str
    """The ITU symbol, or "" if it has none."""
    listed_apart: bool
    """Whether it is disputed or has no administration."""
    polygon: Geometry
    is_unknown: bool = False
    """Whether nothing says which country it is part of. Every limit then protects it."""

    def is_foreign_to(self, own: str) -> bool:
        """Whether the limits hold here for a platform of `own`: an ITU symbol, the name of an area
        that has none, or "". A disputed area is foreign even to its own administration."""
        return self.name != own and (self.listed_apart or self.administration != own)

    def is_protected_by(self, limit: GroundLimit) -> bool:
        """Whether a limit applies here."""
        return limit.only_in is None or self.is_unknown or self.administration in limit.only_in


class Finding(NamedTuple):
    """The worst that one platform does in one area, under one limit."""

    platform: int
    area: Area
    limit: str
    margin_db: float = np.nan
    """NaN for a limit on distance. That has a finding only where it is broken."""
    limit_dbw_m2_mhz: float = np.nan
    arrival_deg: float = np.nan
    ground_height_m: float = np.nan
    ring_deg: float = np.nan
    distance_km: float = np.nan
    point: shapely.Point | None = None
    """Where it lies, if that is not a whole ring: see `Assessment.place_of`."""


@dataclass(frozen=True, eq=False)
class Assessment:
    """Platforms, each judged alone against every limit in all foreign territory."""

    platforms: Sequence[Illumination]
    owners: Sequence[str]
    """The administration of each platform, as `Area.is_foreign_to` takes it."""
    areas: Sequence[Area]
    limits: Sequence[GroundLimit]
    position_tolerance_km: float = POSITION_TOLERANCE_KM

    @cached_property
    def in_sight(self) -> list[list[Span]]:
        """For each platform, the foreign areas that see it."""
        seen: list[list[Span]] = [[] for _ in self.platforms]
        for span in spans(self.platforms, [area.polygon for area in self.areas]):
            if self.areas[span.piece].is_foreign_to(self.owners[span.platform]):
                seen[span.platform].append(span)
        return seen

    @cached_property
    def findings(self) -> list[Finding]:
        """Every finding, with the least margin first and those on distance last."""
        found: list[Finding] = []
        for index in range(len(self.platforms)):
            for limit in self.limits:
                if isinstance(limit, DistanceLimit):
                    found += self._within_distance(index, limit)
                elif isinstance(limit, ArrivalLimit):
                    found += self._by_arrival(index, limit)
                else:
                    found += self._by_points(index, limit)
        margins_db, distances_km = [f.margin_db for f in found], [f.distance_km for f in found]
        return [found[row] for row in np.lexsort([distances_km, margins_db])]

    @cached_property
    def judgement(self) -> Judgement:
        """Of each finding."""
        margins_db = np.array([finding.margin_db for finding in self.findings], dtype=float)
        is_too_near = np.isnan(margins_db)
        margins_db[is_too_near] = np.inf
        return judge(margins_db) & judge_rule(~is_too_near)

    @cached_property
    def exceeding(self) -> list[tuple[Finding, Judgement]]:
        """The findings that do not pass, each with its judgement."""
        rows = np.flatnonzero(~self.judgement.passes)
        return [(self.findings[row], self.judgement[row]) for row in rows]

    @cached_property
    def platform_judgement(self) -> Judgement:
        """Of each platform."""
        return self.judgement.worst_by(self._platform_rows, len(self.platforms))

    @cached_property
    def _platform_rows(self) -> Ints:
        return np.array([finding.platform for finding in self.findings], dtype=int)

    @cached_property
    def margins_db(self) -> Floats:
        """Each platform's least margin; NaN if no foreign territory sees it."""
        margins_db = np.full(len(self.platforms), np.nan)
        np.fmin.at(margins_db, self._platform_rows, [one.margin_db for one in self.findings])
        return margins_db

    @property
    def max_eirp_dbw_mhz(self) -> Floats:
        """The highest peak e.i.r.p. density, with its present pattern, at which each platform needs
        no agreement. It is NaN if any level would do, or none would."""
        return self.platform_judgement.highest(self._sent_dbw_mhz)

    def max_eirp_of_all_dbw_mhz(self, decimals: int = 2) -> Floats:
        """The same, as one level for all the platforms."""
        return rounded_down(
            np.min(self._sent_dbw_mhz + self.platform_judgement.margin_db), decimals
        )

    @property
    def _sent_dbw_mhz(self) -> Floats:
        return np.array([platform.eirp_dbw_mhz for platform in self.platforms])

    def limit_db(self, index: int, limit: PfdLimit, points: GroundPoints, paths: Paths) -> Floats:
        """A pfd limit on the paths to some points."""
        if isinstance(limit, ArrivalLimit):
            return limit.mask.limit_db(paths.arrival_deg)
        angle_deg = gso_arc.angle_from_arc_deg(
            self.platforms[index],
            lat=points.lat,
            lon=points.lon,
            tolerance_km=self.position_tolerance_km,
        )
        return np.broadcast_to(limit.mask.limit_db(angle_deg), paths.arrival_deg.shape)

    def zone(self, index: int, limit: GroundLimit) -> Geometry:
        """All the ground where a platform exceeds a limit, whoever it belongs to."""
        platform = self.platforms[index]
        if isinstance(limit, ArrivalLimit):
            return platform.zone(platform.profile(limit.mask))
        if isinstance(limit, ArcLimit):
            return gso_arc.zone(platform, limit.mask, self.position_tolerance_km)
        radius_km = limit.distance_km(platform.altitude_km)
        return shapes.geodesic_circle(lat=platform.lat, lon=platform.lon, radius_km=radius_km)

    def where_it_applies(self, limit: GroundLimit, zone: Geometry) -> Geometry:
        """A zone, cut to the listed administrations if the limit protects only those."""
        if limit.only_in is None:
            return finished(zone)
        touched = [self.areas[row] for row in self._tree.query(zone)]
        listed = [area.polygon for area in touched if area.is_protected_by(limit)]
        return finished(zone & shapely.union_all(listed))

    def place_of(self, finding: Finding) -> shapely.Point:
        """A point of the area that has the finding's margin."""
        if finding.point is not None:
            return finding.point
        return self.platforms[finding.platform].point_at(finding.ring_deg, finding.area.polygon)

    @cached_property
    def _tree(self) -> shapely.STRtree:
        return shapely.STRtree([area.polygon for area in self.areas])

    def _protected(self, index: int, limit: GroundLimit) -> list[Span]:
        return [s for s in self.in_sight[index] if self.areas[s.piece].is_protected_by(limit)]

    def _by_arrival(self, index: int, limit: ArrivalLimit) -> Iterator[Finding]:
        platform, seen = self.platforms[index], self._protected(index, limit)
        if not seen:
            return
        profile = platform.profile(limit.mask)
        rings_deg = [profile.worst_ring_deg(span.low_deg, span.high_deg) for span in seen]
        paths = platform.paths(rings_deg)
        levels = limit.mask.limit_db(paths.arrival_deg)
        for column, span in enumerate(seen):
            values = _worst_height(platform, paths, levels, column)
            yield Finding(index, self.areas[span.piece], limit.name, *values, rings_deg[column])

    def _by_points(self, index: int, limit: ArcLimit) -> Iterator[Finding]:
        platform, seen = self.platforms[index], self._protected(index, limit)
        if not seen:
            return
        lines = lines_near_arc(platform)
        for area in (self.areas[span.piece] for span in seen):
            points = points_of(area.polygon, platform, lines)
            if len(points.lat):
                paths = platform.paths(points.ring_deg)
                levels = self.limit_db(index, limit, points, paths)
                worst = int((levels - paths.pfd_dbw_m2_mhz).min(axis=0).argmin())
                values = _worst_height(platform, paths, levels, worst)
                point = shapely.Point(points.lon[worst], points.lat[worst])
                yield Finding(index, area, limit.name, *values, point=point)

    def _within_distance(self, index: int, limit: DistanceLimit) -> Iterator[Finding]:
        platform, circle = self.platforms[index], self.zone(index, limit)
        nadir = shapely.Point(platform.lon, platform.lat)
        for area in (self.areas[row] for row in self._tree.query(circle, predicate="intersects")):
            if area.is_foreign_to(self.owners[index]) and area.is_protected_by(limit):
                inside = area.polygon & circle
                near = nadir if inside.intersects(nadir) else shapely.segmentize(inside, 0.02)
                lon, lat = shapely.get_coordinates(near).T
                distances_km = ground_distance_km(lat=nadir.y, lon=nadir.x, to_lat=lat, to_lon=lon)
                nearest = distances_km.argmin()
                point = shapely.Point(lon[nearest], lat[nearest])
                distance_km = float(distances_km[nearest])
                yield Finding(index, area, limit.name, distance_km=distance_km, point=point)


def _worst_height(
    platform: Illumination, paths: Paths, limits_db: Floats, column: int
) -> tuple[float, float, float, float]:
    """The margin, the limit, the angle of arrival and the height in metres on one ring."""
    margins_db = limits_db[:, column] - paths.pfd_dbw_m2_mhz[:, column]
    row = margins_db.argmin()
    height_m = 1000 * platform.downlink.heights_km[row, 0]
    return margins_db[row], limits_db[row, column], paths.arrival_deg[row, column], height_m
