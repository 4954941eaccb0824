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
    """Ideal orbits: mean elements and their rates of change, with one value for each satellite.

    Make them with `circular`, `elliptical` or `walker`, which set the rates that the Earth's
    flattening (J2) causes. For another precession, use
    ``dataclasses.replace(orbits, node_rate_deg_s=...)``.

    Attributes
    ----------
    names : tuple of str
        The satellites' names.
    semi_major_axis_km, eccentricity, inclination_deg : array
        The size (km), shape and inclination (degrees) of each orbit.
    node_lon_deg : array
        The longitude of the ascending node at the start, in degrees.
    perigee_deg, mean_anomaly_deg : array
        The argument of perigee and the mean anomaly at the start, in degrees.
    node_rate_deg_s : array
        The node's drift against the stars, in degrees per second.
    perigee_rate_deg_s, mean_anomaly_rate_deg_s : array
        The rates of the other two angles, in degrees per second.

    Examples
    --------
    >>> station = KeplerOrbits.circular(altitude_km=400, inclination_deg=51.6)
    >>> round(float(station.period_s[0]) / 60, 1)
    92.5
    """

    names: tuple[str, ...]
    semi_major_axis_km: Floats
    eccentricity: Floats
    inclination_deg: Floats
    node_lon_deg: Floats
    perigee_deg: Floats
    mean_anomaly_deg: Floats
    node_rate_deg_s: Floats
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
        """Make elliptical orbits. The arguments broadcast.

        Parameters
        ----------
        perigee_altitude_km, apogee_altitude_km : array_like
            Altitudes above the equatorial radius, from 80 to 400 000 km.
        inclination_deg : array_like
            The inclination, from 0° to 180°.
        node_lon_deg : array_like
            The longitude of the ascending node at the start, in degrees.
        perigee_deg, mean_anomaly_deg : array_like
            The argument of perigee and the mean anomaly at the start, in degrees.
        names : sequence of str, optional
            A name for each satellite.

        Returns
        -------
        KeplerOrbits
        """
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
        """Make circular orbits. The arguments broadcast.

        Parameters
        ----------
        altitude_km : array_like
            The altitude above the equatorial radius, from 80 to 400 000 km.
        inclination_deg : array_like
            The inclination, from 0° to 180°.
        node_lon_deg : array_like
            The longitude of the ascending node at the start, in degrees.
        phase_deg : array_like
            The angle past the ascending node at the start, in degrees.
        names : sequence of str, optional
            A name for each satellite.

        Returns
        -------
        KeplerOrbits
        """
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
        """Make a Walker constellation. The satellites are listed plane by plane.

        Parameters
        ----------
        altitude_km, inclination_deg : float
            The altitude (km) and inclination (degrees) of every orbit.
        planes, satellites_per_plane : int
            The number of planes, and of satellites in each.
        phasing_deg : float
            How far each plane leads the one before, in degrees. For Walker's T/P/F it is 360 F / T.
        pattern : "delta" or "star"
            The nodes are spread over 360° for delta, and over 180° for star.
        node_lon_deg : float
            The longitude of the first plane's ascending node at the start, in degrees.

        Returns
        -------
        KeplerOrbits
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
        """Keep some of the satellites.

        Parameters
        ----------
        which : array_like
            Their indices, or a mask.

        Returns
        -------
        KeplerOrbits
        """
        rows = np.atleast_1d(np.arange(len(self))[np.asarray(which)])
        columns = (getattr(self, field.name)[rows] for field in fields(self)[1:])
        return KeplerOrbits(tuple(self.names[row] for row in rows), *columns)

    @property
    def period_s(self) -> Floats:
        """The mean time from one ascending node to the next, in seconds."""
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
        """The satellites' positions and velocities.

        Parameters
        ----------
        seconds : array_like
            Times from the start, in seconds.

        Returns
        -------
        States
        """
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
