"""What a result folder holds."""

import io
from collections.abc import Iterable, Sequence
from functools import partial
from pathlib import Path

from geoint.core import notices
from geoint.drawing import report
from geoint.files.format_names import checked_formats
from geoint.files.inputs import sources_in
from geoint.files.plain import plain
from geoint.files.result_data import ResultData
from geoint.files.study_file import StudyRecord
from geoint.files.writing import folder as folders
from geoint.files.writing.beside import written_beside
from geoint.files.writing.text import summary_json, write_csv, write_geojson

_PICTURE_FORMATS = ("svg", "pdf")
_MANY_ROWS = 30_000  # these take about a quarter of a second to write


def write_result(
    result: ResultData,
    folder: Path,
    *,
    formats: Iterable[str],
    maps: bool,
    copy_inputs: bool = True,
) -> list[Path]:
    """Write every file of a result, and return their paths."""
    asked = checked_formats(formats, maps=maps)
    always = [name for name in result.default_formats if _subject_of(name, result)[1]]
    asked = list(dict.fromkeys(asked + always))
    record = result.record if copy_inputs else result.record.uncopied()
    is_long = sum(map(len, [*result.layers.values(), *result.tables.values()])) > _MANY_ROWS

    def write(scratch: Path) -> None:
        _write_study(record, scratch, folder)
        with written_beside(partial(_write_text, result), scratch, worth=maps and is_long):
            suffixes = [name for name in asked if name in _PICTURE_FORMATS]
            pictures = _write_pictures(result, scratch, suffixes) if maps else {}
            page = report.report_html(_report_of(result), pictures)
            (scratch / "report.html").write_bytes(page.encode("utf-8", "replace"))
        for name in asked:
            _write_format(name, result, scratch)

    return folders.fill(folder, write, inputs=record.paths())


def _write_text(result: ResultData, scratch: Path) -> None:
    (scratch / "summary.json").write_bytes(summary_json(result.summary).encode("ascii"))
    for name, layer in result.layers.items():
        write_geojson(layer, scratch / f"{name}.geojson")
    for name, table in result.tables.items():
        write_csv(table, scratch / f"{name}.csv")


def _write_study(record: StudyRecord, scratch: Path, folder: Path) -> None:
    """`study.toml`, and the inputs that go with it."""
    content, own = record.as_toml(folder).encode("utf-8", "replace"), folder / "study.toml"
    ran_own = record.study_file and own.exists() and own.samefile(record.study_file)
    name = "study.resolved.toml" if ran_own and own.read_bytes() != content else "study.toml"
    (scratch / name).write_bytes(content)
    for key, item in record.inputs.items():
        if item.path is None and not item.copies:
            notices.warn(
                f"The table {key} was given in Python and is not copied. To repeat the study, "
                f"save that table as {item.copy_name} in the result folder."
            )
        for place, copy in item.copies.items():
            (scratch / place).parent.mkdir(parents=True, exist_ok=True)
            (scratch / place).write_bytes(copy)


def _write_pictures(result: ResultData, scratch: Path, suffixes: Sequence[str]) -> dict[str, bytes]:
    """Draw each figure once, save it in every format, and return the PNG pictures."""
    from geoint.drawing.pictures import save

    for name, figure in result.figures.items():
        save(figure, result.sheet, [scratch / f"{name}.{end}" for end in ("png", *suffixes)])
    return {name: (scratch / f"{name}.png").read_bytes() for name in result.figures}


def _subject_of(name: str, result: ResultData) -> tuple[str, bool]:
    """What a format holds, and whether the result has any."""
    noun, subject = {
        "geotiff": ("level field", result.fields),
        "xlsx": ("table", result.tables or result.layers or len(result.brief)),
        **dict.fromkeys(_PICTURE_FORMATS, ("map or plot", result.figures)),
    }.get(name, ("layer", result.layers))
    return noun, bool(subject)


def _write_format(name: str, result: ResultData, scratch: Path) -> None:
    """One of the formats that `--format` adds. Each writer is imported only when asked for."""
    noun, subject = _subject_of(name, result)
    if not subject:
        notices.warn(f"--format {name} wrote nothing: this result has no {noun}.")
    elif name == "gpkg":
        from geoint.files.writing.geopackage import write_geopackage

        write_geopackage(result, scratch / "layers.gpkg")
    elif name in ("kml", "kmz"):
        from geoint.files.writing.kml import write_kml

        write_kml(result, scratch / f"layers.{name}")
    elif name == "shp":
        from geoint.files.writing.shapefile import write_shapefiles

        write_shapefiles(result, scratch)
    elif name == "geotiff":
        from geoint.files.writing.geotiff import write_geotiff

        for stem, field in result.fields.items():
            write_geotiff(field, scratch / f"{stem}.tif")
    elif name == "xlsx":
        from geoint.files.writing.workbook import write_workbook

        write_workbook(result, scratch / "tables.xlsx")


def notebook_html(result: ResultData) -> str:
    """A result's summary and main figure, for a notebook."""
    pictures = {}
    for name, figure in list(result.figures.items())[:1]:
        from geoint.drawing.pictures import save

        save(figure, result.sheet, [stream := io.BytesIO()])
        pictures[name] = stream.getvalue()
    return report.notebook_html(_report_of(result), pictures)


def _report_of(result: ResultData) -> report.Report:
    record = result.record

    def shown(name: str, value: object) -> object:
        paths = [record.inputs[key].path for key in sources_in(name, value)]
        return [path.name if path else "a table given in Python" for path in paths] or plain(value)

    return report.Report(
        result.verdict,
        result.summary,
        {name: shown(name, value) for name, value in record.parameters.items()},
        result.brief,
        result.tables,
        result.figures,
        result.sheet,
    )
