"""The flags that say what the platforms send toward the geostationary arc."""

from collections.abc import Iterable
from typing import Any, Literal

import numpy as np
from geopandas import GeoDataFrame

from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.core.errors import InputError
from geoint.core.wording import counted, listed
from geoint.files.reading import Column, Schema
from geoint.framework.flags import NotWith, UnusedWhen, rules
from geoint.framework.parameters import Model, parameter
from geoint.framework.radio_flags import (
    RoundPatternChoice,
    is_table,
    pattern_help,
    read_pattern,
    settings_taken,
)
from geoint.framework.run import Run
from geoint.methods.sf1601 import Platforms, SpotBeams, emission, interference
from geoint.radio.antennas import GainTable
from geoint.radio.judgement import Condition
from geoint.studies.haps.conditions import assumed
from geoint.studies.haps.deployment import RADIO_COLUMNS, Deployment

PLATFORMS = Schema(
    "platforms",
    (
        *RADIO_COLUMNS,
        Column("power_control_db", low=0, high=100),
        Column("system", "text", aliases=("network", "operator")),
    ),
)
EMISSION_HELP = (
    "what a platform with no eirp_dbw_mhz of its own sends: one e.i.r.p. to the side and back, "
    "or the sum of all its spot beams"
)
_SAME_FREQUENCY = 0.01  # under 0.1 dB of path loss
_DEFAULT = SpotBeams()
_REFERENCE = ("eirp_dbw", "bandwidth_mhz", "emission")


class Beams(Model):
    """The spot beams, for --emission beams"""

    beam_count: int = parameter(_DEFAULT.count, "number of beams on each platform", ge=1, le=10_000)
    service_radius_km: float = parameter(
        _DEFAULT.radius_km, "distance from the nadir to the outermost cells, km", gt=0, le=500
    )
    nadir_power_dbw: float = parameter(
        _DEFAULT.nadir_power_dbw, "power of the central beam, dBW", ge=-100, le=100
    )
    edge_power_dbw: float = parameter(
        _DEFAULT.edge_power_dbw, "power of each of the outermost beams, dBW", ge=-100, le=100
    )
    feeder_loss_db: float = parameter(_DEFAULT.feeder_loss_db, "feeder loss, dB", ge=0, le=100)
    reuse: int = parameter(
        1,
        "frequency reuse factor: the number of channels that the beams share, as in 1, 3, 4 or 7",
        standing="assumed",
        ge=1,
        le=100,
    )
    nadir_gain_dbi: float = parameter(
        _DEFAULT.nadir_gain_dbi,
        "peak gain of the central beam, dBi",
        standing="assumed",
        ge=0,
        le=70,
    )
    edge_gain_dbi: float = parameter(
        _DEFAULT.edge_gain_dbi,
        "peak gain of the outermost beams, dBi",
        standing="assumed",
        ge=0,
        le=70,
    )
    back_lobe_dbi: float = parameter(
        _DEFAULT.floor_dbi, "gain of each beam's far side lobes and back lobe, dBi", ge=-100, le=0
    )
    beam_pattern: RoundPatternChoice | None = parameter(
        None,
        pattern_help("one pattern for every beam", is_round=True)
        + "; a named one takes --edge-gain-dbi as its peak (default: F.1891's, with graded gains)",
    )


