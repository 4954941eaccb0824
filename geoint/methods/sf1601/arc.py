"""The I/N that one deployment gives along the geostationary arc."""

from dataclasses import dataclass, replace

import numpy as np
from shapely import Geometry

from geoint import shapes
from geoint.core.arrays import Floats
from geoint.earth.ellipsoid import earth_blocks, wrap_longitude
from geoint.earth.geostationary import slot_position_km
from geoint.methods.sf1601.interference import Platforms, Receiver, reference_point
from geoint.methods.sf1601.layouts import Place
from geoint.methods.sf1601.worst_aim import worst_aim
from geoint.radio.judgement import judge

COLUMNS = ("slot_deg", "i_over_n_db", "aim_lat", "aim_lon")
SLOTS_PER_CHUNK = 8
_ZOOMS = 3  # each is 4 times finer than the last
_ZOOM_STEPS = np.array([-3, -2, -1, 1, 2, 3]) / 4
_SUMMITS = 4
_END_DEG = 0.01


@dataclass(frozen=True, eq=False)
class Arc:
    """Satellites that each aim at a reference point (§2.1), or with none, wherever is worst."""

    platforms: Platforms
    receiver: Receiver
    aim: Place | None = None
    min_elevation_deg: float = 0.0

    def in_sight_deg(self, centre_lon: float, step_deg: float) -> Floats:
        """The multiples of a step from which any platform is seen, from west to east of a centre.
        They run past 180 where the arc does."""
        first = np.ceil((centre_lon - 180) / step_deg)
        slots = np.round((first + np.arange(np.ceil(360 / step_deg))) * step_deg, 9)
        positions_km = self.platforms.positions_km
        return slots[[not earth_blocks(positions_km, slot_position_km(s)).all() for s in slots]]

    def rows(self, slots_deg: Floats) -> Floats:
        """One row of `COLUMNS` for each slot."""
        platforms = replace(self.platforms, sweeping=True)
        rows = [(slot, *self._at(platforms, float(wrap_longitude(slot)))) for slot in slots_deg]
        return np.array(rows).reshape(-1, len(COLUMNS))

    def chunk(self, slots_deg: Floats, index: int) -> dict[str, Floats]:
        """The rows of one run of `SLOTS_PER_CHUNK` slots."""
        return {"rows": self.rows(slots_deg[index * SLOTS_PER_CHUNK :][:SLOTS_PER_CHUNK])}

    def _at(self, platforms: Platforms, slot_deg: float) -> tuple[float, float, float]:
        if self.aim is not None:
            aim = reference_point(slot_deg, self.aim, self.min_elevation_deg)
            return self.receiver.i_over_n_db(platforms, slot_deg, aim), aim.lat, aim.lon
        sources = self.receiver.over_noise(platforms, slot_deg)
        worst = worst_aim(sources, self.receiver.beam, slot_deg)
        return (-np.inf, np.nan, np.nan) if worst is None else (worst[1], *worst[0])

    def refined(self, rows: Floats, step_deg: float) -> Floats:
        """The rows in order, with more round the highest summits: the worst slot is often where
        platforms are about to set, and the level there falls within a fraction of a step."""
        levels = np.pad(rows[:, 1], 1, constant_values=-np.inf)
        summits = rows[(levels[1:-1] >= levels[:-2]) & (levels[1:-1] > levels[2:])]
        found = [rows]
        for best in summits[np.argsort(-summits[:, 1], kind="stable")[:_SUMMITS]]:
            for zoom in range(_ZOOMS):
                near = self.rows(best[0] + _ZOOM_STEPS * step_deg / 4**zoom)
                found.append(near[np.isfinite(near[:, 1])])
                best = max([best, *near], key=lambda row: row[1])
        every = np.vstack(found)
        return every[np.unique(every[:, 0], return_index=True)[1]]

    def stretches_over(self, rows: Floats, criterion_db: float, step_deg: float) -> Floats:
        """The west end, the east end and the peak of each run of rows over the criterion."""
        slots, levels_db = rows[:, 0], rows[:, 1]
        over = np.flatnonzero(judge(criterion_db - levels_db).fails)
        breaks = (np.diff(over) > 1) | (np.diff(slots[over]) > 1.5 * step_deg)
        before = np.maximum(np.append(-np.inf, slots[:-1]), slots - step_deg)
        after = np.minimum(np.append(slots[1:], np.inf), slots + step_deg)

        def end(inside: float, outside: float) -> float:
            while abs(outside - inside) > _END_DEG:
                middle = (inside + outside) / 2
                level_db = self.rows(np.array([middle]))[0, 1]
                exceeds = judge(criterion_db - level_db).fails
                inside, outside = (middle, outside) if exceeds else (inside, middle)
            return outside

        found = []
        for run in filter(len, np.split(over, np.flatnonzero(breaks) + 1)):
            first, last = run[0], run[-1]
            west_deg, east_deg = end(slots[first], before[first]), end(slots[last], after[last])
            found.append((west_deg, east_deg, levels_db[run].max()))
        return np.array(found).reshape(-1, 3)


def stretch_line(west_deg: float, east_deg: float) -> Geometry:
    """A part of the arc as a line on the equator. Its east end may lie past 180."""
    lon = np.linspace(west_deg, east_deg, int(east_deg - west_deg) + 2)
    return shapes.split_line(lat=np.zeros_like(lon), lon=wrap_longitude(lon))
