"""The receiving sites of the ground studies: their thresholds, bands and gains."""

from typing import Literal, NamedTuple

import numpy as np
from geopandas import GeoDataFrame
from pandas import Series

from geoint.core import notices
from geoint.core.wording import listed
from geoint.files.reading import Column, refuse_rows
from geoint.framework.flags import NotWith, OneOf, UnusedWhen, rules
from geoint.framework.parameters import Table, parameter
from geoint.framework.run import Run
from geoint.methods.ground import pfd_over_power_db
from geoint.radio.band import Band
from geoint.radio.decibels import to_db
from geoint.radio.judgement import Condition
from geoint.radio.limits import Threshold, ra769_threshold
from geoint.radio.limits.allocations import allocations_in
from geoint.radio.limits.thresholds import INTEGRATION_S, require_one_level, short_source
from geoint.radio.protection import Protection
from geoint.studies.common.sites import Sites
from geoint.studies.common.spectrum import ProtectedBand
from geoint.studies.common.terrain import ANTENNA_HEIGHT

_PFD_UNIT = "dB(W/m²)"
_AS_PFD = ["threshold_dbw_m2", "threshold_dbw_m2_mhz"]
_PER_MHZ = ["threshold_dbw_mhz", "threshold_dbw_m2_mhz"]
_OTHER_FORMS = ["threshold_dbw_mhz", *_AS_PFD]
_FORMS = ["threshold_dbw", *_OTHER_FORMS]
_RA769_FLAGS = ("observing_mode", "integration_s")
_COLUMNS = (
    ANTENNA_HEIGHT,
    Column("threshold_dbw", low=-400, high=100),
    *(Column(name, low=-400, high=100, lenient=True, seldom=True) for name in _OTHER_FORMS),
    Column("bandwidth_mhz", aliases=("threshold bandwidth", "reference bandwidth"), low=1e-6),
    Column("gain_dbi", aliases=("rx gain", "horizon gain"), low=-100, high=100),
)


class _Level(NamedTuple):
    threshold: float
    unit: str
    bandwidth_mhz: float
    source: str = ""


class SiteFlags(Sites, ProtectedBand):
    """The threshold at the sites"""

    threshold_dbw: float | None = parameter(
        None,
        "the highest interference power that a site accepts, dBW, where its row gives none "
        "(default: RA.769's level for the frequency)",
        ge=-400,
        le=100,
    )
    threshold_dbw_mhz: float | None = parameter(
        None, "in place of that: a power in each MHz, dB(W/MHz)", ge=-400, le=100
    )
    threshold_dbw_m2: float | None = parameter(
        None, "in place of that: a pfd in the threshold's bandwidth, dB(W/m²)", ge=-400, le=100
    )
    threshold_dbw_m2_mhz: float | None = parameter(
        None, "in place of that: a pfd in each MHz, dB(W/(m²·MHz))", ge=-400, le=100
    )
    threshold_bandwidth_mhz: float | None = parameter(
        None,
        "the bandwidth of your own threshold, MHz (default: 1 for a threshold per MHz; else the "
        "width of --band-mhz, or wider than every emission)",
        gt=0,
    )
    observing_mode: Literal["continuum", "line", "vlbi"] = parameter(
        "continuum", "the kind of observation, which chooses RA.769's level"
    )
    integration_s: float = parameter(INTEGRATION_S, "the integration time for RA.769, s", gt=0)
    rx_gain_dbi: float = parameter(
        0.0, "a site's gain towards the horizon, dBi, where its row gives none", ge=-100, le=100
    )

    sites: Table | None = parameter(
        None,
        "a table of sites with name, lat, lon and, if known, height_m, antenna_height_m, "
        "threshold_dbw or another form of it, that threshold's bandwidth_mhz, and gain_dbi "
        "(default: the bundled radio astronomy sites)",
    )

    flag_rules = rules(
        OneOf(_FORMS),
        NotWith(_RA769_FLAGS, _FORMS, "which replaces RA.769"),
        NotWith("rx_gain_dbi", _AS_PFD, "because a pfd is the same for any antenna"),
        UnusedWhen("integration_s", lambda p: p.observing_mode == "vlbi", "on the level for VLBI"),
    )

    def receiving_sites(self, run: Run) -> tuple[GeoDataFrame, list[Condition]]:
        """The sites, with `antenna_height_m`, `gain_dbi`, and any threshold of the user's own; and
        the conditions of the cells that their table leaves blank."""
        sites = self.read_sites(run, _COLUMNS)
        forms = sites[_FORMS].notna().sum(axis=1)
        refuse_rows(sites, forms > 1, "gives its threshold in more than one form. Keep one.")
        if self.sites is not None and self.threshold_bandwidth_mhz is None:
            _require_bandwidth_of_unit(run, sites)
        if (forms > 0).all() and (replaced := run.flags.changed([*_FORMS, *_RA769_FLAGS])):
            typed = run.flags.as_typed(replaced)
            notices.warn(f"Every site has its own threshold, in place of {typed}.")
        for name in run.flags.changed(_FORMS):
            sites = sites.assign(**{name: sites[name].mask(forms == 0, getattr(self, name))})
        run.flags.replaced_by_column(sites, "site", "gain_dbi", "rx_gain_dbi")
        run.flags.replaced_by_column(sites, "site", "antenna_height_m", "rx_antenna_height_m")
        is_pfd = sites[_AS_PFD].notna().any(axis=1)
        gain_dbi = sites["gain_dbi"].fillna(self.rx_gain_dbi)
        if (unused := is_pfd & (gain_dbi != 0)).any():
            names = listed(sites["name"][unused])
            notices.note(f"The threshold of {names} is a pfd, so the antenna's gain is not used.")
        conditions = _of_blank_cells(run, sites, is_pfd)
        return sites.assign(gain_dbi=gain_dbi.mask(is_pfd, 0.0)), conditions

    def with_protections(
        self, run: Run, sites: GeoDataFrame, frequency_ghz: float, carriers: Band | None = None
    ) -> tuple[GeoDataFrame, list[Protection]]:
        """Each site's protection at a frequency, and the sites with its `bandwidth_mhz` and its
        level as `threshold_dbw`. The band of `carriers` is protected as well, with every
        allocation that it reaches."""
        if not has_own_threshold(sites).any():
            reason = "with RA.769's threshold, which has its own"
            run.flags.refuse("threshold_bandwidth_mhz", reason)
        protections, thresholds_dbw = [], []
        for _, site in sites.iterrows():
            own = self._own_level(site)
            level = own or self._level_of_ra769(frequency_ghz)
            band = self.band_at(1000 * frequency_ghz, level.bandwidth_mhz)
            if carriers is not None:
                band = band.joined(carriers, *allocations_in(carriers))
            if own is None:
                require_one_level(band, 1000 * frequency_ghz, self.observing_mode)
            protection = Protection(
                level.threshold,
                level.unit,
                level.bandwidth_mhz,
                band,
                run.parameters["time_percent"],
                source=level.source,
            )
            protections.append(protection)
            thresholds_dbw.append(level.threshold - level_over_power_db(protection, frequency_ghz))
        bandwidths_mhz = [protection.bandwidth_mhz for protection in protections]
        sites = sites.drop(columns=[name for name in _OTHER_FORMS if sites[name].isna().all()])
        return sites.assign(threshold_dbw=thresholds_dbw, bandwidth_mhz=bandwidths_mhz), protections

    def ra769(self, frequency_ghz: float) -> Threshold:
        """RA.769's threshold for the chosen mode and integration time."""
        return ra769_threshold(
            1000 * frequency_ghz, self.observing_mode, integration_s=self.integration_s
        )

    def _level_of_ra769(self, frequency_ghz: float) -> _Level:
        level = self.ra769(frequency_ghz)
        assert level.power_dbw is not None
        return _Level(level.power_dbw, "dBW", level.bandwidth_mhz, short_source(level))

    def _own_level(self, site: Series) -> _Level | None:
        form = site[_FORMS].first_valid_index()
        if form is None:
            return None
        threshold = float(site[form])
        # Where the flag and a site's column differ, the wider bandwidth lets more in.
        bandwidth_mhz = np.fmax(site["bandwidth_mhz"], self.threshold_bandwidth_mhz or np.nan)
        if form in _PER_MHZ:
            bandwidth_mhz = np.nan_to_num(bandwidth_mhz, nan=1.0)
            threshold += float(to_db(bandwidth_mhz))
        elif np.isnan(bandwidth_mhz) and self.typed_band:
            bandwidth_mhz = self.typed_band.width_mhz
        return _Level(threshold, _PFD_UNIT if form in _AS_PFD else "dBW", float(bandwidth_mhz))


