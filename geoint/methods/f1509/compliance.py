"""Stations against recommends 1.1, 1.2, 1.3 and 2, with Notes 1 to 3.

Each clause is turned into the highest clear-sky e.i.r.p. at the beam's peak that it allows. That
is infinite where a clause does not apply, or nothing that it protects is in sight.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, fields, replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geoint.core.arrays import Bools, Floats, Ints, checked
from geoint.core.compiled import in_slices
from geoint.core.errors import InputError
from geoint.earth.horizon import Horizons
from geoint.methods.f1509.limits import (
    AVOIDANCE_ABOVE_DBW_MHZ,
    AVOIDANCE_DEG,
    Limits,
    time_division_db,
)
from geoint.methods.f1509.patterns import (
    DISH_FORMULAS,
    HUB_FORMULAS,
    HubAntenna,
    SubscriberAntenna,
    Tightest,
)
from geoint.methods.f1509.relay import PROTECTED_SLOTS_DEG
from geoint.methods.f1509.stations import (
    ArcDirections,
    Stations,
    arc_directions,
    arc_separation_deg,
    dish_separation,
)
from geoint.radio.antennas import antenna_pattern, pattern_settings
from geoint.radio.judgement import judge

_CLAUSES = np.array([["1.1", "1.3", "1.2", "none"], ["2 slot", "2 rain", "2 arc", "none"]])
_PAIRS_PER_SLICE = 60_000
_DECIMALS = 9  # a station set exactly on a limit must not fail by a rounding error


@dataclass(frozen=True, eq=False)
class Rules:
    """What all the stations of one check share.

    Parameters
    ----------
    slots_deg : sequence of float
        The longitudes of the protected positions, in degrees east. The default is Note 1's 37.
    limits : Limits
        The limits on e.i.r.p. density.
    hub_antenna : HubAntenna
        The pattern of every hub.
    subscriber_antenna : SubscriberAntenna
        The pattern of every subscriber station.
    """

    slots_deg: Sequence[float] = PROTECTED_SLOTS_DEG
    limits: Limits = field(default_factory=Limits)
    hub_antenna: HubAntenna = field(default_factory=HubAntenna)
    subscriber_antenna: SubscriberAntenna = field(default_factory=SubscriberAntenna)


def antenna_groups(stations: Stations, rules: Rules) -> Iterator[tuple[Ints, Rules]]:
    """The rows of stations that are of one kind and can share an antenna, each with rules that
    hold that antenna. A tabulated pattern that depends on the gain is made once for each gain."""
    for is_dish in (False, True):
        rows = np.flatnonzero(stations.is_subscriber == is_dish)
        choice = rules.subscriber_antenna.pattern if is_dish else rules.hub_antenna.pattern
        by_formula = choice in (DISH_FORMULAS if is_dish else HUB_FORMULAS)
        known = {"peak_gain_dbi": stations.gain_dbi, "sector_deg": stations.sector_deg}
        names = [] if by_formula else sorted(known.keys() & pattern_settings(choice))
        if not names or not rows.size:
            yield from [(rows, rules)] if rows.size else []
            continue
        settings = np.column_stack([known[name][rows] for name in names])
        kinds, kind = np.unique(settings, axis=0, return_inverse=True)
        for number, values in enumerate(kinds.tolist()):
            own = dict(zip(names, values, strict=True))
            pattern = antenna_pattern(choice, in_elevation=not is_dish, **own)
            if is_dish:
                own_rules = replace(rules, subscriber_antenna=SubscriberAntenna(pattern))
            else:
                own_rules = replace(rules, hub_antenna=HubAntenna(pattern))
            yield rows[kind == number], own_rules


def rounded_margin_db(allowed_dbw_mhz: ArrayLike, eirp_dbw_mhz: ArrayLike) -> Floats:
    """How much more a station may send. It is exactly 0 for one that is set on its limit."""
    margin_db: Floats = np.subtract(allowed_dbw_mhz, eirp_dbw_mhz)
    return np.round(margin_db, _DECIMALS - 1) + 0.0  # turns -0.0 into 0.0


class SlotPaths(NamedTuple):
    """A row for each station and a column for each protected position."""

    seen: ArcDirections
    clear_dbw_mhz: Floats
    """The highest e.i.r.p. that the clear-sky limit allows."""
    rain_dbw_mhz: Floats
    """The highest that leaves room for the station's power control."""
    elevation_deg: Floats
    """The worst apparent elevation within the range of refraction."""
    separation_deg: Floats


