"""`geoint drs track`: interference over time while a relay satellite follows a user satellite."""

from typing import Any

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame
from pandas import DataFrame

from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.core.wording import counted, span
from geoint.drawing.plots.relay import LEVEL_UNIT
from geoint.earth.geostationary import slot_name, slot_position_km
from geoint.earth.orbits.states import DAY_S
from geoint.framework.layers import point_layer, with_results
from geoint.framework.parameters import parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.methods.f1509.relay import PROTECTION_TIME_PERCENT, STUDIES
from geoint.methods.f1509.timeline import Timeline
from geoint.methods.f1509.tracking import ORBIT_PERCENTS, Tracked, Tracking
from geoint.studies.common.orbits import Orbit, start_utc, utc_column
from geoint.studies.drs.common import SLOT, Hubs, Relay, Slots, hub_case
from geoint.studies.drs.track_figures import figures

_BRIEF = [
    "slot_deg",
    "passes",
    "peak_dbw_mhz",
    "orbits",
    "orbits_over",
    "events",
    "time_over_percent",
]


class DrsTrack(Orbit, Relay, Hubs):
    """The run"""

    slot: Slots = parameter(..., SLOT)
    days: float | None = parameter(
        None, "length of the run, days (default: 10 in Study A, 30 in Study B)", gt=0, le=36_600
    )
    step_s: float | None = parameter(
        None, "time between samples, s (default: 1 in Study A, 5 in Study B)", gt=0
    )
    time_percent: float = parameter(
        PROTECTION_TIME_PERCENT,
        "percentage of each orbit for which the threshold may be exceeded",
        ge=0,
        lt=100,
    )


@study(
    DrsTrack,
    example="geoint drs track --slot 41W",
    main=("slot", "study", "orbit", "days", "cities", "eirp_dbw_mhz", "threshold_dbw_mhz"),
    chunked=True,
)
def drs_track(p: DrsTrack, run: Run) -> Result:
    """Simulate interference from the hubs of cities while a relay tracks a user satellite.

    This is the temporal study of F.1509 Annex 1 §2.2. An orbit runs from one northward crossing of
    the equator to the next. It fails if the threshold is exceeded for more than 0.1 % of it. If
    you give no orbit, the user satellite is the space station. With several slots, the plots and
    the first keys of the summary are for the worst slot. --within keeps only the cities inside it.
    """
    days, step_s = p.days or STUDIES[p.study].days, p.step_s or STUDIES[p.study].step_s
    run.resolve(days=days, step_s=step_s)
    timeline = Timeline(days * DAY_S, step_s)
    user = p.satellites(run, timeline.duration_s, one=True)
    eirp, threshold = p.levels(run)
    beam, cities = p.beam(run), p.read_cities(run)
    hubs = p.deployment(run, cities, eirp)
    if step_s > (allowance_s := user.period_s[0] * p.time_percent / 100) > 0:
        notices.warn(
            f"A step of {step_s:g} s is longer than the {allowance_s:.3g} s that an orbit may "
            "spend over the threshold, so orbits may be misjudged. Shorten --step-s."
        )

    runs: list[tuple[Tracking, Tracked]] = []
    for slot in dict.fromkeys(p.slot):
        sources = hubs.toward(slot_position_km(slot)).sources
        tracking = Tracking(slot, sources, beam, user, timeline, threshold, p.time_percent)
        chunks = run.chunks(f"Tracking from {slot:.12g}°", tracking.chunk, tracking.chunk_count)
        runs.append((tracking, tracking.merge(chunks)))

    rows = [_slot_row(*pair) for pair in runs]
    slots = DataFrame(rows)
    ranked = slots.sort_values(
        ["passes", "orbits_over", "peak_dbw_mhz"], ascending=[True, False, False], kind="stable"
    )
    worst = ranked.index[0]
    if slots["passes"].any() and days < (least := STUDIES[p.study].days):
        notices.warn(
            f"The run is shorter than the {span(least)} of Study {p.study}, so the beam may not "
            "have crossed the worst cities, and a pass may not hold. Lengthen --days."
        )
    events = point_layer(pd.concat([_events(*pair, cities) for pair in runs], ignore_index=True))
    causes = _causes(cities, events)
    events = events.drop(columns="source")
    verdict = _verdict(slots, rows[worst], threshold, p.time_percent)
    case = f"{user.names[0]} for {span(days)} at {step_s:g} s; {hub_case(hubs)}"
    return Result(
        verdict,
        {
            **rows[worst],
            "threshold_dbw_mhz": threshold,
            "time_percent": p.time_percent,
            "satellite": user.names[0],
            "start_utc": start_utc(user),
            "days": days,
            "step_s": step_s,
            "slots": rows,
        },
        layers={"events": events, "cities": causes},
        tables={
            "slots": slots,
            "orbits": pd.concat([_orbits(*pair) for pair in runs], ignore_index=True),
            "events": DataFrame(events.drop(columns="geometry")),
            "distribution": pd.concat([_curve(*pair) for pair in runs], ignore_index=True),
            "series": pd.concat([_series(*pair) for pair in runs], ignore_index=True),
        },
        brief=ranked[_BRIEF],
        figures=figures([runs[row] for row in ranked.index], events, causes, case),
    )


