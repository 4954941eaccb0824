"""Annex 2: stations, how they see the geostationary arc, and how near their beams come to it."""

from dataclasses import dataclass, fields
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Bools, Floats, Ints, checked
from geoint.core.compiled import compiled
from geoint.earth.arc import ArcView
from geoint.earth.ellipsoid import checked_latitude
from geoint.earth.extreme_refraction import apparent_range, lowest_ever_visible_deg
from geoint.earth.horizon import Horizons
from geoint.methods.f1509 import hubs

SECTOR_DEG = 90.0  # Annex 1 §2.1

_OPEN_SAMPLES = 9  # on the half of the arc that a beam faces
_SHIELDED_SAMPLES = 3301  # on the whole arc, 0.05° apart, to find the gaps in a skyline
_CLOSE_ENOUGH_DEG = 2e-3


@dataclass(frozen=True, eq=False)
class Stations:
    """Transmitters, as flat arrays of one length. Make them with `Stations.of`.

    Attributes
    ----------
    lat, lon : array
        The position, in degrees.
    height_km : array
        The antenna's height above sea level, in km.
    is_subscriber : array of bool
        True for a subscriber station, and False for a hub.
    eirp_dbw_mhz : array
        The e.i.r.p. density at the peak of the beam in clear sky, in dB(W/MHz).
    gain_dbi : array
        The peak gain, in dBi.
    sector_deg : array
        A hub's width in azimuth, in degrees. With the gain, it sets the width in elevation.
    azimuth_deg : array
        A subscriber station's azimuth, in degrees. If it is NaN, the worst azimuth is taken.
    elevation_deg : array
        The beam's elevation, in degrees. It is negative for downtilt.
    power_control_db : array
        The most that power control adds in rain, in dB.
    transmit_fraction : array
        The share of the time for which a time-division hub transmits (Note 3), from 0 to 1.
    """

    lat: Floats
    lon: Floats
    height_km: Floats
    is_subscriber: Bools
    eirp_dbw_mhz: Floats
    gain_dbi: Floats
    sector_deg: Floats
    azimuth_deg: Floats
    elevation_deg: Floats
    power_control_db: Floats
    transmit_fraction: Floats

    @classmethod
    def of(
        cls,
        *,
        lat: ArrayLike,
        lon: ArrayLike,
        height_km: ArrayLike = hubs.HEIGHT_KM,
        is_subscriber: ArrayLike = False,
        eirp_dbw_mhz: ArrayLike = hubs.STUDY_A_EIRP_DBW_MHZ,
        gain_dbi: ArrayLike = hubs.PEAK_GAIN_DBI,
        sector_deg: ArrayLike = SECTOR_DEG,
        azimuth_deg: ArrayLike = np.nan,
        elevation_deg: ArrayLike = 0.0,
        power_control_db: ArrayLike = 0.0,
        transmit_fraction: ArrayLike = 1.0,
    ) -> Self:
        """Make stations from arrays that broadcast. The defaults are F.1509-4's reference hub.

        Parameters
        ----------
        lat, lon : array_like
            The position, in degrees.
        height_km : array_like
            The antenna's height above sea level, in km.
        is_subscriber : array_like of bool
            True for a subscriber station, and False for a hub.
        eirp_dbw_mhz : array_like
            The e.i.r.p. density at the peak of the beam in clear sky, in dB(W/MHz).
        gain_dbi : array_like
            The peak gain, in dBi.
        sector_deg : array_like
            A hub's width in azimuth, in degrees. With the gain, it sets the width in elevation.
        azimuth_deg : array_like
            A subscriber station's azimuth, in degrees. If it is NaN, the worst azimuth is taken.
        elevation_deg : array_like
            The beam's elevation, in degrees. It is negative for downtilt.
        power_control_db : array_like
            The most that power control adds in rain, in dB.
        transmit_fraction : array_like
            The share of the time for which a time-division hub transmits (Note 3), from 0 to 1.

        Returns
        -------
        Stations
        """
        azimuth = np.asarray(azimuth_deg, dtype=np.float64)
        checked("azimuth_deg", azimuth[~np.isnan(azimuth)], -360, 360)
        columns = np.broadcast_arrays(
            checked_latitude(lat),
            checked("lon", lon),
            checked("height_km", height_km),
            np.asarray(is_subscriber, dtype=bool),
            checked("eirp_dbw_mhz", eirp_dbw_mhz),
            checked("gain_dbi", gain_dbi),
            checked("sector_deg", sector_deg, 1, 360),
            azimuth,
            checked("elevation_deg", elevation_deg, -90, 90),
            checked("power_control_db", power_control_db, 0),
            checked("transmit_fraction", transmit_fraction, 0, 1),
        )
        return cls(*(column.flatten() for column in columns))

    def __len__(self) -> int:
        return self.lat.size

    def __getitem__(self, rows: slice | Ints | Bools) -> Self:
        return type(self)(*(getattr(self, column.name)[rows] for column in fields(self)))


class ArcDirections(NamedTuple):
    """Points of the arc from stations: a row for each station and a column for each point."""

    azimuth_deg: Floats
    geometric_deg: Floats
    horizon_deg: Floats
    visible: Bools
    low_deg: Floats
    """The apparent elevation under the least refraction; NaN if never visible."""
    high_deg: Floats


