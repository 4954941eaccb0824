"""`geoint haps zones` with no slot: I/N along the whole visible arc."""

from functools import partial

import numpy as np
from geopandas import GeoDataFrame
from pandas import DataFrame

from geoint import shapes
from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.core.errors import InputError
from geoint.core.wording import place
from geoint.drawing.figures import Features, Map, World
from geoint.drawing.plots.haps import arc_plot
from geoint.earth.ellipsoid import wrap_longitude
from geoint.earth.geostationary import slot_name, slot_position_km
from geoint.earth.look import look_angles
from geoint.framework.layers import point_layer
from geoint.framework.result import Result
from geoint.methods.sf1601.arc import COLUMNS, SLOTS_PER_CHUNK, Arc
from geoint.methods.sf1601.layouts import Place
from geoint.studies.haps.under_beam import aim_layer
from geoint.studies.haps.wording import against_criterion
from geoint.studies.haps.zones_case import Case

_BRIEF_DEG = 20  # the printed table has the worst slot of each stretch this long


def along_arc(case: Case, aim: Place | None, min_elevation_deg: float, step_deg: float) -> Result:
    """The level at each slot in sight, the stretches over the criterion, and the worst slot."""
    arc = Arc(case.platforms, case.receiver, aim, min_elevation_deg)
    slots_deg = arc.in_sight_deg(case.centre.lon, step_deg)
    if not len(slots_deg):
        raise InputError("The platforms are too near a pole to see any part of the arc.")
    count = -(-len(slots_deg) // SLOTS_PER_CHUNK)
    chunks = case.run.chunks("Slots", partial(arc.chunk, slots_deg), count)
    rows = arc.refined(np.vstack([chunk["rows"] for chunk in chunks]), step_deg)
    eastward_deg, table = rows[:, 0], _table(rows, case.criterion_db)
    if aim is not None and (table[["aim_lat", "aim_lon"]] != list(aim)).to_numpy().any():
        notices.note(
            f"Where the aim point sees a satellite below {min_elevation_deg:g}° of elevation, it "
            "is moved toward it, as Annex 1 §2.1 says. The table of slots gives each aim point."
        )
    worst = table.loc[table["i_over_n_db"].idxmax()]
    summits = table.groupby(eastward_deg // _BRIEF_DEG)["i_over_n_db"].idxmax()
    stretches = _stretches(arc.stretches_over(rows, case.criterion_db, step_deg))
    peak_db, name = float(worst["i_over_n_db"]), slot_name(round(worst["slot_deg"], 2))
    verdict = f"The worst slot is {name}: I/N is {against_criterion(peak_db, case.criterion_db)}"
    aiming = "at its own worst point" if aim is None else f"at {place(**aim._asdict())}"
    subtitle = f"Each satellite is aimed {aiming}. {case.words}"

    slots = point_layer(table.assign(lat=0.0, lon=table["slot_deg"])).drop(columns=["lat", "lon"])
    worst_case = slots.loc[[worst.name]].reset_index(drop=True)
    items = [
        case.some_dots(),
        Features(
            _stretches(np.array([[*eastward_deg[[0, -1]], peak_db]])), "Arc studied", "outline"
        ),
        Features(stretches, "Slots over the criterion", "fails"),
        Features(worst_case.assign(name=name), "Worst slot", "worst_case", names="name"),
        Features(aim_layer(Place(worst["aim_lat"], worst["aim_lon"])), "Its aim point", "aim"),
    ]

    levels_db = table["i_over_n_db"].to_numpy()
    return Result(
        verdict=verdict,
        summary={
            **case.summary("slot", peak_db),
            "worst_slot_deg": worst["slot_deg"],
            "peak_lat": worst["aim_lat"],
            "peak_lon": worst["aim_lon"],
            "arc_over": DataFrame(stretches.drop(columns="geometry")),
        },
        layers={
            "exceedance": stretches,
            "worst_case": worst_case,
            "slots": slots,
            "platforms": case.frame,
        },
        tables={"slots": table},
        brief=table.loc[summits].sort_values("margin_db"),
        figures={
            "map": Map(verdict, subtitle, World(case.centre.lon), items),
            "arc": arc_plot(verdict, subtitle, eastward_deg, levels_db, case.criterion_db),
        },
    )


def _table(rows: Floats, criterion_db: float) -> DataFrame:
    table = DataFrame(rows, columns=list(COLUMNS))
    look = look_angles(slot_position_km(rows[:, 0]), lat=table["aim_lat"], lon=table["aim_lon"])
    return table.assign(
        slot_deg=wrap_longitude(table["slot_deg"]),
        aim_elevation_deg=look.elevation_deg,
        margin_db=criterion_db - table["i_over_n_db"],
    )


def _stretches(ends: Floats) -> GeoDataFrame:
    """Parts of the arc as lines on the equator."""
    lons = [np.linspace(west, east, int(east - west) + 2) for west, east, _ in ends]
    columns = {
        "west_deg": wrap_longitude(ends[:, 0]),
        "east_deg": wrap_longitude(ends[:, 1]),
        "peak_i_over_n_db": ends[:, 2],
    }
    lines = [shapes.split_line(lat=np.zeros_like(lon), lon=wrap_longitude(lon)) for lon in lons]
    return GeoDataFrame(columns, geometry=lines, crs=4326)
