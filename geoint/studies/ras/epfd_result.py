"""The tables, verdict and figures of `ras epfd`."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from geoint import shapes
from geoint.core import notices
from geoint.core.wording import counted, listed
from geoint.drawing.figures import Around, Features, Map, Plot
from geoint.drawing.plots.epfd import distribution_plot, sky_plot
from geoint.earth.orbits import Orbits
from geoint.framework.layers import with_results
from geoint.framework.result import Result
from geoint.methods.s1586 import DataLoss, Emission, Simulation, sky_cells
from geoint.methods.s1586.assessment import CURVE_PERCENT, Assessment, Criteria
from geoint.radio.limits import Threshold

_MOST_SITES_DRAWN = 4
_MAP_RADIUS_KM = 300


class System(NamedTuple):
    """A constellation, with the field strength that its emission came from, if it did, and the
    number of satellites in its file that could not be followed."""

    name: str
    orbits: Orbits
    emission: Emission
    field_dbuv_m: float | None
    left_out: int


def epfd_result(
    sites: GeoDataFrame,
    systems: Sequence[System],
    simulations: Sequence[Simulation],
    found: Sequence[Assessment],
    criteria: Criteria,
    frequency_mhz: float,
    doubt: str,
) -> Result:
    """`simulations` and `found` have one item for each site. `doubt` is added to a failure."""
    threshold, names = criteria.threshold, sites["name"].tolist()
    rows = pd.DataFrame(
        [_site_row(*pair, systems, threshold) for pair in zip(simulations, found, strict=True)]
    )
    layer = with_results(sites.reset_index(drop=True), dict(rows.items()))
    table = layer[["name", "lat", "lon", "diameter_m", "min_elevation_deg", *rows]]
    table = pd.DataFrame(table).assign(site=table["name"])
    ranked = table.sort_values(["passes", "margin_db"])
    alone = pd.DataFrame(
        {"site": name, "constellation": system.name, "satellites": len(system.orbits)}
        | {"eirp_dbw": system.emission.eirp_dbw, "step_s": step_s, "days": days}
        | {"satellites_left_out": system.left_out}
        | _loss_columns(loss, loss, [system], assessment)
        for name, simulation, assessment in zip(names, simulations, found, strict=True)
        for system, step_s, days, loss in zip(
            systems, simulation.steps_s, simulation.spans_days, assessment.losses, strict=False
        )
    )
    cells = [_cells(name, assessment) for name, assessment in zip(names, found, strict=True)]
    _warn_if_not_converged(names, found, systems, criteria.target_db)

    verdict = _verdict(ranked, found[ranked.index[0]], systems, criteria, doubt)
    if left_out := sum(system.left_out for system in systems):
        verdict += f". That is without {counted(left_out, 'stale or decayed satellite')}"
    case = _case(systems, threshold, frequency_mhz)
    figures: dict[str, Map | Plot] = {}
    for rank, row in enumerate(ranked.index[:_MOST_SITES_DRAWN]):
        ending = f"_{rank + 1}" if rank else ""
        sky, distribution = _plots(names[row], found[row], cells[row], systems, threshold, case)
        figures |= {f"sky{ending}": sky, f"distribution{ending}": distribution}
    summary = {
        "passes": table["passes"].all(),
        "frequency_mhz": frequency_mhz,
        "threshold_source": threshold.source,
        "threshold_basis": _basis(threshold),
        "bandwidth_mhz": threshold.bandwidth_mhz,
        "integration_s": threshold.integration_s,
        "allowed_percent": criteria.allowed_percent,
        "days": max(simulations[0].spans_days),
        "sites": table,
        "constellations": alone,
        "recommendation": "ITU-R S.1586-1 and M.1583-1",
    }
    highest = [name for name in ("max_eirp_dbw", "max_field_dbuv_m") if table[name].notna().any()]
    return Result(
        verdict,
        summary,
        layers={"sites": layer},
        tables={"sites": ranked, "constellations": alone, "cells": pd.concat(cells)},
        brief=ranked[["site", "passes", "data_loss_percent", "margin_db", *highest]],
        figures=figures | {"map": _map(verdict, case, layer)},
    )


def _basis(threshold: Threshold) -> str:
    return "relative to the peak gain" if threshold.relative_to_peak else "for 0 dBi"


def _loss_columns(
    whole: DataLoss, binding: DataLoss, systems: Sequence[System], found: Assessment
) -> dict[str, Any]:
    def highest(levels: list[float | None]) -> float:
        """Rounded down, and at the low end of the interval, so that this level does pass."""
        given = np.array(levels, dtype=float).max() if found.has_enough_trials else np.nan
        return float(np.floor(1000 * (given + binding.low_margin_db) - 1e-6) / 1000)

    return {
        "passes": binding.passes and found.has_enough_trials,
        "data_loss_percent": whole.percent,
        "data_loss_low_percent": whole.low_percent,
        "data_loss_high_percent": whole.high_percent,
        "margin_db": binding.margin_db,
        "margin_low_db": binding.low_margin_db,
        "margin_high_db": binding.high_margin_db,
        "max_eirp_dbw": highest([system.emission.eirp_dbw for system in systems]),
        "max_field_dbuv_m": highest([system.field_dbuv_m for system in systems]),
    }


def _site_row(
    simulation: Simulation, found: Assessment, systems: Sequence[System], threshold: Threshold
) -> dict[str, Any]:
    """With the threshold and the level on both bases, so that neither is taken for the other."""
    peak_dbi, whole = simulation.telescope.pattern.peak_gain_dbi, found.losses[-1]
    to_0_dbi = peak_dbi * threshold.relative_to_peak
    return _loss_columns(whole, found.binding, systems, found) | {
        "peak_gain_dbi": peak_dbi,
        "threshold_dbw_m2": threshold.pfd_dbw_m2 + to_0_dbi,
        "level_dbw_m2": whole.level_dbw_m2 + to_0_dbi,
        "epfd_threshold_dbw_m2": threshold.pfd_dbw_m2 + to_0_dbi - peak_dbi,
        "epfd_dbw_m2": whole.level_dbw_m2 + to_0_dbi - peak_dbi,
        "trials": found.trials,
        "observations": found.observations,
    }


def _cells(name: str, found: Assessment) -> pd.DataFrame:
    values = {"data_loss_percent": found.cell_percent, "margin_db": found.cell_margin_db}
    return pd.DataFrame({"site": name, **sky_cells()._asdict(), **values})


def _cause(systems: Sequence[System], place: int) -> str:
    return systems[place].name if place < len(systems) else f"{len(systems)} constellations in sum"


def _warn_if_not_converged(
    names: list[str], found: Sequence[Assessment], systems: Sequence[System], target_db: float
) -> None:
    for name, assessment in zip(names, found, strict=True):
        halves_db = [loss.half_interval_db for loss in assessment.losses]
        if not assessment.has_enough_trials:
            notices.warn(
                f"{assessment.trials} trials can miss a rare close satellite, so no level is shown "
                f"to pass at {name}. Raise --max-trials to {assessment.trials_for_a_pass} or more."
            )
        elif (half_db := max(halves_db)) > target_db:
            known = f"is known only to ±{half_db:.2f} dB"
            if half_db == np.inf:
                known = "has no upper bound, because a satellite is seldom in sight"
            notices.warn(
                f"After {assessment.trials} trials, the margin of "
                f"{_cause(systems, halves_db.index(half_db))} at {name} {known}. For "
                f"±{target_db:g} dB, raise --max-trials."
            )


def _verdict(
    ranked: pd.DataFrame,
    worst: Assessment,
    systems: Sequence[System],
    criteria: Criteria,
    doubt: str,
) -> str:
    failing, several = (~ranked["passes"]).sum(), len(ranked) > 1
    loss, place = worst.binding, worst.losses.index(worst.binding)
    allowed = criteria.allowed_percent if place < len(systems) else criteria.sum_allowed_percent
    finding = (
        f"the data loss from {_cause(systems, place)} is {loss.percent:.2f} % at "
        f"{ranked['name'].iloc[0]}, where {allowed:g} % is allowed"
    )
    if np.isfinite(loss.half_interval_db) and np.isfinite(loss.margin_db):
        finding += f", and the margin is {loss.margin_db:.2f} ± {loss.half_interval_db:.2f} dB"
    elif np.isfinite(loss.low_margin_db):
        finding += f", and the margin is {loss.low_margin_db:.2f} dB or more"
    else:
        finding += ", because its satellites are seldom or never in sight"
    if not failing:
        return f"Passes{f' at all {len(ranked)} sites' * several}: {finding}"
    where = f" at {failing} of {len(ranked)} sites" * several
    if loss.margin_db < 0:
        return f"Fails{where}: {finding}{doubt and '. '}{doubt}"
    reason = "The margin's 95 % interval reaches below 0 dB"
    if not worst.has_enough_trials:
        reason = f"A pass needs {worst.trials_for_a_pass} trials, and there were {worst.trials}"
    return f"Not shown to pass{where}: {finding}. {reason}"


def _case(systems: Sequence[System], threshold: Threshold, frequency_mhz: float) -> str:
    satellites = counted(sum(len(system.orbits) for system in systems), "satellite")
    return (
        f"{satellites} of {listed(system.name for system in systems)} at {frequency_mhz:g} MHz. "
        f"The threshold is {threshold.pfd_dbw_m2:.1f} dB(W/m²) {_basis(threshold)}, averaged over "
        f"{threshold.integration_s:g} s ({threshold.source})."
    )


def _plots(
    name: str,
    found: Assessment,
    cells: pd.DataFrame,
    systems: Sequence[System],
    threshold: Threshold,
    case: str,
) -> tuple[Plot, Plot]:
    whole, allowed = found.losses[-1], found.allowed_percent
    what = "The data loss" if len(systems) == 1 else "In sum, the data loss"
    title = f"{what} at {name} is {whole.percent:.2f} %, where {allowed:g} % is allowed"
    sample = (
        f"Each cell rests on {found.trials} trials. The telescope does not point in grey cells."
    )
    labels = [*(system.name for system in systems), "All in sum"]
    quantity = "epfd" if threshold.relative_to_peak else "Sum of pfd times gain"
    return sky_plot(title, f"{case} {sample}", cells, allowed), distribution_plot(
        title,
        case,
        {
            n: (levels, CURVE_PERCENT)
            for n, levels in zip(labels, found.curves_dbw_m2, strict=False)
        },
        level_label=f"{quantity}, {_basis(threshold)}, dB(W/m²)",
        threshold_db=threshold.pfd_dbw_m2,
        allowed_percent=allowed,
    )


def _map(verdict: str, case: str, sites: GeoDataFrame) -> Map:
    around = [
        shapes.geodesic_circle(lat=lat, lon=lon, radius_km=_MAP_RADIUS_KM)
        for lat, lon in zip(sites["lat"], sites["lon"], strict=True)
    ]
    percent = sites["data_loss_percent"].map(": {:.2f} %".format)
    sites = sites.assign(label=sites["name"].str[:26] + percent).sort_values("margin_db")
    return Map(
        verdict,
        f"{case} Each label gives the data loss.",
        Around(shapely.GeometryCollection(around)),
        [
            Features(sites[sites["passes"]], "Site that passes", "site", names="label"),
            Features(sites[~sites["passes"]], "Site that fails", "harmed_site", names="label"),
        ],
    )
