"""Made from the parameter models by `make docs`. Do not edit."""

from collections.abc import Sequence
from os import PathLike
from typing import Any, Literal, TypeAlias

import numpy
import pandas

from geoint.version import __version__ as __version__
from geoint.core.notices import Assumption as Assumption
from geoint.core.notices import GeointWarning as GeointWarning
from geoint.core.errors import InputError as InputError
from geoint.core.notices import Notices as Notices
from geoint.framework.result import Result as Result
from geoint.core.notices import collect as _collect_notices
from geoint.studies.demo import demo as demo
from geoint.framework.study import run as run

_File: TypeAlias = str | PathLike[str]
_Array: TypeAlias = numpy.ndarray[Any, Any] | pandas.Series

collect_notices = _collect_notices

def ras_check(
    platforms: _File | pandas.DataFrame | None = ...,
    *,
    at: str | Sequence[float] | Sequence[str | Sequence[float]] = ...,
    sites: _File | pandas.DataFrame | None = ...,
    site: str | Sequence[str] = ...,
    separation_km: float = ...,
    threshold_dbw_m2_mhz: float = ...,
    telescope_gain_dbi: float = ...,
    off_axis_deg: float | None = ...,
    scintillation_db: float = ...,
    scintillation_ghz: float = ...,
    scintillation_floor_deg: float = ...,
    aperture_factor: float = ...,
    altitude_km: float = ...,
    eirp_dbw: float = ...,
    bandwidth_mhz: float = ...,
    feeder_loss_db: float = ...,
    filter_db: float = ...,
    array_factor: float = ...,
    station_keeping_km: float = ...,
    within: _File | pandas.DataFrame | None = ...,
    borders: _File | pandas.DataFrame | None = ...,
    extent: str | Sequence[float] | None = ...,
    projection: str = ...,
    column: str | Sequence[str] = ...,
    unit: str | Sequence[str] = ...,
    sheet: str | Sequence[str] = ...,
    crs: str | Sequence[str] = ...,
    encoding: str | None = ...,
    decimal: str | None = ...,
    client: Any = ...,
) -> Result:
    """Check high-altitude platforms against radio astronomy sites (F.1819).

    A site passes if every platform's nadir is more than 50 km away and the platforms
    in sight, added in power and with scintillation, stay under the harmful level.
    --within leaves out the platforms outside it; every site stays protected.

    `help(geoint.ras_check)` gives each argument.
    """

def ras_zones(
    *,
    country: str | Sequence[str] = ...,
    sites: _File | pandas.DataFrame | None = ...,
    site: str | Sequence[str] = ...,
    separation_km: float = ...,
    threshold_dbw_m2_mhz: float = ...,
    telescope_gain_dbi: float = ...,
    off_axis_deg: float | None = ...,
    scintillation_db: float = ...,
    scintillation_ghz: float = ...,
    scintillation_floor_deg: float = ...,
    aperture_factor: float = ...,
    altitude_km: float = ...,
    eirp_dbw: float = ...,
    bandwidth_mhz: float = ...,
    feeder_loss_db: float = ...,
    filter_db: float = ...,
    array_factor: float = ...,
    station_keeping_km: float = ...,
    within: _File | pandas.DataFrame | None = ...,
    borders: _File | pandas.DataFrame | None = ...,
    extent: str | Sequence[float] | None = ...,
    projection: str = ...,
    column: str | Sequence[str] = ...,
    unit: str | Sequence[str] = ...,
    sheet: str | Sequence[str] = ...,
    crs: str | Sequence[str] = ...,
    encoding: str | None = ...,
    decimal: str | None = ...,
    client: Any = ...,
) -> Result:
    """Draw the zones that high-altitude platforms must keep out of (F.1819).

    Each site gets its separation circle and the region where one platform would exceed
    the harmful level, with scintillation. With --country or --within, the sites whose
    zones reach that region are kept, foreign ones too, and the rest of the region is
    where a platform may stand. Several platforms add up: check them with `ras check`.

    `help(geoint.ras_zones)` gives each argument.
    """

