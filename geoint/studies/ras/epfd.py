"""`geoint ras epfd`: the data loss that satellite constellations cause to radio telescopes."""

from collections.abc import Callable, Iterator
from functools import partial

from geoint.core import notices
from geoint.core.arrays import Chunk
from geoint.core.errors import InputError
from geoint.core.wording import counted
from geoint.framework.flags import UnusedWhen, rules
from geoint.framework.map_flags import Mapped
from geoint.framework.parameters import parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.methods.s1586 import Simulation, Telescope
from geoint.methods.s1586.assessment import Criteria, assess
from geoint.methods.s1586.tracks import IDEAL_DAYS, REAL_DAYS, is_geostationary
from geoint.radio.antennas import antenna_pattern
from geoint.studies.common.sites import doubt_about_band
from geoint.studies.ras.epfd_flags import Protection, Telescopes
from geoint.studies.ras.epfd_result import System, epfd_result
from geoint.studies.ras.epfd_satellites import Satellites


class RasEpfd(Satellites, Protection, Telescopes, Mapped):
    """The simulation"""

    target_db: float = parameter(
        0.1, "add trials until the margin's 95 % interval is within this much each way, dB", gt=0
    )
    max_trials: int = parameter(
        2000,
        "the most trials; each has one observation in every cell of the sky. A pass needs 300, "
        "or 30 with a large constellation",
        ge=2,
        le=20_000,
    )
    days: float | None = parameter(
        None,
        f"draw the start times from this many days (default: {IDEAL_DAYS:g}, or {REAL_DAYS:g} "
        "for a TLE or OMM file)",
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
        "at",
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
    systems = p.systems(run, threshold, p.days)
    sites, telescopes = p.telescopes(run, p.frequency_mhz / 1000, threshold)
    if p.threshold == "res739":
        _check_scope_of_resolution_739(systems, telescopes, p.frequency_mhz)
    notices.assume("method", "second-hand", "the method and the sky cells of S.1586 and M.1583")
    criteria = Criteria(
        threshold,
        p.allowed_percent,
        p.sum_allowed_percent or p.allowed_percent,
        p.target_db,
        p.max_trials,
    )
    sources = [(system.orbits, system.emission) for system in systems]
    simulations = [
        Simulation(telescope, sources, p.integration_s, p.avoidance_deg, p.days, p.step_s, p.seed)
        for telescope in telescopes
    ]
    found = [
        assess(simulation, criteria, partial(_chunks, run, f"Site {number}"))
        for number, simulation in enumerate(simulations, 1)
    ]
    failing = sites[[not assessment.passes for assessment in found]]
    doubt = doubt_about_band(failing, p.frequency_mhz / 1000, bundled=p.sites is None and not p.at)
    return epfd_result(sites, systems, simulations, found, criteria, p.frequency_mhz, doubt)


def _check_scope_of_resolution_739(
    systems: list[System], telescopes: list[Telescope], frequency_mhz: float
) -> None:
    for system in systems:
        if count := int(is_geostationary(system.orbits).sum()):
            raise InputError(
                f"{system.name} has {counted(count, 'geostationary satellite')}. For those, "
                "Resolution 739 limits each satellite's pfd (Table 1), and not the epfd. Take "
                "them out of the file, or use --threshold ra769 to find their data loss."
            )
    dish = antenna_pattern("ra1631", diameter_m=100, frequency_ghz=frequency_mhz / 1000)
    more_db = max(telescope.pattern.peak_gain_dbi for telescope in telescopes) - dish.peak_gain_dbi
    if more_db > 1:
        notices.warn(
            "Resolution 739's levels match those of RA.769 for a dish of 100 m. Your telescope has "
            f"{more_db:.0f} dB more gain, so the same epfd lets in that much more interference. "
            "Check with --threshold ra769 as well."
        )


def _chunks(
    run: Run, site: str, label: str, work: Callable[[int], Chunk], count: int
) -> Iterator[Chunk]:
    return run.chunks(f"{site}, {label}", work, count)
