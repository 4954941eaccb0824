"""What the platforms send toward the geostationary arc."""

from typing import Literal

import numpy as np
from geopandas import GeoDataFrame

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.core.wording import counted
from geoint.files.antenna_tables import read_gain_table
from geoint.files.reading import Column, Schema
from geoint.files.reading.schema import ALTITUDE
from geoint.framework.parameters import Model, Table, parameter
from geoint.framework.run import Run
from geoint.framework.unused import changed, refuse_unused, warn_overridden
from geoint.methods.sf1601 import Platforms, SpotBeams, interference
from geoint.radio.antennas import GainTable
from geoint.radio.decibels import to_db
from geoint.studies.haps.deployment import EIRP, Deployment

PLATFORMS = Schema(
    "platforms",
    (
        ALTITUDE,
        EIRP,
        Column("bandwidth_mhz", low=1e-3, high=10_000),
        Column("power_control_db", low=0, high=100),
        Column("system", "text", aliases=("network", "operator")),
    ),
)
_BEAMS = SpotBeams()
_BUILT_IN_PATTERN = ("nadir_gain_dbi", "edge_gain_dbi", "back_lobe_dbi")
EMISSION_HELP = (
    "one e.i.r.p. to the side and back, or the sum of every spot beam; a platform's own "
    "eirp_dbw_mhz comes before either"
)


class Beams(Model):
    """Spot beams, for --emission beams"""

    beam_count: int = parameter(_BEAMS.count, "beams on each platform", ge=1, le=10_000)
    service_radius_km: float = parameter(
        _BEAMS.radius_km, "from the nadir to the outermost cells, km", gt=0, le=500
    )
    nadir_power_dbw: float = parameter(
        _BEAMS.nadir_power_dbw, "power of the central beam, dBW", ge=-100, le=100
    )
    edge_power_dbw: float = parameter(
        _BEAMS.edge_power_dbw, "power of the outermost beams, dBW", ge=-100, le=100
    )
    feeder_loss_db: float = parameter(_BEAMS.feeder_loss_db, "feeder loss, dB", ge=0, le=100)
    reuse: int = parameter(
        1, "channels that the beams share: 1, 3, 4, 7...", standing="assumed", ge=1, le=100
    )
    nadir_gain_dbi: float = parameter(
        _BEAMS.nadir_gain_dbi, "peak gain of the central beam, dBi", standing="assumed", ge=0, le=70
    )
    edge_gain_dbi: float = parameter(
        _BEAMS.edge_gain_dbi, "peak gain of the outermost, dBi", standing="assumed", ge=0, le=70
    )
    back_lobe_dbi: float = parameter(_BEAMS.floor_dbi, "gain of far lobes, dBi", ge=-100, le=0)
    beam_pattern: Table | None = parameter(
        None, "every beam's pattern, in place of F.1891's: angle_deg, gain_dbi"
    )


class Emission(Beams, Deployment):
    """Emission"""

    emission: Literal["side-and-back", "beams"] = parameter("side-and-back", EMISSION_HELP)
    eirp_dbw: float = parameter(
        interference.EIRP_DBW, "side-and-back e.i.r.p. in --bandwidth-mhz, dBW", ge=-100, le=100
    )
    bandwidth_mhz: float = parameter(
        interference.BANDWIDTH_MHZ,
        "band that holds that e.i.r.p., or one beam's power, MHz",
        ge=1e-3,
        le=10_000,
    )
    sky: Literal["rain", "clear"] = parameter(
        "rain", "rain is full power; clear sky is lower by the range of power control"
    )
    power_control_db: float = parameter(
        0.0, "range of power control where a table gives none, dB", ge=0, le=100
    )


def _beam_pattern(run: Run, source: Table) -> GainTable:
    """A user's pattern, made the same all round its axis by taking the higher side."""
    table = read_gain_table(run.reader, source, "pattern")
    if table.peak_gain_dbi <= 0:
        raise InputError(
            f"--beam-pattern peaks at {table.peak_gain_dbi:g} dBi. Give gains in dBi, and not "
            "relative to the peak."
        )
    angles = np.unique(np.abs(table.angles_deg))
    return GainTable(angles, np.maximum(table.gain_dbi(angles), table.gain_dbi(-angles)))


