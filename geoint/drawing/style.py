"""The house style: one look for each kind of thing, in pictures, reports and GIS files alike.

Colours are Okabe and Ito's, which colour-blind readers can tell apart, and a verdict always
differs in shape as well as in colour.
"""

from dataclasses import dataclass
from typing import Literal

BLUE, VERMILION, GREEN, ORANGE = "#0072B2", "#D55E00", "#009E73", "#E69F00"
PURPLE, SKY, INK, GREY = "#CC79A7", "#56B4E9", "#1C2430", "#6B7480"
SERIES = (BLUE, ORANGE, GREEN, PURPLE, SKY, INK)
"""Colours for the curves of a plot. Vermilion is kept for thresholds and what exceeds them."""
SEA, LAND, BORDER = "#E9F0F5", "#FBFAF6", "#A3A9B0"
WATER, SHORE = "#A5C8E4", "#93AEC2"
LEVEL_COLOURS = ("#FFFFE5", "#D9F0D3", "#9AD5C8", "#5FB4CB", "#4A8AC2", "#4B63AD")
"""From harmless to harmful, falling steadily in lightness."""
HARMLESS_COLOURS = ("#FFFFFF", "#DCEAF5", "#A9CDE6", "#62A3D1")
HARMFUL_COLOURS = ("#FDC675", "#E8822A", "#B23A0B")
"""The two sides of a threshold."""

Role = Literal[
    "exceedance",  # over the threshold
    "worst_case",  # the worst of it
    "separation",  # within the distance to keep
    "allowed",  # where a transmitter may stand
    "coordinate",  # countries whose agreement is needed
    "not_assessed",  # where data is missing, so that nothing is known to be safe
    "beam",  # a beam's contour or a footprint
    "outline",  # the study's region, or other context
    "site",  # a protected station
    "harmed_site",
    "transmitter",
    "city",
    "satellite",  # a sub-satellite point
    "aim",  # where a beam points
    "track",
    "passes",
    "fails",
]


@dataclass(frozen=True)
class Style:
    """How a role is drawn. Widths and sizes are in points."""

    colour: str
    fill_opacity: float = 0.0
    line_width: float = 1.2
    dashed: bool = False
    marker: Literal["circle", "triangle", "diamond", "square", "star", "cross"] = "circle"
    size: float = 6.0


STYLES: dict[Role, Style] = {
    "exceedance": Style(VERMILION, 0.45, 1.0),
    "worst_case": Style("#5C0A2E", 0.3, 1.3, marker="star", size=12),
    "separation": Style(BLUE, 0.18, 1.2),
    "allowed": Style(GREEN, 0.22, 0.6),
    "coordinate": Style(ORANGE, 0.22, 0.8),
    "not_assessed": Style(GREY, 0.35, 0.6, dashed=True),
    "beam": Style(BLUE, 0.05, 1.2),
    "outline": Style(INK, 0.0, 0.9, dashed=True),
    "site": Style(INK, marker="triangle", size=6.5),
    "harmed_site": Style(VERMILION, marker="triangle", size=10),
    "transmitter": Style(GREY, marker="diamond", size=5),
    "city": Style(INK, 0.25, 0.5, size=3.2),
    "satellite": Style(INK, marker="square", size=5.5),
    "aim": Style(INK, marker="cross", size=9),
    "track": Style(BLUE, line_width=0.7),
    "passes": Style(BLUE, 0.2, 1.2, size=6.5),
    "fails": Style(VERMILION, 0.45, 2.0, marker="cross", size=9),
}
