"""Where interference can have a narrow ridge, and how high one can be between two stations.

A main lobe falls by 12 (x / w)² dB at a distance x from its axis, if w is its 3 dB width. No sum
of such lobes has a sharper peak than the narrowest of them. So between two stations that are s
apart, the result is at most 3 (s / w)² dB above the higher of the two.

Over a long run, a satellite's beam is spread smoothly over the latitudes that it sweeps. It keeps
its own width only at the two latitudes where it turns back. The station's beam keeps its width only
where it touches the edge of the orbits.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats
from geoint.earth.ellipsoid import MEAN_RADIUS_KM
from geoint.earth.orbits import Orbits
from geoint.methods.m1143.beams import Beam
from geoint.methods.m1143.emission import BeamEmission, Emission, knows_geography
from geoint.methods.m1143.stations import Receiver
from geoint.methods.m1143.timing import geocentric_angle_rad, perigee_radius_km

_WIDEST_DEG = 15.0  # no result is trusted to be smoother than a lobe of this width
_ECCENTRIC = 0.01
_ROOM_DEG = 0.5  # for the Earth's flattening, and for orbits that are put in one class
_MOST_RISE_DB = 300.0


class _Bands(NamedTuple):
    """Bands of latitude, each with the width on the ground of the ridge that it can hold."""

    south: Floats
    north: Floats
    width_deg: Floats

    def narrowest_deg(self, south: Floats, north: Floats, anywhere: ArrayLike) -> Floats:
        touches = (self.south <= north[:, None]) & (self.north >= south[:, None])
        touches |= np.reshape(anywhere, (-1, 1))
        return np.where(touches, self.width_deg, np.inf).min(axis=1, initial=np.inf)


@dataclass(frozen=True, eq=False)
class Ridges:
    """The ridges that one kind of station can meet under a constellation. Widths are angles at
    the Earth's centre."""

    of_beams: _Bands
    of_station: _Bands
    smooth_deg: float
    """The width that holds away from all the bands."""
    reach_deg: float
    """How far from its place the result is gathered: half the length of a route."""
    is_eccentric: bool
    follows_traffic: bool

    @classmethod
    def of(
        cls, orbits: Orbits, emission: Emission, station: Receiver, length_km: float = 0.0
    ) -> "Ridges":
        """Those of a station, or of a route of such stations with some length."""
        inclination_deg = np.round(orbits.inclination_deg, 1)
        shells = np.unique(np.c_[perigee_radius_km(orbits).round(-1), inclination_deg], axis=0)
        radius_km, inclination = shells[:, 0], np.radians(shells[:, 1])
        beams = emission.payload.beams if isinstance(emission, BeamEmission) else ()
        bands = [_turning_bands(beam, radius_km, inclination) for beam in beams]
        # Overhead, the spreading loss alone makes a lobe as wide as twice the altitude.
        overhead_deg = np.degrees(2 * (radius_km.min() / MEAN_RADIUS_KM - 1))
        return cls(
            _Bands(*np.unique(np.hstack([np.zeros((3, 0)), *bands]).round(2), axis=1)),
            _Bands(*_edge_bands(station, radius_km, inclination)),
            float(min(overhead_deg, _WIDEST_DEG)),
            float(np.degrees(length_km / 2 / MEAN_RADIUS_KM)),
            bool(orbits.eccentricity.max() > _ECCENTRIC),
            knows_geography(emission),
        )

    def width_deg(self, south: Floats, north: Floats, is_uneven: ArrayLike) -> Floats:
        """The narrowest ridge between each two latitudes. Where the tracks are not spread evenly,
        as in a span of days, a ridge can lie anywhere."""
        south, north = south - self.reach_deg - _ROOM_DEG, north + self.reach_deg + _ROOM_DEG
        anywhere = np.logical_or(is_uneven, self.is_eccentric)
        beam_deg = self.of_beams.narrowest_deg(south, north, anywhere | self.follows_traffic)
        station_deg = self.of_station.narrowest_deg(south, north, anywhere)
        return (beam_deg**-2 + station_deg**-2 + self.smooth_deg**-2) ** -0.5

    @property
    def narrowest_deg(self) -> float:
        """The narrowest ridge anywhere."""
        return float(self.width_deg(np.zeros(1), np.zeros(1), True)[0])


