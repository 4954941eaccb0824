"""The findings of `mss zones` by administration and by country, and its verdict."""

from dataclasses import dataclass
from typing import Any

import pandas as pd
import shapely
from geopandas import GeoDataFrame, GeoSeries

from geoint import data, shapes
from geoint.core import notices
from geoint.core.wording import counted, listed
from geoint.drawing.plots.mss import number
from geoint.framework.geography import Geography
from geoint.methods.m1143.appendix5 import CoordinationMap, Finding
from geoint.radio.decibels import to_db
from geoint.shapes.planar import finished

_SLIVER_DEG2 = 1e-6
_BRIEF = [
    "key",
    "name",
    "coordinate",
    "binding_test",
    "frequency_mhz",
    "margin_db",
    "pfd_margin_db",
]


@dataclass(frozen=True, eq=False)
class Conclusion:
    """A row for each administration in the region, and for each area that is listed apart."""

    rows: GeoDataFrame
    found: CoordinationMap

    @classmethod
    def of(cls, found: CoordinationMap, geography: Geography, own: str | None) -> "Conclusion":
        """Judge every territory. `own` is the key of the notifying administration."""
        rows, region = geography.territories.outlines(), found.grid.region
        everyone, whole = set(rows["key"]), rows.geometry
        if region is not None:
            inside = geography.administrations(region)
            rows = rows[rows["key"].isin([*inside.symbols, *inside.other_areas])]
            rows = rows.set_geometry([finished(each & region) for each in rows.geometry], crs=4326)
        findings = pd.DataFrame(
            map(found.finding, rows.geometry, rows["administration"]), rows.index, Finding._fields
        )
        rows = rows.assign(
            **findings.astype({"coordinate": bool, "passes": bool, "over_limit": bool})
        )
        rows["coordinate"] &= rows["key"] != own
        order = {"by": ["coordinate", "margin_db"], "ascending": [False, True], "kind": "stable"}
        # An error in the borders could change the conclusion only for these.
        undecided = {*rows.query("pfd_margin_db < 0 and not coordinate")["key"]} - {own}
        if undecided:
            geography.warn_of_near_borders(found.zone, besides=everyone - undecided)
        cleared = rows[~rows["coordinate"] & (rows["key"] != own)]
        _warn_of_parts(cleared, whole)
        _warn_of_close_calls(cleared, found.stations.convergence_percent.max())
        return cls(rows.sort_values(**order, ignore_index=True), found)

    @property
    def table(self) -> pd.DataFrame:
        """The rows without their outlines."""
        return pd.DataFrame(self.rows.drop(columns="geometry"))

    @property
    def brief(self) -> pd.DataFrame:
        """The columns that the command prints."""
        return self.table[_BRIEF]

    @property
    def layer(self) -> GeoDataFrame:
        """The territories, within the region, with which coordination is needed."""
        return self.rows[self.rows["coordinate"]]

    @property
    def summary(self) -> dict[str, Any]:
        """The keys of the summary."""
        asked = self.layer
        is_apart, pfd_db = asked["administration"] == "", self.rows["pfd_margin_db"].min()
        return {
            "coordinate_with": sorted(asked["key"][~is_apart]),
            "other_areas": sorted(asked["key"][is_apart]),
            "margin_db": self.rows["margin_db"].min(),
            "pfd_margin_db": pfd_db,
            "pfd_over_threshold": pfd_db < 0,
            "coordination": self.table,
        }

    def verdict(self, peak_percent: float, where: str, *, assumes_mask: bool) -> str:
        """The conclusion under Appendix 5, and M.1143's own result where that differs. `where`
        names the region, as in " for Portugal"."""
        asked, failed = self.layer, self.rows[~self.rows["passes"]]
        criterion = f"{self.found.criterion_percent:g} %"
        fdp = f"FDP peaks at {number(peak_percent)} %"
        if peak_percent <= self.found.criterion_percent:
            fdp += f", within {criterion}"
        elif len(failed) == 0:
            fdp += f", and is over {criterion} only at sea"
        else:
            fdp += f", over {criterion}"
        if (route_db := self.rows["route_margin_db"].min()) < 0:
            fdp += f"; the analogue route fails by {-route_db:.1f} dB"
        if asked.empty and failed.empty:
            return f"No coordination is needed{where}: {fdp}"
        if asked.empty:
            why = "the pfd is within the threshold"
            if (failed["pfd_margin_db"] < 0).any():
                why = "only the notifying administration is affected"
            condition = f"if {why}" if assumes_mask and "pfd" in why else f"because {why}"
            return (
                f"Appendix 5 asks for no coordination{where}, {condition}. M.1143's criteria are "
                f"not met for {_who(failed)}: {fdp}"
            )
        kind = "a limit" if asked["over_limit"].any() else "the threshold"
        chosen = asked[asked["over_limit"]] if asked["over_limit"].any() else asked
        excess_db = -chosen["pfd_margin_db"].min()
        pfd = f"the pfd is up to {excess_db:.1f} dB over {kind}, and " if excess_db < 1e3 else ""
        verdict = f"Coordinate with {_who(asked)}: {pfd}{fdp}"
        if len(spared := failed[~failed["coordinate"]]):
            verdict += (
                f". M.1143's criteria also fail for {_who(spared)}, where Appendix 5 asks for none"
            )
        return verdict


