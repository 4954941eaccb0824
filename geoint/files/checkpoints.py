"""The finished chunks of a long run, kept in its result folder until the result is written."""

import hashlib
import json
import zipfile
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.core.fingerprint import code_fingerprint
from geoint.files.plain import plain
from geoint.version import __version__


class Checkpoints:
    """Chunks on disk, as plain arrays, so that loading them runs no code.

    The name of a chunk's file holds a hash of its study: the parameters, the inputs and the build
    of geoint. So no study can load the chunks of another.
    """

    def __init__(self, result_folder: Path, *, resume: bool) -> None:
        self.folder = result_folder / ".unfinished"
        self.resume = resume
        self._prefixes: dict[str, str] = {}

    def begin(self, label: str, count: int, identity: Mapping[str, Any]) -> set[int]:
        """Open a job and return the chunks that need not be run again."""
        study = plain({**identity, "version": f"{__version__}+{code_fingerprint()}"})
        if not self._prefixes:
            self._claim(study)
        job = json.dumps([study, label, count], sort_keys=True)
        self._prefixes[label] = hashlib.sha256(job.encode()).hexdigest()[:16]
        finished = {index for index in range(count) if _is_whole(self._path(label, index))}
        if finished:
            notices.note(f"{label}: resumed with {len(finished)} of {count} chunks finished.")
        return finished

    def _claim(self, study: dict[str, Any]) -> None:
        record, earlier = self.folder / "study.json", {}
        with suppress(OSError, ValueError, TypeError):
            earlier = dict(json.loads(record.read_text(encoding="utf-8")))
        if self.resume and earlier:
            if changed := [key for key in study | earlier if study.get(key) != earlier.get(key)]:
                raise InputError(
                    f"Cannot resume the run in {self.folder.parent}: {', '.join(changed)} changed "
                    "since it began. Undo that change, or leave out --resume to start again."
                )
            return
        if self.resume:
            notices.warn(
                f"{self.folder.parent} holds no unfinished run, so this one starts from the "
                "beginning."
            )
        self.clear()
        self.folder.mkdir(parents=True, exist_ok=True)
        draft = record.with_suffix(".part")
        draft.write_text(json.dumps(study), encoding="utf-8")
        draft.replace(record)

    def _path(self, label: str, index: int) -> Path:
        return self.folder / f"{self._prefixes[label]}-{index}.npz"

    def save(self, label: str, index: int, chunk: Mapping[str, Any]) -> None:
        """Keep a chunk. Its file appears whole or not at all."""
        path = self._path(label, index)
        try:
            with path.with_suffix(".part").open("wb") as file:
                np.savez(file, **chunk)
            path.with_suffix(".part").replace(path)
        except OSError as error:
            raise InputError(
                f"Cannot save the run's progress in {self.folder.parent}: {error.strerror}. Free "
                "some space, and repeat the command with --resume."
            ) from error

    def load(self, label: str, index: int) -> dict[str, np.ndarray]:
        """Return a chunk that was kept."""
        path = self._path(label, index)
        try:
            with np.load(path, allow_pickle=False) as arrays:
                return dict(arrays)
        except (ValueError, EOFError, zipfile.BadZipFile) as error:
            raise InputError(f"{path} is damaged. Delete it and resume again.") from error

    def finish(self) -> None:
        """Drop this run's chunks, now that its result is written."""
        if self._prefixes:
            self.clear()

    def clear(self) -> None:
        """Drop every chunk in the folder."""
        for pattern in ("*.npz", "*.part", "study.json"):
            for path in self.folder.glob(pattern):
                path.unlink()
        with suppress(OSError):
            self.folder.rmdir()


def _is_whole(path: Path) -> bool:
    """A power cut can leave a chunk empty or short. It is then computed again."""
    try:
        with zipfile.ZipFile(path) as archive:
            return archive.testzip() is None
    except (OSError, EOFError, zipfile.BadZipFile):
        return False
