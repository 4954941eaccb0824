"""Interference by ground track, and the tracks that a month is made of: see `months`."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import fft

from geoint.core.arrays import Floats, Ints
from geoint.earth.ellipsoid import EARTH_RATE_RAD_S, EQUATORIAL_RADIUS_KM
from geoint.earth.orbits import KeplerOrbits
from geoint.methods.m1143.drift import MONTH_S
from geoint.methods.m1143.emission import BeamEmission, Emission, knows_geography
from geoint.methods.m1143.fixes import Nodes, VisibilityFilter
from geoint.methods.m1143.reception import i_over_n_by_azimuth
from geoint.methods.m1143.timing import TimeSteps, ground_rate_rad_s
from geoint.methods.m1143.traffic import RandomTraffic
from geoint.methods.m1143.watches import Recorder

EARTH_DEG_S = float(np.degrees(EARTH_RATE_RAD_S))
GOLDEN = 0.618034  # its multiples fall evenly in a range, but never repeat
_MOST_SHAPES = 24
_MOST_POSITIONS = 4e6  # in the tables of one receiver
_POSITIONS_AT_ONCE = 150_000


class Tracks(NamedTuple):
    """Orbits of one shape with nodes evenly round the Earth, and the steps of one revolution."""

    orbits: KeplerOrbits
    steps: TimeSteps


class MonthlyTracks(NamedTuple):
    """The tracks of each shape of orbit, and how much of each track every month holds."""

    tracks: list[Tracks]
    spectra: np.ndarray
    """By date, shape and harmonic of longitude; conjugated, so that a product is a correlation."""
    is_exact: bool


def monthly_tracks(orbits: KeplerOrbits, step_s: float, dates_s: Floats) -> MonthlyTracks:
    """The tracks of the months that start at some dates, at the resolution of a time step."""
    date, satellite, node_deg, perigee_deg, share = _revolutions(orbits, dates_s)
    shapes, shape, alike = _shapes(orbits, satellite, perigee_deg)
    count = 360 / np.degrees(ground_rate_rad_s(orbits).max() * step_s)
    coarser = max(np.sqrt(count * shapes.period_s.sum() / step_s / _MOST_POSITIONS), 1)
    count = fft.next_fast_len(int(np.clip(count / coarser, 180, 2000)), real=True)
    tracks = [_tracks(shapes.select(k), count, step_s * coarser) for k in range(len(shapes))]
    whole, part = np.divmod(node_deg / 360 * count, 1)
    rows, size = (date * len(shapes) + shape) * count, len(dates_s) * len(shapes) * count
    weights = sum(
        np.bincount(rows + (whole.astype(int) + side) % count, share * near, size)
        for side, near in enumerate((1 - part, part))
    )
    spectra = fft.rfft(np.reshape(weights, (len(dates_s), len(shapes), count)) / MONTH_S)
    return MonthlyTracks(tracks, spectra.conj().astype(np.complex64), bool(alike and coarser < 1.5))


def _revolutions(
    orbits: KeplerOrbits, dates_s: Floats
) -> tuple[Ints, Ints, Floats, Floats, Floats]:
    """For each revolution in each month: the date, the satellite, the longitude of the node and
    the argument of perigee at its start, and the part of it that lies in the month."""
    counts = (MONTH_S / orbits.period_s).astype(int) + 2
    satellite = np.repeat(np.arange(len(orbits)), counts)
    number = np.arange(len(satellite)) - np.repeat(np.cumsum(counts) - counts, counts)
    period_s = orbits.period_s[satellite]
    past_node = (orbits.perigee_deg + orbits.mean_anomaly_deg)[satellite] / 360
    since_s = (number - (past_node + dates_s[:, None] / period_s) % 1) * period_s
    inside_s = np.clip(since_s + period_s, 0, MONTH_S) - np.clip(since_s, 0, MONTH_S)
    seconds = dates_s[:, None] + since_s
    node_deg = (orbits.node_rate_deg_s - EARTH_DEG_S)[satellite] * seconds
    perigee_deg = orbits.perigee_deg[satellite] + orbits.perigee_rate_deg_s[satellite] * seconds
    return (
        np.repeat(np.arange(len(dates_s)), len(satellite)),
        np.tile(satellite, len(dates_s)),
        (orbits.node_lon_deg[satellite] + node_deg).ravel() % 360,
        perigee_deg.ravel() % 360,
        (inside_s / period_s).ravel(),
    )


def _shapes(
    orbits: KeplerOrbits, satellite: Ints, perigee_deg: Floats
) -> tuple[KeplerOrbits, Ints, bool]:
    """A few orbits that stand for all revolutions, which of them stands for each, and whether it
    is within about a degree of it."""
    whole_deg = np.rint(perigee_deg).astype(int) % 360 * (orbits.eccentricity[satellite] > 0)
    used = np.zeros(360 * len(orbits), bool)
    used[360 * satellite + whole_deg] = True
    which, degree = np.divmod(np.flatnonzero(used), 360)
    altitude_km = orbits.semi_major_axis_km[which] - EQUATORIAL_RADIUS_KM
    offset = orbits.eccentricity[which] * np.exp(1j * np.radians(degree))
    angles = np.degrees([np.log(altitude_km) / 2, 2 * offset.real, 2 * offset.imag])
    features, cell_deg = np.vstack([angles, orbits.inclination_deg[which]]).T, 1.0
    while True:
        cells = np.rint(features / cell_deg).astype(int) @ 1000 ** np.arange(4)
        _, member = np.unique(cells, return_inverse=True)
        if member.max() < _MOST_SHAPES:
            break
        cell_deg *= 1.3

    def mean(values: Floats) -> Floats:
        return np.asarray(np.bincount(member, values) / np.bincount(member))

    axis_km, e = mean(orbits.semi_major_axis_km[which]), mean(orbits.eccentricity[which])
    shapes = KeplerOrbits(
        ("",) * len(axis_km),
        axis_km,
        e,
        mean(orbits.inclination_deg[which]),
        np.zeros(1),
        np.angle(mean(offset.real) + 1j * mean(offset.imag), deg=True),
        np.zeros(1),
        mean(orbits.node_rate_deg_s[which]),
        mean(orbits.perigee_rate_deg_s[which]),
        mean(orbits.mean_anomaly_rate_deg_s[which]),
    )
    return shapes, member[np.cumsum(used)[360 * satellite + whole_deg] - 1], cell_deg == 1


def _tracks(shape: KeplerOrbits, count: int, step_s: float) -> Tracks:
    period_s = float(shape.period_s[0])
    steps = max(int(period_s / step_s), 100)
    late_s = np.arange(count) * GOLDEN % 1 * period_s / steps  # so that samples do not line up
    node_deg = 360 * np.arange(count) / count + (shape.node_rate_deg_s - EARTH_DEG_S) * late_s
    orbits = replace(
        shape.select(np.zeros(count, int)),
        node_lon_deg=node_deg,
        mean_anomaly_deg=shape.mean_anomaly_rate_deg_s * late_s - shape.perigee_deg,
    )
    return Tracks(orbits, TimeSteps(0.0, period_s / steps, 0, steps))


def track_table(tracks: Tracks, recorder: Recorder, azimuths: int) -> Floats:
    """The receivers' I/N times seconds over one revolution, by track and azimuth."""
    placeless = {each: _placeless(each) for each in recorder.emissions}
    plain = Recorder(recorder.receivers, [placeless[each] for each in recorder.emissions])
    count, parts = len(tracks.orbits), []
    for rows in np.array_split(
        np.arange(count), count * tracks.steps.steps // _POSITIONS_AT_ONCE + 1
    ):
        orbits = tracks.orbits.select(rows)
        near = VisibilityFilter.around(plain.receivers, orbits)
        positions = Nodes(orbits, tracks.steps).fixes(tracks.steps, near)
        each: Sequence[Floats] = [
            i_over_n_by_azimuth(seen, flux, receiver, azimuths, positions.satellite, len(rows))
            for seen, flux, receiver in plain.arrivals(positions)
        ]
        parts.append(np.sum(each, axis=0))
    return np.vstack(parts) * tracks.steps.step_s


def _placeless(emission: Emission) -> Emission:
    if isinstance(emission, BeamEmission) and knows_geography(emission):
        return replace(emission, traffic=RandomTraffic())
    return emission
