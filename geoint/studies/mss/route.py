"""`geoint mss route`: interference noise on the analogue reference route."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from geoint import shapes
from geoint.core import notices
from geoint.drawing.figures import Around, Features, Map
from geoint.drawing.plots.mss import number, route_distribution
from geoint.framework.flags import UnusedWhen, rules
from geoint.framework.geography import Geography
from geoint.framework.layers import point_layer
from geoint.framework.map_flags import Mapped
from geoint.framework.parameters import parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.methods.m1143 import route
from geoint.methods.m1143.fdp import assess_station
from geoint.methods.m1143.route import AnalogueTest, Objective, RouteNoise
from geoint.methods.m1143.stations import ANALOGUE, Receiver
from geoint.methods.m1143.thresholds import Channel
from geoint.radio.decibels import from_db, to_db
from geoint.studies.mss import pfd
from geoint.studies.mss.parameters import AnalogueMask, Satellites, typed_mask
from geoint.studies.mss.scenario import Scenario
from geoint.studies.mss.station_flags import Place, Radio, RouteObjectives, state_analogue_feeder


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

    The route is centred on the place. Its trend is the azimuth that is worst for a
    station there, unless you give one. It passes if it meets both objectives on every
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
    middle, noise = min(found, key=lambda each: each[1].margin_db)
    check = pfd.PfdCheck.at(middle, scenario.downlink, run)

    levels, frequency_mhz = noise.sample.total.levels[0], middle.channel.frequency_mhz
    table, passes = _against(objectives, noise), noise.margin_db >= 0
    verdict = _verdict(table) + f", at {frequency_mhz:g} MHz" * (len(channels) > 1)
    stations = _stations(test.receivers(middle), noise)
    layers = _layers(run, stations, passes)
    caption = (
        f"{scenario.caption}, at {frequency_mhz:g} MHz; {p.station_count} analogue "
        f"stations over {length_km:g} km, on a trend of {middle.azimuth_deg:.5g}°"
    )
    pfd_table, pfd_plot = check.outputs(caption)
    curve = levels.curve()
    return Result(
        verdict,
        {
            "passes": passes,
            "azimuth_deg": middle.azimuth_deg,
            "margin_db": noise.margin_db,
            "mean_noise_pw0p": noise.station_means_pw0p.sum(),
            "peak_noise_pw0p": from_db(levels.peak_db),
            "objectives": table,
            "length_km": length_km,
            **check.summary,
            "frequency_mhz": frequency_mhz,
            **scenario.report(
                scenario.runner(middle).schedule,
                noise.sample.days,
                noise.convergence_percent.max(),
                channels,
                f"The analogue route, with all headings within {p.spread_deg:g}° of "
                f"{'the worst azimuth' if p.azimuth_deg is None else 'the given trend'}.",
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
        brief=table.drop(columns="time_over_percent"),
        figures={
            "map": _map(verdict, caption, layers, passes),
            "noise": route_distribution(verdict, caption, levels, objectives),
            **pfd_plot,
        },
    )


def _on_channel(
    scenario: Scenario, test: AnalogueTest, station: Receiver, trend_deg: float | None
) -> tuple[Receiver, RouteNoise]:
    """The middle station on its trend, and the noise of the route through it."""
    orbits, emission = scenario.orbits, scenario.downlink.emission(station.channel)
    runner = scenario.runner(station).named(f"{station.channel.frequency_mhz:.10g} MHz")
    if trend_deg is None:
        by_month = scenario.sampling.worst_month
        trend_deg = assess_station(
            orbits, emission, station, runner, worst_month=by_month
        ).month_azimuth_deg
    middle = replace(station, azimuth_deg=trend_deg % 360)
    return middle, test.run(orbits, emission, middle, runner, scenario.search(runner, emission))


def _against(objectives: Sequence[Objective], noise: RouteNoise) -> pd.DataFrame:
    percent, levels = np.array(objectives)[:, 1], noise.sample.total.levels[0]
    if percent.min() / 100 * levels.samples < 3:
        notices.warn(
            f"The run has only {levels.samples:,} steps, which is too few to show a level that is "
            f"exceeded for {percent.min():g} % of the time. Give more --days."
        )
    elif noise.is_in_doubt():
        notices.warn(
            "An objective lies within the uncertainty of the noise. Give a smaller "
            "--convergence-percent to settle the verdict."
        )
    return pd.DataFrame(
        {
            "objective": ["long-term", "short-term"],
            "time_percent": percent,
            "allowed_pw0p": noise.allowed_pw0p,
            "noise_pw0p": noise.levels_pw0p,
            "margin_db": noise.margins_db,
            "time_over_percent": levels.percent_over(to_db(noise.allowed_pw0p)),
            "convergence_percent": noise.convergence_percent,
            "passes": noise.margins_db >= 0,
        }
    )


def _verdict(table: pd.DataFrame) -> str:
    worst = table.loc[table["margin_db"].idxmin()]
    word, side = ("Passes", "within") if worst["passes"] else ("Fails", "over")
    return (
        f"{word}: {number(worst['noise_pw0p'])} pW0p for {worst['time_percent']:g} % of the time, "
        f"{side} the {worst['objective']} objective of {number(worst['allowed_pw0p'])} pW0p"
    )


def _stations(receivers: list[Receiver], noise: RouteNoise) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "name": [f"Station {count}" for count in range(1, len(receivers) + 1)],
            **{
                key: [getattr(each, key) for each in receivers]
                for key in ("lat", "lon", "azimuth_deg")
            },
            "mean_noise_pw0p": noise.station_means_pw0p,
        }
    )


def _layers(geography: Geography, stations: pd.DataFrame, passes: bool) -> dict[str, GeoDataFrame]:
    lat, lon = stations["lat"].to_numpy(), stations["lon"].to_numpy()
    hops = shapes.geodesic_lines(lat=lat[:-1], lon=lon[:-1], to_lat=lat[1:], to_lon=lon[1:])
    line = shapely.MultiLineString(list(shapely.get_parts(hops)))
    columns = {"passes": [passes], "countries": ["; ".join(geography.countries(line))]}
    whole, points = GeoDataFrame(columns, geometry=[line], crs=4326), point_layer(stations)
    return {
        "route": whole,
        "stations": points,
        "exceedance": whole[~whole["passes"]],
        "worst_case": points[points["mean_noise_pw0p"] > 0].nlargest(1, "mean_noise_pw0p"),
    }


def _map(verdict: str, caption: str, layers: dict[str, GeoDataFrame], passes: bool) -> Map:
    line = layers["route"]
    return Map(
        verdict,
        f"{caption}.",
        Around(line.geometry[0].buffer(line.geometry[0].convex_hull.length / 20)),
        [
            Features(line, "Route", "passes" if passes else "fails"),
            Features(layers["stations"], "Station", "site"),
            Features(layers["worst_case"], "Takes the most noise", "worst_case", names="name"),
        ],
    )
