"""Whose territory is whose, and which country a platform belongs to."""

import numpy as np
from geopandas import GeoDataFrame

from geoint import data, shapes
from geoint.core import notices
from geoint.core.errors import InputError, nearest_spelling
from geoint.core.wording import counted, listed
from geoint.files.reading import refuse_rows
from geoint.files.reading.labels import country_codes
from geoint.framework.run import Run


def territories(run: Run) -> GeoDataFrame:
    """One row for each named country. Its `iso_a2` is its code, or its name if it has none."""
    if run.borders is None:
        notices.note(data.CAVEATS["countries"])
        countries = data.countries()
    else:
        countries = run.borders[["name", "iso_a2", "geometry"]].dissolve("name", as_index=False)
    codes = countries["iso_a2"].fillna("")
    return countries.assign(iso_a2=codes.where(codes != "", countries["name"]))


def own_countries(frame: GeoDataFrame, countries: GeoDataFrame, default: str | None) -> np.ndarray:
    """Each platform's `country`, or else `default`, or else the one below it; blank at sea."""
    texts = frame["country"].fillna("").to_numpy(dtype=object)
    codes = np.array(country_codes(list(texts), countries), dtype=object)
    refuse_rows(
        frame,
        (texts != "") & (codes == ""),
        "has a country that is not known. Give a name or ISO code, or leave it blank.",
    )
    blank = codes == ""
    if default is not None:
        if not (code := country_codes([default], countries)[0]):
            hint = nearest_spelling(default, countries["name"]) or " Give a name or ISO code."
            raise InputError(f"--administration: no country is called {default!r}.{hint}")
        codes[blank] = code
    elif blank.any():
        below = frame[blank]
        codes[blank] = shapes.country_at(lat=below["lat"], lon=below["lon"], borders=countries)
        _state_guesses(codes[blank])
    return codes


def _state_guesses(codes: np.ndarray) -> None:
    found, at_sea = sorted(set(codes) - {""}), int((codes == "").sum())
    cure = "If that is wrong, give --administration or a country column."
    if found:
        say = notices.warn if len(found) > 1 else notices.note
        say(
            f"Each platform was taken to belong to the country below it: {listed(found, 8)}. {cure}"
        )
    if at_sea:
        notices.warn(
            f"Every country is foreign to the {counted(at_sea, 'platform')} at sea. {cure}"
        )
