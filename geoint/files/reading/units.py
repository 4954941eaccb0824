"""Units as people write them, and conversion between those of one kind."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from geoint.core.arrays import Floats
from geoint.files.reading.headers import squash


class Unit(NamedTuple):
    """A unit and its size in its kind's base: m, Hz, s, degrees, W, W/Hz, W/(m² Hz)."""

    label: str
    kind: str
    size: float = 1.0
    decibels: bool = False


DIPOLE_GAIN_DBI = 2.15
"""The gain of a half-wave dipole, to which dBd and e.r.p. are relative."""
_SPELLINGS = {
    Unit("m", "length"): "m metre metres meter meters metros м",
    Unit("km", "length", 1e3): "km kilometre kilometres kilometer kilometers км",
    Unit("cm", "length", 1e-2): "cm",
    Unit("mm", "length", 1e-3): "mm",
    Unit("ft", "length", 0.3048): "ft feet foot",
    Unit("US survey ft", "length", 1200 / 3937): "ussurveyft ussurveyfoot ussurveyfeet usft ftus",
    Unit("in", "length", 0.0254): "in inch inches",
    Unit("miles", "length", 1609.344): "mi mile miles",
    Unit("Hz", "frequency"): "hz",
    Unit("kHz", "frequency", 1e3): "khz",
    Unit("MHz", "frequency", 1e6): "mhz мгц",
    Unit("GHz", "frequency", 1e9): "ghz ггц",
    Unit("degrees", "angle"): "deg degs degree degrees decimaldegrees",
    Unit("radians", "angle", 180 / math.pi): "rad radian radians",
    Unit("s", "time"): "s sec seconds",
    Unit("hours", "time", 3600): "h hours",
    Unit("K", "temperature"): "k kelvin",
    Unit("%", "share"): "percent pct",
    Unit("dB", "ratio", decibels=True): "db",
    Unit("dBi", "gain", decibels=True): "dbi дби",
    Unit("dBd", "gain", 10 ** (DIPOLE_GAIN_DBI / 10), decibels=True): "dbd",
    Unit("W", "power"): "w watt watts вт",
    Unit("mW", "power", 1e-3): "mw milliwatt milliwatts",
    Unit("kW", "power", 1e3): "kw",
    Unit("dBW", "power", decibels=True): "dbw дбвт",
    Unit("dBkW", "power", 1e3, decibels=True): "dbkw dbk",
    Unit("dBm", "power", 1e-3, decibels=True): "dbm dbmw дбм",
    Unit("dB(µV/m)", "field strength", decibels=True): "dbuvm dbμvm",
    Unit("persons", "population"): "persons person people inhabitants",
    Unit("thousands", "population", 1e3): "thousands thousand milliers 000 000s 1000 1000s x1000",
    Unit("millions", "population", 1e6): "millions million mio mn",
}
_UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}
_READ_IN_CONTEXT = {
    ("gain", "db"): "dbi",
    ("population", "k"): "thousands",
    ("population", "m"): "millions",
}
_DENSITY = re.compile(r"(dbw|dbm|w|mw|kw)(?:per)?(m2)?(?:per|in)?([1-9]\d*(?:\.\d+)?)?([kmg]?hz)")
_DATUM = re.compile(
    r"^in(?=.{2}|m)(?!ch|hab)|^amsl|a?msl$|asl|above(mean)?sealevel(in(?=.))?|wgs84|true$"
)


@lru_cache(maxsize=4096)
def parse_unit(text: str, kind: str = "") -> Unit | None:
    """The unit that a text names, if any. `kind` settles what `k`, `M` and `dB` stand for."""
    if re.search(r"(?<![A-Za-z])MW", text):  # megawatts, or milliwatts in capitals
        return None
    key = "ft" if kind == "length" and text in ("'", "′") else without_datum(squash(text))
    twice = re.fullmatch(r"(.+)[(\[](.+)[)\]]", text)
    if twice and squash(twice[1]) == squash(twice[2]):
        key = squash(twice[2])  # `height_m (m)` is not in millimetres
    key = _READ_IN_CONTEXT.get((kind, key), key)
    if density := _DENSITY.fullmatch(key):
        power, area, count, band = _UNITS[density[1]], density[2], density[3], _UNITS[density[4]]
        return Unit(
            f"{power.label}/{'m²/' if area else ''}{count or ''}{band.label}",
            "flux density" if area else "power density",
            power.size / (float(count or 1) * band.size),
            power.decibels,
        )
    if key in ("dbwm2", "dbmm2"):
        power = _UNITS[key[:3]]
        return power._replace(label=f"{power.label}/m²", kind="flux")
    return _UNITS.get(key)


def without_datum(key: str) -> str:
    """Drop words that come with a unit and change nothing, as in `in m above sea level`."""
    return _DATUM.sub("", key)


def split_name(name: str) -> tuple[str, Unit | None]:
    """The stem and the unit of a canonical name such as `eirp_dbw_mhz`."""
    words = name.split("_")
    for count in range(1, len(words)):
        if words[count] != "in" and (unit := parse_unit(" ".join(words[count:]))):
            return "_".join(words[:count]), unit
    return name, None


def convert(values: Floats, source: Unit, target: Unit) -> Floats:
    """Express values in another unit. A power of zero or less has no decibels and gives NaN."""
    ratio = source.size / target.size
    if source.decibels == target.decibels:
        if source.decibels:
            return values + 10 * math.log10(ratio)
        return values if ratio == 1 else values * source.size / target.size
    if target.decibels:
        return 10 * np.log10(np.where(values > 0, values, np.nan) * ratio)
    return 10 ** (np.minimum(values, 1000) / 10) * ratio
