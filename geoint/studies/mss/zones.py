"""`geoint mss zones`: the coordination map."""

from dataclasses import replace

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame
from scipy.interpolate import RegularGridInterpolator
from shapely import Geometry

from geoint import data, shapes
from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.core.wording import listed
from geoint.drawing.figures import Around, Features, Field, Map, Scale, World
from geoint.drawing.style import Role
from geoint.framework.map_flags import Mapped
from geoint.framework.parameters import parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.methods.m1143.coordination import same_at_every_longitude, worst_azimuths
from geoint.methods.m1143.fdp import azimuth_job
from geoint.methods.m1143.simulation import Job, Runner
from geoint.methods.m1143.stations import REFERENCE_STATIONS
from geoint.methods.m1143.thresholds import Channel
from geoint.shapes.planar import finished
from geoint.studies.mss.grid import Grid
from geoint.studies.mss.parameters import DigitalStation, Satellites
from geoint.studies.mss.scenario import Scenario, equipped, number

_WORK_FOR_FIRST_PERIODS = 1.2e8


class MssZones(DigitalStation, Satellites, Mapped):
    """The map"""

    country: tuple[str, ...] = parameter((), "a country's name or code (default: the world)")
    grid_deg: float | None = parameter(
        None,
        "spacing of the stations, degrees (default: what takes under a minute)",
        ge=0.01,
        le=30,
    )
    worst_case_percent: float = parameter(
        90.0, "the worst-case regions have at least this much of the peak FDP, %", gt=0, lt=100
    )


@study(MssZones, example="geoint mss zones --constellation leo-f --emission mask --country Norway")
def mss_zones(p: MssZones, run: Run) -> Result:
    """The coordination map: where a fixed station's worst-azimuth FDP is over 25 % (M.1143).

    The countries that the zone touches are the administrations to coordinate with.
    --country and --within limit the region that is studied.
    """
    scenario, region = Scenario(p, run), run.region(p.country)
    station = scenario.receiver(
        equipped(p, run, REFERENCE_STATIONS[p.station]),
        Channel(scenario.frequency_mhz, p.bandwidth_mhz),
        lat=0.0,
        height_m=p.height_m,
        elevation_deg=p.elevation_deg,
    )
    emission, runner = scenario.emission(station.channel), scenario.runner(station)
    scenario.refuse_unused_masks()
    grid = _grid(p, run, region, azimuth_job(scenario.orbits, emission, [station], runner), runner)
    symmetric = grid.symmetric

    def simulated(label: str, lat: Floats, lon: Floats) -> pd.DataFrame:
        places = [replace(station, lat=y, lon=x) for y, x in zip(lat, lon, strict=True)]
        found = worst_azimuths(
            label, scenario.orbits, emission, places, runner, p.criterion_percent
        )
        return pd.DataFrame({"lat": lat, "lon": lon, **found._asdict()})

    points = simulated("Map", *grid.stations)
    if symmetric:
        for turn in range(1, Grid.REFINEMENTS + 1):
            lat, found = points[["lat", "fdp_percent"]].to_numpy().T
            more = grid.between(lat, found, p.criterion_percent)
            closer = simulated(f"Edges and peaks, pass {turn}", more, np.zeros_like(more))
            points = pd.concat([points, closer]).sort_values("lat", ignore_index=True)
        points = points.drop(columns="lon")
    grid, fdp = grid.filled(points["lat"].to_numpy(), points["fdp_percent"].to_numpy())
    peak, peak_lat, peak_lon = _peak(grid, fdp, region or shapely.box(-180, -90, 180, 90))
    zone = grid.zone(fdp, p.criterion_percent)
    worst = grid.zone(fdp, peak * p.worst_case_percent / 100)
    layers = {
        "exceedance": run.zone_layer([zone], {"criterion_percent": p.criterion_percent}),
        "worst_case": run.zone_layer(
            [worst],
            {"from_fdp_percent": peak * p.worst_case_percent / 100, "peak_fdp_percent": peak},
        ),
    }
    administrations = _administrations(run, grid, fdp, zone)
    verdict = _verdict(p, list(administrations["country"]), peak, zone)
    top = 1.3 * max(peak, p.criterion_percent)  # short of the darkest colour, which hides borders
    scale = Scale("FDP at the worst azimuth, %", 0, top, p.criterion_percent, "Criterion")
    field = Field(grid.lat, grid.lon, fdp, scale, region)
    caption = (
        f"{scenario.caption}, at {station.channel.frequency_mhz:g} MHz; a "
        f"{station.equipment.antenna.peak_gain_dbi:g} dBi station at its worst azimuth, "
        f"every {grid.step_deg:g}°{' of latitude' * symmetric}."
    )
    items: list[Field | Features] = [
        field,
        _edge(zone, f"Edge of the zone over {p.criterion_percent:g} %", "exceedance"),
        _edge(worst, f"Worst case: over {p.worst_case_percent:g} % of the peak", "worst_case"),
    ]
    view = World() if region is None else Around.main_land(region)
    return Result(
        verdict,
        {
            "passes": zone.is_empty,
            "peak_fdp_percent": peak,
            "peak_lat": peak_lat,
            "peak_lon": None if symmetric else peak_lon,
            "criterion_percent": p.criterion_percent,
            "area_km2": layers["exceedance"]["area_km2"].sum(),
            "countries": list(administrations["country"].sort_values()),
            "administrations": administrations,
            "same_at_every_longitude": symmetric,
            "grid_deg": grid.step_deg,
            "frequency_mhz": station.channel.frequency_mhz,
            **scenario.report(runner.schedule, *points[["days", "convergence_percent"]].max()),
        },
        layers=layers,
        tables={"administrations": administrations, "stations": points},
        brief=administrations,
        figures={"map": Map(verdict, caption, view, items)},
        fields={"fdp": field},
    )


