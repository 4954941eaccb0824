"""The map of `ras check`."""

import shapely
from geopandas import GeoDataFrame

from geoint.core.arrays import Ints
from geoint.drawing.figures import Around, Features, Map
from geoint.methods.f1819.rules import Rule
from geoint.radio.judgement import Outcome, judge


def check_map(
    rule: Rule, title: str, subtitle: str, layers: dict[str, GeoDataFrame], order: Ints
) -> Map:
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
        title,
        f"{subtitle} {level}",
        Around(shapely.GeometryCollection([*outlines, *platforms.geometry])),
        [
            Features(circles, f"Within {rule.separation_km or 0:g} km of a site", "separation"),
            Features(pairs[pairs["passes"]].head(300), "Path that passes", "track"),
            Features(
                scintillating[scintillating["passes"]].head(300),
                "Over the level only with scintillation",
                "coordinate",
            ),
            Features(_open(pairs).head(300), "Path that is not assessed", "not_assessed"),
            Features(_failing(pairs), "Path that fails", "fails"),
            Features(
                platforms.drop(_failing(platforms).index), "Platform", "transmitter", names="name"
            ),
            Features(sites[sites["passes"]], "Site that passes", "site", names="name"),
            Features(_open(sites), "Site that is not assessed", "not_assessed", names="name"),
            Features(_failing(platforms), "Platform that fails", "fails", names="name"),
            Features(_failing(sites), "Site that fails", "harmed_site", names="name"),
        ],
    )


def _open(rows: GeoDataFrame) -> GeoDataFrame:
    return rows[rows["result"] == Outcome.NOT_ASSESSED.word]


def _failing(rows: GeoDataFrame) -> GeoDataFrame:
    return rows[rows["result"] == Outcome.FAILS.word]
