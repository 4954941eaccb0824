"""`geoint ras check`: platforms against the 50 km rule and the level behind it."""

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from geoint import shapes
from geoint.core.arrays import Floats
from geoint.core.wording import counted, listed
from geoint.drawing.figures import Around, Features, Map
from geoint.earth.ellipsoid import geodetic_to_ecef
from geoint.earth.refraction import horizon_bound_km
from geoint.files.reading import Column, Schema, refuse_rows
from geoint.files.reading.schema import ALTITUDE
from geoint.framework.layers import with_results
from geoint.framework.parameters import Numbers, Table, parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.framework.unused import fill_blanks, warn_overridden
from geoint.methods import f1819
from geoint.radio.decibels import power_sum_db, to_db
from geoint.studies.ras import common


class RasCheck(common.Protection):
    """Platforms"""

    platforms: Table | None = parameter(
        None,
        "platforms: name, lat, lon and, if known, altitude_km, eirp_dbw or eirp_dbw_mhz, "
        "bandwidth_mhz, feeder_loss_db, filter_db, station_keeping_km, off_axis_deg",
        positional=True,
    )
    at: tuple[Numbers, ...] = parameter((), "a platform, typed as LAT,LON or LAT,LON,ALTITUDE_KM")


_FROM_FLAGS = (
    ALTITUDE,
    Column("eirp_dbw", low=-100, high=200),
    Column("bandwidth_mhz", low=1e-6),
    Column("feeder_loss_db", low=0),
    Column("filter_db", low=0),
    Column("station_keeping_km", low=0, high=500),
)
_PLATFORMS = Schema(
    "platforms", (*_FROM_FLAGS, Column("eirp_dbw_mhz", low=-100, high=200), common.OFF_AXIS)
)


@study(RasCheck, example="geoint ras check --at 50.2,6.5 --at 48.9,9.2")
def ras_check(p: RasCheck, run: Run) -> Result:
    """Check high-altitude platforms against radio astronomy sites (F.1819).

    A site passes if every platform's nadir is more than 50 km away and the platforms
    in sight, added in power and with scintillation, stay under the harmful level.
    --within leaves out the platforms outside it; every site stays protected.
    """
    platforms = run.keep_within(_read_platforms(p, run), "platforms")
    sites = common.read_sites(p, run)
    nadirs_km = geodetic_to_ecef(lat=platforms["lat"], lon=platforms["lon"])
    near = [_pairs(p, site, platforms, nadirs_km) for _, site in sites.iterrows()]
    sums = pd.DataFrame([_site_sum(pairs) for pairs in near])
    pairs = pd.concat(near).query("in_sight or not keeps_distance")
    pairs = pairs.sort_values(["passes", "keeps_distance", "margin_db"], ignore_index=True)
    common.state_propagation(sites[sums["platforms_in_sight"] > 0])

    failed = pairs.loc[pairs["site_row"].isin(sums.index[~sums["passes"]]), "platform_row"]
    platforms = with_results(
        platforms, {"passes": ~platforms.index.isin(pairs.loc[~pairs["passes"], "platform_row"])}
    ).assign(adds_to_a_failure=platforms.index.isin(failed))
    sites = with_results(sites, dict(sums.items()))
    separation = common.separation_layer(run, sites, p.separation_km)
    layers = {
        "separation": separation,
        "pairs": _pair_lines(pairs, sites, platforms),
        "platforms": platforms,
        "sites": sites,
    }
    pairs = pairs.drop(columns=["site_row", "platform_row"])
    table = pd.concat([sites["name"].rename("site"), sums], axis=1)
    ranked = table.sort_values(["passes", "keeps_distance", "margin_db", "nearest_distance_km"])
    shown = ranked.head(max(len(ranked.query("platforms_in_sight > 0 or not passes")), 1))
    verdict = _verdict(p, ranked, len(platforms))
    return Result(
        verdict,
        {
            "passes": sums["passes"].all(),
            "separation_km": p.separation_km,
            "pairs": pairs,
            "sites": table.assign(name=table["site"]),
        },
        layers=layers,
        tables={"pairs": pairs, "sites": ranked},
        brief=shown[
            ["site", "passes", "nearest_platform", "nearest_distance_km", "platforms_in_sight"]
        ].assign(margin_db=shown["margin_db"]),
        figures={"map": _map(p, verdict, layers)},
    )


