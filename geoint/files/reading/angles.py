"""Latitudes and longitudes as people write them. Imports nothing heavy."""

import re
from contextlib import suppress
from typing import Literal, NamedTuple

from geoint.core.errors import InputError

Axis = Literal["lat", "lon"]
AXIS_NAMES = {"lat": "latitude", "lon": "longitude"}
RANGES = {"lat": (-90, 90), "lon": (-180, 360)}
HEMISPHERES = {"lat": "NS", "lon": "EW"}

FULL_WIDTH = {chr(code + 0xFEE0): chr(code) for code in range(ord("!"), ord("~") + 1)}
_MARKS = str.maketrans(
    FULL_WIDTH
    | dict.fromkeys("−–—‐‑", "-")
    | dict.fromkeys("º˚⁰", "°")
    | dict.fromkeys("′’‘´`ʹʼ", "'")
    | dict.fromkeys("″”“ʺ", '"')
    | dict.fromkeys(",，", ".")
)
_WORDS = re.compile(r"(N)ORTH|(S)OUTH|(E)AST|(W)EST|(D)EG(?:REES?|\.)?|(M)IN(?:UTES?)?")
_NUMBER = r"(\d+\.?\d*|\.\d+)"
_SCIENTIFIC = re.compile(r"\d*\.\d+E[-+]?\d{1,3}|\d+E[-+]\d{1,3}", re.ASCII)
_PARTS = re.compile(
    rf"""{_NUMBER}
    (?: (?:\ ?[°D:]\ ?|[ -]) {_NUMBER}
        (?: (?:\ ?['M:]\ ?|[ -]) {_NUMBER} \ ?"? | \ ?['M] )?
    | \ ?[°D] )?""",
    re.VERBOSE | re.ASCII,
)
_PACKED = re.compile(r"(\d{2,3})(\d\d)(\d\d(?:\.\d+)?)|(\d{2,3})(\d\d(?:\.\d+)?)", re.ASCII)
_LETTER_INSIDE = re.compile(r"(\d{1,3}) ?°? ?([NSEW]) ?(\d.*)", re.ASCII)


class Angle(NamedTuple):
    """An angle in degrees, and how it was written."""

    degrees: float
    sexagesimal: bool
    signed: bool


def parse_angle(text: str, axis: Axis = "lat") -> float:
    """Degrees north or east from `-41`, `41W`, `-0 30 00`, `0°30'S`, `21E00'30.0''` and the like.

    A longitude may run to 360, and comes back within -180 to 180.
    """
    try:
        degrees = read_angle(text, axis).degrees
    except InputError as error:
        raise InputError(f"{text!r} {error}") from None
    low, high = RANGES[axis]
    if not low <= degrees <= high:
        raise InputError(f"{text!r} {out_of_range(axis)}")
    return degrees - 360 if degrees > 180 else degrees


def is_angle(text: str) -> bool:
    """Whether a text is in degrees and minutes, or has a degree sign or a closing hemisphere."""
    for axis in ("lat", "lon"):
        with suppress(InputError):
            angle = read_angle(text, axis)
            is_plain = text[0].isdigit() or "." in text  # a header may well be S1 or E2
            return abs(angle.degrees) <= 360 and (angle.sexagesimal or is_plain)
    return False


def out_of_range(axis: Axis) -> str:
    """What to say of an angle that is beyond its axis's range."""
    hint = " Are latitude and longitude swapped?" if axis == "lat" else ""
    return (
        f"is no {AXIS_NAMES[axis]}, which runs from {RANGES[axis][0]} to {RANGES[axis][1]}.{hint}"
    )


def read_angle(text: str, axis: Axis) -> Angle:
    """Read an angle without checking its range. An error's text goes after the quoted value."""
    body = _tidy(text)
    sign = body[0] if body[:1] in ("-", "+") else ""
    body = body.removeprefix(sign).lstrip()
    if _SCIENTIFIC.fullmatch(body):
        return Angle(float(sign + body), False, bool(sign))
    letter, body = _take_hemisphere(body)
    found = (letter and _PACKED.fullmatch(body)) or _PARTS.fullmatch(body)
    if not found and axis == "lon" and re.fullmatch(r"O.*\d.*|.*\d\W*O", body):
        raise InputError("has O, which is east in German and west in French. Write E or W.")
    if not found:
        example = "50.52 or 50°31'29\"N" if axis == "lat" else "-6.88 or 6°52'58\"W"
        raise InputError(f"is not a {AXIS_NAMES[axis]} such as {example}.")
    if letter and letter not in HEMISPHERES[axis]:
        raise InputError(
            f"has {letter}, which no {AXIS_NAMES[axis]} has. Are latitude and longitude swapped?"
        )
    if letter and sign:
        raise InputError("has both a sign and a hemisphere. Keep one.")
    parts = [float(part) for part in found.groups() if part]
    if any(part % 1 for part in parts[:-1]):
        raise InputError("has a fraction before its last part.")
    if any(part >= 60 for part in parts[1:2]) or any(part > 60 for part in parts[2:]):
        raise InputError("has 60 or more minutes or seconds.")
    size = sum(part / 60**place for place, part in enumerate(parts))
    negative = sign == "-" or letter in ("S", "W")
    return Angle(-size if negative else size, len(parts) > 1, bool(sign or letter))


def _tidy(text: str) -> str:
    body = " ".join(text.translate(_MARKS).upper().split()).replace("''", '"').lstrip("'")
    body = _WORDS.sub(lambda word: word[word.lastindex or 0], body)
    body = re.sub(r" ?SEC(ONDS?)?", '"', body)
    body = re.sub(r"(M ?[\d.]+)S", r'\1"', body)  # in 50d31m29s the s is seconds, not south
    return re.sub(r'(\d)(["\'°])(\.\d+)(?= ?[NSEW]?$)', r"\1\3\2", body)  # 29".5


def _take_hemisphere(body: str) -> tuple[str, str]:
    if body[:1] in ("N", "S", "E", "W"):
        return body[0], body[1:].lstrip()
    if body[-1:] in ("N", "S", "E", "W"):
        return body[-1], body[:-1].rstrip(" -")
    if inside := _LETTER_INSIDE.fullmatch(body):  # the ITU's 021E0030
        return inside[2], inside[1] + " " + re.sub(r"^(\d\d)(\d\d)", r"\1 \2", inside[3])
    return "", body
