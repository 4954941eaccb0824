"""The pfd that a platform produces on the ground, against a mask, and where it exceeds.

Pfd and limit both depend on the angle of arrival alone. So a platform's zone is a set of rings, and
its worst margin in a country is the least over the angles that the country's outline spans.
"""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
import shapely
import shapely.affinity
from numpy.typing import ArrayLike
from shapely import Geometry

from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.earth.ellipsoid import GEOD, POLAR_RADIUS_KM, geodetic_to_ecef, wrap_longitude
from geoint.earth.refraction import lowest_visible_elevation_deg
from geoint.radio.antennas import GainTable
from geoint.radio.limits.masks import PfdMask
from geoint.radio.propagation.losses import GAS_FIT_CEILING_KM, spreading_loss_db
from geoint.radio.propagation.slant import SlantLoss, SlantPath
from geoint.shapes import footprint
from geoint.shapes.planar import folded, merged

HORIZON_DEG = float(lowest_visible_elevation_deg(0.0))
"""The lowest geometric angle of arrival that mean refraction lets through."""
_STEP_DEG = 0.01


@dataclass(frozen=True, eq=False)
class Downlink:
    """The platforms' antenna, and the path from it to the ground."""

    pattern: GainTable | None = None
    """Gain against the angle off nadir. With none, the peak e.i.r.p. goes in every direction."""
    loss: SlantLoss | None = None
    """The loss beyond free space."""
    ground_height_km: float = 0.0
    """The height down to which that loss is counted. The geometry is that of sea level."""

    @property
    def counts_gas(self) -> bool:
        """Whether the loss is more than free space and scintillation."""
        return self.loss is not None and bool(
            set(self.loss.name.split("+")) - {"free-space", "p618"}
        )

    @property
    def words(self) -> str:
        """``no antenna pattern; no gas loss``."""
        loss = "no gas loss" if self.loss is None else f"loss by {self.loss.name}"
        return "no antenna pattern; " * (self.pattern is None) + loss

    def state_conditions(self) -> None:
        """Say where the loss that is counted may be more than the real one."""
        if self.loss is None or not self.counts_gas:
            return
        notices.note(
            f"The loss is counted down to a ground height of {1000 * self.ground_height_km:g} m. "
            "Higher ground has less gas above it, and so a higher pfd: if the neighbours have high "
            "ground, give its height. Distances and angles are always those of sea level."
        )
        if self.ground_height_km > GAS_FIT_CEILING_KM and "p676" not in self.loss.name:
            notices.warn(f"The fits to gas loss are extrapolated above {GAS_FIT_CEILING_KM:g} km.")


