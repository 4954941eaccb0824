"""What a receiver is protected by: a threshold, its reference bandwidth and its band."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats
from geoint.core.wording import figure
from geoint.radio.band import Band, width_in_words
from geoint.radio.decibels import to_db
from geoint.radio.judgement import Judgement, judge


@dataclass(frozen=True)
class Protection:
    """A level that must not be exceeded.

    Examples
    --------
    >>> protection = Protection(-205, "dBW", 27, Band(1400, 1427), source="RA.769")
    >>> protection.judge(-203).result
    'fails'
    >>> str(protection)
    'The threshold is -205 dBW in 27 MHz, at 1400-1427 MHz (RA.769).'
    """

    threshold: float
    unit: str
    """That of the threshold and of the levels. One that does not begin with "dB", such as "%" or
    "pW0p", is in proportion to power."""
    bandwidth_mhz: float
    """The reference bandwidth. NaN if the threshold holds for the whole of any emission."""
    band: Band
    """The frequencies that are protected. The threshold holds in every reference bandwidth here."""
    time_percent: float | None = None
    """The percentage of time for which the threshold may be exceeded, if it has one."""
    name: str = "threshold"
    """What its source calls it, such as "trigger" or "I/N criterion"."""
    source: str = ""
    """The short name of the text that sets it. Blank for the user's own."""

    def margin_db(self, level: ArrayLike) -> Floats:
        """How far some levels, in the threshold's unit, are under it."""
        if self.unit.startswith("dB"):
            return self.threshold - np.asarray(level, dtype=float)
        return to_db(self.threshold) - to_db(level)

    def judge(self, level: ArrayLike) -> Judgement:
        """Judge levels that rest on no unknown."""
        return judge(self.margin_db(level))

    def __str__(self) -> str:
        """The subtitle of a verdict: the threshold, its bandwidth and the frequency."""
        text = f"The {self.name} is {figure(round(self.threshold, 2))} {self.unit}"
        if math.isfinite(self.bandwidth_mhz):
            text += f" in {width_in_words(self.bandwidth_mhz)}"
        else:
            text += " in any bandwidth"
        text += f", at {self.band}"
        if self.time_percent is not None:
            text += f", and may be exceeded for {self.time_percent:g} % of the time"
        if self.source:
            text += f" ({self.source})"
        return f"{text}."
