"""Earth-fixed geometry on WGS 84. Every function takes scalars or arrays, which broadcast."""

from typing import TYPE_CHECKING

from geoint.core.lazy import lazy_members

if TYPE_CHECKING:
    from geoint.earth.agglomerations import city_radius_km, hub_count
    from geoint.earth.ellipsoid import (
        Geodetic,
        RayHit,
        destination,
        earth_blocks,
        ecef_to_geodetic,
        geodetic_to_ecef,
        ground_distance_km,
        ray_to_ellipsoid,
    )
    from geoint.earth.geostationary import (
        Pointing,
        aim_point,
        pointing_direction,
        pointing_to,
        slot_position_km,
    )
    from geoint.earth.horizon import Horizons
    from geoint.earth.look import LookAngles, angle_between_deg, look_angles
    from geoint.earth.orbits import ElementSets, KeplerOrbits, States
    from geoint.earth.refraction import apparent_elevation_deg, horizon_elevation_deg, is_visible
    from geoint.earth.surface import Surface
    from geoint.earth.surroundings import Profiles, RefractivityMaps, Surroundings
else:
    __getattr__, __dir__ = lazy_members(
        __name__,
        "ellipsoid",
        "look",
        "refraction",
        "agglomerations",
        "geostationary",
        "horizon",
        "orbits",
        "surface",
        "surroundings",
    )

__all__ = [
    "ElementSets",
    "Geodetic",
    "Horizons",
    "KeplerOrbits",
    "LookAngles",
    "Pointing",
    "Profiles",
    "RayHit",
    "RefractivityMaps",
    "States",
    "Surface",
    "Surroundings",
    "aim_point",
    "angle_between_deg",
    "apparent_elevation_deg",
    "city_radius_km",
    "destination",
    "earth_blocks",
    "ecef_to_geodetic",
    "geodetic_to_ecef",
    "ground_distance_km",
    "horizon_elevation_deg",
    "hub_count",
    "is_visible",
    "look_angles",
    "pointing_direction",
    "pointing_to",
    "ray_to_ellipsoid",
    "slot_position_km",
]
