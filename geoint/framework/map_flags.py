"""The flags that limit a study to a region and frame its maps."""

from typing import Annotated

from pydantic import AfterValidator

from geoint.earth.ellipsoid import checked_latitude, wrap_longitude
from geoint.files.reading.angles import parse_angle
from geoint.framework.parameters import Numbers, Table, parameter
from geoint.framework.reading_flags import Reading


def _extent(text: str) -> str:
    extent_bounds(text)
    return text


def extent_bounds(text: str) -> tuple[float, float, float, float]:
    """West, south, east and north from `--extent`. East is past 180 if the box crosses it."""
    if len(edges := text.split(",")) != 4:
        raise ValueError("it must be WEST,SOUTH,EAST,NORTH in degrees")
    west, east = (parse_angle(edge, axis="lon") for edge in edges[::2])
    south, north = checked_latitude([parse_angle(edge, axis="lat") for edge in edges[1::2]])
    if south >= north or west == east:
        raise ValueError("it must be WEST,SOUTH,EAST,NORTH with south below north, and a width")
    width = (east - west) % 360 or 360
    west = float(wrap_longitude(west))
    return west, float(south), west + width, float(north)


def _projection(name: str) -> str:
    from geoint.drawing.frames import checked_projection

    return name if name == "auto" else checked_projection(name)


class Mapped(Reading):
    """Region and maps"""

    within: Table | None = parameter(None, "limit the study to the polygons in this file")
    borders: Table | None = parameter(None, "countries to use in place of the bundled ones")
    extent: Annotated[Numbers, AfterValidator(_extent)] | None = parameter(
        None, "frame the maps: WEST,SOUTH,EAST,NORTH in degrees"
    )
    projection: Annotated[str, AfterValidator(_projection)] = parameter(
        "auto",
        "auto, azimuthal, orthographic, equal-earth, robinson, mercator, plate-carree, "
        "or a projected CRS such as EPSG:3035",
    )
