"""Runs the independent chunks of a long study, in this process or on a Dask cluster."""

from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass
from typing import Any

import numpy as np

from geoint.core.arrays import Chunk
from geoint.core.compiled import overlapped
from geoint.core.errors import InputError, import_extra
from geoint.files.checkpoints import Checkpoints
from geoint.framework.progress import progress

_CONNECT_TIMEOUT_S = 10
_AHEAD_PER_THREAD = 3  # chunks in flight: enough to keep workers busy, few enough to bound memory


@dataclass(frozen=True)
class Execution:
    """How a study is run. None of this changes its result."""

    client: Any = None
    """A `dask.distributed` client, or the address of a scheduler."""
    checkpoints: Checkpoints | None = None
    show_progress: bool = False

    def map(
        self, label: str, work: Callable[[int], Chunk], count: int, identity: Mapping[str, Any]
    ) -> Iterator[Chunk]:
        """Each chunk's result, in order, so that sums are the same wherever the chunks ran."""
        store = self.checkpoints
        finished = store.begin(label, count, identity) if store else set()
        wanted = [index for index in range(count) if index not in finished]
        if self.client is None:
            fresh = overlapped(work, wanted)
        else:
            fresh = _on_cluster(self.client, work, wanted)
        with closing(fresh), progress(label, count, show=self.show_progress) as advance:
            for index in range(count):
                if store and index in finished:
                    chunk = store.load(label, index)
                else:
                    chunk = {name: np.asarray(value) for name, value in next(fresh).items()}
                    if store:
                        store.save(label, index, chunk)
                advance()
                yield chunk


def _call(work: Callable[[int], Chunk], index: int) -> Chunk:
    return work(index)


def _on_cluster(client: Any, work: Callable[[int], Chunk], indices: Sequence[int]) -> Any:
    with ExitStack() as stack:
        if isinstance(client, str):
            client = stack.enter_context(_connect(client))
        # A task and not scattered data, so that the scheduler can make it again if a worker dies.
        shared = client.submit(lambda held: held[0], (work,), pure=False)
        ahead = _AHEAD_PER_THREAD * max(sum(client.nthreads().values()), 1)
        waiting, running = deque(indices), deque[Any]()
        stack.callback(lambda: client.cancel([shared, *running]))
        while waiting or running:
            while waiting and len(running) < ahead:
                running.append(client.submit(_call, shared, waiting.popleft(), pure=False))
            yield running[0].result()
            running.popleft()


def _connect(address: str) -> Any:
    distributed = import_extra("distributed", extra="cluster", purpose="--scheduler")
    try:
        client = distributed.Client(address, timeout=_CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"No Dask scheduler answers at {address}: {error}") from error
    try:
        client.wait_for_workers(1, timeout=_CONNECT_TIMEOUT_S)
    except TimeoutError as error:
        client.close()
        raise InputError(f"The scheduler at {address} has no workers. Start one.") from error
    return client
