"""`geoint haps zones` for a fixed beam: where a deployment would break the criterion."""

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame

from geoint import shapes
from geoint.core.wording import place
from geoint.drawing.figures import Around, Features, Field, Map, Scale
from geoint.earth.ellipsoid import Geodetic, ground_distance_km
from geoint.earth.geostationary import slot_name
from geoint.framework.result import Result
from geoint.methods.sf1601.layouts import Place
from geoint.methods.sf1601.placement import Placement
from geoint.studies.haps.under_beam import aim_layer, beam_layer
from geoint.studies.haps.wording import against_criterion
from geoint.studies.haps.zones_case import Case

_FIELD_POINTS = 161  # along each side
_KM_PER_DEGREE = 111.0


def deployment_zones(case: Case, slot_deg: float, aim: Place, worst_case_db: float) -> Result:
    """The places of the deployment's centre over the criterion, and those near the peak."""
    moved = Placement(case.platforms, case.centre, case.receiver, slot_deg, aim)
    summits, levels = moved.peaks()
    peak_db, worst = float(levels[0]), Place(float(summits.lat[0]), float(summits.lon[0]))
    exceedance, worst_case = (
        _zone_layer(case, moved, summits, threshold, peak_db)
        for threshold in (case.criterion_db, peak_db - worst_case_db)
    )
    present_db = case.receiver.i_over_n_db(case.platforms, slot_deg, aim)
    finding = (
        "may not be centred in the zones" if peak_db > case.criterion_db else "may be anywhere"
    )
    verdict = (
        f"The deployment {finding}: I/N peaks at {against_criterion(peak_db, case.criterion_db)}"
    )
    beam = beam_layer(case.run, case.receiver.beam, slot_deg, aim)
    framed = shapely.GeometryCollection(
        [*exceedance.geometry, *worst_case.geometry, *beam.geometry[:2], shapely.Point(aim[::-1])]
    )
    field = _field(moved, framed, case.scale(peak_db))
    picture = Map(
        verdict,
        f"I/N against where the deployment's centre stands, with the beam from "
        f"{slot_name(slot_deg)} fixed on {place(**aim._asdict())}. {case.words}",
        Around(framed),
        [
            field,
            Features(exceedance, "Centres over the criterion", "exceedance"),
            Features(worst_case, f"Within {worst_case_db:g} dB of the peak", "worst_case"),
            Features(beam[:1], "The beam's −3 dB contour", "outline"),
            Features(aim_layer(aim), "Aim point", "aim"),
        ],
    )
    places = DataFrame([worst, case.centre]).assign(i_over_n_db=[peak_db, present_db])
    places.insert(0, "centre", ["worst", "as given"])
    return Result(
        verdict=verdict,
        summary={
            **case.summary("deployment", peak_db),
            "slot_deg": slot_deg,
            "aim_lat": aim.lat,
            "aim_lon": aim.lon,
            "peak_lat": worst.lat,
            "peak_lon": worst.lon,
            "centre_lat": case.centre.lat,
            "centre_lon": case.centre.lon,
            "i_over_n_db": present_db,
            **case.run.exceedance_summary(exceedance),
        },
        layers={
            "exceedance": exceedance,
            "worst_case": worst_case,
            "beam": beam,
            "platforms": case.frame,
        },
        brief=places.assign(margin_db=case.criterion_db - places["i_over_n_db"]),
        figures={"map": picture},
        fields={"level": field},
    )


def _zone_layer(
    case: Case, moved: Placement, summits: Geodetic, threshold: float, peak_db: float
) -> GeoDataFrame:
    zone = shapely.Polygon()
    if peak_db > threshold:
        zone = shapes.local_zone(
            moved.i_over_n_db,
            threshold,
            lat=0,
            lon=moved.slot_deg,
            radius_km=moved.reach_km,
            step_km=moved.step_km,
            seed_lat=summits.lat,
            seed_lon=summits.lon,
        )
    properties = {"slot_deg": moved.slot_deg, "threshold_i_over_n_db": threshold}
    return case.run.zone_layer([case.run.clip(zone)], properties)


def _field(moved: Placement, framed: shapely.Geometry, scale: Scale) -> Field:
    """The level on a grid round the aim point that covers a geometry with room to spare."""
    lons, lats = shapely.get_coordinates(framed).T
    reach_km = ground_distance_km(**moved.aim._asdict(), to_lat=lats, to_lon=lons).max()
    reach_deg = max(2.2 * reach_km / _KM_PER_DEGREE, 1.0)
    south, north = max(moved.aim.lat - reach_deg, -90), min(moved.aim.lat + reach_deg, 90)
    half_deg = min(reach_deg / np.cos(np.radians(max(-south, north))), 180.0)
    lat = np.linspace(south, north, _FIELD_POINTS)
    lon = moved.aim.lon + np.linspace(-half_deg, half_deg, _FIELD_POINTS)
    return Field(lat, lon, moved.i_over_n_db(lat=lat[:, None], lon=lon), scale)
