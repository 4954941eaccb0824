"""`geoint geo horizon`: the elevation of the horizon at each azimuth, from a terrain model."""

from functools import partial

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame, concat

from geoint.core import limits
from geoint.core.errors import InputError
from geoint.core.wording import counted, place
from geoint.drawing.figures import Around, Features, Field, Map, Plot, Relief, Scale
from geoint.drawing.plots.horizon import draw_skyline
from geoint.earth.ellipsoid import destination
from geoint.earth.terrain import HorizonSurvey
from geoint.files.reading import Schema
from geoint.framework.flags import NotWith, rules
from geoint.framework.layers import point_layer, with_results
from geoint.framework.map_flags import Mapped
from geoint.framework.parameters import Numbers, Table, parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.studies.common.sites import SiteList
from geoint.studies.common.terrain import ANTENNA_HEIGHT, HEIGHT_COLUMNS, Terrain, report_gaps

_SITES = Schema("sites", HEIGHT_COLUMNS)
_PICTURE_NODES = 500
_SHOWN = [
    *("name", "ground_m", "height_m", "highest_elevation_deg", "highest_azimuth_deg"),
    *("lowest_elevation_deg", "void_km", "outside_km"),
]


class Horizon(Terrain, SiteList, Mapped):
    """Sites"""

    sites: Table | None = parameter(
        None,
        "a table of sites with name, lat, lon, and either height_m (above sea level) or "
        "antenna_height_m (above ground)",
        positional=True,
    )
    at: tuple[Numbers, ...] = parameter((), "a site typed as LAT,LON or LAT,LON,HEIGHT_M")
    site: tuple[str, ...] = parameter(
        (), "the site of this name, from the table or the bundled telescopes", metavar="NAME"
    )

    flag_rules = rules(NotWith("site", "at", "which gives the sites itself"))


@study(
    Horizon,
    example="geoint geo horizon --at 46.5,8 --dem data/inputs/synthetic_valley.tif",
    main=("sites", "site", "at", "dem", "antenna_height_m", "radius_km"),
    chunked=True,
)
def geo_horizon(p: Horizon, run: Run) -> Result:
    """Find the horizon round each site from a terrain model.

    The elevation allows for the Earth's curve and for refraction. Voids and the ground beyond the
    model's edge are reported, and count as sea level. You can give the resulting horizon.csv to
    `geoint drs check --horizon`. With --within, only the sites inside that region are used.
    """
    if not p.dem:
        raise InputError("Give a terrain model with --dem: a GeoTIFF, an SRTM tile or a folder.")
    sites = p.read_sites(run, [ANTENNA_HEIGHT]) if p.site else run.points(_SITES, p.sites, p.at)
    sites = run.keep_within(sites, "sites")
    cure = "Use a larger --azimuth-step-deg, or fewer sites."
    limits.ROWS.check(len(sites) * 360 / p.azimuth_step_deg, "The table of horizons", cure)
    survey, ground_m, height_m = p.stand_on_terrain(run, sites)
    sites = with_results(sites.assign(height_m=height_m), {"ground_m": ground_m})
    placed = DataFrame(sites[["name", "lat", "lon", "height_m", "ground_m"]]).dropna()

    work = partial(_rays, survey, placed[["lat", "lon", "height_m"]].to_numpy())
    rays = concat(map(DataFrame, run.chunks("Horizons", work, len(placed))), ignore_index=True)
    site_of_ray = placed.index.repeat(survey.azimuths_deg.size)
    table = placed.loc[site_of_ray].reset_index(drop=True).join(rays)
    by_site = rays.groupby(site_of_ray)
    highest = rays.loc[by_site["elevation_deg"].idxmax()].set_index(placed.index)
    sites = with_results(
        sites,
        {
            "highest_elevation_deg": highest["elevation_deg"],
            "highest_azimuth_deg": highest["azimuth_deg"],
            "lowest_elevation_deg": by_site["elevation_deg"].min(),
            **by_site[["void_km", "outside_km"]].max(),
        },
    )
    report_gaps(sites["name"], sites["void_km"], sites["outside_km"], p.radius_km)

    ranked = sites.sort_values("highest_elevation_deg", ascending=False, kind="stable")
    first, crests = ranked.iloc[0], _crests(table)
    verdict = (
        f"The horizon of {first['name']} rises to {first['highest_elevation_deg']:.1f}° at "
        f"azimuth {first['highest_azimuth_deg']:g}°"
    )
    own = table[site_of_ray == ranked.index[0]]
    case = f"Terrain to {p.radius_km:g} km, effective Earth radius factor {p.k_factor:.3g}"
    position = f"{place(lat=first['lat'], lon=first['lon'])}, {first['height_m']:.0f} m"
    return Result(
        verdict=verdict + (f", the highest of {len(placed):,}." if len(placed) > 1 else "."),
        summary={"sites": DataFrame(sites[_SHOWN])},
        layers={"horizon": crests, "sites": sites},
        tables={"horizon": table},
        brief=DataFrame(ranked[_SHOWN]),
        figures={
            "map": _map(verdict, f"{counted(len(placed), 'site')}. {case}", survey, ranked, crests),
            "skyline": Plot(verdict, f"{position}. {case}", partial(draw_skyline, own)),
        },
    )


