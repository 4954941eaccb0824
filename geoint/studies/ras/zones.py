"""`geoint ras zones`: where a platform may not stand, and where it may."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from geoint import shapes
from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.core.wording import counted, listed
from geoint.drawing.figures import Around, Features, Map, Plot
from geoint.drawing.style import BLUE, GREY, ORANGE, VERMILION
from geoint.earth.refraction import horizon_bound_km
from geoint.framework.layers import with_results
from geoint.framework.parameters import parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.methods import f1819
from geoint.shapes.planar import finished, merged, polygons
from geoint.studies.ras import common


class RasZones(common.Protection):
    """Zones"""

    country: tuple[str, ...] = parameter((), "find where platforms may stand in this country")


@study(RasZones, example="geoint ras zones --country Germany --filter-db 90")
def ras_zones(p: RasZones, run: Run) -> Result:
    """Draw the zones that high-altitude platforms must keep out of (F.1819).

    Each site gets its separation circle and the region where one platform would exceed
    the harmful level, with scintillation. With --country or --within, the sites whose
    zones reach that region are kept, foreign ones too, and the rest of the region is
    where a platform may stand. Several platforms add up: check them with `ras check`.
    """
    sites, region = common.read_sites(p, run), run.region(p.country)
    radius_km = p.separation_km + p.station_keeping_km
    if region is not None:
        bound_km = horizon_bound_km(p.altitude_km, sites["height_m"] / 1000)
        reach_km = np.maximum(bound_km + p.station_keeping_km, radius_km)
        sites = sites[[region.intersects(c) for c in common.circles(sites, reach_km)]]
    threshold = common.thresholds(p, sites["off_axis_deg"].to_numpy())
    sites = with_results(sites, {"threshold_dbw_m2_mhz": threshold})
    bands = [_bands_km(p, site) for site in sites.itertuples()]
    over = np.array([_rings(*pair) for pair in zip(sites.itertuples(), bands, strict=True)], object)
    met_km = [band[-1, 1] if len(band) else 0.0 for band in bands]
    sites = with_results(sites, {"level_met_beyond_km": met_km, "separation_km": radius_km})
    if region is not None:
        circles = np.array(common.circles(sites, radius_km), object)
        reaching = shapely.intersects(region, circles) | shapely.intersects(region, over)
        sites, over = sites[reaching], over[reaching]
    sites = sites.reset_index(drop=True)
    common.state_propagation(sites)

    layers = {
        "separation": common.separation_layer(run, sites, radius_km),
        "exceedance": run.zone_layer(
            list(over), sites[["name", "threshold_dbw_m2_mhz", "level_met_beyond_km"]]
        ),
        "sites": sites,
    }
    table = _site_table(run, sites, layers["separation"], over)
    summary: dict[str, Any] = {"separation_km": p.separation_km, "sites": table}
    if region is not None:
        allowed = finished(region - merged([*layers["separation"].geometry, *over]))
        name = listed(run.countries(region)) if p.country else "the region"
        if p.country and run.within is not None:
            name = f"the studied part of {name}"
        if p.site:
            notices.warn("With --site, the allowed area takes no account of the other sites.")
        layers["allowed"] = run.zone_layer([allowed], {"name": name})
        area_km2 = shapes.area_km2(allowed)
        percent = 100 * area_km2 / shapes.area_km2(region)
        summary |= {"region": name, "allowed_area_km2": area_km2, "allowed_percent": percent}
    verdict = _verdict(p, summary)
    ranked = table.sort_values("level_met_beyond_km", ascending=False, kind="stable")
    figures: dict[str, Map | Plot] = {"map": _map(p, verdict, layers, region)}
    if len(sites):
        figures["level"] = _level_plot(p, sites.loc[ranked.index[0]])
    flat = ranked.assign(**{c: ranked[c].map("; ".join) for c in ranked if c.endswith("countries")})
    brief = flat[["name", "height_m", "area_km2", "level_met_beyond_km", "countries"]]
    return Result(verdict, summary, layers, {"sites": flat}, brief, figures)


def _unwanted_eirp(p: RasZones) -> float:
    losses = {"feeder_loss_db": p.feeder_loss_db, "filter_db": p.filter_db}
    return float(
        f1819.unwanted_eirp_dbw_mhz(
            p.eirp_dbw, bandwidth_mhz=p.bandwidth_mhz, array_factor=p.array_factor, **losses
        )
    )


def _bands_km(p: RasZones, site: Any) -> Floats:
    """The distances at which a platform's stated place is too loud, its drift included."""
    bands = f1819.exceeding_bands_km(
        site_lat=site.lat,
        site_height_km=site.height_m / 1000,
        altitude_km=p.altitude_km,
        unwanted_eirp_dbw_mhz=_unwanted_eirp(p),
        threshold_dbw_m2_mhz=site.threshold_dbw_m2_mhz,
        scintillation=p.scintillation,
    )
    return np.maximum(bands + np.array([-1, 1]) * p.station_keeping_km, 0)


def _rings(site: Any, bands_km: Floats) -> shapely.Geometry:
    circle = partial(shapes.geodesic_circle, lat=site.lat, lon=site.lon)
    return merged([circle(radius_km=outer) - circle(radius_km=inner) for inner, outer in bands_km])


