"""`geoint haps ci`: Annex 3."""

from typing import TYPE_CHECKING, Literal

import numpy as np
from pandas import DataFrame, concat

from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.drawing.charts import draw_curves
from geoint.drawing.figures import Plot
from geoint.earth.geostationary import slot_name
from geoint.framework.parameters import parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.framework.unused import changed, refuse_unused
from geoint.methods.sf1601 import Receiver, carrier, layouts
from geoint.methods.sf1601.interference import slot_elevation_deg
from geoint.methods.sf1601.layouts import Place
from geoint.studies.haps.deployment import (
    CENTRE,
    flat_layout_km,
    generated,
    source_of,
)
from geoint.studies.haps.emission import (
    EMISSION_HELP,
    PLATFORMS,
    Emission,
    platform_words,
    transmitters,
)
from geoint.studies.haps.satellite import (
    Satellite,
    against_criterion,
    beam_name,
    beam_summary,
    example_receivers,
    receiver,
    required_slot,
)
from geoint.studies.haps.under_beam import UnderBeam, read_under_beam

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

_CASES = {
    "case_1_c_over_i_db": "Case 1: the beam follows the platforms",
    "case_2_c_over_i_db": "Case 2: the beam stays on the equator",
}


class CarrierRatio(Satellite, Emission):
    """The carrier and the cases"""

    uplink_eirp_dbw: float = parameter(
        carrier.UPLINK_EIRP_DBW, "the earth station's e.i.r.p., dBW", ge=-50, le=150
    )
    carrier_bandwidth_mhz: float | None = parameter(
        None, "the band that holds it, MHz (default: --bandwidth-mhz)", ge=1e-3, le=10_000
    )
    required_c_over_i_db: float | None = parameter(
        None, "the C/I that the link needs, for a verdict, dB", ge=-100, le=200
    )
    max_lat_deg: float = parameter(80.0, "the last latitude of the cases, degrees", gt=0, le=81)
    step_deg: float = parameter(2.0, "their step in latitude, degrees", ge=0.1, le=81)
    emission: Literal["side-and-back", "beams"] = parameter("beams", EMISSION_HELP)


@study(CarrierRatio, example="geoint haps ci")
def haps_ci(p: CarrierRatio, run: Run) -> Result:
    """C/I of a geostationary uplink under platforms with spot beams (SF.1601 Annex 3).

    With no platforms given, runs the annex's two cases against latitude: 127 platforms of 367
    beams move north along the satellite's meridian, and the earth station goes with them (case 1)
    or stays on the equator (case 2). --grid or --rings with no centre and no aim point changes
    that layout.

    With platforms in a place, gives their C/I at --slot. The earth station is at the aim point, by
    default the platforms' centre. --within keeps the platforms inside it.
    """
    uplink = carrier.Uplink(p.uplink_eirp_dbw, p.carrier_bandwidth_mhz or p.bandwidth_mhz)
    if p.carrier_bandwidth_mhz is None:
        text = f"the carrier's band is --bandwidth-mhz, {p.bandwidth_mhz:g} MHz"
        notices.assume("carrier_bandwidth_mhz", "assumed", text)
    source, placed = source_of(p, run), changed(p, [*CENTRE, "aim_lat", "aim_lon"])
    if source is None or (source in ("grid", "rings") and not placed):
        return _against_latitude(p, run, uplink)
    return _in_place(p, run, uplink)


def _judged(p: CarrierRatio, ratio_db: float) -> tuple[str, dict[str, float]]:
    """A ratio in words and as summary keys, against the required one if there is one."""
    if (required := p.required_c_over_i_db) is None:
        return f"{ratio_db:.1f} dB", {"c_over_i_db": ratio_db}
    keys = {"c_over_i_db": ratio_db, "margin_db": ratio_db - required}
    return against_criterion(ratio_db, required), keys | {"passes": ratio_db >= required}


