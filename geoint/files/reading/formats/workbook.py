"""Spreadsheets: xlsx, xlsb, xls and ods."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from defusedxml import DefusedXmlException
from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from geoint.core import limits
from geoint.core.errors import InputError
from geoint.files.reading.formats.grid import find_header, from_grid, holds_records
from geoint.files.reading.formats.parts import Wanted, chosen_part, only_part, warn_of_other_parts
from geoint.files.reading.formats.sheet_xml import open_book
from geoint.files.reading.raw import RawTable
from geoint.files.reading.sizes import SPLIT_IT

_Range = tuple[tuple[int, int], tuple[int, int]]


def read_workbook(path: Path, label: str, wanted: Wanted) -> RawTable:
    """The table on the chosen sheet, or on the only visible one that has known headers."""
    try:
        return _read(path, label, wanted)
    except (CalamineError, DefusedXmlException, SyntaxError, KeyError) as error:
        raise InputError(
            f"{label} cannot be read as a spreadsheet ({error}). It is damaged or has a password. "
            "Open it and save it again."
        ) from error


def _read(path: Path, label: str, wanted: Wanted) -> RawTable:
    book = open_book(path, label)
    opened = CalamineWorkbook.from_filelike(io.BytesIO(book.data))
    sheets = [s for s in opened.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets]
    chosen = chosen_part(label, names, wanted)
    visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    grids = {name: _grid(opened, name, label, wanted) for name in ([chosen] if chosen else names)}
    filled = [name for name, grid in grids.items() if grid and (chosen or name in visible)]
    if not filled:
        raise InputError(f"{label} is empty.")
    likely = [name for name in filled if find_header(grids[name], wanted.recognise).known >= 2]
    name = only_part(label, likely or filled, "sheet")
    grid = grids.pop(name)
    warn_of_other_parts(label, name, [n for n in grids if holds_records(grids[n], grid, wanted)])
    for row, column, text in book.failed_cells(name):
        grid += [[""] * len(grid[0]) for _ in range(row + 1 - len(grid))]
        grid[row] += [""] * (column + 1 - len(grid[row]))
        grid[row][column] = text
    numbers = book.rows.get(name) or range(1, len(grid) + 1)
    table = from_grid(label, grid, numbers, wanted, untyped=False)
    table.unread_parts += [other for other in names if other != name and grids.get(other, True)]
    return table


def _fill_merged(grid: list[list[Any]], ranges: Sequence[_Range], header_row: int) -> None:
    """A cell that is merged down several rows holds for each of them, but is stored only once."""
    for (top, left), (bottom, right) in ranges:
        if header_row < top < len(grid) and left == right < len(grid[top]):
            for row in grid[top + 1 : bottom + 1]:
                if any(cell != "" for cell in row):
                    row[left] = grid[top][left]


def _grid(book: CalamineWorkbook, name: str, label: str, wanted: Wanted) -> list[list[Any]]:
    sheet = book.get_sheet_by_name(name)
    limits.ROWS.check(sheet.height - 1, label, SPLIT_IT)
    grid: list[list[Any]] = sheet.to_python(skip_empty_area=False) if sheet.height else []
    if merged := sheet.merged_cell_ranges:
        _fill_merged(grid, merged, find_header(grid, wanted.recognise).place)
    return grid
