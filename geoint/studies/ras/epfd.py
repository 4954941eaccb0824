"""`geoint ras epfd`: the data loss that satellite constellations cause to radio telescopes."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from geoint.core import notices
from geoint.core.arrays import Chunk
from geoint.core.errors import InputError
from geoint.earth.orbits import ElementSets
from geoint.earth.orbits.states import DAY_S
from geoint.framework.flags import UnusedWhen, rules
from geoint.framework.map_flags import Mapped
from geoint.framework.parameters import parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.methods.s1586 import Simulation
from geoint.methods.s1586.assessment import Criteria, assess
from geoint.methods.s1586.data_loss import FIRST_TRIALS
from geoint.methods.s1586.simulation import IDEAL_DAYS, check_gain_in_dbi
from geoint.studies.common.sites import doubt_about_band
from geoint.studies.ras.epfd_flags import Protection, Satellites, Telescopes
from geoint.studies.ras.epfd_result import epfd_result

_REAL_DAYS = 2.0  # element sets soon grow stale, and in this time the Earth turns under every plane


class RasEpfd(Satellites, Protection, Telescopes, Mapped):
    """The simulation"""

    target_db: float = parameter(
        0.1, "add trials until the margin's 95 % interval is within this much each way, dB", gt=0
    )
    max_trials: int = parameter(
        2000, "the most trials; each has one observation in every cell of the sky", ge=2, le=20_000
    )
    days: float | None = parameter(
        None,
        f"draw the start times from this many days (default: {IDEAL_DAYS:g}, or {_REAL_DAYS:g} "
        "with a TLE or OMM file)",
        gt=0,
        le=36_500,
    )
    step_s: float | None = parameter(
        None,
        "the longest time step, s (default: no satellite moves more than 1° in a step)",
        gt=0,
        le=20,
    )
    seed: int = parameter(0, "the seed of the random pointings and start times", ge=0)

    flag_rules = rules(
        UnusedWhen(
            "sum_allowed_percent", lambda p: len(p.constellation) == 1, "with one constellation"
        )
    )


@study(
    RasEpfd,
    example="geoint ras epfd --constellation leo-d --site Effelsberg --frequency-mhz 1413.5 "
    "--eirp-dbw -55 --diameter-m 100 --target-db 0.3",
    main=(
        "constellation",
        "site",
        "sites",
        "frequency_mhz",
        "eirp_dbw",
        "field_dbuv_m",
        "diameter_m",
        "threshold",
    ),
    chunked=True,
)
def ras_epfd(p: RasEpfd, run: Run) -> Result:
    """Check satellite constellations against radio telescopes, by epfd (S.1586 and M.1583).

    The telescope is pointed at random in each of 2334 cells of the sky, and the power from all
    satellites is averaged over 2000 s. A site passes if at most 2 % of these observations are over
    the threshold, with 95 % confidence. Several constellations are judged alone and in sum.
    With --within, only the sites inside that region are checked.
    """
    threshold = p.harmful_level()
    if p.field_dbuv_m and np.isnan(threshold.bandwidth_mhz):
        raise InputError(
            "--field-dbuv-m needs the bandwidth of your threshold: give --bandwidth-mhz."
        )
    systems = p.systems(run, threshold, (p.days or _REAL_DAYS) * DAY_S + p.integration_s)
    any_real = any(isinstance(system.orbits, ElementSets) for system in systems)
    run.resolve(days=(days := p.days or (_REAL_DAYS if any_real else IDEAL_DAYS)))
    sites, telescopes = p.telescopes(run, p.frequency_mhz / 1000)
    if not threshold.relative_to_peak:
        for telescope in telescopes:
            check_gain_in_dbi(telescope.pattern)
    notices.assume("method", "second-hand", "the method and the sky cells of S.1586 and M.1583")
    criteria = Criteria(
        threshold,
        p.allowed_percent,
        p.sum_allowed_percent or p.allowed_percent,
        p.target_db,
        FIRST_TRIALS,
        p.max_trials,
    )
    sources = [(system.orbits, system.emission) for system in systems]
    simulations = [
        Simulation(telescope, sources, p.integration_s, p.avoidance_deg, days, p.step_s, p.seed)
        for telescope in telescopes
    ]
    found = [
        assess(simulation, criteria, partial(_chunks, run, f"Site {number}"))
        for number, simulation in enumerate(simulations, 1)
    ]
    failing = sites[[not assessment.passes for assessment in found]]
    doubt = doubt_about_band(failing, p.frequency_mhz / 1000, bundled=p.sites is None and not p.at)
    return epfd_result(sites, systems, simulations, found, criteria, p.frequency_mhz, doubt)


def _chunks(
    run: Run, site: str, label: str, work: Callable[[int], Chunk], count: int
) -> Iterator[Chunk]:
    return run.chunks(f"{site}, {label}", work, count)
