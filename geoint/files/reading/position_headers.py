"""Which headers hold a position, and which part of it."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from geoint.files.reading.headers import squash, words
from geoint.files.reading.spellings import END_WORDS, OWNERS

_AXES = {
    "lat": "latitude|latitud|latitudine|lat|breitengrad|breite|широта|纬度|緯度",
    "lon": "longitude|longitud|longitudine|long|lon|lng|la[e]?nge(?:ngrad)?|долгота|经度|經度|経度",
    "x": "x|xcoord|xcoordinate|coordx|pointx|easting|eastings|east|rechtswert",
    "y": "y|ycoord|ycoordinate|coordy|pointy|northing|northings|north|hochwert",
    "z": "z|zcoord|zcoordinate|coordz|pointz",
    "position": "position|coordinates|coords",
    "latlon": "latlon|latlong|latlng|latitudelongitude",
    "lonlat": "lonlat|longlat|lnglat|longitudelatitude",
    "wkt": "wkt|geometry|geom|thegeom|wktgeom",
}
_LEADING = "|".join(
    (
        *OWNERS,
        "tx",
        *("location", "position", "coordinates", "coords", "center", "geometry"),
        "sid",
        "geo",
        "gps",
        "wgs84",
        "decimal",
        "dec",
        "ecef",
        "itrf",
        "utm",
    )
)
_HEADER = {axis: re.compile(rf"(?:{_LEADING})*(?:{names})") for axis, names in _AXES.items()}
_FILLER = re.compile(
    r"wgs(?:19)?84|etrs89|epsg4326|decimal|^in|^dec|d?ddmm(?:ss)?|dms|ddm|dd|ecef|itrf"
)
_DEGREES = r"(?:degrees?|degs?|d)?"
_PARTS = {
    "": rf"{_DEGREES}(?:north|n|east|e|positiveeast|eastpositive|\d)?",
    "west": rf"{_DEGREES}(?:west|w|positivewest|westpositive)",
    "south": rf"{_DEGREES}south",
    "radians": r"rad|radians",
    "min": r"minutes?|mins?|m",
    "sec": r"seconds?|secs?|s",
    "hemisphere": r"ns|ew|nors|eorw|hemisphere|hemi?|direction|dir|ref|h",
    "max": r"max",
}
PAIRS = ("position", "latlon", "lonlat")
"""The roles of a column that holds both coordinates. The first does not say in which order."""
_LENGTHS = {"": "", "km": "km", "ft": "ft", "feet": "ft"}
_LENGTHS |= dict.fromkeys(("m", "metres", "meters"), "m")
_ALONE = {"ns": "lat", "ew": "lon", "we": "lon"}
_END_WORDS = END_WORDS | {"from": "tx", "to": "rx"}


class Role(NamedTuple):
    """What a header holds: an axis, and a part of it or a unit (blank for the plain value)."""

    axis: str
    part: str = ""


@lru_cache(maxsize=4096)
def role_of(header: str, end: str = "") -> Role | None:
    """The role of a header. With an `end`, the header must name that end: `Lat (Tx)`, `tx_lat`."""
    parts = _without_end(words(header), end) if end else words(header)
    if "".join(parts) in _ALONE:
        return Role(_ALONE["".join(parts)], "hemisphere")
    for count in range(len(parts), 0, -1):
        key, tail = "".join(parts[:count]), _FILLER.sub("", "".join(parts[count:]))
        axis = next((axis for axis, pattern in _HEADER.items() if pattern.fullmatch(key)), None)
        if axis in ("lat", "lon"):
            marked = re.fullmatch(rf"{_DEGREES}s", tail) and parts[-1] == "s"
            if axis == "lat" and marked and (tail != "s" or re.search(r"[(\[]", header)):
                return Role(axis, "south")  # `Lat (°S)`, where `lat_s` would be seconds
            part = next((name for name, text in _PARTS.items() if re.fullmatch(text, tail)), None)
            if part is not None and (axis, part) not in (("lat", "west"), ("lon", "south")):
                return Role(axis, part)
        elif axis in PAIRS and tail in ("latlon", "latlng", "lonlat", "lnglat"):
            return Role("latlon" if tail.startswith("lat") else "lonlat")
        elif axis and tail in _LENGTHS:
            return Role(axis, _LENGTHS[tail])
    joined = re.fullmatch(r"(lat|lon)g?(deg|min|sec|dms|dd)", "".join(parts))
    return role_of(f"{joined[1]} {joined[2]}") if joined else None


def _without_end(parts: Sequence[str], end: str) -> tuple[str, ...]:
    names = (squash(end), *(word for word, named in _END_WORDS.items() if named == end))
    if found := [name for name in names if name in parts]:
        return tuple(part for part in parts if part != found[0])
    if parts and parts[0].startswith(names[0]):
        return (parts[0].removeprefix(names[0]), *parts[1:])
    return ()