def _spot_beams(p: Emission, run: Run) -> SpotBeams:
    notices.assume(
        "beam_layout",
        "assumed",
        f"{p.beam_count} beams on a hexagonal lattice out to {p.service_radius_km:g} km from "
        f"{p.altitude_km:g} km up, graded from nadir to edge; F.1569's own layout is not used",
    )
    if p.beam_pattern is None:
        notices.assume(
            "beam_pattern", "second-hand", "F.1891's spot beam, standing in for F.1569's"
        )
    else:
        refuse_unused(p, run, _BUILT_IN_PATTERN, "with --beam-pattern")
    if p.bandwidth_mhz == interference.BANDWIDTH_MHZ:
        notices.assume("bandwidth_mhz", "assumed", "each beam's power lies in 20 MHz")
    return SpotBeams(
        count=p.beam_count,
        radius_km=p.service_radius_km,
        altitude_km=p.altitude_km,
        nadir_power_dbw=p.nadir_power_dbw,
        edge_power_dbw=p.edge_power_dbw,
        nadir_gain_dbi=p.nadir_gain_dbi,
        edge_gain_dbi=p.edge_gain_dbi,
        feeder_loss_db=p.feeder_loss_db,
        floor_dbi=p.back_lobe_dbi,
        reuse=p.reuse,
        pattern=None if p.beam_pattern is None else _beam_pattern(run, p.beam_pattern),
    )


def platform_words(platforms: Platforms) -> str:
    """``127 platforms of 367 beams (assumed layout)``."""
    beams = f" of {platforms.beams.count} beams (assumed layout)" if platforms.beams else ""
    return counted(len(platforms.lat), "platform") + beams


def control_range_db(p: Emission, frame: GeoDataFrame) -> np.ndarray:
    """How much less each platform sends in clear sky."""
    return frame["power_control_db"].fillna(p.power_control_db).to_numpy()


def transmitters(
    p: Emission, run: Run, frame: GeoDataFrame, heard_in_mhz: float = 1.0
) -> Platforms:
    """The platforms of a table with their emissions, under the chosen sky.

    An emission narrower than 1 MHz lies wholly inside it, so its density is not scaled up, unless
    it is heard in a narrower band still.
    """
    own_mhz = frame["bandwidth_mhz"].fillna(p.bandwidth_mhz).to_numpy()
    bandwidth_mhz = np.maximum(own_mhz, min(heard_in_mhz, 1.0))
    eirp = frame["eirp_dbw_mhz"].to_numpy() + to_db(np.maximum(own_mhz, 1.0) / bandwidth_mhz)
    beams = None
    if p.emission == "beams":
        refuse_unused(p, run, ["eirp_dbw"], "with --emission beams")
        if np.isnan(eirp).any():
            beams = _spot_beams(p, run)
        else:
            refuse_unused(p, run, Beams.model_fields, "where every platform has its own e.i.r.p.")
    else:
        refuse_unused(p, run, Beams.model_fields, "without --emission beams")
        if np.isnan(eirp).any() and not changed(p, ["eirp_dbw"]):
            notices.note(
                f"{counted(np.isnan(eirp).sum(), 'platform')} with no eirp_dbw_mhz: taken to send "
                f"the reference {p.eirp_dbw:g} dBW toward the arc."
            )
        eirp = np.where(np.isnan(eirp), p.eirp_dbw - to_db(bandwidth_mhz), eirp)
    warn_overridden(
        p, run, frame, "platform", "eirp_dbw_mhz", "eirp_dbw", "bandwidth_mhz", "emission"
    )
    warn_overridden(p, run, frame, "platform", "power_control_db", "power_control_db")
    warn_overridden(p, run, frame, "platform", "bandwidth_mhz", "bandwidth_mhz")
    backoff_db = control_range_db(p, frame) * (p.sky == "clear")
    if p.sky == "clear" and not backoff_db.any():
        notices.warn("With no --power-control-db, clear sky is the same as rain.")
    return Platforms(
        lat=frame["lat"].to_numpy(),
        lon=frame["lon"].to_numpy(),
        altitude_km=frame["altitude_km"].to_numpy(),
        eirp_dbw_mhz=eirp,
        beams=beams,
        bandwidth_mhz=bandwidth_mhz,
        backoff_db=backoff_db,
    )
