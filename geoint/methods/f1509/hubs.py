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
from geoint.earth.refraction import apparent_elevation_deg, is_visible
from geoint.radio.antennas import f1336_gain_dbi, sector_beamwidth_deg
from geoint.radio.beam_sum import Sources
from geoint.radio.decibels import to_db
from geoint.radio.propagation.losses import free_space_loss_db, gas_loss_27ghz_db

STUDY_A_EIRP_DBW_MHZ = 8.0
STUDY_B_EIRP_DBW_MHZ = 14.0
PEAK_GAIN_DBI = 15.0
HEIGHT_KM = 0.5
FREQUENCY_GHZ = 27.5
POLARISATION_LOSS_DB = 3.0
_TABLE_1_WIDTH_DEG = 15.0  # fitted


@dataclass(frozen=True)
class HubPattern:
    """A hub's pattern in elevation.

    `eq7` is the printed one. The Recommendation's Table 1 was not made with it, and it misses that
    table's e.i.r.p. by up to 5.6 dB. `table1` is fitted to the table: F.1336's shape, 15° wide,
    with k = 1.
    """

    name: Literal["table1", "eq7"] = "table1"
    k: float = 1.0

    def __post_init__(self) -> None:
        if self.name not in ("table1", "eq7"):
            raise InputError(f"The hub pattern is {self.name!r}; it must be table1 or eq7.")

    def relative_gain_db(self, elevation_deg: ArrayLike) -> Floats:
        """Gain relative to the peak, which is level."""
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
    """Each city's path to one satellite. Levels are minus infinity out of sight."""

    visible: Bools
    elevation_deg: Floats
    """Apparent, with mean refraction."""
    eirp_dbw_mhz: Floats
    """Of all the city's hubs together, toward the satellite."""
    sources: Sources


@dataclass(frozen=True, eq=False)
class Deployment:
    """Cities, each with a number of like hubs (eq. 4)."""

    lat: Floats
    lon: Floats
    hubs: Ints
    eirp_dbw_mhz: float = STUDY_A_EIRP_DBW_MHZ
    pattern: HubPattern = field(default_factory=HubPattern)
    height_km: float = HEIGHT_KM
    frequency_ghz: float = FREQUENCY_GHZ
    polarisation_loss_db: float = POLARISATION_LOSS_DB

    @property
    def positions_km(self) -> Floats:
        """The cities in ECEF."""
        return geodetic_to_ecef(lat=self.lat, lon=self.lon, height_km=self.height_km)

    def hub_eirp_dbw_mhz(self, elevation_deg: ArrayLike) -> Floats:
        """One hub's e.i.r.p. toward a geometric elevation."""
        apparent = apparent_elevation_deg(elevation_deg, self.height_km)
        eirp = self.eirp_dbw_mhz + self.pattern.relative_gain_db(apparent)
        return np.where(is_visible(elevation_deg, self.height_km), eirp, -np.inf)

    def path_loss_db(
        self, elevation_deg: ArrayLike, range_km: ArrayLike, *, lat: ArrayLike
    ) -> Floats:
        """Eq. 1's three losses at a geometric elevation: free space, gas and polarisation."""
        apparent = apparent_elevation_deg(elevation_deg, self.height_km)
        return (
            free_space_loss_db(range_km, self.frequency_ghz)
            + gas_loss_27ghz_db(apparent, self.height_km, lat=lat)
            + self.polarisation_loss_db
        )

    def toward(self, satellite_km: ArrayLike) -> Uplinks:
        """The paths to a satellite at an ECEF position."""
        look = look_angles(satellite_km, lat=self.lat, lon=self.lon, height_km=self.height_km)
        eirp = self.hub_eirp_dbw_mhz(look.elevation_deg) + to_db(checked("hubs", self.hubs, 0))
        loss_db = self.path_loss_db(look.elevation_deg, look.range_km, lat=self.lat)
        return Uplinks(
            is_visible(look.elevation_deg, self.height_km),
            apparent_elevation_deg(look.elevation_deg, self.height_km),
            eirp,
            Sources(self.positions_km - np.asarray(satellite_km), eirp - loss_db),
        )
