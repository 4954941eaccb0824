"""`geoint mss fdp`: the fractional degradation of one digital station."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.core.wording import place
from geoint.earth.orbits import ElementSets
from geoint.framework.parameters import parameter
from geoint.framework.reading_flags import Reading
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.methods.m1143.fdp import (
    AzimuthScan,
    i_over_n_levels,
    monthly_fdp_percent,
    scan_azimuths,
)
from geoint.methods.m1143.stations import REFERENCE_STATIONS
from geoint.methods.m1143.thresholds import Channel
from geoint.radio.decibels import to_db
from geoint.studies.mss import fdp_figures
from geoint.studies.mss.parameters import DigitalStation, Place, Satellites
from geoint.studies.mss.pfd import PfdCheck
from geoint.studies.mss.scenario import Scenario, equipped, number

_PERCENTS = (50, 20, 10, 1, 0.1, 0.01)


class MssFdp(Place, DigitalStation, Satellites, Reading):
    """From month to month"""

    months: int | None = parameter(
        None,
        "months of real time in which to find the FDP too (default: 12, or fewer where that would "
        "be slow; none for a span or for element sets)",
        ge=0,
        le=1200,
    )


@study(MssFdp, example="geoint mss fdp --constellation leo-d --lat 40 --emission mask")
def mss_fdp(p: MssFdp, run: Run) -> Result:
    """Fractional degradation in performance of a digital station (M.1143 Annex 1).

    FDP is the mean of I/N over time. The station passes, and needs no coordination,
    if it is 25 % or less at the worst azimuth, or at the one given.
    """
    scenario = Scenario(p, run, months=p.months or 0)
    receiver = scenario.receiver(
        equipped(p, run, REFERENCE_STATIONS[p.station]),
        Channel(scenario.frequency_mhz, p.bandwidth_mhz),
        lat=p.lat,
        lon=p.lon,
        height_m=p.height_m,
        azimuth_deg=p.azimuth_deg or 0.0,
        elevation_deg=p.elevation_deg,
    )
    scenario.mask(receiver.channel)  # refused now, not after the run, if there is none
    orbits, emission = scenario.orbits, scenario.emission(receiver.channel)
    runner = scenario.runner(receiver)
    scan = scan_azimuths(orbits, emission, receiver, runner, worst=p.azimuth_deg is None)
    fdp, azimuth_deg = scan.fdp_percent[scan.chosen], scan.azimuth_deg[scan.chosen]
    starts_deg, runner = runner.schedule.sweep_deg, replace(runner, schedule=scan.sample.schedule)
    receiver = replace(receiver, azimuth_deg=azimuth_deg)
    levels = i_over_n_levels(orbits, emission, receiver, runner, scan.sample.periods)
    pfd = PfdCheck.at(receiver, scenario, runner)
    dated = isinstance(orbits, ElementSets) or runner.schedule.kind == "span"
    months = 0 if dated and p.months is None else p.months
    monthly = monthly_fdp_percent(orbits, emission, receiver, runner, months)

    if fdp > p.criterion_percent and pfd.margin_db >= 0:
        notices.note(
            "No satellite exceeds the pfd threshold, which on its own may spare coordination."
        )
    summary = {
        "passes": fdp <= p.criterion_percent,
        "fdp_percent": fdp,
        "azimuth_deg": azimuth_deg,
        "criterion_percent": p.criterion_percent,
        "margin_db": -to_db(fdp / p.criterion_percent),
        "worst_fdp_percent": scan.fdp_percent.max(),
        "worst_azimuth_deg": scan.azimuth_deg[scan.fdp_percent.argmax()],
        "azimuths_over_percent": 100 * np.mean(scan.fdp_percent > p.criterion_percent),
        "peak_i_over_n_db": levels.peak_db,
        "i_over_n": pd.DataFrame(
            {"time_percent": _PERCENTS, "i_over_n_db": levels.level_exceeded_db(_PERCENTS)}
        ),
        **pfd.summary,
        **_spread(p, scan, monthly, wanted=months is None),
        "frequency_mhz": receiver.channel.frequency_mhz,
        **scenario.report(runner.schedule, scan.sample.days, scan.convergence_percent[scan.chosen]),
    }
    tables = {
        "azimuths": pd.DataFrame(
            {
                name: getattr(scan, name)
                for name in ("azimuth_deg", "fdp_percent", "convergence_percent")
            }
        ).sort_values("azimuth_deg", ignore_index=True),
        "i_over_n": pd.DataFrame(
            dict(zip(("i_over_n_db", "time_percent"), levels.curve(), strict=True))
        ),
        "pfd": pfd.table,
    }
    if len(monthly):
        tables["months"] = pd.DataFrame(
            {"month": 1 + np.arange(len(monthly)), "fdp_percent": monthly}
        )
    if starts_deg:
        tables["starts"] = pd.DataFrame(
            {"start_lon_deg": starts_deg, "fdp_percent": scan.by_start_percent}
        )
    verdict = _verdict(p, fdp, azimuth_deg)
    caption = (
        f"{scenario.caption}, at {receiver.channel.frequency_mhz:g} MHz; a "
        f"{receiver.equipment.antenna.peak_gain_dbi:g} dBi station at {place(lat=p.lat, lon=p.lon)}"
    )
    shown = ("azimuth_deg", "fdp_percent", "convergence_percent", "passes", "pfd_margin_db")
    return Result(
        verdict,
        summary,
        tables=tables,
        brief=pd.DataFrame([{name: summary[name] for name in shown}]),
        figures={
            "azimuths": fdp_figures.polar(verdict, caption, scan, p.criterion_percent),
            "i_over_n": fdp_figures.distribution(caption, levels, azimuth_deg),
            "pfd": pfd.plot(caption),
        },
    )


def _spread(p: MssFdp, scan: AzimuthScan, monthly: Floats, *, wanted: bool) -> dict[str, Any]:
    """The FDP's spread by month and by start, with a warning if the verdict is in doubt."""
    fdp, criterion = scan.fdp_percent[scan.chosen], p.criterion_percent
    if abs(fdp - criterion) < fdp * scan.convergence_percent[scan.chosen] / 100:
        notices.warn(
            "The criterion lies within the FDP's uncertainty. Lower --convergence-percent, or "
            "lengthen a span, to settle the verdict."
        )
    if fdp <= criterion < monthly.max(initial=0):
        notices.warn(
            f"The FDP passes in the long run but reaches {number(monthly.max())} % in the worst "
            "month, and §3.2.2 asks that a station meet its objectives in every month."
        )
    if wanted and not len(monthly):
        notices.note(
            "A month of so many satellites is slow; for the monthly spread, give --months."
        )
    return {
        "months": len(monthly),
        "best_month_fdp_percent": monthly.min() if len(monthly) else None,
        "worst_month_fdp_percent": monthly.max() if len(monthly) else None,
        "start_lon_deg": scan.sample.schedule.start_lon_deg if len(scan.by_start_percent) else None,
    }


def _verdict(p: MssFdp, fdp: float, azimuth_deg: float) -> str:
    word, side = ("Passes", "within") if fdp <= p.criterion_percent else ("Fails", "over")
    where = "the worst azimuth, " if p.azimuth_deg is None else "azimuth "
    return (
        f"{word}: FDP is {number(fdp)} % at {where}{azimuth_deg:.5g}°, "
        f"{side} the {p.criterion_percent:g} % criterion"
    )
