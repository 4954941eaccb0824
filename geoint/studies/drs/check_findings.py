"""The tables and the verdicts of `drs check`."""

from dataclasses import replace

import numpy as np
from geopandas import GeoDataFrame
from pandas import DataFrame, Series

from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.core.errors import InputError, nearest_spelling
from geoint.core.wording import listed
from geoint.drawing.plots.relay import LEVEL_UNIT
from geoint.drawing.plots.station import StationPlots
from geoint.earth.extreme_refraction import sea_horizon
from geoint.earth.horizon import Horizons
from geoint.framework.layers import with_results
from geoint.framework.run import Run
from geoint.framework.verdict import Verdict
from geoint.methods.f1509.compliance import (
    FINDINGS,
    Findings,
    Rules,
    antenna_groups,
    check_stations,
    rounded_margin_db,
    slot_paths,
)
from geoint.methods.f1509.limits import (
    AVOIDANCE_ABOVE_DBW_MHZ,
    AVOIDANCE_DEG,
    Limits,
    time_division_db,
)
from geoint.methods.f1509.region import AllowedEirp
from geoint.methods.f1509.relay import BAND
from geoint.methods.f1509.shielding import ClosedGaps, TerrainCheck, kindest_margin_db
from geoint.methods.f1509.stations import Stations
from geoint.radio.judgement import Judgement, Outcome, judge, rounded_down
from geoint.radio.protection import Protection
from geoint.studies.common.terrain import report_gaps
from geoint.studies.drs.check_inputs import Siting

SHOWN = [
    *("name", "kind", "result", "clause", "margin_db"),
    *("worst_slot_deg", "separation_deg", "max_eirp_dbw_mhz"),
]
_DEFAULTS = ["eirp_dbw_mhz", "gain_dbi", "azimuth_deg", "elevation_deg", "height_m"]
_LIMIT_OF_CLAUSE = {  # its field in `Limits`, and its name in a subtitle
    "1.1": ("hub_slot_dbw_mhz", "limit of recommends 1.1, up to 20° elevation,"),
    "1.2": ("hub_envelope_dbw_mhz", "limit of recommends 1.2, up to 5° elevation,"),
    "1.3": ("hub_rain_dbw_mhz", "limit of recommends 1.3, in rain,"),
    "2 slot": ("subscriber_slot_dbw_mhz", "limit toward a protected position"),
    "2 rain": ("subscriber_rain_dbw_mhz", "limit toward a protected position, in rain,"),
    "2 arc": ("subscriber_arc_dbw_mhz", "limit toward the geostationary arc"),
    "none": ("subscriber_arc_dbw_mhz", "limit toward the geostationary arc"),
}


def judge_stations(
    run: Run, names: Series, stations: Stations, rules: Rules, siting: Siting
) -> tuple[Findings, Judgement, dict[str, Floats]]:
    """What each station is allowed, its judgement, and the gaps in the terrain round it."""
    findings = check_stations(stations, rules, siting.measured)
    kindest_db = kindest_margin_db(findings, rules, siting.measured)
    # A station with no horizon and no terrain model has the sea's horizon, which has no gaps.
    is_shielded = (siting.measured.profile >= 0) | bool(run.flags.given("dem"))
    if is_shielded.any():
        closed_db = kindest_margin_db(findings, rules, ClosedGaps(**vars(siting.measured)))
        kindest_db = np.where(is_shielded, closed_db, kindest_db)
    has_gaps = is_shielded & ((siting.measured.profile < 0) | siting.measured.has_gaps)
    gaps = {}
    if siting.survey is not None:
        work = TerrainCheck(stations[siting.on_terrain], rules, siting.survey)
        parts = list(run.chunks("Horizons", work, work.parts))
        gaps = {name: np.full(len(names), np.nan) for name in ("void_km", "outside_km")}
        columns = {name: getattr(findings, name).copy() for name in FINDINGS}
        for name, column in {**columns, **gaps, "kindest_margin_db": kindest_db}.items():
            column[siting.on_terrain] = np.concatenate([part[name] for part in parts])
        findings = replace(findings, **columns)
        has_gaps &= gaps["void_km"] + gaps["outside_km"] != 0
        report_gaps(names, gaps["void_km"], gaps["outside_km"], siting.survey.radius_km)

    judgement = judge(findings.margin_db, known_margin_db=kindest_db)
    is_open = judgement.outcome == Outcome.NOT_ASSESSED
    unknowns = {
        "azimuth_deg": stations.is_subscriber & np.isnan(stations.azimuth_deg),
        "the missing terrain or horizon": has_gaps,
    }
    settled_by = tuple(name for name, rows in unknowns.items() if (rows & is_open).any())
    return findings, replace(judgement, settled_by=settled_by), gaps


