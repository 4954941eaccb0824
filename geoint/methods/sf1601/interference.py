"""Annex 1: the interference that platforms give to a geostationary satellite's beam."""

from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from geoint.core.arrays import Floats, checked, positive
from geoint.core.errors import InputError
from geoint.earth.ellipsoid import GEOD, destination, earth_blocks, geodetic_to_ecef
from geoint.earth.geostationary import slot_position_km
from geoint.earth.look import local_axes, look_angles, unit_vector
from geoint.methods.sf1601.layouts import Place
from geoint.methods.sf1601.spot_beams import ALTITUDE_KM, SpotBeams
from geoint.radio.beam_sum import Sources
from geoint.radio.decibels import power_sum_db, to_db
from geoint.radio.propagation.losses import free_space_loss_db, noise_dbw
from geoint.radio.propagation.slant import SlantLoss, SlantPath
from geoint.radio.satellite_beam import SatelliteBeam

BAND_GHZ = (27.5, 28.35)
FREQUENCY_GHZ = 28.0  # Appendix 1 §2
NOISE_TEMPERATURE_K = 500.0  # §2.4.2
BEAMS = (SatelliteBeam(55.0, 0.3), SatelliteBeam(38.5, 2.0))  # Table 2
CRITERION_DB = -20.0  # Appendix 1 §4: I/N of 1 %
EIRP_DBW, BANDWIDTH_MHZ = -5.0, 20.0  # Table 1: to the side and back
EIRP_DBW_MHZ = EIRP_DBW - float(to_db(BANDWIDTH_MHZ))


@dataclass(frozen=True, eq=False)
class Platforms:
    """High-altitude platforms, and what they send toward the geostationary arc.

    This is the transmitting side of ITU-R SF.1601-2, Annex 1. Each value is one number for all
    platforms, or an array with one for each. The defaults are those of its Table 1.

    Parameters
    ----------
    lat, lon
        The point below each platform, in degrees, as arrays of shape (n,).
    altitude_km
        The height above the ellipsoid, in km.
    eirp_dbw_mhz
        The e.i.r.p. density toward any satellite at full power, in dB(W/MHz). Where it is NaN, the
        platform sends the sum of its `beams`.
    beams
        The spot beams of the platforms whose `eirp_dbw_mhz` is NaN.
    bandwidth_mhz
        The bandwidth of each spot beam, in MHz.
    backoff_db
        How far power control lowers the power, in dB. It is 0 in rain (§2.3).
    sweeping
        Skip the sum over beams in the directions where it cannot change. The values are the same,
        and long searches are faster.
    """

    lat: Floats
    lon: Floats
    altitude_km: Floats | float = ALTITUDE_KM
    eirp_dbw_mhz: Floats | float = EIRP_DBW_MHZ
    beams: SpotBeams | None = None
    bandwidth_mhz: Floats | float = BANDWIDTH_MHZ
    backoff_db: Floats | float = 0.0
    sweeping: bool = field(default=False, repr=False)

    def __post_init__(self) -> None:
        if self.beams is None and np.isnan(self.eirp_dbw_mhz).any():
            raise InputError("A platform needs an eirp_dbw_mhz, or spot beams.")

    @cached_property
    def positions_km(self) -> Floats:
        """The Earth-fixed (ECEF) positions in km, of shape (n, 3)."""
        height_km = positive("altitude_km", self.altitude_km)
        return geodetic_to_ecef(lat=self.lat, lon=self.lon, height_km=height_km).reshape(-1, 3)

    @cached_property
    def _axes(self) -> Floats:
        return np.stack(local_axes(lat=self.lat, lon=self.lon), axis=-2).reshape(-1, 3, 3)

    def at(self, *, lat: Floats, lon: Floats) -> Self:
        """The same platforms in other places.

        Parameters
        ----------
        lat, lon
            The new point below each platform, in degrees.

        Returns
        -------
        Platforms
        """
        return replace(self, lat=lat, lon=lon)

    def eirp_toward_dbw_mhz(self, directions: Floats) -> Floats:
        """The e.i.r.p. density of each platform in given directions.

        Parameters
        ----------
        directions
            Unit vectors of shape (..., n, 3), as east, north and up at each platform.

        Returns
        -------
        numpy.ndarray
            In dB(W/MHz), of shape (..., n).
        """
        eirp = np.broadcast_to(self.eirp_dbw_mhz, directions.shape[:-1]).astype(np.float64)
        if self.beams is not None:
            summed = np.isnan(eirp)
            total = self.beams.swept_eirp_dbw if self.sweeping else self.beams.eirp_dbw
            spread_db = to_db(positive("bandwidth_mhz", self.bandwidth_mhz))
            eirp[summed] = (
                total(directions[summed]) - np.broadcast_to(spread_db, eirp.shape)[summed]
            )
        return eirp - checked("backoff_db", self.backoff_db)

    def eirp_to_slot_dbw_mhz(self, slot_deg: float) -> Floats:
        """The e.i.r.p. density of each platform toward a satellite, even if the Earth hides it.

        Parameters
        ----------
        slot_deg
            The satellite's longitude, in degrees east.

        Returns
        -------
        numpy.ndarray
            In dB(W/MHz), of shape (n,).
        """
        toward = unit_vector(slot_position_km(slot_deg) - self.positions_km)
        return self.eirp_toward_dbw_mhz(np.vecdot(self._axes, toward[:, None]))

    def sources(self, slot_deg: float, frequency_ghz: float = FREQUENCY_GHZ) -> Sources:
        """The platforms as one satellite sees them: eq. 1 without the satellite's gain.

        Parameters
        ----------
        slot_deg
            The satellite's longitude, in degrees east.
        frequency_ghz
            The frequency, in GHz.

        Returns
        -------
        geoint.radio.Sources
            The direction of each platform, and the level in dB(W/MHz) that an isotropic antenna
            would receive from it. The level is minus infinity if the Earth hides the platform.
        """
        satellite_km = slot_position_km(slot_deg)
        paths_km = self.positions_km - satellite_km
        loss_db = free_space_loss_db(np.linalg.norm(paths_km, axis=-1), frequency_ghz)
        hidden = earth_blocks(self.positions_km, satellite_km)
        level = np.where(hidden, -np.inf, self.eirp_to_slot_dbw_mhz(slot_deg) - loss_db)
        return Sources(paths_km, level)


