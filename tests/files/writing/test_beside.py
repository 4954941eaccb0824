"""Long files that a second process writes are the same, and its faults are not lost."""

import os
import signal
import sys
import threading
import time

import pytest

import geoint
from geoint.files.writing import beside, contents
from geoint.files.writing.beside import written_beside

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks"),
    pytest.mark.filterwarnings("ignore::geoint.GeointWarning"),
]


@pytest.fixture
def forking(monkeypatch):
    """Whatever the number of cores, and the threads of pytest's own."""
    monkeypatch.setattr(beside, "_may_fork", lambda: True)


def write_own_number(folder):
    (folder / "pid").write_text(str(os.getpid()), encoding="ascii")


def writer_in(folder):
    return int((folder / "pid").read_text(encoding="ascii"))


@pytest.mark.parametrize("worth", [True, False])
def test_only_long_work_goes_to_another_process(tmp_path, forking, worth):
    with written_beside(write_own_number, tmp_path, worth=worth):
        pass
    assert (writer_in(tmp_path) != os.getpid()) == worth


def test_a_program_with_threads_is_not_forked(tmp_path):
    thread = threading.Thread(target=(stop := threading.Event()).wait)
    thread.start()
    with written_beside(write_own_number, tmp_path, worth=True):
        stop.set()
    thread.join()
    assert writer_in(tmp_path) == os.getpid()


def test_the_work_of_a_process_that_is_killed_is_done_again(tmp_path, forking):
    parent = os.getpid()

    def write(folder):
        write_own_number(folder)
        if os.getpid() != parent:
            os.kill(os.getpid(), signal.SIGKILL)

    with written_beside(write, tmp_path, worth=True):
        pass
    assert writer_in(tmp_path) == parent


def test_a_full_disk_is_reported(tmp_path, forking):
    def write(folder):
        raise OSError(28, "No space left on device")

    with pytest.raises(OSError, match="No space"), written_beside(write, tmp_path, worth=True):
        pass


def test_ctrl_c_ends_the_other_process_too(tmp_path, forking):
    def write(folder):
        write_own_number(folder)
        (folder / "begun").touch()
        time.sleep(600)

    def interrupt():
        while not (tmp_path / "begun").exists():
            time.sleep(0.01)
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt), written_beside(write, tmp_path, worth=True):
        interrupt()
    with pytest.raises(ProcessLookupError):
        os.kill(writer_in(tmp_path), 0)


@pytest.mark.slow
def test_the_result_is_the_same_byte_for_byte(tmp_path, forking, monkeypatch):
    result = geoint.ras_check(at="50.2,6.5")
    alone = result.write(tmp_path / "alone")
    monkeypatch.setattr(contents, "_MANY_ROWS", 0)
    together = result.write(tmp_path / "together")
    assert {p.name: p.read_bytes() for p in together} == {p.name: p.read_bytes() for p in alone}
