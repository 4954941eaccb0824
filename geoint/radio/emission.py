"""What transmitters emit, and how much of it falls in a protected band."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Bools, Floats, Ints
from geoint.radio.band import SAME_MHZ, Band
from geoint.radio.decibels import from_db, to_db
from geoint.radio.judgement import rounded_down
from geoint.radio.limits.unwanted import SPURIOUS_DBM, MaskedCarrier, UnwantedMask
from geoint.radio.protection import Protection
from geoint.radio.spectrum import Pieces, Spectrum, pieces_of_line

_FAR_MHZ = 1e7  # a mask stays level from its last point to here


class Carriers(NamedTuple):
    """The power and the band of each transmitter's carrier. What is not known is NaN."""

    eirp_dbw: Floats
    eirp_dbw_mhz: Floats
    """If both the power and its density are given, the one that gives more holds."""
    centre_mhz: Floats
    """A carrier of unknown frequency is inside any protected band."""
    width_mhz: Floats
    spread_mhz: Floats
    """The least bandwidth over which `eirp_dbw` is spread. It equals the width for a flat carrier.
    It is less if a row states several widths, and NaN if the power may be one line."""

    def edges_mhz(self) -> tuple[Floats, Floats]:
        """The lower and the upper edges. Both are the centre if the width is not known."""
        half_mhz = np.nan_to_num(self.width_mhz) / 2
        return self.centre_mhz - half_mhz, self.centre_mhz + half_mhz

    def band_of_all(self) -> Band:
        """The band that holds every carrier, for a study that protects their own frequencies."""
        low_mhz, high_mhz = self.edges_mhz()
        return Band(float(low_mhz.min()), float(high_mhz.max()))

    def power_w(self, within_mhz: ArrayLike) -> Floats:
        """The most power that so much of each carrier's band can hold. NaN is the whole band."""
        share = np.fmin(np.divide(within_mhz, self.spread_mhz), 1.0)
        of_density = from_db(self.eirp_dbw_mhz) * np.fmin(within_mhz, self.width_mhz)
        return np.fmax(from_db(self.eirp_dbw) * share, of_density)


class Unwanted(NamedTuple):
    """What each transmitter emits outside its own band: at most one of the first three."""

    filter_db: Floats
    """How far the unwanted emissions are below the carrier, when both are measured in the
    reference bandwidth."""
    eirp_dbw_mhz: Floats
    """A flat e.i.r.p. density."""
    mask: Ints
    """A position in `masks`, or -1."""
    gain_dbi: Floats
    """The antenna's peak gain, for a mask that bounds the power into the antenna."""
    masks: Sequence[UnwantedMask] = ()
    spurious_dbm: float = SPURIOUS_DBM


@dataclass(frozen=True, eq=False)
class Emission:
    """Some transmitters. Each array has one value for each."""

    carriers: Carriers
    unwanted: Unwanted

    def into(self, protection: Protection) -> "InBand":
        """What they put into a protected band."""
        return InBand(self.carriers, self.unwanted, protection.band, protection.bandwidth_mhz)


