"""The flags that choose an orbit: a preset, any ideal orbit, or real satellites from a file."""

from datetime import date, datetime, timedelta
from pathlib import Path
from typing import Annotated, Any, NamedTuple

import numpy as np
from pydantic import AfterValidator, BeforeValidator

from geoint.core import notices
from geoint.core.arrays import Bools, Floats
from geoint.core.errors import InputError, nearest_spelling
from geoint.core.wording import listed
from geoint.earth.orbits import ElementSets, KeplerOrbits, Orbits
from geoint.earth.orbits.element_sets import MAX_AGE_DAYS, chosen, satellite_ids
from geoint.files.orbits import read_element_sets
from geoint.framework.flags import OnlyWith, UnusedWhen, rules
from geoint.framework.parameters import Longitude, Model, name_or_file, parameter
from geoint.framework.run import Run


class Preset(NamedTuple):
    """A circular orbit that F.1509-4 studies."""

    name: str
    altitude_km: float
    inclination_deg: float


PRESETS = {
    "iss": Preset("Space station", 400.0, 51.6),  # Annex 1 §2.2
    "eos": Preset("Earth observer", 800.0, 98.6),
    "shuttle": Preset("Shuttle orbiter", 530.0, 57.0),  # Annex 1 Table 3
}
_IDEAL = ("altitude_km", "inclination_deg", "apogee_km", "perigee_deg", "node_lon_deg", "phase_deg")
_REAL = ("satellite", "start", "max_age_days")


def _iso(text: str) -> str:
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise ValueError("it must be a date and time such as 2025-01-31T12:00") from None
    if not 1957 <= moment.year < 2200:
        raise ValueError("its year must be from 1957 to 2199")
    return text


def _as_text(value: Any) -> Any:
    """A catalogue number or a date, as TOML and Python give them."""
    return str(value) if isinstance(value, int | date) else value


Text = Annotated[str, BeforeValidator(_as_text)]
Moment = Annotated[Text, AfterValidator(_iso)]


