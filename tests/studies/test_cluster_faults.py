"""A cluster on loopback whose worker has the wrong geoint, or whose worker or scheduler is lost."""

import os
import shutil
import signal
import subprocess
import sys
from contextlib import ExitStack
from functools import partial

import dask
import distributed  # noqa: F401 (its settings must be loaded before one is changed)
import pytest
from helpers import ROOT
from helpers import geoint as command

import geoint
from geoint.files.checkpoints import Checkpoints
from geoint.framework.cluster import on_cluster

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals")]

TRACK = ["drs", "track", "--slot", "41W", "--days", "40", "--no-maps", "--json"]
NODE = """
import asyncio, sys
from distributed import Scheduler, Worker

async def main(path, *address):
    if path:
        sys.path.insert(0, path)
    else:
        sys.modules["geoint"] = None
    loopback = {"host": "127.0.0.1", "dashboard": False, "dashboard_address": "127.0.0.1:0"}
    node = Worker(*address, nthreads=1, **loopback) if address else Scheduler(port=0, **loopback)
    async with node:
        print(node.address, flush=True)
        await node.finished()

asyncio.run(main(*sys.argv[1:]))
"""


@pytest.fixture
def start(tmp_path):
    """Starts a scheduler, or a worker of one, with the geoint in a folder or with none."""
    with ExitStack() as stack, dask.config.set({"distributed.comm.timeouts.connect": "4s"}):

        def node(path="", *scheduler):
            line = [sys.executable, "-c", NODE, path, *scheduler]
            pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
            process = stack.enter_context(subprocess.Popen(line, cwd=tmp_path, text=True, **pipes))
            stack.callback(process.kill)
            return process, process.stdout.readline().strip()

        yield node


@pytest.mark.parametrize("kind", ["no geoint", "geoint 0.0.9", "build"])
def test_a_worker_must_have_the_clients_geoint(start, tmp_path, kind):
    other = tmp_path / "other"
    shutil.copytree(ROOT / "geoint", other / "geoint", ignore=shutil.ignore_patterns("*.[cn]*"))
    with (other / "geoint" / "version.py").open("a", encoding="utf-8") as file:
        file.write("# the same number\n" if kind == "build" else '__version__ = "0.0.9"\n')
    _, address = start()
    start("" if kind == "no geoint" else other, address)
    with pytest.raises(geoint.InputError, match=f"worker at .* has .*{kind}.*, and this computer"):
        next(on_cluster(address, lambda index: {"index": index}, [0]))


def test_an_error_in_a_chunk_is_not_taken_for_a_lost_cluster(start):
    _, address = start()
    start(ROOT, address)
    with pytest.raises(ZeroDivisionError):
        next(on_cluster(address, partial(divmod, 1), [0]))


@pytest.mark.parametrize(
    ("victim", "name", "cause"),
    [
        ("worker", "SIGKILL", "no workers"),
        ("scheduler", "SIGKILL", "does not answer"),
        ("scheduler", "SIGSTOP", "does not answer"),  # as when the network fails
    ],
)
def test_a_lost_cluster_is_reported_and_resumed(start, tmp_path, monkeypatch, victim, name, cause):
    scheduler, address = start()
    worker, _ = start(ROOT, address)
    save = Checkpoints.save

    def save_then_lose(store, label, index, chunk):
        save(store, label, index, chunk)
        if index == 0:
            (worker if victim == "worker" else scheduler).send_signal(getattr(signal, name))

    with monkeypatch.context() as patch:
        patch.setattr(Checkpoints, "save", save_then_lose)
        lost = command(*TRACK, "--scheduler", address, "-o", tmp_path / "a")
    assert lost.code == 2
    assert cause in lost.err
    found = command(*TRACK, "--resume", "-o", tmp_path / "a").summary
    assert any("resumed with" in note for note in found["notes"])
    assert found | {"notes": []} == geoint.drs_track(slot=-41, days=40).summary | {"notes": []}
