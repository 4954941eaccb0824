"""The longest commands, each run once, and a large station check beside version 0.1's."""

import io
import os
import subprocess
import tarfile
import tempfile
from collections.abc import Iterator
from pathlib import Path
from unittest.mock import patch

from cases.loss_map import LAT, LON, tiles
from commands import ROOT, command_cost
from scaling import scattered

FIRST_RELEASE = "deac978"
LINES = {
    "M.1143, world map for leo-d": "geoint mss zones --constellation leo-d",
    "M.1143, world map under 3360 satellites": "geoint mss zones --constellation d2d",
}


def _row(name: str, line: str) -> list[str]:
    cost = command_cost(line)
    return [name, f"{cost.seconds:.0f} s", f"{cost.peak_mb:.0f} MB"]


def rows() -> Iterator[list[str]]:
    """Each command's time and memory, with its maps."""
    with tempfile.TemporaryDirectory() as empty, patch.dict(os.environ, NUMBA_CACHE_DIR=empty):
        yield _row("The demo, with its first compilation", "geoint demo")
        yield _row("The demo again", "geoint demo")
    for name, line in LINES.items():
        yield _row(name, line)
    zone = f"--at {LAT},{LON} --frequency-ghz 1.4135 --eirp-dbw -10 --radius-km 200"
    yield _row("P.452 zone, 200 km radius at 3″", f"geoint ground zones {zone} --dem '{tiles(3)}'")


def against_first_release() -> Iterator[list[str]]:
    """The best of two runs of each version. It needs the git history."""
    archive = subprocess.check_output(["git", "archive", FIRST_RELEASE, "geoint"], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as old:
        old.extractall(folder, filter="data")
        table = Path(folder, "stations.csv")
        scattered(100_000, 43, 55, -2, 20).to_csv(table, index=False, encoding="utf-8")
        line = f"geoint drs check '{table.as_posix()}'"
        turns = [[command_cost(line, root=root).seconds for root in (ROOT, folder)] for _ in "12"]
    now, then = map(min, zip(*turns, strict=True))
    yield ["`drs check`, 100 000 stations", f"{now:.1f} s", f"{then:.1f} s", f"{now / then:.2f} ×"]