class Orbit(Model):
    """The orbit"""

    orbit: Annotated[str | Path, name_or_file(PRESETS)] | None = parameter(
        None,
        "iss (400 km, 51.6°), eos (800 km, 98.6°), shuttle (530 km, 57°), or a TLE or OMM file",
    )
    altitude_km: float | None = parameter(
        None,
        "altitude of a circular orbit or of the perigee, km (default: that of --orbit)",
        ge=80,
        le=400_000,
    )
    inclination_deg: float | None = parameter(
        None, "inclination, degrees (default: that of --orbit)", ge=0, le=180
    )
    apogee_km: float | None = parameter(
        None, "the apogee's altitude, for an elliptical orbit, km", ge=80, le=400_000
    )
    perigee_deg: float = parameter(
        0.0, "an elliptical orbit's argument of perigee, degrees", ge=-360, le=360
    )
    node_lon_deg: Longitude = parameter(
        0.0, "longitude of the ascending node at the start", standing="assumed"
    )
    phase_deg: float = parameter(
        0.0,
        "mean anomaly at the start, degrees; on a circular orbit, the angle past the node",
        ge=-360,
        le=360,
    )
    satellite: tuple[Text, ...] = parameter(
        (), "name or catalogue number of a satellite in the file; a name may end in *"
    )
    start: Moment | None = parameter(
        None, "the start in UTC, as in 2025-01-31T12:00 (default: the file's newest epoch)"
    )
    max_age_days: float = parameter(
        MAX_AGE_DAYS,
        "leave out element sets whose epoch is further than this from the start, days",
        standing="assumed",
        gt=0,
    )

    flag_rules = rules(
        UnusedWhen(
            _IDEAL, lambda p: isinstance(p.orbit, Path), "on the orbits in a TLE or OMM file"
        ),
        UnusedWhen(
            _REAL, lambda p: not isinstance(p.orbit, Path), "unless --orbit is a TLE or OMM file"
        ),
        OnlyWith("perigee_deg", "apogee_km"),
    )

    @property
    def is_chosen(self) -> bool:
        """Whether any flag says which orbit."""
        return {self.orbit, self.altitude_km, self.inclination_deg, self.apogee_km} != {None}

    def satellites(self, run: Run, duration_s: float, *, one: bool = False) -> Orbits:
        """The satellites chosen: the space station's orbit, unless a flag says otherwise."""
        if not isinstance(self.orbit, Path):
            return self.ideal(self.orbit or "iss")
        sets = read_element_sets(self.orbit)
        if self.satellite:
            matches = [_matching(sets, wanted, self.orbit.name) for wanted in self.satellite]
            sets = chosen(sets, np.any(matches, axis=0), "not chosen with --satellite")
        kinds = dict(zip(satellite_ids(sets).tolist(), sets.names, strict=True))
        if one and len(kinds) > 1:
            raise InputError(
                f"{self.orbit.name} gives {len(kinds):,} satellites ({listed(kinds.values())}). "
                "Choose one with --satellite NAME or --satellite NUMBER."
            )
        start = datetime.fromisoformat(self.start) if self.start else None
        sets = sets.for_run(duration_s, start=start, max_age_days=self.max_age_days)
        run.resolve(start=sets.start.isoformat())
        run.credits.append(f"Orbits: {self.orbit.name}, by SGP4")
        notices.note(f"The run starts at {sets.start:%Y-%m-%d %H:%M:%S} UTC.")
        return sets

    def ideal(self, preset: str) -> KeplerOrbits:
        """A preset, with whatever the flags change in it."""
        name, altitude_km, inclination_deg = PRESETS[preset]
        low = altitude_km if self.altitude_km is None else self.altitude_km
        high = low if self.apogee_km is None else self.apogee_km
        tilt = inclination_deg if self.inclination_deg is None else self.inclination_deg
        if (low, high, tilt) != (altitude_km, altitude_km, inclination_deg):
            name = "Satellite"
        heights = f"{low:g}" if low == high else f"{low:g} by {high:g}"
        return KeplerOrbits.elliptical(
            perigee_altitude_km=low,
            apogee_altitude_km=high,
            inclination_deg=tilt,
            node_lon_deg=self.node_lon_deg,
            perigee_deg=self.perigee_deg,
            mean_anomaly_deg=self.phase_deg,
            names=[f"{name} ({heights} km, {tilt:g}°)"],
        )


def _matching(sets: ElementSets, wanted: str, file: str) -> Bools:
    """By catalogue number, by whole name, or by the start of a name before a star."""
    word, names = wanted.strip().casefold(), [name.casefold() for name in sets.names]
    found = np.array(
        [name.startswith(word[:-1]) if word[-1:] == "*" else name == word for name in names]
    )
    if word.isascii() and word.isdecimal() and len(word) < 10 and int(word):
        found |= sets.numbers == int(word)
    if not found.any():
        alike = [repr(name) for name in sets.names if word in name.casefold()]
        hint = f" It has {listed(alike)}." if alike else nearest_spelling(wanted, sets.names)
        raise InputError(f"{file} has no satellite {wanted!r} among its {len(sets):,}.{hint}")
    return found


def start_utc(orbits: Orbits) -> str | None:
    """When the run starts. An ideal orbit has no date."""
    return utc_column("start", orbits, np.zeros(1)).get("start_utc", [None])[0]


def utc_column(stem: str, orbits: Orbits, seconds: Floats) -> dict[str, list[str]]:
    """A column `STEM_utc` of times from the start; no column for an ideal orbit."""
    if not isinstance(orbits, ElementSets):
        return {}
    start = orbits.start.replace(tzinfo=None)
    moments = (start + timedelta(seconds=float(time)) for time in seconds)
    return {f"{stem}_utc": [f"{moment.isoformat(timespec='milliseconds')}Z" for moment in moments]}
