"""The inputs of a study: the files that each is made of, their hashes, and their copies."""

import hashlib
import io
import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager, nullcontext
from dataclasses import dataclass, field, replace
from pathlib import Path
from string import digits
from typing import Any

from geopandas import GeoDataFrame
from pandas import DataFrame

from geoint.core.errors import InputError
from geoint.files.hashes import sha256_of
from geoint.files.reading import checked_path, source_files
from geoint.files.reading.paths import is_geodatabase

_LARGEST_COPY_BYTES = 20_000_000


@dataclass(frozen=True)
class Input:
    """A file, folder or table that a study read.

    Attributes
    ----------
    path
        Where it was read, or None for a table that was given in Python.
    sha256
        The hash of the named file. A folder has the hash of the list of its files' hashes.
    copy_name
        The place of its copy in a result folder.
    copies
        The content of each file, by its place in a result folder. This is empty for a large
        input, to which the result folder only refers.
    parts
        The hash of each side file, or of each file in a folder.
    """

    path: Path | None
    sha256: str
    copy_name: str
    copies: Mapping[str, bytes] = field(default_factory=dict, repr=False)
    parts: Mapping[Path, str] = field(default_factory=dict)

    @classmethod
    def of(cls, name: str, source: Path | DataFrame) -> "Input":
        """Hash the source of the parameter `name`, and keep a copy of it if it is small."""
        if isinstance(source, DataFrame):
            suffix, content = _frame_as_file(source)
            text = source.to_wkb() if isinstance(source, GeoDataFrame) else source
            digest = hashlib.sha256(text.to_csv().encode("utf-8", "replace")).hexdigest()
            return cls(None, digest, f"inputs/{name}{suffix}", {f"inputs/{name}{suffix}": content})
        path = checked_path(source)
        files = source_files(path)
        if path.is_dir():
            parts = {file: sha256_of(file) for file in files}
            listing = "".join(f"{digest}  {file.name}\n" for file, digest in parts.items())
            place = f"inputs/{name}/{path.name}"
            copies = _copies({f"{place}/{file.name}": file for file in files})
            digest = hashlib.sha256(listing.encode("utf-8", "replace")).hexdigest()
            return cls(path.resolve(), digest, place, copies, parts)
        log = next((file for file in files if file.name == f"{path.name}-wal"), None)
        parts = {file: sha256_of(file) for file in files if file not in (path, log)}
        with _with_pending_commits(path, log) if log else nullcontext(path) as main:
            files_by_name = {path.name: main} | {file.name: file for file in parts}
            copies = _copies({f"inputs/{name}/{n}": file for n, file in files_by_name.items()})
            # Side files lie beside the name that was given, even where that name is a link.
            where = path.parent.resolve() / path.name if parts else path.resolve()
            return cls(where, sha256_of(main), f"inputs/{name}/{path.name}", copies, parts)

    def hashes(self, name: str) -> dict[str, str]:
        """Return the hash of the input under `name`, and that of each part under `name/FILE`."""
        return {name: self.sha256} | {f"{name}/{p.name}": sha for p, sha in self.parts.items()}

    def rows(self, name: str) -> list[dict[str, Any]]:
        """Return the rows of a summary's `inputs`: the input, and each of its side files."""
        sides = {} if self.path is None or self.path.is_dir() else self.parts
        files = [(name, self.path, self.sha256)]
        files += [(f"{name}/{path.name}", path, sha) for path, sha in sides.items()]
        return [{"name": key, "file": path, "sha256": sha} for key, path, sha in files]

    def differs_from(self, name: str, stored: Mapping[str, str]) -> bool:
        """Say whether the input differs from the hashes that a study file holds for `name`."""
        then = {key: sha for key, sha in stored.items() if key.partition("/")[0] == name}
        if then.keys() <= {name}:  # the first release stored no hashes of side files
            # The files of a repeated flag are numbered anew if some of them are not needed.
            stem = name.rstrip(digits)
            known = [sha for key, sha in stored.items() if key.rstrip(digits) == stem]
            return name in then and self.sha256 not in known
        return then != self.hashes(name)

    def uncopied(self) -> "Input":
        """Return the same input, to be referred to by its path and not copied."""
        return replace(self, copies={})

    def copied_to(self, place: str) -> "Input":
        """Return the same input with its copy, and its side files, at another place."""
        old, new = self.copy_name.rpartition("/")[0], place.rpartition("/")[0]
        copies = {new + name.removeprefix(old): data for name, data in self.copies.items()}
        return replace(self, copy_name=place, copies=copies)

    def seen_from(self, folder: Path) -> str:
        """Return the path that a study file in `folder` gives for this input."""
        if self.copies or self.path is None:
            return self.copy_name
        try:
            return Path(os.path.relpath(self.path, folder.resolve())).as_posix()
        except ValueError:  # on another drive
            return self.path.as_posix()


def sources_in(name: str, value: Any) -> dict[str, Path | DataFrame]:
    """Return the files and tables in a parameter's value. A repeated flag's are numbered."""
    many = isinstance(value, tuple)
    items = {f"{name}_{n}": item for n, item in enumerate(value, 1)} if many else {name: value}
    return {key: item for key, item in items.items() if isinstance(item, Path | DataFrame)}


def is_plain_folder(source: Path | DataFrame) -> bool:
    """Say whether a source is a folder of separate files, such as terrain tiles."""
    if isinstance(source, DataFrame):
        return False
    path = Path(os.path.expanduser(source))  # noqa: PTH111 (pathlib raises for an unknown user)
    return path.is_dir() and not is_geodatabase(path)


@contextmanager
def _with_pending_commits(path: Path, log: Path) -> Iterator[Path]:
    """The file as it is read. While QGIS has a GeoPackage open, the latest edits are in a `-wal`
    file. They are merged into a copy, which is the file that SQLite itself will make of the two."""
    with tempfile.TemporaryDirectory() as folder:
        merged = Path(shutil.copyfile(path, Path(folder, "merged")))
        shutil.copyfile(log, Path(folder, "merged-wal"))
        try:
            with closing(sqlite3.connect(merged)) as database:
                database.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        except sqlite3.Error as error:
            raise InputError(
                f"The edits in {log} cannot be read ({error}). Close the program that has "
                f"{path.name} open, and run again."
            ) from error
        yield merged


def _copies(files: Mapping[str, Path]) -> dict[str, bytes]:
    if sum(file.stat().st_size for file in files.values()) > _LARGEST_COPY_BYTES:
        return {}
    return {place: file.read_bytes() for place, file in files.items()}


def _frame_as_file(frame: DataFrame) -> tuple[str, bytes]:
    frame = frame.astype({c: "float64" for c, kind in frame.dtypes.items() if kind == "float32"})
    if isinstance(frame, GeoDataFrame) and frame.active_geometry_name is not None:
        buffer = io.BytesIO()
        placed = frame if frame.crs else frame.set_crs("EPSG:4326")
        placed.rename(columns=str).to_file(buffer, driver="GPKG", layer="input", FID="geoint_row")
        return ".gpkg", buffer.getvalue()
    return ".csv", frame.to_csv(index=frame.index.name is not None).encode("utf-8-sig", "replace")
