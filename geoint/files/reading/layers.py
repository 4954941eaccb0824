"""GeoPackage, shapefile, FlatGeobuf, MapInfo and GML, through GDAL.

GDAL opens whatever it recognises, and some of its formats are pointers to other files or to
servers. So it is handed only files whose first bytes show them to be one of these.
"""

import glob
import re
import shutil
import sqlite3
import tempfile
import warnings
from contextlib import closing
from pathlib import Path

import pyogrio
from defusedxml import ElementTree
from pyogrio.errors import DataLayerError, DataSourceError
from shapely.errors import ShapelyError

from geoint.core import limits, notices
from geoint.core.errors import InputError
from geoint.files.reading.options import Setting
from geoint.files.reading.raw import RawTable, from_frame
from geoint.files.reading.workbook import chosen_part, only_part

_SQLITE, _SHAPEFILE, _FLATGEOBUF = b"SQLite format 3\x00", b"\x00\x00\x27\x0a", b"fgb\x03fgb"
_MAPINFO = re.compile(rb"(?is)\s*(version\s+\d+\s.*\bcolumns\s|!table\s.*\btype\s+native\b)")
_POINTERS = re.compile(rb"(?i)<ogr|<gdal|<wfs_|create\s+view|isseamless")


def is_layer(start: bytes) -> bool:
    """Whether a file that begins with these few thousand bytes is for `read_layer`."""
    if _MAPINFO.match(start):
        return not _POINTERS.search(start)
    return start.startswith((_SQLITE, _SHAPEFILE, _FLATGEOBUF))


def read_gml(text: str, label: str, shape: str, layers: list[Setting]) -> RawTable | None:
    """A GML feature collection, with its links to schemas and features cut; None for other XML."""
    if not re.search(r"<([\w.-]+:)?FeatureCollection\b", text[:4096]):
        return None
    root = ElementTree.fromstring(text.lstrip())
    if root.tag.rpartition("}")[2] != "FeatureCollection":
        return None
    for element in root.iter():
        for name in [key for key in element.attrib if key.lower().endswith(("location", "href"))]:
            del element.attrib[name]
    content = ElementTree.tostring(root, encoding="utf-8")
    if re.search(rb"(?i)<ogr[vw]|<gdal|<wfs_", content):
        return None
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "layer.gml")).write_bytes(content)
        return _read(path, label, shape, layers, None)


def read_layer(
    path: Path, label: str, shape: str, layers: list[Setting], encoding: str | None
) -> RawTable:
    """The chosen layer, or the only one whose geometry has the `shape` wanted (`Point`...)."""
    if "!" in str(path) or ";" in path.name:  # pyogrio would cut the path there, as if a URL
        with tempfile.TemporaryDirectory() as folder:
            for part in path.parent.glob(glob.escape(path.stem) + ".*"):
                if part.stem == path.stem and part.is_file():
                    shutil.copyfile(part, Path(folder, "layer" + part.suffix))
            return _read(Path(folder, "layer" + path.suffix), label, shape, layers, encoding)
    return _read(path, label, shape, layers, encoding)


def _read(
    path: Path, label: str, shape: str, layers: list[Setting], encoding: str | None
) -> RawTable:
    with path.open("rb") as file:
        start = file.read(16)
    try:
        if start.startswith(_SQLITE):
            _refuse_linked_tables(path, label)
        if start.startswith(_SHAPEFILE):
            _check_companions(path, label)
        with warnings.catch_warnings(record=True) as said:
            warnings.simplefilter("always", RuntimeWarning)
            name = _layer_name(path, label, shape, layers)
            count = pyogrio.read_info(path, layer=name)["features"]
            limits.ROWS.check(count, label, "Split it into several.")
            encoding = encoding if start.startswith(_SHAPEFILE) else None
            frame = pyogrio.read_dataframe(path, layer=name, encoding=encoding, on_invalid="fix")
    except (DataSourceError, DataLayerError, ShapelyError, sqlite3.Error, UnicodeError) as error:
        raise InputError(f"{label} is damaged or incomplete: {error}") from error
    for warning in said:
        if warning.category is RuntimeWarning:
            notices.warn(f"{label}: {warning.message}")
    return from_frame(label, frame, "feature")


def _layer_name(path: Path, label: str, shape: str, layers: list[Setting]) -> str:
    kinds = {name: kind for name, kind in pyogrio.list_layers(path) if name != "layer_styles"}
    if not kinds:
        raise InputError(f"{label} has no vector layer.")
    fitting = [name for name, kind in kinds.items() if shape in str(kind) or kind == "Unknown"]
    name = chosen_part(label, list(kinds), layers) or only_part(label, fitting or [*kinds], "layer")
    if len(kinds) > 1:
        notices.note(f"{label}: read layer {name!r}.")
    return name


def _refuse_linked_tables(path: Path, label: str) -> None:
    with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro&immutable=1", uri=True)) as database:
        query = "SELECT name FROM sqlite_master WHERE rootpage = 0 AND sql LIKE '%VirtualOGR%'"
        if linked := database.execute(query).fetchone():
            raise InputError(f"{label}: its table {linked[0]!r} links to another source.")


def _check_companions(path: Path, label: str) -> None:
    for suffix in (".shx", ".dbf"):
        if not any(path.with_suffix(case).is_file() for case in (suffix, suffix.upper())):
            raise InputError(
                f"{label}: its {suffix} file is missing. A shapefile is several files; keep the "
                ".shp, .shx, .dbf and .prj together."
            )
