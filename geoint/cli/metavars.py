"""The word that stands for a flag's value in the help: its unit, where its name ends in one."""

from pathlib import Path
from typing import Any, Literal, get_args, get_origin

from geoint.framework.parameters import mark

_BY_NAME = {
    "at": "LAT,LON",
    "tx": "LAT,LON",
    "rx": "LAT,LON",
    "slot": "LON",
    "extent": "W,S,E,N",
    "grid": "COLUMNS,ROWS",
    "column": "NAME=HEADER",
    "unit": "NAME=UNIT",
    "crs": "CRS",
    "decimal": "MARK",
    "start": "TIME",
    "administration": "SYMBOL",
}
_BY_ENDING = {
    "dbw_m2_mhz": "DB(W/M2/MHZ)",
    "dbw_m2": "DB(W/M2)",
    "dbw_mhz": "DB(W/MHZ)",
    "dbw_4khz": "DB(W/4KHZ)",
    "dbuv_m": "DB(UV/M)",
    "deg": "DEGREES",
    "s": "SECONDS",
    "m": "METRES",
    "c": "CELSIUS",
    "temperature_k": "KELVIN",
}
_UNITS = {"km", "db", "dbi", "dbw", "mhz", "ghz", "khz", "hpa", "percent", "days", "lat", "lon"}
_UNITS |= {"pw0p", "year", "seed", "factor", "fraction"}


def kinds_in(annotation: Any) -> set[Any]:
    """An annotation and every type inside it."""
    inner = () if get_origin(annotation) is Literal else get_args(annotation)
    return {annotation}.union(*(kinds_in(kind) for kind in inner if kind.__hash__ is not None))


def metavar(name: str, field: Any) -> str:
    """The word for one parameter's value."""
    kinds, last = kinds_in(field.annotation), name.rsplit("_", 1)[-1]
    choices = [str(c) for kind in kinds if get_origin(kind) is Literal for c in get_args(kind)]
    if word := mark(field, "metavar") or "|".join(choices) or _BY_NAME.get(name):
        return str(word)
    if Path in kinds:
        return "NAME_OR_FILE" if str in kinds else "FILE"
    if not kinds & {int, float}:
        return "NAME"
    for ending, word in _BY_ENDING.items():
        if name.endswith(f"_{ending}"):
            return word
    return last.upper() if last in _UNITS else "COUNT" if int in kinds else "NUMBER"
