"""`geoint ras zones`: where a platform may not stand, and where it may."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame
from shapely import Geometry

from geoint import shapes
from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.core.wording import counted, listed
from geoint.drawing.figures import Around, Features, Map, Plot
from geoint.drawing.plots.ras import level_plot
from geoint.earth.refraction import horizon_bound_km
from geoint.framework.geography import Region
from geoint.framework.layers import with_results
from geoint.framework.parameters import parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.methods.f1819 import levels
from geoint.methods.f1819.rules import Rule
from geoint.methods.f1819.zones import LevelByDistance
from geoint.shapes.administrations import ZONE_KEYS
from geoint.shapes.planar import WORLD, finished, merged, polygons
from geoint.studies.common.sites import doubt_about_band, known_to_observe
from geoint.studies.ras import common
from geoint.studies.ras.flags import TRANSMITTER


class RasZones(Region, common.Protection):
    """Zones"""

    country: tuple[str, ...] = parameter((), "find where a platform may stand in this country")


@study(
    RasZones,
    example="geoint ras zones --country Germany --filter-db 80",
    main=("country", "territory_of", "site", "sites", "frequency_ghz", "altitude_km", "filter_db"),
)
def ras_zones(p: RasZones, run: Run) -> Result:
    """Draw the zones round radio astronomy sites that a high-altitude platform must keep out of.

    At 47 GHz (F.1819) each site gets its separation circle, and the zone in which one
    platform's steady level is harmful. A further layer shows where scintillation would
    make it so. In the bands of Resolutions 165 to 167 the zone is where the pfd limit is
    exceeded. With a region, the sites whose zones reach it are kept, foreign ones too,
    and a platform may stand in the rest. Check several platforms with `ras check`.
    """
    rule, region = p.read_rule(run), run.region(p.country, p.territory_of)
    sites = p.protected_sites(run, rule)
    telescope, eirp = p.read_sensitivity(run, rule, sites), p.unwanted_eirp_dbw_mhz
    if eirp is None:
        eirp = float(levels.unwanted_eirp_dbw_mhz(**{n: getattr(p, n) for n in TRANSMITTER}))
        common.warn_of_reference_platform(
            rule, len(run.flags.changed(["eirp_dbw", "filter_db"])) < 2
        )
    drift_km = p.station_keeping_km
    radius_km = rule.separation_km + drift_km if rule.separation_km else 0.0
    if region is not None:
        sight_km = horizon_bound_km(p.altitude_km, rule.height_km(sites["height_m"])) + drift_km
        reach = common.circles(sites, np.maximum(sight_km, radius_km))
        sites = sites[_touching(region, reach)].reset_index(drop=True)

    threshold = telescope.thresholds(sites["off_axis_deg"])
    if rule.limit:
        line = np.nan if p.line_eirp_dbw is None else p.line_eirp_dbw
        threshold[:] = rule.limit.threshold_dbw_m2_mhz(eirp, line)
    curves = [
        LevelByDistance(rule, lat, height_km, p.altitude_km, eirp)
        for lat, height_km in zip(sites["lat"], rule.height_km(sites["height_m"]), strict=True)
    ]
    bands = [
        curve.bands_km(level, drift_km) for curve, level in zip(curves, threshold, strict=True)
    ]
    over, met_km = _rings(sites, [both[rule.scintillation_decides] for both in bands])
    scintillating, scintillation_km = _rings(sites, [both[1] for both in bands])
    circles = np.array(common.circles(sites, radius_km), dtype=object)
    results = {
        "threshold_dbw_m2_mhz": threshold,
        "level_met_beyond_km": met_km,
        "scintillation_met_beyond_km": scintillation_km,
        "separation_km": radius_km,
        "known_to_observe": known_to_observe(sites, rule.band_ghz[0]),
    }
    kept = np.flatnonzero(_touching(region, circles) | _touching(region, scintillating))
    sites = with_results(sites, results).iloc[kept].reset_index(drop=True)
    circles, over, scintillating = circles[kept], over[kept], scintillating[kept]
    common.state_propagation(rule, sites)
    if doubt := doubt_about_band(sites, rule.band_ghz[0], rule.band_name, bundled=p.sites is None):
        notices.note(f"{doubt}. Every site is protected all the same.")

    named = ["name", "threshold_dbw_m2_mhz"]
    layers = {
        "separation": common.separation_layer(run, sites, radius_km),
        "exceedance": run.zone_layer(list(over), sites[[*named, "level_met_beyond_km"]]),
        "sites": sites,
    }
    if not rule.scintillation_decides:
        columns = sites[[*named, "scintillation_met_beyond_km"]]
        layers["scintillation"] = run.zone_layer(list(scintillating), columns)
        _warn_of_scintillation(sites, radius_km)
    table = _site_table(run, sites, circles, over)
    summary: dict[str, Any] = {**common.rule_summary(rule), "sites": table}
    verdict = _verdict(rule, table)
    if region is not None:
        name = run.region_name(p.country, p.territory_of)
        allowed = finished(region - merged([*circles, *over]))
        layers["allowed"] = run.zone_layer([allowed], {"name": name})
        area_km2 = shapes.area_km2(allowed)
        percent = 100 * area_km2 / shapes.area_km2(region)
        summary |= {"region": name, "allowed_area_km2": area_km2, "allowed_percent": percent}
        verdict = _region_verdict(name, percent, len(sites), p.site)

    ranked = table.sort_values(
        ["level_met_beyond_km", "scintillation_met_beyond_km"], ascending=False, kind="stable"
    )
    case = f"One platform at {p.altitude_km:g} km, with {eirp:.1f} dB(W/MHz) at {rule.band_name}"
    figures: dict[str, Map | Plot] = {"map": _map(rule, verdict, case, radius_km, layers, region)}
    for row in ranked.index[:1]:
        figures["level"] = _level_plot(curves[kept[row]], sites.loc[row], case)
    lists = [name for name in ranked if name.endswith(ZONE_KEYS)]
    flat = ranked.assign(**{name: ranked[name].map("; ".join) for name in lists})
    reached = "administrations" if radius_km else "exceedance_administrations"
    brief = flat[["name", "height_m", "level_met_beyond_km", "known_to_observe", reached]]
    return Result(verdict, summary, layers, {"sites": flat}, brief, figures)


def _touching(region: Geometry | None, zones: Any) -> np.ndarray:
    """Whether each zone reaches the region. With no region, all do."""
    zones = np.array(zones, dtype=object)
    return np.ones(len(zones), bool) if region is None else shapely.intersects(region, zones)


def _rings(sites: GeoDataFrame, bands_km: Sequence[Floats]) -> tuple[np.ndarray, Floats]:
    """Each site's discs and rings as one shape, and the outer radius of that shape."""
    zones = np.empty(len(sites), dtype=object)
    for row, (lat, lon, bands) in enumerate(zip(sites["lat"], sites["lon"], bands_km, strict=True)):
        circle = partial(shapes.geodesic_circle, lat=lat, lon=lon)
        zones[row] = merged(circle(radius_km=far) - circle(radius_km=near) for near, far in bands)
    return zones, np.array([bands.max(initial=0.0) for bands in bands_km])


