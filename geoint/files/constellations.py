"""Reads a constellation: a preset, element sets, or M.1143 Annex 1 Appendix 1 in TOML."""

from collections.abc import Callable
from dataclasses import fields, replace
from itertools import cycle
from pathlib import Path
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from geoint.core import limits, notices
from geoint.core.errors import InputError
from geoint.earth.ellipsoid import EQUATORIAL_RADIUS_KM, GRAVITATIONAL_PARAMETER_KM3_S2
from geoint.earth.orbits import KeplerOrbits
from geoint.earth.orbits.states import DAY_S
from geoint.files.models import File, Model
from geoint.files.orbits import read_element_sets
from geoint.files.study_file import read_toml
from geoint.methods.m1143.beams import Beam, Levels, Payload
from geoint.methods.m1143.constellation import PRESETS, Constellation, preset
from geoint.radio.antennas import GainTable
from geoint.radio.decibels import to_db
from geoint.radio.satellite_beam import gain_from_beamwidth_dbi, main_lobe_edge

__all__ = ["PRESETS", "read_constellation"]

UseFile = Callable[[str, Path], object]
"""Is told the name and the path of each file that another file refers to."""


def _three(values: tuple[float, ...]) -> Levels:
    levels = values * 3 if len(values) == 1 else values
    if len(levels) != 3 or sorted(levels) != list(levels):
        raise ValueError("it must be one value, or [minimum, mean, maximum] in rising order")
    return Levels(*levels)


Three = AfterValidator(_three)
AnyCase = BeforeValidator(lambda word: word.lower() if isinstance(word, str) else word)
_Angle = Annotated[float, Field(ge=-360, le=360)]
_Width = Annotated[float, Field(ge=0.1, le=180)]
_Level = Annotated[float, Field(ge=-150, le=120)]
_Positive = Annotated[float, Field(gt=0, le=1e9)]
Frequency = Annotated[float, Field(ge=100, le=100_000)]


class Shell(Model):
    """Planes of like orbits."""

    altitude_km: float | None = None
    radius_km: float | None = None
    revolutions_per_day: float | None = Field(None, ge=0.01, le=20)
    apogee_km: float | None = None
    eccentricity: float | None = Field(None, ge=0, lt=1)
    inclination_deg: float = Field(ge=0, le=180)
    planes: int = Field(1, ge=1)
    satellites_per_plane: int = Field(1, ge=1)
    phasing_deg: _Angle = 0.0
    node_lon_deg: _Angle = 0.0
    plane_spacing_deg: _Angle | None = None
    perigee_deg: _Angle = 0.0
    mean_anomaly_deg: _Angle = 0.0
    epoch_s: float = Field(0.0, ge=-1e9, le=1e9)

    @model_validator(mode="after")
    def _one_size(self) -> Self:
        sizes = (self.altitude_km, self.radius_km, self.revolutions_per_day)
        if sum(size is not None for size in sizes) != 1:
            raise InputError("give one of altitude_km, radius_km and revolutions_per_day.")
        if (self.eccentricity if self.altitude_km is not None else self.apogee_km) is not None:
            raise InputError(
                "apogee_km goes with altitude_km, which is then the perigee's; eccentricity goes "
                "with radius_km or revolutions_per_day."
            )
        return self

    def _altitudes_km(self) -> tuple[float, float]:
        if self.altitude_km is not None:
            return self.altitude_km, self.altitude_km if self.apogee_km is None else self.apogee_km
        axis_km = self.radius_km or 0.0
        if self.revolutions_per_day is not None:
            rate_rad_s = 2 * np.pi * self.revolutions_per_day / DAY_S
            axis_km = np.cbrt(GRAVITATIONAL_PARAMETER_KM3_S2 / rate_rad_s**2)
        swing_km, mean_km = axis_km * (self.eccentricity or 0), axis_km - EQUATORIAL_RADIUS_KM
        return mean_km - swing_km, mean_km + swing_km

    def build(self) -> KeplerOrbits:
        """The satellites, plane by plane."""
        plane, slot = np.indices((self.planes, self.satellites_per_plane)).reshape(2, -1)
        spacing = 360 / self.planes if self.plane_spacing_deg is None else self.plane_spacing_deg
        low_km, high_km = self._altitudes_km()
        phase_deg = plane * self.phasing_deg + slot * 360 / self.satellites_per_plane
        orbits = KeplerOrbits.elliptical(
            perigee_altitude_km=low_km,
            apogee_altitude_km=high_km,
            inclination_deg=self.inclination_deg,
            node_lon_deg=self.node_lon_deg + plane * spacing,
            perigee_deg=self.perigee_deg,
            mean_anomaly_deg=self.mean_anomaly_deg + phase_deg,
        )
        since_deg = orbits.mean_anomaly_rate_deg_s * self.epoch_s
        return replace(orbits, mean_anomaly_deg=orbits.mean_anomaly_deg - since_deg)


