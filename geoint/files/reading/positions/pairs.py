"""Both coordinates in one text, and their order."""

import re
from typing import NamedTuple

import numpy as np

from geoint.core.arrays import Floats
from geoint.core.errors import InputError
from geoint.files.reading.headers import words
from geoint.files.reading.numbers import plain_floats
from geoint.files.reading.raw import RawTable


class Pairs(NamedTuple):
    """A column cut into its coordinates. Only a JSON array has a third."""

    lat: list[str]
    lon: list[str]
    height_m: Floats | None


def split_coordinates(text: str) -> list[str]:
    """The values in `50.2,6.5`, `50,2; 6,5`, `50.2 6.5` or `50°31'N 6°53'E`."""
    text = text.strip().strip("()[]")
    if lettered := re.fullmatch(r"([^NSEW;]+[NS])[ ,]+([^NSEW;]+[EW])", text):
        return list(lettered.groups())
    if re.fullmatch(r"-?\d+,\d+(,? +-?\d+,\d+){1,2}", text):
        return re.split(r",? +", text)
    separator = next((mark for mark in ";," if mark in text), None)
    return [part.strip() for part in text.split(separator)]


def read_pairs(table: RawTable, place: int, order: str, end: str) -> Pairs:
    """Cut a column whose header gives the `order` as `latlon` or `lonlat`, or else `position`."""
    texts = table.texts(place)
    are_arrays = any(text.startswith("[") for text in texts)
    cut = [split_coordinates(text.replace('"', "") if are_arrays else text) for text in texts]
    bad = [not 2 <= len(values) <= 2 + are_arrays for values in cut]
    table.fault(bad, place, "is not a latitude and longitude.")
    padded = [["", "", ""] if wrong else [*v, ""] for v, wrong in zip(cut, bad, strict=True)]
    first, second, third = ([values[index] for values in padded] for index in range(3))
    if order == "position":
        order = _order_of_arrays(table, place, first, second, end) if are_arrays else "latlon"
    if (height_m := plain_floats(third)) is None:
        table.fault([bool(text) for text in third], place, "has a height that is not a number.")
    lat, lon = (first, second) if order == "latlon" else (second, first)
    table.record("position", place, "", f"{'latitude' if order == 'latlon' else 'longitude'} first")
    return Pairs(
        lat, lon, height_m if height_m is not None and np.nan_to_num(height_m).any() else None
    )


def _order_of_arrays(
    table: RawTable, place: int, first: list[str], second: list[str], end: str
) -> str:
    """`coordinates` has the longitude first, as in GeoJSON. Other arrays follow no one custom."""
    header = table.headers[place]
    if any(text.endswith(("N", "S")) for text in first):
        return "latlon"
    columns = [plain_floats(texts) for texts in (first, second)]
    past_pole = [values is not None and bool((np.abs(values) > 90).any()) for values in columns]
    if past_pole == [False, True]:
        return "latlon"
    if "coordinates" in words(header) or past_pole == [True, False]:
        return "lonlat"
    lonlat, latlon = (table.flag(f"{end}_{n}".lstrip("_"), place) for n in ("lonlat", "latlon"))
    raise InputError(
        f"{table.label}: the arrays in {header!r} could have the longitude or the latitude first. "
        f"Say {lonlat} if the longitude is first, or {latlon} if the latitude is."
    )