def _warn_of_scintillation(sites: GeoDataFrame, radius_km: float) -> None:
    reach_km = sites["scintillation_met_beyond_km"]
    beyond = reach_km > np.maximum(sites["level_met_beyond_km"], radius_km)
    if beyond.any():
        notices.warn(
            "With F.1819's scintillation, the level would be exceeded as far as "
            f"{np.ceil(reach_km[beyond].max()):.0f} km from {listed(sites['name'][beyond])}: see "
            f"the layer scintillation. {common.ONLY_REPORTED}"
        )


def _site_table(
    run: Run, sites: GeoDataFrame, circles: np.ndarray, over: np.ndarray
) -> pd.DataFrame:
    table = pd.DataFrame(sites[["name", "lat", "lon", "height_m", "threshold_dbw_m2_mhz"]])
    for prefix, zones in (("", circles), ("exceedance_", over)):
        table[f"{prefix}area_km2"] = [shapes.area_km2(zone) for zone in zones]
        touched = [run.zone_summary(zone) for zone in zones]
        for key in ZONE_KEYS:
            table[prefix + key] = pd.Series([lists[key] for lists in touched], dtype=object)
    results = ["level_met_beyond_km", "scintillation_met_beyond_km", "known_to_observe"]
    return table.join(sites[results])


