"""`geoint drs check`: hubs and subscriber stations against F.1509's limits."""

from dataclasses import dataclass, replace

import numpy as np
from geopandas import GeoDataFrame
from pandas import DataFrame, Series

from geoint.core import notices
from geoint.core.arrays import Bools, Floats
from geoint.core.errors import InputError, nearest_spelling
from geoint.core.wording import counted, listed
from geoint.earth.horizon import WIDEST_GAP_DEG, Horizons
from geoint.earth.terrain import HorizonSurvey
from geoint.files.horizon_tables import read_horizons
from geoint.framework import flags
from geoint.framework.geography import Region
from geoint.framework.layers import with_results
from geoint.framework.map_flags import Mapped
from geoint.framework.parameters import Numbers, Table, parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.methods.f1509.compliance import FINDINGS, Findings, Rules, check_stations
from geoint.methods.f1509.limits import AVOIDANCE_ABOVE_DBW_MHZ, AVOIDANCE_DEG
from geoint.methods.f1509.region import RegionCheck
from geoint.methods.f1509.shielding import TerrainCheck
from geoint.studies.common.terrain import Terrain, report_gaps
from geoint.studies.drs.check_figures import station_figures, station_map, station_paths
from geoint.studies.drs.eirp_map import eirp_map, typed_hub
from geoint.studies.drs.rules import Protection
from geoint.studies.drs.station_table import STATIONS, Transmitter, stations_of, with_flags

_SHOWN = [
    *("name", "kind", "passes", "clause", "margin_db"),
    *("worst_slot_deg", "separation_deg", "max_eirp_dbw_mhz"),
]


@dataclass(frozen=True, eq=False)
class _Siting:
    """What is known of each station's surroundings."""

    height_m: Floats
    measured: Horizons
    on_terrain: Bools
    survey: HorizonSurvey | None


class Check(Transmitter, Protection, Terrain, Region, Mapped):
    """Stations"""

    stations: Table | None = parameter(
        None,
        "a table with name, lat, lon, and any of kind, eirp_dbw_mhz, gain_dbi, sector_deg, "
        "azimuth_deg, elevation_deg or downtilt_deg, height_m, antenna_height_m, power_control_db "
        "and transmit_fraction",
        positional=True,
    )
    at: tuple[Numbers, ...] = parameter((), "a station typed as LAT,LON or LAT,LON,HEIGHT_M")
    station: str | None = parameter(None, "name of the station to plot (default: the worst)")
    horizon: Table | None = parameter(
        None, "measured horizons: azimuth_deg, elevation_deg, and name or lat and lon"
    )
    horizon_gap_deg: float = parameter(
        WIDEST_GAP_DEG,
        "no shielding is counted between measured azimuths further apart than this, degrees",
        standing="assumed",
        gt=0,
        le=360,
    )
    country: tuple[str, ...] = parameter(
        (), "with no stations, map the highest e.i.r.p. that a hub may use in this country"
    )
    grid_deg: float | None = parameter(
        None, "step of that map's grid, degrees (default: chosen for the region)", ge=0.001, le=5
    )

    flag_rules = flags.rules(
        flags.NotWith(
            ("country", "territory_of", "grid_deg"),
            ("stations", "at"),
            "because --within chooses among stations",
        ),
        flags.OnlyWith(("dem", "horizon", "station", "azimuth_deg", "kind"), ("stations", "at")),
        flags.OnlyWith(tuple(Terrain.model_fields), "dem"),
        flags.OnlyWith("horizon_gap_deg", "horizon"),
    )

    def siting(self, run: Run, frame: GeoDataFrame) -> _Siting:
        """Each station's height and horizon. A measured horizon is preferred to the terrain."""
        height_m, measured = frame["height_m"].to_numpy(), Horizons.open(len(frame))
        on_terrain, survey = np.zeros(len(frame), dtype=bool), None
        if self.horizon is not None:
            measured, taken_m = read_horizons(
                run.reader, self.horizon, frame, widest_gap_deg=self.horizon_gap_deg
            )
            height_m = np.fmax(height_m, taken_m)
        unmeasured = measured.profile < 0
        if self.dem:
            if not unmeasured.any():
                raise InputError(
                    "Every station has a measured horizon, so --dem would not be used."
                )
            antenna_m = np.full(len(frame), np.nan)
            survey, _, antenna_m[unmeasured] = self.stand_on_terrain(run, frame[unmeasured])
            on_terrain, height_m = ~np.isnan(antenna_m), np.fmax(height_m, antenna_m)
        elif self.horizon is not None and unmeasured.any():
            names = listed(frame["name"][unmeasured])
            notices.warn(f"No measured horizon is given for {names}, so no shielding is counted.")
        return _Siting(height_m, measured, on_terrain, survey)


