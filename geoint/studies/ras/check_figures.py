"""The map of `ras check`."""

import shapely
from geopandas import GeoDataFrame

from geoint.core.arrays import Ints
from geoint.drawing.figures import Around, Features, Map
from geoint.framework.verdict import Verdict
from geoint.methods.f1819.rules import Rule
from geoint.radio.judgement import judge


def check_map(rule: Rule, verdict: Verdict, layers: dict[str, GeoDataFrame], order: Ints) -> Map:
    """The sites, the platforms and their paths. `order` has the rows of the sites, worst first."""
    platforms, pairs, circles = layers["platforms"], layers["pairs"], layers["separation"]
    sites = layers["sites"].iloc[order]
    nearest_km = sites["nearest_distance_km"]
    at_risk = ~sites["passes"] | judge(sites["margin_db"]).fails
    framed = sites[at_risk | (nearest_km <= 1.5 * nearest_km.min())]
    outlines = framed.geometry if circles.empty else circles.geometry[framed.index]
    pairs = pairs[pairs["site"].isin(framed["name"])]
    level = "The level is the steady sum of all the platforms in sight."
    if rule.limit:
        level = "The limit holds for each platform, 50 m above a site."
    elif rule.scintillation_decides:
        level = "The level is the sum of all the platforms in sight, with scintillation."
    scintillating = layers.get("scintillation", pairs.head(0))
    return Map(
        verdict.sentence,
        f"{verdict.subtitle} {level}",
        Around(shapely.GeometryCollection([*outlines, *platforms.geometry])),
        [
            Features(circles, f"Within {rule.separation_km or 0:g} km of a site", "separation"),
            Features(pairs[pairs["passes"]].head(300), "Path that passes", "track"),
            Features(
                scintillating[scintillating["passes"]].head(300),
                "Over the level only with scintillation",
                "coordinate",
            ),
            Features(pairs[~pairs["passes"]], "Path that fails", "fails"),
            Features(platforms[platforms["passes"]], "Platform", "transmitter", names="name"),
            Features(sites[sites["passes"]], "Site that passes", "site", names="name"),
            Features(platforms[~platforms["passes"]], "Platform that fails", "fails", names="name"),
            Features(sites[~sites["passes"]], "Site that fails", "harmed_site", names="name"),
        ],
    )
