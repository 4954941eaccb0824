"""Bundled tables: countries, administrations, maps, agglomerations and radio astronomy sites.

NOTICE, beside this file, gives sources and licences; data/build_tables.py rebuilds the tables.
"""

from geoint.data.codes import administration_symbol, country_code
from geoint.data.detail import MapDetail, map_detail
from geoint.data.tables import CAVEATS as CAVEATS
from geoint.data.tables import CREDITS as CREDITS
from geoint.data.tables import Scale as Scale
from geoint.data.tables import (
    administrations,
    agglomerations,
    countries,
    land,
    radio_astronomy_sites,
    territories,
)

__all__ = [
    "MapDetail",
    "Scale",
    "administration_symbol",
    "administrations",
    "agglomerations",
    "countries",
    "country_code",
    "land",
    "map_detail",
    "radio_astronomy_sites",
    "territories",
]
