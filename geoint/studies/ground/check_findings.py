"""The tables and the verdict of `ground check`."""

from typing import Any, NamedTuple

import numpy as np
from geopandas import GeoDataFrame
from pandas import DataFrame, Series, concat

from geoint.core import notices
from geoint.core.arrays import Ints
from geoint.core.wording import counted, listed
from geoint.framework.layers import with_results
from geoint.methods.ground import Margins, judge_sites
from geoint.radio.decibels import power_sum_db
from geoint.studies.ground.common import highest_eirp

_CONTRIBUTORS = 5
_PAIR_COLUMNS = [
    *("site", "transmitter", "result", "passes", "margin_db", "interference_dbw", "threshold_dbw"),
    *("share_percent", "max_eirp_dbw", "max_eirp_dbw_mhz"),
    *("distance_km", "azimuth_deg", "frequency_ghz"),
    *("discrimination_db", "eirp_towards_site_dbw", "loss_db", "missing_km", "assessed"),
    *("transmitter_row", "site_row"),
]
_SITE_KEYS = [
    *("result", "passes", "margin_db", "interference_dbw", "threshold_dbw", "bandwidth_mhz"),
    *("antenna_height_m", "transmitters", "failing_alone", "not_assessed", "main_transmitter"),
]


class Findings(NamedTuple):
    """The pairs, worst first, and the user's two tables with their results."""

    pairs: DataFrame
    transmitters: GeoDataFrame
    sites: GeoDataFrame

    @property
    def ranked_sites(self) -> GeoDataFrame:
        """The sites, worst first."""
        return _worst_first(self.sites)


def _worst_first(rows: DataFrame) -> DataFrame:
    return rows.sort_values(["result", "margin_db"], kind="stable")  # fails, not assessed, passes


def _columns(margins: Margins) -> dict[str, Any]:
    result = np.select([margins.passes, margins.fails], ["passes", "fails"], "not assessed")
    return {"result": result, "passes": margins.passes, "margin_db": margins.margin_db}


def tabulate(
    paths: DataFrame,
    transmitters: GeoDataFrame,
    sites: GeoDataFrame,
    *,
    transmitter: Ints,
    site: Ints,
) -> Findings:
    """Judge the pairs, whose rows in the two tables are `transmitter` and `site`."""
    thresholds, assessed = sites["threshold_dbw"].to_numpy(float), paths["assessed"].to_numpy()
    judged = judge_sites(
        paths["interference_dbw"].to_numpy(), site=site, assessed=assessed, threshold_dbw=thresholds
    )
    allowed_db = np.where(assessed, judged.pairs.margin_db, np.nan)
    pairs = paths.assign(
        site=sites["name"].to_numpy()[site],
        transmitter=transmitters["name"].to_numpy()[transmitter],
        **_columns(judged.pairs),
        threshold_dbw=thresholds[site],
        share_percent=judged.share_percent,
        **{
            f"max_{name}": highest_eirp(transmitters[name].to_numpy()[transmitter], allowed_db)
            for name in ("eirp_dbw", "eirp_dbw_mhz")
        },
        transmitter_row=transmitter,
        site_row=site,
    )
    if missing := int((~assessed).sum()):
        notices.warn(
            f"Terrain is missing on {counted(missing, 'path')} of {assessed.size:,}, "
            f"from {listed(pairs['transmitter'][~assessed].unique())} to "
            f"{listed(pairs['site'][~assessed].unique())}. No shielding is counted there, and no "
            "pass can be proved. `geoint geo tiles --transmitters` names the tiles that are "
            "needed, and a second --dem fills the voids of the first."
        )

    def least(values: np.ndarray) -> Series:
        """By transmitter; NaN if it is NaN towards any site."""
        worst = Series(np.where(np.isnan(values), -np.inf, values)).groupby(transmitter).min()
        return worst.replace(-np.inf, np.nan).reindex(transmitters.index)

    pairs = _worst_first(pairs[_PAIR_COLUMNS])
    worst = pairs.drop_duplicates("transmitter_row").set_index("transmitter_row")
    worst = worst.reindex(transmitters.index)
    alone_db, in_sum_db = least(allowed_db), least(judged.margin_in_sum_db)
    by_transmitter = {
        "result": worst["result"].fillna("left out"),
        "passes": worst["result"] == "passes",
        "margin_db": worst["margin_db"],
        "worst_site": worst["site"],
        "max_eirp_dbw": highest_eirp(transmitters["eirp_dbw"], alone_db),
        "max_eirp_dbw_mhz": highest_eirp(transmitters["eirp_dbw_mhz"], alone_db),
        "max_eirp_in_sum_dbw": highest_eirp(transmitters["eirp_dbw"], in_sum_db),
        "max_eirp_in_sum_dbw_mhz": highest_eirp(transmitters["eirp_dbw_mhz"], in_sum_db),
    }
    loudest = pairs.sort_values("interference_dbw").drop_duplicates("site_row", keep="last")
    by_site = {
        **_columns(judged.sites),
        "interference_dbw": judged.interference_dbw,
        "transmitters": np.bincount(site, minlength=len(sites)),
        "failing_alone": np.bincount(site[judged.pairs.fails], minlength=len(sites)),
        "not_assessed": np.bincount(site[~assessed], minlength=len(sites)),
        "main_transmitter": loudest.set_index("site_row")["transmitter"],
    }
    return Findings(
        pairs.reset_index(drop=True),
        with_results(transmitters, by_transmitter),
        with_results(sites, by_site),
    )


