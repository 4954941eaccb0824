"""`geoint geo track`: ground tracks."""

from dataclasses import replace
from pathlib import Path
from typing import Literal

import numpy as np
import shapely
from geopandas import GeoDataFrame
from pandas import DataFrame

from geoint import shapes
from geoint.core import limits, notices
from geoint.core.arrays import Floats
from geoint.core.errors import InputError
from geoint.core.wording import counted, span
from geoint.drawing.figures import Features, Map, World
from geoint.earth.ellipsoid import EQUATORIAL_RADIUS_KM, Geodetic, ecef_to_geodetic
from geoint.earth.orbits import ElementSets, KeplerOrbits, Orbits
from geoint.earth.orbits.states import DAY_S
from geoint.framework.flags import UnusedWhen, rules
from geoint.framework.layers import point_layer
from geoint.framework.map_flags import Mapped
from geoint.framework.parameters import parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.studies.common.orbits import Orbit, start_utc, utc_column

_WALKER = ("planes", "satellites_per_plane", "phasing_deg", "walker")
_STEPS_PER_TURN = 180  # keeps a low orbit's line within 2 km of its track
_FEWEST_STEPS_PER_TURN = 8
_MOST_NAMED = 12


class GeoTrack(Orbit, Mapped):
    """The tracks"""

    days: float | None = parameter(
        None,
        "length of the run, days (default: one orbit of the slowest satellite)",
        gt=0,
        le=36_600,
    )
    step_s: float | None = parameter(
        None, "time between points, s (default: 2° of the fastest satellite's orbit)", gt=0
    )
    planes: int = parameter(1, "number of planes, to make a Walker constellation", ge=1)
    satellites_per_plane: int = parameter(1, "number of satellites in each plane", ge=1)
    phasing_deg: float = parameter(0.0, "phase difference between neighbouring planes, degrees")
    walker: Literal["delta", "star"] = parameter(
        "delta", "delta spreads the planes' nodes over 360°, and star over 180°"
    )

    flag_rules = rules(
        UnusedWhen(
            _WALKER,
            lambda p: isinstance(p.orbit, Path) or p.apogee_km is not None,
            "here: a Walker constellation is ideal and circular",
        ),
        UnusedWhen(("phasing_deg", "walker"), lambda p: p.planes == 1, "without --planes above 1"),
    )

    def constellation(self, run: Run) -> Orbits:
        """The satellites of the orbit flags, or a Walker constellation in that orbit."""
        orbits = self.satellites(run, (self.days or 0.0) * DAY_S)
        if isinstance(orbits, ElementSets):
            return (
                orbits
                if self.days
                else orbits.for_run(
                    orbits.period_s.max(), start=orbits.start, max_age_days=self.max_age_days
                )
            )
        if not run.flags.changed(_WALKER):
            return orbits
        planes = KeplerOrbits.walker(
            altitude_km=orbits.semi_major_axis_km[0] - EQUATORIAL_RADIUS_KM,
            inclination_deg=orbits.inclination_deg[0],
            node_lon_deg=self.node_lon_deg,
            planes=self.planes,
            satellites_per_plane=self.satellites_per_plane,
            phasing_deg=self.phasing_deg,
            pattern=self.walker,
        )
        return replace(planes, mean_anomaly_deg=planes.mean_anomaly_deg + self.phase_deg)

    def times(self, run: Run, orbits: Orbits) -> Floats:
        """Even steps from the start, and the end of the run."""
        turn_s = min(
            (orbits.period_s * (1 - orbits.eccentricity) ** 1.5).min(), DAY_S
        )  # at perigee
        days = self.days or float(orbits.period_s.max()) / DAY_S
        step_s = self.step_s or float(max(turn_s // _STEPS_PER_TURN, 1))
        run.resolve(days=days, step_s=step_s)
        if step_s * _FEWEST_STEPS_PER_TURN > turn_s:
            raise InputError(
                f"--step-s is {step_s:g}, which gives too few points to follow the track. "
                f"It must be at most {turn_s // _FEWEST_STEPS_PER_TURN:g}."
            )
        limits.ROWS.check(
            len(orbits) * days * DAY_S / step_s,
            "The table of positions",
            "Shorten --days, lengthen --step-s or choose with --satellite.",
        )
        steps = max(np.ceil(round(days * DAY_S / step_s, 6)), 1)
        return np.append(np.arange(steps) * step_s, days * DAY_S)


@study(
    GeoTrack,
    example="geoint geo track --orbit iss --days 0.5",
    main=("orbit", "satellite", "days", "altitude_km", "inclination_deg", "planes"),
)
def geo_track(p: GeoTrack, run: Run) -> Result:
    """Draw the ground tracks of an orbit, a Walker constellation, or a TLE or OMM file.

    If you give no orbit, the space station's is used. Tracks are split at 180°. --within cuts the
    tracks and the table of positions to its polygons.
    """
    orbits = p.constellation(run)
    seconds = p.times(run, orbits)
    below = ecef_to_geodetic(orbits.states(seconds).position_km)
    satellites = _described(orbits, below)
    lines = [
        shapes.split_line(lat=lat, lon=lon) for lat, lon in zip(below.lat, below.lon, strict=True)
    ]
    tracks = GeoDataFrame(satellites, geometry=lines, crs="EPSG:4326")
    starts = point_layer(satellites.assign(lat=below.lat[:, 0], lon=below.lon[:, 0]))
    positions = DataFrame(
        {
            "name": np.repeat(np.array(orbits.names, dtype=object), len(seconds)),
            "time_s": np.tile(seconds, len(orbits)),
            **{k: v * len(orbits) for k, v in utc_column("time", orbits, seconds).items()},
            "lat": below.lat.ravel(),
            "lon": below.lon.ravel(),
            "altitude_km": below.height_km.ravel(),
        }
    )
    if run.within is not None:
        tracks = tracks.set_geometry([_cut(line, run.within) for line in lines], crs=tracks.crs)
        starts = starts[starts.intersects(run.within)]
        positions = positions[shapely.intersects_xy(run.within, positions["lon"], positions["lat"])]
        if tracks.is_empty.all():
            notices.warn("No track crosses --within.")
    tracks = tracks[~tracks.is_empty].reset_index(drop=True)

    days, start = seconds[-1] / DAY_S, start_utc(orbits)
    who = orbits.names[0] if len(orbits) == 1 else counted(len(orbits), "satellite")
    south, north = _latitude(below.lat.min()), _latitude(below.lat.max())
    verdict = f"The ground track of {who} lies between {south} and {north} over {span(days)}"
    names = "name" if isinstance(orbits, ElementSets) and len(orbits) <= _MOST_NAMED else None
    return Result(
        verdict,
        {"days": days, "start_utc": start, "satellites": satellites},
        layers={"tracks": tracks},
        tables={"positions": positions},
        brief=satellites,
        figures={
            "map": Map(
                verdict,
                f"By SGP4, from {start[:16].replace('T', ' ')} UTC"
                if start
                else "Ideal orbits with J2 precession",
                World(),
                [
                    Features(tracks, "Ground track", "track"),
                    Features(starts, "At the start", "satellite", names=names),
                ],
            )
        },
    )


def _described(orbits: Orbits, track: Geodetic) -> DataFrame:
    numbers = {"number": orbits.numbers} if isinstance(orbits, ElementSets) else {}
    return DataFrame(
        {
            "name": orbits.names,
            **numbers,
            "period_s": orbits.period_s,
            "inclination_deg": orbits.inclination_deg,
            "min_altitude_km": track.height_km.min(axis=1),
            "max_altitude_km": track.height_km.max(axis=1),
        }
    )


def _cut(line: shapely.Geometry, region: shapely.Geometry) -> shapely.MultiLineString:
    """The stretches of a line inside a region, without the points where it only touches."""
    return shapely.MultiLineString(
        [part for part in shapes.parts(line & region) if part.length > 0]
    )


def _latitude(lat: float) -> str:
    return f"{abs(lat):.1f}° {'S' if lat < 0 else 'N'}"
