"""The printed figures of F.1509's spatial study."""

from typing import Any, NamedTuple

import numpy as np

from geoint.earth import agglomerations
from geoint.earth.geostationary import (
    limb_km,
    pointing_direction,
    pointing_to,
    slot_name,
    slot_position_km,
)
from geoint.methods.f1509 import hubs, scan
from geoint.methods.f1509.relay import RELAY_GAIN_DBI
from geoint.radio.satellite_beam import SatelliteBeam
from geoint.studies.geo.cities import geo_cities
from geoint.validation.figure import Figure


class Row(NamedTuple):
    """A row of Annex 1 Table 1: a slot, and the city that gives most at its peak."""

    slot_deg: float
    lat: float
    lon: float
    hubs: int
    eirp_dbw_mhz: float
    elevation_deg: float
    single_dbw_mhz: float
    peak_dbw_mhz: float
    aggregate_gain_db: float


TABLE_1 = (
    Row(-174.0, 32.833, -96.833, 10, 17.7, 2.4, -144.6, -144.3, 0.3),
    Row(-171.0, 32.833, -96.833, 10, 16.8, 4.8, -143.0, -142.8, 0.2),
    Row(-170.0, 39.133, 117.2, 5, 13.8, 4.8, -146.0, -142.0, 4.0),
    Row(-160.0, 41.83, -87.75, 16, 18.9, 4.6, -143.1, -141.1, 2.0),
    Row(-139.0, 40.75, -74.0, 35, 17.9, 10.2, -143.1, -140.9, 2.2),
    Row(-62.0, 51.467, 6.983, 3, 11.7, 4.4, -148.3, -142.7, 5.6),
    Row(-49.0, 34.0, -118.167, 29, 18.6, 8.6, -140.2, -139.3, 0.9),
    Row(-46.0, 34.0, -118.167, 29, 20.6, 6.2, -140.3, -139.0, 1.3),
    Row(-44.0, 34.0, -118.167, 29, 21.5, 4.6, -140.2, -139.3, 0.9),
    Row(-41.0, 34.0, -118.167, 29, 22.4, 2.2, -140.3, -139.0, 1.3),
    Row(-32.0, 40.75, -74.0, 35, 13.0, 26.5, -145.7, -145.4, 0.3),
    Row(-16.0, 42.33, -83.08, 10, 14.4, 8.2, -145.7, -140.8, 4.9),
    Row(16.4, 23.7, 90.367, 7, 14.4, 6.1, -146.6, -145.0, 1.6),
    Row(21.5, 23.7, 90.367, 7, 10.2, 10.8, -149.3, -147.7, 1.6),
    Row(47.0, 31.25, 121.5, 7, 15.3, 4.7, -145.6, -143.4, 2.2),
    Row(59.0, 34.4, 135.27, 4, 13.6, 2.9, -151.1, -145.6, 5.5),
    Row(85.0, 48.13, 16.22, 1, 6.4, 5.5, -153.9, -146.7, 7.3),
    Row(90.0, 50.25, 18.983, 2, 10.3, 3.6, -150.2, -147.8, 2.4),  # Katowice, misprinted 52.250
    Row(95.0, 41.033, 28.95, 5, 10.3, 9.3, -151.6, -149.3, 2.3),
    Row(113.0, 36.2, 44.017, 2, 7.3, 8.3, -154.9, -150.1, 4.8),
    Row(121.0, 36.2, 44.017, 2, 10.8, 2.1, -151.4, -148.4, 3.0),
    Row(160.0, 37.75, -122.5, 10, 17.9, 1.5, -145.3, -143.8, 1.5),
    Row(177.5, 34.0, -118.167, 29, 14.2, 12.6, -146.4, -145.3, 1.1),
)

_PATTERN = "The `table1` hub pattern is fitted to this column; the printed eq. 7 does not give it."
_CITIES = "It rests on the UN's 1996 table of cities, which we lack. Ours is from a later table."
_GRID = (
    "Our beam is aimed exactly at the city. The printed level is lower, as it would be if the text "
    "took it at a point of its 0.2° grid, whose position is not printed."
)
_ABOVE_AXIS = (
    "The printed level is higher than ours with the beam aimed exactly at the city, so no offset "
    "of the grid can explain it. The cause is not known."
)
_POPULATION = "The population is not printed; 17.6 and 28.9 million give these counts."


def uplink(row: Row, pattern: hubs.HubPattern | None = None) -> hubs.Uplinks:
    """The path from a row's city to its slot."""
    place = np.array([row.lat]), np.array([row.lon]), np.array([row.hubs])
    city = hubs.Deployment(*place, pattern=pattern or hubs.HubPattern())
    return city.toward(slot_position_km(row.slot_deg))


def figures(cities: Any = None, year: int | None = None) -> list[Figure]:
    """Annex 1 §2.1, §3.1 and §5, with the bundled cities or the user's."""
    return [*_one_city(), *_rules(), *_all_cities(cities, year)]


