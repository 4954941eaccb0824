"""One printed figure beside ours."""

from dataclasses import dataclass
from typing import Literal

Kind = Literal["reproduced", "calibrated", "not reproducible", "reference case"]


@dataclass(frozen=True)
class Figure:
    """A number that a Recommendation prints, and what geoint computes for it.

    A *reproduced* figure follows from the text. A *calibrated* one is met by values that were
    fitted to it, which shows nothing about their truth. One that is *not reproducible* has no
    tolerance, and `reason` says what is missing; `computed` is then our nearest equivalent, if any.
    A *reference case* is not printed in the text: it is from published validation data.
    """

    clause: str
    name: str
    """What the figure is, with its unit."""
    printed: float
    computed: float | None
    tolerance: float | None = None
    kind: Kind = "reproduced"
    reason: str = ""
    bound: Literal["at most", "at least"] | None = None
    """Set where the text prints a bound and not a value."""

    @property
    def difference(self) -> float | None:
        """Computed less printed."""
        return None if self.computed is None else self.computed - self.printed

    @property
    def missed(self) -> bool:
        """Whether a figure that should be met is not."""
        if self.kind == "not reproducible":
            return False
        if self.difference is None or self.tolerance is None:
            return True
        excess = {None: abs(self.difference), "at most": self.difference}
        return not excess.get(self.bound, -self.difference) <= self.tolerance
