"""Masks and thresholds, as data with their sources. Each service keeps its own in a module here."""

from geoint.radio.limits.masks import HasLimit, MaskLike, PfdMask, pfd_mask
from geoint.radio.limits.thresholds import Threshold, ra769_threshold, resolution_739_threshold

__all__ = [
    "HasLimit",
    "MaskLike",
    "PfdMask",
    "Threshold",
    "pfd_mask",
    "ra769_threshold",
    "resolution_739_threshold",
]
