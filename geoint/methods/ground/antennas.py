"""How much less than its peak an antenna on the ground radiates in some direction."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Bools, Floats, Ints
from geoint.earth.ellipsoid import up_vector
from geoint.earth.look import angle_between_deg
from geoint.radio.antennas import GainTable, Pattern

SECTOR_BACK_DB = 20.0  # assumed, with the parabola 12 (φ / width)² that leads to it


@dataclass(frozen=True, eq=False)
class GroundAntennas:
    """The antennas of some transmitters. Each array has one value for each transmitter.

    What is not known is taken at its worst: an antenna with no pattern radiates its peak in every
    direction, and one with no azimuth or no elevation is turned towards the receiver in that angle.
    A sector's tilt may be electrical, mechanical or a mix, and the worst of these holds.

    Attributes
    ----------
    patterns : sequence of Pattern
        The different patterns.
    pattern : ndarray of int
        The position of each antenna's pattern in `patterns`, or -1 for none.
    azimuth_deg, elevation_deg : ndarray
        Where the axis points, clockwise from true north and upward. NaN if not known.
    sector_deg : ndarray
        The 3 dB width in azimuth of an antenna whose pattern is in elevation only. With NaN, it
        radiates alike at every azimuth.
    gain_dbi : ndarray
        The peak gain. NaN if not known.
    """

    patterns: Sequence[Pattern]
    pattern: Ints
    azimuth_deg: Floats
    elevation_deg: Floats
    sector_deg: Floats
    gain_dbi: Floats

    def discrimination_db(
        self, which: ArrayLike, azimuth_deg: ArrayLike, elevation_deg: ArrayLike
    ) -> Floats:
        """The peak gain less the gain in some directions.

        Parameters
        ----------
        which : array_like of int
            The antennas.
        azimuth_deg, elevation_deg : array_like
            The directions. An elevation of NaN is the worst one. All three broadcast to one axis.

        Returns
        -------
        ndarray
            0 dB or more.
        """
        which, azimuth, elevation = np.broadcast_arrays(
            np.atleast_1d(which), azimuth_deg, elevation_deg
        )
        turn = np.abs((azimuth - self.azimuth_deg[which] + 180) % 360 - 180)
        axis = self.elevation_deg[which]
        any_tilt, in_doubt = np.isnan(axis + elevation), np.isnan(turn + axis + elevation)
        # Where one of the two elevations is not known, it is the same as the other.
        axis, elevation = (
            np.nan_to_num(np.where(np.isnan(a), b, a))
            for a, b in ((axis, elevation), (elevation, axis))
        )
        # A sector that is tilted on its mount tilts less to its sides, and the other way behind.
        mount_turn = np.where(np.isnan(self.sector_deg[which]), 0, np.nan_to_num(turn, nan=180))
        turn = np.nan_to_num(turn)
        off_axis = angle_between_deg(up_vector(lat=axis, lon=0), up_vector(lat=elevation, lon=turn))
        found, kinds = np.zeros(which.size), self.pattern[which]
        order = np.argsort(kinds, kind="stable")
        for rows in np.split(order, np.flatnonzero(np.diff(kinds[order])) + 1):
            if not rows.size or kinds[rows[0]] < 0:
                continue
            pattern = self.patterns[kinds[rows[0]]]
            if pattern.is_round:
                gain = pattern.gain_dbi(off_axis[rows])
                if (unsure := in_doubt[rows]).any():  # the true angle may be larger, on a side lobe
                    gain = np.where(unsure, pattern.envelope.gain_dbi(off_axis[rows]), gain)
            else:
                electrical = elevation[rows] - axis[rows]
                mechanical = _above_tilted_plane_deg(elevation[rows], axis[rows], mount_turn[rows])
                gain = np.maximum(pattern.gain_dbi(electrical), pattern.gain_dbi(mechanical))
                gain = np.where(any_tilt[rows] | (electrical * mechanical < 0), np.inf, gain)
            found[rows] = _peak_dbi(pattern, self.gain_dbi[which[rows[0]]]) - gain
        sideways = np.minimum(12 * (turn / self.sector_deg[which]) ** 2, SECTOR_BACK_DB)
        return np.fmax(np.maximum(found, 0), sideways)


@dataclass(frozen=True, eq=False)
class AnySectorWidth(GroundAntennas):
    """Antennas among which some sectors have no stated width.

    At one gain, a narrow sector is wide in elevation and a wide one is narrow, so neither is the
    worst in every direction. The inherited fields have those sectors at their kindest: narrow in
    both planes.
    """

    lacks_width: Bools
    bounds: Sequence[GroundAntennas]
    """For each of some ranges of width, those sectors as wide in both planes as it allows."""

    def discrimination_db(
        self, which: ArrayLike, azimuth_deg: ArrayLike, elevation_deg: ArrayLike
    ) -> Floats:
        """The least that any width gives."""
        direction = np.broadcast_arrays(np.atleast_1d(which), azimuth_deg, elevation_deg)
        found_db = super().discrimination_db(*direction)
        lacking = self.lacks_width[direction[0]]
        if lacking.any():
            towards = [values[lacking] for values in direction]
            each_db = [antennas.discrimination_db(*towards) for antennas in self.bounds]
            found_db[lacking] = np.min(each_db, axis=0)
        return found_db


def _above_tilted_plane_deg(elevation_deg: Floats, tilt_deg: Floats, turn_deg: Floats) -> Floats:
    """A direction's elevation as an antenna sees it whose whole body is tilted upward."""
    normal = up_vector(lat=90 - np.abs(tilt_deg), lon=np.where(tilt_deg > 0, 180, 0))
    return 90 - angle_between_deg(normal, up_vector(lat=elevation_deg, lon=turn_deg))


def _peak_dbi(pattern: Pattern, stated_dbi: float) -> float:
    """Searching a formula for its peak is slow, and needless if it has the stated gain on axis."""
    if isinstance(pattern, GainTable):
        return pattern.peak_gain_dbi
    on_axis = float(pattern.gain_dbi(0.0))
    return on_axis if np.isclose(on_axis, stated_dbi) else pattern.peak_gain_dbi
