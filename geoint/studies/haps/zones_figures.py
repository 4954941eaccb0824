"""The maps and plots of `geoint haps zones`."""

from collections.abc import Mapping

import numpy as np
import shapely
from geopandas import GeoDataFrame

from geoint.core.arrays import Floats
from geoint.core.wording import place
from geoint.drawing.figures import Around, Features, Field, FromSlot, Map, Plot, Scale, World
from geoint.drawing.plots.haps import arc_plot
from geoint.earth.ellipsoid import ground_distance_km
from geoint.earth.geostationary import slot_name
from geoint.framework.verdict import Verdict
from geoint.methods.sf1601.arc import stretch_line
from geoint.methods.sf1601.layouts import Place
from geoint.methods.sf1601.placement import Placement
from geoint.studies.common.slot_view import SlotView
from geoint.studies.haps.under_beam import aim_layer
from geoint.studies.haps.wording import beam_words, platform_words
from geoint.studies.haps.zones_inputs import Case

Layers = Mapping[str, GeoDataFrame]

_MOST_DOTS = 600  # more would hide the zones under them
_CLOSE_UP_SHARE = 0.25  # of the Earth's face; a wider deployment is shown on the disc alone
_FACE_KM2 = 2.2e8
_FIELD_POINTS = 161  # along each side
_KM_PER_DEGREE = 111.0


def scale(case: Case, peak_db: float) -> Scale:
    """The colours of I/N."""
    high = max(float(np.ceil(peak_db)), case.criterion_db + 3)
    low = case.criterion_db - 20
    if np.isfinite(peak_db):
        low = min(low, 5 * np.floor(peak_db / 5) - 10)
    return Scale("I/N, dB", low, high, case.criterion_db, "Criterion")


def of_aims(
    case: Case,
    verdict: Verdict,
    layers: Layers,
    field: Field,
    view: SlotView,
    zone: shapely.Geometry,
    worst_case_db: float,
) -> dict[str, Map | Plot]:
    """I/N against the aim point: close up, on the Earth's disc, and as the satellite sees it.
    `zone` holds the pointings over the criterion."""
    exceedance, worst_case = layers["exceedance"], layers["worst_case"]
    peak = view.worst_aim()
    worst = Place(peak["peak_lat"], peak["peak_lon"])
    zones = [
        Features(exceedance, "Aim points over the criterion", "exceedance"),
        Features(worst_case, f"Within {worst_case_db:g} dB of the peak", "worst_case"),
    ]
    words = _case_words(case, verdict)
    subtitle = f"I/N against the point on the ground at which the beam is aimed. {words}"
    if not np.isfinite(view.peak_db):
        return {"map": Map(verdict.sentence, subtitle, FromSlot(view.slot_deg), [field, *zones])}

    star = Features(aim_layer(worst), "Worst aim", "aim")
    disc = Map(verdict.sentence, subtitle, FromSlot(view.slot_deg), [field, *zones, star])
    figures: dict[str, Map | Plot] = {"map": disc}
    near = [*worst_case.geometry, *exceedance.geometry]
    if near and exceedance["area_km2"].sum() < _CLOSE_UP_SHARE * _FACE_KM2:
        dots = [_dots(case)] if len(case.frame) <= _MOST_DOTS else []
        focus = Around(shapely.GeometryCollection(near))
        close_up = Map(verdict.sentence, subtitle, focus, [field, *zones, *dots, star])
        figures = {"map": close_up, "disc": disc}
    title = f"From {slot_name(view.slot_deg)}, the worst aim is {place(**worst._asdict())}"
    figures["satellite_view"] = view.eye_plot(title, words, field.scale, zone)
    return figures


