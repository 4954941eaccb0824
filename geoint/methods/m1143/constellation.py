"""A constellation, and three ready-made ones."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from geoint.core import notices
from geoint.earth.orbits import KeplerOrbits, Orbits
from geoint.methods.m1143.beams import Beam, Levels, Payload
from geoint.methods.m1143.emission import BeamEmission
from geoint.methods.m1143.pfd import highest_pfd
from geoint.methods.m1143.stations import sea_horizon_deg
from geoint.methods.m1143.thresholds import Channel
from geoint.radio.antennas import beamwidth_from_gain_deg
from geoint.radio.decibels import to_db
from geoint.radio.limits.masks import PfdMask
from geoint.radio.satellite_beam import gain_from_beamwidth_dbi


@dataclass(frozen=True, eq=False)
class Constellation:
    """A satellite system, as M.1143-3 Annex 1 Appendix 1 describes it.

    Attributes
    ----------
    name : str
    orbits : KeplerOrbits or ElementSets
    frequency_mhz : float or None
        The centre frequency in MHz, for beams that have none of their own.
    payload : Payload or None
        The beams of each satellite, if they are known.
    averaging_db : float
        The averaging factor A of eq. 1, in dB.
    touches_mask : bool
        True if the levels of the beams are only relative. `Downlink` then scales them so that the
        pfd at full load just reaches the mask.
    """

    name: str
    orbits: Orbits
    frequency_mhz: float | None = None
    payload: Payload | None = None
    averaging_db: float = 0.0
    touches_mask: bool = False


class _Ring(NamedTuple):
    beams: int
    off_nadir_deg: float
    major_deg: float
    minor_deg: float
    eirp_dbw_mhz: float = 0.0


class _Preset(NamedTuple):
    altitude_km: float
    inclination_deg: float
    planes: int
    satellites_per_plane: int
    phasing_deg: float
    frequency_mhz: float
    bandwidth_mhz: float
    rings: Sequence[_Ring]
    gain_dbi: float | None = None
    """Given where the e.i.r.p. is known; otherwise it follows from each beam's width."""


_D2D_GAIN_DBI = 34.1
_D2D_EIRP_DBW_MHZ = -20.1 + 60
_D2D_WIDTH_DEG = float(beamwidth_from_gain_deg(_D2D_GAIN_DBI))
# Of the greatest load. The shares of Appendix 2's LEO-D example, 1/50, 1/24 and 1/4, are assumed.
_LOADS_DB = to_db([4 / 50, 4 / 24, 1])

# Orbits and numbers of beams are second-hand, as are d2d's gain and e.i.r.p. The rest is assumed.
PRESETS = {
    "leo-d": _Preset(
        *(1414, 52, 8, 6, 7.5, 2491.75, 16.5),
        [_Ring(1, 0, 28, 28), _Ring(6, 27, 28, 28, 1), _Ring(9, 47, 32, 16, -3)],
    ),
    "leo-f": _Preset(
        *(10_390, 45, 2, 5, 36, 2185, 30),
        [
            _Ring(count, 3.05 * ring, 3.5, 3.5, -4 * (ring == 7))
            for ring, count in enumerate((1, 6, 12, 18, 24, 30, 36, 36))
        ],
    ),
    "d2d": _Preset(
        *(525, 53, 28, 120, 1.5, 2185, 5),
        [
            _Ring(count, ring * _D2D_WIDTH_DEG, _D2D_WIDTH_DEG, _D2D_WIDTH_DEG, _D2D_EIRP_DBW_MHZ)
            for ring, count in enumerate((1, 6, 12))
        ],
        _D2D_GAIN_DBI,
    ),
}


def preset(name: str) -> Constellation:
    """One of the ready-made constellations.

    Their orbits are second-hand and their beams are assumed. None is an operator's filing.

    Parameters
    ----------
    name : {"leo-d", "leo-f", "d2d"}

    Returns
    -------
    Constellation

    Examples
    --------
    >>> len(preset("leo-d").orbits)
    48
    """
    chosen = PRESETS[name]
    orbits = KeplerOrbits.walker(
        altitude_km=chosen.altitude_km,
        inclination_deg=chosen.inclination_deg,
        planes=chosen.planes,
        satellites_per_plane=chosen.satellites_per_plane,
        phasing_deg=chosen.phasing_deg,
    )
    notices.assume(
        f"{name} orbits",
        "second-hand",
        f"{chosen.planes} planes of {chosen.satellites_per_plane} at {chosen.altitude_km:,} km, "
        f"inclined {chosen.inclination_deg}°",
    )
    beams = tuple(
        Beam(
            ring.off_nadir_deg,
            360 * place / ring.beams,
            ring.major_deg,
            ring.minor_deg,
            chosen.gain_dbi
            or float(gain_from_beamwidth_dbi(np.sqrt(ring.major_deg * ring.minor_deg))),
            Levels(*(ring.eirp_dbw_mhz + _LOADS_DB)),
            Levels(*[1000 * chosen.bandwidth_mhz] * 3),
            orientation_deg=90,
        )
        for ring in chosen.rings
        for place in range(ring.beams)
    )
    relative = chosen.gain_dbi is None
    return Constellation(name, orbits, chosen.frequency_mhz, Payload(beams), touches_mask=relative)


def touching(
    payload: Payload, orbits: Orbits, mask: PfdMask, channel: Channel, height_m: float = 0.0
) -> Payload:
    """The payload scaled so that, with every beam at its greatest load, its pfd just reaches the
    mask somewhere on the Earth."""
    reference = Channel.reference(channel.frequency_mhz, analogue=channel.analogue)
    found = highest_pfd(
        orbits,
        BeamEmission(payload, reference),
        south=np.arange(-90, 90),
        north=np.arange(-89, 91),
        height_m=height_m,
        horizon_deg=sea_horizon_deg(height_m),
        corners_deg=mask.angles_deg,
    )
    change_db = found.exact_margins_db(mask).min()
    beams = (
        replace(beam, eirp_dbw_mhz=Levels(*(np.array(beam.eirp_dbw_mhz) + change_db)))
        for beam in payload.beams
    )
    return Payload(tuple(beams))
