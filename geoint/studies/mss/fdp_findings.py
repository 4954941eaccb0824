"""The tables, the warnings and the verdict of `mss fdp`."""

import numpy as np
import pandas as pd

from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.drawing.plots.mss import number
from geoint.methods.m1143.fdp import BETWEEN_AZIMUTHS, StationResult, highest_fdp_percent
from geoint.radio.judgement import Judgement, Outcome, judge
from geoint.radio.protection import Protection
from geoint.studies.mss.scenario import SIDES, Scenario


def tables(
    worst: StationResult,
    results: list[StationResult],
    monthly: Floats,
    starts_deg: tuple[float, ...],
) -> dict[str, pd.DataFrame]:
    """The FDP by azimuth, by channel, by month and by starting longitude."""
    names = ("azimuth_deg", "fdp_percent", "convergence_percent")
    azimuths = pd.DataFrame({name: getattr(worst.scan, name) for name in names})
    found = {
        "azimuths": azimuths.sort_values("azimuth_deg", ignore_index=True),
        "channels": pd.DataFrame(
            {
                "frequency_mhz": each.receiver.channel.frequency_mhz,
                "fdp_percent": each.scan.fdp_percent[each.scan.chosen],
                "worst_month_fdp_percent": each.month_fdp_percent,
            }
            for each in results
        ),
        "months": pd.DataFrame({"month": 1 + np.arange(len(monthly)), "fdp_percent": monthly}),
        "starts": pd.DataFrame(
            {"start_lon_deg": starts_deg, "fdp_percent": worst.scan.by_start_percent}
        ),
    }
    return {name: table for name, table in found.items() if len(table)}


def judged(
    results: list[StationResult], protection: Protection, scenario: Scenario, *, searched: bool
) -> Judgement:
    """A pass holds on every channel at the top of the confidence interval. If the azimuths were
    `searched`, it holds between them too."""
    fdp = np.array([each.month_fdp_percent for each in results])
    highest = np.array([highest_fdp_percent(each) for each in results])
    cure = scenario.longer_run
    if searched and protection.judge(highest / BETWEEN_AZIMUTHS).worst().passes:
        cure = "--azimuth-deg"
    worst_db, known_db = protection.margin_db([highest, fdp])
    return judge(worst_db, known_margin_db=known_db, settled_by=[cure]).worst()


def warn(
    judgement: Judgement, protection: Protection, monthly: Floats, pfd_margin_db: float
) -> None:
    """Say what else a reader of the verdict should know."""
    if judgement.passes and protection.judge(monthly).fails.any():
        notices.warn(
            f"The FDP passes in the long run but reaches {number(monthly.max())} % in one month, "
            "and §3.2.2 asks that a station meet its objectives in every month."
        )
    if judgement.fails and judge(pfd_margin_db).passes:
        notices.note(
            "The pfd in 1 MHz is within the threshold here, so Appendix 5 may ask for no "
            "coordination. `geoint mss zones` decides that for a whole administration."
        )


def finding(
    worst: StationResult,
    judgement: Judgement,
    criterion_percent: float,
    *,
    every_azimuth: bool,
    channels: int,
) -> str:
    """The result in one sentence."""
    fdp, mean = worst.month_fdp_percent, worst.scan.fdp_percent[worst.scan.chosen]
    text = f"{judgement.result.capitalize()}: FDP is {number(fdp)} %"
    if fdp > 1.02 * mean:
        text += f" in the worst month ({number(mean)} % on average),"
    where = "the worst azimuth," if every_azimuth else "azimuth"
    text += f" at {where} {worst.month_azimuth_deg:.5g}°,"
    if channels > 1:
        text += f" and at {worst.receiver.channel.frequency_mhz:g} MHz,"
    side = SIDES[Outcome(int(judgement.outcome))]
    return f"{text} {side} the {criterion_percent:g} % criterion"