def _read_platforms(p: RasCheck, run: Run) -> GeoDataFrame:
    """The platforms, with the flags' values wherever the table has none."""
    platforms = run.points(_PLATFORMS, p.platforms, p.at)
    density = platforms.pop("eirp_dbw_mhz")
    both = density.notna() & platforms["eirp_dbw"].notna()
    refuse_rows(platforms, both, "gives both eirp_dbw and eirp_dbw_mhz; keep one.")
    bandwidth_db = to_db(platforms["bandwidth_mhz"].fillna(p.bandwidth_mhz))
    platforms["eirp_dbw"] = platforms["eirp_dbw"].fillna(density + bandwidth_db)
    gains = ("off_axis_deg", "telescope_gain_dbi")
    warn_overridden(p, run, platforms, "platform", "off_axis_deg", *gains)
    return fill_blanks(p, run, platforms, "platform", *(column.name for column in _FROM_FLAGS))


def _pairs(
    p: RasCheck, site: pd.Series, platforms: GeoDataFrame, nadirs_km: Floats
) -> pd.DataFrame:
    """One site's paths from its nearest platform and from all that could matter to it."""
    station = {"site_lat": site.lat, "site_lon": site.lon, "site_height_km": site.height_m / 1000}
    chord_km = np.linalg.norm(nadirs_km - geodetic_to_ecef(lat=site.lat, lon=site.lon), axis=1)
    closest_km = chord_km - platforms["station_keeping_km"].to_numpy()
    horizon_km = horizon_bound_km(platforms["altitude_km"].to_numpy(), site.height_m / 1000)
    maybe_nearest = chord_km <= 1.01 * chord_km.min()  # a chord is not quite the ground distance
    near = platforms[maybe_nearest | (closest_km <= np.maximum(horizon_km, p.separation_km))]

    altitude_km, drift_km = near["altitude_km"].to_numpy(), near["station_keeping_km"].to_numpy()
    path = f1819.paths(**station, lat=near["lat"], lon=near["lon"], altitude_km=altitude_km)
    eirp = f1819.unwanted_eirp_dbw_mhz(
        near["eirp_dbw"],
        bandwidth_mhz=near["bandwidth_mhz"],
        feeder_loss_db=near["feeder_loss_db"],
        filter_db=near["filter_db"],
        array_factor=p.array_factor,
    )

    def level(scintillation: f1819.Scintillation | None) -> Floats:
        if not drift_km.any():
            return path.spfd_dbw_m2_mhz(eirp, scintillation)
        return f1819.worst_over_drift(
            lambda distance_km: f1819.paths_along(
                distance_km, path.azimuth_deg, **station, altitude_km=altitude_km
            ).spfd_dbw_m2_mhz(eirp, scintillation),
            path.distance_km,
            drift_km,
        )

    steady, scintillating = level(None), level(p.scintillation)
    threshold = common.thresholds(p, near["off_axis_deg"].fillna(site.off_axis_deg).to_numpy())
    keeps_distance = path.distance_km - drift_km > p.separation_km
    return pd.DataFrame(
        {
            "site_row": site.name,
            "platform_row": near.index,
            "site": site["name"],
            "platform": near["name"].to_numpy(),
            "distance_km": path.distance_km,
            "closest_km": np.maximum(path.distance_km - drift_km, 0),
            "elevation_deg": path.elevation_deg,
            "in_sight": np.isfinite(steady),
            "spfd_dbw_m2_mhz": steady,
            "spfd_scintillation_dbw_m2_mhz": scintillating,
            "threshold_dbw_m2_mhz": threshold,
            "margin_db": threshold - scintillating,
            "keeps_distance": keeps_distance,
            "passes": keeps_distance & (scintillating <= threshold),
        }
    )


