"""Loaders of the bundled tables. Each reads its file once and hands out copies."""

from functools import cache
from importlib import resources
from typing import Literal, get_args

import geopandas as gpd
import pandas as pd
import shapely

from geoint.core.errors import InputError

Scale = Literal["50m", "110m"]

CREDITS = {
    "countries": "Borders and coasts: Natural Earth",
    "agglomerations": "Cities: Natural Earth populated places 2.0, suburbs merged",
    "radio_astronomy_sites": "Sites: casacore, CASA, PINT and EVN Observation Planner",
}
CAVEATS = {
    "countries": (
        "The bundled borders are generalised, so they can be kilometres out, "
        "and they imply no position on any territory."
    ),
    "agglomerations": (
        "The bundled populations date from about 2007. Most cities have grown since, "
        "so levels computed from them are likely to be low."
    ),
    "radio_astronomy_sites": (
        "The bundled sites are a convenience list, not the ITU's register: it is incomplete, "
        "and makes no claim that a site observes at 49 GHz."
    ),
}


@cache
def read_table(filename: str) -> pd.DataFrame:
    """The one shared copy of a table. No text counts as missing: NA is Namibia."""
    with resources.files("geoint.data").joinpath(filename).open("rb") as file:
        compression = "gzip" if filename.endswith(".gz") else None
        return pd.read_csv(file, compression=compression, encoding="utf-8", na_filter=False)


def _polygons(layer: str, scale: Scale) -> gpd.GeoDataFrame:
    if scale not in get_args(Scale):
        raise InputError(f"scale is {scale!r}; it must be '50m' or '110m'.")
    return _read_polygons(f"{layer}_{scale}.csv.gz")


@cache
def _read_polygons(filename: str) -> gpd.GeoDataFrame:
    table = read_table(filename)
    geometry = shapely.from_wkt(table["geometry"].to_numpy())
    return gpd.GeoDataFrame(table.drop(columns="geometry"), geometry=geometry, crs="EPSG:4326")


def countries(scale: Scale = "50m") -> gpd.GeoDataFrame:
    """Countries and territories: `name`, `iso_a2`, `iso_a3` and `geometry`.

    Names are unique. A territory that ISO 3166 counts within a country has that country's codes,
    and a code that does not exist is "".
    """
    return _polygons("countries", scale).copy()


@cache
def _territories() -> gpd.GeoDataFrame:
    large, small = _polygons("countries", "50m"), _read_polygons("small_territories.csv.gz")
    both = pd.concat([large, small], ignore_index=True)
    table = both.drop_duplicates("name").sort_values("name", ignore_index=True)
    pieces, row = shapely.get_parts(both.geometry.array, return_index=True)
    owner = pd.Index(table["name"]).get_indexer(both["name"])[row]
    order = owner.argsort(kind="stable")
    return table.set_geometry(shapely.multipolygons(pieces[order], indices=owner[order]), crs=4326)


def territories() -> gpd.GeoDataFrame:
    """The countries at 1:50 million, with the islands and enclaves that this scale leaves out.

    These borders decide which countries and administrations a zone touches. The small pieces,
    such as Gibraltar, Melilla and Tristan da Cunha, come from the map at 1:10 million, so an
    enclave can overlap its neighbour.

    Returns
    -------
    geopandas.GeoDataFrame
        The same columns as `countries`.
    """
    return _territories().copy()


def administrations() -> pd.DataFrame:
    """The ITU administration that speaks for each country or territory of ISO 3166.

    The table is second-hand: it has not been compared with the Preface to the BR IFIC.

    Returns
    -------
    pandas.DataFrame
        `iso_a2`, `name`, `itu_symbol` (the symbol of the geographical area) and `administration`
        (the symbol of its administration). A symbol that is not known is "".

    Examples
    --------
    >>> administrations().set_index("name").loc["Puerto Rico", "administration"]
    'USA'
    """
    return read_table("administrations.csv").copy()


def land(scale: Scale = "50m") -> gpd.GeoDataFrame:
    """Land masses and islands, one `geometry` a row."""
    return _polygons("land", scale).copy()


def agglomerations() -> pd.DataFrame:
    """Urban agglomerations of 100 000 people or more, largest first.

    Columns: `name`, `country` (ISO alpha-2), `lat`, `lon` and `population` (people).
    """
    return read_table("agglomerations.csv").copy()


def radio_astronomy_sites() -> pd.DataFrame:
    """Radio telescopes: `name`, `lat`, `lon`, `height_m`, `country` (ISO alpha-2) and `source`.

    Heights are above mean sea level.
    """
    return read_table("radio_astronomy_sites.csv").copy()
