"""The flags and files of `ras epfd`, turned into a threshold, telescopes and constellations."""

from dataclasses import replace
from datetime import datetime
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from geopandas import GeoDataFrame

from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.core.errors import InputError
from geoint.core.wording import counted, listed
from geoint.earth.horizon import Horizons
from geoint.earth.orbits import ElementSets, Orbits
from geoint.files.constellations import read_constellation
from geoint.files.horizon_tables import read_horizons
from geoint.files.loss_tables import read_satellite_mask_table
from geoint.files.reading import Column
from geoint.framework.parameters import flag
from geoint.framework.radio_flags import (
    chosen,
    is_table,
    read_pattern,
    refuse_relative_gains,
    settings_taken,
)
from geoint.framework.run import Run
from geoint.methods.s1586 import Emission, Telescope, eirp_from_field_dbw
from geoint.methods.s1586.tracks import (
    followed,
    is_geostationary,
    perigee_moves_on,
    usual_days,
)
from geoint.radio import emission as radio
from geoint.radio.antennas import Pattern, antenna_pattern
from geoint.radio.band import Band, width_in_words
from geoint.radio.decibels import to_db
from geoint.radio.emission import InBand
from geoint.radio.judgement import Condition
from geoint.radio.limits import PfdMask, Threshold, ra769_threshold, resolution_739_threshold
from geoint.radio.limits.masks import pfd_mask
from geoint.radio.limits.thresholds import require_one_level
from geoint.radio.protection import Protection
from geoint.studies.common import spectrum
from geoint.studies.common.sites import Sites, in_band
from geoint.studies.common.terrain import ANTENNA_HEIGHT, Terrain, report_gaps

DIAMETER_M = 100.0
OWN_THRESHOLDS = ("threshold_dbw_m2", "epfd_threshold_dbw_m2")
_SITE_COLUMNS = (
    ANTENNA_HEIGHT,
    Column("diameter_m", aliases=("dish diameter", "antenna diameter"), low=0.1, high=10_000),
    Column("min_elevation_deg", aliases=("lowest elevation", "elevation limit"), low=0, high=90),
)
_NO_DIFFRACTION = Condition(
    "with no diffraction over the horizon",
    "Nothing is received from below the local horizon. Leave out --dem and --horizon to count "
    "every satellite above the horizon of the sea.",
)


class System(NamedTuple):
    """A constellation."""

    name: str
    orbits: Orbits
    emission: Emission
    """What it radiates in the worst reference bandwidth, with any unknown at its worst."""
    field_dbuv_m: float | None
    left_out: int
    """The number of satellites in its file that could not be followed."""


def read_threshold(run: Run, typed_band: Band | None) -> Threshold:
    """The threshold that the flags choose. `typed_band` is that of `--band-mhz`."""
    frequency_mhz, mode = run.parameters["frequency_mhz"], run.parameters["observing_mode"]
    integration_s = run.parameters["integration_s"]
    for name in OWN_THRESHOLDS:
        level = run.parameters[name]
        if level is not None:
            whole_band_mhz = typed_band.width_mhz if typed_band else np.nan
            width_mhz = run.parameters["bandwidth_mhz"] or whole_band_mhz
            is_relative = name.startswith("epfd")
            return Threshold(level, width_mhz, is_relative, None, integration_s, "the user's")
    if run.parameters["threshold"] == "res739":
        threshold = resolution_739_threshold(frequency_mhz, mode)
    else:
        threshold = ra769_threshold(frequency_mhz, mode, integration_s=integration_s)
    if typed_band:  # Resolution 739's levels come from RA.769's, band by band
        require_one_level(typed_band, frequency_mhz, mode)
    return threshold


