"""What `drs check` holds stations to: the protected positions, the antennas and the limits."""

from pathlib import Path
from typing import Annotated

from pandas import Series

from geoint.core import notices
from geoint.files.antenna_tables import read_gain_table
from geoint.framework.parameters import Model, flag, name_or_file, parameter
from geoint.framework.run import Run
from geoint.framework.unused import changed
from geoint.methods.f1509.compliance import Rules
from geoint.methods.f1509.limits import Limits
from geoint.methods.f1509.patterns import HubAntenna, SubscriberAntenna
from geoint.methods.f1509.relay import PROTECTED_SLOTS_DEG
from geoint.radio.antennas import GainTable
from geoint.studies.drs.common import LEVEL_UNIT, Slots

_LIMITS = Limits()


class Protection(Model):
    """Positions, antennas and limits"""

    slot: Slots = parameter(
        PROTECTED_SLOTS_DEG, "a position to protect, in place of Note 1's 37; all stands for those"
    )
    hub_antenna: Annotated[str | Path, name_or_file(("sector", "omni"))] = parameter(
        "sector", "F.1336's sector or omni, or a table of angle_deg above the axis and gain_dbi"
    )
    subscriber_antenna: Annotated[str | Path, name_or_file(("f699", "f1245"))] = parameter(
        "f699", "f699, f1245, or a table of angle_deg off the axis and gain_dbi"
    )
    hub_slot_dbw_mhz: float = parameter(
        _LIMITS.hub_slot_dbw_mhz, f"recommends 1.1's limit up to 20°, {LEVEL_UNIT}"
    )
    hub_envelope_dbw_mhz: float = parameter(
        _LIMITS.hub_envelope_dbw_mhz, f"recommends 1.2's limit up to 5°, {LEVEL_UNIT}"
    )
    hub_rain_dbw_mhz: float = parameter(
        _LIMITS.hub_rain_dbw_mhz, f"recommends 1.3's limit, {LEVEL_UNIT}"
    )
    subscriber_slot_dbw_mhz: float = parameter(
        _LIMITS.subscriber_slot_dbw_mhz,
        f"F.1249's limit toward a protected position, {LEVEL_UNIT}",
        standing="unverified",
    )
    subscriber_rain_dbw_mhz: float = parameter(
        _LIMITS.subscriber_rain_dbw_mhz,
        f"F.1249's limit toward one with power control in rain, {LEVEL_UNIT}",
        standing="unverified",
    )
    subscriber_arc_dbw_mhz: float = parameter(
        _LIMITS.subscriber_arc_dbw_mhz,
        f"F.1249's limit toward the rest of the arc, {LEVEL_UNIT}",
        standing="unverified",
    )


def read_rules(p: Protection, run: Run, is_subscriber: Series) -> Rules:
    """The positions, antennas and limits, with what they rest on stated."""

    def pattern(name: str, used: bool, source: str) -> object:
        if isinstance(chosen := getattr(p, name), Path):
            notices.note(
                f"{flag(name)} sets the pattern; gain_dbi and sector_deg do not change it."
            )
            return read_gain_table(run.reader, chosen, name)
        if used:
            notices.assume(name, "second-hand", source)
        return chosen

    dish_name = str(p.subscriber_antenna).upper().replace("F", "F.")
    hub = pattern("hub_antenna", not is_subscriber.all(), "F.1336's pattern with k = 0 (Note 2)")
    dish = pattern("subscriber_antenna", is_subscriber.any(), f"{dish_name}'s pattern")
    if isinstance(hub, GainTable):
        _warn_of_back_lobe(hub)
    if not is_subscriber.any():
        _set_aside(p, run, "subscriber", "azimuth_deg")
    if is_subscriber.all():
        _set_aside(p, run, "hub", "sector_deg")
    notices.assume("refraction", "second-hand", "the two extremes of F.1249 Annex 2")
    notices.assume("separation_angle", "unverified", "the steps of F.1249 Annex 2")
    limits = Limits(**{name: getattr(p, name) for name in vars(_LIMITS)})
    slots = tuple(dict.fromkeys(p.slot))
    return Rules(slots, limits, HubAntenna(hub), SubscriberAntenna(dish))  # type: ignore[arg-type]


def _set_aside(p: Protection, run: Run, kind: str, own_flag: str) -> None:
    """Deal with the parameters of a kind of station that the table does not hold."""
    names = [name for name in type(p).model_fields if name.startswith(kind) or name == own_flag]
    run.ignore(*names)
    for name in changed(p, names):
        notices.warn(f"{flag(name)} changes nothing: no station is a {kind}.")


def _warn_of_back_lobe(table: GainTable) -> None:
    behind = table.angles_deg > 90
    excess_db = table.gains_dbi[behind] - table.gain_dbi(180 - table.angles_deg[behind])
    if (excess_db > 0.5).any():
        notices.warn(
            f"The hub's table is up to {excess_db.max():.1f} dB higher behind than in front at the "
            "same elevation. Only its front is checked: give the higher of the two there."
        )
