"""The tables and layers of `geoint haps pfd`."""

from collections.abc import Mapping, Sequence

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame, concat

from geoint.framework.layers import with_results
from geoint.framework.run import Run
from geoint.methods.haps_pfd.agreement import Assessment, Finding
from geoint.methods.haps_pfd.directions import AZIMUTH_EDGES_DEG, EirpLimits
from geoint.radio.limits.haps_kinds import DistanceLimit
from geoint.shapes.planar import finished

Zones = Mapping[str, Sequence[shapely.Geometry]]
"""The zone of each platform, under the name of each limit."""


def pair_table(assessment: Assessment, names: Sequence[str]) -> DataFrame:
    """A row for each platform, foreign country and limit, worst first. The index is the place of
    its finding in the assessment."""
    found = assessment.findings

    def numbers(field: str) -> np.ndarray:
        return np.array([getattr(finding, field) for finding in found], dtype=float)

    table = DataFrame(
        {
            "country": [finding.area.name for finding in found],
            "administration": [finding.area.administration for finding in found],
            "platform": [names[finding.platform] for finding in found],
            "mask": [finding.limit for finding in found],
        },
        dtype=str,
    ).assign(
        margin_db=numbers("margin_db"),
        pfd_dbw_m2_mhz=numbers("limit_dbw_m2_mhz") - numbers("margin_db"),
        limit_dbw_m2_mhz=numbers("limit_dbw_m2_mhz"),
        arrival_deg=numbers("arrival_deg"),
        agreement_needed=np.array([finding.needs_agreement for finding in found], dtype=bool),
    )
    if assessment.platforms[0].downlink.ground_height_km:
        table["ground_height_m"] = numbers("ground_height_m")
    if any(isinstance(limit, DistanceLimit) for limit in assessment.limits):
        table["distance_km"] = numbers("distance_km")
    keys = table[["country", "mask"]].assign(row=numbers("platform"))  # names may repeat
    return table[~keys.duplicated()]


def country_layer(assessment: Assessment, pairs: DataFrame) -> GeoDataFrame:
    """The point of each country that has its least margin, with its least under each mask."""
    worst = pairs.drop_duplicates("country")
    points = [assessment.place_of(assessment.findings[row]) for row in worst.index]
    exceeded = pairs[pairs["agreement_needed"]].groupby("country")["mask"].agg(_joined)
    by_mask = {
        f"{name}_margin_db".replace("-", "_"): rows.groupby("country")["margin_db"].min()
        for name, rows in pairs.dropna(subset="margin_db").groupby("mask")
    }
    if "distance_km" in pairs:
        by_mask["distance_km"] = pairs.groupby("country")["distance_km"].min()
    elif len(by_mask) == 1:
        by_mask = {}
    table = worst.assign(
        lat=[point.y for point in points],
        lon=[point.x for point in points],
        agreement_needed=worst["country"].isin(exceeded.index),
        limits_exceeded=exceeded.reindex(worst["country"]).astype(object).fillna("").to_numpy(),
        **{column: worst["country"].map(values) for column, values in by_mask.items()},
    )
    return GeoDataFrame(table.reset_index(drop=True), geometry=points, crs=4326)


def coordination_layer(run: Run, assessment: Assessment, zones: Zones) -> GeoDataFrame:
    """The part of each country where a foreign platform exceeds a limit, worst first."""
    groups: dict[tuple[str, str], list[Finding]] = {}
    for finding in assessment.findings:
        if finding.needs_agreement:
            groups.setdefault((finding.area.name, finding.limit), []).append(finding)
    parts, rows = [], []
    for (country, limit), found in groups.items():
        reached = shapely.union_all([zones[limit][row] for row in {f.platform for f in found}])
        polygons = {id(finding.area): finding.area.polygon for finding in found}
        parts.append(finished(reached & shapely.union_all(list(polygons.values()))))
        rows.append((country, found[0].area.administration, limit, found[0].margin_db))
    columns = ["country", "administration", "mask", "margin_db"]
    return run.zone_layer(parts, DataFrame(rows, columns=columns))


def platform_layer(frame: GeoDataFrame, assessment: Assessment) -> GeoDataFrame:
    """The user's table with each platform's own result."""
    over: list[list[Finding]] = [[] for _ in range(len(frame))]
    for finding in assessment.findings:
        if finding.needs_agreement:
            over[finding.platform].append(finding)
    asked = [assessment.whom_to_ask(found) for found in over]
    results = {
        "margin_db": assessment.margins_db,
        "max_eirp_dbw_mhz": assessment.max_eirp_dbw_mhz,
        "agreement_needed": [_joined([f.area.name for f in found]) for found in over],
        "coordinate_with": [_joined(one.symbols) for one in asked],
        "other_areas": [_joined(one.other_areas) for one in asked],
    }
    return with_results(frame, results)


def direction_tables(limits: Sequence[tuple[str, EirpLimits]]) -> tuple[DataFrame, DataFrame]:
    """The highest e.i.r.p. of named platforms: in each cell of directions that has a limit, and the
    lowest of those in each sector of azimuth."""
    cells, sectors = [], []
    for name, found in limits:
        sector, ring = np.nonzero(np.isfinite(found.max_eirp_dbw_mhz))
        columns = {
            "platform": name,
            "azimuth_from_deg": AZIMUTH_EDGES_DEG[sector],
            "azimuth_to_deg": AZIMUTH_EDGES_DEG[sector + 1],
            "off_nadir_from_deg": found.off_nadir_edges_deg[ring],
            "off_nadir_to_deg": found.off_nadir_edges_deg[ring + 1],
            "max_eirp_dbw_mhz": found.max_eirp_dbw_mhz[sector, ring],
            "country": found.area[sector, ring],
            "mask": found.limit[sector, ring],
        }
        cells.append(table := DataFrame(columns))
        lowest = table.loc[table.groupby("azimuth_from_deg")["max_eirp_dbw_mhz"].idxmin()]
        sectors.append(lowest.drop(columns=["off_nadir_from_deg", "off_nadir_to_deg"]))
    return concat(cells, ignore_index=True), concat(sectors, ignore_index=True)


def _joined(names: Sequence[str]) -> str:
    return "; ".join(sorted(set(names)))
