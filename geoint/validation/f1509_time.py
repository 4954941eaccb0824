"""F.1509-4's figures over time: Table 2 (§3.2), Study B (§4.1) and proximity links (§6.4)."""

from pathlib import Path
from typing import Any

from pandas import DataFrame

from geoint.earth.geostationary import slot_name
from geoint.studies.drs.pocs import drs_pocs
from geoint.studies.drs.track import drs_track
from geoint.validation.figure import Figure

_ROWS = {
    "peak_dbw_mhz": "peak, dB(W/MHz)",
    "orbits_over": "orbits over -148",
    "min_gap_h": "shortest gap between orbits that are over, h",
    "max_gap_h": "longest gap between orbits that are over, h",
    "min_orbit_time_over_s": "least time over in such an orbit, s",
    "max_orbit_time_over_s": "most time over in such an orbit, s",
    "min_orbit_time_over_percent": "least share of such an orbit, %",
    "max_orbit_time_over_percent": "greatest share of such an orbit, %",
}
_TABLE_2 = {
    -174.0: (-143.8, 12, 6.1, 30.9, 5, 50, 0.1, 0.8),
    -41.0: (-137.8, 11, 7.7, 71, 10, 60, 0.2, 1.0),
    85.0: (-148.3, 0),
}
_STUDY_B_PERCENT = {"iss": 0.1, "eos": 0.06}
_POCS_DBW_MHZ = -147.0


def figures(cities: Path | DataFrame | None = None, year: int | None = None) -> list[Figure]:
    """The printed figures beside ours, from the bundled cities or from the user's table."""
    table: dict[str, Any] = {"cities": cities, "year": year}
    used = "the bundled cities" if cities is None else "the table given"
    reason = f"It rests on the UN's 1996 table of cities, which we lack. Ours is from {used}."
    return [*_table_2(table, reason), *_study_b(table, reason), *_proximity(table)]


def _table_2(table: dict[str, Any], reason: str) -> list[Figure]:
    slots = drs_track(slot=list(_TABLE_2), **table).summary["slots"]
    period = "At 400 km an orbit takes 1.54 h. 145 is the number of passes in view of the relay."
    rows = [
        ("orbits in 10 days", 145, slots[0]["orbits"], period),
        ("length of an orbit, h", 1.6, 240 / slots[0]["orbits"], period),
    ]
    for row in slots:
        where = slot_name(row["slot_deg"])
        for (key, name), printed in zip(_ROWS.items(), _TABLE_2[row["slot_deg"]], strict=False):
            rows.append((f"{where}: {name}", printed, row[key], reason))
    return [
        Figure("Annex 1 Table 2", name, printed, computed, kind="not reproducible", reason=why)
        for name, printed, computed, why in rows
    ]


def _study_b(table: dict[str, Any], reason: str) -> list[Figure]:
    found = []
    for orbit, printed in _STUDY_B_PERCENT.items():
        summary = drs_track(slot=-41, study="B", orbit=orbit, **table).summary
        name = f"41° W following {summary['satellite']}: time over -142, %"
        ours = summary["time_over_percent"]
        found.append(Figure("Annex 1 §4.1", name, printed, ours, None, "not reproducible", reason))
    return found


def _proximity(table: dict[str, Any]) -> list[Figure]:
    return [
        Figure(
            "Annex 1 §6.4",
            f"{link['satellite']}, {link['antenna']}: peak, dB(W/MHz)",
            _POCS_DBW_MHZ,
            link["peak_dbw_mhz"],
            tolerance=0.0,
            bound="at most",
        )
        for link in drs_pocs(**table).summary["links"]
    ]
