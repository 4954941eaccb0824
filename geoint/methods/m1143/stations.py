"""Fixed-service receivers, and the reference stations of Annex 2."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats, checked
from geoint.core.errors import InputError
from geoint.earth.ellipsoid import MEAN_RADIUS_KM, geodetic_to_ecef
from geoint.earth.look import local_axes
from geoint.methods.m1143.beams import Singles
from geoint.methods.m1143.thresholds import Channel
from geoint.radio import antennas
from geoint.radio.antennas import Pattern, antenna_pattern, pattern_names
from geoint.radio.decibels import from_db
from geoint.radio.propagation.losses import isotropic_area_db, noise_dbw

REFERENCE_TEMPERATURE_K = 290.0
POLARISATION_DB = 1.7  # F.1245 Note 7: circular into linear, main beam to main beam (unverified)
_BINS_PER_BEAMWIDTH = 1500  # half a bin is at most 0.01 dB of a dish's main lobe
_MOST_BINS = 2**21
_F1336_K = 0.7  # side lobes below 3 GHz (second-hand)
_NOMINAL_WIDTHS: dict[object, Callable[[float], Floats]] = {
    "f1245": antennas.dish_beamwidth_deg,
    "f699": antennas.dish_beamwidth_deg,
    "low-gain": antennas.beamwidth_from_gain_deg,
    "omni": antennas.omni_beamwidth_deg,
}


class Lookup(NamedTuple):
    """A pattern as the compiled loops read it: linear gain in even bins of a distance off the axis.

    For a round beam the distance is the chord, and `across` is 0. Otherwise it is the hypotenuse of
    the offsets in elevation and azimuth, in radians.

    Attributes
    ----------
    gains : array
        The linear gain in each bin.
    is_round : bool
        Whether the beam is round.
    along : float
        The bins in one unit of chord, or in one radian of elevation.
    across : float
        The bins in one radian of azimuth.
    half_power_bin : int
        The first bin outside the 3 dB width.
    cos_reach : float
        The cosine of the angle beyond which the gain is that of the last bin.
    """

    gains: Singles
    is_round: bool
    along: float
    across: float
    half_power_bin: int
    cos_reach: float


@dataclass(frozen=True)
class Antenna:
    """The receiving antenna of a fixed station.

    Parameters
    ----------
    pattern : str or Pattern
        One of `geoint.radio.antennas.pattern_names()`, a `GainTable`, or any other `Pattern`.
    peak_gain_dbi : float
        From 0 to 65 dBi; at least 7.7 dBi for a dish.
    sector_deg : float
        The 3 dB width in azimuth of a "sector", in degrees. A sector has the shape of F.1336 in
        elevation, and the same shape stretched to this width in azimuth (assumed).

    Examples
    --------
    >>> round(Antenna("f1245", 33).beamwidth_deg, 3)
    3.803
    """

    pattern: str | Pattern
    peak_gain_dbi: float
    sector_deg: float = 90.0

    def __post_init__(self) -> None:
        if isinstance(self.pattern, str) and self.pattern not in (names := pattern_names()):
            raise InputError(f"The pattern is {self.pattern!r}; it must be one of {names}.")
        low = 7.7 if self.pattern in ("f1245", "f699") else 0
        checked("gain_dbi", self.peak_gain_dbi, low, 65)

    @cached_property
    def _pattern(self) -> Pattern:
        return self.as_pattern()

    def as_pattern(self) -> Pattern:
        """The pattern as an object. Making it states the standing of its source."""
        settings = {"peak_gain_dbi": self.peak_gain_dbi, "sector_deg": self.sector_deg}
        return antenna_pattern(self.pattern, in_elevation=False, k=_F1336_K, **settings)

    @property
    def name(self) -> str:
        """What results call the pattern."""
        return self._pattern.name

    @property
    def is_round(self) -> bool:
        """Whether the gain depends only on the angle from the axis."""
        return self._pattern.is_round

    @cached_property
    def beamwidth_deg(self) -> float:
        """The full 3 dB width in degrees; in elevation, if the beam is not round."""
        if self.pattern == "sector":
            return float(antennas.sector_beamwidth_deg(self.peak_gain_dbi, self.sector_deg))
        if self.pattern in _NOMINAL_WIDTHS:
            return float(_NOMINAL_WIDTHS[self.pattern](self.peak_gain_dbi))
        return self._pattern.beamwidth_deg

    def gain_dbi(self, off_axis_deg: ArrayLike) -> Floats:
        """The gain in dBi at angles from the axis in degrees; in elevation, if the beam is not
        round. If a pattern has two different sides, the higher is taken.

        Parameters
        ----------
        off_axis_deg : array
            Angles from the axis, in degrees.

        Returns
        -------
        array
        """
        angle = np.asarray(off_axis_deg)
        return np.maximum(self._pattern.gain_dbi(angle), self._pattern.gain_dbi(-angle))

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
    """What a fixed station is built of.

    Attributes
    ----------
    antenna : Antenna
    feeder_loss_db : float
        The loss in the feeder and the multiplexer, in dB.
    noise_figure_db : float
        The receiver's noise figure, in dB.
    """

    antenna: Antenna
    feeder_loss_db: float
    noise_figure_db: float


# Annex 2: Table 1, Appendix 2 and Table 2. Appendix 2 prints no feeder loss, so the analogue
# station has that of Radio Regulations Appendix 5, Annex 1 §1.2.2.2.2 (second-hand).
DIGITAL = Equipment(Antenna("f1245", 33), 2, 4)
ANALOGUE = Equipment(Antenna("f1245", 33), 3, 8)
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


def sea_horizon_deg(height_m: float) -> float:
    """The elevation of the sea horizon from a height, with no refraction: zero or below."""
    ratio = MEAN_RADIUS_KM / (MEAN_RADIUS_KM + max(height_m, 0) / 1000)
    return 0.0 - float(np.degrees(np.arccos(ratio)))


@dataclass(frozen=True)
class Receiver:
    """A fixed station in its place, pointed and tuned.

    Parameters
    ----------
    equipment : Equipment
        Such as one of `REFERENCE_STATIONS`.
    channel : Channel
    lat, lon : float
        In degrees.
    height_m : float
        The antenna's height above sea level, in metres.
    azimuth_deg, elevation_deg : float
        Where the antenna points, in degrees. Azimuth is clockwise from north.
    horizon_deg : float, optional
        Satellites below this elevation are out of sight, in degrees, with no refraction. By
        default it is the sea horizon at the station's height.
    polarisation_db : float
        The advantage against a circularly polarised beam, while each end is inside the other's
        3 dB width, in dB (unverified).
    reference_temperature_k : float
        The noise temperature is this times the noise figure, in kelvin (assumed).

    Examples
    --------
    >>> station = Receiver(REFERENCE_STATIONS["digital"], Channel(2185), lat=40, height_m=2000)
    >>> round(station.noise_dbw, 1), round(station.horizon_deg, 2)
    (-140.0, -1.44)
    """

    equipment: Equipment
    channel: Channel
    lat: float
    lon: float = 0.0
    height_m: float = 0.0
    azimuth_deg: float = 0.0
    elevation_deg: float = 0.0
    horizon_deg: float = np.nan
    polarisation_db: float = POLARISATION_DB
    reference_temperature_k: float = REFERENCE_TEMPERATURE_K

    def __post_init__(self) -> None:
        if np.isnan(self.horizon_deg):
            object.__setattr__(self, "horizon_deg", sea_horizon_deg(self.height_m))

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


def placed(like: Receiver, lat: Floats, lon: Floats, azimuth_deg: Floats) -> list[Receiver]:
    """Copies of a receiver at many places. Their frames are found together, which is quicker."""
    position = geodetic_to_ecef(lat=lat, lon=lon, height_km=like.height_m / 1000)
    frames = np.stack([position, *local_axes(lat=lat, lon=lon)], axis=1)
    receivers = []
    for y, x, azimuth, frame in zip(lat, lon, azimuth_deg, frames, strict=True):
        receivers.append(replace(like, lat=float(y), lon=float(x), azimuth_deg=float(azimuth)))
        vars(receivers[-1])["frame"] = frame  # where `cached_property` keeps it
    return receivers
