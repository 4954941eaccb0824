"""A result's tables as one Excel workbook."""

import io
import tempfile
from pathlib import Path
from typing import Any

import pandas as pd
import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from geoint.core import notices
from geoint.files.result_data import ResultData
from geoint.files.writing.attributes import flat, free_name

_MOST_ROWS, _LONGEST_TEXT, _LONGEST_SHEET_NAME = 1_048_575, 32_767, 31  # Excel's limits
_EXACT_BELOW = 10**15  # Excel keeps 15 digits


def write_workbook(result: ResultData, path: Path) -> None:
    """Write a sheet for each table, for each other layer, and for what the result rests on."""
    # XlsxWriter leaves its temporary files behind if it fails, and its zip file open.
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        try:
            _write(result, stream := io.BytesIO(), folder)
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError inside it
    path.write_bytes(stream.getbuffer())


def _write(result: ResultData, stream: io.BytesIO, temporary: str) -> None:
    layers = {name: layer for name, layer in result.layers.items() if name not in result.tables}
    tables = {**result.tables, **layers} or {"brief": result.brief}
    with xlsxwriter.Workbook(stream, {"constant_memory": True, "tmpdir": temporary}) as book:
        header = book.add_format({"bold": True, "bottom": 1})
        for name, table in [*tables.items(), ("about", _about(result))]:
            columns = flat(table)
            if len(columns) > _MOST_ROWS:
                notices.warn(
                    f"The table {name} is too long for one sheet, so it runs on to others."
                )
            for start in range(0, max(len(columns), 1), _MOST_ROWS):
                sheet = book.add_worksheet(free_name(name, book.sheetnames, _LONGEST_SHEET_NAME))
                _fill(sheet, columns[start : start + _MOST_ROWS], header)


def _about(result: ResultData) -> pd.DataFrame:
    summary = result.summary
    rows = [("verdict", result.verdict)]
    rows += [(key, summary.get(key) or "") for key in ("command", "recommendation", "version")]
    for key in ("warnings", "notes", "data_credits"):
        rows += [(key.removesuffix("s"), text) for text in summary.get(key, [])]
    for item in summary.get("assumptions", []):
        rows.append((item["standing"], f"{item['name']}: {item['text']}"))
    return pd.DataFrame(rows, columns=["item", "text"])


def _fill(sheet: Any, table: pd.DataFrame, header: Any) -> None:
    values = [c.astype(object).where(c.notna(), None).tolist() for _, c in table.items()]
    for index, name in enumerate(table.columns):
        longest = max((len(v) for v in values[index][:200] if isinstance(v, str)), default=0)
        sheet.set_column(index, index, min(max(len(name) + 4, longest + 1, 11), 70))
        _write_text(sheet, 0, index, name, header)
    sheet.freeze_panes(1, 0)
    if values:
        sheet.autofilter(0, 0, len(table), len(values) - 1)
    for row, cells in enumerate(zip(*values, strict=True), 1):
        for index, value in enumerate(cells):
            if isinstance(value, bool):
                sheet.write_boolean(row, index, value)
            elif isinstance(value, float) or (isinstance(value, int) and abs(value) < _EXACT_BELOW):
                sheet.write_number(row, index, value)
            elif value is not None:
                _write_text(sheet, row, index, str(value))


def _write_text(sheet: Any, row: int, column: int, text: str, *look: Any) -> None:
    """Always as text: never a formula, a link or markup."""
    if len(text) > _LONGEST_TEXT:
        notices.warn(
            f"An Excel cell holds at most {_LONGEST_TEXT:,} characters, so longer text in the "
            f"sheet {sheet.name} is cut."
        )
        text = text[: _LONGEST_TEXT - 1] + "…"
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its XML
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *look)
    else:
        sheet.write_string(row, column, text, *look)
