"""What a verdict on the ground rests on, and where the input may not mean what it seems to."""

from collections.abc import Sequence

import numpy as np

from geoint.core import notices
from geoint.core.wording import counted
from geoint.methods.haps_pfd.illumination import Illumination
from geoint.methods.haps_pfd.scope import Scope
from geoint.radio.antennas import GainTable
from geoint.radio.limits.haps import band_words
from geoint.radio.limits.haps_kinds import UPWARD_DEG, ArcLimit, HapsResolution, in_bands
from geoint.radio.propagation.losses import FIT_LOWEST_PLATFORM_KM, GAS_FIT_CEILING_KM

_NEVER_REGION_2_DEG = (-10.0, 165.0)  # the furthest that lines B and C of Nos. 5.8 and 5.9 reach
_PEAK_MISSED_DB = 1.0


def state_conditions(scope: Scope, platforms: Sequence[Illumination]) -> None:
    """Give the assumptions, notes and warnings of a study."""
    notices.assume("radio_horizon", "second-hand", "P.834's mean refraction sets the horizon")
    if scope.resolution is None:
        notices.note("Only your own mask was examined, and no limit of the Radio Regulations.")
    else:
        name = f"Resolution {scope.resolution.number}"
        notices.assume("mask", "second-hand", f"the limits of {name}, from an extract of its text")
        notices.note(f"These parts of {name} were not examined: {'; '.join(scope.not_examined)}.")
        _warn_of_forbidden_use(scope.resolution, name, platforms)
    if any(isinstance(limit, ArcLimit) for limit in scope.limits):
        notices.note(
            "The position tolerance counts only in the angle from the geostationary arc. The pfd "
            "and the distances are those from the nominal position."
        )
    lowest = min(platforms, key=lambda platform: platform.altitude_km)
    _warn_of_gas_fit(lowest)
    if (pattern := lowest.downlink.pattern) is not None:
        _warn_of_odd_pattern(pattern, lowest.limb_deg)


def _warn_of_forbidden_use(
    resolution: HapsResolution, name: str, platforms: Sequence[Illumination]
) -> None:
    """No neighbour's agreement cures these, so they are not part of the pass rule."""
    west, east = _NEVER_REGION_2_DEG
    if resolution.region_2_only and (outside := sum(west < p.lon < east for p in platforms)):
        notices.warn(
            f"{name} opens this band to platforms in Region 2 only, but the study has "
            f"{counted(outside, 'platform')} outside it. Meeting its limits gives no right to "
            "use the band there."
        )
    closed = resolution.receive_only_ghz
    if any(in_bands(closed, p.frequency_ghz, p.bandwidth_mhz) for p in platforms):
        notices.warn(
            f"Platforms may only receive in {band_words(closed)}. Meeting the limits of {name} "
            "gives no right to send there."
        )
    for band, limit in resolution.upward_eirp_dbw_mhz:
        inside = [p for p in platforms if in_bands((band,), p.frequency_ghz, p.bandwidth_mhz)]
        if (sent := max(map(_upward_eirp_dbw_mhz, inside), default=-np.inf)) > limit:
            notices.warn(
                f"A platform sends {sent:.1f} dB(W/MHz) at more than {UPWARD_DEG:g}° off nadir. "
                f"{name} allows {limit:g} dB(W/MHz) there in {band_words([band])}, to protect "
                "satellites. The verdict and the highest e.i.r.p. do not count that limit."
            )


def _upward_eirp_dbw_mhz(platform: Illumination) -> float:
    return platform.eirp_dbw_mhz + _highest_gain_db(platform.downlink.pattern, UPWARD_DEG, 180)


def _highest_gain_db(pattern: GainTable | None, low_deg: float, high_deg: float) -> float:
    """Relative to the peak, between two angles off nadir."""
    if pattern is None:
        return 0.0
    angles_deg = np.append(pattern.angles_deg, [0, 180]).clip(low_deg, high_deg)
    return float(pattern.relative_gain_db(angles_deg).max())


def _warn_of_odd_pattern(pattern: GainTable, limb_deg: float) -> None:
    first, last = np.abs(pattern.angles_deg).min(), pattern.angles_deg[-1]
    if first > 0 or last < np.floor(limb_deg):
        notices.warn(
            f"The pattern covers {first:g}° to {last:g}° off nadir, but the ground lies from 0° to "
            f"{limb_deg:.1f}°. Beyond each end the gain is taken to stay level. Extend the table."
        )
    if (best_db := _highest_gain_db(pattern, 0, limb_deg)) < -_PEAK_MISSED_DB:
        notices.warn(
            f"The pattern peaks above the horizon, so all the ground gets at least {-best_db:.1f} "
            "dB less than the peak e.i.r.p. If the table lists attenuation, change its signs. If "
            "its angles do not start at the nadir, change them."
        )


def _warn_of_gas_fit(lowest: Illumination) -> None:
    loss, height_km = lowest.downlink.loss, lowest.downlink.ground_height_km
    if loss is None or not {"f1509", "f1819"} & set(loss.name.split("+")):
        return
    if height_km > GAS_FIT_CEILING_KM:
        notices.warn(f"The fits to gas loss are extrapolated above {GAS_FIT_CEILING_KM:g} km.")
    if lowest.altitude_km < FIT_LOWEST_PLATFORM_KM:
        notices.warn(
            f"The loss model {loss.name} counts all the atmosphere, so it overstates the loss "
            f"from a platform at {lowest.altitude_km:g} km. Use the model p676."
        )
