"""Note 2: a station's gain relative to its peak, and the elevation at which a hub comes closest
to a limit.

That elevation is found exactly. A limit is level, or falls as 10 log(elevation), so limit less
gain has its minima at the ends of a range, at the step in recommends 1.1, or at the few turning
points that each pattern can name.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

from geoint.core.arrays import Floats
from geoint.methods.f1509.limits import SLOT_STEP_DEG
from geoint.radio import antennas
from geoint.radio.antennas import GainTable, PatternLike, antenna_pattern
from geoint.radio.antennas.pattern import higher_of

HUB_FORMULAS, DISH_FORMULAS = ("sector", "omni"), ("f699", "f1245")
"""Patterns that are computed for many gains at once. Any other is tabulated for each gain."""
_DB_PER_E_FOLD = 10 / np.log(10)  # 10 log(e) has the slope of this over e


class Tightest(NamedTuple):
    """Where a hub comes closest to a limit.

    Attributes
    ----------
    eirp_dbw_mhz : array
        The highest e.i.r.p. density at the beam's peak that meets the limit, in dB(W/MHz).
    elevation_deg : array
        The elevation at which it just meets it, in degrees.
    """

    eirp_dbw_mhz: Floats
    elevation_deg: Floats


@dataclass(frozen=True, eq=False)
class HubAntenna:
    """A hub's pattern in elevation, which holds at every azimuth (F.1509-4 Annex 2).

    Parameters
    ----------
    pattern : str, GainTable, function or object
        "sector" or "omni" for F.1336 with k = 0, as Note 2 asks. Or anything else that
        `geoint.radio.antenna_pattern` takes, against the angle above the beam's axis. Where it is
        higher behind than in front at the same elevation, the higher gain is used.
    """

    pattern: PatternLike = "sector"

    @cached_property
    def _table(self) -> GainTable | None:
        """None for F.1336's two patterns, whose turning points have a closed form."""
        if self.pattern in HUB_FORMULAS:
            return None
        return _with_back_lobes(antenna_pattern(self.pattern, in_elevation=True).table)

    def width_deg(self, gain_dbi: Floats, sector_deg: Floats) -> Floats:
        """F.1336's full 3 dB width in elevation. No other pattern uses it.

        Parameters
        ----------
        gain_dbi, sector_deg : array
            The peak gain in dBi, and the width in azimuth in degrees.

        Returns
        -------
        array
            The width in degrees.
        """
        if self.pattern == "omni":
            return antennas.omni_beamwidth_deg(gain_dbi)
        return antennas.sector_beamwidth_deg(gain_dbi, sector_deg)

    def relative_gain_db(self, above_axis_deg: Floats, width_deg: Floats) -> Floats:
        """Gain relative to the peak.

        Parameters
        ----------
        above_axis_deg, width_deg : array
            The angle above the beam's axis, and the result of `width_deg`, in degrees.

        Returns
        -------
        array
            Gain in dB, 0 or below.
        """
        if self._table is not None:
            return self._table.relative_gain_db(above_axis_deg)
        return antennas.f1336_gain_dbi(above_axis_deg, peak_gain_dbi=0.0, beamwidth_deg=width_deg)

    def tightest(
        self,
        limit: Callable[[Floats], Floats],
        low_deg: Floats,
        high_deg: Floats,
        *,
        tilt_deg: Floats,
        width_deg: Floats,
    ) -> Tightest:
        """Find the worst elevation in each range. The arrays are flat and of one length.

        Parameters
        ----------
        limit : function
            The limit in dB(W/MHz) against elevation: a method of `Limits`.
        low_deg, high_deg : array
            The ends of each range of apparent elevation, in degrees.
        tilt_deg, width_deg : array
            Each beam's elevation, and the result of `width_deg`, in degrees.

        Returns
        -------
        Tightest
        """

        def allowed(elevation: Floats, rows: slice | np.ndarray = slice(None)) -> Floats:
            gain = self.relative_gain_db(elevation - tilt_deg[rows], width_deg[rows])
            return limit(elevation) - gain

        at_low, at_high = allowed(low_deg), allowed(high_deg)
        eirp, worst = np.minimum(at_low, at_high), np.where(at_low <= at_high, low_deg, high_deg)
        if self._table is not None:
            turns = _table_turns(self._table, tilt_deg, low_deg, high_deg)
        else:
            turns = _f1336_turns(tilt_deg, width_deg)
        for turn in chain(turns, [np.full(eirp.shape, np.nextafter(SLOT_STEP_DEG, 90))]):
            rows = np.flatnonzero((low_deg < turn) & (turn < high_deg))
            found = allowed(turn[rows], rows)
            lower = found < eirp[rows]
            eirp[rows[lower]], worst[rows[lower]] = found[lower], turn[rows[lower]]
        return Tightest(eirp, worst)


