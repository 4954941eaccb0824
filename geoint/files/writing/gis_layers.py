"""A result's layers made ready for GDAL."""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyogrio
import shapely
from geopandas import GeoDataFrame

from geoint.files.result_data import ResultData
from geoint.files.writing.attributes import by_kind, flat
from geoint.files.writing.looks import Look, look_of

_TYPES = ("Point", "MultiLineString", "MultiPolygon")


@dataclass(frozen=True, eq=False)
class GisLayer:
    """Shapes of one kind, with their columns and their look."""

    name: str
    shapes: np.ndarray
    columns: pd.DataFrame
    look: Look

    def write(self, columns: pd.DataFrame, path: Path, **options: Any) -> None:
        """Write the shapes with these columns, whose names suit the format."""
        kind = _TYPES[self.look.dimension]
        if (shapely.get_type_id(self.shapes) == shapely.GeometryType.MULTIPOINT).any():
            kind = "MultiPoint"
        frame = GeoDataFrame(columns, geometry=shapely.force_2d(self.shapes), crs=4326)
        multiple = kind.startswith("Multi")
        pyogrio.write_dataframe(
            frame, path, geometry_type=kind, promote_to_multi=multiple, **options
        )


def gis_layers(result: ResultData) -> Iterator[GisLayer]:
    """Every layer, the empty ones too."""
    for whole_name, whole in result.layers.items():
        for name, layer in by_kind(whole_name, whole).items():
            look = look_of(whole_name, layer, result.figures.values())
            yield GisLayer(name, layer.geometry.to_numpy(), flat(layer), look)