def _slot_row(tracking: Tracking, found: Tracked) -> dict[str, Any]:
    """A row of Table 2. Its ranges are over the whole orbits that fail."""
    orbits = found.orbits
    failed = orbits.over & orbits.whole
    return {
        "slot_deg": tracking.slot_deg,
        "passes": found.passes,
        "peak_dbw_mhz": found.histogram.peak_db,
        "orbits": int(orbits.whole.sum()),
        "orbits_over": int(failed.sum()),
        "part_orbits_over": int((orbits.over & ~orbits.whole).sum()),
        "events": len(found.events.start_s),
        "time_over_percent": found.time_over_percent,
        "in_view_percent": 100 * orbits.in_view_s.sum() / orbits.duration_s.sum(),
        **_range("gap_h", orbits.gaps_s / 3600),
        **_range("orbit_time_over_s", orbits.time_over_s[failed]),
        **_range("orbit_time_over_percent", 100 * (orbits.time_over_s / orbits.duration_s)[failed]),
    }


def _range(name: str, values: Floats) -> dict[str, float]:
    low, high = (values.min(), values.max()) if len(values) else (np.nan, np.nan)
    return {f"min_{name}": low, f"max_{name}": high}


def _orbits(tracking: Tracking, found: Tracked) -> DataFrame:
    orbits = found.orbits
    names = [f"level_{percent:g}_percent_dbw_mhz".replace(".", "_") for percent in ORBIT_PERCENTS]
    return DataFrame(
        {
            "slot_deg": tracking.slot_deg,
            "orbit": found.orbits.numbers,
            "whole": orbits.whole,
            "start_s": orbits.start_s,
            **utc_column("start", tracking.user, orbits.start_s),
            "duration_s": orbits.duration_s,
            "in_view_s": orbits.in_view_s,
            **dict(zip(names, orbits.levels_dbw_mhz.T, strict=True)),
            "level_99_percent_in_view_dbw_mhz": orbits.in_view_floor_dbw_mhz,
            "peak_dbw_mhz": orbits.peak_dbw_mhz,
            "time_over_s": orbits.time_over_s,
            "passes": pd.Series(~orbits.over, dtype="boolean").where(orbits.whole | orbits.over),
        }
    )


def _events(tracking: Tracking, found: Tracked, cities: GeoDataFrame) -> DataFrame:
    """Each event, placed at the city that gives the most at its peak."""
    events, city = found.events, cities.iloc[found.events.source]
    orbit = np.searchsorted(found.orbits.start_s, events.peak_s, "right") - 1
    return DataFrame(
        {
            "slot_deg": tracking.slot_deg,
            "orbit": found.orbits.numbers[orbit],
            "start_s": events.start_s,
            **utc_column("start", tracking.user, events.start_s),
            "duration_s": events.duration_s,
            "whole": events.whole,
            "peak_s": events.peak_s,
            "peak_dbw_mhz": events.peak_dbw_mhz,
            "city": city["name"].array,
            "country": city["country"].array,
            "city_percent": events.source_percent,
            "lat": city["lat"].array,
            "lon": city["lon"].array,
            "satellite_lat": events.user.lat,
            "satellite_lon": events.user.lon,
            "source": events.source,
        }
    )


def _causes(cities: GeoDataFrame, events: GeoDataFrame) -> GeoDataFrame:
    """The main city of each event, with the city that has the most time over first."""
    totals = events.groupby("source").agg(
        events=("start_s", "size"),
        time_over_s=("duration_s", "sum"),
        peak_dbw_mhz=("peak_dbw_mhz", "max"),
    )
    totals = totals.sort_values("time_over_s", ascending=False, kind="stable")
    results = {name: column.to_numpy() for name, column in totals.items()}
    return with_results(cities.iloc[totals.index].reset_index(drop=True), results)


def _curve(tracking: Tracking, found: Tracked) -> DataFrame:
    level, percent = found.histogram.curve()
    return DataFrame(
        {"slot_deg": tracking.slot_deg, "level_dbw_mhz": level, "time_over_percent": percent}
    )


def _series(tracking: Tracking, found: Tracked) -> DataFrame:
    return DataFrame(
        {
            "slot_deg": tracking.slot_deg,
            "start_s": tracking.timeline.series_seconds,
            "peak_dbw_mhz": found.series_dbw_mhz,
        }
    )


def _verdict(slots: DataFrame, worst: dict[str, Any], threshold: float, percent: float) -> str:
    limit = f"{threshold:g} {LEVEL_UNIT} for more than {percent:g} % of"
    orbits = counted(worst["orbits"], "orbit")
    if worst["orbits_over"]:
        finding = f"{worst['orbits_over']:,} of {orbits} are above {limit} the orbit"
    elif worst["part_orbits_over"]:
        finding = f"an incomplete orbit is already above {limit} a whole orbit"
    else:
        finding = f"none of {orbits} is above {limit} the orbit"
    if np.isfinite(worst["peak_dbw_mhz"]):
        finding += f"; the peak is {worst['peak_dbw_mhz']:.1f}"
    else:
        finding += "; the relay sees no hub, or never sees the user satellite"
    where, word = slot_name(worst["slot_deg"]), "Passes" if worst["passes"] else "Fails"
    if len(slots) == 1:
        return f"{word}: at {where}, {finding}"
    return f"{word}: at {where}, the worst of {len(slots)} slots, {finding}"