def read_telescopes(
    run: Run, choice: Sites, terrain: Terrain, threshold: Threshold
) -> tuple[GeoDataFrame, list[Telescope], list[Condition]]:
    """The sites that can observe the frequency, the telescope at each, and what they rest on."""
    frequency_ghz = run.parameters["frequency_mhz"] / 1000
    if not run.flags.changed(("site", "sites", "at")):
        raise InputError("Give the telescope with --site NAME, --sites FILE or --at LAT,LON.")
    sites = in_band(run.keep_within(choice.read_sites(run, _SITE_COLUMNS), "sites"), frequency_ghz)
    if sites.empty:
        raise InputError(f"No site observes at {frequency_ghz:g} GHz, by its max_frequency_ghz.")
    sites = run.flags.fill_blanks(sites, "site", ("diameter_m", "min_elevation_deg"))
    conditions = []
    if not settings_taken(run.parameters["telescope_pattern"]) & {"peak_gain_dbi", "diameter_m"}:
        run.flags.refuse("diameter_m", "with this --telescope-pattern")
        sites["diameter_m"] = np.nan
    elif sites["diameter_m"].isna().any():
        names = listed(sites["name"][sites["diameter_m"].isna()])
        dish = f"a dish of {DIAMETER_M:g} m"
        notices.assume("diameter_m", "assumed", f"{dish} at {names}")
        sentence = f"The telescope at {names} is taken to be {dish}. Give --diameter-m."
        conditions.append(Condition(f"for {dish}", sentence))
        sites["diameter_m"] = sites["diameter_m"].fillna(DIAMETER_M)
    kinds, sizes_m = sites["diameter_m"].fillna(DIAMETER_M).factorize()
    patterns = [
        read_pattern(run, "telescope_pattern", diameter_m=size, frequency_ghz=frequency_ghz)
        for size in sizes_m
    ]
    if not threshold.relative_to_peak:
        for pattern in patterns:
            refuse_relative_gains(pattern)
    sites, horizons = _with_horizons(run, terrain, sites)
    if horizons is not None:
        conditions.append(_NO_DIFFRACTION)
    limits = {
        "min_declination_deg": run.parameters["min_declination_deg"],
        "max_declination_deg": run.parameters["max_declination_deg"],
    }
    telescopes = [
        Telescope(
            patterns[kind],
            **sites.iloc[row][["lat", "lon", "height_m", "min_elevation_deg"]],
            **limits,
            horizon=None if horizons is None else horizons[row : row + 1],
        )
        for row, kind in enumerate(kinds)
    ]
    return sites, telescopes, conditions


def _with_horizons(
    run: Run, terrain: Terrain, sites: GeoDataFrame
) -> tuple[GeoDataFrame, Horizons | None]:
    horizons, height_m = None, sites["height_m"].to_numpy(float)
    if run.parameters["horizon"] is not None:
        horizons, _ = read_horizons(
            run.reader,
            run.parameters["horizon"],
            sites,
            widest_gap_deg=run.parameters["horizon_gap_deg"],
        )
        none = horizons.profile < 0
        if none.any():
            notices.warn(
                f"No horizon is given for {listed(sites['name'][none])}, so none is counted."
            )
    elif terrain.dem:
        survey, _, antenna_m = terrain.stand_on_terrain(run, sites)
        height_m, rows = np.fmax(height_m, antenna_m), np.flatnonzero(~np.isnan(antenna_m))
        found = [
            survey.horizon(lat=sites["lat"].iloc[n], lon=sites["lon"].iloc[n], height_m=height_m[n])
            for n in rows
        ]
        void_km, outside_km = (
            np.array([np.max(getattr(h, gap)) for h in found]) for gap in ("void_km", "outside_km")
        )
        report_gaps(sites["name"].iloc[rows], void_km, outside_km, survey.radius_km)
        horizons = Horizons.from_table(
            np.arange(len(sites)),
            profile=rows[:, None],
            azimuth_deg=survey.azimuths_deg,
            elevation_deg=[horizon.elevation_deg for horizon in found],
        )
    unknown = np.isnan(height_m)
    if unknown.any():
        notices.note(
            f"With no height_m, these are taken at sea level: {listed(sites['name'][unknown])}."
        )
    return sites.assign(height_m=np.nan_to_num(height_m)), horizons


