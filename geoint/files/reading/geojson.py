"""GeoJSON, and plain JSON records.

Read here and not by GDAL, which fetches a linked `crs` from the network and turns text that looks
like a date into one.
"""

import json
from typing import Any

import geopandas as gpd
import numpy as np
import shapely
from shapely.geometry import shape

from geoint.core.errors import InputError
from geoint.files.reading.crs import parse_crs
from geoint.files.reading.raw import RawTable, from_records

_SIMPLE = ("Point", "LineString", "Polygon")
_GEOMETRIES = (*_SIMPLE, *(f"Multi{name}" for name in _SIMPLE), "GeometryCollection")


def read_json(text: str, label: str) -> RawTable:
    """A collection, a feature, a bare geometry, a list of any of them, or one of them a line."""
    items = _documents(text, label)
    crs = _crs(items[0], label) if items else None
    if len(items) == 1 and isinstance(items[0].get("features"), list):
        items = items[0]["features"]
    if not all(isinstance(item, dict) for item in items):
        raise InputError(f"{label} is not GeoJSON: its features are not objects.")
    if not any("geometry" in item or _is_geometry(item) for item in items):
        if items and items[0].get("type") == "Topology":
            raise InputError(f"{label} is TopoJSON. Save it as GeoJSON or GeoPackage.")
        return from_records(label, items)
    members = [item if _is_geometry(item) else item.get("geometry") for item in items]
    geometry = gpd.GeoSeries(_geometries(members), crs=crs)
    return from_records(label, [_properties(item) for item in items], geometry)


def _documents(text: str, label: str) -> list[dict[str, Any]]:
    decoder, found, place = json.JSONDecoder(), [], 0
    try:
        while place < len(text):
            if text[place] in " \t\n\x1e":
                place += 1
                continue
            document, place = decoder.raw_decode(text, place)
            found += document if isinstance(document, list) else [document]
    except (ValueError, RecursionError) as error:
        raise InputError(f"{label} is not valid JSON: {error}.") from error
    if not all(isinstance(item, dict) for item in found):
        raise InputError(f"{label} is JSON, but neither GeoJSON nor a list of records.")
    return found


def _is_geometry(item: dict[str, Any]) -> bool:
    return item.get("type") in _GEOMETRIES and ("coordinates" in item or "geometries" in item)


def _crs(document: dict[str, Any], label: str) -> Any:
    """RFC 7946 has only WGS 84, but the 2008 form of GeoJSON may name another system."""
    member = document.get("crs") if "type" in document else None
    if not member:
        return "EPSG:4326"
    named = _properties(member) if isinstance(member, dict) else {"name": member}
    name = named.get("name") or named.get("code")
    return parse_crs(str(name), f"{label}: its crs") if name else None


def _properties(item: dict[str, Any]) -> dict[str, Any]:
    given = item.get("properties")
    return ({"id": item["id"]} if "id" in item else {}) | (given if isinstance(given, dict) else {})


def _geometries(members: list[Any]) -> Any:
    try:
        if all(member["type"] == "Point" for member in members):
            return shapely.points(np.array([m["coordinates"] for m in members], dtype=float))
    except (KeyError, TypeError, ValueError):
        pass  # some are broken or of another length: go one by one, to tell which
    return [_geometry(member) for member in members]


def _geometry(member: Any) -> shapely.Geometry | None:
    try:
        with np.errstate(invalid="ignore"):
            return shape(member)
    except (AttributeError, LookupError, TypeError, ValueError, shapely.errors.ShapelyError):
        return None
