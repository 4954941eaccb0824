"""The user's own copy of the ITU's maps of ΔN and N0 for P.452, which may not be redistributed."""

import os
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath

import numpy as np

from geoint.core.arrays import Floats
from geoint.core.errors import InputError
from geoint.earth.surroundings import RefractivityMaps
from geoint.files.raster_sources import read_all, unpacking
from geoint.files.reading.paths import checked_path, decode

_SHAPE = (121, 241)
_RANGES = {"DN50.TXT": (5, 157), "N050.TXT": (200, 500)}  # wide, but they tell the maps apart


def read_refractivity_maps(
    sources: Iterable[str | os.PathLike[str]],
) -> tuple[RefractivityMaps, list[Path]]:
    """Read DN50.TXT and N050.TXT, the digital maps that come with ITU-R P.452.

    Parameters
    ----------
    sources
        The two files, a folder that holds them, or a zip.

    Returns
    -------
    RefractivityMaps, list of Path
        The maps, and the files that they came from.
    """
    maps: dict[str, Floats] = {}
    files = []
    for source in sources:
        for path, name, content in _map_files(Path(source)):
            values = _grid(content, name)
            if not np.array_equal(maps.setdefault(name, values), values):
                raise InputError(f"Two different files are named {name}. Give only one of them.")
            files.append(path)
    if missing := [name for name in _RANGES if name not in maps]:
        raise InputError(
            f"The maps of refractivity lack {' and '.join(missing)}. Give both files of "
            "ITU-R P.452 under their own names, or the folder or zip that holds them."
        )
    return RefractivityMaps(maps["DN50.TXT"], maps["N050.TXT"]), files


def _map_files(source: Path) -> Iterator[tuple[Path, str, bytes]]:
    if Path(folder := source.expanduser()).is_dir():
        for path in sorted(folder.rglob("*")):
            if path.name.upper() in _RANGES:
                yield from _map_files(path)
    elif (path := checked_path(source)).suffix.lower() == ".zip":
        with unpacking(str(source)), zipfile.ZipFile(path) as archive:
            for member in archive.namelist():
                if (name := PurePosixPath(member).name.upper()) in _RANGES:
                    with archive.open(member) as packed:
                        yield source, name, read_all(packed, str(source))
    elif path.name.upper() in _RANGES:
        yield source, path.name.upper(), path.read_bytes()
    else:
        raise InputError(f"{source} is not one of the ITU's two maps, DN50.TXT and N050.TXT.")


def _grid(content: bytes, name: str) -> Floats:
    cure = "Use the file as the ITU publishes it with Recommendation P.452."
    if len(content) > 100 * _SHAPE[0] * _SHAPE[1]:
        raise InputError(f"{name} is far too large to be the ITU's map. {cure}")
    rows = [row for line in decode(content, name).splitlines() if (row := line.split())]
    if len(rows) != _SHAPE[0] or {len(row) for row in rows} != {_SHAPE[1]}:
        raise InputError(f"{name} must have 121 rows of 241 numbers, with spaces between. {cure}")
    try:
        values = np.array(rows, dtype=np.float64)
    except ValueError as error:
        raise InputError(f"{name}: {error}. {cure}") from None
    low, high = _RANGES[name]
    if (bad := ~((values > low) & (values < high))).any():
        raise InputError(
            f"{name} holds {values[bad][0]:g}, but its values must be from {low} to {high}. {cure}"
        )
    return values
