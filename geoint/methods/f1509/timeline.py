"""The samples of a dynamic simulation, and what is kept of a level over them."""

from dataclasses import dataclass

import numpy as np

from geoint.core import limits
from geoint.core.arrays import Floats, Ints, positive

_SERIES_POINTS = 3000


@dataclass(frozen=True)
class Timeline:
    """Samples at 0, `step_s`, and so on before `duration_s`. Each stands for one step of time."""

    duration_s: float
    step_s: float

    def __post_init__(self) -> None:
        steps = float(positive("duration_s", self.duration_s) / positive("step_s", self.step_s))
        limits.TIME_STEPS.check(steps, "The run", "Use fewer days or a longer time step.")

    def __len__(self) -> int:
        return max(int(self.first_step_from(np.array(self.duration_s))), 1)

    def first_step_from(self, seconds: Floats) -> Ints:
        """The first sample at or after each time."""
        return np.ceil(np.round(seconds / self.step_s, 6)).astype(np.int64)

    def seconds(self, first: int, end: int) -> Floats:
        """The times of samples `first` up to, but not including, `end`."""
        return np.arange(first, end, dtype=np.float64) * self.step_s

    @property
    def steps_per_point(self) -> int:
        """A time series keeps the highest level of each group of this many samples."""
        return -(-len(self) // _SERIES_POINTS)

    @property
    def series_seconds(self) -> Floats:
        """When each point of a time series begins."""
        return np.arange(0, len(self), self.steps_per_point, dtype=np.float64) * self.step_s

    def series_part(self, first: int, levels_db: Floats) -> tuple[Ints, Floats]:
        """The points of the series that samples from `first` on fall in, and their highest."""
        size = self.steps_per_point
        points = np.arange(first // size, (first + len(levels_db) - 1) // size + 1)
        return points, np.maximum.reduceat(levels_db, np.maximum(points * size - first, 0))
