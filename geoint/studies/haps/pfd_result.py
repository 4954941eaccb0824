"""The result of `geoint haps pfd`: its verdict, summary and figures."""

from collections.abc import Mapping

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame

from geoint import shapes
from geoint.core import notices
from geoint.core.wording import counted, listed
from geoint.drawing.figures import Around, Features, Map, Plot
from geoint.drawing.plots.haps import eirp_limit_plot, mask_plot
from geoint.drawing.style import Role
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.methods.haps_pfd.agreement import Assessment
from geoint.methods.haps_pfd.directions import AZIMUTH_EDGES_DEG, EirpLimits, eirp_limits
from geoint.methods.haps_pfd.illumination import Illumination
from geoint.methods.haps_pfd.scope import Scope
from geoint.radio.limits.haps_kinds import ArrivalLimit
from geoint.studies.haps import pfd_tables
from geoint.studies.haps.pfd_tables import Zones

_MOST_WITH_DIRECTIONS = 10
_MOST_NAMED = 8
_MOST_IN_FULL, _MOST_SYMBOLS = 4, 30  # administrations in a verdict
_PART_OUTCOME = "meets the pfd limits that were examined"
_LEAST_VIEW_KM = 100.0
_ZONE_ROLES: tuple[Role, ...] = ("beam", "outline")
_BRIEF = ["country", "administration", "margin_db", "mask", "platform", "agreement_needed"]


def pfd_result(run: Run, frame: GeoDataFrame, assessment: Assessment, scope: Scope) -> Result:
    """Everything that the assessment of a table of platforms shows."""
    names, downlink = frame["name"].tolist(), assessment.platforms[0].downlink
    pairs = pfd_tables.pair_table(assessment, names)
    layers = _layers(run, frame, assessment, pairs)
    countries = DataFrame(layers["worst_case"].drop(columns="geometry"))
    worst_first = np.argsort(assessment.margins_db, kind="stable")[:_MOST_WITH_DIRECTIONS]
    if len(worst_first) < len(frame):
        notices.note(
            f"The highest e.i.r.p. by direction is given for the {len(worst_first)} platforms with "
            "the least margins. The platforms layer gives the highest peak e.i.r.p. of every one."
        )
    directions = [(names[row], eirp_limits(assessment, row)) for row in worst_first]
    by_direction, by_azimuth = pfd_tables.direction_tables(directions)

    asked = assessment.whom_to_ask()
    max_eirp = float(np.fmin.reduce(assessment.max_eirp_dbw_mhz))
    at_any_eirp = pairs["country"][pairs["margin_db"].isna()].unique().tolist()
    is_whole = scope.is_whole and run.borders is None
    finding = _finding(run, asked, countries, scope)
    frequencies = listed(f"{value:g}" for value in sorted(set(frame["frequency_ghz"])))
    case = (
        f"{counted(len(frame), 'platform')} at {frequencies} GHz, "
        f"{'each judged alone ' * (len(frame) > 1)}against {scope.words}; {downlink.words}."
    )
    figures: dict[str, Map | Plot] = {"map": _map(finding, case, layers)}
    worst = assessment.platforms[worst_first[0]]
    in_force = [x for x in scope.limits if x.only_in is None or (pairs["mask"] == x.name).any()]
    if masks := [limit for limit in in_force if isinstance(limit, ArrivalLimit)]:
        figures["mask"] = _mask_plot(case, directions[0][0], worst, masks)
    if np.isfinite(directions[0][1].max_eirp_dbw_mhz).any():
        figures["eirp"] = _direction_plot(case, *directions[0])
    brief = countries.sort_values("agreement_needed", ascending=False, kind="stable")
    return Result(
        verdict=finding + _power_sentence(max_eirp, at_any_eirp, is_whole),
        summary={
            "passes": not (asked.symbols or asked.other_areas),
            "coordinate_with": asked.symbols,
            "other_areas": asked.other_areas,
            "margin_db": countries["margin_db"].min(),
            "max_eirp_dbw_mhz": max_eirp,
            "agreement_needed": countries["country"][countries["agreement_needed"]].tolist(),
            "agreement_at_any_eirp": at_any_eirp,
            "countries": countries,
            "eirp_by_azimuth": by_azimuth,
            "frequency_ghz": worst.frequency_ghz,
            "masks": [limit.name for limit in scope.limits],
            "mask_sources": [limit.source for limit in scope.limits],
            "not_examined": list(scope.not_examined),
            "gas_loss": downlink.counts_gas,
            "loss_model": downlink.loss.name if downlink.loss else "free-space",
            "platform_count": len(frame),
            "recommendation": scope.title,
        },
        layers=layers,
        tables={
            "countries": countries,
            "pairs": pairs.reset_index(drop=True),
            "eirp_by_azimuth": by_azimuth,
            "eirp_by_direction": by_direction,
        },
        brief=brief[_BRIEF + ["limits_exceeded"] * bool(at_any_eirp)],
        figures=figures,
    )


def _layers(
    run: Run, frame: GeoDataFrame, assessment: Assessment, pairs: DataFrame
) -> dict[str, GeoDataFrame]:
    limits = assessment.limits
    zones = {x.name: [assessment.zone(row, x) for row in range(len(frame))] for x in limits}
    _warn_of_near_borders(run, assessment, zones)
    united = [assessment.where_it_applies(x, shapely.union_all(zones[x.name])) for x in limits]
    return {
        "exceedance": run.zone_layer(united, {"mask": list(zones)}),
        "coordination": pfd_tables.coordination_layer(run, assessment, zones),
        "worst_case": pfd_tables.country_layer(assessment, pairs),
        "platforms": pfd_tables.platform_layer(frame, assessment),
    }


