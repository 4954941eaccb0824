"""How far `ground zones` and `ground pfd` look, when the user does not say."""

from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from geoint.earth.coast import nearest_shore
from geoint.earth.ellipsoid import ground_distance_km
from geoint.earth.surroundings import Surroundings
from geoint.methods.ground import Conditions
from geoint.methods.ground.grid import LARGEST_RADIUS_KM
from geoint.methods.ground.reach import least_loss_db, least_smooth_loss_db, reach_km
from geoint.radio.judgement import Condition
from geoint.radio.propagation.terrestrial import (
    GROUND_LOSSES,
    GroundLoss,
    GroundLossTable,
    GroundPath,
)
from geoint.studies.ground.conditions import within

USUAL_MOST_KM = 200.0
MOST_WITHOUT_TERRAIN_KM = 500.0  # such a map has few cells
_LEAST_OVER_LOW_GROUND_KM = 100.0


@dataclass(frozen=True)
class StationReach:
    """How far from one station the loss can be less than is needed."""

    needed_db: float
    frequency_ghz: float
    conditions: Conditions
    model: GroundLoss | None
    lat: float
    lon: float

    @cached_property
    def unshielded_km(self) -> float:
        """Over any terrain. Nothing is known of a loss model that the user wrote."""
        ghz, model = self.frequency_ghz, self.model
        if model is None:
            return reach_km(lambda km: least_loss_db(km, ghz, self.conditions), self.needed_db)
        if model.name in (*GROUND_LOSSES, GroundLossTable.name):
            return reach_km(lambda km: model.loss_db(GroundPath(km, ghz)), self.needed_db)
        return np.inf

    def km(self, surroundings: Surroundings, antennas_m: tuple[float, float]) -> float:
        """Beyond this distance no place can exceed. The station's own antenna comes first."""
        if self.model is not None or surroundings.surface is not None:
            return self.unshielded_km
        return min(self.unshielded_km, self._smooth_km(surroundings, antennas_m))

    def worth_mapping_km(
        self, surroundings: Surroundings, antennas_m: tuple[float, float]
    ) -> float:
        """As far as a zone is likely to be found on this terrain. Unlike `km`, it is no bound."""
        if surroundings.surface is None:
            return np.inf
        place = {"lat": np.array([self.lat]), "lon": np.array([self.lon])}
        site_m = antennas_m[0] + max(np.nan_to_num(surroundings.ground_m(**place)[0]), 0)
        edge_km, highest_m = self._extent(surroundings)
        over_sea_km = self._smooth_km(surroundings, (site_m, antennas_m[1]))
        if nearest_shore(**place).inland_km[0] < over_sea_km:  # the sea needs no terrain
            edge_km = max(edge_km, over_sea_km)
        to_summit_km = self._smooth_km(surroundings, (site_m, antennas_m[1] + highest_m))
        return min(edge_km, max(to_summit_km, _LEAST_OVER_LOW_GROUND_KM))

    def _smooth_km(self, surroundings: Surroundings, antennas_m: tuple[float, float]) -> float:
        loss_db = partial(
            least_smooth_loss_db,
            frequency_ghz=self.frequency_ghz,
            conditions=self.conditions,
            surroundings=surroundings,
            lat=self.lat,
            lon=self.lon,
            antennas_m=antennas_m,
        )
        return reach_km(loss_db, self.needed_db)

    def _extent(self, surroundings: Surroundings) -> tuple[float, float]:
        """The distance to the farthest corner of the terrain, and its greatest height."""
        edge_km = highest_m = 0.0
        for model in surroundings.surface or ():
            lat, lon = model.grid.places(model.tiles[:, [0, 0, 1, 1]], model.tiles[:, [2, 3, 2, 3]])
            km = ground_distance_km(lat=self.lat, lon=self.lon, to_lat=lat, to_lon=lon)
            edge_km = max(edge_km, km.max())
            highest_m = np.fmax(highest_m, np.fmax.reduce(model.heights_m, axis=None))
        return edge_km, highest_m


def radius_km(
    given_km: float | None, wanted_km: float, cell_m: float | None, most_km: float = USUAL_MOST_KM
) -> float:
    """The user's radius, or else the one that is wanted, in whole km and within what is quick."""
    if given_km is not None:
        return given_km
    five_cells_km = 0.0 if cell_m is None else cell_m / 200
    return float(np.ceil(max(min(wanted_km, most_km), five_cells_km)))


def terrain_km(radius_km: float, cell_m: float | None) -> float:
    """How far the terrain must be read for a map. Its outer cells reach beyond the radius."""
    return 1.01 * radius_km + 2 + (cell_m or 0) / 500


def looked_within(radius_km: float, reach_km: float, whom: str) -> Condition:
    """The condition of a map beyond which places could still exceed."""
    cure = "Give a larger --radius-km."
    if reach_km <= LARGEST_RADIUS_KM:
        cure = f"No place beyond {np.ceil(reach_km):.0f} km can. {cure}"
    sentence = (
        f"Nothing is assessed beyond {radius_km:g} km from {whom}, but places there could still "
        f"exceed. {cure}"
    )
    condition = within(radius_km, sentence)
    return condition._replace(phrase=f"looking only {condition.phrase}")