def _one_city() -> list[Figure]:
    found = []
    for row in TABLE_1:
        path, clause = uplink(row), f"Table 1, {slot_name(row.slot_deg)}"
        eirp, single = path.eirp_dbw_mhz[0], path.sources.isotropic_db[0] + RELAY_GAIN_DBI
        why = _ABOVE_AXIS if row.single_dbw_mhz > single else _GRID
        found += [
            Figure(clause, "Elevation, °", row.elevation_deg, path.elevation_deg[0], 0.1),
            Figure(
                clause, "e.i.r.p., dB(W/MHz)", row.eirp_dbw_mhz, eirp, 0.1, "calibrated", _PATTERN
            ),
            _unmet(clause, "Main city alone, dB(W/MHz)", row.single_dbw_mhz, single, why),
        ]
    return found


def _rules() -> list[Figure]:
    radii = agglomerations.city_radius_km([17.6e6, 28.9e6], in_united_states=[True, False])
    new_york, tokyo = agglomerations.hub_count(radii).tolist()
    los_angeles = uplink(next(row for row in TABLE_1 if row.slot_deg == -41)).sources.directions[0]
    roll, pitch = pointing_to(-41, slot_position_km(-41) + los_angeles)
    smaller = float(hubs.STUDY_A_EIRP_DBW_MHZ + hubs.small_cell_db(2.5))
    elevation = float(np.mean([uplink(row).elevation_deg for row in TABLE_1]))
    return [
        Figure("Table 1, mean", "Elevation, °", 6.7, elevation, 0.1),
        Figure("§2.1", "Hubs in New York", 35, new_york, 0, "calibrated", _POPULATION),
        Figure("§2.1", "Hubs in Tokyo", 11, tokyo, 0, "calibrated", _POPULATION),
        # The text's pointing is a node of its grid, so it is within half a step of the city.
        Figure("§3.1.1", "Worst roll from 41° W, °", 5.0, float(roll), scan.STEP_DEG / 2),
        Figure("§3.1.1", "Worst pitch from 41° W, °", -7.2, float(pitch), scan.STEP_DEG / 2),
        Figure("§5", "e.i.r.p. of a 2.5 km cell, dB(W/MHz)", 2.0, smaller, 0.05),
    ]


def _all_cities(source: Any, year: int | None) -> list[Figure]:
    cities = geo_cities(cities=source, year=year).tables["cities"]
    world = hubs.Deployment(*(cities[name].to_numpy() for name in ("lat", "lon", "hubs")))
    beam = SatelliteBeam.from_gain(RELAY_GAIN_DBI)
    sources = {
        row.slot_deg: world.toward(slot_position_km(row.slot_deg)).sources for row in TABLE_1
    }
    found = {slot: scan.grid_peak(seen, beam, slot) for slot, seen in sources.items()}
    peaks = {slot: best.level_dbw_mhz for slot, best in found.items()}

    def aggregate_gain_db(slot: float) -> float:
        aim = pointing_direction(
            slot, roll_deg=found[slot].roll_deg, pitch_deg=found[slot].pitch_deg
        )
        return peaks[slot] - float(sources[slot].levels_db(beam, aim).max())

    gains, gain = [aggregate_gain_db(slot) for slot in found], "Aggregate gain, dB"
    south_km = min(limb_km(-41), key=lambda point: point[2])
    quietest = float(sources[-41].sum_db(beam, south_km - slot_position_km(-41)))
    levels, peak = list(peaks.values()), "Peak, dB(W/MHz)"
    return [
        _unmet("§2.1", "Cities", 431, len(cities)),
        _unmet("§2.1", "Hubs", 944, int(cities["hubs"].sum())),
        _unmet("§3.1.1", "Toward the South Pole from 41° W, dB(W/MHz)", -180, quietest),
        _unmet("§3.1.1, 174° W", peak, -144.9, peaks[-174]),
        _unmet("§3.1.1, 85° E", peak, -146.0, peaks[85]),
        *(
            _unmet(f"Table 1, {slot_name(row.slot_deg)}", peak, row.peak_dbw_mhz, level)
            for row, level in zip(TABLE_1, levels, strict=True)
        ),
        _unmet("Table 1, mean", peak, -144.3, float(np.mean(levels))),
        _unmet("Table 1, deviation", "Peak, dB", 3.4, float(np.std(levels, ddof=1))),
        *(
            _unmet(f"Table 1, {slot_name(row.slot_deg)}", gain, row.aggregate_gain_db, ours)
            for row, ours in zip(TABLE_1, gains, strict=True)
        ),
        _unmet("Table 1, mean", gain, 2.5, float(np.mean(gains))),
    ]


def _unmet(clause: str, name: str, printed: float, ours: float, reason: str = _CITIES) -> Figure:
    return Figure(clause, name, printed, ours, kind="not reproducible", reason=reason)
