"""Downloading terrain tiles. This is the only code in geoint that fetches from the network.

A tile gets its name only when it is whole and has been read back, so a download can be stopped at
any moment and started again.
"""

import os
import time
import urllib.error
import urllib.request
from collections.abc import Iterator
from contextlib import contextmanager
from http.client import HTTPException
from pathlib import Path
from typing import Literal

import filelock

from geoint.core import limits
from geoint.core.errors import InputError
from geoint.files import copernicus
from geoint.files.copernicus import Tile
from geoint.files.raster_sources import RasterSource

CREDIT_FILE = "COPERNICUS_NOTICE.txt"
_TIMEOUT_S = 30.0
_PAUSES_S = (1.0, 4.0)  # before the second and the third try
_AGAIN = "The tiles already downloaded are kept. Run the same command again to carry on."


@contextmanager
def tile_folder(folder: Path) -> Iterator[None]:
    """Make the folder, put the credit in it, and keep other downloads out of it meanwhile."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with filelock.FileLock(folder / ".geoint-tiles.lock", timeout=0):
            (folder / CREDIT_FILE).write_text(copernicus.credit_file(), encoding="utf-8")
            yield
    except filelock.Timeout:
        raise InputError(f"Another download is using {folder}. Wait until it has ended.") from None
    except OSError as error:
        raise InputError(f"{folder} cannot be written: {error.strerror}. {_AGAIN}") from error


def fetch(tile: Tile, folder: Path, server: str | None) -> Literal["present", "downloaded"] | None:
    """See that the folder has a whole copy of a tile. None if the server has no such tile."""
    path, url = folder / f"{tile.name}.tif", tile.url(server)
    if path.exists():
        if not _is_whole(path, tile):
            raise InputError(f"{path} is damaged, or is not that tile. Delete it, and run again.")
        return "present"
    partial = folder / f".{tile.name}.part"
    try:
        if not _download_with_retries(url, partial):
            return None
        if not _is_whole(partial, tile):
            raise InputError(
                f"{url} did not give the terrain of that square. A proxy or a login page may be "
                f"in the way. {_AGAIN}"
            )
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    return "downloaded"


def _download_with_retries(url: str, path: Path) -> bool:
    pauses_s = list(_PAUSES_S)
    while True:
        try:
            _download(url, path)
            return True
        except _NetworkError as error:
            if error.status == 404:
                return False
            if not pauses_s or 400 <= error.status < 429:
                raise InputError(f"{url} cannot be downloaded: {error}. {_AGAIN}") from error
            time.sleep(pauses_s.pop(0))


class _NetworkError(Exception):
    """A fault of the server or the network, as opposed to one of the disk."""

    def __init__(self, cause: Exception) -> None:
        self.status = cause.code if isinstance(cause, urllib.error.HTTPError) else 0
        super().__init__(cause if self.status else getattr(cause, "reason", cause))


def _download(url: str, path: Path) -> None:
    with path.open("wb") as file:
        for block in _blocks(url):
            file.write(block)
            limits.TILE_BYTES.check(file.tell(), url, "That is no terrain tile. Check --server.")
        file.flush()
        os.fsync(file.fileno())


def _blocks(url: str) -> Iterator[bytes]:
    try:
        with urllib.request.urlopen(url, timeout=_TIMEOUT_S) as answer:
            while block := answer.read(1 << 16):
                yield block
            if answer.length:
                raise ConnectionError("the connection closed before the end of the file")
    except (OSError, HTTPException, UnicodeError) as error:
        raise _NetworkError(error) from error


def _is_whole(path: Path, tile: Tile) -> bool:
    """Whether every cell of the file can be read, and it lies on the tile's square."""
    try:
        with RasterSource(path, path.name).opened() as dataset:
            dataset.read(1)
            square = tile.lon, tile.lat, tile.lon + 1, tile.lat + 1
            return max(abs(a - b) for a, b in zip(dataset.bounds, square, strict=True)) < 0.05
    except InputError:
        return False
