"""Runs chunks on a Dask cluster, checks each worker's geoint, and notices a lost cluster."""

import pickle
import time
import uuid
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, NoReturn

from geoint.core.arrays import Chunk
from geoint.core.errors import InputError, import_extra
from geoint.core.fingerprint import code_fingerprint
from geoint.version import __version__

_CONNECT_TIMEOUT_S = 10
_POLL_S = 1.0
_AHEAD_PER_THREAD = 3  # chunks in flight: enough to keep workers busy, few enough to bound memory
_RESUME = "On the command line, the finished chunks are kept: add --resume to carry on."
_unpacked: dict[str, Callable[[int], Chunk]] = {}  # on a worker: the job that it ran last


def on_cluster(
    client: Any, work: Callable[[int], Chunk], indices: Sequence[int]
) -> Generator[Chunk, None, None]:
    """Yield `work(index)` for each index, in order, computed on a cluster.

    Parameters
    ----------
    client
        A `dask.distributed` client, or the address of a scheduler.
    work
        A function that can be pickled.
    indices
        The chunks to compute.
    """
    if not indices:
        return
    with _connected(client) as connected:
        import cloudpickle

        # Bytes, so that nothing of geoint is imported before the worker's version is checked.
        packed, job, task = cloudpickle.dumps(work), uuid.uuid4().hex, _task()
        watched = _WatchedClient(connected)
        # A task and not scattered data, so that the scheduler can make it again if a worker dies.
        shared = watched.submit(lambda held: held[0], (packed,))
        waiting, running = deque(indices), deque[Any]()
        try:
            while waiting or running:
                while waiting and len(running) < _AHEAD_PER_THREAD * max(watched.threads, 1):
                    running.append(watched.submit(task, build(), job, shared, waiting.popleft()))
                worker, found, chunk = watched.result(running[0])
                if chunk is None:
                    raise InputError(
                        f"The worker at {worker} has {found}, and this computer has {build()}. "
                        f"Install the same geoint on every worker, and restart them. {_RESUME}"
                    )
                running.popleft()
                yield chunk
        finally:
            for future in (*running, shared):
                future.release()  # unlike cancel, this does not wait for the scheduler


def build() -> str:
    """Return the version of geoint and the hash of its code, which a worker must match."""
    return f"geoint {__version__} (build {code_fingerprint()})"


def run_packed(job: str, packed: bytes, index: int) -> Chunk:
    """Compute one chunk on a worker. The job is unpacked once for all its chunks."""
    if (work := _unpacked.get(job)) is None:
        _unpacked.clear()
        work = _unpacked[job] = pickle.loads(packed)
    return work(index)


def _task() -> Callable[..., Any]:
    # A nested function travels as code, so it also runs on a worker that has another geoint or
    # none. It must use no name of this module. Every chunk is checked, as workers can join later.
    def chunk(expected, job, packed, index):  # type: ignore[no-untyped-def]  # noqa: ANN001, ANN202
        from distributed import get_worker

        found = "no geoint"
        try:
            import geoint

            found = f"geoint {geoint.__version__} (another build)"
            from geoint.framework import cluster

            found = cluster.build()
        except (ImportError, AttributeError):
            pass
        result = cluster.run_packed(job, packed, index) if found == expected else None
        return get_worker().address, found, result

    return chunk


class _WatchedClient:
    """A client whose every wait ends, with a clear message if the cluster is lost."""

    def __init__(self, client: Any) -> None:
        import dask

        self._client = client
        timeout = dask.config.get("distributed.comm.timeouts.connect")  # 30 s unless it is set
        self._patience_s = dask.utils.parse_timedelta(timeout)
        self._had_workers = time.monotonic()
        self.threads = 0
        self._count_threads()

    def submit(self, function: Callable[..., Any], *arguments: Any) -> Any:
        try:
            return self._client.submit(function, *arguments, pure=False)
        except Exception:
            self._count_threads()  # raises the clear message, if the scheduler is the cause
            raise

    def result(self, future: Any) -> Any:
        from distributed import KilledWorker

        self._had_workers = time.monotonic()
        while True:
            try:
                return self._client.sync(future.result, callback_timeout=self._wait_s(future))
            except Exception as error:
                if future.status == "error":
                    if isinstance(future.exception(), KilledWorker):
                        _lost("one chunk ended several workers in turn, perhaps for lack of memory")
                    return future.result()  # raises the study's own error
                self._count_threads()
                if not isinstance(error, TimeoutError):
                    _lost("its scheduler dropped the work")

    def _wait_s(self, future: Any) -> float:
        return self._patience_s if future.status == "finished" else _POLL_S  # time to fetch it

    def _count_threads(self) -> None:
        try:
            workers = self._client.sync(self._client.nthreads, callback_timeout=self._patience_s)
        except Exception:  # Dask has many kinds for a closed connection, bare Exception among them
            _lost("its scheduler does not answer")
        self.threads = sum(workers.values())
        if self.threads:
            self._had_workers = time.monotonic()
        elif time.monotonic() - self._had_workers > self._patience_s:
            _lost(f"it has had no workers for {self._patience_s:g} s")


def _lost(cause: str) -> NoReturn:
    raise InputError(f"The Dask cluster is lost: {cause}. {_RESUME}") from None


@contextmanager
def _connected(client: Any) -> Iterator[Any]:
    if not isinstance(address := client, str):
        yield client
        return
    distributed = import_extra("distributed", extra="cluster", purpose="--scheduler")
    try:
        client = distributed.Client(address, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}: {error}") from error
    try:
        try:
            client.wait_for_workers(1, timeout=_CONNECT_TIMEOUT_S)
        except TimeoutError as error:
            raise InputError(f"The scheduler at {address} has no workers. Start one.") from error
        yield client
    finally:
        with suppress(Exception):  # a lost scheduler must not hide the message about it
            client.close(timeout=2)