def drs_scan(
    *,
    slot: float | str | Sequence[float | str] | _Array,
    step_deg: float = ...,
    worst_case_db: float = ...,
    study: Literal["A", "B"] = ...,
    eirp_dbw_mhz: float | None = ...,
    threshold_dbw_mhz: float | None = ...,
    relay_gain_dbi: float = ...,
    side_lobe_db: float = ...,
    hub_pattern: Literal["table1", "eq7"] = ...,
    hub_k: float | None = ...,
    hub_height_km: float = ...,
    frequency_ghz: float = ...,
    polarisation_loss_db: float = ...,
    cities: _File | pandas.DataFrame | None = ...,
    year: int | None = ...,
    min_population: float = ...,
    cell_radius_km: float = ...,
    deployment_factor: float = ...,
    within: _File | pandas.DataFrame | None = ...,
    borders: _File | pandas.DataFrame | None = ...,
    extent: str | Sequence[float] | None = ...,
    projection: str = ...,
    column: str | Sequence[str] = ...,
    unit: str | Sequence[str] = ...,
    sheet: str | Sequence[str] = ...,
    crs: str | Sequence[str] = ...,
    encoding: str | None = ...,
    decimal: str | None = ...,
    client: Any = ...,
) -> Result:
    """Scan a relay satellite's beam over the Earth's hub networks (F.1509, spatial study).

    Gives the peak on the Recommendation's grid and the true peak, the ground aim points
    at which the threshold is exceeded, and the worst-case regions with the cities that
    cause them. --within keeps the cities inside it, and cuts the zones to it.

    `help(geoint.drs_scan)` gives each argument.
    """

def drs_track(
    *,
    slot: float | str | Sequence[float | str] | _Array,
    days: float | None = ...,
    step_s: float | None = ...,
    time_percent: float = ...,
    orbit: str | _File | None = ...,
    altitude_km: float | None = ...,
    inclination_deg: float | None = ...,
    apogee_km: float | None = ...,
    perigee_deg: float = ...,
    node_lon_deg: float | str = ...,
    phase_deg: float = ...,
    satellite: str | Sequence[float] | Sequence[str | Sequence[float]] = ...,
    start: str | Sequence[float] | None = ...,
    max_age_days: float = ...,
    study: Literal["A", "B"] = ...,
    eirp_dbw_mhz: float | None = ...,
    threshold_dbw_mhz: float | None = ...,
    relay_gain_dbi: float = ...,
    side_lobe_db: float = ...,
    hub_pattern: Literal["table1", "eq7"] = ...,
    hub_k: float | None = ...,
    hub_height_km: float = ...,
    frequency_ghz: float = ...,
    polarisation_loss_db: float = ...,
    cities: _File | pandas.DataFrame | None = ...,
    year: int | None = ...,
    min_population: float = ...,
    cell_radius_km: float = ...,
    deployment_factor: float = ...,
    within: _File | pandas.DataFrame | None = ...,
    borders: _File | pandas.DataFrame | None = ...,
    extent: str | Sequence[float] | None = ...,
    projection: str = ...,
    column: str | Sequence[str] = ...,
    unit: str | Sequence[str] = ...,
    sheet: str | Sequence[str] = ...,
    crs: str | Sequence[str] = ...,
    encoding: str | None = ...,
    decimal: str | None = ...,
    client: Any = ...,
) -> Result:
    """Interference from city hubs over time, while a relay satellite follows a user satellite.

    F.1509 Annex 1 §2.2. An orbit runs from one northward equator crossing to the next, and is over
    if the threshold is exceeded for more than 0.1 % of it. With no orbit given, the user is the
    space station. With several slots, the plots and the summary's first keys are the worst one's.
    --within keeps only the cities inside it.

    `help(geoint.drs_track)` gives each argument.
    """

def drs_pocs(
    *,
    days: float = ...,
    step_s: float = ...,
    eirp_dbw_mhz: float = ...,
    threshold_dbw_mhz: float = ...,
    time_percent: float = ...,
    low_gain_dbi: float = ...,
    high_gain_dbi: float = ...,
    beamwidth_deg: float = ...,
    orbit: str | _File | None = ...,
    altitude_km: float | None = ...,
    inclination_deg: float | None = ...,
    apogee_km: float | None = ...,
    perigee_deg: float = ...,
    node_lon_deg: float | str = ...,
    phase_deg: float = ...,
    satellite: str | Sequence[float] | Sequence[str | Sequence[float]] = ...,
    start: str | Sequence[float] | None = ...,
    max_age_days: float = ...,
    hub_pattern: Literal["table1", "eq7"] = ...,
    hub_k: float | None = ...,
    hub_height_km: float = ...,
    frequency_ghz: float = ...,
    polarisation_loss_db: float = ...,
    cities: _File | pandas.DataFrame | None = ...,
    year: int | None = ...,
    min_population: float = ...,
    cell_radius_km: float = ...,
    deployment_factor: float = ...,
    within: _File | pandas.DataFrame | None = ...,
    borders: _File | pandas.DataFrame | None = ...,
    extent: str | Sequence[float] | None = ...,
    projection: str = ...,
    column: str | Sequence[str] = ...,
    unit: str | Sequence[str] = ...,
    sheet: str | Sequence[str] = ...,
    crs: str | Sequence[str] = ...,
    encoding: str | None = ...,
    decimal: str | None = ...,
    client: Any = ...,
) -> Result:
    """Interference from city hubs into proximity operations links (POCS) in low orbit.

    F.1509 Annex 1 §6: an all-round antenna, and a beam along the direction of flight. With no orbit
    given, both of the Recommendation's are run: iss and shuttle. --within keeps only the cities
    inside it.

    `help(geoint.drs_pocs)` gives each argument.
    """

