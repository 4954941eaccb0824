"""The pfd that a platform produces on the ground, against a mask, and where it exceeds.

Pfd and limit are both the same all round a *ring*: the ground at one distance from the nadir. So a
platform's zone is a set of rings, and its worst margin in a country is the least over the rings
that the country's outline spans. A ring is known by `ring_deg`, the platform's geometric elevation
from sea level there. Higher ground on the ring has a lower angle of arrival.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np
import shapely
import shapely.affinity
from numpy.typing import ArrayLike
from shapely import Geometry

from geoint.core.arrays import Floats
from geoint.core.errors import InputError
from geoint.earth.ellipsoid import GEOD, POLAR_RADIUS_KM, geodetic_to_ecef, wrap_longitude
from geoint.earth.refraction import horizon_bound_km, lowest_visible_elevation_deg
from geoint.radio.antennas import GainTable
from geoint.radio.limits.masks import PfdMask
from geoint.radio.propagation.losses import spreading_loss_db
from geoint.radio.propagation.slant import SlantLoss, SlantPath
from geoint.shapes import footprint
from geoint.shapes.planar import folded, merged

_STEP_DEG = 0.01
_HEIGHT_STEP_KM = 0.1
_ROUNDING_DEG = 1e-9


@dataclass(frozen=True, eq=False)
class Downlink:
    """A platform's antenna, and the path from it to the ground."""

    pattern: GainTable | None = None
    """Gain against the angle off nadir. With none, the peak e.i.r.p. goes in every direction."""
    loss: SlantLoss | None = None
    """The loss beyond free space."""
    ground_height_km: float = 0.0
    """The ground may lie at any height from sea level up to this."""

    @cached_property
    def heights_km(self) -> Floats:
        """The heights that are tried, from sea level up, as a column."""
        steps = int(np.ceil(self.ground_height_km / _HEIGHT_STEP_KM))
        return np.linspace(0, self.ground_height_km, steps + 1)[:, None]

    @property
    def counts_gas(self) -> bool:
        """Whether the loss is more than free space and scintillation."""
        return self.loss is not None and bool(
            set(self.loss.name.split("+")) - {"free-space", "p618"}
        )

    @property
    def words(self) -> str:
        """``no antenna pattern; no gas loss``."""
        parts = ["no antenna pattern"] if self.pattern is None else []
        parts.append("no gas loss" if self.loss is None else f"loss by {self.loss.name}")
        if self.ground_height_km > 0:
            parts.append(f"ground up to {1000 * self.ground_height_km:g} m")
        return "; ".join(parts)


class Paths(NamedTuple):
    """The paths from a platform to some rings, of shape (heights of ground, rings)."""

    arrival_deg: Floats
    """The platform's geometric elevation."""
    off_nadir_deg: Floats
    loss_db: Floats
    """The e.i.r.p. toward the ground less the pfd there. It is infinite beyond the horizon."""
    pfd_dbw_m2_mhz: Floats


