"""Annex 1 §2.1: the relay's beam stepped over the Earth."""

from typing import NamedTuple

import numpy as np

from geoint.core.arrays import positive
from geoint.core.limits import GRID_POINTS
from geoint.earth.geostationary import DISC_RADIUS_DEG, pointing_direction
from geoint.radio.beam_sum import Sources
from geoint.radio.satellite_beam import SatelliteBeam

STEP_DEG = 0.2
_POINTS_AT_ONCE = 1_000_000


class GridPeak(NamedTuple):
    """The highest level on a grid of pointings.

    Attributes
    ----------
    level_dbw_mhz : float
        The level, in dB(W/MHz); minus infinity if nothing is in sight.
    roll_deg, pitch_deg : float
        The pointing, in degrees toward north and toward east from the nadir.
    """

    level_dbw_mhz: float
    roll_deg: float
    pitch_deg: float


def grid_angles_deg(step_deg: float = STEP_DEG) -> np.ndarray:
    """The rolls, and the pitches, of a grid through the nadir that covers the Earth's disc."""
    steps = float(np.ceil(DISC_RADIUS_DEG / positive("step_deg", step_deg)))
    GRID_POINTS.check(
        (2 * steps + 1) * (2 * steps + 1), f"A scan every {step_deg:g}°", "Use a larger step."
    )
    return step_deg * np.arange(-steps, steps + 1)


def grid_peak(
    sources: Sources, beam: SatelliteBeam, slot_deg: float, step_deg: float = STEP_DEG
) -> GridPeak:
    """Find the peak interference on a grid of pointings, as ITU-R F.1509-4 Annex 1 §2.1 does.

    The Recommendation's step of 0.2° is a whole beamwidth, so the result can be up to 6 dB below
    the true peak.

    Parameters
    ----------
    sources : Sources
        The transmitters as the relay sees them, with levels in dB(W/MHz).
    beam : SatelliteBeam
        The relay's receiving beam.
    slot_deg : float
        The relay's longitude, in degrees east.
    step_deg : float
        The step in roll and in pitch, in degrees.

    Returns
    -------
    GridPeak
    """
    angles = grid_angles_deg(step_deg)
    best = GridPeak(-np.inf, np.nan, np.nan)
    for rolls in np.array_split(angles, -(-(angles.size**2) // _POINTS_AT_ONCE)):
        aims = pointing_direction(slot_deg, roll_deg=rolls[:, None], pitch_deg=angles)
        levels = sources.sum_db(beam, aims)
        row, column = np.unravel_index(levels.argmax(), levels.shape)
        if levels[row, column] > best.level_dbw_mhz:
            best = GridPeak(float(levels[row, column]), float(rolls[row]), float(angles[column]))
    return best