def drs_check(
    stations: _File | pandas.DataFrame | None = ...,
    *,
    at: str | Sequence[float] | Sequence[str | Sequence[float]] = ...,
    station: str | None = ...,
    horizon: _File | pandas.DataFrame | None = ...,
    horizon_gap_deg: float = ...,
    country: str | Sequence[str] = ...,
    grid_deg: float | None = ...,
    kind: Literal["hub", "subscriber"] = ...,
    eirp_dbw_mhz: float | None = ...,
    gain_dbi: float | None = ...,
    sector_deg: float = ...,
    azimuth_deg: float | None = ...,
    elevation_deg: float | None = ...,
    height_m: float | None = ...,
    power_control_db: float = ...,
    transmit_fraction: float = ...,
    slot: float | str | Sequence[float | str] | _Array = ...,
    hub_antenna: str | _File = ...,
    subscriber_antenna: str | _File = ...,
    hub_slot_dbw_mhz: float = ...,
    hub_envelope_dbw_mhz: float = ...,
    hub_rain_dbw_mhz: float = ...,
    subscriber_slot_dbw_mhz: float = ...,
    subscriber_rain_dbw_mhz: float = ...,
    subscriber_arc_dbw_mhz: float = ...,
    dem: _File | Sequence[_File] = ...,
    dem_unit: Literal["m", "ft"] | None = ...,
    antenna_height_m: float = ...,
    radius_km: float = ...,
    k_factor: float = ...,
    azimuth_step_deg: float = ...,
    within: _File | pandas.DataFrame | None = ...,
    borders: _File | pandas.DataFrame | None = ...,
    extent: str | Sequence[float] | None = ...,
    projection: str = ...,
    column: str | Sequence[str] = ...,
    unit: str | Sequence[str] = ...,
    sheet: str | Sequence[str] = ...,
    crs: str | Sequence[str] = ...,
    encoding: str | None = ...,
    decimal: str | None = ...,
    client: Any = ...,
) -> Result:
    """Check hubs and subscriber stations against the limits of F.1509.

    Each station is held to recommends 1.1, 1.2 and 1.3 (hubs) or 2 (subscriber stations) toward
    every protected position, at the worst elevation between the extremes of refraction, behind
    its local horizon if --dem or --horizon gives one. It gets a verdict, the clause that binds,
    the margin and the highest e.i.r.p. that would pass. --within keeps the stations inside it.

    With no stations, --country or --within maps the highest e.i.r.p. that a hub may use.

    `help(geoint.drs_check)` gives each argument.
    """

def haps_interference(
    platforms: _File | pandas.DataFrame | None = ...,
    *,
    preset: Literal["flat-grid"] | None = ...,
    noise_temperature_k: float = ...,
    criterion_db: float = ...,
    min_elevation_deg: float = ...,
    slot: float | str | None = ...,
    aim_lat: float | str | None = ...,
    aim_lon: float | str | None = ...,
    beamwidth_deg: float | None = ...,
    gain_dbi: float | None = ...,
    minor_beamwidth_deg: float | None = ...,
    orientation_deg: float = ...,
    side_lobe_db: float = ...,
    frequency_ghz: float = ...,
    emission: Literal["side-and-back", "beams"] = ...,
    eirp_dbw: float = ...,
    bandwidth_mhz: float = ...,
    sky: Literal["rain", "clear"] = ...,
    power_control_db: float = ...,
    beam_count: int = ...,
    service_radius_km: float = ...,
    nadir_power_dbw: float = ...,
    edge_power_dbw: float = ...,
    feeder_loss_db: float = ...,
    reuse: int = ...,
    nadir_gain_dbi: float = ...,
    edge_gain_dbi: float = ...,
    back_lobe_dbi: float = ...,
    beam_pattern: _File | pandas.DataFrame | None = ...,
    at: str | Sequence[float] | Sequence[str | Sequence[float]] = ...,
    grid: str | Sequence[float] | None = ...,
    rings: int | None = ...,
    country: str | Sequence[str] = ...,
    area: _File | pandas.DataFrame | None = ...,
    spacing_km: float | None = ...,
    row_spacing_km: float | None = ...,
    centre_lat: float | str | None = ...,
    centre_lon: float | str | None = ...,
    altitude_km: float = ...,
    within: _File | pandas.DataFrame | None = ...,
    borders: _File | pandas.DataFrame | None = ...,
    extent: str | Sequence[float] | None = ...,
    projection: str = ...,
    column: str | Sequence[str] = ...,
    unit: str | Sequence[str] = ...,
    sheet: str | Sequence[str] = ...,
    crs: str | Sequence[str] = ...,
    encoding: str | None = ...,
    decimal: str | None = ...,
    client: Any = ...,
) -> Result:
    """I/N from HAPS downlinks at one geostationary satellite's beam (SF.1601 Annex 1).

    Sums every platform that the Earth does not hide, for each `system` and in total, and names
    those that matter most. With no aim point the beam is aimed at the centre of the platforms;
    with no centre, --grid and --rings lie round the aim point. --within keeps the platforms
    inside it.

    `help(geoint.haps_interference)` gives each argument.
    """

