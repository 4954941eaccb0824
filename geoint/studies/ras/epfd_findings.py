"""The tables and the verdict of `ras epfd`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from geoint.core import notices
from geoint.core.wording import counted, figure, listed
from geoint.drawing.figures import Map, Plot
from geoint.framework.layers import with_results
from geoint.framework.result import Result
from geoint.framework.verdict import Verdict
from geoint.methods.s1586 import DataLoss, Simulation, sky_cells
from geoint.methods.s1586.assessment import Assessment, Criteria
from geoint.radio.band import Band
from geoint.radio.judgement import Condition, Judgement, Outcome, rounded_down, stacked
from geoint.radio.limits import Threshold
from geoint.radio.protection import Protection
from geoint.studies.common.sites import doubt_about_band
from geoint.studies.ras.epfd_figures import basis, site_map, site_plots
from geoint.studies.ras.epfd_inputs import System

_MOST_SITES_DRAWN = 4


def epfd_result(
    sites: GeoDataFrame,
    systems: Sequence[System],
    simulations: Sequence[Simulation],
    found: Sequence[Assessment],
    criteria: Criteria,
    frequency_mhz: float,
    is_bundled: bool,
    conditions: Sequence[Condition],
) -> Result:
    """`simulations` and `found` have one item for each site. `is_bundled` is about the sites."""
    threshold, names = criteria.threshold, sites["name"].tolist()
    rows = pd.DataFrame(
        [_site_row(*pair, systems, threshold) for pair in zip(simulations, found, strict=True)]
    )
    layer = with_results(sites.reset_index(drop=True), dict(rows.items()))
    table = layer[["name", "lat", "lon", "diameter_m", "min_elevation_deg", *rows]]
    table = pd.DataFrame(table).assign(site=table["name"])
    by_site = stacked(assessment.judgement.worst() for assessment in found)
    ranked = table.iloc[by_site.worst_first()]
    alone = pd.DataFrame(
        {"site": name, "constellation": system.name, "satellites": len(system.orbits)}
        | {"eirp_dbw": system.emission.eirp_dbw, "step_s": step_s, "days": days}
        | {"satellites_left_out": system.left_out}
        | _loss_columns(
            loss, loss, [system], assessment.judgement[place], assessment.room_db[place]
        )
        for name, simulation, assessment in zip(names, simulations, found, strict=True)
        for place, (system, step_s, days, loss) in enumerate(
            zip(systems, simulation.steps_s, simulation.spans_days, assessment.losses, strict=False)
        )
    )
    cells = [_cells(name, assessment) for name, assessment in zip(names, found, strict=True)]
    _warn_if_not_converged(names, found, systems, criteria.target_db)

    finding = _finding(by_site, names, found, systems, criteria)
    settled_by = _what_would_settle(by_site, found)
    judgement = replace(by_site, settled_by=settled_by).provided(*conditions)
    verdict = Verdict(finding, _subtitle(criteria, frequency_mhz), judgement)
    doubt = doubt_about_band(sites[by_site.fails], frequency_mhz / 1000, bundled=is_bundled)
    sentence = ". ".join(filter(None, [verdict.sentence, doubt]))
    case = _case(systems, threshold, verdict.subtitle)
    figures: dict[str, Map | Plot] = {}
    for rank, row in enumerate(ranked.index[:_MOST_SITES_DRAWN]):
        ending = f"_{rank + 1}" if rank else ""
        sky, distribution = site_plots(names[row], found[row], cells[row], systems, threshold, case)
        figures |= {f"sky{ending}": sky, f"distribution{ending}": distribution}
    summary = {
        **verdict.summary,
        "frequency_mhz": frequency_mhz,
        "threshold_source": threshold.source,
        "threshold_basis": basis(threshold),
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
        sentence,
        summary,
        layers={"sites": layer},
        tables={"sites": ranked, "constellations": alone, "cells": pd.concat(cells)},
        brief=ranked[["site", "result", "data_loss_percent", "deciding_margin_db", *highest]],
        figures=figures | {"map": site_map(sentence, case, layer.loc[ranked.index])},
    )


def _loss_columns(
    whole: DataLoss,
    binding: DataLoss,
    systems: Sequence[System],
    judgement: Judgement,
    room_db: float,
) -> dict[str, Any]:
    def highest(levels: list[float | None]) -> float:
        return float(rounded_down(np.array(levels, dtype=float).max() + room_db, decimals=3))

    return {
        **{name: np.asarray(value).item() for name, value in judgement.columns().items()},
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
    binding = found.losses[found.binding]
    to_0_dbi = peak_dbi if threshold.relative_to_peak else 0.0
    return _loss_columns(whole, binding, systems, found.judgement.worst(), found.room_db.min()) | {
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
        half_db = max(halves_db)
        if assessment.has_enough_trials and half_db > target_db:
            known = f"is known only to ±{half_db:.2f} dB"
            if half_db == np.inf:
                known = "has no upper bound, because a satellite is seldom in sight"
            notices.warn(
                f"After {assessment.trials} trials, the margin of "
                f"{_cause(systems, halves_db.index(half_db))} at {name} {known}. For "
                f"±{target_db:g} dB, raise --max-trials."
            )


def _finding(
    by_site: Judgement,
    names: Sequence[str],
    found: Sequence[Assessment],
    systems: Sequence[System],
    criteria: Criteria,
) -> str:
    row = by_site.worst_first()[0]
    place = found[row].binding
    loss = found[row].losses[place]
    allowed = criteria.allowed_percent if place < len(systems) else criteria.sum_allowed_percent
    opening = by_site.result[row].capitalize()
    if len(names) > 1:
        alike = np.count_nonzero(by_site.outcome == by_site.outcome[row])
        opening += f" at {alike} of {len(names)} sites"
    return (
        f"{opening}: the data loss from {_cause(systems, place)} is {loss.percent:.2f} % at "
        f"{names[row]}, where {allowed:g} % is allowed"
    )


def _what_would_settle(by_site: Judgement, found: Sequence[Assessment]) -> tuple[str, ...]:
    """The inputs that the sites which are not assessed wait for."""
    waiting = [found[row] for row in np.flatnonzero(by_site.outcome == Outcome.NOT_ASSESSED)]
    needed = [each.trials_for_a_pass for each in waiting if not each.has_enough_trials]
    if needed:
        return (f"--max-trials {max(needed)} or more",)
    return ("a smaller --target-db or a higher --max-trials",)


def _subtitle(criteria: Criteria, frequency_mhz: float) -> str:
    threshold = criteria.threshold
    protection = Protection(
        threshold.pfd_dbw_m2,
        "dB(W/m²)",
        threshold.bandwidth_mhz,
        Band.around(frequency_mhz),
        name="epfd threshold" if threshold.relative_to_peak else "threshold",
        source=threshold.source,
    )
    return f"The frequency is {figure(frequency_mhz)} MHz. {protection}"


def _case(systems: Sequence[System], threshold: Threshold, subtitle: str) -> str:
    satellites = counted(sum(len(system.orbits) for system in systems), "satellite")
    return (
        f"{subtitle} The level from {satellites} of {listed(system.name for system in systems)} "
        f"is {basis(threshold)}, and averaged over {threshold.integration_s:g} s."
    )
