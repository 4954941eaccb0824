"""`geoint haps interference --preset flat-grid`: the example of Annex 1's Appendix 1."""

from collections.abc import Mapping, Sequence

import numpy as np
from pandas import DataFrame, concat

from geoint.core.arrays import Floats
from geoint.drawing.plots.haps import elevation_plot
from geoint.framework.result import Result
from geoint.methods.sf1601 import Receiver, criteria
from geoint.methods.sf1601.flat_grid import USUAL_ELEVATION_DEG, flat_grid_i_over_n_db
from geoint.studies.haps.wording import against_criterion, beam_summary, beam_words

_ELEVATIONS_DEG = np.arange(91.0)


def flat_grid_result(
    grids_km: Mapping[str, Floats],
    receivers: Sequence[Receiver],
    *,
    altitude_km: float,
    eirp_dbw_mhz: float,
    criterion_db: float,
) -> Result:
    """I/N against elevation, for each grid and each beam."""
    curves, cases = {}, []
    for grid, offsets_km in grids_km.items():
        for receiver in receivers:
            levels_db = flat_grid_i_over_n_db(
                offsets_km,
                receiver,
                _ELEVATIONS_DEG,
                altitude_km=altitude_km,
                eirp_dbw_mhz=eirp_dbw_mhz,
            )
            curves[f"{grid}, {beam_words(receiver.beam)}"] = _ELEVATIONS_DEG, levels_db
            columns = {"elevation_deg": _ELEVATIONS_DEG, "i_over_n_db": levels_db}
            cases.append(DataFrame({"grid": grid, **beam_summary(receiver.beam), **columns}))
    table = concat(cases, ignore_index=True)
    usual = table[table["elevation_deg"] >= USUAL_ELEVATION_DEG]
    worst = usual.loc[usual.groupby(["grid", "beamwidth_deg"])["i_over_n_db"].idxmax()]
    worst = worst.assign(margin_db=criterion_db - worst["i_over_n_db"]).sort_values("margin_db")
    highest_db = worst["i_over_n_db"].max()
    verdict = (
        f"At elevations of {USUAL_ELEVATION_DEG:g}° and more, I/N is at most "
        f"{against_criterion(highest_db, criterion_db)}"
    )
    subtitle = (
        f"Flat grids at {altitude_km:g} km; each platform sends {eirp_dbw_mhz:.1f} dB(W/MHz) at "
        f"{receivers[0].frequency_ghz:g} GHz"
    )
    return Result(
        verdict=verdict,
        summary={
            "i_over_n_db": highest_db,
            **criteria.at_most(highest_db, criterion_db),
            "criterion_db": criterion_db,
            "cases": worst,
        },
        tables={"elevations": table},
        brief=worst,
        figures={"elevations": elevation_plot(verdict, subtitle, curves, criterion_db)},
    )
