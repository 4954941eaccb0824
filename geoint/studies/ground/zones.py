"""`geoint ground zones`: where a transmitter on the ground would exceed a site's threshold."""

from dataclasses import replace
from typing import Any

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame, concat

from geoint import shapes
from geoint.core import limits, notices
from geoint.core.errors import InputError
from geoint.core.wording import counted, listed
from geoint.earth.ellipsoid import wrap_longitude
from geoint.earth.surroundings import Surroundings
from geoint.framework.layers import point_layer, with_results
from geoint.framework.map_flags import Mapped
from geoint.framework.parameters import parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.methods.ground import LossMapper, MapGrid, zone_of
from geoint.methods.ground.grid import LARGEST_RADIUS_KM
from geoint.studies.common.sites import in_band
from geoint.studies.common.surroundings import SurroundingsFlags
from geoint.studies.ground import cells, common, zones_figures
from geoint.studies.ground.sites import SiteFlags, mast_heights_m
from geoint.studies.ground.zones_figures import SiteZone

_NEARLY_OPEN = 0.9  # of the radius


class GroundZones(SiteFlags, common.PathFlags, SurroundingsFlags, Mapped):
    """The transmitter and the map"""

    frequency_ghz: common.Frequency = parameter(..., "frequency, from 0.1 to 50 GHz")
    eirp_dbw: float = parameter(
        ...,
        "the transmitter's e.i.r.p. towards the site, within the threshold's bandwidth, dBW",
        ge=-300,
        le=200,
    )
    tx_gain_dbi: float = parameter(
        0.0,
        "the part of that e.i.r.p. which is antenna gain, dBi; it affects only troposcatter",
        ge=-100,
        le=100,
    )
    radius_km: float = parameter(
        100.0, "how far from each site to look, km", ge=0.1, le=LARGEST_RADIUS_KM
    )
    cell_m: float | None = parameter(
        None, "size of the map's cells, m (default: that of the terrain's)", ge=1, le=50_000
    )


@study(
    GroundZones,
    example="geoint ground zones --site Effelsberg --frequency-ghz 1.4135 --eirp-dbw -60",
    main=("site", "sites", "at", "dem", "threshold_dbw", "tx_antenna_height_m", "radius_km"),
    hidden=("within",),
    chunked=True,
)
def ground_zones(p: GroundZones, run: Run) -> Result:
    """Draw where a transmitter on the ground would exceed a site's threshold (P.452).

    One transmitter is tried in every cell of a map round each site, over the terrain of
    --dem. The threshold is that of RA.769 for radio astronomy, or your own for any other
    receiver. Ground with no terrain is shown as not assessed, and is never taken as
    safe. Several transmitters add up: check them with `ground check`.
    """
    run.flags.refuse("within", "on these zones, which are drawn whole")
    if not (p.site or p.at or p.sites is not None):
        raise InputError("Say what to protect, with --site NAME, --sites FILE or --at LAT,LON.")
    sites = in_band(p.receiving_sites(run), p.frequency_ghz).reset_index(drop=True)
    if sites.empty:
        raise InputError(
            f"No site observes at {p.frequency_ghz:g} GHz, so there is no zone to draw."
        )
    sites = sites.assign(bandwidth_mhz=np.nan)
    if (by_ra769 := sites["threshold_dbw"].isna()).any():
        level = p.ra769(p.frequency_ghz)
        sites.loc[by_ra769, ["threshold_dbw", "bandwidth_mhz"]] = (
            level.power_dbw,
            level.bandwidth_mhz,
        )
        notices.note(f"--eirp-dbw is the e.i.r.p. in RA.769's {level.bandwidth_mhz:g} MHz.")
    model, surroundings, conditions = common.read_other_model(run), Surroundings(), p.conditions()
    if model is None:
        reach_km = 1.01 * p.radius_km + 2
        surroundings = p.surroundings(run, lat=sites["lat"], lon=sites["lon"], radius_km=reach_km)
        _check_terrain_under(sites, surroundings)
        masts_m = mast_heights_m(sites, surroundings, p.rx_antenna_height_m)
    else:
        run.flags.refuse("tx_gain_dbi", f"with the loss model {model.name}")
        masts_m = sites["antenna_height_m"].fillna(p.rx_antenna_height_m).to_numpy()
    sites = sites.assign(antenna_height_m=masts_m)
    cell_km = cells.cell_km(p.cell_m, p.radius_km, surroundings)

    grids = [
        MapGrid.around(lat=site.lat, lon=site.lon, radius_km=p.radius_km, cell_km=cell_km)
        for site in sites.itertuples()
    ]
    limits.MAP_CELLS.check(
        sum(grid.lat.size * grid.lon.size for grid in grids),
        f"The maps of {counted(len(sites), 'site')}",
        "Study fewer sites at a time, or give a smaller --radius-km or a larger --cell-m.",
    )

    zones = []
    for number, (site, grid) in enumerate(zip(sites.itertuples(), grids, strict=True), start=1):
        mapper = LossMapper(
            grid,
            surroundings,
            p.frequency_ghz,
            conditions,
            p.tx_antenna_height_m,
            site.antenna_height_m,
            p.tx_gain_dbi,
            site.gain_dbi,
            model,
        )
        label = f"Loss map {number} of {len(sites)}"
        loss_map = mapper.loss_map(run.chunks(label, mapper.sector, mapper.sector_count))
        allowed_dbw = site.threshold_dbw - site.gain_dbi
        zone = zone_of(loss_map, p.eirp_dbw - allowed_dbw)
        zones.append(SiteZone(site.name, number, loss_map, zone, allowed_dbw, p.eirp_dbw))

    table = _site_table(run, sites, zones)
    layers = _layers(run, sites, table, zones)
    _warn_of_limits(table, p.radius_km)
    run.warn_of_near_borders(shapely.GeometryCollection([one.zone.outline for one in zones]))
    summary: dict[str, Any] = {
        "frequency_ghz": p.frequency_ghz,
        "eirp_dbw": p.eirp_dbw,
        "time_percent": p.time_percent,
        "radius_km": p.radius_km,
        "cell_m": 1000 * cell_km,
        "max_distance_km": table["max_distance_km"].max(),
        "open": bool(table["open"].any()),
        **{key: sorted(set().union(*table[key])) for key in _LISTS},
        "sites": table,
        "recommendation": common.EDITION if model is None else f"the loss model {model.name}",
    }
    case = (
        f"One transmitter of {p.eirp_dbw:g} dBW e.i.r.p. at {p.frequency_ghz:g} GHz, "
        f"{p.tx_antenna_height_m:g} m above ground, for {common.time_in_words(conditions)}"
        + (", on a smooth Earth" if model is None and not p.dem else "")
    )
    verdict = _verdict(table)
    findings = [_verdict(table.iloc[[i]]) for i in range(len(table))]
    figures = zones_figures.figures(verdict, findings, case, zones, layers, surroundings)
    flat = table.assign(**{key: table[key].map("; ".join) for key in _LISTS})
    tables = {"sites": flat, "distance_by_azimuth": _azimuth_table(zones)}
    brief = flat.sort_values("max_distance_km", ascending=False, kind="stable")[_BRIEF]
    fields = {name: field for one in zones for name, field in one.fields().items()}
    result = Result(verdict, summary, layers, tables, brief, figures, fields)
    return replace(result, default_formats=("geotiff",))


