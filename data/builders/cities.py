"""Agglomerations from Natural Earth's populated places.

`pop_max` is a metropolitan total, yet suburbs have rows of their own. A suburb's people are
already in its centre's figure, so its row is dropped and nothing is added.
"""

import geopandas as gpd
import numpy as np
import pandas as pd

from builders.borders import COUNTED_WITHIN
from builders.packages import Packages
from geoint.core.arrays import Floats
from geoint.data import country_code
from geoint.earth.ellipsoid import ground_distance_km

LEAST_POPULATION = 100_000
SAME_PLACE_KM = 10.0
WIDEST_REACH_KM = 60.0


def suburb_reach_km(population: Floats) -> Floats:
    """How far out a centre's total is assumed to reach: 50 km at five million people."""
    return np.minimum(50 * np.cbrt(population / 5e6), WIDEST_REACH_KM)


def _places(packages: Packages) -> pd.DataFrame:
    source = gpd.read_file(packages.file("libmagics++-data", "ne_10m_populated_places_simple.shp"))
    source = source[source["pop_max"] >= LEAST_POPULATION]
    # The country's name comes first, since the code column puts Senegal in San Marino.
    codes = [
        COUNTED_WITHIN[name][0]
        if name in COUNTED_WITHIN
        else country_code(name) or country_code(code)
        for name, code in zip(source["adm0name"], source["iso_a2"], strict=True)
    ]
    if None in codes:
        raise ValueError(f"No code for {source['adm0name'].iloc[codes.index(None)]!r}.")
    places = pd.DataFrame(
        {
            "name": source["name"].str.split().str.join(" "),
            "country": codes,
            "lat": source.geometry.y.round(4),
            "lon": source.geometry.x.round(4),
            "population": source["pop_max"].astype(int),
            "listed_by_un": source["megacity"] == 1,
        }
    )
    return places.sort_values(["population", "name", "lat"], ascending=[False, True, True])


def agglomerations(packages: Packages) -> pd.DataFrame:
    """Places, largest first, without those in reach of a larger one of the same country.

    A place that the UN counts as an agglomeration of its own goes only if it is listed twice.
    """
    places = _places(packages).reset_index(drop=True)
    kept = np.zeros(len(places), dtype=bool)
    for place in places.itertuples():
        centres = places[kept & (places["country"] == place.country)]
        apart_km = ground_distance_km(
            lat=place.lat, lon=place.lon, to_lat=centres["lat"], to_lon=centres["lon"]
        )
        reach_km = SAME_PLACE_KM if place.listed_by_un else suburb_reach_km(centres["population"])
        kept[place.Index] = not (apart_km <= reach_km).any()
    dropped = places["population"][~kept]
    print(f"Dropped {len(dropped)} suburbs of {len(places)} places, {dropped.sum():,} people.")
    return places[kept].drop(columns="listed_by_un")
