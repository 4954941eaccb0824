"""The tables and the verdict of `ground check`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame, Series, concat

from geoint import shapes
from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.core.wording import counted, listed
from geoint.framework.layers import with_results
from geoint.framework.verdict import Verdict
from geoint.methods.ground.site_sum import SiteSum, add_at_site
from geoint.radio.emission import InBand
from geoint.radio.judgement import Condition, Judgement, Outcome, rounded_down, stacked
from geoint.radio.protection import Protection
from geoint.studies.common.spectrum import WHAT_SETTLES_A_NEIGHBOUR
from geoint.studies.ground.emission import POWERS, without_unused_columns
from geoint.studies.ground.sites import level_over_power_db

_CONTRIBUTORS = 5
_ROWS_IN_BRIEF = 8
_TELLING_SHARE = 0.01  # an unknown that adds less of a site's threshold than this is not named
_PAIR_COLUMNS = [
    *("site", "transmitter", "result", "passes", "margin_db", "known_margin_db"),
    *("interference_dbw", "threshold_dbw", "share_percent", "max_eirp_dbw", "max_eirp_dbw_mhz"),
    *("distance_km", "azimuth_deg", "frequency_ghz", "eirp_in_band_dbw"),
    *("discrimination_db", "eirp_towards_site_dbw", "loss_db", "missing_km", "assessed"),
    *("transmitter_row", "site_row"),
]
_SITE_KEYS = [
    *("result", "passes", "margin_db", "known_margin_db", "interference_dbw", "threshold_dbw"),
    *("bandwidth_mhz", "antenna_height_m", "transmitters", "failing_alone", "not_assessed"),
    *("main_transmitter", "max_unwanted_eirp_dbw_mhz"),
]


class Findings(NamedTuple):
    """The pairs, worst first, and the user's two tables with their results."""

    pairs: DataFrame
    transmitters: GeoDataFrame
    sites: GeoDataFrame
    judgement: Judgement
    """Of each site."""
    protections: Sequence[Protection]
    main_known: str
    """The transmitter that adds most to the worst site's sum, on what is known."""

    @property
    def ranked_sites(self) -> GeoDataFrame:
        """The sites, worst first."""
        return self.sites.iloc[self.judgement.worst_first()]

    @property
    def protection(self) -> Protection:
        """That of the worst site."""
        return self.protections[self.judgement.worst_first()[0]]

    def loudest(self, site_row: int, count: int) -> DataFrame:
        """The pairs that give a site the most interference."""
        return self.pairs[self.pairs["site_row"] == site_row].nlargest(count, "interference_dbw")


def tabulate(
    paths: DataFrame,
    transmitters: GeoDataFrame,
    sites: GeoDataFrame,
    protections: Sequence[Protection],
    in_bands: Sequence[InBand],
) -> Findings:
    """Judge the paths, whose ends are the rows `transmitter_row` and `site_row` of the tables."""
    paths_of_site = paths.groupby("site_row").indices
    sums, blocks, of_pairs, of_sites = [], [], [], []
    for row, (_, site) in enumerate(sites.iterrows()):
        own = paths.iloc[paths_of_site.get(row, [])]
        total = _add_up(own, site["gain_dbi"], protections[row], in_bands[row])
        sums.append(total)
        blocks.append(_pair_rows(own, site, transmitters, total))
        of_pairs.append(total.alone[own["transmitter_row"].to_numpy()])
        unknowns = _unknowns(own, transmitters, in_bands[row], total)
        of_sites.append(replace(total.site, settled_by=unknowns))

    pair_judgement, judgement = stacked(of_pairs), stacked(of_sites)
    pairs = concat(blocks).assign(**_columns(pair_judgement), fails=pair_judgement.fails)
    pairs = pairs.iloc[pair_judgement.worst_first()].reset_index(drop=True)
    _warn_of_missing_terrain(pairs[pairs["site_row"].isin(np.flatnonzero(~judgement.passes))])

    def count_by_site(which: Series | slice) -> np.ndarray:
        return np.bincount(pairs["site_row"][which], minlength=len(sites))

    loudest = pairs.sort_values("interference_dbw").drop_duplicates("site_row", keep="last")
    by_site = {
        **_columns(judgement),
        "interference_dbw": sites["threshold_dbw"] - judgement.margin_db,
        "transmitters": count_by_site(slice(None)),
        "failing_alone": count_by_site(pairs["fails"]),
        "not_assessed": count_by_site(pairs["is_uncertain"]),
        "main_transmitter": loudest.set_index("site_row")["transmitter"],
        "max_unwanted_eirp_dbw_mhz": [total.highest_unwanted_dbw_mhz for total in sums],
    }
    worst = sums[judgement.worst_first()[0]]
    return Findings(
        pairs[_PAIR_COLUMNS],
        with_results(without_unused_columns(transmitters), _by_transmitter(transmitters, pairs)),
        with_results(sites, by_site),
        judgement,
        protections,
        transmitters["name"].iloc[worst.known_share.argmax()],
    )


