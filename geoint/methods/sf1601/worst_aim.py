"""The one pointing at which a satellite's beam receives the most, by branch and bound.

S.672's main lobe falls by 12 (d / w)² dB at an angle d from its axis, where w is the beamwidth,
and no sum of such lobes falls faster from its maximum. So a square of pointings can hold the
maximum only if the level at its centre is within that much of the best level found so far. The
other squares are dropped, and those that are left are split in four.
"""

import numpy as np

from geoint.core.arrays import Floats
from geoint.earth.ellipsoid import ecef_to_geodetic, ray_to_ellipsoid
from geoint.earth.geostationary import slot_position_km
from geoint.earth.look import unit_vector
from geoint.methods.sf1601.layouts import Place
from geoint.radio.beam_sum import Sources
from geoint.radio.peak import find_peaks
from geoint.radio.satellite_beam import SatelliteBeam

_FALL_DB = 12.0
_TOLERANCE_DB = 1e-4
# The pattern has small steps and a corner where its side lobes begin, and the bound does not cover
# them. They are 10 dB or more below the peak, and half as much again leaves room for them.
_SAFETY = 1.5
_QUARTERS = np.array([(-1, -1), (-1, 1), (1, -1), (1, 1)])


def worst_aim(sources: Sources, beam: SatelliteBeam, slot_deg: float) -> tuple[Place, float] | None:
    """The point of the ground under the worst pointing, and the sum there in dB. A pointing that
    just misses the Earth is given the nearest point."""
    if (worst := worst_pointing(sources, beam)) is None:
        return None
    ground = ecef_to_geodetic(ray_to_ellipsoid(slot_position_km(slot_deg), worst[0]).position_km)
    return Place(float(ground.lat), float(ground.lon)), worst[1]


def worst_pointing(sources: Sources, beam: SatelliteBeam) -> tuple[Floats, float] | None:
    """The ECEF unit pointing with the highest sum, and that sum in dB; None with no source in
    sight."""
    heard = unit_vector(sources.directions[np.isfinite(sources.isotropic_db)])
    if not len(heard):
        return None
    if beam.pattern is not None:  # the bound holds for S.672 only
        peaks = find_peaks(sources, beam, within_db=0.0)
        return peaks.boresights[0], float(peaks.levels_db[0])
    # Pointings are laid out on the plane that touches the sphere of directions at `middle`.
    middle = unit_vector(heard.mean(axis=0))
    axes = np.array(beam.axes(middle))
    on_plane = heard @ axes.T / (heard @ middle)[:, None]
    low, high = on_plane.min(axis=0), on_plane.max(axis=0)  # the maximum lies among the sources
    centres, half_side = ((low + high) / 2)[None], (high - low).max() / 2
    width_rad = np.radians(min(beam.widths_deg))
    best, best_db = middle, -np.inf
    while len(centres):
        pointings = unit_vector(middle + centres @ axes)
        levels_db = sources.sum_db(beam, pointings)
        if levels_db.max() > best_db:
            best, best_db = pointings[levels_db.argmax()], float(levels_db.max())
        fall_db = _FALL_DB * 2 * (half_side / width_rad) ** 2  # to a corner of a square
        if fall_db < _TOLERANCE_DB:
            break
        half_side /= 2
        hopeful = centres[levels_db + _SAFETY * fall_db >= best_db]
        centres = (hopeful[:, None] + half_side * _QUARTERS).reshape(-1, 2)
        inside = (centres >= low - half_side) & (centres <= high + half_side)
        centres = centres[inside.all(axis=1)]
    return best, best_db
