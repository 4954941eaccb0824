"""The tables, the layers and the verdict of `ground pfd`."""

from typing import Any

import numpy as np
from geopandas import GeoDataFrame
from pandas import DataFrame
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
from geoint.framework.verdict import Verdict
from geoint.methods.ground import PfdMap, zone_of
from geoint.methods.ground.border import RESULT_WORDS
from geoint.radio.band import Band
from geoint.radio.judgement import Condition, Judgement, Outcome, judge, stacked
from geoint.radio.limits.border_triggers import BorderTrigger
from geoint.radio.propagation.terrestrial import GroundLoss
from geoint.radio.protection import Protection
from geoint.shapes.administrations import neighbour_of
from geoint.shapes.agreement import Agreement, Finding, in_words
from geoint.shapes.planar import finished
from geoint.studies.ground.conditions import within
from geoint.studies.ground.pfd_figures import WorstCase, map_and_raster

_COLUMNS = [
    *("transmitter", "administration", "name", "protects", "result", "pfd_dbw_m2"),
    *("trigger_dbw_m2", "bandwidth_mhz", "time_percent", "height_m", "margin_db"),
    *("lat", "lon", "distance_km", "assessed", "deciding_margin_db", "row"),
]
_BRIEF = ["transmitter", "name", "protects", "result", "pfd_dbw_m2", "margin_db", "distance_km"]
_IN_THE_SUMMARY = [
    *("name", "administration", "result", "passes", "deciding_margin_db", "coordinate_with"),
    *("max_eirp_dbw", "max_eirp_dbw_mhz", "antenna_height_m", "radius_km", "open"),
]
_MORE_TERRAIN, _LARGER_RADIUS = "more terrain with --dem", "a larger --radius-km"