def _add_up(
    paths: DataFrame, site_gain_dbi: float, protection: Protection, in_band: InBand
) -> SiteSum:
    to_level_db = level_over_power_db(protection, paths["frequency_ghz"].to_numpy())
    isotropic_db = site_gain_dbi + to_level_db - paths["loss_db"]
    # Terrain that is missing could hide a transmitter wholly.
    kindest_db = (isotropic_db - paths["most_discrimination_db"]).where(paths["assessed"], -np.inf)
    gain_db, known_gain_db = np.full((2, in_band.touches.size), -np.inf)
    gain_db[paths["transmitter_row"]] = isotropic_db - paths["discrimination_db"]
    known_gain_db[paths["transmitter_row"]] = kindest_db
    return add_at_site(in_band, protection, gain_db=gain_db, known_gain_db=known_gain_db)


def _pair_rows(
    paths: DataFrame, site: Series, transmitters: DataFrame, total: SiteSum
) -> DataFrame:
    rows = paths["transmitter_row"].to_numpy()
    alone, rise_db = total.alone[rows], total.rise_alone_db[rows]
    with np.errstate(invalid="ignore"):  # the sum may be nothing at all
        share_percent = 100 * total.share[rows] / total.share.sum()
    return paths.assign(
        site=site["name"],
        transmitter=transmitters["name"].to_numpy()[rows],
        interference_dbw=site["threshold_dbw"] - alone.margin_db,
        threshold_dbw=site["threshold_dbw"],
        share_percent=share_percent,
        max_eirp_dbw=rounded_down(transmitters["eirp_dbw"].to_numpy()[rows] + rise_db),
        max_eirp_dbw_mhz=rounded_down(transmitters["eirp_dbw_mhz"].to_numpy()[rows] + rise_db),
        eirp_in_band_dbw=total.eirp_in_band_dbw[rows],
        eirp_towards_site_dbw=total.eirp_in_band_dbw[rows] - paths["discrimination_db"],
        rise_alone_db=rise_db,
        rise_in_sum_db=total.rise_in_sum_db[rows],
        is_uncertain=(alone.margin_db < alone.known_margin_db) & ~total.site.passes,
    )


def _unknowns(
    paths: DataFrame, transmitters: DataFrame, in_band: InBand, total: SiteSum
) -> tuple[str, ...]:
    """The inputs that leave a site's result open."""
    if total.site.outcome != Outcome.NOT_ASSESSED:
        return ()
    rows = paths["transmitter_row"].to_numpy()
    doubt = (total.share - total.known_share)[rows]
    antennas = transmitters.iloc[rows]
    antenna_matters = (paths["most_discrimination_db"] > paths["discrimination_db"]).to_numpy()
    lacks = {
        WHAT_SETTLES_A_NEIGHBOUR: in_band.is_undeclared[rows],
        "the missing terrain": ~paths["assessed"],
        "azimuth_deg": antenna_matters & antennas["azimuth_deg"].isna().to_numpy(),
        "sector_deg": antenna_matters & antennas["azimuth_deg"].notna().to_numpy(),
    }
    least = _TELLING_SHARE * min(doubt.sum(), 1)
    return tuple(name for name, which in lacks.items() if doubt[which].sum() >= least)


def _columns(judgement: Judgement) -> dict[str, Any]:
    return {
        "result": judgement.result,
        "passes": judgement.passes,
        "margin_db": judgement.margin_db,
        "known_margin_db": judgement.known_margin_db,
    }


def _by_transmitter(transmitters: DataFrame, pairs: DataFrame) -> dict[str, Any]:
    def least(name: str) -> Floats:
        """Over a transmitter's sites. It is NaN if it is NaN towards any of them."""
        lowest = pairs[name].fillna(-np.inf).groupby(pairs["transmitter_row"]).min()
        return lowest.reindex(transmitters.index).to_numpy(float)

    worst = pairs.drop_duplicates("transmitter_row").set_index("transmitter_row")
    worst = worst.reindex(transmitters.index)
    alone_db, in_sum_db = least("rise_alone_db"), least("rise_in_sum_db")
    eirp_dbw, eirp_dbw_mhz, field_dbuv_m = (transmitters[name] for name in POWERS)
    results = {
        "result": worst["result"].fillna("left out"),
        "passes": worst["passes"].eq(True),
        "margin_db": worst["margin_db"],
        "worst_site": worst["site"],
        "max_eirp_dbw": rounded_down(eirp_dbw + alone_db),
        "max_eirp_dbw_mhz": rounded_down(eirp_dbw_mhz + alone_db),
        "max_eirp_in_sum_dbw": rounded_down(eirp_dbw + in_sum_db),
        "max_eirp_in_sum_dbw_mhz": rounded_down(eirp_dbw_mhz + in_sum_db),
    }
    if field_dbuv_m.notna().any():
        results["max_field_dbuv_m"] = rounded_down(field_dbuv_m + alone_db)
    return results