class Ring(Model):
    """Like beams, evenly spaced round nadir."""

    count: int = Field(1, ge=1)
    off_nadir_deg: float = Field(0.0, ge=0, le=90)
    azimuth_deg: _Angle = 0.0
    major_deg: _Width
    minor_deg: _Width | None = None
    orientation_deg: _Angle = 0.0
    peak_gain_dbi: float | None = Field(None, ge=0, le=80)
    pattern: Annotated[Literal["s672", "parabolic", "table"], AnyCase] = "s672"
    side_lobe_db: float = Field(-20.0, ge=-100, le=-3)
    pattern_table: tuple[tuple[float, float], ...] = ()
    eirp_dbw_mhz: Annotated[tuple[_Level, ...], Three]
    eirp_dbw_4khz: Annotated[tuple[_Level, ...], Three] = ()
    bandwidth_khz: Annotated[tuple[_Positive, ...], Three]
    frequency_mhz: tuple[Frequency, ...] = ()
    polarisation: Annotated[Literal["circular", "rhcp", "lhcp", "linear"], AnyCase] = "circular"

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.minor_deg or 0) > self.major_deg:
            raise InputError(f"minor_deg, {self.minor_deg:g}, is over major_deg; swap them.")
        if (self.pattern == "table") != bool(self.pattern_table):
            raise InputError('pattern = "table" and pattern_table go together.')
        if self.pattern_table and (top_db := max(gain for _, gain in self.pattern_table)) != 0:
            raise InputError(f"pattern_table peaks at {top_db:g} dB; give gains from the peak, 0.")
        if any(angle < 0 for angle, _ in self.pattern_table):
            raise InputError("pattern_table has a negative angle; give one side of the axis.")
        if self.pattern == "s672":
            main_lobe_edge(self.side_lobe_db)
        if len(self.frequency_mhz) > self.count:
            raise InputError(f"frequency_mhz lists more channels than the {self.count} beams.")
        if self.eirp_dbw_4khz and np.greater(self.eirp_dbw_4khz, self.eirp_dbw_mhz).any():
            raise InputError("eirp_dbw_4khz is over eirp_dbw_mhz, which includes it; swap them.")
        return self

    def build(self) -> list[Beam]:
        """The beams, clockwise; they take the listed frequencies in turn."""
        minor_deg, gain_dbi = self.minor_deg or self.major_deg, self.peak_gain_dbi
        if gain_dbi is None:
            gain_dbi = float(gain_from_beamwidth_dbi(np.sqrt(self.major_deg * minor_deg)))
        narrow = None
        if self.eirp_dbw_4khz:
            # Some 4 kHz of a band holds at least its even share of the power.
            even = self.eirp_dbw_mhz - to_db(np.clip(self.bandwidth_khz, 4, 1000) / 4)
            if (even > np.add(self.eirp_dbw_4khz, 0.1)).any():
                notices.warn(
                    "eirp_dbw_4khz is lower than eirp_dbw_mhz spread evenly over its bandwidth, "
                    "which cannot be. The even spread is used. Check both values."
                )
            narrow = Levels(*np.maximum(even, self.eirp_dbw_4khz).tolist())
        first = Beam(
            self.off_nadir_deg,
            self.azimuth_deg,
            self.major_deg,
            minor_deg,
            gain_dbi,
            Levels(*self.eirp_dbw_mhz),
            Levels(*self.bandwidth_khz),
            narrow,
            self.orientation_deg,
            GainTable(*np.array(self.pattern_table).T) if self.pattern_table else self.pattern,
            self.side_lobe_db,
            circular=self.polarisation != "linear",
        )
        return [
            replace(first, azimuth_deg=self.azimuth_deg + 360 * k / self.count, frequency_mhz=mhz)
            for k, mhz in zip(range(self.count), cycle(self.frequency_mhz or [None]))
        ]


