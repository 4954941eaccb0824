"""The three groups of flags of `ras epfd`. Each turns its own flags into checked values."""

from datetime import datetime
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
from geopandas import GeoDataFrame

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.core.wording import listed
from geoint.earth.horizon import WIDEST_GAP_DEG, Horizons
from geoint.earth.orbits import ElementSets, Orbits
from geoint.earth.orbits.element_sets import MAX_AGE_DAYS
from geoint.files.constellations import PRESETS, read_constellation
from geoint.files.horizon_tables import read_horizons
from geoint.files.reading import Column
from geoint.framework.flags import NotWith, OneOf, OnlyWith, UnusedWhen, rules
from geoint.framework.parameters import Model, Table, flag, name_or_file, parameter
from geoint.framework.radio_flags import (
    AnyMask,
    RoundPatternChoice,
    is_table,
    named_mask,
    pattern_help,
    read_mask,
    read_pattern,
)
from geoint.framework.run import Run
from geoint.methods.s1586 import Emission, Telescope, eirp_from_field_dbw
from geoint.methods.s1586.data_loss import ALLOWED_PERCENT
from geoint.methods.s1586.emission import MEASUREMENT_KHZ
from geoint.methods.s1586.simulation import MIN_ELEVATION_DEG
from geoint.radio.antennas import pattern_settings
from geoint.radio.limits import Threshold, ra769_threshold, resolution_739_threshold
from geoint.radio.limits.thresholds import INTEGRATION_S
from geoint.studies.common.orbits import Moment
from geoint.studies.common.sites import Sites, in_band
from geoint.studies.common.terrain import ANTENNA_HEIGHT, Terrain, report_gaps
from geoint.studies.ras.epfd_result import System

_DIAMETER_M = 100.0
_OWN_THRESHOLDS = ("threshold_dbw_m2", "epfd_threshold_dbw_m2")
_SITE_COLUMNS = (
    ANTENNA_HEIGHT,
    Column("diameter_m", aliases=("dish diameter", "antenna diameter"), low=0.1, high=10_000),
    Column("min_elevation_deg", aliases=("lowest elevation", "elevation limit"), low=0, high=90),
)


