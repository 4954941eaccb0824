"""Masks of unwanted emissions: the most that a transmitter may emit outside its own band.

A mask is a line through points of offset from the carrier's edge, in MHz, and density, in dBm/MHz.
It is straight in dB between them, and level after the last. An offset given twice is a step.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from geoint.core.arrays import Floats
from geoint.core.errors import InputError
from geoint.core.notices import Standing
from geoint.radio.band import Band

SPURIOUS_DBM = -13.0
"""Category A of ITU-R SM.329, in its reference bandwidth. Category B is -30 dBm above 1 GHz."""

Points = list[tuple[float, float]]


class MaskedCarrier(NamedTuple):
    """What a mask can depend on."""

    centre_mhz: float
    width_mhz: float
    power_dbm: float
    """The whole power into the antenna."""
    protected: Band
    spurious_dbm: float

    @property
    def density_dbm_mhz(self) -> float:
        """The density inside the carrier's own band."""
        return self.power_dbm - 10 * math.log10(self.width_mhz)

    @property
    def spurious_dbm_mhz(self) -> float:
        """SM.329's reference bandwidth (second-hand) narrows at lower frequencies, so the same
        limit is a higher density there."""
        low_mhz = self.protected.low_mhz
        reference_mhz = 1.0 if low_mhz >= 1000 else 0.1 if low_mhz >= 30 else 0.01
        return self.spurious_dbm - 10 * math.log10(reference_mhz)


@dataclass(frozen=True, eq=False)
class UnwantedMask:
    """A mask, with where it comes from."""

    points: Callable[[MaskedCarrier], Points]
    source: str
    standing: Standing | None = None
    needs_gain: bool = True
    """Whether it bounds the power into the antenna, so that the antenna's gain must be added."""
    has_spurious_level: bool = False
    """Whether it ends at the spurious level, which the user chooses."""

    def points_for(self, carrier: MaskedCarrier) -> Points:
        """The mask of one carrier. One that it is not made for is refused."""
        try:
            return self.points(carrier)
        except InputError as error:
            band = Band.around(carrier.centre_mhz, carrier.width_mhz)
            raise InputError(
                f"The mask ({self.source}) cannot be applied to a carrier in {band}: {error}. "
                "Give another mask, or a table."
            ) from None


def _require(holds: bool, scope: str) -> None:
    if not holds:
        raise InputError(f"it holds only for {scope}")


def _lte(carrier: MaskedCarrier) -> Points:
    _require(4.5 <= carrier.width_mhz <= 20.001, "channels of 5 to 20 MHz")
    slope = [(0, 3 + 1.4 * 0.05), (5, 3 - 1.4 * 4.95)]
    return [*slope, (5, -4), (10, -4), (10, carrier.spurious_dbm_mhz)]


def _imt26(carrier: MaskedCarrier) -> Points:
    _require(Band(24_250, 33_400).holds(carrier.centre_mhz), "carriers in 24.25-33.4 GHz")
    middle = min(max(carrier.power_dbm - 47.5, -20), -13)
    return [(0, -5), (20, -5), (20, middle), (400, middle), (400, carrier.spurious_dbm_mhz)]


def _sm1541(carrier: MaskedCarrier) -> Points:
    # The curve is convex in dB, so the chords between these points lie a little above it.
    widths = (np.geomspace(1, 5, 65) - 1) / 2
    levels = carrier.density_dbm_mhz - 40 * np.log10(1 + 2 * widths)
    curve = list(zip(widths * carrier.width_mhz, levels, strict=True))
    return [*curve, (curve[-1][0], carrier.spurious_dbm_mhz)]


def _us_millimetre_wave(carrier: MaskedCarrier) -> Points:
    _require(carrier.centre_mhz >= 24_250, "carriers above 24.25 GHz")
    step_mhz = 0.1 * carrier.width_mhz
    return [(0, -5), (step_mhz, -5), (step_mhz, -13)]


