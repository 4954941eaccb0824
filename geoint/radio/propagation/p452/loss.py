"""The basic transmission loss of P.452-18: each mechanism, and their blend (§4.1 to §4.5)."""

from dataclasses import dataclass, replace
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats, checked
from geoint.core.errors import InputError
from geoint.radio.propagation.p452.bundle import PathBundle
from geoint.radio.propagation.p452.diffraction import delta_bullington_db
from geoint.radio.propagation.p452.ducting import anomalous_percent, ducting_loss_db
from geoint.radio.propagation.p452.geometry import PathGeometry
from geoint.radio.propagation.p452.search import BETA_RADIUS_KM
from geoint.radio.propagation.p676 import gas_attenuation

Polarisation = Literal["horizontal", "vertical"]

FREQUENCY_RANGE_GHZ = (0.1, 50.0)
TIME_RANGE_PERCENT = (0.001, 50.0)
_HIGHEST_N0 = 500.0
_LEAST_BETA_PERCENT = 0.3  # eqs. (2) to (4) give 0.33 % far inland at 70° of latitude
_SCATTER_BLEND_DB = -5 / float(np.log(10))  # eq. (64)

# The gases' attenuation is so smooth in the sea fraction that six values fix it within 1e-11.
_SEA_NODES = (1 - np.cos(np.linspace(0, np.pi, 6))) / 2
_NODES_TO_POLYNOMIAL = np.linalg.inv(np.vander(_SEA_NODES))


@dataclass(frozen=True)
class PathLoss:
    """Losses by ITU-R P.452-18 in dB, not exceeded for the percentage of time.

    The attributes all have the same shape. The Recommendation's symbols are in brackets.

    Attributes
    ----------
    loss_db : ndarray
        The basic transmission loss, with all clear-air mechanisms (Lb).
    free_space_db : ndarray
        Free space and gases (Lbfsg).
    line_of_sight_db : ndarray
        The same, with multipath and focusing (Lb0p).
    diffraction_db : ndarray
        Basic transmission loss by diffraction (Lbd).
    troposcatter_db : ndarray
        Basic transmission loss by troposcatter (Lbs).
    ducting_db : ndarray
        Basic transmission loss by ducting and layer reflection (Lba).
    line_of_sight_beta_db : ndarray
        The line-of-sight loss for β0 % of the time (Lb0β).
    excess_diffraction_db, median_excess_diffraction_db : ndarray
        What diffraction adds to the line-of-sight loss (Ldp, Ld50).
    spherical_earth_db : ndarray
        Median diffraction loss over the smooth Earth (Ldsph).
    anomalous_percent : ndarray
        Percentage of time with a strongly super-refractive lowest 100 m (β0).
    annual_percent : ndarray
        The percentage of an average year that the losses are for (p).
    """

    loss_db: Floats
    free_space_db: Floats
    line_of_sight_db: Floats
    diffraction_db: Floats
    troposcatter_db: Floats
    ducting_db: Floats
    line_of_sight_beta_db: Floats
    excess_diffraction_db: Floats
    median_excess_diffraction_db: Floats
    spherical_earth_db: Floats
    anomalous_percent: Floats
    annual_percent: Floats


