"""The map and the chart of `ground check`."""

from functools import partial

import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame, concat

from geoint.core.wording import counted, listed
from geoint.drawing.figures import Features, Map, Plot
from geoint.drawing.plots.ground_check import draw_contributors
from geoint.earth.surroundings import Surroundings
from geoint.framework.verdict import Verdict
from geoint.studies.ground.check_findings import Findings
from geoint.studies.ground.relief import map_over_relief

_BARS, _PATHS_DRAWN = 15, 30


def case_in_words(transmitters: DataFrame, model: str) -> str:
    """What was added up, and which unwanted emissions were declared."""
    declared = []
    for name, what, unit in (
        ("filter_db", "filters", "dB"),
        ("unwanted_eirp_dbw_mhz", "unwanted emissions", "dB(W/MHz)"),
    ):
        low, high = transmitters[name].min(), transmitters[name].max()
        if low == high:
            declared.append(f"{what} of {low:g} {unit}")
        elif low < high:
            declared.append(f"{what} of {low:g} to {high:g} {unit}")
    masks = transmitters["unwanted_mask"].dropna().unique()
    if len(masks):
        declared.append(f"masks ({listed(masks)})")
    case = counted(len(transmitters), "transmitter")
    if declared:
        case += f", with {listed(declared)}"
    return f"{case}. The loss is by {model}."


def _in_view(found: Findings) -> DataFrame:
    """What the map frames: the transmitters that were checked, and the sites that matter."""
    sites, counted_in = found.ranked_sites, found.transmitters["result"] != "left out"
    framed = sites[~sites["passes"] | (sites.index == sites.index[0])]
    return concat([rows[["lat", "lon"]] for rows in (framed, found.transmitters[counted_in])])


def figures(
    found: Findings, lines: GeoDataFrame, verdict: Verdict, case: str, surroundings: Surroundings
) -> dict[str, Map | Plot]:
    """The map, and the chart of what makes up the worst site's sum."""
    sites, stations = found.ranked_sites, found.transmitters.sort_values("margin_db")
    result = stations["result"]
    main = lines[lines["site"].isin(sites["name"][~sites["passes"]]) | (lines.index == 0)]
    main = main[(main["share_percent"] >= 1) | ~main["passes"]].nlargest(
        _PATHS_DRAWN, "share_percent"
    )
    few = len(stations) <= 25
    items = [
        Features(main, "Path of a main contributor", "track"),
        Features(stations[result == "left out"], "Transmitter that is left out", "city"),
        Features(
            stations[result == "passes"],
            "Transmitter that passes alone",
            "passes" if len(stations) <= 300 else "city",
            "name" if few else None,
        ),
        Features(
            stations[result == "not assessed"],
            "Transmitter that is not assessed",
            "not_assessed",
            "name",
            8,
        ),
        Features(
            stations[result == "fails"],
            "Transmitter that fails alone",
            "fails",
            "name",
            25 if few else 3,
        ),
        Features(sites[sites["passes"]], "Site that passes", "site", "name"),
        Features(sites[~sites["passes"]], "Site that does not pass", "harmed_site", "name"),
    ]
    view = shapely.multipoints(_in_view(found)[["lon", "lat"]].to_numpy())
    worst, loudest = sites.iloc[0], found.loudest(sites.index[0], _BARS)
    subtitle = f"{verdict.subtitle} {case}"
    return {
        "map": map_over_relief(verdict.sentence, subtitle, view, items, surroundings),
        "contributors": Plot(
            f"The main contributors at {worst['name']}",
            subtitle,
            partial(draw_contributors, worst, loudest),
            height_in=1.8 + 0.28 * len(loudest),
        ),
    }