def haps_budget(
    *,
    effective_gain_dbi: float | None = ...,
    gain_dbi: float | None = ...,
    beamwidth_deg: float | None = ...,
    below_peak_db: float = ...,
    platform_count: int | None = ...,
    criterion_db: float = ...,
    noise_temperature_k: float = ...,
    frequency_ghz: float = ...,
    distance_km: float = ...,
    eirp_dbw_mhz: float | None = ...,
    power_dbw: float = ...,
    bandwidth_mhz: float = ...,
    feeder_loss_db: float = ...,
    back_lobe_dbi: float = ...,
    client: Any = ...,
) -> Result:
    """The pfd and e.i.r.p. that a given I/N allows, step by step (SF.1601 Annex 2).

    Sets the allowance for one platform beside what a platform sends toward the arc, and gives the
    inverse: how many such platforms fit in the beam.

    `help(geoint.haps_budget)` gives each argument.
    """

def haps_ci(
    platforms: _File | pandas.DataFrame | None = ...,
    *,
    uplink_eirp_dbw: float = ...,
    carrier_bandwidth_mhz: float | None = ...,
    required_c_over_i_db: float | None = ...,
    max_lat_deg: float = ...,
    step_deg: float = ...,
    emission: Literal["side-and-back", "beams"] = ...,
    slot: float | str | None = ...,
    aim_lat: float | str | None = ...,
    aim_lon: float | str | None = ...,
    beamwidth_deg: float | None = ...,
    gain_dbi: float | None = ...,
    minor_beamwidth_deg: float | None = ...,
    orientation_deg: float = ...,
    side_lobe_db: float = ...,
    frequency_ghz: float = ...,
    eirp_dbw: float = ...,
    bandwidth_mhz: float = ...,
    sky: Literal["rain", "clear"] = ...,
    power_control_db: float = ...,
    beam_count: int = ...,
    service_radius_km: float = ...,
    nadir_power_dbw: float = ...,
    edge_power_dbw: float = ...,
    feeder_loss_db: float = ...,
    reuse: int = ...,
    nadir_gain_dbi: float = ...,
    edge_gain_dbi: float = ...,
    back_lobe_dbi: float = ...,
    beam_pattern: _File | pandas.DataFrame | None = ...,
    at: str | Sequence[float] | Sequence[str | Sequence[float]] = ...,
    grid: str | Sequence[float] | None = ...,
    rings: int | None = ...,
    country: str | Sequence[str] = ...,
    area: _File | pandas.DataFrame | None = ...,
    spacing_km: float | None = ...,
    row_spacing_km: float | None = ...,
    centre_lat: float | str | None = ...,
    centre_lon: float | str | None = ...,
    altitude_km: float = ...,
    within: _File | pandas.DataFrame | None = ...,
    borders: _File | pandas.DataFrame | None = ...,
    extent: str | Sequence[float] | None = ...,
    projection: str = ...,
    column: str | Sequence[str] = ...,
    unit: str | Sequence[str] = ...,
    sheet: str | Sequence[str] = ...,
    crs: str | Sequence[str] = ...,
    encoding: str | None = ...,
    decimal: str | None = ...,
    client: Any = ...,
) -> Result:
    """C/I of a geostationary uplink under platforms with spot beams (SF.1601 Annex 3).

    With no platforms given, runs the annex's two cases against latitude: 127 platforms of 367
    beams move north along the satellite's meridian, and the earth station goes with them (case 1)
    or stays on the equator (case 2). --grid or --rings with no centre and no aim point changes
    that layout.

    With platforms in a place, gives their C/I at --slot. The earth station is at the aim point, by
    default the platforms' centre. --within keeps the platforms inside it.

    `help(geoint.haps_ci)` gives each argument.
    """