@study(
    Check,
    example="geoint drs check data/inputs/stations.csv",
    main=("stations", "at", "eirp_dbw_mhz", "elevation_deg", "dem", "horizon", "country"),
    chunked=True,
)
def drs_check(p: Check, run: Run) -> Result:
    """Check hubs and subscriber stations against the limits of F.1509 (25.25 to 27.5 GHz).

    Hubs must meet recommends 1.1, 1.2 and 1.3, and subscriber stations recommends 2. Each
    protected position is taken at its worst elevation between the two extremes of refraction.
    --dem or --horizon gives a local horizon, which can hide a position. Each station gets a
    verdict, the clause that limits it, its margin and the highest e.i.r.p. that would pass.
    --within keeps only the stations inside it.

    With no stations, --country, --territory-of or --within gives a map of the highest e.i.r.p.
    that a hub may use.
    """
    if p.stations is None and not p.at:
        if (region := run.region(p.country, p.territory_of)) is None:
            raise InputError("Give a table of stations, --at LAT,LON, or --country for a map.")
        rules = p.read_rules(run, Series([False]))
        hub = typed_hub({name: getattr(p, name) for name in Transmitter.model_fields}, rules)
        work = RegionCheck(hub, rules, region, p.grid_deg)
        run.resolve(grid_deg=work.step_deg)
        allowed = work.merge(run.chunks("Places", work.chunk, work.chunk_count))
        return eirp_map(run, allowed, hub, rules, run.region_name(p.country, p.territory_of))
    frame = with_flags(run.points(STATIONS, p.stations, p.at), run.flags)
    frame = run.keep_within(frame, "stations")
    rules = p.read_rules(run, frame["kind"] == "subscriber")
    siting = p.siting(run, frame)
    stations, defaults = stations_of(frame, rules, siting.height_m)
    findings = check_stations(stations, rules, siting.measured)
    findings, gaps = _behind_terrain(run, frame, findings, rules, siting)
    layer = _layer(frame, findings, siting, {**gaps, "defaults": defaults.to_numpy()})
    _warn_of_pointing(layer["name"][findings.points_near_arc])

    worst_first = layer.sort_values("margin_db", kind="stable")
    row = _row_named(layer, p.station) if p.station else int(worst_first.index[0])
    sky = station_paths(
        layer.iloc[row], stations[row : row + 1], rules, _horizon_of(row, layer, siting)
    )
    verdict = _verdict(worst_first, int(frame["eirp_dbw_mhz"].isna().sum()))
    return Result(
        verdict=verdict,
        summary={
            "passes": layer["passes"].all(),
            "stations_checked": len(layer),
            "stations_failing": (~layer["passes"]).sum(),
            "slots_deg": rules.slots_deg,
            "stations": DataFrame(layer[_SHOWN]),
        },
        layers={"stations": layer},
        tables={"stations": DataFrame(layer.drop(columns="geometry")), "slots": sky.slots},
        brief=DataFrame(worst_first[_SHOWN]),
        figures={"map": station_map(worst_first, rules), **station_figures(sky)},
    )


def _behind_terrain(
    run: Run, frame: DataFrame, findings: Findings, rules: Rules, siting: _Siting
) -> tuple[Findings, dict[str, Floats]]:
    """The findings with those of the stations on the terrain model put in, and its gaps."""
    if siting.survey is None:
        return findings, {}
    work = TerrainCheck(findings.stations[siting.on_terrain], rules, siting.survey)
    parts = list(run.chunks("Horizons", work, work.parts))
    gaps = {name: np.full(len(frame), np.nan) for name in ("void_km", "outside_km")}
    columns = {name: getattr(findings, name).copy() for name in FINDINGS}
    for name, column in (columns | gaps).items():
        column[siting.on_terrain] = np.concatenate([part[name] for part in parts])
    report_gaps(frame["name"], gaps["void_km"], gaps["outside_km"], siting.survey.radius_km)
    return replace(findings, **columns), gaps


