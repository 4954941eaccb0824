"""The power that a geostationary satellite's beam gathers from many sources, at many pointings.

This is S.672 rearranged for the processor's vector units, with no pointings-by-sources array and
no call to a transcendental function: the angle comes from the chord by a series, the main lobe
from a polynomial, and the far lobes' 2.5 power from two square roots. It runs in single
precision. The pattern has small steps, so a pointing that has a source within rounding of a step
is summed again in double precision. Any other pattern is summed by `table_sum`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geoint.core.arrays import Floats
from geoint.core.compiled import compiled, in_slices
from geoint.core.errors import InputError
from geoint.earth.look import unit_vector
from geoint.radio.antennas.formulas import PLATEAU_EDGE, main_lobe_edge
from geoint.radio.decibels import from_db, to_db
from geoint.radio.satellite_beam import SatelliteBeam
from geoint.radio.table_sum import chord_table, table_loop

Reals = NDArray[np.floating[Any]]  # the loops are compiled for both precisions

_F = np.float32  # a plain literal would drag a single-precision loop up to double
_PADDING = 16  # sources are padded to whole vectors
_PAIRS_PER_SLICE = 8_000_000
_SINGLE_PRECISION_RAD = 1e-7  # the most that rounding moves a direction
_NARROWEST_SINGLE_DEG = 0.05  # below this width, that rounding would pass 0.005 dB
_MAIN_LOBE_DECAY = 0.3 * np.log(10)  # -3 x² dB is exp(-this x²)


@dataclass(frozen=True, eq=False)
class Sources:
    """Transmitters as one satellite sees them.

    Parameters
    ----------
    directions : array, shape (n, 3)
        ECEF vectors from the satellite to each transmitter, of any length.
    isotropic_db : array, shape (n,)
        What an isotropic antenna would receive from each, in any decibel unit. It is minus
        infinity for a transmitter that is out of sight.

    Examples
    --------
    >>> two = Sources(np.array([[-1.0, 0, 0], [-1.0, 0, 0]]), np.array([-200.0, -200.0]))
    >>> round(float(two.sum_db(SatelliteBeam.from_gain(58), [-1, 0, 0])), 2)
    -138.99
    """

    directions: Floats
    isotropic_db: Floats

    def levels_db(self, beam: SatelliteBeam, boresight: ArrayLike) -> Floats:
        """The level that each transmitter gives at one pointing.

        Parameters
        ----------
        beam : SatelliteBeam
            The receiving beam.
        boresight : array_like, shape (3,)
            The ECEF direction in which it points.

        Returns
        -------
        array, shape (n,)
            Levels in the unit of `isotropic_db`.
        """
        return self.isotropic_db + beam.gain_dbi(boresight, self.directions)

    def sum_db(self, beam: SatelliteBeam, boresights: ArrayLike) -> Floats:
        """The power sum of all the transmitters at each pointing, to within 0.005 dB.

        Parameters
        ----------
        beam : SatelliteBeam
            The receiving beam.
        boresights : array_like, shape (..., 3)
            ECEF directions in which it points. For an S.672 beam, they must be within 60° of the
            transmitters.

        Returns
        -------
        array, shape (...)
            Levels in the unit of `isotropic_db`; minus infinity if no transmitter is in sight.
        """
        boresights = np.ascontiguousarray(boresights, dtype=np.float64)
        heard = np.isfinite(self.isotropic_db)
        if not heard.any():
            return np.full(boresights.shape[:-1], -np.inf)
        levels = _sum_db(
            beam, boresights.reshape(-1, 3), self.directions[heard], self.isotropic_db[heard]
        )
        return levels.reshape(boresights.shape[:-1])


def _sum_db(beam: SatelliteBeam, boresights: Floats, directions: Floats, levels: Floats) -> Floats:
    strongest_db = levels.max()  # powers relative to this fit single precision
    centre = unit_vector(directions[0])  # chords ignore the origin, and small numbers round less
    offsets, spread = _offsets(np.ascontiguousarray(directions, dtype=np.float64), centre)
    table = np.zeros((4, len(levels) + -len(levels) % _PADDING))
    table[:, : len(levels)] = np.vstack([offsets.T, from_db(levels - strongest_db)])
    loop, pattern = loop_for(beam)
    single = beam.pattern is None and min(beam.widths_deg) >= _NARROWEST_SINGLE_DEG
    first: Any = np.float32 if single else np.float64
    first_table, first_pattern = table.astype(first), pattern.astype(first) if single else pattern
    # S.672's series for the angle holds to 0.002 dB up to a chord of 1. A table has no limit.
    longest_chord = 1 if beam.pattern is None else 5
    total_db = np.empty(len(boresights))

    def work(part: slice) -> None:
        aims, reach = _offsets(boresights[part], centre)
        if not spread + reach <= longest_chord:
            raise InputError("Pointings and sources must be finite, and within 60° of each other.")
        if beam.minor_beamwidth_deg is not None:
            aims = np.ascontiguousarray(np.hstack([aims, *beam.axes(boresights[part])]))
        sums, doubtful = loop(aims.astype(first), first_table, first_pattern)
        if doubtful.any():
            sums[doubtful] = loop(aims[doubtful], table, pattern)[0]
        total_db[part] = to_db(sums) + (strongest_db + beam.peak_gain_dbi)

    in_slices(work, len(boresights), size=min(_PAIRS_PER_SLICE // table.shape[1] + 1, 16_384))
    return total_db


@compiled
def _offsets(vectors: Floats, centre: Floats) -> tuple[Floats, float]:
    """Unit vectors less a centre, and the longest of those chords; infinite if any is NaN."""
    offsets, longest = np.empty_like(vectors), 0.0
    for i in range(len(vectors)):
        x, y, z = vectors[i, 0], vectors[i, 1], vectors[i, 2]
        scale = 1 / np.sqrt(x * x + y * y + z * z)
        x, y, z = x * scale - centre[0], y * scale - centre[1], z * scale - centre[2]
        offsets[i, 0], offsets[i, 1], offsets[i, 2] = x, y, z
        chord = x * x + y * y + z * z
        longest = np.inf if np.isnan(chord) else max(longest, chord)
    return offsets, np.sqrt(longest)


def loop_for(beam: SatelliteBeam) -> tuple[Callable[..., Any], Any]:
    """The loop that sums a beam, called as `sum_loop` is, and the pattern as that loop takes it."""
    if beam.pattern is None:
        return sum_loop, pattern_constants(beam)
    return table_loop, chord_table(beam.pattern)


def pattern_constants(beam: SatelliteBeam) -> Floats:
    """An S.672 beam as `sum_loop` takes it."""
    half_widths = np.radians(beam.widths_deg) / 2
    edges = np.array([main_lobe_edge(beam.side_lobe_db), PLATEAU_EDGE])
    doubts = 2 * edges * _SINGLE_PRECISION_RAD / half_widths.min() + 1e-6 * edges**2
    gains = from_db([beam.side_lobe_db, beam.side_lobe_db + 20, -beam.peak_gain_dbi])
    return np.concatenate([half_widths**-2.0, edges**2, doubts, gains])


@compiled
def sum_loop(aims: Reals, table: Reals, pattern: Reals) -> tuple[Floats, NDArray[np.bool_]]:
    """Power times relative gain for each aim, and whether single precision leaves it in doubt.

    An aim is a unit vector, followed for an elliptical beam by its two axes. The table's rows are
    x, y and z of the sources' unit vectors, and their powers.
    """
    sums = np.empty(len(aims))
    doubtful = np.empty(len(aims), dtype=np.bool_)
    along, across, main_edge, plateau_edge, main_doubt, plateau_doubt, plateau, far, floor = pattern
    x2 = np.empty_like(table[3])  # each source's angle off the axis in half beamwidths, squared
    for i in range(len(aims)):
        x, y, z = aims[i, 0], aims[i, 1], aims[i, 2]
        if aims.shape[1] == 3:
            for j in range(len(x2)):
                x2[j] = along * _angle_squared(table[0, j] - x, table[1, j] - y, table[2, j] - z)
        else:  # the beam's width is taken in the plane of each source
            ux, uy, uz, vx, vy, vz = aims[i, 3:]
            for j in range(len(x2)):
                dx, dy, dz = table[0, j] - x, table[1, j] - y, table[2, j] - z
                u, v = dx * ux + dy * uy + dz * uz, dx * vx + dy * vy + dz * vz
                scale = (along * u * u + across * v * v) / (u * u + v * v + _F(1e-30))
                x2[j] = scale * _angle_squared(dx, dy, dz)
        total = near_axis = near_steps = floor * _F(0)
        for j in range(len(x2)):
            near_axis += _F(1) if x2[j] < plateau_edge + plateau_doubt else _F(0)
        if near_axis == 0:  # as for most pointings of a narrow beam: far lobes alone
            for j in range(len(x2)):
                gain = far * _far_lobe(x2[j])
                total += table[3, j] * (gain if gain > floor else floor)
            sums[i], doubtful[i] = total, False
            continue
        for j in range(len(x2)):
            t = x2[j]
            side = plateau if t <= plateau_edge else far * _far_lobe(t)
            gain = _main_lobe(t) if t <= main_edge else side
            total += table[3, j] * (gain if gain > floor else floor)
            near = (abs(t - main_edge) < main_doubt) | (abs(t - plateau_edge) < plateau_doubt)
            near_steps += _F(1) if near else _F(0)
        sums[i], doubtful[i] = total, near_steps > 0
    return sums, doubtful


@compiled
def _angle_squared(dx: Any, dy: Any, dz: Any) -> Any:
    """(2 asin(c / 2))² of a chord c."""
    c2 = dx * dx + dy * dy + dz * dz
    return c2 * (_F(1) + c2 * (_F(1 / 12) + c2 * (_F(1 / 90) + c2 * _F(1 / 560))))


@compiled
def _main_lobe(x2: Any) -> Any:
    """-3 x² dB as a ratio, to 0.001 dB: the 16th power of a short series for the exponential."""
    u = x2 * _F(-_MAIN_LOBE_DECAY / 16)
    e = _F(1) + u * (_F(1) + u * (_F(1 / 2) + u * (_F(1 / 6) + u * (_F(1 / 24) + u * _F(1 / 120)))))
    for _ in range(4):
        e *= e
    return e


@compiled
def _far_lobe(x2: Any) -> Any:
    """-25 log x as a ratio."""
    inverse = _F(1) / np.sqrt(x2)
    return inverse * inverse * np.sqrt(inverse)
