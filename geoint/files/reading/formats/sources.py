"""Opening a source by what it holds, whatever its name ends in."""

import contextlib
import gzip
import os
import re
import tempfile
import zipfile
import zlib
from pathlib import Path, PurePosixPath
from typing import IO, TypeAlias

import pandas as pd

from geoint.core import limits
from geoint.core.errors import InputError
from geoint.files.reading.formats.delimited import read_delimited
from geoint.files.reading.formats.json_records import read_json
from geoint.files.reading.formats.kml import declared_encoding, read_xml
from geoint.files.reading.formats.layers import is_layer, read_layer
from geoint.files.reading.formats.parts import Wanted, chosen_part, only_part, warn_of_other_parts
from geoint.files.reading.formats.workbook import read_workbook
from geoint.files.reading.paths import checked_path, decode, is_geodatabase
from geoint.files.reading.raw import RawTable, from_frame
from geoint.files.reading.sizes import SPLIT_IT, check_records, pieces

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame

_ZIP, _GZIP, _XLS = b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0"
_WORKBOOK_MEMBERS = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_CATALOGUE = "a00000001.gdbtable"  # stands for its File Geodatabase
_PACKED_ENDINGS = (  # in order of preference, since a shapefile often comes with a CSV of notes
    (".shp", ".gpkg", ".fgb", ".geojson", ".kml", ".gml", ".tab", ".mif", _CATALOGUE),
    (".csv", ".tsv", ".json"),
    (".gpx", ".topojson"),
    (".txt",),
)
_FORMATS = (
    "CSV, xlsx, xls, ods, JSON, GeoJSON, TopoJSON, GeoPackage, shapefile, File Geodatabase, "
    "FlatGeobuf, MapInfo, GML, KML and GPX"
)
_DAMAGE = (zipfile.BadZipFile, gzip.BadGzipFile, zlib.error, EOFError)
_OTHER_FORMATS = (
    *(b"%PDF", b"PAR1", b"II*\x00", b"MM\x00*"),
    *(b"\x89PNG", b"!table", b"7z\xbc", b"Rar!"),
)


def open_source(source: Source, wanted: Wanted) -> RawTable:
    """The raw table in a file or a frame."""
    if isinstance(source, pd.DataFrame):
        return from_frame(f"the {wanted.flags.noun} table", source)
    if not isinstance(source, str | os.PathLike):
        raise InputError(
            f"{wanted.flags.noun} must be a path, a DataFrame or a GeoDataFrame, "
            f"not {type(source).__name__}."
        )
    path, label = checked_path(source), os.fspath(source)
    try:
        with tempfile.TemporaryDirectory() as folder:
            return _read_packed(path, label, wanted, Path(folder))
    except _DAMAGE as error:
        raise InputError(f"{label} is damaged or incomplete: {error}.") from error
    except MemoryError:
        pass  # leaving this block frees what was read, so that there is room for the message
    raise InputError(f"{label} is too large for this computer's memory. {SPLIT_IT}")