def haps_zones(
    platforms: _File | pandas.DataFrame | None = ...,
    *,
    worst_case_db: float = ...,
    step_deg: float = ...,
    noise_temperature_k: float = ...,
    criterion_db: float = ...,
    min_elevation_deg: float = ...,
    slot: float | str | None = ...,
    aim_lat: float | str | None = ...,
    aim_lon: float | str | None = ...,
    beamwidth_deg: float | None = ...,
    gain_dbi: float | None = ...,
    minor_beamwidth_deg: float | None = ...,
    orientation_deg: float = ...,
    side_lobe_db: float = ...,
    frequency_ghz: float = ...,
    emission: Literal["side-and-back", "beams"] = ...,
    eirp_dbw: float = ...,
    bandwidth_mhz: float = ...,
    sky: Literal["rain", "clear"] = ...,
    power_control_db: float = ...,
    beam_count: int = ...,
    service_radius_km: float = ...,
    nadir_power_dbw: float = ...,
    edge_power_dbw: float = ...,
    feeder_loss_db: float = ...,
    reuse: int = ...,
    nadir_gain_dbi: float = ...,
    edge_gain_dbi: float = ...,
    back_lobe_dbi: float = ...,
    beam_pattern: _File | pandas.DataFrame | None = ...,
    at: str | Sequence[float] | Sequence[str | Sequence[float]] = ...,
    grid: str | Sequence[float] | None = ...,
    rings: int | None = ...,
    country: str | Sequence[str] = ...,
    area: _File | pandas.DataFrame | None = ...,
    spacing_km: float | None = ...,
    row_spacing_km: float | None = ...,
    centre_lat: float | str | None = ...,
    centre_lon: float | str | None = ...,
    altitude_km: float = ...,
    within: _File | pandas.DataFrame | None = ...,
    borders: _File | pandas.DataFrame | None = ...,
    extent: str | Sequence[float] | None = ...,
    projection: str = ...,
    column: str | Sequence[str] = ...,
    unit: str | Sequence[str] = ...,
    sheet: str | Sequence[str] = ...,
    crs: str | Sequence[str] = ...,
    encoding: str | None = ...,
    decimal: str | None = ...,
    client: Any = ...,
) -> Result:
    """Where a satellite beam may not be aimed, or platforms deployed (SF.1601 Annex 1).

    What is left out is what varies.

    With --slot alone: the ground points at which that satellite's beam may not be aimed, and its
    worst aim.

    With --slot and an aim point: where the centre of the deployment, moved as one body, would
    break the criterion for that fixed beam.

    With no --slot: I/N along the whole visible arc, with each satellite aimed at the aim point,
    or if none is given, wherever is worst.

    --within keeps the platforms inside it, and cuts the zones to it.

    `help(geoint.haps_zones)` gives each argument.
    """

def haps_pfd(
    platforms: _File | pandas.DataFrame | None = ...,
    *,
    mask: str | _File = ...,
    eirp_dbw_mhz: float = ...,
    pattern: _File | pandas.DataFrame | None = ...,
    gas_loss: bool = ...,
    ground_height_m: float = ...,
    administration: str | None = ...,
    at: str | Sequence[float] | Sequence[str | Sequence[float]] = ...,
    grid: str | Sequence[float] | None = ...,
    rings: int | None = ...,
    country: str | Sequence[str] = ...,
    area: _File | pandas.DataFrame | None = ...,
    spacing_km: float | None = ...,
    row_spacing_km: float | None = ...,
    centre_lat: float | str | None = ...,
    centre_lon: float | str | None = ...,
    altitude_km: float = ...,
    within: _File | pandas.DataFrame | None = ...,
    borders: _File | pandas.DataFrame | None = ...,
    extent: str | Sequence[float] | None = ...,
    projection: str = ...,
    column: str | Sequence[str] = ...,
    unit: str | Sequence[str] = ...,
    sheet: str | Sequence[str] = ...,
    crs: str | Sequence[str] = ...,
    encoding: str | None = ...,
    decimal: str | None = ...,
    client: Any = ...,
) -> Result:
    """Ground pfd of 47 GHz platforms against a mask, and whose agreement is needed.

    The limit is on each platform alone, in clear sky, in the territory of every other
    administration. Gives the zones over the mask, and each country's worst margin, found on its
    outline and not on a grid. Gas loss is not counted unless --gas-loss is given. --within keeps
    the platforms inside it.

    `help(geoint.haps_pfd)` gives each argument.
    """

