"""A type checker sees each study's arguments and its result."""

import subprocess
import sys

import pytest
from helpers import ROOT

PROGRAM = """\
import geoint

result = geoint.drs_scan(slot=["41W", 174], step_deg=0.1)
print(result.verdict.upper(), geoint.run("study.toml").layers)
geoint.ras_check(at=[(50.2, 6.5)], filter_db="high")
geoint.ras_check(filtre_db=90)
result.verdikt
"""


@pytest.mark.slow
def test_mypy_finds_a_wrong_type_a_wrong_argument_and_a_wrong_attribute(tmp_path):
    (program := tmp_path / "program.py").write_text(PROGRAM, encoding="utf-8")
    line = [sys.executable, "-m", "mypy", "--follow-imports=silent", program]
    printed = subprocess.run(line, cwd=ROOT, capture_output=True, text=True, check=False).stdout
    errors = [text for text in printed.splitlines() if ": error:" in text]
    assert [text.split(".py:")[1][0] for text in errors] == ["5", "6", "7"], printed
