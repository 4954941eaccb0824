"""The size of a city and the hubs that serve it, from its population (F.1509-4 eqs. 5 and 6)."""

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats, Ints, checked, positive

LEAST_POPULATION = 750_000.0
CELL_RADIUS_KM = 5.0
DEPLOYMENT_FACTOR = 0.30


def city_radius_km(population: ArrayLike, *, in_united_states: ArrayLike = False) -> Floats:
    """Radius of the circle that holds a city's people. Cities sprawl more in the United States."""
    return np.where(in_united_states, 0.035, 0.0155) * checked("population", population, 0) ** 0.44


def hub_count(
    radius_km: ArrayLike,
    *,
    cell_radius_km: float = CELL_RADIUS_KM,
    deployment_factor: float = DEPLOYMENT_FACTOR,
) -> Ints:
    """Co-frequency hubs in a city of that radius."""
    cells = (checked("radius_km", radius_km, 0) / positive("cell_radius_km", cell_radius_km)) ** 2
    share = checked("deployment_factor", deployment_factor, 0, 1)
    return np.floor(share * cells + 0.5).astype(np.int64)