def mss_fdp(
    *,
    months: int | None = ...,
    lat: float | str,
    lon: float | str = ...,
    azimuth_deg: float | None = ...,
    station: Literal["digital", "central-omni", "central-sector", "outstation", "outstation-analogue"] = ...,
    bandwidth_mhz: float = ...,
    criterion_percent: float = ...,
    antenna: str | _File | None = ...,
    gain_dbi: float | None = ...,
    sector_deg: float = ...,
    feeder_loss_db: float | None = ...,
    noise_figure_db: float | None = ...,
    height_m: float = ...,
    elevation_deg: float = ...,
    mask: str | Sequence[float] | Sequence[str | Sequence[float]] = ...,
    constellation: str | _File,
    frequency_mhz: float | None = ...,
    emission: Literal["mask", "beams"] | None = ...,
    traffic: _File | None = ...,
    averaging_db: float | None = ...,
    polarisation_db: float = ...,
    horizon_deg: float = ...,
    reference_temperature_k: float = ...,
    start: str | Sequence[float] | None = ...,
    max_age_days: float = ...,
    timing: Literal["auto", "precession", "repeat", "span"] = ...,
    days: float | None = ...,
    convergence_percent: float = ...,
    max_days: float | None = ...,
    hits: float = ...,
    step_s: float | None = ...,
    seed: int = ...,
    column: str | Sequence[str] = ...,
    unit: str | Sequence[str] = ...,
    sheet: str | Sequence[str] = ...,
    crs: str | Sequence[str] = ...,
    encoding: str | None = ...,
    decimal: str | None = ...,
    client: Any = ...,
) -> Result:
    """Fractional degradation in performance of a digital station (M.1143 Annex 1).

    FDP is the mean of I/N over time. The station passes, and needs no coordination,
    if it is 25 % or less at the worst azimuth, or at the one given.

    `help(geoint.mss_fdp)` gives each argument.
    """

def mss_route(
    *,
    station_count: int = ...,
    hop_km: float = ...,
    spread_deg: float = ...,
    thermal_pw0p: float = ...,
    long_term: str | Sequence[float] = ...,
    short_term: str | Sequence[float] = ...,
    scale_objectives: bool = ...,
    lat: float | str,
    lon: float | str = ...,
    azimuth_deg: float | None = ...,
    antenna: str | _File | None = ...,
    gain_dbi: float | None = ...,
    sector_deg: float = ...,
    feeder_loss_db: float | None = ...,
    noise_figure_db: float | None = ...,
    height_m: float = ...,
    elevation_deg: float = ...,
    constellation: str | _File,
    frequency_mhz: float | None = ...,
    emission: Literal["mask", "beams"] | None = ...,
    traffic: _File | None = ...,
    averaging_db: float | None = ...,
    polarisation_db: float = ...,
    horizon_deg: float = ...,
    reference_temperature_k: float = ...,
    start: str | Sequence[float] | None = ...,
    max_age_days: float = ...,
    timing: Literal["auto", "precession", "repeat", "span"] = ...,
    days: float | None = ...,
    convergence_percent: float = ...,
    max_days: float | None = ...,
    hits: float = ...,
    step_s: float | None = ...,
    seed: int = ...,
    mask_4khz: str | Sequence[float] | Sequence[str | Sequence[float]] = ...,
    within: _File | pandas.DataFrame | None = ...,
    borders: _File | pandas.DataFrame | None = ...,
    extent: str | Sequence[float] | None = ...,
    projection: str = ...,
    column: str | Sequence[str] = ...,
    unit: str | Sequence[str] = ...,
    sheet: str | Sequence[str] = ...,
    crs: str | Sequence[str] = ...,
    encoding: str | None = ...,
    decimal: str | None = ...,
    client: Any = ...,
) -> Result:
    """Interference noise on the 13-station analogue route (M.1143 Annex 1).

    The route is centred on the place, and its trend is the azimuth that is worst for a
    station there, unless one is given. It passes if it meets both objectives.
    --within is refused, since a route is one whole.

    `help(geoint.mss_route)` gives each argument.
    """

