"""ITU-R F.1819 (2007): HAPS at 47 GHz and radio astronomy at 48.94-49.04 GHz.

The rule is a distance: a platform's nadir must be more than 50 km from the station. Annex 1 gives
the level behind it. Levels are spectral power flux-densities (spfd) in dB(W/(m² MHz)).
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Bools, Floats, checked, positive
from geoint.earth.ellipsoid import destination, geodetic_to_ecef, ground_distance_km
from geoint.earth.look import look_angles
from geoint.earth.refraction import horizon_bound_km, is_visible
from geoint.radio.decibels import to_db
from geoint.radio.propagation.losses import free_space_loss_db, gas_loss_47ghz_db, spreading_loss_db

__all__ = [
    "Paths",
    "Scintillation",
    "basic_transmission_loss_db",
    "exceeding_bands_km",
    "paths",
    "threshold_dbw_m2_mhz",
    "unwanted_eirp_dbw_mhz",
]

SEPARATION_KM = 50.0  # recommends 1
FREQUENCY_GHZ = 49.0
THRESHOLD_AT_0_DBI = -149.0  # Annex 1 §2.2
TELESCOPE_GAIN_DBI = 15.0  # §2.2: a side lobe 5° off the axis
ARRAY_FACTOR = 2.0  # §2.6, as are the next three
BANDWIDTH_MHZ = 11.0
FEEDER_LOSS_DB = 5.0
FILTER_DB = 95.0
FITTED_EIRP_DBW = 38.35  # not printed: fitted, with the altitude, to §2.6's four levels
FITTED_ALTITUDE_KM = 21.0

_SEARCH_STEP_KM = 0.25
_DRIFT_PASSES, _DRIFT_TRIES = 3, 21


def threshold_dbw_m2_mhz(
    telescope_gain_dbi: ArrayLike = TELESCOPE_GAIN_DBI, *, at_0_dbi: float = THRESHOLD_AT_0_DBI
) -> Floats:
    """The harmful level for a telescope's gain toward the platform (§2.2, which misprints the
    result, -164 at 15 dBi, as per hertz)."""
    return at_0_dbi - checked("telescope_gain_dbi", telescope_gain_dbi)


def unwanted_eirp_dbw_mhz(
    eirp_dbw: ArrayLike = FITTED_EIRP_DBW,
    *,
    bandwidth_mhz: ArrayLike = BANDWIDTH_MHZ,
    feeder_loss_db: ArrayLike = FEEDER_LOSS_DB,
    filter_db: ArrayLike = FILTER_DB,
    array_factor: ArrayLike = ARRAY_FACTOR,
) -> Floats:
    """A platform's e.i.r.p. density at 49 GHz (§2.6), from one beam's power plus gain."""
    per_mhz = positive("array_factor", array_factor) / positive("bandwidth_mhz", bandwidth_mhz)
    losses_db = checked("feeder_loss_db", feeder_loss_db, 0) + checked("filter_db", filter_db, 0)
    return checked("eirp_dbw", eirp_dbw) + to_db(per_mhz) - losses_db


@dataclass(frozen=True)
class Scintillation:
    """Eq. 3, scaling the 12 dB that Spitsbergen measured at 3.2° for 0.001 % of the time.

    The text does not print the frequency of that measurement, or how it treats low elevations:
    `reference_ghz` and `floor_deg` are fitted.
    """

    reference_db: float = 12.0
    reference_elevation_deg: float = 3.2
    reference_ghz: float = 6.0
    floor_deg: float = 5.0
    aperture_factor: float = 1.0

    def gain_db(self, elevation_deg: ArrayLike) -> Floats:
        """The gain at a geometric elevation."""
        elevation = np.maximum(checked("elevation_deg", elevation_deg, -90, 90), self.floor_deg)
        slant = np.sin(np.radians(self.reference_elevation_deg)) / np.sin(np.radians(elevation))
        frequency = (FREQUENCY_GHZ / self.reference_ghz) ** (7 / 12)
        return self.reference_db * frequency * slant**1.2 * self.aperture_factor


@dataclass(frozen=True, eq=False)
class Paths:
    """Paths from platforms to stations. Losses are infinite beyond the radio horizon."""

    distance_km: Floats
    """Along the ground, from the station to the platform's nadir."""
    azimuth_deg: Floats
    elevation_deg: Floats
    range_km: Floats
    in_sight: Bools
    gas_loss_db: Floats

    def spfd_dbw_m2_mhz(
        self, unwanted_eirp_dbw_mhz: ArrayLike, scintillation: Scintillation | None = None
    ) -> Floats:
        """The level at the station, with scintillation if it is given."""
        gain_db = scintillation.gain_db(self.elevation_deg) if scintillation else 0.0
        loss_db = spreading_loss_db(self.range_km) + self.gas_loss_db - gain_db
        return np.asarray(unwanted_eirp_dbw_mhz) - loss_db


