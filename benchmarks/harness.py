"""The form of a benchmark case, and how one is measured.

A module in cases/ has a list `CASES`. Each `Case` has a function `ours` and one for each peer.
Such a function takes no arguments, prepares the inputs, and returns the job: a function, also
with no arguments, that does the timed work and returns its answer as an array. A job for geoint
is run once before it is timed, so that compile time is left aside.

Every side of a case runs in a process of its own, so that its peak memory is its own. A peer
imports what it needs inside its function; if that is not installed it is reported as skipped.
"""

import multiprocessing
import os
import time
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field

import numpy as np

Job = Callable[[], np.ndarray]
Side = Callable[[], Job]  # must pickle: a module's function, or a partial of one

_ENOUGH_S = 10.0
_MOST_REPEATS = 15


def largest_difference(ours: np.ndarray, theirs: np.ndarray) -> float:
    """The largest absolute difference; infinite if only one side is finite somewhere."""
    both = np.isfinite(ours) & np.isfinite(theirs)
    if not both.any() or (np.isfinite(ours) != np.isfinite(theirs)).any():
        return np.inf
    return float(np.abs(ours[both] - theirs[both]).max())


@dataclass(frozen=True)
class Peer:
    """The same work done another way."""

    side: Side
    tolerance: float | None = None
    """If not the case's own."""


@dataclass(frozen=True)
class Case:
    """One job, done by geoint and by its peers."""

    name: str
    ours: Side
    peers: Mapping[str, Peer] = field(default_factory=dict)
    tolerance: float = 0.01
    unit: str = "dB"
    difference: Callable[[np.ndarray, np.ndarray], float] = largest_difference
    pairs: Callable[[], float] | None = None
    """The number of source-receiver pairs in the job, for the time per pair."""
    command: str | None = None
    """A whole command line for the same study, run from the project's root, to be timed too."""


@dataclass(frozen=True)
class Measurement:
    """The best time of a job on each number of threads, its process's peak memory, and its
    answer."""

    seconds: dict[int, float]
    peak_mb: float
    answer: np.ndarray


def measure(side: Side, *, warm_up: bool, threads: Sequence[int] = (2,)) -> Measurement:
    """Time a side in a fresh process: the best of as many runs as fit in a few seconds.

    The numbers of threads take turns, so that a drift in the machine's speed falls on all alike.
    """
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(_measure_here, side, warm_up, threads).result()


def _measure_here(side: Side, warm_up: bool, threads: Sequence[int]) -> Measurement:
    # glibc maps fresh pages for each large array until it has freed a larger one. Without this,
    # page faults would double the time of the NumPy peers.
    np.empty(30_000_000, dtype=np.uint8)
    job, times = side(), {count: [] for count in threads}
    if warm_up:
        job()
    for _ in range(_MOST_REPEATS):
        for count in threads:
            os.environ["GEOINT_THREADS"] = str(count)
            start = time.perf_counter()
            answer = job()
            times[count].append(time.perf_counter() - start)
        if sum(map(sum, times.values())) > _ENOUGH_S:
            break
    best = {count: min(seconds) for count, seconds in times.items()}
    return Measurement(best, _own_peak_mb(), np.asarray(answer))


def _own_peak_mb() -> float:
    """Linux only. (getrusage would report the parent's peak if that were higher.)"""
    try:
        with open("/proc/self/status", encoding="ascii") as status:  # noqa: PTH123
            return next(int(line.split()[1]) for line in status if line.startswith("VmHWM")) / 1024
    except OSError:
        return np.nan
