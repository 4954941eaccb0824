"""The flags that describe the fixed station, or the analogue reference route."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Literal

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.core.wording import listed
from geoint.framework.parameters import Latitude, Longitude, Model, parameter
from geoint.framework.radio_flags import (
    PatternChoice,
    is_table,
    pattern_help,
    read_pattern,
    settings_taken,
)
from geoint.framework.run import Run
from geoint.methods.m1143 import route
from geoint.methods.m1143.route import Objective
from geoint.methods.m1143.stations import Antenna, Equipment
from geoint.methods.m1143.thresholds import FDP_CRITERION_PERCENT, Channel, tuning_range
from geoint.radio.judgement import Condition
from geoint.studies.mss.parameters import DigitalMask, NoiseObjective, pair


def chosen_antenna(run: Run, gain_dbi: float, sector_deg: float = 90.0) -> Antenna:
    """The antenna that --antenna names, with a peak gain if its pattern takes one."""
    if isinstance(choice := run.parameters["antenna"], str) and takes_gain(choice):
        return Antenna(choice, gain_dbi, sector_deg)
    pattern = read_pattern(run, "antenna", peak_gain_dbi=gain_dbi, sector_deg=sector_deg)
    if is_table(choice) and pattern.peak_gain_dbi <= 0:
        raise InputError(
            f"The antenna table peaks at {pattern.peak_gain_dbi:g}; give gains in dBi."
        )
    return Antenna(pattern, pattern.peak_gain_dbi)


def takes_gain(choice: Any) -> bool:
    """Whether a pattern is scaled by a peak gain. A table holds its own."""
    return "peak_gain_dbi" in settings_taken(choice)


class Place(Model):
    """The place"""

    lat: Latitude = parameter(..., "the latitude of the station, or of the middle of the route")
    lon: Longitude = parameter(0.0, "its longitude")
    azimuth_deg: float | None = parameter(
        None,
        "where the antenna points, degrees clockwise from north (default: the worst azimuth)",
        ge=-360,
        le=360,
    )


class Radio(Model):
    """Changes to the reference station"""

    antenna: PatternChoice | None = parameter(None, pattern_help("the antenna's pattern"))
    gain_dbi: float | None = parameter(None, "the antenna's peak gain, dBi", ge=0, le=65)
    sector_deg: float = parameter(
        90.0, "a sector antenna's 3 dB width in azimuth, degrees", standing="assumed", ge=10, le=180
    )
    feeder_loss_db: float | None = parameter(None, "feeder and multiplexer loss, dB", ge=0, le=50)
    noise_figure_db: float | None = parameter(None, "noise figure, dB", ge=0, le=50)
    height_m: float = parameter(0.0, "height above sea level, m", ge=-500, le=9000)
    elevation_deg: float = parameter(0.0, "the antenna's elevation, degrees", ge=-30, le=90)

    def equipment(self, run: Run, reference: Equipment) -> Equipment:
        """A reference station with the changes that these flags make."""
        own = reference.antenna
        gain_dbi = own.peak_gain_dbi if self.gain_dbi is None else self.gain_dbi
        if self.antenna is None:
            antenna = replace(own, peak_gain_dbi=gain_dbi, sector_deg=self.sector_deg)
        else:
            if not takes_gain(self.antenna):
                run.flags.refuse("gain_dbi", "with this antenna, which gives its own gain")
            elif self.gain_dbi is None and self.antenna not in ("f1245", "f699", own.pattern):
                raise InputError(f"--antenna {self.antenna} needs --gain-dbi.")
            antenna = chosen_antenna(run, gain_dbi, self.sector_deg)
        if antenna.pattern != "sector":
            run.flags.refuse("sector_deg", "on an antenna that is not a sector")
        return Equipment(
            antenna,
            reference.feeder_loss_db if self.feeder_loss_db is None else self.feeder_loss_db,
            reference.noise_figure_db if self.noise_figure_db is None else self.noise_figure_db,
        )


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
        1.0, "the bandwidth in which interference and noise are taken, MHz", ge=0.001, le=1000
    )
    criterion_percent: float = parameter(
        FDP_CRITERION_PERCENT, "the highest FDP that is allowed, %", gt=0
    )


class RouteObjectives(Model):
    """The objectives of the analogue route"""

    long_term: NoiseObjective | None = parameter(
        None,
        "the long-term objective (default: Appendix 5's 240,20 for 600 km, in proportion to the "
        "route's length)",
        standing="second-hand",
        metavar="PW0P,PERCENT",
    )
    short_term: NoiseObjective = parameter(
        "50000,0.01",
        "the short-term objective of Appendix 5",
        standing="second-hand",
        metavar="PW0P,PERCENT",
    )

    def objectives(self, length_km: float, *, scale: bool = False) -> list[Objective]:
        """The two objectives of a route. `scale` takes the typed ones as stated for 2500 km."""
        text = "noise is one station's thermal noise times the sum of the stations' I/N in 4 kHz"
        notices.assume("analogue noise", "unverified", text)
        own = route.long_term_objective(length_km)
        long, short = (
            Objective(*pair(self.long_term)) if self.long_term else own,
            Objective(*pair(self.short_term)),
        )
        if scale:
            long, short = route.scaled(long, short, length_km)
        if self.long_term is None:
            return [own, short]
        if long.percent >= own.percent and long.level_pw0p > 1.001 * own.level_pw0p:
            notices.warn(
                f"The long-term objective is more lenient than Appendix 5's {own.level_pw0p:g} "
                f"pW0p for {own.percent:g} % of the time. Leave out --long-term to use that."
            )
        return [long, short]


def objectives_in_words(objectives: Sequence[Objective], channels: Sequence[Channel]) -> str:
    """The subtitle of a verdict on the analogue route."""
    each = listed(f"{level:,g} pW0p for {percent:g} %" for level, percent in objectives)
    return f"The route may exceed {each} of the time, in 4 kHz at {tuning_range(channels)}."


def height_conditions(run: Run) -> list[Condition]:
    """What a pass rests on if the user gave no height."""
    if run.flags.given("height_m"):
        return []
    sentence = (
        "The station is taken to be at sea level. A higher one sees satellites below the "
        "horizontal, and can fail. Give --height-m."
    )
    return [Condition("for a station at sea level", sentence)]


def state_analogue_feeder() -> None:
    """List the feeder loss of the analogue reference station among the assumptions."""
    text = "3 dB, from Radio Regulations Appendix 5; M.1143 gives none"
    notices.assume("analogue feeder loss", "second-hand", text)