def of_centres(
    case: Case,
    verdict: Verdict,
    layers: Layers,
    moved: Placement,
    peak_db: float,
    worst_case_db: float,
) -> tuple[Map, Field]:
    """The map of I/N against the place of the deployment's centre, and the levels that it shows."""
    exceedance, worst_case, beam = layers["exceedance"], layers["worst_case"], layers["beam"]
    aim = shapely.Point(moved.aim.lon, moved.aim.lat)
    framed = shapely.GeometryCollection(
        [*exceedance.geometry, *worst_case.geometry, *beam.geometry[:2], aim]
    )
    field = _field(moved, framed, scale(case, peak_db))
    subtitle = (
        f"I/N against where the deployment's centre stands, with the beam from "
        f"{slot_name(moved.slot_deg)} fixed on {place(**moved.aim._asdict())}. "
        f"{_case_words(case, verdict)}"
    )
    items: list[Field | Features] = [
        field,
        Features(exceedance, "Centres over the criterion", "exceedance"),
        Features(worst_case, f"Within {worst_case_db:g} dB of the peak", "worst_case"),
        Features(beam[:1], "The beam's −3 dB contour", "outline"),
        Features(aim_layer(moved.aim), "Aim point", "aim"),
    ]
    return Map(verdict.sentence, subtitle, Around(framed), items), field


def _field(moved: Placement, framed: shapely.Geometry, colours: Scale) -> Field:
    """The level on a grid round the aim point that covers a geometry with room to spare."""
    lons, lats = shapely.get_coordinates(framed).T
    reach_km = ground_distance_km(**moved.aim._asdict(), to_lat=lats, to_lon=lons).max()
    reach_deg = max(2.2 * reach_km / _KM_PER_DEGREE, 1.0)
    south, north = max(moved.aim.lat - reach_deg, -90), min(moved.aim.lat + reach_deg, 90)
    half_deg = min(reach_deg / np.cos(np.radians(max(-south, north))), 180.0)
    lat = np.linspace(south, north, _FIELD_POINTS)
    lon = moved.aim.lon + np.linspace(-half_deg, half_deg, _FIELD_POINTS)
    return Field(lat, lon, moved.i_over_n_db(lat=lat[:, None], lon=lon), colours)


def of_slots(
    case: Case, verdict: Verdict, layers: Layers, eastward_deg: Floats, aim: Place | None
) -> dict[str, Map | Plot]:
    """The arc on a world map, and I/N along it. `eastward_deg` has the slots, rising past 180."""
    worst = layers["worst_case"].iloc[0]
    named = layers["worst_case"].assign(name=slot_name(round(worst["slot_deg"], 2)))
    studied = GeoDataFrame(geometry=[stretch_line(eastward_deg[0], eastward_deg[-1])], crs=4326)
    items = [
        _dots(case),
        Features(studied, "Arc studied", "outline"),
        Features(layers["exceedance"], "Slots over the criterion", "fails"),
        Features(named, "Worst slot", "worst_case", names="name"),
        Features(aim_layer(Place(worst["aim_lat"], worst["aim_lon"])), "Its aim point", "aim"),
    ]
    aiming = "at its own worst point" if aim is None else f"at {place(**aim._asdict())}"
    subtitle = f"Each satellite is aimed {aiming}. {_case_words(case, verdict)}"
    levels_db = layers["slots"]["i_over_n_db"].to_numpy()
    return {
        "map": Map(verdict.sentence, subtitle, World(case.centre.lon), items),
        "arc": arc_plot(verdict.sentence, subtitle, eastward_deg, levels_db, case.criterion_db),
    }


def _case_words(case: Case, verdict: Verdict) -> str:
    beam = beam_words(case.receiver.beam)
    return f"{platform_words(case.platforms)}, into a {beam}. {verdict.subtitle}"


def _dots(case: Case) -> Features:
    """The platforms, or a sample of them if they are too many to show."""
    if len(case.frame) <= _MOST_DOTS:
        return Features(case.frame, "Platform", "city")
    sample = case.frame.sample(_MOST_DOTS, random_state=0)
    return Features(sample, f"{_MOST_DOTS} of the platforms", "city")