def _region_verdict(region: str, percent: float, sites: int, only: Sequence[str]) -> str:
    whom = f"clear of {counted(sites, 'radio astronomy site')}"
    if only:
        notices.warn("With --site, the allowed area takes no account of the other sites.")
        whom = f"counting only {listed(only)}"
    elif not sites:
        whom = "which no listed site's zone reaches"
    if not percent:
        return f"A platform may stand nowhere in {region}: the zones of the sites cover all of it"
    percent = np.floor(round(percent, 6) * 10) / 10  # never rounded up
    return f"A platform may stand over {percent:g} % of {region}, {whom}"


def _verdict(rule: Rule, sites: pd.DataFrame) -> str:
    if sites.empty:
        return f"No site observes at {rule.band_name}, so there are no zones"
    whom = sites["name"].iloc[0] if len(sites) == 1 else counted(len(sites), "radio astronomy site")
    level = "the level" if rule.scintillation_decides else "the steady level"
    if rule.limit:
        level = f"the pfd limit of {common.short_name(rule.limit)}"
    farthest_km = np.ceil(sites["level_met_beyond_km"].max())
    finding = f"{level} is exceeded " + (
        f"as far out as {farthest_km:.0f} km" if farthest_km else "nowhere"
    )
    if rule.separation_km is None:
        return f"Round {whom}, {finding}"
    return f"Keep platforms more than {rule.separation_km:g} km from {whom}; {finding}"


def _map(
    rule: Rule,
    verdict: str,
    case: str,
    radius_km: float,
    layers: dict[str, GeoDataFrame],
    region: Geometry | None,
) -> Map:
    circles, sites = layers["separation"], layers["sites"]
    scintillating = layers.get("scintillation", layers["exceedance"]).geometry
    zones = [*circles.geometry, *scintillating] or list(sites.geometry) or [WORLD]
    if region is not None:
        land = Around.main_land(region).geometry
        zones = [
            land,
            *(zone for zone in [*circles.geometry, *scintillating] if zone.intersects(land)),
        ]
    over = merged(layers["exceedance"].geometry)
    clear = merged(circles.geometry[circles.within(over)])  # so that it shows inside the zone
    only_scintillating = merged(scintillating) - merged([over, *circles.geometry])
    allowed = [layers["allowed"]] if "allowed" in layers else []
    level = "The level includes scintillation" if rule.scintillation_decides else ""
    return Map(
        verdict,
        f"{case}. {level or 'The distance and the steady level decide'}.",
        Around(shapely.GeometryCollection(zones)),
        [
            *(Features(layer, "A platform may stand here", "allowed") for layer in allowed),
            Features(
                _layer(only_scintillating), "Over the level only with scintillation", "coordinate"
            ),
            Features(circles, f"Within {radius_km:g} km of a site", "separation"),
            Features(
                _layer(over - clear),
                "Over the pfd limit" if rule.limit else "Over the harmful level",
                "exceedance",
            ),
            Features(
                sites.sort_values("level_met_beyond_km", ascending=False, kind="stable"),
                "Radio astronomy site",
                "site",
                names="name",
                most_names=30,
            ),
        ],
    )


def _layer(zone: Geometry) -> GeoDataFrame:
    return GeoDataFrame(geometry=polygons(zone), crs=4326)


def _level_plot(curve: LevelByDistance, site: pd.Series, case: str) -> Plot:
    """F.1819's Figure 3, for one site."""
    rule, met_km = curve.rule, site["level_met_beyond_km"]
    level = "the limit" if rule.limit else "the level"
    finding = f"beyond {np.ceil(met_km):.0f} km" if met_km else "at every distance"
    decides = "The level with scintillation" if rule.scintillation_decides else "The steady level"
    is_fit = isinstance(rule.scintillation, levels.Scintillation)
    distance_km = np.linspace(0, curve.horizon_km, 1500)
    steady, scintillating = curve.levels(distance_km)
    return level_plot(
        f"At {site['name']}, one platform meets {level} {finding}",
        f"{case}; the site is at {site['height_m']:,.0f} m. {decides} decides. Scintillation "
        f"grows as the platform sinks, down to {getattr(rule.scintillation, 'floor_deg', 5):g}°.",
        distance_km,
        {
            "With scintillation (0.001 % of the time)" if is_fit else "With P.618": scintillating,
            "Steady": steady,
        },
        threshold_dbw_m2_mhz=site["threshold_dbw_m2_mhz"],
        separation_km=rule.separation_km,
    )
