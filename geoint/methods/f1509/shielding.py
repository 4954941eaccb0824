"""Note 2's local horizon, from terrain: rays are cast only where the arc can be seen."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from geoint.core.arrays import Floats
from geoint.earth.horizon import Horizons
from geoint.earth.terrain import HorizonSurvey
from geoint.methods.f1509.compliance import FINDINGS, Rules, check_stations
from geoint.methods.f1509.stations import Stations, arc_directions, arc_half_width_deg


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
        """One part's findings, with the longest void and the longest stretch beyond the model's
        edge on any ray that matters."""
        stations = self.stations[part * self.part_size : (part + 1) * self.part_size]
        azimuths, found = [], []
        for row in range(len(stations)):
            one = stations[row : row + 1]
            azimuths.append(_azimuths_that_matter(one, self.rules.slots_deg, self.survey.step_deg))
            found.append(
                self.survey.horizon(
                    lat=one.lat[0],
                    lon=one.lon[0],
                    height_m=1000 * one.height_km[0],
                    azimuth_deg=azimuths[-1],
                )
            )
        numbers = np.arange(len(stations))
        horizons = Horizons.from_table(
            numbers,
            profile=np.repeat(numbers, [rays.size for rays in azimuths]),
            azimuth_deg=np.concatenate(azimuths),
            elevation_deg=np.concatenate([horizon.elevation_deg for horizon in found]),
            widest_gap_deg=self.survey.step_deg,
        )
        findings = check_stations(stations, self.rules, horizons)
        return {name: getattr(findings, name) for name in FINDINGS} | {
            "void_km": np.array([horizon.void_km.max(initial=0) for horizon in found]),
            "outside_km": np.array([horizon.outside_km.max(initial=0) for horizon in found]),
        }
