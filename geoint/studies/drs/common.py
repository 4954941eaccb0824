"""The hub deployment and the relay satellite that the F.1509 simulations share."""

from pathlib import Path
from typing import Annotated, Any, Literal

from geopandas import GeoDataFrame
from pydantic import BeforeValidator, Field

from geoint import data
from geoint.core import notices
from geoint.core.errors import InputError
from geoint.core.wording import counted
from geoint.earth import agglomerations
from geoint.files.reading import CITIES
from geoint.framework.layers import point_layer, with_results
from geoint.framework.map_flags import Mapped
from geoint.framework.parameters import Longitude, Model, Table, parameter
from geoint.framework.run import Run
from geoint.methods.f1509 import hubs
from geoint.methods.f1509.relay import (
    PROTECTED_SLOTS_DEG,
    PROTECTION_DBW_MHZ,
    RELAY_GAIN_DBI,
    SHARING_DBW_MHZ,
)
from geoint.radio.satellite_beam import SatelliteBeam
from geoint.studies.common.slot_view import SIDE_LOBE_DB

LEVEL_UNIT = "dB(W/MHz)"
LEVEL_LABEL = f"Interference, {LEVEL_UNIT}"


class Cities(Mapped):
    """Cities"""

    cities: Table | None = parameter(
        None, "agglomerations: name, lat, lon, population, country (default: the bundled table)"
    )
    year: int | None = parameter(None, "the year to read from a table with a column for each")
    min_population: float = parameter(
        agglomerations.LEAST_POPULATION, "cities with more people than this have hubs", ge=0
    )
    cell_radius_km: float = parameter(
        agglomerations.CELL_RADIUS_KM,
        "radius of a hub's cell, km; smaller cells mean more hubs, each weaker",
        ge=0.01,
        le=100,
    )
    deployment_factor: float = parameter(
        agglomerations.DEPLOYMENT_FACTOR, "share of a city's cells that have a hub", gt=0, le=1
    )


class Hubs(Cities):
    """Hubs"""

    hub_pattern: Literal["table1", "eq7"] = parameter(
        "table1", "table1 is inferred from the Recommendation's results; eq7 is as it is printed"
    )
    hub_k: float | None = parameter(
        None, "F.1336 side-lobe factor k of the table1 pattern (default: 1)", ge=0, le=1
    )
    hub_height_km: float = parameter(hubs.HEIGHT_KM, "height above sea level, km", ge=0, le=3)
    frequency_ghz: float = parameter(hubs.FREQUENCY_GHZ, "frequency, GHz", ge=25.25, le=27.5)
    polarisation_loss_db: float = parameter(
        hubs.POLARISATION_LOSS_DB, "between linear hubs and a circular receiver, dB", ge=0, le=50
    )


class Relay(Model):
    """The relay satellite"""

    study: Literal["A", "B"] = parameter(
        "A", "the Recommendation's Study A (+8 dBW/MHz against -148) or B (+14 against -142)"
    )
    eirp_dbw_mhz: float | None = parameter(
        None, "a 5 km cell's hub e.i.r.p., dB(W/MHz) (default: the study's)", ge=-100, le=100
    )
    threshold_dbw_mhz: float | None = parameter(
        None, "the level not to exceed, dB(W/MHz) (default: the study's)", ge=-300, le=0
    )
    relay_gain_dbi: float = parameter(RELAY_GAIN_DBI, "peak gain of its beam, dBi", ge=30, le=70)
    side_lobe_db: float = SIDE_LOBE_DB

    @property
    def beam(self) -> SatelliteBeam:
        """The relay's receiving beam."""
        return SatelliteBeam.from_gain(self.relay_gain_dbi, self.side_lobe_db)

    def levels(self, run: Run) -> tuple[float, float]:
        """The hubs' e.i.r.p. and the threshold: as given, or else the chosen study's."""
        eirp, threshold = {
            "A": (hubs.STUDY_A_EIRP_DBW_MHZ, PROTECTION_DBW_MHZ),
            "B": (hubs.STUDY_B_EIRP_DBW_MHZ, SHARING_DBW_MHZ),
        }[self.study]
        eirp = eirp if self.eirp_dbw_mhz is None else self.eirp_dbw_mhz
        threshold = threshold if self.threshold_dbw_mhz is None else self.threshold_dbw_mhz
        run.resolve(eirp_dbw_mhz=eirp, threshold_dbw_mhz=threshold)
        return eirp, threshold


