"""Lets one run at a time own a result folder."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from errno import ENOLCK, ENOSYS, EOPNOTSUPP
from pathlib import Path

from filelock import FileLock, Timeout

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.files import swap

_LOCK = ".geoint-lock"
_owned: ContextVar[tuple[Path, ...]] = ContextVar("owned", default=())


@contextmanager
def owned(folder: Path) -> Iterator[None]:
    """Own a folder inside the block, and first finish what a killed run left in it.

    The system frees the lock when its process ends, so a killed run blocks nobody. The folder is
    made if it does not exist, and is removed again if nothing was put in it.
    """
    if (place := folder.resolve()) in _owned.get():
        yield
        return
    with ExitStack() as stack:
        stack.enter_context(_made(folder))
        stack.enter_context(_locked(folder))
        stack.callback(_owned.reset, _owned.set((*_owned.get(), place)))
        swap.recover(folder)
        yield


def make_whole(folder: Path) -> None:
    """Before a result folder is read, finish moving in the files of a run that was killed."""
    if swap.is_pending(folder):
        with owned(folder):
            pass


@contextmanager
def _made(folder: Path) -> Iterator[None]:
    line = (folder, *folder.absolute().parents)
    nearest = next(path for path in line if path.exists())
    if not nearest.is_dir():
        raise InputError(
            f"{nearest} is a file, so {folder} cannot hold a result. Choose another folder with -o."
        )
    folder.mkdir(parents=True, exist_ok=True)
    try:
        yield
    finally:
        with suppress(OSError):  # only empty folders can be removed
            for path in line[: line.index(nearest)]:
                path.rmdir()


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    lock = FileLock(folder / _LOCK, timeout=0)
    try:
        lock.acquire()
    except Timeout:
        raise InputError(
            f"Another run of geoint is using {folder}. Wait until it ends, or choose another "
            "folder with -o."
        ) from None
    except (OSError, NotImplementedError) as error:
        if getattr(error, "errno", ENOSYS) not in (ENOSYS, ENOLCK, EOPNOTSUPP):
            raise
        notices.warn(f"The drive of {folder} has no file locks. Run one study there at a time.")
    try:
        yield
    finally:
        # Removed while it is held, so that it is never another run's. On Windows, filelock does it.
        with suppress(OSError):
            (folder / _LOCK).unlink()
        lock.release()
