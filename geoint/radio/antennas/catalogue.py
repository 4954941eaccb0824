"""The patterns that have names. Add a row here, and every study that takes a pattern offers it."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.core.errors import InputError, nearest_spelling
from geoint.radio.antennas import formulas
from geoint.radio.antennas.pattern import FormulaPattern, Pattern
from geoint.radio.plugins import function_of, keywords_of, name_of, settings_for


class HasGain(Protocol):
    """Any object that gives an antenna's gain."""

    def gain_dbi(self, off_axis_deg: Any, /) -> Any:
        """The gain in dBi.

        Parameters
        ----------
        off_axis_deg : array_like
            The angle from the axis, from -180° to 180°.
        """


PatternLike: TypeAlias = str | HasGain | Callable[..., Any]
"""A pattern's name, an object with a method `gain_dbi`, or a function of the angle."""


class NamedPattern(NamedTuple):
    """A row of `PATTERNS`."""

    gain_dbi: Callable[..., Floats]
    """Takes the angle, then by keyword the settings that it needs, such as `peak_gain_dbi`."""
    source: str
    is_round: bool = True
    dish_gain_dbi: Callable[..., Floats] = formulas.dish_gain_dbi
    """The peak gain from `diameter_m` and `frequency_ghz`, for when no gain is given."""


def _omni(angle: Floats, *, peak_gain_dbi: ArrayLike, k: float = 0.0) -> Floats:
    width = formulas.omni_beamwidth_deg(peak_gain_dbi)
    return formulas.f1336_gain_dbi(angle, peak_gain_dbi=peak_gain_dbi, beamwidth_deg=width, k=k)


def _sector(
    angle: Floats, *, peak_gain_dbi: ArrayLike, sector_deg: ArrayLike = 90.0, k: float = 0.0
) -> Floats:
    width = formulas.sector_beamwidth_deg(peak_gain_dbi, sector_deg)
    return formulas.f1336_gain_dbi(angle, peak_gain_dbi=peak_gain_dbi, beamwidth_deg=width, k=k)


def _s672(
    angle: Floats,
    *,
    peak_gain_dbi: ArrayLike,
    beamwidth_deg: ArrayLike | None = None,
    side_lobe_db: float = -20.0,
) -> Floats:
    if beamwidth_deg is None:
        beamwidth_deg = formulas.beamwidth_from_gain_deg(peak_gain_dbi)
    return formulas.s672_gain_dbi(
        angle, peak_gain_dbi=peak_gain_dbi, beamwidth_deg=beamwidth_deg, side_lobe_db=side_lobe_db
    )


def _sa509(angle: Floats, *, peak_gain_dbi: ArrayLike) -> Floats:
    side_lobes = np.minimum(formulas.sa509_gain_dbi(angle), peak_gain_dbi)
    return np.where(np.abs(angle) < 1, peak_gain_dbi, side_lobes)


def _isotropic(angle: Floats) -> Floats:
    return np.zeros(np.shape(angle))


PATTERNS: dict[str, NamedPattern] = {
    "f699": NamedPattern(formulas.f699_gain_dbi, "ITU-R F.699: a dish, with peak side lobes"),
    "f1245": NamedPattern(formulas.f1245_gain_dbi, "ITU-R F.1245: a dish, with average side lobes"),
    "low-gain": NamedPattern(formulas.f1336_low_gain_dbi, "ITU-R F.1336: a low-gain antenna"),
    "omni": NamedPattern(_omni, "ITU-R F.1336: an omnidirectional antenna", is_round=False),
    "sector": NamedPattern(_sector, "ITU-R F.1336: a sector antenna", is_round=False),
    "f1891": NamedPattern(formulas.haps_beam_gain_dbi, "ITU-R F.1891: a HAPS spot beam"),
    "s672": NamedPattern(_s672, "ITU-R S.672: a satellite's spot beam"),
    "ra1631": NamedPattern(
        formulas.ra1631_gain_dbi,
        "ITU-R RA.1631: a radio telescope",
        dish_gain_dbi=formulas.ra1631_peak_gain_dbi,
    ),
    "sa509": NamedPattern(_sa509, "ITU-R SA.509's side lobes, with the peak gain within 1°"),
    "isotropic": NamedPattern(_isotropic, ""),
}


def pattern_names(*, is_round: bool | None = None) -> list[str]:
    """The names of the built-in patterns.

    Parameters
    ----------
    is_round : bool, optional
        True for round beams only. False for patterns in elevation only.

    Returns
    -------
    list of str
    """
    return [name for name, row in PATTERNS.items() if is_round in (None, row.is_round)]


def pattern_settings(choice: PatternLike) -> set[str]:
    """The settings that a pattern takes. A table takes none."""
    return set() if isinstance(choice, Pattern) else set(keywords_of(_row(choice).gain_dbi))


def _row(choice: PatternLike) -> NamedPattern:
    if not isinstance(choice, str):
        return NamedPattern(function_of(choice, "gain_dbi"), "", getattr(choice, "is_round", True))
    if choice.lower() not in PATTERNS:
        raise InputError(
            f"There is no antenna pattern {choice!r}. The patterns are {', '.join(PATTERNS)}."
            + nearest_spelling(choice, PATTERNS)
        )
    return PATTERNS[choice.lower()]


def antenna_pattern(choice: PatternLike, *, in_elevation: bool = False, **settings: Any) -> Pattern:
    """Make an antenna pattern from a name, a table, a function or an object.

    Parameters
    ----------
    choice : str, GainTable, function or object
        One of `pattern_names()`; a `GainTable`; a function that takes angles from the axis in
        degrees and returns dBi; or an object with such a method, named `gain_dbi`. The function
        may be written for arrays or for single numbers.
    in_elevation : bool
        Ask a function for signed elevations above the axis, and not only for 0° to 180°. An object
        can say the same with `is_round = False`.
    **settings
        What is known of the antenna, as single numbers: `peak_gain_dbi`, `diameter_m`,
        `frequency_ghz`, `beamwidth_deg`, `sector_deg`, `side_lobe_db`, `k`. A pattern receives
        those that it names as arguments, and ignores the rest. With no peak gain, a dish's follows
        from its diameter and the frequency.

    Returns
    -------
    Pattern

    Examples
    --------
    >>> telescope = antenna_pattern("ra1631", diameter_m=100, frequency_ghz=10.65)
    >>> round(telescope.peak_gain_dbi, 1), float(telescope.gain_dbi(90))
    (81.0, -7.0)
    >>> antenna_pattern(lambda angle: max(30 - 3 * angle, 0)).beamwidth_deg
    2.0
    """
    if isinstance(choice, Pattern):
        return choice
    row, name = _row(choice), choice.lower() if isinstance(choice, str) else name_of(choice)
    known = {key: value for key, value in settings.items() if value is not None}
    if "peak_gain_dbi" not in known and {"diameter_m", "frequency_ghz"} <= known.keys():
        known["peak_gain_dbi"] = row.dish_gain_dbi(known["diameter_m"], known["frequency_ghz"])
    function = partial(row.gain_dbi, **settings_for(row.gain_dbi, known, f"The pattern {name}"))
    if row.source:
        notices.assume(f"{name} antenna", "second-hand", f"the pattern of {row.source}")
    pattern = FormulaPattern(function, name, row.is_round and not in_elevation)
    pattern.gain_dbi([0.0, 180.0])  # so that a wrong setting is refused now
    return pattern
