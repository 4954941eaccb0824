"""Measured horizons, and which station each belongs to.

A horizon given to the wrong station would shield it falsely, so one that is in doubt is not used.
"""

from typing import NamedTuple

import numpy as np
from pandas import DataFrame, Series

from geoint.core import notices
from geoint.core.arrays import Floats, Ints
from geoint.core.errors import InputError
from geoint.core.wording import listed
from geoint.earth.ellipsoid import geodetic_to_ecef
from geoint.earth.horizon import Horizons
from geoint.files.reading import Column, Reader, Schema, Source, keep_rows, refuse_rows

SAME_PLACE_KM = 0.02
SAME_HEIGHT_M = 0.5
_MOST_AT_ONE_PLACE = 8
_HORIZONS = Schema(
    "horizon",
    (
        Column("name", "text"),
        Column("azimuth_deg", required=True, low=-180, high=360),
        Column("elevation_deg", aliases=("horizon", "horizon elevation"), low=-20, high=90),
        Column("lat", aliases=("latitude",), low=-90, high=90),
        Column("lon", aliases=("longitude", "long", "lng"), low=-360, high=360),
        Column("height_m", low=-500, high=10_000),
        Column("ground_m", low=-500, high=9000),
    ),
)


class MeasuredHorizons(NamedTuple):
    """Each station's horizon, and the height that it was taken from (NaN if not known)."""

    horizons: Horizons
    height_m: Floats


def read_horizons(
    reader: Reader, source: Source, stations: DataFrame, *, widest_gap_deg: float
) -> MeasuredHorizons:
    """Match a table's horizons to stations: by position if it has one, or else by name.

    `stations` has `name`, `lat`, `lon`, `height_m` and `antenna_height_m`.
    """
    table = reader.table(source, _HORIZONS)
    label = table.attrs["source"]
    if table["elevation_deg"].isna().all():
        raise InputError(f"{label} has no elevation_deg. Add it, or name it with --column.")
    table["name"] = _folded(table["name"])
    keys = ["name", "lat", "lon", "height_m"]
    table["profile"] = table.groupby(keys, dropna=False, sort=False).ngroup()
    profiles = table.drop_duplicates("profile").set_index("profile").sort_index()
    if table[["lat", "lon"]].notna().any(axis=None):
        refuse_rows(table, table[["lat", "lon"]].isna().any(axis=1), "has no position.")
        candidates = _by_position(profiles, stations)
    else:
        candidates = _by_name(profiles, stations, label)
    chosen = _high_enough(candidates, profiles, stations, label)
    if (chosen < 0).all():
        raise InputError(
            f"No horizon in {label} belongs to any of the stations. Give each the name of its "
            f"station, or a position within {1000 * SAME_PLACE_KM:g} m of it and no lower."
        )
    if (spare := ~profiles.index.isin(chosen)).any():
        notices.note(f"{label}: no station uses {spare.sum():,} of its {spare.size:,} horizons.")
        keep_rows(table, table["profile"].isin(chosen), "part of a horizon that no station uses")
    horizons = Horizons.from_table(
        chosen,
        profile=table["profile"],
        azimuth_deg=table["azimuth_deg"],
        elevation_deg=table["elevation_deg"],
        widest_gap_deg=widest_gap_deg,
    )
    if horizons.has_gaps:
        notices.warn(
            f"{label} has blank elevations, or azimuths more than {widest_gap_deg:g}° apart "
            "(--horizon-gap-deg). No shielding is counted there."
        )
    return MeasuredHorizons(horizons, np.append(profiles["height_m"], np.nan)[chosen])


def _folded(names: Series) -> Series:
    plain = names.fillna("").astype(str).str.normalize("NFKC")
    return plain.str.split().str.join(" ").str.casefold()


def _by_position(profiles: DataFrame, stations: DataFrame) -> Ints:
    """For each station, a row of the profiles at its place, padded with -1."""
    taken, standing = (geodetic_to_ecef(lat=f["lat"], lon=f["lon"]) for f in (profiles, stations))
    from scipy.spatial import KDTree  # slow to import, and most checks have no measured horizon

    _, near = KDTree(taken).query(standing, _MOST_AT_ONE_PLACE, distance_upper_bound=SAME_PLACE_KM)
    return np.where(near < len(profiles), near, -1)


def _by_name(profiles: DataFrame, stations: DataFrame, label: str) -> Ints:
    if profiles["name"].duplicated().any():
        raise InputError(f"{label} gives one horizon several heights; give each its own name.")
    unnamed = (profiles["name"] == "").all()
    names = Series("", index=stations.index) if unnamed else _folded(stations["name"])
    found = names.map(dict(zip(profiles["name"], profiles.index, strict=True)))
    place = geodetic_to_ecef(lat=stations["lat"], lon=stations["lon"])
    first = DataFrame(place, index=names.index).groupby(names).transform("first").to_numpy()
    apart = found.notna() & (np.linalg.norm(place - first, axis=1) > SAME_PLACE_KM)
    if apart.any():
        cause = "has no names" if unnamed else f"names {stations['name'][apart].iloc[0]!r}"
        raise InputError(
            f"{label} {cause}, and so fits stations in different places. Give each horizon the "
            "name of one station, or its lat and lon."
        )
    return found.fillna(-1).to_numpy(np.int64)[:, None]


def _high_enough(candidates: Ints, profiles: DataFrame, stations: DataFrame, label: str) -> Ints:
    """The profile taken nearest above each antenna; the highest, if the antenna's height is not
    known. One taken from lower down shows a higher horizon than the antenna has."""
    taken_m, ground_m = (
        np.append(profiles[name], np.nan)[candidates] for name in ("height_m", "ground_m")
    )
    stated_m, mast_m = (stations[[name]].to_numpy() for name in ("height_m", "antenna_height_m"))
    above_m = taken_m - np.fmax(stated_m, ground_m + mast_m)
    usable = (candidates >= 0) & ~(above_m < -SAME_HEIGHT_M)
    if (lost := (candidates >= 0).any(axis=1) & ~usable.any(axis=1)).any():
        names = listed(stations["name"][lost])
        notices.warn(f"{label} was taken from below the antenna, so is not used for: {names}.")
    rank = np.where(np.isnan(above_m), -np.nan_to_num(taken_m), above_m)
    best = np.where(usable, rank, np.inf).argmin(axis=1)
    return np.where(usable.any(axis=1), candidates[np.arange(len(best)), best], -1)
