"""KML placemarks and GPX waypoints.

Read here and not by GDAL, which makes a layer of each folder, adds a dozen display fields to every
row and passes over network links in silence.
"""

import re
from typing import Any
from xml.etree.ElementTree import Element, ParseError

import geopandas as gpd
import shapely
from defusedxml import DefusedXmlException, ElementTree

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.files.reading.options import Setting
from geoint.files.reading.raw import RawTable, from_records
from geoint.files.reading.workbook import chosen_part


def declared_encoding(data: bytes) -> str | None:
    """The encoding that an XML declaration names, if it is one that ASCII could have shown."""
    found = re.match(rb"""\s*<\?xml[^>]*encoding=["'](?!(?i:utf))([\w-]+)""", data[:200])
    return found[1].decode("ascii") if found else None


def read_xml(text: str, label: str, folders: list[Setting]) -> RawTable:
    """Every placemark of a KML file (or of the folder that `--sheet` names), or GPX's waypoints."""
    try:
        root = ElementTree.fromstring(text.lstrip())
    except (ParseError, DefusedXmlException) as error:
        raise InputError(f"{label} is not valid KML: {error}.") from error
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
    if root.tag == "gpx":
        return _waypoints(root, label)
    if root.tag not in ("kml", "Document", "Folder", "Placemark"):
        raise InputError(
            f"{label} is XML ({root.tag}), but not GML, KML or GPX. "
            "Save it as GeoPackage, GeoJSON, xlsx or CSV."
        )
    if root.find(".//NetworkLink") is not None:
        notices.warn(f"{label} links to other files. Only its own placemarks were read.")
    named = {folder.findtext("name", ""): folder for folder in root.iter("Folder")}
    if chosen := chosen_part(label, list(named), folders):
        root = named[chosen]
    placemarks = list(root.iter("Placemark"))
    geometry = gpd.GeoSeries([_geometry(mark) for mark in placemarks], crs="EPSG:4326")
    table = from_records(label, [_fields(mark) for mark in placemarks], geometry)
    table.untyped = True
    return table


def _waypoints(root: Element, label: str) -> RawTable:
    tags = {"name": "name", "ele": "elevation (m)", "desc": "description"}
    records = [
        point.attrib | {tags[child.tag]: child.text for child in point if child.tag in tags}
        for point in root.iter("wpt")
    ]
    return from_records(label, records)


def _fields(placemark: Element) -> dict[str, Any]:
    fields = {child.tag: child.text for child in placemark if child.tag in ("name", "description")}
    fields |= {data.get("name", ""): data.findtext("value") for data in placemark.iter("Data")}
    return fields | {data.get("name", ""): data.text for data in placemark.iter("SimpleData")}


def _geometry(placemark: Element) -> shapely.Geometry | None:
    try:
        parts = [shapely.Point(*_coordinates(point)) for point in placemark.iter("Point")]
        parts += [shapely.LineString(_coordinates(line)) for line in placemark.iter("LineString")]
        parts += [_polygon(polygon) for polygon in placemark.iter("Polygon")]
    except (IndexError, TypeError, ValueError, shapely.errors.ShapelyError):
        return None
    return parts[0] if len(parts) == 1 else shapely.GeometryCollection(parts)


def _polygon(polygon: Element) -> shapely.Polygon:
    shells = [_coordinates(ring) for ring in polygon.iterfind("outerBoundaryIs/LinearRing")]
    holes = [_coordinates(ring) for ring in polygon.iterfind("innerBoundaryIs/LinearRing")]
    return shapely.Polygon(shells[0], holes)


def _coordinates(element: Element) -> list[list[float]]:
    """Longitude and latitude, and the altitude unless KML says that it is not above the sea."""
    mode = (element.findtext("altitudeMode") or "").strip()
    tuples = re.sub(r"\s*,\s*", ",", element.findtext("coordinates", "")).split()
    points = [[float(number) for number in text.split(",")] for text in tuples]
    if mode.startswith("relative") and element.tag == "Point" and any(points[0][2:]):
        notices.warn(
            "A KML altitude relative to the ground was not used, as the ground's height is not "
            "known. Make it absolute, or give it in a column."
        )
    return [point[: 3 if mode == "absolute" else 2] for point in points]
