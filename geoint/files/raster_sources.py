"""Finding and opening the rasters in a file, a zip or a folder, and telling which hold heights.

GDAL is given one driver at a time and sees no file beside the one named, so a file cannot lead
it to another file or to a URL.
"""

import gzip
import os
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import IO, Any

import pyproj
import rasterio

from geoint.core import limits, notices
from geoint.core.errors import InputError
from geoint.core.wording import listed
from geoint.files.reading import checked_path

_RASTERS = (".tif", ".tiff", ".hgt")
_IN_A_FOLDER = (*_RASTERS, *(f"{suffix}.gz" for suffix in _RASTERS), ".zip")
_NO_SIDE_FILES = {"GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR", "GDAL_PAM_ENABLED": "NO"}
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError)
_ONE_DEGREE_TILE = re.compile(
    r"(?:copernicus_dsm_(?:cog_)?\d\d_(?=.{14}(?:_|\.))|(?=.{7}.*\.hgt))"
    r"([ns])(\d\d)(?:_00_)?([ew])(\d{3})",
    re.IGNORECASE,
)
_HEIGHT_WORDS = {"dem", "dsm", "dtm", "dgm", "mnt", "hgt", "elev", "elevation", "height", "heights"}
_OTHER_LAYER_WORDS = {
    *("hem", "edm", "flm", "wbm", "acm", "src", "ql"),  # Copernicus
    *("amp", "am2", "com", "cov", "lsm", "wam"),  # TanDEM-X
    *("num", "msk", "stk", "swb", "matchtag", "mad"),  # ASTER, ALOS, NASADEM, ArcticDEM
    *("err", "error", "errors", "rmse", "std", "stddev", "sigma", "uncertainty", "accuracy"),
    *("qa", "qc", "quality", "confidence", "count", "mask", "datamask", "bitmask"),
    *("hillshade", "shade", "slope", "aspect", "browse", "preview", "quicklook"),
}
_OTHER_LAYER_FOLDERS = {"auxfiles", "preview"}


@dataclass(frozen=True)
class RasterSource:
    """One raster: a file, or a member of a zip."""

    path: Path
    label: str
    """Its name in messages."""
    member: str | None = None
    found_in: str | None = None
    """The zip or folder that the user named, if the user did not name this raster itself."""

    @property
    def name(self) -> str:
        """The raster's own file name."""
        name = PurePosixPath(self.member or self.path.name).name
        return name[:-3] if name.lower().endswith(".gz") else name

    @property
    def holds_heights(self) -> bool | None:
        """What its name says, by the last word that says anything; None if no word does."""
        folders = PurePosixPath(self.member).parts[:-1] if self.member else [self.path.parent.name]
        if _OTHER_LAYER_FOLDERS & {folder.lower() for folder in folders}:
            return False
        words = re.split(r"[^a-z0-9]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", self.name).lower())
        telling = [word for word in words if word in _HEIGHT_WORDS | _OTHER_LAYER_WORDS]
        return telling[-1] in _HEIGHT_WORDS if telling else None

    @contextmanager
    def opened(self) -> Iterator[Any]:
        """The rasterio dataset. A fault in reading it becomes an `InputError`."""
        driver = "SRTMHGT" if self.name.lower().endswith(".hgt") else "GTiff"
        content = self._unpacked()
        with ExitStack() as stack:
            stack.enter_context(rasterio.Env(GTIFF_REPORT_COMPD_CS="YES", **_NO_SIDE_FILES))
            stack.enter_context(warnings.catch_warnings(action="ignore", category=UserWarning))
            try:
                if content is None:
                    yield stack.enter_context(rasterio.open(self.path, driver=driver))
                else:
                    held = stack.enter_context(rasterio.MemoryFile(content, filename=self.name))
                    yield stack.enter_context(held.open(driver=driver))
            except (rasterio.errors.RasterioError, pyproj.exceptions.ProjError) as error:
                raise InputError(
                    f"{self.label} cannot be read as terrain. Give a whole GeoTIFF, or an SRTM "
                    f"tile under its own name, such as N34W119.hgt. ({error.__cause__ or error})"
                ) from error

    def _unpacked(self) -> bytes | None:
        with unpacking(self.label):
            if self.member:
                with zipfile.ZipFile(self.path) as archive, archive.open(self.member) as packed:
                    return read_all(packed, self.label)
            if self.path.suffix.lower() == ".gz":
                with gzip.open(self.path) as stream:
                    return read_all(stream, self.label)
        return None


