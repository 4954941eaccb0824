"""Compiled code is cached, and runs from an install that cannot be written to."""

import os
import pickle
import shutil
import subprocess
import sys
import threading
import time

import pytest
from helpers import ROOT

from geoint.core.compiled import compiled, in_slices, overlapped
from geoint.radio import beam_sum

PROGRAM = """
import geoint
from geoint.radio import SatelliteBeam, Sources, beam_sum
import numpy as np

level = Sources(np.array([[-1.0, 0, 0]]), np.zeros(1)).sum_db(SatelliteBeam(40, 1), [-1, 0, 0])
hits = sum(beam_sum.sum_loop.dispatcher.stats.cache_hits.values())
print(geoint.__file__, f"{level:.3f}", hits, sep="|")
"""


@pytest.fixture
def read_only_install(tmp_path):
    """A file in place of each cache folder stops even root, whom permissions do not."""
    package = tmp_path / "geoint"
    shutil.copytree(ROOT / "geoint", package, ignore=shutil.ignore_patterns("__pycache__"))
    for module in list(package.rglob("__init__.py")):
        (module.parent / "__pycache__").touch()

    def run(home):
        names = ("HOME", "XDG_CACHE_HOME", "LOCALAPPDATA")
        env = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"}
        env |= dict.fromkeys(names, str(home))
        line = [sys.executable, "-c", PROGRAM]
        printed = subprocess.check_output(line, cwd=tmp_path, env=env, text=True)
        file, level, hits = printed.split("|")
        assert file.startswith(str(package))
        return level, int(hits)

    return run


@pytest.mark.slow
def test_a_read_only_install_caches_in_the_users_folder(read_only_install, tmp_path):
    assert [read_only_install(tmp_path / "home") for _ in range(2)] == [
        ("40.000", 0),
        ("40.000", 1),
    ]


@pytest.mark.slow
def test_it_still_runs_with_nowhere_to_cache(read_only_install, tmp_path):
    (tmp_path / "home").touch()
    assert read_only_install(tmp_path / "home") == ("40.000", 0)


def test_slices_cover_the_range_once_and_a_fault_reaches_the_caller(monkeypatch):
    monkeypatch.setenv("GEOINT_THREADS", "3")
    seen = []
    in_slices(lambda part: seen.extend(range(part.start, part.stop)), 1000, size=7)
    assert sorted(seen) == list(range(1000))
    with pytest.raises(ZeroDivisionError):
        in_slices(lambda part: 1 / (part.start - 14), 1000, size=7)


@pytest.mark.slow
def test_overlapped_calls_keep_their_order_and_stop_when_closed(monkeypatch):
    monkeypatch.setenv("GEOINT_THREADS", "2")
    assert list(overlapped(lambda index: index**2, range(9))) == [n**2 for n in range(9)]
    begun = []

    def work(index):
        in_slices(lambda _: (begun.append(index), time.sleep(0.01)), 100_000 * index, size=1)

    results = overlapped(work, range(5))
    next(results)
    results.close()
    assert len(begun) < 100_000


@pytest.mark.slow
def test_closing_also_stops_calls_that_are_overlapped_inside(monkeypatch):
    monkeypatch.setenv("GEOINT_THREADS", "2")
    begun, under_way = [], threading.Event()

    def inner(_):
        in_slices(lambda _: (begun.append(1), under_way.set(), time.sleep(0.01)), 1000, size=1)

    def outer(index):
        return list(overlapped(inner, [0])) if index else under_way.wait(60)

    results = overlapped(outer, range(2))
    next(results)
    results.close()
    assert 0 < len(begun) < 1000


INNER = """
from geoint.core.compiled import compiled
from constants import FACTOR

@compiled
def inner(x):
    return FACTOR * x + {offset}
"""
OUTER = """
import sys
from geoint.core.compiled import compiled, when_compiling
from inner import inner

@compiled
def outer(x):
    return inner(x)

assert "numba" not in sys.modules
"""
CALL = """
from outer import *
with when_compiling(lambda: print("compiling", end=" ")):
    print(outer(10))
"""


@pytest.mark.slow
def test_a_stale_or_damaged_cache_is_compiled_again(tmp_path):
    def run(**files):
        for name, text in files.items():
            (tmp_path / f"{name}.py").write_text(text, "utf-8")
        line = [sys.executable, "-B", "-c", CALL]
        env = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"}
        return subprocess.check_output(line, cwd=tmp_path, env=env, text=True).strip()

    assert run(constants="FACTOR = 2", inner=INNER.format(offset=1), outer=OUTER) == "compiling 21"
    assert run() == "21"
    assert run(constants="FACTOR = 3") == "compiling 31"
    assert run(inner=INNER.format(offset=2)) == "compiling 32"
    emptied, flipped = sorted((tmp_path / "__pycache__").glob("*.nbc"))
    emptied.write_bytes(b"")
    content = bytearray(flipped.read_bytes())
    content[len(content) // 4] ^= 0xFF
    flipped.write_bytes(content)
    assert run() == "compiling 32"


def test_a_loop_is_pickled_by_its_name():
    assert pickle.loads(pickle.dumps(beam_sum.sum_loop)) is beam_sum.sum_loop


def test_ctrl_c_inside_numba_reaches_the_caller_as_ctrl_c(monkeypatch):
    def as_numba_reports_it():
        raise SystemError("returned a result with an exception set") from KeyboardInterrupt()

    loop = compiled(lambda: 0)
    monkeypatch.setattr(loop, "_made", as_numba_reports_it)
    with pytest.raises(KeyboardInterrupt):
        loop()
