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
from geoint.framework.layers import point_layer
from geoint.framework.map_flags import Mapped
from geoint.framework.parameters import parameter
from geoint.framework.result import Result
from geoint.framework.run import Run
from geoint.framework.study import study
from geoint.framework.unused import changed, refuse_unused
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
    planes: int = parameter(1, "planes of a Walker constellation in this circular orbit", ge=1)
    satellites_per_plane: int = parameter(1, "satellites in each plane", ge=1)
    phasing_deg: float = parameter(0.0, "how far each plane leads the last, degrees")
    walker: Literal["delta", "star"] = parameter("delta", "nodes spread over 360°, or over 180°")


@study(GeoTrack, example="geoint geo track --orbit iss --days 0.5")
def geo_track(p: GeoTrack, run: Run) -> Result:
    """Ground tracks of an ideal orbit, a Walker constellation, or a TLE or OMM file's satellites.

    With no orbit given, it is the space station's. Tracks are split at 180°. --within cuts the
    lines and the table of positions to its polygons.
    """
    orbits = _satellites(p, run)
    seconds = _times(p, run, orbits)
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
    verdict = f"{who}: between {south} and {north} over {span(days)}"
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


def _satellites(p: GeoTrack, run: Run) -> Orbits:
    if isinstance(p.orbit, Path) or p.apogee_km is not None:
        refuse_unused(p, run, _WALKER, "here: a Walker constellation is ideal and circular")
    if p.planes == 1:
        refuse_unused(p, run, ["phasing_deg", "walker"], "without --planes above 1")
    orbits = p.satellites(run, (p.days or 0.0) * DAY_S)
    if isinstance(orbits, ElementSets):
        return (
            orbits
            if p.days
            else orbits.for_run(
                orbits.period_s.max(), start=orbits.start, max_age_days=p.max_age_days
            )
        )
    if not changed(p, _WALKER):
        return orbits
    planes = KeplerOrbits.walker(
        altitude_km=orbits.semi_major_axis_km[0] - EQUATORIAL_RADIUS_KM,
        inclination_deg=orbits.inclination_deg[0],
        node_lon_deg=p.node_lon_deg,
        planes=p.planes,
        satellites_per_plane=p.satellites_per_plane,
        phasing_deg=p.phasing_deg,
        pattern=p.walker,
    )
    return replace(planes, mean_anomaly_deg=planes.mean_anomaly_deg + p.phase_deg)


def _times(p: GeoTrack, run: Run, orbits: Orbits) -> Floats:
    """Even steps from the start, and the end of the run."""
    turn_s = min((orbits.period_s * (1 - orbits.eccentricity) ** 1.5).min(), DAY_S)  # at perigee
    days = p.days or float(orbits.period_s.max()) / DAY_S
    step_s = p.step_s or float(max(turn_s // _STEPS_PER_TURN, 1))
    run.resolve(days=days, step_s=step_s)
    if step_s * _FEWEST_STEPS_PER_TURN > turn_s:
        raise InputError(
            f"--step-s is {step_s:g}; a line through so few points would not be the track. "
            f"It must be at most {turn_s // _FEWEST_STEPS_PER_TURN:g}."
        )
    limits.ROWS.check(
        len(orbits) * days * DAY_S / step_s,
        "The table of positions",
        "Shorten --days, lengthen --step-s or choose with --satellite.",
    )
    steps = max(np.ceil(round(days * DAY_S / step_s, 6)), 1)
    return np.append(np.arange(steps) * step_s, days * DAY_S)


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
