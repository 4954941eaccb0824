"""The flags that the mss commands share."""

from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Annotated, Literal

from pydantic import AfterValidator

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.earth.orbits import ElementSets
from geoint.earth.orbits.element_sets import MAX_AGE_DAYS
from geoint.earth.orbits.states import DAY_S
from geoint.files.constellations import PRESETS, read_constellation
from geoint.files.traffic import read_traffic
from geoint.framework.flags import NotWith, UnusedWhen, rules
from geoint.framework.parameters import File, Model, Numbers, name_or_file, parameter
from geoint.framework.run import Run
from geoint.methods.m1143 import stations
from geoint.methods.m1143.constellation import Constellation
from geoint.methods.m1143.downlink import Downlink
from geoint.methods.m1143.simulation import TARGET_PERCENT
from geoint.methods.m1143.timing import HITS
from geoint.methods.m1143.traffic import RandomTraffic, Traffic
from geoint.radio.limits.masks import PfdMask
from geoint.studies.common.orbits import Moment
from geoint.studies.mss.scenario import Sampling, Scenario


def pair(text: str) -> tuple[float, float]:
    """Two numbers with a comma between them."""
    try:
        first, second = map(float, text.split(","))
    except ValueError:
        raise ValueError("it must be two numbers with a comma between them") from None
    return first, second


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
        raise ValueError("it must be a level in pW0p, then a percentage of time, as in 240,20")
    return text


MaskPoint = Annotated[Numbers, AfterValidator(_mask_point)]
NoiseObjective = Annotated[Numbers, AfterValidator(_objective)]


def typed_mask(points: tuple[str, ...]) -> PfdMask | None:
    """The mask through some typed points, if there are any."""
    if not points:
        return None
    angles_deg, levels_db = zip(*sorted(map(pair, points)), strict=True)
    return PfdMask(angles_deg, levels_db)


class Timing(Model):
    """Time"""

    worst_month: bool = parameter(
        True, "judge on the worst month, sought over the whole drift of the orbits (§3.2.2)"
    )
    timing: Literal["auto", "precession", "repeat", "span"] = parameter(
        "auto",
        "how time is sampled: precession gives the long-run mean, repeat gives the repeat period "
        "from its worst starting longitude, and span gives real time from the start; auto chooses "
        "repeat if the ground track repeats within a week, and otherwise precession",
    )
    days: float | None = parameter(
        None, "examine only this many days of real time (default for a span: 30)", gt=0, le=36_600
    )
    convergence_percent: float = parameter(
        TARGET_PERCENT,
        "simulate until the result is known to this percentage, with 95 % confidence",
        gt=0,
        le=100,
    )
    max_days: float | None = parameter(
        None,
        "stop after this many simulated days, even if the result has not converged (default: as "
        "many as take about a minute)",
        gt=0,
    )
    hits: float = parameter(
        HITS, "time steps in which a satellite crosses the station's 3 dB beam", ge=0.1, le=1000
    )
    step_s: float | None = parameter(None, "the time step, s (default: from --hits)", ge=0.001)
    seed: int = parameter(0, "the seed of all random choices", ge=0, lt=2**63)

    flag_rules = rules(
        NotWith("hits", "step_s"),
        UnusedWhen(
            "max_days",
            lambda p: p.days is not None or p.timing == "span",
            "on a span, whose length is --days",
        ),
    )

    def sampling(self, run: Run) -> Sampling:
        """These flags as one value."""
        if self.days is not None and self.timing not in ("auto", "span"):
            raise InputError(
                f"--days sets a span of real time, so leave out --timing {self.timing}; "
                "or limit that run with --max-days."
            )
        kind = None if self.timing == "auto" else self.timing
        length = self.days, self.convergence_percent, self.max_days
        return Sampling(
            kind, *length, self.hits, self.step_s, self.seed, self.worst_month, run.chunks
        )


