"""Real terrain for examples, with no download: the 3″ model that comes with matplotlib."""

from importlib.util import find_spec
from pathlib import Path

import numpy as np
from pandas import DataFrame

from geoint.core.errors import InputError

EXAMPLE_SITE = DataFrame({"name": ["Example site (not real)"], "lat": [36.605], "lon": [-84.28]})
"""A valley floor, more than 11 km from the edges of the model. No station stands there."""


def write_example_terrain(folder: Path) -> Path:
    """Write 30 km of the hills near Jacksboro, Tennessee, as a GeoTIFF, and return its path."""
    import rasterio

    spec = find_spec("matplotlib")
    assert spec is not None
    source = Path(str(spec.origin)).parent / "mpl-data/sample_data/jacksboro_fault_dem.npz"
    if not source.exists():
        raise InputError("This matplotlib has no sample data. Install matplotlib with pip.")
    with np.load(source) as model:
        heights, north = model["elevation"], max(model["ymin"], model["ymax"])
        corner = rasterio.Affine(model["dx"], 0, model["xmin"], 0, -model["dy"], north)
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / "jacksboro_fault_dem.tif"
    layout = {
        "compress": "deflate",
        "predictor": 2,
        "height": heights.shape[0],
        "width": heights.shape[1],
        "dtype": heights.dtype,
    }
    with rasterio.open(
        path, "w", driver="GTiff", count=1, crs="EPSG:4326", transform=corner, **layout
    ) as file:
        file.write(heights, 1)
    return path
