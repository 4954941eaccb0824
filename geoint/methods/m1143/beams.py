"""A satellite's spot beams (Annex 1 Appendix 1).

Directions are in the satellite's frame: ahead, to the right and down. Figure 1, which defines the
Recommendation's frame, is missing from the text at hand, so this one is assumed.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geoint.core.arrays import Floats
from geoint.core.compiled import compiled
from geoint.methods.m1143.thresholds import Channel
from geoint.radio.antennas import GainTable
from geoint.radio.decibels import from_db, to_db
from geoint.radio.satellite_beam import s672_gain_dbi

Singles = NDArray[np.float32]

BINS_PER_HALF_WIDTH = 1024  # half a bin is at most 0.01 dB of an S.672 main lobe
_F = np.float32  # a plain literal would drag a single-precision loop up to double


class Levels(NamedTuple):
    """A value at the least, the mean and the greatest load.

    Parameters
    ----------
    least : float
        At the minimum load.
    mean : float
        At the mean load.
    most : float
        At the maximum load.
    """

    least: float
    mean: float
    most: float


@dataclass(frozen=True)
class Beam:
    """One elliptical spot beam of a satellite (M.1143-3 Annex 1 Appendix 1).

    Parameters
    ----------
    off_nadir_deg : float
        The angle of the axis from the Earth's centre, in degrees.
    azimuth_deg : float
        The azimuth of the axis in degrees, clockwise from the direction of flight as seen from
        above.
    major_deg : float
        The full 3 dB width along the major axis, in degrees.
    minor_deg : float
        The same along the minor axis.
    peak_gain_dbi : float
        The gain on the axis, in dBi.
    eirp_dbw_mhz : Levels
        The e.i.r.p. on the axis, in dBW in 1 MHz.
    bandwidth_khz : Levels
        The occupied bandwidth, in kHz.
    eirp_dbw_4khz : Levels, optional
        The e.i.r.p. on the axis, in dBW in 4 kHz. By default the spectrum is flat.
    orientation_deg : float
        Turns the major axis clockwise from the line that leads away from nadir, in degrees.
    pattern : str or GainTable
        "s672"; "parabolic", which falls to a floor; or the gain below the peak along the major
        axis.
    side_lobe_db : float
        S.672's near side-lobe level Ls, or the parabola's floor, in dB.
    frequency_mhz : float, optional
        The centre frequency, in MHz. A beam with none is centred on every receiver.
    circular : bool
        Whether the polarisation is circular.
    """

    off_nadir_deg: float
    azimuth_deg: float
    major_deg: float
    minor_deg: float
    peak_gain_dbi: float
    eirp_dbw_mhz: Levels
    bandwidth_khz: Levels
    eirp_dbw_4khz: Levels | None = None
    orientation_deg: float = 0.0
    pattern: str | GainTable = "s672"
    side_lobe_db: float = -20.0
    frequency_mhz: float | None = None
    circular: bool = True

    @property
    def axes(self) -> Floats:
        """Unit vectors along the boresight, the major axis and the minor axis."""
        tilt, azimuth, turn = np.radians(
            [self.off_nadir_deg, self.azimuth_deg, self.orientation_deg]
        )
        level, down = np.array([np.cos(azimuth), np.sin(azimuth), 0]), np.array([0, 0, 1])
        boresight = np.sin(tilt) * level + np.cos(tilt) * down
        outward, sideways = np.cos(tilt) * level - np.sin(tilt) * down, np.cross(down, level)
        major = np.cos(turn) * outward + np.sin(turn) * sideways
        return np.array([boresight, major, np.cross(boresight, major)])

    def discrimination_db(self, half_widths: ArrayLike) -> Floats:
        """Gain from the peak, against the angle off the axis in half beamwidths.

        Parameters
        ----------
        half_widths : array
            Angles from the axis, each divided by half the 3 dB width in its plane.

        Returns
        -------
        array
        """
        x = np.asarray(half_widths, dtype=np.float64)
        if isinstance(self.pattern, GainTable):
            return self.pattern.gain_dbi(np.minimum(x * self.major_deg / 2, 180))
        if self.pattern == "parabolic":
            return np.maximum(-3 * x**2, self.side_lobe_db)
        gain_dbi = s672_gain_dbi(
            np.minimum(x * self.minor_deg / 2, 180),
            peak_gain_dbi=self.peak_gain_dbi,
            beamwidth_deg=self.minor_deg,
            side_lobe_db=self.side_lobe_db,
        )
        return gain_dbi - self.peak_gain_dbi

    @property
    def power_w(self) -> Floats:
        """Power into the antenna over the whole bandwidth, at each of the three loads."""
        megahertz = np.maximum(np.array(self.bandwidth_khz) / 1000, 1)
        return from_db(np.array(self.eirp_dbw_mhz) - self.peak_gain_dbi) * megahertz

    def in_band_w(self, channel: Channel) -> Floats:
        """Boresight e.i.r.p. that falls in a receiver's band at each load: eq. 1's E Bw / B.

        Parameters
        ----------
        channel : Channel
            The receiver's band.

        Returns
        -------
        array
        """
        width_mhz = np.array(self.bandwidth_khz) / 1000
        eirp_dbw, filled_mhz = np.array(self.eirp_dbw_mhz), np.minimum(width_mhz, 1)
        if channel.analogue and self.eirp_dbw_4khz is not None:
            eirp_dbw = np.array(self.eirp_dbw_4khz)
            filled_mhz = np.minimum(width_mhz, channel.reference_mhz)
        centre = 0.0 if self.frequency_mhz is None else self.frequency_mhz - channel.frequency_mhz
        half = channel.bandwidth_mhz / 2
        overlap = np.minimum(centre + width_mhz / 2, half) - np.maximum(
            centre - width_mhz / 2, -half
        )
        return from_db(eirp_dbw - to_db(filled_mhz)) * np.maximum(overlap, 0)


@dataclass(frozen=True, eq=False)
class Payload:
    """The beams that every satellite carries, and the most power that they may share.

    Parameters
    ----------
    beams : tuple of Beam
        The spot beams.
    max_power_w : float, optional
        The most power into all antennas together, in watts. By default there is no cap.
    """

    beams: tuple[Beam, ...]
    max_power_w: float | None = None

    @cached_property
    def geometry(self) -> Singles:
        """A row for each beam: its three axes, then one over each half width in radians."""
        rows = [
            [*beam.axes.ravel(), *(2 / np.radians([beam.major_deg, beam.minor_deg]))]
            for beam in self.beams
        ]
        return np.array(rows, dtype=np.float32)

    @cached_property
    def patterns(self) -> tuple[Singles, NDArray[np.int64]]:
        """The distinct patterns end to end, and where each beam's begins and ends."""
        keys = [
            (beam.pattern, beam.side_lobe_db, beam.peak_gain_dbi, beam.major_deg, beam.minor_deg)
            for beam in self.beams
        ]
        tables = {
            key: _table(beam) for key, beam in dict(zip(keys, self.beams, strict=True)).items()
        }
        ends = dict(zip(tables, np.cumsum([len(table) for table in tables.values()]), strict=True))
        spans = [(ends[key] - len(tables[key]), ends[key]) for key in keys]
        return np.concatenate(list(tables.values())), np.array(spans, dtype=np.int64)

    def eirp_toward_w(
        self, directions: Singles, eirp_w: Singles, columns: NDArray[np.uint32]
    ) -> tuple[Floats, Floats]:
        """E.i.r.p. of all beams toward directions of shape (3, n), and the part of it that comes
        from circularly polarised beams within their 3 dB width.

        Parameters
        ----------
        directions : array
            Unit vectors in the satellite's frame, of shape (3, n).
        eirp_w : array
            E.i.r.p. on the axis in watts, with a row for each beam.
        columns : array
            For each direction, the column of `eirp_w` to use.

        Returns
        -------
        tuple
        """
        circular = np.array([beam.circular for beam in self.beams])
        return _beam_sum(directions, eirp_w, columns, self.geometry, *self.patterns, circular)


