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
    """Each step from the satellite's noise to the e.i.r.p. that one platform may send.

    `eirp_budget` returns one. The equations are those of ITU-R SF.1601-2, Annex 2.

    Attributes
    ----------
    noise_dbw_mhz
        The receiver's noise N = kTB, in dB(W/MHz) (eq. 5).
    interference_dbw_mhz
        The interference that is allowed, in dB(W/MHz) (eq. 6).
    pfd_dbw_m2_mhz
        The pfd at the satellite that gives this interference, in dB(W/(m²·MHz)) (eq. 7).
    spreading_loss_db
        10 log(4π d²) for the distance d to the satellite, in dB(m²).
    total_eirp_dbw_mhz
        The e.i.r.p. that all platforms together may send toward it, in dB(W/MHz) (eq. 8).
    eirp_per_platform_dbw_mhz
        An equal share of that total, in dB(W/MHz) (eq. 10).
    """

    noise_dbw_mhz: float
    interference_dbw_mhz: float
    pfd_dbw_m2_mhz: float
    spreading_loss_db: float
    total_eirp_dbw_mhz: float
    eirp_per_platform_dbw_mhz: float

    def platforms_that_fit(self, eirp_dbw_mhz: float) -> int:
        """The largest number of equal platforms whose sum stays within the total e.i.r.p.

        The sum is eq. 9, without the minus sign that is misprinted in its exponent.

        Parameters
        ----------
        eirp_dbw_mhz
            What each platform sends toward the satellite, in dB(W/MHz).

        Returns
        -------
        int
        """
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
    """The e.i.r.p. that platforms may send toward a satellite, for a given I/N.

    This is ITU-R SF.1601-2, Annex 2, eqs. 5 to 10. The path is in free space. The Recommendation is
    for 27.5 to 28.35 GHz, but the equations hold at any frequency.

    Parameters
    ----------
    effective_gain_dbi
        The satellite's mean gain toward the platforms, in dBi. The annex takes it as 1 dB below
        the peak gain.
    platform_count
        The number of platforms in the beam: 1 or more.
    i_over_n_db
        The I/N that is allowed, in dB.
    noise_temperature_k
        The satellite's system noise temperature, in kelvin.
    frequency_ghz
        The frequency, in GHz.
    distance_km
        The distance from the platforms to the satellite, in km.

    Returns
    -------
    Budget

    Examples
    --------
    The annex's first example, for which it prints -7.08 dB(W/MHz):

    >>> round(eirp_budget(38, 100).eirp_per_platform_dbw_mhz, 1)
    -7.1
    """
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
