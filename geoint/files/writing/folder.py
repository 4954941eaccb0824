"""Puts a result in its folder all at once, and never at the cost of another file.

The files are made in a scratch folder, checked, and then moved in. A manifest records what geoint
wrote, so that a later run can tell its own files from the user's.
"""

import json
from collections.abc import Callable, Collection
from pathlib import Path

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.files import swap
from geoint.files.hashes import sha256_of
from geoint.files.ownership import owned
from geoint.files.writing.checks import check_ending

_MANIFEST = ".geoint-files.json"
_SUMMARY = "summary.json"
_SET_ASIDE = "earlier"


def fill(folder: Path, write: Callable[[Path], None], *, inputs: Collection[Path]) -> list[Path]:
    """Call `write` on an empty folder, move what it made into `folder`, and return the paths."""
    with owned(folder), swap.scratch_in(folder) as (staged, replaced):
        try:
            write(staged)
            made = _seal(staged)
        except OSError as error:
            raise InputError(
                f"Cannot write the result in {folder}: {error.strerror or error}. Free some space, "
                "or choose another folder with -o. Any earlier result is as it was."
            ) from error
        moves, set_aside = _plan(folder, staged, replaced, made, inputs)
        swap.move_all(folder, moves)
    if set_aside:
        notices.warn(
            "These files of the earlier result were edited, or are not part of the new result, so "
            f"they were moved to {folder / _SET_ASIDE}: {', '.join(set_aside)}."
        )
    return [folder / name for name in made]


def _seal(staged: Path) -> dict[str, str]:
    """Check the new files, list their hashes in the manifest, and return that list."""
    made = {}
    for path in sorted(path for path in staged.rglob("*") if path.is_file()):
        swap.flush_to_disk(path)
        if path.parent == staged:  # the copies of inputs are as the user made them
            check_ending(path)
        made[path.relative_to(staged).as_posix()] = sha256_of(path)
    (staged / _MANIFEST).write_text(json.dumps(made, indent=1), encoding="utf-8")
    swap.flush_to_disk(staged / _MANIFEST)
    return made


def _plan(
    folder: Path, staged: Path, replaced: Path, made: dict[str, str], inputs: Collection[Path]
) -> tuple[list[swap.Move], list[str]]:
    """The moves that turn `folder` into the new result, and the names of the files set aside."""
    before = {_as_spelt_in(made, name, folder): sha for name, sha in _manifest_of(folder).items()}
    leaving: list[swap.Move] = []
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
            raise InputError(
                f"{path} is {whose}, and the result would replace it. "
                "Choose another folder with -o."
            )
        elif name in made and present == before[name]:
            leaving.append((path, replaced / name))
        elif not is_input:  # edited since it was written, or no part of the new result
            leaving.append((path, _free_name(folder / _SET_ASIDE / name)))
            set_aside.append(name)
    if (folder / _MANIFEST).exists():
        leaving.append((folder / _MANIFEST, replaced / _MANIFEST))
    # The summary leaves first and arrives last, so it never stands beside another run's files.
    leaving.sort(key=lambda move: move[0] != folder / _SUMMARY)
    arriving = sorted(coming, key=lambda name: name == _SUMMARY)
    return leaving + [(staged / name, folder / name) for name in arriving], set_aside


def _as_spelt_in(made: Collection[str], name: str, folder: Path) -> str:
    """On Windows and macOS, the earlier `P.csv` and the new `p.csv` are one file."""
    for other in made:
        paths = folder / name, folder / other
        alike = other.casefold() == name.casefold() and all(path.exists() for path in paths)
        if alike and paths[0].samefile(paths[1]):
            return other
    return name


def _manifest_of(folder: Path) -> dict[str, str]:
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
