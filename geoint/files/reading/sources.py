"""Opening a source by what it holds, whatever its name ends in."""

import gzip
import io
import os
import shutil
import tempfile
import zipfile
import zlib
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import TypeAlias
from xml.etree.ElementTree import ParseError

import pandas as pd
from defusedxml import DefusedXmlException

from geoint.core import limits, notices
from geoint.core.errors import InputError
from geoint.files.reading.delimited import read_delimited
from geoint.files.reading.geojson import read_json
from geoint.files.reading.grid import Recognise
from geoint.files.reading.kml import declared_encoding, read_xml
from geoint.files.reading.layers import is_layer, read_gml, read_layer
from geoint.files.reading.options import Setting
from geoint.files.reading.paths import checked_path, decode
from geoint.files.reading.raw import RawTable, from_frame
from geoint.files.reading.workbook import chosen_part, only_part, read_workbook

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame

_ZIP, _GZIP, _XLS = b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0"
_WORKBOOK_MEMBERS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_PACKED_SUFFIXES = (  # in order of preference, since a shapefile often comes with a CSV of notes
    (".shp", ".gpkg", ".fgb", ".geojson", ".kml", ".gml", ".tab", ".mif"),
    (".csv", ".tsv", ".json"),
    (".txt",),
)
_FORMATS = (
    "CSV, xlsx, xls, ods, GeoJSON, GeoPackage, shapefile, FlatGeobuf, MapInfo, GML, KML and GPX"
)
_DAMAGE = (
    zipfile.BadZipFile,
    gzip.BadGzipFile,
    zlib.error,
    EOFError,
    ParseError,
    DefusedXmlException,
)
_OTHER_FORMATS = (
    b"%PDF",
    b"PAR1",
    b"II*\x00",
    b"MM\x00*",
    b"\x89PNG",
    b"!table",
    b"7z\xbc",
    b"Rar!",
)


@dataclass(frozen=True)
class Wanted:
    """What helps to find the table in a file: its headers, its kind of geometry, and the flags."""

    noun: str
    recognise: Recognise
    shape: str
    sheets: list[Setting]
    encoding: str | None


def open_source(source: Source, wanted: Wanted) -> RawTable:
    """The raw table in a file or a frame."""
    if isinstance(source, pd.DataFrame):
        return from_frame(f"the {wanted.noun} table", source)
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"{wanted.noun} must be a path, a DataFrame or a GeoDataFrame, "
            f"not {type(source).__name__}."
        )
    path, label = checked_path(source), os.fspath(source)
    try:
        return _read_file(path, label, wanted, unpack=True)
    except _DAMAGE as error:
        raise InputError(f"{label} is damaged or incomplete: {error}.") from error


def _read_file(path: Path, label: str, wanted: Wanted, *, unpack: bool) -> RawTable:
    with path.open("rb") as file:
        start = file.read(4096)
    if is_layer(start):
        return read_layer(path, label, wanted.shape, wanted.sheets, wanted.encoding)
    if start.startswith(_OTHER_FORMATS):
        raise InputError(f"{label} is in a format that geoint does not read. It reads {_FORMATS}.")
    data = path.read_bytes()
    if unpack and start.startswith(_ZIP):
        return _read_zip(data, label, wanted)
    if start.startswith(_XLS):
        return read_workbook(data, label, wanted.recognise, wanted.sheets)
    if start.startswith(_GZIP):
        data = gzip.GzipFile(fileobj=io.BytesIO(data)).read(limits.FILE_BYTES.most + 1)
        limits.FILE_BYTES.check(len(data), f"{label}, unpacked", "Split it into several.")
    text = decode(data, label, wanted.encoding or declared_encoding(data))
    opening = "".join(text[:1000].split())
    named_json = path.suffix.lower() in (".json", ".geojson")
    if opening.startswith(("{", "[{", "[[", "[]")) or (named_json and "{" in opening):
        return read_json(text, label)
    if opening.startswith("<") and opening.partition(">")[0].count(",") == 0:
        gml = read_gml(text, label, wanted.shape, wanted.sheets)
        return gml or read_xml(text, label, wanted.sheets)
    return read_delimited(text, label, wanted.recognise)


def _read_zip(data: bytes, label: str, wanted: Wanted) -> RawTable:
    """A workbook, a KMZ, or a zipped shapefile or table. No member's name becomes a path."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive, tempfile.TemporaryDirectory() as folder:
        size = sum(member.file_size for member in archive.infolist())
        limits.FILE_BYTES.check(size, f"{label}, unpacked", "Split it into several.")
        if _WORKBOOK_MEMBERS & set(archive.namelist()):
            return read_workbook(data, label, wanted.recognise, wanted.sheets)
        main = PurePosixPath(_main_member(archive, label, wanted))
        for name in archive.namelist():
            member = PurePosixPath(name)
            if member.with_suffix("") == main.with_suffix("") and member.suffix[1:].isalnum():
                _extract(archive, name, Path(folder, "layer" + member.suffix.lower()), label)
        return _read_file(Path(folder, "layer" + main.suffix.lower()), label, wanted, unpack=False)


def _main_member(archive: zipfile.ZipFile, label: str, wanted: Wanted) -> str:
    members = [name for name in archive.namelist() if not PurePosixPath(name).name.startswith(".")]
    if "doc.kml" in members:
        return "doc.kml"
    for suffixes in _PACKED_SUFFIXES:
        if names := [name for name in members if name.lower().endswith(suffixes)]:
            if len(names) == 1:
                return names[0]
            name = chosen_part(label, names, wanted.sheets) or only_part(label, names, "file")
            notices.note(f"{label}: read {name!r}.")
            return name
    raise InputError(f"{label} holds no shapefile, GeoPackage, GeoJSON, KML or CSV file.")


def _extract(archive: zipfile.ZipFile, name: str, target: Path, label: str) -> None:
    try:
        with archive.open(name) as packed, target.open("wb") as file:
            shutil.copyfileobj(packed, file)
    except RuntimeError as error:  # a password, or a method that zipfile lacks
        raise InputError(f"{label} cannot be unpacked here. Unpack it first.") from error
