"""Annex 1 §2.1: a city's hubs as one transmitter, and what it sends toward a satellite."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Bools, Floats, Ints, checked, positive
from geoint.core.errors import InputError
from geoint.earth.agglomerations import CELL_RADIUS_KM
from geoint.earth.ellipsoid import geodetic_to_ecef
from geoint.earth.look import look_angles
from geoint.earth.refraction import apparent_elevation_deg, is_visible, lowest_visible_elevation_deg
from geoint.radio.antennas import Pattern, f1336_gain_dbi, sector_beamwidth_deg
from geoint.radio.beam_sum import Sources
from geoint.radio.decibels import to_db
from geoint.radio.propagation.losses import free_space_loss_db
from geoint.radio.propagation.slant import SlantLoss, SlantPath, slant_loss

STUDY_A_EIRP_DBW_MHZ = 8.0
STUDY_B_EIRP_DBW_MHZ = 14.0
PEAK_GAIN_DBI = 15.0
HEIGHT_KM = 0.5
FREQUENCY_GHZ = 27.5
POLARISATION_LOSS_DB = 3.0
_TABLE_1_WIDTH_DEG = 15.0  # fitted


@dataclass(frozen=True)
class HubPattern:
    """One of F.1509-4's two patterns for a hub, against elevation.

    Parameters
    ----------
    name : "table1" or "eq7"
        "eq7" is the printed eq. (7). The Recommendation's Table 1 was not made with it, and it
        misses that table's e.i.r.p. by up to 5.6 dB. "table1" is fitted to the table: it has the
        shape of F.1336, and is 15° wide.
    k : float
        F.1336's side-lobe factor for "table1", from 0 to 1.
    """

    name: Literal["table1", "eq7"] = "table1"
    k: float = 1.0

    def __post_init__(self) -> None:
        if self.name not in ("table1", "eq7"):
            raise InputError(f"The hub pattern is {self.name!r}; it must be table1 or eq7.")

    def relative_gain_db(self, elevation_deg: ArrayLike) -> Floats:
        """Gain relative to the peak, which is horizontal.

        Parameters
        ----------
        elevation_deg : array_like
            Apparent elevation, from -90° to 90°.

        Returns
        -------
        array
            Gain in dB, 0 or below.
        """
        if self.name == "table1":
            return f1336_gain_dbi(
                elevation_deg, peak_gain_dbi=0.0, beamwidth_deg=_TABLE_1_WIDTH_DEG, k=self.k
            )
        elevation = checked("elevation_deg", elevation_deg, -90, 90)
        x = np.abs(elevation) / sector_beamwidth_deg(PEAK_GAIN_DBI)
        return np.where(x <= 1, -12 * x**2, -12 - to_db(np.maximum(x, 1)))


def small_cell_db(cell_radius_km: ArrayLike) -> Floats:
    """Eq. 10: the change in a hub's e.i.r.p. with the radius of its cell."""
    return 2 * to_db(positive("cell_radius_km", cell_radius_km) / CELL_RADIUS_KM)


@dataclass(frozen=True, eq=False)
class Uplinks:
    """Each city's path to one satellite. Levels are minus infinity for a city out of sight.

    Attributes
    ----------
    visible : array of bool
        Whether the city sees the satellite, with mean refraction.
    elevation_deg : array
        The satellite's apparent elevation, in degrees.
    eirp_dbw_mhz : array
        The e.i.r.p. density of all the city's hubs toward the satellite, in dB(W/MHz).
    sources : Sources
        The cities as the satellite sees them, with levels in dB(W/MHz).
    """

    visible: Bools
    elevation_deg: Floats
    eirp_dbw_mhz: Floats
    sources: Sources


