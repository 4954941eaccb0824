"""Which pairs of a transmitter and a site `ground check` examines."""

from typing import NamedTuple

import numpy as np
from geopandas import GeoDataFrame
from pandas import DataFrame

from geoint.core import limits
from geoint.core.arrays import Floats, Ints
from geoint.core.errors import InputError
from geoint.core.wording import counted, listed
from geoint.earth.ellipsoid import ground_distance_km
from geoint.files.reading import keep_rows
from geoint.radio.judgement import Condition
from geoint.radio.propagation.p452.geometry import LONGEST_PATH_KM
from geoint.studies.ground.conditions import within

_NEAR_SITE_KM = 500.0  # assumed: with no site named, the bundled ones this near are checked


class Pairs(NamedTuple):
    """The rows of each pair's transmitter and site, and the distance between them."""

    transmitter: Ints
    site: Ints
    distance_km: Floats


def sites_near(sites: GeoDataFrame, transmitters: DataFrame) -> tuple[GeoDataFrame, Condition]:
    """The sites near some transmitter, or else the nearest, and the condition that this makes."""
    nearest_km = np.concatenate(
        [_distances_km(transmitters, sites[i : i + 1]).min(axis=0) for i in range(len(sites))]
    )
    near = nearest_km <= max(_NEAR_SITE_KM, nearest_km.min())
    condition = Condition(
        f"for the bundled sites within {_NEAR_SITE_KM:g} km",
        f"No site was named, so only the bundled sites within {_NEAR_SITE_KM:g} km of a "
        f"transmitter, or else the nearest, are checked: {listed(sites['name'][near], 12)}.",
    )
    reason = f"more than {_NEAR_SITE_KM:g} km from every transmitter"
    return keep_rows(sites, near, reason), condition


def pairs_within(
    transmitters: DataFrame, sites: DataFrame, radius_km: float | None
) -> tuple[Pairs, list[Condition]]:
    """The pairs that are no farther apart than a radius, and a condition if it leaves any out."""
    distance_km = _distances_km(transmitters, sites)
    radius_km = min(radius_km or np.inf, LONGEST_PATH_KM)
    near = distance_km <= radius_km
    if not near.any():
        raise InputError(
            f"No transmitter is within {radius_km:,g} km of a site; the nearest is "
            f"{distance_km.min():,.0f} km away. Check the positions and --radius-km."
        )
    conditions = []
    if not near.all():
        sentence = (
            f"The check leaves out {(~near).sum():,} of the {counted(near.size, 'path')}, which "
            f"are longer than {radius_km:,g} km. They could add to the interference."
        )
        conditions.append(within(radius_km, sentence))
        # This enters them in the table's account. They stay in the layer, as "left out".
        keep_rows(transmitters, near.any(axis=1), f"more than {radius_km:,g} km from every site")
    limits.PATH_KM.check(distance_km[near].sum(), "The check", "Give --radius-km, or fewer sites.")
    transmitter, site = np.nonzero(near)
    return Pairs(transmitter, site, distance_km[near]), conditions


def _distances_km(transmitters: DataFrame, sites: DataFrame) -> Floats:
    limits.ROWS.check(
        len(transmitters) * len(sites),
        "The table of transmitters times sites",
        "Name fewer sites with --site, or keep fewer transmitters with --within.",
    )
    tx = {axis: transmitters[[axis]].to_numpy() for axis in ("lat", "lon")}
    return ground_distance_km(**tx, to_lat=sites["lat"], to_lon=sites["lon"])
