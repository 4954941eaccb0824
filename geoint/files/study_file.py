"""`study.toml`: a command and its parameters as data, and the inputs that a result keeps."""

import hashlib
import io
import os
import re
import tomllib
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import tomli_w
from geopandas import GeoDataFrame
from pandas import DataFrame

from geoint.core.errors import InputError
from geoint.core.limits import STUDY_FILE_BYTES
from geoint.files.hashes import sha256_of
from geoint.files.reading import checked_path, read_text

FORMAT = 1
_LARGEST_COPY_BYTES = 20_000_000
_SPACE_BY_EQUALS = re.compile(r"^([\w-]+)[ \xa0]*=[ \xa0]*", re.MULTILINE)  # as pasted from a page
_NOT_WHOLE_ALONE = {".shp", ".toml"}  # these lean on the files beside them


@dataclass(frozen=True)
class Input:
    """A file or frame that a study read. A small one is copied into the result folder, so that
    the folder repeats its study wherever it is taken; a large one is referred to."""

    path: Path | None
    sha256: str
    copy_name: str
    content: bytes | None = field(repr=False)

    @classmethod
    def of(cls, name: str, source: Path | DataFrame) -> "Input":
        """Take the hash, and the copy if one is due, of the source of parameter `name`."""
        if isinstance(source, DataFrame):
            suffix, content = _frame_as_file(source)
            text = source.to_wkb() if isinstance(source, GeoDataFrame) else source
            digest = hashlib.sha256(text.to_csv().encode("utf-8", "replace"))
            return cls(None, digest.hexdigest(), f"inputs/{name}{suffix}", content)
        path = checked_path(source)
        whole = path.suffix.lower() not in _NOT_WHOLE_ALONE
        keep = whole and path.stat().st_size <= _LARGEST_COPY_BYTES
        content_kept = path.read_bytes() if keep else None
        return cls(path.resolve(), sha256_of(path), f"inputs/{name}/{path.name}", content_kept)

    def seen_from(self, folder: Path) -> str:
        """The path that a study file in `folder` gives for this input."""
        if self.content is not None or self.path is None:
            return self.copy_name
        try:
            return Path(os.path.relpath(self.path, folder.resolve())).as_posix()
        except ValueError:  # on another drive
            return self.path.as_posix()


def _frame_as_file(frame: DataFrame) -> tuple[str, bytes]:
    frame = frame.astype({c: "float64" for c, kind in frame.dtypes.items() if kind == "float32"})
    if isinstance(frame, GeoDataFrame) and frame.active_geometry_name is not None:
        buffer = io.BytesIO()
        placed = frame if frame.crs else frame.set_crs("EPSG:4326")
        placed.rename(columns=str).to_file(buffer, driver="GPKG", layer="input", FID="geoint_row")
        return ".gpkg", buffer.getvalue()
    return ".csv", frame.to_csv(index=frame.index.name is not None).encode("utf-8-sig", "replace")


def sources_in(name: str, value: Any) -> dict[str, Path | DataFrame]:
    """The files and frames in a parameter's value. Those of a repeated flag are numbered."""
    many = isinstance(value, tuple)
    items = {f"{name}_{n}": item for n, item in enumerate(value, 1)} if many else {name: value}
    return {key: item for key, item in items.items() if isinstance(item, Path | DataFrame)}


@dataclass(frozen=True)
class StudyRecord:
    """All that it takes to repeat a study."""

    command: str
    parameters: dict[str, Any]
    inputs: dict[str, Input]
    study_file: Path | None = None
    """The study file that was run, if any: an input like the others."""

    def as_toml(self, folder: Path) -> str:
        """The text of `study.toml` for a result in `folder`."""

        def stored(name: str, value: Any) -> Any:
            paths = [self.inputs[key].seen_from(folder) for key in sources_in(name, value)]
            return value if not paths else paths if isinstance(value, tuple) else paths[0]

        given = {name: value for name, value in self.parameters.items() if value is not None}
        values = {name: stored(name, value) for name, value in given.items()}
        hashes = {name: item.sha256 for name, item in self.inputs.items() if item.path}
        document = {"format": FORMAT, "command": self.command, **values}
        heading = "# Repeat with: geoint run study.toml -o FOLDER\n"
        return heading + tomli_w.dumps(document | ({"sha256": hashes} if hashes else {}))


@dataclass(frozen=True)
class StudyFile:
    """A study file as read. Its paths are relative to its own folder."""

    path: Path
    command: str
    parameters: dict[str, Any]
    sha256: dict[str, str]


def read_toml(source: str | os.PathLike[str]) -> dict[str, Any]:
    """A small TOML file in any common encoding."""
    path = checked_path(Path(source))
    STUDY_FILE_BYTES.check(path.stat().st_size, str(path), "Is this the right file?")
    try:
        return tomllib.loads(_SPACE_BY_EQUALS.sub(r"\1 = ", read_text(path)))
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            f"{path} is not valid TOML: {error}. Text goes in straight quotes, numbers take a "
            "decimal point, and a Windows path needs 'single quotes' or forward slashes."
        ) from error
    except RecursionError as error:
        raise InputError(f"{path} nests its values too deeply to be read.") from error


def read_study_file(source: str | os.PathLike[str]) -> StudyFile:
    """Read `study.toml`, or the one in a result folder."""
    path = Path(source) / "study.toml" if Path(source).is_dir() else Path(source)
    values = read_toml(path)
    version, command = values.pop("format", FORMAT), values.pop("command", None)
    if str(version) != str(FORMAT):
        raise InputError(
            f"{path} has format = {version!r}, and this geoint reads format = {FORMAT}. "
            "A higher number needs a newer geoint; for file formats, use --format."
        )
    if not isinstance(command, str):
        raise InputError(f'{path} names no command. Add a line such as: command = "ras check"')
    hashes = values.pop("sha256", {})
    if not isinstance(hashes, dict):
        raise InputError(f"{path}: sha256 must be a table of the inputs' hashes, or left out.")
    return StudyFile(path, " ".join(command.lower().split()), values, hashes)
