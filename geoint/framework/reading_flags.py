"""The flags that say how to read a table."""

from geoint.framework.parameters import Model, parameter


class Reading(Model):
    """Reading tables"""

    column: tuple[str, ...] = parameter(
        (), "name a column's header, as in lat=Sz_geo_Tx; sites:lat=Y aims at one table"
    )
    unit: tuple[str, ...] = parameter((), "give a column's unit, as in population=thousands")
    sheet: tuple[str, ...] = parameter((), "the sheet of a workbook or layer of a GIS file")
    crs: tuple[str, ...] = parameter((), "the CRS of eastings and northings, as in EPSG:27700")
    encoding: str | None = parameter(None, "a text file's encoding, as in cp1250")
    decimal: str | None = parameter(None, "a text file's decimal mark: . or ,")