def _loudest(found: Findings, site_row: int, count: int) -> DataFrame:
    return found.pairs[found.pairs["site_row"] == site_row].nlargest(count, "interference_dbw")


def site_summaries(found: Findings) -> list[dict[str, Any]]:
    """Each site's sum, with its main contributors."""
    keys = ["transmitter", "distance_km", "interference_dbw", "share_percent"]
    return [
        {
            "site": site["name"],
            "name": site["name"],
            **site[_SITE_KEYS],
            "contributors": _loudest(found, row, _CONTRIBUTORS)[keys],
        }
        for row, site in found.sites.iterrows()
    ]


def brief(found: Findings) -> DataFrame:
    """The sums at the worst sites, each followed by its main contributors."""
    blocks = []
    for row, site in found.ranked_sites.iterrows():
        total = {**site, "site": site["name"], "transmitter": f"all {site['transmitters']:,}"}
        shown = max(8 // len(found.sites), 1) if site["transmitters"] > 1 else 1
        blocks += [DataFrame([total])] * (site["transmitters"] != 1) + [_loudest(found, row, shown)]
    columns = ["site", "transmitter", "result", "distance_km", "interference_dbw", "margin_db"]
    columns += [n for n in ("max_eirp_dbw", "max_eirp_dbw_mhz") if found.pairs[n].notna().any()]
    return concat([block.reindex(columns=columns) for block in blocks if len(block)])


def verdict(found: Findings, scope: str) -> str:
    """The finding in one sentence. `scope` says which transmitters a pass is limited to."""
    sites = found.ranked_sites
    worst, alike = sites.iloc[0], sites[sites["result"] == sites["result"].iloc[0]]
    if worst["result"] == "fails":
        others = f", and also at {listed(alike['name'][1:], 3)}" if len(alike) > 1 else ""
        known = found.pairs[(found.pairs["site_row"] == worst.name) & found.pairs["assessed"]]
        excess_db = float(power_sum_db(known["interference_dbw"])) - worst["threshold_dbw"]
        main = known["transmitter"][known["interference_dbw"].idxmax()]
        bound = "at least " if worst["not_assessed"] else ""
        return (
            f"Fails: the threshold is exceeded by {bound}{excess_db:.1f} dB at "
            f"{worst['name']}{others}; the largest {bound and 'assessed '}part is from {main}"
        )
    if worst["result"] == "not assessed":
        paths = counted(int(alike["not_assessed"].sum()), "path")
        return f"Not assessed: terrain is missing on {paths} to {listed(alike['name'], 3)}"
    return (
        f"Passes: the sum of {counted(int(worst['transmitters']), 'transmitter')}{scope} is "
        f"{abs(worst['margin_db']):.1f} dB under the threshold at {worst['name']}"
        + (f", the worst of {len(sites):,} sites" if len(sites) > 1 else "")
    )
