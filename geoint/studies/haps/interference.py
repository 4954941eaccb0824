"""`geoint haps interference`: SF.1601 Annex 1."""

from typing import Any, Literal

import numpy as np
from pandas import DataFrame

from geoint.core.arrays import Floats
from geoint.earth.geostationary import slot_name
from geoint.framework.flags import NotWith, UnusedWhen, rules
from geoint.framework.layers import with_results
from geoint.framework.parameters import parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.methods.sf1601 import criteria
from geoint.methods.sf1601.emission import density_dbw_mhz
from geoint.methods.sf1601.flat_grid import GRIDS_KM
from geoint.radio.decibels import power_sum_db
from geoint.studies.haps.deployment import CENTRE, SOURCES
from geoint.studies.haps.emission import PLATFORMS, Beams, Emission
from geoint.studies.haps.flat_grid import flat_grid_result
from geoint.studies.haps.satellite import AIM, Protection, reachable_aim
from geoint.studies.haps.under_beam import UnderBeam, aim_at_centre
from geoint.studies.haps.wording import against_criterion

_NOT_ON_A_FLAT_GRID = (
    *(name for name in SOURCES if name != "grid"),
    *(*CENTRE, "slot", *AIM, "min_elevation_deg"),
    *("within", "borders", "extent", "projection"),
    *("emission", *Beams.model_fields, "sky", "power_control_db", "loss"),
)


class Interference(Protection, Emission):
    """The Recommendation's example"""

    preset: Literal["flat-grid"] | None = parameter(
        None, "plot I/N against elevation for the two flat grids of Annex 1, or for --grid"
    )

    flag_rules = rules(
        NotWith(_NOT_ON_A_FLAT_GRID, "preset"),
        UnusedWhen("spacing_km", lambda p: p.preset and not p.grid, "on the preset without --grid"),
    )


@study(
    Interference,
    example="geoint haps interference data/inputs/haps_platforms.csv --slot 13E "
    "--aim-lat 45.5 --aim-lon 10",
    main=("at", "slot", *AIM, "beamwidth_deg", "eirp_dbw", "criterion_db"),
)
def haps_interference(p: Interference, run: Run) -> Result:
    """Find the I/N from HAPS downlinks at one geostationary satellite's beam (SF.1601 Annex 1).

    Adds the interference from every platform that the satellite can see, for each system and in
    total, and names the platforms that contribute most.

    If you give no aim point, the beam is aimed at the centre of the platforms. If you give no
    centre for --grid or --rings, they are laid out round the aim point. --within keeps only the
    platforms inside it.
    """
    if p.preset:
        own_km = p.layout_km()
        return flat_grid_result(
            GRIDS_KM if own_km is None else {str(p.grid).replace(",", " × "): own_km},
            p.example_receivers(run),
            altitude_km=p.altitude_km,
            eirp_dbw_mhz=float(density_dbw_mhz(p.eirp_dbw, p.bandwidth_mhz)),
            criterion_db=p.criterion_db,
        )
    slot_deg = p.required_slot_deg()
    frame, centre = p.read_platforms(run, PLATFORMS, p.aim)
    wanted = p.aim or aim_at_centre(centre)
    aim = reachable_aim(run, slot_deg, wanted, p.min_elevation_deg)
    case = UnderBeam(run, frame, p.transmitters(run, frame), p.receiver(run), slot_deg, aim)
    if p.aim is None:
        case.warn_of_worse_aim(p.criterion_db - float(power_sum_db(case.shares_db)))
    return _result(case, p.control_range_db(frame), p.criterion_db, aim_moved=aim != wanted)


def _result(
    case: UnderBeam, control_range_db: Floats, criterion_db: float, *, aim_moved: bool
) -> Result:
    rain_db = case.shares_db + case.platforms.backoff_db
    levels = DataFrame(
        {
            "i_over_n_db": case.shares_db,
            "rain_i_over_n_db": rain_db,
            "clear_sky_i_over_n_db": rain_db - control_range_db,
        }
    )
    total = _sums(levels, criterion_db)
    names = case.frame["system"].fillna("unnamed").to_numpy()
    systems = DataFrame(
        {"system": name, **_sums(rows, criterion_db)} for name, rows in levels.groupby(names)
    ).sort_values("margin_db", kind="stable", ignore_index=True)
    verdict = f"The Earth hides every platform from {slot_name(case.slot_deg)}"
    if total["platforms_in_sight"]:
        verdict = f"I/N is {against_criterion(total['i_over_n_db'], criterion_db)}"
    layer = with_results(case.platform_layer, {"i_over_n_db": case.shares_db})
    brief = case.contributors.drop(columns=["lat", "lon"])
    if len(systems) > 1:
        brief = systems[["system", "platforms_in_sight", "i_over_n_db", "margin_db", "passes"]]
    return Result(
        verdict=verdict,
        summary={
            **total,
            "criterion_db": criterion_db,
            "interference_dbw_mhz": total["i_over_n_db"] + case.receiver.noise_dbw_mhz,
            "noise_dbw_mhz": case.receiver.noise_dbw_mhz,
            "aim_moved": aim_moved,
            **case.summary,
            "systems": systems,
        },
        layers={"beam": case.beam_layer, "platforms": layer},
        tables={"platforms": DataFrame(layer.drop(columns="geometry")), "systems": systems},
        brief=brief,
        figures={"map": case.map(verdict)},
    )


def _sums(levels: DataFrame, criterion_db: float) -> dict[str, Any]:
    """Some platforms' levels added in power, and how they stand against the criterion."""
    sums = {name: float(power_sum_db(levels[name])) for name in levels}
    return {
        "platform_count": len(levels),
        "platforms_in_sight": int(np.isfinite(levels["i_over_n_db"]).sum()),
        **sums,
        **criteria.at_most(sums["i_over_n_db"], criterion_db),
    }
