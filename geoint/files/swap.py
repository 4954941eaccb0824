"""Moves a set of files into a folder as one change, which survives a kill at any moment.

The list of moves is stored before the first is made. If the process dies, the next run finds the
list and makes the remaining moves. If a move fails, those already made are undone.
"""

import json
import os
import shutil
import signal
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from geoint.core.errors import InputError

Move = tuple[Path, Path]

_SCRATCH = ".writing-result"
_MOVES = "moves.json"
_HELD_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")


@contextmanager
def scratch_in(folder: Path) -> Iterator[tuple[Path, Path]]:
    """Give an empty folder for the new files, and a place for the files that they replace."""
    scratch = folder / _SCRATCH
    try:
        # Not mkdtemp: on Windows its files would stay readable by their owner alone.
        (scratch / "new").mkdir(parents=True)
        yield scratch / "new", scratch / "old"
    finally:
        if not is_pending(folder):
            shutil.rmtree(scratch, ignore_errors=True)


def move_all(folder: Path, moves: Sequence[Move]) -> None:
    """Make every move or none. All paths lie in `folder`, and no target is ever overwritten."""
    record = folder / _SCRATCH / _MOVES
    names = [[path.relative_to(folder).as_posix() for path in move] for move in moves]
    draft = record.with_suffix(".part")
    draft.write_text(json.dumps(names), encoding="utf-8")
    flush_to_disk(draft)
    done: list[Move] = []
    with _uninterrupted():
        draft.replace(record)
        try:
            for source, target in moves:
                _move(source, target)
                done.append((source, target))
        except OSError as error:  # on Windows, a file that QGIS or Excel holds open cannot move
            for source, target in reversed(done):
                target.replace(source)
            record.unlink()
            raise _refusal(error, "The earlier result is as it was.") from error
        record.unlink()
    for source, _ in moves:
        with suppress(OSError):  # only the folders that the moves have emptied
            for parent in source.relative_to(folder).parents[:-1]:
                (folder / parent).rmdir()


def is_pending(folder: Path) -> bool:
    """Say whether a run began to move its files into the folder and has not finished."""
    return os.path.isfile(folder / _SCRATCH / _MOVES)  # noqa: PTH113 (this never raises)


def recover(folder: Path) -> None:
    """Finish the moves of a run that was killed, and remove the files that it left half made."""
    if is_pending(folder):
        try:
            for source, target in _stored_moves(folder):
                if source.exists() and not target.exists():
                    _move(source, target)
        except OSError as error:
            raise _refusal(error, "The next run will finish moving the files in.") from error
        (folder / _SCRATCH / _MOVES).unlink()
    for scratch in folder.glob(".writing-*"):  # the first release ended these names at random
        is_ours = scratch.name == _SCRATCH or (scratch / "new").is_dir()
        if is_ours:
            shutil.rmtree(scratch, ignore_errors=True)


def flush_to_disk(path: Path) -> None:
    """Wait until a file is on the disk. A network drive may report a full disk only now."""
    with path.open("rb+") as file:
        os.fsync(file.fileno())


def _stored_moves(folder: Path) -> list[Move]:
    record, root = folder / _SCRATCH / _MOVES, folder.resolve()
    with suppress(ValueError, TypeError):
        moves = [(folder / a, folder / b) for a, b in json.loads(record.read_text("utf-8"))]
        if all(root in path.resolve().parents for move in moves for path in move):
            return moves
    raise InputError(f"{record} is damaged. Delete {record.parent}, and run the study again.")


def _move(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    source.replace(target)


def _refusal(error: OSError, outcome: str) -> InputError:
    hint = " Is it open in another program?" if isinstance(error, PermissionError) else ""
    return InputError(f"Cannot replace {error.filename}: {error.strerror}.{hint} {outcome}")


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold back Ctrl-C, termination and the closing of the terminal until the block is done."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    held: list[int] = []
    numbers = [getattr(signal, name) for name in _HELD_SIGNALS if hasattr(signal, name)]
    usual = {
        number: signal.signal(number, lambda number, _: held.append(number))
        for number in numbers
        if signal.getsignal(number) is not None  # a handler from outside Python cannot be put back
    }
    try:
        yield
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
        if held:
            signal.raise_signal(held[0])
