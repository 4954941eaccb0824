"""Checks that a written file is whole. GDAL does not report every write that fails."""

import shutil
import sqlite3
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path

_ZIP_END = b"PK\x05\x06"
_ENDINGS = {
    ".json": b"\n}\n",
    ".geojson": b"\n]}\n",
    ".html": b"</html>",
    ".kml": b"</kml>",
    ".kmz": _ZIP_END,
    ".pdf": b"%%EOF",
    ".png": b"IEND",
    ".svg": b"</svg>",
    ".xlsx": _ZIP_END,
}


class IncompleteFileError(OSError):
    """A file that was just written is not whole."""

    def __init__(self, path: Path) -> None:
        super().__init__(f"{path.name} came out incomplete, as happens when a disk is full")


def check_ending(path: Path) -> None:
    """Check that a file ends as its format requires, if the format has a mark for its end."""
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 32, 0))
        if _ENDINGS.get(path.suffix, b"") not in file.read():
            raise IncompleteFileError(path)


@contextmanager
def written_by_gdal(path: Path) -> Iterator[Path]:
    """Give a temporary path for GDAL to write, and then move the files that it made to `path`.

    The user's folder may have a name that pyogrio takes for an archive, such as ``final!``, or be
    on a network drive where SQLite cannot work.
    """
    from pyogrio.errors import DataLayerError, DataSourceError

    with tempfile.TemporaryDirectory() as folder:
        try:
            yield Path(folder, path.name)
        except (DataLayerError, DataSourceError, sqlite3.Error) as error:
            cause = f"GDAL could not make {path.name} in {Path(folder).parent} ({error})"
            raise OSError(cause) from error
        for made in Path(folder).iterdir():
            shutil.copyfile(made, path.with_name(made.name))


def check_geopackage(path: Path, rows: Mapping[str, int]) -> None:
    """Check the database, and the number of rows in each table and in each spatial index."""
    with closing(sqlite3.connect(path)) as database:
        whole = database.execute("PRAGMA quick_check").fetchall() == [("ok",)]
        for table, count in rows.items():
            name = table.replace('"', '""')
            whole &= database.execute(f'SELECT count(*) FROM "{name}"').fetchone() == (count,)
    if not whole:
        raise IncompleteFileError(path)


def check_shapefile(path: Path, rows: int) -> None:
    """Check each part of a shapefile against the length that its header declares."""
    parts = {end: path.with_suffix(end) for end in (".shp", ".shx", ".dbf", ".prj", ".cpg")}
    sizes = {end: part.stat().st_size if part.exists() else 0 for end, part in parts.items()}

    def number(end: str, start: int, length: int) -> int:
        with parts[end].open("rb") as file:
            field = file.read(start + length)[start:]
        return int.from_bytes(field, "little" if end == ".dbf" else "big")

    whole = (
        all(sizes.values())
        and sizes[".shp"] == 2 * number(".shp", 24, 4)  # the length in 16-bit words
        and sizes[".shx"] == 100 + 8 * rows
        and number(".dbf", 4, 4) == rows
        and sizes[".dbf"] >= number(".dbf", 8, 2) + rows * number(".dbf", 10, 2)  # header, records
        and parts[".prj"].read_bytes().rstrip().endswith(b"]]")
    )
    if not whole:
        raise IncompleteFileError(path)