class Satellites(Timing):
    """The constellation"""

    constellation: Annotated[str | Path, name_or_file(PRESETS)] = parameter(
        ...,
        "leo-d, leo-f, d2d (3360 direct-to-device satellites), a TOML file, or a TLE or OMM file",
    )
    frequency_mhz: float | None = parameter(
        None,
        "examine only this frequency, MHz (default: every channel that the constellation declares)",
        ge=100,
        le=100_000,
    )
    emission: Literal["mask", "beams"] | None = parameter(
        None,
        "use the constellation's beams, or put every satellite exactly on the pfd mask (default: "
        "beams, if it has any)",
    )
    traffic: File | None = parameter(
        None,
        "a TDMA or CDMA traffic file (default: each beam is random between its mean and maximum)",
    )
    averaging_db: float | None = parameter(
        None, "the averaging factor A of eq. 1, dB (default: the file's, or 0)", ge=0, le=60
    )
    polarisation_db: float = parameter(
        stations.POLARISATION_DB,
        "the advantage against circular polarisation, from main beam to main beam, dB",
        standing="unverified",
        ge=0,
        le=40,
    )
    horizon_deg: float | None = parameter(
        None,
        "satellites are seen above this elevation, degrees (default: the sea horizon at the "
        "station's height, with no refraction)",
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
        "leave out element sets whose epoch is more than this many days from the start",
        standing="assumed",
        gt=0,
    )

    def scenario(
        self,
        run: Run,
        mask_1mhz: PfdMask | None = None,
        mask_4khz: PfdMask | None = None,
        *,
        height_m: float = 0.0,
        days: float = 0.0,
    ) -> Scenario:
        """Read the constellation and its traffic. `days` is how long element sets must last."""
        sampling, system = self.sampling(run), self._system(run, max(days, self.days or 30))
        kind = self.emission or ("beams" if system.payload else "mask")
        run.resolve(emission=kind, averaging_db=system.averaging_db)
        traffic: Traffic = RandomTraffic()
        if kind == "beams":
            traffic = self._traffic(run, system)
        else:
            run.flags.refuse(["traffic", "polarisation_db"], "with --emission mask")
        names = (
            "--mask ARRIVAL_DEG,LEVEL for each point",
            "--mask-4khz ARRIVAL_DEG,LEVEL for each point",
        )
        downlink = Downlink(
            system,
            kind == "mask",
            traffic,
            self.frequency_mhz,
            mask_1mhz,
            mask_4khz,
            height_m,
            names,
        )
        has_own_levels = system.payload is not None and not system.touches_mask
        is_unknown = system.payload is None and not run.flags.given("emission")
        mask_is_assumed = kind == "mask" and (has_own_levels or is_unknown)
        beams_are_assumed = kind == "beams" and not isinstance(self.constellation, Path)
        shared = ("horizon_deg", "polarisation_db", "reference_temperature_k")
        settings = self.model_dump(include=set(shared), exclude_none=True)
        return Scenario(downlink, sampling, settings, mask_is_assumed, beams_are_assumed)

    def _system(self, run: Run, days: float) -> Constellation:
        system = read_constellation(self.constellation, run.use_file)
        if self.averaging_db is not None:
            system = replace(system, averaging_db=self.averaging_db)
        if not isinstance(system.orbits, ElementSets):
            run.flags.refuse(["start", "max_age_days"], "on ideal orbits")
            return system
        start = datetime.fromisoformat(self.start) if self.start else None
        sets = system.orbits.for_run(days * DAY_S, start=start, max_age_days=self.max_age_days)
        run.resolve(start=sets.start.isoformat())
        return replace(system, orbits=sets)

    def _traffic(self, run: Run, system: Constellation) -> Traffic:
        if system.payload is None:
            raise InputError(
                f"{self.constellation} describes no beams. Add [[beams]], or use --emission mask."
            )
        if isinstance(self.constellation, Path):
            text = "angle off nadir, and azimuth clockwise from the direction of flight from above"
            notices.assume("beam frame", "assumed", text)
        else:
            level = "scaled to touch the mask" if system.touches_mask else "at a second-hand level"
            text = f"an invented layout of S.672 beams, {level} at full load; no operator's filing"
            notices.assume(f"{system.name} beams", "assumed", text)
            text = (
                "minimum, mean and maximum in the shares of Appendix 2's example: 1/50, 1/24, 1/4"
            )
            notices.assume(f"{system.name} power shares", "assumed", text)
        if self.traffic is None:
            text = "each beam is uniform in watts between mean and maximum, drawn at every step"
            notices.assume("random load", "assumed", text)
            return RandomTraffic(self.seed)
        orbits = system.orbits
        clock_s = orbits.start.timestamp() % DAY_S if isinstance(orbits, ElementSets) else 0.0
        return read_traffic(
            self.traffic, run.reader, run.use_file, satellites=len(orbits), start_clock_s=clock_s
        )


class DigitalMask(Model):
    """The mask in 1 MHz"""

    mask: tuple[MaskPoint, ...] = parameter(
        (),
        "one point of your own mask, in dB(W/m²) in 1 MHz (default: Appendix 5's threshold)",
        metavar="ARRIVAL_DEG,LEVEL",
    )


class AnalogueMask(Model):
    """The mask in 4 kHz"""

    mask_4khz: tuple[MaskPoint, ...] = parameter(
        (),
        "one point of your own mask, in dB(W/m²) in 4 kHz (default: Appendix 5's threshold)",
        metavar="ARRIVAL_DEG,LEVEL",
    )
