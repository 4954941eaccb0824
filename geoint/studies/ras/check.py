"""`geoint ras check`: high-altitude platforms against radio astronomy sites."""

import contextlib

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame

from geoint import shapes
from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.core.errors import InputError
from geoint.core.wording import counted, listed
from geoint.drawing.figures import Around, Features, Map
from geoint.files.reading import Column, Schema, refuse_rows
from geoint.files.reading.schema import ALTITUDE
from geoint.framework.layers import with_results
from geoint.framework.parameters import Numbers, Table, parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.methods.f1819 import compliance, levels
from geoint.methods.f1819.rules import Rule
from geoint.radio.decibels import to_db
from geoint.radio.limits.haps_astronomy import haps_astronomy_limit
from geoint.studies.common.sites import doubt_about_band, known_to_observe
from geoint.studies.ras import common
from geoint.studies.ras.flags import TRANSMITTER


class RasCheck(common.Protection):
    """Platforms"""

    platforms: Table | None = parameter(
        None,
        "a table of platforms with name, lat, lon and, if known, altitude_km, eirp_dbw or "
        "eirp_dbw_mhz, bandwidth_mhz, feeder_loss_db, filter_db, station_keeping_km, off_axis_deg, "
        "unwanted_eirp_dbw_mhz, line_eirp_dbw and frequency_ghz",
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
    Column("unwanted_eirp_dbw_mhz", low=-300, high=200),
    Column("line_eirp_dbw", low=-300, high=200),
)
_DENSITY = Column("eirp_dbw_mhz", low=-100, high=200)
_FREQUENCY = Column("frequency_ghz", low=0.4, high=300, lenient=True)
_PLATFORMS = Schema("platforms", (*_FROM_FLAGS, _DENSITY, _FREQUENCY, common.OFF_AXIS))
_ROWS = ["site_row", "platform_row"]


@study(
    RasCheck,
    example="geoint ras check --at 50.2,6.5 --at 48.9,9.2",
    main=("platforms", "at", "sites", "site", "frequency_ghz", "altitude_km", "filter_db"),
)
def ras_check(p: RasCheck, run: Run) -> Result:
    """Check high-altitude platforms against radio astronomy sites.

    At 47 GHz (F.1819) a site passes if every platform's nadir is more than 50 km away,
    and the steady level of all the platforms in sight stays under the harmful level.
    The level with scintillation is reported too. In the bands of Resolutions 165 to 167
    each platform must meet the Resolution's pfd limit. --within leaves out the
    platforms outside it; every site stays protected.
    """
    rule = p.read_rule(run)
    platforms = run.keep_within(_read_platforms(run, rule, p.platforms, p.at), "platforms")
    sites = p.protected_sites(run, rule)
    telescope = p.read_sensitivity(run, rule, sites, platforms)

    lat, lon, height_m, angle = _arrays(sites, "lat", "lon", "height_m", "off_axis_deg")
    stations = compliance.Stations(lat, lon, height_m, telescope.thresholds(angle))
    transmitters = _as_arrays(platforms, p.array_factor, rule, telescope)
    found, judged = compliance.check(rule, stations, transmitters)
    pairs, sums = _pair_table(rule, found, sites, platforms), pd.DataFrame(vars(judged))
    sums.insert(0, "nearest_platform", platforms["name"].to_numpy()[sums.pop("nearest_row")])
    sums["known_to_observe"] = known_to_observe(sites, rule.band_ghz[0])
    table = pd.concat([sites["name"].rename("site"), sums], axis=1)
    ranked = table.sort_values([*_worst_first(rule), "nearest_distance_km"])
    common.state_propagation(rule, sites[sums["platforms_in_sight"] > 0])
    _warn_of_passes(rule, ranked)

    failing = sites.loc[ranked.index[~ranked["passes"]]]
    doubt = doubt_about_band(failing, rule.band_ghz[0], rule.band_name, bundled=p.sites is None)
    is_dry = rule.limit and p.rain_db is None and len(pairs) and failing.empty
    no_rain = "rain and cloud are not counted" if is_dry else ""
    verdict = "; ".join(filter(None, [_verdict(rule, ranked, len(platforms)), doubt, no_rain]))
    layers = _layers(run, rule, with_results(sites, dict(sums.items())), platforms, pairs)
    pairs = pairs.drop(columns=_ROWS)
    shown = ranked.head(max(len(ranked.query("platforms_in_sight > 0 or not passes")), 1))
    margins = ["margin_db"] if rule.scintillation_decides else ["steady_margin_db", "margin_db"]
    return Result(
        verdict,
        {
            "passes": sums["passes"].all(),
            **common.rule_summary(rule),
            "pairs": pairs,
            "sites": table.assign(name=table["site"]),
        },
        layers=layers,
        tables={"pairs": pairs, "sites": ranked},
        brief=shown[["site", "passes", "nearest_platform", "nearest_distance_km", *margins]],
        figures={"map": _map(rule, verdict, layers)},
    )


