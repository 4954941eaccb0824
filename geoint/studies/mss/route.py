"""`geoint mss route`: interference noise on the analogue reference route."""

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from geoint import shapes
from geoint.core import notices
from geoint.drawing.charts import draw_distribution
from geoint.drawing.figures import Around, Features, Map, Plot
from geoint.framework.layers import point_layer
from geoint.framework.map_flags import Mapped
from geoint.framework.parameters import parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.framework.unused import refuse_unused
from geoint.methods.m1143 import route
from geoint.methods.m1143.fdp import scan_azimuths
from geoint.methods.m1143.route import Objective, RouteNoise
from geoint.methods.m1143.stations import ANALOGUE, Receiver
from geoint.methods.m1143.thresholds import Channel
from geoint.radio.decibels import from_db, to_db
from geoint.studies.mss.parameters import (
    AnalogueMask,
    NoiseObjective,
    Place,
    Radio,
    Satellites,
    noise_objectives,
)
from geoint.studies.mss.pfd import PfdCheck
from geoint.studies.mss.scenario import Scenario, equipped, number


class MssRoute(Place, Radio, Satellites, AnalogueMask, Mapped):
    """The route and its objectives"""

    station_count: int = parameter(route.STATIONS, "stations on the route", ge=2, le=200)
    hop_km: float = parameter(route.HOP_KM, "the length of each hop, km", ge=0.1, le=200)
    spread_deg: float = parameter(
        route.SPREAD_DEG, "each heading is random within this of the trend, degrees", ge=0, le=90
    )
    thermal_pw0p: float = parameter(route.THERMAL_PW0P, "one station's thermal noise, pW0p", gt=0)
    long_term: NoiseObjective = parameter(
        "1000,20", "SF.357's long-term objective: PW0P,PERCENT", standing="unverified"
    )
    short_term: NoiseObjective = parameter(
        "50000,0.01", "SF.357's short-term objective: PW0P,PERCENT", standing="unverified"
    )
    scale_objectives: bool = parameter(
        False, "scale the long-term level and short-term percentage from 2500 km to the route"
    )


@study(MssRoute, example="geoint mss route --constellation leo-f --lat 48 --lon 15 --emission mask")
def mss_route(p: MssRoute, run: Run) -> Result:
    """Interference noise on the 13-station analogue route (M.1143 Annex 1).

    The route is centred on the place, and its trend is the azimuth that is worst for a
    station there, unless one is given. It passes if it meets both objectives.
    --within is refused, since a route is one whole.
    """
    refuse_unused(p, run, ["within"], "on a route, which is one whole")
    scenario = Scenario(p, run)
    middle = scenario.receiver(
        equipped(p, run, ANALOGUE),
        Channel.reference(scenario.frequency_mhz, analogue=True),
        lat=p.lat,
        lon=p.lon,
        height_m=p.height_m,
        elevation_deg=p.elevation_deg,
    )
    scenario.mask(middle.channel)  # refused now, not after the run, if there is none
    _state_assumptions(p)
    orbits, emission = scenario.orbits, scenario.emission(middle.channel)
    runner, trend_deg = scenario.runner(middle), p.azimuth_deg
    if trend_deg is None:
        scan = scan_azimuths(orbits, emission, middle, runner)
        trend_deg = float(scan.azimuth_deg[scan.chosen])
    middle = replace(middle, azimuth_deg=trend_deg % 360)
    receivers = route.reference_route(
        middle, stations=p.station_count, hop_km=p.hop_km, spread_deg=p.spread_deg, seed=p.seed
    )
    length_km = (p.station_count - 1) * p.hop_km
    objectives = noise_objectives(p.long_term, p.short_term, length_km, scale=p.scale_objectives)
    noise = route.route_noise(orbits, emission, receivers, objectives, runner, p.thermal_pw0p)
    sample, levels = noise.sample, noise.sample.total.levels[0]
    pfd = PfdCheck.at(middle, scenario, replace(runner, schedule=sample.schedule))

    table = _against(objectives, noise)
    passes, verdict = bool(table["passes"].all()), _verdict(table)
    stations = _stations(receivers, noise)
    layers = _layers(run, stations, passes)
    curve = levels.curve()
    caption = (
        f"{scenario.caption}, at {middle.channel.frequency_mhz:g} MHz; {p.station_count} analogue "
        f"stations over {length_km:g} km, on a trend of {middle.azimuth_deg:.5g}°"
    )
    return Result(
        verdict,
        {
            "passes": passes,
            "azimuth_deg": middle.azimuth_deg,
            "margin_db": table["margin_db"].min(),
            "mean_noise_pw0p": noise.station_means_pw0p.sum(),
            "peak_noise_pw0p": from_db(levels.peak_db),
            "objectives": table,
            "length_km": length_km,
            **pfd.summary,
            "frequency_mhz": middle.channel.frequency_mhz,
            **scenario.report(sample.schedule, sample.days, noise.convergence_percent.max()),
        },
        layers=layers,
        tables={
            "objectives": table,
            "stations": stations,
            "noise": pd.DataFrame({"noise_pw0p": from_db(curve[0]), "time_percent": curve[1]}),
            "pfd": pfd.table,
        },
        brief=table.drop(columns="time_over_percent"),
        figures={
            "map": _map(verdict, caption, layers, passes),
            "noise": _plot(verdict, caption, noise, objectives),
            "pfd": pfd.plot(caption),
        },
    )


