"""`geoint mss link`: real links and routes, with fading."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from geoint.core.wording import counted, listed
from geoint.framework.layers import with_results
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.methods.m1143.links import DigitalRoute, Performance, Route, performance_chunk
from geoint.methods.m1143.simulation import in_process
from geoint.studies.mss import link_figures
from geoint.studies.mss.link_table import MssLink, build_route, read_links
from geoint.studies.mss.scenario import Scenario

_ONLY_FOR = {
    "digital": ["outage_percent", "share_percent"],
    "analogue": ["long_term", "short_term", "scale_objectives"],
}
_RAREST_PERCENT = 1e-6  # where the table of distributions stops


@study(MssLink, example="geoint mss link data/inputs/mss_links.csv --constellation leo-f")
def mss_link(p: MssLink, run: Run) -> Result:
    """Real fixed links under a constellation, with multipath fading (M.1143 Annex 3).

    Rows with the same route are the hops of one route, and share its verdict. A digital
    route passes if its outage meets the objective and the constellation adds no more
    than its share; an analogue one if its noise meets both objectives.
    --within leaves out the routes that lie wholly outside it.
    """
    scenario = Scenario(p, run)
    links = read_links(p, run, scenario)
    for kind, names in _ONLY_FOR.items():
        if not (links["kind"] == kind).any():
            scenario.refuse_unused(names, f"with no {kind} link")
    groups = [rows for _, rows in links.groupby("_route")]
    routes = [build_route(p, scenario, rows) for rows in groups]
    scenario.refuse_unused_masks()
    runners = [scenario.runner(*(hop.receiver for hop in route.hops)) for route in routes]
    cases = [
        (route, replace(runner, mapper=in_process))
        for route, runner in zip(routes, runners, strict=True)
    ]
    chunks = run.chunks("Routes", partial(performance_chunk, scenario.orbits, cases), len(cases))
    found = [Performance(**chunk) for chunk in chunks]

    table = pd.DataFrame([_judged(p, *each) for each in zip(groups, routes, found, strict=True)])
    layer = _link_layer(links, groups, routes, found, table)
    ranked = table.sort_values(["passes", "margin_db"], kind="stable")
    verdict, slowest = _verdict(ranked, len(links)), int(table["convergence_percent"].argmax())
    shown = [(table.loc[row], routes[row], found[row]) for row in ranked.index]
    results = ["name", "route", *layer.columns.difference(links.columns, sort=False)]
    return Result(
        verdict,
        {
            "passes": table["passes"].all(),
            "routes": table,
            "links": pd.DataFrame(layer[results]),
            **scenario.report(
                runners[slowest].schedule,
                float(found[slowest].days),
                float(found[slowest].convergence_percent),
            ),
        },
        layers={
            "links": layer,
            "exceedance": layer[~layer["passes"]],
            "worst_case": layer.loc[groups[ranked.index[0]].index],
        },
        tables={
            "links": pd.DataFrame(layer.drop(columns="geometry")),
            "routes": ranked,
            "distribution": pd.concat(map(_distribution, table["route"], found), ignore_index=True),
        },
        brief=ranked[["route", "kind", "passes", "cause", "margin_without_db", "margin_db"]],
        figures={
            "map": link_figures.links_map(verdict, scenario.caption, layer),
            "distribution": link_figures.distributions(verdict, scenario.caption, shown),
        },
    )


def _judged(p: MssLink, rows: pd.DataFrame, route: Route, found: Performance) -> dict[str, Any]:
    """A route's row."""
    (without, under), first = found.figures, rows.iloc[0]
    causes = {
        "misses its objective without the satellites": (without > route.limits).any(),
        "misses its objective": (under > route.limits).any(),
    }
    if isinstance(route, DigitalRoute):
        share = 100 * (under[0] - without[0]) / route.objective_percent
        causes["the satellites take over their share"] = share > p.share_percent
        own = {
            "objective_percent": route.objective_percent,
            "outage_without_percent": without[0],
            "outage_percent": under[0],
            "share_percent": share,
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
        "passes": not any(causes.values()),
        "cause": next((cause for cause, holds in causes.items() if holds), ""),
        "margin_without_db": found.margin_db[0],
        "margin_db": found.margin_db[1],
        **own,
        "convergence_percent": float(found.convergence_percent),
    }


def _link_layer(
    links: GeoDataFrame,
    groups: list[pd.DataFrame],
    routes: list[Route],
    found: list[Performance],
    table: pd.DataFrame,
) -> GeoDataFrame:
    """Each hop with its own figures, and its route's verdict."""
    parts = []
    for number, (rows, route, result) in enumerate(zip(groups, routes, found, strict=True)):
        columns = {
            "length_km": rows["_length_km"],
            "azimuth_deg": [hop.receiver.azimuth_deg for hop in route.hops],
            "multipath_occurrence_percent": rows["_occurrence_percent"],
            "c_over_n_db": [hop.carrier_to_noise_db for hop in route.hops],
            "fdp_percent": result.fdp_percent,
        }
        verdict = table.loc[number, ["passes", "cause", "margin_without_db", "margin_db"]]
        parts.append(pd.DataFrame(columns | dict(verdict.items()), index=rows.index))
    own = links.drop(columns=["_route", "_length_km", "_occurrence_percent"])
    return with_results(own, dict(pd.concat(parts).sort_index().items()))


def _distribution(name: str, found: Performance) -> pd.DataFrame:
    without, under = found.percent_below
    columns = {
        "route": name,
        "c_over_n_plus_i_db": found.level_db,
        "time_below_without_percent": without,
        "time_below_percent": under,
    }
    return pd.DataFrame(columns)[np.greater(under, _RAREST_PERCENT)]


def _verdict(routes: pd.DataFrame, links: int) -> str:
    failed = routes[~routes["passes"]]
    noun = "link" if links == len(routes) else "route"
    if failed.empty:
        margin_db = routes["margin_db"].min()
        return f"Passes: {counted(len(routes), noun)}, with a least margin of {margin_db:.1f} dB"
    anyway = int((failed["margin_without_db"] < 0).sum())
    aside = f"; {anyway:,} would fail without the satellites too" if anyway else ""
    count = f"{len(failed):,} of {counted(len(routes), noun)}"
    return f"Fails: {count} ({listed(failed['route'], 3)}){aside}"