def _us_digital_link(carrier: MaskedCarrier) -> Points:
    """The rule's offset is from the centre, as a percentage of the width: 50 at the edge."""
    width_db = 10 * math.log10(carrier.width_mhz)
    if carrier.centre_mhz < 15_000:
        at_edge_db, slope, limits_db, reference_mhz = 35 + width_db, 0.8, (50, 80), 0.004
    else:
        at_edge_db, slope, limits_db, reference_mhz = 11 + width_db, 0.4, (11, 56), 1.0
    top_dbm_mhz = carrier.power_dbm - 10 * math.log10(reference_mhz)
    # The line bends where the attenuation reaches a limit, and where the level reaches its floor.
    bends = (np.array([*limits_db, top_dbm_mhz + 13]) - at_edge_db) / slope
    percent = np.unique(np.clip([0, 200, *bends], 0, 200))
    levels = np.maximum(top_dbm_mhz - np.clip(at_edge_db + slope * percent, *limits_db), -13)
    near = list(zip(percent / 100 * carrier.width_mhz, levels, strict=True))
    return [*near, (near[-1][0], max(carrier.power_dbm - 80, -13))]


def _resolution_750(dbw_in_200_mhz: float, carrier: MaskedCarrier) -> Points:
    passive = Band(23_600, 24_000)
    _require(all(map(passive.holds, carrier.protected)), f"emissions into {passive}")
    return [(0, dbw_in_200_mhz + 30 - 10 * math.log10(200))]


def _of_resolution_750(dbw_in_200_mhz: float, whose: str) -> UnwantedMask:
    source = f"Resolution 750 for IMT {whose}: {dbw_in_200_mhz:g} dBW in 200 MHz"
    return UnwantedMask(partial(_resolution_750, dbw_in_200_mhz), source, "second-hand")


UNWANTED_MASKS = {
    "lte": UnwantedMask(
        _lte, "3GPP TS 36.104, wide-area base stations", "second-hand", has_spurious_level=True
    ),
    "imt26": UnwantedMask(
        _imt26, "outdoor IMT base stations at 26 GHz", "second-hand", has_spurious_level=True
    ),
    "sm1541": UnwantedMask(
        _sm1541, "ITU-R SM.1541, mobile satellites", "second-hand", has_spurious_level=True
    ),
    "us-mmwave": UnwantedMask(
        _us_millimetre_wave,
        "47 CFR 30.203(a), without its amendment of December 2024",
        "second-hand",
    ),
    "us-link": UnwantedMask(_us_digital_link, "47 CFR 101.111(a)(2)"),
    "res750-base": _of_resolution_750(-33, "base stations"),
    "res750-base-2027": _of_resolution_750(-39, "base stations in use after 1 September 2027"),
    "res750-mobile": _of_resolution_750(-29, "mobiles"),
    "res750-mobile-2027": _of_resolution_750(-35, "mobiles in use after 1 September 2027"),
}


def tabled_mask(offsets_mhz: Floats, levels: Floats, quantity: str) -> UnwantedMask:
    """A user's mask. `quantity` is "power_dbm_mhz" (into the antenna), "eirp_dbw_mhz", or
    "attenuation_db" (below the density in the carrier's own band)."""
    if offsets_mhz[0] != 0:
        raise InputError(
            f"The mask begins at an offset of {offsets_mhz[0]:g} MHz. It must begin at 0 MHz, "
            "which is the edge of the carrier's own band."
        )

    def points(carrier: MaskedCarrier) -> Points:
        levels_dbm_mhz = {
            "power_dbm_mhz": levels,
            "eirp_dbw_mhz": levels + 30,
            "attenuation_db": carrier.density_dbm_mhz - levels,
        }
        return list(zip(offsets_mhz, levels_dbm_mhz[quantity], strict=True))

    return UnwantedMask(points, "the user's table", needs_gain=quantity == "power_dbm_mhz")
