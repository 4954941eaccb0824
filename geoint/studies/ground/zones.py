"""`geoint ground zones`: where a transmitter on the ground would exceed a site's threshold."""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import shapely
from pandas import DataFrame

from geoint.core import limits
from geoint.core.errors import InputError
from geoint.core.wording import counted, listed
from geoint.earth.surroundings import Surroundings
from geoint.framework.map_flags import Mapped
from geoint.framework.parameters import parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.methods.ground import MapGrid
from geoint.methods.ground.doubt import settled
from geoint.methods.ground.grid import LARGEST_RADIUS_KM
from geoint.methods.ground.least_map import LeastMapper
from geoint.radio.band import Band
from geoint.radio.judgement import Condition
from geoint.radio.protection import Protection
from geoint.studies.common.sites import in_band
from geoint.studies.common.surroundings import SurroundingsFlags
from geoint.studies.ground import cells, common, radius, zones_figures, zones_findings
from geoint.studies.ground.conditions import path_conditions
from geoint.studies.ground.heights import antenna_heights_m, require_terrain
from geoint.studies.ground.sites import SiteFlags, with_ra769
from geoint.studies.ground.zones_figures import SiteZone


class GroundZones(SiteFlags, common.PathFlags, SurroundingsFlags, Mapped):
    """The transmitter and the map"""

    frequency_ghz: common.Frequency = parameter(..., "frequency, from 0.1 to 50 GHz")
    eirp_dbw: float = parameter(
        ...,
        "the transmitter's e.i.r.p. towards the site, within the threshold's bandwidth, dBW",
        ge=-300,
        le=200,
    )
    tx_gain_dbi: float = parameter(
        0.0,
        "the part of that e.i.r.p. which is antenna gain, dBi; it affects only troposcatter",
        ge=-100,
        le=100,
    )
    radius_km: float | None = parameter(
        None,
        "how far from each site to look, km (default: as far as the threshold can be exceeded and "
        "the terrain goes, up to 200 km; up to 500 km with no terrain)",
        ge=0.1,
        le=LARGEST_RADIUS_KM,
    )
    cell_m: float | None = parameter(
        None, "size of the map's cells, m (default: that of the terrain's)", ge=1, le=50_000
    )


