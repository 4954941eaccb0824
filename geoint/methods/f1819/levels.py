"""The level that a platform at 47 GHz puts on a telescope at 49 GHz: F.1819 Annex 1."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Bools, Floats, checked, positive
from geoint.earth.ellipsoid import destination, geodetic_to_ecef, ground_distance_km
from geoint.earth.look import look_angles
from geoint.earth.refraction import horizon_bound_km, is_visible
from geoint.radio.decibels import to_db
from geoint.radio.limits.haps_astronomy import RESOLUTION_122_PROTECTED_BAND_GHZ
from geoint.radio.propagation.losses import free_space_loss_db, gas_loss_47ghz_db, spreading_loss_db

SEPARATION_KM = 50.0  # recommends 1
FREQUENCY_GHZ = 49.0
PROTECTED_BAND_GHZ = RESOLUTION_122_PROTECTED_BAND_GHZ
THRESHOLD_AT_0_DBI = -149.0  # Annex 1 §2.2
TELESCOPE_GAIN_DBI = 15.0  # §2.2: a side lobe 5° off the axis
ARRAY_FACTOR = 2.0  # §2.6, as are the next three
BANDWIDTH_MHZ = 11.0
FEEDER_LOSS_DB = 5.0
FILTER_DB = 95.0
FITTED_EIRP_DBW = 38.35  # not printed: fitted, with the altitude, to §2.6's four levels
FITTED_ALTITUDE_KM = 21.0


def threshold_dbw_m2_mhz(
    telescope_gain_dbi: ArrayLike = TELESCOPE_GAIN_DBI, *, at_0_dbi: float = THRESHOLD_AT_0_DBI
) -> Floats:
    """The harmful level at a telescope, by ITU-R F.1819 Annex 1 §2.2.

    The text misprints the result, -164 at 15 dBi, as a level per hertz.

    Parameters
    ----------
    telescope_gain_dbi : array_like
        The telescope's gain toward the platform, in dBi.
    at_0_dbi : float
        The harmful level for a gain of 0 dBi, in dB(W/(m² MHz)).

    Returns
    -------
    ndarray
        The harmful level in dB(W/(m² MHz)).

    Examples
    --------
    >>> float(threshold_dbw_m2_mhz(15))
    -164.0
    """
    return at_0_dbi - checked("telescope_gain_dbi", telescope_gain_dbi)


def unwanted_eirp_dbw_mhz(
    eirp_dbw: ArrayLike = FITTED_EIRP_DBW,
    *,
    bandwidth_mhz: ArrayLike = BANDWIDTH_MHZ,
    feeder_loss_db: ArrayLike = FEEDER_LOSS_DB,
    filter_db: ArrayLike = FILTER_DB,
    array_factor: ArrayLike = ARRAY_FACTOR,
) -> Floats:
    """A platform's e.i.r.p. density in the radio astronomy band, by ITU-R F.1819 Annex 1 §2.6.

    Parameters
    ----------
    eirp_dbw : array_like
        One beam's power plus its gain, before the feeder and the filters, in dBW. The default is
        not printed: it is fitted to the levels of §2.6.
    bandwidth_mhz : array_like
        The bandwidth of one beam, in MHz.
    feeder_loss_db : array_like
        The loss in cables and feeds, in dB.
    filter_db : array_like
        The filters' rejection in the radio astronomy band, in dB.
    array_factor : array_like
        The power of all beams over that of one, as a ratio.

    Returns
    -------
    ndarray
        The e.i.r.p. density in dB(W/MHz).

    Examples
    --------
    >>> round(float(unwanted_eirp_dbw_mhz(filter_db=90)), 1)
    -64.1
    """
    per_mhz = positive("array_factor", array_factor) / positive("bandwidth_mhz", bandwidth_mhz)
    losses_db = checked("feeder_loss_db", feeder_loss_db, 0) + checked("filter_db", filter_db, 0)
    return checked("eirp_dbw", eirp_dbw) + to_db(per_mhz) - losses_db


@dataclass(frozen=True)
class Scintillation:
    """The gain from scintillation for 0.001 % of the time, by ITU-R F.1819 eq. (3).

    The equation scales one measurement, made at Spitsbergen, to 49 GHz and to other elevations.

    Attributes
    ----------
    reference_db : float
        The measured gain, in dB.
    reference_elevation_deg : float
        The elevation of the measurement, in degrees.
    reference_ghz : float
        The frequency of the measurement, in GHz. It is not printed, and is fitted.
    floor_deg : float
        The elevation in degrees below which the gain grows no more. It is fitted too.
    aperture_factor : float
        The averaging by the telescope's aperture, from 0 to 1.
    """

    reference_db: float = 12.0
    reference_elevation_deg: float = 3.2
    reference_ghz: float = 6.0
    floor_deg: float = 5.0
    aperture_factor: float = 1.0

    def gain_db(self, elevation_deg: ArrayLike) -> Floats:
        """The gain in dB.

        Parameters
        ----------
        elevation_deg : array_like
            The platform's geometric elevation, from -90° to 90°.
        """
        elevation = np.maximum(checked("elevation_deg", elevation_deg, -90, 90), self.floor_deg)
        slant = np.sin(np.radians(self.reference_elevation_deg)) / np.sin(np.radians(elevation))
        frequency = (FREQUENCY_GHZ / self.reference_ghz) ** (7 / 12)
        return self.reference_db * frequency * slant**1.2 * self.aperture_factor


@dataclass(frozen=True, eq=False)
class Paths:
    """Paths from platforms to stations. `paths` makes them.

    Attributes
    ----------
    distance_km : ndarray
        Along the ground, from the station to the platform's nadir, in km.
    azimuth_deg, elevation_deg : ndarray
        The platform's direction from the station, in degrees, without refraction.
    range_km : ndarray
        The length of the straight path, in km.
    in_sight : ndarray of bool
        Whether the platform is above the station's radio horizon.
    gas_loss_db : ndarray
        The least gas loss by ITU-R F.1819 eq. (2), in dB. It is infinite beyond the horizon.
    """

    distance_km: Floats
    azimuth_deg: Floats
    elevation_deg: Floats
    range_km: Floats
    in_sight: Bools
    gas_loss_db: Floats

    def spfd_dbw_m2_mhz(
        self, unwanted_eirp_dbw_mhz: ArrayLike, scintillation: Scintillation | None = None
    ) -> Floats:
        """The level at the station in dB(W/(m² MHz)). It is minus infinity beyond the horizon.

        Parameters
        ----------
        unwanted_eirp_dbw_mhz : array_like
            The platform's e.i.r.p. density in the radio astronomy band, in dB(W/MHz).
        scintillation : Scintillation, optional
            Without it, the result is the steady level.
        """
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
    """The paths from platforms to stations, on WGS 84. All arguments broadcast.

    Parameters
    ----------
    site_lat, site_lon : array_like
        The stations, in degrees.
    lat, lon : array_like
        The platforms' nadirs, in degrees.
    site_height_km : array_like
        The stations' heights above sea level, in km. Above 3 km the gas loss is extrapolated.
    altitude_km : array_like
        The platforms' altitudes above sea level, in km.

    Returns
    -------
    Paths

    Examples
    --------
    >>> path = paths(site_lat=45, site_lon=0, lat=45.45, lon=0)
    >>> round(float(path.distance_km)), round(float(path.spfd_dbw_m2_mhz(-69.05)), 1)
    (50, -176.7)
    """
    platform_km = geodetic_to_ecef(lat=lat, lon=lon, height_km=altitude_km)
    look = look_angles(platform_km, lat=site_lat, lon=site_lon, height_km=site_height_km)
    distance_km = ground_distance_km(lat=site_lat, lon=site_lon, to_lat=lat, to_lon=lon)
    in_sight = is_visible(look.elevation_deg, site_height_km)
    if (lower := np.less(altitude_km, site_height_km)).any():
        # From a mountain, a low platform is seen in front of the horizon, and below it.
        # Well before this distance it has risen over the horizon, and `is_visible` takes over.
        sight_km = 0.75 * horizon_bound_km(altitude_km, site_height_km)
        in_sight = in_sight | (lower & (distance_km < sight_km))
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
    """Basic transmission loss at 49 GHz, by ITU-R F.1819 eq. (1).

    It is the free-space loss plus the gas loss, less any scintillation gain. Beam spreading loss
    is taken as 0, as in §2.5.

    Parameters
    ----------
    path : Paths
        The paths, from `paths`.
    scintillation : Scintillation, optional
        Without it, the result is the steady loss.

    Returns
    -------
    ndarray
        The loss in dB. It is infinite beyond the radio horizon.

    Examples
    --------
    >>> overhead = paths(site_lat=45, site_lon=0, lat=45, lon=0)
    >>> round(float(basic_transmission_loss_db(overhead)), 1)
    153.3
    """
    gain_db = scintillation.gain_db(path.elevation_deg) if scintillation else 0.0
    return free_space_loss_db(path.range_km, FREQUENCY_GHZ) + path.gas_loss_db - gain_db