def named_corner(name: str) -> tuple[int, int] | None:
    """Latitude and longitude of the south-west corner in an SRTM or Copernicus tile's name."""
    if not (match := _ONE_DEGREE_TILE.match(name)):
        return None
    north, lat, east, lon = (part.lower() for part in match.groups())
    return int(lat) * (1 if north == "n" else -1), int(lon) * (1 if east == "e" else -1)


def files_in(source: str | os.PathLike[str]) -> Iterator[RasterSource]:
    """The file itself, or the rasters and zips in a folder and in the folders inside it."""
    label, folder = os.fspath(source), Path(source).expanduser()
    if not Path(folder).is_dir():
        yield RasterSource(checked_path(source), label)
        return
    paths = [
        path
        for path in sorted(folder.rglob("*"))
        if path.name.lower().endswith(_IN_A_FOLDER)
        and not any(part.startswith(".") for part in path.relative_to(folder).parts)
        and not path.is_dir()
    ]
    if not paths:
        raise InputError(f"The folder {label} holds no .tif, .hgt or .zip file.")
    for path in paths:
        yield RasterSource(path.absolute(), path.name, found_in=label)


def rasters_in(file: RasterSource) -> list[RasterSource]:
    """The file itself, or the rasters in a zip."""
    checked_path(file.path)
    if file.path.with_name(f"{file.path.name}.aux.xml").exists():
        notices.warn(f"{file.label}: the .aux.xml file beside it is not read.")
    if file.path.suffix.lower() != ".zip":
        return [file]
    with unpacking(file.label), zipfile.ZipFile(file.path) as archive:
        names = {item.filename: PurePosixPath(item.filename).name for item in archive.infolist()}
    found = [
        RasterSource(file.path, f"{file.label}: {name}", member, file.found_in or file.label)
        for member, name in names.items()
        if name.lower().endswith(_RASTERS) and not name.startswith(".")
    ]
    if not found and not file.found_in:
        raise InputError(f"{file.label} holds no .tif or .hgt file.")
    return found


def without_other_layers(rasters: list[RasterSource]) -> list[RasterSource]:
    """Leave out the quality layers, masks and previews that a zip or a folder holds."""
    others = [raster for raster in rasters if raster.holds_heights is False]
    for raster in others:
        if not raster.found_in:
            notices.warn(
                f"{raster.label} is read as heights, but its name is that of another layer."
            )
    if left_out := [raster for raster in others if raster.found_in]:
        text = (
            f"Left out, because the name is that of a quality layer, a mask or a preview: "
            f"{listed(raster.label for raster in left_out)}. If such a file does hold heights, "
            "give it by its own path."
        )
        if len(left_out) == len(rasters):
            raise InputError(f"No raster of heights was found. {text}")
        notices.note(text)
    return [raster for raster in rasters if raster not in left_out]


@contextmanager
def unpacking(label: str) -> Iterator[None]:
    """Turn a fault in an archive into an `InputError`."""
    try:
        yield
    except _ZIP_FAULTS as error:
        raise InputError(f"{label} cannot be unpacked: {error}. Is it whole?") from error


def read_all(packed: IO[bytes] | gzip.GzipFile, label: str) -> bytes:
    """The whole of a packed file, which must be within the size limit."""
    content = bytearray()
    while block := packed.read(1 << 24):
        content += block
        limits.FILE_BYTES.check(len(content), f"{label}, unpacked", "Cut it to the area needed.")
    if not content:
        raise InputError(f"{label} is empty.")
    return bytes(content)