def _start(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(4096)


def _read_packed(path: Path, label: str, wanted: Wanted, folder: Path) -> RawTable:
    """Read a file, after unpacking it into `folder` if it is packed."""
    if path.suffix.lower() in ("", ".gdbtable", ".gdbtablx") and is_geodatabase(path.parent):
        path = path.parent
    if path.is_dir():
        return read_layer(path, label, wanted)
    start = _start(path)
    if start.startswith(_ZIP):
        return _read_zip(path, label, wanted, folder)
    if start.startswith(_GZIP):
        with gzip.open(path) as packed:
            path = _unpack(packed, folder / f"layer{Path(path.stem).suffix}", label)
    return _read_file(path, label, wanted)


def _read_file(path: Path, label: str, wanted: Wanted) -> RawTable:
    start = _start(path)
    if is_layer(start):
        return read_layer(path, label, wanted)
    if start.startswith(_OTHER_FORMATS):
        raise InputError(f"{label} is in a format that geoint does not read. It reads {_FORMATS}.")
    if start.startswith(_XLS):
        return read_workbook(path, label, wanted)
    check_records(path, label)
    text = decode(path.read_bytes(), label, wanted.flags.encoding or declared_encoding(start))
    opening = "".join(text[:1000].split())
    named_json = path.suffix.lower() in (".json", ".geojson")
    if opening.startswith(("{", "[{", "[[", "[]")) or (named_json and "{" in opening):
        return read_json(text, label, wanted)
    if opening.startswith("<") and opening.partition(">")[0].count(",") == 0:
        return read_xml(text, label, wanted)
    return read_delimited(text, label, wanted)


def _read_zip(path: Path, label: str, wanted: Wanted, folder: Path) -> RawTable:
    """A workbook, a KMZ, or a zipped vector file or table. No member's path is used on disk."""
    with zipfile.ZipFile(path) as archive:
        size = sum(member.file_size for member in archive.infolist())
        limits.FILE_BYTES.check(size, f"{label}, unpacked", SPLIT_IT)
        if _WORKBOOK_MEMBERS & set(archive.namelist()):
            return read_workbook(path, label, wanted)
        names = [name for name in archive.namelist() if PurePosixPath(name).name[:1] != "."]
        chosen, others = _main_member(archive, names, label, wanted)
        main = PurePosixPath(chosen)
        for name in names:
            if target := _name_on_disk(PurePosixPath(name), main):
                _extract(archive, name, folder / target, label)
    if main.name == _CATALOGUE:
        table = read_layer(folder, label, wanted)
    else:
        table = _read_file(folder / f"layer{main.suffix.lower()}", label, wanted)
    table.unread_parts += others
    return table


def _main_member(
    archive: zipfile.ZipFile, names: list[str], label: str, wanted: Wanted
) -> tuple[str, list[str]]:
    """The member to read, and the others that could hold a table."""
    groups = [[n for n in names if n.lower().endswith(endings)] for endings in _PACKED_ENDINGS]
    tables = [name for group in groups for name in group]
    if not tables:
        raise InputError(f"{label} holds no file in a format that geoint reads ({_FORMATS}).")
    likely = ["doc.kml"] if "doc.kml" in names else next(filter(None, groups))
    by_name = any(setting.value in tables for setting in wanted.flags.sheet)
    offered = tables if by_name else likely  # otherwise --sheet may be meant for a layer inside
    chosen = chosen_part(label, offered, wanted) if len(offered) > 1 or by_name else None
    main = chosen or only_part(label, likely, "file")
    others = [name for name in tables if name != main]
    if not chosen:
        warn_of_other_parts(label, main, [n for n in others if _has_records(archive, n, wanted)])
    return main, others


def _has_records(archive: zipfile.ZipFile, name: str, wanted: Wanted) -> bool:
    """Whether a member is a vector file, or a table whose first line has known headers."""
    if not name.lower().endswith((".csv", ".tsv", ".txt", ".json")):
        return True
    with contextlib.suppress(RuntimeError), archive.open(name) as packed:
        line = packed.readline(4096).decode(errors="replace")
        return sum(map(wanted.recognise, set(re.split(r'[,;:|\t"]', line)))) >= 2
    return False


def _name_on_disk(member: PurePosixPath, main: PurePosixPath) -> str | None:
    """What to call a member that belongs to the main one; None for any other."""
    if not member.suffix[1:].isalnum():
        return None
    if main.name == _CATALOGUE:
        return member.name if member.parent == main.parent and member.stem.isalnum() else None
    is_side = member.with_suffix("") == main.with_suffix("")
    return f"layer{member.suffix.lower()}" if is_side else None


def _extract(archive: zipfile.ZipFile, name: str, target: Path, label: str) -> None:
    try:
        with archive.open(name) as packed:
            _unpack(packed, target, label)
    except RuntimeError as error:  # a password, or a method that zipfile lacks
        raise InputError(f"{label} cannot be unpacked here. Unpack it first.") from error


def _unpack(packed: IO[bytes] | gzip.GzipFile, target: Path, label: str) -> Path:
    with target.open("wb") as file:
        for piece in pieces(packed):
            file.write(piece)
            limits.FILE_BYTES.check(file.tell(), f"{label}, unpacked", SPLIT_IT)
    return target
