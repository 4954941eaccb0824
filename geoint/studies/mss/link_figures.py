"""The map of `mss link`."""

import shapely
from geopandas import GeoDataFrame

from geoint.drawing.figures import Around, Features, Map
from geoint.framework.layers import point_layer


def links_map(verdict: str, about: str, links: GeoDataFrame) -> Map:
    """Every link by its verdict, named at its receiver."""
    ends = links.sort_values("deciding_margin_db")[["name", "passes", "rx_lat", "rx_lon"]]
    receivers = point_layer(ends.rename(columns={"rx_lat": "lat", "rx_lon": "lon"}))
    return Map(
        verdict,
        f"{about} A route's hops share its verdict.",
        Around(shapely.GeometryCollection(list(links.geometry))),
        [
            Features(links[links["passes"]], "Link that passes", "passes"),
            Features(links[~links["passes"]], "Link that fails", "fails"),
            Features(receivers[receivers["passes"]], "Its receiver", "site", names="name"),
            Features(receivers[~receivers["passes"]], "Receiver that fails", "harmed_site", "name"),
        ],
    )
