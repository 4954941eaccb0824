"""The receiving sites of the ground studies: their thresholds and gains."""

from typing import Literal

from geopandas import GeoDataFrame

from geoint.files.reading import Column
from geoint.framework.flags import NotWith, rules
from geoint.framework.parameters import Table, parameter
from geoint.framework.run import Run
from geoint.radio.limits import Threshold, ra769_threshold
from geoint.radio.limits.thresholds import INTEGRATION_S
from geoint.studies.common.sites import Sites
from geoint.studies.common.terrain import ANTENNA_HEIGHT

_COLUMNS = (
    ANTENNA_HEIGHT,
    Column("threshold_dbw", low=-400, high=100),
    Column("bandwidth_mhz", aliases=("threshold bandwidth", "reference bandwidth"), low=1e-6),
    Column("gain_dbi", aliases=("rx gain", "horizon gain"), low=-100, high=100),
)


class SiteFlags(Sites):
    """The threshold at the sites"""

    threshold_dbw: float | None = parameter(
        None,
        "the highest interference power that a site accepts, dBW, where its row gives none "
        "(default: RA.769's level for the frequency)",
        ge=-400,
        le=100,
    )
    observing_mode: Literal["continuum", "line"] = parameter(
        "continuum", "which of RA.769's tables to use"
    )
    integration_s: float = parameter(INTEGRATION_S, "the integration time for RA.769, s", gt=0)
    rx_gain_dbi: float = parameter(
        0.0, "a site's gain towards the horizon, dBi, where its row gives none", ge=-100, le=100
    )

    sites: Table | None = parameter(
        None,
        "a table of sites with name, lat, lon and, if known, height_m, antenna_height_m, "
        "threshold_dbw, that threshold's bandwidth_mhz, and gain_dbi (default: the bundled radio "
        "astronomy sites)",
    )

    flag_rules = rules(
        NotWith(("observing_mode", "integration_s"), "threshold_dbw", "which replaces RA.769"),
    )

    def receiving_sites(self, run: Run) -> GeoDataFrame:
        """The sites, with `antenna_height_m`, `threshold_dbw`, `bandwidth_mhz` and `gain_dbi`.

        A threshold that is still NaN is RA.769's, which `with_ra769` fills in.
        """
        sites = run.flags.fill_blanks(self.read_sites(run, _COLUMNS), "site", "threshold_dbw")
        run.flags.replaced_by_column(sites, "site", "gain_dbi", "rx_gain_dbi")
        run.flags.replaced_by_column(sites, "site", "antenna_height_m", "rx_antenna_height_m")
        if self.threshold_dbw is None:
            ra769_flags = "observing_mode", "integration_s"
            run.flags.replaced_by_column(sites, "site", "threshold_dbw", ra769_flags)
        return sites.assign(gain_dbi=sites["gain_dbi"].fillna(self.rx_gain_dbi))

    def ra769(self, frequency_ghz: float) -> Threshold:
        """RA.769's threshold for the chosen mode and integration time."""
        return ra769_threshold(
            1000 * frequency_ghz, self.observing_mode, integration_s=self.integration_s
        )


def with_ra769(sites: GeoDataFrame, level: Threshold) -> GeoDataFrame:
    """The sites, with RA.769's level and its bandwidth for those that have no threshold."""
    own = sites["threshold_dbw"].notna()
    return sites.assign(
        threshold_dbw=sites["threshold_dbw"].where(own, level.power_dbw),
        bandwidth_mhz=sites["bandwidth_mhz"].where(own, level.bandwidth_mhz),
    )
