"""Gas loss along refracted rays between two heights: ITU-R P.676-13 Annex 1 §2.2."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PchipInterpolator

from geoint.core.arrays import Bools, Floats, checked
from geoint.radio.propagation.p676 import gas_attenuation
from geoint.radio.propagation.p835 import SEA_LEVEL_VAPOUR_G_M3, TOP_KM, reference_atmosphere

SPACE_KM = 1e9
"""A far end so high that its direction is that of the ray as it leaves the atmosphere."""

_RADIUS_KM = 6371.0
_GROWTH = np.expm1(0.01)  # each layer is thicker than the one below by this share
_TABLE_RISING_DEG = 90 * np.linspace(0, 1, 121) ** 3
_TABLE_DIPPING_SHARES = np.linspace(1, 0, 24, endpoint=False)


@dataclass(frozen=True)
class RefractedRay:
    """Rays through the reference atmosphere.

    Attributes
    ----------
    loss_db : ndarray
        Attenuation by gases in dB.
    bending_deg : ndarray
        How far the ray turns towards the Earth, in degrees.
    free_space_elevation_deg : ndarray
        Elevation of the straight line from the lower end to the upper end, in degrees.
    blocked : ndarray of bool
        True where the ray meets sea level. The other values are then those of the ray that just
        clears it.
    """

    loss_db: Floats
    bending_deg: Floats
    free_space_elevation_deg: Floats
    blocked: Bools


def slant_path(
    frequency_ghz: ArrayLike,
    elevation_deg: ArrayLike,
    *,
    height_km: ArrayLike = 0.0,
    to_height_km: ArrayLike = SPACE_KM,
    vapour_g_m3: float = SEA_LEVEL_VAPOUR_G_M3,
) -> RefractedRay:
    """Trace rays of a given apparent elevation, by ITU-R P.676-13 Annex 1 §2.2.

    The atmosphere is the mean annual global one of P.835-6. A ray that leaves below the horizontal
    is traced from its lowest point to each end. The formulas are second-hand; the ITU's validation
    cases, which they reproduce, are all at 30°. Rays are straight within a layer, so one that
    passes through the horizontal loses 1 to 2 % less than in a continuous atmosphere. Arguments
    broadcast.

    Parameters
    ----------
    frequency_ghz : array_like
        Frequency in GHz, up to 1000.
    elevation_deg : array_like
        Apparent elevation in degrees at the *lower* end, from -90 to 90.
    height_km, to_height_km : array_like
        Heights of the two ends above sea level in km, in either order. A height below sea level
        counts as 0, and there is no gas above 100 km.
    vapour_g_m3 : float
        Water vapour density at sea level in g/m³, from 0 to 40.

    Returns
    -------
    RefractedRay
        The loss and the bending of each ray.

    See Also
    --------
    slant_gas_loss_db : The loss from the free-space elevation, and faster for many rays.

    Examples
    --------
    >>> round(float(slant_path(28.0, 30.0).loss_db), 4)
    0.4708
    """

    def rays(f: float, low_km: float, high_km: float, apparent_deg: Floats) -> Floats:
        medium = _Medium(lambda h: _attenuation_db_km(f, h, vapour_g_m3), vapour_g_m3)
        blocked = apparent_deg < medium.lowest_elevation_deg(low_km)
        return np.vstack([medium.trace(low_km, high_km, apparent_deg), blocked])

    found = _by_case(rays, 4, frequency_ghz, elevation_deg, height_km, to_height_km)
    return RefractedRay(found[0], found[1], found[2], found[3] > 0)


def slant_gas_loss_db(
    frequency_ghz: ArrayLike,
    elevation_deg: ArrayLike,
    *,
    height_km: ArrayLike = 0.0,
    to_height_km: ArrayLike = SPACE_KM,
    vapour_g_m3: float = SEA_LEVEL_VAPOUR_G_M3,
) -> Floats:
    """Gas loss between two points, by ITU-R P.676-13 Annex 1 §2.2, from their geometry alone.

    The refracted ray that joins the points is found in a table of the rays of `slant_path`, which
    it follows within 0.1 % above the horizontal. Beyond the radio horizon the loss is that of the
    ray that just clears sea level. Arguments broadcast; each new pair of heights costs some
    milliseconds.

    Parameters
    ----------
    frequency_ghz : array_like
        Frequency in GHz, up to 1000.
    elevation_deg : array_like
        Free-space elevation in degrees of the upper end, seen from the *lower* end.
    height_km, to_height_km : array_like
        Heights of the two ends above sea level in km, in either order.
    vapour_g_m3 : float
        Water vapour density at sea level in g/m³, from 0 to 40. Dry air gives the least loss.

    Returns
    -------
    ndarray
        The loss in dB.

    Examples
    --------
    >>> slant_gas_loss_db(47.2, [5.0, 90.0], to_height_km=21.0).round(1)
    array([9.5, 0.9])
    """

    def losses(f: float, low_km: float, high_km: float, free_space_deg: Floats) -> Floats:
        if low_km >= min(high_km, TOP_KM) and (free_space_deg >= 0).all():
            return np.zeros_like(free_space_deg)
        table = _loss_table(f, low_km, high_km, vapour_g_m3, bool((free_space_deg < 0).any()))
        return table(np.clip(free_space_deg, table.x[0], table.x[-1]))

    return _by_case(losses, 1, frequency_ghz, elevation_deg, height_km, to_height_km)[0]


def _by_case(
    work: Callable[[float, float, float, Floats], Floats],
    outputs: int,
    frequency_ghz: ArrayLike,
    elevation_deg: ArrayLike,
    height_km: ArrayLike,
    to_height_km: ArrayLike,
) -> Floats:
    """Call `work` once for each frequency and pair of heights, with all their elevations."""
    one = np.maximum(checked("height_km", height_km, -0.5, SPACE_KM), 0)
    other = np.maximum(checked("to_height_km", to_height_km, -0.5, SPACE_KM), 0)
    f = checked("frequency_ghz", frequency_ghz, 0.01, 1000)
    keys = np.stack(np.broadcast_arrays(f, np.minimum(one, other), np.maximum(one, other)), axis=-1)
    cases, which = np.unique(keys.reshape(-1, 3), axis=0, return_inverse=True)
    which, elevation = np.broadcast_arrays(
        which.reshape(keys.shape[:-1]), checked("elevation_deg", elevation_deg, -90, 90)
    )
    order, flat = np.argsort(which, axis=None, kind="stable"), elevation.ravel()
    ends = np.searchsorted(which.ravel()[order], np.arange(1, len(cases)))
    found = np.empty((outputs, flat.size))
    for case, members in zip(cases.tolist(), np.split(order, ends), strict=False):
        found[:, members] = work(case[0], case[1], case[2], flat[members])
    return found.reshape(outputs, *elevation.shape)


def _attenuation_db_km(f: float, height_km: Floats, vapour_g_m3: float) -> Floats:
    air = reference_atmosphere(height_km, vapour_g_m3=vapour_g_m3)
    return gas_attenuation(
        f,
        dry_pressure_hpa=air.dry_pressure_hpa,
        temperature_k=air.temperature_k,
        vapour_g_m3=air.vapour_g_m3,
    ).total_db_km


@lru_cache(maxsize=64)
def _tabulated_medium(f: float, vapour_g_m3: float) -> "_Medium":
    heights_km = np.append(_layer_edges_km(0.0, TOP_KM)[:-1], TOP_KM)
    logs = np.log(_attenuation_db_km(f, heights_km, vapour_g_m3))
    return _Medium(lambda h: np.exp(np.interp(h, heights_km, logs)), vapour_g_m3)


@lru_cache(maxsize=1024)
def _loss_table(
    f: float, low_km: float, high_km: float, vapour_g_m3: float, dipping: bool
) -> PchipInterpolator:
    medium, apparent_deg = _tabulated_medium(f, vapour_g_m3), _TABLE_RISING_DEG
    if dipping and low_km > 0:
        below_deg = medium.lowest_elevation_deg(low_km) * _TABLE_DIPPING_SHARES
        apparent_deg = np.concatenate([below_deg, apparent_deg])
    loss_db, _, free_space_deg = medium.trace(low_km, high_km, apparent_deg)
    # The layers' steps can fold the curve by a hair near the horizontal.
    keep = np.append(
        free_space_deg[:-1] < np.minimum.accumulate(free_space_deg[::-1])[-2::-1], True
    )
    if keep.sum() < 2:
        return PchipInterpolator([-90, 90], [0, 0])
    return PchipInterpolator(free_space_deg[keep], loss_db[keep])


def _layer_edges_km(low_km: float, high_km: float) -> Floats:
    """Eqs. (14) to (16): layers that thicken with height."""
    if low_km == 0 and high_km >= TOP_KM:
        return 1e-4 * np.expm1(np.arange(923) / 100) / _GROWTH
    high_km = min(high_km, TOP_KM)
    first, last = 100 * np.log1p(1e4 * _GROWTH * np.array([low_km, high_km]))
    grown = np.expm1(np.arange(max(np.ceil(last) - np.floor(first), 1) + 1) / 100)
    return low_km + (high_km - low_km) * grown / grown[-1]


@dataclass(frozen=True)
class _Medium:
    """The reference atmosphere, with its specific attenuation as a function of height."""

    attenuation_db_km: Callable[[Floats], Floats]
    vapour_g_m3: float

    def index(self, height_km: ArrayLike) -> Floats:
        inside_km = np.minimum(height_km, TOP_KM)
        return reference_atmosphere(inside_km, vapour_g_m3=self.vapour_g_m3).refractive_index

    def optical_radius_km(self, height_km: ArrayLike) -> Floats:
        """This times the cosine of the elevation is constant along a ray (Snell's law)."""
        return self.index(height_km) * np.add(_RADIUS_KM, height_km)

    def lowest_elevation_deg(self, height_km: float) -> float:
        ratio = self.optical_radius_km(0.0) / self.optical_radius_km(height_km)
        return -float(np.degrees(np.arccos(min(float(ratio), 1.0))))

    def trace(self, low_km: float, high_km: float, apparent_deg: Floats) -> Floats:
        """Rows of loss in dB, and of bending and free-space elevation in degrees."""
        elevation = np.radians(np.maximum(apparent_deg, self.lowest_elevation_deg(low_km)))
        sums = np.empty((3, elevation.size))
        rising = np.flatnonzero(elevation >= 0)
        for part in np.array_split(rising, rising.size // 512 + 1):
            sums[:, part] = self._rise(low_km, high_km, elevation[part])
        if (dipping := np.flatnonzero(elevation < 0)).size:
            heights_km = np.append(np.linspace(0, min(low_km, TOP_KM), 2001), low_km)
            radii_km = self.optical_radius_km(heights_km)
            lowest_km = np.interp(radii_km[-1] * np.cos(elevation[dipping]), radii_km, heights_km)
            for km in np.unique(lowest_km):
                halves = [self._rise(km, end_km, np.zeros(1)) for end_km in (low_km, high_km)]
                sums[:, dipping[lowest_km == km]] = halves[0] + halves[1]
        loss_db, bending, arc = sums
        far_km = _RADIUS_KM + high_km
        up_km = high_km - low_km - 2 * far_km * np.sin(arc / 2) ** 2
        free_space = np.where(arc > 0, np.arctan2(up_km, far_km * np.sin(arc)), elevation)
        return np.array([loss_db, np.degrees(bending), np.degrees(free_space)])

    def _rise(self, low_km: float, high_km: float, elevation: Floats) -> Floats:
        """Rows of loss, bending and angle at the Earth's centre, for rays that only rise."""
        sums = np.zeros((3, elevation.size))
        radius_km, invariant = _RADIUS_KM + low_km, (_RADIUS_KM + low_km) * np.cos(elevation)
        if low_km < min(high_km, TOP_KM):
            edges_km = _layer_edges_km(low_km, high_km)
            middle_km, thick_km = (edges_km[1:] + edges_km[:-1]) / 2, np.diff(edges_km)
            n, r = self.index(middle_km), _RADIUS_KM + edges_km[:-1]
            invariant = n[0] * invariant
            entering = np.arcsin(np.minimum(invariant[:, None] / (n * r), 1))
            leaving = np.arcsin(np.minimum(invariant[:, None] / (n * (r + thick_km)), 1))
            along, gain = r * np.cos(entering), thick_km * (2 * r + thick_km)
            length_km = gain / (along + np.sqrt(along**2 + gain))  # eq. (17), without cancellation
            sums[0] = length_km @ self.attenuation_db_km(middle_km)
            sums[1] = (entering[:, 1:] - leaving[:, :-1]).sum(axis=1)
            sums[2] = (entering - leaving).sum(axis=1)
            radius_km = _RADIUS_KM + edges_km[-1]
        if high_km > TOP_KM:
            sums[2] += np.arcsin(np.minimum(invariant / radius_km, 1))
            sums[2] -= np.arcsin(np.minimum(invariant / (_RADIUS_KM + high_km), 1))
        return sums