def basic_loss(
    path: PathGeometry,
    frequency_ghz: ArrayLike,
    time_percent: ArrayLike,
    *,
    centre_lat: ArrayLike,
    n0: ArrayLike,
    worst_month: bool = False,
    polarisation: Polarisation = "horizontal",
    tx_gain_dbi: ArrayLike = 0.0,
    rx_gain_dbi: ArrayLike = 0.0,
    pressure_hpa: ArrayLike = 1013.0,
    temperature_c: ArrayLike = 15.0,
    tx_coast_km: ArrayLike | None = None,
    rx_coast_km: ArrayLike | None = None,
) -> PathLoss:
    """Clear-air basic transmission loss between stations on the ground, by ITU-R P.452-18 §4.

    All arrays broadcast with those of `path`.

    Parameters
    ----------
    path : PathGeometry
        From `analyse_profile`.
    frequency_ghz : array_like
        Frequency in GHz, from 0.1 to 50.
    time_percent : array_like
        Percentage of time for which the loss is not exceeded, from 0.001 to 50.
    centre_lat : array_like
        Latitude of the path's centre in degrees.
    n0 : array_like
        Sea-level surface refractivity at the path's centre, in N-units.
    worst_month : bool
        Whether the percentage is of the worst month, and not of an average year (eq. 1).
    polarisation : {"horizontal", "vertical"}
        The default is horizontal, but the `ground` commands take vertical. It matters for
        diffraction over a smooth surface at low frequencies: at 100 MHz over 20 km of sea, with
        antennas at 3 m, vertical polarisation has 11 dB less loss.
    tx_gain_dbi, rx_gain_dbi : array_like
        Antenna gains towards the horizon in dBi. They set the coupling loss of troposcatter only:
        the result is still a loss between isotropic antennas.
    pressure_hpa, temperature_c : array_like
        Pressure of the dry air in hPa, and temperature in °C.
    tx_coast_km, rx_coast_km : array_like, optional
        Distances over land to the coast in km. By default they come from the profile's zones.

    Returns
    -------
    PathLoss
        The loss, and that of each mechanism.

    Examples
    --------
    >>> from geoint.radio.propagation.p452 import analyse_profile
    >>> path = analyse_profile(
    ...     np.arange(101.0), 0.0, tx_antenna_height_m=10, rx_antenna_height_m=10, delta_n=45
    ... )
    >>> loss = basic_loss(path, 2.0, [1, 50], centre_lat=51.0, n0=325, polarisation="vertical")
    >>> loss.loss_db.round()
    array([152., 194.])
    """
    if polarisation not in get_args(Polarisation):
        raise InputError(f"polarisation is {polarisation!r}; it must be horizontal or vertical.")
    d = path.distance_km

    def given(name: str, values: ArrayLike, low: float, high: float) -> Floats:
        return checked(name, values, low, high).astype(d.dtype)  # a map works in single precision

    f = given("frequency_ghz", frequency_ghz, *FREQUENCY_RANGE_GHZ)
    percent = given("time_percent", time_percent, *TIME_RANGE_PERCENT)
    lat = given("centre_lat", centre_lat, -90, 90)
    gains_dbi = given("tx_gain_dbi", tx_gain_dbi, -200, 100)
    gains_dbi = gains_dbi + given("rx_gain_dbi", rx_gain_dbi, -200, 100)
    if tx_coast_km is not None:
        path = replace(path, tx_coast_km=given("tx_coast_km", tx_coast_km, 0, np.inf))
    if rx_coast_km is not None:
        path = replace(path, rx_coast_km=given("rx_coast_km", rx_coast_km, 0, np.inf))
    if worst_month:
        percent = _annual_percent(percent, lat, path.sea_fraction)
    gas_db_km, scatter_gas_db_km = _gases_db_km(
        f,
        given("pressure_hpa", pressure_hpa, 300, 1200),
        given("temperature_c", temperature_c, -90, 60),
        path.sea_fraction,
    )
    beta0 = anomalous_percent(path, lat)

    slant_km = np.sqrt(d**2 + ((path.tx_height_m - path.rx_height_m) / 1000) ** 2)
    free_space = 92.4 + 20 * np.log10(f * slant_km) + gas_db_km * slant_km  # eq. (8)
    horizons_km = path.tx_horizon_km + path.rx_horizon_km
    if isinstance(path, PathBundle):
        horizons_km = path.longest_horizons_km
    focusing = _focusing_db(horizons_km)
    in_sight, in_sight_beta = (free_space + focusing * np.log10(p / 50) for p in (percent, beta0))

    vertical, beta_radius_km = polarisation == "vertical", np.asarray(BETA_RADIUS_KM, d.dtype)
    median, sphere = delta_bullington_db(
        path, f, vertical, path.earth_radius_km, path.nu, path.smooth_nu
    )
    at_beta, _ = delta_bullington_db(
        path, f, vertical, beta_radius_km, path.nu_beta, path.smooth_nu_beta
    )
    weight = np.where(percent > beta0, _normal_deviate(percent) / _normal_deviate(beta0), 1)
    excess = median + weight * (at_beta - median) * (percent < 50)  # eq. (42)
    diffraction = in_sight + excess

    n0 = given("n0", n0, 200, _HIGHEST_N0)
    angle_mrad = np.maximum(path.angular_distance_mrad, 0)  # only a bundle's can be negative
    scatter = _troposcatter_db(d, angle_mrad, f, percent, n0, gains_dbi)
    scatter = scatter + scatter_gas_db_km * d
    ducting = ducting_loss_db(path, f, percent, beta0) + gas_db_km * d

    over_land, median_total = (1 - path.sea_fraction) * excess, free_space + median
    usual = median_total + weight * (in_sight_beta + over_land - median_total)
    least = np.where(percent < beta0, in_sight + over_land, usual)  # eq. (60)
    enhanced = _soft_maximum(ducting, in_sight, 2.5)  # eq. (61)
    shortness = (1 - np.tanh(0.075 * (d - 20))) / 2  # eq. (59)
    beyond = diffraction - np.maximum(diffraction - enhanced, 0) * (1 - shortness)  # eq. (62)
    blended = _blend(beyond, least, path.tx_obstruction_mrad)
    if isinstance(path, PathBundle):
        blended = np.minimum(blended, _blend(beyond, least, path.greatest_obstruction_mrad))
    loss = _soft_maximum(scatter, blended, _SCATTER_BLEND_DB)
    mechanisms = free_space, in_sight, diffraction, scatter, ducting
    steps = in_sight_beta, excess, median, sphere, beta0, percent
    return PathLoss(*np.broadcast_arrays(loss, *mechanisms, *steps))


