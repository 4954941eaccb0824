"""`geoint mss link`: real links and routes, with fading."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from geoint.core import notices
from geoint.drawing.plots.mss import link_distributions
from geoint.files.links import read_links
from geoint.files.reading import keep_rows, refuse_rows
from geoint.framework.map_flags import Mapped
from geoint.framework.parameters import Table, parameter
from geoint.framework.radio_flags import PatternChoice, pattern_help
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.methods.m1143.link_budget import Link, analogue_objectives, digital_objective_percent
from geoint.methods.m1143.links import (
    AnalogueRoute,
    DigitalRoute,
    Performance,
    Route,
    RouteCase,
    performance_chunk,
)
from geoint.methods.m1143.route import Objective
from geoint.methods.m1143.simulation import in_process
from geoint.methods.m1143.stations import Antenna, Equipment
from geoint.methods.m1143.thresholds import Channel
from geoint.radio.propagation import fading
from geoint.studies.mss import link_results
from geoint.studies.mss.parameters import (
    AnalogueMask,
    DigitalMask,
    NoiseObjective,
    Satellites,
    pair,
    typed_mask,
)
from geoint.studies.mss.scenario import Scenario
from geoint.studies.mss.station_flags import chosen_antenna, state_analogue_feeder

_ONLY_FOR = {
    "digital": ["outage_percent", "share_percent", "mask"],
    "analogue": ["long_term", "short_term", "scale_objectives", "mask_4khz"],
}


class MssLink(Satellites, DigitalMask, AnalogueMask, Mapped):
    """Links, fading and objectives"""

    links: Table = parameter(
        ...,
        "a table of links with name, tx_lat, tx_lon, rx_lat, rx_lon "
        "and, if known, route, kind, tx_height_m, "
        "rx_height_m, frequency_mhz, bandwidth_mhz, eirp_dbw, gain_dbi, pattern, feeder_loss_db, "
        "noise_figure_db, loss_db, threshold_dbw, objective_percent, noise_pw0p, "
        "geoclimatic_factor, dn1, roughness_m",
        positional=True,
    )
    antenna: PatternChoice = parameter(
        "f1245", pattern_help("the receiving antenna of links that name no pattern")
    )
    geoclimatic_factor: float | None = parameter(
        None,
        "the geoclimatic factor K of P.530 (default: from --dn1 and --roughness-m)",
        gt=0,
        le=1,
    )
    dn1: float = parameter(
        -300.0, "P.530's refractivity gradient, N-units/km", standing="assumed", ge=-2000, le=0
    )
    roughness_m: float = parameter(
        50.0, "P.530's terrain roughness, m", standing="assumed", ge=0, le=5000
    )
    allowance_db: float = parameter(
        1.0,
        "by how much all other interference raises the noise, dB",
        standing="assumed",
        ge=0,
        le=30,
    )
    outage_percent: float = parameter(
        0.054,
        "for digital links, the time allowed below the threshold in each 2500 km, %",
        standing="unverified",
        gt=0,
        le=100,
    )
    share_percent: float = parameter(
        10.0,
        "for digital links, the part of that time which the constellation may add (F.1094), %",
        standing="second-hand",
        gt=0,
        le=100,
    )
    long_term: NoiseObjective = parameter(
        "7500,20",
        "for analogue links, the long-term objective of F.393 for 2500 km",
        standing="unverified",
        metavar="PW0P,PERCENT",
    )
    short_term: NoiseObjective = parameter(
        "47500,0.1",
        "for analogue links, the short-term objective of F.393",
        standing="unverified",
        metavar="PW0P,PERCENT",
    )
    scale_objectives: bool | None = parameter(
        None,
        "for analogue links, scale the long-term level and also the short-term percentage to the "
        "route's length, or neither (default: only the long-term level)",
    )


@study(
    MssLink,
    example="geoint mss link data/inputs/mss_links.csv --constellation leo-f",
    main=("constellation", "emission", "frequency_mhz", "geoclimatic_factor", "dn1", "roughness_m"),
    chunked=True,
)
def mss_link(p: MssLink, run: Run) -> Result:
    """Do real fixed links still meet their objectives, with fading? (M.1143 Annex 3)

    Rows with the same route are the hops of one route, and share its verdict. A digital
    route passes if its outage meets the objective and the constellation adds no more
    than its share. An analogue route passes if its noise meets both objectives. Each is
    judged in its worst month. --within leaves out the routes that lie wholly outside it.
    """
    scenario = p.scenario(run, typed_mask(p.mask), typed_mask(p.mask_4khz))
    links = read_links(run.reader, p.links)
    if run.within is not None:  # a route is kept whole
        inside = links.intersects(run.within).groupby(links["_route"]).transform("any")
        run.keep_within(links.dissolve("_route"), "routes")
        links = keep_rows(links, inside, "outside --within")
    _refuse_unused_flags(run, links, scenario)
    factors = _geoclimatic_factors(run, links, p.geoclimatic_factor, p.dn1, p.roughness_m)
    hops = _links(run, links, factors, scenario)
    groups = [rows for _, rows in links.groupby("_route")]
    objectives = Objective(*pair(p.long_term)), Objective(*pair(p.short_term))
    cases = []
    for rows in groups:
        choices, length_km = (
            [hops[row].hops(scenario.downlink) for row in rows.index],
            rows["_length_km"],
        )
        first = [each[0] for each in choices]
        route: Route
        if rows["kind"].iloc[0] == "digital":
            percent = digital_objective_percent(
                rows["objective_percent"], length_km, p.outage_percent
            )
            route = DigitalRoute(first, p.allowance_db, percent)
        else:
            scaled = analogue_objectives(*objectives, length_km.sum(), p.scale_objectives)
            route = AnalogueRoute(first, p.allowance_db, scaled)
        runner = replace(scenario.runner(*(hop.receiver for hop in first)), mapper=in_process)
        cases.append(RouteCase(route, choices, runner, scenario.search(runner, first[0].emission)))

    chunks = run.chunks("Routes", partial(performance_chunk, scenario.orbits, cases), len(cases))
    found = [Performance(**chunk) for chunk in chunks]

    routes = [case.tuned(each.choices) for case, each in zip(cases, found, strict=True)]
    judged = list(zip(groups, routes, found, strict=True))
    table = pd.DataFrame([link_results.route_row(*each, p.share_percent) for each in judged])
    layer = link_results.link_layer(links, judged, table)
    ranked = table.sort_values(["passes", "margin_db"], kind="stable")
    verdict, slowest = (
        link_results.verdict(ranked, len(links)),
        int(table["convergence_percent"].argmax()),
    )
    titles = table["route"].astype(str) + np.where(table["passes"], " passes", " fails")
    shown = [(titles[row], routes[row], found[row]) for row in ranked.index]
    results = ["name", "route", *layer.columns.difference(links.columns, sort=False)]
    return Result(
        verdict,
        {
            "passes": table["passes"].all(),
            "routes": table,
            "links": pd.DataFrame(layer[results]),
            **scenario.report(
                cases[slowest].runner.schedule,
                float(found[slowest].days),
                float(found[slowest].convergence_percent),
                [hop.receiver.channel for case in cases for own in case.choices for hop in own],
                "Each link as it points, with fading. An analogue link on its worst 4 kHz.",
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
            "distribution": pd.concat(
                map(link_results.distribution, table["route"], found), ignore_index=True
            ),
        },
        brief=ranked[["route", "kind", "passes", "cause", "margin_without_db", "margin_db"]],
        figures={
            "map": link_results.links_map(verdict, scenario.caption, layer),
            "distribution": link_distributions(verdict, scenario.caption, shown),
        },
    )


def _refuse_unused_flags(run: Run, links: GeoDataFrame, scenario: Scenario) -> None:
    for kind, names in _ONLY_FOR.items():
        if not (links["kind"] == kind).any():
            run.flags.refuse(names, f"with no {kind} link")
    if not scenario.downlink.follows_mask:
        run.flags.refuse(["mask", "mask_4khz"], "here, because the beams give the level")
    for name, column in (("frequency_mhz", "frequency_mhz"), ("antenna", "pattern")):
        if links[column].notna().all():
            run.flags.refuse(name, "where every link gives its own")


def _geoclimatic_factors(
    run: Run, links: GeoDataFrame, given: float | None, dn1: float, roughness_m: float
) -> pd.Series:
    """A row's own K, or its own dN1 and roughness, comes before the flags."""
    factor, terrain = links["geoclimatic_factor"], links[["dn1", "roughness_m"]]
    bare = factor.isna() & terrain.isna().all(axis=1)
    if not bare.any():
        run.flags.refuse("geoclimatic_factor", "where every link gives its own climate")
    if given is not None:
        factor = factor.mask(bare, given)
    unused = [name for name in terrain if not (factor.isna() & terrain[name].isna()).any()]
    run.flags.refuse(unused, "where K is given, or every link gives its own")
    if "dn1" not in unused and not run.flags.changed("dn1"):
        notices.warn(
            f"Fading rests on an assumed climate, dN1 = {dn1:g}, and can be wrong by a factor of "
            "ten. Give the links' geoclimatic_factor, or their dn1 and roughness_m, as columns or "
            "flags."
        )
    notices.assume("multipath fading", "second-hand", "P.530-17, in the average worst month")
    filled = terrain.fillna({"dn1": dn1, "roughness_m": roughness_m})
    return factor.fillna(pd.Series(fading.geoclimatic_factor(filled["dn1"], filled["roughness_m"])))


