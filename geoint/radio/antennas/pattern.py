"""The one interface of antenna patterns, and its two kinds: a table and a formula."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats, checked
from geoint.core.errors import InputError
from geoint.radio.plugins import levels_at, tabulate

# Every 0.01°, and closer near the axis, where a large dish has its main lobe.
_FIRST_ANGLES_DEG = np.r_[0, np.geomspace(1e-6, 2, 3000)[:-1], np.arange(200, 18_001) / 100]


class Pattern(ABC):
    """An antenna's gain against one angle. `antenna_pattern` makes one.

    Attributes
    ----------
    name : str
        What results call the pattern.
    is_round : bool
        True if the angle is measured from the axis in any direction, as for a dish. False if it is
        the elevation above the axis, as for a sector or omnidirectional antenna.
    """

    name = "table"
    is_round = True

    @abstractmethod
    def gain_dbi(self, off_axis_deg: ArrayLike) -> Floats:
        """The gain at given angles.

        Parameters
        ----------
        off_axis_deg : array_like
            The angle from the axis, from -180° to 180°.

        Returns
        -------
        array
            Gain in dBi.
        """

    @property
    @abstractmethod
    def table(self) -> "GainTable":
        """The pattern as a table, to within 0.005 dB, with its steps and corners."""

    @property
    def peak_gain_dbi(self) -> float:
        """The highest gain in any direction, in dBi."""
        return float(self.table.gains_dbi.max())

    def relative_gain_db(self, off_axis_deg: ArrayLike) -> Floats:
        """The gain relative to the peak.

        Parameters
        ----------
        off_axis_deg : array_like
            The angle from the axis, from -180° to 180°.

        Returns
        -------
        array
            Gain in dB, 0 or below.
        """
        return self.gain_dbi(off_axis_deg) - self.peak_gain_dbi

    @cached_property
    def beamwidth_deg(self) -> float:
        """The full width in degrees between the first points 3 dB below the gain on the axis."""
        table = self.symmetric
        fall_db = table.gains_dbi[0] - table.gains_dbi
        if fall_db.max() < 3:
            return 360.0
        edge = slice((last := int(np.argmax(fall_db >= 3))) - 1, last + 1)
        return 2 * float(np.interp(3, fall_db[edge], table.angles_deg[edge]))

    @cached_property
    def symmetric(self) -> "GainTable":
        """The pattern from 0° to 180°. Where its two sides differ, this has the higher."""
        table = self.table
        angles = np.unique(np.r_[0, np.abs(table.angles_deg), 180])
        return higher_of(angles, table.gain_dbi(angles), table.gain_dbi(-angles))

    @cached_property
    def envelope(self) -> "GainTable":
        """The highest gain at or beyond each angle, on either side. It never rises with the angle,
        so it is a safe bound for a pattern that has nulls or high side lobes."""
        table = self.symmetric
        angles, gains = table.angles_deg, table.gains_dbi
        beyond = np.maximum.accumulate(gains[::-1])[::-1]
        corners = _zero_crossings(angles, gains[:-1] - beyond[1:], gains[1:] - beyond[1:])
        points = np.union1d(angles, corners)
        highest = np.maximum(table.gain_dbi(points), beyond[np.searchsorted(angles, points)])
        return GainTable(points, highest)


def higher_of(angles_deg: Floats, one_dbi: Floats, other_dbi: Floats) -> "GainTable":
    """The higher of two tables with the same rising angles, with a corner where they cross."""
    lead_db = one_dbi - other_dbi
    points = np.union1d(angles_deg, _zero_crossings(angles_deg, lead_db[:-1], lead_db[1:]))
    gains = (np.interp(points, angles_deg, gains_dbi) for gains_dbi in (one_dbi, other_dbi))
    return GainTable(points, np.maximum(*gains))


def _zero_crossings(angles: Floats, at_start: Floats, at_end: Floats) -> Floats:
    """Where a quantity that is straight in each interval changes its sign."""
    crosses = at_start * at_end < 0
    share = at_start[crosses] / (at_start - at_end)[crosses]
    return np.minimum(angles[:-1][crosses] + share * np.diff(angles)[crosses], angles[-1])


@dataclass(frozen=True, eq=False)
class GainTable(Pattern):
    """A pattern given as points. It is straight in decibels between them, and level beyond them.

    Parameters
    ----------
    angles_deg : array
        Two or more different angles from the axis, from -180° to 180°, in any order. With no
        negative angle, the pattern is the same on both sides of the axis.
    gains_dbi : array
        The gain at each angle, in dBi.

    Examples
    --------
    >>> table = GainTable([0, 2, 10], [30, 24, 0])
    >>> float(table.gain_dbi(-6)), table.beamwidth_deg
    (12.0, 2.0)
    """

    angles_deg: Floats
    gains_dbi: Floats

    def __post_init__(self) -> None:
        angles = checked("angle_deg", self.angles_deg, -180, 180)
        gains = checked("gain_dbi", self.gains_dbi)
        if angles.ndim != 1 or angles.shape != gains.shape or angles.size < 2:
            raise InputError("An antenna table needs a gain at each of two or more angles.")
        order = np.argsort(angles, kind="stable")
        if (twice := np.diff(angles[order]) == 0).any():
            angle = angles[order][1:][twice][0]
            raise InputError(f"The antenna table gives the angle {angle:g}° twice; keep one.")
        object.__setattr__(self, "angles_deg", angles[order])
        object.__setattr__(self, "gains_dbi", gains[order])

    @property
    def table(self) -> "GainTable":
        """This table itself."""
        return self

    def gain_dbi(self, off_axis_deg: ArrayLike) -> Floats:
        """The gain at given angles.

        Parameters
        ----------
        off_axis_deg : array_like
            The angle from the axis, from -180° to 180°.

        Returns
        -------
        array
            Gain in dBi.
        """
        angle = checked("off_axis_deg", off_axis_deg, -180, 180)
        if self.angles_deg[0] >= 0:
            angle = np.abs(angle)
        return np.interp(angle, self.angles_deg, self.gains_dbi)


@dataclass(frozen=True, eq=False)
class FormulaPattern(Pattern):
    """A pattern given as a function of the angle. A round one is asked only for 0° to 180°."""

    function: Callable[[Floats], ArrayLike]
    name: str = "formula"
    is_round: bool = True

    def gain_dbi(self, off_axis_deg: ArrayLike) -> Floats:
        """Gain in dBi at angles from the axis, from -180° to 180°."""
        angle = checked("off_axis_deg", off_axis_deg, -180, 180)
        asked = np.atleast_1d(np.abs(angle) if self.is_round else angle)
        return levels_at(self.function, asked, f"The pattern {self.name}").reshape(angle.shape)

    @cached_property
    def table(self) -> GainTable:
        """The pattern as a table, to within 0.005 dB, with its steps and corners."""
        angles = (
            _FIRST_ANGLES_DEG
            if self.is_round
            else np.r_[-_FIRST_ANGLES_DEG[:0:-1], _FIRST_ANGLES_DEG]
        )
        return GainTable(*tabulate(self.gain_dbi, angles))
