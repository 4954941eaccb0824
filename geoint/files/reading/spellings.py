"""The headers that name a column, and the words in a header that change its meaning."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from geoint.files.reading.headers import splits, squash, take_words
from geoint.files.reading.options import Setting
from geoint.files.reading.schema import Column
from geoint.files.reading.units import Unit, parse_unit, without_datum

OWNERS = ("site", "station", "platform", "haps", "observatory", "telescope", "city")
"""Words that may lead a header and change nothing."""
END_WORDS = dict.fromkeys(("tx", "transmitter", "transmit", "transmitting"), "tx")
END_WORDS |= dict.fromkeys(("rx", "receiver", "receive", "receiving"), "rx")
END_NAMES = {"tx": "the transmitter's", "rx": "the receiver's"}
_DATUM_WORDS = dict.fromkeys(("asl", "amsl", "msl", "abovesealevel", "abovemeansealevel"), "sea")
_DATUM_WORDS |= dict.fromkeys(("agl", "aboveground", "abovegroundlevel", "ubergrund"), "ground")
_POWER_WORDS = dict.fromkeys(("erp", "effectiveradiatedpower"), "erp")
_POWER_WORDS |= dict.fromkeys(("eirp", "pire", "эиим", "等效全向辐射功率"), "eirp")
_POWER_WORDS |= {
    f"{first}isotropic{ending}radiatedpower": "eirp"
    for first in ("equivalent", "effective")
    for ending in ("", "ally")
}
_JOINED = re.compile(r"(?i)(?<![a-z])(max|tx|peak)?ei?rp(h|v|max|db[a-z]*|k?w)?(?![a-z])")
_HEIGHT_WORDS = (
    "height",
    "hgt",
    "ht",
    "h",
    "altitude",
    "alt",
    "elevation",
    "elev",
    "antenna",
    "hohe",
)

_NAMES = (
    *("site", "station", "platform", "observatory", "telescope", "urban agglomeration"),
    *("agglomeration", "city", "link", "place", "label", "title", "name_en", "admin", "nom"),
    *("nombre", "nome", "nazwa", "naam", "namn", "название", "名称", "call sign", "location", "id"),
)
_COUNTRIES = (
    *("iso_a2_eh", "iso_a2", "iso2", "iso_a3_eh", "iso_a3", "iso3", "country or area"),
    *("country name", "country code", "iso", "adm0name", "adm0_a3", "cntr_id", "ctry", "nation"),
    *("pays", "pais"),
)
_USUAL_ALIASES = {
    "name": _NAMES,
    "country": _COUNTRIES,
    "altitude": ("alt", "altitud"),
    "height": ("hgt", "höhe", "hoehe"),
    "antenna_height": ("mast height", "tower height", "ant height", "antenna hgt", "ant ht"),
    "azimuth": ("az", "azi", "azim", "azimut", "bearing"),
    "elevation": ("elev",),
    "elevation_deg": ("el", "elevation angle", "elev angle"),
    "frequency": ("freq", "centre frequency", "center frequency"),
    "bandwidth": ("bw", "channel width"),
    "eirp": tuple(_POWER_WORDS),
    "power": ("pwr", "output power", "conducted power", "sendeleistung", "puissance", "potencia"),
    "feeder_loss": ("cable loss", "line loss"),
    "gain": ("antennengewinn", "ganancia"),
    "unwanted_eirp": ("oob eirp", "out of band eirp"),
    "administration": ("adm", "notifying administration"),
    "eirp_dbw_mhz": ("eirp density", "erp density"),
}


class Meaning(NamedTuple):
    """What a header says beside its name and unit. `rest` is the header without those words."""

    rest: str
    end: str
    datum: str


class Claim(NamedTuple):
    """How well a header fits a column. The lowest is the best, and rank 0 is the column's name."""

    misfit: bool
    rank: int
    unit_text: str


@lru_cache(maxsize=4096)
def meaning(header: str) -> Meaning:
    """The end of a link (`tx` or `rx`) and the datum (`sea` or `ground`) that a header names."""
    header = re.sub(r"(?i)^([tr]x)(?=[a-z]{3})", r"\1 ", header)
    header = re.sub(r"(?i)(?<![a-z])(m|ft|h)(asl|amsl|agl)(?![a-z])", r"\1 \2", header)
    header = re.sub(r"(?i)\bm\.s\.l\b\.?", "msl", header)
    rest, ends = take_words(header, END_WORDS)
    rest, datums = take_words(rest, _DATUM_WORDS)
    if len(ends) > 1 or len(datums) > 1:
        return Meaning(header, "", "")
    return Meaning(rest, "".join(ends), "".join(datums))