def arc_directions(
    stations: Stations, horizons: Horizons, slots_deg: ArrayLike, *, as_arc: bool = False
) -> ArcDirections:
    """How stations see longitudes on the arc: the same for all, or a row of them for each.

    `as_arc` lets close points stand for the arc between them. Each then takes the lowest horizon
    of itself and its neighbours, so that a sliver of arc in a notch cannot be missed.
    """
    height_km = stations.height_km[:, None]
    view = ArcView.of(lat=stations.lat[:, None], height_km=height_km)
    azimuth, elevation = view.look_deg(np.asarray(slots_deg) - stations.lon[:, None])
    horizon = horizons.elevation_deg(azimuth)
    if as_arc:
        padded = np.pad(horizon, ((0, 0), (1, 1)), mode="edge")
        horizon = np.minimum(horizon, np.minimum(padded[:, :-2], padded[:, 2:]))
    return ArcDirections(
        azimuth, elevation, horizon, *apparent_range(elevation, height_km, horizon)
    )


def dish_separation(stations: Stations, seen: ArcDirections) -> tuple[Floats, Floats]:
    """The least angle between each dish and each point over the range of refraction, and the
    apparent elevation at which it falls. Both are NaN for a point that is never visible."""
    angle, elevation = np.full((2, *seen.visible.shape), np.nan)
    turn_deg = seen.azimuth_deg - stations.azimuth_deg[:, None]
    _separations(stations.elevation_deg, turn_deg, seen.low_deg, seen.high_deg, angle, elevation)
    return angle, elevation


@compiled
def _separations(
    beam_deg: Floats, turn_deg: Floats, low: Floats, high: Floats, angle: Floats, elevation: Floats
) -> None:
    for i in range(low.shape[0]):
        level, up = np.cos(np.radians(beam_deg[i])), np.sin(np.radians(beam_deg[i]))
        for j in range(low.shape[1]):
            if np.isnan(low[i, j]):
                continue
            # The beam in a frame whose first axis is level and points at the satellite's azimuth.
            turn = 0.0 if np.isnan(turn_deg[i, j]) else np.radians(turn_deg[i, j])
            ahead, aside = level * np.cos(turn), level * np.sin(turn)
            nearest = np.degrees(np.arctan2(up, ahead))
            nearest -= 360 * np.rint((nearest - (low[i, j] + high[i, j]) / 2) / 360)
            elevation[i, j] = min(max(nearest, low[i, j]), high[i, j])
            e = np.radians(elevation[i, j])
            chord = np.sqrt((ahead - np.cos(e)) ** 2 + aside**2 + (up - np.sin(e)) ** 2)
            angle[i, j] = 2 * np.degrees(np.arcsin(min(chord / 2, 1.0)))


def arc_half_width_deg(stations: Stations) -> Floats:
    """How far east and west of its own longitude a station can ever see the arc over the sea."""
    view = ArcView.of(lat=stations.lat, height_km=stations.height_km)
    return view.half_width_deg(lowest_ever_visible_deg(stations.height_km) + 1e-6)


def arc_separation_deg(stations: Stations, horizons: Horizons) -> Floats:
    """The least angle between each dish and any visible point of the arc; NaN if there is none."""
    half_width = arc_half_width_deg(stations)
    separation = np.empty(len(stations))
    rows = np.flatnonzero(horizons.profile < 0)
    # Over the sea the arc is the same on both sides of the meridian.
    end = np.where(stations.azimuth_deg % 360 > 180, -half_width, half_width)[rows]
    separation[rows] = _nearest(stations[rows], horizons[rows], 0 * end, end, _OPEN_SAMPLES)
    shielded = np.flatnonzero(horizons.profile >= 0)
    for start in range(0, shielded.size, 32):
        rows = shielded[start : start + 32]
        end = half_width[rows]
        separation[rows] = _nearest(stations[rows], horizons[rows], -end, end, _SHIELDED_SAMPLES)
    return np.where(np.isinf(separation), np.nan, separation)


def _nearest(
    stations: Stations, horizons: Horizons, start: Floats, end: Floats, samples: int
) -> Floats:
    """Sample the arc between two offsets in longitude, then halve the step round the best."""
    rows = np.arange(len(stations))
    step = (end - start) / (samples - 1)
    offsets = start[:, None] + step[:, None] * np.arange(samples)
    least, best = np.full(len(stations), np.inf), start
    widest_step = 180 / (samples - 1)
    while widest_step > _CLOSE_ENOUGH_DEG:
        dense = offsets.shape[1] == _SHIELDED_SAMPLES
        seen = arc_directions(stations, horizons, stations.lon[:, None] + offsets, as_arc=dense)
        angles = np.where(seen.visible, dish_separation(stations, seen)[0], np.inf)
        column = angles.argmin(axis=1)
        nearer = angles[rows, column] < least
        least = np.where(nearer, angles[rows, column], least)
        best = np.where(nearer, offsets[rows, column], best)
        step, widest_step = step / 2, widest_step / 2
        offsets = np.column_stack([best - step, best + step])
    return least
