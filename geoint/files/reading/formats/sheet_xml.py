"""What calamine cannot do with a zipped workbook: bear a stray far cell, and show failed formulas.

calamine holds a sheet as a full rectangle, so one cell in the far corner would need 500 GB and end
the process. Such a sheet has its empty rows and columns taken out before calamine sees it.
"""

import io
import re
import struct
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from defusedxml import ElementTree

from geoint.core import limits
from geoint.files.reading.sizes import SPLIT_IT, pieces

_SUSPECT = re.compile(rb"""t=["']e["']|<(\w+:)?f[ >]""")
_REFERENCE = re.compile(r"([A-Z]+)(\d+)")
_CELL = re.compile(rb"""( r=["'])([A-Z]+)(\d+)""")
_ROW = re.compile(rb"""( r=["'])(\d+)""")
_MERGED = re.compile(rb"""(mergeCell ref=["'])([A-Z]+)(\d+):([A-Z]+)(\d+)""")
_ODS_ROW = re.compile(rb"<table:table-row\b[^>]*?(?:/>|>.*?</table:table-row>)", re.DOTALL)
_ODS_REPEAT = re.compile(rb"""(number-(rows|columns)-repeated=["'])(\d+)""")
_ODS_LONGEST_GAP = {b"rows": 2000, b"columns": 256}
_XLSB_EXTENT = re.compile(rb"\x94\x01\x10(.{16})", re.DOTALL)  # the record BrtWsDim
_SMALL_SHEET_CELLS = 1_000_000
_CURE = "Delete any stray cell far from the table, or save the table as CSV."


@dataclass
class Book:
    """A workbook that is safe to open. `rows` has the true row numbers of each closed-up sheet."""

    data: bytes
    rows: dict[str, list[int]] = field(default_factory=dict)

    def failed_cells(self, sheet: str) -> Iterator[tuple[int, int, str]]:
        """Row and column, from 0, and what to show, for each xlsx cell that holds an error or a
        formula with no saved result. calamine gives both as blanks, which would take a default."""
        if not self.data.startswith(b"PK"):
            return
        with zipfile.ZipFile(io.BytesIO(self.data)) as archive:
            member = _sheet_members(archive).get(sheet)
            xml = archive.read(member) if member else b""
        if not _SUSPECT.search(xml):
            return
        for cell in ElementTree.fromstring(xml).iterfind(".//{*}c"):
            value, formula = cell.findtext("{*}v"), cell.findtext("{*}f")
            unsaved = (
                formula is not None and not value and cell.get("t") not in ("str", "inlineStr")
            )
            if (unsaved or cell.get("t") == "e") and (
                at := _REFERENCE.fullmatch(cell.get("r", ""))
            ):
                shown = value or f"={formula} (with no saved result)"
                yield int(at[2]) - 1, _column_number(at[1]) - 1, shown


def open_book(path: Path, label: str) -> Book:
    """Read a workbook, and close up any sheet that is mostly empty space."""
    book = Book(path.read_bytes())
    if not book.data.startswith(b"PK"):
        return book
    changed: dict[str, bytes] = {}
    with zipfile.ZipFile(path) as archive:
        for name in archive.namelist():
            if re.fullmatch(r"xl/worksheets/[^/]+\.bin", name):
                _check_xlsb(archive, name, label)
        for sheet, member in _sheet_members(archive).items():
            if closed := _closed_xlsx(archive, member, label):
                changed[member], book.rows[sheet] = closed
        if "content.xml" in archive.namelist():
            changed["content.xml"] = _closed_ods(archive, label)
        if changed:
            with zipfile.ZipFile(copy := io.BytesIO(), "w") as rewritten:
                for name in dict.fromkeys(archive.namelist()):
                    rewritten.writestr(name, changed.get(name) or archive.read(name))
            book.data = copy.getvalue()
    return book


def _column_number(letters: str) -> int:
    return sum(26**i * (ord(letter) - 64) for i, letter in enumerate(reversed(letters)))


def _column_letters(number: int) -> bytes:
    rest, last = divmod(number - 1, 26)
    return (_column_letters(rest) if rest else b"") + bytes([65 + last])


