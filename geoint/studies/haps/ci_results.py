"""The results of `geoint haps ci`: for platforms in one place, and against latitude."""

from collections.abc import Iterable, Sequence
from itertools import product
from typing import Any

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame, concat

from geoint.core.arrays import Floats
from geoint.drawing.figures import Features
from geoint.drawing.plots.haps import latitude_plot
from geoint.earth.geostationary import slot_name
from geoint.framework.layers import point_layer
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.methods.sf1601 import Uplink, carrier_over_interference, criteria
from geoint.methods.sf1601.carrier import MovingDeployment, failing_zone, worst_station
from geoint.studies.haps.deployment import numbered_platforms
from geoint.studies.haps.emission import PLATFORMS
from geoint.studies.haps.under_beam import UnderBeam
from geoint.studies.haps.wording import against_criterion, beam_summary, beam_words, platform_words

_CASES = {
    "case_1_c_over_i_db": "Case 1: the beam follows the platforms",
    "case_2_c_over_i_db": "Case 2: the beam stays on the equator",
}


def in_one_place(case: UnderBeam, uplink: Uplink, required_db: float | None) -> Result:
    """C/I of the earth station at the aim point."""
    ratio = carrier_over_interference(
        case.platforms, case.receiver, uplink, case.slot_deg, case.aim
    )
    words, keys = _judged(ratio.c_over_i_db, required_db)
    verdict = f"C/I is {words}"
    if np.isinf(ratio.c_over_i_db):
        verdict = f"The Earth hides every platform from {slot_name(case.slot_deg)}"
    layers, zones = {"worst_case": _worst_station_layer(case, uplink)}, []
    if required_db is not None:
        zone = failing_zone(case.platforms, case.receiver, uplink, case.slot_deg, required_db)
        properties = {"slot_deg": case.slot_deg, "required_c_over_i_db": required_db}
        layers["exceedance"] = case.run.zone_layer([case.run.clip(zone)], properties)
        label = f"Earth stations with a C/I under {required_db:g} dB"
        zones = [Features(layers["exceedance"], label, "exceedance")]
    return Result(
        verdict=verdict,
        summary={
            **keys,
            "carrier_dbw": ratio.carrier_dbw,
            "interference_dbw": ratio.interference_dbw,
            "carrier_bandwidth_mhz": uplink.bandwidth_mhz,
            "platform_count": len(case.frame),
            **case.summary,
        },
        layers={"beam": case.beam_layer, "platforms": case.platform_layer, **layers},
        tables={"platforms": DataFrame(case.platform_layer.drop(columns="geometry"))},
        brief=case.contributors.drop(columns=["lat", "lon"]),
        figures={"map": case.map(verdict, zones)},
    )


def against_latitude(
    run: Run, deployments: Sequence[MovingDeployment], lats: Floats, required_db: float | None
) -> Result:
    """The two cases for each satellite beam, and a map of the one with the lowest C/I."""
    curves = {beam_words(one.receiver.beam): _curves(one, lats) for one in deployments}
    table = concat(curves.values(), ignore_index=True)
    ratios_db = table[list(_CASES)].to_numpy()
    row, column = np.unravel_index(ratios_db.argmin(), ratios_db.shape)
    case, worst_lat, worst = (
        int(column) + 1,
        float(table["lat"][row]),
        deployments[row // len(lats)],
    )
    words, keys = _judged(float(ratios_db.min()), required_db)
    verdict = f"C/I is lowest in case {case} at {worst_lat:g}° N: {words}"

    platforms, station = worst.platforms_at(worst_lat), worst.station(case, worst_lat)
    frame = numbered_platforms(platforms.lat, platforms.lon, PLATFORMS)
    frame = frame.assign(altitude_km=platforms.altitude_km)
    lowest = UnderBeam(run, frame, platforms, worst.receiver, worst.slot_deg, station)
    panels = {
        title: {beam: (lats, rows[key]) for beam, rows in curves.items()}
        for key, title in _CASES.items()
    }
    point = {"lat": worst_lat, "lon": worst.slot_deg, "case": case, **keys}
    layers = {"worst_case": point_layer(DataFrame([point | beam_summary(worst.receiver.beam)]))}
    if required_db is not None:
        layers["exceedance"] = _failing_latitudes(curves.values(), worst.slot_deg, required_db)
    subtitle = f"{platform_words(platforms)}; uplink of {worst.uplink.eirp_dbw:g} dBW"
    return Result(
        verdict=verdict,
        summary={
            **keys,
            "lowest_in_case": case,
            "worst_lat": worst_lat,
            "carrier_bandwidth_mhz": worst.uplink.bandwidth_mhz,
            "platform_count": len(frame),
            "slot_deg": worst.slot_deg,
            "latitudes": table,
        },
        layers={"beam": lowest.beam_layer, "platforms": lowest.platform_layer, **layers},
        tables={"latitudes": table},
        brief=table[table["lat"].isin(lats[np.linspace(0, len(lats) - 1, 5).astype(int)])],
        figures={
            "latitudes": latitude_plot(verdict, subtitle, panels, required_db),
            "map": lowest.map(verdict),
        },
    )


def _worst_station_layer(case: UnderBeam, uplink: Uplink) -> GeoDataFrame:
    """The place of the earth station whose beam would receive the most interference."""
    rows = []
    if station := worst_station(case.platforms, case.receiver, case.slot_deg):
        link = case.platforms, case.receiver, uplink, case.slot_deg
        rows.append((*station, carrier_over_interference(*link, station).c_over_i_db))
    return point_layer(DataFrame(rows, columns=["lat", "lon", "c_over_i_db"], dtype=float))


def _failing_latitudes(curves: Iterable[DataFrame], lon: float, required_db: float) -> GeoDataFrame:
    """The stretches of the meridian where the platforms' centre gives too low a C/I. Each runs on
    to the next latitude that passes, so that it errs outward."""
    rows, lines = [], []
    for curve, (case, key) in product(curves, enumerate(_CASES, start=1)):
        failing, lats = np.flatnonzero(curve[key] < required_db), curve["lat"].to_numpy()
        for stretch in filter(len, np.split(failing, np.flatnonzero(np.diff(failing) > 1) + 1)):
            span = lats[max(stretch[0] - 1, 0) : stretch[-1] + 2]
            rows.append(
                (case, curve["beamwidth_deg"][0], *span[[0, -1]], curve[key][stretch].min())
            )
            lines.append(shapely.linestrings(np.full_like(span, lon), span))
    columns = ["case", "beamwidth_deg", "south_lat", "north_lat", "c_over_i_db"]
    return GeoDataFrame(DataFrame(rows, columns=columns), geometry=lines, crs=4326)


def _curves(deployment: MovingDeployment, lats: Floats) -> DataFrame:
    ratios = np.transpose([deployment.c_over_i_db(lat) for lat in lats])
    cases = dict(zip(_CASES, ratios, strict=True))
    return DataFrame({**beam_summary(deployment.receiver.beam), "lat": lats, **cases})


def _judged(ratio_db: float, required_db: float | None) -> tuple[str, dict[str, Any]]:
    """A ratio in words and as summary keys, against the required one if there is one."""
    if required_db is None:
        return f"{ratio_db:.1f} dB", {"c_over_i_db": ratio_db}
    keys = {"c_over_i_db": ratio_db, **criteria.at_least(ratio_db, required_db)}
    return against_criterion(ratio_db, required_db), keys
