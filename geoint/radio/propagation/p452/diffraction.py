"""The delta-Bullington diffraction loss of P.452-18 §4.2."""

import numpy as np

from geoint.core.arrays import Floats
from geoint.radio.propagation.p452.geometry import PathGeometry

# Relative permittivity, and conductivity in S/m.
_LAND, _SEA = (22.0, 0.003), (80.0, 5.0)


def wavelength_m(frequency_ghz: Floats) -> Floats:
    """With the speed of light rounded as in the ITU's reference software."""
    return 0.2998 / frequency_ghz


def knife_edge_db(nu: Floats) -> Floats:
    """Eq. (13): the loss of one knife edge."""
    shifted = np.maximum(nu, -0.78) - 0.1
    return (6.9 + 20 * np.log10(np.sqrt(shifted**2 + 1) + shifted)) * (nu > -0.78)


def delta_bullington_db(
    path: PathGeometry, f: Floats, vertical: bool, radius_km: Floats, nu: Floats, smooth_nu: Floats
) -> tuple[Floats, Floats]:
    """Eq. (40) for one Earth radius, and the spherical-Earth loss within it."""
    scale, allowance_db = 1 / np.sqrt(wavelength_m(f)), 10 + 0.02 * path.distance_km

    def bullington_db(nu: Floats) -> Floats:  # eq. (22)
        edge_db = knife_edge_db(nu * scale)
        return edge_db + (1 - np.exp(edge_db / -6)) * allowance_db

    sphere_db = _spherical_earth_db(path, f, vertical, radius_km)
    return bullington_db(nu) + np.maximum(sphere_db - bullington_db(smooth_nu), 0), sphere_db


def _spherical_earth_db(path: PathGeometry, f: Floats, vertical: bool, radius_km: Floats) -> Floats:
    """Eqs. (23) to (28)."""
    d, h1, h2 = path.distance_km, path.tx_diffraction_height_m, path.rx_diffraction_height_m
    grazing_radius_km = 500 * (d / (np.sqrt(h1) + np.sqrt(h2))) ** 2
    used_km, sea = np.minimum(radius_km, grazing_radius_km), path.sea_fraction
    first_term_db = _first_term_db(path, f, vertical, used_km, *_LAND)
    if sea.any():
        over_sea_db = _first_term_db(path, f, vertical, used_km, *_SEA)
        first_term_db = first_term_db + sea * (over_sea_db - first_term_db)

    # Eq. (25), with cos(π/3 + acos(z)/3) as sin(asin(z)/3), which stays exact on short paths.
    m = 250 * d**2 / (radius_km * (h1 + h2))
    root = np.sqrt(3 * m / (m + 1))
    z = np.clip(1.5 * (h1 - h2) / (h1 + h2) * root / (m + 1), -1, 1)
    b = np.clip(2 / root * np.sin(np.arcsin(z) / 3), -0.999999, 0.999999)
    d1, d2 = d * (1 + b) / 2, d * (1 - b) / 2
    clearance_m = (h1 * d2 + h2 * d1) / d - 500 * d1 * d2 / radius_km
    needed_m = 17.456 * np.sqrt(d1 * d2 * wavelength_m(f) / d)
    in_sight_db = np.maximum(1 - clearance_m / needed_m, 0) * np.maximum(first_term_db, 0)
    return np.where(radius_km <= grazing_radius_km, first_term_db, in_sight_db)


def _first_term_db(
    path: PathGeometry,
    f: Floats,
    vertical: bool,
    radius_km: Floats,
    permittivity: float,
    conductivity: float,
) -> Floats:
    """Eqs. (30) to (37), over one kind of surface."""
    loss_factor = (18 * conductivity / f) ** 2
    admittance = 0.036 * ((permittivity - 1) ** 2 + loss_factor) ** -0.25
    if vertical:
        admittance = admittance * np.sqrt(permittivity**2 + loss_factor)
    root_f, root_radius = np.cbrt(f), np.cbrt(radius_km)
    k2 = (admittance / root_f / root_radius) ** 2
    beta = (1 + k2 * (1.6 + 0.67 * k2)) / (1 + k2 * (4.5 + 1.53 * k2))
    x = 21.88 * root_f * beta * path.distance_km / root_radius**2
    log_x = np.log10(x)
    total_db = np.where(x >= 1.6, 17.6 * x - 11 - 10 * log_x, 20 * log_x + 5.6488 * x**1.425)
    per_metre, least_db = 0.9575 * root_f**2 * beta**2 / root_radius, 2 + 10 * np.log10(k2)
    for height_m in (path.tx_diffraction_height_m, path.rx_diffraction_height_m):
        b = per_metre * height_m
        high = np.maximum(b, 2) - 1.1
        high_db = 17.6 * np.sqrt(high) - 5 * np.log10(high) - 8
        gain_db = np.where(b > 2, high_db, 20 * np.log10(b * (1 + 0.1 * b**2)))
        total_db = total_db - np.maximum(gain_db, least_db)
    return total_db
