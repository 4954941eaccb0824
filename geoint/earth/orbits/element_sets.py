"""Real satellites: published mean elements, propagated by SGP4.

SGP4 works in the TEME frame. One turn by Greenwich mean sidereal time makes that Earth-fixed
(Vallado et al., Revisiting Spacetrack Report #3, AIAA 2006-6753, appendix C). UT1 is taken as UTC,
which moves a satellite by at most 0.004° of longitude, and polar motion (15 m) is left out.
"""

import math
from dataclasses import dataclass, fields, replace
from datetime import UTC, datetime, timedelta
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike, NDArray
from sgp4.api import WGS72, Satrec, SatrecArray

from geoint.core import accounts, notices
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
_TEMPORARY_NUMBERS = range(70_000, 100_000)  # for objects that the catalogue does not yet hold
_SAME_PLACE_KM = 50.0  # assumed: two sets of one satellite at one epoch agree this well
_MANOEUVRE_KM_PER_DAY = 1500.0  # assumed: the drift along the track after a burn of 6 m/s


@dataclass(frozen=True, eq=False)
class ElementSets:
    """The SGP4 mean elements of real satellites, and the moment at which a run starts.

    `geoint.files.orbits.read_element_sets` makes one from a TLE or OMM file.

    Attributes
    ----------
    names
        The name of each satellite.
    numbers
        Catalogue numbers; 0 where there is none.
    epoch_days
        The epoch of each set, in days since 1949-12-31 00:00 UTC.
    revolutions_per_day
        The mean motion.
    eccentricity
        From 0 to under 1.
    inclination_deg, node_deg, perigee_deg, mean_anomaly_deg
        The inclination, the right ascension of the ascending node, the argument of perigee and the
        mean anomaly, in degrees, in the TEME frame.
    bstar
        The drag term, per Earth radius.
    start
        The moment from which `states` counts its seconds.
    """

    names: tuple[str, ...]
    numbers: Ints
    epoch_days: Floats
    revolutions_per_day: Floats
    eccentricity: Floats
    inclination_deg: Floats
    node_deg: Floats
    perigee_deg: Floats
    mean_anomaly_deg: Floats
    bstar: Floats
    start: datetime

    def __len__(self) -> int:
        return len(self.names)

    def select(self, which: ArrayLike) -> "ElementSets":
        """Pick some of the satellites.

        Parameters
        ----------
        which
            Their indices, or a mask with one value for each satellite.

        Returns
        -------
        ElementSets
            Those satellites, with the same start.
        """
        rows = np.atleast_1d(np.arange(len(self))[np.asarray(which)])
        columns = {item.name: getattr(self, item.name)[rows] for item in fields(ElementSets)[1:-1]}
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
        """Keep the satellites that can be followed throughout a run, and warn of the others.

        Parameters
        ----------
        duration_s
            The length of the run, in seconds.
        start
            When the run starts, in UTC if it has no time zone. The default is the newest epoch.
        max_age_days
            A set whose epoch is further than this from the start is stale.

        Returns
        -------
        ElementSets
            The sets that are not stale and do not decay. Of several sets of one satellite, only the
            one nearest the start is kept.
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
        """Find where the satellites are, and how they move, by SGP4.

        Parameters
        ----------
        seconds
            Times from the start, in seconds.

        Returns
        -------
        States
            Earth-fixed positions and velocities, by satellite and by time.
        """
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
        repeated = np.ones(len(self), dtype=np.bool_)
        repeated[order[np.unique(satellite_ids(self)[order], return_index=True)[1]]] = False
        numbers, counts = np.unique(self.numbers[~repeated], return_counts=True)
        if (shared := (numbers > 0) & (counts > 1)).any():
            notices.note(
                f"{counts[shared].sum():,} satellites share the catalogue number "
                f"{listed(numbers[shared])}. Their names or positions differ, so all are counted."
            )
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
        return chosen(self, ~dropped, reason)


@dataclass(frozen=True, eq=False)
class FileElementSets(ElementSets):
    """Element sets that keep the key of their file's account, so that it learns of any dropped."""

    account: int | None = None


def satellite_ids(sets: ElementSets) -> Ints:
    """For each set, the index of the first set of the same satellite.

    Planned satellites often share a placeholder number. So sets with one number are one satellite
    only if they agree on where it is. Under a temporary number, they must also have one name.
    """
    groups: dict[object, list[int]] = {}
    for row, (number, name) in enumerate(zip(sets.numbers.tolist(), sets.names, strict=True)):
        key = (number, name) if number in _TEMPORARY_NUMBERS else number or -row - 1
        groups.setdefault(key, []).append(row)
    ids = np.arange(len(sets))
    for rows in [rows for rows in groups.values() if len(rows) > 1]:
        group = sets.select(rows)
        if _is_one_satellite(group):
            ids[rows] = rows[0]
            continue
        first: dict[tuple[object, ...], int] = {}  # a set that is given twice is still a repeat
        values = (getattr(group, item.name) for item in fields(ElementSets)[:-1])
        ids[rows] = [
            first.setdefault(key, row)
            for row, key in zip(rows, zip(*values, strict=True), strict=True)
        ]
    return ids


def _is_one_satellite(sets: ElementSets) -> bool:
    """Whether each set, carried to the next epoch, puts the satellite where the next one does."""
    records = sets._records()
    for earlier, later in pairwise(np.argsort(sets.epoch_days)):
        gap_days = sets.epoch_days[later] - sets.epoch_days[earlier]
        carried_km = records[earlier].sgp4_tsince(gap_days * DAY_S / 60)[1]
        apart_km = math.dist(carried_km, records[later].sgp4_tsince(0)[1])
        if apart_km > _SAME_PLACE_KM + _MANOEUVRE_KM_PER_DAY * gap_days:
            return False
        if gap_days == 0 and sets.names[earlier] != sets.names[later] and apart_km > 0:
            return False
    return True


def chosen(sets: ElementSets, mask: Bools, reason: str) -> ElementSets:
    """The sets that a mask picks. The others are entered in the file's account, with the reason."""
    if isinstance(sets, FileElementSets):
        accounts.leave_out(sets.account, [sets.names[row] for row in np.flatnonzero(~mask)], reason)
    return sets.select(mask)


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
