"""Masks and thresholds, as data with their sources. Each service keeps its own in a module here."""

from geoint.radio.limits.haps_astronomy import HapsAstronomyLimit, haps_astronomy_limit
from geoint.radio.limits.masks import HasLimit, MaskLike, PfdMask, pfd_mask
from geoint.radio.limits.thresholds import Threshold, ra769_threshold, resolution_739_threshold

__all__ = [
    "HapsAstronomyLimit",
    "HasLimit",
    "MaskLike",
    "PfdMask",
    "Threshold",
    "haps_astronomy_limit",
    "pfd_mask",
    "ra769_threshold",
    "resolution_739_threshold",
]
