"""Stations against recommends 1.1, 1.2, 1.3 and 2, with Notes 1 to 3.

Each clause is turned into the highest clear-sky e.i.r.p. at the beam's peak that it allows. That
is infinite where a clause does not apply, or nothing that it protects is in sight.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from geoint.core.arrays import Bools, Floats, checked
from geoint.core.compiled import in_slices
from geoint.core.errors import InputError
from geoint.earth.horizon import Horizons
from geoint.methods.f1509.limits import Limits, time_division_db
from geoint.methods.f1509.patterns import HubAntenna, SubscriberAntenna, Tightest
from geoint.methods.f1509.relay import PROTECTED_SLOTS_DEG
from geoint.methods.f1509.stations import (
    Sightings,
    Stations,
    arc_separation_deg,
    dish_separation,
    sightings,
)

_CLAUSES = np.array([["1.1", "1.3", "1.2", "none"], ["2 slot", "2 rain", "2 arc", "none"]])
_PAIRS_PER_SLICE = 60_000
_DECIMALS = 9  # a station set exactly on a limit must not fail by a rounding error


@dataclass(frozen=True, eq=False)
class Rules:
    """What all the stations of one check share."""

    slots_deg: Sequence[float] = PROTECTED_SLOTS_DEG
    limits: Limits = field(default_factory=Limits)
    hub_antenna: HubAntenna = field(default_factory=HubAntenna)
    subscriber_antenna: SubscriberAntenna = field(default_factory=SubscriberAntenna)


class SlotPaths(NamedTuple):
    """A row for each station and a column for each protected position."""

    seen: Sightings
    clear_dbw_mhz: Floats
    """The highest e.i.r.p. that the clear-sky limit allows."""
    rain_dbw_mhz: Floats
    """The highest that leaves room for the station's power control."""
    elevation_deg: Floats
    """The worst apparent elevation within the range of refraction."""
    separation_deg: Floats


@dataclass(frozen=True, eq=False)
class Findings:
    """What each clause allows each station, and the protected position that allows least."""

    stations: Stations
    slot_dbw_mhz: Floats
    rain_dbw_mhz: Floats
    elsewhere_dbw_mhz: Floats
    """For a hub, recommends 1.2; for a subscriber station, the whole arc."""
    slots_visible: Floats
    worst_slot_deg: Floats
    slot_azimuth_deg: Floats
    slot_elevation_deg: Floats
    separation_deg: Floats
    arc_separation_deg: Floats

    @property
    def _allowed(self) -> Floats:
        clauses = [self.slot_dbw_mhz, self.rain_dbw_mhz, self.elsewhere_dbw_mhz]
        return np.round(clauses, _DECIMALS)

    @property
    def max_eirp_dbw_mhz(self) -> Floats:
        """The highest e.i.r.p. that would pass."""
        return self._allowed.min(axis=0)

    @property
    def margin_db(self) -> Floats:
        """How much more each station may send."""
        return np.round(self.max_eirp_dbw_mhz - self.stations.eirp_dbw_mhz, _DECIMALS - 1) + 0.0

    @property
    def passes(self) -> Bools:
        """Whether no limit is exceeded."""
        return self.margin_db >= 0

    @property
    def clause(self) -> NDArray[np.str_]:
        """The clause that binds."""
        binding = np.where(np.isinf(self.max_eirp_dbw_mhz), -1, self._allowed.argmin(axis=0))
        return _CLAUSES[self.stations.is_subscriber.astype(int), binding]


FINDINGS = tuple(column.name for column in fields(Findings)[1:])


def _hub_paths(hubs: Stations, rules: Rules, seen: Sightings) -> SlotPaths:
    antenna = rules.hub_antenna
    width_deg = antenna.width_deg(hubs.gain_dbi, hubs.sector_deg)
    relaxation_db = time_division_db(hubs.transmit_fraction)

    def against(limit: Callable[[Floats], Floats], pairs: Bools) -> Tightest:
        rows = np.nonzero(pairs)[0]
        ends = seen.low_deg[pairs], seen.high_deg[pairs]
        found = antenna.tightest(
            limit, *ends, tilt_deg=hubs.elevation_deg[rows], width_deg=width_deg[rows]
        )
        eirp, elevation = np.full(pairs.shape, np.inf), np.full(pairs.shape, np.nan)
        eirp[pairs] = found.eirp_dbw_mhz + relaxation_db[rows]
        elevation[pairs] = found.elevation_deg
        return Tightest(eirp, elevation)

    control_db = hubs.power_control_db[:, None]
    clear = against(rules.limits.hub_toward_slot, seen.visible)
    rain = against(rules.limits.hub_in_rain, seen.visible & (control_db > 0))
    in_rain = rain.eirp_dbw_mhz - control_db
    elevation = np.where(in_rain < clear.eirp_dbw_mhz, rain.elevation_deg, clear.elevation_deg)
    separation = np.abs(elevation - hubs.elevation_deg[:, None])
    return SlotPaths(seen, clear.eirp_dbw_mhz, in_rain, elevation, separation)


