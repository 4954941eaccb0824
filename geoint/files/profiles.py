"""Path profiles: a table of distances and heights, or a file of the ITU's P.452 validation set."""

from pathlib import Path

import numpy as np
from pandas import DataFrame

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.earth.surroundings import COASTAL, INLAND, SEA, Profiles
from geoint.files.reading import Column, Reader, Schema

_ZONES = {
    **dict.fromkeys(("coastal", "coastal land", "a1", "1"), COASTAL),
    **dict.fromkeys(("inland", "a2", "2"), INLAND),
    **dict.fromkeys(("sea", "b", "3"), SEA),
}
_ITU_ZONE_HEADER = "zone: A1=Coastal Land/A2=Inland/B=Sea"
_PROFILE = Schema(
    "profile",
    (
        Column("distance_km", aliases=("d", "dist", "range"), required=True, low=0, high=10_000),
        Column(
            "height_m",
            aliases=("h", "elevation", "altitude", "ground height", "terrain height"),
            required=True,
            low=-500,
            high=9000,
        ),
        Column(
            "clutter_m",
            aliases=("clutter height", "ground cover height"),
            default=0.0,
            low=0,
            high=1000,
        ),
        Column("zone", choices=tuple(_ZONES), aliases=(_ITU_ZONE_HEADER, "radio climatic zone")),
    ),
)


def read_profile(reader: Reader, source: Path | DataFrame) -> Profiles:
    """One profile, from the transmitter to the receiver, as arrays of one row."""
    table = reader.table(source, _PROFILE)
    name = source if isinstance(source, Path) else "The profile"
    km = table["distance_km"].to_numpy()
    if km.size < 3:
        raise InputError(f"{name} needs at least three points: both ends, and one between them.")
    if km[0] != 0:
        raise InputError(
            f"{name} starts at {km[0]:g} km. Its first point is the transmitter, at 0."
        )
    if (backward := np.flatnonzero(np.diff(km) <= 0)).size:
        i = backward[0]
        raise InputError(
            f"{name}: point {i + 2} is at {km[i + 1]:g} km, after one at {km[i]:g} km. The "
            "distances must rise from point to point."
        )
    if (widest_km := np.diff(km).max()) > 1.001:
        notices.warn(
            f"The profile's points are up to {widest_km:.3g} km apart. P.452 expects at most 1 km."
        )
    zone = table["zone"].map(_ZONES)
    if zone.isna().any():
        notices.warn(
            "Points of the profile that have no zone are taken as inland. Over sea and coastal "
            "land the loss can be much lower: add a zone column with coastal, inland or sea."
        )
    columns = km, table["height_m"].to_numpy(), table["clutter_m"].to_numpy()
    zones = zone.fillna(INLAND).to_numpy(np.int8)
    return Profiles(columns[0][None], columns[1][None], columns[2][None], zones[None])
