"""What `drs check` holds stations to: the protected positions, the antennas and the limits."""

from typing import Any

from pandas import Series

from geoint.core import notices
from geoint.drawing.plots.relay import LEVEL_UNIT
from geoint.framework import radio_flags as radio
from geoint.framework.parameters import Model, flag, parameter
from geoint.framework.run import Run
from geoint.methods.f1509.compliance import Rules
from geoint.methods.f1509.limits import Limits
from geoint.methods.f1509.patterns import DISH_FORMULAS, HUB_FORMULAS, HubAntenna, SubscriberAntenna
from geoint.methods.f1509.relay import PROTECTED_SLOTS_DEG
from geoint.radio.antennas import PATTERNS, pattern_settings
from geoint.studies.drs.common import Slots

_LIMITS = Limits()


class Protection(Model):
    """Positions, antennas and limits"""

    slot: Slots = parameter(
        PROTECTED_SLOTS_DEG,
        "longitude of a position to protect (default: all, which means the 37 of F.1509 Note 1)",
    )
    hub_antenna: radio.PatternChoice = parameter(
        "sector", radio.pattern_help("the hubs' pattern, against the angle above the beam's axis")
    )
    subscriber_antenna: radio.RoundPatternChoice = parameter(
        "f699", radio.pattern_help("the subscriber stations' pattern", is_round=True)
    )
    hub_slot_dbw_mhz: float = parameter(
        _LIMITS.hub_slot_dbw_mhz,
        f"limit of recommends 1.1 toward a protected position, up to 20°, {LEVEL_UNIT}",
    )
    hub_envelope_dbw_mhz: float = parameter(
        _LIMITS.hub_envelope_dbw_mhz,
        f"limit of recommends 1.2 in any direction, up to 5°, {LEVEL_UNIT}",
    )
    hub_rain_dbw_mhz: float = parameter(
        _LIMITS.hub_rain_dbw_mhz,
        f"limit of recommends 1.3, with power control in rain, {LEVEL_UNIT}",
    )
    subscriber_slot_dbw_mhz: float = parameter(
        _LIMITS.subscriber_slot_dbw_mhz,
        f"F.1249's limit toward a protected position, {LEVEL_UNIT}",
        standing="unverified",
    )
    subscriber_rain_dbw_mhz: float = parameter(
        _LIMITS.subscriber_rain_dbw_mhz,
        f"F.1249's limit toward a protected position, with power control in rain, {LEVEL_UNIT}",
        standing="unverified",
    )
    subscriber_arc_dbw_mhz: float = parameter(
        _LIMITS.subscriber_arc_dbw_mhz,
        f"F.1249's limit toward the rest of the arc, {LEVEL_UNIT}",
        standing="unverified",
    )

    def read_rules(self, run: Run, is_subscriber: Series) -> Rules:
        """The positions, antennas and limits. What they rest on is stated in the result."""
        hub = _antenna(run, "hub_antenna", HUB_FORMULAS, used=not is_subscriber.all())
        dish = _antenna(run, "subscriber_antenna", DISH_FORMULAS, used=is_subscriber.any())
        if not is_subscriber.any():
            _set_aside(run, "subscriber", "azimuth_deg")
        if is_subscriber.all():
            _set_aside(run, "hub", "sector_deg")
        notices.assume("refraction", "second-hand", "the two extremes of F.1249 Annex 2")
        notices.assume("separation_angle", "unverified", "the steps of F.1249 Annex 2")
        limits = Limits(**{name: getattr(self, name) for name in vars(_LIMITS)})
        slots = tuple(dict.fromkeys(self.slot))
        return Rules(slots, limits, HubAntenna(hub), SubscriberAntenna(dish))


def _antenna(run: Run, name: str, formulas: tuple[str, ...], *, used: bool) -> Any:
    """A table, or else the choice itself, which the method makes for each station's gain."""
    if radio.is_table(choice := radio.chosen(run, name)):
        choice = radio.read_pattern(run, name)
    if "peak_gain_dbi" not in pattern_settings(choice):
        notices.note(f"{flag(name)} sets the pattern, so gain_dbi does not change it.")
    elif used and choice in formulas:
        k = ", with k = 0 (Note 2)" if choice in HUB_FORMULAS else ""
        notices.assume(name, "second-hand", f"the pattern of {PATTERNS[choice].source}{k}")
    return choice


def _set_aside(run: Run, kind: str, own_flag: str) -> None:
    """Warn of the flags for a kind of station that the table does not hold."""
    names = [name for name in run.parameters if name.startswith(kind) or name == own_flag]
    run.flags.ignore(names)
    for name in run.flags.changed(names):
        notices.warn(f"{flag(name)} changes nothing: no station is a {kind}.")
