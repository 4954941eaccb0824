"""Runs geoint beside its peers, checks that the answers agree, and prints ratios as Markdown.

    python benchmarks/run.py [NAME ...]

A NAME is a module of cases/, `startup`, `longest` or `scaling`; the default is all of them. The
exit code is 1 if any answers disagree.
"""

import importlib
import os
import platform
import sys
from collections.abc import Iterable
from pathlib import Path

import longest
import scaling
from commands import command_cost, python_cost
from harness import Case, measure

Row = list[str]


def table(heading: Row, rows: Iterable[Row]) -> None:
    """Print each row as it comes."""
    print(f"\n| {' | '.join(heading)} |\n|{'---|' * len(heading)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(row)} |", flush=True)


def compare(cases: list[Case]) -> bool:
    """Print the cases' tables, and say whether all answers agree."""
    agreed, alone = [], []

    def rows() -> Iterable[Row]:
        for case in cases:
            ours = measure(case.ours, warm_up=True, threads=(2, 1))
            seconds, single_s = ours.seconds[2], ours.seconds[1]
            whole = command_cost(case.command) if case.command else None
            alone.append(
                [
                    case.name,
                    f"{single_s / seconds:.2f} ×",
                    f"{1e9 * single_s / case.pairs():.2f} ns" if case.pairs else "",
                    f"{whole.seconds:.1f} s, {whole.peak_mb:.0f} MB" if whole else "",
                ]
            )
            own = [case.name, f"{seconds:.3g} s, {ours.peak_mb:.0f} MB"]
            if not case.peers:
                yield [*own, *[""] * 4]
            for name, peer in case.peers.items():
                try:
                    theirs = measure(peer.side, warm_up=False)
                except ImportError as error:
                    yield [*own, name, f"skipped: no {error.name}", "", ""]
                    continue
                difference = case.difference(ours.answer, theirs.answer)
                agreed.append(difference <= (peer.tolerance or case.tolerance))
                yield [
                    *own,
                    name,
                    f"{theirs.seconds[2]:.3g} s, {theirs.peak_mb:.0f} MB",
                    f"{theirs.seconds[2] / seconds:.1f} ×",
                    f"{difference:.2g} {case.unit}{'' if agreed[-1] else ' DISAGREE'}",
                ]

    table(["Case", "geoint", "Peer", "Peer's cost", "Ratio", "Difference"], rows())
    table(
        ["Case", "Two threads over one", "A pair, on one core", "Whole command, with maps"], alone
    )
    return all(agreed)


def startup() -> Iterable[Row]:
    """Short commands, each beside importing the libraries that it cannot do without."""
    drawing = "geopandas, cartopy.crs, matplotlib.pyplot"
    for line, libraries in (
        ("geoint --help", "geopandas"),
        ("geoint ras check --at 50.2,6.5 --no-maps", "geopandas"),
        ("geoint ras check --at 50.2,6.5", drawing),
    ):
        turns = [
            (command_cost(line).seconds, python_cost("-c", f"import {libraries}").seconds)
            for _ in range(9)
        ]
        ours, theirs = map(min, zip(*turns, strict=True))
        yield [f"`{line}`", f"{ours:.2f} s", libraries, f"{theirs:.2f} s", f"{ours / theirs:.2f} ×"]


def main(names: list[str]) -> int:
    """Run the named benchmarks."""
    modules = sorted(path.stem for path in Path(__file__).with_name("cases").glob("*.py"))
    known = [*modules, "startup", "longest", "scaling"]
    if unknown := set(names) - set(known):
        sys.exit(f"No benchmark {', '.join(unknown)}; there are {', '.join(known)}.")
    names = names or known
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    chosen = [importlib.import_module(f"cases.{name}") for name in names if name in modules]
    agreed = compare([case for module in chosen for case in module.CASES]) if chosen else True
    if "startup" in names:
        table(["Command", "Time", "Against importing", "Time", "Ratio"], startup())
    if "longest" in names:
        table(["Command", "Time", "Memory"], longest.rows())
        table(["Command", "Time", "Version 0.1", "Ratio"], longest.against_first_release())
    if "scaling" in names:
        table(["What grows", "Usual", "Ten times", "Ratio", "Memory at ten times"], scaling.rows())
    return 0 if agreed else 1


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
