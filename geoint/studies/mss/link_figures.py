"""The map of `mss link`."""

import shapely
from geopandas import GeoDataFrame

from geoint.drawing.figures import Around, Features, Map
from geoint.framework.layers import point_layer
from geoint.radio.judgement import Outcome


def links_map(verdict: str, about: str, links: GeoDataFrame) -> Map:
    """Every link by its verdict, named at its receiver."""
    ends = links.sort_values("deciding_margin_db")[["name", "result", "rx_lat", "rx_lon"]]
    receivers = point_layer(ends.rename(columns={"rx_lat": "lat", "rx_lon": "lon"}))
    link_fails, receiver_fails = (
        each["result"] == Outcome.FAILS.word for each in (links, receivers)
    )
    return Map(
        verdict,
        f"{about} A route's hops share its verdict.",
        Around(shapely.GeometryCollection(list(links.geometry))),
        [
            Features(links[links["passes"]], "Link that passes", "passes"),
            Features(links[~links["passes"] & ~link_fails], "Not assessed", "not_assessed"),
            Features(links[link_fails], "Link that fails", "fails"),
            Features(receivers[~receiver_fails], "Its receiver", "site", names="name"),
            Features(receivers[receiver_fails], "Receiver that fails", "harmed_site", "name"),
        ],
    )
