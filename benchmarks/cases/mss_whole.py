"""Whole M.1143 studies with their defaults, run until they have converged."""

import numpy as np
from harness import Case, Job

import geoint


def world_map() -> Job:
    return lambda: np.array([geoint.mss_zones(constellation="leo-d").summary["peak_fdp_percent"]])


def crowded_world_map() -> Job:
    return lambda: np.array([geoint.mss_zones(constellation="d2d").summary["peak_fdp_percent"]])


def one_station() -> Job:
    return lambda: np.array([geoint.mss_fdp(constellation="d2d", lat=40).summary["fdp_percent"]])


CASES = [
    Case(
        "M.1143, world map for leo-d", world_map, command="geoint mss zones --constellation leo-d"
    ),
    Case("M.1143, world map under 3360 satellites", crowded_world_map),
    Case(
        "M.1143, one station under 3360 satellites, to 2 %",
        one_station,
        command="geoint mss fdp --constellation d2d --lat 40",
    ),
]