def _table(beam: Beam) -> Singles:
    """Relative gain at the middle of each bin, as far as it still changes."""
    middles = np.arange(0.5, 360 / beam.minor_deg * BINS_PER_HALF_WIDTH) / BINS_PER_HALF_WIDTH
    gains = from_db(beam.discrimination_db(middles)).astype(np.float32)
    return gains[: np.flatnonzero(gains != gains[-1]).max(initial=BINS_PER_HALF_WIDTH) + 2]


@compiled
def half_widths_off(row: Singles, directions: Singles, out: Singles) -> None:
    """Each direction's angle off a beam's axis, over the beam's half width in that plane.

    The angle comes from the tangent of its eighth, by a series that is good to 2e-5 of it up to
    180°. A call, even to a compiled function, would stop the loop from vectorising.
    """
    bx, by, bz, ux, uy, uz, vx, vy, vz, along, across = row
    x, y, z = directions[0], directions[1], directions[2]
    for i in range(len(out)):
        dx, dy, dz = x[i] - bx, y[i] - by, z[i] - bz
        scale = along
        if along != across:
            u, v = dx * ux + dy * uy + dz * uz, dx * vx + dy * vy + dz * vz
            u2, v2 = u * u + _F(1e-20), v * v
            scale = np.sqrt((along * along * u2 + across * across * v2) / (u2 + v2))
        chord2 = dx * dx + dy * dy + dz * dz
        far = np.sqrt(abs(_F(4) - chord2)) + _F(2)
        t = np.sqrt(chord2) / (far + _F(2) * np.sqrt(far))
        s = t * t
        series = _F(1) - s * (_F(1 / 3) - s * (_F(0.2) - s * (_F(1 / 7) - s * _F(1 / 9))))
        out[i] = scale * _F(8) * t * series


@compiled
def _beam_sum(
    directions: Singles,
    eirp_w: Singles,
    columns: NDArray[np.uint32],
    geometry: Singles,
    tables: Singles,
    spans: NDArray[np.int64],
    circular: NDArray[np.bool_],
) -> tuple[Floats, Floats]:
    count = len(columns)
    total, main = np.zeros(count), np.zeros(count)
    offsets, heard = np.empty(count, np.float32), np.empty(count, np.float32)
    places = np.empty(count, np.uint32)
    for beam in range(len(geometry)):
        half_widths_off(geometry[beam], directions, offsets)
        table, eirp = tables[spans[beam, 0] : spans[beam, 1]], eirp_w[beam]
        last, edge = _F(len(table) - 1), _F(1) if circular[beam] else _F(-1)
        for i in range(count):
            place = offsets[i] * _F(BINS_PER_HALF_WIDTH)
            places[i] = np.int32(place if place < last else last)
        for i in range(count):
            heard[i] = table[places[i]] * eirp[columns[i]]
        for i in range(count):
            total[i] += heard[i]
            main[i] += heard[i] if offsets[i] <= edge else _F(0)
    return total, main
