"""Limits on power flux-density against the angle of arrival."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats, checked
from geoint.core.errors import InputError
from geoint.radio.plugins import function_of, levels_at, name_of, tabulate

_STEP_DEG = 1e-9


@dataclass(frozen=True)
class PfdMask:
    """A limit on power flux-density against the angle of arrival.

    It is straight in decibels between its points, and level beyond its ends.

    Parameters
    ----------
    angles_deg : tuple of float
        Angles of arrival above the horizontal, rising, from -90° to 90°.
    levels_db : tuple of float
        The limit at each angle, in dB(W/m²) in the mask's reference bandwidth.
    source : str
        The provision that sets the limit, as a result should cite it.

    Examples
    --------
    >>> float(PfdMask((5, 25), (-115, -105)).limit_db(15))
    -110.0
    """

    angles_deg: tuple[float, ...]
    levels_db: tuple[float, ...]
    source: str = field(default="", compare=False)

    def __post_init__(self) -> None:
        angles = checked("arrival_deg", self.angles_deg, -90, 90)
        if angles.size == 0 or angles.shape != checked("mask level", self.levels_db).shape:
            raise InputError("A mask needs one level at each of its angles of arrival.")
        if (back := np.diff(angles) <= 0).any():
            raise InputError(
                f"A mask's angles of arrival must rise, but {angles[1:][back][0]:g}° "
                f"follows {angles[:-1][back][0]:g}°."
            )

    def limit_db(self, arrival_deg: ArrayLike) -> Floats:
        """The limit at given angles.

        Parameters
        ----------
        arrival_deg : array_like
            Angles of arrival above the horizontal, from -90° to 90°.

        Returns
        -------
        array
            The limit, in dB(W/m²) in the reference bandwidth.
        """
        arrival = checked("arrival_deg", arrival_deg, -90, 90)
        return np.interp(arrival, self.angles_deg, self.levels_db)

    @classmethod
    def from_points(cls, *points: tuple[float, float], source: str = "") -> "PfdMask":
        """Make a mask that may have steps.

        Parameters
        ----------
        *points : (angle in degrees, level in dB(W/m²))
            In order of angle. An angle that is given twice is a step. At the step itself, the
            lower level holds.
        source : str
            The provision that sets the limit.

        Returns
        -------
        PfdMask
        """
        angles, levels = (checked("mask point", part).copy() for part in zip(*points, strict=True))
        for before in np.flatnonzero(np.diff(angles) == 0):
            rises = levels[before + 1] > levels[before]
            angles[before + rises] += _STEP_DEG if rises else -_STEP_DEG
        return cls(tuple(angles.tolist()), tuple(levels.tolist()), source)


class HasLimit(Protocol):
    """Any object that gives a limit against the angle of arrival."""

    def limit_db(self, arrival_deg: Any, /) -> Any:
        """The limit in dB(W/m²).

        Parameters
        ----------
        arrival_deg : array_like
            Angles of arrival above the horizontal, from -90° to 90°.
        """


MaskLike: TypeAlias = HasLimit | Callable[..., Any]
"""A `PfdMask`, an object with a method `limit_db`, or a function of the angle of arrival."""


def pfd_mask(choice: MaskLike) -> PfdMask:
    """Make a mask from a function or an object.

    Parameters
    ----------
    choice : PfdMask, function or object
        A function that takes angles of arrival from 0° to 90° and returns the limit in dB(W/m²),
        or an object with such a method, named `limit_db`.

    Returns
    -------
    PfdMask
        It follows the function to within 0.005 dB.

    Examples
    --------
    >>> pfd_mask(lambda angle: min(-120 + angle / 2, -110)).angles_deg
    (0.0, 20.0, 90.0)
    """
    if isinstance(choice, PfdMask):
        return choice
    function, name = function_of(choice, "limit_db"), name_of(choice)
    angles, levels = tabulate(
        lambda arrival: levels_at(function, arrival, f"The mask {name}"), np.arange(9001) / 100
    )
    return PfdMask(tuple(angles.tolist()), tuple(levels.tolist()), name)