@dataclass(frozen=True)
class Receiver:
    """A geostationary satellite's uplink receiver (ITU-R SF.1601-2, Annex 1, §2.4.2).

    Parameters
    ----------
    beam
        The satellite's receiving beam.
    frequency_ghz
        The frequency, in GHz. The Recommendation is for 27.5 to 28.35 GHz.
    noise_temperature_k
        The system noise temperature, in kelvin.
    loss
        The loss beyond free space on the paths to the satellite, as `slant_loss` of
        `geoint.radio` makes it. The Recommendation counts none.

    Examples
    --------
    One reference platform on the axis of a 0.3° beam:

    >>> platform = Platforms(lat=np.array([0.0]), lon=np.array([0.0]))
    >>> round(Receiver(SatelliteBeam(55.0, 0.3)).i_over_n_db(platform, 0, Place(0, 0)), 1)
    -33.9
    """

    beam: SatelliteBeam
    frequency_ghz: float = FREQUENCY_GHZ
    noise_temperature_k: float = NOISE_TEMPERATURE_K
    loss: SlantLoss | None = None

    @property
    def noise_dbw_mhz(self) -> float:
        """The noise N of eq. 3, in dB(W/MHz)."""
        return float(noise_dbw(self.noise_temperature_k))

    def over_noise(self, platforms: Platforms, slot_deg: float) -> Sources:
        """The platforms as sources whose sum through the beam is I/N, for searches over pointings.

        Parameters
        ----------
        platforms
            The interfering platforms.
        slot_deg
            The satellite's longitude, in degrees east.

        Returns
        -------
        geoint.radio.Sources
            With levels in dB relative to the noise.
        """
        sources = platforms.sources(slot_deg, self.frequency_ghz)
        levels_db = sources.isotropic_db - self.noise_dbw_mhz
        if self.loss is not None:
            sines = np.vecdot(platforms._axes[:, 2], -unit_vector(sources.directions))
            levels_db -= excess_loss_db(self, platforms, np.where(np.isfinite(levels_db), sines, 1))
        return Sources(sources.directions, levels_db)

    def shares_db(self, platforms: Platforms, slot_deg: float, aim: Place) -> Floats:
        """The I/N from each platform alone (eqs. 1 and 3).

        Parameters
        ----------
        platforms
            The interfering platforms.
        slot_deg
            The satellite's longitude, in degrees east.
        aim
            The point on the ground at which the beam is aimed.

        Returns
        -------
        numpy.ndarray
            In dB, of shape (n,). It is minus infinity for a platform that the Earth hides.
        """
        return self.over_noise(platforms, slot_deg).levels_db(self.beam, boresight(slot_deg, aim))

    def i_over_n_db(self, platforms: Platforms, slot_deg: float, aim: Place) -> float:
        """The I/N from all the platforms together, of however many systems (eqs. 2 to 4).

        Parameters
        ----------
        platforms
            The interfering platforms.
        slot_deg
            The satellite's longitude, in degrees east.
        aim
            The point on the ground at which the beam is aimed.

        Returns
        -------
        float
            In dB. It is minus infinity if the Earth hides every platform.
        """
        return float(power_sum_db(self.shares_db(platforms, slot_deg, aim)))


