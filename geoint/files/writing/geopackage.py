"""All layers in one GeoPackage, each with the style that QGIS gives it on opening."""

from pathlib import Path

import pandas as pd
import pyogrio
import shapely

from geoint.files.result_data import ResultData
from geoint.files.writing.attributes import clean, distinct, free_name
from geoint.files.writing.checks import check_geopackage, written_by_gdal
from geoint.files.writing.gis_layers import gis_layers
from geoint.files.writing.qgis import layer_qml

_VERSION = "1.2"  # later ones bring a warning in the GDAL of long-term QGIS releases


def write_geopackage(result: ResultData, path: Path) -> None:
    """Write the layers and the `layer_styles` table."""
    with written_by_gdal(path) as draft:
        check_geopackage(draft, _write(result, draft))


def _write(result: ResultData, path: Path) -> dict[str, int]:
    """Returns the number of rows that each table and each spatial index should have."""
    styles, rows = [], {}
    for layer in gis_layers(result):
        columns = distinct(layer.columns, f"{path.name}'s {layer.name}")
        key, geometry = free_name("fid", columns), free_name("geom", columns)
        layer.write(
            columns,
            path,
            driver="GPKG",
            layer=layer.name,
            dataset_options={"VERSION": _VERSION},
            layer_options={
                "FID": key,
                "GEOMETRY_NAME": geometry,
                "DESCRIPTION": clean(result.verdict),
            },
        )
        rows[layer.name] = len(layer.shapes)
        rows[f"rtree_{layer.name}_{geometry}"] = int(shapely.is_geometry(layer.shapes).sum())
        styles.append(
            {
                "f_table_catalog": "",
                "f_table_schema": "",
                "f_table_name": layer.name,
                "f_geometry_column": geometry,
                "styleName": layer.name,
                "styleQML": layer_qml(layer.look, columns),
                "styleSLD": "",
                "useAsDefault": True,
                "description": "As on geoint's maps",
                "owner": "",
                "ui": "",
                "update_time": pd.NaT,
            }
        )
    table = pd.DataFrame(styles)
    pyogrio.write_dataframe(table, path, driver="GPKG", layer="layer_styles", FID="id")
    return rows | {"layer_styles": len(styles)}