@dataclass(frozen=True, eq=False)
class Deployment:
    """Cities, each with a number of equal hubs, by ITU-R F.1509-4 Annex 1 §2.1 and eq. (4).

    Parameters
    ----------
    lat, lon : array
        The position of each city, in degrees.
    hubs : array of int
        The number of hubs that share a frequency in each city.
    eirp_dbw_mhz : float
        One hub's e.i.r.p. density at the peak of its beam, in dB(W/MHz).
    pattern : HubPattern or Pattern
        The hubs' pattern against elevation. Only the gain relative to its peak is used.
    height_km : float
        The hubs' height above sea level, from 0 to 3 km.
    frequency_ghz : float
        The frequency, from 25.25 to 27.5 GHz.
    polarisation_loss_db : float
        The loss between the hubs' polarisation and the receiver's, in dB.
    loss : SlantLoss
        The loss beyond free space. The default is the least gas loss of eq. (8).

    Examples
    --------
    >>> from geoint.earth import slot_position_km
    >>> new_york = Deployment(np.array([40.7]), np.array([-74.0]), np.array([35]))
    >>> new_york.toward(slot_position_km(-41)).elevation_deg.round(1)
    array([32.2])
    """

    lat: Floats
    lon: Floats
    hubs: Ints
    eirp_dbw_mhz: float = STUDY_A_EIRP_DBW_MHZ
    pattern: HubPattern | Pattern = field(default_factory=HubPattern)
    height_km: float = HEIGHT_KM
    frequency_ghz: float = FREQUENCY_GHZ
    polarisation_loss_db: float = POLARISATION_LOSS_DB
    loss: SlantLoss = field(default_factory=lambda: slant_loss("f1509"))

    @property
    def positions_km(self) -> Floats:
        """The cities' ECEF positions in km, of shape (n, 3)."""
        return geodetic_to_ecef(lat=self.lat, lon=self.lon, height_km=self.height_km)

    def hub_eirp_dbw_mhz(self, elevation_deg: ArrayLike) -> Floats:
        """One hub's e.i.r.p. density toward a satellite.

        Parameters
        ----------
        elevation_deg : array_like
            The satellite's geometric elevation, in degrees.

        Returns
        -------
        array
            The density in dB(W/MHz); minus infinity below the radio horizon.
        """
        apparent = apparent_elevation_deg(elevation_deg, self.height_km)
        eirp = self.eirp_dbw_mhz + self.pattern.relative_gain_db(apparent)
        return np.where(is_visible(elevation_deg, self.height_km), eirp, -np.inf)

    def path_loss_db(
        self, elevation_deg: ArrayLike, range_km: ArrayLike, *, lat: ArrayLike
    ) -> Floats:
        """The three losses of eq. (1) together: free space, the atmosphere and polarisation.

        Parameters
        ----------
        elevation_deg : array_like
            The satellite's geometric elevation, in degrees.
        range_km : array_like
            The distance to the satellite, in km.
        lat : array_like
            The hub's latitude, in degrees.

        Returns
        -------
        array
            The loss in dB.
        """
        # A model is never asked about a path through the Earth, which carries nothing anyway.
        in_sight_deg = np.maximum(elevation_deg, lowest_visible_elevation_deg(self.height_km))
        path = SlantPath(self.frequency_ghz, in_sight_deg, self.height_km, lat=lat)
        return (
            free_space_loss_db(range_km, self.frequency_ghz)
            + self.loss.loss_db(path)
            + self.polarisation_loss_db
        )

    def toward(self, satellite_km: ArrayLike) -> Uplinks:
        """The path from each city to one satellite.

        Parameters
        ----------
        satellite_km : array_like, shape (3,)
            The satellite's ECEF position, in km.

        Returns
        -------
        Uplinks
        """
        look = look_angles(satellite_km, lat=self.lat, lon=self.lon, height_km=self.height_km)
        eirp = self.hub_eirp_dbw_mhz(look.elevation_deg) + to_db(checked("hubs", self.hubs, 0))
        loss_db = self.path_loss_db(look.elevation_deg, look.range_km, lat=self.lat)
        return Uplinks(
            is_visible(look.elevation_deg, self.height_km),
            apparent_elevation_deg(look.elevation_deg, self.height_km),
            eirp,
            Sources(self.positions_km - np.asarray(satellite_km), eirp - loss_db),
        )