@dataclass(frozen=True, eq=False)
class Findings:
    """What each clause allows each station. Every array has one value for each station.

    An allowed level is the highest clear-sky e.i.r.p. density at the beam's peak, in dB(W/MHz). It
    is infinite if the clause does not apply, or if nothing that the clause protects is in sight.

    Attributes
    ----------
    stations : Stations
        The stations that were checked.
    slot_dbw_mhz : array
        Allowed toward the protected positions in clear sky (recommends 1.1 or 2).
    rain_dbw_mhz : array
        Allowed toward them with power control at its highest (recommends 1.3 or 2).
    elsewhere_dbw_mhz : array
        For a hub, allowed by recommends 1.2. For a subscriber station, allowed toward the whole
        arc.
    slots_visible : array
        The number of protected positions in sight.
    worst_slot_deg : array
        The longitude of the position that allows least, in degrees; NaN if none is in sight.
    slot_azimuth_deg, slot_elevation_deg : array
        That position's azimuth and worst apparent elevation, in degrees.
    separation_deg : array
        The angle between the beam and that position, in degrees.
    arc_separation_deg : array
        The least angle between a subscriber station's beam and the visible arc, in degrees.
    """

    stations: Stations
    slot_dbw_mhz: Floats
    rain_dbw_mhz: Floats
    elsewhere_dbw_mhz: Floats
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
        """The highest e.i.r.p. density that would pass, in dB(W/MHz)."""
        return self._allowed.min(axis=0)

    @property
    def margin_db(self) -> Floats:
        """How much more each station may send, in dB. It is negative for one that fails."""
        return rounded_margin_db(self.max_eirp_dbw_mhz, self.stations.eirp_dbw_mhz)

    @property
    def passes(self) -> Bools:
        """Whether no limit is exceeded."""
        return judge(self.margin_db).passes

    @property
    def clause(self) -> NDArray[np.str_]:
        """The clause that allows least: 1.1, 1.2, 1.3, 2 slot, 2 rain, 2 arc or none."""
        binding = np.where(np.isinf(self.max_eirp_dbw_mhz), -1, self._allowed.argmin(axis=0))
        return _CLAUSES[self.stations.is_subscriber.astype(int), binding]

    @property
    def points_near_arc(self) -> Bools:
        """Whether a strong station points closer to the geostationary arc than Table 21-1 of the
        Radio Regulations advises (second-hand). This is no part of `passes`."""
        strong = self.stations.eirp_dbw_mhz > AVOIDANCE_ABOVE_DBW_MHZ
        return strong & (self.arc_separation_deg < AVOIDANCE_DEG)


FINDINGS = tuple(column.name for column in fields(Findings)[1:])


def _hub_paths(hubs: Stations, rules: Rules, seen: ArcDirections) -> SlotPaths:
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


def _dish_paths(dishes: Stations, rules: Rules, seen: ArcDirections) -> SlotPaths:
    separation, elevation = dish_separation(dishes, seen)
    down_db, limits = _discrimination_db(dishes, rules, separation), rules.limits
    control_db = dishes.power_control_db[:, None]
    rain = np.where(control_db > 0, limits.subscriber_rain_dbw_mhz + down_db - control_db, np.inf)
    return SlotPaths(seen, limits.subscriber_slot_dbw_mhz + down_db, rain, elevation, separation)


def slot_paths(stations: Stations, rules: Rules, horizons: Horizons) -> SlotPaths:
    """Stations of one kind against each protected position: recommends 1.1 and 1.3, or 2."""
    seen = arc_directions(stations, horizons, rules.slots_deg)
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
    """Check stations against recommends 1 and 2 of ITU-R F.1509-4, by the method of its Annex 2.

    Parameters
    ----------
    stations : Stations
        The hubs and subscriber stations, in 25.25 to 27.5 GHz and up to 6 km above sea level.
    rules : Rules, optional
        The protected positions, limits and antennas. The default is the Recommendation's.
    horizons : Horizons, optional
        Each station's local horizon. Without it, each station sees down to the sea horizon.

    Returns
    -------
    Findings

    Examples
    --------
    >>> found = check_stations(Stations.of(lat=48.0, lon=11.0, eirp_dbw_mhz=[8, 12]))
    >>> found.passes.tolist(), found.margin_db.round(1).tolist()
    ([True, False], [0.0, -4.0])
    """
    rules, horizons = rules or Rules(), horizons or Horizons.open(len(stations))
    if not checked("slots_deg", rules.slots_deg).size:
        raise InputError("Give at least one protected position.")
    found = {name: np.full(len(stations), np.nan) for name in FINDINGS}

    def fill(work: Callable[..., dict[str, Floats]], rows: Ints, own: Rules, size: int) -> None:
        def one(part: slice) -> None:
            for name, values in work(stations[rows[part]], own, horizons[rows[part]]).items():
                found[name][rows[part]] = values

        in_slices(one, rows.size, size=size)

    for rows, own in antenna_groups(stations, rules):
        fill(_toward_slots, rows, own, max(_PAIRS_PER_SLICE // len(rules.slots_deg), 1))
        if stations.is_subscriber[rows[0]]:
            fill(_toward_arc, rows, own, 5000)
        else:
            found["elsewhere_dbw_mhz"][rows] = _envelope_dbw_mhz(stations[rows], own)
    return Findings(stations, **found)
