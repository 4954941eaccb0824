"""The formats that `--format` adds to a result folder."""

from collections.abc import Iterable

from geoint.core.errors import InputError, nearest_spelling

FORMATS = ("gpkg", "kml", "kmz", "shp", "geotiff", "xlsx", "svg", "pdf")
_OTHER_NAMES = {"geopackage": "gpkg", "shapefile": "shp", "tif": "geotiff", "tiff": "geotiff"}
_ALWAYS_WRITTEN = {"geojson", "json", "csv", "png", "html"}


def checked_formats(names: Iterable[str] | str, *, maps: bool) -> list[str]:
    """The formats asked for, each once. A name may hold several, with commas between."""
    joined = names if isinstance(names, str) else ",".join(names)
    words = [word.strip(" .").lower() for word in joined.split(",") if word.strip()]
    formats = [_OTHER_NAMES.get(word, word) for word in words if word not in _ALWAYS_WRITTEN]
    for name in formats:
        if name not in FORMATS:
            raise InputError(
                f"--format is {name!r}; it must be one of {', '.join(FORMATS)}."
                + nearest_spelling(name, FORMATS)
            )
        if name in ("svg", "pdf") and not maps:
            raise InputError(
                f"--format {name} is for maps, and --no-maps draws none. Give only one."
            )
    return list(dict.fromkeys(formats))
