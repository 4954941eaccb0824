"""The tables, the layers and the verdict of `mss route`."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from geoint import shapes
from geoint.core import notices
from geoint.drawing.plots.mss import number
from geoint.framework.geography import Geography
from geoint.framework.layers import point_layer
from geoint.methods.m1143.route import Objective, RouteNoise
from geoint.methods.m1143.stations import Receiver
from geoint.methods.m1143.tally import judge_search
from geoint.methods.m1143.worst_route import RouteResult
from geoint.radio.decibels import to_db
from geoint.radio.judgement import Judgement, judge
from geoint.studies.mss.scenario import SIDES, Scenario


def judged(worst: RouteNoise, found: Sequence[RouteResult], scenario: Scenario) -> Judgement:
    """Each objective. It passes only if it does so on every channel and trend, at the top of the
    confidence intervals."""
    least_db = np.min([each.noise.least_margins_db for each in found], axis=0)
    as_run = judge(least_db, known_margin_db=worst.margins_db, settled_by=[scenario.longer_run])
    if not as_run.worst().passes:
        return as_run
    others_db = np.min([np.broadcast_to(each.others_db, least_db.shape) for each in found], axis=0)
    return replace(
        as_run & judge_search(worst.margins_db, others_db), settled_by=("--azimuth-deg",)
    )


def objective_table(
    objectives: Sequence[Objective], noise: RouteNoise, judgement: Judgement
) -> pd.DataFrame:
    """The noise against each objective."""
    percent, levels = np.array(objectives)[:, 1], noise.sample.total.levels[0]
    if percent.min() / 100 * levels.samples < 3:
        notices.warn(
            f"The run has only {levels.samples:,} steps, which is too few to show a level that is "
            f"exceeded for {percent.min():g} % of the time. Give more --days."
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
            **judgement.columns(),
        }
    )


def finding(table: pd.DataFrame, judgement: Judgement) -> str:
    """The result of the worst objective, in one sentence."""
    row = judgement.worst_first()[0]
    worst, word = table.loc[row], judgement.result[row].capitalize()
    side = SIDES[judgement.outcome[row]]
    return (
        f"{word}: {number(worst['noise_pw0p'])} pW0p for {worst['time_percent']:g} % of the time, "
        f"{side} the {worst['objective']} objective of {number(worst['allowed_pw0p'])} pW0p"
    )


def station_table(receivers: list[Receiver], noise: RouteNoise) -> pd.DataFrame:
    """Where each station stands and points, and the noise that it adds."""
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


def layers(
    geography: Geography, stations: pd.DataFrame, judgement: Judgement
) -> dict[str, GeoDataFrame]:
    """The route as one line with its result, and its stations."""
    lat, lon = stations["lat"].to_numpy(), stations["lon"].to_numpy()
    hops = shapes.geodesic_lines(lat=lat[:-1], lon=lon[:-1], to_lat=lat[1:], to_lon=lon[1:])
    line = shapely.MultiLineString(list(shapely.get_parts(hops)))
    columns = {
        **judgement.worst()[None].columns(),
        "countries": ["; ".join(geography.countries(line))],
    }
    whole, points = GeoDataFrame(columns, geometry=[line], crs=4326), point_layer(stations)
    return {
        "route": whole,
        "stations": points,
        "exceedance": whole[~whole["passes"]],
        "worst_case": points[points["mean_noise_pw0p"] > 0].nlargest(1, "mean_noise_pw0p"),
    }