def _links(run: Run, links: GeoDataFrame, factors: pd.Series, scenario: Scenario) -> list[Link]:
    """Each row as a link. Those with no frequency may be on any channel, unless one is given."""
    frequency_mhz = links["frequency_mhz"]
    is_tuned = frequency_mhz.notna() | (scenario.downlink.frequency_mhz is not None)
    if frequency_mhz.isna().any():
        highest = max(channel.frequency_mhz for channel in scenario.channels(Channel(1.0)))
        frequency_mhz = frequency_mhz.fillna(highest)
    occurrence = fading.multipath_occurrence_percent(
        geoclimatic_factor=factors,
        length_km=links["_length_km"],
        frequency_ghz=frequency_mhz / 1000,
        tx_height_m=links["tx_height_m"],
        rx_height_m=links["rx_height_m"],
    )
    cause = "its multipath occurrence is over the 2000 % up to which P.530 holds; check its climate"
    refuse_rows(links, occurrence > fading.HIGHEST_OCCURRENCE_PERCENT, cause)
    if (links["kind"] == "analogue").any():
        state_analogue_feeder()
    # Like antennas are made once, so that they share their tables.
    named: Callable[[str, float], Antenna] = cache(Antenna)
    chosen = cache(partial(chosen_antenna, run))
    found = []
    for index, row in links.iterrows():
        antenna = chosen(row.gain_dbi) if pd.isna(row.pattern) else named(row.pattern, row.gain_dbi)
        receiver = scenario.receiver(
            Equipment(antenna, row.feeder_loss_db, row.noise_figure_db),
            Channel(frequency_mhz[index], row.bandwidth_mhz, row.kind == "analogue"),
            lat=row.rx_lat,
            lon=row.rx_lon,
            height_m=row.rx_height_m,
        )
        sender = row.tx_lat, row.tx_lon, row.tx_height_m, row.eirp_dbw - row.loss_db
        found.append(
            Link(
                receiver,
                *sender,
                factors[index],
                is_tuned[index],
                row.threshold_dbw,
                row.noise_pw0p,
            )
        )
    return found
