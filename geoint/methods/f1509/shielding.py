"""Note 2's local horizon, and the most that a station could gain from what is not known."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from geoint.core.arrays import Floats
from geoint.earth.extreme_refraction import NO_HORIZON_DEG
from geoint.earth.horizon import Horizons
from geoint.earth.terrain import HorizonSurvey, TerrainHorizon
from geoint.methods.f1509.compliance import FINDINGS, Findings, Rules, check_stations
from geoint.methods.f1509.stations import Stations, arc_directions, arc_half_width_deg

_HIGHEST_GROUND_KM = 8.85  # Mount Everest
_GAP_SEARCH_KM = 0.25 * 1.25 ** np.arange(40)


class ClosedGaps(Horizons):
    """Horizons at their kindest: they hide the whole sky wherever they are not known."""

    def elevation_deg(self, azimuth_deg: Floats) -> Floats:
        """The horizon's elevation, which is 90° in a gap."""
        elevation_deg = super().elevation_deg(azimuth_deg)
        return np.where(elevation_deg == NO_HORIZON_DEG, 90.0, elevation_deg)


def kindest_margin_db(findings: Findings, rules: Rules, horizons: Horizons) -> Floats:
    """The margins of the stations that do not pass, behind these horizons and with each blank
    azimuth turned away from the arc. The other stations keep their margins."""
    stations, margin_db = findings.stations, findings.margin_db
    is_unaimed = stations.is_subscriber & np.isnan(stations.azimuth_deg)
    has_unknown = is_unaimed | isinstance(horizons, ClosedGaps)
    rows = np.flatnonzero(has_unknown & ~findings.passes)
    poleward_deg = np.where(stations.lat < 0, 180.0, 0.0)
    aimed = replace(stations, azimuth_deg=np.where(is_unaimed, poleward_deg, stations.azimuth_deg))
    margin_db[rows] = check_stations(aimed[rows], rules, horizons[rows]).margin_db
    return margin_db


def _azimuths_that_matter(station: Stations, slots_deg: Sequence[float], step_deg: float) -> Floats:
    """The azimuths of an even grid that lie on either side of what one station must protect."""
    longitudes = np.asarray(slots_deg, dtype=np.float64)
    if station.is_subscriber[0]:
        half_width = arc_half_width_deg(station)[0]
        along = np.linspace(-half_width, half_width, int(720 / step_deg))
        longitudes = np.append(longitudes, station.lon + along)
    seen = arc_directions(station, Horizons.open(1), longitudes)
    before = np.floor(seen.azimuth_deg[seen.visible] / step_deg)
    return np.unique(np.append(before, before + 1) % round(360 / step_deg)) * step_deg


def _highest_in_gaps_deg(survey: HorizonSurvey, station: Stations, azimuth_deg: Floats) -> Floats:
    """The most that missing ground could hide on each ray: the highest ground on Earth, at a
    distance up to which the ray is known to be whole."""
    whole_km = np.zeros(azimuth_deg.size)
    rays = np.arange(azimuth_deg.size)
    for radius_km in _GAP_SEARCH_KM[survey.radius_km > _GAP_SEARCH_KM]:
        if not rays.size:
            break
        nearer = HorizonSurvey(survey.surface, radius_km, survey.k_factor, survey.step_deg)
        found = _horizon(nearer, station, azimuth_deg[rays])
        rays = rays[found.void_km + found.outside_km == 0]
        whole_km[rays] = radius_km
    # The Earth's curve would only lower it.
    return np.degrees(np.arctan2(_HIGHEST_GROUND_KM - station.height_km[0], whole_km))


def _horizon(survey: HorizonSurvey, station: Stations, azimuth_deg: Floats) -> TerrainHorizon:
    return survey.horizon(
        lat=station.lat[0],
        lon=station.lon[0],
        height_m=1000 * station.height_km[0],
        azimuth_deg=azimuth_deg,
    )


@dataclass(frozen=True, eq=False)
class TerrainCheck:
    """The check of stations that stand on a terrain model, in parts that can run anywhere."""

    stations: Stations
    rules: Rules
    survey: HorizonSurvey
    part_size: int = 50

    @property
    def parts(self) -> int:
        """How many parts there are."""
        return -(-len(self.stations) // self.part_size)

    def __call__(self, part: int) -> dict[str, Floats]:
        """One part's findings and kindest margins, with the longest void and the longest stretch
        beyond the model's edge on any ray that matters."""
        stations = self.stations[part * self.part_size : (part + 1) * self.part_size]
        azimuths, found = [], []
        for row in range(len(stations)):
            one = stations[row : row + 1]
            azimuths.append(_azimuths_that_matter(one, self.rules.slots_deg, self.survey.step_deg))
            found.append(_horizon(self.survey, one, azimuths[-1]))
        numbers = np.arange(len(stations))
        rays: dict[str, Any] = {
            "profile": np.repeat(numbers, [own.size for own in azimuths]),
            "azimuth_deg": np.concatenate(azimuths),
            "widest_gap_deg": self.survey.step_deg,
        }
        elevation_deg = np.concatenate([horizon.elevation_deg for horizon in found])
        horizons = Horizons.from_table(numbers, elevation_deg=elevation_deg, **rays)
        findings = check_stations(stations, self.rules, horizons)

        kindest_deg = [horizon.elevation_deg.copy() for horizon in found]
        for row in np.flatnonzero(~findings.passes).tolist():
            in_gap = found[row].void_km + found[row].outside_km > 0
            one = stations[row : row + 1]
            highest_deg = _highest_in_gaps_deg(self.survey, one, azimuths[row][in_gap])
            kindest_deg[row][in_gap] = np.maximum(kindest_deg[row][in_gap], highest_deg)
        kindest = ClosedGaps.from_table(numbers, elevation_deg=np.concatenate(kindest_deg), **rays)
        return {name: getattr(findings, name) for name in FINDINGS} | {
            "kindest_margin_db": kindest_margin_db(findings, self.rules, kindest),
            "void_km": np.array([horizon.void_km.max(initial=0) for horizon in found]),
            "outside_km": np.array([horizon.outside_km.max(initial=0) for horizon in found]),
        }
