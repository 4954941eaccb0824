"""The flags that say how to read a table."""

from geoint.framework.parameters import Model, parameter


class Reading(Model):
    """Reading tables"""

    column: tuple[str, ...] = parameter(
        (),
        "the header that holds a column, as in lat=Y, or its number from the left, as in lat=#2. "
        "Write sites:lat=Y to apply it to one table only",
        metavar="NAME=HEADER",
    )
    unit: tuple[str, ...] = parameter(
        (),
        "the unit of a column whose header gives none, as in population=thousands",
        metavar="NAME=UNIT",
    )
    sheet: tuple[str, ...] = parameter(
        (), "which sheet of a workbook, layer of a GIS file or KML folder to read", metavar="NAME"
    )
    crs: tuple[str, ...] = parameter(
        (), "the coordinate system of eastings and northings, as in EPSG:27700", metavar="CODE"
    )
    encoding: str | None = parameter(
        None, "the encoding of a text file that is not UTF-8, as in cp1250", metavar="NAME"
    )
    decimal: str | None = parameter(
        None, "the decimal mark of a text file: point or comma", metavar="MARK"
    )
