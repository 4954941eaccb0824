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
from geoint.files.plain import plain
from geoint.version import __version__


class Checkpoints:
    """Chunks on disk, as plain arrays: loading them runs no code."""

    def __init__(self, result_folder: Path, *, resume: bool) -> None:
        self.folder = result_folder / ".unfinished"
        self.resume = resume
        self._begun = False

    def begin(self, label: str, count: int, identity: Mapping[str, Any]) -> set[int]:
        """Open a job and return the chunks that need not be run again."""
        if not self._begun:
            self._begun = True
            self._claim(plain({**identity, "version": __version__}))
        finished = {index for index in range(count) if self._path(label, index).exists()}
        if finished:
            notices.note(f"{label}: resumed with {len(finished)} of {count} chunks finished.")
        return finished

    def _claim(self, identity: dict[str, Any]) -> None:
        record = self.folder / "study.json"
        if self.resume and record.exists():
            earlier = json.loads(record.read_text(encoding="utf-8"))
            changed = [
                name for name in identity | earlier if identity.get(name) != earlier.get(name)
            ]
            if changed:
                raise InputError(
                    f"Cannot resume the run in {self.folder.parent}: {', '.join(changed)} changed "
                    "since it began. Restore that, or leave out --resume to start afresh."
                )
            return
        if self.resume:
            notices.warn(
                f"{self.folder.parent} holds no unfinished run, so this one starts afresh."
            )
        self.clear()
        self.folder.mkdir(parents=True, exist_ok=True)
        draft = record.with_suffix(".part")
        draft.write_text(json.dumps(identity), encoding="utf-8")
        draft.replace(record)

    def _path(self, label: str, index: int) -> Path:
        return self.folder / f"{hashlib.sha256(label.encode()).hexdigest()[:12]}-{index}.npz"

    def save(self, label: str, index: int, chunk: Mapping[str, Any]) -> None:
        """Keep a chunk. It appears whole or not at all."""
        path = self._path(label, index)
        with path.with_suffix(".part").open("wb") as file:
            np.savez(file, **chunk)
        path.with_suffix(".part").replace(path)

    def load(self, label: str, index: int) -> dict[str, np.ndarray]:
        """A chunk that was kept."""
        path = self._path(label, index)
        try:
            with np.load(path, allow_pickle=False) as arrays:
                return dict(arrays)
        except (ValueError, EOFError, zipfile.BadZipFile) as error:
            raise InputError(f"{path} is damaged. Delete it and resume again.") from error

    def finish(self) -> None:
        """Drop this run's chunks, now that its result is written."""
        if self._begun:
            self.clear()

    def clear(self) -> None:
        """Drop every chunk in the folder."""
        for pattern in ("*.npz", "*.part", "study.json"):
            for path in self.folder.glob(pattern):
                path.unlink()
        with suppress(OSError):
            self.folder.rmdir()
