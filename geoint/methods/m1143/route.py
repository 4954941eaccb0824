"""The analogue reference route (Annex 1 §2.2 and §4.1)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from geoint.core.arrays import Floats
from geoint.earth.ellipsoid import GEOD
from geoint.earth.orbits import Orbits
from geoint.methods.m1143.emission import Emission
from geoint.methods.m1143.months import MonthSearch, worst_sample
from geoint.methods.m1143.simulation import Job, Runner, Sample
from geoint.methods.m1143.stations import Receiver, placed
from geoint.methods.m1143.tally import Statistics, percent_of, uncertainty
from geoint.methods.m1143.watches import Recorder, RouteRecorder
from geoint.radio.decibels import from_db, to_db
from geoint.radio.judgement import judge
from geoint.radio.statistics import BINS_PER_DB

STATIONS = 13  # §2.2
HOP_KM = 50.0
SPREAD_DEG = 12.5
THERMAL_PW0P = 25.0  # §4.1: one station's thermal noise in a telephone channel
REFERENCE_CIRCUIT_KM = 2500.0  # the length for which objectives are stated


class Objective(NamedTuple):
    """A noise level in pW0p, and the percentage of time for which it may be exceeded."""

    level_pw0p: float
    percent: float


# Radio Regulations Appendix 5, Annex 1 §1.2.2.2.2, for the route of 600 km (second-hand). The
# long-term level is SF.357's 1000 pW0p for 2500 km, in proportion to the length.
LONG_TERM, SHORT_TERM = Objective(240.0, 20.0), Objective(50_000.0, 0.01)


def long_term_objective(length_km: float) -> Objective:
    """Appendix 5's long-term objective, in proportion to a route's length in km."""
    share = length_km / ((STATIONS - 1) * HOP_KM)
    return LONG_TERM._replace(level_pw0p=LONG_TERM.level_pw0p * share)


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
    return _along(middle, middle.azimuth_deg + offsets[None], hop_km)


def _along(middle: Receiver, headings_deg: Floats, hop_km: float) -> list[Receiver]:
    """The stations of several routes in turn. Each route has a row of headings."""
    azimuth_deg, hop_m = headings_deg.T % 360, np.full(len(headings_deg), 1000 * hop_km)
    lat, lon = np.full_like(azimuth_deg, middle.lat), np.full_like(azimuth_deg, middle.lon)
    centre = len(azimuth_deg) // 2
    for k in range(centre + 1, len(azimuth_deg)):
        lon[k], lat[k], _ = GEOD.fwd(lon[k - 1], lat[k - 1], azimuth_deg[k - 1], hop_m)
    for k in reversed(range(centre)):
        bearing_deg = azimuth_deg[k] + 180
        for _ in range(6):  # the meridians converge, so the way back is not quite the reverse
            lon[k], lat[k], pointing_deg = GEOD.fwd(lon[k + 1], lat[k + 1], bearing_deg, hop_m)
            bearing_deg += azimuth_deg[k] - pointing_deg
        azimuth_deg[k] = pointing_deg % 360
    return placed(middle, lat.T.ravel(), lon.T.ravel(), azimuth_deg.T.ravel())


@dataclass(frozen=True, eq=False)
class RouteNoise:
    """The interference noise at the end of a route.

    Attributes
    ----------
    allowed_pw0p : array
        The level of each objective.
    levels_pw0p : array
        The noise that is exceeded for each objective's percentage of the time.
    convergence_percent : array
        Half the 95 % confidence interval of each level, as a percentage of it.
    station_means_pw0p : array
        The mean noise that each station adds.
    sample : Sample
        The run. Its histogram is in dB(pW0p).
    """

    allowed_pw0p: Floats
    levels_pw0p: Floats
    convergence_percent: Floats
    station_means_pw0p: Floats
    sample: Sample

    @property
    def margins_db(self) -> Floats:
        """Each objective over its noise, in dB."""
        return -to_db(self.levels_pw0p / self.allowed_pw0p)

    @property
    def margin_db(self) -> float:
        """The least of the margins."""
        return float(self.margins_db.min())

    @property
    def least_margins_db(self) -> Floats:
        """The margins at the top of the confidence intervals."""
        return self.margins_db - to_db(1 + self.convergence_percent / 100)

    def is_in_doubt(self) -> bool:
        """Whether the verdict could change within the intervals."""
        best_db = self.margins_db + to_db(1 + self.convergence_percent / 100)
        judgement = judge(self.least_margins_db, known_margin_db=best_db).worst()
        return not (judgement.passes or judgement.fails)


@dataclass(frozen=True)
class AnalogueTest:
    """The analogue reference route and its objectives (M.1143-3 Annex 1 §2.2 and §4.1).

    The stations stand along the trend. Their headings are drawn again at every step, so the result
    is that of all routes with such headings. The noise is one station's thermal noise times the
    sum of the stations' I/N in 4 kHz (unverified: the rule is F.1108's, which was not at hand).

    Parameters
    ----------
    objectives : sequence of Objective
        By default those of Radio Regulations Appendix 5 for the route of 600 km (second-hand).
    stations : int
    hop_km : float
        The distance between stations, in km.
    spread_deg : float
        Each heading is uniform within this angle of the trend, in degrees.
    thermal_pw0p : float
        One station's thermal noise in a telephone channel, in pW0p.
    seed : int
    """

    objectives: Sequence[Objective] = (LONG_TERM, SHORT_TERM)
    stations: int = STATIONS
    hop_km: float = HOP_KM
    spread_deg: float = SPREAD_DEG
    thermal_pw0p: float = THERMAL_PW0P
    seed: int = 0

    @property
    def length_km(self) -> float:
        """From the first station to the last."""
        return (self.stations - 1) * self.hop_km

    def receivers(self, middle: Receiver) -> list[Receiver]:
        """The stations of the route that is centred on `middle` and has its azimuth as trend."""
        return reference_route(middle, stations=self.stations, hop_km=self.hop_km, spread_deg=0)

    def job(
        self, orbits: Orbits, emission: Emission, middle: Receiver, trends_deg: Sequence[float]
    ) -> Job:
        """The simulation of a route through one station on each of some trends."""
        every = _along(middle, np.outer(trends_deg, np.ones(self.stations)), self.hop_km)
        settings = self.stations, self.thermal_pw0p, self.spread_deg, self.seed
        return Job(orbits, RouteRecorder(every, [emission] * len(every), *settings))

    def noise(self, sample: Sample) -> RouteNoise:
        """The result of a finished job with one route."""
        allowed_pw0p, percents = np.array(self.objectives).T
        histogram, levels = sample.total.levels[0], self._levels(sample.total)
        # The jackknife misses the scatter of a level that only a few samples exceed.
        rarer = np.maximum(percents - 2 * np.sqrt(100 * percents / histogram.samples), 0)
        top = from_db(histogram.level_exceeded_db(rarer) + 1 / BINS_PER_DB)
        error = np.maximum(uncertainty(sample.groups, self._levels), top - levels)
        convergence = percent_of(error, np.where(levels > 0, levels, allowed_pw0p))
        return RouteNoise(allowed_pw0p, levels, convergence, sample.total.means, sample)

    def _levels(self, tally: Statistics) -> Floats:
        return from_db(
            tally.levels[0].level_exceeded_db([each.percent for each in self.objectives])
        )

    def run(
        self,
        orbits: Orbits,
        emission: Emission,
        middle: Receiver,
        runner: Runner,
        search: MonthSearch | None = None,
        *,
        settle: bool = False,
    ) -> RouteNoise:
        """Simulate one route until its levels have converged.

        Parameters
        ----------
        orbits : KeplerOrbits or ElementSets
        emission : MaskEmission or BeamEmission
            In 4 kHz.
        middle : Receiver
            The middle station. Its azimuth is the route's trend.
        runner : Runner
        search : MonthSearch, optional
            If given, the result is that of the worst month.
        settle : bool
            Stop as soon as the verdict is not in doubt.

        Returns
        -------
        RouteNoise
        """
        allowed_pw0p = np.array(self.objectives)[:, 0]

        def error_percent(sample: Sample) -> float:
            noise = self.noise(sample)
            return 0.0 if settle and not noise.is_in_doubt() else noise.convergence_percent.max()

        _, worst = worst_sample(
            "Route",
            self.job(orbits, emission, middle, [middle.azimuth_deg]),
            runner,
            search,
            lambda tally: (self._levels(tally) / allowed_pw0p).max(),
            error_percent,
            Recorder([middle], [emission]),
        )
        return self.noise(worst)
