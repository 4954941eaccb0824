"""The highest pfd that one satellite can lay on the ground, with every beam at its full load.

Nothing is simulated. A direction from the satellite reaches a band of latitudes if some point of
the orbit puts it there, because over time the ground track passes every longitude.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats
from geoint.core.compiled import compiled, in_slices
from geoint.earth.ellipsoid import EQUATORIAL_RADIUS_KM, POLAR_RADIUS_KM, geodetic_to_ecef
from geoint.earth.orbits import ElementSets, Orbits
from geoint.methods.m1143.beams import Payload
from geoint.methods.m1143.drift import LIFE_S, as_ideal
from geoint.methods.m1143.emission import BeamEmission, Emission, MaskEmission
from geoint.radio.decibels import to_db
from geoint.radio.limits.masks import PfdMask
from geoint.radio.propagation.losses import spreading_loss_db

_SGP4_SWING_KM = 10.0  # how far SGP4 takes a satellite below its mean orbit
_MOST_ARCS = 180
_MOST_DIRECTIONS = 2e6
_NONE_DB = -1000.0


@dataclass(frozen=True, eq=False)
class HighestPfd:
    """The highest pfd of one satellite in some bands of latitude.

    Attributes
    ----------
    arrival_deg : array
        Angles of arrival, rising.
    pfd_db : array
        In dB(W/m²) in the emission's channel, with a row for each band. It is minus infinity
        where no satellite is ever seen.
    tilt_deg : array
        For each band, by how much the true angle of arrival can differ from `arrival_deg`, which
        is taken on a sphere.
    """

    arrival_deg: Floats
    pfd_db: Floats
    tilt_deg: Floats

    def exact_margins_db(self, mask: PfdMask) -> Floats:
        """The mask less the pfd, in dB, in each band and at each angle of arrival.

        Parameters
        ----------
        mask : PfdMask
            In dB(W/m²) in the emission's bandwidth.

        Returns
        -------
        array
        """
        angles = self.arrival_deg + np.multiply.outer([-1, 0, 1], self.tilt_deg)[..., None]
        lowest_db = mask.limit_db(np.clip(angles, -90, 90)).min(axis=0)
        return np.asarray(lowest_db - self.pfd_db)

    def margins_db(self, mask: PfdMask) -> Floats:
        """The same margins to 0.01 dB, which is the accuracy of the pattern tables.

        Parameters
        ----------
        mask : PfdMask
            In dB(W/m²) in the emission's bandwidth.

        Returns
        -------
        array
        """
        return np.round(self.exact_margins_db(mask), 2) + 0.0

    def margin_db(self, mask: PfdMask) -> Floats:
        """The least margin in each band, in dB. It is infinite where no satellite is seen.

        Parameters
        ----------
        mask : PfdMask
            In dB(W/m²) in the emission's bandwidth.

        Returns
        -------
        array
        """
        return np.asarray(self.margins_db(mask).min(axis=1))


def highest_pfd(
    orbits: Orbits,
    emission: Emission,
    *,
    south: ArrayLike,
    north: ArrayLike,
    height_m: float = 0.0,
    horizon_deg: float = 0.0,
    corners_deg: ArrayLike = (),
) -> HighestPfd:
    """The highest pfd of one satellite at full load, for Radio Regulations Appendix 5.

    Every beam sends the most that it declares, whatever the traffic model. The averaging factor is
    left out, and a satellite's power cap limits only each beam alone.

    Parameters
    ----------
    orbits : KeplerOrbits or ElementSets
    emission : MaskEmission or BeamEmission
        Its channel should have a reference bandwidth, 4 kHz or 1 MHz.
    south, north : float or array
        The edges of each band of latitude, in degrees. Keep a band within a few degrees.
    height_m : float
        The height of the ground above sea level, in metres.
    horizon_deg : float
        The lowest angle of arrival, in degrees.
    corners_deg : array
        More angles of arrival to examine, such as the corners of a mask.

    Returns
    -------
    HighestPfd

    Examples
    --------
    >>> from geoint.methods.m1143 import BeamEmission, Channel, preset
    >>> system = preset("d2d")
    >>> emission = BeamEmission(system.payload, Channel(2185))
    >>> found = highest_pfd(system.orbits, emission, south=0, north=0)
    >>> round(float(found.pfd_db.max()))
    -84
    """
    edges = np.stack(np.broadcast_arrays(np.atleast_1d(south), north), axis=-1).astype(float)
    ground_km = geodetic_to_ecef(lat=edges, lon=0.0, height_km=height_m / 1000)
    radii_km = np.linalg.norm(ground_km, axis=-1)
    sines = ground_km[..., 2] / radii_km
    tilt_deg = np.abs(edges - np.degrees(np.arcsin(sines))).max(axis=1)
    arcs = _orbit_arcs(orbits)
    step_deg = 0.1 if len(arcs) < 20 else 0.25
    if isinstance(emission, BeamEmission):
        step_deg = min(step_deg, max(_narrowest_deg(emission.payload) / 20, 0.01))
        off_nadir, around, eirp_db = _eirp_table(emission, arcs[:, 0].min())
    else:
        off_nadir, around = np.array([0, np.pi]), np.radians(np.arange(360.0))
        eirp_db = np.zeros((2, 360))
        corners_deg = np.append(corners_deg, emission.mask.angles_deg)
    turns = np.cos(around), np.sin(around), float(np.diff(around).max() / 2)
    table = off_nadir, eirp_db, eirp_db.max(axis=1), *turns
    even_deg = np.round(np.arange(-10, 90 + step_deg / 2, step_deg), 6)
    arrival_deg = np.unique(np.r_[even_deg, np.ravel(corners_deg), horizon_deg].clip(-10, 90))
    highest_db = np.full((len(edges), len(arrival_deg)), _NONE_DB)

    def work(part: slice) -> None:
        for band in range(part.start, part.stop):
            first = np.searchsorted(arrival_deg, horizon_deg - tilt_deg[band] - step_deg, "right")
            where = float(radii_km[band].max()), sines[band, 0], sines[band, 1]
            _fill(highest_db[band, first:], np.radians(arrival_deg[first:]), arcs, *table, *where)

    in_slices(work, len(edges), size=4)
    seen = highest_db > _NONE_DB
    if isinstance(emission, MaskEmission):
        seen &= arrival_deg >= horizon_deg
        pfd_db, tilt_deg = emission.mask.limit_db(arrival_deg), np.zeros_like(tilt_deg)
    else:
        pfd_db = highest_db - spreading_loss_db(1.0)
    return HighestPfd(arrival_deg, np.where(seen, pfd_db, -np.inf), tilt_deg)


def _narrowest_deg(payload: Payload) -> float:
    return min(beam.minor_deg for beam in payload.beams)


def _eirp_table(emission: BeamEmission, radius_km: float) -> tuple[Floats, Floats, Floats]:
    """Angles off nadir, azimuths, and the e.i.r.p. of all beams toward each pair, in dBW. Every
    beam's own axis is among them."""
    payload = emission.payload
    limb = np.arcsin(min((EQUATORIAL_RADIUS_KM + 9) / radius_km, 1))
    step = max(np.radians(_narrowest_deg(payload) / 40), limb * np.sqrt(np.pi / _MOST_DIRECTIONS))
    axes = np.radians([(beam.off_nadir_deg, beam.azimuth_deg % 360) for beam in payload.beams])
    off_nadir = np.union1d(np.arange(0, limb + 0.004, min(step, 0.002)), axes[:, 0])
    around = np.arange(0, 2 * np.pi, min(2 * step / np.sin(limb), np.radians(1)))
    around = np.union1d(around, axes[:, 1])
    tilt, turn = (grid.ravel() for grid in np.meshgrid(off_nadir, around, indexing="ij"))
    directions = [np.sin(tilt) * np.cos(turn), np.sin(tilt) * np.sin(turn), np.cos(tilt)]
    eirp_w, _ = payload.eirp_toward_w(
        np.array(directions, np.float32),
        emission.full_load_w[:, None],
        np.zeros(len(tilt), np.uint32),
    )
    return off_nadir, around, np.maximum(to_db(eirp_w), 2 * _NONE_DB).reshape(len(off_nadir), -1)


