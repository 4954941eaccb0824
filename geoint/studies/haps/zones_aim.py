"""`geoint haps zones` for a slot: where its beam may not be aimed."""

from typing import Any

import numpy as np
import shapely
from pandas import DataFrame

from geoint.core import notices
from geoint.core.wording import place
from geoint.drawing.figures import Around, Features, FromSlot, Map, Plot
from geoint.earth.ellipsoid import ray_to_ellipsoid
from geoint.earth.geostationary import slot_name, slot_position_km
from geoint.framework.layers import point_layer, with_results
from geoint.framework.result import Result
from geoint.studies.common.slot_view import SlotView
from geoint.studies.haps.wording import against_criterion
from geoint.studies.haps.zones_case import Case

_NAMING: dict[str, Any] = {"unit": "i_over_n_db", "causes": "platforms"}
_CLOSE_UP_SHARE = 0.25  # of the Earth's face; a wider deployment is shown on the disc alone
_FACE_KM2 = 2.2e8


def aim_zones(case: Case, slot_deg: float, worst_case_db: float) -> Result:
    """The aim points over the criterion, and those near the peak."""
    sources = case.receiver.over_noise(case.platforms, slot_deg)
    view = SlotView(slot_deg, sources, case.receiver.beam, case.frame["name"].to_numpy())
    zone, name = view.zone(case.criterion_db), slot_name(slot_deg)
    exceedance = view.zone_layer(case.run, case.criterion_db, zone=zone, **_NAMING)
    worst_case = view.zone_layer(case.run, view.peak_db - worst_case_db, **_NAMING)
    peak = _peak(view)
    verdict = _verdict(view, case.criterion_db, mapped=not exceedance.empty)
    field = view.field(case.scale(view.peak_db))
    aim = DataFrame({"lat": [peak["peak_lat"]], "lon": [peak["peak_lon"]]}).dropna()
    zones = [
        Features(exceedance, "Aim points over the criterion", "exceedance"),
        Features(worst_case, f"Within {worst_case_db:g} dB of the peak", "worst_case"),
    ]
    star = Features(point_layer(aim), "Worst aim", "aim")
    subtitle = f"I/N against the point on the ground at which the beam is aimed. {case.words}"
    figures: dict[str, Map | Plot] = {
        "map": Map(verdict, subtitle, FromSlot(slot_deg), [field, *zones, star])
    }
    if len(aim):
        near = [*worst_case.geometry, *exceedance.geometry]
        if near and exceedance["area_km2"].sum() < _CLOSE_UP_SHARE * _FACE_KM2:
            focus = Around(shapely.GeometryCollection(near))
            close_up = Map(verdict, subtitle, focus, [field, *zones, *case.dots(), star])
            figures = {"map": close_up, "disc": figures["map"]}
        figures["satellite_view"] = view.eye_plot(
            f"From {name}, the worst aim is {place(lat=peak['peak_lat'], lon=peak['peak_lon'])}",
            case.words,
            field.scale,
            zone,
        )
    in_sight = np.isfinite(sources.isotropic_db)
    alone_db = sources.isotropic_db + view.beam.peak_gain_dbi
    platforms = with_results(case.frame, {"in_sight": in_sight, "single_i_over_n_db": alone_db})
    regions = DataFrame((exceedance if len(exceedance) else worst_case).drop(columns="geometry"))
    return Result(
        verdict=verdict,
        summary={
            **case.summary("aim", view.peak_db),
            "slot_deg": slot_deg,
            "platforms_in_sight": in_sight.sum(),
            **case.run.exceedance_summary(exceedance),
            **peak,
        },
        layers={"exceedance": exceedance, "worst_case": worst_case, "platforms": platforms},
        brief=regions[["peak_lat", "peak_lon", "peak_i_over_n_db", "area_km2", "countries"]],
        figures=figures,
        fields={"level": field},
    )


def _verdict(view: SlotView, criterion_db: float, *, mapped: bool) -> str:
    name = slot_name(view.slot_deg)
    if not np.isfinite(view.peak_db):
        return f"The Earth hides every platform from {name}, so nothing exceeds the criterion"
    finding = "may be aimed anywhere"
    if view.peak_db > criterion_db:
        finding = (
            "may not be aimed into the zones"
            if mapped
            else "exceeds the criterion only when aimed outside the ground studied"
        )
    level = against_criterion(view.peak_db, criterion_db)
    return f"A beam from {name} {finding}: I/N peaks at {level}"


def _peak(view: SlotView) -> dict[str, Any]:
    """The worst aim, and the platforms that make it so."""
    if not len(view.peaks.boresights):
        return {**view.worst_aim(), "contributors": []}
    boresight = view.peaks.boresights[0]
    if not ray_to_ellipsoid(slot_position_km(view.slot_deg), boresight).hits:
        notices.note("The worst pointing just misses the Earth. The nearest point is given.")
    causes = view.contributors(boresight).rename(columns={"level_db": "i_over_n_db"})
    return {**view.worst_aim(), "contributors": causes}
