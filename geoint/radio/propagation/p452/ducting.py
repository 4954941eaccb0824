"""Anomalous propagation in P.452-18: how often it occurs (§3.2.1), and its loss (§4.4)."""

import numpy as np

from geoint.core.arrays import Floats
from geoint.radio.propagation.p452.geometry import PathGeometry

_LN_10 = float(np.log(10))


def _inland_factor(path: PathGeometry) -> Floats:
    """Eq. (3a): τ."""
    return 1 - np.exp(-4.12e-4 * path.inland_km**2.41)


def _power_of_ten(exponent: Floats) -> Floats:
    return np.exp(_LN_10 * np.maximum(exponent, -30))


def anomalous_percent(path: PathGeometry, centre_lat: Floats) -> Floats:
    """Eqs. (2) to (4): β0, the time for which the lapse rate exceeds 100 N-units/km."""
    tau, lat = _inland_factor(path), np.abs(centre_lat)
    terms = _power_of_ten(path.land_km / (6.6 * tau - 16)) + _power_of_ten(-2.48 - 1.77 * tau)
    log_mu1 = np.minimum(0.2 * np.log10(terms), 0)
    temperate = _power_of_ten(1.67 - 0.015 * lat + (0.065 + 0.0176 * lat) * log_mu1)
    return np.where(lat <= 70, temperate, 4.17 * _power_of_ten(1.3 * log_mu1))


def ducting_loss_db(path: PathGeometry, f: Floats, percent: Floats, beta0: Floats) -> Floats:
    """Eqs. (46) to (57), without the gases."""
    d, radius_km, root_f = path.distance_km, path.earth_radius_km, np.cbrt(f)
    horizons_km = path.tx_horizon_km + path.rx_horizon_km
    long_wave_db = (45.375 - 137 * f + 92.5 * f**2) * (f < 0.5)
    coupling_db = 102.45 + long_wave_db + 20 * np.log10(f * horizons_km)
    angle_mrad = 1000 * d / radius_km
    for horizon_mrad, horizon_km, coast_km, height_m in (
        (path.tx_horizon_mrad, path.tx_horizon_km, path.tx_coast_km, path.tx_height_m),
        (path.rx_horizon_mrad, path.rx_horizon_km, path.rx_coast_km, path.rx_height_m),
    ):
        shielding = np.maximum(horizon_mrad - 0.1 * horizon_km, 0)  # eq. (48)
        coupling_db = coupling_db + 0.264 * root_f * shielding
        coupling_db = coupling_db + 20 * np.log10(1 + 0.361 * shielding * np.sqrt(f * horizon_km))
        angle_mrad = angle_mrad + np.minimum(horizon_mrad, 0.1 * horizon_km)  # eq. (52)
        by_the_sea = (path.sea_fraction >= 0.75) & (coast_km <= np.minimum(horizon_km, 5))
        if by_the_sea.any():  # eq. (49)
            nearness = np.exp(-0.25 * np.minimum(coast_km, 5) ** 2) * by_the_sea
            coupling_db = coupling_db - 3 * nearness * (1 + np.tanh(0.07 * (50 - height_m)))

    # Eqs. (54) to (56) in logarithms, since β underflows over high mountains.
    alpha = np.maximum(-0.6 - 3.5e-9 * d**3.1 * _inland_factor(path), -3.4)
    heights = (np.sqrt(path.tx_ducting_height_m) + np.sqrt(path.rx_ducting_height_m)) ** 2
    log_mu2 = np.minimum(alpha * np.log10(500 * d**2 / (radius_km * heights)), 0)
    between_km = np.minimum(d - horizons_km, 40)
    log_mu3 = -4.6e-5 / _LN_10 * np.maximum(path.roughness_m - 10, 0) * (43 + 6 * between_km)
    log_beta = np.log10(beta0) + log_mu2 + log_mu3
    decay = (9.51 - 4.8 * log_beta + 0.198 * log_beta**2) * 1e-6 * d**1.13
    gamma = 1.076 * (2.0058 - log_beta) ** -1.012 * np.exp(-decay)
    log_ratio = np.log10(percent) - log_beta
    time_db = -12 + (1.2 + 3.7e-3 * d) * log_ratio + 12 * _power_of_ten(gamma * log_ratio)
    return coupling_db + 5e-5 * root_f * radius_km * angle_mrad + time_db
