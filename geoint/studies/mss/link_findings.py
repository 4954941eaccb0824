"""The tables, the layer and the verdict of `mss link`."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from geoint.core.wording import counted, listed
from geoint.drawing.plots.mss import number
from geoint.framework.layers import with_results
from geoint.methods.m1143.links import (
    DigitalRoute,
    Performance,
    Route,
    cause_of_failure,
    share_percent,
)
from geoint.methods.m1143.thresholds import tuning_range
from geoint.radio.band import width_in_words
from geoint.radio.judgement import Judgement, judge
from geoint.studies.common.rows import judged_row

_RAREST_PERCENT = 1e-6  # where the table of distributions stops
_SHARED_BY_HOPS = [
    "result",
    "passes",
    "deciding_margin_db",
    "cause",
    "margin_without_db",
    "margin_db",
]


def route_row(
    rows: pd.DataFrame, route: Route, found: Performance, by_cause: Judgement
) -> dict[str, Any]:
    """A route's row in the table of routes."""
    (without, under), first = found.figures, rows.iloc[0]
    if isinstance(route, DigitalRoute):
        own = {
            "objective_percent": route.objective_percent,
            "outage_without_percent": without[0],
            "outage_percent": under[0],
            "share_percent": share_percent(route, found),
        }
    else:
        own = {
            f"{term}_{name}_pw0p": values[place]
            for place, term in enumerate(("long_term", "short_term"))
            for name, values in (("allowed", route.limits), ("without", without), ("noise", under))
        }
    return {
        "route": first["name"] if pd.isna(first["route"]) else first["route"],
        "kind": first["kind"],
        "hops": len(rows),
        "length_km": rows["_length_km"].sum(),
        **judged_row(by_cause.worst()),
        "cause": cause_of_failure(by_cause),
        "margin_without_db": found.margin_db[0],
        "margin_db": found.margin_db[1],
        **own,
        "convergence_percent": float(found.convergence_percent),
    }


def link_layer(
    links: GeoDataFrame,
    judged: Sequence[tuple[pd.DataFrame, Route, Performance]],
    table: pd.DataFrame,
) -> GeoDataFrame:
    """Each hop with its own figures, and its route's verdict."""
    parts = []
    for place, (rows, route, result) in enumerate(judged):
        columns = {
            "length_km": rows["_length_km"],
            "azimuth_deg": [hop.receiver.azimuth_deg for hop in route.hops],
            "multipath_occurrence_percent": [hop.occurrence_percent for hop in route.hops],
            "c_over_n_db": [hop.carrier_to_noise_db for hop in route.hops],
            "fdp_percent": result.fdp_percent,
            "worst_month_fdp_percent": result.month_fdp_percent,
            "worst_frequency_mhz": [hop.receiver.channel.frequency_mhz for hop in route.hops],
            "_pattern": [hop.receiver.equipment.antenna.name for hop in route.hops],
        }
        verdict = table.loc[place, _SHARED_BY_HOPS]
        parts.append(pd.DataFrame(columns | dict(verdict.items()), index=rows.index))
    results = pd.concat(parts).sort_index()
    own = links.drop(columns=["_route", "_length_km"]).assign(
        frequency_mhz=links["frequency_mhz"].fillna(results["worst_frequency_mhz"]),
        pattern=results.pop("_pattern"),
    )
    return with_results(own, dict(results.items()))


def distribution(name: str, found: Performance) -> pd.DataFrame:
    """How often a route's C/(N+I) is below each level, with and without the satellites."""
    without, under = found.percent_below
    columns = {
        "route": name,
        "c_over_n_plus_i_db": found.level_db,
        "time_below_without_percent": without,
        "time_below_percent": under,
    }
    return pd.DataFrame(columns)[np.greater(under, _RAREST_PERCENT)]


def finding(routes: pd.DataFrame, judgement: Judgement, links: int) -> str:
    """The finding for all routes, in one sentence."""
    worst, noun = judgement.worst(), "link" if links == len(routes) else "route"
    if worst.passes:
        margin_db = float(worst.margin_db)
        return f"Passes: {counted(len(routes), noun)}, with a least margin of {margin_db:.1f} dB"
    named = routes[routes["result"] == worst.result]
    count = f"{len(named):,} of {counted(len(routes), noun)}"
    text = f"{worst.result.capitalize()}: {count} ({listed(named['route'], 3)})"
    anyway = judge(named["margin_without_db"]).fails.sum()
    if anyway:
        text += f"; {anyway:,} would fail without the satellites too"
    return text


def subtitle(routes: Sequence[Route], share_percent: float) -> str:
    """The objectives, with the bandwidths and the frequencies in which they hold."""
    digital = [route for route in routes if isinstance(route, DigitalRoute)]
    analogue = [route for route in routes if not isinstance(route, DigitalRoute)]
    parts = []
    if digital:
        outage = _span(route.objective_percent for route in digital)
        widths_mhz = {hop.receiver.channel.bandwidth_mhz for each in digital for hop in each.hops}
        widths = listed(map(width_in_words, sorted(widths_mhz)), 3)
        parts.append(
            f"an outage of {outage} % in {widths} (the satellites' share is {share_percent:g} %)"
        )
    if analogue:
        noise = _span(route.objectives[0].level_pw0p for route in analogue)
        parts.append(f"a long-term noise of {noise} pW0p in 4 kHz")
    band = tuning_range([hop.receiver.channel for route in routes for hop in route.hops])
    return f"The objective is {', or '.join(parts)}, at {band}."


def _span(values: Iterable[float]) -> str:
    ordered = sorted(values)
    return " to ".join(dict.fromkeys([number(ordered[0]), number(ordered[-1])]))
