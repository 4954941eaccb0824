"""Progress of a long job, on standard error."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_LOG_EVERY_S = 10.0


@contextmanager
def progress(label: str, count: int, *, show: bool) -> Iterator[Callable[[], None]]:
    """Give a function to call at each step. It moves a bar, or adds a line to a log every 10 s."""
    if show and sys.stderr.isatty():
        from rich.console import Console
        from rich.markup import escape
        from rich.progress import Progress

        with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
            task = bar.add_task(escape(label), total=count)
            yield lambda: bar.advance(task)
        return

    done, logged = 0, time.monotonic()

    def advance() -> None:
        nonlocal done, logged
        done += 1
        if show and time.monotonic() - logged > _LOG_EVERY_S:
            logged = time.monotonic()
            print(f"{label}: {100 * done // count} %", file=sys.stderr)

    yield advance