def _sheet_members(archive: zipfile.ZipFile) -> dict[str, str]:
    """The archive's member for each sheet of an xlsx workbook."""
    if "xl/workbook.xml" not in archive.namelist():
        return {}
    book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    found = {}
    for sheet in book.iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        found[sheet.get("name")] = "xl/" + targets.get(link, "").lstrip("/").removeprefix("xl/")
    return {name: member for name, member in found.items() if member in archive.namelist()}


def _whole_tags(archive: zipfile.ZipFile, member: str) -> Iterator[bytes]:
    """A member in pieces that never end inside a tag."""
    rest = b""
    with archive.open(member) as file:
        for piece in pieces(file):
            whole, mark, rest = (rest + piece).rpartition(b">")
            yield whole + mark


def _count_rows(archive: zipfile.ZipFile, member: str, closing: bytes, label: str) -> None:
    count = sum(piece.count(closing) for piece in _whole_tags(archive, member))
    limits.ROWS.check(count - 1, label, SPLIT_IT)


def _closed_xlsx(
    archive: zipfile.ZipFile, member: str, label: str
) -> tuple[bytes, list[int]] | None:
    """A sheet without its empty rows and columns, and its true row numbers; None if it is dense."""
    _count_rows(archive, member, b"</row>", label)
    letters: set[bytes] = set()
    digits: set[bytes] = set()
    for piece in _whole_tags(archive, member):
        letters.update(re.findall(rb""" r=["']([A-Z]+)\d""", piece))
        digits.update(re.findall(rb""" r=["'][A-Z]*(\d+)""", piece))
    limits.CELLS.check(len(letters) * len(digits), label, _CURE)
    columns = sorted(letters, key=lambda text: _column_number(text.decode()))
    rows = sorted(digits, key=int)
    area = _column_number(columns[-1].decode()) * int(rows[-1]) if columns else 0
    if area <= max(_SMALL_SHEET_CELLS, 2 * len(columns) * len(rows)):
        return None
    column_of = {old: _column_letters(new) for new, old in enumerate(columns, 1)}
    row_of = {old: b"%d" % new for new, old in enumerate(rows, 1)}
    xml = re.sub(rb"<(\w+:)?dimension\b[^>]*/>", b"", archive.read(member), count=1)
    xml = _CELL.sub(lambda at: at[1] + column_of[at[2]] + row_of[at[3]], xml)
    xml = _MERGED.sub(lambda at: _moved_range(at, column_of, row_of), xml)
    return _ROW.sub(lambda at: at[1] + row_of[at[2]], xml), list(map(int, rows))


def _moved_range(
    at: re.Match[bytes], column_of: dict[bytes, bytes], row_of: dict[bytes, bytes]
) -> bytes:
    """A range of merged cells in the closed-up sheet. Only those that run down a column matter."""
    rows = [row_of[key] for n in range(int(at[3]), int(at[5]) + 1) if (key := b"%d" % n) in row_of]
    if at[2] != at[4] or at[2] not in column_of or at[3] not in row_of:
        return at[1] + b"A1:A1"
    return at[1] + column_of[at[2]] + rows[0] + b":" + column_of[at[2]] + rows[-1]


def _closed_ods(archive: zipfile.ZipFile, label: str) -> bytes:
    """The content with long runs of empty rows or of cells cut short. Only strays lie beyond."""
    _count_rows(archive, "content.xml", b"</table:table-row>", label)
    filled_rows = 0

    def close_up(row: re.Match[bytes]) -> bytes:
        nonlocal filled_rows
        is_filled = b"office:value-type" in row[0]
        filled_rows += is_filled

        def shorten(repeat: re.Match[bytes]) -> bytes:
            nonlocal filled_rows
            if is_filled and repeat[2] == b"rows":
                filled_rows += int(repeat[3]) - 1
                return repeat[0]
            return repeat[1] + b"%d" % min(int(repeat[3]), _ODS_LONGEST_GAP[repeat[2]])

        return _ODS_REPEAT.sub(shorten, row[0])

    content = _ODS_ROW.sub(close_up, archive.read("content.xml"))
    limits.ROWS.check(filled_rows - 1, label, SPLIT_IT)
    return content


def _check_xlsb(archive: zipfile.ZipFile, member: str, label: str) -> None:
    with archive.open(member) as file:
        extent = _XLSB_EXTENT.search(file.read(1024))
    if extent:
        _, last_row, _, last_column = struct.unpack("<4I", extent[1])
        limits.CELLS.check((last_row + 1) * (last_column + 1), label, _CURE)
