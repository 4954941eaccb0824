"""Counting a text file's records in small pieces, so that a huge one is refused before it is
parsed. Parsing takes ten to fifty times the file's size in memory."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from gzip import GzipFile
from pathlib import Path
from statistics import mode
from typing import IO

from geoint.core import limits

SPLIT_IT = "Split it into several files."
FEWER_COLUMNS = "Keep only the columns that are needed."
_PIECE_BYTES = 1 << 23
_SAMPLE_BYTES = 1 << 16
_XML_RECORD = re.compile(
    rb"<(?:[\w.-]+:)?(?:Placemark|featureMember|member|coord|wpt|rtept|trkpt)[\s>]"
)
_USUAL_TAGS = (b"<Placemark", b"<gx:coord>", b"<wpt", b"<rtept", b"<trkpt")
_JSON_KEY = re.compile(rb'("[^"\\]{1,80}")\s*:')


def pieces(file: IO[bytes] | GzipFile) -> Iterator[bytes]:
    """A file's bytes, a few megabytes at a time."""
    return iter(lambda: file.read(_PIECE_BYTES), b"")


def check_records(path: Path, label: str) -> None:
    """Refuse a CSV, JSON or XML file that clearly has more records than the limit."""
    if path.stat().st_size <= limits.ROWS.most:
        return
    with path.open("rb") as file:
        marks, spare = _record_marks(file.read(_SAMPLE_BYTES).replace(b"\0", b""))
    limits.ROWS.check(most_often(path, marks) - spare, label, SPLIT_IT)


def most_often(path: Path, marks: Sequence[bytes]) -> int:
    """How many times the commonest of some texts occurs in a file."""
    counts = Counter(dict.fromkeys(marks, 0))
    with path.open("rb") as file:
        for piece in pieces(file):
            text = piece.replace(b"\0", b"")  # so UTF-16 and UTF-32 are counted as ASCII is
            counts.update({mark: text.count(mark) for mark in marks})
    return max(counts.values())


def _record_marks(start: bytes) -> tuple[Sequence[bytes], int]:
    """Texts that occur once in each record, and how many occurrences may be no record."""
    opening = start.lstrip(b"\xef\xbb\xbf\xff\xfe\x1e \t\r\n")[:1]
    if opening == b"<":
        tags = {*_USUAL_TAGS, *(tag[:-1] for tag in _XML_RECORD.findall(start))}
        return [tag + b">" if tag.endswith(b"coord") else tag for tag in tags], 0
    if opening in (b"{", b"["):
        repeated = {key: n for key, n in Counter(_JSON_KEY.findall(start)).items() if n > 2}
        usual = mode(repeated.values()) if repeated else 0
        return [b'"geometry"', *[key for key, n in repeated.items() if n == usual][:1]], 0
    return (b"\n", b"\r"), 1
