"""Which limits a study examines, and what of the Resolution it leaves out."""

from collections.abc import Sequence
from dataclasses import dataclass

from geoint.core import notices
from geoint.core.errors import InputError
from geoint.core.wording import counted, listed
from geoint.methods.haps_pfd.illumination import Illumination
from geoint.radio.limits.haps import RESOLUTIONS, band_words, resolution_at
from geoint.radio.limits.haps_kinds import ArrivalLimit, GroundLimit, HapsResolution
from geoint.radio.limits.masks import PfdMask
from geoint.radio.propagation.slant import SlantLoss, slant_loss

FREQUENCY_GHZ = 47.2  # the lowest of Resolution 122, where the gas loss is least
SERVICES = tuple(sorted({limit.name for one in RESOLUTIONS for limit in one.limits}))
_EVERY_LIMIT = ("all", "both")  # Resolution 122 has two
CHOICES = (*SERVICES, *_EVERY_LIMIT)
_NEVER_REGION_2_DEG = (-10.0, 165.0)  # the furthest that lines B and C of Nos. 5.8 and 5.9 reach


@dataclass(frozen=True)
class Scope:
    """The limits that are examined. With no Resolution, the one limit is the user's own."""

    limits: tuple[GroundLimit, ...]
    resolution: HapsResolution | None = None
    not_examined: tuple[str, ...] = ()
    is_whole: bool = False
    """Whether these are all the Resolution's limits on the ground at this frequency."""

    @property
    def title(self) -> str:
        """How a result cites its method."""
        return self.resolution.title if self.resolution else "The user's own pfd mask"

    @property
    def words(self) -> str:
        """``the fixed limit of Resolution 122``."""
        if self.resolution is None:
            return "the user's own mask"
        names = "ground" if self.is_whole else listed(limit.name for limit in self.limits)
        plural = "s" * (self.is_whole or len(self.limits) > 1)
        return f"the {names} limit{plural} of Resolution {self.resolution.number}"

    def state_conditions(self, platforms: Sequence[Illumination]) -> None:
        """Say what the limits rest on, what was not examined, and if they may not apply."""
        notices.assume("radio_horizon", "second-hand", "P.834's mean refraction sets the horizon")
        if self.resolution is None:
            notices.note("Only your own mask was examined, and no limit of the Radio Regulations.")
            return
        name = f"Resolution {self.resolution.number}"
        notices.assume(
            "mask", "second-hand", f"the limits of {name}, from an extraction of its text"
        )
        notices.note(f"These parts of {name} were not examined: {'; '.join(self.not_examined)}.")
        west, east = _NEVER_REGION_2_DEG
        outside = sum(west < platform.lon < east for platform in platforms)
        if self.resolution.region_2_only and outside:
            notices.warn(
                f"{name} opens this band to platforms in Region 2 only, but the study has "
                f"{counted(outside, 'platform')} outside it. Meeting its limits gives no right to "
                "use the band there."
            )


def of_resolution(frequencies_ghz: Sequence[float], choice: str = "all") -> Scope:
    """The limits at the platforms' frequencies. `choice` is one of `CHOICES`: "mobile" also
    chooses every limit whose name begins with it."""
    first = frequencies_ghz[0]
    resolution = resolution_at(first)
    in_band = resolution.limits_at(first)
    for other in frequencies_ghz:
        if resolution_at(other).limits_at(other) != in_band:
            raise InputError(
                f"The platforms send at {first:g} GHz and at {other:g} GHz, where the limits "
                "differ. Study each of these frequencies on its own."
            )
    limits = tuple(x for x in in_band if choice in _EVERY_LIMIT or x.name.startswith(choice))
    if not limits:
        raise InputError(
            f"Resolution {resolution.number} has no {choice} limit at {first:g} GHz. Its limits "
            f"there are {listed((limit.name for limit in in_band), 8)}."
        )
    left_out = [
        f"the {limit.name} limit, "
        + ("which was not chosen" if limit in in_band else f"for {band_words(limit.bands_ghz)}")
        for limit in resolution.limits
        if limit not in limits
    ]
    return Scope(limits, resolution, (*left_out, *resolution.other_provisions), limits == in_band)


def of_own_mask(name: str, mask: PfdMask) -> Scope:
    """A user's mask alone."""
    return Scope(
        (ArrivalLimit(name, mask),), not_examined=("every limit of the Radio Regulations",)
    )


def is_47_ghz(frequency_ghz: float) -> bool:
    """Whether a frequency lies in or between the two bands of Resolution 122."""
    return FREQUENCY_GHZ <= frequency_ghz <= 48.2


def usual_gas_loss(frequencies_ghz: Sequence[float]) -> SlantLoss:
    """F.1819's least gas loss in the band for which it was made, and P.676 elsewhere."""
    return slant_loss("f1819" if all(map(is_47_ghz, frequencies_ghz)) else "p676")
