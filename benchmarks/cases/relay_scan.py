"""F.1509's scan from 41° W on a 0.02° grid, with the bundled cities."""

from collections.abc import Callable
from functools import partial

import numpy as np
from harness import Case, Job, Peer
from peers import numpy_beam_sum, pycraf_beam_sum

from geoint import data
from geoint.earth import agglomerations
from geoint.earth.geostationary import pointing_direction, slot_position_km
from geoint.earth.look import unit_vector
from geoint.methods.f1509.hubs import Deployment
from geoint.methods.f1509.relay import RELAY_GAIN_DBI
from geoint.methods.f1509.scan import grid_angles_deg
from geoint.radio.antennas import antenna_pattern
from geoint.radio.beam_sum import Sources
from geoint.radio.satellite_beam import SatelliteBeam

SLOT_DEG, STEP_DEG = -41.0, 0.02
BEAM = SatelliteBeam.from_gain(RELAY_GAIN_DBI)


def cities_in_sight() -> Sources:
    cities = data.agglomerations().query("population > 750_000")
    radius_km = agglomerations.city_radius_km(
        cities.population, in_united_states=cities.country == "US"
    )
    hubs = Deployment(
        cities.lat.to_numpy(), cities.lon.to_numpy(), agglomerations.hub_count(radius_km)
    )
    sources = hubs.toward(slot_position_km(SLOT_DEG)).sources
    seen = np.isfinite(sources.isotropic_db)
    return Sources(unit_vector(sources.directions[seen]), sources.isotropic_db[seen])


def pointings() -> np.ndarray:
    angles = grid_angles_deg(STEP_DEG)
    return pointing_direction(SLOT_DEG, roll_deg=angles[:, None], pitch_deg=angles).reshape(-1, 3)


def ours() -> Job:
    return partial(cities_in_sight().sum_db, BEAM, pointings())


def tabulated() -> Job:
    beam = SatelliteBeam.from_pattern(antenna_pattern("s672", peak_gain_dbi=RELAY_GAIN_DBI))
    return partial(cities_in_sight().sum_db, beam, pointings())


def peer(beam_sum: Callable[..., np.ndarray]) -> Job:
    sources = cities_in_sight()
    return partial(beam_sum, BEAM, pointings(), sources.directions, sources.isotropic_db)


def pairs() -> float:
    return len(pointings()) * len(cities_in_sight().isotropic_db)


CASES = [
    Case(
        "Relay scan, 0.02° grid, bundled cities",
        ours,
        {
            "NumPy": Peer(partial(peer, numpy_beam_sum)),
            "pycraf": Peer(partial(peer, pycraf_beam_sum)),
        },
        pairs=pairs,
        command="geoint drs scan --slot 41W --step-deg 0.02",
    ),
    Case("The same scan, with the beam's pattern as a table", tabulated, pairs=pairs),
]
