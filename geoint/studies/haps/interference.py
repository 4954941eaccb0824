"""`geoint haps interference`: Annex 1."""

from typing import Literal

import numpy as np
from pandas import DataFrame

from geoint.earth.geostationary import slot_name
from geoint.framework.layers import with_results
from geoint.framework.parameters import parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.methods.sf1601.interference import slot_elevation_deg
from geoint.radio.decibels import power_sum_db
from geoint.studies.haps.emission import Emission, control_range_db, transmitters
from geoint.studies.haps.flat_grid import flat_grid_result
from geoint.studies.haps.satellite import (
    Protected,
    against_criterion,
    aimed,
    beam_summary,
    receiver,
    required_slot,
)
from geoint.studies.haps.under_beam import UnderBeam, read_under_beam


class Interference(Protected, Emission):
    """The Recommendation's example"""

    preset: Literal["flat-grid"] | None = parameter(
        None, "I/N against elevation for Annex 1's two flat grids, or for --grid"
    )


@study(
    Interference,
    example="geoint haps interference data/inputs/haps_platforms.csv --slot 13E "
    "--aim-lat 45.5 --aim-lon 10",
)
def haps_interference(p: Interference, run: Run) -> Result:
    """I/N from HAPS downlinks at one geostationary satellite's beam (SF.1601 Annex 1).

    Sums every platform that the Earth does not hide, for each `system` and in total, and names
    those that matter most. With no aim point the beam is aimed at the centre of the platforms;
    with no centre, --grid and --rings lie round the aim point. --within keeps the platforms
    inside it.
    """
    if p.preset:
        return flat_grid_result(p, run)
    slot_deg = required_slot(p)
    frame, wanted = read_under_beam(p, run)
    aim = aimed(p, run, slot_deg, wanted)
    heard = UnderBeam(run, frame, transmitters(p, run, frame), receiver(p, run), slot_deg, aim)

    rain_db = heard.shares_db + heard.platforms.backoff_db
    levels = DataFrame(
        {
            "i_over_n_db": heard.shares_db,
            "rain_i_over_n_db": rain_db,
            "clear_sky_i_over_n_db": rain_db - control_range_db(p, frame),
        }
    )
    total = _sums(levels, p.criterion_db)
    names = frame["system"].fillna("unnamed").to_numpy()
    systems = DataFrame(
        {"system": name, **_sums(rows, p.criterion_db)} for name, rows in levels.groupby(names)
    ).sort_values("margin_db", kind="stable", ignore_index=True)
    verdict = f"The Earth hides every platform from {slot_name(slot_deg)}"
    if total["platforms_in_sight"]:
        verdict = f"I/N is {against_criterion(total['i_over_n_db'], p.criterion_db)}"
    layer = with_results(heard.platform_layer, {"i_over_n_db": heard.shares_db})
    brief = heard.contributors.drop(columns=["lat", "lon"])
    if len(systems) > 1:
        brief = systems[["system", "platforms_in_sight", "i_over_n_db", "margin_db", "passes"]]
    return Result(
        verdict=f"{verdict}.",
        summary={
            **total,
            "criterion_db": p.criterion_db,
            "interference_dbw_mhz": total["i_over_n_db"] + heard.receiver.noise_dbw_mhz,
            "noise_dbw_mhz": heard.receiver.noise_dbw_mhz,
            "slot_deg": slot_deg,
            "aim_lat": aim.lat,
            "aim_lon": aim.lon,
            "aim_moved": aim != wanted,
            "aim_elevation_deg": float(slot_elevation_deg(slot_deg, aim)),
            **beam_summary(heard.receiver.beam),
            "systems": systems,
            "contributors": heard.contributors,
        },
        layers={"beam": heard.beam_layer, "platforms": layer},
        tables={"platforms": DataFrame(layer.drop(columns="geometry")), "systems": systems},
        brief=brief,
        figures={"map": heard.map(verdict)},
    )


def _sums(levels: DataFrame, criterion_db: float) -> dict[str, float]:
    """Some platforms' levels added in power, and how they stand against the criterion."""
    sums = {name: float(power_sum_db(levels[name])) for name in levels}
    return {
        "platform_count": len(levels),
        "platforms_in_sight": int(np.isfinite(levels["i_over_n_db"]).sum()),
        **sums,
        "margin_db": criterion_db - sums["i_over_n_db"],
        "passes": sums["i_over_n_db"] <= criterion_db,
    }
