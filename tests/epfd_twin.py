"""S.1586 in plain NumPy and pymap3d: every satellite against every pointing at every time step."""

import numpy as np
import pymap3d

from geoint.earth.refraction import lowest_visible_elevation_deg


def ra1631_dbi(angle, diameter_m, frequency_ghz):
    x = diameter_m * frequency_ghz / 0.299792458
    peak, first, angle = 20 * np.log10(np.pi * x), -1 + 15 * np.log10(x), np.maximum(angle, 1e-9)
    edges = [20 / x * np.sqrt(peak - first), 15.85 * x**-0.6, 10, 34.1, 80, 120]
    log = np.log10(angle)
    gains = [peak - 0.0025 * (x * angle) ** 2, first, 29 - 25 * log, 34 - 30 * log, -12, -7]
    return np.select([angle < edge for edge in edges], gains, -12)


def unit(azimuth_deg, elevation_deg):
    return np.stack(pymap3d.aer2enu(azimuth_deg, elevation_deg, np.ones_like(azimuth_deg)), -1)


def levels_dbw_m2(orbits, site, azimuth_deg, elevation_deg, times_s, gain_dbi, pfd_dbw_m2):
    """`pfd_dbw_m2` takes a satellite's range in m, angle off nadir, azimuth and elevation."""
    position_m = 1000 * orbits.states(times_s).position_km.reshape(-1, 3)
    azimuth, elevation, range_m = pymap3d.ecef2aer(*position_m.T, *site)
    seen = elevation >= lowest_visible_elevation_deg(site[2] / 1000)
    position_m, azimuth, elevation, range_m = (
        a[seen] for a in (position_m, azimuth, elevation, range_m)
    )
    path_m = position_m - pymap3d.geodetic2ecef(*site)
    cosine = np.vecdot(path_m, position_m) / range_m / np.linalg.norm(position_m, axis=1)
    pfd = 10 ** (pfd_dbw_m2(range_m, np.degrees(np.arccos(cosine)), azimuth, elevation) / 10)
    directions, sums = unit(azimuth, elevation), []
    for pointing in unit(azimuth_deg, elevation_deg):
        angle = np.degrees(2 * np.arcsin(np.linalg.norm(directions - pointing, axis=1) / 2))
        sums.append(pfd @ 10 ** (gain_dbi(angle) / 10))
    return 10 * np.log10(np.array(sums) / len(times_s))
