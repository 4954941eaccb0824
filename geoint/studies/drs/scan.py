"""`geoint drs scan`: interference at a relay satellite against where its beam points."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from geoint.drawing.figures import Scale
from geoint.earth.geostationary import slot_name, slot_position_km
from geoint.framework.layers import with_results
from geoint.framework.parameters import parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.methods.f1509 import scan
from geoint.methods.f1509.hubs import Deployment
from geoint.studies.common.slot_view import WORST_CASE_DB, SlotView
from geoint.studies.drs import common, scan_figures

_TABLE_1 = {  # the main contributor's columns, by their keys in a slot's row
    "name": "main_city",
    "lat": "main_lat",
    "lon": "main_lon",
    "hubs": "main_hubs",
    "eirp_dbw_mhz": "main_eirp_dbw_mhz",
    "elevation_deg": "main_elevation_deg",
    "single_dbw_mhz": "single_dbw_mhz",
}


class DrsScan(common.Relay, common.Hubs):
    """The scan"""

    slot: common.Slots = parameter(..., "the relay's longitude, as -41 or 41W; all for the 37")
    step_deg: float = parameter(
        scan.STEP_DEG, "step of the grid in roll and pitch, degrees", gt=0, le=5
    )
    worst_case_db: float = WORST_CASE_DB


@dataclass(frozen=True, eq=False)
class _Slot:
    view: SlotView
    row: dict[str, Any]
    zone: shapely.Geometry
    exceedance: GeoDataFrame
    worst_case: GeoDataFrame


@study(DrsScan, example="geoint drs scan --slot 41W")
def drs_scan(p: DrsScan, run: Run) -> Result:
    """Scan a relay satellite's beam over the Earth's hub networks (F.1509, spatial study).

    Gives the peak on the Recommendation's grid and the true peak, the ground aim points
    at which the threshold is exceeded, and the worst-case regions with the cities that
    cause them. --within keeps the cities inside it, and cuts the zones to it.
    """
    scan.grid_angles_deg(p.step_deg)  # refuses too fine a grid before any work
    eirp, threshold = p.levels(run)
    cities = run.keep_within(common.read_cities(p, run), "cities")
    hubs = common.deployment(p, run, cities, eirp)
    slots = [_scan(p, run, slot, cities, hubs, threshold) for slot in p.slot]
    worst = max(slots, key=lambda slot: slot.view.peak_db)

    uplinks = hubs.toward(slot_position_km(worst.view.slot_deg))
    toward_worst = {
        "slot_deg": worst.view.slot_deg,
        "elevation_deg": uplinks.elevation_deg,
        "eirp_dbw_mhz": uplinks.eirp_dbw_mhz,
        "single_dbw_mhz": uplinks.sources.isotropic_db + p.relay_gain_dbi,
    }
    layers = {
        "exceedance": pd.concat([slot.exceedance for slot in slots], ignore_index=True),
        "worst_case": pd.concat([slot.worst_case for slot in slots], ignore_index=True),
        "cities": with_results(cities, toward_worst),
    }
    table = pd.DataFrame([slot.row for slot in slots]).drop(columns="contributors")
    table["countries"] = table["countries"].map("; ".join)
    verdict = _verdict(table, threshold)
    high = max(np.ceil(worst.view.peak_db), threshold + 3)
    scale = Scale(common.LEVEL_LABEL, threshold - 24, high, threshold)
    field = worst.view.field(scale)
    case = f"{common.hub_case(hubs)}, into a {p.relay_gain_dbi:g} dBi beam."
    pictures = scan_figures.Scan(verdict, case, table, layers, field, threshold, p.worst_case_db)
    return Result(
        verdict,
        {
            "passes": table["passes"].all(),
            "threshold_dbw_mhz": threshold,
            "eirp_dbw_mhz": hubs.eirp_dbw_mhz,
            "cities": len(cities),
            "hubs": cities["hubs"].sum(),
            "slots": [slot.row for slot in slots],
        },
        layers=layers,
        tables={"slots": table},
        brief=table.sort_values("margin_db", kind="stable").reindex(
            columns=["slot_deg", "peak_dbw_mhz", "grid_peak_dbw_mhz", "margin_db", "main_city"]
        ),
        figures=pictures.figures(worst.view, worst.zone),
        fields={"level": field},
    )


def _scan(
    p: DrsScan, run: Run, slot_deg: float, cities: GeoDataFrame, hubs: Deployment, threshold: float
) -> _Slot:
    uplinks = hubs.toward(slot_position_km(slot_deg))
    view = SlotView(slot_deg, uplinks.sources, p.beam, cities["name"].to_numpy())
    grid = scan.grid_peak(view.sources, view.beam, slot_deg, p.step_deg)
    zone = view.zone(threshold)
    naming = {"unit": "dbw_mhz", "causes": "cities"}
    exceedance = view.zone_layer(run, threshold, zone=zone, **naming)
    row: dict[str, Any] = {
        "slot_deg": slot_deg,
        "peak_dbw_mhz": view.peak_db,
        "grid_peak_dbw_mhz": grid.level_dbw_mhz,
        "margin_db": threshold - view.peak_db,
        "passes": view.peak_db <= threshold,
        "grid_roll_deg": grid.roll_deg,
        "grid_pitch_deg": grid.pitch_deg,
        "cities_in_sight": int(uplinks.visible.sum()),
        **run.exceedance_summary(exceedance),
        **view.worst_aim(),
        **dict.fromkeys([*_TABLE_1.values(), "aggregate_gain_db"]),
        "contributors": [],
    }
    for boresight in view.peaks.boresights[:1]:
        causes = view.contributors(boresight).rename(columns={"level_db": "level_dbw_mhz"})
        causes = causes.join(cities[["lat", "lon", "hubs"]]).assign(
            eirp_dbw_mhz=uplinks.eirp_dbw_mhz[causes.index],
            elevation_deg=uplinks.elevation_deg[causes.index],
            single_dbw_mhz=view.sources.isotropic_db[causes.index] + p.relay_gain_dbi,
        )
        main = causes.iloc[0]
        row |= {key: main[column] for column, key in _TABLE_1.items()}
        row |= {"aggregate_gain_db": view.peak_db - main["single_dbw_mhz"], "contributors": causes}
    worst_case = view.zone_layer(run, view.peak_db - p.worst_case_db, **naming)
    return _Slot(view, row, zone, exceedance, worst_case)


def _verdict(slots: pd.DataFrame, threshold: float) -> str:
    worst = slots.loc[slots["peak_dbw_mhz"].idxmax()]
    name, limit = slot_name(worst["slot_deg"]), f"{threshold:g} {common.LEVEL_UNIT}"
    if not np.isfinite(worst["peak_dbw_mhz"]):
        return f"No hub is in sight of {name if len(slots) == 1 else 'any slot'}: nothing exceeds"
    peak = f"{worst['peak_dbw_mhz']:.1f} toward {worst['main_city']}"
    if slots["passes"].all():
        return f"Nothing exceeds {limit}: the peak at {name} is {peak}"
    if len(slots) == 1:
        return f"The relay at {name} meets more than {limit}: up to {peak}"
    return f"{(~slots['passes']).sum()} of {len(slots)} slots exceed {limit}: at {name}, {peak}"