def _require_bandwidth_of_unit(run: Run, sites: GeoDataFrame) -> None:
    """The reader turns dBW/20kHz into a level per MHz, which loses the 20 kHz."""
    for column in run.reader.accounts[-1].columns:
        is_per_mhz = all(unit.endswith(("/MHz", "/Hz")) for unit in column.unit.split(" and "))
        if column.column in _PER_MHZ and not is_per_mhz:
            refuse_rows(
                sites,
                sites[column.column].notna() & sites["bandwidth_mhz"].isna(),
                f"has a threshold in {column.unit}. Give that reference bandwidth in a column "
                "bandwidth_mhz too, or with --threshold-bandwidth-mhz.",
            )


def _of_blank_cells(run: Run, sites: GeoDataFrame, is_pfd: Series) -> list[Condition]:
    """A table with no such column asks for RA.769 and 0 dBi. A blank cell may be an oversight."""
    columns, conditions = set(sites.attrs.get("given", ())), []
    no_threshold = ~has_own_threshold(sites)
    if columns & set(_FORMS) and no_threshold.any():
        sentence = (
            f"{listed(sites['name'][no_threshold])}: no threshold is given, so RA.769's is used."
        )
        conditions.append(Condition("with RA.769's threshold where none is given", sentence))
    no_gain = sites["gain_dbi"].isna() & ~is_pfd
    if "gain_dbi" in columns and no_gain.any() and not run.flags.given("rx_gain_dbi"):
        sentence = f"{listed(sites['name'][no_gain])}: no gain is given, so 0 dBi is used."
        conditions.append(Condition("with 0 dBi where a site has no gain", sentence))
    return conditions


def has_own_threshold(sites: GeoDataFrame) -> Series:
    """Which of the `receiving_sites` have a threshold of the user's, and not RA.769's."""
    return sites[_FORMS].notna().any(axis=1)


def level_over_power_db(protection: Protection, frequency_ghz: float | np.ndarray) -> np.ndarray:
    """What turns a received power in dBW into a level in the unit of a site's threshold."""
    if protection.unit == _PFD_UNIT:
        return pfd_over_power_db(frequency_ghz)
    return np.zeros_like(frequency_ghz, dtype=float)
