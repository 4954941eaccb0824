"""What a command prints. Users' text goes out as text: no markup, no control characters."""

import re
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import pandas as pd
from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from geoint.drawing.cells import cell_text
from geoint.files.writing.text import summary_json
from geoint.framework.result import Result

_MOST_ROWS = 15
_UNWRAPPED = 400  # columns, when the output is not a terminal


def _clean(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f-\x9f]", " ", text)


def line(text: str = "", style: str = "") -> None:
    """One line on standard output."""
    Console().print(Text(_clean(text), style), soft_wrap=True)


def warnings(texts: Iterable[str]) -> None:
    """Warnings, on standard error."""
    for text in texts:
        print(f"warning: {_clean(text)}", file=sys.stderr)


def as_json(summary: dict[str, Any]) -> None:
    """A summary alone."""
    sys.stdout.write(summary_json(summary))


def table(frame: pd.DataFrame) -> None:
    """A table, with numbers to the right."""
    shown = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    for name, column in frame.items():
        numbers = pd.api.types.is_numeric_dtype(column) and column.dtype != bool
        shown.add_column(Text(str(name)), justify="right" if numbers else "left", overflow="fold")
    for row in frame.itertuples(index=False):
        shown.add_row(*(Text(_clean(cell_text(value))) for value in row))
    Console(width=None if sys.stdout.isatty() else _UNWRAPPED).print(shown)


def result(found: Result, folder: Path, paths: list[Path]) -> None:
    """The verdict, the short table, how the inputs were read, and the files written."""
    line(found.verdict, "bold")
    if found.brief.empty:
        line()
    else:
        table(found.brief.head(_MOST_ROWS))
    if len(found.brief) > _MOST_ROWS:
        line(f"... and {len(found.brief) - _MOST_ROWS:,} more rows in the files.")
    for note in found.summary["notes"]:
        line(f"Note: {note}")
    by_standing: dict[str, list[str]] = {}
    for item in found.summary["assumptions"]:
        by_standing.setdefault(item["standing"], []).append(item["name"])
    if by_standing:
        groups = [f"{standing} ({', '.join(names)})" for standing, names in by_standing.items()]
        line(f"Rests on values that are {'; '.join(groups)}.")
    line(f"Wrote in {folder}: {', '.join(path.relative_to(folder).as_posix() for path in paths)}")
