"""Comparing headers whatever their case, accents, spacing and punctuation."""

import re
import unicodedata
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

_SYMBOLS = str.maketrans({"°": " deg ", "º": " deg ", "%": " percent "})
_LONGEST_PHRASE = 4
_WORD = re.compile(r"\d+\.\d+|\d+|[A-Z]+(?![^\W\dA-Z_])|[A-Z]?[^\W\dA-Z_]+")


class Split(NamedTuple):
    """A header cut in two: the name, squashed, and the words after it, as written."""

    key: str
    tail: str
    bracketed: bool


def _plain(text: str) -> str:
    if text.isascii():
        return text.replace("%", " percent ")
    decomposed = unicodedata.normalize("NFKD", text.translate(_SYMBOLS))
    return "".join(c for c in decomposed if unicodedata.category(c) not in ("Mn", "Cf"))


@lru_cache(maxsize=8192)
def words(text: str) -> tuple[str, ...]:
    """The lower-case words of a header, parted at punctuation, digits and camelCase."""
    return tuple(word.casefold() for word in _WORD.findall(_plain(text)))


@lru_cache(maxsize=8192)
def squash(text: str) -> str:
    """A header's letters and digits alone: `E.I.R.P. (dBW)` gives `eirpdbw`."""
    return "".join(words(text))


@lru_cache(maxsize=8192)
def splits(header: str) -> tuple[Split, ...]:
    """Every way to cut a header into a name and a tail that may be a unit, longest name first."""
    text = _plain(header)
    found, cuts = list(_WORD.finditer(text)), []
    for count in range(len(found), 0, -1):
        key = "".join(word[0].casefold() for word in found[:count])
        tail = text[found[count - 1].end() :] if count < len(found) else ""
        cuts.append(Split(key, tail.strip(" _.,"), tail.lstrip(" _.").startswith(("(", "["))))
    return tuple(cuts)


def take_words(header: str, meanings: Mapping[str, str]) -> tuple[str, set[str]]:
    """A header without certain words, and what they mean. `a.s.l.` counts as the word `asl`."""
    text, taken, start = _plain(header), set(), 0
    found, kept = list(_WORD.finditer(text)), list(text)
    while start < len(found):
        for stop in range(min(start + _LONGEST_PHRASE, len(found)), start, -1):
            if (key := "".join(word[0].casefold() for word in found[start:stop])) in meanings:
                taken.add(meanings[key])
                for place in range(found[start].start(), found[stop - 1].end()):
                    kept[place] = " "
                break
        start = stop
    rest = re.sub(r"[(\[][ .,_]*[)\]]", "", "".join(kept)).strip(" _.,-")
    return rest if taken else header, taken
