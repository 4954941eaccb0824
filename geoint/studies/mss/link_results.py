"""The tables, the layer, the map and the verdict of `mss link`."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from geoint.core.wording import counted, listed
from geoint.drawing.figures import Around, Features, Map
from geoint.framework.layers import point_layer, with_results
from geoint.methods.m1143.links import (
    DigitalRoute,
    Performance,
    Route,
    cause_of_failure,
    share_percent,
)

_RAREST_PERCENT = 1e-6  # where the table of distributions stops


def route_row(
    rows: pd.DataFrame, route: Route, found: Performance, most_share_percent: float
) -> dict[str, Any]:
    """A route's row in the table of routes."""
    (without, under), first = found.figures, rows.iloc[0]
    cause = cause_of_failure(route, found, most_share_percent)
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
        "passes": not cause,
        "cause": cause,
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
    for number, (rows, route, result) in enumerate(judged):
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
        verdict = table.loc[number, ["passes", "cause", "margin_without_db", "margin_db"]]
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


def verdict(routes: pd.DataFrame, links: int) -> str:
    """The finding for all routes, in one sentence."""
    failed = routes[~routes["passes"]]
    noun = "link" if links == len(routes) else "route"
    if failed.empty:
        margin_db = routes["margin_db"].min()
        return f"Passes: {counted(len(routes), noun)}, with a least margin of {margin_db:.1f} dB"
    anyway = int((failed["margin_without_db"] < 0).sum())
    aside = f"; {anyway:,} would fail without the satellites too" if anyway else ""
    count = f"{len(failed):,} of {counted(len(routes), noun)}"
    return f"Fails: {count} ({listed(failed['route'], 3)}){aside}"


def links_map(verdict: str, caption: str, links: GeoDataFrame) -> Map:
    """Every link by its verdict, named at its receiver."""
    ends = links.sort_values(["passes", "margin_db"])[["name", "passes", "rx_lat", "rx_lon"]]
    receivers = point_layer(ends.rename(columns={"rx_lat": "lat", "rx_lon": "lon"}))
    return Map(
        verdict,
        f"{caption}. Fixed links with multipath fading; a route's hops share its verdict.",
        Around(shapely.GeometryCollection(list(links.geometry))),
        [
            Features(links[links["passes"]], "Link that passes", "passes"),
            Features(links[~links["passes"]], "Link that fails", "fails"),
            Features(receivers[receivers["passes"]], "Its receiver", "site", names="name"),
            Features(receivers[~receivers["passes"]], "Receiver that fails", "harmed_site", "name"),
        ],
    )
