"""Where the stations of the ground studies stand: on the terrain, and how high above it."""

import numpy as np
from pandas import DataFrame, Series

from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.core.errors import InputError
from geoint.core.wording import listed
from geoint.earth.antenna_heights import MODEL_ERROR_M, TALLEST_MAST_M, stand_antennas
from geoint.earth.surroundings import Surroundings

_SAME_M = 0.5
_BELOW_M = MODEL_ERROR_M / 5  # a true height of the ground is seldom this far under the model's


def no_terrain_at(place: str) -> InputError:
    """The error for a station that must have terrain, and has none."""
    return InputError(
        f"The terrain model has no height at {place}. Check the position, or give the tile that "
        "holds it: `geoint geo tiles` names it."
    )


def require_terrain(stations: DataFrame, surroundings: Surroundings) -> None:
    """Refuse to draw maps if no station has terrain, and warn of those that have none."""
    off = np.isnan(surroundings.ground_m(lat=stations["lat"], lon=stations["lon"]))
    if off.all():
        raise no_terrain_at(listed(stations["name"]))
    if off.any():
        notices.warn(
            f"The terrain model has no height at {listed(stations['name'][off])}, so nothing round "
            "there is assessed."
        )


def antenna_heights_m(
    stations: DataFrame, surroundings: Surroundings | None, usual_m: float
) -> Floats:
    """Each antenna's height above the ground: `antenna_height_m`, or else `usual_m`.

    `height_m` can only raise it, because registers often give the ground's height there, and a low
    antenna is credited with more shielding. With no surroundings, as for a loss model that knows
    no terrain, a height above sea level tells nothing.
    """
    names, given_m = stations["name"], stations["antenna_height_m"].to_numpy(float)
    if (flat := given_m == 0).any():
        raise InputError(
            f"antenna_height_m is 0 for {listed(names[flat])}, but an antenna must be above the "
            "ground. Give its height, or leave the cell blank if it is not known."
        )
    mast_m = np.where(np.isnan(given_m), usual_m, given_m)
    if surroundings is None:
        return mast_m
    place, stated_m = stations[["lat", "lon"]], stations["height_m"].to_numpy(float)
    ground_m = surroundings.ground_m(**place)
    if surroundings.surface is not None:
        unmapped = np.isnan(surroundings.surface.heights_m(**place)) & np.isnan(stated_m)
        if (at_sea := unmapped & ~np.isnan(ground_m)).any():
            notices.warn(
                f"There is no terrain and no bundled land at {listed(names[at_sea])}, so the sea "
                "is taken to be there. For an island or a cape, give its tile or its height_m."
            )
    ground_m = np.nan_to_num(ground_m)  # a path from unknown ground is put at sea level
    heights_m = np.maximum(
        stand_antennas(ground_m, stated_m, given_m, usual_m).level_m - ground_m, mast_m
    )
    below = "the smooth Earth" if surroundings.surface is None else "the terrain model"
    _explain(names, stated_m - ground_m, given_m, mast_m, below)
    return heights_m


def _explain(names: Series, stated_m: Floats, given_m: Floats, mast_m: Floats, below: str) -> None:
    """Say what became of each `height_m`, which is `stated_m` above the ground."""
    if (raised := stated_m > mast_m + _SAME_M).any():
        say = notices.warn if stated_m[raised].max() > TALLEST_MAST_M else notices.note
        say(
            f"height_m, which is above sea level, puts the antenna of {listed(names[raised])} up "
            f"to {stated_m[raised].max():.0f} m above {below}. That height is used."
        )
    alone = np.isnan(given_m)
    if (sunk := stated_m < np.where(alone, -_BELOW_M, -MODEL_ERROR_M)).any():
        notices.warn(
            f"height_m is up to {-stated_m[sunk].min():.0f} m below {below} for "
            f"{listed(names[sunk])}. It must be above sea level. Check the position, and give a "
            "height above ground as antenna_height_m."
        )
    if (low := alone & ~sunk & (stated_m < mast_m - _SAME_M)).any():
        notices.note(
            f"The height_m of {listed(names[low])} may be that of the ground, so the antenna is "
            f"put {mast_m[low][0]:g} m above {below}. Give antenna_height_m for its true height."
        )