class Satellites(Model):
    """The satellites, and what each one radiates in the bandwidth of the threshold"""

    constellation: tuple[Annotated[str | Path, name_or_file(PRESETS)], ...] = parameter(
        ..., f"{', '.join(PRESETS)}, or a TOML, TLE or OMM file", min_length=1
    )
    eirp_dbw: tuple[float, ...] = parameter(
        (),
        "each satellite's e.i.r.p. in the bandwidth of the threshold, dBW. Give one value for all "
        "constellations, or one for each",
    )
    field_dbuv_m: tuple[float, ...] = parameter(
        (), "in place of that: the field strength of unintended radiation at 10 m, dB(µV/m)"
    )
    measurement_khz: float = parameter(
        MEASUREMENT_KHZ, "the bandwidth in which that field strength is measured, kHz", gt=0
    )
    pattern: RoundPatternChoice | None = parameter(
        None,
        pattern_help("the satellites' gain against the angle off nadir", is_round=True)
        + ". --eirp-dbw is then the peak (default: isotropic)",
    )
    satellite_gain_dbi: float | None = parameter(
        None, "the peak gain that sets the shape of a named --pattern, dBi", ge=0, le=80
    )
    mask: Annotated[AnyMask, named_mask(())] | None = parameter(
        None,
        "in place of an e.i.r.p.: one satellite's pfd, as arrival_deg and pfd_dbw_m2",
        metavar="FILE",
    )
    avoidance_deg: float = parameter(
        0.0, "satellites are off within this angle of the telescope's axis, degrees", ge=0, le=90
    )
    start: Moment | None = parameter(
        None, "for TLE and OMM files, the start in UTC (default: the file's newest epoch)"
    )
    max_age_days: float = parameter(
        MAX_AGE_DAYS, "leave out element sets that are further than this from the start, days", gt=0
    )

    flag_rules = rules(
        OneOf(("eirp_dbw", "field_dbuv_m", "mask"), required=True),
        OnlyWith("measurement_khz", "field_dbuv_m"),
        OnlyWith("pattern", "eirp_dbw"),
        OnlyWith("satellite_gain_dbi", "pattern"),
    )

    def systems(self, run: Run, threshold: Threshold, span_s: float) -> list[System]:
        """Each constellation with its emission. Element sets must last for `span_s`."""
        read = [
            read_constellation(source, partial(_use_file, run, number))
            for number, source in enumerate(self.constellation, 1)
        ]
        if not any(isinstance(item.orbits, ElementSets) for item in read):
            run.flags.refuse(("start", "max_age_days"), "without a TLE or OMM file")
        if with_beams := [item.name for item in read if item.payload is not None]:
            notices.note(f"Only the orbits of {listed(with_beams)} are used, and not the beams.")
        names = [item.name for item in read]
        names = [
            f"{name} ({n})" if names.count(name) > 1 else name for n, name in enumerate(names, 1)
        ]
        fields = self._for_each("field_dbuv_m")
        return [
            System(name, self._usable(item.orbits, span_s), emission, field)
            for name, item, emission, field in zip(
                names, read, self._emissions(run, threshold), fields, strict=True
            )
        ]

    def _usable(self, orbits: Orbits, span_s: float) -> Orbits:
        if not isinstance(orbits, ElementSets):
            return orbits
        start = datetime.fromisoformat(self.start) if self.start else None
        return orbits.for_run(span_s, start=start, max_age_days=self.max_age_days)

    def _for_each(self, name: str) -> list[float | None]:
        values, count = getattr(self, name) or (None,), len(self.constellation)
        if len(values) not in (1, count):
            raise InputError(
                f"{flag(name)} is given {len(values)} times for {count} --constellation. Give it "
                "once for all of them, or once for each, in the same order."
            )
        return list(values) * (count // len(values))

    def _emissions(self, run: Run, threshold: Threshold) -> list[Emission]:
        if self.mask is not None:
            return [Emission(mask=read_mask(run, "mask", column="pfd_dbw_m2"))] * len(
                self.constellation
            )
        if self.field_dbuv_m:
            notices.assume(
                "field_dbuv_m",
                "assumed",
                f"the radiation is isotropic, and fills all {threshold.bandwidth_mhz:g} MHz",
            )
            widths = {
                "bandwidth_mhz": threshold.bandwidth_mhz,
                "measurement_khz": self.measurement_khz,
            }
            levels = eirp_from_field_dbw(np.array(self._for_each("field_dbuv_m")), **widths)
            return [Emission(float(level)) for level in levels]
        pattern = None
        if self.pattern is not None:
            if "peak_gain_dbi" not in _settings(self.pattern):
                run.flags.refuse("satellite_gain_dbi", "with this --pattern")
            pattern = read_pattern(
                run,
                "pattern",
                off_nadir=True,
                gain_flag="satellite_gain_dbi",
                peak_gain_dbi=self.satellite_gain_dbi,
            )
        return [Emission(level, pattern) for level in self._for_each("eirp_dbw")]


def _settings(pattern: Any) -> set[str]:
    return set() if is_table(pattern) else pattern_settings(pattern)


def _use_file(run: Run, number: int, name: str, path: Path) -> None:
    run.use_file(f"{name}_{number}", path)


class Protection(Model):
    """The threshold"""

    frequency_mhz: float = parameter(..., "the frequency that is observed, MHz", ge=1, le=1e6)
    threshold: Literal["ra769", "res739"] = parameter(
        "ra769", "ra769 is RA.769's level for 0 dBi; res739 is Resolution 739's epfd"
    )
    observation: Literal["continuum", "line", "vlbi"] = parameter(
        "continuum", "the kind of observation; vlbi needs --threshold res739"
    )
    threshold_dbw_m2: float | None = parameter(
        None, "your own threshold for an antenna of 0 dBi, like RA.769's, dB(W/m²)"
    )
    epfd_threshold_dbw_m2: float | None = parameter(
        None, "your own threshold relative to the peak gain, like Resolution 739's, dB(W/m²)"
    )
    bandwidth_mhz: float | None = parameter(
        None, "the bandwidth of your own threshold, MHz. --field-dbuv-m needs it", gt=0
    )
    integration_s: float = parameter(
        INTEGRATION_S, "the time over which the level is averaged, s", ge=1, le=1e6
    )
    allowed_percent: float = parameter(
        ALLOWED_PERCENT, "the data loss that each constellation may cause, %", ge=0.1, le=50
    )
    sum_allowed_percent: float | None = parameter(
        None, "the data loss that all together may cause, % (default: the same)", ge=0.1, le=50
    )

    flag_rules = rules(
        OneOf(_OWN_THRESHOLDS),
        NotWith(("threshold", "observation"), _OWN_THRESHOLDS, "which gives the threshold"),
        OnlyWith("bandwidth_mhz", _OWN_THRESHOLDS),
        UnusedWhen(
            "integration_s",
            lambda p: p.threshold == "res739",
            "with Resolution 739, which sets 2000 s",
        ),
    )

    def harmful_level(self) -> Threshold:
        """The threshold that the flags choose."""
        for name in _OWN_THRESHOLDS:
            if (level := getattr(self, name)) is not None:
                width_mhz, relative = self.bandwidth_mhz or np.nan, name.startswith("epfd")
                return Threshold(level, width_mhz, relative, None, self.integration_s, "the user's")
        if self.threshold == "res739":
            return resolution_739_threshold(self.frequency_mhz, self.observation)
        if self.observation == "vlbi":
            raise InputError("geoint holds no VLBI level of RA.769. Use --threshold res739.")
        return ra769_threshold(
            self.frequency_mhz, self.observation, integration_s=self.integration_s
        )


class Telescopes(Sites, Terrain):
    """The telescope, where a table of sites does not say"""

    diameter_m: float | None = parameter(
        None, f"the dish's diameter, m (default: {_DIAMETER_M:g}; assumed)", ge=0.1, le=10_000
    )
    telescope_pattern: RoundPatternChoice = parameter(
        "ra1631", pattern_help("the telescope's gain in dBi", is_round=True)
    )
    min_elevation_deg: float = parameter(
        MIN_ELEVATION_DEG, "the lowest elevation at which it observes, degrees", ge=0, le=89
    )
    min_declination_deg: float = parameter(
        -90.0, "the lowest declination that it observes, degrees", ge=-90, le=90
    )
    max_declination_deg: float = parameter(
        90.0, "the highest declination that it observes, degrees", ge=-90, le=90
    )
    horizon: Table | None = parameter(
        None, "a measured horizon: azimuth_deg, elevation_deg and, for several sites, name"
    )
    horizon_gap_deg: float = parameter(
        WIDEST_GAP_DEG,
        "no shielding is counted between azimuths further apart, degrees",
        gt=0,
        le=360,
    )

    flag_rules = rules(
        OnlyWith(("antenna_height_m", "radius_km", "k_factor", "azimuth_step_deg"), "dem"),
        OnlyWith("horizon_gap_deg", "horizon"),
        OneOf(("dem", "horizon")),
    )

    def telescopes(self, run: Run, frequency_ghz: float) -> tuple[GeoDataFrame, list[Telescope]]:
        """The sites that can observe the frequency, and the telescope at each."""
        if not run.flags.given(("site", "sites", "at")):
            raise InputError("Give the telescope with --site NAME, --sites FILE or --at LAT,LON.")
        sites = in_band(
            run.keep_within(self.read_sites(run, _SITE_COLUMNS), "sites"), frequency_ghz
        )
        if sites.empty:
            raise InputError(
                f"No site observes at {frequency_ghz:g} GHz, by its max_frequency_ghz."
            )
        sites = run.flags.fill_blanks(sites, "site", ("diameter_m", "min_elevation_deg"))
        if not _settings(self.telescope_pattern) & {"peak_gain_dbi", "diameter_m"}:
            run.flags.refuse("diameter_m", "with this --telescope-pattern")
            sites["diameter_m"] = np.nan
        elif (unknown := sites["diameter_m"].isna()).any():
            names = listed(sites["name"][unknown])
            notices.assume("diameter_m", "assumed", f"a dish of {_DIAMETER_M:g} m at {names}")
            sites["diameter_m"] = sites["diameter_m"].fillna(_DIAMETER_M)
        kinds, sizes_m = sites["diameter_m"].fillna(_DIAMETER_M).factorize()
        patterns = [
            read_pattern(run, "telescope_pattern", diameter_m=size, frequency_ghz=frequency_ghz)
            for size in sizes_m
        ]
        sites, horizons = self._with_horizons(run, sites)
        limits = {
            "min_declination_deg": self.min_declination_deg,
            "max_declination_deg": self.max_declination_deg,
        }
        return sites, [
            Telescope(
                patterns[kind],
                **sites.iloc[row][["lat", "lon", "height_m", "min_elevation_deg"]],
                **limits,
                horizon=None if horizons is None else horizons[row : row + 1],
            )
            for row, kind in enumerate(kinds)
        ]

    def _with_horizons(self, run: Run, sites: GeoDataFrame) -> tuple[GeoDataFrame, Horizons | None]:
        horizons, height_m = None, sites["height_m"].to_numpy(float)
        if self.horizon is not None:
            horizons, _ = read_horizons(
                run.reader, self.horizon, sites, widest_gap_deg=self.horizon_gap_deg
            )
            if (none := horizons.profile < 0).any():
                notices.warn(
                    f"No horizon is given for {listed(sites['name'][none])}, so none is counted."
                )
        elif self.dem:
            survey, _, antenna_m = self.stand_on_terrain(run, sites)
            height_m, rows = np.fmax(height_m, antenna_m), np.flatnonzero(~np.isnan(antenna_m))
            found = [
                survey.horizon(
                    lat=sites["lat"].iloc[n], lon=sites["lon"].iloc[n], height_m=height_m[n]
                )
                for n in rows
            ]
            void_km, outside_km = (
                np.array([np.max(getattr(h, gap)) for h in found])
                for gap in ("void_km", "outside_km")
            )
            report_gaps(sites["name"].iloc[rows], void_km, outside_km, survey.radius_km)
            horizons = Horizons.from_table(
                np.arange(len(sites)),
                profile=rows[:, None],
                azimuth_deg=survey.azimuths_deg,
                elevation_deg=[horizon.elevation_deg for horizon in found],
            )
        if (unknown := np.isnan(height_m)).any():
            notices.note(
                f"With no height_m, these are taken at sea level: {listed(sites['name'][unknown])}."
            )
        if horizons is not None:
            notices.assume("horizon", "assumed", "nothing is received from below the local horizon")
        return sites.assign(height_m=np.nan_to_num(height_m)), horizons