@study(
    GroundZones,
    example="geoint ground zones --site Effelsberg --frequency-ghz 1.4135 --eirp-dbw -60",
    main=("site", "sites", "at", "dem", "threshold_dbw", "tx_antenna_height_m", "radius_km"),
    hidden=("within",),
    chunked=True,
)
def ground_zones(p: GroundZones, run: Run) -> Result:
    """Draw where a transmitter on the ground would exceed a site's threshold (P.452).

    One transmitter is tried in every cell of a map round each site, over the terrain of
    --dem. The threshold is that of RA.769 for radio astronomy, or your own for any other
    receiver. Ground with no terrain is shown as not assessed, and is never taken as
    safe. Several transmitters add up: check them with `ground check`.
    """
    run.flags.refuse("within", "on these zones, which are drawn whole")
    if not (p.site or p.at or p.sites is not None):
        raise InputError("Say what to protect, with --site NAME, --sites FILE or --at LAT,LON.")
    sites = in_band(p.receiving_sites(run), p.frequency_ghz).reset_index(drop=True)
    if sites.empty:
        raise InputError(
            f"No site observes at {p.frequency_ghz:g} GHz, so there is no zone to draw."
        )
    by_ra769 = sites["threshold_dbw"].isna()
    if by_ra769.any():
        sites = with_ra769(sites, p.ra769(p.frequency_ghz))
    protections = [
        Protection(
            site.threshold_dbw,
            "dBW",
            site.bandwidth_mhz,
            Band.around(1000 * p.frequency_ghz),
            p.time_percent,
            source="RA.769" if by_ra769[site.Index] else "",
        )
        for site in sites.itertuples()
    ]
    allowed_dbw = (sites["threshold_dbw"] - sites["gain_dbi"]).tolist()
    needed_db = [p.eirp_dbw - allowed for allowed in allowed_dbw]

    model, conditions = common.read_other_model(run), p.conditions()
    if model is not None:
        run.flags.refuse("tx_gain_dbi", f"with the loss model {model.name}")
    rests_on = path_conditions(
        run, tx_height_is_blank=True, rx_height_is_blank=sites["antenna_height_m"].isna().any()
    )
    reaches = [
        radius.StationReach(needed, p.frequency_ghz, conditions, model, site.lat, site.lon)
        for needed, site in zip(needed_db, sites.itertuples(), strict=True)
    ]
    surroundings = Surroundings()
    if model is None:
        widest_km = _radius_km(p, max(reach.unshielded_km for reach in reaches))
        read_km = radius.terrain_km(widest_km, p.cell_m)
        surroundings = p.surroundings(run, lat=sites["lat"], lon=sites["lon"], radius_km=read_km)
        require_terrain(sites, surroundings)
    masts_m = antenna_heights_m(sites, None if model else surroundings, p.rx_antenna_height_m)
    sites = sites.assign(antenna_height_m=masts_m)
    radius_km, limited = _choose_radius(p, sites, reaches, surroundings)
    cell_km = cells.cell_km(p.cell_m, radius_km, surroundings)
    rests_on = [*limited, *cells.coarse_cells(cell_km, surroundings), *rests_on]

    grids = [
        MapGrid.around(lat=site.lat, lon=site.lon, radius_km=radius_km, cell_km=cell_km)
        for site in sites.itertuples()
    ]
    limits.MAP_CELLS.check(
        sum(grid.lat.size * grid.lon.size for grid in grids),
        f"The maps of {counted(len(sites), 'site')}",
        "Study fewer sites at a time, or give a smaller --radius-km or a larger --cell-m.",
    )

    zones = []
    for i, site in enumerate(sites.itertuples()):
        mapper = LeastMapper(
            grids[i],
            surroundings,
            p.frequency_ghz,
            conditions,
            p.tx_antenna_height_m,
            site.antenna_height_m,
            p.tx_gain_dbi,
            site.gain_dbi,
            model,
        )
        label = f"Loss map {i + 1} of {len(sites)}"
        rough = mapper.least_map(run.chunks(label, mapper.sector, mapper.sector_count))
        found = settled(mapper, rough, needed_db[i], partial(run.chunks, f"{label}, exact paths"))
        zones.append(SiteZone(site.name, i + 1, *found, protections[i], allowed_dbw[i], p.eirp_dbw))

    table = zones_findings.site_table(run, sites, zones)
    layers = zones_findings.gis_layers(run, sites, table, zones)
    zones_findings.warn_of_limits(table)
    run.warn_of_near_borders(shapely.GeometryCollection([one.zone.outline for one in zones]))
    summary: dict[str, Any] = {
        "subtitle": zones_figures.subtitle_of(zones),
        "conditions": [condition.sentence for condition in rests_on],
        "frequency_ghz": p.frequency_ghz,
        "eirp_dbw": p.eirp_dbw,
        "time_percent": p.time_percent,
        "radius_km": radius_km,
        "cell_m": 1000 * cell_km,
        "max_distance_km": table["max_distance_km"].max(),
        "open": bool(table["open"].any()),
        **{key: sorted(set().union(*table[key])) for key in zones_findings.LIST_COLUMNS},
        "sites": table,
        "recommendation": common.EDITION if model is None else f"the loss model {model.name}",
    }
    case = (
        f"One transmitter of {p.eirp_dbw:g} dBW e.i.r.p., {p.tx_antenna_height_m:g} m above ground."
    )
    if p.worst_month:
        case += " The percentage of time is of the worst month."
    verdict = zones_findings.verdict_of(table, rests_on)
    findings = [zones_findings.verdict_of(table.iloc[[i]], rests_on) for i in range(len(table))]
    figures = zones_figures.figures(verdict, findings, case, zones, layers, surroundings)
    flat = table.assign(**{key: table[key].map("; ".join) for key in zones_findings.LIST_COLUMNS})
    tables = {"sites": flat, "distance_by_azimuth": zones_findings.azimuth_table(zones)}
    brief = flat.sort_values("max_distance_km", ascending=False, kind="stable")[_BRIEF]
    fields = {name: field for one in zones for name, field in one.fields().items()}
    result = Result(verdict, summary, layers, tables, brief, figures, fields)
    return replace(result, default_formats=("geotiff",))


def _radius_km(p: GroundZones, reach_km: float) -> float:
    # A loss model of the user's own has no known reach, and should not get the widest map.
    is_quick = not p.dem and not p.clutter and np.isfinite(reach_km)
    most_km = radius.MOST_WITHOUT_TERRAIN_KM if is_quick else radius.USUAL_MOST_KM
    return radius.radius_km(p.radius_km, _ROOM * reach_km, p.cell_m, most_km)


def _choose_radius(
    p: GroundZones, sites: DataFrame, reaches: list[radius.StationReach], surroundings: Surroundings
) -> tuple[float, list[Condition]]:
    """One radius for all the sites, and a condition if places beyond it could exceed."""
    reach_km, wanted_km = np.empty((2, len(sites)))
    for i, reach in enumerate(reaches):
        antennas_m = sites["antenna_height_m"][i], p.tx_antenna_height_m
        reach_km[i] = wanted_km[i] = reach.km(surroundings, antennas_m)
        if p.radius_km is None:
            wanted_km[i] = min(
                reach_km[i], reach.worth_mapping_km(surroundings, antennas_m) / _ROOM
            )
    radius_km = _radius_km(p, wanted_km.max())
    is_limited = reach_km > radius_km
    if not is_limited.any():
        return radius_km, []
    whom = listed(sites["name"][is_limited])
    return radius_km, [radius.looked_within(radius_km, reach_km.max(), whom)]


_ROOM = 1.05  # so that a zone closes inside its map
_BRIEF = ["name", "threshold_dbw", "max_distance_km", "area_km2", "open", "administrations"]
