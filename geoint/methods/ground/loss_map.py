"""The loss from a transmitter in each cell of a map to one receiving site, or the reverse."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from geoint.core.arrays import Bools, Chunk, Floats, Ints, positive
from geoint.core.compiled import overlapped
from geoint.earth.ellipsoid import wrap_longitude
from geoint.earth.surroundings import Surroundings
from geoint.methods.ground.cells import Cells, SiteView
from geoint.methods.ground.grid import MapGrid
from geoint.methods.ground.paths import SHORTEST_PATH_KM, Conditions, paths_over_terrain
from geoint.methods.ground.radials import RadialPaths, paths_along_radials
from geoint.radio.propagation import p452
from geoint.radio.propagation.terrestrial import GroundLoss, GroundPath

CELLS_A_BLOCK = 32_000  # so that the formulas' arrays stay in the processor's cache
_SECTORS = (8, 96)
_NEAR_STEPS = 6  # a cell this near to the site gets a whole profile of its own

Wedge = tuple[float, float]
"""The two azimuths, in radians, between which a sector lies."""


@dataclass(frozen=True, eq=False)
class LossMap:
    """The basic transmission loss to a site from each cell of a grid.

    Attributes
    ----------
    grid : MapGrid
        The cells.
    loss_db : ndarray
        The loss in dB, by row and column. It is NaN beyond the radius and where not assessed. The
        site's own cell has the loss from 1 m beside the site.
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
    site_transmits : bool
        Whether the site is the transmitter, and each cell a receiver.
    site_pattern : function, optional
        The site's gain in dBi, from arrays of the azimuth and the horizon's elevation in degrees
        (0 with another `model`). It replaces that end's fixed gain, and is taken off the loss.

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
    site_transmits: bool = False
    site_pattern: Callable[[Floats, Floats], Floats] | None = None

    def __post_init__(self) -> None:
        positive("tx_antenna_height_m", self.tx_antenna_height_m)
        positive("rx_antenna_height_m", self.rx_antenna_height_m)

    @property
    def sector_count(self) -> int:
        """How many sectors the map has. The last is the disc next to the site."""
        return 1 + int(np.clip(np.prod(self.grid.shape) // CELLS_A_BLOCK, *_SECTORS))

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
        wedges, wedge = self.sector_count - 1, None
        if index == wedges:
            cells = self._view.disc(self._near_km)
        else:
            wedge = 2 * np.pi * (index / wedges), 2 * np.pi * ((index + 1) / wedges)
            cells = self._view.sector(*wedge, self._near_km, np.inf)
        cell = cells.row * self.grid.lon.size + cells.column
        return {"cell": cell.astype(np.int32), **self._losses(cells, wedge)}

    @cached_property
    def _view(self) -> SiteView:
        return SiteView(self.grid)

    @property
    def _near_km(self) -> float:
        return _NEAR_STEPS * self.surroundings.step_km

    @property
    def _spacing_km(self) -> float:
        """How far apart the radials are at their ends."""
        return min(self.grid.cell_km, 4 * self.surroundings.step_km)

    def _losses(self, cells: Cells, wedge: Wedge | None) -> Chunk:
        loss_db = np.full(cells.row.size, np.nan, np.float32)
        if self.model is not None and loss_db.size:
            loss_db[:] = self._by_other_model(self.model, self._view, cells)
        elif wedge is None:
            paths = paths_over_terrain(self.surroundings, **self._ends(self._view, cells))
            found_db = self._loss_db(cells, paths.geometry, paths.centre_lat, paths.n0)
            loss_db[paths.assessed] = found_db[paths.assessed]
        elif loss_db.size:
            for which, (geometry, lat, n0, *_) in self._along_radials(self._view, cells, wedge):
                loss_db[which] = self._loss_db(cells.some(which), geometry, lat, n0)
        return {"loss_db": loss_db}

    def _ends(self, view: SiteView, cells: Cells) -> dict[str, Any]:
        site, cell = ("tx", "rx") if self.site_transmits else ("rx", "tx")
        return {
            f"{site}_lat": self.grid.site_lat,
            f"{site}_lon": self.grid.site_lon,
            f"{cell}_lat": view.grid.lat[cells.row],
            f"{cell}_lon": wrap_longitude(view.grid.lon[cells.column]),
            "tx_antenna_height_m": self.tx_antenna_height_m,
            "rx_antenna_height_m": self.rx_antenna_height_m,
        }

    def _by_other_model(self, model: GroundLoss, view: SiteView, cells: Cells) -> Floats:
        km, when = cells.distance_km.clip(SHORTEST_PATH_KM), self.conditions.time_percent
        path = GroundPath(km, self.frequency_ghz, when, **self._ends(view, cells))
        if self.site_pattern is None:
            return model.loss_db(path)
        level = np.zeros(cells.row.size)
        return model.loss_db(path) - self.site_pattern(np.degrees(cells.azimuth_rad), level)

    def _along_radials(
        self, view: SiteView, cells: Cells, wedge: Wedge, graze_m: float = 0.0
    ) -> Iterator[tuple[Ints, RadialPaths]]:
        """Block by block: the cells that have terrain, and their paths."""
        heights_m = self.rx_antenna_height_m, self.tx_antenna_height_m
        site_m, cell_m = heights_m[::-1] if self.site_transmits else heights_m
        for which, radial, azimuths_rad in _blocks(cells, *wedge, self._spacing_km):
            some = cells.some(which)
            assessed, paths = paths_along_radials(
                view, self.surroundings, some, radial, azimuths_rad, site_m, cell_m, graze_m
            )
            if not self.site_transmits:
                paths = paths._replace(geometry=paths.geometry.reversed())
            yield which[assessed], paths

    def _horizon_deg(self, paths: p452.PathGeometry) -> Floats:
        """The elevation in which each path leaves the site."""
        mrad = paths.tx_horizon_mrad if self.site_transmits else paths.rx_horizon_mrad
        return np.degrees(mrad / 1000)

    def _loss_db(self, cells: Cells, paths: p452.PathGeometry, lat: Floats, n0: Floats) -> Floats:
        """The loss less the gain of the site's pattern."""
        if self.site_pattern is None or not cells.row.size:
            return self._basic_loss_db(paths, lat, n0, None)
        site_dbi = self.site_pattern(np.degrees(cells.azimuth_rad), self._horizon_deg(paths))
        return self._basic_loss_db(paths, lat, n0, site_dbi) - site_dbi

    def _basic_loss_db(
        self, paths: p452.PathGeometry, lat: Floats, n0: Floats, site_dbi: Floats | float | None
    ) -> Floats:
        gains: dict[str, Any] = {"tx_gain_dbi": self.tx_gain_dbi, "rx_gain_dbi": self.rx_gain_dbi}
        if site_dbi is not None:
            gains["tx_gain_dbi" if self.site_transmits else "rx_gain_dbi"] = site_dbi
        return p452.basic_loss(
            paths, self.frequency_ghz, centre_lat=lat, n0=n0, **gains, **vars(self.conditions)
        ).loss_db


def _blocks(
    cells: Cells, start: float, stop: float, spacing_km: float
) -> Iterator[tuple[Ints, Ints, Floats]]:
    """Blocks of cells in order of radial and distance, with their radials and those azimuths.

    The corners of a sector's cells may lie outside it, so the radials go on beyond its edges.
    """
    km = cells.distance_km
    count = int(np.ceil((stop - start) * km.max() / spacing_km))
    radial = np.floor((cells.azimuth_rad - start) * (count / (stop - start)))
    order = np.argsort(radial + km / (2 * km.max()))
    points = count * km.max() / spacing_km
    blocks = max(round(km.size / CELLS_A_BLOCK), int(points / CELLS_A_BLOCK / 8), 1)
    for which in np.array_split(order, min(blocks, km.size)):
        own = radial[which]
        is_first = np.diff(own, prepend=-np.inf) > 0
        shares = (own[is_first] + 0.5) / count
        yield which, is_first.cumsum() - 1, start + shares * (stop - start)
