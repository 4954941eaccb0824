"""A level field as GIS formats need it: north up, and between 180° W and 180° E."""

from dataclasses import dataclass

import numpy as np
import shapely

from geoint.core.arrays import Floats
from geoint.drawing.figures import Field


@dataclass(frozen=True, eq=False)
class Raster:
    """Cells centred on a field's nodes, top row first; NaN where there is no value."""

    values: Floats
    west: float
    north: float
    lon_step: float
    lat_step: float

    @property
    def east(self) -> float:
        """The east edge of the last column."""
        return self.west + self.lon_step * self.values.shape[1]

    @property
    def south(self) -> float:
        """The south edge of the last row."""
        return self.north - self.lat_step * self.values.shape[0]


def rasters_of(field: Field) -> list[Raster]:
    """The field or, if it crosses 180°, its two sides from west to east. No value is resampled,
    and none is given outside the field's outline."""
    lon_step, lat_step = (float(np.ptp(axis)) / (len(axis) - 1) for axis in (field.lon, field.lat))
    lon, lat = field.lon - 360 * ((field.lon[0] + 180) // 360), field.lat[::-1]
    past = lon > 180 + 1e-6 * lon_step
    lon = lon - 360 * past
    values = np.where(np.isfinite(field.values), field.values, np.nan)[::-1]
    if field.outline is not None:
        values[~shapely.intersects_xy(field.outline, lon.clip(max=180), lat[:, None])] = np.nan
    north = float(lat[0]) + lat_step / 2
    return [
        Raster(values[:, side], float(lon[side][0]) - lon_step / 2, north, lon_step, lat_step)
        for side in (past, ~past)
        if side.any()
    ]