def _warn_of_near_borders(run: Run, assessment: Assessment, zones: Zones) -> None:
    """Name those who are not asked, but whom a zone misses by less than the borders' error."""
    asked, owners = assessment.whom_to_ask(), np.array(assessment.owners)
    for protected in dict.fromkeys(limit.only_in for limit in assessment.limits):
        names = [limit.name for limit in assessment.limits if limit.only_in == protected]
        others = {
            area.administration or area.name
            for area in assessment.areas
            if protected is not None and area.administration not in protected
        }
        for owner in dict.fromkeys(assessment.owners):
            rows = np.flatnonzero(owners == owner).tolist()
            own = [zones[name][row] for name in names for row in rows]
            besides = {owner, *asked.symbols, *asked.other_areas, *others}
            run.warn_of_near_borders(shapely.union_all(own), besides)


def _finding(run: Run, asked: shapes.Administrations, countries: DataFrame, scope: Scope) -> str:
    """Whose agreement is needed, in one sentence."""
    margins = countries.dropna(subset="margin_db")
    least = "".join(f"{row.margin_db:.1f} dB, in {row.country}" for row in margins[:1].itertuples())
    over = countries["administration"][countries["agreement_needed"]]
    worst_first = [
        symbol for symbol in dict.fromkeys([*over, *asked.symbols]) if symbol in asked.symbols
    ]
    names = listed(map(run.territories.label, worst_first), _MOST_IN_FULL)
    if len(worst_first) > _MOST_IN_FULL:
        names = f"{len(worst_first)} administrations ({listed(worst_first, _MOST_SYMBOLS)})"
    whom = [f"from {names}"] * bool(worst_first)
    if asked.other_areas:
        whom.append(f"for {listed(asked.other_areas)} (disputed, or with no ITU administration)")
    if whom:
        worst = f"; the least margin is {least}" * bool(least)
        worst = f" under {scope.words}" * (not scope.is_whole) + worst
        return f"Agreement is needed {', and '.join(whom)}{worst}"
    none = "No agreement is needed" + " from a country in --borders" * (run.borders is not None)
    reason = (
        f"the least margin is {least}" if least else "no protected foreign territory is near enough"
    )
    return f"{none} under {scope.words}: {reason}"


def _power_sentence(max_eirp_dbw_mhz: float, at_any_eirp: list[str], is_whole: bool) -> str:
    sentence = ""
    if np.isfinite(max_eirp_dbw_mhz):
        outcome = "needs no agreement" if is_whole and not at_any_eirp else _PART_OUTCOME
        level = np.floor(10 * max_eirp_dbw_mhz + 1e-9) / 10
        sentence = f". A peak e.i.r.p. density of up to {level:.1f} dB(W/MHz) {outcome}"
    if at_any_eirp:
        sentence += f". At this distance, {listed(at_any_eirp)} must agree whatever the e.i.r.p. is"
    return sentence


def _map(title: str, case: str, layers: Mapping[str, GeoDataFrame]) -> Map:
    """The zones over each limit, the foreign ground in them, and each country's worst point."""
    zones, worst, platforms = layers["exceedance"], layers["worst_case"], layers["platforms"]
    over = worst[worst["agreement_needed"]]
    labels = [
        name + f" {margin_db:.1f} dB".replace("-", "−") * (margin_db < 0)
        for name, margin_db in zip(over["country"], over["margin_db"], strict=True)
    ]
    outlines = [Features(zones.dissolve(), "Over at least one limit", "beam")]
    if len(zones) <= len(_ZONE_ROLES):
        outlines = [
            Features(zones[row : row + 1], f"Over the {name} limit", _ZONE_ROLES[row])
            for row, name in enumerate(zones["mask"])
        ]
    abroad = layers["coordination"].dissolve("country")
    items = [
        Features(abroad, "Foreign territory over a limit", "exceedance"),
        *outlines,
        Features(over.assign(label=labels), "A country's worst point", "worst_case", names="label"),
        Features(
            platforms, "Platform", "site", names="name" if len(platforms) <= _MOST_NAMED else None
        ),
    ]
    first = platforms.iloc[0]
    least = shapes.geodesic_circle(lat=first["lat"], lon=first["lon"], radius_km=_LEAST_VIEW_KM)
    framed = shapely.GeometryCollection([least, *zones.geometry, *platforms.geometry])
    return Map(title, case, Around(framed), items)


def _mask_plot(case: str, name: str, platform: Illumination, limits: list[ArrivalLimit]) -> Plot:
    paths = platform.paths(np.linspace(platform.horizon_deg, 90, 2000))
    arrival_deg = paths.arrival_deg[-1]
    masks = {f"The {limit.name} mask": limit.mask.limit_db(arrival_deg) for limit in limits}
    excess_db = -min(platform.profile(limit.mask).margin_db.min() for limit in limits)
    finding = f"is up to {excess_db:.1f} dB over a" if excess_db > 0 else "stays under every"
    title = f"Over all the ground in sight, at home or abroad, the pfd of {name} {finding} mask"
    curves = {"pfd at sea level": (paths.arrival_deg[0], paths.pfd_dbw_m2_mhz[0])}
    if height_km := platform.downlink.ground_height_km:
        curves[f"pfd at {1000 * height_km:g} m"] = arrival_deg, paths.pfd_dbw_m2_mhz[-1]
    return mask_plot(title, case, arrival_deg, curves, masks)


def _direction_plot(case: str, name: str, limits: EirpLimits) -> Plot:
    levels = limits.max_eirp_dbw_mhz
    title = (
        f"The highest e.i.r.p. density that meets the pfd limits abroad, from {name}: "
        f"{levels.min():.1f} dB(W/MHz) in the strictest direction"
    )
    return eirp_limit_plot(title, case, AZIMUTH_EDGES_DEG, limits.off_nadir_edges_deg, levels)
