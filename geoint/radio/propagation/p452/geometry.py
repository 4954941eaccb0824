"""What P.452-18 needs to know of a path's terrain."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geoint.core.arrays import Bools, Floats, Ints, checked, positive
from geoint.core.compiled import compiled, in_slices
from geoint.core.errors import InputError
from geoint.earth.surroundings import COASTAL, INLAND, SEA
from geoint.radio.propagation.p452.search import VALUES, walk

LONGEST_PATH_KM = 10_000.0


@dataclass(frozen=True)
class PathGeometry:
    """The parameters of one or more paths, by ITU-R P.452-18 Attachment 2 to Annex 1.

    Every attribute has one value for each path. The Recommendation's symbols are in brackets.

    Attributes
    ----------
    distance_km : ndarray
        Length of the path (d).
    tx_height_m, rx_height_m : ndarray
        Heights of the antennas above sea level (hts, hrs).
    earth_radius_km : ndarray
        Median effective Earth radius (ae).
    tx_obstruction_mrad, rx_obstruction_mrad : ndarray
        How far the bare terrain rises above the direct ray, seen from the transmitter (Stim - Str)
        and from the receiver. Both are negative on a line-of-sight path.
    tx_horizon_slope, rx_horizon_slope : ndarray
        Tangents of the horizon elevation angles, in m/km.
    tx_horizon_km, rx_horizon_km : ndarray
        Distances to the horizons (dlt, dlr); in line of sight, to the point of least clearance.
    roughness_m : ndarray
        Terrain roughness (hm).
    tx_ducting_height_m, rx_ducting_height_m : ndarray
        Effective antenna heights for ducting (hte, hre).
    tx_diffraction_height_m, rx_diffraction_height_m : ndarray
        Antenna heights over the smooth surface for diffraction (hts - hstd, hrs - hsrd).
    nu, nu_beta : ndarray
        Bullington's diffraction parameter over terrain and clutter at a wavelength of 1 m, for the
        median Earth radius and for that exceeded β0 % of the time.
    smooth_nu, smooth_nu_beta : ndarray
        The same over the smooth surface.
    land_km, inland_km : ndarray
        Longest unbroken sections over land and over inland (dtm, dlm).
    sea_fraction : ndarray
        Share of the path that is over sea (ω).
    tx_coast_km, rx_coast_km : ndarray
        Distances along the path to the first sea (dct, dcr); 500 if there is none.
    """

    distance_km: Floats
    tx_height_m: Floats
    rx_height_m: Floats
    earth_radius_km: Floats
    tx_obstruction_mrad: Floats
    rx_obstruction_mrad: Floats
    tx_horizon_slope: Floats
    rx_horizon_slope: Floats
    tx_horizon_km: Floats
    rx_horizon_km: Floats
    roughness_m: Floats
    tx_ducting_height_m: Floats
    rx_ducting_height_m: Floats
    tx_diffraction_height_m: Floats
    rx_diffraction_height_m: Floats
    nu: Floats
    nu_beta: Floats
    smooth_nu: Floats
    smooth_nu_beta: Floats
    land_km: Floats
    inland_km: Floats
    sea_fraction: Floats
    tx_coast_km: Floats
    rx_coast_km: Floats

    @property
    def trans_horizon(self) -> Bools:
        """Whether the bare terrain hides one antenna from the other."""
        return self.tx_obstruction_mrad > 0

    @property
    def tx_horizon_mrad(self) -> Floats:
        """Elevation of the transmitter's horizon (θt); in line of sight, of the receiver."""
        return 1000 * np.arctan(self.tx_horizon_slope / 1000)

    @property
    def rx_horizon_mrad(self) -> Floats:
        """Elevation of the receiver's horizon (θr); in line of sight, of the transmitter."""
        return 1000 * np.arctan(self.rx_horizon_slope / 1000)

    @property
    def angular_distance_mrad(self) -> Floats:
        """The angle between the two horizon rays (θ), eq. (145)."""
        arc_mrad = 1000 * self.distance_km / self.earth_radius_km
        return arc_mrad + self.tx_horizon_mrad + self.rx_horizon_mrad

    def reversed(self) -> "PathGeometry":
        """The same paths with the transmitter and the receiver exchanged.

        P.452 is not quite reciprocal: near grazing, eq. (58) looks from the transmitter alone.
        """
        other = {"tx_": "rx_", "rx_": "tx_"}
        values = vars(self).items()
        return PathGeometry(**{other.get(n[:3], n[:3]) + n[3:]: value for n, value in values})


def effective_radius_km(delta_n: ArrayLike) -> Floats:
    """Eqs. (5) and (6a): the median effective Earth radius."""
    return 6371 * 157 / (157 - checked("delta_n", delta_n, 0, 150))


