"""The receiving sites of the ground studies: their thresholds, gains and antenna heights."""

from typing import Literal

import numpy as np
from geopandas import GeoDataFrame
from pandas import DataFrame

from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.core.wording import listed
from geoint.earth.surroundings import Surroundings
from geoint.files.reading import Column
from geoint.framework.flags import NotWith, rules
from geoint.framework.parameters import parameter
from geoint.framework.run import Run
from geoint.radio.limits import Threshold, ra769_threshold
from geoint.radio.limits.thresholds import INTEGRATION_S
from geoint.studies.common.sites import Sites
from geoint.studies.common.terrain import HEIGHT_COLUMNS

_COLUMNS = (
    HEIGHT_COLUMNS[1],
    Column("threshold_dbw", low=-400, high=100),
    Column("gain_dbi", aliases=("rx gain", "horizon gain"), low=-100, high=100),
)
_LOWEST_MAST_M = 1.0  # P.452 has no answer for an antenna on the ground
_TALLEST_MAST_M = 300.0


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

    flag_rules = rules(
        NotWith(("observing_mode", "integration_s"), "threshold_dbw", "which replaces RA.769"),
    )

    def receiving_sites(self, run: Run) -> GeoDataFrame:
        """The sites, with `antenna_height_m`, `threshold_dbw` and `gain_dbi`.

        A threshold that is still NaN is RA.769's. `mast_heights_m` settles the antenna heights.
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


def mast_heights_m(stations: DataFrame, surroundings: Surroundings, usual_m: float) -> Floats:
    """Each antenna's height above the ground, from `antenna_height_m` or else `usual_m`.

    A `height_m` above sea level that puts the antenna higher wins, since a lower antenna would be
    credited with more shielding.
    """
    ground_m = surroundings.ground_m(lat=stations["lat"], lon=stations["lon"])
    mast_m = np.maximum(stations["antenna_height_m"].fillna(usual_m).to_numpy(), _LOWEST_MAST_M)
    stated_m = stations["height_m"].to_numpy() - ground_m
    if (raised := stated_m > mast_m + 0.5).any():
        below = "the smooth Earth" if surroundings.surface is None else "the terrain model"
        say = notices.warn if np.nanmax(stated_m) > _TALLEST_MAST_M else notices.note
        say(
            f"height_m, which is above sea level, puts the antenna of "
            f"{listed(stations['name'][raised])} up to {stated_m[raised].max():.0f} m above "
            f"{below}. That is more than its height above ground, and the higher is used."
        )
    if (sunk := stated_m < -_TALLEST_MAST_M / 6).any():
        notices.warn(
            f"height_m is far below the terrain model for {listed(stations['name'][sunk])}, so it "
            "is not used. It is above sea level; give a height above ground as antenna_height_m."
        )
    return np.fmax(mast_m, stated_m)