def paths(
    *,
    site_lat: ArrayLike,
    site_lon: ArrayLike,
    lat: ArrayLike,
    lon: ArrayLike,
    site_height_km: ArrayLike = 0.0,
    altitude_km: ArrayLike = FITTED_ALTITUDE_KM,
) -> Paths:
    """The paths to stations from platforms over `lat` and `lon`. All arguments broadcast."""
    platform_km = geodetic_to_ecef(lat=lat, lon=lon, height_km=altitude_km)
    look = look_angles(platform_km, lat=site_lat, lon=site_lon, height_km=site_height_km)
    in_sight = is_visible(look.elevation_deg, site_height_km)
    distance_km = ground_distance_km(lat=site_lat, lon=site_lon, to_lat=lat, to_lon=lon)
    return Paths(
        np.broadcast_to(distance_km, in_sight.shape),
        look.azimuth_deg,
        look.elevation_deg,
        np.maximum(look.range_km, 1e-3),  # a platform on the telescope itself is still a level
        in_sight,
        np.where(in_sight, gas_loss_47ghz_db(look.elevation_deg, site_height_km), np.inf),
    )


def paths_along(
    distance_km: ArrayLike,
    azimuth_deg: ArrayLike = 0.0,
    *,
    site_lat: ArrayLike,
    site_lon: ArrayLike = 0.0,
    site_height_km: ArrayLike = 0.0,
    altitude_km: ArrayLike = FITTED_ALTITUDE_KM,
) -> Paths:
    """The paths from platforms whose nadirs lie at given distances and azimuths from a station."""
    nadir = destination(
        lat=site_lat, lon=site_lon, azimuth_deg=azimuth_deg, distance_km=distance_km
    )
    return paths(
        site_lat=site_lat,
        site_lon=site_lon,
        site_height_km=site_height_km,
        lat=nadir.lat,
        lon=nadir.lon,
        altitude_km=altitude_km,
    )


def basic_transmission_loss_db(path: Paths, scintillation: Scintillation | None = None) -> Floats:
    """Eq. 1, with no loss from beam spreading, as the text assumes."""
    gain_db = scintillation.gain_db(path.elevation_deg) if scintillation else 0.0
    return free_space_loss_db(path.range_km, FREQUENCY_GHZ) + path.gas_loss_db - gain_db


def worst_over_drift(
    level_at: Callable[[Floats], Floats], distance_km: Floats, drift_km: Floats
) -> Floats:
    """The highest level of each platform as it drifts toward or away from a station.

    `level_at` takes distances of shape (tries, platforms). Scintillation grows as a platform
    sinks, so the nearest place is not always the worst. Each pass closes in on the best so far.
    """
    nearest, farthest = np.maximum(distance_km - drift_km, 0), distance_km + drift_km
    low, high = nearest, farthest
    for _ in range(_DRIFT_PASSES):
        tries, step = np.linspace(low, high, _DRIFT_TRIES, retstep=True)
        levels = level_at(tries)
        best = np.take_along_axis(tries, levels.argmax(axis=0)[None], axis=0)[0]
        low, high = np.maximum(best - step, nearest), np.minimum(best + step, farthest)
    return levels.max(axis=0)


def exceeding_bands_km(
    *,
    site_lat: float,
    site_height_km: float,
    altitude_km: float,
    unwanted_eirp_dbw_mhz: float,
    threshold_dbw_m2_mhz: float,
    scintillation: Scintillation | None,
) -> Floats:
    """The distances from a station at which a platform exceeds the threshold: rows of inner and
    outer radius, rounded outward to a metre.

    Scintillation grows as the platform sinks, so there may be a ring as well as a disc. A distance
    counts if it exceeds in any direction; the Earth's curvature, and so the level, is extreme
    along and across the meridian.
    """

    def exceeds(distance_km: Floats) -> Bools:
        path = paths_along(
            distance_km[..., None],
            [0.0, 90.0, 180.0],
            site_lat=site_lat,
            site_height_km=site_height_km,
            altitude_km=altitude_km,
        )
        level = path.spfd_dbw_m2_mhz(unwanted_eirp_dbw_mhz, scintillation)
        return np.asarray((level > threshold_dbw_m2_mhz).any(axis=-1))

    bound_km = float(horizon_bound_km(altitude_km, site_height_km))
    coarse = np.arange(0.0, bound_km, _SEARCH_STEP_KM)
    over = exceeds(coarse)
    before = np.flatnonzero(np.diff(over))
    fine = coarse[before, None] + np.linspace(0, _SEARCH_STEP_KM, 251)
    changed = (exceeds(fine) != over[before, None]).argmax(axis=1)
    edges = fine[np.arange(len(before)), np.where(over[before], changed, changed - 1)]
    return np.concatenate([[0.0] if over[0] else [], edges]).reshape(-1, 2)
