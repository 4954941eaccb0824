"""The loss from a transmitter in each cell of a map to one receiving site.

Radials leave the site less than a cell apart. A cell's path follows the nearest radial, except for
its last few points, where a metre of height matters most: those are its own. So one walk along a
radial serves all its cells, with the same searches and formulas as a single path.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from geoint.core.arrays import Bools, Chunk, Floats, Ints, positive
from geoint.core.compiled import compiled, overlapped
from geoint.earth.surroundings import SEA, Profiles, Surroundings
from geoint.methods.ground.gaps import LONGEST_GAP_KM, fill_gaps
from geoint.methods.ground.grid import Cells, MapGrid
from geoint.methods.ground.paths import Conditions, paths_over_terrain, step_count
from geoint.radio.propagation import p452
from geoint.radio.propagation.p452.geometry import effective_radius_km
from geoint.radio.propagation.p452.search import VALUES, walk
from geoint.radio.propagation.terrestrial import GroundLoss, GroundPath

_OWN_POINTS = 3
_CELLS_A_BLOCK = 32_000  # so that the formulas' arrays stay in the processor's cache
_SECTORS = (8, 96)
_NEAR_STEPS = 6  # a cell this near to the site gets a whole profile of its own
_SLACK_M_KM = 0.06  # for each km of step: keeps about one point a km on the hull of a smooth sea


@dataclass(frozen=True, eq=False)
class LossMap:
    """The basic transmission loss to a site from each cell of a grid.

    Attributes
    ----------
    grid : MapGrid
        The cells.
    loss_db : ndarray
        The loss in dB, by row and column. It is NaN beyond the radius and where not assessed. The
        site's own cell has the least loss of its neighbours.
    in_radius : ndarray of bool
        The cells within the grid's radius.
    """

    grid: MapGrid
    loss_db: NDArray[np.float32]
    in_radius: Bools

    @property
    def not_assessed(self) -> Bools:
        """The cells within the radius that have no loss, because terrain is missing."""
        return self.in_radius & np.isnan(self.loss_db)


@dataclass(frozen=True, eq=False)
class LossMapper:
    """Computes a `LossMap` by ITU-R P.452-18, in sectors that are independent of each other.

    Attributes
    ----------
    grid : MapGrid
        The receiving site, and the cells where the transmitter may stand.
    surroundings : Surroundings
        The terrain, clutter, zones and refractivity.
    frequency_ghz : float
        Frequency in GHz, from 0.1 to 50.
    conditions : Conditions
        The percentage of time and the atmosphere.
    tx_antenna_height_m, rx_antenna_height_m : float
        Heights of the antennas above ground, in m.
    tx_gain_dbi, rx_gain_dbi : float
        Gains towards the horizon in dBi, for the coupling loss of troposcatter.
    model : GroundLoss, optional
        A model to use in place of P.452.

    Examples
    --------
    >>> grid = MapGrid.around(lat=50.5, lon=6.9, radius_km=20, cell_km=1)
    >>> found = LossMapper(grid, Surroundings(), 1.4, Conditions(50), 30, 30).loss_map()
    >>> row, column = grid.site_cell
    >>> round(float(found.loss_db[row + 10, column]))
    115
    """

    grid: MapGrid
    surroundings: Surroundings
    frequency_ghz: float
    conditions: Conditions
    tx_antenna_height_m: float
    rx_antenna_height_m: float
    tx_gain_dbi: float = 0.0
    rx_gain_dbi: float = 0.0
    model: GroundLoss | None = None

    def __post_init__(self) -> None:
        positive("tx_antenna_height_m", self.tx_antenna_height_m)
        positive("rx_antenna_height_m", self.rx_antenna_height_m)

    @property
    def sector_count(self) -> int:
        """How many sectors the map has."""
        return int(np.clip(np.prod(self.grid.shape) // _CELLS_A_BLOCK, *_SECTORS))

    def loss_map(self, sectors: Iterable[Chunk] | None = None) -> LossMap:
        """Compute the map, or put it together from sectors that were computed elsewhere.

        Parameters
        ----------
        sectors : iterable, optional
            What `sector` returned for every index.

        Returns
        -------
        LossMap
        """
        if sectors is None:
            sectors = overlapped(self.sector, range(self.sector_count))
        loss_db = np.full(self.grid.shape, np.nan, np.float32)
        in_radius = np.zeros(self.grid.shape, bool)
        for sector in sectors:
            loss_db.flat[sector["cell"]], in_radius.flat[sector["cell"]] = sector["loss_db"], True
        row, column = self.grid.site_cell
        around = np.s_[max(row - 1, 0) : row + 2, column - 1 : column + 2]
        least_db = np.fmin.reduce(loss_db[around], axis=None)
        own = np.s_[row, :] if abs(self.grid.site_lat) == 90 else np.s_[row, column]
        loss_db[own], in_radius[own] = least_db, True
        return LossMap(self.grid, loss_db, in_radius)

    def sector(self, index: int) -> Chunk:
        """Compute one sector.

        Parameters
        ----------
        index : int
            From 0 to `sector_count` - 1.

        Returns
        -------
        dict
            `cell`, the flat indices of its cells, and their `loss_db`.
        """
        start, stop = (2 * np.pi * (i / self.sector_count) for i in (index, index + 1))
        cells = self.grid.sector(start, stop)
        loss_db = np.empty(cells.row.size, np.float32)
        if self.model is not None:
            loss_db[:] = self._by_other_model(self.model, cells)
        else:
            near = cells.distance_km < _NEAR_STEPS * self.surroundings.step_km
            if near.any():
                loss_db[near] = self._by_own_paths(_some(cells, near))
            for which, radial, azimuths in self._blocks(cells, np.flatnonzero(~near), start, stop):
                loss_db[which] = self._by_radials(_some(cells, which), radial, azimuths)
        cell = cells.row * self.grid.lon.size + cells.column
        return {"cell": cell.astype(np.int32), "loss_db": loss_db}

    def _ends(self, cells: Cells) -> dict:
        return {
            "tx_lat": self.grid.lat[cells.row],
            "tx_lon": (self.grid.lon[cells.column] + 180) % 360 - 180,
            "rx_lat": self.grid.site_lat,
            "rx_lon": self.grid.site_lon,
            "tx_antenna_height_m": self.tx_antenna_height_m,
            "rx_antenna_height_m": self.rx_antenna_height_m,
        }

    def _by_other_model(self, model: GroundLoss, cells: Cells) -> Floats:
        when = self.conditions.time_percent
        return model.loss_db(
            GroundPath(cells.distance_km, self.frequency_ghz, when, **self._ends(cells))
        )

    def _by_own_paths(self, cells: Cells) -> Floats:
        paths = paths_over_terrain(self.surroundings, **self._ends(cells))
        gains = {"tx_gain_dbi": self.tx_gain_dbi, "rx_gain_dbi": self.rx_gain_dbi}
        found = paths.loss(self.frequency_ghz, self.conditions, **gains)
        return np.where(paths.assessed, found.loss_db, np.nan)

    def _blocks(
        self, cells: Cells, wanted: Ints, start: float, stop: float
    ) -> Iterator[tuple[Ints, Ints, Floats]]:
        """Blocks of cells in order of radial and distance, with their radials and azimuths."""
        if not wanted.size:
            return
        km = cells.distance_km[wanted]
        spacing_km = min(self.grid.cell_km, 4 * self.surroundings.step_km)
        count = int(np.ceil((stop - start) * km.max() / spacing_km))
        share = (cells.azimuth_rad[wanted] - start) / (stop - start)
        radial = np.clip((share * count).astype(np.int64), 0, count - 1)
        order = np.argsort(radial + km / (2 * km.max()))
        wanted, radial = wanted[order], radial[order]
        points = count * km.max() / self.surroundings.step_km
        blocks = max(round(wanted.size / _CELLS_A_BLOCK), int(points / _CELLS_A_BLOCK / 8), 1)
        for first, last in pairwise(np.linspace(0, wanted.size, blocks + 1).astype(int)):
            if last > first:
                own = radial[first:last]
                shares = (np.arange(own[0], own[-1] + 1) + 0.5) / count
                yield wanted[first:last], own - own[0], start + shares * (stop - start)

    def _by_radials(self, cells: Cells, radial: Ints, azimuths_rad: Floats) -> Floats:
        step_km, km = self.surroundings.step_km, cells.distance_km
        profiles = self.surroundings.radials(
            lat=self.grid.site_lat,
            lon=self.grid.site_lon,
            azimuth_deg=np.degrees(azimuths_rad),
            step_km=step_km,
            count=int(km.max() / step_km) + 2,
        )
        nearest = (km / step_km + 0.5).astype(np.int64)
        own = self._own_points(cells, profiles, radial, nearest)
        assessed = ~np.isnan(own[:, 0, 1]) & ~np.isnan(profiles.height_m[0, 0])
        if (missing := np.isnan(profiles.height_m)).any():
            assessed &= missing.cumsum(axis=1)[radial, nearest - 1] * step_km <= LONGEST_GAP_KM
        loss_db = np.full(km.size, np.nan)
        if not assessed.all():
            if not assessed.any():
                return loss_db
            cells, radial, nearest = _some(cells, assessed), radial[assessed], nearest[assessed]
            own, km = own[assessed], km[assessed]
        lat, lon = self.grid.midpoints(cells.row, cells.column)
        delta_n, n0 = self.surroundings.refractivity(lat=lat, lon=lon)
        ground_m, site_m = own[:, 0, 1], profiles.height_m[0, 0] + self.rx_antenna_height_m
        cell_m, radius_km = ground_m + self.tx_antenna_height_m, effective_radius_km(delta_n)
        found = _walk_radials(
            *profiles,
            site_m,
            np.searchsorted(radial, np.arange(azimuths_rad.size + 1)),
            nearest - 1,
            np.column_stack([km, ground_m, cell_m, radius_km]),
            np.ascontiguousarray(own[:, :0:-1]),
        )
        first = np.array(np.broadcast_arrays(km, site_m, cell_m, radius_km), np.float32)
        loss_db[assessed] = p452.basic_loss(
            p452.PathGeometry(*first, *found).reversed(),
            self.frequency_ghz,
            centre_lat=lat,
            n0=n0,
            tx_gain_dbi=self.tx_gain_dbi,
            rx_gain_dbi=self.rx_gain_dbi,
            **vars(self.conditions),
        ).loss_db
        return loss_db

    def _own_points(self, cells: Cells, profiles: Profiles, radial: Ints, nearest: Ints) -> Floats:
        """(cell, point, [km, height, clutter]), from each cell back towards the site."""
        surface, clutter = self.surroundings.surface, self.surroundings.clutter
        back = np.arange(_OWN_POINTS + 1)[:, None]
        km = cells.distance_km
        back_km = back * (km / step_count(km, self.surroundings.step_km))
        points = np.zeros((3, *back_km.shape))
        points[0] = km - back_km
        if surface is not None or clutter is not None:
            north, east = self.grid.towards_site(cells.row, cells.column)
            lat = np.clip(self.grid.lat[cells.row] + north * back_km, -90, 90)
            lon = self.grid.lon[cells.column] + east * back_km
            if surface is not None:
                points[1] = surface.heights_m(lat=lat, lon=lon)
            if clutter is not None:
                points[2] = np.nan_to_num(clutter.heights_m(lat=lat, lon=lon))
        if (profiles.zone == SEA).any():  # the water's level, whatever the terrain model has there
            beside = radial, nearest - back
            level_m = profiles.height_m[beside]
            sea = (profiles.zone[beside] == SEA) & ~(points[1] > level_m)
            points[1][sea], points[2][sea] = level_m[sea], 0
        return points.T


def _some(cells: Cells, which: Ints | Bools) -> Cells:
    return Cells(*(values[which] for values in cells))


@compiled
def _walk_radials(
    km: Floats,
    height: Floats,
    clutter: Floats,
    zone: NDArray[np.int8],
    site_m: float,
    starts: Ints,
    last: Ints,
    ends: Floats,
    approach: Floats,
) -> NDArray[np.float32]:
    found, step_km = np.empty((VALUES, last.size), np.float32), km[0, 1]
    for i in range(starts.size - 1):
        a, b = starts[i], starts[i + 1]
        fill_gaps(height[i], clutter[i], step_km)
        rows = np.empty((b - a, VALUES))
        profile = km[i], height[i], clutter[i], zone[i]
        walk(*profile, site_m, last[a:b], ends[a:b], approach[a:b], _SLACK_M_KM * step_km, rows)
        for value in range(VALUES):
            for cell in range(b - a):
                found[value, a + cell] = rows[cell, value]
    return found
