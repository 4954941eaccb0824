"""Whatever stops a run, its folder holds the old result or the new one, whole."""

import json
import os
import shutil
import signal
import subprocess
import sys
from dataclasses import replace
from itertools import count
from pathlib import Path

import numpy as np
import pyogrio
import pytest
from helpers import geoint as command

import geoint
from geoint.drawing.figures import Field, Scale
from geoint.files.ownership import owned
from geoint.files.writing import checks, contents
from geoint.files.writing.folder import fill

pytestmark = pytest.mark.filterwarnings("ignore::geoint.GeointWarning")
posix = pytest.mark.skipif(os.name == "nt", reason="needs POSIX signals or limits")

OLD = {"summary.json": "old\n}\n", "a.csv": "old", "gone.csv": "old", "inputs/x/p.csv": "same"}
NEW = {"summary.json": "new\n}\n", "a.csv": "new", "more.csv": "new", "inputs/x/p.csv": "same"}
CHECK = ["ras", "check", "--at", "40,-40", "--no-maps"]


def put(folder, files):
    def write(scratch):
        for name, text in files.items():
            (scratch / name).parent.mkdir(parents=True, exist_ok=True)
            (scratch / name).write_bytes(text.encode())

    fill(folder, write, inputs=())


def snapshot(folder):
    return {p.relative_to(folder): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


@pytest.fixture(scope="module")
def result():
    zones, axis = geoint.ras_zones(country="DE"), np.arange(60.0)
    levels = np.random.default_rng(0).random((60, 60))
    return replace(zones, fields={"level": Field(axis, axis, levels, Scale("Level, dB", 0, 1))})


def stopped_at_move(step, number, action):
    """Do the action in a child process that gets a signal before its nth rename."""
    if (child := os.fork()) == 0:
        rename, steps = Path.replace, count()

        def signalled(source, target):
            if next(steps) == step:
                os.kill(os.getpid(), number)
            return rename(source, target)

        try:
            signal.signal(signal.SIGHUP, signal.SIG_DFL)
            Path.replace = signalled
            action()
        finally:
            os._exit(0)
    return os.waitpid(child, 0)[1] != 0


@pytest.mark.slow
@posix
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("name", ["SIGKILL", "SIGHUP"])
def test_a_kill_before_any_move_leaves_one_whole_result(tmp_path, name):
    put(tmp_path / "old", OLD)
    put(shutil.copytree(tmp_path / "old", tmp_path / "new"), NEW)
    old, new, found = snapshot(tmp_path / "old"), snapshot(tmp_path / "new"), []
    for step in count():
        folder = shutil.copytree(tmp_path / "old", tmp_path / str(step))
        if not stopped_at_move(step, getattr(signal, name), lambda f=folder: put(f, NEW)):
            break
        if (folder / "summary.json").exists():  # it never stands beside the other run's files
            assert (folder / "summary.json").read_text("utf-8")[:3] == (folder / "a.csv").read_text(
                "utf-8"
            )
        with owned(folder):
            pass
        found.append(snapshot(folder))
    assert len(found) == 9  # the list of moves, four files out and four in
    assert found == [old if name == "SIGKILL" else new] + [new] * 8


@pytest.mark.slow
@posix
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_half_moved_folder_is_made_whole_before_it_is_repeated(tmp_path):
    old, new = (geoint.ras_check(at=[at]) for at in ("40,-40", "41,-41"))
    old.write(tmp_path, maps=False)
    assert stopped_at_move(5, signal.SIGKILL, lambda: new.write(tmp_path, maps=False))
    assert geoint.run(tmp_path).summary == new.summary
    assert json.loads((tmp_path / "summary.json").read_bytes()) == new.summary


def test_the_first_releases_scratch_folders_are_cleared(tmp_path):
    (tmp_path / ".writing-x1y2" / "new").mkdir(parents=True)
    (tmp_path / ".writing-notes").mkdir()
    put(tmp_path, NEW)
    assert [path.name for path in tmp_path.glob(".writing-*")] == [".writing-notes"]


@pytest.mark.slow
def test_one_run_at_a_time_owns_a_folder_until_it_is_killed(tmp_path):
    program = (
        "import pathlib, sys; from geoint.files.ownership import owned\n"
        "with owned(pathlib.Path(sys.argv[1])): print(flush=True); input()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", program, tmp_path], **pipes) as other:
        other.stdout.readline()
        outcome = command(*CHECK, "-o", tmp_path)
        with pytest.raises(geoint.InputError, match="Another run"):
            put(tmp_path, NEW)
        other.kill()
    assert (outcome.code, "Another run" in outcome.err) == (2, True)
    assert command(*CHECK, "-o", tmp_path).code == 0


