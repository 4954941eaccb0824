"""The tables, the verdict and the map of `ground pfd`."""

from typing import Any

import numpy as np
from geopandas import GeoDataFrame
from pandas import DataFrame, Series
from shapely import Geometry

from geoint import shapes
from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.core.wording import listed
from geoint.earth.ellipsoid import ground_distance_km
from geoint.earth.surroundings import Surroundings
from geoint.framework.layers import point_layer, with_results
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.methods.ground import PfdMap, zone_of
from geoint.radio.limits.border_triggers import BorderTrigger
from geoint.radio.propagation.terrestrial import GroundLoss
from geoint.shapes.planar import finished
from geoint.studies.ground.common import highest_eirp, on_smooth_earth
from geoint.studies.ground.pfd_map import WorstCase, map_and_raster

_COLUMNS = [
    *("transmitter", "administration", "name", "protects", "result", "pfd_dbw_m2"),
    *("trigger_dbw_m2", "bandwidth_mhz", "time_percent", "height_m", "margin_db"),
    *("lat", "lon", "distance_km", "assessed", "row"),
]


class Findings:
    """What the transmitters' maps show. They are added one by one, and only the worst is kept."""

    def __init__(self, run: Run, transmitters: GeoDataFrame, source: str | None) -> None:
        self._run, self._transmitters, self._source = run, transmitters, source
        self._territories = run.territories.outlines().set_index("key")
        self._rows: list[dict[str, Any]] = []
        self._parts: dict[str, list[dict[str, Any]]] = {
            "exceedance": [],
            "zones": [],
            "not_assessed": [],
        }
        self._open: set[int] = set()
        self._limited: set[int] = set()
        self._shown: WorstCase | None = None

    def neighbours(self, circle: Geometry, own: str) -> list[str]:
        """The keys of the foreign administrations and other areas that a circle touches."""
        touched = self._run.administrations(circle)
        return [key for key in (*touched.symbols, *touched.other_areas) if key != own]

    def add(
        self,
        row: int,
        trigger: BorderTrigger,
        pfd: PfdMap,
        neighbours: list[str],
        *,
        all_in_reach: bool,
    ) -> None:
        """Judge one map. `all_in_reach` says that nothing beyond its radius can exceed."""
        station = self._transmitters.loc[row]
        zone = zone_of(pfd.loss_map, pfd.needed_loss_db(trigger.pfd_dbw_m2))
        case = {
            "row": row,
            "transmitter": station["name"],
            "protects": trigger.protects,
            "trigger_dbw_m2": trigger.pfd_dbw_m2,
        }
        self._parts["zones"].append(case | {"geometry": zone.outline})
        if not all_in_reach:
            unknown_within = zone.reaches_terrain_edge or zone.outline.is_empty
            (self._open if zone.reaches_radius or unknown_within else self._limited).add(row)
        margins_db, needs_agreement = [np.inf], False
        for key in neighbours:
            territory = self._territories.loc[key]
            if (highest := pfd.highest_on(territory.geometry)) is None:
                continue
            result, margin_db = highest.result(trigger.pfd_dbw_m2), trigger.pfd_dbw_m2 - highest[0]
            whose = case | {
                "administration": territory["administration"],
                "name": territory["name"],
            }
            self._rows.append(
                whose
                | trigger._asdict()
                | highest._asdict()
                | {"result": result, "assessed": highest.is_whole}
                | {"margin_db": np.nan if result == "not assessed" else margin_db}
            )
            margins_db.append(margin_db)
            needs_agreement |= result != "under"
            for layer, area in (("exceedance", zone.outline), ("not_assessed", zone.not_assessed)):
                if result != "under":
                    self._parts[layer].append(
                        whose | {"geometry": finished(area & territory.geometry)}
                    )
        self._run.warn_of_near_borders(
            zone.outline,
            besides=[station["administration"], *self._needing_agreement()],
        )
        rank = not needs_agreement, float(np.nanmin(margins_db))
        if self._shown is None or rank < self._shown.rank:
            self._shown = WorstCase(rank, row, trigger, pfd, zone)

    def _needing_agreement(self) -> set[str]:
        return {r["administration"] or r["name"] for r in self._rows if r["result"] != "under"}

    def _table(self) -> DataFrame:
        """A row for each transmitter, trigger and neighbour, worst first."""
        table = DataFrame(self._rows, columns=_COLUMNS)
        known = table.dropna(subset="lat")
        station = self._transmitters.loc[known["row"]]
        table.loc[known.index, "distance_km"] = ground_distance_km(
            lat=station["lat"], lon=station["lon"], to_lat=known["lat"], to_lon=known["lon"]
        )
        return table.sort_values(["result", "margin_db"], kind="stable", ignore_index=True)

    def _layer(self, name: str) -> GeoDataFrame:
        columns = ["row", "transmitter", "protects", "trigger_dbw_m2"]
        columns += [] if name == "zones" else ["administration", "name"]
        parts = [part for part in self._parts[name] if not part["geometry"].is_empty]
        areas = [shapes.area_km2(part["geometry"]) for part in parts]
        table = DataFrame(parts, columns=columns).assign(area_km2=np.array(areas, dtype=float))
        return GeoDataFrame(table, geometry=[part["geometry"] for part in parts], crs=4326)

    def result(
        self, surroundings: Surroundings, radius_km: Floats, model: GroundLoss | None
    ) -> Result:
        """The result of the study, once every map has been added."""
        table, stations = self._table(), self._transmitters
        needed = table[table["result"] != "under"]
        keys = needed["administration"].where(needed["administration"] != "", needed["name"])
        is_open = stations.index.isin(self._open)
        margin_db = table.groupby("row")["margin_db"].min().reindex(stations.index).astype(float)
        margin_db[is_open | stations.index.isin(table["row"][~table["assessed"].astype(bool)])] = (
            np.nan
        )
        margin_db[margin_db > 0] = np.nan  # more power could reach beyond the radius studied
        stations = with_results(
            stations,
            {
                "passes": ~is_open & ~stations.index.isin(needed["row"]),
                "coordinate_with": [
                    "; ".join(sorted(set(keys[needed["row"] == row]))) for row in stations.index
                ],
                "max_eirp_dbw": highest_eirp(stations["eirp_dbw"], margin_db),
                "max_eirp_dbw_mhz": highest_eirp(stations["eirp_dbw_mhz"], margin_db),
                "radius_km": radius_km,
                "open": is_open,
            },
        )
        self._warn(table, radius_km)
        verdict = self._verdict(table, keys, radius_km) + on_smooth_earth(model, surroundings)
        method = model.name if model else "P.452"
        layers = {name: self._layer(name) for name in self._parts}
        layers["worst_case"] = point_layer(table.dropna(subset="lat").reset_index(drop=True))
        chart, fields = map_and_raster(
            verdict, self._shown, layers, stations, surroundings, model=method, source=self._source
        )
        rows = table.drop(columns="row")
        shown = ["name", "administration", "passes", "coordinate_with", "max_eirp_dbw"]
        shown += ["max_eirp_dbw_mhz", "antenna_height_m", "radius_km", "open"]
        summary = {
            "passes": stations["passes"].all(),
            "coordinate_with": sorted(set(needed["administration"]) - {""}),
            "other_areas": sorted(set(needed["name"][needed["administration"] == ""])),
            "not_assessed": sorted(set(keys) - set(keys[needed["result"] == "exceeded"])),
            "open": bool(self._open),
            "administrations": rows,
            "transmitters": DataFrame(stations[shown]),
        }
        brief = [
            "transmitter",
            "name",
            "protects",
            "result",
            "pfd_dbw_m2",
            "margin_db",
            "distance_km",
        ]
        return Result(
            verdict,
            summary,
            {name: layer.drop(columns="row") for name, layer in layers.items()}
            | {"transmitters": stations},
            {"administrations": rows, "transmitters": stations},
            rows[[name for name in brief if self._source or name != "protects"]],
            {"map": chart},
            fields,
        )

    def _warn(self, table: DataFrame, radius_km: Floats) -> None:
        names = self._transmitters["name"]
        if self._open:
            notices.warn(
                f"The zone of {listed(names[sorted(self._open)])} is open: it reaches the radius "
                "of the study or the edge of the terrain, so administrations farther away may be "
                "affected. Give a larger --radius-km, and terrain to match."
            )
        if limited := sorted(self._limited - self._open):
            notices.warn(
                f"Nothing is assessed beyond {radius_km[limited].min():g} km from "
                f"{listed(names[limited])}. High ground there, in line of sight, could still have "
                "a pfd above the trigger. Give a larger --radius-km to be sure."
            )
        if len(gaps := table["name"][~table["assessed"].astype(bool)].unique()):
            notices.warn(
                f"Terrain is missing in or on the way to {listed(gaps, 8)}, so the pfd there may "
                "be above the trigger. `geoint geo tiles` names the tiles that are needed, and a "
                "second --dem fills the voids of the first."
            )

    def _verdict(self, table: DataFrame, keys: Series, radius_km: Floats) -> str:
        def named(which: Series) -> str:
            return listed(map(self._run.territories.label, which.unique()), 6)

        over = keys[table["result"][keys.index] == "exceeded"]
        clauses = []
        if len(over):
            excess_db = -table["margin_db"].min()
            clauses.append(
                f"agreement is needed from {named(over)}: the trigger is exceeded by up to "
                f"{excess_db:.1f} dB"
            )
        if len(unknown := keys[~keys.isin(over)]):
            clauses.append(f"terrain is missing, so agreement may be needed from {named(unknown)}")
        if self._open:
            clauses.append("the zone is open, so territory farther away may be affected")
        if clauses:
            return (text := "; ".join(clauses))[0].upper() + text[1:]
        near = f" within {radius_km[sorted(self._limited)].min():g} km" if self._limited else ""
        if table.empty:
            return f"No agreement is needed{near}: the trigger is not exceeded on foreign territory"
        worst = table.iloc[0]
        return (
            f"No agreement is needed{near}: the highest pfd abroad, in {worst['name']}, is "
            f"{worst['margin_db']:.1f} dB under the trigger"
        )