def station_layer(
    frame: GeoDataFrame,
    findings: Findings,
    judgement: Judgement,
    siting: Siting,
    blanks: DataFrame,
    gaps: dict[str, Floats],
) -> GeoDataFrame:
    """The user's table with the values that were used, and the results. A margin is blank where
    its clause does not apply or protects nothing in sight."""
    stations, is_dish = findings.stations, findings.stations.is_subscriber

    def finite(values: Floats) -> Floats:
        return np.where(np.isfinite(values), values, np.nan)

    def margin(allowed: Floats) -> Floats:
        return finite(rounded_margin_db(allowed, stations.eirp_dbw_mhz))

    used = frame.assign(
        height_m=np.round(1000 * stations.height_km, 6),
        eirp_dbw_mhz=stations.eirp_dbw_mhz,
        elevation_deg=stations.elevation_deg,
        gain_dbi=frame["gain_dbi"].mask(blanks["gain_dbi"].to_numpy(), stations.gain_dbi),
        sector_deg=np.where(is_dish, np.nan, stations.sector_deg),
        power_control_db=stations.power_control_db,
    )
    horizon = np.where(siting.on_terrain, "terrain", "sea")
    results = {
        **judgement.columns(),
        "clause": findings.clause,
        "margin_db": finite(findings.margin_db),
        "max_eirp_dbw_mhz": rounded_down(findings.max_eirp_dbw_mhz, is_a_limit=True),
        "worst_slot_deg": findings.worst_slot_deg,
        "separation_deg": findings.separation_deg,
        "slot_azimuth_deg": findings.slot_azimuth_deg,
        "slot_elevation_deg": findings.slot_elevation_deg,
        "slots_visible": findings.slots_visible.astype(int),
        "slot_margin_db": margin(findings.slot_dbw_mhz),
        "rain_margin_db": margin(findings.rain_dbw_mhz),
        "envelope_margin_db": margin(np.where(is_dish, np.inf, findings.elsewhere_dbw_mhz)),
        "arc_margin_db": margin(np.where(is_dish, findings.elsewhere_dbw_mhz, np.inf)),
        "arc_separation_deg": findings.arc_separation_deg,
        "horizon": np.where(siting.measured.profile >= 0, "measured", horizon),
    }
    _warn_of_pointing(frame["name"][findings.points_near_arc])
    return with_results(used, results | gaps | {"defaults": _blank_names(blanks)})


def _blank_names(blanks: DataFrame) -> np.ndarray:
    """For each row, the names of its blank columns. Few sets occur, so each is worded once."""
    codes = blanks[_DEFAULTS].to_numpy() @ 2 ** np.arange(len(_DEFAULTS))
    texts = [
        " ".join(name for bit, name in enumerate(_DEFAULTS) if code >> bit & 1)
        for code in range(2 ** len(_DEFAULTS))
    ]
    return np.array(texts, dtype=object)[codes]


def _warn_of_pointing(names: Series) -> None:
    if len(names):
        notices.warn(
            f"{listed(names)}: the e.i.r.p. is above {AVOIDANCE_ABOVE_DBW_MHZ:+g} dB(W/MHz) and "
            f"the beam is within {AVOIDANCE_DEG:g}° of the geostationary arc. See Table 21-1 of "
            "the Radio Regulations (second-hand). That table is not part of this verdict."
        )


