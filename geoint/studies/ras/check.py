"""`geoint ras check`: high-altitude platforms against radio astronomy sites."""

import pandas as pd

from geoint.framework.layers import with_results
from geoint.framework.parameters import Numbers, Table, parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.framework.verdict import Verdict
from geoint.methods.f1819 import compliance
from geoint.studies.common.sites import doubt_about_band
from geoint.studies.ras import check_findings as findings
from geoint.studies.ras import haps_rule
from geoint.studies.ras.check_figures import check_map
from geoint.studies.ras.check_inputs import arrays, as_arrays, read_platforms
from geoint.studies.ras.haps_rule import PlatformStudy


class RasCheck(PlatformStudy):
    """Platforms"""

    platforms: Table | None = parameter(
        None,
        "a table of platforms with name, lat, lon and, if known, altitude_km, eirp_dbw or "
        "eirp_dbw_mhz, bandwidth_mhz, feeder_loss_db, filter_db, station_keeping_km, off_axis_deg, "
        "unwanted_eirp_dbw_mhz, line_eirp_dbw and frequency_ghz",
        positional=True,
    )
    at: tuple[Numbers, ...] = parameter((), "a platform, typed as LAT,LON or LAT,LON,ALTITUDE_KM")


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
    platforms = run.keep_within(read_platforms(run, rule, p.platforms, p.at), "platforms")
    sites = p.protected_sites(run, rule)
    telescope = p.read_sensitivity(run, rule, sites, platforms)

    lat, lon, height_m, angle_deg = arrays(sites, "lat", "lon", "height_m", "off_axis_deg")
    stations = compliance.Stations(lat, lon, height_m, telescope.thresholds(angle_deg))
    transmitters = as_arrays(platforms, p.array_factor, rule, telescope)
    by_pair, by_site = compliance.check(rule, stations, transmitters)

    pairs = findings.pair_table(rule, by_pair, sites, platforms)
    sums = findings.site_columns(rule, by_site, sites, platforms)
    table = pd.concat([sites["name"].rename("site"), sums], axis=1)
    order = findings.sites_worst_first(rule, by_site)
    ranked = table.iloc[order]
    haps_rule.state_propagation(rule, sites[sums["platforms_in_sight"] > 0])
    findings.warn_of_passes(rule, ranked)

    failing = sites.loc[ranked.index[~ranked["passes"]]]
    doubt = doubt_about_band(failing, rule.band_ghz[0], rule.band_name, bundled=p.sites is None)
    is_dry = rule.limit and p.rain_db is None and len(pairs) and failing.empty
    no_rain = "rain and cloud are not counted" if is_dry else ""
    finding = findings.finding(rule, ranked, len(platforms))
    verdict = Verdict(
        "; ".join(filter(None, [finding, doubt, no_rain])),
        haps_rule.subtitle(rule, pairs["threshold_dbw_m2_mhz"], telescope),
        by_site.judgement,
    )
    layers = findings.layers(run, rule, with_results(sites, dict(sums.items())), platforms, pairs)
    pairs = pairs.drop(columns=findings.ROWS)
    return Result(
        verdict.sentence,
        {
            **verdict.summary,
            **haps_rule.rule_summary(rule),
            "pairs": pairs,
            "sites": table.assign(name=table["site"]),
        },
        layers=layers,
        tables={"pairs": pairs, "sites": ranked},
        brief=findings.brief(ranked),
        figures={"map": check_map(rule, verdict, layers, order)},
    )
