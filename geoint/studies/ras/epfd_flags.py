"""The threshold and the telescopes of `ras epfd`: their flags, turned into checked values."""

from typing import Literal

import numpy as np
from geopandas import GeoDataFrame

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.core.wording import listed
from geoint.earth.horizon import WIDEST_GAP_DEG, Horizons
from geoint.files.horizon_tables import read_horizons
from geoint.files.reading import Column
from geoint.framework.flags import NotWith, OneOf, OnlyWith, UnusedWhen, rules
from geoint.framework.parameters import Model, Table, parameter
from geoint.framework.radio_flags import (
    RoundPatternChoice,
    pattern_help,
    read_pattern,
    refuse_relative_gains,
    settings_taken,
)
from geoint.framework.run import Run
from geoint.methods.s1586 import Telescope
from geoint.methods.s1586.data_loss import ALLOWED_PERCENT
from geoint.methods.s1586.simulation import MIN_ELEVATION_DEG
from geoint.radio.limits import Threshold, ra769_threshold, resolution_739_threshold
from geoint.radio.limits.thresholds import INTEGRATION_S
from geoint.studies.common.sites import Sites, in_band
from geoint.studies.common.terrain import ANTENNA_HEIGHT, Terrain, report_gaps

_DIAMETER_M = 100.0
_OWN_THRESHOLDS = ("threshold_dbw_m2", "epfd_threshold_dbw_m2")
_SITE_COLUMNS = (
    ANTENNA_HEIGHT,
    Column("diameter_m", aliases=("dish diameter", "antenna diameter"), low=0.1, high=10_000),
    Column("min_elevation_deg", aliases=("lowest elevation", "elevation limit"), low=0, high=90),
)


class Protection(Model):
    """The threshold"""

    frequency_mhz: float = parameter(..., "the frequency that is observed, MHz", ge=1, le=1e6)
    threshold: Literal["ra769", "res739"] = parameter(
        "ra769",
        "ra769 is RA.769's level for 0 dBi; res739 is Resolution 739's epfd for non-geostationary "
        "systems",
    )
    observing_mode: Literal["continuum", "line", "vlbi"] = parameter(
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
        NotWith(("threshold", "observing_mode"), _OWN_THRESHOLDS, "which gives the threshold"),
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
            return resolution_739_threshold(self.frequency_mhz, self.observing_mode)
        if self.observing_mode == "vlbi":
            raise InputError("geoint holds no VLBI level of RA.769. Use --threshold res739.")
        return ra769_threshold(
            self.frequency_mhz, self.observing_mode, integration_s=self.integration_s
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

    def telescopes(
        self, run: Run, frequency_ghz: float, threshold: Threshold
    ) -> tuple[GeoDataFrame, list[Telescope]]:
        """The sites that can observe the frequency, and the telescope at each."""
        if not run.flags.changed(("site", "sites", "at")):
            raise InputError("Give the telescope with --site NAME, --sites FILE or --at LAT,LON.")
        sites = in_band(
            run.keep_within(self.read_sites(run, _SITE_COLUMNS), "sites"), frequency_ghz
        )
        if sites.empty:
            raise InputError(
                f"No site observes at {frequency_ghz:g} GHz, by its max_frequency_ghz."
            )
        sites = run.flags.fill_blanks(sites, "site", ("diameter_m", "min_elevation_deg"))
        if not settings_taken(self.telescope_pattern) & {"peak_gain_dbi", "diameter_m"}:
            run.flags.refuse("diameter_m", "with this --telescope-pattern")
            sites["diameter_m"] = np.nan
        elif (unknown := sites["diameter_m"].isna()).any():
            names = listed(sites["name"][unknown])
            notices.assume("diameter_m", "assumed", f"a dish of {_DIAMETER_M:g} m at {names}")
            if run.flags.changed("epfd_threshold_dbw_m2"):
                notices.warn(
                    "Your threshold is relative to the peak gain, so a dish smaller than the "
                    f"assumed {_DIAMETER_M:g} m has less margin. Give --diameter-m."
                )
            sites["diameter_m"] = sites["diameter_m"].fillna(_DIAMETER_M)
        kinds, sizes_m = sites["diameter_m"].fillna(_DIAMETER_M).factorize()
        patterns = [
            read_pattern(run, "telescope_pattern", diameter_m=size, frequency_ghz=frequency_ghz)
            for size in sizes_m
        ]
        if not threshold.relative_to_peak:
            for pattern in patterns:
                refuse_relative_gains(pattern)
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
