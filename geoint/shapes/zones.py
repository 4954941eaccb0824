"""Exceedance zones: on a latitude-longitude grid, round a site, and as a satellite sees them."""

from functools import partial
from typing import Protocol

import numpy as np
import pyproj
import shapely
from numpy.typing import ArrayLike
from shapely.geometry.base import BaseGeometry

from geoint.core.arrays import Floats, Ints, checked, positive
from geoint.core.errors import InputError
from geoint.earth.ellipsoid import (
    EQUATORIAL_RADIUS_KM,
    Geodetic,
    checked_latitude,
    from_local_plane,
)
from geoint.earth.geostationary import (
    DISC_RADIUS_DEG,
    Pointing,
    aim_point,
    limb_km,
    pointing_to,
    slot_position_km,
)
from geoint.earth.look import look_angles
from geoint.shapes.circles import ALWAYS_SHORTEST_KM, edge_tolerance_km
from geoint.shapes.contours import Bounds, Field, contour, outline_nodes
from geoint.shapes.planar import finished, folded, merged, polygons, repaired
from geoint.shapes.rings import plane_to_ground

_VIEW_TOLERANCE_KM = 0.1  # 0.00016° from the orbit: 0.024 dB at 150 dB a degree
_LIMB_POINTS = 1440
_ROUNDING = 1e-6


class GroundLevel(Protocol):
    """A level in dB at points on the ground."""

    def __call__(self, *, lat: Floats, lon: Floats) -> Floats: ...


class ViewLevel(Protocol):
    """A level in dB for pointings from a geostationary slot."""

    def __call__(self, *, roll_deg: Floats, pitch_deg: Floats) -> Floats: ...


def grid_zone(
    *, lat: ArrayLike, lon: ArrayLike, levels: ArrayLike, threshold: float
) -> BaseGeometry:
    """The zone in which levels on a grid exceed a threshold, by linear interpolation.

    If a grid goes round the Earth but for one step, that step is filled. So is its last step to
    a pole.

    Parameters
    ----------
    lat, lon : array_like
        The grid's axes in degrees. Each may rise or fall.
    levels : array_like
        One row for each latitude. NaN and minus infinity do not exceed, and the edge runs halfway
        to them.
    threshold : float
        In the unit of the levels.

    Returns
    -------
    shapely.Geometry
        A polygon or multipolygon in longitude and latitude. It is empty if there is nothing.

    Examples
    --------
    >>> grid_zone(lat=[0, 1], lon=[0, 1], levels=[[2, 0], [2, 0]], threshold=1).bounds
    (0.0, 0.0, 0.5, 1.0)
    """
    excess = np.asarray(levels, dtype=np.float64) - checked("threshold", threshold)
    lat, lon = checked_latitude(lat), checked("lon", lon)
    if excess.ndim != 2 or excess.shape != lat.shape + lon.shape or min(excess.shape) < 2:
        raise InputError(
            f"levels has shape {excess.shape}, lat {lat.shape} and lon {lon.shape}; levels needs "
            "a row for each latitude and a column for each longitude, and at least 2 of each."
        )
    lon = lon if _is_monotonic(lon) else np.unwrap(lon, period=360)
    rows, columns = _rising("lat", lat), _rising("lon", lon)
    lat, lon, excess = _closed(lat[rows], lon[columns], excess[np.ix_(rows, columns)])

    def crossing(over: Ints, under: Ints) -> Floats:
        above, below = excess.T[tuple(over.T)], excess.T[tuple(under.T)]
        slopes = np.isfinite(above) & np.isfinite(below) & (above != below)
        share = np.full(len(over), 0.5)
        share[slopes] = above[slopes] / (above[slopes] - below[slopes])
        start, end = (np.column_stack([lon[n[:, 0]], lat[n[:, 1]]]) for n in (over, under))
        return start + share[:, None] * (end - start)

    zone = repaired(outline_nodes(excess.T > 0, crossing))
    return finished(folded(shapely.remove_repeated_points(zone)))


def _is_monotonic(axis: Floats) -> bool:
    return bool((np.diff(axis) > 0).all() or (np.diff(axis) < 0).all())


def _rising(name: str, axis: Floats) -> Ints:
    if not _is_monotonic(axis):
        raise InputError(f"The grid's {name} must rise or fall steadily, with no value twice.")
    return np.argsort(axis)


def _closed(lat: Floats, lon: Floats, excess: Floats) -> tuple[Floats, Floats, Floats]:
    """Fill the last step of a world-wide grid, in longitude and toward each pole."""
    gap = lon[0] + 360 - lon[-1]
    if gap > min(np.diff(lon).max() * (1 + 1e-3), 90):
        return lat, lon, excess
    if gap > 0:
        lon, excess = np.append(lon, lon[0] + 360), np.column_stack([excess, excess[:, 0]])
    if 0 < lat[0] + 90 <= (lat[1] - lat[0]) / 2 + _ROUNDING:
        lat, excess = np.append(-90, lat), np.vstack([excess[0], excess])
    if 0 < 90 - lat[-1] <= (lat[-1] - lat[-2]) / 2 + _ROUNDING:
        lat, excess = np.append(lat, 90), np.vstack([excess, excess[-1]])
    return lat, lon, excess


