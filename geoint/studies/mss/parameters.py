"""The flags that the mss commands share."""

from pathlib import Path
from typing import Annotated, Literal

from pydantic import AfterValidator

from geoint.earth.orbits.element_sets import MAX_AGE_DAYS
from geoint.framework.parameters import (
    File,
    Latitude,
    Longitude,
    Model,
    Numbers,
    name_or_file,
    parameter,
)
from geoint.methods.m1143 import stations
from geoint.methods.m1143.constellation import PRESETS
from geoint.methods.m1143.route import Objective, scaled
from geoint.methods.m1143.simulation import TARGET_PERCENT
from geoint.methods.m1143.thresholds import FDP_CRITERION_PERCENT
from geoint.methods.m1143.timing import HITS
from geoint.studies.common.orbits import Moment


def pair(text: str) -> tuple[float, float]:
    """Two numbers with a comma between them."""
    try:
        first, second = map(float, text.split(","))
    except ValueError:
        raise ValueError("it must be two numbers with a comma between them") from None
    return first, second


def noise_objectives(
    long_term: str, short_term: str, length_km: float, *, scale: bool
) -> list[Objective]:
    """The two typed objectives of an analogue route, scaled to its length if that is asked."""
    long, short = Objective(*pair(long_term)), Objective(*pair(short_term))
    return scaled(long, short, length_km) if scale else [long, short]


def _mask_point(text: str) -> str:
    arrival_deg, level_db = pair(text)
    if not (-90 <= arrival_deg <= 90 and -300 <= level_db <= 0):
        raise ValueError(
            "it must be an angle of arrival, then a level from -300 to 0, as in 5,-126"
        )
    return text


def _objective(text: str) -> str:
    level_pw0p, percent = pair(text)
    if not (0 < level_pw0p < 1e12 and 0 < percent < 100):
        raise ValueError("it must be a level in pW0p, then a percentage of time, as in 1000,20")
    return text


MaskPoint = Annotated[Numbers, AfterValidator(_mask_point)]
NoiseObjective = Annotated[Numbers, AfterValidator(_objective)]


class Timing(Model):
    """Time"""

    timing: Literal["auto", "precession", "repeat", "span"] = parameter(
        "auto",
        "precession (the long run, by artificial precession), repeat (the repeat period from the "
        "worst starting longitude) or span (real time); auto takes repeat where the ground track "
        "repeats within a week, else precession",
    )
    days: float | None = parameter(
        None, "run a span of this many days of real time (a span's default: 30)", gt=0, le=36_600
    )
    convergence_percent: float = parameter(
        TARGET_PERCENT, "run until the result is this close, at 95 % confidence", gt=0, le=100
    )
    max_days: float | None = parameter(
        None, "stop short of converging after this many days (default: about a minute's work)", gt=0
    )
    hits: float = parameter(HITS, "time steps across the station's 3 dB beam", ge=0.1, le=1000)
    step_s: float | None = parameter(None, "the time step, s (default: from --hits)", ge=0.001)
    seed: int = parameter(0, "seed of all that is random", ge=0, lt=2**63)


class Satellites(Timing):
    """The constellation"""

    constellation: Annotated[str | Path, name_or_file(PRESETS)] = parameter(
        ...,
        "leo-d, leo-f, d2d (3360 direct-to-device satellites), a TOML file, or a TLE or OMM file",
    )
    frequency_mhz: float | None = parameter(
        None, "the receiver's frequency, MHz (default: the constellation's)", ge=100, le=100_000
    )
    emission: Literal["mask", "beams"] | None = parameter(
        None, "beams, or every satellite exactly on the mask (default: beams, if it has any)"
    )
    traffic: File | None = parameter(
        None, "a TDMA or CDMA traffic file (default: random between mean and maximum)"
    )
    averaging_db: float | None = parameter(
        None, "eq. 1's averaging factor A, dB (default: the file's, or 0)", ge=0, le=60
    )
    polarisation_db: float = parameter(
        stations.POLARISATION_DB,
        "advantage against circular polarisation, main beam to main beam, dB",
        standing="unverified",
        ge=0,
        le=40,
    )
    horizon_deg: float = parameter(
        0.0,
        "satellites are seen above this elevation, with no refraction, degrees",
        standing="assumed",
        ge=-5,
        le=60,
    )
    reference_temperature_k: float = parameter(
        stations.REFERENCE_TEMPERATURE_K,
        "the noise temperature is this times the noise figure, K",
        standing="assumed",
        gt=0,
        le=10_000,
    )
    start: Moment | None = parameter(
        None, "for element sets, the start in UTC, as in 2025-01-31T12:00 (default: newest epoch)"
    )
    max_age_days: float = parameter(
        MAX_AGE_DAYS,
        "leave out elements whose epoch is further from the start, days",
        standing="assumed",
        gt=0,
    )


class DigitalMask(Model):
    """The mask in 1 MHz"""

    mask: tuple[MaskPoint, ...] = parameter(
        (), "a point of your own mask: ARRIVAL_DEG,LEVEL in dB(W/m²) in 1 MHz (default: Appendix 5)"
    )


class AnalogueMask(Model):
    """The mask in 4 kHz"""

    mask_4khz: tuple[MaskPoint, ...] = parameter(
        (), "a point of your own mask: ARRIVAL_DEG,LEVEL in dB(W/m²) in 4 kHz (default: Appendix 5)"
    )


class Place(Model):
    """The place"""

    lat: Latitude = parameter(..., "latitude of the station, or of the route's middle")
    lon: Longitude = parameter(0.0, "its longitude")
    azimuth_deg: float | None = parameter(
        None, "where it points, clockwise from north (default: the worst)", ge=-360, le=360
    )


class Radio(Model):
    """Changes to the reference station"""

    antenna: Annotated[str | Path, name_or_file(stations.PATTERNS)] | None = parameter(
        None, "f1245, f699, low-gain, omni, sector, or a table of angle_deg and gain_dbi"
    )
    gain_dbi: float | None = parameter(None, "the antenna's peak gain, dBi", ge=0, le=65)
    sector_deg: float = parameter(
        90.0, "a sector antenna's 3 dB width in azimuth, degrees", standing="assumed", ge=10, le=180
    )
    feeder_loss_db: float | None = parameter(None, "feeder and multiplexer loss, dB", ge=0, le=50)
    noise_figure_db: float | None = parameter(None, "noise figure, dB", ge=0, le=50)
    height_m: float = parameter(0.0, "height above sea level, m", ge=-500, le=9000)
    elevation_deg: float = parameter(0.0, "the antenna's elevation, degrees", ge=-30, le=90)


class DigitalStation(Radio, DigitalMask):
    """The station"""

    station: Literal[
        "digital", "central-omni", "central-sector", "outstation", "outstation-analogue"
    ] = parameter(
        "digital",
        "a reference station of Annex 2: digital, or the point-to-multipoint central-omni, "
        "central-sector, outstation or outstation-analogue",
    )
    bandwidth_mhz: float = parameter(
        1.0, "the band in which I and N are taken, MHz", ge=0.001, le=1000
    )
    criterion_percent: float = parameter(FDP_CRITERION_PERCENT, "the most FDP allowed, %", gt=0)
