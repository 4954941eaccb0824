"""Fills the templates. Jinja escapes every value, so users' text stays text."""

import base64
import importlib.util
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path, PurePath
from typing import Any, NamedTuple
from urllib.parse import quote

import jinja2
from pandas import DataFrame

from geoint.core.accounts import NOTE_OPENINGS
from geoint.drawing import style
from geoint.drawing.cells import true_minus
from geoint.drawing.figures import Map, Plot, Sheet
from geoint.drawing.report.tables import Table, heading, value_text
from geoint.version import __version__

_BRIEF_ROWS, _TABLE_ROWS = 10, 100
_SHOWN_ELSEWHERE = {
    *("command", "verdict", "subtitle", "result", "passes"),
    *("recommendation", "version"),
}


@dataclass(frozen=True, eq=False)
class Report:
    """What a page tells of a result. `summary` and `parameters` hold Python's own types."""

    verdict: str
    summary: Mapping[str, Any]
    parameters: Mapping[str, Any]
    brief: DataFrame
    tables: Mapping[str, DataFrame]
    figures: Mapping[str, Map | Plot]
    sheet: Sheet


class Entry(NamedTuple):
    """One result on an index page. The paths are relative to the page."""

    command: str
    verdict: str
    folder: str | PurePath
    picture: str | PurePath | None = None


def report_html(report: Report, pictures: Mapping[str, bytes]) -> str:
    """A self-contained page. It shows the figures whose PNG pictures are given, and has scripts
    only if one of them is a map."""
    figures = _figures(report, pictures)
    for figure in figures:
        if isinstance(figure["chart"], Map):
            from geoint.drawing.report.scene import scene_of  # cartopy is slow to import

            figure["scene"] = scene_of(figure["chart"], report.sheet)
    return _render(
        "report.html",
        **_findings(report),
        figures=figures,
        notes=_other_notes(report.summary),
        tables={name: Table.of(table, _TABLE_ROWS) for name, table in report.tables.items()},
        parameters={
            name: _exact(value) for name, value in report.parameters.items() if _given(value)
        },
        bokeh=_bokeh_script() if any("scene" in figure for figure in figures) else None,
    )


def notebook_html(report: Report, pictures: Mapping[str, bytes]) -> str:
    """A fragment with no script, so that it also shows in a notebook that is not trusted."""
    return _render("notebook.html", **_findings(report), figures=_figures(report, pictures))


def index_html(title: str, entries: Iterable[Entry]) -> str:
    """A page that links to the reports of several results."""

    def link(path: str | PurePath) -> str:
        return quote(PurePath(path).as_posix())

    cards = [
        Entry(command, verdict, link(folder), picture and link(picture))
        for command, verdict, folder, picture in entries
    ]
    return _render("index.html", title=title, entries=cards, version=__version__)


def _findings(report: Report) -> dict[str, Any]:
    key_figures = [
        (*heading(name), value_text(name, value))
        for name, value in report.summary.items()
        if name not in _SHOWN_ELSEWHERE and isinstance(value, str | int | float)
    ]
    return {
        "verdict": report.verdict,
        "summary": report.summary,
        "key_figures": key_figures,
        "brief": Table.of(report.brief, _BRIEF_ROWS),
    }


def _other_notes(summary: Mapping[str, Any]) -> list[str]:
    """The notes, less those that the accounts of the inputs show as tables."""
    sources = [account["source"] for account in summary.get("accounts", ())]
    shown = tuple(source + opening for source in sources for opening in NOTE_OPENINGS)
    return [note for note in summary.get("notes", ()) if not note.startswith(shown)]


def _figures(report: Report, pictures: Mapping[str, bytes]) -> list[dict[str, Any]]:
    return [
        {"chart": report.figures[name], "png": base64.b64encode(png).decode("ascii")}
        for name, png in pictures.items()
    ]


def _given(value: Any) -> bool:
    return value is not None and value != []


def _exact(value: Any) -> str:
    """A parameter in full: unlike a finding, it is never rounded."""
    if isinstance(value, list):
        return "; ".join(map(_exact, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return str(value).removesuffix(".0") if isinstance(value, float) else str(value)


def _bokeh_script() -> str:
    """BokehJS's core bundle. Importing bokeh would take longer than all the rest of a report."""
    spec = importlib.util.find_spec("bokeh")
    if spec is None or spec.origin is None:
        raise ModuleNotFoundError("No module named 'bokeh'", name="bokeh")
    bundle = Path(spec.origin).parent / "server" / "static" / "js" / "bokeh.min.js"
    return bundle.read_text(encoding="utf-8")


@cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.PackageLoader(__package__),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.globals.update(style=style, heading=heading)
    templates.filters["grouped"] = "{:,}".format
    templates.filters["true_minus"] = true_minus
    templates.policies["json.dumps_kwargs"] = {"separators": (",", ":"), "allow_nan": False}
    return templates


def _render(template: str, **values: Any) -> str:
    return _templates().get_template(template).render(values)
