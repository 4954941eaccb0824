"""Numbers as people read them."""

import re
from typing import Any

import numpy as np
import pandas as pd

from geoint.core.wording import figure

_IN_HERTZ = re.compile(r"(?<!dbw)(?<!m2)_[kmg]hz$")  # but not a level per MHz


def cell_text(value: Any, name: Any = "") -> str:
    """Two decimals, or three figures for a small number; a dash where there is no value.

    A frequency or a bandwidth, which `name` tells, keeps its digits: 2.695 GHz is not 2.69.
    """
    if isinstance(value, bool | np.bool_):
        return "yes" if value else "no"
    if isinstance(value, float | np.floating):
        if not np.isfinite(value):
            return "-"
        if _IN_HERTZ.search(str(name)):
            return figure(round(float(value), 6))
        return f"{value:.3g}" if 0 < abs(float(value)) < 0.1 else f"{value:,.2f}"
    return "-" if pd.isna(value) is True else str(value)


def true_minus(text: str) -> str:
    """Text with a minus sign in place of each hyphen that stands for one."""
    return re.sub(r"(?<![\w)])-(?=\d)", "−", text)
