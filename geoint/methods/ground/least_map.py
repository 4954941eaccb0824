"""The least loss anywhere in each cell of a map, from the paths to its centre and its corners."""

from collections.abc import Iterable
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from geoint.core.arrays import Bools, Chunk, Floats, Ints
from geoint.earth.ellipsoid import wrap_longitude
from geoint.earth.surroundings import SEA
from geoint.methods.ground.cells import Cells, SiteView
from geoint.methods.ground.loss_map import CELLS_A_BLOCK, LossMap, LossMapper, Wedge
from geoint.methods.ground.paths import paths_over_terrain
from geoint.methods.ground.radials import OWN_POINTS
from geoint.methods.ground.reach import least_loss_db
from geoint.radio.propagation.p452 import PathGeometry
from geoint.radio.propagation.p452.bundle import Doubt, bundle_of
from geoint.radio.propagation.terrestrial import GroundLoss

# These four are fitted to exact paths over SRTM terrain. A guard is how far a parameter may go
# beyond its five samples, as a share of their range.
_GUARD_OF_RADIALS, _GUARD_OF_EXACT_PATHS = 0.15, 0.1
_CREST_PERCENTILE = 90  # of the ground's bends, to stand for a crest
_GRAZING_SHARE = 0.5  # of a crest's error: a smaller one can make another crest the horizon

_HALF_DIAGONAL = 0.71  # of a cell's side
_NEAR_CELLS = 12  # nearer to the site, a cell's corners lie far outside its sector
_SAMPLES = np.array([[0, -1, -1, 1, 1], [0, -1, 1, -1, 1]])  # the centre, then the corners
_GEOMETRY = len(fields(PathGeometry))  # a path has these values, and four more as in `RadialPaths`


class Squares(NamedTuple):
    """Cells of a map, or parts of cells. The unit is one cell, and a cell's centre is whole."""

    row: Floats
    column: Floats
    side: Floats

    def some(self, which: Ints | Bools | slice) -> "Squares":
        """Those that an index array, a mask or a slice chooses."""
        return Squares._make(values[which] for values in self)

    def joined(self, other: "Squares") -> "Squares":
        """These, and then the others."""
        return Squares._make(map(np.append, self, other))

    def quarters(self) -> "Squares":
        """The four parts of each, one after the other."""
        up, across = _SAMPLES[:, None, 1:] * self.side[:, None] / 4
        row, column = self.row[:, None] + up, self.column[:, None] + across
        return Squares(row.ravel(), column.ravel(), np.repeat(self.side / 2, 4))


def whole_cells(row: Ints, column: Ints) -> Squares:
    """Some cells of a map as squares."""
    return Squares(row.astype(float), column.astype(float), np.ones(row.size))


@dataclass(frozen=True, eq=False)
class LeastMap:
    """A loss map that also knows how low the loss can be between the centres of its cells."""

    centres: LossMap
    least_db: NDArray[np.float32]
    """The least loss in each cell. Where terrain is missing, that with no shielding at all."""
    lacks_terrain: Bools