def rise_db(apart_deg: Floats, width_deg: Floats) -> Floats:
    """How far a ridge of some width can rise above the higher of two stations."""
    return np.minimum(3 * (apart_deg / width_deg) ** 2, _MOST_RISE_DB)


def _turning_bands(beam: Beam, radius_km: Floats, inclination: Floats) -> Floats:
    """For each orbit, the two bands of latitude in which a beam's main lobe turns back."""
    lobe_deg, reach_deg = beam.minor_deg, beam.major_deg
    if not isinstance(beam.pattern, str):
        lobe_deg, reach_deg = _lobes_of_table(beam)
    off_axis = np.radians(np.linspace(0, min(reach_deg, 90), 7))[:, None, None]
    around = np.radians(np.arange(0, 360, 15))[:, None]
    axis, major, minor = beam.axes
    across = np.cos(around) * major + np.sin(around) * minor
    ahead, right, down = (np.cos(off_axis) * axis + np.sin(off_axis) * across).reshape(-1, 3).T
    ratio, inclination = radius_km[:, None] / MEAN_RADIUS_KM, inclination[:, None]
    tilt = np.minimum(np.arccos(np.clip(down, -1, 1)), np.arcsin(1 / ratio))
    central = np.arcsin(np.minimum(ratio * np.sin(tilt), 1)) - tilt
    bearing = np.arctan2(right, ahead)
    # The sine of a point's latitude swings about a middle value as the satellite goes round.
    middle = -np.sin(central) * np.sin(bearing) * np.cos(inclination)
    swing = np.sin(inclination) * np.hypot(np.cos(central), np.sin(central) * np.cos(bearing))
    lat = np.degrees(np.arcsin(np.clip(np.r_[middle - swing, middle + swing], -1, 1)))
    width_deg = np.maximum(lobe_deg * (ratio[:, 0] - 1), 0.01)
    return np.array([lat.min(axis=1), lat.max(axis=1), np.tile(width_deg, 2)])


def _lobes_of_table(beam: Beam) -> tuple[float, float]:
    """The width of the narrowest lobe of a table, and how far from the axis its lobes reach. A
    lobe counts if it is within 15 dB of the peak."""
    from scipy.signal import find_peaks

    step_deg = 0.01
    angles_deg = np.abs(np.arange(-9000, 9001)) * step_deg
    gains = 10 ** (beam.discrimination_db(2 * angles_deg / beam.major_deg) / 10)
    least = 0.03 * gains.max()
    widths = find_peaks(gains, prominence=least, width=0)[1]["widths"]
    lobe_deg = min(step_deg * widths.min(initial=np.inf), beam.major_deg)
    return lobe_deg * beam.minor_deg / beam.major_deg, angles_deg[gains >= least].max()


def _edge_bands(station: Receiver, radius_km: Floats, inclination: Floats) -> Floats:
    """For each orbit, the bands of latitude from which the station's beam touches its edge, and
    the latitude beyond which it is out of sight."""
    beam_deg = station.equipment.antenna.beamwidth_deg
    edge_deg = np.degrees(np.arcsin(np.sin(inclination)))
    elevation_deg = max(station.elevation_deg, station.horizon_deg)

    def reach_deg(elevation_deg: float) -> Floats:
        seen_deg = float(np.clip(elevation_deg, station.horizon_deg, 90))
        return np.degrees(geocentric_angle_rad(radius_km, seen_deg))

    near, far = reach_deg(elevation_deg + beam_deg), reach_deg(elevation_deg - beam_deg)
    # The higher the antenna points, the faster a satellite crosses its beam as the station moves.
    moved_deg = reach_deg(min(elevation_deg, 89)) - reach_deg(min(elevation_deg, 89) + 1)
    width_deg, horizon = beam_deg * moved_deg, edge_deg + reach_deg(station.horizon_deg)
    bands = np.hstack(
        [
            [edge_deg + near, edge_deg + far, width_deg],
            [edge_deg - far, edge_deg - near, width_deg],
            [horizon, horizon, width_deg / 2],  # a lobe that is cut off has only one side
        ]
    )
    over_the_pole = np.array([180 - bands[1], 180 - bands[0], bands[2]])
    bands = np.hstack([bands, over_the_pole])
    return np.hstack([bands, [-bands[1], -bands[0], bands[2]]])
