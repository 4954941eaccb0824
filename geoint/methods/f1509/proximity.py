"""Annex 1 §6: interference into proximity operations links (POCS) in low orbit.

The compiled loop holds no radio formula. It looks up tables that `Deployment` and the antenna fill,
and is within 0.002 dB of them (0.05 dB for a city on one of the small steps of S.672).
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats, Ints, checked
from geoint.core.compiled import compiled, in_slices
from geoint.core.errors import InputError
from geoint.earth.ellipsoid import (
    EQUATORIAL_RADIUS_KM,
    ecef_to_geodetic,
    geodetic_to_ecef,
    up_vector,
)
from geoint.earth.look import unit_vector
from geoint.earth.orbits import KeplerOrbits, Orbits, States
from geoint.earth.refraction import lowest_visible_elevation_deg
from geoint.methods.f1509.hubs import Deployment
from geoint.methods.f1509.timeline import Timeline
from geoint.radio.antennas import Pattern
from geoint.radio.decibels import from_db, to_db
from geoint.radio.satellite_beam import s672_gain_dbi
from geoint.radio.statistics import LevelHistogram, allowed_samples

POCS_CRITERION_DBW_MHZ = -147.0  # SA.609, as §6.2 quotes it
POCS_TIME_PERCENT = 0.1
POCS_DAYS = 30.0
_ELEVATIONS = 16_384
_ANGLES = 32_768
_PAIRS_PER_SLICE = 4_000_000


@dataclass(frozen=True)
class Antenna:
    """A receiving antenna: the same gain all round, or a beam along the direction of flight.

    The beam is S.672's, unless it has a `pattern`.
    """

    peak_gain_dbi: float
    beamwidth_deg: float | None = None
    pattern: Pattern | None = None

    def gain_dbi(self, off_axis_deg: ArrayLike) -> Floats:
        """Gain at an angle from the direction of flight."""
        if self.pattern is not None:
            return self.pattern.symmetric.gain_dbi(off_axis_deg)
        if self.beamwidth_deg is None:
            return np.full(np.shape(off_axis_deg), float(self.peak_gain_dbi))
        return s672_gain_dbi(
            off_axis_deg, peak_gain_dbi=self.peak_gain_dbi, beamwidth_deg=self.beamwidth_deg
        )


LOW_GAIN, HIGH_GAIN = Antenna(3.5), Antenna(23.5, 8.0)  # Table 3 and §6.2


class _Tables(NamedTuple):
    cities: Floats
    """Rows: the up vector's x, y and z, its product with the position, the position, and hubs."""
    belt: Ints
    """Each city's row of `coupling`."""
    coupling: Floats
    """One hub's W/MHz into an isotropic antenna 1 km away, by the tangent of half the elevation."""
    lowest: float
    """That tangent at the radio horizon."""
    gains: Floats
    """Each antenna's gain, by the chord from its axis."""


