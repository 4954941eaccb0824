"""Tables as GIS layers."""

from collections.abc import Mapping
from typing import Any

import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame


def point_layer(frame: DataFrame) -> GeoDataFrame:
    """A table with `lat` and `lon` as a layer of points."""
    points = shapely.points(frame["lon"].to_numpy(float), frame["lat"].to_numpy(float))
    return GeoDataFrame(frame.drop(columns="geometry", errors="ignore"), geometry=points, crs=4326)


def with_results(frame: GeoDataFrame, results: Mapping[str, Any]) -> GeoDataFrame:
    """A user's table with result columns added. A column of theirs that has the name of a result
    is kept as `input_NAME`."""
    taken = {name.casefold() for name in results}
    clashes = {name: f"input_{name}" for name in frame.columns if str(name).casefold() in taken}
    return frame.rename(columns=clashes).assign(**results)