def _grid(p: MssZones, run: Run, region: Geometry | None, one: Job, runner: Runner) -> Grid:
    """The grid asked for, or the finest that is quick, judged by the job of one station."""
    symmetric = same_at_every_longitude(one.watch.emissions[0], runner.schedule)
    if p.grid_deg is None:
        stations = _WORK_FOR_FIRST_PERIODS / (one.work_per_receiver * runner.schedule.first_steps)
        grid = Grid.affordable(region, stations, symmetric=symmetric)
    else:
        grid = Grid.over(region, p.grid_deg, symmetric=symmetric)
    run.resolve(grid_deg=grid.step_deg)
    if grid.step_deg > Grid.RECOMMENDED_DEG:
        notices.warn(
            f"Stations stand {grid.step_deg:g}° apart, wider than the 5° of §2.1, so a narrow zone "
            "may be missed. Give a smaller --grid-deg, or a --country."
        )
    return grid


def _edge(zone: Geometry, label: str, role: Role) -> Features:
    """A zone's outline, which hides neither the field nor the land, less the cuts at the seam."""
    lines = (
        []
        if zone.is_empty
        else [shapely.clip_by_rect(zone.boundary, -179.99, -89.99, 179.99, 89.99)]
    )
    return Features(GeoDataFrame(geometry=[line for line in lines if line], crs=4326), label, role)


def _peak(grid: Grid, fdp: Floats, area: Geometry) -> tuple[float, float, float]:
    """The highest FDP in an area, with its latitude and longitude. Between stations the FDP is
    bilinear, so that is at a station or on the outline."""
    rows, columns = np.nonzero(shapely.intersects_xy(area, grid.lon, grid.lat[:, None]))
    edge = shapely.get_coordinates(shapely.segmentize(area, grid.step_deg / 8))
    lat, lon = np.append(grid.lat[rows], edge[:, 1]), np.append(grid.lon[columns], edge[:, 0])
    between = RegularGridInterpolator((grid.lat, grid.lon), fdp, bounds_error=False)
    values = np.nan_to_num(between((lat, lon)))
    best = values.argmax()
    return float(values[best]), float(lat[best]), float(lon[best])


def _administrations(run: Run, grid: Grid, fdp: Floats, zone: Geometry) -> pd.DataFrame:
    """The countries that the zone touches, worst first."""
    borders = data.territories() if run.borders is None else run.borders
    rows = []
    for name in run.countries(zone):
        own = borders[borders["name"] == name]
        territory = own.geometry.union_all()
        over = finished(territory & zone)
        peak, lat, lon = _peak(grid, fdp, territory if over.is_empty else over)
        share = 100 * shapes.area_km2(over) / shapes.area_km2(territory)
        rows.append((name, own["iso_a2"].iloc[0], peak, lat, lon, min(share, 100.0)))
    columns = ["country", "iso_a2", "peak_fdp_percent", "lat", "lon", "territory_over_percent"]
    table = pd.DataFrame(rows, columns=columns)
    return table.sort_values("peak_fdp_percent", ascending=False, kind="stable", ignore_index=True)


def _verdict(p: MssZones, countries: list[str], peak: float, zone: Geometry) -> str:
    criterion = f"{p.criterion_percent:g} %"
    if zone.is_empty:
        return f"No coordination is needed: FDP peaks at {number(peak)} %, within {criterion}"
    if not countries:
        return f"FDP is over {criterion} only at sea, and peaks at {number(peak)} %"
    who = listed(countries) if len(countries) <= 3 else f"{len(countries)} countries or territories"
    return f"Coordinate with {who}: FDP is over {criterion}, and peaks at {number(peak)} %"
