"""The worst of all the paths that end in one small area, from a few of them.

P.452's loss is not smooth. Where a horizon jumps from a far ridge to a near one, ducting can lose
10 dB less in a strip a few metres wide, which no sample meets. The parameters of the paths have no
such dips. So each parameter is taken at its worst, and the loss is computed from those.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from geoint.core.arrays import Floats, Ints
from geoint.radio.propagation.p452.geometry import PathGeometry

# These follow the ground, so they can go beyond their samples.
_ROUGH = (
    "tx_horizon_slope",
    "rx_horizon_slope",
    "tx_obstruction_mrad",
    "rx_obstruction_mrad",
    "nu",
    "nu_beta",
)
_WORST_IF_LOW = (
    *("distance_km", "tx_horizon_km", "rx_horizon_km"),
    *("land_km", "inland_km", "tx_coast_km", "rx_coast_km"),
)
_WORST_IF_HIGH = ("tx_ducting_height_m", "rx_ducting_height_m", "sea_fraction")
_ALIKE = 1.5  # horizons within this ratio differ by under 4 dB of ducting loss
# Fitted: the least share of the error for the area's horizon, on its own points and beyond them.
_ERROR_SHARES = (0.25, 0.85)


@dataclass(frozen=True)
class PathBundle(PathGeometry):
    """Parameters for which `basic_loss` gives the least loss of some neighbouring paths.

    Two of them lower one term of the loss and raise another, so both their extremes are kept.
    """

    longest_horizons_km: Floats
    greatest_obstruction_mrad: Floats


class Doubt(NamedTuple):
    """How far the paths that end in an area may differ from those that were computed."""

    guard: float
    """A rough parameter may go below its samples by this share of their range."""
    error_m: float
    """A crest may be this much lower than their profiles show it."""
    own_km: float
    """Their profiles have their own points for this far from the area."""
    end: str
    """The end that lies in the area: "tx" or "rx"."""
    nearest_horizon_km: Floats
    farthest_horizon_km: Floats
    """Where that end's horizon could be, for each path."""


def bundle_of(paths: PathGeometry, members: Ints, doubt: Doubt) -> PathBundle:
    """One bundle for each column of `members`, which holds positions in `paths`."""
    # The terms of the smooth surface are subtracted from each other, so they come from one path.
    most_open = members[paths.smooth_nu[members].argmin(axis=0), np.arange(members.shape[1])]
    worst = {}
    for name, values in vars(paths).items():
        if name in _ROUGH:
            own = values[members]
            lowest = own.min(axis=0)
            worst[name] = lowest - doubt.guard * (own.max(axis=0) - lowest)
        elif name in _WORST_IF_LOW:
            worst[name] = values[members].min(axis=0)
        elif name in _WORST_IF_HIGH:
            worst[name] = values[members].max(axis=0)
        else:
            worst[name] = values[most_open]

    # The roughness is measured between the horizons, so it jumps with them.
    horizons_km = paths.tx_horizon_km[members] + paths.rx_horizon_km[members]
    is_short = horizons_km < _ALIKE * horizons_km.min(axis=0)
    worst["roughness_m"] = np.where(is_short, paths.roughness_m[members], np.inf).min(axis=0)
    if doubt.error_m:
        _lower_the_crests(worst, doubt)

    own_horizon = f"{doubt.end}_horizon_km"
    worst[own_horizon] = doubt.nearest_horizon_km[members].min(axis=0)
    horizons_km += doubt.farthest_horizon_km[members] - getattr(paths, own_horizon)[members]
    return PathBundle(
        **worst,
        longest_horizons_km=np.minimum(horizons_km, paths.distance_km[members]).max(axis=0),
        greatest_obstruction_mrad=paths.tx_obstruction_mrad[members].max(axis=0),
    )


def _lower_the_crests(path: dict[str, Floats], doubt: Doubt) -> None:
    """A radial's points are those of the true path near the site, and drift away from there."""
    d = path["distance_km"]
    one_edge, two_edges = np.zeros((2, d.size), d.dtype)  # a fall of ν, and a share of it
    for end in ("tx", "rx"):
        km, obstruction_mrad = path[f"{end}_horizon_km"], path[f"{end}_obstruction_mrad"]
        middleness = np.clip(4 * km * (d - km) / d**2, 0.001, 1)
        share = middleness
        if end == doubt.end:
            share = np.maximum(share, np.where(km < doubt.own_km, *_ERROR_SHARES).astype(d.dtype))
        error_m = doubt.error_m * share * (1 - path["sea_fraction"])
        mrad = error_m / km
        one_edge = np.maximum(one_edge, error_m * np.sqrt(0.008 / (d * middleness)))  # eq. (16)
        two_edges += mrad / (2 * np.maximum(obstruction_mrad, 2 * mrad + 1e-6))  # eq. (20)
        path[f"{end}_horizon_slope"] -= mrad
        path[f"{end}_obstruction_mrad"] -= mrad
    for name in ("nu", "nu_beta"):
        path[name] -= np.maximum(one_edge, two_edges * path[name])