_LISTS = ("countries", "administrations", "other_areas", "not_assessed_countries")
_BRIEF = ["name", "threshold_dbw", "max_distance_km", "area_km2", "open", "administrations"]


def _check_terrain_under(sites: GeoDataFrame, surroundings: Surroundings) -> None:
    if (off := np.isnan(surroundings.ground_m(lat=sites["lat"], lon=sites["lon"]))).all():
        raise InputError(
            f"The terrain model has no height at {listed(sites['name'])}. Check the position, or "
            "give the tile that holds it: `geoint geo tiles` names it."
        )
    if off.any():
        notices.warn(
            f"The terrain model has no height at {listed(sites['name'][off])}, so nothing round "
            "there is assessed."
        )


def _site_table(run: Run, sites: GeoDataFrame, zones: list[SiteZone]) -> DataFrame:
    rows = []
    for one in zones:
        zone, loss_map = one.zone, one.loss_map
        assessed = not np.isnan(loss_map.loss_db[loss_map.grid.site_cell])
        rows.append(
            {
                "max_distance_km": zone.max_distance_km if assessed else np.nan,
                "area_km2": shapes.area_km2(zone.outline),
                "open": zone.is_open or not assessed,
                "reaches_radius": zone.reaches_radius,
                "reaches_terrain_edge": zone.reaches_terrain_edge,
                "not_assessed_km2": shapes.area_km2(zone.not_assessed),
                "not_assessed_percent": 100
                * loss_map.not_assessed.sum()
                / loss_map.in_radius.sum(),
                **run.zone_summary(zone.outline),
                "not_assessed_countries": run.zone_summary(zone.not_assessed)["countries"],
                "rasters": "; ".join(f"{one.key(name)}.tif" for name in ("loss", "max_eirp")),
            }
        )
    given = ["name", "lat", "lon", "antenna_height_m", "gain_dbi", "threshold_dbw", "bandwidth_mhz"]
    return DataFrame(sites[given]).join(DataFrame(rows))


