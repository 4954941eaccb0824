"""Shapefiles, and beside them whatever the format cannot hold."""

import re
import unicodedata
import warnings
from collections import Counter
from pathlib import Path
from typing import Any

import pandas as pd

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.drawing.report.tables import split_unit
from geoint.files.result_data import ResultData
from geoint.files.writing.attributes import free_name
from geoint.files.writing.checks import check_shapefile, written_by_gdal
from geoint.files.writing.gis_layers import gis_layers
from geoint.files.writing.qgis import layer_qml
from geoint.files.writing.text import write_csv

_LONGEST_NAME, _LONGEST_TEXT_BYTES, _MOST_FIELDS = 10, 254, 255  # dBASE's limits
_SMALLEST, _LARGEST = 1e-9, 1e17  # a number has 24 characters, 15 of them decimals
_KEY, _LONG_TEXT = "shapefile_fields.csv", "shapefile_long_text.csv"


def write_shapefiles(result: ResultData, folder: Path) -> None:
    """Each layer with its QGIS style, a key to the fields, and any text that had to be cut."""
    key: list[tuple[str, str, str]] = []
    long_text: list[tuple[str, int, str, str]] = []
    for layer in gis_layers(result):
        path, names = folder / f"{layer.name}.shp", list(layer.columns)
        if len(names) > _MOST_FIELDS:
            raise InputError(
                f"The layer {layer.name} has {len(names)} columns, and a shapefile holds "
                f"{_MOST_FIELDS}. Use --format gpkg."
            )
        whole = layer.columns.set_axis(short_names(names), axis="columns")
        key += [(path.name, field, name) for field, name in zip(whole, names, strict=True)]
        columns = pd.DataFrame({field: _held(whole[field]) for field in whole}, index=whole.index)
        for field in (field for field in whole if whole[field].dtype.kind == "O"):
            cut = whole[field][whole[field].notna() & (whole[field] != columns[field])]
            long_text += [(path.name, row, field, text) for row, text in cut.items()]
        with warnings.catch_warnings(), written_by_gdal(path) as draft:
            # From 1e8 up, GDAL reports that it dropped some of a number's 15 decimals.
            warnings.filterwarnings("ignore", "Value .* not successfully written")
            layer.write(columns, draft, driver="ESRI Shapefile", encoding="UTF-8")
            check_shapefile(draft, len(columns))
        path.with_suffix(".qml").write_bytes(layer_qml(layer.look, columns).encode())
    write_csv(pd.DataFrame(key, columns=["file", "field", "column"]), folder / _KEY)
    if long_text:
        table = pd.DataFrame(long_text, columns=["file", "fid", "field", "text"])
        write_csv(table, folder / _LONG_TEXT)
        notices.warn(
            f"A shapefile holds {_LONGEST_TEXT_BYTES} bytes of text, so longer values in "
            f"{', '.join(table['file'].unique())} are cut. They are whole in {_LONG_TEXT}."
        )


def short_names(names: list[str]) -> list[str]:
    """Distinct ASCII names of ten characters at most.

    A long name loses its whole unit, since `peak_dbw_m` would pass for another. Names that would
    then be the same are all numbered, so that none passes for its neighbour.
    """
    stems = [_stem(name) for name in names]
    counts = Counter(stem.casefold() for stem in stems)
    short = [""] * len(names)
    for index in sorted(range(len(names)), key=lambda index: not names[index].islower()):
        if stems[index] == names[index] and names[index].casefold() not in map(str.casefold, short):
            short[index] = names[index]
    for index, stem in enumerate(stems):
        if not short[index]:
            shared = [stem] if counts[stem.casefold()] > 1 else []
            short[index] = free_name(stem, [*short, *shared], _LONGEST_NAME, first=1)
    return short


def _stem(name: str) -> str:
    letters = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode()
    stem = re.sub(r"\W+", "_", letters).strip("_")
    if len(stem) > _LONGEST_NAME:
        stem = split_unit(stem)[0]
    stem = stem if stem[:1].isalpha() else f"field_{stem}"
    stem = stem[:_LONGEST_NAME].rstrip("_")
    return "geometry_" if stem == "geometry" else stem


def _held(column: pd.Series) -> pd.Series:
    """A column as dBASE can hold it. Numbers that it would round away are written as text."""
    if column.dtype.kind == "b":
        return column.astype("Int32")  # older readers take a logical field for text
    if column.dtype.kind in "if":
        size = column[column != 0].dropna().astype(float).abs()
        if size.between(_SMALLEST, _LARGEST).all():
            return column
        return pd.Series([None if pd.isna(n) else repr(n) for n in column.tolist()], dtype=object)
    return pd.Series([_cut(text) for text in column.tolist()], dtype=object)


def _cut(text: Any) -> str | None:
    if not isinstance(text, str) or len(encoded := text.encode()) <= _LONGEST_TEXT_BYTES:
        return text
    return encoded[: _LONGEST_TEXT_BYTES - 3].decode(errors="ignore") + "…"