class Findings:
    """What the transmitters' maps show. They are added one by one, and only the worst is kept."""

    def __init__(
        self,
        run: Run,
        transmitters: GeoDataFrame,
        source: str | None,
        triggers: tuple[BorderTrigger, ...],
    ) -> None:
        self._run, self._transmitters = run, transmitters
        self._source, self._triggers = source, triggers
        self._territories = run.territories.outlines().set_index("key")
        self._rows: list[dict[str, Any]] = []
        self._findings: list[Finding] = []  # one for each of the rows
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
            is_cut_off = zone.is_open or zone.outline.is_empty
            (self._open if is_cut_off else self._limited).add(row)

        judgements = []
        for key in neighbours:
            territory = self._territories.loc[key]
            highest = pfd.highest_on(territory.geometry)
            if highest is None:
                continue
            margin_db = trigger.pfd_dbw_m2 - highest.pfd_dbw_m2
            judgement = judge(
                margin_db if highest.is_whole else np.nan,
                known_margin_db=margin_db,
                settled_by=[] if highest.is_whole else [_MORE_TERRAIN],
            )
            judgements.append(judgement)
            neighbour = neighbour_of(self._run.territories, key)
            self._findings.append(Finding(station["administration"], neighbour, judgement))
            whose = case | territory[["administration", "name"]].to_dict()
            outcome = Outcome(int(judgement.outcome))
            judged = {
                "result": RESULT_WORDS[outcome],
                "assessed": highest.is_whole,
                "margin_db": np.nan if outcome == Outcome.NOT_ASSESSED else margin_db,
                "deciding_margin_db": float(judgement.deciding_margin_db),
            }
            self._rows.append(whose | trigger._asdict() | highest._asdict() | judged)
            if not judgement.passes:
                for name, area in {
                    "exceedance": zone.outline,
                    "not_assessed": zone.not_assessed,
                }.items():
                    self._parts[name].append(
                        whose | {"geometry": finished(area & territory.geometry)}
                    )

        asked = [neighbour.key for neighbour in Agreement.of(self._findings).to_ask]
        self._run.warn_of_near_borders(zone.outline, besides=[station["administration"], *asked])
        worst = stacked(judgements).worst()
        if self._shown is None or stacked([self._shown.judgement, worst]).worst_first()[0] == 1:
            self._shown = WorstCase(worst, row, trigger, pfd, zone)

    def result(
        self,
        surroundings: Surroundings,
        radius_km: Floats,
        model: GroundLoss | None,
        conditions: list[Condition],
    ) -> Result:
        """The result of the study, once every map has been added."""
        table, agreement = self._table(), Agreement.of(self._findings)
        each = self._judge_transmitters()
        stations = self._transmitter_layer(each, radius_km)
        self._warn(table, radius_km)
        if self._limited:
            conditions = [self._within(radius_km), *conditions]
        finding = self._finding(agreement, table)
        verdict = Verdict(finding, str(self._protection()), each.provided(*conditions))

        layers = {name: self._layer(name) for name in self._parts}
        layers["worst_case"] = point_layer(table.dropna(subset="lat").reset_index(drop=True))
        method = model.name if model else "P.452"
        chart, fields = map_and_raster(verdict, self._shown, layers, stations, surroundings, method)
        layers = {name: layer.drop(columns="row") for name, layer in layers.items()}
        rows = table.drop(columns="row")
        summary = {
            **verdict.summary,
            **agreement.summary(),
            "open": bool(self._open),
            "administrations": rows,
            "transmitters": DataFrame(stations[_IN_THE_SUMMARY]),
        }
        return Result(
            verdict.sentence,
            summary,
            layers | {"transmitters": stations},
            {"administrations": rows, "transmitters": stations},
            rows[[name for name in _BRIEF if self._source or name != "protects"]],
            {"map": chart},
            fields,
        )

    def _table(self) -> DataFrame:
        """A row for each transmitter, trigger and neighbour, worst first."""
        table = DataFrame(self._rows, columns=_COLUMNS)
        known = table.dropna(subset="lat")
        station = self._transmitters.loc[known["row"]]
        table.loc[known.index, "distance_km"] = ground_distance_km(
            lat=station["lat"], lon=station["lon"], to_lat=known["lat"], to_lon=known["lon"]
        )
        order = stacked(finding.judgement for finding in self._findings).worst_first()
        return table.iloc[order].reset_index(drop=True)

    def _judge_transmitters(self) -> Judgement:
        """Each one on all its neighbours. An open zone leaves those farther away not assessed."""
        rows = np.array([row["row"] for row in self._rows], dtype=int)
        on_neighbours = stacked(finding.judgement for finding in self._findings)
        is_open = self._transmitters.index.isin(self._open)
        farther = judge(
            np.where(is_open, np.nan, np.inf),
            known_margin_db=np.inf,
            settled_by=[_LARGER_RADIUS] if self._open else [],
        )
        return on_neighbours.worst_by(rows, len(self._transmitters)) & farther

    def _transmitter_layer(self, each: Judgement, radius_km: Floats) -> GeoDataFrame:
        stations = self._transmitters
        findings: list[list[Finding]] = [[] for _ in stations.index]
        for row, finding in zip(self._rows, self._findings, strict=True):
            findings[row["row"]].append(finding)
        asked = [sorted(one.key for one in Agreement.of(own).to_ask) for own in findings]
        # One that passes gets no highest e.i.r.p.: more power could reach beyond the radius.
        highest = {
            f"max_{name}": np.where(each.passes, np.nan, each.highest(stations[name]))
            for name in ("eirp_dbw", "eirp_dbw_mhz")
        }
        results = {
            **each.columns(),
            "coordinate_with": ["; ".join(keys) for keys in asked],
            **highest,
            "radius_km": radius_km,
            "open": stations.index.isin(self._open),
        }
        return with_results(stations, results)

    def _layer(self, name: str) -> GeoDataFrame:
        columns = ["row", "transmitter", "protects", "trigger_dbw_m2"]
        columns += [] if name == "zones" else ["administration", "name"]
        parts = [part for part in self._parts[name] if not part["geometry"].is_empty]
        areas = [shapes.area_km2(part["geometry"]) for part in parts]
        table = DataFrame(parts, columns=columns).assign(area_km2=np.array(areas, dtype=float))
        return GeoDataFrame(table, geometry=[part["geometry"] for part in parts], crs=4326)

    def _protection(self) -> Protection:
        """The trigger that decides."""
        trigger = self._triggers[0] if self._shown is None else self._shown.trigger
        frequency_ghz = self._transmitters["frequency_ghz"]
        return Protection(
            trigger.pfd_dbw_m2,
            "dB(W/m²)",
            trigger.bandwidth_mhz,
            Band.in_ghz(frequency_ghz.min(), frequency_ghz.max()),
            trigger.time_percent,
            name=f"trigger for the {trigger.protects}" if trigger.protects else "trigger",
            source=self._source or "",
        )

    def _within(self, radius_km: Floats) -> Condition:
        limited = sorted(self._limited)
        least_km = radius_km[limited].min()
        return within(
            least_km,
            f"Nothing is assessed beyond {least_km:g} km from "
            f"{listed(self._transmitters['name'][limited])}, where the pfd could still be above "
            f"the trigger. Give {_LARGER_RADIUS}.",
        )

    def _warn(self, table: DataFrame, radius_km: Floats) -> None:
        names = self._transmitters["name"]
        if self._open:
            notices.warn(
                f"The zone of {listed(names[sorted(self._open)])} is open: it reaches the radius "
                "of the study or the edge of the terrain, so administrations farther away may be "
                "affected. Give a larger --radius-km, and terrain to match."
            )
        gaps = table["name"][~table["assessed"].astype(bool)].unique()
        if len(gaps):
            notices.warn(
                f"Terrain is missing in or on the way to {listed(gaps, 8)}, so the pfd there may "
                "be above the trigger. `geoint geo tiles` names the tiles that are needed, and a "
                "second --dem fills the voids of the first."
            )

    def _finding(self, agreement: Agreement, table: DataFrame) -> str:
        over, unknown = agreement.having(Outcome.FAILS), agreement.having(Outcome.NOT_ASSESSED)
        clauses = []
        if over:
            excess_db = -agreement.judgement.known_margin_db
            clauses.append(
                f"agreement is needed from {in_words(over)}: the trigger is exceeded by up to "
                f"{excess_db:.1f} dB"
            )
        if unknown:
            clauses.append(
                f"terrain is missing, so agreement may be needed from {in_words(unknown)}"
            )
        if self._open:
            clauses.append("the zone is open, so territory farther away may be affected")
        if clauses:
            text = "; ".join(clauses)
            return text[0].upper() + text[1:]
        if table.empty:
            return "No agreement is needed: the trigger is not exceeded on foreign territory"
        worst = table.iloc[0]
        return (
            f"No agreement is needed: the highest pfd abroad, in {worst['name']}, is "
            f"{worst['deciding_margin_db']:.1f} dB under the trigger"
        )
