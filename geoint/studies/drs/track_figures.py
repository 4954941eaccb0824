"""The map and plots of `geoint drs track`, after F.1509's Figs. 5 to 13."""

from functools import partial

import numpy as np
from geopandas import GeoDataFrame
from pandas import DataFrame

from geoint import shapes
from geoint.core.wording import counted, listed
from geoint.drawing.figures import Features, Map, Plot, World
from geoint.drawing.plots import relay as plots
from geoint.drawing.style import SERIES
from geoint.earth.ellipsoid import ecef_to_geodetic
from geoint.earth.geostationary import limb_km, slot_name
from geoint.framework.layers import point_layer
from geoint.framework.verdict import Verdict

_EVENTS_DRAWN = 5
_MOST_LIMBS = 3


def figures(
    runs: plots.Runs, events: GeoDataFrame, causes: GeoDataFrame, verdict: Verdict, case: str
) -> dict[str, Map | Plot]:
    """Everything drawn, from the runs with the worst first."""
    tracking, found = runs[0]
    at, orbits = f"At {slot_name(tracking.slot_deg)}", found.orbits
    limit = f"{tracking.threshold_dbw_mhz:g} {plots.LEVEL_UNIT}"
    peak_db = found.histogram.peak_db
    peak = (
        f"the level peaks at {peak_db:.1f} {plots.LEVEL_UNIT}"
        if peak_db > -np.inf
        else "nothing is received"
    )
    over = f"{(orbits.over & orbits.whole).sum():,} of {counted(orbits.whole.sum(), 'whole orbit')}"
    drawn: dict[str, Map | Plot] = {
        "map": _map(runs, events, causes, verdict, case),
        "orbits": Plot(
            f"{at}, {over} fail the criterion",
            f"{verdict.subtitle} {case}",
            partial(plots.draw_orbits, *runs[0]),
        ),
        "series": Plot(f"{at}, {peak}", case, partial(plots.draw_tracked_series, *runs[0])),
        "distribution": Plot(
            f"{at}, {limit} is exceeded for {found.time_over_percent:.2g} % of the run",
            case,
            partial(plots.draw_tracked_distribution, runs[: len(SERIES)]),
        ),
    }
    durations = found.events.duration_s
    if len(durations):
        own = events[events["slot_deg"] == tracking.slot_deg]
        strongest = own.nlargest(len(own), "peak_dbw_mhz").drop_duplicates("city")[:_EVENTS_DRAWN]
        drawn["events"] = Plot(
            f"{at}, the longest of {counted(len(durations), 'event')} lasts {durations.max():g} s",
            f"The strongest event of each of the worst cities. {case}",
            partial(plots.draw_events, tracking, strongest),
        )
    return drawn


def _map(
    runs: plots.Runs, events: GeoDataFrame, causes: GeoDataFrame, verdict: Verdict, case: str
) -> Map:
    slots = [tracking.slot_deg for tracking, _ in runs]
    relays = DataFrame({"name": [slot_name(slot) for slot in slots], "lat": 0.0, "lon": slots})
    limbs = [ecef_to_geodetic(limb_km(slot, 360)[[*range(360), 0]]) for slot in slots[:_MOST_LIMBS]]
    lines = [shapes.split_line(lat=limb.lat, lon=limb.lon) for limb in limbs]
    users = point_layer(DataFrame({"lat": events["satellite_lat"], "lon": events["satellite_lon"]}))
    return Map(
        verdict.sentence,
        f"{verdict.subtitle} {case}",
        World(slots[0]),
        [
            Features(
                GeoDataFrame(geometry=lines, crs="EPSG:4326"),
                f"Edge of the view from {listed(relays['name'][:_MOST_LIMBS])}",
                "outline",
            ),
            Features(users, "Point below the user satellite at an event's peak", "city"),
            Features(
                causes,
                "City that causes events, sized by their total time",
                "exceedance",
                names="name",
                most_names=12,
                size_by="time_over_s",
            ),
            Features(point_layer(relays), "Relay satellite", "satellite", names="name"),
        ],
    )
