"""What every study returns."""

from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any

from geoint.files.result_data import ResultData


@dataclass(eq=False, repr=False)
class Result(ResultData):
    """A study's findings. The keys of each mapping are the stems of the files that `write` makes.

    Attributes
    ----------
    verdict
        The finding in one sentence.
    summary
        What `summary.json` holds: plain numbers, text, lists and dictionaries.
    layers
        GIS layers in longitude and latitude.
    tables
        Tables in full.
    brief
        The few rows and columns that the command prints, worst first.
    figures
        Descriptions of the maps and plots, the main one first; `draw` turns one into a picture.
    fields
        Levels on latitude-longitude grids.
    """

    def write(
        self, folder: str | PathLike[str], *, formats: Iterable[str] = (), maps: bool = True
    ) -> list[Path]:
        """Write the result folder, as the command does, and return the paths written."""
        from geoint.files.writing.contents import write_result

        return write_result(self, Path(folder), formats=formats, maps=maps)

    def draw(self, name: str | None = None) -> Any:
        """One of `figures`, by default the first, as a matplotlib figure."""
        from geoint.drawing.pictures import draw

        return draw(self.figures[name or next(iter(self.figures))], self.sheet)

    def __repr__(self) -> str:
        return f"<Result of geoint {self.record.command}: {self.verdict}>"

    def _repr_html_(self) -> str:
        from geoint.files.writing.contents import notebook_html

        return notebook_html(self)
