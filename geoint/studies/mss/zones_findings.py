"""The findings of `mss zones` by administration and by country, and its verdict."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame, GeoSeries

from geoint import data, shapes
from geoint.core import notices
from geoint.core.wording import counted, listed
from geoint.drawing.plots.mss import number
from geoint.framework.geography import Geography
from geoint.methods.m1143.appendix5 import CoordinationMap, Margins
from geoint.radio.decibels import to_db
from geoint.radio.judgement import judge, stacked
from geoint.shapes.administrations import neighbour_of
from geoint.shapes.agreement import Agreement, Finding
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
    agreement: Agreement

    @classmethod
    def of(cls, found: CoordinationMap, geography: Geography, own: str | None) -> "Conclusion":
        """Judge every territory. `own` is the key of the notifying administration."""
        rows, region = geography.territories.outlines(), found.grid.region
        everyone, whole = set(rows["key"]), rows.geometry
        if region is not None:
            inside = geography.administrations(region)
            rows = rows[rows["key"].isin([*inside.symbols, *inside.other_areas])]
            rows = rows.set_geometry([finished(each & region) for each in rows.geometry], crs=4326)
        results = list(map(found.finding, rows.geometry, rows["administration"]))
        agreement = Agreement.of(
            Finding(own or "", neighbour_of(geography.territories, key), result.appendix5)
            for key, result in zip(rows["key"], results, strict=True)
        )
        criteria = stacked(result.criteria for result in results)
        margins = pd.DataFrame([result.margins for result in results], rows.index, Margins._fields)
        rows = rows.assign(
            coordinate=rows["key"].isin([neighbour.key for neighbour in agreement.to_ask]),
            **criteria.columns(),
            **margins.astype({"over_limit": bool}),
        )
        cleared = rows[~rows["coordinate"] & (rows["key"] != own)]
        # An error in the borders could change the conclusion only for these.
        undecided = set(cleared["key"][judge(cleared["pfd_margin_db"]).fails])
        if undecided:
            geography.warn_of_near_borders(found.zone, besides=everyone - undecided)
        _warn_of_parts(cleared, whole)
        _warn_of_close_calls(cleared, found.stations.convergence_percent.max())
        rows = rows.iloc[criteria.worst_first()]
        asked_first = np.argsort(~rows["coordinate"].to_numpy(), kind="stable")
        return cls(rows.iloc[asked_first].reset_index(drop=True), found, agreement)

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
        pfd_db = self.rows["pfd_margin_db"].min()
        return {
            **self.agreement.summary(),
            "margin_db": self.rows["margin_db"].min(),
            "pfd_margin_db": pfd_db,
            "pfd_over_threshold": judge(pfd_db).fails,
            "coordination": self.table,
        }

    def finding(self, peak_percent: float, where: str, *, assumes_mask: bool) -> str:
        """The conclusion under Appendix 5, and M.1143's own result where that differs. `where`
        names the region, as in " for Portugal"."""
        asked, failed = self.layer, self.rows[~self.rows["passes"]]
        criterion = f"{self.found.criterion_percent:g} %"
        fdp = f"FDP peaks at {number(peak_percent)} %"
        if judge(-to_db(peak_percent / self.found.criterion_percent)).passes:
            fdp += f", within {criterion}"
        elif len(failed) == 0:
            fdp += f", and is over {criterion} only at sea"
        else:
            fdp += f", over {criterion}"
        route_db = self.rows["route_margin_db"].min()
        if judge(route_db).fails:
            fdp += f"; the analogue route fails by {-route_db:.1f} dB"
        if asked.empty and failed.empty:
            return f"No coordination is needed{where}: {fdp}"
        if asked.empty:
            why = "the pfd is within the threshold"
            if judge(failed["pfd_margin_db"]).fails.any():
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
        result = found.finding(area).margins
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
