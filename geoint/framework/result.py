"""What every study returns."""

from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING

from geoint.core.errors import InputError
from geoint.files.result_data import ResultData

if TYPE_CHECKING:
    from matplotlib.figure import Figure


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
    default_formats
        Formats that `write` adds without being asked, such as "geotiff" for a loss map.
    sheet
        The footer, borders and framing that all the figures share.
    record
        The command, parameters and inputs that `study.toml` stores.
    """

    def write(
        self,
        folder: str | PathLike[str],
        *,
        formats: Iterable[str] = (),
        maps: bool = True,
        copy_inputs: bool = True,
    ) -> list[Path]:
        """Write the result folder, as the command does.

        Parameters
        ----------
        folder
            The folder to write. It is made if it does not exist.
        formats
            Formats to write beside GeoJSON, CSV and PNG: "gpkg", "kml", "kmz", "shp", "geotiff",
            "xlsx", "svg" or "pdf".
        maps
            Whether to draw the maps and plots.
        copy_inputs
            Whether to copy the input files into the folder, so that it repeats the study on any
            computer. If False, `study.toml` refers to them by their paths.

        Returns
        -------
        list of Path
            The files written.
        """
        from geoint.files.writing.contents import write_result

        return write_result(self, Path(folder), formats=formats, maps=maps, copy_inputs=copy_inputs)

    def draw(self, name: str | None = None) -> "Figure":
        """Draw one map or plot.

        Parameters
        ----------
        name
            A key of `figures`. By default, the first.

        Returns
        -------
        matplotlib.figure.Figure
            The picture, with its title, legend and footer.
        """
        from geoint.drawing.pictures import draw

        name = name or next(iter(self.figures), None)
        if name not in self.figures:
            known = ", ".join(self.figures) or "none"
            raise InputError(f"This result has no figure {name!r}. Its figures are: {known}.")
        return draw(self.figures[name], self.sheet)

    def __repr__(self) -> str:
        return f"<Result of geoint {self.record.command}: {self.verdict}>"

    def _repr_html_(self) -> str:
        from geoint.files.writing.contents import notebook_html

        return notebook_html(self)
