"""The analogue reference route (Annex 1 §2.2 and §4.1)."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from geoint.core.arrays import Floats
from geoint.earth.ellipsoid import GEOD, destination
from geoint.earth.orbits import Orbits
from geoint.methods.m1143.emission import Emission
from geoint.methods.m1143.simulation import Job, Runner, Sample
from geoint.methods.m1143.stations import Receiver
from geoint.methods.m1143.tally import Statistics, percent_of, uncertainty
from geoint.methods.m1143.watches import LevelRecorder
from geoint.radio.decibels import from_db

STATIONS = 13  # §2.2
HOP_KM = 50.0
SPREAD_DEG = 12.5
THERMAL_PW0P = 25.0  # §4.1: one station's thermal noise in a telephone channel
REFERENCE_CIRCUIT_KM = 2500.0  # the length for which objectives are stated


class Objective(NamedTuple):
    """Noise that may be exceeded for no more than a part of the time."""

    level_pw0p: float
    percent: float


def scaled(long_term: Objective, short_term: Objective, length_km: float) -> list[Objective]:
    """Objectives in proportion to a route's length: the long-term level, and the short-term
    percentage (assumed)."""
    share = length_km / REFERENCE_CIRCUIT_KM
    return [
        long_term._replace(level_pw0p=long_term.level_pw0p * share),
        short_term._replace(percent=min(short_term.percent * share, 100)),
    ]


def reference_route(
    middle: Receiver,
    *,
    stations: int = STATIONS,
    hop_km: float = HOP_KM,
    spread_deg: float = SPREAD_DEG,
    seed: int = 0,
) -> list[Receiver]:
    """Stations on either side of `middle`, each pointing at the next, on a heading that is random
    within `spread_deg` of `middle`'s. The last points on, as if there were one more."""
    offsets = np.random.default_rng(seed).uniform(-spread_deg, spread_deg, stations)
    headings = ((middle.azimuth_deg + offsets) % 360).tolist()
    route = [replace(middle, azimuth_deg=headings[stations // 2])]
    for heading in headings[stations // 2 + 1 :]:
        route.append(_moved(route[-1], route[-1].azimuth_deg, hop_km, heading))
    for heading in reversed(headings[: stations // 2]):
        after, bearing = route[0], heading + 180
        for _ in range(6):  # the meridians converge, so the way back is not quite the reverse
            before = _moved(after, bearing, hop_km, heading)
            pointing = GEOD.inv(before.lon, before.lat, after.lon, after.lat)[0]
            bearing += heading - pointing
        route.insert(0, replace(before, azimuth_deg=pointing % 360))
    return route


def _moved(station: Receiver, bearing_deg: float, km: float, azimuth_deg: float) -> Receiver:
    end = destination(lat=station.lat, lon=station.lon, azimuth_deg=bearing_deg, distance_km=km)
    return replace(station, lat=float(end.lat), lon=float(end.lon), azimuth_deg=azimuth_deg)


@dataclass(frozen=True, eq=False)
class RouteNoise:
    """Interference noise at the end of a route. The sample's histogram is in dB(pW0p)."""

    levels_pw0p: Floats
    """What is exceeded for each objective's percentage of the time."""
    convergence_percent: Floats
    station_means_pw0p: Floats
    sample: Sample


def route_noise(
    orbits: Orbits,
    emission: Emission,
    route: Sequence[Receiver],
    objectives: Sequence[Objective],
    runner: Runner,
    thermal_pw0p: float = THERMAL_PW0P,
) -> RouteNoise:
    """The stations' I/N in 4 kHz, added, times one station's thermal noise (unverified: the rule
    is F.1108's, which is not at hand)."""
    weights = np.full((1, len(route)), thermal_pw0p)
    job = Job(orbits, LevelRecorder(route, [emission] * len(route), weights))
    allowed_pw0p, percents = np.array(objectives).T

    def levels(tally: Statistics) -> Floats:
        return from_db(tally.levels[0].level_exceeded_db(percents))

    def errors(sample: Sample) -> Floats:
        return percent_of(uncertainty(sample.groups, levels), levels(sample.total))

    runner, _ = runner.at_worst_start("Route", job, lambda t: (levels(t) / allowed_pw0p).max())
    sample = runner.converged("Route", job, lambda run: errors(run).max())
    total = sample.total
    return RouteNoise(levels(total), errors(sample), thermal_pw0p * total.means, sample)