def _discrimination_db(dishes: Stations, rules: Rules, separation_deg: Floats) -> Floats:
    """How far below its peak each dish is at a row of angles; infinite where an angle is NaN."""
    angle = np.nan_to_num(separation_deg)
    gain = rules.subscriber_antenna.relative_gain_db(angle, dishes.gain_dbi[:, None])
    return np.where(np.isnan(separation_deg), np.inf, -gain)


def _dish_paths(dishes: Stations, rules: Rules, seen: Sightings) -> SlotPaths:
    separation, elevation = dish_separation(dishes, seen)
    down_db, limits = _discrimination_db(dishes, rules, separation), rules.limits
    control_db = dishes.power_control_db[:, None]
    rain = np.where(control_db > 0, limits.subscriber_rain_dbw_mhz + down_db - control_db, np.inf)
    return SlotPaths(seen, limits.subscriber_slot_dbw_mhz + down_db, rain, elevation, separation)


def slot_paths(stations: Stations, rules: Rules, horizons: Horizons) -> SlotPaths:
    """Stations of one kind against each protected position: recommends 1.1 and 1.3, or 2."""
    seen = sightings(stations, horizons, rules.slots_deg)
    if not stations.is_subscriber.any():
        return _hub_paths(stations, rules, seen)
    if not stations.is_subscriber.all():
        raise InputError("Give hubs and subscriber stations to slot_paths separately.")
    return _dish_paths(stations, rules, seen)


def _envelope_dbw_mhz(hubs: Stations, rules: Rules) -> Floats:
    """Recommends 1.2. It holds from 0 to 90°, whatever the terrain."""
    beams = hubs.elevation_deg + 1j * rules.hub_antenna.width_deg(hubs.gain_dbi, hubs.sector_deg)
    beams, beam_of_hub = np.unique(beams, return_inverse=True)
    ends = np.zeros(beams.size), np.full(beams.size, 90.0)
    found = rules.hub_antenna.tightest(
        rules.limits.hub_envelope, *ends, tilt_deg=beams.real, width_deg=beams.imag
    )
    return found.eirp_dbw_mhz[beam_of_hub] + time_division_db(hubs.transmit_fraction)


def _toward_slots(stations: Stations, rules: Rules, horizons: Horizons) -> dict[str, Floats]:
    paths = slot_paths(stations, rules, horizons)
    allowed = np.minimum(paths.clear_dbw_mhz, paths.rain_dbw_mhz)
    nearest_of_equals = 1e-9 * np.where(paths.seen.visible, paths.separation_deg, 0.0)
    worst = np.arange(len(stations)), (allowed + nearest_of_equals).argmin(axis=1)
    in_sight = paths.seen.visible[worst]
    return {
        "slot_dbw_mhz": paths.clear_dbw_mhz.min(axis=1),
        "rain_dbw_mhz": paths.rain_dbw_mhz.min(axis=1),
        "slots_visible": paths.seen.visible.sum(axis=1),
        "worst_slot_deg": np.where(in_sight, np.asarray(rules.slots_deg)[worst[1]], np.nan),
        "slot_azimuth_deg": np.where(in_sight, paths.seen.azimuth_deg[worst], np.nan),
        "slot_elevation_deg": paths.elevation_deg[worst],
        "separation_deg": paths.separation_deg[worst],
    }


def _toward_arc(dishes: Stations, rules: Rules, horizons: Horizons) -> dict[str, Floats]:
    """Power control is counted: the limit on the rest of the arc is not known to be lifted in
    rain."""
    separation = arc_separation_deg(dishes, horizons)
    down_db = _discrimination_db(dishes, rules, separation[:, None])[:, 0]
    allowed = rules.limits.subscriber_arc_dbw_mhz + down_db - dishes.power_control_db
    return {"elsewhere_dbw_mhz": allowed, "arc_separation_deg": separation}


def check_stations(
    stations: Stations, rules: Rules | None = None, horizons: Horizons | None = None
) -> Findings:
    """Check stations against every clause. With no horizons, each sees down to the sea's."""
    rules, horizons = rules or Rules(), horizons or Horizons.open(len(stations))
    if not checked("slots_deg", rules.slots_deg).size:
        raise InputError("Give at least one protected position.")
    found = {name: np.full(len(stations), np.nan) for name in FINDINGS}
    hubs, dishes = np.flatnonzero(~stations.is_subscriber), np.flatnonzero(stations.is_subscriber)

    def fill(work: Callable[..., dict[str, Floats]], rows: NDArray[np.intp], size: int) -> None:
        def one(part: slice) -> None:
            for name, values in work(stations[rows[part]], rules, horizons[rows[part]]).items():
                found[name][rows[part]] = values

        in_slices(one, rows.size, size=size)

    size = max(_PAIRS_PER_SLICE // len(rules.slots_deg), 1)
    fill(_toward_slots, hubs, size)
    fill(_toward_slots, dishes, size)
    fill(_toward_arc, dishes, 5000)
    found["elsewhere_dbw_mhz"][hubs] = _envelope_dbw_mhz(stations[hubs], rules)
    return Findings(stations, **found)
