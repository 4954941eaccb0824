"""A judgement as a row of a table."""

from typing import Any

import numpy as np

from geoint.radio.judgement import Judgement


def judged_row(judgement: Judgement) -> dict[str, Any]:
    """The columns of one judged case, as plain values for a row of a table."""
    return {name: np.asarray(value).item() for name, value in judgement.columns().items()}
