"""Where a satellite can appear between the extremes of refraction: F.1249 Annex 2.

The coefficients are second-hand and the order of the steps is unverified. The fits were made for
stations from 0 to 4 km. Below sea level they take a height of 0.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Bools, Floats, checked
from geoint.core.compiled import compiled
from geoint.earth.refraction import grazing_elevation_deg

FITTED_HEIGHT_KM = 4.0
HIGHEST_STATION_KM = 6.0  # higher up, the sea horizon nears a pole of the fit
NO_HORIZON_DEG = -90.0
_FAR_BELOW_DEG = -10.0  # out of sight from any height that is allowed

# Bending in degrees is 1 / sum(c[i, j] * e**i * h**j), for apparent elevation e and height h.
_MOST = np.array(
    [[0.7885809, 0.175963, 0.0251620], [0.549056, 0.0744484, 0.0101650], [0.0187029, 0.0143814, 0]]
)
_LEAST = np.array([[1.755698, 0.313461, 0], [0.815022, 0.109154, 0], [0.0295668, 0.0185682, 0]])


class SeaHorizon(NamedTuple):
    """Apparent elevation of the sea horizon under the most and the least refraction."""

    most_deg: Floats
    least_deg: Floats


class ApparentRange(NamedTuple):
    """Whether a satellite ever clears the horizon, and the apparent elevations that it then
    takes. Those are NaN for one that never does."""

    visible: Bools
    low_deg: Floats
    high_deg: Floats


def _height(height_km: ArrayLike) -> Floats:
    return np.maximum(checked("height_km", height_km, -1, HIGHEST_STATION_KM), 0.0)


def sea_horizon(height_km: ArrayLike) -> SeaHorizon:
    """The horizon of a station with nothing round it above sea level."""
    return SeaHorizon(
        grazing_elevation_deg(height_km, 0.0, refractivity=400e-6, decay_per_km=0.83),
        grazing_elevation_deg(height_km, 0.0, refractivity=250e-6, decay_per_km=0.88),
    )


@compiled
def _fit(c: Floats, e: float, h: float) -> tuple[float, float]:
    """Bending at an apparent elevation, and its rate of change with that elevation."""
    constant = c[0, 0] + h * (c[0, 1] + h * c[0, 2])
    linear = c[1, 0] + h * (c[1, 1] + h * c[1, 2])
    square = c[2, 0] + h * (c[2, 1] + h * c[2, 2])
    bending = 1 / (constant + e * (linear + e * square))
    return bending, -(linear + 2 * e * square) * bending**2


@compiled
def _apparent(c: Floats, geometric: float, h: float, horizon: float) -> float:
    """Solve e - bending(e) = geometric, or give NaN if e is below the horizon.

    The left side rises and is concave, so Newton's method climbs to the root without passing it.
    """
    e = max(geometric, horizon)
    for _ in range(30):
        bending, rate = _fit(c, e, h)
        step = (geometric + bending - e) / (1 - rate)
        if e == horizon and step < 0:
            return np.nan
        e += step
        if step < 1e-5:  # the next step would be about its square
            break
    return min(e, 90.0)


@compiled
def _ranges(
    geometric: Floats, h: Floats, most: Floats, least: Floats, low: Floats, high: Floats
) -> None:
    for i in range(geometric.size):
        sunk = geometric[i] < _FAR_BELOW_DEG
        high[i] = np.nan if sunk else _apparent(_MOST, geometric[i], h[i], most[i])
        if np.isnan(high[i]):
            low[i] = np.nan
        else:
            lowest = _apparent(_LEAST, geometric[i], h[i], least[i])
            low[i] = least[i] if np.isnan(lowest) else lowest


@compiled
def _most_bending(e: Floats, h: Floats, bending: Floats) -> None:
    for i in range(e.size):
        bending[i] = _fit(_MOST, e[i], h[i])[0]


def lowest_ever_visible_deg(height_km: ArrayLike) -> Floats:
    """The geometric elevation below which no refraction lifts a satellite over the sea horizon."""
    h = _height(height_km)
    horizon, bending = sea_horizon(h).most_deg, np.empty(h.size)
    _most_bending(np.ravel(horizon), np.ravel(h), bending)
    return horizon - bending.reshape(h.shape)


def apparent_range(
    elevation_deg: ArrayLike, height_km: ArrayLike, horizon_deg: ArrayLike = NO_HORIZON_DEG
) -> ApparentRange:
    """The apparent elevations of a satellite at a geometric one.

    `horizon_deg` is the apparent elevation of the local horizon toward it. It replaces the sea
    horizon, unless it is lower.
    """
    h, local = _height(height_km), checked("horizon_deg", horizon_deg, -90, 90)
    horizons = [np.maximum(sea, local) for sea in sea_horizon(h)]
    given = [checked("elevation_deg", elevation_deg, -90, 90), h, *horizons]
    shape = np.broadcast_shapes(*map(np.shape, given))
    geometric, h, most, least = (np.broadcast_to(array, shape).flatten() for array in given)
    low, high = np.empty(shape), np.empty(shape)
    _ranges(geometric, h, most, least, low.reshape(-1), high.reshape(-1))
    return ApparentRange(~np.isnan(high), low, high)
