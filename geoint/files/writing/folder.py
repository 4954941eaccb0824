"""Puts a result in its folder all at once, and never at the cost of another file.

The files are made in a scratch folder and then moved in. A manifest records what geoint wrote, so
that a later run can tell its own files from the user's.
"""

import json
import shutil
import signal
import tempfile
import threading
from collections.abc import Callable, Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.files.hashes import sha256_of

_MANIFEST = ".geoint-files.json"
_SET_ASIDE = "earlier"


def fill(folder: Path, write: Callable[[Path], None], *, inputs: Collection[Path]) -> list[Path]:
    """Call `write` on an empty folder, move what it made into `folder`, and return the paths."""
    check_usable(folder)
    existed = folder.exists()
    folder.mkdir(parents=True, exist_ok=True)
    scratch = Path(tempfile.mkdtemp(prefix=".writing-", dir=folder))
    try:
        (staged := scratch / "new").mkdir()
        write(staged)
        files = sorted(path for path in staged.rglob("*") if path.is_file())
        made = {path.relative_to(staged).as_posix(): sha256_of(path) for path in files}
        (staged / _MANIFEST).write_text(json.dumps(made, indent=1), encoding="utf-8")
        with _uninterrupted():
            _move_all(_plan(folder, staged, scratch / "old", made, inputs))
        return [folder / name for name in made]
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        if not existed:
            with suppress(OSError):
                folder.rmdir()  # only if nothing came of the run


def check_usable(folder: Path) -> None:
    """Refuse a result folder that cannot be one."""
    nearest = next(path for path in (folder, *folder.absolute().parents) if path.exists())
    if not nearest.is_dir():
        raise InputError(f"{nearest} is a file, so {folder} cannot hold a result. Change -o.")


def _plan(
    folder: Path, staged: Path, replaced: Path, made: dict[str, str], inputs: Collection[Path]
) -> list[tuple[Path, Path]]:
    """The moves that turn `folder` into the new result."""
    before = _read_manifest(folder)
    out: list[tuple[Path, Path]] = []
    coming = dict.fromkeys([*made, _MANIFEST])
    set_aside = []
    for name in sorted(made.keys() | before.keys()):
        if not (path := folder / name).exists():
            continue
        present = sha256_of(path) if path.is_file() else None
        is_input = any(source.exists() and path.samefile(source) for source in inputs)
        if name in made and present == made[name]:
            del coming[name]
        elif name in made and (is_input or name not in before or present is None):
            whose = "an input of this run" if is_input else "not a file that geoint wrote"
            raise InputError(f"{path} is {whose}, and the result would replace it. Change -o.")
        elif name in made and present == before[name]:
            out.append((path, replaced / name))
        elif not is_input:  # edited since it was written, or no part of the new result
            out.append((path, _free_name(folder / _SET_ASIDE / name)))
            set_aside.append(name)
    if set_aside:
        notices.warn(
            f"Moved to {folder / _SET_ASIDE}, being edited or no part of this result: "
            f"{', '.join(set_aside)}."
        )
    if (folder / _MANIFEST).exists():
        out.append((folder / _MANIFEST, replaced / _MANIFEST))
    return out + [(staged / name, folder / name) for name in coming]


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    """Make every move or none: on Windows, a file that QGIS or Excel holds open cannot move."""
    done: list[tuple[Path, Path]] = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            source.replace(target)
            done.append((source, target))
    except OSError as error:
        for source, target in reversed(done):
            target.replace(source)
        raise InputError(
            f"Cannot replace {error.filename}: {error.strerror}. Is it open in another program? "
            "The earlier result is as it was."
        ) from error


def _read_manifest(folder: Path) -> dict[str, str]:
    try:
        listed = dict(json.loads((folder / _MANIFEST).read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        return {}
    root = folder.resolve()
    return {name: sha for name, sha in listed.items() if root in (root / name).resolve().parents}


def _free_name(path: Path) -> Path:
    candidate, number = path, 1
    while candidate.exists():
        number += 1
        candidate = path.with_stem(f"{path.stem}-{number}")
    return candidate


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C and termination until the block is done."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    usual = {
        number: signal.signal(number, lambda number, _: held.append(number))
        for number in (signal.SIGINT, signal.SIGTERM)
    }
    try:
        yield
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
        if held:
            signal.raise_signal(held[0])
