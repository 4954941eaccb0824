"""The time step (Appendix 3), and which times a run is made of (Annex 1 §3.2.2)."""

from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats, positive
from geoint.core.errors import InputError
from geoint.earth.ellipsoid import (
    EARTH_RATE_RAD_S,
    EQUATORIAL_RADIUS_KM,
    GRAVITATIONAL_PARAMETER_KM3_S2,
)
from geoint.earth.orbits import KeplerOrbits, Orbits
from geoint.earth.orbits.states import DAY_S
from geoint.methods.m1143.drift import LIFE_S, MONTH_S, formation_drift_deg_s, perigee_drift_deg_s

HITS = 5  # §3.2.1
GROUPS = 10  # a run is kept in this many parts, whose scatter tells how far it has converged
_WEEK_S = 7 * DAY_S  # §3.2.2: the longest repeat period that counts as short
_FEWEST_STEPS_PER_ORBIT = 100
_REPEAT_DRIFT_DEG = 2.0  # in a month: about what the reference beam spans of a low orbit
_MOST_STARTS = 180
_UNEVENNESS = 0.01
_UNALIGNED_TRACKS = 2000
_ENOUGH_TRACKS = 4000  # a period that holds so many revolutions may be shorter than a day

Kind = Literal["precession", "repeat", "span", "month"]


def geocentric_angle_rad(
    radius_km: ArrayLike, elevation_deg: float, earth_km: float = EQUATORIAL_RADIUS_KM
) -> Floats:
    """Eq. 6: the angle at the Earth's centre between a station and a satellite that it sees."""
    elevation = np.radians(elevation_deg)
    return np.arccos(earth_km / np.asarray(radius_km) * np.cos(elevation)) - elevation


def perigee_radius_km(orbits: Orbits) -> Floats:
    """Each satellite's least distance from the Earth's centre."""
    return orbits.semi_major_axis_km * (1 - orbits.eccentricity)


def fastest_rate_rad_s(orbits: Orbits) -> Floats:
    """Each satellite's angular speed against the stars, at perigee."""
    radius_km = perigee_radius_km(orbits)
    return np.sqrt(GRAVITATIONAL_PARAMETER_KM3_S2 * (1 + orbits.eccentricity) / radius_km**3)


def ground_rate_rad_s(orbits: Orbits) -> Floats:
    """Eq. 5 at the equator: angular speed over the turning Earth."""
    rate, inclination = fastest_rate_rad_s(orbits), np.radians(orbits.inclination_deg)
    return np.hypot(rate * np.cos(inclination) - EARTH_RATE_RAD_S, rate * np.sin(inclination))


def time_step_s(
    orbits: Orbits, beamwidth_deg: float, *, elevation_deg: float = 0.0, hits: float = HITS
) -> float:
    """The time step of M.1143-3 Annex 1 Appendix 3, eq. 13, in seconds.

    Eq. 14 is misprinted: it must divide by the angular speed, as eq. 13 does. The step is never
    longer than a hundredth of a revolution.

    Parameters
    ----------
    orbits : KeplerOrbits or ElementSets
        The step suits the fastest satellite, at its perigee.
    beamwidth_deg : float
        The full 3 dB width of the station's beam, in degrees.
    elevation_deg : float
        The elevation of the station's antenna, in degrees. It is held between 0° and 89°.
    hits : float
        How many steps a satellite takes to cross the beam.

    Returns
    -------
    float

    Examples
    --------
    >>> from geoint.methods.m1143 import preset
    >>> round(time_step_s(preset("leo-d").orbits, 3.803), 2)
    8.72
    """
    elevation = float(np.clip(elevation_deg, 0, 89))
    across = np.sin(geocentric_angle_rad(perigee_radius_km(orbits), elevation))
    sample_rad = np.radians(positive("beamwidth_deg", beamwidth_deg)) / positive("hits", hits)
    rate = np.maximum(ground_rate_rad_s(orbits), 1e-12)
    step_s = sample_rad * across / (rate * np.cos(np.radians(elevation)))
    return float(np.minimum(step_s, orbits.period_s / _FEWEST_STEPS_PER_ORBIT).min())


