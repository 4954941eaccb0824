"""From whatever a table calls a country to its ISO 3166 code and its ITU administration."""

import re
import unicodedata
from functools import cache

from geoint.core.errors import InputError
from geoint.data.tables import read_table

_SPELT_OUT = {
    "dem": "democratic",
    "fed": "federated",
    "is": "islands",
    "rep": "republic",
    "st": "saint",
}
_FILLERS = {"and", "of", "the"}


def name_key(text: str) -> str:
    """What spellings of one name share: no case, accents, punctuation, fillers or word order."""
    letters = unicodedata.normalize("NFKD", text).casefold()
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    plain = re.sub(r"(?<=\b\w)\.(?=\w\b)|['’]", "", plain)  # U.S.A. and People's are one word
    words = re.findall(r"\w+", plain)
    if len(words) > 1:  # alone, IS is Iceland, ST is São Tomé and AND is Andorra
        words = [_SPELT_OUT.get(word, word) for word in words if word not in _FILLERS]
    return " ".join(sorted(words))


@cache
def _codes() -> dict[str, str]:
    table = read_table("country_names.csv")
    return dict(zip(map(name_key, table["name"]), table["iso_a2"], strict=True))


def country_code(text: object) -> str | None:
    """The ISO 3166 alpha-2 code of a country or territory.

    Parameters
    ----------
    text
        Its name in one of ten languages, or its alpha-2, alpha-3 or numeric code. Case, accents,
        punctuation and word order do not matter.

    Returns
    -------
    str or None
        The code. It is None for anything that is unknown, ambiguous or missing.

    Examples
    --------
    >>> [country_code(text) for text in ("Viet Nam", "DEU", 516, "Korea")]
    ['VN', 'DE', 'NA', None]
    """
    if not isinstance(text, str):
        text = str(text)
        if not text[:1].isdigit():
            return None
    if number := re.fullmatch(r"\s*([0-9]{1,3})(\.0*)?\s*", text):
        return _codes().get(number[1].zfill(3))
    return _codes().get(name_key(text))


def administration_symbol(text: str) -> str | None:
    """The ITU symbol of the administration that a name or a code stands for.

    Parameters
    ----------
    text
        An ITU symbol, or the name or ISO 3166 code of a country or territory. A territory stands
        for the administration that speaks for it.

    Returns
    -------
    str or None
        The symbol, from the second-hand table `administrations`. It is None if the text is not
        known, or if it names an area that has no administration in that table.

    Raises
    ------
    InputError
        If the text is the ITU's symbol of one area and the ISO code of another.

    Examples
    --------
    >>> [administration_symbol(text) for text in ("D", "Germany", "Åland", "Antarctica")]
    ['D', 'D', 'FIN', None]
    """
    table = read_table("administrations.csv")
    by_symbol = table[table["itu_symbol"] == (text.strip().upper() or None)]
    by_code = table[table["iso_a2"] == country_code(text)]
    symbols = {*by_symbol["administration"], *by_code["administration"]}
    if len(symbols) > 1:
        raise InputError(
            f"{text!r} is the ITU's symbol for {by_symbol['name'].iloc[0]}, but the ISO code of "
            f"{by_code['name'].iloc[0]}. Give the name instead."
        )
    return next(filter(None, symbols), None)
