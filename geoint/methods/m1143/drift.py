"""How orbits change slowly, which decides what a search for the worst case must cover."""

from dataclasses import replace

import numpy as np

from geoint.earth.ellipsoid import EQUATORIAL_RADIUS_KM
from geoint.earth.orbits import ElementSets, KeplerOrbits, Orbits
from geoint.earth.orbits.element_sets import SGP4_ORIGIN
from geoint.earth.orbits.states import DAY_S, LOWEST_ALTITUDE_KM

MONTH_S = 30 * DAY_S
LIFE_S = 3650 * DAY_S  # the time over which the planes and perigees of ideal orbits are followed


def as_ideal(orbits: Orbits) -> KeplerOrbits:
    """Element sets as the ideal orbits that follow them most closely from their start."""
    if not isinstance(orbits, ElementSets):
        return orbits
    low_km, high_km = (
        np.maximum(
            orbits.semi_major_axis_km * (1 + side * orbits.eccentricity) - EQUATORIAL_RADIUS_KM,
            LOWEST_ALTITUDE_KM,
        )
        for side in (-1, 1)
    )
    ideal = KeplerOrbits.elliptical(
        perigee_altitude_km=low_km,
        apogee_altitude_km=high_km,
        inclination_deg=orbits.inclination_deg,
    )
    age_s = (orbits.start - SGP4_ORIGIN).total_seconds() - orbits.epoch_days * DAY_S
    motion_deg_s = 360 / orbits.period_s
    ideal = replace(
        ideal,
        node_lon_deg=orbits.node_deg + ideal.node_rate_deg_s * age_s,
        perigee_deg=orbits.perigee_deg + ideal.perigee_rate_deg_s * age_s,
        mean_anomaly_deg=orbits.mean_anomaly_deg + motion_deg_s * age_s,
        mean_anomaly_rate_deg_s=motion_deg_s,
    )
    # The nodes are still right ascensions. One turn about the pole makes them all longitudes.
    real, fitted = (each.states([0.0]).position_km[:, 0, :2] @ [1, 1j] for each in (orbits, ideal))
    turn_deg = np.angle(real @ fitted.conj(), deg=True)
    return replace(ideal, node_lon_deg=ideal.node_lon_deg + turn_deg)


def formation_drift_deg_s(orbits: KeplerOrbits) -> float:
    """How fast the satellites move against each other, in their planes or along their orbits."""
    return float(max(np.ptp(orbits.node_rate_deg_s), np.ptp(360 / orbits.period_s)))


def perigee_drift_deg_s(orbits: KeplerOrbits) -> float:
    """How fast the turning of a perigee moves a satellite from its place on a repeating track."""
    return float(np.max(2 * orbits.eccentricity * np.abs(orbits.perigee_rate_deg_s)))
