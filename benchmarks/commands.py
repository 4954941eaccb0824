"""Times whole commands, each in a process of its own."""

import shlex
import subprocess
import sys
import tempfile
import time
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import psutil

ROOT = Path(__file__).resolve().parent.parent


class Cost(NamedTuple):
    """Wall time, and the most memory seen in use."""

    seconds: float
    peak_mb: float


def python_cost(*arguments: str, root: Path | str = ROOT) -> Cost:
    """Run Python with these arguments, looking at its memory every 20 ms."""
    start, peak = time.perf_counter(), 0
    with tempfile.TemporaryFile() as log:
        process = psutil.Popen([sys.executable, *arguments], cwd=root, stdout=log, stderr=log)
        while process.poll() is None:
            with suppress(psutil.Error):
                peak = max(peak, process.memory_info().rss)
            time.sleep(0.02 if time.perf_counter() - start > 0.5 else 0.001)
        if process.returncode not in (0, 1):  # 1 is a check that failed, which is still a result
            log.seek(0)
            raise subprocess.SubprocessError(log.read().decode(errors="replace"))
    return Cost(time.perf_counter() - start, peak / 2**20)


def command_cost(line: str, *, root: Path | str = ROOT) -> Cost:
    """Run a `geoint ...` line into a scratch folder, with the geoint that is in `root`."""
    with tempfile.TemporaryDirectory() as folder:
        return python_cost("-m", *shlex.split(line), "-o", folder, root=root)