@lru_cache(maxsize=4096)
def power_reference(text: str) -> tuple[str, set[str]]:
    """A header or unit without the words `erp` and `eirp`, and which of them it had."""
    return take_words(
        re.sub(r"(?i)(ei?rp)", r" \1 ", text) if _JOINED.search(text) else text, _POWER_WORDS
    )


@lru_cache(maxsize=512)
def spellings(column: Column) -> dict[str, int]:
    """Every squashed name of a column, ranked: its own stem is 1, and 0 is kept for its name."""
    names = [column.plain_stem, *column.aliases]
    names += [alias for name in (*names, column.name) for alias in _USUAL_ALIASES.get(name, ())]
    keys = list(map(squash, names))
    is_length = column.unit is not None and column.unit.kind == "length"
    owners = OWNERS if is_length else (*OWNERS, "antenna", "ant")  # a mast is no site
    keys[1:1] = [owner + keys[0] for owner in owners]
    keys += [owner + key for key in keys for owner in owners] if column.is_numeric else []
    return {key: rank for rank, key in reversed(list(enumerate(keys, 1)))}


@lru_cache(maxsize=16384)
def claim(header: str, column: Column, *, at_any_end: bool = False) -> Claim | None:
    """How a header fits a column, if every word in it is accounted for and none disagrees."""
    if squash(header) == squash(column.name):
        return Claim(False, 0, column.name.removeprefix(column.stem).strip("_"))
    rest, end, datum = meaning(header)
    if datum and datum != column.datum:
        return None
    if column.stem != column.plain_stem and end != column.stem[:2] and not at_any_end:
        return None
    if end and not at_any_end and column.end not in (end, "either"):
        return _claim_of_words(header, column, datum)  # an alias may have the word in it
    return _claim_of_words(header, column, datum) or _claim_of_words(rest, column, datum)


def _claim_of_words(header: str, column: Column, datum: str) -> Claim | None:
    keys, kind = spellings(column), column.unit.kind if column.unit else ""
    if datum and column.stem != "ground":  # the datum tells which height it is, whatever the word
        named = [o + word for o in ("", "antenna", "ant", *OWNERS) for word in _HEIGHT_WORDS]
        keys = dict.fromkeys(named, len(keys)) | keys
    for key, tail, bracketed in splits(header):
        if (rank := keys.get(key)) is None:
            continue
        if not without_datum(squash(tail)) or (bracketed and not column.is_numeric):
            return Claim(False, rank, "")
        unit = parse_unit(tail, kind)
        if unit and is_unrelated(unit, column):
            return None
        if meaning(tail).end or (datum and not unit and meaning(tail).datum):
            return None
        if column.is_numeric and (unit or bracketed):
            return Claim(unit is None or unit.kind != kind, rank, tail)
    joined = squash(header) if kind and "MW" not in header else ""
    for cut in range(len(joined) - 1, 2, -1):  # run together: `heightft`
        if (rank := keys.get(joined[:cut])) is not None and (tail := joined[cut:]) != "in":
            unit = parse_unit(tail)
            if unit and unit.kind == kind:
                return Claim(False, rank, tail)
    return None


def is_unrelated(unit: Unit, column: Column) -> bool:
    """Whether a unit shows a namesake to be another thing: `elevation` in degrees or in metres."""
    return column.unit is not None and {unit.kind, column.unit.kind} == {"length", "angle"}


def is_known(header: str, columns: Iterable[Column]) -> bool:
    """Whether a header names any of the columns."""
    return any(claim(header, column) for column in columns)


def settings_for(column: Column, settings: Sequence[Setting], header: str = "") -> list[Setting]:
    """The settings whose key is a column's name, one of its aliases or its header."""
    keys = {squash(column.name), squash(column.stem), squash(header), *spellings(column)}
    return [s for s in settings if squash(s.key) in keys or _names_with_end(s.key, column)]


def _names_with_end(key: str, column: Column) -> bool:
    found = claim(key, column) if meaning(key).end else None
    return found is not None and not found.unit_text