def local_zone(
    level: GroundLevel,
    threshold: float,
    *,
    lat: float,
    lon: float,
    radius_km: float,
    step_km: float,
    seed_lat: ArrayLike = (),
    seed_lon: ArrayLike = (),
) -> BaseGeometry:
    """The zone round a point in which a level exceeds a threshold.

    The level is sampled on an azimuthal equidistant grid, and more finely near the threshold.

    Parameters
    ----------
    level : GroundLevel
        A function that takes `lat` and `lon` in degrees, by keyword, and returns dB.
    threshold : float
        In the unit of the level.
    lat, lon : float
        The centre, in degrees.
    radius_km : float
        The zone is cut off at this distance from the centre, in km.
    step_km : float
        The step of the first grid, in km.
    seed_lat, seed_lon : array_like
        Known peaks, in degrees. A zone that is much smaller than a step is found only if it holds
        one of these or the centre.

    Returns
    -------
    shapely.Geometry
        A polygon or multipolygon in longitude and latitude. It is empty if there is nothing.
    """
    reach = float(checked("radius_km", positive("radius_km", radius_km), 0, ALWAYS_SHORTEST_KM - 1))

    to_ground = partial(from_local_plane, lat=lat, lon=lon)

    def on_plane(east: Floats, north: Floats) -> Floats:
        ground = to_ground(np.column_stack([east, north]))
        return level(lat=ground.lat, lon=ground.lon)

    lat, lon = float(checked_latitude(lat)), float(checked("lon", lon))
    to_plane = pyproj.Proj(proj="aeqd", ellps="WGS84", units="km", lat_0=lat, lon_0=lon)
    seeds = to_plane(np.ravel(checked("seed_lon", seed_lon)), np.ravel(checked_latitude(seed_lat)))
    field = Field(on_plane, float(checked("threshold", threshold)), (-reach, -reach, reach, reach))
    zone = contour(field, float(positive("step_km", step_km)), np.column_stack(seeds), "step_km")
    disc = shapely.Point(0, 0).buffer(reach, quad_segs=180)
    return plane_to_ground(
        zone & disc, to_ground, lat=lat, lon=lon, tolerance_km=edge_tolerance_km(step_km * 10)
    )


def view_zone(
    level: ViewLevel,
    threshold: float,
    *,
    step_deg: float,
    seeds: Pointing | None = None,
    bounds: Bounds | None = None,
) -> BaseGeometry:
    """The pointings of a geostationary satellite's beam at which a level exceeds a threshold.

    Parameters
    ----------
    level : ViewLevel
        A function that takes `roll_deg` and `pitch_deg` by keyword, and returns dB.
    threshold : float
        In the unit of the level.
    step_deg : float
        The step of the first grid, in degrees. Take a quarter to a half of the beamwidth.
    seeds : Pointing, optional
        Known peaks. Their zones are found even if they are a thousandth of a step wide.
    bounds : tuple of float, optional
        Where the zone is cut off: least pitch, least roll, greatest pitch and greatest roll, in
        degrees. The default is the Earth's disc and 1° or six steps, whichever is more.

    Returns
    -------
    shapely.Geometry
        Polygons with the pitch as x and the roll as y, on or off the Earth's disc.
    """
    step_deg = float(positive("step_deg", step_deg))
    if bounds is None:
        reach = min(DISC_RADIUS_DEG + max(1.0, 6 * step_deg), 90.0)
        bounds = (-reach, -reach, reach, reach)
    low, high = checked("bounds", bounds, -90, 90).reshape(2, 2)
    if (low >= high).any():
        raise InputError(
            f"bounds is {bounds}; it must be least pitch, least roll, most pitch, most roll."
        )
    roll_deg, pitch_deg = ((), ()) if seeds is None else seeds
    peaks = checked("seeds", np.column_stack([np.ravel(pitch_deg), np.ravel(roll_deg)]))
    field = Field(
        lambda x, y: level(roll_deg=y, pitch_deg=x), float(checked("threshold", threshold)), bounds
    )
    return contour(field, step_deg, peaks, "step_deg")


def view_to_ground(slot_deg: float, geometry: BaseGeometry) -> BaseGeometry:
    """The ground that a geostationary satellite sees within a polygon of pointings.

    Parameters
    ----------
    slot_deg : float
        The satellite's longitude, in degrees east.
    geometry : shapely.Geometry
        Polygons in degrees, with the pitch as x and the roll as y, as `view_zone` gives them.

    Returns
    -------
    shapely.Geometry
        A polygon or multipolygon in longitude and latitude. It is empty if there is nothing.
    """

    def to_ground(points: Floats) -> Geodetic:
        return aim_point(slot_deg, roll_deg=points[:, 1], pitch_deg=points[:, 0])

    # A chord 15 m inside the limb would land 14 km short of it. So the disc's chords are kept
    # just outside, where every pointing lands on the limb itself.
    limb = pointing_to(slot_deg, limb_km(slot_deg, _LIMB_POINTS))
    outside = 1 / np.cos(1.1 * np.pi / _LIMB_POINTS)
    disc = shapely.Polygon(np.column_stack([limb.pitch_deg, limb.roll_deg]) * outside)
    seen = repaired(geometry) & disc
    ground = plane_to_ground(seen, to_ground, lat=0, lon=slot_deg, tolerance_km=_VIEW_TOLERANCE_KM)
    return merged(part for part in polygons(ground) if not _lies_on_limb(slot_deg, part))


def _lies_on_limb(slot_deg: float, part: shapely.Polygon) -> bool:
    """Whether a part is only a sliver between two chords of the limb."""
    point = part.point_on_surface()
    seen = look_angles(slot_position_km(slot_deg), lat=point.y, lon=point.x)
    return bool(seen.elevation_deg < np.degrees(2 * _VIEW_TOLERANCE_KM / EQUATORIAL_RADIUS_KM))
