"""The table and the verdict of `ras zones`."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from geoint import shapes
from geoint.core import notices
from geoint.core.wording import counted, listed
from geoint.framework.run import Run
from geoint.methods.f1819.rules import Rule
from geoint.shapes.administrations import ZONE_KEYS
from geoint.studies.ras import haps_rule


def warn_of_scintillation(sites: GeoDataFrame, radius_km: float) -> None:
    reach_km = sites["scintillation_met_beyond_km"]
    beyond = reach_km > np.maximum(sites["level_met_beyond_km"], radius_km)
    if beyond.any():
        notices.warn(
            "With F.1819's scintillation, the level would be exceeded as far as "
            f"{np.ceil(reach_km[beyond].max()):.0f} km from {listed(sites['name'][beyond])}: see "
            f"the layer scintillation. {haps_rule.ONLY_REPORTED}"
        )


def site_table(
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


def region_finding(region: str, percent: float, sites: int, only: Sequence[str]) -> str:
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


def zone_finding(rule: Rule, sites: pd.DataFrame) -> str:
    if sites.empty:
        return f"No site observes at {rule.band_name}, so there are no zones"
    whom = sites["name"].iloc[0] if len(sites) == 1 else counted(len(sites), "radio astronomy site")
    level = "the level" if rule.scintillation_decides else "the steady level"
    if rule.limit:
        level = f"the pfd limit of {haps_rule.short_name(rule.limit)}"
    farthest_km = np.ceil(sites["level_met_beyond_km"].max())
    finding = f"{level} is exceeded " + (
        f"as far out as {farthest_km:.0f} km" if farthest_km else "nowhere"
    )
    if rule.separation_km is None:
        return f"Round {whom}, {finding}"
    return f"Keep platforms more than {rule.separation_km:g} km from {whom}; {finding}"
