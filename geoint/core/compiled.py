"""How geoint compiles its loops and spreads them over threads.

Loops are compiled to release the interpreter lock and are run in slices on a pool of plain
threads. Unlike numba's own `parallel=True`, that is safe inside Dask workers and users' threads,
compiles in a fraction of the time, and lets Ctrl-C through between slices.
"""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextvars import ContextVar, copy_context
from threading import Event
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")

_in_a_slice = ContextVar("in_a_slice", default=False)
_stop: ContextVar[Event | None] = ContextVar("stop", default=None)

# Reordering sums and fusing multiplies lets loops vectorise. NaN and infinity keep their meaning.
_FAST_MATH = {"reassoc", "contract", "arcp", "nsz"}


def compiled(function: Function) -> Function:
    """Compile a loop on first use, cached on disk wherever numba finds a folder it may write."""
    options: dict[str, Any] = {"nogil": True, "fastmath": _FAST_MATH, "error_model": "numpy"}
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # neither the install nor the user's cache folder is writable
        return cast(Function, numba.njit(**options)(function))


def thread_count() -> int:
    """Threads to use: `GEOINT_THREADS`, or else every core that this process may run on."""
    asked = os.environ.get("GEOINT_THREADS", "")
    if asked.isdecimal() and int(asked) > 0:
        return int(asked)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def in_slices(work: Callable[[slice], object], count: int, *, size: int) -> None:
    """Call `work` on slices that cover `range(count)`, in parallel.

    The slices depend on `size` alone, so results do not depend on the number of threads. Choose
    a size that takes from a millisecond to a tenth of a second. A call from inside a slice runs on
    that slice's thread.
    """
    waiting = deque(slice(start, min(start + size, count)) for start in range(0, count, size))
    helpers = 0 if _in_a_slice.get() else min(thread_count(), len(waiting)) - 1

    def drain() -> None:
        if helpers > 0:
            _in_a_slice.set(True)
        try:
            while part := _taken(waiting):
                if (stop := _stop.get()) and stop.is_set():
                    raise CancelledError
                work(part)
        finally:
            waiting.clear()  # after a fault or Ctrl-C, the other threads stop too

    if helpers <= 0:
        drain()
        return
    with ThreadPoolExecutor(helpers) as pool:
        others = [pool.submit(copy_context().run, drain) for _ in range(helpers)]
        copy_context().run(drain)
        for other in others:
            other.result()


def _taken(waiting: deque[slice]) -> slice | None:
    try:
        return waiting.popleft()
    except IndexError:
        return None


def overlapped(work: Callable[[int], Item], indices: Iterable[int]) -> Generator[Item, None, None]:
    """`map(work, indices)` with two calls under way at once, so that the parts of one that use a
    single thread run beside the other. Closing it stops both at their next slice. Inside
    another such call it is a plain map, which that one's closing stops."""
    if thread_count() == 1 or _stop.get():
        yield from map(work, indices)
        return
    stop, running = Event(), deque[Future[Item]]()

    def stoppable(index: int) -> Item:
        _stop.set(stop)
        return work(index)

    with ThreadPoolExecutor(2) as pool:
        try:
            for index in indices:
                running.append(pool.submit(copy_context().run, stoppable, index))
                if len(running) > 2:
                    yield running.popleft().result()
            while running:
                yield running.popleft().result()
        finally:
            stop.set()
            pool.shutdown(cancel_futures=True)
