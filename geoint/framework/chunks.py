"""Runs the independent chunks of a long study, in this process or on a Dask cluster."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass
from typing import Any

import numpy as np

from geoint.core.arrays import Chunk
from geoint.core.compiled import overlapped
from geoint.files.checkpoints import Checkpoints
from geoint.framework.cluster import on_cluster
from geoint.framework.progress import progress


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
        """Yield each chunk's result in order, so that sums are the same wherever they ran."""
        store = self.checkpoints
        finished = store.begin(label, count, identity) if store else set()
        wanted = [index for index in range(count) if index not in finished]
        if self.client is None:
            fresh = overlapped(work, wanted)
        else:
            fresh = on_cluster(self.client, work, wanted)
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
