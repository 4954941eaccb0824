"""`geoint mss fdp`: the fractional degradation in performance of one digital station."""

from dataclasses import replace

import numpy as np
import pandas as pd

from geoint.core.wording import place
from geoint.drawing.plots.mss import fdp_by_azimuth, i_over_n_distribution
from geoint.earth.orbits import ElementSets
from geoint.framework.parameters import parameter
from geoint.framework.reading_flags import Reading
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.framework.verdict import Verdict
from geoint.methods.m1143.fdp import (
    assess_station,
    i_over_n_levels,
    monthly_fdp_percent,
)
from geoint.methods.m1143.stations import REFERENCE_STATIONS
from geoint.methods.m1143.thresholds import Channel, fdp_protection
from geoint.studies.mss import fdp_findings, pfd
from geoint.studies.mss.parameters import Satellites, typed_mask
from geoint.studies.mss.station_flags import DigitalStation, Place, height_conditions

_PERCENTS = (50, 20, 10, 1, 0.1, 0.01)


class MssFdp(Place, DigitalStation, Satellites, Reading):
    """From month to month"""

    months: int | None = parameter(
        None,
        "also list the FDP of so many consecutive months (default: 12, or fewer if that would be "
        "slow; for a span, its own months; for element sets, none)",
        ge=0,
        le=1200,
    )


@study(
    MssFdp,
    example="geoint mss fdp --constellation leo-d --lat 40 --emission mask",
    main=("constellation", "lat", "lon", "azimuth_deg", "frequency_mhz", "emission", "height_m"),
    chunked=True,
)
def mss_fdp(p: MssFdp, run: Run) -> Result:
    """Find the fractional degradation in performance (FDP) of a digital station (M.1143 Annex 1).

    FDP is the mean of I/N over time. The station passes if it is 25 % or less in the
    worst month, on every declared channel, and at the worst azimuth or the one you give.
    """
    scenario = p.scenario(run, typed_mask(p.mask), height_m=p.height_m, days=30 * (p.months or 0))
    orbits, downlink, criterion = scenario.orbits, scenario.downlink, p.criterion_percent
    equipment = p.equipment(run, REFERENCE_STATIONS[p.station])
    channels = scenario.channels(Channel(1.0, p.bandwidth_mhz))
    scenario.require_mask(channels)
    where = {"lat": p.lat, "lon": p.lon, "height_m": p.height_m, "elevation_deg": p.elevation_deg}
    tuned = [
        scenario.receiver(equipment, c, azimuth_deg=p.azimuth_deg or 0.0, **where) for c in channels
    ]
    runner = scenario.runner(tuned[0])

    results = [
        assess_station(
            orbits,
            downlink.emission(station.channel),
            station,
            runner.named(f"{station.channel.frequency_mhz:.10g} MHz"),
            worst_azimuth=p.azimuth_deg is None,
            worst_month=p.worst_month,
        )
        for station in tuned
    ]
    worst = max(results, key=lambda each: each.month_fdp_percent)
    scan, channel = worst.scan, worst.receiver.channel
    fdp, azimuth_deg = scan.fdp_percent[scan.chosen], scan.azimuth_deg[scan.chosen]
    pointed, chosen = (
        replace(worst.receiver, azimuth_deg=azimuth_deg),
        replace(runner, schedule=scan.sample.schedule),
    )
    emission = downlink.emission(channel)
    levels = i_over_n_levels(orbits, emission, pointed, chosen, scan.sample.periods)
    is_span, months = runner.schedule.kind == "span", p.months
    if months is None and (is_span or isinstance(orbits, ElementSets)):
        months = int(p.days // 30) if p.days and p.days >= 60 else 0
    monthly = monthly_fdp_percent(orbits, emission, pointed, chosen, months)
    if p.worst_month:
        worst = worst.with_months(monthly)
    check = pfd.PfdCheck.at(pointed, downlink, run)

    protection = fdp_protection(criterion, channels)
    judgement = fdp_findings.judged(results, protection, scenario, searched=p.azimuth_deg is None)
    judgement = judgement.provided(*scenario.conditions(runner.schedule, channel))
    if judgement.passes:
        judgement = judgement.provided(*height_conditions(run))
    fdp_findings.warn(judgement, protection, monthly, check.margin_db)
    finding = fdp_findings.finding(
        worst, judgement, criterion, every_azimuth=p.azimuth_deg is None, channels=len(channels)
    )
    verdict = Verdict(finding, str(protection), judgement)
    searched = p.worst_month and not is_span
    summary = {
        **verdict.summary,
        "fdp_percent": fdp,
        "azimuth_deg": azimuth_deg,
        "criterion_percent": criterion,
        "margin_db": protection.margin_db(worst.month_fdp_percent),
        "worst_month_fdp_percent": worst.month_fdp_percent
        if searched
        else max(monthly, default=None),
        "worst_month_azimuth_deg": worst.month_azimuth_deg if searched else None,
        "worst_fdp_percent": scan.fdp_percent.max(),
        "worst_azimuth_deg": scan.azimuth_deg[scan.fdp_percent.argmax()],
        "azimuths_over_percent": 100 * np.mean(protection.judge(scan.fdp_percent).fails),
        "peak_i_over_n_db": levels.peak_db,
        "i_over_n": pd.DataFrame(
            {"time_percent": _PERCENTS, "i_over_n_db": levels.level_exceeded_db(_PERCENTS)}
        ),
        **check.summary,
        "months": len(monthly),
        "best_month_fdp_percent": min(monthly, default=None),
        "start_lon_deg": chosen.schedule.start_lon_deg if len(scan.by_start_percent) else None,
        "frequency_mhz": channel.frequency_mhz,
        **scenario.report(
            chosen.schedule,
            scan.sample.days,
            worst.convergence_percent,
            channels,
            f"The digital station, at {'every' if p.azimuth_deg is None else 'the given'} azimuth.",
            pfd.EXAMINED,
        ),
    }
    caption = (
        f"{scenario.caption}, at {channel.frequency_mhz:g} MHz; a "
        f"{equipment.antenna.peak_gain_dbi:g} dBi station at {place(lat=p.lat, lon=p.lon)}"
    )
    pfd_table, pfd_plot = check.outputs(caption)
    curve = dict(zip(("i_over_n_db", "time_percent"), levels.curve(), strict=True))
    shown = ("azimuth_deg", "fdp_percent", "worst_month_fdp_percent", "result", "pfd_margin_db")
    return Result(
        verdict.sentence,
        summary,
        tables=fdp_findings.tables(worst, results, monthly, runner.schedule.sweep_deg)
        | {"i_over_n": pd.DataFrame(curve), **pfd_table},
        brief=pd.DataFrame([{name: summary[name] for name in shown if summary[name] is not None}]),
        figures={
            "azimuths": fdp_by_azimuth(
                verdict.sentence, f"{caption}. {verdict.subtitle}", worst, criterion
            ),
            "i_over_n": i_over_n_distribution(caption, levels, azimuth_deg),
            **pfd_plot,
        },
    )
