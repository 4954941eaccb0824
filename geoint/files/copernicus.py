"""The Copernicus DEM's tiles: their names, their addresses and the credit that they require.

The addresses and the wording of the notices are second-hand: they are as other users quote them.
"""

import re
from typing import NamedTuple

NOTICE = (
    "© DLR e.V. 2010-2014 and © Airbus Defence and Space GmbH 2014-2018 provided under COPERNICUS "
    "by the European Union and ESA; all rights reserved."
)
SERVER = "https://copernicus-dem-{resolution}m.s3.amazonaws.com"
_PRODUCTS = {30: "Copernicus WorldDEM-30", 90: "Copernicus WorldDEM™-90"}
_NAME = re.compile(r"copernicus_dsm_(?:cog_)?([13])0_", re.IGNORECASE)


class Tile(NamedTuple):
    """One square of 1°, by its south-west corner, in the model of 30 or 90 m."""

    lat: int
    lon: int
    resolution_m: int

    @property
    def name(self) -> str:
        """The file's name without `.tif`. The number in it is the cell in tenths of a second."""
        north = f"{'S' if self.lat < 0 else 'N'}{abs(self.lat):02d}"
        east = f"{'W' if self.lon < 0 else 'E'}{abs(self.lon):03d}"
        return f"Copernicus_DSM_COG_{self.resolution_m // 3}_{north}_00_{east}_00_DEM"

    def url(self, server: str | None = None) -> str:
        """Its address on a server, in which `{resolution}` stands for 30 or 90."""
        root = (server or SERVER).replace("{resolution}", str(self.resolution_m)).rstrip("/")
        return f"{root}/{self.name}/{self.name}.tif"


def credit_for(file_name: str) -> str | None:
    """The notice for a result that rests on this file; None if it is not a Copernicus tile."""
    match = _NAME.match(file_name)
    return f"produced using {_PRODUCTS[30 * int(match[1])]} {NOTICE}" if match else None


def credit_file() -> str:
    """The notices, as the text of a file that stays with the tiles."""
    lines = ["These tiles are from the Copernicus DEM.", "", NOTICE]
    for resolution_m, product in _PRODUCTS.items():
        lines += [
            "",
            f"A result that is made from the {resolution_m} m tiles must say:",
            f"produced using {product} {NOTICE}",
            "If you pass them on, you must also say:",
            "The organisations in charge of the Copernicus programme by law or by delegation do "
            f"not incur any liability for any use of the {product}",
        ]
    return "\n".join([*lines, ""])
