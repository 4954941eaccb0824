"""`geoint haps interference --preset flat-grid`: the example of Annex 1's Appendix 1."""

from typing import TYPE_CHECKING

import numpy as np
from pandas import DataFrame, concat

from geoint.drawing.charts import draw_curves
from geoint.drawing.figures import Plot
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.unused import refuse_unused
from geoint.methods.sf1601.flat_grid import GRIDS_KM, USUAL_ELEVATION_DEG, flat_grid_i_over_n_db
from geoint.radio.decibels import to_db
from geoint.studies.haps.deployment import CENTRE, SOURCES, flat_layout_km
from geoint.studies.haps.emission import Beams
from geoint.studies.haps.satellite import (
    against_criterion,
    beam_name,
    beam_summary,
    example_receivers,
)

if TYPE_CHECKING:
    from matplotlib.figure import FigureBase

    from geoint.studies.haps.interference import Interference

_ELEVATIONS_DEG = np.arange(91.0)
_OF_THE_EARTH = (
    *(name for name in SOURCES if name != "grid"),
    *(*CENTRE, "slot", "aim_lat", "aim_lon", "min_elevation_deg"),
    *("within", "borders", "extent", "projection"),
    *("emission", *Beams.model_fields, "sky", "power_control_db"),
)


def flat_grid_result(p: "Interference", run: Run) -> Result:
    """I/N against elevation, for each grid and each beam."""
    refuse_unused(p, run, _OF_THE_EARTH, "with --preset flat-grid")
    if p.grid is None:
        refuse_unused(p, run, ["spacing_km", "row_spacing_km"], "on the preset without --grid")
    grids = GRIDS_KM if p.grid is None else {p.grid.replace(",", " × "): flat_layout_km(p)}
    eirp = p.eirp_dbw - float(to_db(max(p.bandwidth_mhz, 1.0)))
    curves = {}
    for grid, offsets_km in grids.items():
        for receiver in example_receivers(p, run):
            levels = flat_grid_i_over_n_db(
                offsets_km, receiver, _ELEVATIONS_DEG, altitude_km=p.altitude_km, eirp_dbw_mhz=eirp
            )
            columns = {"elevation_deg": _ELEVATIONS_DEG, "i_over_n_db": levels}
            curves[f"{grid}, {beam_name(receiver.beam)}"] = DataFrame(
                {"grid": grid, **beam_summary(receiver.beam), **columns}
            )
    table = concat(curves.values(), ignore_index=True)
    usual = table[table["elevation_deg"] >= USUAL_ELEVATION_DEG]
    worst = usual.loc[usual.groupby(["grid", "beamwidth_deg"])["i_over_n_db"].idxmax()]
    worst = worst.assign(margin_db=p.criterion_db - worst["i_over_n_db"]).sort_values("margin_db")
    highest = worst["i_over_n_db"].max()
    verdict = (
        f"From {USUAL_ELEVATION_DEG:g}° of elevation up, I/N is at most "
        f"{against_criterion(highest, p.criterion_db)}"
    )

    def draw(figure: "FigureBase") -> None:
        lines = {
            name: (rows["elevation_deg"], rows["i_over_n_db"]) for name, rows in curves.items()
        }
        labels = "Elevation of the satellite at the grid's centre, degrees", "I/N, dB"
        draw_curves(figure.subplots(), lines, labels, p.criterion_db)

    case = f"Flat grids at {p.altitude_km:g} km; {eirp:.1f} dB(W/MHz) each; {p.frequency_ghz:g} GHz"
    return Result(
        verdict=f"{verdict}.",
        summary={
            "i_over_n_db": highest,
            "margin_db": p.criterion_db - highest,
            "passes": highest <= p.criterion_db,
            "criterion_db": p.criterion_db,
            "cases": worst,
        },
        tables={"elevations": table},
        brief=worst,
        figures={"elevations": Plot(verdict, case, draw)},
    )