class ConstellationFile(Model):
    """The whole file."""

    name: str | None = None
    frequency_mhz: Frequency | None = None
    max_power_w: _Positive | None = None
    averaging_db: float = Field(0.0, ge=0, le=60)
    elements: File | None = None
    orbits: tuple[Shell, ...] = ()
    beams: tuple[Ring, ...] = ()

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if (self.elements is None) == (not self.orbits):
            raise InputError('Give either [[orbits]] or elements = "a TLE or OMM file".')
        if self.max_power_w and not self.beams:
            raise InputError("max_power_w is shared among beams, but there are no [[beams]].")
        count = sum(shell.planes * shell.satellites_per_plane for shell in self.orbits)
        limits.SATELLITES.check(count, "The constellation", "Use fewer planes or satellites.")
        limits.BEAMS.check(
            sum(ring.count for ring in self.beams), "A satellite", "Use fewer beams."
        )
        return self


def read_constellation(source: str | Path, use_file: UseFile | None = None) -> Constellation:
    """Read a constellation's orbits, and its beams if it has any.

    Parameters
    ----------
    source : str or Path
        A preset's name, a TOML file, or a TLE or OMM file. The TOML file may hold orbits alone.
    use_file : function, optional
        Is called with a name and a path for the file of element sets that a TOML file refers to.

    Returns
    -------
    Constellation
        Element sets in it are as read. Call their `for_run` to leave out the unusable ones.
    """
    if isinstance(source, str) and source in PRESETS:
        return preset(source)
    path = Path(source)
    if path.suffix.lower() != ".toml":
        return Constellation(path.stem, read_element_sets(path))
    given = ConstellationFile.checked(read_toml(path), file=path)
    if given.elements is not None and use_file:
        use_file("constellation_elements", given.elements)
    try:
        beams = tuple(beam for ring in given.beams for beam in ring.build())
        orbits = read_element_sets(given.elements) if given.elements else _joined(given.orbits)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if given.max_power_w and (mean_w := sum(beam.power_w[1] for beam in beams)) > given.max_power_w:
        notices.warn(
            f"{path.name}: the beams take {mean_w:.4g} W at their mean load, over max_power_w, "
            f"{given.max_power_w:g} W, so the cap lowers their e.i.r.p. Check gains and bandwidths."
        )
    payload = Payload(beams, given.max_power_w) if beams else None
    name = given.name or path.stem
    return Constellation(name, orbits, given.frequency_mhz, payload, given.averaging_db)


def _joined(shells: tuple[Shell, ...]) -> KeplerOrbits:
    parts = [shell.build() for shell in shells]
    columns = [
        np.concatenate([getattr(part, field.name) for part in parts])
        for field in fields(KeplerOrbits)[1:]
    ]
    return KeplerOrbits(tuple(f"Satellite {n + 1}" for n in range(len(columns[0]))), *columns)