@dataclass(frozen=True, eq=False)
class Illumination:
    """One platform's pfd against the angle of arrival, on the sphere that fits the Earth below it.

    The ellipsoid differs from that sphere by under 0.03 dB at the same angle. Angles of arrival are
    geometric elevations, from `HORIZON_DEG` up.
    """

    lat: float
    lon: float
    altitude_km: float
    eirp_dbw_mhz: float
    """The peak."""
    frequency_ghz: float
    downlink: Downlink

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

    def off_nadir_deg(self, arrival_deg: ArrayLike) -> Floats:
        """The angle from the nadir at which the platform sees the ground."""
        return np.degrees(
            np.arcsin(self._radius_km / self._top_km * np.cos(np.radians(arrival_deg)))
        )

    def arrivals_deg(self, off_nadir_deg: ArrayLike) -> Floats:
        """The angles of arrival of those of some directions that meet the ground."""
        off_nadir = np.radians(off_nadir_deg)
        cosine = self._top_km / self._radius_km * np.sin(off_nadir[off_nadir < np.pi / 2])
        return np.degrees(np.arccos(cosine[cosine <= 1]))

    def distance_km(self, arrival_deg: Floats) -> Floats:
        """The distance along the ground from the nadir."""
        return self._radius_km * np.radians(90 - arrival_deg - self.off_nadir_deg(arrival_deg))

    def path_loss_db(self, arrival_deg: ArrayLike) -> Floats:
        """The e.i.r.p. toward a point less the pfd there."""
        arrival, radius, top = np.radians(arrival_deg), self._radius_km, self._top_km
        range_km = np.sqrt(top**2 - (radius * np.cos(arrival)) ** 2) - radius * np.sin(arrival)
        if (model := self.downlink.loss) is None:
            return spreading_loss_db(range_km)
        heights_km = self.downlink.ground_height_km, self.altitude_km
        path = SlantPath(self.frequency_ghz, arrival_deg, *heights_km, self.lat)
        return spreading_loss_db(range_km) + model.loss_db(path)

    def pfd_dbw_m2_mhz(self, arrival_deg: ArrayLike) -> Floats:
        """The pfd on the ground."""
        pfd = self.eirp_dbw_mhz - self.path_loss_db(arrival_deg)
        if (pattern := self.downlink.pattern) is None:
            return pfd
        return pfd + pattern.relative_gain_db(self.off_nadir_deg(np.maximum(arrival_deg, 0)))

    def corners_deg(self, mask_angles_deg: ArrayLike = ()) -> Floats:
        """The angles of arrival at which the pattern or a mask bends, with both ends."""
        corners = np.append([HORIZON_DEG, 0.0, 90.0], mask_angles_deg)
        if (pattern := self.downlink.pattern) is not None:
            corners = np.append(corners, self.arrivals_deg(np.abs(pattern.angles_deg)))
        return corners[corners >= HORIZON_DEG]

    def profile(self, mask: PfdMask) -> "Profile":
        """The margin at close angles of arrival, with every corner of the mask and the pattern."""
        steps = np.arange(HORIZON_DEG, 90, _STEP_DEG)
        arrival = np.union1d(steps, self.corners_deg(mask.angles_deg))
        return Profile(arrival, mask.limit_db(arrival) - self.pfd_dbw_m2_mhz(arrival))

    def seen_above(self, arrival_deg: float) -> Geometry:
        """The ground that sees the platform at an angle or higher."""
        on_meridian = _footprint_on_meridian(self.lat, self.altitude_km, arrival_deg)
        return folded(shapely.affinity.translate(on_meridian, float(wrap_longitude(self.lon))))

    def zone(self, profile: "Profile") -> Geometry:
        """The ground where the margin is negative."""
        return merged(self.seen_above(low) - self.seen_above(high) for low, high in profile.over())

    def point_at(self, arrival_deg: float, region: Geometry) -> shapely.Point:
        """A point of a region that sees the platform at an angle which the region spans."""
        ring = self.seen_above(arrival_deg).boundary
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
    """Limit less pfd, against rising angles of arrival."""

    arrival_deg: Floats
    margin_db: Floats

    def worst(self, low_deg: float, high_deg: float) -> tuple[float, float]:
        """The least margin between two angles, and the angle at which it lies."""
        ends = np.array([high_deg, max(low_deg, HORIZON_DEG)])
        between = slice(*np.searchsorted(self.arrival_deg, ends[::-1]))
        arrival = np.append(ends, self.arrival_deg[between])
        margin = np.interp(arrival, self.arrival_deg, self.margin_db)
        return float(margin.min()), float(arrival[margin.argmin()])

    def over(self) -> Floats:
        """The lowest and highest angle of each stretch where the margin is negative."""
        arrival, margin = self.arrival_deg, self.margin_db
        i = np.flatnonzero(np.diff(margin < 0))
        share = margin[i] / (margin[i] - margin[i + 1])
        crossings = arrival[i] + share * (arrival[i + 1] - arrival[i])
        first, last = arrival[:1][margin[:1] < 0], arrival[-1:][margin[-1:] < 0]
        return np.concatenate([first, crossings, last]).reshape(-1, 2)


@lru_cache(maxsize=64)
def _footprint_on_meridian(lat: float, altitude_km: float, arrival_deg: float) -> Geometry:
    """A footprint at longitude 0. Platforms on one parallel, and masks, often share one."""
    return footprint(lat=lat, lon=0, altitude_km=altitude_km, min_elevation_deg=arrival_deg)
