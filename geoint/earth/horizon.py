"""Local horizons of many stations, from tables of elevation against azimuth."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Bools, Floats, Ints, checked
from geoint.earth.extreme_refraction import NO_HORIZON_DEG

WIDEST_GAP_DEG = 10.0  # assumed
_STRIDE = 512.0  # more than a turn, so that one sorted array holds every profile


@dataclass(frozen=True, eq=False)
class Horizons:
    """Each station's horizon. It credits no shielding that the table does not show: between two
    azimuths it takes the lower elevation, and across a wide gap or beside a NaN it takes none."""

    profile: Ints
    """For each station, the number of its profile, or -1 if it has none."""
    _keys: Floats
    _levels_deg: Floats

    @classmethod
    def from_table(
        cls,
        profile_of_station: ArrayLike,
        *,
        profile: ArrayLike,
        azimuth_deg: ArrayLike,
        elevation_deg: ArrayLike,
        widest_gap_deg: float = WIDEST_GAP_DEG,
    ) -> Self:
        """Horizons from rows of a profile's number, an azimuth and an apparent elevation."""
        known = np.nan_to_num(np.asarray(elevation_deg, dtype=np.float64), nan=NO_HORIZON_DEG)
        number, azimuth, level = (
            array.ravel()
            for array in np.broadcast_arrays(
                np.asarray(profile, dtype=np.int64),
                checked("azimuth_deg", azimuth_deg) % 360,
                checked("elevation_deg", known, -90, 90),
            )
        )
        order = np.lexsort((level, azimuth, number))
        _, lowest = np.unique((number * _STRIDE + azimuth)[order], return_index=True)
        number, azimuth, level = (array[order[lowest]] for array in (number, azimuth, level))

        first = np.flatnonzero(np.diff(number, prepend=-1))
        last = np.flatnonzero(np.diff(number, append=-1))
        following = np.arange(1, number.size + 1)
        following[last] = first
        gap = azimuth[following] - azimuth
        gap[last] += 360
        level = np.where(
            gap <= widest_gap_deg + 1e-9, np.minimum(level, level[following]), NO_HORIZON_DEG
        )
        # The step that spans north is entered again before each profile's first azimuth.
        keys = np.insert(number * _STRIDE + azimuth, first, number[first] * _STRIDE - 1)
        stations = np.asarray(profile_of_station, dtype=np.int64)
        stations = np.where(np.isin(stations, number[first]), stations, -1)
        return cls(stations, keys, np.insert(level, first, level[last]))

    @classmethod
    def open(cls, count: int) -> Self:
        """No local horizon for any of `count` stations."""
        return cls(np.full(count, -1), np.empty(0), np.empty(0))

    @property
    def has_gaps(self) -> bool:
        """Whether any profile leaves some azimuths open."""
        return bool((self._levels_deg == NO_HORIZON_DEG).any())

    def __getitem__(self, stations: slice | Ints | Bools) -> Self:
        return replace(self, profile=self.profile[stations])

    def elevation_deg(self, azimuth_deg: Floats) -> Floats:
        """The horizon at azimuths that have a row for each station; -90 where there is none."""
        level = np.full(azimuth_deg.shape, NO_HORIZON_DEG)
        rows = self.profile >= 0
        keys = self.profile[rows, None] * _STRIDE + azimuth_deg[rows] % 360
        level[rows] = self._levels_deg[np.searchsorted(self._keys, keys, side="right") - 1]
        return level
