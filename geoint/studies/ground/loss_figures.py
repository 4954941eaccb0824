"""The charts and the map of `geoint ground loss`."""

from functools import partial
from typing import Any

from geopandas import GeoDataFrame
from pandas import DataFrame

from geoint.drawing.figures import Features, Map, Plot
from geoint.drawing.plots.paths import draw_loss_by_time
from geoint.earth.surroundings import Surroundings
from geoint.methods.ground import Conditions, TerrainPaths
from geoint.studies.ground.loss_findings import MECHANISMS
from geoint.studies.ground.relief import map_over_relief


def profile_title(summary: dict[str, Any]) -> str:
    """The title of the profile's chart."""
    kind = "beyond the horizon" if summary["trans_horizon"] else "in line of sight"
    return f"The receiver is {kind}, {summary['distance_km']:.4g} km from the transmitter"


def profile_case(case: str, path: TerrainPaths) -> str:
    """The subtitle of the profile's chart."""
    return f"{case}. The Earth has its effective radius of {path.geometry.earth_radius_km:.0f} km."


def time_plot(title: str, case: str, table: DataFrame, chosen: int, when: Conditions) -> Plot:
    """The chart of loss against the percentage of time."""
    columns = {name: table[name].to_numpy() for name in table}
    draw = partial(
        draw_loss_by_time,
        percent=columns["time_percent"],
        loss_db=columns["loss_db"],
        mechanisms_db={label: columns[n] for n, label in MECHANISMS.items() if n in columns},
        chosen=(when.time_percent, columns["loss_db"][chosen]),
        period="the worst month" if when.worst_month else "the year",
    )
    return Plot(title, f"{case}.", draw)


def path_map(title: str, case: str, layers: dict[str, GeoDataFrame], ground: Surroundings) -> Map:
    """The path over shaded relief."""
    stations, line = layers["stations"], layers["path"].geometry.iloc[0]
    return map_over_relief(
        title,
        f"{case}.",
        line,
        [
            Features(layers["path"], "Path", "track"),
            Features(stations[:1], "Transmitter", "transmitter", names="name"),
            Features(stations[1:], "Receiver", "site", names="name"),
        ],
        ground,
    )
