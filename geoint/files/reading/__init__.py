"""The one reader of users' tables and vector files.

A study says what it needs with a `Schema` of `Column`s, and asks a `Reader` for it::

    SITES = Schema("sites", (Column("height_m", aliases=("altitude",), default=0, high=9000),))
    reader = Reader(ReadOptions(column=("lat=Y",)))
    sites = reader.points("sites.xlsx", SITES)
    reader.finish()  # refuses an option that no table used

`Reader.points` gives positions, `.table` rows with no position, `.typed` points from the command
line and `.polygons` areas. A source is a path, a DataFrame or a GeoDataFrame, and is never changed.
Each result has a RangeIndex and these `attrs`:

- ``source``: what messages call the file;
- ``rows``: the number by which the file knows each row, so that `refuse_rows` can report a study's
  own faults in the reader's form;
- ``given``: the names of the schema's columns that the source really had;
- ``account``: the key by which `keep_rows` enters dropped rows in the source's account.

Two rules hold for every format. Each record is used, or left out with a reason. No default stands
in silently for a column that was not read, and no header is matched by dropping a word that changes
its meaning.

`checked_path` and `read_text` open any other input file, `parse_angle` reads one latitude or
longitude, and `CITIES` is the schema of agglomerations. docs/inputs.md has the rules.

A table is read in three steps, each a package: `formats` turns a file into a `RawTable` of headers
and cells, `positions` finds where each row is, and `values` reads the schema's other columns. The
modules beside them serve all three.

Names load on first use, so that the command line can parse its flags without importing pandas.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from geoint.files.reading.angles import parse_angle
    from geoint.files.reading.faults import keep_rows, refuse_rows
    from geoint.files.reading.formats.sources import Source
    from geoint.files.reading.options import ReadOptions
    from geoint.files.reading.paths import checked_path, read_text, source_files
    from geoint.files.reading.reader import Reader
    from geoint.files.reading.schema import CITIES, Column, Schema

__all__ = [
    "CITIES",
    "Column",
    "ReadOptions",
    "Reader",
    "Schema",
    "Source",
    "checked_path",
    "keep_rows",
    "parse_angle",
    "read_text",
    "refuse_rows",
    "source_files",
]

_NAMES = {
    "angles": ("parse_angle",),
    "faults": ("keep_rows", "refuse_rows"),
    "formats.sources": ("Source",),
    "options": ("ReadOptions",),
    "paths": ("checked_path", "read_text", "source_files"),
    "reader": ("Reader",),
    "schema": ("CITIES", "Column", "Schema"),
}


def __getattr__(name: str) -> Any:
    for module, names in _NAMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
