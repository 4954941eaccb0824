"""`drs check` with no stations: the highest e.i.r.p. that a hub may use across a region."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from geopandas import GeoDataFrame
from pandas import DataFrame

from geoint import shapes
from geoint.core import notices
from geoint.core.wording import counted
from geoint.drawing.figures import Around, Features, Field, Map, Scale
from geoint.drawing.plots.relay import LEVEL_UNIT
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.methods.f1509 import hubs
from geoint.methods.f1509.compliance import Rules
from geoint.methods.f1509.region import AllowedEirp
from geoint.methods.f1509.stations import Stations
from geoint.studies.drs.station_table import stations_of


def typed_hub(values: Mapping[str, Any], rules: Rules) -> Stations:
    """The one hub that the values of the station flags describe."""
    row = DataFrame(
        [{**values, "name": "the hub", "lat": 0.0, "lon": 0.0, "antenna_height_m": 0.0}]
    )
    if values["eirp_dbw_mhz"] is None:
        row["eirp_dbw_mhz"] = hubs.STUDY_A_EIRP_DBW_MHZ
        notices.note("The verdict is for the reference hub's +8 dB(W/MHz): see --eirp-dbw-mhz.")
    row.attrs = {"source": "The flags", "word": "hub"}
    return stations_of(row, rules, row["height_m"].to_numpy(float))[0]


def eirp_map(run: Run, allowed: AllowedEirp, hub: Stations, rules: Rules, where: str) -> Result:
    """The result for the region that is called `where`."""
    low, high, eirp = allowed.lowest_dbw_mhz, allowed.highest_dbw_mhz, hub.eirp_dbw_mhz[0]
    exceedance = run.zone_layer([allowed.failing_zone(eirp)], {"eirp_dbw_mhz": eirp})
    whole = allowed.whole_decibels
    bands = run.zone_layer([*map(allowed.failing_zone, whole)], {"below_dbw_mhz": whole})
    span = f"{low:+.1f} to {high:+.1f}" if high - low >= 0.05 else f"{low:+.1f}"
    title = f"In {where}, a hub may use {span} {LEVEL_UNIT}"
    share = 100 * exceedance["area_km2"].sum() / shapes.area_km2(allowed.region)
    passes = allowed.passes(eirp)
    outcome = "passes everywhere" if passes else f"fails over {share:.1f} % of the area"
    scale = Scale(
        f"Highest e.i.r.p. that passes, {LEVEL_UNIT}",
        np.floor(low),
        np.floor(high + 1e-8) + 1,
        eirp if run.flags.changed("eirp_dbw_mhz") else None,
        "The hub",
        high_is_bad=False,
    )
    grid = Field(allowed.lat, allowed.lon, allowed.levels_dbw_mhz, scale, allowed.region)
    outline = GeoDataFrame(geometry=[allowed.region], crs=4326)
    figure = Map(
        title,
        f"Beam at {hub.elevation_deg[0]:g}° elevation, {1000 * hub.height_km[0]:g} m above sea "
        f"level, no terrain; {counted(len(rules.slots_deg), 'protected position')}",
        Around.main_land(allowed.region),
        [grid, Features(outline, "The region", "outline")],
    )
    summary = {
        "passes": passes,
        "eirp_dbw_mhz": eirp,
        "lowest_max_eirp_dbw_mhz": low,
        "highest_max_eirp_dbw_mhz": high,
        "lowest_lat": allowed.lowest_lat,
        "lowest_lon": allowed.lowest_lon,
        "area_failing_percent": share,
        **run.exceedance_summary(exceedance),
    }
    return Result(
        verdict=f"{title}; a hub at {eirp:+g} {outcome}.",
        summary=summary | {"slots_deg": rules.slots_deg, "stations": []},
        layers={"exceedance": exceedance, "max_eirp": bands},
        brief=DataFrame(bands[["below_dbw_mhz", "area_km2"]]),
        figures={"map": figure},
        fields={"max_eirp": grid},
    )
