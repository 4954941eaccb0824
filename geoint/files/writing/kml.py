"""KML and KMZ for Google Earth: a folder to a layer, styled as on the maps."""

import html
import io
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from geoint.drawing.figures import Field
from geoint.drawing.report.tables import column_text, heading, telling_columns
from geoint.drawing.style import INK, Style
from geoint.files.result_data import ResultData
from geoint.files.writing.attributes import clean, distinct, flat
from geoint.files.writing.looks import MOST_LABELLED, Look, look_of
from geoint.files.writing.rasters import rasters_of
from geoint.files.writing.text import rounded

_ICONS = {  # Google Earth's own
    "circle": "shaded_dot",
    "triangle": "triangle",
    "diamond": "open-diamond",
    "square": "square",
    "star": "star",
    "cross": "forbidden",
}
_ICON_FOLDER = "https://maps.google.com/mapfiles/kml/shapes"
_FIELD_TYPES = {"b": "bool", "i": "int", "f": "double"}
_RESERVED = (  # GDAL reads these from a placemark's own elements
    *("id", "name", "description", "timestamp", "begin", "end", "altitudeMode", "tessellate"),
    *("extrude", "visibility", "drawOrder", "icon", "snippet"),
)
_MOST_BALLOON_VALUES = 300_000
_OVERLAY_PIXELS = 2048


def write_kml(result: ResultData, path: Path) -> None:
    """By the path's suffix. A KMZ also holds the level fields, as pictures on the ground."""
    if path.suffix == ".kml":
        with path.open("w", encoding="utf-8", newline="\n") as file:
            file.writelines(_document(result, []))
        return
    overlays = [each for name, field in result.fields.items() for each in _overlays(name, field)]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        with io.TextIOWrapper(archive.open("doc.kml", "w"), "utf-8", newline="\n") as file:
            file.writelines(_document(result, [overlay for overlay, _, _ in overlays]))
        for _, name, picture in overlays:
            archive.writestr(name, picture)


def _xml(text: Any) -> str:
    return html.escape(clean(str(text)), quote=False)


def _shown(text: Any) -> str:
    """Text for a balloon, which is HTML inside XML, and in which `$[name]` is a variable."""
    return _xml(_xml(text).replace("$", "&#36;"))


def _document(result: ResultData, overlays: list[str]) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">\n'
    yield f"<Document><name>geoint {_xml(result.record.command)}</name><open>1</open>"
    yield f"<description>{_shown(f'{result.verdict}. {result.sheet.footer}')}</description>\n"
    for name, layer in result.layers.items():
        look, labelled = look_of(name, layer, result.figures.values()), len(layer) <= MOST_LABELLED
        titles, data = _data(name, layer)
        yield f"<Document><name>{name}</name>\n"  # in a KMZ, GDAL finds no schema for a Folder
        yield _style(f"{name}-usual", look.style, labelled)
        yield _style(f"{name}-fails", look.failing, labelled) if look.failing else ""
        yield _schema(name, data)
        yield from _placemarks(name, layer, look, titles, data)
        yield "</Document>\n"
    if overlays:
        yield f"<Folder><name>fields</name>\n{''.join(overlays)}</Folder>\n"
    yield "</Document></kml>\n"


def _data(name: str, layer: GeoDataFrame) -> tuple[list[Any], pd.DataFrame]:
    """The placemarks' names, and their other columns."""
    columns = flat(layer)
    titles = [None] * len(layer)
    if list(columns).count("name") == 1:
        titles = columns.pop("name").tolist()
    return titles, distinct(columns, f"the KML's {name}", _RESERVED)


def _colour(colour: str, opacity: float = 1.0) -> str:
    """In KML's order, with white for ink, which would be lost on aerial pictures."""
    rgb = bytes.fromhex("FFFFFF" if colour == INK else colour[1:])
    return f"<color>{round(255 * opacity):02x}{rgb[::-1].hex()}</color>"


def _style(name: str, style: Style, labelled: bool) -> str:
    return (
        f'<Style id="{name}"><IconStyle>{_colour(style.colour)}'
        f"<scale>{max(style.size / 9, 0.5):.2f}</scale>"
        f"<Icon><href>{_ICON_FOLDER}/{_ICONS[style.marker]}.png</href></Icon></IconStyle>"
        f"<LabelStyle><scale>{0.8 if labelled else 0}</scale></LabelStyle>"
        f"<LineStyle>{_colour(style.colour)}<width>{2 * style.line_width:g}</width></LineStyle>"
        f"<PolyStyle>{_colour(style.colour, style.fill_opacity)}</PolyStyle>"
        "<BalloonStyle><text>$[description]</text></BalloonStyle></Style>\n"
    )


def _schema(name: str, data: pd.DataFrame) -> str:
    def kind(column: pd.Series) -> str:
        wide = column.dtype.kind == "i" and (column.astype(float).abs() >= 2**31).any()
        return "string" if wide else _FIELD_TYPES.get(column.dtype.kind, "string")

    fields = (f'<SimpleField name="{html.escape(n)}" type="{kind(c)}"/>' for n, c in data.items())
    return f'<Schema name="{name}" id="{name}-data">{"".join(fields)}</Schema>\n'