def read_cities(p: Cities, run: Run) -> GeoDataFrame:
    """The cities above the population floor, largest first, with `radius_km` and `hubs`."""
    if p.cities is None:
        run.use_bundled("agglomerations")
        cities = point_layer(data.agglomerations())
    else:
        cities = run.reader.points(p.cities, CITIES)
        source = p.cities.name if isinstance(p.cities, Path) else "the user's table"
        run.credits.append(f"Cities: {source}")
    large = cities[cities["population"] > p.min_population]
    if large.empty:
        raise InputError(
            f"No city has more than {p.min_population:,.0f} people; the largest has "
            f"{cities['population'].max():,.0f}. Lower --min-population, or give "
            "--unit population=thousands."
        )
    notices.note(f"{len(large):,} of {len(cities):,} cities are above {p.min_population:,.0f}.")
    large = large.sort_values("population", ascending=False, kind="stable", ignore_index=True)
    radius_km = agglomerations.city_radius_km(
        large["population"], in_united_states=large["country"] == "US"
    )
    count = agglomerations.hub_count(
        radius_km, cell_radius_km=p.cell_radius_km, deployment_factor=p.deployment_factor
    )
    return with_results(large, {"radius_km": radius_km, "hubs": count})


def deployment(p: Hubs, run: Run, cities: GeoDataFrame, eirp_dbw_mhz: float) -> hubs.Deployment:
    """The hubs of these cities, with what they rest on stated."""
    if p.hub_pattern == "eq7" and p.hub_k is not None:
        raise InputError("--hub-k belongs to --hub-pattern table1; eq7 has no k.")
    pattern = hubs.HubPattern(p.hub_pattern, 1.0 if p.hub_k is None else p.hub_k)
    if pattern.name == "table1":
        run.resolve(hub_k=pattern.k)
        notices.assume(
            "hub_pattern",
            "fitted",
            f"table1: F.1336's shape, 15° wide with k = {pattern.k:g}, inferred from F.1509's "
            "Table 1, which its printed eq. 7 does not give",
        )
    notices.assume("refraction", "second-hand", "mean refraction of P.834 and F.1333")
    notices.assume("gas_loss", "second-hand", "0.1490 h² in eq. 8b, which prints 1409 h²")
    return hubs.Deployment(
        lat=cities["lat"].to_numpy(),
        lon=cities["lon"].to_numpy(),
        hubs=cities["hubs"].to_numpy(),
        eirp_dbw_mhz=eirp_dbw_mhz + float(hubs.small_cell_db(p.cell_radius_km)),
        pattern=pattern,
        height_km=p.hub_height_km,
        frequency_ghz=p.frequency_ghz,
        polarisation_loss_db=p.polarisation_loss_db,
    )


def hub_case(placed: hubs.Deployment) -> str:
    """A deployment in a few words, for a subtitle."""
    cities = counted(len(placed.lat), "city", "cities")
    count = counted(placed.hubs.sum(), "hub")
    return f"{count} at {placed.eirp_dbw_mhz:+.3g} {LEVEL_UNIT} in {cities}"


def _all_slots(given: Any) -> Any:
    """Put the protected positions in place of the word ``all``."""
    slots: list[Any] = []
    for slot in given:
        slots.extend(PROTECTED_SLOTS_DEG if str(slot).lower() == "all" else [slot])
    return slots


Slots = Annotated[tuple[Longitude, ...], BeforeValidator(_all_slots), Field(min_length=1)]