def excess_loss_db(receiver: Receiver, platforms: Platforms, elevation_sines: Floats) -> Floats:
    """The loss beyond free space from platforms that see the satellite at given elevations."""
    if receiver.loss is None:
        return np.zeros(elevation_sines.shape)
    elevation_deg = np.degrees(np.arcsin(elevation_sines.clip(-1, 1)))
    path = SlantPath(
        receiver.frequency_ghz, elevation_deg, platforms.altitude_km, lat=platforms.lat
    )
    return receiver.loss.loss_db(path)


def boresight(slot_deg: float, aim: Place) -> Floats:
    """The ECEF vector from a slot to a point of the ground, in kilometres."""
    return geodetic_to_ecef(lat=aim.lat, lon=aim.lon) - slot_position_km(slot_deg)


def slot_elevation_deg(slot_deg: ArrayLike, place: Place) -> Floats:
    """The geometric elevation of slots from a point of the ground."""
    return look_angles(slot_position_km(slot_deg), lat=place.lat, lon=place.lon).elevation_deg


def reference_point(slot_deg: float, wanted: Place, min_elevation_deg: float = 0.0) -> Place:
    """The point at which a satellite aims its beam (ITU-R SF.1601-2, Annex 1, §2.1).

    If the wanted point sees the satellite too low, or not at all, it is moved along the geodesic
    toward the sub-satellite point until it sees the satellite high enough.

    Parameters
    ----------
    slot_deg
        The satellite's longitude, in degrees east.
    wanted
        The point at which the beam should be aimed.
    min_elevation_deg
        The lowest geometric elevation of the satellite that is allowed, from 0° to 89°.

    Returns
    -------
    Place

    Examples
    --------
    >>> round(reference_point(0, Place(lat=0, lon=120)).lon, 1)
    81.3
    """
    lowest_deg = float(checked("min_elevation_deg", min_elevation_deg, 0, 89))
    if slot_elevation_deg(slot_deg, wanted) >= lowest_deg:
        return wanted
    azimuth_deg, _, length_m = GEOD.inv(slot_deg, 0.0, wanted.lon, wanted.lat)

    def along(distance_km: float) -> Place:
        point = destination(lat=0, lon=slot_deg, azimuth_deg=azimuth_deg, distance_km=distance_km)
        return Place(float(point.lat), float(point.lon))

    def spare_deg(distance_km: float) -> float:
        return float(slot_elevation_deg(slot_deg, along(distance_km))) - lowest_deg

    return along(brentq(spare_deg, 0, length_m / 1000 + 1e-3))
