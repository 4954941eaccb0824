"""Long studies on a real local cluster, under Ctrl-C, and resumed."""

import os
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import pytest
from distributed import Client, LocalCluster
from helpers import geoint as command
from helpers import strict_json

import geoint
from geoint.files.checkpoints import Checkpoints

pytestmark = pytest.mark.slow

TRACK = ["drs", "track", "--slot", "41W", "--days", "40", "--no-maps"]
EPFD = [
    *("ras", "epfd", "--constellation", "leo-d", "--constellation", "leo-f", "--eirp-dbw", "-70"),
    *("--at", "50,7", "--at", "-30,21", "--frequency-mhz", "1413.5", "--integration-s", "20"),
    *("--min-elevation-deg", "80", "--max-trials", "130", "--json", "--no-maps"),
]


@pytest.fixture(scope="module")
def client():
    loopback = {"host": "127.0.0.1", "dashboard_address": None}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster,
        Client(cluster) as c,
    ):
        yield c


@pytest.fixture(scope="module")
def expected():
    return geoint.drs_track(slot=-41, days=40).summary


def test_a_scheduler_gives_the_in_process_result(client, expected, tmp_path):
    address = client.scheduler.address
    assert command(*TRACK, "--scheduler", address, "--json", "-o", tmp_path).summary == expected
    assert sum(client.run(lambda dask_worker: dask_worker.state.executed_count).values()) > 2


def test_a_constellation_with_random_traffic_is_the_same_on_the_cluster(client):
    values = {"constellation": "leo-f", "lat": 40, "days": 5}
    assert geoint.mss_fdp(**values, client=client).summary == geoint.mss_fdp(**values).summary


def test_epfd_is_the_same_on_the_cluster(client, tmp_path):
    there = command(*EPFD, "--scheduler", client.scheduler.address, "-o", tmp_path / "there")
    assert there.summary == command(*EPFD, "-o", tmp_path / "here").summary
    cells = [(tmp_path / name / "cells.csv").read_bytes() for name in ("there", "here")]
    assert cells[0] == cells[1]


def test_the_result_survives_a_worker_killed_midway(client, expected):
    address, pid = next(iter(client.run(os.getpid).items()))

    def executed():
        return client.run(lambda dask_worker: dask_worker.state.executed_count, workers=[address])

    def kill_once_it_has_worked(start):
        deadline = time.monotonic() + 120
        while executed()[address] < start + 2 and time.monotonic() < deadline:
            time.sleep(0.005)
        os.kill(pid, getattr(signal, "SIGKILL", signal.SIGTERM))
        order.append("killed")

    order, killer = [], threading.Thread(target=kill_once_it_has_worked, args=[executed()[address]])
    killer.start()
    found = geoint.drs_track(slot=-41, days=40, client=client).summary
    order.append("finished")
    killer.join()
    assert order == ["killed", "finished"]
    assert found == expected


def interrupt_after_three_chunks(folder, monkeypatch, line=TRACK):
    save = Checkpoints.save

    def save_then_interrupt(store, label, index, chunk):
        save(store, label, index, chunk)
        if index == 2:
            raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(Checkpoints, "save", save_then_interrupt)
        assert command(*line, "-o", folder).code == 130


def test_resume_carries_on_to_the_same_result(expected, tmp_path, monkeypatch):
    interrupt_after_three_chunks(tmp_path, monkeypatch)
    found = command(*TRACK, "--resume", "--json", "-o", tmp_path).summary
    assert any("resumed with 3 of" in note for note in found["notes"])
    assert found | {"notes": []} == expected | {"notes": []}
    assert not (tmp_path / ".unfinished").exists()


def test_epfd_resumes_in_its_second_round_of_trials_to_the_same_result(tmp_path, monkeypatch):
    whole = command(*EPFD, "-o", tmp_path / "whole").summary
    interrupt_after_three_chunks(tmp_path / "cut", monkeypatch, EPFD)
    found = command(*EPFD, "--resume", "-o", tmp_path / "cut").summary
    assert any("trials 31 to 130: resumed with 3 of 4" in note for note in found["notes"])
    assert found | {"notes": []} == whole | {"notes": []}


def test_resume_refuses_changed_inputs_and_keeps_the_chunks(tmp_path, monkeypatch):
    interrupt_after_three_chunks(tmp_path, monkeypatch)
    outcome = command(*TRACK, "--resume", "--altitude-km", "500", "-o", tmp_path)
    assert outcome.code == 2
    assert "altitude_km" in outcome.err
    assert len(list((tmp_path / ".unfinished").glob("*.npz"))) == 3


def test_a_study_never_loads_the_chunks_of_another(tmp_path):
    first, second = Checkpoints(tmp_path, resume=False), Checkpoints(tmp_path, resume=False)
    first.begin("Orbits", 3, {"inclination_deg": 52})
    second.begin("Orbits", 3, {"inclination_deg": 20})
    first.save("Orbits", 0, {"level": np.zeros(1)})
    second.save("Orbits", 1, {"level": np.ones(1)})
    assert Checkpoints(tmp_path, resume=True).begin("Orbits", 3, {"inclination_deg": 20}) == {1}


def test_a_chunk_that_a_power_cut_emptied_is_computed_again(expected, tmp_path, monkeypatch):
    interrupt_after_three_chunks(tmp_path, monkeypatch)
    next(tmp_path.glob(".unfinished/*-1.npz")).write_bytes(b"")
    found = command(*TRACK, "--resume", "--json", "-o", tmp_path).summary
    assert any("resumed with 2 of" in note for note in found["notes"])
    assert found | {"notes": []} == expected | {"notes": []}


@pytest.mark.skipif(os.name == "nt", reason="Windows cannot send Ctrl-C to one process")
def test_ctrl_c_leaves_the_earlier_result_whole(tmp_path):
    assert command(*TRACK[:4], "--days", "1", "--no-maps", "-o", tmp_path).code == 0
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    line = [sys.executable, "-m", "geoint", *TRACK[:4], "--days", "3000", "-o", tmp_path]
    with subprocess.Popen(
        line,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while process.poll() is None and not list(tmp_path.glob(".unfinished/*.npz")):
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        assert b"Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode == 130
    assert {path: path.read_bytes() for path in tmp_path.iterdir() if path.is_file()} == before
    assert strict_json(before[tmp_path / "summary.json"])["orbits"] < 20


def test_a_missing_extra_names_the_way_to_install_it(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    outcome = command(*TRACK, "--scheduler", "tcp://127.0.0.1:1", "-o", tmp_path)
    assert outcome.code == 2
    assert 'pip install ".[cluster]"' in outcome.err
