"""Each satellite's pfd against the coordination threshold: the table, the keys and the chart."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from geoint.drawing.charts import legend_above
from geoint.drawing.figures import Plot
from geoint.drawing.style import BLUE, VERMILION
from geoint.methods.m1143.fdp import PfdEnvelope, pfd_envelope
from geoint.methods.m1143.simulation import Runner
from geoint.methods.m1143.stations import Receiver
from geoint.methods.m1143.thresholds import Channel
from geoint.radio.limits.masks import PfdMask
from geoint.studies.mss.scenario import Scenario

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

_DECIMALS = 2  # of a decibel: the accuracy of the pattern tables


@dataclass(frozen=True, eq=False)
class PfdCheck:
    """The highest pfd that a run saw, by angle of arrival, without the averaging factor."""

    envelope: PfdEnvelope
    mask: PfdMask
    analogue: bool

    @classmethod
    def at(cls, receiver: Receiver, scenario: Scenario, runner: Runner) -> "PfdCheck":
        """Recorder the satellites from a receiver, in its reference bandwidth."""
        analogue = receiver.channel.analogue
        channel = Channel.reference(receiver.channel.frequency_mhz, analogue=analogue)
        emission, mask = replace(scenario.emission(channel), averaging_db=0), scenario.mask(channel)
        return cls(pfd_envelope(scenario.orbits, emission, receiver, mask, runner), mask, analogue)

    @property
    def margin_db(self) -> float:
        """Threshold less pfd, where that is least; infinite if no satellite was heard."""
        return 0.0 - round(float(self.envelope.excess_db.max(initial=-np.inf)), _DECIMALS)

    @property
    def summary(self) -> dict[str, Any]:
        """The keys of the summary."""
        return {"pfd_margin_db": self.margin_db, "pfd_over_threshold": self.margin_db < 0}

    @property
    def table(self) -> pd.DataFrame:
        """A row for each degree of arrival."""
        unit, arrival_deg = "4khz" if self.analogue else "mhz", self.envelope.arrival_deg
        return pd.DataFrame(
            {
                "arrival_deg": arrival_deg,
                f"pfd_dbw_m2_{unit}": self.envelope.pfd_db,
                f"threshold_dbw_m2_{unit}": self.mask.limit_db(arrival_deg),
                "margin_db": 0.0 - self.envelope.excess_db.round(_DECIMALS),
            }
        )

    def plot(self, caption: str) -> Plot:
        """The chart."""
        margin = self.margin_db
        side = "under" if margin > 0 else "over"
        finding = f"comes {abs(margin):.1f} dB {side}" if abs(margin) >= 0.05 else "just reaches"
        title = f"One satellite's pfd {finding} the threshold"
        subtitle = f"{caption}. The worst seen in each degree of arrival."
        return Plot(title if np.isfinite(margin) else "No satellite is heard", subtitle, self._draw)

    def _draw(self, figure: "FigureBase") -> None:
        axes, seen = figure.add_subplot(), self.envelope
        angles = np.linspace(seen.arrival_deg.min(initial=0.5) - 0.5, 90, 361)
        axes.plot(angles, self.mask.limit_db(angles), "--", color=VERMILION, label="Threshold")
        level_db = self.mask.limit_db(seen.arrival_deg) + seen.excess_db
        axes.plot(seen.arrival_deg, level_db, "o", color=BLUE, markersize=3, label="One satellite")
        width = "4 kHz" if self.analogue else "1 MHz"
        axes.set(xlabel="Angle of arrival, degrees", ylabel=f"pfd, dB(W/m²) in {width}")
        axes.margins(x=0)
        legend_above(axes)