def _warn_of_parts(cleared: GeoDataFrame, whole: GeoSeries) -> None:
    all_deg2, studied_deg2 = (
        shapely.area(each.to_numpy()) for each in (whole[cleared.index], cleared.geometry)
    )
    if len(partial := cleared[all_deg2 - studied_deg2 > _SLIVER_DEG2]):
        notices.warn(
            f"Only a part of the territory of {_who(partial)} is examined, and the rest may make "
            "coordination necessary. Give --territory-of, with no --within, to examine all of it."
        )


def _warn_of_close_calls(cleared: GeoDataFrame, error_percent: float) -> None:
    is_close = cleared["digital_margin_db"] < to_db(1 + error_percent / 100)
    if len(close := cleared[is_close & (cleared["pfd_margin_db"] < 0)]):
        notices.warn(
            f"For {_who(close)}, the criterion lies within the FDP's uncertainty. Lower "
            "--convergence-percent, or lengthen a span, to settle the conclusion."
        )


def _who(rows: pd.DataFrame) -> str:
    is_apart = rows["administration"] == ""
    if len(rows) <= 3:
        names = rows["name"].where(is_apart, rows["name"] + " (" + rows["key"] + ")")
        return listed(sorted(names))
    counts = ((~is_apart).sum(), "administration"), (is_apart.sum(), "other area")
    return listed(counted(count, noun) for count, noun in counts if count)


def country_table(found: CoordinationMap, geography: Geography) -> pd.DataFrame:
    """The countries and territories in which a criterion of M.1143 fails, worst first."""
    borders = data.territories() if geography.borders is None else geography.borders
    rows = []
    for name in geography.countries(found.zone):
        own = borders[borders["name"] == name]
        territory = own.geometry.union_all()
        over = finished(territory & found.zone)
        share = min(100 * shapes.area_km2(over) / shapes.area_km2(territory), 100.0)
        area = territory if over.is_empty else over
        result = found.finding(area)
        symbols = "; ".join(geography.administrations(area).symbols)
        rows.append(
            (
                *(name, own["iso_a2"].iloc[0], *found.grid.peak(found.fdp_percent, area), share),
                *(symbols, result.binding_test, result.frequency_mhz, result.margin_db),
            )
        )
    columns = ["country", "iso_a2", "peak_fdp_percent", "lat", "lon", "territory_over_percent"]
    columns += ["administration", "binding_test", "frequency_mhz", "margin_db"]
    table = pd.DataFrame(rows, columns=columns)
    return table.sort_values("peak_fdp_percent", ascending=False, kind="stable", ignore_index=True)
