"""`geoint drs check`: hubs and subscriber stations against F.1509's limits."""

from typing import Literal

from pandas import DataFrame, Series

from geoint import shapes
from geoint.core.errors import InputError
from geoint.drawing.plots.relay import LEVEL_UNIT
from geoint.earth.horizon import WIDEST_GAP_DEG
from geoint.framework import flags
from geoint.framework import radio_flags as radio
from geoint.framework.geography import Region, left_outside
from geoint.framework.map_flags import Mapped
from geoint.framework.parameters import Model, Numbers, Table, parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.methods.f1509.limits import Limits
from geoint.methods.f1509.region import RegionCheck
from geoint.methods.f1509.relay import PROTECTED_SLOTS_DEG
from geoint.methods.f1509.stations import SECTOR_DEG
from geoint.radio.judgement import Condition, Outcome, rounded_down
from geoint.studies.common.terrain import Terrain
from geoint.studies.drs.check_figures import allowed_field, region_map, station_figures, station_map
from geoint.studies.drs.check_findings import (
    SHOWN,
    judge_stations,
    region_verdict,
    row_named,
    station_layer,
    station_paths,
    station_verdict,
)
from geoint.studies.drs.check_inputs import (
    STATIONS,
    read_rules,
    read_siting,
    station_conditions,
    stations_of,
    typed_hub,
    with_flags,
)
from geoint.studies.drs.common import Slots

_LIMITS = Limits()


class Transmitter(Model):
    """The station (these fill a table's blank cells)"""

    kind: Literal["hub", "subscriber"] = parameter(
        "hub", "whether it is a hub or a subscriber station"
    )
    eirp_dbw_mhz: float | None = parameter(
        None,
        f"clear-sky e.i.r.p. at the beam's peak, {LEVEL_UNIT} (default: 8 for a hub; for a "
        "subscriber station, its limit)",
        ge=-100,
        le=100,
    )
    gain_dbi: float | None = parameter(
        None, "peak gain, dBi (default: 15 for a hub, 30 for a subscriber station)", ge=0, le=70
    )
    sector_deg: float = parameter(SECTOR_DEG, "a hub's width in azimuth, degrees", ge=1, le=360)
    azimuth_deg: float | None = parameter(
        None, "a subscriber station's azimuth, degrees (default: the worst)", ge=-180, le=360
    )
    elevation_deg: float | None = parameter(
        None, "the beam's elevation, degrees; negative for downtilt (default: 0)", ge=-90, le=90
    )
    height_m: float | None = parameter(
        None,
        "antenna height above sea level, m (default: from --dem, or else 500)",
        ge=-500,
        le=6000,
    )
    power_control_db: float = parameter(
        0.0, "the most that power control adds in rain, dB", ge=0, le=60
    )
    transmit_fraction: float = parameter(
        1.0, "share of the time that a time-division hub transmits (Note 3)", gt=0, le=1
    )


class Restrictions(Model):
    """Positions, antennas and limits"""

    slot: Slots = parameter(
        PROTECTED_SLOTS_DEG,
        "longitude of a position to protect (default: all, which means the 37 of F.1509 Note 1)",
    )
    hub_antenna: radio.PatternChoice = parameter(
        "sector", radio.pattern_help("the hubs' pattern, against the angle above the beam's axis")
    )
    subscriber_antenna: radio.RoundPatternChoice = parameter(
        "f699", radio.pattern_help("the subscriber stations' pattern", is_round=True)
    )
    hub_slot_dbw_mhz: float = parameter(
        _LIMITS.hub_slot_dbw_mhz,
        f"limit of recommends 1.1 toward a protected position, up to 20°, {LEVEL_UNIT}",
    )
    hub_envelope_dbw_mhz: float = parameter(
        _LIMITS.hub_envelope_dbw_mhz,
        f"limit of recommends 1.2 in any direction, up to 5°, {LEVEL_UNIT}",
    )
    hub_rain_dbw_mhz: float = parameter(
        _LIMITS.hub_rain_dbw_mhz,
        f"limit of recommends 1.3, with power control in rain, {LEVEL_UNIT}",
    )
    subscriber_slot_dbw_mhz: float = parameter(
        _LIMITS.subscriber_slot_dbw_mhz,
        f"F.1249's limit toward a protected position, {LEVEL_UNIT}",
        standing="unverified",
    )
    subscriber_rain_dbw_mhz: float = parameter(
        _LIMITS.subscriber_rain_dbw_mhz,
        f"F.1249's limit toward a protected position, with power control in rain, {LEVEL_UNIT}",
        standing="unverified",
    )
    subscriber_arc_dbw_mhz: float = parameter(
        _LIMITS.subscriber_arc_dbw_mhz,
        f"F.1249's limit toward the rest of the arc, {LEVEL_UNIT}",
        standing="unverified",
    )


