from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import numpy as np
import pytest
import shapely

from geoint.earth import coast


@pytest.mark.slow
def test_threads_that_ask_at_once_get_the_answer_of_one_alone():
    """GEOS indexes a shape during its first tests. Without a lock, this crashes the process."""
    place = {"lat": np.linspace(43, 45, 50), "lon": np.full(50, 7.3)}
    alone, together = coast.nearest_shore(**place).inland_km, Barrier(4)

    def ask(_):
        together.wait()
        return coast.nearest_shore(**place).inland_km

    with ThreadPoolExecutor(4) as pool:
        for _ in range(25):
            shapely.destroy_prepared(coast._coasts().land)
            shapely.prepare(coast._coasts().land)
            assert all((found == alone).all() for found in pool.map(ask, range(4)))