def _read_platforms(
    run: Run, rule: Rule, source: Table | None, at: tuple[str, ...]
) -> GeoDataFrame:
    """The platforms, with the flags' values wherever the table has none."""
    platforms, flags = run.points(_PLATFORMS, source, at), run.flags
    _check_band(platforms, rule)
    density = platforms.pop("eirp_dbw_mhz")
    both = density.notna() & platforms["eirp_dbw"].notna()
    refuse_rows(platforms, both, "gives both eirp_dbw and eirp_dbw_mhz; keep one.")
    bandwidth_db = to_db(platforms["bandwidth_mhz"].fillna(run.parameters["bandwidth_mhz"]))
    platforms["eirp_dbw"] = platforms["eirp_dbw"].fillna(density + bandwidth_db)
    if flags.changed("unwanted_eirp_dbw_mhz"):
        own = platforms["filter_db"].notna() & platforms["unwanted_eirp_dbw_mhz"].isna()
        refuse_rows(platforms, own, "has its own filter_db, so leave out --unwanted-eirp-dbw-mhz.")
        if (platforms["eirp_dbw"].notna() & platforms["unwanted_eirp_dbw_mhz"].isna()).any():
            notices.warn("--unwanted-eirp-dbw-mhz is used in place of the platforms' own e.i.r.p.")
    if platforms["line_eirp_dbw"].notna().any() and not (rule.limit and rule.limit.line_dbw_m2):
        notices.warn("The column line_eirp_dbw is not used: this band has no spectral line limit.")
    direct = platforms["unwanted_eirp_dbw_mhz"].notna() | bool(
        flags.changed("unwanted_eirp_dbw_mhz")
    )
    blank = [platforms[n].isna() & (not flags.changed(n)) for n in ("eirp_dbw", "filter_db")]
    common.warn_of_reference_platform(rule, bool((~direct & (blank[0] | blank[1])).any()))
    flags.replaced_by_column(platforms, "platform", "unwanted_eirp_dbw_mhz", TRANSMITTER)
    gains = ("off_axis_deg", "telescope_gain_dbi")
    flags.replaced_by_column(platforms, "platform", "off_axis_deg", gains)
    return flags.fill_blanks(platforms, "platform", [column.name for column in _FROM_FLAGS])


def _check_band(platforms: GeoDataFrame, rule: Rule) -> None:
    """Refuse the platforms whose own frequency comes under another rule than the chosen one."""
    frequencies_ghz = platforms["frequency_ghz"]
    if frequencies_ghz.isna().all():
        del platforms["frequency_ghz"]
    for frequency_ghz in frequencies_ghz.dropna().unique():
        with contextlib.suppress(InputError):  # no rule is known for that band
            if haps_astronomy_limit(frequency_ghz) == rule.limit:
                continue
        refuse_rows(
            platforms,
            frequencies_ghz == frequency_ghz,
            f"sends at {frequency_ghz:g} GHz, which comes under another rule than this check's. "
            "Check each band on its own, with --frequency-ghz. If the column is not the platform's "
            "frequency, say --column frequency_ghz= (no header).",
        )


def _arrays(table: pd.DataFrame, *names: str) -> list[Floats]:
    return [table[name].to_numpy(dtype=float) for name in names]


def _as_arrays(
    platforms: GeoDataFrame, array_factor: float, rule: Rule, telescope: common.Sensitivity
) -> compliance.Platforms:
    chain = {name: platforms[name] for name in TRANSMITTER if name != "array_factor"}
    filtered = levels.unwanted_eirp_dbw_mhz(**chain, array_factor=array_factor)
    direct, line, angle = _arrays(
        platforms, "unwanted_eirp_dbw_mhz", "line_eirp_dbw", "off_axis_deg"
    )
    eirp = np.where(np.isnan(direct), filtered, direct)
    if rule.limit:
        threshold = rule.limit.threshold_dbw_m2_mhz(eirp, line)
    else:
        threshold = np.where(np.isnan(angle), np.nan, telescope.thresholds(angle))
    lat, lon, altitude_km, drift_km = _arrays(
        platforms, "lat", "lon", "altitude_km", "station_keeping_km"
    )
    return compliance.Platforms(lat, lon, altitude_km, drift_km, eirp, threshold)


def _worst_first(rule: Rule) -> list[str]:
    margin = "margin_db" if rule.scintillation_decides else "steady_margin_db"
    return ["passes", "keeps_distance", margin]


def _pair_table(
    rule: Rule, found: compliance.PairResults, sites: GeoDataFrame, platforms: GeoDataFrame
) -> pd.DataFrame:
    """The pairs that are in sight or too close, with the worst first."""
    names = {
        "site": sites["name"].to_numpy()[found.site_row],
        "platform": platforms["name"].to_numpy()[found.platform_row],
    }
    pairs = pd.DataFrame(names | vars(found))[found.in_sight | ~found.keeps_distance]
    if rule.limit:
        bandwidth_db = to_db(rule.limit.bandwidth_mhz)
        pairs["pfd_dbw_m2"] = pairs["spfd_scintillation_dbw_m2_mhz"] + bandwidth_db
    return pairs.sort_values(_worst_first(rule), ignore_index=True)