def _horizon_of(row: int, layer: DataFrame, siting: _Siting) -> Horizons:
    if siting.survey is None or not siting.on_terrain[row]:
        return siting.measured[row : row + 1]
    found = siting.survey.horizon(**layer.iloc[row][["lat", "lon", "height_m"]])
    return Horizons.from_table(
        [0], profile=0, azimuth_deg=siting.survey.azimuths_deg, elevation_deg=found.elevation_deg
    )


def _layer(
    frame: GeoDataFrame, findings: Findings, siting: _Siting, extra: dict[str, np.ndarray]
) -> GeoDataFrame:
    """The user's table with the values that were used, and the results. A margin is blank where
    its clause does not apply or protects nothing in sight."""
    stations, is_dish = findings.stations, findings.stations.is_subscriber

    def finite(values: Floats) -> Floats:
        return np.where(np.isfinite(values), values, np.nan)

    def margin(allowed: Floats) -> Floats:
        return finite(np.round(allowed - stations.eirp_dbw_mhz, 8) + 0.0)

    used = frame.assign(
        height_m=np.round(1000 * stations.height_km, 6),
        eirp_dbw_mhz=stations.eirp_dbw_mhz,
        elevation_deg=stations.elevation_deg,
        gain_dbi=frame["gain_dbi"].mask(
            ["gain_dbi" in names for names in extra["defaults"]], stations.gain_dbi
        ),
        sector_deg=frame["sector_deg"].mask(is_dish),
    )
    horizon = np.where(siting.on_terrain, "terrain", "sea")
    results = {
        "passes": findings.passes,
        "clause": findings.clause,
        "margin_db": finite(findings.margin_db),
        "max_eirp_dbw_mhz": finite(findings.max_eirp_dbw_mhz),
        "worst_slot_deg": findings.worst_slot_deg,
        "separation_deg": findings.separation_deg,
        "slot_azimuth_deg": findings.slot_azimuth_deg,
        "slot_elevation_deg": findings.slot_elevation_deg,
        "slots_visible": findings.slots_visible.astype(int),
        "slot_margin_db": margin(findings.slot_dbw_mhz),
        "rain_margin_db": margin(findings.rain_dbw_mhz),
        "envelope_margin_db": margin(np.where(is_dish, np.inf, findings.elsewhere_dbw_mhz)),
        "arc_margin_db": margin(np.where(is_dish, findings.elsewhere_dbw_mhz, np.inf)),
        "arc_separation_deg": findings.arc_separation_deg,
        "horizon": np.where(siting.measured.profile >= 0, "measured", horizon),
    }
    return with_results(used, results | extra)


def _warn_of_pointing(names: Series) -> None:
    if len(names):
        notices.warn(
            f"{listed(names)}: the e.i.r.p. is above {AVOIDANCE_ABOVE_DBW_MHZ:+g} dB(W/MHz) and "
            f"the beam is within {AVOIDANCE_DEG:g}° of the geostationary arc. See Table 21-1 of "
            "the Radio Regulations (second-hand). That table is not part of this verdict."
        )


def _row_named(layer: DataFrame, name: str) -> int:
    """The worst of the stations of that name."""
    margins = layer["margin_db"][layer["name"].str.casefold() == name.casefold()]
    if margins.empty:
        raise InputError(f"No station is named {name!r}.{nearest_spelling(name, layer['name'])}")
    return int(margins.fillna(np.inf).idxmin())


def _verdict(worst_first: DataFrame, without_eirp: int) -> str:
    worst, count = worst_first.iloc[0], len(worst_first)
    failing, clause = (
        int((~worst_first["passes"]).sum()),
        f"recommends {worst['clause'].split()[0]}",
    )
    if failing:
        lead = (
            f"{failing:,} of {count:,} stations {'fails' if failing == 1 else 'fail'}; the worst, "
        )
        who = f"{lead}{worst['name']}," if count > 1 else worst["name"]
        text = f"{who} exceeds {clause} by {-worst['margin_db']:.2f} dB"
    else:
        text = f"All {count:,} stations pass" if count > 1 else f"{worst['name']} passes"
        if worst["clause"] == "none":
            text += ": no part of the arc is in sight"
        else:
            text += f"; the least margin is {worst['margin_db']:.2f} dB, under {clause}"
    if without_eirp:
        text += f" (no e.i.r.p. for {counted(without_eirp, 'station')}, so the reference is used)"
    return f"{text}."
