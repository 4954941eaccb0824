"""I/N at a fixed beam as a function of where a deployment stands.

Moving the platforms is not the same as moving the beam: their range, their foreshortening and what
the Earth hides all change. So each placement has its geometry worked out afresh, in a compiled
loop, and then goes through the same beam sum as every other study.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from geoint.core.arrays import Floats
from geoint.core.compiled import compiled, in_slices
from geoint.earth.ellipsoid import (
    EQUATORIAL_RADIUS_KM,
    POLAR_RADIUS_KM,
    Geodetic,
    destination,
    from_local_plane,
    geodetic_to_ecef,
    ground_distance_km,
    wrap_longitude,
)
from geoint.earth.geostationary import GEOSTATIONARY_ALTITUDE_KM, slot_position_km
from geoint.earth.look import local_axes, unit_vector
from geoint.methods.sf1601.interference import Platforms, Receiver, boresight, excess_loss_db
from geoint.methods.sf1601.layouts import Place
from geoint.radio.beam_sum import loop_for, sum_loop
from geoint.radio.decibels import from_db, to_db
from geoint.radio.propagation.losses import free_space_loss_db
from geoint.radio.table_sum import table_loop

_PAIRS_PER_SLICE = 100_000
_FARTHEST_SEEN_KM = 10_300.0  # from the sub-satellite point, for a platform up to 100 km high
_HALF_WORLD_KM = 19_900.0
_STRETCH = (EQUATORIAL_RADIUS_KM / POLAR_RADIUS_KM) ** 2  # of z², to make the Earth a sphere
_CLIMBS = 24
_SETTLED_KM = 0.1
_COMPASS_DEG = np.arange(0.0, 360.0, 45.0)


@dataclass(frozen=True, eq=False)
class Placement:
    """A deployment that moves as one body, with north staying north at its centre, under a beam
    that is fixed on `aim`."""

    platforms: Platforms
    centre: Place
    receiver: Receiver
    slot_deg: float
    aim: Place

    @cached_property
    def _body(self) -> Floats:
        """Rows: east, north and up of each nadir from the centre, and each altitude."""
        nadirs_km = geodetic_to_ecef(lat=self.platforms.lat, lon=self.platforms.lon)
        offsets = np.array(local_axes(**self.centre._asdict())) @ np.transpose(
            nadirs_km - geodetic_to_ecef(**self.centre._asdict())
        )
        return np.vstack([offsets, np.broadcast_to(self.platforms.altitude_km, offsets.shape[1])])

    @cached_property
    def extent_km(self) -> float:
        """The distance from the centre to the farthest platform."""
        lat, lon = self.platforms.lat, self.platforms.lon
        return float(ground_distance_km(**self.centre._asdict(), to_lat=lat, to_lon=lon).max())

    @property
    def reach_km(self) -> float:
        """With the centre further than this from the sub-satellite point, all is hidden."""
        return min(_FARTHEST_SEEN_KM + self.extent_km, _HALF_WORLD_KM)

    @property
    def step_km(self) -> float:
        """A sampling that resolves the main lobe where its footprint is smallest."""
        footprint_km = np.radians(min(self.receiver.beam.widths_deg)) * GEOSTATIONARY_ALTITUDE_KM
        return float(min(footprint_km / 2, 200.0))

    def i_over_n_db(self, *, lat: ArrayLike, lon: ArrayLike) -> Floats:
        """I/N with the deployment's centre at each of some places."""
        origins_km = geodetic_to_ecef(lat=lat, lon=lon)
        frames = np.stack([origins_km, *local_axes(lat=lat, lon=lon)], axis=-2).reshape(-1, 4, 3)
        beam, platforms = self.receiver.beam, replace(self.platforms, sweeping=True)
        satellite_km = slot_position_km(self.slot_deg)
        axis = unit_vector(boresight(self.slot_deg, self.aim))
        aims = np.hstack([axis, *(beam.axes(axis) if beam.minor_beamwidth_deg else ())])[None]
        pattern, body, total = loop_for(beam)[1], self._body, np.empty(len(frames))
        sum_each = _s672_sums if beam.pattern is None else _tabulated_sums
        steady_w = from_db(platforms.eirp_to_slot_dbw_mhz(self.slot_deg))

        def work(part: slice) -> None:
            tables = _paths(frames[part], body, satellite_km)
            if platforms.beams is None and self.receiver.loss is None:
                tables[:, 3] *= steady_w
            else:
                toward = _local_directions(frames[part], body, tables)
                loss_db = excess_loss_db(self.receiver, platforms, toward[..., 2])
                tables[:, 3] *= from_db(platforms.eirp_toward_dbw_mhz(toward) - loss_db)
            total[part] = sum_each(aims, tables, pattern)

        in_slices(work, len(frames), size=_PAIRS_PER_SLICE // body.shape[1] + 1)
        at_1_km_db = free_space_loss_db(1.0, self.receiver.frequency_ghz)
        level = to_db(total) + beam.peak_gain_dbi - at_1_km_db - self.receiver.noise_dbw_mhz
        return level.reshape(origins_km.shape[:-1])

    def peaks(self) -> tuple[Geodetic, Floats]:
        """Local maxima of I/N and their levels, highest first.

        Climbs start from the best of the places that put one platform on or near the beam's axis.
        A beam with a pattern of its own may have its highest lobe elsewhere, so for such a beam a
        grid over all the ground in sight is tried too.
        """
        lat, lon = self._centres_on_axis()
        if self.receiver.beam.pattern is not None:
            side_km = np.arange(-self.reach_km, self.reach_km, self.step_km)
            offsets_km = np.stack(np.meshgrid(side_km, side_km), axis=-1).reshape(-1, 2)
            offsets_km = offsets_km[np.hypot(*offsets_km.T) <= self.reach_km]
            grid = from_local_plane(offsets_km, lat=0, lon=self.slot_deg)
            lat, lon = np.append(lat, grid.lat), np.append(lon, grid.lon)
        best = np.argsort(-self.i_over_n_db(lat=lat, lon=lon), kind="stable")[:_CLIMBS]
        return self._climbed(lat[best], lon[best])

    def _centres_on_axis(self) -> tuple[Floats, Floats]:
        """Latitudes and longitudes of the centre that bring each cluster of platforms to the aim
        point, or as near as it can come. A sphere is near enough to start from."""
        offsets = np.hstack([np.zeros((3, 1)), self._body[:3]])
        some = np.unique(np.round(offsets / (self.step_km / 2)), axis=1, return_index=True)[1]
        east, north, up = unit_vector(offsets.T[some] + [0, 0, EQUATORIAL_RADIUS_KM]).T
        # With the centre at latitude L, a platform's has the sine up sin(L) + north cos(L).
        turn = np.arcsin(np.clip(np.sin(np.radians(self.aim.lat)) / np.hypot(up, north), -1, 1))
        lat = np.array([turn, np.pi - turn, -np.pi - turn]) - np.arctan2(north, up)
        wanted = np.abs(lat) <= np.pi / 2
        wanted[0], lat = True, lat.clip(-np.pi / 2, np.pi / 2)
        lon = self.aim.lon - np.degrees(np.arctan2(east, up * np.cos(lat) - north * np.sin(lat)))
        return np.degrees(lat[wanted]), wrap_longitude(lon[wanted])

    def _climbed(self, lat: Floats, lon: Floats) -> tuple[Geodetic, Floats]:
        levels, steps_km = self.i_over_n_db(lat=lat, lon=lon), np.full(len(lat), self.step_km)
        while (on := np.flatnonzero(steps_km > _SETTLED_KM)).size:
            trials = destination(
                lat=lat[on, None],
                lon=lon[on, None],
                azimuth_deg=_COMPASS_DEG,
                distance_km=steps_km[on, None],
            )
            tried = self.i_over_n_db(lat=trials.lat, lon=trials.lon)
            better = tried.max(axis=1) > levels[on] + 1e-5
            best, moving = (better, tried.argmax(axis=1)[better]), on[better]
            lat[moving], lon[moving], levels[moving] = (
                trials.lat[best],
                trials.lon[best],
                tried[best],
            )
            steps_km[on[~better]] /= 2
        order = np.argsort(-levels, kind="stable")
        return Geodetic(lat[order], lon[order], np.zeros(len(order))), levels[order]


# One loop for each kind of beam: numba cannot cache a loop that takes another as an argument.
@compiled
def _s672_sums(aims: Floats, tables: Floats, pattern: Any) -> Floats:
    return np.array([sum_loop(aims, table, pattern)[0][0] for table in tables])


@compiled
def _tabulated_sums(aims: Floats, tables: Floats, pattern: Any) -> Floats:
    return np.array([table_loop(aims, table, pattern)[0][0] for table in tables])


@compiled
def _set_down(frame: Floats, body: Floats) -> Floats:
    """ECEF rows of the nadirs, with the body's centre at a frame's origin and on its axes."""
    nadirs = np.empty((3, body.shape[1]))
    for axis in range(3):
        origin, east, north, up = frame[:, axis]
        for j in range(body.shape[1]):
            nadirs[axis, j] = origin + east * body[0, j] + north * body[1, j] + up * body[2, j]
    return nadirs


@compiled
def _stand(x: float, y: float, z: float, altitude: float) -> tuple[float, ...]:
    """The ECEF position and the vertical of a platform over the ground nearest a point."""
    onto = EQUATORIAL_RADIUS_KM / np.sqrt(x * x + y * y + _STRETCH * z * z)
    unit = 1 / np.sqrt(x * x + y * y + (_STRETCH * z) ** 2)
    ux, uy, uz = x * unit, y * unit, _STRETCH * z * unit
    return x * onto + altitude * ux, y * onto + altitude * uy, z * onto + altitude * uz, ux, uy, uz


@compiled
def _paths(frames: Floats, body: Floats, satellite: Floats) -> Floats:
    """For each frame, rows of the unit vector from the satellite to each platform and of the
    inverse square of its range, which is 0 where the Earth hides it."""
    tables = np.empty((len(frames), 4, body.shape[1]))
    sx, sy = satellite[0], satellite[1]
    clearance = sx * sx + sy * sy - EQUATORIAL_RADIUS_KM**2
    for i in range(len(frames)):
        table, nadirs = tables[i], _set_down(frames[i], body)
        for j in range(body.shape[1]):
            x, y, z, _, _, _ = _stand(nadirs[0, j], nadirs[1, j], nadirs[2, j], body[3, j])
            dx, dy = x - sx, y - sy
            inward, length2 = -(sx * dx + sy * dy), dx * dx + dy * dy + _STRETCH * z * z
            hidden = (inward < length2) & (inward * inward > clearance * length2)
            inverse = 1 / np.sqrt(dx * dx + dy * dy + z * z)
            table[0, j], table[1, j], table[2, j] = dx * inverse, dy * inverse, z * inverse
            table[3, j] = 0.0 if hidden else inverse * inverse
    return tables


@compiled
def _local_directions(frames: Floats, body: Floats, tables: Floats) -> Floats:
    """East, north and up from each platform to the satellite; the zenith for a hidden one."""
    directions = np.zeros((len(frames), body.shape[1], 3))
    for i in range(len(frames)):
        nadirs = _set_down(frames[i], body)
        for j in range(body.shape[1]):
            if tables[i, 3, j] == 0:
                directions[i, j, 2] = 1.0
                continue
            _, _, _, ux, uy, uz = _stand(nadirs[0, j], nadirs[1, j], nadirs[2, j], 0.0)
            x, y, z = -tables[i, 0, j], -tables[i, 1, j], -tables[i, 2, j]
            level, outward = np.sqrt(ux * ux + uy * uy) + 1e-300, x * ux + y * uy
            directions[i, j, 0] = (y * ux - x * uy) / level
            directions[i, j, 1] = z * level - uz * outward / level
            directions[i, j, 2] = outward + z * uz
    return directions