def _warn_of_passes(rule: Rule, sites: pd.DataFrame) -> None:
    """Name the sites that meet the level which decides, but not a stricter one."""
    over = sites[sites["meets_level"] & (sites["sum_margin_db"] < 0)]
    if over.empty:
        return
    where = f"{listed(over['site'], 8)}, by up to {-over['sum_margin_db'].min():.1f} dB"
    if rule.limit:
        notices.warn(f"Each platform meets the limit, but their sum is over it at {where}.")
    else:
        notices.warn(
            "With F.1819's scintillation on every path at once, the level would be exceeded at "
            f"{where}. {common.ONLY_REPORTED}"
        )


def _verdict(rule: Rule, sites: pd.DataFrame, platforms: int) -> str:
    if sites.empty:
        return f"Passes: no site observes at {rule.band_name}"
    source = common.short_name(rule.limit) if rule.limit else ""
    if sites["passes"].all():
        nearest = sites.loc[sites["nearest_distance_km"].idxmin()]
        return (
            f"Passes: {counted(platforms, 'platform')} clear of {counted(len(sites), 'site')}"
            f"{source and ' under '}{source}; the nearest is {nearest['site']}, at "
            f"{nearest['nearest_distance_km']:,.2f} km"
        )
    faults = []
    if len(close := sites["site"][~sites["keeps_distance"]]):
        faults.append(f"a platform is within {rule.separation_km:g} km of {listed(close)}")
    if len(over := sites["site"][~sites["meets_level"]]):
        level = f"the pfd limit of {source}" if source else "the level"
        faults.append(f"{level} is exceeded at {listed(over)}")
    return f"Fails: {'; '.join(faults)}"


def _layers(
    run: Run, rule: Rule, sites: GeoDataFrame, platforms: GeoDataFrame, pairs: pd.DataFrame
) -> dict[str, GeoDataFrame]:
    site, platform = sites.loc[pairs["site_row"]], platforms.loc[pairs["platform_row"]]
    lines = shapes.geodesic_lines(
        lat=site["lat"], lon=site["lon"], to_lat=platform["lat"], to_lon=platform["lon"]
    )
    geometry = np.where(shapely.is_empty(lines), site.geometry.to_numpy(), lines)
    paths = GeoDataFrame(pairs.drop(columns=_ROWS), geometry=geometry, crs=4326)
    # Under a limit for each platform, one that passes adds nothing to another's failure.
    at_failing_site = ~pairs["passes"] if rule.limit else ~site["passes"].to_numpy(dtype=bool)
    results = {
        "passes": ~platforms.index.isin(pairs.loc[~pairs["passes"], "platform_row"]),
        "adds_to_a_failure": platforms.index.isin(pairs.loc[at_failing_site, "platform_row"]),
    }
    unused = [n for n in ("unwanted_eirp_dbw_mhz", "line_eirp_dbw") if platforms[n].isna().all()]
    layers = {
        "separation": common.separation_layer(run, sites, rule.separation_km or 0.0),
        "pairs": paths,
        "platforms": with_results(platforms.drop(columns=unused), results),
        "sites": sites,
    }
    if not rule.scintillation_decides:
        layers["scintillation"] = paths[site["margin_db"].to_numpy() < 0].reset_index(drop=True)
    return layers


def _map(rule: Rule, verdict: str, layers: dict[str, GeoDataFrame]) -> Map:
    platforms, pairs, circles = layers["platforms"], layers["pairs"], layers["separation"]
    sites = layers["sites"].sort_values(_worst_first(rule))
    nearest_km = sites["nearest_distance_km"]
    at_risk = ~sites["passes"] | (sites["margin_db"] < 0)
    framed = sites[at_risk | (nearest_km <= 1.5 * nearest_km.min())]
    outlines = framed.geometry if circles.empty else circles.geometry[framed.index]
    pairs = pairs[pairs["site"].isin(framed["name"])]
    level = "The level is the steady sum of all the platforms in sight."
    if rule.limit:
        level = "The limit holds for each platform, 50 m above a site."
    elif rule.scintillation_decides:
        level = "The level is the sum of all the platforms in sight, with scintillation."
    scintillating = layers.get("scintillation", pairs.head(0))
    return Map(
        verdict,
        f"High-altitude platforms against radio astronomy at {rule.band_name}. {level}",
        Around(shapely.GeometryCollection([*outlines, *platforms.geometry])),
        [
            Features(circles, f"Within {rule.separation_km or 0:g} km of a site", "separation"),
            Features(pairs[pairs["passes"]].head(300), "Path that passes", "track"),
            Features(
                scintillating[scintillating["passes"]].head(300),
                "Over the level only with scintillation",
                "coordinate",
            ),
            Features(pairs[~pairs["passes"]], "Path that fails", "fails"),
            Features(platforms[platforms["passes"]], "Platform", "transmitter", names="name"),
            Features(sites[sites["passes"]], "Site that passes", "site", names="name"),
            Features(platforms[~platforms["passes"]], "Platform that fails", "fails", names="name"),
            Features(sites[~sites["passes"]], "Site that fails", "harmed_site", names="name"),
        ],
    )
