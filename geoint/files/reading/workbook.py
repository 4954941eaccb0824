"""Spreadsheets: xlsx, xlsb, xls and ods."""

import io
from collections.abc import Sequence
from typing import Any

from python_calamine import CalamineError, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from geoint.core import limits, notices
from geoint.core.errors import InputError
from geoint.files.reading.cell_errors import cell_errors
from geoint.files.reading.faults import quoted
from geoint.files.reading.grid import Recognise, find_header, from_grid
from geoint.files.reading.options import Setting
from geoint.files.reading.raw import RawTable


def chosen_part(label: str, names: Sequence[str], settings: Sequence[Setting]) -> str | None:
    """The sheet or layer that `--sheet` picks, by name or by a number counted from 1."""
    by_key = {str(number): name for number, name in enumerate(names, 1)}
    by_key |= {name.strip().casefold(): name for name in names}
    for setting in settings:
        if setting.value.casefold() in by_key:
            return by_key[setting.take().casefold()]
        if setting.noun:
            raise InputError(f"{label} has no {setting.value!r}. It has {quoted(names)}.")
    return None


def only_part(label: str, names: Sequence[str], word: str) -> str:
    """The one sheet or layer that could be meant. Where there are more, the user must choose."""
    if len(names) > 1:
        raise InputError(
            f"{label} has {len(names)} {word}s that could be meant: {quoted(names)}. "
            f'Choose one, as in --sheet "{names[0]}".'
        )
    return names[0]


def read_workbook(
    data: bytes, label: str, recognise: Recognise, sheets: Sequence[Setting]
) -> RawTable:
    """The table on the chosen sheet, or on the only visible one that has known headers."""
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        worksheets = [s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        chosen = chosen_part(label, [sheet.name for sheet in worksheets], sheets)
        visible = [s.name for s in worksheets if s.visible == SheetVisibleEnum.Visible]
        grids = {name: _grid(book, name, label) for name in ([chosen] if chosen else visible)}
    except CalamineError as error:
        raise InputError(
            f"{label} cannot be read as a spreadsheet ({error}). Save it again with no password."
        ) from error
    filled = [name for name, grid in grids.items() if grid]
    if not filled:
        raise InputError(f"{label} is empty.")
    likely = [name for name in filled if find_header(grids[name], recognise).known >= 2]
    name = only_part(label, likely or filled, "sheet")
    if len(worksheets) > 1:
        notices.note(f"{label}: read sheet {name!r}.")
    grid = grids[name]
    for row, column, text in cell_errors(data, name):
        grid += [[""] * len(grid[0]) for _ in range(row + 1 - len(grid))]
        grid[row] += [""] * (column + 1 - len(grid[row]))
        grid[row][column] = text
    return from_grid(label, grid, range(1, len(grid) + 1), recognise, untyped=False)


def _grid(book: CalamineWorkbook, name: str, label: str) -> list[list[Any]]:
    sheet = book.get_sheet_by_name(name)
    limits.ROWS.check(sheet.height, label, "Split it into several.")
    return sheet.to_python(skip_empty_area=False) if sheet.height else []