def _state_assumptions(p: MssRoute) -> None:
    rule = "noise is one station's thermal noise times the sum of the stations' I/N in 4 kHz"
    notices.assume("analogue noise", "unverified", rule)
    if p.feeder_loss_db is None:
        notices.assume("feeder_loss_db", "assumed", "2 dB, as at the digital reference station")


def _against(objectives: list[Objective], noise: RouteNoise) -> pd.DataFrame:
    allowed_pw0p, percent = np.array(objectives).T
    return pd.DataFrame(
        {
            "objective": ["long-term", "short-term"],
            "time_percent": percent,
            "allowed_pw0p": allowed_pw0p,
            "noise_pw0p": noise.levels_pw0p,
            "margin_db": -to_db(noise.levels_pw0p / allowed_pw0p),
            "time_over_percent": noise.sample.total.levels[0].percent_over(to_db(allowed_pw0p)),
            "convergence_percent": noise.convergence_percent,
            "passes": noise.levels_pw0p <= allowed_pw0p,
        }
    )


def _verdict(table: pd.DataFrame) -> str:
    worst = table.loc[table["margin_db"].idxmin()]
    word, side = ("Passes", "within") if worst["passes"] else ("Fails", "over")
    return (
        f"{word}: {number(worst['noise_pw0p'])} pW0p for {worst['time_percent']:g} % of the time, "
        f"{side} the {worst['objective']} objective of {number(worst['allowed_pw0p'])}"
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


def _layers(run: Run, stations: pd.DataFrame, passes: bool) -> dict[str, GeoDataFrame]:
    lat, lon = stations["lat"].to_numpy(), stations["lon"].to_numpy()
    hops = shapes.geodesic_lines(lat=lat[:-1], lon=lon[:-1], to_lat=lat[1:], to_lon=lon[1:])
    line = shapely.MultiLineString(list(shapely.get_parts(hops)))
    columns = {"passes": [passes], "countries": ["; ".join(run.countries(line))]}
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


def _plot(verdict: str, caption: str, noise: RouteNoise, objectives: list[Objective]) -> Plot:
    criteria = {
        f"{number(level)} pW0p for {percent:g} %": (float(to_db(level)), percent)
        for level, percent in objectives
    }
    return Plot(
        verdict,
        f"{caption}.",
        lambda figure: draw_distribution(
            figure.add_subplot(),
            {"The whole route": noise.sample.total.levels[0]},
            level_label="Interference noise in a telephone channel, dB(pW0p)",
            criteria=criteria,
        ),
    )
