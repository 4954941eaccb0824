"""What the three families share: calling a user's own function safely, and tabulating a curve."""

import inspect
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats
from geoint.core.errors import InputError

TABLE_TOLERANCE_DB = 0.005
"""How closely a table follows the curve that it was made from."""
_NARROWEST_STEP_DEG = 1e-9
_MOST_POINTS = 2_000_000


def name_of(thing: Any) -> str:
    """What to call a user's function or object in messages and summaries."""
    if isinstance(thing, partial):
        return name_of(thing.func)
    name = getattr(thing, "name", None)
    return name if isinstance(name, str) else getattr(thing, "__name__", type(thing).__name__)


def function_of(thing: Any, method: str) -> Callable[..., Any]:
    """The method of a user's object, or else the user's function itself."""
    if inspect.isclass(thing):
        raise InputError(f"{thing.__name__} is a class. Give an object of it: {thing.__name__}().")
    function = getattr(thing, method, thing)
    if not callable(function):
        raise InputError(f"{name_of(thing)} must be a function, or have a method {method}.")
    return function


def keywords_of(function: Callable[..., Any]) -> dict[str, bool]:
    """A function's named arguments after the first, each with whether it is required."""
    try:
        arguments = list(inspect.signature(function).parameters.values())[1:]
    except (TypeError, ValueError):  # some compiled functions have no signature
        return {}
    fixed = function.keywords if isinstance(function, partial) else {}
    return {
        argument.name: argument.default is argument.empty
        for argument in arguments
        if argument.kind in (argument.KEYWORD_ONLY, argument.POSITIONAL_OR_KEYWORD)
        and argument.name not in fixed
    }


def settings_for(
    function: Callable[..., Any], known: Mapping[str, Any], subject: str
) -> dict[str, Any]:
    """Those of the known values that a function asks for by name."""
    wanted = keywords_of(function)
    settings = {name: known[name] for name in wanted if known.get(name) is not None}
    if missing := [name for name, required in wanted.items() if required and name not in settings]:
        raise InputError(f"{subject} needs a value for {' and '.join(missing)}.")
    return settings


def levels_at(function: Callable[..., Any], angles_deg: Floats, subject: str) -> Floats:
    """A function's decibels at each angle. It may be written for arrays or for single numbers."""
    with np.errstate(divide="ignore", invalid="ignore"):  # `np.where` computes both its branches
        try:
            levels = function(angles_deg)
        except (TypeError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            levels = np.reshape([function(float(a)) for a in angles_deg.flat], angles_deg.shape)
    return checked_levels(levels, angles_deg, subject, "°")


def checked_levels(levels: ArrayLike, places: Floats, subject: str, unit: str) -> Floats:
    """One finite number for each place. A NaN would pass every limit, so it is refused."""
    try:
        array = np.broadcast_to(np.asarray(levels, dtype=np.float64), places.shape)
    except (TypeError, ValueError):
        raise InputError(f"{subject} must return one number for each value given to it.") from None
    if (bad := ~np.isfinite(array)).any():
        raise InputError(
            f"{subject} gives {array[bad][0]:g} at {places[bad][0]:g}{unit}. "
            "It must give a finite number of decibels everywhere."
        )
    return array


def tabulate(curve: Callable[[Floats], Floats], angles_deg: Floats) -> tuple[Floats, Floats]:
    """Few points whose straight lines follow a curve to within `TABLE_TOLERANCE_DB`.

    It begins at the given angles, and halves every interval whose middle is off the line. So it
    finds steps and corners, but not a spike that lies wholly between two of the first angles.
    """
    angles, levels = [angles_deg], [curve(angles_deg)]
    left, right = angles_deg[:-1], angles_deg[1:]
    at_left, at_right = levels[0][:-1], levels[0][1:]
    while left.size:
        middle = (left + right) / 2
        at_middle = curve(middle)
        angles.append(middle)
        levels.append(at_middle)
        if sum(map(len, angles)) > _MOST_POINTS:
            raise InputError("The curve changes too quickly to be tabulated. Give its envelope.")
        split = np.abs(at_middle - (at_left + at_right) / 2) > TABLE_TOLERANCE_DB / 4
        split &= right - left > _NARROWEST_STEP_DEG
        left, right = np.r_[left[split], middle[split]], np.r_[middle[split], right[split]]
        at_left = np.r_[at_left[split], at_middle[split]]
        at_right = np.r_[at_middle[split], at_right[split]]
    x, first = np.unique(np.concatenate(angles), return_index=True)
    return _thinned(x, np.concatenate(levels)[first])


def _thinned(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    """Douglas and Peucker's thinning, by vertical distance. It keeps the highest point."""
    keep = np.zeros(len(x), dtype=bool)
    keep[[0, int(y.argmax()), -1]] = True
    while True:
        error = np.abs(y - np.interp(x, x[keep], y[keep]))
        interval = np.cumsum(keep) - 1
        worst = np.maximum.reduceat(error, np.flatnonzero(keep))[interval]
        far = np.flatnonzero((error == worst) & (error > TABLE_TOLERANCE_DB / 2))
        if not far.size:
            return x[keep], y[keep]
        keep[far[np.unique(interval[far], return_index=True)[1]]] = True
