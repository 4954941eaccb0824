"""A layer as GIS formats need it: one kind of geometry, and columns of four plain types under
names that differ in more than case."""

import json
import re
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame
from geopandas.array import from_shapely

from geoint.core import notices
from geoint.files.plain import plain

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_KINDS = ("points", "lines", "polygons")
_MULTIPLE = (shapely.multipoints, shapely.multilinestrings, shapely.multipolygons)


def clean(text: str) -> str:
    """Text with a replacement mark for each character that XML or UTF-8 cannot hold."""
    return _NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", text)


def free_name(name: str, taken: Iterable[str], longest: int | None = None, first: int = 2) -> str:
    """The name or, if it is taken in any case, the name with a number."""
    folded = {other.casefold() for other in taken}
    candidate, number = name[:longest], first - 1
    while candidate.casefold() in folded:
        number += 1
        candidate = f"{name[: longest and longest - len(str(number)) - 1]}_{number}"
    return candidate


def distinct(frame: pd.DataFrame, where: str, reserved: Collection[str] = ()) -> pd.DataFrame:
    """The frame with a number added to each column name that a GIS would take for another."""
    given = list(frame.columns)
    names = [""] * len(given)
    # Of two that clash, the one in lower case, as a study's own are, keeps its name.
    for index in sorted(range(len(given)), key=lambda index: not given[index].islower()):
        name = given[index]
        others = [other for other in given if other.casefold() != name.casefold()]
        names[index] = free_name(name, [*reserved, *names, *others, "geometry"])
        if names[index] != name:
            notices.warn(
                f"In {where}, the column {name!r} is renamed {names[index]!r}, because "
                "a GIS would confuse it with another."
            )
    return frame.set_axis(names, axis="columns")


def flat(table: pd.DataFrame) -> pd.DataFrame:
    """The columns other than geometry, as booleans, integers, floats and text. As in the GeoJSON,
    infinity is no value."""
    columns = [column for _, column in table.items() if column.dtype.name != "geometry"]
    typed = {index: _typed(column).array for index, column in enumerate(columns)}
    names = [clean(str(column.name)).strip() or "unnamed" for column in columns]
    return pd.DataFrame(typed, index=range(len(table))).set_axis(names, axis="columns")


def _typed(column: pd.Series) -> pd.Series:
    if column.dtype == object or column.dtype == "category":
        kind = pd.api.types.infer_dtype(column := column.astype(object))
        if kind == "boolean":
            return column.astype("boolean")
        if kind in ("floating", "mixed-integer-float"):
            column = column.astype("Float64")
        elif kind == "integer" and column.dropna().abs().max() < 2**63:
            return column.astype("Int64")
    if column.dtype.kind in "bi":
        return column
    if column.dtype.kind == "u" and not (column >= 2**63).any():
        return column.astype("Int64")
    if column.dtype.kind == "f":
        return column.astype(float).replace([np.inf, -np.inf], np.nan)
    return pd.Series([_text(value) for value in column.tolist()], dtype=object)


def _text(value: Any) -> str | None:
    value = plain(value)
    if isinstance(value, list | dict):
        value = json.dumps(value, ensure_ascii=False)
    return None if value is None else clean(str(value))


def by_kind(name: str, layer: GeoDataFrame) -> dict[str, GeoDataFrame]:
    """A layer as one layer for each kind of geometry in it. Polygons, or else lines, keep the
    name and the rows with no geometry; the others become NAME_lines and NAME_points."""
    shapes = layer.geometry.to_numpy().copy()
    shapes[shapely.is_empty(shapes)] = None
    kinds = {dimension: _of_dimension(shapes, dimension) for dimension in (2, 1, 0)}
    present = [dimension for dimension in kinds if shapely.is_geometry(kinds[dimension]).any()]
    pieces = {}
    for order, dimension in enumerate(present or [0]):
        rows = shapely.is_geometry(kinds[dimension]) | (shapely.is_missing(shapes) & (order == 0))
        piece = layer[rows].copy()
        piece[layer.geometry.name] = from_shapely(kinds[dimension][rows], crs=layer.crs)
        pieces[f"{name}_{_KINDS[dimension]}" if order else name] = piece
    if len(pieces) > 1:
        notices.warn(
            f"The layer {name} mixes kinds of geometry, so it is split into {', '.join(pieces)}."
        )
    return pieces


def _of_dimension(shapes: np.ndarray, dimension: int) -> np.ndarray:
    """Each shape's points, lines or polygons; None where it has none."""
    kept = shapes.copy()
    kept[shapely.get_dimensions(shapes) != dimension] = None
    for row in np.flatnonzero(
        shapely.get_type_id(shapes) == shapely.GeometryType.GEOMETRYCOLLECTION
    ):
        parts = shapely.get_parts(shapely.get_parts(shapes[row]))
        parts = parts[(shapely.get_dimensions(parts) == dimension) & ~shapely.is_empty(parts)]
        kept[row] = _MULTIPLE[dimension](parts) if len(parts) else None
    return kept
