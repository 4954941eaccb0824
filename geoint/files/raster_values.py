"""What the values of a raster mean: heights in some unit, with their voids."""

from pathlib import PurePath
from typing import Any

import numpy as np
import pyproj
from numpy.typing import NDArray

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.files.raster_sources import named_corner
from geoint.files.reading.headers import squash
from geoint.files.reading.units import parse_unit

LOWEST_M, HIGHEST_M = -500.0, 9000.0  # dry land; anything else is sea floor or a void's mark
_SURVEY_FEET = {"ussurveyfoot", "ussurveyfeet", "usfoot", "footus", "ftus", "usft"}
_SURVEY_FOOT_M = 1200 / 3937

Values = NDArray[np.float32]


def ground_heights_m(values: Values, dataset: Any, label: str, *, unit: str | None) -> Values:
    """A terrain model's values as metres above sea level, with NaN for what cannot be ground."""
    if dataset.dtypes[0] == "uint8" and dataset.scales[0] == 1:
        notices.warn(f"{label} holds only values from 0 to 255. Is it shading and not heights?")
    with np.errstate(over="ignore", invalid="ignore"):
        values *= metres_per_unit(dataset, label, unit)
    strays = (values < LOWEST_M) | (values > HIGHEST_M)
    if strays.any():
        notices.warn(
            f"{label}: {strays.sum():,} cells are not from {LOWEST_M:g} to {HIGHEST_M:g} m (one is "
            f"{values.flat[strays.argmax()]:g}) and are taken as voids. If the heights "
            "are not in metres, give --dem-unit."
        )
        values[strays] = np.nan
    return values


def crs_of(dataset: Any) -> pyproj.CRS:
    """A raster's CRS, with its vertical part."""
    return pyproj.CRS.from_wkt(dataset.crs.to_wkt(version="WKT2_2019"))


def metres_per_unit(
    dataset: Any, label: str, unit: str | None, *, flag: str | None = "--dem-unit"
) -> float:
    """The size of a raster's unit of height. `unit`, from the user's `flag`, overrules the file."""
    cure = (
        f"Say {flag} m or ft." if flag else "Save it with its heights in m, and that unit stated."
    )
    if not unit and named_corner(PurePath(dataset.name).name):
        return 1.0  # SRTM and Copernicus tiles are in metres
    crs = crs_of(dataset)
    vertical = next((axis for axis in crs.axis_info if axis.direction in ("up", "down")), None)
    sign = -1 if vertical and vertical.direction == "down" else 1
    if stated := unit or dataset.units[0]:
        notices.note(f"{label}: heights read in {stated}.")
        if squash(stated) in _SURVEY_FEET:
            return sign * _SURVEY_FOOT_M
        if (known := parse_unit(stated)) and known.kind == "length":
            return sign * known.size
        raise InputError(f"{label} gives its heights in {stated!r}. {cure}")
    if vertical:
        notices.note(f"{label}: heights read in {vertical.unit_name}.")
        return sign * vertical.unit_conversion_factor
    if crs.is_projected and crs.axis_info[0].unit_conversion_factor != 1:
        raise InputError(
            f"{label} has its grid in {crs.axis_info[0].unit_name} and states no unit for its "
            f"heights. {cure}"
        )
    notices.note(f"{label} states no unit: heights read in m{f' (see {flag})' if flag else ''}.")
    return 1.0