def station_paths(
    row: Series, station: Stations, rules: Rules, horizons: Horizons, kindest_db: float
) -> StationPlots:
    """Work out the paths of the station whose results are `row`."""
    _, rules = next(antenna_groups(station, rules))
    paths = slot_paths(station, rules, horizons)
    seen, allowed = paths.seen, np.minimum(paths.clear_dbw_mhz, paths.rain_dbw_mhz)[0]
    margin_db = rounded_margin_db(allowed, station.eirp_dbw_mhz)
    # With the unknowns at their kindest, no position has less margin than the station has.
    judgement = judge(margin_db, known_margin_db=np.maximum(margin_db, kindest_db))
    allowed = np.where(seen.visible[0], allowed, np.nan)
    slots = {
        "name": row["name"],
        "slot_deg": rules.slots_deg,
        "visible": seen.visible[0],
        "azimuth_deg": seen.azimuth_deg[0],
        "geometric_elevation_deg": seen.geometric_deg[0],
        "horizon_deg": np.maximum(seen.horizon_deg[0], sea_horizon(station.height_km).most_deg),
        "lowest_elevation_deg": seen.low_deg[0],
        "highest_elevation_deg": seen.high_deg[0],
        "elevation_deg": paths.elevation_deg[0],
        "separation_deg": paths.separation_deg[0],
        "max_eirp_dbw_mhz": rounded_down(allowed, is_a_limit=True),
        "margin_db": rounded_margin_db(allowed, station.eirp_dbw_mhz),
        "result": judgement.result,
    }
    return StationPlots(row, station, rules, horizons, DataFrame(slots))


def row_named(worst_first: DataFrame, name: str) -> int:
    """The worst of the stations of that name."""
    names = worst_first["name"]
    rows = names.index[names.str.casefold() == name.casefold()]
    if rows.empty:
        raise InputError(f"No station is named {name!r}.{nearest_spelling(name, names)}")
    return int(rows[0])


def station_verdict(worst_first: DataFrame, judgement: Judgement, limits: Limits) -> Verdict:
    """The verdict on all the stations. Its subtitle gives the limit that binds the worst."""
    worst, count = worst_first.iloc[0], len(worst_first)
    clause = f"recommends {worst['clause'].split()[0]}"
    if worst["passes"]:
        text = f"All {count:,} stations pass" if count > 1 else f"{worst['name']} passes"
        if worst["clause"] == "none":
            text += ": no part of the arc is in sight"
        else:
            text += f"; the least margin is {worst['margin_db']:.2f} dB, under {clause}"
    elif not judgement.fails.any():
        unsettled, who = (~judgement.passes).sum(), worst["name"]
        lead = f"{who} is not assessed: it"
        if count > 1:
            verb = "is" if unsettled == 1 else "are"
            lead = f"{unsettled:,} of {count:,} stations {verb} not assessed; {who}"
        text = f"{lead} may exceed {clause} by {-worst['margin_db']:.2f} dB"
    else:
        failing, who = judgement.fails.sum(), worst["name"]
        if count > 1:
            verb = "fails" if failing == 1 else "fail"
            who = f"{failing:,} of {count:,} stations {verb}; the worst, {who},"
        text = f"{who} exceeds {clause} by {-worst['margin_db']:.2f} dB"
    return Verdict(
        text, limit_in_words(limits, worst["clause"], worst["transmit_fraction"]), judgement
    )


def region_verdict(
    allowed: AllowedEirp,
    judgement: Judgement,
    hub: Stations,
    rules: Rules,
    where: str,
    failing_percent: float,
) -> Verdict:
    """The verdict on one hub, anywhere in the region that is called `where`."""
    low, high = rounded_down(
        [allowed.lowest_dbw_mhz, allowed.highest_dbw_mhz], decimals=1, is_a_limit=True
    )
    eirp = hub.eirp_dbw_mhz[0]
    span = f"{low:+.1f} to {high:+.1f}" if high > low else f"{low:+.1f}"
    outcome = f"fails over {failing_percent:.1f} % of the area"
    if judgement.passes:
        outcome = "passes everywhere"
    text = f"In {where}, a hub may use {span} {LEVEL_UNIT}; a hub at {eirp:+g} {outcome}"
    worst = replace(hub, lat=np.array([allowed.lowest_lat]), lon=np.array([allowed.lowest_lon]))
    clause = check_stations(worst, rules).clause[0]
    return Verdict(text, limit_in_words(rules.limits, clause, hub.transmit_fraction[0]), judgement)


def limit_in_words(limits: Limits, clause: str, transmit_fraction: float) -> str:
    """The subtitle that names one clause's limit, its bandwidth and the band."""
    field, name = _LIMIT_OF_CLAUSE[clause]
    limit_dbw, source = getattr(limits, field), ""
    if field.startswith("hub") and transmit_fraction < 1:
        limit_dbw += float(time_division_db(transmit_fraction))
        source = "with Note 3"
    return str(Protection(limit_dbw, "dBW", 1.0, BAND, name=name, source=source))
