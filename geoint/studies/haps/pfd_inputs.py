"""The inputs of `geoint haps pfd`: the territories, and the administration of each platform."""

from collections.abc import Sequence

import numpy as np
import shapely
from geopandas import GeoDataFrame

from geoint import shapes
from geoint.core import notices
from geoint.core.errors import InputError
from geoint.core.wording import counted, listed
from geoint.files.reading import refuse_rows
from geoint.files.reading.labels import country_codes
from geoint.framework.run import Run
from geoint.methods.haps_pfd.agreement import Area
from geoint.radio.judgement import Condition
from geoint.radio.limits.haps_kinds import GroundLimit
from geoint.studies.haps.conditions import assumed

_CURE = "If that is wrong, give --administration, or a column named administration."


def areas_of(run: Run, limits: Sequence[GroundLimit]) -> list[Area]:
    """Every connected piece of territory in the run's borders."""
    table = run.territories.areas()
    is_unknown = table["administration"].eq("") & table["iso_a2"].eq("") & (run.borders is not None)
    if is_unknown.any() and any(limit.only_in for limit in limits):
        notices.warn(
            f"--borders gives no country for {listed(table['name'][is_unknown])}, so the stricter "
            "limits of the listed countries are applied there. Add a column named administration."
        )
    polygons, rows = shapely.get_parts(table.geometry.to_numpy(), return_index=True)
    columns = (table[key].iloc[rows] for key in ("name", "administration", "listed_apart"))
    return list(map(Area, *columns, polygons, is_unknown.iloc[rows]))


def with_administrations(
    run: Run, frame: GeoDataFrame, default: str | None
) -> tuple[GeoDataFrame, list[Condition]]:
    """The platforms with their `administration` and `country` filled in, and what that rests on.

    A platform belongs to the administration that its row names, or else to `default`, or else to
    that of the territory below it. Both columns stay blank if there is none.
    """
    stated = frame["administration"].where(frame["administration"].notna(), frame["country"])
    run.flags.replaced_by_column(stated.to_frame(), "platform", "administration", "administration")
    texts = stated.fillna("").to_numpy(dtype=object)
    keys = {text: _found(run, frame, texts, text) for text in dict.fromkeys(texts) if text}
    if default is not None:
        try:
            keys[default] = run.territories.find(default)
        except InputError as error:
            raise InputError(f"--administration: {error}") from None
        texts = np.where(texts == "", default, texts)
    owners = np.array([keys.get(text, "") for text in texts], dtype=object)
    names = frame["country"].where(frame["country"].notna(), texts).tolist()
    codes = [
        code or name for code, name in zip(country_codes(names, run.borders), names, strict=True)
    ]
    countries = np.array(codes, dtype=object)
    blank = texts == ""
    if blank.any():
        owners[blank], countries[blank] = _from_position(run, frame[blank])
    conditions = []
    below = sorted(set(owners[blank]) - {""})
    if below:
        labels = listed(map(run.territories.label, below), 8)
        sentence = f"A platform is taken to belong to the administration below it: {labels}."
        conditions.append(assumed("administration", f"{sentence} {_CURE}"))
    return frame.assign(country=countries, administration=owners), conditions


def _found(run: Run, frame: GeoDataFrame, texts: np.ndarray, text: str) -> str:
    try:
        return run.territories.find(text)
    except InputError as error:
        refuse_rows(frame, texts == text, f"has a country that is not known. {error}")
        raise


def _from_position(run: Run, frame: GeoDataFrame) -> tuple[np.ndarray, np.ndarray]:
    """The administration and the ISO code of the territory below each platform."""
    where = {"lat": frame["lat"], "lon": frame["lon"]}
    owners = run.territories.at(**where).astype(object)
    codes = shapes.country_at(**where, borders=run.borders)
    if run.borders is not None:  # an area of the user's with no ISO code is its own authority
        names = shapes.country_at(**where, borders=run.borders.assign(iso_a2=run.borders["name"]))
        owners = np.where((owners == "") & (codes == ""), names, owners)
        codes = np.where(codes == "", names, codes)
    unowned = int((owners == "").sum())
    if unowned:
        notices.warn(
            f"Every administration is taken as foreign to the {counted(unowned, 'platform')} over "
            f"the sea, or over an area that is disputed or has no administration. {_CURE}"
        )
    return owners, codes