def read_systems(
    run: Run,
    carrier: spectrum.CarrierBand,
    unwanted: spectrum.UnwantedEmissions,
    protection: Protection,
    integration_s: float,
) -> tuple[list[System], InBand, list[Condition]]:
    """The constellations, what they put into the protected band, and what that rests on."""
    days, max_age_days = run.parameters["days"], run.parameters["max_age_days"] or np.inf
    start = datetime.fromisoformat(run.parameters["start"]) if run.parameters["start"] else None
    read = [
        read_constellation(source, partial(_use_file, run, number))
        for number, source in enumerate(run.parameters["constellation"], 1)
    ]
    if not any(isinstance(item.orbits, ElementSets) for item in read):
        run.flags.refuse(("start", "max_age_days"), "without a TLE or OMM file")
    with_beams = [item.name for item in read if item.payload is not None]
    if with_beams:
        notices.note(f"Only the orbits of {listed(with_beams)} are used, and not the beams.")
    names = [item.name for item in read]
    names = [f"{name} ({n})" if names.count(name) > 1 else name for n, name in enumerate(names, 1)]
    emissions, in_band, conditions = _emissions(run, carrier, unwanted, protection, names)
    systems = []
    fields = _for_each(run, "field_dbuv_m")
    for name, item, emission, field in zip(names, read, emissions, fields, strict=True):
        span_days = days or usual_days(item.orbits)
        orbits, left_out = followed(
            name, item.orbits, span_days, integration_s, start, max_age_days
        )
        if days is None and perigee_moves_on(orbits, span_days):
            sentence = (
                f"{name} has eccentric orbits. The result holds for the places that their "
                f"perigees take in {span_days:g} days. Give --days to look further ahead."
            )
            conditions.append(Condition(f"for {span_days:g} days of {name}", sentence))
        systems.append(System(name, orbits, emission, field, left_out))
    left_out = sum(system.left_out for system in systems)
    if left_out:
        missing = counted(left_out, "stale or decayed satellite")
        sentence = f"The study leaves out {missing}. Give newer element sets."
        conditions.append(Condition(f"without {missing}", sentence))
    return systems, in_band, conditions


