import os
import re
import subprocess
import sys

import pandas as pd
import pytest
from helpers import geoint, strict_json

from geoint.cli import printing
from geoint.framework import registry

QUIET = ("--no-maps", "--site", "Effelsberg")


def snapshot(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


@pytest.fixture(autouse=True)
def _in_scratch(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.slow
def test_a_check_exits_0_or_1_and_prints_its_verdict_and_paths(tmp_path):
    passed = geoint("ras", "check", "--at", "48,9", *QUIET)
    failed = geoint("ras", "check", "--at", "50.5,6.9", *QUIET)
    assert (passed.code, failed.code) == (0, 1)
    assert failed.out.startswith("Fails: a platform is within 50 km of Effelsberg")
    assert "pairs.geojson" in failed.out
    assert (tmp_path / "results" / "ras-check" / "summary.json").exists()


def test_json_is_the_summary_alone(tmp_path):
    outcome = geoint("ras", "check", "--at", "-33.9,18.4", *QUIET, "--json", "-o", "out")
    assert outcome.summary == strict_json((tmp_path / "out" / "summary.json").read_text("utf-8"))
    assert outcome.summary["recommendation"] == "ITU-R F.1819 (2007)"


@pytest.mark.parametrize("slot", ["-41", "41W", "319", "-4.1e1"])
def test_a_slot_in_each_spelling(slot):
    outcome = geoint("geo", "footprint", "--slot", slot, "--json", "--no-maps")
    assert outcome.summary["footprints"][0]["lon"] == -41


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (None, "cities.csv"),
        ("name,lon,population\nA,10,2000000\n", "lat"),
        ("name,lat,lon,population\nA,140,35,2000000\n", "swapped"),
        ("name,lat,lon,population\nA,40,35,-2000000\n", "-2000000"),
        ("name,lat,lon,population\n", "no rows"),
        ("", "empty"),
    ],
)
def test_a_bad_table_gets_exit_2_and_one_message_and_spares_the_last_result(
    tmp_path, content, cause
):
    assert geoint("geo", "cities", "--country", "PE", "--no-maps", "-o", "out").code == 0
    before = snapshot(tmp_path / "out")
    if content is not None:
        (tmp_path / "cities.csv").write_text(content, encoding="utf-8")
    outcome = geoint("drs", "scan", "--slot", "0", "--cities", "cities.csv", "-o", "out")
    assert (outcome.code, outcome.out, outcome.err.count("geoint: error")) == (2, "", 1)
    assert cause in outcome.err
    assert "Traceback" not in outcome.err
    assert snapshot(tmp_path / "out") == before


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("drs scna", "Did you mean 'drs scan'"),
        ("drs scan", "--slot is required"),
        ("drs scan --slot 0 --step-dg 1", "Did you mean '--step-deg'"),
        ("drs scan --slot 0 --step-deg nan", "--step-deg is 'nan'"),
        ("drs scan --slot 0 --step-deg 0", "greater than 0"),
        ("drs scan --slot 41N", "41N"),
        ("drs scan --slot 0 --side-lobe-db -15", "-10, -20, -25 and -30"),
        ("drs scan --slot 0 --format gpgk", "Did you mean 'gpkg'"),
        ("drs scan --slot 0 --projection robinsen", "Did you mean 'robinson'"),
        ("drs scan --slot 0 --extent 1,2,3", "WEST,SOUTH,EAST,NORTH"),
        ("drs scan --slot 0 --cities http://localhost/c.csv", "c.csv"),
        ("ras check", "--at LAT,LON"),
        ("ras check --at 50.2, -6.5", "no space: --at 50.2,-6.5"),
        ("ras check --at 50.2 6.5", "no space: --at 50.2,6.5"),
        ("ground check --at 50,6", "name a file that holds a table of transmitters"),
        ("ground check t.csv --frequency-mhz 1413.5", "give --frequency-ghz 1.4135"),
        ("ras epfd --frequency-ghz=1.612", "give --frequency-mhz 1612"),
        ("geo horizon --sites s.csv", "with no flag: geoint geo horizon s.csv"),
        ("ras check --at 140,35", "swapped"),
        ("ras zones --country Germny", "Did you mean 'Germany'"),
    ],
)
def test_a_bad_command_line_names_its_cause_and_writes_nothing(tmp_path, line, message):
    outcome = geoint(*line.split())
    assert outcome.code == 2
    assert message in outcome.err
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
@pytest.mark.parametrize("command", [*registry.COMMANDS, *registry.TOOLS])
def test_help_has_an_example(command):
    outcome = geoint(*command.split(), "--help")
    assert outcome.code == 0
    assert f"example:\n  geoint {command}" in outcome.out


@pytest.mark.parametrize("command", registry.COMMANDS)
def test_help_starts_with_a_few_main_flags_and_has_real_metavars(command):
    text = geoint(*command.split(), "--help").out
    metavars = re.findall(r"(?m)^  --[\w-]+ (\S+)", text)
    assert metavars
    assert not {"TEXT", "N"} & set(metavars)
    assert 3 <= len(registry.load(command).main) <= 10
    assert text.index("Main options:") < text.index("\n  --")


def test_help_leaves_out_the_flags_that_do_nothing():
    assert "--scheduler" not in geoint("ras", "check", "--help").out
    assert "--scheduler" in geoint("ras", "epfd", "--help").out
    assert "--no-copy-inputs" not in geoint("haps", "budget", "--help").out


def test_a_narrow_table_breaks_its_headers_between_words(monkeypatch, capsys):
    monkeypatch.setattr(printing, "_UNWRAPPED", 30)
    printing.table(pd.DataFrame({"nearest_platform": ["West"], "nearest_distance_km": [45.29]}))
    assert {"nearest_", "platform", "distance_", "45.29"} <= set(capsys.readouterr().out.split())


def test_the_overview_imports_nothing_heavy():
    code = "import sys, geoint.cli as c; c.main(['--help']); print(sorted(sys.modules))"
    printed = subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
    assert b"mss zones" in printed
    assert b"'numpy'" not in printed


@pytest.mark.slow
def test_a_console_that_is_not_utf8(tmp_path):
    (tmp_path / "s.csv").write_text("name,lat,lon,height_m\n臼田,36.13,138.36,1456\n", "utf-8")
    plain = {
        "PYTHONIOENCODING": "ascii",
        "LC_ALL": "C",
        "PYTHONUTF8": "0",
        "PYTHONCOERCECLOCALE": "0",
    }
    line = [sys.executable, "-m", "geoint", "ras", "zones", "--sites", "s.csv", "-o", "out"]
    done = subprocess.run(line, env=os.environ | plain, capture_output=True, check=False)
    assert done.returncode == 0, done.stderr
    assert "臼田" in (tmp_path / "out" / "separation.geojson").read_text("utf-8")