def _orbit_arcs(orbits: Orbits) -> Floats:
    """The distinct arcs of all orbits, lowest first. A row has an arc's least radius, its
    inclination, and its first and last angle past the node as the perigee drifts, in radians."""
    ideal = as_ideal(orbits)
    drift = np.radians(ideal.perigee_rate_deg_s * LIFE_S)
    perigee = np.radians(ideal.perigee_deg) + np.minimum(drift, 0)
    whole = (np.abs(drift) >= 2 * np.pi) | (ideal.eccentricity == 0)
    columns = [ideal.semi_major_axis_km, ideal.eccentricity, np.radians(ideal.inclination_deg)]
    columns += [np.where(whole, 0, perigee), np.where(whole, 2 * np.pi, np.abs(drift))]
    found = []
    for axis_km, e, inclination, start, width in np.unique(np.column_stack(columns), axis=0):
        swing = 2 * axis_km * e / (axis_km * (1 - e) - POLAR_RADIUS_KM)
        count = min(2 * int(np.ceil(swing / 0.005)), _MOST_ARCS) or 1
        anomaly = np.linspace(0, 2 * np.pi, count + 1)
        radius_km = axis_km * (1 - e**2) / (1 + e * np.cos(anomaly))
        ends = start + anomaly[:-1], start + anomaly[1:] + width
        if width >= 2 * np.pi:
            ends = np.zeros(count), np.full(count, 2 * np.pi)
        lowest_km = np.minimum(radius_km[:-1], radius_km[1:])
        found.append(np.column_stack([lowest_km, np.full(count, inclination), *ends]))
    arcs = np.vstack(found)
    if isinstance(orbits, ElementSets):  # no two are quite alike, so they are put in classes
        arcs[:, 0] = np.exp(np.floor(np.log(arcs[:, 0] - _SGP4_SWING_KM) * 2000) / 2000)
        arcs[:, 1] = np.radians(np.degrees(arcs[:, 1]).round(1))
    return np.unique(arcs, axis=0)