def _with_back_lobes(table: GainTable) -> GainTable:
    """A hub is held to its limits at every azimuth, so what it sends behind it counts too."""
    sizes = np.abs(table.angles_deg)
    if sizes.max() <= 90:
        return table
    sizes = np.r_[0, 90, 180, sizes, 180 - sizes]
    angles = np.unique(np.r_[sizes, -sizes])
    behind = table.gain_dbi(
        np.where(np.abs(angles) < 90, np.copysign(180, angles) - angles, angles)
    )
    behind[angles == 0] = table.gain_dbi([-180, 180]).max()
    return higher_of(angles, table.gain_dbi(angles), behind)


def _f1336_turns(tilt: Floats, width: Floats) -> Iterator[Floats]:
    """The peak; where the main lobe falls as fast as the limit; and where the side lobes do."""
    yield tilt
    yield tilt / 2 + np.sqrt(tilt**2 / 4 + _DB_PER_E_FOLD * width**2 / 24)
    yield -2 * tilt


def _table_turns(table: GainTable, tilt: Floats, low: Floats, high: Floats) -> Iterator[Floats]:
    """Each point of the table in the range, and where each stretch falls as fast as the limit."""
    angles = np.unique(np.concatenate([table.angles_deg, -table.angles_deg, [-180, 180]]))
    slopes = np.diff(table.gain_dbi(angles)) / np.diff(angles)
    level = -_DB_PER_E_FOLD / np.minimum(slopes, -1e-9)
    first, last = (
        np.clip(np.searchsorted(angles, end - tilt) - 1, 0, slopes.size - 1) for end in (low, high)
    )
    for step in range((last - first).max(initial=0) + 1):
        stretch = np.minimum(first + step, last)
        yield tilt + angles[stretch]
        yield level[stretch]


@dataclass(frozen=True, eq=False)
class SubscriberAntenna:
    """A subscriber station's dish.

    Parameters
    ----------
    pattern : str, GainTable, function or object
        "f699", "f1245", or anything else that `geoint.radio.antenna_pattern` takes, against the
        angle from the axis.
    """

    pattern: PatternLike = "f699"

    @cached_property
    def _envelope(self) -> GainTable | None:
        return None if self.pattern in DISH_FORMULAS else antenna_pattern(self.pattern).envelope

    def relative_gain_db(self, off_axis_deg: Floats, gain_dbi: Floats) -> Floats:
        """The highest gain at or beyond an angle, on either side, relative to the peak.

        So a null gives no benefit, and the direction nearest the axis is always the worst.

        Parameters
        ----------
        off_axis_deg : array
            The angle from the axis, from 0° to 180°.
        gain_dbi : array
            The peak gain, in dBi.

        Returns
        -------
        array
            Gain in dB, 0 or below.
        """
        if self._envelope is not None:
            return self._envelope.relative_gain_db(off_axis_deg)
        dish = antennas.f699_gain_dbi if self.pattern == "f699" else antennas.f1245_gain_dbi
        back = dish(180.0, peak_gain_dbi=gain_dbi)
        return np.maximum(dish(off_axis_deg, peak_gain_dbi=gain_dbi), back) - gain_dbi