def lower_bound_db(
    d: Floats, f: Floats, percent: float, pressure_hpa: float, temperature_c: float
) -> Floats:
    """A loss that `basic_loss` never falls below, for a percentage of the year.

    Diffraction and ducting only add to the loss in line of sight, so two mechanisms remain.
    """
    p, beta0, zero = np.array(percent), np.array(_LEAST_BETA_PERCENT), np.array(0.0)
    gas_db_km, scatter_gas_db_km = _gases_db_km(
        f, np.array(pressure_hpa), np.array(temperature_c), sea=zero
    )
    # Above β0, eq. (60) interpolates from the focusing at β0. That gives more than eq. (10) does.
    weight = np.minimum(_normal_deviate(p) / _normal_deviate(beta0), 1)
    focusing_db = _focusing_db(d) * weight * np.log10(np.minimum(p, beta0) / 50)
    in_sight = 92.4 + 20 * np.log10(f * d) + gas_db_km * d + focusing_db
    # Troposcatter has drier air, so it can be the stronger on a long path near 22 GHz.
    scatter = _troposcatter_db(d, zero, f, p, np.array(_HIGHEST_N0), gains_dbi=np.array(-np.inf))
    return _soft_maximum(scatter + scatter_gas_db_km * d, in_sight, _SCATTER_BLEND_DB)


def _focusing_db(horizons_km: Floats) -> Floats:
    """Eq. (10), for each factor of ten in the percentage of time."""
    return 2.6 * (1 - np.exp(-0.1 * horizons_km))


def _blend(beyond_db: Floats, in_sight_db: Floats, obstruction_mrad: Floats) -> Floats:
    """Eqs. (58) and (63): from the loss beyond the horizon to that in line of sight."""
    openness = (1 - np.tanh(8 * obstruction_mrad)) / 2
    return beyond_db + (in_sight_db - beyond_db) * openness


def _soft_maximum(one: Floats, other: Floats, scale: float) -> Floats:
    """scale ln(exp(one/scale) + exp(other/scale)), in a form that cannot overflow."""
    chosen = np.maximum(one, other) if scale > 0 else np.minimum(one, other)
    gap = np.minimum(np.abs(one - other) / abs(scale), 60)
    return chosen + scale * np.log(1 + np.exp(-gap))


def _annual_percent(month_percent: Floats, lat: Floats, sea: Floats) -> Floats:
    """Eq. (1). A result above 50 % is taken as 50 %, which gives the lower loss."""
    swing = np.abs(np.cos(np.radians(2 * lat))) ** 0.7
    climate = np.sqrt(1.1 + np.where(np.abs(lat) <= 45, swing, -swing))
    exponent = (np.log10(month_percent * climate) - 0.186 * sea - 0.444) / (0.816 + 0.078 * sea)
    percent = np.minimum(np.maximum(10**exponent, month_percent / 12), TIME_RANGE_PERCENT[1])
    if (percent < 0.999999 * TIME_RANGE_PERCENT[0]).any():
        raise InputError(
            f"{month_percent.min():g} % of the worst month is {percent.min():.2g} % of the year, "
            "and P.452 holds from 0.001 % of the year. Give at least 0.012 % of the worst month."
        )
    return percent


def _normal_deviate(percent: Floats) -> Floats:
    """Eq. (158). The Recommendation's losses rest on this approximation, not the exact quantile."""
    t = np.sqrt(-2 * np.log(percent / 100))
    above = (0.010328 * t + 0.802853) * t + 2.515516698
    return above / (((0.001308 * t + 0.189269) * t + 1.432788) * t + 1) - t


def _gases_db_km(
    f: Floats, pressure_hpa: Floats, temperature_c: Floats, sea: Floats
) -> tuple[Floats, Floats]:
    """Specific attenuation with the water vapour of eq. (9a), and with troposcatter's 3 g/m³."""
    states = np.stack(np.broadcast_arrays(f, pressure_hpa, temperature_c), axis=-1)
    distinct, which = np.unique(states.reshape(-1, 3).astype(float), axis=0, return_inverse=True)
    values = gas_attenuation(
        distinct[:, 0],
        dry_pressure_hpa=distinct[:, 1],
        temperature_k=distinct[:, 2] + 273.15,
        vapour_g_m3=np.append(7.5 + 2.5 * _SEA_NODES, 3.0)[:, None],
    ).total_db_km
    values[:-1] = _NODES_TO_POLYNOMIAL @ values[:-1]
    total, *coefficients, scatter = values.astype(sea.dtype)[:, which.reshape(states.shape[:-1])]
    for coefficient in coefficients:
        total = total * sea + coefficient
    return total, scatter


def _troposcatter_db(
    d: Floats, angle_mrad: Floats, f: Floats, percent: Floats, n0: Floats, gains_dbi: Floats
) -> Floats:
    """Eq. (45), without the gases."""
    frequency_db = 25 * np.log10(f) - 2.5 * np.log10(f / 2) ** 2
    coupling_db = 0.051 * np.exp(0.055 * gains_dbi)
    fixed_db = 190 + frequency_db + coupling_db - 10.1 * np.log10(50 / percent) ** 0.7 - 0.15 * n0
    return fixed_db + 20 * np.log10(d) + 0.573 * angle_mrad