class Emission(Beams, Deployment):
    """What the platforms send"""

    emission: Literal["side-and-back", "beams"] = parameter("side-and-back", EMISSION_HELP)
    eirp_dbw: float = parameter(
        interference.EIRP_DBW,
        "the e.i.r.p. to the side and back, within --bandwidth-mhz, dBW",
        ge=-100,
        le=100,
    )
    bandwidth_mhz: float = parameter(
        interference.BANDWIDTH_MHZ,
        "bandwidth of that e.i.r.p., or of each spot beam, MHz",
        ge=1e-3,
        le=10_000,
    )
    sky: Literal["rain", "clear"] = parameter(
        "rain",
        "in rain a platform sends its full power; in clear sky power control lowers it",
    )
    power_control_db: float = parameter(
        0.0, "range of power control of each platform that has none of its own, dB", ge=0, le=100
    )

    flag_rules = rules(
        UnusedWhen("eirp_dbw", lambda p: p.emission == "beams", "with --emission beams"),
        UnusedWhen(
            tuple(Beams.model_fields), lambda p: p.emission != "beams", "without --emission beams"
        ),
        NotWith(("nadir_gain_dbi", "back_lobe_dbi"), "beam_pattern"),
    )

    def control_range_db(self, frame: GeoDataFrame) -> Floats:
        """How much less each platform sends in clear sky than in rain."""
        return frame["power_control_db"].fillna(self.power_control_db).to_numpy()

    def transmitters(self, run: Run, frame: GeoDataFrame, victim_mhz: float = 1.0) -> Platforms:
        """The platforms of a table with their emissions, for a victim of a given bandwidth."""
        run.flags.replaced_by_column(frame, "platform", "eirp_dbw_mhz", _REFERENCE)
        for name in ("power_control_db", "bandwidth_mhz"):
            run.flags.replaced_by_column(frame, "platform", name, name)
        _warn_of_other_frequencies(frame["frequency_ghz"].dropna(), run.parameters["frequency_ghz"])
        bandwidth_mhz = frame["bandwidth_mhz"].fillna(self.bandwidth_mhz).to_numpy()
        declared = frame["eirp_dbw_mhz"].to_numpy()
        eirp = emission.declared_density_dbw_mhz(declared, bandwidth_mhz, victim_mhz)
        blank, beams = np.isnan(eirp), None
        if not blank.any():
            run.flags.refuse(Beams.model_fields, "where every platform has its own e.i.r.p.")
        elif self.emission == "beams":
            beams = self._spot_beams(run, frame["altitude_km"][blank].min())
            if frame["bandwidth_mhz"][blank].isna().any() and not run.flags.given("bandwidth_mhz"):
                notices.assume("bandwidth_mhz", "assumed", "each beam's power lies in 20 MHz")
        else:
            eirp[blank] = emission.density_dbw_mhz(self.eirp_dbw, bandwidth_mhz[blank], victim_mhz)
        backoff_db = self.control_range_db(frame) * (self.sky == "clear")
        if self.sky == "clear" and not backoff_db.any():
            notices.warn("With no --power-control-db, clear sky is the same as rain.")
        return Platforms(
            lat=frame["lat"].to_numpy(),
            lon=frame["lon"].to_numpy(),
            altitude_km=frame["altitude_km"].to_numpy(),
            eirp_dbw_mhz=eirp,
            beams=beams,
            bandwidth_mhz=emission.spread_bandwidth_mhz(bandwidth_mhz, victim_mhz),
            backoff_db=backoff_db,
        )

    def emission_conditions(
        self, run: Run, frame: GeoDataFrame, victim_mhz: float = 1.0
    ) -> list[Condition]:
        """What the powers of `transmitters` rest on."""
        conditions = []
        blank = frame["eirp_dbw_mhz"].isna()
        platforms = counted(blank.sum(), "platform")
        has_beams = self.emission == "beams"
        powers = ("nadir_power_dbw", "edge_power_dbw") if has_beams else ("eirp_dbw",)
        missing = [name for name in powers if not run.flags.given(name)]
        if blank.any() and missing:
            power = "power of each beam" if has_beams else f"{self.eirp_dbw:g} dBW toward the arc"
            sentence = (
                f"The reference {power} is used for {platforms}. Give "
                f"{run.flags.as_typed(missing)}, or a column eirp_dbw_mhz."
            )
            conditions.append(assumed("power", sentence))
        # A declared density depends on the bandwidth only for a victim narrower than 1 MHz.
        no_width = frame["bandwidth_mhz"].isna() & (blank | (victim_mhz < 1))
        if no_width.any() and not run.flags.given("bandwidth_mhz"):
            sentence = (
                f"The power of {counted(no_width.sum(), 'platform')} is spread over "
                f"{self.bandwidth_mhz:g} MHz. Give --bandwidth-mhz, or a column bandwidth_mhz."
            )
            conditions.append(assumed("bandwidth", sentence))
        if blank.any() and has_beams:
            sentence = (
                f"The spot beams of {platforms} are laid out on a hexagonal lattice. Give the "
                "e.i.r.p. density toward the arc in a column eirp_dbw_mhz."
            )
            conditions.append(assumed("beam layout", sentence))
        return conditions + self.sky_conditions(frame)

    def sky_conditions(self, frame: GeoDataFrame) -> list[Condition]:
        """The condition of a study that leaves out the higher power in rain."""
        if self.sky == "clear" and self.control_range_db(frame).any():
            sentence = "The platforms send more in rain, which is not judged. Give --sky rain."
            return [Condition("in clear sky", sentence)]
        return []

    def _spot_beams(self, run: Run, altitude_km: float) -> SpotBeams:
        """One antenna for all. The lowest platform's beams lie nearest to the horizon."""
        beams = SpotBeams(
            count=self.beam_count,
            radius_km=self.service_radius_km,
            altitude_km=altitude_km,
            nadir_power_dbw=self.nadir_power_dbw,
            edge_power_dbw=self.edge_power_dbw,
            nadir_gain_dbi=self.nadir_gain_dbi,
            edge_gain_dbi=self.edge_gain_dbi,
            feeder_loss_db=self.feeder_loss_db,
            floor_dbi=self.back_lobe_dbi,
            reuse=self.reuse,
            pattern=None
            if self.beam_pattern is None
            else _beam_pattern(run, self.beam_pattern, self.edge_gain_dbi),
        )
        beams.state_assumptions()
        return beams


def _warn_of_other_frequencies(declared_ghz: Iterable[float], studied_ghz: float) -> None:
    others = sorted({f for f in declared_ghz if abs(f / studied_ghz - 1) > _SAME_FREQUENCY})
    if others:
        notices.warn(
            f"The table has platforms at {listed(f'{f:g}' for f in others)} GHz, but all are "
            f"taken to share the satellite's channel at {studied_ghz:g} GHz. If that is wrong, "
            "give --frequency-ghz."
        )


def _beam_pattern(run: Run, choice: Any, peak_gain_dbi: float) -> GainTable:
    """The chosen pattern, made the same all round its axis by taking the higher side."""
    if "peak_gain_dbi" not in settings_taken(choice):
        run.flags.refuse("edge_gain_dbi", "with this --beam-pattern")
    pattern = read_pattern(run, "beam_pattern", noun="pattern", peak_gain_dbi=peak_gain_dbi)
    if is_table(choice) and pattern.peak_gain_dbi <= 0:
        raise InputError(
            f"--beam-pattern peaks at {pattern.peak_gain_dbi:g} dBi. Give gains in dBi, and not "
            "relative to the peak."
        )
    return pattern.symmetric
