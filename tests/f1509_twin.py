"""F.1509-4 Annex 1 in plain NumPy and pymap3d. It imports nothing from geoint."""

import numpy as np
import pymap3d

HEIGHT_KM, RADIUS_KM = 0.5, 6378.137


def apparent_deg(t, h=HEIGHT_KM):
    """P.834's mean refraction; NaN below the radio horizon."""
    index = 1 + 315e-6 * np.exp(-0.1361 * np.array([0, h]))
    e = -np.degrees(np.arccos(6370 * index[0] / ((6370 + h) * index[1])))
    near = 1.314 + 0.6437 * e + 0.02869 * e**2 + h * (0.2305 + 0.09428 * e + 0.01096 * e**2)
    t = np.where(t >= e - 1 / (near + 0.008583 * h**2), t, np.nan)
    fit = 1.728 + 0.5411 * t + 0.03723 * t**2 + h * (0.1815 + 0.06272 * t + 0.0138 * t**2)
    return t + 1 / (fit + h**2 * (0.01727 + 0.008288 * t))


def gas_db(t, lat, h=HEIGHT_KM):
    """Eq. 8."""
    t = np.maximum(t, 0)
    low = 1 + 0.9463 * t + 0.03455 * t**2 + h * (0.3232 + 0.4519 * t) + h**2 * (0.2486 + 0.1317 * t)
    middle = 1 + 0.8121 * t + 0.03055 * t**2 + h * (0.2619 + 0.4728 * t) + 0.149 * h**2
    high = 1 + 0.8259 * t + h * (0.2163 + 0.3037 * t) + 0.1067 * h**2
    return np.select([abs(lat) < 22.5, abs(lat) <= 45], [22.73 / low, 11.96 / middle], 8.77 / high)


def table1_db(t):
    return np.maximum(-12 * (t / 15) ** 2, -12 + 10 * np.log10(np.fmax(t / 15, 1) ** -1.5 + 1))


def eq7_db(t):
    x = abs(t) / (31_000 * 10**-1.5 / 90)
    return np.where(x <= 1, -12 * x**2, -12 - 10 * np.log10(np.fmax(x, 1)))


def s672_dbi(angle_deg, peak_dbi=58, width_deg=(27_000 * 10**-5.8) ** 0.5):
    """Eq. 9."""
    x = np.maximum(2 * angle_deg / width_deg, 1e-9)
    relative = np.select([x <= 2.58, x <= 6.32], [-3 * x**2, -20], -25 * np.log10(x))
    return np.maximum(peak_dbi + relative, 0)


def levels_dbw_mhz(cities, receiver_km, aims, gain_dbi=s672_dbi, eirp=8, hub_db=table1_db):
    """Eqs. 1 to 6, for receivers (one, or one for each aim) and their ECEF aims."""
    lat, lon, people = (cities[name].to_numpy(float) for name in ("lat", "lon", "population"))
    radius_km = np.where(cities["country"] == "US", 0.035, 0.0155) * people**0.44
    hubs = np.floor(0.3 * (radius_km / 5) ** 2 + 0.5)
    place_km = np.column_stack(pymap3d.geodetic2ecef(lat, lon, 1000 * HEIGHT_KM + 0 * lat)) / 1000
    up = np.column_stack(pymap3d.enu2uvw(0, 0, 1, lat, lon))
    down_km = place_km - np.atleast_2d(receiver_km)[:, None]
    range_km = np.linalg.norm(down_km, axis=-1)
    t = apparent_deg(np.degrees(np.arcsin(-(down_km * up).sum(axis=-1) / range_km)))
    loss_db = 92.4478 + 20 * np.log10(27.5 * range_km) + gas_db(t, lat) + 3
    watts = np.nan_to_num(hubs * 10 ** ((eirp + hub_db(t) - loss_db) / 10))
    aims = aims / np.linalg.norm(aims, axis=1, keepdims=True)
    cosines = (down_km @ aims[:, :, None])[..., 0] / range_km
    gains = 10 ** (gain_dbi(np.degrees(np.arccos(cosines.clip(-1, 1)))) / 10)
    with np.errstate(divide="ignore"):
        return 10 * np.log10((watts * gains).sum(axis=1))


def relay_km(slot_deg):
    return 42_164.17 * np.array([np.cos(np.radians(slot_deg)), np.sin(np.radians(slot_deg)), 0])


def aims_at(slot_deg, roll_deg, pitch_deg):
    """§2.1: x to the Earth's centre, y east and z north."""
    roll, pitch = (np.radians(grid).reshape(-1, 1) for grid in np.meshgrid(roll_deg, pitch_deg))
    x, z = -relay_km(slot_deg) / 42_164.17, np.array([0, 0, 1])
    return np.cos(roll) * (np.cos(pitch) * x + np.sin(pitch) * np.cross(x, z)) + np.sin(roll) * z


def circular_orbit(seconds, altitude_km, inclination_deg):
    """Earth-fixed positions, and directions of flight, with first-order J2 drift."""
    a, i = RADIUS_KM + altitude_km, np.radians(inclination_deg)
    motion = np.sqrt(398_600.4418 / a**3)
    drift = 0.75 * 1.08263e-3 * motion * (RADIUS_KM / a) ** 2
    u = (motion + drift * (8 * np.cos(i) ** 2 - 2)) * seconds
    node = -(2 * drift * np.cos(i) + 7.2921159e-5) * seconds

    def direction(u):
        level = (np.cos(u) + 1j * np.sin(u) * np.cos(i)) * np.exp(1j * node)
        return np.column_stack([level.real, level.imag, np.sin(u) * np.sin(i)])

    return a * direction(u), direction(u + np.pi / 2)
