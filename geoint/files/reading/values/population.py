"""Population columns: one for each year, and persons or thousands."""

import re
from collections.abc import Sequence

import numpy as np

from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.core.errors import InputError
from geoint.core.wording import listed
from geoint.files.reading.headers import splits, squash
from geoint.files.reading.matching import Match
from geoint.files.reading.raw import RawTable
from geoint.files.reading.units import parse_unit

_YEAR = re.compile(r"(?:pop|population|y|x|year)?(?:in)?((?:19|20)\d\d)(?:pop|population)?")
_SURELY_PERSONS = 100_000  # in thousands, this would be over twice the largest agglomeration
_UN_HEADERS = {"countryorarea", "urbanagglomeration"}
_TITLE_UNIT = re.compile(r"(?:\(|\bin )(thousands|millions)\b", re.IGNORECASE)


def year_match(table: RawTable, free: Sequence[int], plain: Match | None) -> Match | None:
    """The column of `--year`, else the plain population column, else that of the only year."""
    years: dict[int, list[Match]] = {}
    for place in free:
        for key, tail, bracketed in splits(table.headers[place]):
            year = _YEAR.fullmatch(key)
            if year and (not tail or bracketed or parse_unit(tail, "population")):
                years.setdefault(int(year[1]), []).append(Match(place, tail))
                break
    asked = table.flags.year
    if not years or (plain and not asked):
        return plain
    if not asked and len(years) > 1:
        raise InputError(
            f"{table.label} has populations for {len(years)} years, from {min(years)} to "
            f"{max(years)}. Choose one with --year, as in --year {sorted(years)[len(years) // 2]}."
        )
    chosen = int(asked[0].take()) if asked else min(years)
    if chosen not in years:
        raise InputError(
            f"{table.label} has no column for --year {chosen}. It has {listed(sorted(years), 20)}."
        )
    if len(years[chosen]) > 1:
        raise table.ambiguous("population", [match.place for match in years[chosen]])
    return years[chosen][0]


def unstated_unit(table: RawTable, place: int, values: Floats) -> str:
    """The unit of populations whose header has none, where the table leaves no doubt."""
    largest = np.nanmax(values)
    if largest >= _SURELY_PERSONS:
        return "persons"
    if titled := _TITLE_UNIT.search(table.title):
        return titled[1]
    header = table.headers[place]
    if header.isdigit() and set(map(squash, table.headers)) >= _UN_HEADERS:
        notices.note(
            f"{table.label} has the layout of the UN's World Urbanization Prospects, which counts "
            "in thousands. --unit population=persons changes that."
        )
        return "thousands"
    if np.nanmin(values) < 0:  # that is refused by its row, which is the more useful message
        return "persons"
    raise InputError(
        f"{table.label}: the largest population in {header!r} is {largest:,.10g}, which could be "
        "persons, thousands or millions. Say which, as in --unit population=thousands or "
        "--unit population=persons."
    )