@dataclass(frozen=True, eq=False)
class Illumination:
    """One platform's pfd on the ground, on the sphere that fits the Earth below it.

    The ellipsoid differs from that sphere by under 0.03 dB at the same angle.
    """

    lat: float
    lon: float
    altitude_km: float
    eirp_dbw_mhz: float
    """The peak."""
    frequency_ghz: float
    downlink: Downlink
    bandwidth_mhz: float = 0.0
    """The width of its channel, or 0 if that is not known."""

    def __post_init__(self) -> None:
        if self.downlink.ground_height_km >= self.altitude_km:
            raise InputError(
                f"A platform at {self.altitude_km:g} km is not above ground that is "
                f"{1000 * self.downlink.ground_height_km:g} m high. Give its altitude above sea "
                "level, or a lower height for the ground."
            )

    @cached_property
    def position_km(self) -> Floats:
        """The platform in Earth-fixed coordinates."""
        return geodetic_to_ecef(lat=self.lat, lon=self.lon, height_km=self.altitude_km)

    @cached_property
    def _radius_km(self) -> float:
        """The Gaussian radius of curvature."""
        return float(POLAR_RADIUS_KM / (1 - GEOD.es * np.sin(np.radians(self.lat)) ** 2))

    @property
    def _top_km(self) -> float:
        return self._radius_km + self.altitude_km

    @cached_property
    def horizon_deg(self) -> float:
        """The outermost ring that sees the platform, with mean refraction."""
        height_km = self.downlink.ground_height_km
        return float(self._ring_deg(lowest_visible_elevation_deg(height_km), height_km))

    @cached_property
    def limb_deg(self) -> float:
        """The angle from the nadir to the geometric horizon."""
        return float(90 - np.degrees(self._arc(0.0)))

    @cached_property
    def reach_km(self) -> float:
        """A distance from the nadir that is a little past that ring."""
        return float(horizon_bound_km(self.altitude_km, self.downlink.ground_height_km))

    def _arc(self, arrival_deg: ArrayLike, height_km: Floats | float = 0.0) -> Floats:
        """The angle at the Earth's centre, in radians, from the nadir to some ground."""
        arrival = np.radians(arrival_deg)
        return np.arccos((self._radius_km + height_km) / self._top_km * np.cos(arrival)) - arrival

    def _ring_deg(self, arrival_deg: ArrayLike, height_km: Floats | float) -> Floats:
        """The ring on which ground of some height has an angle of arrival."""
        arc = self._arc(arrival_deg, height_km)
        return np.degrees(np.arctan2(np.cos(arc) - self._radius_km / self._top_km, np.sin(arc)))

    def distance_km(self, ring_deg: Floats) -> Floats:
        """The distance along the ground from the nadir."""
        return self._radius_km * self._arc(ring_deg)

    def paths(self, ring_deg: ArrayLike) -> Paths:
        """The paths to each height of ground on some rings."""
        link, arc = self.downlink, np.maximum(self._arc(ring_deg), 0)
        across_km = self._top_km * np.sin(arc)
        up_km = self._top_km * np.cos(arc) - self._radius_km - link.heights_km
        arrival = np.degrees(np.arctan2(up_km, across_km))
        off_nadir = 90 - arrival - np.degrees(arc)
        # Refraction takes a ray beyond the geometric horizon, but it leaves toward that horizon.
        off_nadir = np.where(np.less(ring_deg, 0), off_nadir.clip(self.limb_deg), off_nadir)
        loss_db = spreading_loss_db(np.hypot(up_km, across_km))
        if link.loss is not None:
            ends = link.heights_km, self.altitude_km, self.lat
            loss_db = loss_db + link.loss.loss_db(SlantPath(self.frequency_ghz, arrival, *ends))
        loss_db[arrival < lowest_visible_elevation_deg(link.heights_km) - _ROUNDING_DEG] = np.inf
        gain_db = 0.0 if link.pattern is None else link.pattern.relative_gain_db(off_nadir)
        return Paths(arrival, off_nadir, loss_db, self.eirp_dbw_mhz + gain_db - loss_db)

    def corners_deg(self, arrivals_deg: ArrayLike = (), off_nadir_deg: ArrayLike = ()) -> Floats:
        """The rings where the lowest or the highest ground has one of some angles of arrival, or
        lies in one of some directions, with the nadir and the horizon."""
        heights_km, off_nadir = self.downlink.heights_km[[0, -1]], np.radians(off_nadir_deg)
        sine = np.sin(off_nadir[off_nadir < np.pi / 2])
        cosine = np.minimum(self._top_km / (self._radius_km + heights_km) * sine, 1)
        arrivals = np.append(arrivals_deg, 0.0), np.degrees(np.arccos(cosine))
        rings = np.hstack([self._ring_deg(angles, heights_km) for angles in arrivals])
        return np.unique(np.append(rings, [-90, 90]).clip(self.horizon_deg, 90))

    def bends_deg(self, mask_angles_deg: ArrayLike = ()) -> Floats:
        """The rings at which the pattern or a mask bends."""
        pattern = self.downlink.pattern
        return self.corners_deg(mask_angles_deg, np.abs(pattern.angles_deg) if pattern else ())

    def profile(self, mask: PfdMask) -> "Profile":
        """The margin on close rings, with every corner of the mask and the pattern."""
        steps = np.arange(self.horizon_deg, 90, _STEP_DEG)
        rings = np.union1d(steps, self.bends_deg(mask.angles_deg))
        paths = self.paths(rings)
        return Profile(rings, (mask.limit_db(paths.arrival_deg) - paths.pfd_dbw_m2_mhz).min(axis=0))

    def seen_above(self, ring_deg: float) -> Geometry:
        """The ground inside a ring."""
        on_meridian = _footprint_on_meridian(self.lat, self.altitude_km, ring_deg)
        return folded(shapely.affinity.translate(on_meridian, float(wrap_longitude(self.lon))))

    def zone(self, profile: "Profile") -> Geometry:
        """The ground where the margin is negative."""
        return merged(self.seen_above(low) - self.seen_above(high) for low, high in profile.over())

    def point_at(self, ring_deg: float, region: Geometry) -> shapely.Point:
        """A point of a region on a ring that the region spans."""
        ring = self.seen_above(ring_deg).boundary
        if ring.is_empty:
            return shapely.Point(self.lon, self.lat)
        # A footprint's outline also runs along 180° and the poles, where it is cut.
        ring = ring & shapely.box(-179.9999, -89.9999, 179.9999, 89.9999)
        inside = ring & region
        if inside.is_empty:  # it only grazes the region
            return shapely.get_point(shapely.shortest_line(region, ring), 0)
        return inside.point_on_surface()


@dataclass(frozen=True, eq=False)
class Profile:
    """Limit less pfd at the worst height of ground, from the horizon in to the nadir."""

    ring_deg: Floats
    margin_db: Floats

    def worst_ring_deg(self, low_deg: float, high_deg: float) -> float:
        """The ring with the least margin, from one ring to another."""
        ends = np.array([high_deg, max(low_deg, self.ring_deg[0])])
        rings = np.append(ends, self.ring_deg[slice(*np.searchsorted(self.ring_deg, ends[::-1]))])
        return float(rings[np.interp(rings, self.ring_deg, self.margin_db).argmin()])

    def over(self) -> Floats:
        """The outer and inner ring of each stretch where the margin is negative."""
        rings, margin = self.ring_deg, self.margin_db
        i = np.flatnonzero(np.diff(margin < 0))
        share = margin[i] / (margin[i] - margin[i + 1])
        crossings = rings[i] + share * (rings[i + 1] - rings[i])
        first, last = rings[:1][margin[:1] < 0], rings[-1:][margin[-1:] < 0]
        return np.concatenate([first, crossings, last]).reshape(-1, 2)


@lru_cache(maxsize=64)
def _footprint_on_meridian(lat: float, altitude_km: float, ring_deg: float) -> Geometry:
    """A footprint at longitude 0. Platforms on one parallel, and masks, often share one."""
    return footprint(lat=lat, lon=0, altitude_km=altitude_km, min_elevation_deg=ring_deg)
