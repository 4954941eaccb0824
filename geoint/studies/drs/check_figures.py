"""The pictures of `drs check`: the stations, one station's sky and limits, and a region."""

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame, Series

from geoint.core.wording import counted, place
from geoint.drawing.figures import Around, Features, Field, Map, Plot, Scale
from geoint.drawing.plots.relay import LEVEL_UNIT
from geoint.drawing.plots.station import StationPlots
from geoint.framework.verdict import Verdict
from geoint.methods.f1509.compliance import Rules
from geoint.methods.f1509.region import AllowedEirp
from geoint.methods.f1509.stations import Stations
from geoint.radio.judgement import Outcome
from geoint.studies.drs.check_findings import limit_in_words

_MOST_DRAWN, _CELLS_ACROSS = 5000, 70
_CROWD = 200  # above this many stations, only the worst few are named
_VERBS = {
    Outcome.PASSES.word: "meets",
    Outcome.NOT_ASSESSED.word: "may exceed",
    Outcome.FAILS.word: "exceeds",
}


def station_map(worst_first: GeoDataFrame, rules: Rules, verdict: Verdict) -> Map:
    """The stations by their verdicts. Every one that does not pass is drawn, with its margin."""
    passing = worst_first[worst_first["passes"]]
    others = worst_first[~worst_first["passes"]]
    excess = others["margin_db"].map(" ({:.1f} dB)".format).astype(str).str.replace("-", "−")
    others = others.assign(name=others["name"] + excess)
    fails = others["result"] == Outcome.FAILS.word
    failing, unsettled = others[fails], others[~fails]
    label = f"Passes ({len(passing):,})"
    if len(passing) > _MOST_DRAWN:
        label = f"Passes ({len(passing):,}; in each area, the one with the least margin)"
        passing = passing[_first_in_each_cell(passing)]
    count, crowded = counted(len(worst_first), "station"), len(worst_first) > _CROWD
    most_names = 10 if crowded else 25
    items = [
        Features(passing, label, "passes", names="name", most_names=0 if crowded else 25),
        Features(unsettled, f"Not assessed ({len(unsettled):,})", "worst_case", "name", most_names),
        Features(failing, f"Fails ({len(failing):,})", "fails", "name", most_names),
    ]
    return Map(
        verdict.sentence,
        f"{verdict.subtitle} {count} against {counted(len(rules.slots_deg), 'protected position')}"
        + (". A label gives the margin of a station that does not pass" if len(others) else "")
        + _caveat(worst_first["defaults"]),
        Around(shapely.multipoints(np.concatenate([item.frame.geometry.array for item in items]))),
        [item for item in items if len(item.frame)],
    )


def _first_in_each_cell(stations: DataFrame) -> np.ndarray:
    """So many markers would hide each other and the map, and take long to draw."""
    place = stations[["lat", "lon"]].to_numpy()
    cell_deg = max(np.ptp(place, axis=0).max() / _CELLS_ACROSS, 1e-9)
    return ~DataFrame(np.floor(place / cell_deg)).duplicated().to_numpy()


def _caveat(defaults: Series) -> str:
    """A picture must not seem to approve a power that the user did not give."""
    assumed = defaults.str.startswith("eirp").sum()
    if not assumed:
        return ""
    whose = "" if assumed == len(defaults) else f" for {counted(assumed, 'station')}"
    return f". No e.i.r.p. was given{whose}, so the reference value is checked"


def station_figures(station: StationPlots) -> dict[str, Plot]:
    """The sky plot, and for a hub its e.i.r.p. against elevation."""
    row = station.row
    if row["clause"] == "none":
        title = f"{row['name']} sees no part of the geostationary arc"
    else:
        verb = _VERBS[row["result"]]
        clause = row["clause"].split()[0]
        title = f"{row['name']} {verb} recommends {clause} by {abs(row['margin_db']):.1f} dB"
    limit = limit_in_words(station.rules.limits, row["clause"], row["transmit_fraction"])
    case = (
        f"{limit} {'A hub' if row['kind'] == 'hub' else 'A subscriber station'} of "
        f"{row['eirp_dbw_mhz']:+.1f} {LEVEL_UNIT} at {place(lat=row['lat'], lon=row['lon'])}, "
        f"{row['height_m']:.0f} m; {row['slots_visible']} of "
        f"{counted(len(station.slots), 'protected position')} in sight"
    ) + _caveat(Series([row["defaults"]]))
    figures = {"sky": Plot(title, case, station.draw_sky, height_in=6.2)}
    if row["kind"] == "hub":
        figures["limits"] = Plot(title, case, station.draw_limits)
    return figures


def allowed_field(allowed: AllowedEirp, eirp_dbw_mhz: float | None) -> Field:
    """The highest e.i.r.p. across a region. The scale marks the hub's own, if it has one."""
    scale = Scale(
        f"Highest e.i.r.p. that passes, {LEVEL_UNIT}",
        np.floor(allowed.lowest_dbw_mhz),
        np.floor(allowed.highest_dbw_mhz + 1e-8) + 1,
        eirp_dbw_mhz,
        "The hub",
        high_is_bad=False,
    )
    return Field(allowed.lat, allowed.lon, allowed.levels_dbw_mhz, scale, allowed.region)


def region_map(
    field: Field, region: shapely.Geometry, hub: Stations, rules: Rules, verdict: Verdict
) -> Map:
    """The map of that field."""
    outline = GeoDataFrame(geometry=[region], crs=4326)
    return Map(
        verdict.sentence,
        f"{verdict.subtitle} Beam at {hub.elevation_deg[0]:g}° elevation, "
        f"{1000 * hub.height_km[0]:g} m above sea level, no terrain; "
        f"{counted(len(rules.slots_deg), 'protected position')}",
        Around.main_land(region),
        [field, Features(outline, "The region", "outline")],
    )
