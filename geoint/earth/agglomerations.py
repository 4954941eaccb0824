"""The size of a city and the hubs that serve it, from its population (F.1509-4 eqs. 5 and 6)."""

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats, Ints, checked, positive

LEAST_POPULATION = 750_000.0
CELL_RADIUS_KM = 5.0
DEPLOYMENT_FACTOR = 0.30


def city_radius_km(population: ArrayLike, *, in_united_states: ArrayLike = False) -> Floats:
    """Radius of the circle that holds a city's people, by ITU-R F.1509-4 eq. (5).

    Parameters
    ----------
    population : array_like
        The number of people.
    in_united_states : array_like of bool
        Cities in the United States spread further, and take a larger constant.

    Returns
    -------
    array
        The radius, in km.

    Examples
    --------
    >>> round(float(city_radius_km(1e6)), 1)
    6.8
    """
    return np.where(in_united_states, 0.035, 0.0155) * checked("population", population, 0) ** 0.44


def hub_count(
    radius_km: ArrayLike,
    *,
    cell_radius_km: float = CELL_RADIUS_KM,
    deployment_factor: float = DEPLOYMENT_FACTOR,
) -> Ints:
    """Number of hubs that share a frequency in a city, by ITU-R F.1509-4 eq. (6).

    Parameters
    ----------
    radius_km : array_like
        The city's radius, in km.
    cell_radius_km : float
        The radius of one hub's cell, in km.
    deployment_factor : float
        The share of cells that have a hub, from 0 to 1.

    Returns
    -------
    array of int
        The count, rounded to the nearest whole number.
    """
    cells = (checked("radius_km", radius_km, 0) / positive("cell_radius_km", cell_radius_km)) ** 2
    share = checked("deployment_factor", deployment_factor, 0, 1)
    return np.floor(share * cells + 0.5).astype(np.int64)