def mss_link(
    links: _File | pandas.DataFrame,
    *,
    geoclimatic_factor: float | None = ...,
    dn1: float = ...,
    roughness_m: float = ...,
    allowance_db: float = ...,
    outage_percent: float = ...,
    share_percent: float = ...,
    long_term: str | Sequence[float] = ...,
    short_term: str | Sequence[float] = ...,
    scale_objectives: bool = ...,
    constellation: str | _File,
    frequency_mhz: float | None = ...,
    emission: Literal["mask", "beams"] | None = ...,
    traffic: _File | None = ...,
    averaging_db: float | None = ...,
    polarisation_db: float = ...,
    horizon_deg: float = ...,
    reference_temperature_k: float = ...,
    start: str | Sequence[float] | None = ...,
    max_age_days: float = ...,
    timing: Literal["auto", "precession", "repeat", "span"] = ...,
    days: float | None = ...,
    convergence_percent: float = ...,
    max_days: float | None = ...,
    hits: float = ...,
    step_s: float | None = ...,
    seed: int = ...,
    mask: str | Sequence[float] | Sequence[str | Sequence[float]] = ...,
    mask_4khz: str | Sequence[float] | Sequence[str | Sequence[float]] = ...,
    within: _File | pandas.DataFrame | None = ...,
    borders: _File | pandas.DataFrame | None = ...,
    extent: str | Sequence[float] | None = ...,
    projection: str = ...,
    column: str | Sequence[str] = ...,
    unit: str | Sequence[str] = ...,
    sheet: str | Sequence[str] = ...,
    crs: str | Sequence[str] = ...,
    encoding: str | None = ...,
    decimal: str | None = ...,
    client: Any = ...,
) -> Result:
    """Real fixed links under a constellation, with multipath fading (M.1143 Annex 3).

    Rows with the same route are the hops of one route, and share its verdict. A digital
    route passes if its outage meets the objective and the constellation adds no more
    than its share; an analogue one if its noise meets both objectives.
    --within leaves out the routes that lie wholly outside it.

    `help(geoint.mss_link)` gives each argument.
    """

def mss_zones(
    *,
    country: str | Sequence[str] = ...,
    grid_deg: float | None = ...,
    worst_case_percent: float = ...,
    station: Literal["digital", "central-omni", "central-sector", "outstation", "outstation-analogue"] = ...,
    bandwidth_mhz: float = ...,
    criterion_percent: float = ...,
    antenna: str | _File | None = ...,
    gain_dbi: float | None = ...,
    sector_deg: float = ...,
    feeder_loss_db: float | None = ...,
    noise_figure_db: float | None = ...,
    height_m: float = ...,
    elevation_deg: float = ...,
    mask: str | Sequence[float] | Sequence[str | Sequence[float]] = ...,
    constellation: str | _File,
    frequency_mhz: float | None = ...,
    emission: Literal["mask", "beams"] | None = ...,
    traffic: _File | None = ...,
    averaging_db: float | None = ...,
    polarisation_db: float = ...,
    horizon_deg: float = ...,
    reference_temperature_k: float = ...,
    start: str | Sequence[float] | None = ...,
    max_age_days: float = ...,
    timing: Literal["auto", "precession", "repeat", "span"] = ...,
    days: float | None = ...,
    convergence_percent: float = ...,
    max_days: float | None = ...,
    hits: float = ...,
    step_s: float | None = ...,
    seed: int = ...,
    within: _File | pandas.DataFrame | None = ...,
    borders: _File | pandas.DataFrame | None = ...,
    extent: str | Sequence[float] | None = ...,
    projection: str = ...,
    column: str | Sequence[str] = ...,
    unit: str | Sequence[str] = ...,
    sheet: str | Sequence[str] = ...,
    crs: str | Sequence[str] = ...,
    encoding: str | None = ...,
    decimal: str | None = ...,
    client: Any = ...,
) -> Result:
    """The coordination map: where a fixed station's worst-azimuth FDP is over 25 % (M.1143).

    The countries that the zone touches are the administrations to coordinate with.
    --country and --within limit the region that is studied.

    `help(geoint.mss_zones)` gives each argument.
    """

def geo_footprint(
    points: _File | pandas.DataFrame | None = ...,
    *,
    at: str | Sequence[float] | Sequence[str | Sequence[float]] = ...,
    slot: float | str | Sequence[float | str] | _Array = ...,
    altitude_km: float | None = ...,
    min_elevation_deg: float | Sequence[float] | _Array = ...,
    within: _File | pandas.DataFrame | None = ...,
    borders: _File | pandas.DataFrame | None = ...,
    extent: str | Sequence[float] | None = ...,
    projection: str = ...,
    column: str | Sequence[str] = ...,
    unit: str | Sequence[str] = ...,
    sheet: str | Sequence[str] = ...,
    crs: str | Sequence[str] = ...,
    encoding: str | None = ...,
    decimal: str | None = ...,
    client: Any = ...,
) -> Result:
    """Draw the ground from which a satellite or platform is seen above an elevation.

    The footprint is exact on the ellipsoid, with no refraction or terrain.
    --within cuts the footprints to it.

    `help(geoint.geo_footprint)` gives each argument.
    """