def _items(run: Run, name: str) -> list[int]:
    """For each constellation, which value of a repeated flag it takes."""
    given, count = len(run.parameters[name]), len(run.parameters["constellation"])
    if given not in (1, count):
        raise InputError(
            f"{flag(name)} is given {given} times for {counted(count, 'constellation')}. Give "
            "it once for all of them, or once for each, in the same order."
        )
    return list(range(given)) * (count // given)


def _for_each(run: Run, name: str) -> list[float | None]:
    values = run.parameters[name]
    return (
        [values[n] for n in _items(run, name)]
        if values
        else [None] * len(run.parameters["constellation"])
    )


def _emissions(
    run: Run,
    carrier: spectrum.CarrierBand,
    unwanted: spectrum.UnwantedEmissions,
    protection: Protection,
    names: list[str],
) -> tuple[list[Emission], InBand, list[Condition]]:
    """Every kind of emission is counted in the band as a carrier. A pfd mask is one of 0 dB."""
    flags = ("eirp_dbw", "field_dbuv_m", "mask", "unwanted_eirp_dbw_mhz")
    if not run.flags.changed(flags):
        raise InputError(
            f"Give what each satellite radiates with {run.flags.as_typed(flags, 'or')}."
        )
    row = spectrum.row_of_flags("", bandwidth_mhz=run.parameters["carrier_bandwidth_mhz"])
    row = unwanted.with_unwanted_flags(run, carrier.with_carrier_flags(run, row))
    rows = row.loc[[0] * len(names)].reset_index(drop=True)
    rows["name"] = names
    rows["eirp_dbw"] = _eirp_dbw(run, protection.bandwidth_mhz)
    rows["gain_dbi"] = np.array(_for_each(run, "satellite_gain_dbi"), dtype=float)

    read = cache(partial(_read_mask, run))
    masks = [read(item) for item in _items(run, "mask")] if run.parameters["mask"] else []
    windows = np.fmax(spectrum.carriers_of(row).spread_mhz[0] / protection.bandwidth_mhz, 1)
    conditions = []
    for place, (_, per_mhz) in enumerate(masks):
        if per_mhz is None:
            rows.loc[place, "eirp_dbw"] = to_db(windows)  # so that each of them holds 0 dB
            continue
        rows.loc[place, "eirp_dbw_mhz"] = 0.0
        if per_mhz > protection.bandwidth_mhz:
            sentence = (
                f"The mask is for {width_in_words(per_mhz)}, and is taken to be flat inside that. "
                "Give it as pfd_dbw_m2, in the narrower bandwidth of the threshold."
            )
            conditions.append(Condition("for a flat spectrum", sentence))

    emission = radio.Emission(spectrum.carriers_of(rows), unwanted.unwanted_of(run, rows))
    in_band = emission.into(protection)
    conditions += spectrum.spectrum_conditions(run, in_band, rows["name"])
    levels_db = to_db(in_band.at_worst.each_alone_w).tolist()
    if masks:
        emissions = [
            Emission(mask=replace(mask, levels_db=tuple(np.add(mask.levels_db, level_db))))
            for (mask, _), level_db in zip(masks, levels_db, strict=True)
        ]
    else:
        emissions = [Emission(*each) for each in zip(levels_db, _patterns(run), strict=True)]
    return emissions, in_band, conditions


def _eirp_dbw(run: Run, bandwidth_mhz: float) -> Floats:
    """Each constellation's --eirp-dbw, or the e.i.r.p. of its field strength, or else NaN."""
    if not run.parameters["field_dbuv_m"]:
        return np.array(_for_each(run, "eirp_dbw"), dtype=float)
    if np.isnan(bandwidth_mhz):
        raise InputError(
            "--field-dbuv-m needs the bandwidth of your threshold: give --bandwidth-mhz."
        )
    text = f"the radiation is isotropic, and fills all {bandwidth_mhz:g} MHz"
    notices.assume("unintended_radiation", "assumed", text)
    return eirp_from_field_dbw(
        np.array(_for_each(run, "field_dbuv_m")),
        bandwidth_mhz=bandwidth_mhz,
        measurement_khz=run.parameters["measurement_khz"],
    )


def _read_mask(run: Run, item: int) -> tuple[PfdMask, float | None]:
    choice = chosen(run, "mask", item)
    if is_table(choice):
        return read_satellite_mask_table(run.reader, choice, "mask")
    return pfd_mask(choice), None


def _patterns(run: Run) -> list[Pattern | None]:
    choices, gains_dbi = run.parameters["pattern"], _for_each(run, "satellite_gain_dbi")
    if not choices:
        return [None] * len(gains_dbi)
    takes_gain = any("peak_gain_dbi" in settings_taken(choice) for choice in choices)
    if not takes_gain and run.parameters["unwanted_mask"] is None:
        run.flags.refuse("satellite_gain_dbi", "with this --pattern")
    shape = cache(
        partial(read_pattern, run, "pattern", off_nadir=True, gain_flag="satellite_gain_dbi")
    )
    each = zip(_items(run, "pattern"), gains_dbi, strict=True)
    return [shape(item=item, peak_gain_dbi=gain_dbi) for item, gain_dbi in each]


def _use_file(run: Run, number: int, name: str, path: Path) -> None:
    run.use_file(f"{name}_{number}", path)


def check_scope_of_resolution_739(
    systems: list[System], telescopes: list[Telescope], frequency_mhz: float
) -> None:
    """Refuse the satellites, and warn of the dishes, that its Table 2 is not meant for."""
    for system in systems:
        count = int(is_geostationary(system.orbits).sum())
        if count:
            raise InputError(
                f"{system.name} has {counted(count, 'geostationary satellite')}. For those, "
                "Resolution 739 limits each satellite's pfd (Table 1), and not the epfd. Take "
                "them out of the file, or use --threshold ra769 to find their data loss."
            )
    dish = antenna_pattern("ra1631", diameter_m=100, frequency_ghz=frequency_mhz / 1000)
    more_db = max(telescope.pattern.peak_gain_dbi for telescope in telescopes) - dish.peak_gain_dbi
    if more_db > 1:
        notices.warn(
            "Resolution 739's levels match those of RA.769 for a dish of 100 m. Your telescope has "
            f"{more_db:.0f} dB more gain, so the same epfd lets in that much more interference. "
            "Check with --threshold ra769 as well."
        )