def _site_sum(pairs: pd.DataFrame) -> dict[str, object]:
    """Platforms add in power, each weighted by the telescope's gain toward it."""
    nearest = pairs.loc[pairs["distance_km"].idxmin()]
    margin_db = -float(power_sum_db(-pairs["margin_db"]))
    levels = ("spfd_dbw_m2_mhz", "spfd_scintillation_dbw_m2_mhz")
    return {
        "nearest_platform": nearest["platform"],
        "nearest_distance_km": nearest["distance_km"],
        "platforms_in_sight": int(pairs["in_sight"].sum()),
        **{name: float(power_sum_db(pairs[name])) for name in levels},
        "margin_db": margin_db,
        "keeps_distance": bool(pairs["keeps_distance"].all()),
        "passes": bool(pairs["keeps_distance"].all() and margin_db >= 0),
    }


def _pair_lines(pairs: pd.DataFrame, sites: GeoDataFrame, platforms: GeoDataFrame) -> GeoDataFrame:
    site, platform = sites.loc[pairs["site_row"]], platforms.loc[pairs["platform_row"]]
    lines = shapes.geodesic_lines(
        lat=site["lat"], lon=site["lon"], to_lat=platform["lat"], to_lon=platform["lon"]
    )
    overhead = shapely.is_empty(lines)
    geometry = np.where(overhead, site.geometry.to_numpy(), lines)
    return GeoDataFrame(
        pairs.drop(columns=["site_row", "platform_row"]), geometry=geometry, crs=4326
    )


def _verdict(p: RasCheck, sites: pd.DataFrame, platforms: int) -> str:
    close, loud = sites["site"][~sites["keeps_distance"]], sites["site"][sites["margin_db"] < 0]
    if sites["passes"].all():
        nearest = sites.loc[sites["nearest_distance_km"].idxmin()]
        return (
            f"Passes: {counted(platforms, 'platform')} clear of {counted(len(sites), 'site')}; the "
            f"nearest is {nearest['site']}, at {nearest['nearest_distance_km']:,.2f} km"
        )
    faults = [f"a platform is within {p.separation_km:g} km of {listed(close)}"] * bool(len(close))
    faults += [f"the level is exceeded at {listed(loud)}"] * bool(len(loud))
    return f"Fails: {'; '.join(faults)}"


def _map(p: RasCheck, verdict: str, layers: dict[str, GeoDataFrame]) -> Map:
    platforms, pairs, circles = layers["platforms"], layers["pairs"], layers["separation"]
    sites = layers["sites"].sort_values(["passes", "margin_db"])
    nearest_km = sites["nearest_distance_km"]
    framed = sites[~sites["passes"] | (nearest_km <= 1.5 * nearest_km.min())]
    focus = shapely.GeometryCollection([*circles.geometry[framed.index], *platforms.geometry])
    pairs = pairs[pairs["site"].isin(framed["name"])]
    return Map(
        verdict,
        "High-altitude platforms at 47 GHz against radio astronomy at 49 GHz. The level is "
        "the sum over all platforms in sight, with scintillation.",
        Around(focus),
        [
            Features(circles, f"Within {p.separation_km:g} km of a site", "separation"),
            Features(
                pairs[pairs["passes"]].head(300), "Path to a nearest or failing site", "track"
            ),
            Features(pairs[~pairs["passes"]], "Path that fails", "fails"),
            Features(platforms[platforms["passes"]], "Platform", "transmitter", names="name"),
            Features(sites[sites["passes"]], "Site that passes", "site", names="name"),
            Features(platforms[~platforms["passes"]], "Platform that fails", "fails", names="name"),
            Features(sites[~sites["passes"]], "Site that fails", "harmed_site", names="name"),
        ],
    )