def geo_track(
    *,
    days: float | None = ...,
    step_s: float | None = ...,
    planes: int = ...,
    satellites_per_plane: int = ...,
    phasing_deg: float = ...,
    walker: Literal["delta", "star"] = ...,
    orbit: str | _File | None = ...,
    altitude_km: float | None = ...,
    inclination_deg: float | None = ...,
    apogee_km: float | None = ...,
    perigee_deg: float = ...,
    node_lon_deg: float | str = ...,
    phase_deg: float = ...,
    satellite: str | Sequence[float] | Sequence[str | Sequence[float]] = ...,
    start: str | Sequence[float] | None = ...,
    max_age_days: float = ...,
    within: _File | pandas.DataFrame | None = ...,
    borders: _File | pandas.DataFrame | None = ...,
    extent: str | Sequence[float] | None = ...,
    projection: str = ...,
    column: str | Sequence[str] = ...,
    unit: str | Sequence[str] = ...,
    sheet: str | Sequence[str] = ...,
    crs: str | Sequence[str] = ...,
    encoding: str | None = ...,
    decimal: str | None = ...,
    client: Any = ...,
) -> Result:
    """Ground tracks of an ideal orbit, a Walker constellation, or a TLE or OMM file's satellites.

    With no orbit given, it is the space station's. Tracks are split at 180°. --within cuts the
    lines and the table of positions to its polygons.

    `help(geoint.geo_track)` gives each argument.
    """

def geo_horizon(
    sites: _File | pandas.DataFrame | None = ...,
    *,
    at: str | Sequence[float] | Sequence[str | Sequence[float]] = ...,
    dem: _File | Sequence[_File] = ...,
    dem_unit: Literal["m", "ft"] | None = ...,
    antenna_height_m: float = ...,
    radius_km: float = ...,
    k_factor: float = ...,
    azimuth_step_deg: float = ...,
    within: _File | pandas.DataFrame | None = ...,
    borders: _File | pandas.DataFrame | None = ...,
    extent: str | Sequence[float] | None = ...,
    projection: str = ...,
    column: str | Sequence[str] = ...,
    unit: str | Sequence[str] = ...,
    sheet: str | Sequence[str] = ...,
    crs: str | Sequence[str] = ...,
    encoding: str | None = ...,
    decimal: str | None = ...,
    client: Any = ...,
) -> Result:
    """Find the horizon round each site from a terrain model.

    The elevation allows for the Earth's curve and for refraction. Voids and the ground beyond the
    model's edge are reported, and count as sea level. horizon.csv can be given to
    `geoint drs check --horizon` as it is. --within keeps the sites inside it.

    `help(geoint.geo_horizon)` gives each argument.
    """

def geo_cities(
    *,
    country: str | Sequence[str] = ...,
    cities: _File | pandas.DataFrame | None = ...,
    year: int | None = ...,
    min_population: float = ...,
    cell_radius_km: float = ...,
    deployment_factor: float = ...,
    within: _File | pandas.DataFrame | None = ...,
    borders: _File | pandas.DataFrame | None = ...,
    extent: str | Sequence[float] | None = ...,
    projection: str = ...,
    column: str | Sequence[str] = ...,
    unit: str | Sequence[str] = ...,
    sheet: str | Sequence[str] = ...,
    crs: str | Sequence[str] = ...,
    encoding: str | None = ...,
    decimal: str | None = ...,
    client: Any = ...,
) -> Result:
    """List and map the cities that have hubs, with their radii (F.1509 eqs. 5 and 6).

    --within keeps the cities inside it.

    `help(geoint.geo_cities)` gives each argument.
    """

def validate(
    *,
    cities: _File | pandas.DataFrame | None = ...,
    year: int | None = ...,
    client: Any = ...,
) -> Result:
    """Recompute the figures that the four Recommendations print.

    Three kinds are kept apart: those reproduced from the text, those met by a fit
    (which is calibration and not validation), and those that cannot be reproduced,
    with the reason. The exit code is 1 if one of the first two kinds is missed.

    `help(geoint.validate)` gives each argument.
    """