def _site_table(
    run: Run, sites: GeoDataFrame, separation: GeoDataFrame, over: np.ndarray
) -> pd.DataFrame:
    table = pd.DataFrame(sites[["name", "lat", "lon", "height_m", "threshold_dbw_m2_mhz"]])
    return table.assign(
        area_km2=separation["area_km2"],
        countries=pd.Series([run.countries(zone) for zone in separation.geometry], dtype=object),
        level_met_beyond_km=sites["level_met_beyond_km"],
        exceedance_area_km2=[shapes.area_km2(zone) for zone in over],
        exceedance_countries=pd.Series([run.countries(zone) for zone in over], dtype=object),
    )


def _verdict(p: RasZones, summary: dict[str, Any]) -> str:
    sites = summary["sites"]
    if "region" in summary:
        percent = np.floor(round(summary["allowed_percent"], 6) * 10) / 10  # never rounded up
        whom = f"clear of {counted(len(sites), 'radio astronomy site')}"
        if p.site:
            whom = f"counting only {listed(p.site)}"
        elif sites.empty:
            whom = "which no listed site's zone reaches"
        return f"A platform may stand over {percent:g} % of {summary['region']}, {whom}"
    whom = sites["name"].iloc[0] if len(sites) == 1 else counted(len(sites), "radio astronomy site")
    rule = f"Keep platforms more than {p.separation_km:g} km from {whom}"
    farthest = sites["level_met_beyond_km"].max()
    if farthest == 0:
        return f"{rule}; the level is exceeded nowhere"
    return f"{rule}; the level is exceeded as far out as {np.ceil(farthest):.0f} km"


def _case(p: RasZones) -> str:
    return (
        f"One platform at {p.altitude_km:g} km with {p.eirp_dbw:g} dBW a beam and "
        f"{p.filter_db:g} dB of filtering"
    )


def _as_drawn(layers: dict[str, GeoDataFrame]) -> GeoDataFrame:
    """The exceedance zones as one shape. A circle that is wholly inside it is left clear."""
    over = merged(layers["exceedance"].geometry)
    circles = layers["separation"].geometry
    clear = merged(circles[circles.within(over)])
    return GeoDataFrame(geometry=shapes.parts(over - clear), crs=4326)


def _map(
    p: RasZones, verdict: str, layers: dict[str, GeoDataFrame], region: shapely.Geometry | None
) -> Map:
    zones = [*layers["separation"].geometry, *layers["exceedance"].geometry]
    if region is not None:
        land = Around.main_land(region).geometry
        zones = [land, *(zone for zone in zones if zone.intersects(land))]
    allowed = [layers["allowed"]] if "allowed" in layers else []
    radius_km = p.separation_km + p.station_keeping_km
    ringed = any(
        part.interiors for zone in layers["exceedance"].geometry for part in polygons(zone)
    )
    sites = layers["sites"].sort_values("level_met_beyond_km", ascending=False)
    return Map(
        verdict,
        f"{_case(p)}, against radio astronomy at 49 GHz. The level includes scintillation"
        + ", which peaks some way out and so makes rings" * ringed,
        Around(shapely.GeometryCollection(zones)),
        [
            *(Features(layer, "A platform may stand here", "allowed") for layer in allowed),
            Features(layers["separation"], f"Within {radius_km:g} km of a site", "separation"),
            Features(_as_drawn(layers), "Over the harmful level", "exceedance"),
            Features(sites, "Radio astronomy site", "site", names="name", most_names=30),
        ],
    )


def _level_plot(p: RasZones, site: pd.Series) -> Plot:
    """The Recommendation's Figure 3, for the site where the level reaches farthest."""

    def draw(figure: Any) -> None:
        height_km = site.height_m / 1000
        distance_km = np.linspace(0, horizon_bound_km(p.altitude_km, height_km), 1500)
        path = f1819.paths_along(
            distance_km, site_lat=site.lat, site_height_km=height_km, altitude_km=p.altitude_km
        )
        axes = figure.add_subplot()
        for scintillation, colour, label in (
            (p.scintillation, ORANGE, "With scintillation (0.001 % of the time)"),
            (None, BLUE, "Without scintillation"),
        ):
            level = path.spfd_dbw_m2_mhz(_unwanted_eirp(p), scintillation)
            axes.plot(distance_km, level, color=colour, lw=2, label=label)
        axes.axhline(site.threshold_dbw_m2_mhz, color=VERMILION, ls="--", label="Harmful level")
        axes.axvspan(0, p.separation_km, color=GREY, alpha=0.15, lw=0, label="Separation distance")
        axes.set(
            xlim=(0, distance_km[path.in_sight].max(initial=p.separation_km)),
            xlabel="Distance from the site to the platform's nadir, up to the radio horizon (km)",
            ylabel=f"spfd, {common.SPFD_UNIT}",
        )
        axes.legend(loc="lower left", bbox_to_anchor=(0.12, 0.02))

    met_km = site.level_met_beyond_km
    finding = f"beyond {np.ceil(met_km):.0f} km" if met_km else "at every distance"
    return Plot(
        f"At {site['name']}, one platform meets the level {finding}",
        f"{_case(p)}; site at {site.height_m:,.0f} m. Scintillation peaks where the platform "
        f"sinks to {p.scintillation_floor_deg:g}°, the angle below which it is held level.",
        draw,
    )
