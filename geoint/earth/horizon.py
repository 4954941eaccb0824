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
    """The local horizon of each of many stations. Make it with `from_table` or `open`.

    It counts no shielding that the table does not show. Between two azimuths it takes the lower
    elevation, and across a wide gap or beside a NaN it takes no horizon at all.

    Attributes
    ----------
    profile : array of int
        For each station, the number of its profile, or -1 if it has none.
    """

    profile: Ints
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
        """Make horizons from the rows of a table.

        Parameters
        ----------
        profile_of_station : array_like of int
            For each station, the number of its profile. Stations may share one.
        profile : array_like of int
            For each row, the number of the profile that it belongs to.
        azimuth_deg, elevation_deg : array_like
            For each row, the azimuth and the horizon's apparent elevation, in degrees.
        widest_gap_deg : float
            No shielding is counted between azimuths that are further apart than this, in degrees.

        Returns
        -------
        Horizons
        """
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
        """Make horizons that hide nothing.

        Parameters
        ----------
        count : int
            The number of stations.

        Returns
        -------
        Horizons
        """
        return cls(np.full(count, -1), np.empty(0), np.empty(0))

    @property
    def has_gaps(self) -> bool:
        """Whether any profile leaves some azimuths open."""
        return bool((self._levels_deg == NO_HORIZON_DEG).any())

    def __getitem__(self, stations: slice | Ints | Bools) -> Self:
        return replace(self, profile=self.profile[stations])

    def elevation_deg(self, azimuth_deg: Floats) -> Floats:
        """The horizon's elevation at given azimuths.

        Parameters
        ----------
        azimuth_deg : array, shape (stations, n)
            Azimuths in degrees, with a row for each station.

        Returns
        -------
        array, shape (stations, n)
            The elevation in degrees; -90 where there is no horizon.
        """
        level = np.full(azimuth_deg.shape, NO_HORIZON_DEG)
        rows = self.profile >= 0
        keys = self.profile[rows, None] * _STRIDE + azimuth_deg[rows] % 360
        level[rows] = self._levels_deg[np.searchsorted(self._keys, keys, side="right") - 1]
        return level
