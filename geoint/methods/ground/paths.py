"""P.452-18 between any stations on the terrain."""

from dataclasses import dataclass, fields

import numpy as np
import pyproj
from numpy.typing import ArrayLike

from geoint.core.arrays import Bools, Floats, Ints, checked, positive
from geoint.core.compiled import in_slices
from geoint.earth.ellipsoid import GEOD, checked_latitude, destination
from geoint.earth.surroundings import Profiles, Surroundings
from geoint.methods.ground.gaps import LONGEST_GAP_KM, fill_gaps
from geoint.radio.propagation import p452
from geoint.radio.propagation.p452.geometry import LONGEST_PATH_KM

SHORTEST_PATH_KM = 0.001
"""Stations nearer to each other than this are taken to be this far apart."""

_SPHERE = pyproj.Geod(a=6_371_000, f=0)
_FEWEST_STEPS = 3
_POINTS_A_BATCH = 250_000


@dataclass(frozen=True)
class Conditions:
    """The inputs of P.452-18 that all the paths of a study share.

    Attributes
    ----------
    time_percent : float
        Percentage of time for which the loss is not exceeded, from 0.001 to 50.
    worst_month : bool
        Whether that is of the worst month, and not of an average year.
    polarisation : {"horizontal", "vertical"}
    pressure_hpa, temperature_c : float
        Pressure of the dry air in hPa, and temperature in °C.
    tx_coast_km, rx_coast_km : float, optional
        Distances to the coast in km. By default they come from each path's zones.
    """

    time_percent: float
    worst_month: bool = False
    polarisation: p452.Polarisation = "vertical"
    pressure_hpa: float = 1013.0
    temperature_c: float = 15.0
    tx_coast_km: float | None = None
    rx_coast_km: float | None = None


@dataclass(frozen=True)
class TerrainPaths:
    """Paths whose profiles have been analysed. Every array has one value for each path.

    Attributes
    ----------
    geometry : PathGeometry
        Lengths, antenna heights above sea level, horizon angles and the rest.
    centre_lat, n0 : ndarray
        The latitude in degrees and the surface refractivity in N-units at each path's centre.
    tx_azimuth_deg, rx_azimuth_deg : ndarray
        The direction of the other station from each end, clockwise from true north.
    missing_km : ndarray
        How much of the path has no terrain. No shielding is counted there.
    assessed : ndarray of bool
        False where the ground is unknown at either end, or for more than 1 km in all. The loss of
        such a path may show that a level is exceeded, but never that it is met.
    """

    geometry: p452.PathGeometry
    centre_lat: Floats
    n0: Floats
    tx_azimuth_deg: Floats
    rx_azimuth_deg: Floats
    missing_km: Floats
    assessed: Bools

    def loss(
        self,
        frequency_ghz: ArrayLike,
        conditions: Conditions,
        *,
        tx_gain_dbi: ArrayLike = 0.0,
        rx_gain_dbi: ArrayLike = 0.0,
        time_percent: ArrayLike | None = None,
    ) -> p452.PathLoss:
        """The basic transmission loss of each path, by ITU-R P.452-18.

        Parameters
        ----------
        frequency_ghz : array_like
            Frequency in GHz, from 0.1 to 50.
        conditions : Conditions
            The percentage of time and the atmosphere.
        tx_gain_dbi, rx_gain_dbi : array_like
            Gains towards the horizon in dBi, for the coupling loss of troposcatter.
        time_percent : array_like, optional
            Percentages of time to use in place of that of `conditions`.

        Returns
        -------
        PathLoss
            The loss between isotropic antennas, and that of each mechanism.
        """
        shared = vars(conditions).copy()
        if time_percent is not None:
            shared["time_percent"] = time_percent
        return p452.basic_loss(
            self.geometry,
            frequency_ghz,
            centre_lat=self.centre_lat,
            n0=self.n0,
            tx_gain_dbi=tx_gain_dbi,
            rx_gain_dbi=rx_gain_dbi,
            **shared,
        )


def step_count(distance_km: Floats, step_km: float) -> Ints:
    """Into how many equal steps, none longer than `step_km`, each path is cut."""
    return np.maximum(np.ceil(distance_km / step_km - 1e-9), _FEWEST_STEPS).astype(np.int64)


