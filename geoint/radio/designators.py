"""The necessary bandwidth in an emission designator, such as 20 MHz in ``20M0W7D``.

The form is that of RR Appendix 1, as 47 CFR 2.202(b) prints it.
"""

import re

# Three digits, with a letter for the unit in place of the decimal point. Only H may come first.
_BANDWIDTH = re.compile(r"H\d{3}|[1-9][HKMG]\d\d|[1-9]\d[HKMG]\d|[1-9]\d\d[HKMG]")
_CLASS = re.compile(r"([A-Z][0-9X][A-Z][A-Z-]{0,2})?")
_UNITS_MHZ = {"H": 1e-6, "K": 1e-3, "M": 1.0, "G": 1e3}


def necessary_bandwidths_mhz(text: str) -> list[float] | None:
    """The bandwidth of each designator in a text, or None if it has anything else in it.

    A class with no bandwidth, such as ``N0N``, adds nothing to the list.

    >>> necessary_bandwidths_mhz("12K5F3E; 20M0 W7D")
    [0.0125, 20.0]
    """
    widths_mhz = []
    for word in re.findall(r"[^\s,;/|+]+", text.upper()):
        if _BANDWIDTH.fullmatch(word[:4]) and _CLASS.fullmatch(word[4:]):
            letter = word[:4].strip("0123456789")
            widths_mhz.append(float(word[:4].replace(letter, ".")) * _UNITS_MHZ[letter])
        elif not _CLASS.fullmatch(word):
            return None
    return widths_mhz