def analyse_profile(
    distance_km: ArrayLike,
    height_m: ArrayLike,
    *,
    tx_antenna_height_m: ArrayLike,
    rx_antenna_height_m: ArrayLike,
    delta_n: ArrayLike,
    clutter_m: ArrayLike = 0.0,
    zone: ArrayLike = INLAND,
    points: ArrayLike | None = None,
) -> PathGeometry:
    """Find the horizons, effective heights and zones of paths, by ITU-R P.452-18 Attachment 2.

    The last axis of a profile runs from the transmitter to the receiver. Any axes before it count
    paths, and broadcast with the antenna heights and ΔN.

    Parameters
    ----------
    distance_km : array_like
        Distance of each point from the transmitter in km: at least three points, rising from 0 to
        at most 10 000. P.452 expects them 30 m to 1 km apart.
    height_m : array_like
        Height of the bare ground above sea level in m.
    tx_antenna_height_m, rx_antenna_height_m : array_like
        Heights of the antennas above ground in m, above 0.
    delta_n : array_like
        Fall of refractivity through the lowest kilometre at the path's centre, in N-units/km.
    clutter_m : array_like
        Height of buildings or trees at each point in m. It is ignored within 50 m of a station.
    zone : array_like of int
        Radio-climatic zone of each point: 1 for coastal land, 2 for inland and 3 for sea.
    points : array_like of int, optional
        For profiles of different lengths in one array: how many points of each are used.

    Returns
    -------
    PathGeometry
        The parameters of each path, for `basic_loss`.

    Examples
    --------
    >>> path = analyse_profile(
    ...     [0, 10, 20, 30], [0, 200, 50, 0],
    ...     tx_antenna_height_m=10, rx_antenna_height_m=10, delta_n=45,
    ... )
    >>> bool(path.trans_horizon), float(path.rx_horizon_km)
    (True, 20.0)
    """
    profile = _checked_profile(distance_km, height_m, clutter_m, zone)
    each = (
        positive("tx_antenna_height_m", tx_antenna_height_m),
        positive("rx_antenna_height_m", rx_antenna_height_m),
        effective_radius_km(delta_n),
    )
    count = profile[0].shape[-1]
    shape = np.broadcast_shapes(profile[0].shape[:-1], *(value.shape for value in each))
    km, height, clutter, zones = (
        np.broadcast_to(value, (*shape, count)).reshape(-1, count) for value in profile
    )
    tx, rx, radius = (np.broadcast_to(value, shape).ravel() for value in each)
    used = checked("points", count if points is None else points, 3, count).astype(np.int64)
    used = np.broadcast_to(used, shape).ravel()
    end = np.arange(used.size), used - 1
    tx, rx = tx + height[:, 0], rx + height[end]
    ends = np.column_stack([km[end], height[end], rx, radius])
    found = np.empty((tx.size, VALUES))

    def analyse(part: slice) -> None:
        # Fresh arrays always have the same type, so the loop is compiled only once.
        x, h, c = (values[part].copy() for values in (km, height, clutter))
        z = zones[part].astype(np.int8, order="C")
        _walk_each(x, h, c, z, tx[part], used[part].copy(), ends[part], found[part])

    in_slices(analyse, tx.size, size=256)
    values = (km[end], tx, rx, radius, *found.T)
    return PathGeometry(*(value.reshape(shape) for value in values))


@compiled
def _walk_each(
    km: Floats,
    height: Floats,
    clutter: Floats,
    zone: NDArray[np.int8],
    tx: Floats,
    used: Ints,
    ends: Floats,
    found: Floats,
) -> None:
    no_approach = np.empty((1, 0, 3))
    for i in range(tx.size):
        count = used[i]
        profile = km[i, :count], height[i, :count], clutter[i, :count], zone[i, :count]
        last = np.full(1, count - 2)
        walk(*profile, tx[i], last, ends[i : i + 1], no_approach, 0.0, 0.0, found[i : i + 1])


def _checked_profile(
    distance_km: ArrayLike, height_m: ArrayLike, clutter_m: ArrayLike, zone: ArrayLike
) -> tuple[Floats, ...]:
    km = checked("distance_km", distance_km, 0, LONGEST_PATH_KM)
    if km.ndim == 0 or km.shape[-1] < 3:
        raise InputError("A profile needs at least three points: both ends, and one between them.")
    if (km[..., 0] != 0).any() or (np.diff(km) <= 0).any():
        raise InputError("A profile's distance_km must start at 0 and rise from point to point.")
    zones = np.asarray(zone)
    if (
        zones.dtype.kind not in "iuf"
        or ((zones != COASTAL) & (zones != INLAND) & (zones != SEA)).any()
    ):
        raise InputError("A zone must be 1 for coastal land, 2 for inland or 3 for sea.")
    heights = checked("height_m", height_m, -500, 9000), checked("clutter_m", clutter_m, 0, 1000)
    try:
        return tuple(np.broadcast_arrays(km, *heights, zones))
    except ValueError:
        raise InputError(
            "height_m, clutter_m and zone must each have one value for every distance_km."
        ) from None