@dataclass(frozen=True, eq=False)
class InBand:
    """An `Emission` as one `Protection` counts it. Powers are e.i.r.p., in watts."""

    carriers: Carriers
    unwanted: Unwanted
    band: Band
    reference_mhz: float
    """NaN if the threshold has no bandwidth. A carrier that reaches the band then counts whole."""

    @cached_property
    def known(self) -> Spectrum:
        """The carriers, and the unwanted emissions that are declared."""
        return self._joined(self._of_carriers(undeclared_leak=0.0), self._of_levels_and_masks)

    @cached_property
    def at_worst(self) -> Spectrum:
        """The same, with the unwanted emissions that are not declared at the carrier's power."""
        if not self.is_undeclared.any():
            return self.known
        return self._joined(self._of_carriers_at_worst, self._of_levels_and_masks)

    @cached_property
    def is_undeclared(self) -> Bools:
        """The neighbours in frequency that do not say what they emit into the band."""
        return self.declares_nothing & ~self._is_inside

    @cached_property
    def declares_nothing(self) -> Bools:
        """The transmitters with no filter, no level and no mask that can be applied."""
        has_value = ~np.isnan(self.unwanted.filter_db) | ~np.isnan(self.unwanted.eirp_dbw_mhz)
        return ~has_value & ~self._has_mask

    @cached_property
    def may_reach_band(self) -> Bools:
        """The carriers of unknown width that are credited with lying outside the band."""
        has_power = self.carriers.power_w(self.reference_mhz) > 0
        is_credited = ~self.declares_nothing & ~self.touches
        return np.isnan(self.carriers.width_mhz) & has_power & is_credited

    @cached_property
    def touches(self) -> Bools:
        """The carriers that have some part in the band."""
        low_mhz, high_mhz = self.carriers.edges_mhz()
        overlap_mhz = self._overlap_mhz
        # Two bands that only share an edge do not touch, but one frequency on an edge does.
        is_one_frequency = (high_mhz == low_mhz) | (self.band.width_mhz == 0)
        touches = np.where(is_one_frequency, overlap_mhz >= -SAME_MHZ, overlap_mhz > SAME_MHZ)
        return touches | np.isnan(self.carriers.centre_mhz)

    def highest_rise_db(self, rise_db: Floats) -> Floats:
        """How much each carrier may rise, if all that its transmitter puts in the band may rise by
        `rise_db`. A flat level does not follow the carrier, and a mask need not follow it down.

        It is NaN if no power of the carrier passes, and infinite if every power does.
        """
        fixed_w = self._of_levels_and_masks.each_alone_w
        following_w = self._of_carriers_at_worst.each_alone_w
        with np.errstate(divide="ignore", invalid="ignore"):
            room_w = self.at_worst.each_alone_w * from_db(rise_db) - fixed_w
            of_carrier_db = to_db(np.where(room_w > 0, room_w / following_w, np.nan))
        # No mask rises faster than its carrier.
        follows = (fixed_w == 0) | (self._has_mask & (rise_db >= 0))
        return np.where(follows, rise_db, of_carrier_db)

    def highest_level_dbw_mhz(self, gain: Floats) -> float:
        """The highest flat level of unwanted emissions at which the transmitters pass in sum.

        It is for those that declare nothing. If no neighbour is among them, it is for those that
        have a flat level. `gain` is the share of the threshold that one watt from each transmitter
        uses up. It is NaN if no level passes, or no transmitter takes one.
        """
        has_level = ~np.isnan(self.unwanted.eirp_dbw_mhz)
        takes = self.declares_nothing if self.is_undeclared.any() else has_level
        if not takes.any():
            return np.nan
        silent = np.where(takes, -np.inf, self.unwanted.eirp_dbw_mhz)
        rest = replace(self, unwanted=self.unwanted._replace(eirp_dbw_mhz=silent)).known
        room = 1 - gain @ rest.in_worst_window_w(gain)
        used_by_1_w_mhz = gain[takes].sum() * self.window_mhz
        if not (room > 0 and used_by_1_w_mhz > 0):
            return np.nan
        return float(rounded_down(to_db(room / used_by_1_w_mhz)))

    @property
    def window_mhz(self) -> float:
        """The reference bandwidth, or the band's width if that is less."""
        return float(np.fmin(self.reference_mhz, self.band.width_mhz))

    @cached_property
    def _overlap_mhz(self) -> Floats:
        """Negative by the gap, for a carrier that lies apart from the band."""
        low_mhz, high_mhz = self.carriers.edges_mhz()
        return np.minimum(high_mhz, self.band.high_mhz) - np.maximum(low_mhz, self.band.low_mhz)

    @cached_property
    def _is_inside(self) -> Bools:
        """The carriers of which no part is known to lie outside the band."""
        if np.isnan(self.reference_mhz):
            return self.touches
        outside_mhz = np.nan_to_num(self.carriers.width_mhz) - self._overlap_mhz
        return ~(outside_mhz > SAME_MHZ)

    @cached_property
    def _has_mask(self) -> Bools:
        """A mask is laid from the carrier's edges, so it needs the carrier's width."""
        return (self.unwanted.mask >= 0) & ~np.isnan(self.carriers.width_mhz)

    @cached_property
    def _of_carriers_at_worst(self) -> Spectrum:
        return self._of_carriers(undeclared_leak=1.0)

    def _of_carriers(self, undeclared_leak: float) -> Spectrum:
        """The carriers, with what leaks through their filters.

        The part of a carrier that is in a window counts whole. The rest of what that window could
        hold of it comes through the filter, so the result has no step at the band's edge.
        """
        carriers = self.carriers
        leak = np.nan_to_num(from_db(-self.unwanted.filter_db))
        leak[self.is_undeclared] = undeclared_leak
        full_w = np.nan_to_num(carriers.power_w(self.reference_mhz))

        has_edges = ~np.isnan(self._overlap_mhz + carriers.width_mhz + self.reference_mhz)
        is_flat = has_edges & (np.abs(carriers.spread_mhz - carriers.width_mhz) < SAME_MHZ)
        flat = np.flatnonzero(is_flat & self.touches)
        density = np.nan_to_num(carriers.power_w(np.nan) / carriers.width_mhz) * (1 - leak)
        low_mhz, high_mhz = self.carriers.edges_mhz()
        pieces = Pieces(flat, low_mhz[flat], high_mhz[flat], density[flat])

        # Any other carrier may have its power in whichever window is the worst.
        within_mhz = np.clip(self._overlap_mhz, 0, self.reference_mhz)
        direct_w = np.where(has_edges, np.nan_to_num(carriers.power_w(within_mhz)), full_w)
        direct_w[is_flat | ~self.touches] = 0
        anywhere_w = leak * full_w + (1 - leak) * direct_w
        return Spectrum(self.band, self.window_mhz, pieces.inside(self.band), anywhere_w)

    @cached_property
    def _of_levels_and_masks(self) -> Spectrum:
        density = np.nan_to_num(from_db(self.unwanted.eirp_dbw_mhz))
        low_mhz, high_mhz = self.carriers.edges_mhz()
        is_placed = ~np.isnan(self.carriers.centre_mhz)
        rows = np.flatnonzero(is_placed & (density > 0))
        far_mhz = np.full(rows.size, _FAR_MHZ)
        parts = [
            Pieces(rows, -far_mhz, low_mhz[rows], density[rows]),
            Pieces(rows, high_mhz[rows], far_mhz, density[rows]),
        ]
        for row, offsets_mhz, levels_dbw_mhz in self._masks():
            if not is_placed[row]:
                density[row] = from_db(levels_dbw_mhz.max())
                continue
            below = low_mhz[row] - offsets_mhz[::-1], levels_dbw_mhz[::-1]
            above = high_mhz[row] + offsets_mhz, levels_dbw_mhz
            for line in (below, above):
                pieces = pieces_of_line(*line, self.band, self.window_mhz)
                parts.append(pieces._replace(transmitter=pieces.transmitter + row))
        anywhere_w = np.where(is_placed, 0, density * self.window_mhz)
        pieces = Pieces.joined(parts).inside(self.band)
        return Spectrum(self.band, self.window_mhz, pieces, anywhere_w)

    def _masks(self) -> Iterator[tuple[int, Floats, Floats]]:
        """Each transmitter that has a mask, with the mask's offsets and e.i.r.p. densities."""
        carriers, unwanted = self.carriers, self.unwanted
        # A power that is not spread is what one reference bandwidth holds, so there may be more.
        windows = np.fmax(carriers.width_mhz / self.reference_mhz, 1)
        whole_w = carriers.power_w(np.nan) * np.where(np.isnan(carriers.spread_mhz), windows, 1)
        centres_mhz = np.nan_to_num(carriers.centre_mhz, nan=self.band.centre_mhz)
        for row in np.flatnonzero(self._has_mask).tolist():
            mask = unwanted.masks[unwanted.mask[row]]
            gain_dbi = unwanted.gain_dbi[row] if mask.needs_gain else 0.0
            carrier = MaskedCarrier(
                centres_mhz[row],
                carriers.width_mhz[row],
                float(to_db(whole_w[row])) + 30 - gain_dbi,
                self.band,
                unwanted.spurious_dbm,
            )
            points = mask.points_for(carrier)
            offsets_mhz, levels_dbm_mhz = np.array([*points, (_FAR_MHZ, points[-1][1])]).T
            yield row, offsets_mhz, levels_dbm_mhz - 30 + gain_dbi

    def _joined(self, first: Spectrum, second: Spectrum) -> Spectrum:
        pieces = Pieces.joined([first.pieces, second.pieces])
        return replace(first, pieces=pieces, anywhere_w=first.anywhere_w + second.anywhere_w)
