"""`geoint mss route`: interference noise on the analogue reference route."""

from dataclasses import replace

import pandas as pd
from geopandas import GeoDataFrame

from geoint.drawing.figures import Around, Features, Map
from geoint.drawing.plots.mss import route_distribution
from geoint.framework.flags import UnusedWhen, rules
from geoint.framework.map_flags import Mapped
from geoint.framework.parameters import parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.framework.verdict import Verdict
from geoint.methods.m1143 import route
from geoint.methods.m1143.route import AnalogueTest
from geoint.methods.m1143.route_runs import Routes
from geoint.methods.m1143.stations import ANALOGUE, Receiver
from geoint.methods.m1143.thresholds import Channel
from geoint.methods.m1143.worst_route import RouteResult, on_worst_trend
from geoint.radio.decibels import from_db
from geoint.studies.mss import pfd, route_findings
from geoint.studies.mss.parameters import AnalogueMask, Satellites, typed_mask
from geoint.studies.mss.scenario import Scenario
from geoint.studies.mss.station_flags import (
    Place,
    Radio,
    RouteObjectives,
    height_conditions,
    objectives_in_words,
    state_analogue_feeder,
)


class MssRoute(Place, RouteObjectives, Radio, Satellites, AnalogueMask, Mapped):
    """The route"""

    station_count: int = parameter(route.STATIONS, "the number of stations", ge=2, le=200)
    hop_km: float = parameter(route.HOP_KM, "the length of each hop, km", ge=0.1, le=200)
    spread_deg: float = parameter(
        route.SPREAD_DEG,
        "each heading is random within this angle of the trend, degrees",
        ge=0,
        le=90,
    )
    thermal_pw0p: float = parameter(route.THERMAL_PW0P, "one station's thermal noise, pW0p", gt=0)
    scale_objectives: bool = parameter(
        False,
        "take --long-term and --short-term as stated for 2500 km, and scale the level of the first "
        "and the percentage of the second to the route's length",
    )

    flag_rules = rules(
        UnusedWhen("within", lambda _: True, "on a route, which is one whole"),
    )


@study(
    MssRoute,
    example="geoint mss route --constellation leo-f --lat 48 --lon 15 --emission mask",
    main=("constellation", "lat", "lon", "azimuth_deg", "frequency_mhz", "emission"),
    hidden=("within",),
    chunked=True,
)
def mss_route(p: MssRoute, run: Run) -> Result:
    """Find the interference noise on the analogue reference route of 13 stations (M.1143 Annex 1).

    The route is centred on the place. Every trend is searched for the worst, unless
    you give one. The route passes if it meets both objectives on every
    declared channel, in the worst month.
    """
    scenario = p.scenario(run, mask_4khz=typed_mask(p.mask_4khz), height_m=p.height_m)
    equipment, length_km = p.equipment(run, ANALOGUE), (p.station_count - 1) * p.hop_km
    objectives = p.objectives(length_km, scale=p.scale_objectives)
    test = AnalogueTest(objectives, p.station_count, p.hop_km, p.spread_deg, p.thermal_pw0p, p.seed)
    if p.feeder_loss_db is None:
        state_analogue_feeder()
    channels = scenario.channels(Channel.reference(1.0, analogue=True))
    scenario.require_mask(channels)
    where = {"lat": p.lat, "lon": p.lon, "height_m": p.height_m, "elevation_deg": p.elevation_deg}
    tuned = [scenario.receiver(equipment, channel, **where) for channel in channels]

    found = [_on_channel(scenario, test, station, p.azimuth_deg) for station in tuned]
    middle, noise, _ = min(found, key=lambda each: each.noise.margin_db)
    check = pfd.PfdCheck.at(middle, scenario.downlink, run)

    levels, frequency_mhz = noise.sample.total.levels[0], middle.channel.frequency_mhz
    judgement = route_findings.judged(noise, found, scenario)
    schedule = scenario.runner(middle).schedule
    judgement = judgement.provided(*scenario.conditions(schedule, middle.channel))
    if judgement.worst().passes:
        judgement = judgement.provided(*height_conditions(run))
    table = route_findings.objective_table(objectives, noise, judgement)
    finding = route_findings.finding(table, judgement)
    if len(channels) > 1:
        finding += f", at {frequency_mhz:g} MHz"
    verdict = Verdict(finding, objectives_in_words(objectives, channels), judgement)
    stations = route_findings.station_table(test.receivers(middle), noise)
    layers = route_findings.layers(run, stations, judgement)
    caption = (
        f"{scenario.caption}, at {frequency_mhz:g} MHz; {p.station_count} analogue "
        f"stations over {length_km:g} km, on a trend of {middle.azimuth_deg:.5g}°"
    )
    pfd_table, pfd_plot = check.outputs(caption)
    subtitle = f"{caption}. {verdict.subtitle}"
    curve = levels.curve()
    return Result(
        verdict.sentence,
        {
            **verdict.summary,
            "azimuth_deg": middle.azimuth_deg,
            "margin_db": noise.margin_db,
            "mean_noise_pw0p": noise.station_means_pw0p.sum(),
            "peak_noise_pw0p": from_db(levels.peak_db),
            "objectives": table,
            "length_km": length_km,
            **check.summary,
            "frequency_mhz": frequency_mhz,
            **scenario.report(
                schedule,
                noise.sample.days,
                noise.convergence_percent.max(),
                channels,
                f"The analogue route, with all headings within {p.spread_deg:g}° of "
                f"{'the worst trend' if p.azimuth_deg is None else 'the given trend'}.",
                pfd.EXAMINED,
            ),
        },
        layers=layers,
        tables={
            "objectives": table,
            "stations": stations,
            "noise": pd.DataFrame({"noise_pw0p": from_db(curve[0]), "time_percent": curve[1]}),
            **pfd_table,
        },
        brief=table.drop(columns=["time_over_percent", "passes", "deciding_margin_db"]),
        figures={
            "map": _map(verdict, subtitle, layers),
            "noise": route_distribution(verdict.sentence, subtitle, levels, objectives),
            **pfd_plot,
        },
    )


def _on_channel(
    scenario: Scenario, test: AnalogueTest, station: Receiver, trend_deg: float | None
) -> RouteResult:
    """The route through a station, on a given trend or on the worst."""
    orbits, emission = scenario.orbits, scenario.downlink.emission(station.channel)
    runner = scenario.runner(station).named(f"{station.channel.frequency_mhz:.10g} MHz")
    months = scenario.search(runner, emission)
    if trend_deg is None:
        return on_worst_trend(Routes.of(test, orbits, emission, station, runner, months), station)
    middle = replace(station, azimuth_deg=trend_deg % 360)
    return RouteResult(middle, test.run(orbits, emission, middle, runner, months))


def _map(verdict: Verdict, subtitle: str, layers: dict[str, GeoDataFrame]) -> Map:
    line = layers["route"]
    return Map(
        verdict.sentence,
        subtitle,
        Around(line.geometry[0].buffer(line.geometry[0].convex_hull.length / 20)),
        [
            Features(line, "Route", "passes" if verdict.judgement.worst().passes else "fails"),
            Features(layers["stations"], "Station", "site"),
            Features(layers["worst_case"], "Takes the most noise", "worst_case", names="name"),
        ],
    )
