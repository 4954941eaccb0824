"""What the three forms of `geoint haps zones` share."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from geopandas import GeoDataFrame

from geoint.drawing.figures import Features, Scale
from geoint.framework.run import Run
from geoint.methods.sf1601 import Platforms, Receiver, criteria
from geoint.methods.sf1601.layouts import Place
from geoint.studies.haps.wording import beam_summary, beam_words, platform_words

_MOST_DOTS = 600  # more would hide the zones under them


@dataclass(frozen=True, eq=False)
class Case:
    """A deployment, a receiver and its criterion."""

    run: Run
    frame: GeoDataFrame
    centre: Place
    platforms: Platforms
    receiver: Receiver
    criterion_db: float

    @property
    def words(self) -> str:
        """The case in a phrase."""
        return (
            f"{platform_words(self.platforms)}, into a "
            f"{beam_words(self.receiver.beam)} at {self.receiver.frequency_ghz:g} GHz."
        )

    def summary(self, varied: str, peak_db: float) -> dict[str, Any]:
        """The keys that every form gives."""
        return {
            "varied": varied,
            "peak_i_over_n_db": peak_db,
            **criteria.at_most(peak_db, self.criterion_db),
            "criterion_db": self.criterion_db,
            "platform_count": len(self.frame),
            **beam_summary(self.receiver.beam),
        }

    def scale(self, peak_db: float) -> Scale:
        """The colours of I/N."""
        high = max(float(np.ceil(peak_db)), self.criterion_db + 3)
        low = min(self.criterion_db - 20, 5 * np.floor(peak_db / 5) - 10)
        low = low if np.isfinite(low) else self.criterion_db - 20
        return Scale("I/N, dB", low, high, self.criterion_db, "Criterion")

    def dots(self) -> list[Features]:
        """The platforms on a map, if they are few enough to show."""
        return [Features(self.frame, "Platform", "city")] * (len(self.frame) <= _MOST_DOTS)

    def some_dots(self) -> Features:
        """The platforms on a world map, or a sample of them if they are too many to show."""
        if len(self.frame) <= _MOST_DOTS:
            return Features(self.frame, "Platform", "city")
        sample = self.frame.sample(_MOST_DOTS, random_state=0)
        return Features(sample, f"{_MOST_DOTS} of the platforms", "city")
