"""The tables, the warnings and the verdict of `mss fdp`."""

import numpy as np
import pandas as pd

from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.drawing.plots.mss import number
from geoint.methods.m1143.fdp import StationResult
from geoint.radio.judgement import Judgement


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


def warn(worst: StationResult, monthly: Floats, criterion: float, pfd_margin_db: float) -> None:
    """Say where the verdict is in doubt."""
    fdp = worst.month_fdp_percent
    if abs(fdp - criterion) < fdp * worst.convergence_percent / 100:
        notices.warn(
            "The criterion lies within the FDP's uncertainty. Lower --convergence-percent, or "
            "lengthen a span, to settle the verdict."
        )
    if fdp <= criterion < monthly.max(initial=0):
        notices.warn(
            f"The FDP passes in the long run but reaches {number(monthly.max())} % in one month, "
            "and §3.2.2 asks that a station meet its objectives in every month."
        )
    if fdp > criterion and pfd_margin_db >= 0:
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
    side = "over" if judgement.fails else "within"
    return f"{text} {side} the {criterion_percent:g} % criterion"