@dataclass(frozen=True, eq=False)
class Receiver:
    """Antennas in orbit above a deployment."""

    deployment: Deployment
    antennas: tuple[Antenna, ...] = (LOW_GAIN, HIGH_GAIN)

    @cached_property
    def _tables(self) -> _Tables:
        hubs = self.deployment
        lowest_deg = float(lowest_visible_elevation_deg(hubs.height_km))
        lowest = float(np.tan(np.radians(lowest_deg) / 2))
        elevation = np.degrees(2 * np.arctan(np.linspace(lowest, 1, _ELEVATIONS)))
        elevation = np.clip(elevation, lowest_deg, 90)
        # Cities that have the same loss, as in one latitude belt of eq. 8, share a row.
        samples = hubs.path_loss_db(elevation[::128], 1.0, lat=np.asarray(hubs.lat)[:, None])
        _, first, belt = np.unique(samples, axis=0, return_index=True, return_inverse=True)
        loss_db = hubs.path_loss_db(elevation, 1.0, lat=np.asarray(hubs.lat)[first, None])
        off_axis_deg = np.degrees(2 * np.arcsin(np.linspace(0, 1, _ANGLES)))
        up, position = up_vector(lat=hubs.lat, lon=hubs.lon), hubs.positions_km
        cities = np.vstack(
            [up.T, np.vecdot(up, position), position.T, checked("hubs", hubs.hubs, 0)]
        )
        return _Tables(
            np.ascontiguousarray(cities),
            belt,
            from_db(hubs.hub_eirp_dbw_mhz(elevation) - loss_db),
            lowest,
            from_db([antenna.gain_dbi(off_axis_deg) for antenna in self.antennas]),
        )

    def levels_dbw_mhz(self, states: States) -> Floats:
        """The level in each antenna, of shape (antennas, satellites, times)."""
        position = checked("position_km", states.position_km).reshape(-1, 3)
        flight = checked("velocity_km_s", states.inertial_velocity_km_s).reshape(-1, 3)
        tables, power = self._tables, np.zeros((len(position), len(self.antennas)))

        def work(part: slice) -> None:
            _gather(position[part], unit_vector(flight[part]), *tables, power[part])

        in_slices(work, len(position), size=_PAIRS_PER_SLICE // len(tables.belt) + 1)
        return to_db(power.T).reshape(len(self.antennas), *states.position_km.shape[:-1])

    def shell_dbw_mhz(
        self, *, altitude_km: float, inclination_deg: float, lat: Floats, lon: Floats
    ) -> Floats:
        """The level above each point of a grid on a circular orbit's shell, of shape (antennas,
        lat, lon): the higher of the northbound and southbound passes.

        A latitude that the orbit does not reach takes the level of the last one that it does.
        """
        above = unit_vector(geodetic_to_ecef(lat=lat, lon=0.0, height_km=altitude_km))
        reach = max(np.sin(np.radians(inclination_deg)), np.finfo(float).eps)
        northbound_deg = np.degrees(np.arcsin(np.clip(above[:, 2] / reach, -1, 1)))
        passes = KeplerOrbits.circular(
            altitude_km=altitude_km,
            inclination_deg=inclination_deg,
            phase_deg=np.concatenate([northbound_deg, 180 - northbound_deg]),
        ).states(0.0)
        start = np.arctan2(passes.position_km[..., 1], passes.position_km[..., 0])
        levels = self.levels_dbw_mhz(passes.turned(np.radians(lon) - start))
        return levels.reshape(len(self.antennas), 2, len(lat), len(lon)).max(axis=1)


@dataclass(frozen=True, eq=False)
class Reception:
    """What one antenna received over a run."""

    histogram: LevelHistogram
    steps_over: int
    peak_s: float

    def level_dbw_mhz(self, threshold_dbw_mhz: float, time_percent: float) -> float:
        """The level that is exceeded for `time_percent`. The histogram rounds it to a bin, so the
        exact count of samples keeps it on the right side of the threshold."""
        level = float(self.histogram.level_exceeded_db(time_percent))
        if self.steps_over > allowed_samples(time_percent, self.histogram.samples):
            return max(level, float(np.nextafter(threshold_dbw_mhz, np.inf)))
        return min(level, threshold_dbw_mhz)


class Shell(NamedTuple):
    """The level on a circular orbit's shell, on a grid that reaches just past `edge_deg`."""

    lat: Floats
    lon: Floats
    levels_dbw_mhz: Floats
    edge_deg: float
    """The highest latitude that the satellite reaches."""


@dataclass(frozen=True, eq=False)
class Proximity:
    """A run. Call `run`, or `merge` on `chunk(0)` to `chunk(chunk_count - 1)` in order."""

    receiver: Receiver
    orbit: Orbits
    timeline: Timeline
    threshold_dbw_mhz: float = POCS_CRITERION_DBW_MHZ
    steps_per_chunk: int = 200_000

    def __post_init__(self) -> None:
        if len(self.orbit) != 1:
            raise InputError(f"A proximity run is for one satellite, not {len(self.orbit):,}.")

    @property
    def lowest_altitude_km(self) -> float:
        """The mean perigee, above the equatorial radius."""
        perigee_km = self.orbit.semi_major_axis_km[0] * (1 - self.orbit.eccentricity[0])
        return float(perigee_km - EQUATORIAL_RADIUS_KM)

    def shell(self, step_deg: float = 0.5) -> Shell:
        """The highest of the antennas' levels wherever the satellite can be, at its perigee."""
        altitude_km, inclination_deg = self.lowest_altitude_km, float(self.orbit.inclination_deg[0])
        reach = np.radians(min(inclination_deg, 180 - inclination_deg))
        top_km = (altitude_km + EQUATORIAL_RADIUS_KM) * np.array([np.cos(reach), 0, np.sin(reach)])
        edge_deg = max(float(ecef_to_geodetic(top_km).lat), step_deg)
        rows = min(int(edge_deg / step_deg) + 1, round(90 / step_deg))
        lat = np.arange(-rows, rows + 1, dtype=np.float64) * step_deg
        lon = np.linspace(-180, 180, round(360 / step_deg) + 1)
        levels = self.receiver.shell_dbw_mhz(
            altitude_km=altitude_km, inclination_deg=inclination_deg, lat=lat, lon=lon
        )
        return Shell(lat, lon, levels.max(axis=0), edge_deg)

    @property
    def chunk_count(self) -> int:
        """How many chunks the run has."""
        return -(-len(self.timeline) // self.steps_per_chunk)

    def chunk(self, index: int) -> dict[str, np.ndarray]:
        """The statistics of one stretch of the run."""
        first = index * self.steps_per_chunk
        seconds = self.timeline.seconds(
            first, min(first + self.steps_per_chunk, len(self.timeline))
        )
        levels = self.receiver.levels_dbw_mhz(self.orbit.states(seconds))[:, 0]
        found = {
            "over": np.count_nonzero(levels > self.threshold_dbw_mhz, axis=1),
            "peak_s": seconds[levels.argmax(axis=1)],
        }
        for number, row in enumerate(levels):
            found |= LevelHistogram.of(row).to_arrays(f"antenna_{number}")
        return found

    def run(self) -> list[Reception]:
        """The whole run, in this process."""
        return self.merge(map(self.chunk, range(self.chunk_count)))

    def merge(self, chunks: Iterable[Mapping[str, np.ndarray]]) -> list[Reception]:
        """What each antenna received, from all the run's chunks in order."""
        found = [Reception(LevelHistogram(), 0, 0.0) for _ in self.receiver.antennas]
        for chunk in chunks:
            for number, so_far in enumerate(found):
                part = LevelHistogram.from_arrays(chunk, f"antenna_{number}")
                higher = part.peak_db > so_far.histogram.peak_db
                found[number] = Reception(
                    so_far.histogram + part,
                    so_far.steps_over + int(chunk["over"][number]),
                    float(chunk["peak_s"][number]) if higher else so_far.peak_s,
                )
        return found


@compiled
def _look_up(table: Floats, row: int, share: float) -> float:
    """A row's value at a share of its length, by a straight line between two entries."""
    place = share * (table.shape[1] - 1)
    below = min(int(place), table.shape[1] - 2)
    return table[row, below] + (place - below) * (table[row, below + 1] - table[row, below])


@compiled
def _gather(
    position: Floats,
    flight: Floats,
    cities: Floats,
    belt: Ints,
    coupling: Floats,
    lowest: float,
    gains: Floats,
    power: Floats,
) -> None:
    """Add to `power` what each antenna takes from every city in sight (eq. 4)."""
    rise = np.empty(len(belt))  # of the satellite above each city's horizontal plane
    for i in range(len(position)):
        x, y, z = position[i, 0], position[i, 1], position[i, 2]
        for j in range(len(belt)):
            rise[j] = cities[0, j] * x + cities[1, j] * y + cities[2, j] * z - cities[3, j]
        # No city in sight is further than the satellite's radius plus the Earth's.
        least_rise = 2 * lowest * (np.sqrt(x * x + y * y + z * z) + EQUATORIAL_RADIUS_KM)
        for j in range(len(belt)):
            if rise[j] < least_rise:
                continue
            dx, dy, dz = cities[4, j] - x, cities[5, j] - y, cities[6, j] - z
            range2 = dx * dx + dy * dy + dz * dz
            distance = np.sqrt(range2)
            tangent = rise[j] / (distance + np.sqrt(max(range2 - rise[j] ** 2, 0.0)))
            if tangent < lowest:
                continue
            arriving = _look_up(coupling, belt[j], (tangent - lowest) / (1 - lowest))
            cosine = (dx * flight[i, 0] + dy * flight[i, 1] + dz * flight[i, 2]) / distance
            half_chord = np.sqrt(max((1 - cosine) / 2, 0.0))
            for k in range(len(gains)):
                power[i, k] += cities[7, j] * arriving / range2 * _look_up(gains, k, half_chord)