def _in_place(p: CarrierRatio, run: Run, uplink: carrier.Uplink) -> Result:
    refuse_unused(p, run, ["max_lat_deg", "step_deg"], "on platforms that stay in one place")
    slot_deg = required_slot(p)
    frame, station = read_under_beam(p, run)
    platforms = transmitters(p, run, frame, uplink.bandwidth_mhz)
    heard = UnderBeam(run, frame, platforms, receiver(p, run), slot_deg, station)
    ratio = carrier.carrier_over_interference(
        heard.platforms, heard.receiver, uplink, slot_deg, station
    )
    words, keys = _judged(p, ratio.c_over_i_db)
    verdict = f"C/I is {words}"
    if np.isinf(ratio.c_over_i_db):
        verdict = f"The Earth hides every platform from {slot_name(slot_deg)}"
    return Result(
        verdict=f"{verdict}.",
        summary={
            **keys,
            "carrier_dbw": ratio.carrier_dbw,
            "interference_dbw": ratio.interference_dbw,
            "carrier_bandwidth_mhz": uplink.bandwidth_mhz,
            "platform_count": len(frame),
            "slot_deg": slot_deg,
            "aim_lat": station.lat,
            "aim_lon": station.lon,
            "aim_elevation_deg": float(slot_elevation_deg(slot_deg, station)),
            **beam_summary(heard.receiver.beam),
            "contributors": heard.contributors,
        },
        layers={"beam": heard.beam_layer, "platforms": heard.platform_layer},
        tables={"platforms": DataFrame(heard.platform_layer.drop(columns="geometry"))},
        brief=heard.contributors.drop(columns=["lat", "lon"]),
        figures={"map": heard.map(verdict)},
    )


def _layout_km(p: CarrierRatio, run: Run) -> Floats:
    if changed(p, ["grid", "rings"]):
        return flat_layout_km(p)
    spacing_km = p.spacing_km or carrier.touching_spacing_km(p.service_radius_km)
    notices.assume(
        "platform_layout",
        "assumed",
        f"127 platforms on six hexagonal rings, {spacing_km:.1f} km apart",
    )
    return layouts.hexagon_km(carrier.RINGS, spacing_km)


def _against_latitude(p: CarrierRatio, run: Run, uplink: carrier.Uplink) -> Result:
    refuse_unused(p, run, [*CENTRE, "aim_lat", "aim_lon", "within"], "with no platforms given")
    slot_deg, offsets_km = p.slot or 0.0, _layout_km(p, run)
    lats = np.union1d(np.arange(0, p.max_lat_deg - 1e-9, p.step_deg).round(9), p.max_lat_deg)
    zeros = np.zeros(len(offsets_km))
    frame = generated(zeros, zeros, PLATFORMS).assign(altitude_km=p.altitude_km)
    platforms = transmitters(p, run, frame, uplink.bandwidth_mhz)
    receivers = example_receivers(p, run)

    def curve(heard_by: Receiver) -> DataFrame:
        ratios = [
            carrier.cases_at_latitude(platforms, offsets_km, heard_by, uplink, Place(lat, slot_deg))
            for lat in lats
        ]
        cases = dict(zip(_CASES, np.transpose(ratios), strict=True))
        return DataFrame({**beam_summary(heard_by.beam), "lat": lats, **cases})

    curves = {beam_name(heard_by.beam): curve(heard_by) for heard_by in receivers}
    table = concat(curves.values(), ignore_index=True)
    lowest = table[list(_CASES)].min(axis=1)
    row, case = int(lowest.argmin()), int(table[list(_CASES)].min().argmin()) + 1
    worst_lat, worst_by = float(table["lat"][row]), receivers[row // len(lats)]
    words, keys = _judged(p, float(lowest[row]))
    verdict = f"C/I is lowest in case {case} at {worst_lat:g}° N: {words}"

    ground = layouts.on_ground(offsets_km, Place(worst_lat, slot_deg))
    moved = generated(ground.lat, ground.lon, PLATFORMS).assign(altitude_km=p.altitude_km)
    station = Place(worst_lat if case == 1 else 0.0, slot_deg)
    heard = UnderBeam(
        run, moved, platforms.at(lat=ground.lat, lon=ground.lon), worst_by, slot_deg, station
    )

    def draw(figure: "FigureBase") -> None:
        for axes, (key, title) in zip(figure.subplots(1, 2), _CASES.items(), strict=True):
            lines = {name: (rows["lat"], rows[key]) for name, rows in curves.items()}
            labels = "Latitude of the platforms' centre, ° N", "C/I, dB"
            draw_curves(axes, lines, labels, p.required_c_over_i_db, columns=2)
            axes.set_title(title, loc="left", pad=44 if p.required_c_over_i_db else 28)

    subtitle = f"{platform_words(platforms)}; uplink of {uplink.eirp_dbw:g} dBW"
    return Result(
        verdict=f"{verdict}.",
        summary={
            **keys,
            "lowest_in_case": case,
            "worst_lat": worst_lat,
            "carrier_bandwidth_mhz": uplink.bandwidth_mhz,
            "platform_count": len(frame),
            "slot_deg": slot_deg,
            "latitudes": table,
        },
        layers={"beam": heard.beam_layer, "platforms": heard.platform_layer},
        tables={"latitudes": table},
        brief=table[table["lat"].isin(lats[np.linspace(0, len(lats) - 1, 5).astype(int)])],
        figures={"latitudes": Plot(verdict, subtitle, draw), "map": heard.map(verdict)},
    )
