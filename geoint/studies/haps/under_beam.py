"""Platforms under one satellite beam: what each gives, and the layers and map that show it."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame

from geoint import shapes
from geoint.core import notices
from geoint.core.arrays import Floats
from geoint.core.wording import listed, place
from geoint.drawing.figures import Around, Features, Map, Scale
from geoint.earth.geostationary import pointing_direction, pointing_to, slot_name, slot_position_km
from geoint.earth.look import angle_between_deg, look_angles
from geoint.framework.layers import point_layer, with_results
from geoint.framework.run import Run
from geoint.methods.sf1601 import Platforms, Receiver
from geoint.methods.sf1601.interference import boresight, slot_elevation_deg
from geoint.methods.sf1601.layouts import Place
from geoint.radio.decibels import from_db
from geoint.radio.satellite_beam import SatelliteBeam
from geoint.studies.haps.wording import beam_summary, beam_words, platform_words

_CONTOURS_DB = (-3.0, -10.0, -20.0)
_OFF_THE_PLATEAU_DB = 1e-6  # a contour at Ls is the main lobe's edge, not the side lobe's
_WIDEST_REACH_DEG = 20.0  # the Earth is 17.4° across
_MOST_CONTRIBUTORS = 10
_WIDEST_FRAMED_KM2 = 2e6  # a wider outer contour may run off the map
AIM_FLAGS = ("--aim-lat", "--aim-lon")
"""What settles a result that passes at the platforms' centre and fails at another aim."""


def aim_at_centre(centre: Place) -> Place:
    """The platforms' centre as the aim point, with a note that says so."""
    notices.note(f"The beam is aimed at the platforms' centre, {place(**centre._asdict())}.")
    return centre


def aim_layer(aim: Place) -> GeoDataFrame:
    """A layer that holds one point."""
    return point_layer(DataFrame([aim._asdict()]))


def beam_layer(run: Run, beam: SatelliteBeam, slot_deg: float, aim: Place) -> GeoDataFrame:
    """The ground inside the beam's gain contours, innermost first."""
    axis = boresight(slot_deg, aim)
    roll, pitch = map(float, pointing_to(slot_deg, slot_position_km(slot_deg) + axis))
    reach = 3.5 * beam.beamwidth_deg  # past -20 dB for every Ls of S.672
    pattern = beam.pattern
    if pattern is not None:
        inside = np.flatnonzero(pattern.gains_dbi >= beam.peak_gain_dbi + min(_CONTOURS_DB))
        reach = min(1.1 * np.append(pattern.angles_deg, 180)[inside[-1] + 1], _WIDEST_REACH_DEG)

    def relative_db(*, roll_deg: Floats, pitch_deg: Floats) -> Floats:
        direction = pointing_direction(slot_deg, roll_deg=roll_deg, pitch_deg=pitch_deg)
        return beam.gain_dbi(axis, direction) - beam.peak_gain_dbi

    views = [
        shapes.view_zone(
            relative_db,
            level + _OFF_THE_PLATEAU_DB,
            step_deg=max(min(*beam.widths_deg, reach) / 4, reach / 150),
            bounds=(pitch - reach, roll - reach, pitch + reach, roll + reach),
        )
        for level in _CONTOURS_DB
    ]
    properties = {
        "name": [f"−{-level:g} dB" for level in _CONTOURS_DB],
        "relative_gain_db": list(_CONTOURS_DB),
        "slot_deg": slot_deg,
    }
    return run.zone_layer([shapes.view_to_ground(slot_deg, view) for view in views], properties)


@dataclass(frozen=True, eq=False)
class UnderBeam:
    """A table of platforms, and the satellite beam that receives them."""

    run: Run
    frame: GeoDataFrame
    platforms: Platforms
    receiver: Receiver
    slot_deg: float
    aim: Place

    @cached_property
    def shares_db(self) -> Floats:
        """The I/N from each platform alone."""
        return self.receiver.shares_db(self.platforms, self.slot_deg, self.aim)

    @cached_property
    def platform_layer(self) -> GeoDataFrame:
        """The user's table with each platform's path and share."""
        platforms, satellite_km = self.platforms, slot_position_km(self.slot_deg)
        axis, paths_km = boresight(self.slot_deg, self.aim), platforms.positions_km - satellite_km
        look = look_angles(
            satellite_km, lat=platforms.lat, lon=platforms.lon, height_km=platforms.altitude_km
        )
        powers = from_db(self.shares_db)
        results = {
            "in_sight": np.isfinite(self.shares_db),
            "satellite_elevation_deg": look.elevation_deg,
            "eirp_to_satellite_dbw_mhz": platforms.eirp_to_slot_dbw_mhz(self.slot_deg),
            "off_axis_deg": angle_between_deg(axis, paths_km),
            "satellite_gain_dbi": self.receiver.beam.gain_dbi(axis, paths_km),
            "interference_dbw_mhz": self.shares_db + self.receiver.noise_dbw_mhz,
            "share_percent": 100 * powers / (powers.sum() or 1),
        }
        return with_results(self.frame, results)

    @cached_property
    def beam_layer(self) -> GeoDataFrame:
        """The gain contours."""
        return beam_layer(self.run, self.receiver.beam, self.slot_deg, self.aim)

    @property
    def contributors(self) -> DataFrame:
        """The platforms that matter most, the first most of all."""
        seen = self.platform_layer[self.platform_layer["in_sight"]]
        columns = ["name", "lat", "lon", "off_axis_deg", "interference_dbw_mhz", "share_percent"]
        return DataFrame(seen.nlargest(_MOST_CONTRIBUTORS, "share_percent")[columns])

    @property
    def summary(self) -> dict[str, Any]:
        """The summary keys of the beam, its aim and the main contributors."""
        return {
            "slot_deg": self.slot_deg,
            "aim_lat": self.aim.lat,
            "aim_lon": self.aim.lon,
            "aim_elevation_deg": float(slot_elevation_deg(self.slot_deg, self.aim)),
            **beam_summary(self.receiver.beam),
            "contributors": self.contributors,
        }

    def map(self, title: str, subtitle: str, zones: Sequence[Features] = ()) -> Map:
        """The platforms, coloured by what they give, over the gain contours and any zones."""
        layer, levels = self.platform_layer, self.platform_layer["interference_dbw_mhz"]
        seen, hidden = layer[layer["in_sight"]], layer[~layer["in_sight"]]
        contours = self.beam_layer
        items = [*zones, Features(contours, f"Satellite gain: {listed(contours['name'])}", "beam")]
        if len(seen):
            high = float(np.ceil(levels.max()))
            scale = Scale("Interference from each platform, dB(W/MHz)", high - 30, high)
            colours = ("interference_dbw_mhz", scale)
            items.append(Features(seen, "Platforms", "transmitter", colour_by=colours))
        if len(hidden):
            items.append(Features(hidden, "Platforms hidden by the Earth", "city"))
        items.append(Features(aim_layer(self.aim), "Aim point", "aim"))
        shown = contours[(contours.index == 0) | (contours["area_km2"] < _WIDEST_FRAMED_KM2)]
        framed = [*layer.geometry, *shown.geometry, shapely.Point(self.aim[::-1])]
        framed += [zone for item in zones for zone in item.frame.geometry]
        case = (
            f"{platform_words(self.platforms)}; {beam_words(self.receiver.beam)} from "
            f"{slot_name(self.slot_deg)}, aimed at {place(**self.aim._asdict())}."
        )
        return Map(title, f"{case} {subtitle}", Around(shapely.GeometryCollection(framed)), items)