def test_bad_input_leaves_no_folder(tmp_path):
    assert command(*CHECK, "--filter-db", "x", "-o", tmp_path / "a" / "b").code == 2
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
@posix
@pytest.mark.parametrize("name", ["gpkg", "shp", "geotiff", "kmz", "xlsx"])
def test_a_format_that_does_not_fit_is_refused_at_any_size(result, tmp_path, name):
    import resource

    def write(scratch):
        contents._write_format(name, result, scratch)

    largest = max(path.stat().st_size for path in fill(tmp_path, write, inputs=()))
    before, usual = snapshot(tmp_path), resource.getrlimit(resource.RLIMIT_FSIZE)
    for limit in (largest // 8, largest // 2, largest * 3 // 4, largest - 20):
        resource.setrlimit(resource.RLIMIT_FSIZE, (limit, usual[1]))
        try:
            with pytest.raises(geoint.InputError, match="earlier result is as it was"):
                fill(tmp_path, write, inputs=())
        finally:
            resource.setrlimit(resource.RLIMIT_FSIZE, usual)
        assert snapshot(tmp_path) == before


@pytest.mark.slow
def test_a_geopackage_that_lost_its_spatial_index_is_refused(result, tmp_path, monkeypatch):
    write = pyogrio.write_dataframe
    monkeypatch.setattr(
        pyogrio, "write_dataframe", lambda *a, **k: write(*a, **k, SPATIAL_INDEX="NO")
    )
    with pytest.raises(geoint.InputError, match="rtree"):
        result.write(tmp_path, formats=["gpkg"], maps=False)


def test_a_file_cut_short_is_noticed(result, tmp_path):
    paths = result.write(tmp_path, formats=["kml", "kmz", "xlsx"], maps=False)
    for path in (path for path in paths if path.suffix not in (".csv", ".toml")):
        path.write_bytes(path.read_bytes()[:-25])
        with pytest.raises(checks.IncompleteFileError):
            checks.check_ending(path)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["final!", "a;b", "x.zip", "100%#"])
def test_any_folder_name_holds_every_format(result, tmp_path, name):
    result.write(tmp_path / name, formats=["gpkg", "shp", "geotiff"], maps=False)
    plain = shutil.move(tmp_path / name, tmp_path / "plain")
    for file in ("layers.gpkg", "separation.shp"):
        rows = pyogrio.read_info(plain / file, layer="separation")["features"]
        assert rows == len(result.layers["separation"])


@posix
def test_an_input_spelt_in_another_case_is_not_set_aside(tmp_path):
    put(tmp_path, {"inputs/x/P.csv": "rows"})
    if not (tmp_path / "inputs/x/p.csv").exists():  # as Windows would find it
        (tmp_path / "inputs/x/p.csv").symlink_to("P.csv")
    put(tmp_path, {"inputs/x/p.csv": "rows"})
    assert (tmp_path / "inputs/x/p.csv").read_text("utf-8") == "rows"
    assert not (tmp_path / "earlier").exists()


def test_a_result_can_ask_for_its_own_format(result, tmp_path):
    paths = replace(result, default_formats=("geotiff",)).write(tmp_path, maps=False)
    assert tmp_path / "level.tif" in paths


@pytest.mark.slow
@posix
def test_ctrl_c_that_a_library_turns_into_an_error_is_still_ctrl_c(tmp_path, monkeypatch):
    def library(*_):
        try:
            signal.raise_signal(signal.SIGINT)
        except KeyboardInterrupt:
            raise RuntimeError("no compiled object yet") from None

    monkeypatch.setattr(contents, "write_geojson", library)
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        assert command(*CHECK, "-o", tmp_path).code == 130
    finally:
        signal.signal(signal.SIGINT, usual)
