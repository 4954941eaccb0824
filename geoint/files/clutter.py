"""Clutter heights from a raster of heights or of land-cover classes.

The heights are the defaults of ITU-R P.452-18 Table 3: 10 m for suburbs, 15 m for towns and
forests, and 20 m for dense city. Which class of a land-cover product is which of those is assumed.
A class in doubt takes the lower height, because clutter shields.
"""

from typing import Any, Literal

import numpy as np

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.files.raster_values import Values, metres_per_unit

ClutterKind = Literal["heights", "worldcover", "corine", "nlcd"]
_SUBURBAN_M, _URBAN_M, _FOREST_M = 10.0, 15.0, 15.0
_TALLEST_M = 200.0

_CORINE_CODES = (
    *(111, 112, 121, 122, 123, 124, 131, 132, 133, 141, 142, 211, 212, 213, 221, 222, 223, 231),
    *(241, 242, 243, 244, 311, 312, 313, 321, 322, 323, 324, 331, 332, 333, 334, 335, 411, 412),
    *(421, 422, 423, 511, 512, 521, 522, 523),
)
_CORINE = dict.fromkeys(_CORINE_CODES, 0.0) | {111: _URBAN_M, 112: _SUBURBAN_M, 121: _SUBURBAN_M}
_CORINE |= dict.fromkeys((311, 312, 313), _FOREST_M)
CLASS_HEIGHTS_M: dict[str, dict[int, float]] = {
    "worldcover": dict.fromkeys(range(0, 101, 10), 0.0)
    | {10: _FOREST_M, 50: _SUBURBAN_M, 95: _FOREST_M},
    # Its rasters number the same classes from 1 to 44; 48 and 999 mean no data.
    "corine": dict.fromkeys((0, 48, 999), 0.0) | _CORINE | dict(enumerate(_CORINE.values(), 1)),
    "nlcd": dict.fromkeys((0, 11, 12, 21, 22, 31, 51, 52, 71, 72, 73, 74, 81, 82, 95), 0.0)
    | {23: _SUBURBAN_M, 24: _URBAN_M}
    | dict.fromkeys((41, 42, 43, 90), _FOREST_M),
}


def clutter_heights_m(values: Values, dataset: Any, label: str, *, kind: ClutterKind) -> Values:
    """A raster's values as metres above the ground. `kind` says what the values are."""
    if kind == "heights":
        values *= metres_per_unit(dataset, label, None, flag=None)
        if (wrong := (values < -5) | (values > _TALLEST_M)).any():
            raise InputError(
                f"{label} holds {values[wrong][0]:g}, which is no height of a building or a tree "
                f"(0 to {_TALLEST_M:g} m). Give heights above the ground, not above sea level, "
                "and declare the file's no-data value."
            )
        return np.maximum(values, 0)
    table = CLASS_HEIGHTS_M[kind]
    heights = np.full_like(values, np.nan)
    for code in np.unique(values[~np.isnan(values)]):
        if code not in table:
            raise InputError(
                f"{label} holds {code:g}, which is not a class of {kind}. Check --clutter-kind."
            )
        heights[values == code] = table[int(code)]
    tall = ", ".join(f"{code}: {m:g} m" for code, m in table.items() if m and code in values)
    notices.note(f"{label}: land cover read as {kind} ({tall or 'all open ground'}).")
    notices.assume("clutter_kind", "assumed", f"the classes of {kind} have P.452's default heights")
    return heights