def paths_over_terrain(
    surroundings: Surroundings,
    *,
    tx_lat: ArrayLike,
    tx_lon: ArrayLike,
    rx_lat: ArrayLike,
    rx_lon: ArrayLike,
    tx_antenna_height_m: ArrayLike,
    rx_antenna_height_m: ArrayLike,
) -> TerrainPaths:
    """Cut and analyse the profile of each path, along its geodesic on WGS 84.

    The arrays broadcast. A path's result does not depend on the other paths of the call.

    Parameters
    ----------
    surroundings : Surroundings
        The terrain, clutter, zones and refractivity.
    tx_lat, tx_lon, rx_lat, rx_lon : array_like
        The positions of the stations in degrees, at most 10 000 km apart.
    tx_antenna_height_m, rx_antenna_height_m : array_like
        Heights of the antennas above ground in m, above 0.

    Returns
    -------
    TerrainPaths
        The paths. Their `loss` method gives the losses.
    """
    given = np.broadcast_arrays(
        checked("tx_lon", tx_lon),
        checked_latitude(tx_lat),
        checked("rx_lon", rx_lon),
        checked_latitude(rx_lat),
        positive("tx_antenna_height_m", tx_antenna_height_m),
        positive("rx_antenna_height_m", rx_antenna_height_m),
    )
    lon, lat, to_lon, to_lat, tx_m, rx_m = (values.ravel() for values in given)
    azimuth, back_azimuth, length_m = GEOD.inv(lon, lat, to_lon, to_lat)
    km = checked("A path's length in km", length_m / 1000, 0, LONGEST_PATH_KM).clip(
        SHORTEST_PATH_KM
    )
    centre = destination(lat=lat, lon=lon, azimuth_deg=azimuth, distance_km=km / 2)
    refractivity = surroundings.refractivity(lat=centre.lat, lon=centre.lon)
    delta_n, n0 = (np.broadcast_to(values, km.shape) for values in refractivity)
    steps = step_count(km, surroundings.step_km)
    found = np.empty((len(fields(p452.PathGeometry)), km.size))
    missing_km, on_terrain = np.zeros(km.size), np.ones(km.size, bool)
    order = np.argsort(steps, kind="stable")  # so that the paths of a batch are about as long

    def analyse(part: slice) -> None:
        some = order[part]
        step_km = km[some] / steps[some]
        profiles = surroundings.radials(
            lat=lat[some],
            lon=lon[some],
            azimuth_deg=azimuth[some],
            step_km=step_km,
            count=int(steps[some].max()) + 1,
        )
        height, clutter = np.array(profiles.height_m), np.array(profiles.clutter_m, dtype=float)
        for row in np.flatnonzero(np.isnan(height).any(axis=1)):
            path, count = some[row], steps[some[row]] + 1
            height[row, count:] = 0
            missing = np.isnan(height[row, :count])
            missing_km[path] = min(missing.sum() * step_km[row], km[path])
            on_terrain[path] = not (missing[0] or missing[-1])
            if not on_terrain[path]:  # an antenna of unknown height may see over every hill
                height[row], clutter[row] = 0, 0
            fill_gaps(height[row], clutter[row], step_km[row])
        geometry = p452.analyse_profile(
            profiles.distance_km,
            height,
            clutter_m=clutter,
            zone=profiles.zone,
            tx_antenna_height_m=tx_m[some],
            rx_antenna_height_m=rx_m[some],
            delta_n=delta_n[some],
            points=steps[some] + 1,
        )
        found[:, some] = list(vars(geometry).values())

    in_slices(analyse, km.size, size=max(_POINTS_A_BATCH // int(steps.max(initial=1)), 1))
    shape = given[0].shape
    assessed = on_terrain & (missing_km <= LONGEST_GAP_KM)
    rest = centre.lat, n0, azimuth % 360, back_azimuth % 360, missing_km, assessed
    return TerrainPaths(
        p452.PathGeometry(*(values.reshape(shape) for values in found)),
        *(np.reshape(values, shape) for values in rest),
    )


def path_of_profile(
    profile: Profiles,
    surroundings: Surroundings,
    *,
    tx_lat: float,
    tx_lon: float,
    rx_lat: float,
    rx_lon: float,
    tx_antenna_height_m: float,
    rx_antenna_height_m: float,
) -> TerrainPaths:
    """One path whose profile is given. The positions only place its centre, which lies half the
    profile's length from the transmitter, on the sphere that P.452 uses."""
    azimuth, back_azimuth, _ = _SPHERE.inv(tx_lon, tx_lat, rx_lon, rx_lat)
    lon, lat, _ = _SPHERE.fwd(tx_lon, tx_lat, azimuth, 500 * profile.distance_km[0, -1])
    delta_n, n0 = surroundings.refractivity(lat=lat, lon=lon)
    geometry = p452.analyse_profile(
        profile.distance_km[0],
        profile.height_m[0],
        clutter_m=profile.clutter_m[0],
        zone=profile.zone[0],
        tx_antenna_height_m=tx_antenna_height_m,
        rx_antenna_height_m=rx_antenna_height_m,
        delta_n=delta_n,
    )
    values = lat, n0, azimuth % 360, back_azimuth % 360, 0.0, True
    return TerrainPaths(geometry, *map(np.asarray, values))
