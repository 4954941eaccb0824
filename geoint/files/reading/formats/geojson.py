"""Features in JSON: GeoJSON, and the form that ArcGIS servers send.

They are read here and not by GDAL, which fetches a linked `crs` from the network and turns text
that looks like a date into one.
"""

from functools import reduce
from typing import Any

import geopandas as gpd
import numpy as np
import pyproj
import shapely
from shapely.geometry import shape

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.files.reading.crs import parse_crs
from geoint.files.reading.raw import RawTable, from_records

_SIMPLE = ("Point", "LineString", "Polygon")
_GEOMETRIES = (*_SIMPLE, *(f"Multi{name}" for name in _SIMPLE), "GeometryCollection")
_STRUCTURE = ("type", "geometry", "geometries", "coordinates", "properties", "crs", "bbox")


def is_feature(item: dict[str, Any]) -> bool:
    """Whether a JSON object is a feature or a bare geometry."""
    has_shape = "geometry" in item and not isinstance(item["geometry"], str)
    return has_shape or _is_geometry(item)


def read_features(
    items: list[dict[str, Any]], holders: list[dict[str, Any]], label: str
) -> RawTable:
    """The table of some features. `holders` are the documents that hold them."""
    systems = [stated_crs(holder, label) for holder in holders]
    if any(system != systems[0] for system in systems):
        raise InputError(f"{label} holds collections in different coordinate systems. Part them.")
    if any(h.get("exceededTransferLimit") or "exceededTransferLimit" in _own(h) for h in holders):
        notices.warn(
            f"{label} says that the server had more features than it sent "
            f"(exceededTransferLimit). Only these {len(items):,} were read. Download the rest."
        )
    members = [item if _is_geometry(item) else item.get("geometry") for item in items]
    geometry = gpd.GeoSeries(_geometries(members), crs=systems[0])
    return from_records(label, [_own(item) for item in items], geometry)


def stated_crs(document: dict[str, Any], label: str) -> pyproj.CRS | None:
    """RFC 7946 has only WGS 84, but the 2008 form of GeoJSON and ArcGIS may name another system."""
    first = next(iter(document.get("features") or ()), document)
    geometry = first.get("geometry") if isinstance(first, dict) else None
    for holder in (document, geometry):
        if isinstance(holder, dict) and isinstance(esri := holder.get("spatialReference"), dict):
            return _esri_crs(esri, label)
    member = document.get("crs") if "type" in document else None
    if not member:
        return None if "attributes" in first else pyproj.CRS("EPSG:4326")
    named = _own(member) if isinstance(member, dict) else {"name": member}
    name = named.get("name") or named.get("code")
    return parse_crs(str(name), f"{label}: its crs") if name else None


def _esri_crs(reference: dict[str, Any], label: str) -> pyproj.CRS | None:
    def code(*keys: str) -> list[str]:
        numbers = [reference[key] for key in keys if isinstance(reference.get(key), int)]
        return [f"{'EPSG' if number < 32768 else 'ESRI'}:{number}" for number in numbers[:1]]

    flat = code("latestWkid", "wkid")
    name = "+".join(flat + code("latestVcsWkid", "vcsWkid")) if flat else reference.get("wkt")
    return parse_crs(str(name), f"{label}: its spatialReference") if name else None


def _is_geometry(item: dict[str, Any]) -> bool:
    return item.get("type") in _GEOMETRIES and ("coordinates" in item or "geometries" in item)


def _own(item: dict[str, Any]) -> dict[str, Any]:
    """A feature's values. A record that has no member for them holds them beside its geometry."""
    given = item.get("properties", item.get("attributes"))
    if given is None:
        given = {k: v for k, v in item.items() if k not in _STRUCTURE}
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
            return shape(member) if "type" in member else _esri_geometry(member)
    except (AttributeError, LookupError, TypeError, ValueError, shapely.errors.ShapelyError):
        return None


def _esri_geometry(member: dict[str, Any]) -> shapely.Geometry:
    if "rings" in member:  # shells and holes come in one list, and a place in two rings is a hole
        rings = [shapely.Polygon([point[:2] for point in ring]) for ring in member["rings"]]
        return reduce(shapely.symmetric_difference, shapely.make_valid(rings))
    size = 2 if member.get("hasM") and not member.get("hasZ") else 3  # a measure is no height
    if "paths" in member:
        return shapely.MultiLineString([[p[:size] for p in path] for path in member["paths"]])
    if "points" in member:
        return shapely.MultiPoint([point[:size] for point in member["points"]])
    return shapely.Point([float(member[key]) for key in "xyz" if member.get(key) is not None])
