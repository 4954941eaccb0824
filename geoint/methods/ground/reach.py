"""The least loss that a path can have, and so how far a transmitter can reach."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats
from geoint.earth.coast import nearest_shore
from geoint.earth.ellipsoid import destination
from geoint.earth.surroundings import COASTAL, COASTAL_KM, INLAND, SEA, Surroundings
from geoint.methods.ground.paths import SHORTEST_PATH_KM, Conditions
from geoint.radio.propagation.p452 import analyse_profile, basic_loss
from geoint.radio.propagation.p452.geometry import LONGEST_PATH_KM
from geoint.radio.propagation.p452.loss import lower_bound_db

_DISTANCES_KM = np.geomspace(1, LONGEST_PATH_KM, 900).clip(max=LONGEST_PATH_KM)
# The points of a smooth profile lie closest near its ends, where the horizons are.
_SHARES = (1 - np.cos(np.linspace(0, np.pi, 257))) / 2
_SMOOTH_SPARE_DB = 1.0  # for the spacing of those points, and for mixed paths


def least_loss_db(
    distance_km: ArrayLike, frequency_ghz: ArrayLike, conditions: Conditions
) -> Floats:
    """The worst case of a path whose terrain is not known: no shielding at all.

    P.452-18 gives at least this loss, for any terrain, clutter, antennas and refractivity. It is
    close to that of free space, with the gases and the strongest focusing, and it rises with the
    distance. The distances and the frequencies broadcast.
    """
    # By eq. (1), the year's percentage is at least a twelfth of the worst month's.
    annual_percent = conditions.time_percent / (12 if conditions.worst_month else 1)
    return lower_bound_db(
        np.maximum(distance_km, SHORTEST_PATH_KM),
        np.asarray(frequency_ghz, dtype=float),
        annual_percent,
        conditions.pressure_hpa,
        conditions.temperature_c,
    )


def reach_km(loss_db: Callable[[Floats], Floats], needed_db: float) -> float:
    """The distance beyond which a loss is always at least what is needed. It is at least 1 km, and
    infinite if the loss is too low even on the longest path."""
    too_low = np.flatnonzero(loss_db(_DISTANCES_KM) < needed_db)
    beyond = too_low[-1] + 1 if too_low.size else 0
    return float(_DISTANCES_KM[beyond]) if beyond < _DISTANCES_KM.size else np.inf


def least_smooth_loss_db(
    distance_km: Floats,
    frequency_ghz: float,
    conditions: Conditions,
    surroundings: Surroundings,
    *,
    lat: float,
    lon: float,
    antennas_m: tuple[float, float],
) -> Floats:
    """The least loss from a site over a smooth Earth, in any direction.

    Ducts are commonest over the sea. So the worst path goes straight to the nearest shore, and
    stays at sea or on the coast from there.
    """
    place = {"lat": np.array([lat]), "lon": np.array([lon])}
    shore_km = float(nearest_shore(**place).inland_km[0])
    along_km = distance_km[:, None] * _SHARES
    # A zone starts up to one point early, and the coast's own points are 2 km apart.
    ahead_km = shore_km - 2 - along_km - np.gradient(along_km, axis=1)
    by_land = np.where(ahead_km > COASTAL_KM, INLAND, COASTAL)
    zone = np.array([by_land, np.where(ahead_km > 0, by_land, SEA)])

    centres = destination(
        **place, azimuth_deg=np.arange(0, 360, 30)[:, None], distance_km=distance_km / 2
    )
    delta_n, n0 = surroundings.refractivity(lat=centres.lat, lon=centres.lon)
    paths = analyse_profile(
        along_km,
        0.0,
        zone=zone,
        tx_antenna_height_m=antennas_m[0],
        rx_antenna_height_m=antennas_m[1],
        delta_n=delta_n.max(axis=0),
    )
    nearest_equator = np.abs(centres.lat).min(axis=0)
    climate = {"centre_lat": nearest_equator, "n0": n0.max(axis=0), **vars(conditions)}
    each_way_db = [
        basic_loss(way, frequency_ghz, **climate).loss_db for way in (paths, paths.reversed())
    ]
    return np.min(each_way_db, axis=(0, 1)) - _SMOOTH_SPARE_DB