@dataclass(frozen=True, eq=False)
class LeastMapper(LossMapper):
    """Computes a `LeastMap`, which takes about three times as long as a `LossMap`."""

    def least_map(self, sectors: Iterable[Chunk]) -> LeastMap:
        """Put the map together from what `sector` returned for every index."""
        loss_db, least_db = (np.full(self.grid.shape, np.nan, np.float32) for _ in range(2))
        in_radius, lacks_terrain = (np.zeros(self.grid.shape, bool) for _ in range(2))
        for sector in sectors:
            cell = sector["cell"]
            in_radius.flat[cell] = True
            loss_db.flat[cell] = sector["loss_db"]
            least_db.flat[cell] = sector["least_db"]
            lacks_terrain.flat[cell] = sector["lacks_terrain"]
        return LeastMap(LossMap(self.grid, loss_db, in_radius), least_db, lacks_terrain)

    def in_squares(self, squares: Squares, wedge: Wedge | None = None) -> Chunk:
        """`loss_db` at each square's centre, `least_db` anywhere in it, and `lacks_terrain`.

        The paths are exact, unless a wedge is given whose radials can serve them.
        """
        view, points, members = self._samples(squares, wedge)
        if self.model is not None:
            return self._least_by_other_model(self.model, view, points, members)

        values = self._path_values(view, points, wedge)
        paths, (lat, n0, *horizons_km) = PathGeometry(*values[:_GEOMETRY]), values[_GEOMETRY:]
        gain_dbi = self._highest_gain_dbi(points, members, self._horizon_deg(paths))
        unknown = np.isnan(paths.distance_km)[members]
        lacks_terrain = np.logical_or.reduce(unknown)
        loss_db, least_db = np.full((2, squares.row.size), np.nan, np.float32)
        for some in _in_blocks(~unknown[0]):
            centre = members[0, some]
            own = PathGeometry(*values[:_GEOMETRY, centre])
            loss_db[some] = self._loss_db(points.some(centre), own, lat[centre], n0[centre])
        guard, error_m = _GUARD_OF_EXACT_PATHS, 0.0
        if wedge is not None:
            guard, error_m = _GUARD_OF_RADIALS, self._crest_error_m
        own_km = (OWN_POINTS + 0.5) * self.surroundings.step_km
        doubt = Doubt(guard, error_m, own_km, self._cells_end, *horizons_km)
        for some in _in_blocks(~lacks_terrain):
            centre = members[0, some]
            bundle = bundle_of(paths, members.take(some, axis=1), doubt)
            least_db[some] = self._basic_loss_db(bundle, lat[centre], n0[centre], self._least_dbi)
        if lacks_terrain.any():
            nearest_km = points.distance_km[members[0]]
            nearest_km -= _HALF_DIAGONAL * self.grid.cell_km * squares.side
            unshielded_db = least_loss_db(
                nearest_km[lacks_terrain], self.frequency_ghz, self.conditions
            )
            least_db[lacks_terrain] = unshielded_db
        least_db = np.fmin(least_db - gain_dbi, loss_db).astype(np.float32)
        return {"loss_db": loss_db, "least_db": least_db, "lacks_terrain": lacks_terrain}

    def places(self, row: Floats, column: Floats) -> tuple[Floats, Floats]:
        """The latitudes of some rows and the longitudes of some columns, whole or not."""
        lat, lon = self.grid.lat, self.grid.lon
        rows_lat = lat[0] + row * (lat[-1] - lat[0]) / (lat.size - 1)
        return rows_lat.clip(-90, 90), lon[0] + column * (lon[-1] - lon[0]) / (lon.size - 1)

    @cached_property
    def _view(self) -> SiteView:
        """Every cell that has any part within the radius."""
        radius_km = self.grid.radius_km + _HALF_DIAGONAL * self.grid.cell_km
        return SiteView(replace(self.grid, radius_km=radius_km))

    @property
    def _near_km(self) -> float:
        return max(super()._near_km, _NEAR_CELLS * self.grid.cell_km)

    @property
    def _spacing_km(self) -> float:
        """A cell's five samples must not all follow the same one or two radials."""
        return super()._spacing_km / (2 if self._crest_error_m else 1)

    @cached_property
    def _crest_error_m(self) -> float:
        """By how much a profile can miss a crest here. A radial's points are not a path's own, and
        the five samples share their radials, so their range does not show this."""
        step_km = self.surroundings.step_km
        profiles = self.surroundings.radials(
            lat=self.grid.site_lat,
            lon=self.grid.site_lon,
            azimuth_deg=np.arange(0, 360, 5),
            step_km=step_km,
            count=int(self.grid.radius_km / step_km) + 3,
        )
        bend_m = np.abs(np.diff(profiles.height_m + profiles.clutter_m, n=2)) / 2
        bend_m = bend_m[np.isfinite(bend_m) & (profiles.zone[:, 1:-1] != SEA)]
        return float(np.percentile(bend_m, _CREST_PERCENTILE)) if bend_m.size else 0.0

    @property
    def _cells_end(self) -> str:
        return "rx" if self.site_transmits else "tx"

    @property
    def _least_dbi(self) -> float | None:
        """A low gain for the site, which gives troposcatter the least coupling loss."""
        return None if self.site_pattern is None else -100.0

    def _losses(self, cells: Cells, wedge: Wedge | None) -> Chunk:
        if not cells.row.size:
            return dict.fromkeys(("loss_db", "least_db", "lacks_terrain"), np.empty(0))
        return self.in_squares(whole_cells(cells.row, cells.column), wedge)

    def _samples(self, squares: Squares, wedge: Wedge | None) -> tuple[SiteView, Cells, Ints]:
        """Each point once, on a grid of their own; and the five points of each square."""
        unit = squares.side.min() / 2
        row, column = (
            np.round((middle + offsets[:, None] * squares.side / 2 + 0.5) / unit).astype(np.int64)
            for middle, offsets in zip(squares[:2], _SAMPLES, strict=True)
        )
        rows, columns = (
            np.arange(row.min(), row.max() + 1),
            np.arange(column.min(), column.max() + 1),
        )
        keys = (row - rows[0]) * columns.size + column - columns[0]
        distinct, members = np.unique(keys, return_inverse=True)
        lat, lon = self.places(rows * unit - 0.5, columns * unit - 0.5)
        view = SiteView(replace(self.grid, lat=lat, lon=lon))
        middle_rad = np.pi if wedge is None else sum(wedge) / 2
        points = view.cells(*np.divmod(distinct, columns.size), middle_rad)
        return view, points, members.reshape(keys.shape)

    def _least_by_other_model(
        self, model: GroundLoss, view: SiteView, points: Cells, members: Ints
    ) -> Chunk:
        level_deg = np.zeros(points.row.size)
        loss_db = self._by_other_model(model, view, points)
        # The site's gain is in these losses. Only it is taken to have a peak between the samples.
        basic_db = loss_db + self._gain_dbi(points.azimuth_rad, level_deg)
        least_db = basic_db[members].min(axis=0) - self._highest_gain_dbi(
            points, members, level_deg
        )
        lacks_terrain = np.zeros(least_db.size, bool)
        return {
            "loss_db": loss_db[members[0]],
            "least_db": least_db,
            "lacks_terrain": lacks_terrain,
        }

    def _path_values(self, view: SiteView, points: Cells, wedge: Wedge | None) -> NDArray[Any]:
        """A column for the path to each point. It is NaN if the path lacks terrain."""
        values = np.full((_GEOMETRY + 4, points.row.size), np.nan, np.float32)
        if wedge is None:
            paths = paths_over_terrain(self.surroundings, **self._ends(view, points))
            geometry = vars(paths.geometry)
            horizon_km = geometry[f"{self._cells_end}_horizon_km"]
            more = paths.centre_lat, paths.n0, horizon_km, horizon_km
            found = np.array([*geometry.values(), *more])
            values[:, paths.assessed] = found[:, paths.assessed]
        else:
            graze_m = _GRAZING_SHARE * self._crest_error_m
            for which, along in self._along_radials(view, points, wedge, graze_m):
                values[:, which] = [*vars(along.geometry).values(), *along[1:]]
        return values

    def _gain_dbi(self, azimuth_rad: Floats, horizon_deg: Floats) -> Floats:
        if self.site_pattern is None:
            return np.zeros(azimuth_rad.size)
        return self.site_pattern(np.degrees(azimuth_rad) % 360, horizon_deg)

    def _highest_gain_dbi(self, points: Cells, members: Ints, horizon_deg: Floats) -> Floats:
        """The site's gain towards each square."""
        if self.site_pattern is None:
            return np.zeros(members.shape[1])
        gain_dbi = self._gain_dbi(points.azimuth_rad, horizon_deg)[members]
        highest_dbi = gain_dbi.max(axis=0)
        # A narrow beam can pass between the samples, so its axis is tried as well.
        turn_deg = wrap_longitude(np.degrees(points.azimuth_rad - self._axis_rad))[members]
        crossed = (turn_deg.min(axis=0) <= 0) & (turn_deg.max(axis=0) >= 0)
        crossed &= np.abs(turn_deg).min(axis=0) < 90
        if crossed.any():
            horizons_deg = horizon_deg[members[:, crossed]].ravel()
            on_axis_dbi = self._gain_dbi(np.full(horizons_deg.size, self._axis_rad), horizons_deg)
            on_axis_dbi = on_axis_dbi.reshape(len(members), -1).max(axis=0)
            highest_dbi[crossed] = np.maximum(highest_dbi[crossed], on_axis_dbi)
        return highest_dbi

    @cached_property
    def _axis_rad(self) -> float:
        azimuth_rad = np.radians(np.arange(0, 360, 0.02))
        gain_dbi = self._gain_dbi(azimuth_rad, np.full(azimuth_rad.size, np.nan))
        return float(azimuth_rad[gain_dbi.argmax()])


def _in_blocks(chosen: Bools) -> list[Ints]:
    positions = np.flatnonzero(chosen)
    return [positions[i : i + CELLS_A_BLOCK] for i in range(0, positions.size, CELLS_A_BLOCK)]
