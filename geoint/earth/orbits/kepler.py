"""Ideal orbits: ellipses whose node and perigee drift as the Earth's flattening (J2) drives them.

They have no date. The node is placed by its longitude on the Earth at the start of the run.
"""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from geoint.core import limits
from geoint.core.arrays import Floats, checked
from geoint.core.compiled import in_slices
from geoint.core.errors import InputError
from geoint.earth.ellipsoid import (
    EARTH_RATE_RAD_S,
    EQUATORIAL_RADIUS_KM,
    GRAVITATIONAL_PARAMETER_KM3_S2,
)
from geoint.earth.orbits.ellipse import fill_states
from geoint.earth.orbits.states import LOWEST_ALTITUDE_KM, States

J2 = 1.08263e-3  # WGS 84
_HIGHEST_ALTITUDE_KM = 400_000.0  # beyond the Moon: more likely a height in metres
_STATES_PER_SLICE = 65_536


@dataclass(frozen=True, eq=False)
class KeplerOrbits:
    """Mean elements and their rates, one entry for each satellite.

    Build one with `circular`, `elliptical` or `walker`. To impose another precession, use
    `dataclasses.replace(orbits, node_rate_deg_s=...)`.
    """

    names: tuple[str, ...]
    semi_major_axis_km: Floats
    eccentricity: Floats
    inclination_deg: Floats
    node_lon_deg: Floats
    """Longitude of the ascending node at the start."""
    perigee_deg: Floats
    """Argument of perigee at the start."""
    mean_anomaly_deg: Floats
    node_rate_deg_s: Floats
    """Against the stars; the Earth's turning is taken off when positions are found."""
    perigee_rate_deg_s: Floats
    mean_anomaly_rate_deg_s: Floats

    def __post_init__(self) -> None:
        for field in fields(self)[1:]:
            values = checked(field.name, getattr(self, field.name))
            object.__setattr__(self, field.name, np.broadcast_to(values, len(self)).copy())

    @classmethod
    def elliptical(
        cls,
        *,
        perigee_altitude_km: ArrayLike,
        apogee_altitude_km: ArrayLike,
        inclination_deg: ArrayLike,
        node_lon_deg: ArrayLike = 0.0,
        perigee_deg: ArrayLike = 0.0,
        mean_anomaly_deg: ArrayLike = 0.0,
        names: Sequence[str] | None = None,
    ) -> "KeplerOrbits":
        """Orbits with their J2 rates. Altitudes are above the equatorial radius."""
        low, high, inclination, *angles = np.broadcast_arrays(
            np.atleast_1d(_altitude("perigee_altitude_km", perigee_altitude_km)),
            _altitude("apogee_altitude_km", apogee_altitude_km),
            checked("inclination_deg", inclination_deg, 0, 180),
            node_lon_deg,
            perigee_deg,
            mean_anomaly_deg,
        )
        if (wrong := high < low).any():
            raise InputError(
                f"The apogee, {high[wrong][0]:g} km, is below the perigee, {low[wrong][0]:g} km."
            )
        axis = EQUATORIAL_RADIUS_KM + (low + high) / 2
        eccentricity = (high - low) / (2 * axis)
        if names is None:
            names = [f"Satellite {number + 1}" for number in range(len(axis))]
        rates = _j2_rates_deg_s(axis, eccentricity, inclination)
        return cls(tuple(names), axis, eccentricity, inclination, *angles, *rates)

    @classmethod
    def circular(
        cls,
        *,
        altitude_km: ArrayLike,
        inclination_deg: ArrayLike,
        node_lon_deg: ArrayLike = 0.0,
        phase_deg: ArrayLike = 0.0,
        names: Sequence[str] | None = None,
    ) -> "KeplerOrbits":
        """Circular orbits. `phase_deg` is the angle past the ascending node at the start."""
        altitude = _altitude("altitude_km", altitude_km)
        return cls.elliptical(
            perigee_altitude_km=altitude,
            apogee_altitude_km=altitude,
            inclination_deg=inclination_deg,
            node_lon_deg=node_lon_deg,
            mean_anomaly_deg=phase_deg,
            names=names,
        )

    @classmethod
    def walker(
        cls,
        *,
        altitude_km: float,
        inclination_deg: float,
        planes: int,
        satellites_per_plane: int,
        phasing_deg: float = 0.0,
        pattern: Literal["delta", "star"] = "delta",
        node_lon_deg: float = 0.0,
    ) -> "KeplerOrbits":
        """A Walker constellation, plane by plane, its nodes spread over 360° (delta) or 180°.

        Each plane leads the last by `phasing_deg`: 360 F / T for Walker's T/P/F.
        """
        checked("planes", planes, 1)
        checked("satellites_per_plane", satellites_per_plane, 1)
        if pattern not in ("delta", "star"):
            raise InputError(f"The pattern is {pattern!r}; it must be delta or star.")
        count = planes * satellites_per_plane
        limits.SATELLITES.check(count, "The constellation", "Use fewer planes or satellites.")
        plane, place = np.divmod(np.arange(count), satellites_per_plane)
        return cls.circular(
            altitude_km=altitude_km,
            inclination_deg=inclination_deg,
            node_lon_deg=node_lon_deg + plane * (360 if pattern == "delta" else 180) / planes,
            phase_deg=place * 360 / satellites_per_plane + plane * phasing_deg,
            names=[f"Plane {i + 1} satellite {j + 1}" for i, j in zip(plane, place, strict=True)],
        )

    def __len__(self) -> int:
        return len(self.names)

    def select(self, which: ArrayLike) -> "KeplerOrbits":
        """The satellites picked by indices or by a mask."""
        rows = np.atleast_1d(np.arange(len(self))[np.asarray(which)])
        columns = (getattr(self, field.name)[rows] for field in fields(self)[1:])
        return KeplerOrbits(tuple(self.names[row] for row in rows), *columns)

    @property
    def period_s(self) -> Floats:
        """Mean time from one ascending node to the next."""
        return 360 / (self.mean_anomaly_rate_deg_s + self.perigee_rate_deg_s)

    @cached_property
    def table(self) -> Floats:
        """One row for each satellite, as `kepler_state` takes it."""
        inclination = np.radians(self.inclination_deg)
        return np.column_stack(
            [
                self.semi_major_axis_km,
                self.eccentricity,
                np.cos(inclination),
                np.sin(inclination),
                np.radians(self.node_lon_deg),
                np.radians(self.node_rate_deg_s) - EARTH_RATE_RAD_S,
                np.radians(self.perigee_deg),
                np.radians(self.perigee_rate_deg_s),
                np.radians(self.mean_anomaly_deg),
                np.radians(self.mean_anomaly_rate_deg_s),
            ]
        )

    def states(self, seconds: ArrayLike) -> States:
        """Where the satellites are, and how they move, at times from the start."""
        times, table = checked("seconds", seconds).ravel(), self.table
        position, velocity = (np.empty((len(self), len(times), 3)) for _ in range(2))
        in_slices(
            lambda part: fill_states(table, times, part.start, part.stop, position, velocity),
            len(times),
            size=_STATES_PER_SLICE // max(len(self), 1) + 1,
        )
        return States(position, velocity)


def _altitude(name: str, altitude_km: ArrayLike) -> Floats:
    return checked(name, altitude_km, LOWEST_ALTITUDE_KM, _HIGHEST_ALTITUDE_KM)


def _j2_rates_deg_s(axis_km: Floats, eccentricity: Floats, inclination_deg: Floats) -> Floats:
    """First-order secular rates of node, perigee and mean anomaly (Vallado, Fundamentals of
    Astrodynamics and Applications, §9.6)."""
    motion = np.degrees(np.sqrt(GRAVITATIONAL_PARAMETER_KM3_S2 / axis_km**3))
    roundness = 1 - eccentricity**2
    drift = 0.75 * J2 * motion * (EQUATORIAL_RADIUS_KM / (axis_km * roundness)) ** 2
    cos_i = np.cos(np.radians(inclination_deg))
    return np.array(
        [
            -2 * drift * cos_i,
            drift * (5 * cos_i**2 - 1),
            motion + drift * np.sqrt(roundness) * (3 * cos_i**2 - 1),
        ]
    )
