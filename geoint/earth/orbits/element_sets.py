"""Real satellites: published mean elements, propagated by SGP4.

SGP4 works in the TEME frame. One turn by Greenwich mean sidereal time makes that Earth-fixed
(Vallado et al., Revisiting Spacetrack Report #3, AIAA 2006-6753, appendix C). UT1 is taken as UTC,
which moves a satellite by at most 0.004° of longitude, and polar motion (15 m) is left out.
"""

from dataclasses import dataclass, fields, replace
from datetime import UTC, datetime, timedelta

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sgp4.api import WGS72, Satrec, SatrecArray

from geoint.core import notices
from geoint.core.arrays import Bools, Floats, Ints, checked
from geoint.core.errors import InputError
from geoint.core.wording import listed
from geoint.earth.ellipsoid import EQUATORIAL_RADIUS_KM, GRAVITATIONAL_PARAMETER_KM3_S2
from geoint.earth.orbits.states import DAY_S, LOWEST_ALTITUDE_KM, States, earth_turn_km_s

MAX_AGE_DAYS = 30.0  # assumed: beyond it an element set is stale
SGP4_ORIGIN = datetime(1949, 12, 31, tzinfo=UTC)
_SGP4_ORIGIN_JD = 2_433_281.5
_J2000_JD = 2_451_545.0
_DECAY_SAMPLES = 256
_RUNAWAY = 1.5  # times the apogee: after a decay, SGP4 flings a satellite outward with no error
_NAMES_SHOWN = 20


