"""Fixed-service receivers, and the reference stations of Annex 2."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats, checked
from geoint.core.errors import InputError
from geoint.earth.ellipsoid import geodetic_to_ecef
from geoint.earth.look import local_axes
from geoint.methods.m1143.beams import Singles
from geoint.methods.m1143.thresholds import Channel
from geoint.radio import antennas
from geoint.radio.antennas import GainTable
from geoint.radio.decibels import from_db
from geoint.radio.propagation.losses import isotropic_area_db, noise_dbw

PATTERNS = ("f1245", "f699", "low-gain", "omni", "sector")
REFERENCE_TEMPERATURE_K = 290.0
POLARISATION_DB = 1.7  # F.1245 Note 7: circular into linear, main beam to main beam (unverified)
_BINS_PER_BEAMWIDTH = 1500  # half a bin is at most 0.01 dB of a dish's main lobe
_MOST_BINS = 2**21
_F1336_K = 0.7  # side lobes below 3 GHz (second-hand)
_ROUND = {
    "f1245": antennas.f1245_gain_dbi,
    "f699": antennas.f699_gain_dbi,
    "low-gain": antennas.f1336_low_gain_dbi,
}


class Lookup(NamedTuple):
    """A pattern as the compiled loops read it: linear gain in even bins of a distance off the axis.

    For a round beam the distance is the chord, and `across` is 0. Otherwise it is the hypotenuse of
    the offsets in elevation and azimuth, in radians.
    """

    gains: Singles
    is_round: bool
    along: float
    """Bins to one unit of chord, or to a radian of elevation."""
    across: float
    """Bins to a radian of azimuth."""
    half_power_bin: int
    cos_reach: float
    """Cosine of the angle beyond which the gain is that of the last bin."""


@dataclass(frozen=True)
class Antenna:
    """A receiving antenna: a dish by F.1245 or F.699, one of F.1336's three kinds, or a table.

    A sector has F.1336's shape in elevation, stretched to `sector_deg` in azimuth (assumed).
    """

    pattern: str | GainTable
    peak_gain_dbi: float
    sector_deg: float = 90.0

    def __post_init__(self) -> None:
        if isinstance(self.pattern, str) and self.pattern not in PATTERNS:
            raise InputError(f"The pattern is {self.pattern!r}; it must be one of {PATTERNS}.")
        low = 7.7 if self.pattern in ("f1245", "f699") else 0
        checked("gain_dbi", self.peak_gain_dbi, low, 65)

    @property
    def is_round(self) -> bool:
        """Whether the gain depends on the angle off the axis alone."""
        return self.pattern not in ("omni", "sector")

    @cached_property
    def beamwidth_deg(self) -> float:
        """The full 3 dB width; in elevation if the beam is not round."""
        gain = self.peak_gain_dbi
        if isinstance(self.pattern, GainTable):
            angles = np.arange(0.001, 180, 0.001)
            fallen = self.gain_dbi(angles) < self.gain_dbi(0.0) - 3
            return 2 * float(angles[fallen].min(initial=180))
        if self.pattern == "sector":
            return float(antennas.sector_beamwidth_deg(gain, self.sector_deg))
        width = {"omni": antennas.omni_beamwidth_deg, "low-gain": antennas.beamwidth_from_gain_deg}
        return float(width.get(self.pattern, antennas.dish_beamwidth_deg)(gain))

    def gain_dbi(self, off_axis_deg: ArrayLike) -> Floats:
        """Gain off the axis; in elevation if the beam is not round. Of a table with two different
        sides, the higher is taken."""
        angle, peak = np.asarray(off_axis_deg), self.peak_gain_dbi
        if isinstance(self.pattern, GainTable):
            return np.maximum(self.pattern.gain_dbi(angle), self.pattern.gain_dbi(-angle))
        if self.is_round:
            return _ROUND[self.pattern](angle, peak_gain_dbi=peak)
        return antennas.f1336_gain_dbi(
            angle, peak_gain_dbi=peak, beamwidth_deg=self.beamwidth_deg, k=_F1336_K
        )

    @cached_property
    def lookup(self) -> Lookup:
        """The pattern as a table."""
        width = np.radians(min(self.beamwidth_deg, 30))
        along = min(_BINS_PER_BEAMWIDTH / width, _MOST_BINS / np.pi)
        middles = np.arange(0.5, (2 if self.is_round else np.pi) * along) / along
        angles = 2 * np.arcsin(middles / 2) if self.is_round else middles
        gains = from_db(self.gain_dbi(np.degrees(angles))).astype(np.float32)
        last = np.flatnonzero(gains != gains[-1]).max(initial=-1) + 1
        return Lookup(
            gains[: last + 1],
            self.is_round,
            float(along),
            float(along * self.beamwidth_deg / self.sector_deg)
            if self.pattern == "sector"
            else 0.0,
            int(np.searchsorted(angles, np.radians(self.beamwidth_deg / 2))),
            float(np.cos(angles[last])) if self.is_round else -1.0,
        )


class Equipment(NamedTuple):
    """What a station is built of."""

    antenna: Antenna
    feeder_loss_db: float
    noise_figure_db: float


# Annex 2: Table 1, Appendix 2 and Table 2. Appendix 2 prints no feeder loss; Table 1's is assumed.
DIGITAL = Equipment(Antenna("f1245", 33), 2, 4)
ANALOGUE = Equipment(Antenna("f1245", 33), 2, 8)
DIGITAL_EIRP_DBW, ANALOGUE_EIRP_DBW = 32.0, 36.0
DIGITAL_BANDWIDTH_MHZ = 10.0
DIGITAL_THRESHOLD_DBW = -106.0  # for a bit error ratio of 1e-3
REFERENCE_STATIONS = {
    "digital": DIGITAL,
    "central-omni": Equipment(Antenna("omni", 10), 2, 3.5),
    "central-sector": Equipment(Antenna("sector", 13), 2, 3.5),
    "outstation": Equipment(Antenna("f1245", 27), 2, 3.5),
    "outstation-analogue": Equipment(Antenna("low-gain", 20), 2, 3.5),
}


@dataclass(frozen=True)
class Receiver:
    """A station in its place, pointed and tuned."""

    equipment: Equipment
    channel: Channel
    lat: float
    lon: float = 0.0
    height_m: float = 0.0
    azimuth_deg: float = 0.0
    elevation_deg: float = 0.0
    horizon_deg: float = 0.0
    """Satellites below this geometric elevation are out of sight."""
    polarisation_db: float = POLARISATION_DB
    reference_temperature_k: float = REFERENCE_TEMPERATURE_K

    @cached_property
    def frame(self) -> Floats:
        """Rows of ECEF position (km), east, north and up."""
        position = geodetic_to_ecef(lat=self.lat, lon=self.lon, height_km=self.height_m / 1000)
        return np.array([position, *local_axes(lat=self.lat, lon=self.lon)])

    @property
    def noise_dbw(self) -> float:
        """kTB of eq. 2, with T the reference temperature times the noise figure (assumed)."""
        temperature_k = self.reference_temperature_k * from_db(self.equipment.noise_figure_db)
        return float(noise_dbw(temperature_k, self.channel.bandwidth_mhz))

    @cached_property
    def sensitivity(self) -> float:
        """I/N for each W/m² that arrives in the band, at a gain of 0 dBi."""
        area_db = isotropic_area_db(self.channel.frequency_mhz / 1000)
        return float(from_db(area_db - self.equipment.feeder_loss_db - self.noise_dbw))
