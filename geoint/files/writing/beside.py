"""Writes long files on a second core while this process draws.

Threads would not help, because formatting numbers and drawing both hold the interpreter lock. A
forked process needs no copy of the tables.
"""

import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from geoint.core.compiled import thread_count


@contextmanager
def written_beside(write: Callable[[Path], None], folder: Path, *, worth: bool) -> Iterator[None]:
    """Have `write(folder)` done by the end of the block, at the same time if that is `worth` it.

    `write` may only write files: anything else that it changes or reports can be lost. If the
    second process fails, `write` is called again here, so that its error is raised as usual.
    """
    child = _started(write, folder) if worth and _may_fork() else None
    done = False
    try:
        yield
        done, child = child is not None and _succeeded(child), None
    finally:
        if child is not None:
            with suppress(ProcessLookupError):
                os.kill(child, signal.SIGKILL)
            _succeeded(child)
    if not done:
        write(folder)


def _may_fork() -> bool:
    """Forking is not safe on macOS, nor while another thread may hold a lock, as in a notebook."""
    return sys.platform == "linux" and threading.active_count() == 1 and thread_count() > 1


def _started(write: Callable[[Path], None], folder: Path) -> int | None:
    parent, status = os.getpid(), 1
    try:
        with warnings.catch_warnings():  # of libraries' idle threads, which the child does not use
            warnings.simplefilter("ignore", DeprecationWarning)
            child = os.fork()
        if child:
            return child
        # If the parent is killed, the next run replaces the folder with another of the same name.
        # Relative paths cannot reach that one.
        os.chdir(folder)
        write(Path())
        status = 0
    except OSError:
        pass
    finally:
        if os.getpid() != parent:
            os._exit(status)
    return None


def _succeeded(child: int) -> bool:
    try:
        return os.waitpid(child, 0)[1] == 0
    except ChildProcessError:  # the program has asked not to be told how its children end
        return False