def _placemarks(
    name: str, layer: GeoDataFrame, look: Look, titles: list[Any], data: pd.DataFrame
) -> Iterator[str]:
    passes = data["passes"].fillna(False).tolist() if look.failing else [True] * len(layer)
    most = max(_MOST_BALLOON_VALUES // max(len(layer), 1), 3)
    balloons = [_balloon_rows(column) for column in telling_columns(layer, most)]
    values = [_simple_data(column) for _, column in data.items()]
    for row, shape in enumerate(_geometries(layer.geometry.to_numpy())):
        title = "" if pd.isna(titles[row]) else f"<name>{_xml(titles[row])}</name>"
        yield (
            f'<Placemark>{title}<Snippet maxLines="0"/><description>&lt;table&gt;'
            f"{''.join(column[row] for column in balloons)}&lt;/table&gt;</description>"
            f"<styleUrl>#{name}-{'usual' if passes[row] else 'fails'}</styleUrl>"
            f'<ExtendedData><SchemaData schemaUrl="#{name}-data">'
            f"{''.join(column[row] for column in values)}</SchemaData></ExtendedData>"
            f"{shape}</Placemark>\n"
        )


def _balloon_rows(column: pd.Series) -> list[str]:
    words, unit = heading(column.name)
    start = _xml("<tr><td><b>") + _shown(words) + _xml("</b></td><td>")
    end = _xml(f" {unit}</td></tr>")
    return ["" if text == "-" else start + _shown(text) + end for text in column_text(column)]


def _simple_data(column: pd.Series) -> list[str]:
    start = f'<SimpleData name="{html.escape(str(column.name))}">'
    text: Any = {"b": int, "O": _xml}.get(column.dtype.kind, repr)
    return [
        "" if missing else f"{start}{text(value)}</SimpleData>"
        for value, missing in zip(column.tolist(), column.isna().tolist(), strict=True)
    ]


def _geometries(shapes: np.ndarray) -> list[str]:
    """Points are many and alike, so they are written all at once."""
    shapes = rounded(shapes)
    is_point = (shapely.get_type_id(shapes) == 0) & ~shapely.is_empty(shapes)
    points = iter(shapely.get_coordinates(shapes[is_point]).tolist())
    return [
        f"<Point>{_coordinates([next(points)])}</Point>" if point else _geometry(shape)
        for shape, point in zip(shapes, is_point.tolist(), strict=True)
    ]


def _coordinates(points: list[list[float]]) -> str:
    return f"<coordinates>{' '.join(f'{lon!r},{lat!r}' for lon, lat in points)}</coordinates>"


def _geometry(shape: shapely.Geometry | None) -> str:
    if shape is None or shape.is_empty:
        return ""
    if hasattr(shape, "geoms"):
        return f"<MultiGeometry>{''.join(map(_geometry, shape.geoms))}</MultiGeometry>"
    kind = shape.geom_type
    if kind == "Polygon":
        body = f"<outerBoundaryIs>{_geometry(shape.exterior)}</outerBoundaryIs>" + "".join(
            f"<innerBoundaryIs>{_geometry(hole)}</innerBoundaryIs>" for hole in shape.interiors
        )
    else:
        body = _coordinates(shapely.get_coordinates(shape).tolist())
    on_ground = "<tessellate>1</tessellate>" if kind in ("LineString", "Polygon") else ""
    return f"<{kind}>{on_ground}{body}</{kind}>"


def _overlays(name: str, field: Field) -> Iterator[tuple[str, str, bytes]]:
    """Each side of a field as its element, the name of its picture, and the picture."""
    from matplotlib.colors import Normalize
    from PIL import Image

    from geoint.drawing.colours import colour_map

    scale = field.scale
    colours, shares = colour_map(scale), Normalize(scale.low, scale.high)
    about = f"{scale.label}, from {scale.low:g} to {scale.high:g}, coloured as on the map."
    for number, side in enumerate(rasters_of(field), 1):
        west, east = max(side.west, -180), min(side.east, 180)
        south, north = max(side.south, -90), min(side.north, 90)
        left, right = ((lon - side.west) / side.lon_step for lon in (west, east))
        top, bottom = ((side.north - lat) / side.lat_step for lat in (north, south))
        rows, columns = side.values.shape
        size = min(2 * columns, _OVERLAY_PIXELS), min(2 * rows, _OVERLAY_PIXELS)
        image = Image.fromarray(colours(shares(side.values), bytes=True))
        box = left, top, min(right, columns), min(bottom, rows)
        image.resize(size, Image.Resampling.NEAREST, box).save(picture := io.BytesIO(), "PNG")
        file = f"files/{name}_{number}.png"
        element = (
            f"<GroundOverlay><name>{name}</name><description>{_shown(about)}</description>"
            f"{_colour('#FFFFFF', 0.7)}<Icon><href>{file}</href></Icon><LatLonBox>"
            f"<north>{north}</north><south>{south}</south><east>{east}</east><west>{west}</west>"
            "</LatLonBox></GroundOverlay>\n"
        )
        yield element, file, picture.getvalue()