@compiled
def _fill(
    highest_db: Floats,
    arrival: Floats,
    arcs: Floats,
    off_nadir: Floats,
    eirp_db: Floats,
    row_top: Floats,
    ahead: Floats,
    right: Floats,
    half_step: float,
    ground_km: float,
    south_sine: float,
    north_sine: float,
) -> None:
    """Raise `highest_db` to the e.i.r.p. over the squared range in km, in each direction that can
    reach the band."""
    for arc in range(len(arcs)):
        radius_km, inclination, first, last = arcs[arc, 0], arcs[arc, 1], arcs[arc, 2], arcs[arc, 3]
        row = len(off_nadir) - 1
        sin_i, cos_i = np.sin(inclination), np.cos(inclination)
        ends = (np.sin(first), np.cos(first), np.sin(last), np.cos(last), last - first)
        low, high = _sine_range(1.0, 0.0, ends)
        gap = max(np.arcsin(south_sine) - np.arcsin(sin_i * high), 0.0)
        gap = max(np.arcsin(sin_i * low) - np.arcsin(north_sine), gap)
        for k in range(len(arrival)):
            tilt = np.arcsin(min(ground_km / radius_km * np.cos(arrival[k]), 1.0))
            central = np.pi / 2 - arrival[k] - tilt
            if gap > central + 0.002:  # and so at every higher angle too
                break
            loss_db = 20 * np.log10(radius_km * np.cos(tilt) - ground_km * np.sin(arrival[k]))
            while row < len(off_nadir) - 1 and off_nadir[row] < tilt:
                row += 1
            while row > 1 and off_nadir[row - 1] >= tilt:
                row -= 1
            if max(row_top[row - 1], row_top[row]) - loss_db <= highest_db[k]:
                continue
            share = (tilt - off_nadir[row - 1]) / (off_nadir[row] - off_nadir[row - 1])
            out, along = np.sin(central), np.cos(central)
            slack = abs(out) * half_step + 1e-9
            for j in range(len(ahead)):
                level = (1 - share) * eirp_db[row - 1, j] + share * eirp_db[row, j] - loss_db
                if level > highest_db[k]:
                    low, high = _sine_range(along, out * ahead[j], ends)
                    side = out * right[j] * cos_i
                    if sin_i * high - side + slack >= south_sine and (
                        sin_i * low - side - slack <= north_sine
                    ):
                        highest_db[k] = level


@compiled
def _sine_range(
    a: float, b: float, ends: tuple[float, float, float, float, float]
) -> tuple[float, float]:
    """The least and the greatest of a sin(u) + b cos(u), as u runs between two ends."""
    sin_first, cos_first, sin_last, cos_last, width = ends
    size = np.sqrt(a * a + b * b)
    if width >= 2 * np.pi:
        return -size, size
    start, end = a * sin_first + b * cos_first, a * sin_last + b * cos_last
    rises, ends_rising = a * cos_first > b * sin_first, a * cos_last > b * sin_last
    both = width > np.pi and rises == ends_rising
    low = -size if both or (ends_rising and not rises) else min(start, end)
    return low, size if both or (rises and not ends_rising) else max(start, end)
