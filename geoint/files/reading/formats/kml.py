"""KML placemarks and tracks, and GPX waypoints, routes and tracks.

They are read here and not by GDAL, which makes a layer of each folder, adds a dozen display fields
to every row and passes over network links in silence.
"""

import html
import re
from collections.abc import Iterator
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

import geopandas as gpd
import shapely
from defusedxml import DefusedXmlException, ElementTree

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.core.wording import counted
from geoint.files.reading.formats.layers import read_gml
from geoint.files.reading.formats.parts import Wanted, chosen_part
from geoint.files.reading.raw import RawTable, from_records

_GPX_PARTS = {"wpt": "waypoints", "rte": "routes", "trk": "tracks"}
_GPX_HEADERS = {"name": "name", "ele": "altitude (m)", "desc": "description", "time": "time"}
_TABLE_ROW = re.compile(
    r"(?i)<tr[^<>]*>\s*<t[dh][^<>]*>([^<]+)</t[dh]>\s*<td[^<>]*>([^<]*)</td>\s*</tr>"
)
_NO_MODE = (
    "its altitudes have no altitudeMode. They were taken as above sea level, as GIS programs write "
    "them. If they are not, add a column"
)
_NOT_ABSOLUTE = (
    "altitudes that are clamped to the ground or relative to it were not used. Set altitudeMode to "
    "absolute, or add a column"
)


def declared_encoding(data: bytes) -> str | None:
    """The encoding that an XML declaration names, if it is one that ASCII could have shown."""
    found = re.match(rb"""\s*<\?xml[^>]*encoding=["'](?!(?i:utf))([\w-]+)""", data[:200])
    return found[1].decode("ascii") if found else None


def read_xml(text: str, label: str, wanted: Wanted) -> RawTable:
    """The features of a KML, GPX or GML file."""
    try:
        root = ElementTree.fromstring(text.lstrip())
    except (SyntaxError, DefusedXmlException) as error:  # the parser's errors are SyntaxErrors
        raise InputError(f"{label} is not valid KML, GPX or GML: {error}.") from error
    if root.tag.rpartition("}")[2] == "FeatureCollection":
        return read_gml(root, label, wanted)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag == "gpx":
        return _read_gpx(root, label, wanted)
    if root.tag not in ("kml", "Document", "Folder", "Placemark"):
        raise InputError(
            f"{label} is XML ({root.tag}), but not GML, KML or GPX. "
            "Save it as GeoPackage, GeoJSON, xlsx or CSV."
        )
    return _read_kml(root, label, wanted)


def _warn_of_track(label: str, count: int, wanted: Wanted) -> None:
    if count > 1 and wanted.shape == "Point":
        notices.warn(
            f"{label} has a track or route of {counted(count, 'point')}. Each point counts as one "
            f"of the {wanted.flags.noun}, as if all were there at the same time."
        )


def _read_gpx(root: Element, label: str, wanted: Wanted) -> RawTable:
    records, parts = [], []
    for item in root:
        points = [e for e in item.iter() if e.tag in ("wpt", "rtept", "trkpt")]
        title = item.findtext("name") if item.tag != "wpt" else None
        for number, point in enumerate(points, 1):
            own = {_GPX_HEADERS[e.tag]: e.text for e in point if e.tag in _GPX_HEADERS}
            records.append(point.attrib | ({"name": f"{title} {number}"} if title else {}) | own)
            parts.append(_GPX_PARTS.get(item.tag, item.tag))
    table = from_records(label, records)
    if chosen := chosen_part(label, list(dict.fromkeys(parts)), wanted):
        table = table.without([p != chosen for p in parts], f"not among the {chosen} (--sheet)")
        parts = [part for part in parts if part == chosen]
    _warn_of_track(label, len(parts) - parts.count("waypoints"), wanted)
    return table


class _Feature(NamedTuple):
    placemark: Element
    fields: dict[str, Any]
    geometry: shapely.Geometry | None
    in_track: bool