class TimeSteps(NamedTuple):
    """Steps `first` to `first + steps`, step k being at `start_s + k * step_s`.

    The whole constellation is turned east by `turn_deg`, and on at `turn_rate_deg_s`: the starting
    longitude and the artificial precession. `stream` picks the random loads.

    Parameters
    ----------
    start_s : float
        The time of step 0, in seconds.
    step_s : float
        The time step, in seconds.
    first : int
        The number of the first step.
    steps : int
        How many steps there are.
    turn_deg : float
        How far east the whole constellation is turned at time 0, in degrees.
    turn_rate_deg_s : float
        The artificial precession: how fast the constellation is turned east, in degrees a
        second.
    stream : int
        Selects the random loads.
    """

    start_s: float
    step_s: float
    first: int
    steps: int
    turn_deg: float = 0.0
    turn_rate_deg_s: float = 0.0
    stream: int = 0

    def seconds(self, step: ArrayLike) -> Floats:
        """The time of steps.

        Parameters
        ----------
        step : array
            Step numbers.

        Returns
        -------
        array
        """
        return self.start_s + np.asarray(step) * self.step_s

    def turned_deg(self, step: ArrayLike) -> Floats:
        """How far the constellation has been turned at steps.

        Parameters
        ----------
        step : array
            Step numbers.

        Returns
        -------
        array
        """
        return self.turn_deg + self.turn_rate_deg_s * self.seconds(step)

    def clock_s(self, step: ArrayLike) -> Floats:
        """Time of day at longitude 0. The Sun is turned with the constellation, so that a
        sun-synchronous orbit keeps its hour.

        Parameters
        ----------
        step : array
            Step numbers.

        Returns
        -------
        array
        """
        return (self.seconds(step) - self.turned_deg(step) / 360 * DAY_S) % DAY_S

    def split(self, most_steps: int) -> list["TimeSteps"]:
        """Consecutive parts of nearly equal length that cover these steps.

        Parameters
        ----------
        most_steps : int
            The most steps in one part.

        Returns
        -------
        list of TimeSteps
        """
        edges = np.linspace(0, self.steps, -(-self.steps // most_steps) + 1).astype(int)
        return [
            self._replace(first=self.first + int(low), steps=int(size))
            for low, size in zip(edges, np.diff(edges), strict=False)
        ]


@dataclass(frozen=True)
class Schedule:
    """How time is sampled.

    - `precession`: artificial periods, each from its own random moment and starting longitude.
    - `repeat`: the repeat period from one starting longitude, each time from a random moment.
    - `span`: real time from the start, with the orbits' own precession.
    - `month`: one month of real time from one starting longitude, each time at other instants.

    Parameters
    ----------
    kind : str
        One of the kinds above.
    step_s : float
        The time step, in seconds.
    period_s : float
        The artificial period, the repeat period, the month or the whole span, in seconds.
    seed : int
        The seed of the random choices.
    turn_rate_deg_s : float
        The artificial precession: how fast the constellation is turned east, in degrees a
        second.
    horizon_s : float
        Periods start at random up to so many seconds after `start_s`.
    start_lon_deg : float
        How far east the whole constellation is turned at the start, in degrees.
    sweep_deg : tuple of float
        The starting longitudes among which to find the worst, in degrees.
    start_s : float
        The earliest time at which a period starts, in seconds.
    """

    kind: Kind
    step_s: float
    period_s: float
    seed: int = 0
    turn_rate_deg_s: float = 0.0
    horizon_s: float = 0.0
    start_lon_deg: float = 0.0
    sweep_deg: tuple[float, ...] = ()
    start_s: float = 0.0

    @property
    def steps(self) -> int:
        """Steps in a period."""
        return max(round(self.period_s / self.step_s), GROUPS)

    @property
    def first_steps(self) -> int:
        """Steps in the shortest run: the span, or the sweep and `GROUPS` periods."""
        return self.steps * (1 if self.kind == "span" else GROUPS + len(self.sweep_deg))

    def stretch(self, index: int) -> TimeSteps:
        """One period; or for a span, one of its `GROUPS` parts.

        Parameters
        ----------
        index : int
            The number of the period or part, from 0.

        Returns
        -------
        TimeSteps
        """
        if self.kind == "span":
            first, end = (self.steps * part // GROUPS for part in (index, index + 1))
            return TimeSteps(0.0, self.step_s, first, end - first)
        moment, phase, turn = np.random.default_rng([self.seed, index]).random(3)
        if self.kind in ("repeat", "month"):
            whole_s = moment * self.horizon_s // self.period_s * self.period_s
            start_s, turn_deg = whole_s + phase * self.step_s, self.start_lon_deg
        else:
            start_s, turn_deg = moment * self.horizon_s, 360 * turn
        return TimeSteps(
            self.start_s + start_s,
            self.step_s,
            0,
            self.steps,
            turn_deg,
            self.turn_rate_deg_s,
            index + 1,
        )

    def starting_at(self, start_lon_deg: float) -> "Schedule":
        """The repeat period from one starting longitude, with no sweep.

        Parameters
        ----------
        start_lon_deg : float
            How far east the whole constellation is turned at the start, in degrees.

        Returns
        -------
        Schedule
        """
        return replace(self, start_lon_deg=start_lon_deg, sweep_deg=())


def plan(
    orbits: Orbits,
    step_s: float,
    *,
    kind: Kind | None = None,
    days: float | None = None,
    seed: int = 0,
) -> Schedule:
    """Choose how to sample time, as M.1143-3 Annex 1 §3.2.2 asks.

    Parameters
    ----------
    orbits : KeplerOrbits or ElementSets
    step_s : float
        The time step, in seconds: see `time_step_s`.
    kind : {"precession", "repeat", "span"}, optional
        By default it is "repeat" if the ground track repeats within a week and drifts by less than
        2° in a month (assumed), and otherwise "precession".
    days : float, optional
        Simulate this many days of real time, as a span.
    seed : int
        Sets the random starts of the periods.

    Returns
    -------
    Schedule

    Examples
    --------
    >>> from geoint.methods.m1143 import preset
    >>> plan(preset("leo-d").orbits, 8.72).kind
    'precession'
    """
    if days is not None or kind == "span":
        return Schedule("span", step_s, MONTH_S if days is None else days * DAY_S, seed)
    resolution_deg = float(np.degrees(ground_rate_rad_s(orbits).max() * step_s))
    if not (isinstance(orbits, KeplerOrbits) and _keeps_formation(orbits)):
        if kind == "repeat":
            raise InputError(
                "A repeat period needs ideal orbits that keep their formation. Choose the timing "
                "by precession, or a span of days."
            )
        return _unaligned(orbits, step_s, seed)
    orbit_s = float(orbits.period_s[0])
    shift_deg = float(np.degrees(EARTH_RATE_RAD_S) - orbits.node_rate_deg_s[0]) * orbit_s
    counts = np.arange(1, max(_WEEK_S // orbit_s, 1) + 1)
    drift_deg_s = ((counts * shift_deg + 180) % 360 - 180) / (counts * orbit_s)
    best = np.round(np.abs(drift_deg_s), 12).argmin()
    wander_deg_s = abs(drift_deg_s[best]) + perigee_drift_deg_s(orbits)
    if kind == "repeat" or (kind is None and wander_deg_s * MONTH_S <= _REPEAT_DRIFT_DEG):
        # Tracks that close after n orbits are the same again when turned by 360° / n.
        width_deg = 360 / counts[best]
        starts = min(np.ceil(width_deg / max(resolution_deg, 1e-3)), _MOST_STARTS)
        sweep = tuple((np.arange(starts) * width_deg / starts).tolist())
        period_s, rate = float(counts[best] * orbit_s), float(drift_deg_s[best])
        return Schedule("repeat", step_s, period_s, seed, rate, 365 * DAY_S, sweep_deg=sweep)
    count, even_deg = _even_tracks(orbits, shift_deg, resolution_deg)
    rate = (shift_deg - even_deg) / orbit_s
    return Schedule("precession", step_s, count * orbit_s, seed, rate, LIFE_S)


def _keeps_formation(orbits: KeplerOrbits) -> bool:
    return formation_drift_deg_s(orbits) * MONTH_S <= _REPEAT_DRIFT_DEG


def _unaligned(orbits: Orbits, step_s: float, seed: int) -> Schedule:
    """No one rate evens out the tracks of unlike orbits, so only the start is varied. Real
    elements are kept within a month of their epoch."""
    wanted_s = max(_UNALIGNED_TRACKS / (1 / orbits.period_s).sum(), _shortest_period_s(orbits))
    period_s = min(wanted_s, MONTH_S - _WEEK_S)
    horizon_s = LIFE_S if isinstance(orbits, KeplerOrbits) else _WEEK_S
    return Schedule("precession", step_s, float(period_s), seed, horizon_s=horizon_s)


def _shortest_period_s(orbits: Orbits) -> float:
    return float(min(DAY_S, _ENOUGH_TRACKS / (1 / orbits.period_s).sum()))


def _even_tracks(
    orbits: KeplerOrbits, shift_deg: float, resolution_deg: float
) -> tuple[int, float]:
    """The fewest orbits, and the westward shift of each, that spread all the
    satellites' tracks evenly in longitude at the resolution of the time step.

    If one track closes after n orbits, only the harmonics of longitude that are multiples of n
    are left in it. The satellites' tracks together must cancel those.
    """
    finest = int(360 / max(resolution_deg, 0.02))
    count = max(int(_shortest_period_s(orbits) / orbits.period_s[0]), 2)
    past_node = (orbits.perigee_deg + orbits.mean_anomaly_deg) / 360
    while True:
        natural = shift_deg * count / 360
        turns = np.floor(natural) + np.arange(-8, 10)
        turns = turns[np.gcd(turns.astype(int), count) == 1]
        even_deg = 360 * float(turns[np.abs(turns - natural).argmin()]) / count
        crossings = np.radians(orbits.node_lon_deg + even_deg * past_node)
        harmonics = np.arange(count, finest + 1, count)[:, None]
        if (np.abs(np.exp(1j * harmonics * crossings).mean(axis=1)) ** 2).sum() <= _UNEVENNESS:
            return count, even_deg
        count += 1


Stretch = TimeSteps  # its name in the first release
