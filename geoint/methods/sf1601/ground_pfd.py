"""The pfd that a 47 GHz platform lays on the ground, against a mask, and where it exceeds.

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

from geoint.core.arrays import Floats
from geoint.earth.ellipsoid import GEOD, POLAR_RADIUS_KM, wrap_longitude
from geoint.earth.refraction import lowest_visible_elevation_deg
from geoint.radio.antennas import GainTable
from geoint.radio.limits.masks import PfdMask
from geoint.radio.propagation.losses import gas_loss_47ghz_db, spreading_loss_db
from geoint.shapes import footprint
from geoint.shapes.planar import folded, merged

MASKS = {
    "fixed": PfdMask((3.0, 13.0), (-141.0, -121.0)),
    "mobile": PfdMask((4.0, 11.5), (-106.0, -97.0)),
}
"""Resolution 122's limits on one platform in another administration's territory, in clear sky, in
dB(W/(m² MHz)). Second-hand."""

HORIZON_DEG = float(lowest_visible_elevation_deg(0.0))
"""The lowest geometric angle of arrival that mean refraction lets through."""
_STEP_DEG = 0.01


@dataclass(frozen=True, eq=False)
class Downlink:
    """The way from a platform's antenna to ground at sea level."""

    pattern: GainTable | None = None
    """Gain against the angle off nadir. With none, the peak e.i.r.p. goes in every direction."""
    gas_height_km: float | None = None
    """Count the least gas loss (F.1819 eq. 2) down to this height. With none, free space."""

    def loss_db(
        self, arrival_deg: ArrayLike, off_nadir_deg: ArrayLike, range_km: ArrayLike
    ) -> Floats:
        """Peak e.i.r.p. less pfd."""
        loss = spreading_loss_db(range_km)
        if self.pattern is not None:
            loss = loss + self.pattern.peak_gain_dbi - self.pattern.gain_dbi(off_nadir_deg)
        if self.gas_height_km is not None:
            loss = loss + gas_loss_47ghz_db(arrival_deg, self.gas_height_km)
        return loss


@dataclass(frozen=True, eq=False)
class Illumination:
    """One platform's pfd against the angle of arrival, on the sphere that fits the Earth below it.

    The ellipsoid differs from that sphere by under 0.03 dB at the same angle.
    """

    lat: float
    lon: float
    altitude_km: float
    eirp_dbw_mhz: float
    downlink: Downlink

    @cached_property
    def _radius_km(self) -> float:
        """The Gaussian radius of curvature."""
        return float(POLAR_RADIUS_KM / (1 - GEOD.es * np.sin(np.radians(self.lat)) ** 2))

    def pfd_dbw_m2_mhz(self, arrival_deg: ArrayLike) -> Floats:
        """The pfd where the platform is seen at geometric elevations from `HORIZON_DEG` up."""
        arrival, radius, top = np.radians(arrival_deg), self._radius_km, self._top_km
        range_km = np.sqrt(top**2 - (radius * np.cos(arrival)) ** 2) - radius * np.sin(arrival)
        off_nadir_deg = np.degrees(np.arcsin(radius / top * np.cos(np.maximum(arrival, 0))))
        return self.eirp_dbw_mhz - self.downlink.loss_db(arrival_deg, off_nadir_deg, range_km)

    @property
    def _top_km(self) -> float:
        return self._radius_km + self.altitude_km

    def profile(self, mask: PfdMask) -> "Profile":
        """The margin at close angles of arrival, with every corner of the mask and the pattern."""
        corners = np.array([0.0, 90.0, *mask.angles_deg])
        if (pattern := self.downlink.pattern) is not None:
            cosine = self._top_km / self._radius_km * np.sin(np.radians(pattern.angles_deg))
            corners = np.append(corners, np.degrees(np.arccos(cosine[np.abs(cosine) <= 1])))
        corners = corners[(corners > HORIZON_DEG) & (corners <= 90)]
        arrival = np.union1d(np.arange(HORIZON_DEG, 90, _STEP_DEG), corners)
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
    """A footprint at longitude 0. Platforms along a parallel, and both masks, often share one."""
    return footprint(lat=lat, lon=0, altitude_km=altitude_km, min_elevation_deg=arrival_deg)
