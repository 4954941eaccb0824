"""Note 2: a station's gain relative to its peak, and the elevation at which a hub comes closest
to a limit.

That elevation is found exactly. A limit is level, or falls as 10 log(elevation), so limit less
gain has its minima at the ends of a range, at the step in recommends 1.1, or at the few turning
points that each pattern can name.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Literal, NamedTuple

import numpy as np

from geoint.core.arrays import Floats
from geoint.methods.f1509.limits import SLOT_STEP_DEG
from geoint.radio import antennas
from geoint.radio.antennas import GainTable

_DB_PER_E_FOLD = 10 / np.log(10)  # 10 log(e) has the slope of this over e


class Tightest(NamedTuple):
    """The highest e.i.r.p. at the beam's peak that meets a limit, and where it just does."""

    eirp_dbw_mhz: Floats
    elevation_deg: Floats


@dataclass(frozen=True, eq=False)
class HubAntenna:
    """A hub's pattern in elevation, which holds at every azimuth (Annex 2): F.1336's with k = 0,
    or a table against the angle above the beam's axis."""

    pattern: Literal["sector", "omni"] | GainTable = "sector"

    def width_deg(self, gain_dbi: Floats, sector_deg: Floats) -> Floats:
        """F.1336's full 3 dB width in elevation. A table does not use it."""
        if self.pattern == "omni":
            return antennas.omni_beamwidth_deg(gain_dbi)
        return antennas.sector_beamwidth_deg(gain_dbi, sector_deg)

    def relative_gain_db(self, above_axis_deg: Floats, width_deg: Floats) -> Floats:
        """Gain less the peak gain."""
        if isinstance(self.pattern, GainTable):
            return self.pattern.gain_dbi(above_axis_deg) - self.pattern.peak_gain_dbi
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
        """The worst elevation in each range. The arrays are flat and of one length."""

        def allowed(elevation: Floats, rows: slice | np.ndarray = slice(None)) -> Floats:
            gain = self.relative_gain_db(elevation - tilt_deg[rows], width_deg[rows])
            return limit(elevation) - gain

        at_low, at_high = allowed(low_deg), allowed(high_deg)
        eirp, worst = np.minimum(at_low, at_high), np.where(at_low <= at_high, low_deg, high_deg)
        if isinstance(self.pattern, GainTable):
            turns = _table_turns(self.pattern, tilt_deg, low_deg, high_deg)
        else:
            turns = _f1336_turns(tilt_deg, width_deg)
        for turn in chain(turns, [np.full(eirp.shape, np.nextafter(SLOT_STEP_DEG, 90))]):
            rows = np.flatnonzero((low_deg < turn) & (turn < high_deg))
            found = allowed(turn[rows], rows)
            lower = found < eirp[rows]
            eirp[rows[lower]], worst[rows[lower]] = found[lower], turn[rows[lower]]
        return Tightest(eirp, worst)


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
    """A subscriber station's dish: F.699's, F.1245's, or a table against the angle off its axis."""

    pattern: Literal["f699", "f1245"] | GainTable = "f699"

    def relative_gain_db(self, off_axis_deg: Floats, gain_dbi: Floats) -> Floats:
        """The highest gain at or beyond an angle, on either side, less the peak gain.

        So a null earns nothing, and the direction nearest the axis is always the worst.
        """
        if isinstance(self.pattern, GainTable):
            return _envelope_dbi(self.pattern, off_axis_deg) - self.pattern.peak_gain_dbi
        dish = antennas.f699_gain_dbi if self.pattern == "f699" else antennas.f1245_gain_dbi
        back = dish(180.0, peak_gain_dbi=gain_dbi)
        return np.maximum(dish(off_axis_deg, peak_gain_dbi=gain_dbi), back) - gain_dbi


def _envelope_dbi(table: GainTable, off_axis_deg: Floats) -> Floats:
    def either_side(angle: Floats) -> Floats:
        return np.maximum(table.gain_dbi(angle), table.gain_dbi(-angle))

    angles = np.unique(np.append(np.abs(table.angles_deg), 180))
    beyond = np.maximum.accumulate(either_side(angles)[::-1])[::-1]
    return np.maximum(either_side(off_axis_deg), beyond[np.searchsorted(angles, off_axis_deg)])