def _layers(
    run: Run, sites: GeoDataFrame, table: DataFrame, zones: list[SiteZone]
) -> dict[str, GeoDataFrame]:
    # A polygon's edges are chords, so the circle is drawn a little wide to hold the whole zone.
    circles = [
        shapes.geodesic_circle(lat=s.lat, lon=s.lon, radius_km=1.0005 * s.max_distance_km + 0.001)
        if s.max_distance_km > 0
        else shapely.Polygon()
        for s in table.itertuples()
    ]
    shared = table[["name", "threshold_dbw", "max_distance_km", "open"]].assign(
        site=table.index + 1
    )
    own = shared.assign(
        area_km2=table["area_km2"], **{k: table[k].map("; ".join) for k in _LISTS[:3]}
    )
    exceedance = GeoDataFrame(own, geometry=[one.zone.outline for one in zones], crs=4326)
    unknown = GeoDataFrame(
        shared[["name", "site"]].assign(area_km2=table["not_assessed_km2"]),
        geometry=[one.zone.not_assessed for one in zones],
        crs=4326,
    )
    results = {name: table[name] for name in ("max_distance_km", "area_km2", "open")}
    return {
        "exceedance": exceedance[~exceedance.is_empty].reset_index(drop=True),
        "separation": run.zone_layer(
            circles, shared.rename(columns={"max_distance_km": "radius_km"})
        ),
        "worst_case": _farthest_points(zones),
        "not_assessed": unknown[~unknown.is_empty].reset_index(drop=True),
        "sites": with_results(sites, {**results, "site": shared["site"]}),
    }


def _farthest_points(zones: list[SiteZone]) -> GeoDataFrame:
    """The farthest place from which each site's threshold is exceeded."""
    rows = []
    for one in zones:
        if (cell := one.zone.farthest_cell) is not None:
            grid, loss_db = one.loss_map.grid, float(one.loss_map.loss_db[cell])
            place = grid.lat[cell[0]], float(wrap_longitude(grid.lon[cell[1]]))
            margin_db = one.allowed_dbw + loss_db - one.eirp_dbw
            rows.append((one.name, one.number, *place, loss_db, margin_db))
    return point_layer(
        DataFrame(rows, columns=["name", "site", "lat", "lon", "loss_db", "margin_db"])
    )


def _azimuth_table(zones: list[SiteZone]) -> DataFrame:
    return concat(
        (
            DataFrame({"name": one.name, "azimuth_deg": range(km.size), "distance_km": km})
            for one in zones
            for km in [one.zone.distance_km]
        ),
        ignore_index=True,
    )


def _warn_of_limits(table: DataFrame, radius_km: float) -> None:
    nearly = (table["max_distance_km"] > _NEARLY_OPEN * radius_km) & ~table["reaches_radius"]
    for which, text in (
        (table["reaches_radius"], "reaches the radius of the study. Give a larger --radius-km"),
        (
            table["reaches_terrain_edge"],
            "reaches the edge of the terrain. Give more tiles to --dem",
        ),
        (
            nearly,
            "nearly reaches the radius, so it may have islands beyond. Try a larger --radius-km",
        ),
    ):
        if which.any():
            notices.warn(f"The zone of {listed(table['name'][which])} {text}.")
    if (gaps := table["not_assessed_km2"] > 0).any():
        notices.warn(
            f"Terrain is missing round {listed(table['name'][gaps])}, so "
            f"{table['not_assessed_km2'].sum():,.1f} km² are not assessed. They are not known to "
            "be safe, and the zone may reach administrations there that are not listed."
        )
    notices.note(
        f"Nothing beyond {radius_km:g} km is assessed. High ground there can exceed the threshold "
        "even if the zone is closed."
    )


def _verdict(table: DataFrame) -> str:
    whom = table["name"].iloc[0] if len(table) == 1 else counted(len(table), "site")
    farthest_km, unknown = table["max_distance_km"].max(), table["not_assessed_percent"].max()
    if table["not_assessed_percent"].min() == 100:
        return f"Nothing round {whom} is assessed, since the terrain is missing"
    if not farthest_km:
        verdict = f"The threshold of {whom} is exceeded from nowhere that was assessed"
    elif (cut := table["reaches_radius"] | table["reaches_terrain_edge"]).any():
        verdict = (
            f"The zone round {listed(table['name'][cut])} is open: it reaches "
            f"{table['max_distance_km'][cut].max():.1f} km, and may go on beyond what was assessed"
        )
    else:
        distance = f"{np.ceil(10 * farthest_km) / 10:g} km"
        verdict = f"A transmitter exceeds the threshold of {whom} from as far as {distance}"
    if unknown:
        share = "under 1" if unknown < 1 else f"{'up to ' * (len(table) > 1)}{np.ceil(unknown):.0f}"
        verdict += f"; {share} % of the area is not assessed"
    return verdict