class Check(Transmitter, Restrictions, Terrain, Region, Mapped):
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
        return _check_region(p, run)
    table = with_flags(run.points(STATIONS, p.stations, p.at), run.flags, Transmitter.model_fields)
    frame = run.keep_within(table, "stations")
    rules = read_rules(run, frame["kind"] == "subscriber")
    siting = read_siting(run, frame, p.stand_on_terrain)
    stations, blanks = stations_of(frame, rules, siting.height_m)

    findings, judgement, gaps = judge_stations(run, frame["name"], stations, rules, siting)
    not_given = blanks.assign(height_m=~siting.has_own_height)
    judgement = judgement.provided(
        *station_conditions(frame["name"].tolist(), not_given, rules),
        *left_outside(len(table), len(frame), "stations"),
    )

    layer = station_layer(frame, findings, judgement, siting, blanks, gaps)
    worst_first = layer.iloc[judgement.worst_first()]
    verdict = station_verdict(worst_first, judgement, rules.limits)
    row = row_named(worst_first, p.station) if p.station else int(worst_first.index[0])
    horizon, kindest_db = siting.horizon(row, layer), judgement.known_margin_db[row]
    sky = station_paths(layer.iloc[row], stations[row : row + 1], rules, horizon, kindest_db)
    return Result(
        verdict=verdict.sentence,
        summary={
            **verdict.summary,
            "stations_checked": len(layer),
            "stations_failing": (~judgement.passes).sum(),
            "stations_not_assessed": (judgement.outcome == Outcome.NOT_ASSESSED).sum(),
            "slots_deg": rules.slots_deg,
            "stations": DataFrame(layer[[*SHOWN, "passes", "deciding_margin_db"]]),
        },
        layers={"stations": layer},
        tables={"stations": DataFrame(layer.drop(columns="geometry")), "slots": sky.slots},
        brief=DataFrame(worst_first[SHOWN]),
        figures={"map": station_map(worst_first, rules, verdict), **station_figures(sky)},
    )


def _check_region(p: Check, run: Run) -> Result:
    """The highest e.i.r.p. that one hub may use, at every place in a region."""
    region = run.region(p.country, p.territory_of)
    if region is None:
        raise InputError("Give a table of stations, --at LAT,LON, or --country for a map.")
    rules = read_rules(run, Series([False]))
    hub, blanks = typed_hub(run, Transmitter.model_fields, rules)
    work = RegionCheck(hub, rules, region, p.grid_deg)
    run.resolve(grid_deg=work.step_deg)
    allowed = work.merge(run.chunks("Places", work.chunk, work.chunk_count))

    eirp, whole = hub.eirp_dbw_mhz[0], allowed.whole_decibels
    exceedance = run.zone_layer([allowed.failing_zone(eirp)], {"eirp_dbw_mhz": eirp})
    bands = run.zone_layer([*map(allowed.failing_zone, whole)], {"below_dbw_mhz": whole})
    failing_percent = 100 * exceedance["area_km2"].sum() / shapes.area_km2(region)
    where = run.region_name(p.country, p.territory_of)
    judgement = allowed.judge(eirp).provided(*station_conditions(["the hub"], blanks, rules))
    if judgement.passes:
        sentence = "A place between the nodes can allow less. Check a real site as a station."
        judgement = judgement.provided(Condition(f"on a {work.step_deg:g}° grid", sentence))
    verdict = region_verdict(allowed, judgement, hub, rules, where, failing_percent)
    field = allowed_field(allowed, p.eirp_dbw_mhz)
    return Result(
        verdict=verdict.sentence,
        summary={
            **verdict.summary,
            "eirp_dbw_mhz": eirp,
            "lowest_max_eirp_dbw_mhz": float(rounded_down(allowed.lowest_dbw_mhz, is_a_limit=True)),
            "highest_max_eirp_dbw_mhz": float(
                rounded_down(allowed.highest_dbw_mhz, is_a_limit=True)
            ),
            "lowest_lat": allowed.lowest_lat,
            "lowest_lon": allowed.lowest_lon,
            "area_failing_percent": failing_percent,
            **run.exceedance_summary(exceedance),
            "slots_deg": rules.slots_deg,
            "stations": [],
        },
        layers={"exceedance": exceedance, "max_eirp": bands},
        brief=DataFrame(bands[["below_dbw_mhz", "area_km2"]]),
        figures={"map": region_map(field, region, hub, rules, verdict)},
        fields={"max_eirp": field},
    )
