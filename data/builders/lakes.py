"""The lakes that ITU-R P.452 counts as sea."""

import pandas as pd
import shapely

from builders.borders import DECIMALS, natural_earth, rounded
from builders.packages import Packages

LEAST_KM2 = 7800
EQUAL_AREA = "EPSG:6933"
MOSTLY_ISLANDS = ["Lake Saimaa"]  # drawn at twice its area of water


def large_lakes(packages: Packages) -> pd.DataFrame:
    """Natural lakes of 7800 km² or more. Reservoirs and dry lakes are drawn far too large."""
    lakes = natural_earth(packages, "50m_lakes")
    large = lakes.to_crs(EQUAL_AREA).area >= LEAST_KM2 * 1e6
    lakes = lakes[large & (lakes["featurecla"] == "Lake") & ~lakes["name"].isin(MOSTLY_ISLANDS)]
    lakes = lakes.sort_values("name")
    outlines = shapely.to_wkt(rounded(lakes.geometry), rounding_precision=DECIMALS)
    return pd.DataFrame({"name": lakes["name"], "geometry": outlines})
