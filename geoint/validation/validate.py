"""Gathers every printed figure into one result, and sets it out as Markdown."""

from dataclasses import asdict, replace
from typing import Any, get_args

import pandas as pd

from geoint.framework.parameters import Model, Table, parameter
from geoint.framework.registry import EDITIONS
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.radio.judgement import judge_rule
from geoint.validation import f1509, f1509_time, f1819, m1143, propagation, s1586, sf1601
from geoint.validation.figure import Figure, Kind

_HEADINGS: dict[Kind, str] = {
    "reproduced": "Reproduced from the text",
    "calibrated": "Calibrated by a fit",
    "not reproducible": "Not reproducible",
    "reference case": "Reference cases of the propagation models and of epfd",
}


class Validate(Model):
    """Cities for F.1509's figures"""

    cities: Table | None = parameter(None, "a table of cities (default: the bundled table)")
    year: int | None = parameter(None, "the year to read, if that table has a column for each year")


@study(Validate, example="geoint validate")
def validate(p: Validate, run: Run) -> Result:
    """Recompute the figures that F.1819, F.1509, SF.1601 and M.1143 print.

    Three kinds are kept apart: those reproduced from the text, those met by a fit
    (which is calibration and not validation), and those that cannot be reproduced,
    with the reason. A few of the published reference cases of the propagation models
    and of epfd follow. The exit code is 1 if a figure that should be met is missed.
    """
    by_group = {
        "ras": f1819.figures(),
        "drs": f1509.figures(p.cities, p.year) + f1509_time.figures(p.cities, p.year),
        "haps": sf1601.figures(),
        "mss": m1143.figures(),
    }
    rows = [_row(EDITIONS[group], figure) for group, found in by_group.items() for figure in found]
    cases = [
        _row(edition, replace(figure, kind="reference case"))
        for edition, found in (propagation.figures() | {"ITU-R S.1586": s1586.figures()}).items()
        for figure in found
    ]
    table = pd.DataFrame(rows + cases)
    counts, missed = table["kind"].value_counts(), int(table["missed"].sum())
    kinds = ", ".join(f"{counts.get(k, 0)} {k}" for k in get_args(Kind) if k != "reference case")
    made_of = _what_is_reproduced(table[table["kind"] == "reproduced"])
    verdict = (
        f"{len(rows)} printed figures ({kinds}) and {len(cases)} reference cases; "
        f"{missed or 'none'} missed. Of those reproduced, "
        f"{made_of['elevation_angles']} are elevation angles, {made_of['bounds_or_trends']} are "
        f"bounds or trends, and {made_of['other_values']} are other values. M.1143 prints no "
        "level of interference, so none of its figures tests one"
    )
    judgement = judge_rule(missed == 0)
    summary = {"result": judgement.result, "passes": judgement.passes, "missed": missed}
    summary |= {"reproduced": made_of, "figures": table}
    return Result(verdict, summary, tables={"figures": table}, brief=table[table["missed"]])


def _what_is_reproduced(figures: pd.DataFrame) -> dict[str, int]:
    """Angles test only the geometry, and a bound or a trend is a weaker test than a value."""
    bounds = figures["bound"].notna()
    angles = figures["name"].str.startswith("Elevation") & ~bounds
    return {
        "elevation_angles": int(angles.sum()),
        "bounds_or_trends": int(bounds.sum()),
        "other_values": int((~angles & ~bounds).sum()),
    }


def _row(edition: str, figure: Figure) -> dict[str, Any]:
    found = {"difference": figure.difference, "missed": figure.missed}
    return {"recommendation": edition.split()[1], **asdict(figure), **found}


def as_markdown(result: Result) -> str:
    """A table for each kind of figure, with numbered reasons under it."""
    lines = []
    for kind, heading in _HEADINGS.items():
        rows = [row for row in result.summary["figures"] if row["kind"] == kind]
        reasons = list(dict.fromkeys(row["reason"] for row in rows if row["reason"]))
        lines += [
            f"### {heading}",
            "",
            "| Where | Figure | Printed | Computed | Difference | Tolerance | Note |",
            "|---|---|--:|--:|--:|--:|---|",
            *(f"| {' | '.join(_cells(row, reasons))} |" for row in rows),
            "",
            *(
                f"{number}. {reason[0].upper()}{reason[1:].removesuffix('.')}."
                for number, reason in enumerate(reasons, 1)
            ),
            *[""] * bool(reasons),
        ]
    return "\n".join([*lines, f"{result.verdict}."])


def _cells(row: dict[str, Any], reasons: list[str]) -> list[str]:
    def number(value: float | None, sign: str = "") -> str:
        if value is None:
            return ""
        decimals = 0 if value == round(value) else 3 if abs(row["printed"]) < 1 else 2
        return f"{value:{sign}z.{decimals}f}"

    notes = [str(reasons.index(row["reason"]) + 1)] if row["reason"] else []
    return [
        f"{row['recommendation']} {row['clause']}",
        row["name"],
        f"{row['bound'] or ''} {row['printed']:g}".strip(),
        number(row["computed"]),
        number(row["difference"], "+"),
        "" if row["tolerance"] is None else f"{row['tolerance']:g}",
        " ".join(notes + ["MISSED"] * row["missed"]),
    ]
