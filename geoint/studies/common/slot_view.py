"""What a geostationary satellite receives as its beam moves: peaks, zones, field and plot."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property, partial
from typing import Any

import numpy as np
import pandas as pd
import shapely
from geopandas import GeoDataFrame
from numpy.typing import ArrayLike

from geoint import shapes
from geoint.core.arrays import Floats
from geoint.drawing.figures import Around, Field, Plot, Scale, View, World
from geoint.drawing.satellite_eye import draw_satellite_eye
from geoint.earth import geostationary as gso
from geoint.earth.ellipsoid import geodetic_to_ecef, ground_distance_km
from geoint.earth.look import unit_vector
from geoint.framework.parameters import parameter
from geoint.framework.run import Run
from geoint.radio.beam_sum import Sources
from geoint.radio.decibels import from_db
from geoint.radio.peak import Peaks, find_peaks
from geoint.radio.satellite_beam import SatelliteBeam
from geoint.shapes.circles import slot_footprint

SIDE_LOBE_DB = parameter(-20.0, "S.672 side-lobe level Ls: -10 (a shaped beam), -20, -25 or -30 dB")
WORST_CASE_DB = parameter(
    3.0,
    "a worst-case region holds the aim points whose level is this close to the peak, dB",
    gt=0,
    le=30,
)

_NAMED_SHARE = 0.05  # a source that gives less of a peak's power is not named as its cause
_MOST_NAMED = 5
_CONTEXT_KM, _NEIGHBOURS_KM = 1200.0, 5000.0
_SEEN_DEG = 82.0  # the ground in sight of a slot reaches 81.3° from the point below it


@dataclass(frozen=True, eq=False)
class SlotView:
    """Named sources, a slot and a beam. Levels are on the scale of `sources.isotropic_db`."""

    slot_deg: float
    sources: Sources
    beam: SatelliteBeam
    names: np.ndarray

    def level(self, *, roll_deg: ArrayLike, pitch_deg: ArrayLike) -> Floats:
        """The sum at pointings."""
        aims = gso.pointing_direction(self.slot_deg, roll_deg=roll_deg, pitch_deg=pitch_deg)
        return self.sources.sum_db(self.beam, aims)

    def pointing(self, direction: Floats) -> gso.Pointing:
        """Roll and pitch of ECEF directions from the slot."""
        return gso.pointing_to(self.slot_deg, gso.slot_position_km(self.slot_deg) + direction)

    @cached_property
    def peaks(self) -> Peaks:
        """Every local maximum, highest first."""
        return find_peaks(self.sources, self.beam)

    @property
    def peak_db(self) -> float:
        """The highest level at any pointing; minus infinity with nothing in sight."""
        return float(self.peaks.levels_db.max(initial=-np.inf))

    def worst_aim(self) -> dict[str, float]:
        """The summary keys of the highest peak's pointing; NaN with nothing in sight."""
        found = [np.nan] * 4
        for boresight in self.peaks.boresights[:1]:
            roll, pitch = self.pointing(boresight)
            ground = gso.aim_point(self.slot_deg, roll_deg=roll, pitch_deg=pitch)
            found = [float(value) for value in (roll, pitch, ground.lat, ground.lon)]
        return dict(zip(("roll_deg", "pitch_deg", "peak_lat", "peak_lon"), found, strict=True))

    def contributors(self, boresight: Floats) -> pd.DataFrame:
        """The sources that give most at a pointing: `name`, `level_db` and `share_percent`, indexed
        by their place among the sources."""
        levels = self.sources.levels_db(self.beam, boresight)
        order = np.argsort(-levels, kind="stable")[: min(_MOST_NAMED, np.isfinite(levels).sum())]
        power = from_db(levels - levels.max())
        columns = {
            "name": self.names,
            "level_db": levels,
            "share_percent": 100 * power / power.sum(),
        }
        return pd.DataFrame({name: values[order] for name, values in columns.items()}, index=order)

    def zone(self, threshold: float) -> shapely.Geometry:
        """The pointings over a threshold, on the Earth's disc or off it; x is pitch and y roll."""
        if not self.peak_db > threshold:
            return shapely.Polygon()
        seeds = self.pointing(self.peaks.boresights[self.peaks.levels_db > threshold])
        step_deg = min(*self.beam.widths_deg, 2.0) / 2
        return shapes.view_zone(self.level, threshold, step_deg=step_deg, seeds=seeds)

    def zone_layer(
        self, run: Run, threshold: float, *, unit: str, causes: str, zone: Any = None
    ) -> GeoDataFrame:
        """The ground aim points over a threshold: a feature for each separate region, worst first,
        with its peak and the sources that cause it.

        `unit` ends the names of the levels, and `causes` is the column that names the sources.
        `zone` saves finding `self.zone(threshold)` again.
        """
        regions = shapes.parts(self.zone(threshold) if zone is None else zone)
        rows = [self._region_peak(region) for region in regions]
        columns = ["peak_lat", "peak_lon", f"peak_{unit}", causes]
        table = pd.DataFrame(rows, columns=columns).astype(dict.fromkeys(columns[:3], float))
        table.insert(0, f"threshold_{unit}", threshold)
        table.insert(0, "slot_deg", self.slot_deg)
        ground = [run.clip(shapes.view_to_ground(self.slot_deg, region)) for region in regions]
        layer = run.zone_layer(ground, table)
        return layer.sort_values(f"peak_{unit}", ascending=False, ignore_index=True)

    def _region_peak(self, region: shapely.Geometry) -> tuple[float, float, float, str]:
        roll, pitch = self._peak_pointings
        inside = np.flatnonzero(shapely.intersects_xy(region, pitch, roll))[:1]
        if not len(inside):  # the region is made by side lobes, and holds no peak
            (pitch, roll), inside = np.array(region.point_on_surface().xy), np.array([0])
        aim = {"roll_deg": roll[inside[0]], "pitch_deg": pitch[inside[0]]}
        ground = gso.aim_point(self.slot_deg, **aim)
        causes = self.contributors(gso.pointing_direction(self.slot_deg, **aim))
        named = causes["share_percent"] >= min(100 * _NAMED_SHARE, causes["share_percent"].max())
        names = "; ".join(map(str, causes["name"][named]))
        return float(ground.lat), float(ground.lon), float(self.level(**aim)), names

    @cached_property
    def _peak_pointings(self) -> gso.Pointing:
        return self.pointing(self.peaks.boresights)

    def field(self, scale: Scale, step_deg: float = 0.25) -> Field:
        """The level against the ground aim point, wherever the slot is above the horizon."""
        lat = np.arange(-_SEEN_DEG, _SEEN_DEG + step_deg / 2, step_deg)
        lon = self.slot_deg + lat
        ground_km = geodetic_to_ecef(lat=lat[:, None], lon=lon)
        aims = unit_vector(gso.slot_position_km(self.slot_deg) - ground_km)
        seen = np.vecdot(aims, unit_vector(ground_km)) > -np.radians(step_deg)
        levels = np.full(seen.shape, np.nan)
        levels[seen] = self.sources.sum_db(self.beam, -aims[seen])
        disc = slot_footprint(self.slot_deg)
        return Field(lat, lon, levels, scale, disc)

    def ground_view(self, zones: Collection[shapely.Geometry]) -> View:
        """A map's view of the first of some zones, and its neighbours. Others go into insets.

        Most zones lie near the edge of what the satellite sees, where its own view would squeeze
        them into thin lines.
        """
        if not len(parts := np.array(list(zones), dtype=object)):
            return World(self.slot_deg)
        lon, lat = shapely.get_coordinates(shapely.point_on_surface(parts)).T
        near = ground_distance_km(lat=lat, lon=lon, to_lat=lat[0], to_lon=lon[0]) < _NEIGHBOURS_KM
        context = shapes.geodesic_circle(lat=lat[0], lon=lon[0], radius_km=_CONTEXT_KM)
        return Around(shapely.GeometryCollection([*parts[near], context]))

    def eye_plot(self, title: str, subtitle: str, scale: Scale, zone: shapely.Geometry) -> Plot:
        """The satellite's-eye plot of level against roll and pitch."""
        peak = self.pointing(self.peaks.boresights[:1])
        margin_deg = max(0.8, min(self.beam.beamwidth_deg, 3.0))
        draw = partial(draw_satellite_eye, self.slot_deg, self.level, margin_deg, scale, zone, peak)
        return Plot(title, subtitle, draw, height_in=7.4)
