"""SF.1601's I/N from 10 000 platforms: at every quarter beamwidth over the Earth's disc, and at the
worst aim of each slot along the arc."""

from collections.abc import Callable
from functools import partial

import numpy as np
from harness import Case, Job, Peer
from peers import numpy_beam_sum, pycraf_beam_sum

from geoint.earth.geostationary import DISC_RADIUS_DEG, pointing_direction
from geoint.earth.look import unit_vector
from geoint.methods.sf1601 import Platforms, Receiver, layouts
from geoint.methods.sf1601.arc import Arc
from geoint.methods.sf1601.interference import BEAMS
from geoint.radio.beam_sum import Sources
from geoint.radio.peak import find_peaks

SLOT_DEG, CENTRE, BEAM = 20.0, layouts.Place(25.0, 20.0), BEAMS[0]
SOME_SLOTS_DEG = np.arange(-80.0, 121.0, 40.0)
GRID = "--grid 100,100 --spacing-km 50 --centre-lat 25 --centre-lon 20"


def deployment() -> Platforms:
    ground = layouts.on_ground(layouts.rectangle_km(100, 100, 50, 50), CENTRE)
    return Platforms(ground.lat, ground.lon)


def platforms() -> Sources:
    sources = Receiver(BEAM).over_noise(deployment(), SLOT_DEG)
    return Sources(unit_vector(sources.directions), sources.isotropic_db)


def pointings() -> np.ndarray:
    angles = np.arange(-DISC_RADIUS_DEG, DISC_RADIUS_DEG, BEAM.beamwidth_deg / 4)
    return pointing_direction(SLOT_DEG, roll_deg=angles[:, None], pitch_deg=angles).reshape(-1, 3)


def ours() -> Job:
    return partial(platforms().sum_db, BEAM, pointings())


def peer(beam_sum: Callable[..., np.ndarray]) -> Job:
    sources = platforms()
    return partial(beam_sum, BEAM, pointings(), sources.directions, sources.isotropic_db)


def pairs() -> float:
    return len(pointings()) * len(platforms().isotropic_db)


def along_arc() -> Job:
    arc = Arc(deployment(), Receiver(BEAM))
    return lambda: arc.rows(SOME_SLOTS_DEG)[:, 1]


def climbing_along_arc() -> Job:
    """The same maxima, by a climb from every platform."""
    seen = [Receiver(BEAM).over_noise(deployment(), slot) for slot in SOME_SLOTS_DEG]
    return lambda: np.array(
        [find_peaks(sources, BEAM, within_db=0).levels_db[0] for sources in seen]
    )


CASES = [
    Case(
        "HAPS zones, 10 000 platforms",
        ours,
        {
            "NumPy": Peer(partial(peer, numpy_beam_sum)),
            "pycraf": Peer(partial(peer, pycraf_beam_sum)),
        },
        pairs=pairs,
        command=f"geoint haps zones {GRID} --slot 20",
    ),
    Case(
        "HAPS worst aim, 10 000 platforms, 6 slots",
        along_arc,
        {"climbs": Peer(climbing_along_arc)},
        command=f"geoint haps zones {GRID}",
    ),
]
