"""`geoint demo`: every method once, on bundled data alone."""

from collections.abc import Iterable, Iterator
from os import PathLike
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

from geoint.drawing.report import Entry, index_html
from geoint.files.example_terrain import EXAMPLE_SITE, write_example_terrain
from geoint.files.writing.folder import fill
from geoint.framework import registry
from geoint.framework.parameters import flag
from geoint.framework.result import Result


def _studies(scratch: Path) -> dict[str, dict[str, Any]]:
    """The flags of each command. Files that they need are written into `scratch`."""
    EXAMPLE_SITE.to_csv(site := scratch / "example_site.csv", index=False)
    return {
        "ras check": {"at": ["50.94,6.96", "49.61,6.13", "50.11,8.68"]},
        "ras zones": {"country": "Spain", "filter_db": 80},
        "ground zones": {
            "sites": site,
            "dem": write_example_terrain(scratch),
            "frequency_ghz": 1.4135,
            "eirp_dbw": -50,
            "tx_antenna_height_m": 10,
            "radius_km": 11,
        },
        "ras epfd": {
            "constellation": "d2d",
            "site": "Effelsberg",
            "frequency_mhz": 151.525,
            "diameter_m": 100,
            "field_dbuv_m": 8,
            "target_db": 0.2,
        },
        "drs scan": {"slot": "41W"},
        "haps zones": {"country": "Italy", "spacing_km": 40, "slot": "13E"},
        "haps pfd": {
            "at": "48.14,11.58",
            "pattern": "multibeam",
            "eirp_dbw_mhz": 2,
            "gas_loss": True,
        },
        "mss zones": {
            "constellation": "leo-d",
            "emission": "mask",
            "averaging_db": 4,
            "country": "Peru",
            "grid_deg": 5,
        },
    }


class Example(NamedTuple):
    """A study of the demo: its command line, its result and the folder that it is in."""

    line: str
    result: Result
    folder: str


def examples(folder: Path, *, formats: Iterable[str], maps: bool) -> Iterator[Example]:
    """Run and write each study in turn."""
    with TemporaryDirectory() as scratch:
        for command, values in _studies(Path(scratch)).items():
            result, name = registry.load(command)(**values), command.replace(" ", "-")
            result.write(folder / name, formats=formats, maps=maps)
            flags = [
                flag(key) if item is True else f"{flag(key)} {getattr(item, 'name', item)}"
                for key, value in values.items()
                for item in (value if isinstance(value, list) else [value])
            ]
            yield Example(" ".join(["geoint", command, *flags]), result, name)


def write_index(folder: Path, done: Iterable[Example]) -> Path:
    """Write the page that links to each study's report."""
    entries = []
    for line, result, name in done:
        picture = f"{name}/{next(iter(result.figures))}.png"
        entries.append(
            Entry(line, result.verdict, name, picture if (folder / picture).exists() else None)
        )
    page = index_html("geoint: example studies on bundled data", entries).encode("utf-8")

    def write(scratch: Path) -> None:
        (scratch / "index.html").write_bytes(page)

    return fill(folder, write, inputs=())[0]


def demo(
    folder: str | PathLike[str] = "results/demo", *, formats: Iterable[str] = (), maps: bool = True
) -> Path:
    """Run an example of each method on bundled data.

    Parameters
    ----------
    folder
        The folder to write. Each study gets its own folder inside it.
    formats
        Further formats to write, as for `Result.write`.
    maps
        Whether to draw the maps and plots.

    Returns
    -------
    Path
        The page `index.html`, which links to each study's report.
    """
    return write_index(Path(folder), examples(Path(folder), formats=list(formats), maps=maps))