def _read_kml(root: Element, label: str, wanted: Wanted) -> RawTable:
    if root.find(".//NetworkLink") is not None:
        notices.warn(f"{label} links to other files. Only its own placemarks were read.")
    doubts: set[str] = set()
    features = [one for mark in root.iter("Placemark") for one in _features(mark, doubts)]
    geometry = gpd.GeoSeries([feature.geometry for feature in features], crs="EPSG:4326")
    table = from_records(label, [feature.fields for feature in features], geometry)
    table.untyped, table.altitude_doubts = True, sorted(doubts)
    folders: dict[str, list[Element]] = {}
    for folder in root.iter("Folder"):
        folders.setdefault(folder.findtext("name", "").strip(), []).append(folder)
    if chosen := chosen_part(label, list(folders), wanted):
        namesakes = [f for n, all_ in folders.items() if n.lower() == chosen.lower() for f in all_]
        inside = {mark for folder in namesakes for mark in folder.iter("Placemark")}
        outside = [feature.placemark not in inside for feature in features]
        table = table.without(outside, f"not in a folder called {chosen!r} (--sheet)")
        features = [feature for feature in features if feature.placemark in inside]
    _warn_of_track(label, sum(feature.in_track for feature in features), wanted)
    return table


def _features(placemark: Element, doubts: set[str]) -> Iterator[_Feature]:
    """A placemark as one feature, or as one for each point of its tracks."""
    fields = _fields(placemark)
    tracks = list(placemark.iter("Track"))
    geometry = _geometry(placemark, doubts)
    if not tracks or geometry is None or not geometry.is_empty:
        yield _Feature(placemark, fields, geometry, False)
    count = 0
    for track in tracks:
        mode = track.findtext("altitudeMode") or placemark.findtext("MultiTrack/altitudeMode")
        series = {a.get("name", ""): a.findall("value") for a in track.iter("SimpleArrayData")}
        series["time"] = track.findall("when")
        for index, coord in enumerate(track.findall("coord")):
            count += 1
            own = {key: cells[index].text for key, cells in series.items() if index < len(cells)}
            own["name"] = f"{fields.get('name') or 'track'} {count}"
            try:
                point = shapely.Point(_point((coord.text or "").split(), mode, doubts))
            except (TypeError, ValueError, shapely.errors.ShapelyError):
                point = None
            yield _Feature(placemark, fields | own, point, True)


def _fields(placemark: Element) -> dict[str, Any]:
    fields = {child.tag: child.text for child in placemark if child.tag in ("name", "description")}
    for row in _TABLE_ROW.findall(fields.get("description") or ""):  # as ArcGIS exports attributes
        key, text = (html.unescape(cell).strip() for cell in row)
        fields.setdefault(key, None if text == "<Null>" else text)
    fields |= {data.get("name", ""): data.findtext("value") for data in placemark.iter("Data")}
    return fields | {data.get("name", ""): data.text for data in placemark.iter("SimpleData")}


def _geometry(placemark: Element, doubts: set[str]) -> shapely.Geometry | None:
    try:
        parts = [shapely.Point(*_coordinates(e, doubts)) for e in placemark.iter("Point")]
        parts += [shapely.LineString(_coordinates(e, doubts)) for e in placemark.iter("LineString")]
        parts += [_polygon(polygon) for polygon in placemark.iter("Polygon")]
    except (IndexError, TypeError, ValueError, shapely.errors.ShapelyError):
        return None
    return parts[0] if len(parts) == 1 else shapely.GeometryCollection(parts)


def _polygon(polygon: Element) -> shapely.Polygon:
    shells, holes = (
        [[p[:2] for p in _coordinates(ring, set())] for ring in polygon.iterfind(path)]
        for path in ("outerBoundaryIs/LinearRing", "innerBoundaryIs/LinearRing")
    )
    return shapely.Polygon(shells[0], holes)


def _coordinates(element: Element, doubts: set[str]) -> list[list[float]]:
    tuples = re.sub(r"\s*,\s*", ",", element.findtext("coordinates", "")).split()
    return [_point(text.split(","), element.findtext("altitudeMode"), doubts) for text in tuples]


def _point(texts: list[str], mode: str | None, doubts: set[str]) -> list[float]:
    """Longitude, latitude and the altitude, which is NaN unless it is above sea level."""
    lon, lat, *rest = map(float, texts)
    mode = (mode or "").strip()
    if mode == "absolute" and rest:
        return [lon, lat, rest[0]]
    if any(rest):
        doubts.add(_NOT_ABSOLUTE if mode else _NO_MODE)
    return [lon, lat, rest[0] if any(rest) and not mode else float("nan")]