def _warn_of_missing_terrain(pairs: DataFrame) -> None:
    missing = pairs[~pairs["assessed"]]
    if len(missing):
        notices.warn(
            f"Terrain is missing on {counted(len(missing), 'path')}, from "
            f"{listed(missing['transmitter'].unique())} to {listed(missing['site'].unique())}. "
            "No shielding at all is counted on such a path. `geoint geo tiles --transmitters` "
            "names the tiles that are needed, and a second --dem fills the voids of the first."
        )


def site_summaries(found: Findings) -> list[dict[str, Any]]:
    """Each site's sum, with its main contributors."""
    keys = ["transmitter", "distance_km", "interference_dbw", "share_percent"]
    return [
        {
            "site": site["name"],
            "name": site["name"],
            **site[_SITE_KEYS],
            "contributors": found.loudest(row, _CONTRIBUTORS)[keys],
        }
        for row, site in found.sites.iterrows()
    ]


def brief(found: Findings) -> DataFrame:
    """The sums at the worst sites, each followed by its main contributors."""
    columns = ["site", "transmitter", "result", "distance_km", "eirp_in_band_dbw", "margin_db"]
    columns += [n for n in ("max_eirp_dbw", "max_eirp_dbw_mhz") if found.pairs[n].notna().any()]
    blocks = []
    for row, site in found.ranked_sites.iterrows():
        if site["transmitters"] != 1:
            total = {"site": site["name"], "transmitter": f"all {site['transmitters']:,}"}
            blocks.append(DataFrame([total | dict(site[["result", "margin_db"]])]))
        blocks.append(found.loudest(row, max(_ROWS_IN_BRIEF // len(found.sites), 1)))
    return concat([block.reindex(columns=columns) for block in blocks if len(block)])


def path_lines(found: Findings) -> np.ndarray:
    """The line of each pair, or a point where its two ends are one."""
    tx = found.transmitters.iloc[found.pairs["transmitter_row"]]
    rx = found.sites.iloc[found.pairs["site_row"]]
    lines = shapes.geodesic_lines(lat=tx["lat"], lon=tx["lon"], to_lat=rx["lat"], to_lon=rx["lon"])
    return np.where(shapely.is_empty(lines), rx.geometry.to_numpy(), lines)


def verdict(found: Findings, of_paths: list[Condition], of_a_pass: list[Condition]) -> Verdict:
    """The finding. Any result rests on `of_paths`, and only a pass on the other conditions."""
    judgement, sites = found.judgement.worst().provided(*of_paths), found.ranked_sites
    worst = sites.iloc[0]
    alike = sites[sites["result"] == worst["result"]]
    if judgement.fails:
        finding = _failure(worst, alike["name"][1:], found.main_known)
    elif judgement.passes:
        judgement = judgement.provided(*of_a_pass)
        finding = (
            f"Passes: the sum of {counted(int(worst['transmitters']), 'transmitter')} is "
            f"{worst['margin_db']:.1f} dB under the threshold at {worst['name']}"
        )
        if len(sites) > 1:
            finding += f", the worst of {len(sites):,} sites"
    else:
        finding = _open_case(alike, judgement)
    subtitle = str(found.protection)
    if len(set(map(str, found.protections))) > 1:
        subtitle = f"{worst['name']}: {subtitle}"
    return Verdict(finding, subtitle, judgement)


def _failure(worst: Series, others: Series, main: str) -> str:
    excess = f"{-worst['known_margin_db']:.1f} dB"
    if round(worst["margin_db"], 1) < round(worst["known_margin_db"], 1):
        excess = f"at least {excess}"
    finding = f"Fails: the threshold is exceeded by {excess} at {worst['name']}"
    if worst["transmitters"] > 1:
        finding += f" (most from {main})"
    if len(others):
        finding += f", and also at {listed(others, 3)}"
    return finding


def _open_case(sites: DataFrame, judgement: Judgement) -> str:
    names = listed(sites["name"], 3)
    level_dbw_mhz = sites["max_unwanted_eirp_dbw_mhz"].min(skipna=False)
    if WHAT_SETTLES_A_NEIGHBOUR in judgement.settled_by and np.isfinite(level_dbw_mhz):
        return (
            f"Not assessed: unwanted emissions of up to {level_dbw_mhz:.2f} dB(W/MHz) from each "
            f"transmitter would pass at {names}"
        )
    return (
        f"Not assessed: in the worst case, the threshold is exceeded by "
        f"{-judgement.margin_db:.1f} dB at {names}"
    )
