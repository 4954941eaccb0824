"""Annex 2: the e.i.r.p. that raises a geostationary receiver's I/N to a given value."""

from dataclasses import dataclass

from geoint.core.arrays import checked, positive
from geoint.methods.sf1601.interference import CRITERION_DB, NOISE_TEMPERATURE_K
from geoint.radio.decibels import from_db, to_db
from geoint.radio.propagation.losses import isotropic_area_db, noise_dbw, spreading_loss_db

FREQUENCY_GHZ = 28.2  # eq. 13 has 20 log f = 29
DISTANCE_KM = 35_768.0  # Appendix 1 §1
BELOW_PEAK_DB = 1.0  # §1: the platforms' mean gain under the beam's peak
EXAMPLES = {"2° hub beam": (38.0, 100), "0.3° terminal beam": (54.4, 3)}
"""§2 and §3: the effective gain in dBi, and the number of platforms."""
POWER_DBW, BANDWIDTH_MHZ, FEEDER_LOSS_DB, BACK_LOBE_DBI = 1.8, 150.0, 0.5, -10.0  # §4


@dataclass(frozen=True)
class Budget:
    """Each step from the receiver's noise to the e.i.r.p. that one platform may send."""

    noise_dbw_mhz: float
    """Eq. 5."""
    interference_dbw_mhz: float
    """Eq. 6."""
    pfd_dbw_m2_mhz: float
    """Eq. 7."""
    spreading_loss_db: float
    total_eirp_dbw_mhz: float
    """Eq. 8."""
    eirp_per_platform_dbw_mhz: float
    """Eq. 10."""

    def platforms_that_fit(self, eirp_dbw_mhz: float) -> int:
        """The most platforms of one e.i.r.p. whose sum (eq. 9, without the stray minus in its
        exponent) stays within the total."""
        ratio = from_db(self.total_eirp_dbw_mhz - checked("eirp_dbw_mhz", eirp_dbw_mhz))
        return int(ratio * (1 + 1e-12))  # rounding must not lose the last of an exact number


def eirp_budget(
    effective_gain_dbi: float,
    platform_count: int = 1,
    *,
    i_over_n_db: float = CRITERION_DB,
    noise_temperature_k: float = NOISE_TEMPERATURE_K,
    frequency_ghz: float = FREQUENCY_GHZ,
    distance_km: float = DISTANCE_KM,
) -> Budget:
    """Eqs. 5 to 10, for a satellite with a given mean gain toward the platforms."""
    noise = float(noise_dbw(noise_temperature_k))
    interference = noise + float(checked("i_over_n_db", i_over_n_db))
    aperture = checked("effective_gain_dbi", effective_gain_dbi) + isotropic_area_db(frequency_ghz)
    pfd, spreading = interference - float(aperture), float(spreading_loss_db(distance_km))
    share_db = float(to_db(positive("platform_count", platform_count)))
    return Budget(noise, interference, pfd, spreading, pfd + spreading, pfd + spreading - share_db)


def platform_eirp_dbw_mhz(
    power_dbw: float = POWER_DBW,
    *,
    bandwidth_mhz: float = BANDWIDTH_MHZ,
    feeder_loss_db: float = FEEDER_LOSS_DB,
    gain_dbi: float = BACK_LOBE_DBI,
) -> float:
    """Appendix 1 §4: what a platform sends in a direction where its antenna has a given gain."""
    spread_db = float(to_db(positive("bandwidth_mhz", bandwidth_mhz)))
    return power_dbw - feeder_loss_db + gain_dbi - spread_db