@dataclass(frozen=True, eq=False)
class ElementSets:
    """SGP4 mean elements, one entry for each satellite, and the moment a run starts."""

    names: tuple[str, ...]
    numbers: Ints
    """Catalogue numbers; 0 where there is none."""
    epoch_days: Floats
    """Since `SGP4_ORIGIN`."""
    revolutions_per_day: Floats
    eccentricity: Floats
    inclination_deg: Floats
    node_deg: Floats
    """Right ascension of the ascending node."""
    perigee_deg: Floats
    mean_anomaly_deg: Floats
    bstar: Floats
    start: datetime

    def __len__(self) -> int:
        return len(self.names)

    def select(self, which: ArrayLike) -> "ElementSets":
        """The satellites picked by indices or by a mask. The start stays."""
        rows = np.atleast_1d(np.arange(len(self))[np.asarray(which)])
        columns = {field.name: getattr(self, field.name)[rows] for field in fields(self)[1:-1]}
        return replace(self, names=tuple(self.names[row] for row in rows), **columns)

    @property
    def period_s(self) -> Floats:
        """Mean time of one revolution."""
        return DAY_S / self.revolutions_per_day

    @property
    def semi_major_axis_km(self) -> Floats:
        """From the period, by Kepler's third law."""
        return np.cbrt(GRAVITATIONAL_PARAMETER_KM3_S2 * (self.period_s / (2 * np.pi)) ** 2)

    def for_run(
        self,
        duration_s: float,
        *,
        start: datetime | None = None,
        max_age_days: float = MAX_AGE_DAYS,
    ) -> "ElementSets":
        """The satellites that can be followed throughout a run. The rest are named in warnings.

        The run starts at the newest epoch unless `start` is given (in UTC, if it has no zone).
        """
        start = start or epoch_moment(self.epoch_days.max())
        start = start.astimezone(UTC) if start.tzinfo else start.replace(tzinfo=UTC)
        sets = replace(self, start=start)
        sets = sets._without(sets._repeats(), "given again with an epoch nearer the start", "")
        sets = sets._without(
            np.abs(sets._ages_days()) > max_age_days,
            f"stale, with an epoch more than {max_age_days:g} days from {start:%Y-%m-%d %H:%M} UTC",
            "Start nearer the epoch, use newer elements, or raise --max-age-days.",
        )
        sets = sets._without(
            sets._decayed(duration_s),
            "decayed before the run ends, by SGP4",
            "Shorten the run, or use an ideal orbit.",
        )
        if duration_s > MAX_AGE_DAYS * DAY_S:
            notices.warn(
                f"The run lasts {duration_s / DAY_S:g} days. So far from their epoch, elements "
                "give a typical orbit, not the satellite's true place at a given time."
            )
        return sets

    def states(self, seconds: ArrayLike) -> States:
        """Where the satellites are, and how they move, at times from the start."""
        days = checked("seconds", seconds).ravel() / DAY_S
        whole_days, rest = divmod(self.start - SGP4_ORIGIN, timedelta(days=1))
        date = np.full_like(days, _SGP4_ORIGIN_JD + whole_days)
        fraction = days + rest / timedelta(days=1)
        errors, position, velocity = SatrecArray(self._records()).sgp4(date, fraction)
        if (lost := _lost(errors, position, self._apogee_km[:, None])).any():
            row, step = np.argwhere(lost)[0]
            raise InputError(
                f"SGP4 cannot place {self.names[row]} {days[step]:g} days after the start: it has "
                "decayed by then. Leave it out, or shorten the run."
            )
        in_teme = States(position, velocity - earth_turn_km_s(position))
        return in_teme.turned(-_sidereal_angle_rad(date, fraction))

    def _records(self) -> list[Satrec]:
        """Made afresh, since they can be neither pickled nor shared between threads."""
        angles = [self.perigee_deg, self.inclination_deg, self.mean_anomaly_deg]
        motion_rad_min = 2 * np.pi * 60 / self.period_s
        unused = np.zeros(len(self))  # SGP4 takes drag from B*, not from the motion's derivatives
        columns = [self.epoch_days, self.bstar, unused, unused, self.eccentricity]
        rows = np.column_stack(
            [*columns, *np.radians(angles), motion_rad_min, np.radians(self.node_deg)]
        )
        records = [Satrec() for _ in rows]
        for record, row in zip(records, rows.tolist(), strict=True):
            record.sgp4init(WGS72, "i", 0, *row)
        return records

    def _ages_days(self) -> Floats:
        return (self.start - SGP4_ORIGIN) / timedelta(days=1) - self.epoch_days

    def _repeats(self) -> Bools:
        """All but the set nearest the start, where a satellite has several."""
        order = np.argsort(np.abs(self._ages_days()), kind="stable")
        repeated = self.numbers > 0
        repeated[order[np.unique(self.numbers[order], return_index=True)[1]]] = False
        return repeated

    @property
    def _apogee_km(self) -> Floats:
        return self.semi_major_axis_km * (1 + self.eccentricity)

    def _decayed(self, duration_s: float) -> Bools:
        """Whether a satellite comes down anywhere between its epoch and the end of the run."""
        decayed, apogee_km = np.zeros(len(self), dtype=np.bool_), self._apogee_km
        for row, (record, age) in enumerate(zip(self._records(), self._ages_days(), strict=True)):
            days = np.linspace(min(age, 0), max(age + duration_s / DAY_S, 0), _DECAY_SAMPLES)
            errors, position, _ = record.sgp4_array(
                np.full_like(days, record.jdsatepoch), days + record.jdsatepochF
            )
            lowest_km = np.linalg.norm(position, axis=-1).min() - EQUATORIAL_RADIUS_KM
            lost = _lost(errors, position, apogee_km[row])
            decayed[row] = lost.any() or lowest_km < LOWEST_ALTITUDE_KM
        return decayed

    def _without(self, dropped: Bools, reason: str, cure: str) -> "ElementSets":
        names = [self.names[row] for row in np.flatnonzero(dropped)]
        shown = listed(names, _NAMES_SHOWN)
        if dropped.all():
            raise InputError(f"No satellite is left: {shown} ({reason}). {cure}")
        if names:
            notices.warn(f"Left out as {reason}: {shown}.")
        return self.select(~dropped)


def epoch_moment(epoch_days: float) -> datetime:
    """An epoch as a date and time in UTC."""
    return SGP4_ORIGIN + timedelta(days=float(epoch_days))


def _lost(errors: NDArray[np.uint8], position_km: Floats, apogee_km: Floats) -> Bools:
    """Where SGP4 failed, whether or not it says so."""
    return (errors != 0) | ~(np.vecdot(position_km, position_km) < (_RUNAWAY * apogee_km) ** 2)


def _sidereal_angle_rad(date_jd: Floats, fraction: Floats) -> Floats:
    """Greenwich mean sidereal time, by the IAU's 1982 formula."""
    centuries = (date_jd - _J2000_JD + fraction) / 36_525
    seconds = np.polyval([-6.2e-6, 0.093104, 8_640_184.812866, 67_310.54841], centuries)
    return 2 * np.pi * ((date_jd % 1 + fraction + seconds / DAY_S) % 1)