def _rays(survey: HorizonSurvey, places: np.ndarray, index: int) -> dict[str, np.ndarray]:
    lat, lon, height_m = places[index]
    found = survey.horizon(lat=lat, lon=lon, height_m=height_m)
    return {"azimuth_deg": survey.azimuths_deg.round(9), **found._asdict()}


def _crests(table: DataFrame) -> GeoDataFrame:
    """The points of the terrain that make the horizon."""
    rays = table[table["on_terrain"]].reset_index(drop=True)
    crest = destination(**rays[["lat", "lon", "azimuth_deg", "distance_km"]])
    columns = rays[["name", "azimuth_deg", "elevation_deg", "distance_km"]]
    return point_layer(columns.assign(lat=crest.lat, lon=crest.lon))


def _ridges(crests: GeoDataFrame, step_deg: float) -> list[shapely.Geometry]:
    """Lines through the crests, broken where the horizon leaps from one ridge to another."""
    next_ray = np.isclose(crests["azimuth_deg"].diff(), step_deg)
    same_ridge = (crests["distance_km"].pct_change().abs() < 0.1) & (
        crests["lon"].diff().abs() < 90
    )
    runs = np.split(crests[["lon", "lat"]].to_numpy(), np.flatnonzero(~(next_ray & same_ridge)))
    return [shapely.LineString(run) for run in runs if len(run) > 1]


def _map(
    title: str, case: str, survey: HorizonSurvey, sites: GeoDataFrame, crests: GeoDataFrame
) -> Map:
    reach_km = 1.05 * np.append(crests["distance_km"], min(survey.radius_km, 1)).max()
    placed = sites.dropna(subset="ground_m")
    rim = destination(
        lat=placed[["lat"]],
        lon=placed[["lon"]],
        azimuth_deg=np.arange(8) * 45,
        distance_km=reach_km,
    )
    middle = placed["lon"].iloc[0]
    east = (rim.lon - middle + 180) % 360 - 180 + middle
    lat, lon = (np.linspace(a.min(), a.max(), _PICTURE_NODES) for a in (rim.lat, east))
    heights = survey.surface.heights_m(lat=lat[:, None], lon=lon)
    known = np.append(heights[~np.isnan(heights)], placed["ground_m"])
    scale = Scale("Terrain, m above sea level", np.floor(known.min()), np.floor(known.max()) + 1)
    shown = np.append(crests.geometry, placed.geometry)
    items: list[Field | Features] = [Field(lat, lon, heights, scale)]
    if ridges := _ridges(crests, survey.step_deg):
        lines = GeoDataFrame(geometry=ridges, crs=crests.crs)
        items.append(Features(lines, "Crests that make the horizon", "fails"))
    items.append(Features(placed, "Site", "site", names="name"))
    return Map(title, case, Around(shapely.multipoints(shown)), items, Relief(lat, lon, heights))
