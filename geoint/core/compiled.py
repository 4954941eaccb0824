"""How geoint compiles its loops and spreads them over threads.

Loops are compiled to release the interpreter lock and are run in slices on a pool of plain
threads. Unlike numba's own `parallel=True`, that is safe inside Dask workers and users' threads,
compiles in a fraction of the time, and lets Ctrl-C through between slices.
"""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from contextlib import contextmanager, suppress
from contextvars import ContextVar, copy_context
from functools import cache, update_wrapper
from threading import Event, RLock
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])
Item = TypeVar("Item")

_in_a_slice = ContextVar("in_a_slice", default=False)
_stop: ContextVar[Event | None] = ContextVar("stop", default=None)

# Reordering sums and fusing multiplies lets loops vectorise. NaN and infinity keep their meaning.
_FAST_MATH = ("reassoc", "contract", "arcp", "nsz")
_OPTIONS: dict[str, Any] = {"nogil": True, "error_model": "numpy"}
_making = RLock()
GEOS_LOCK = RLock()
"""Hold this to test points against a shape that threads share. GEOS builds the shape's index during
such tests, and crashes if two threads do so at once."""
_on_compiling: list[Callable[[], None]] = []


def compiled(function: Function) -> Function:
    """Compile a loop when it is first called, and keep it on disk for later runs.

    numba is imported only then, so a study that calls no loop does not wait for it.
    """
    return cast(Function, _Loop(function))


@contextmanager
def when_compiling(tell: Callable[[], None]) -> Iterator[None]:
    """Call `tell` once, if a loop has to be compiled inside the block."""
    _on_compiling.append(tell)
    try:
        yield
    finally:
        _on_compiling.clear()


class _Loop:
    """Stands for numba's compiled function, both in Python and inside other loops."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.py_func = function
        self._made: Any = None
        update_wrapper(self, function)

    @property
    def dispatcher(self) -> Any:
        if self._made is None:
            with _making:
                self._made = self._made or _dispatcher(self.py_func)
        return self._made

    @property
    def _numba_type_(self) -> Any:
        """numba asks for this when another loop calls this one."""
        return self.dispatcher._numba_type_

    def __call__(self, *arguments: Any, **named: Any) -> Any:
        try:
            return self.dispatcher(*arguments, **named)
        except SystemError as error:  # Ctrl-C arrived while numba was handing back the result
            cause: BaseException | None = error
            while isinstance(cause, SystemError):
                cause = cause.__cause__
            if isinstance(cause, KeyboardInterrupt):
                raise cause from None
            raise

    def __reduce__(self) -> str:
        return self.py_func.__qualname__  # pickled by name, as a function is


def _dispatcher(function: Callable[..., Any]) -> Any:
    import numba

    from geoint.core.loop_cache import LoopCache

    _listen_for_compiling()
    dispatcher: Any = numba.njit(fastmath=set(_FAST_MATH), **_OPTIONS)(function)
    with suppress(RuntimeError):  # neither the install nor the user's cache folder is writable
        dispatcher._cache = LoopCache(function, (_FAST_MATH, _OPTIONS))
    return dispatcher


@cache
def _listen_for_compiling() -> None:
    from numba.core import event

    class Listener(event.Listener):
        def on_start(self, started: Any) -> None:
            # Loading a kept loop can make numba compile small parts of its own.
            if _on_compiling and not started.data["dispatcher"].__module__.startswith("numba"):
                _on_compiling.pop()()

        def on_end(self, ended: Any) -> None:
            pass

    event.register("numba:compile", Listener())


def thread_count() -> int:
    """Return the number of threads: `GEOINT_THREADS`, or else the cores this process may use."""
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
