"""Which pairs of a transmitter and a site `ground check` examines, and at which frequency."""

from collections.abc import Sequence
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
from geoint.radio.emission import Emission, InBand
from geoint.radio.judgement import Condition
from geoint.radio.propagation.p452.geometry import LONGEST_PATH_KM
from geoint.radio.protection import Protection
from geoint.studies.ground.conditions import within
from geoint.studies.ground.emission import conditions_of
from geoint.studies.ground.transmitters import path_frequency_ghz

_NEAR_SITE_KM = 500.0  # assumed: with no site named, the bundled ones this near are checked

IN_THE_REGION = Condition(
    "counting only those in the region", "The transmitters outside --within are not counted."
)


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


def in_each_band(
    emission: Emission, protections: Sequence[Protection], transmitters: DataFrame
) -> tuple[list[InBand], list[Condition]]:
    """What the transmitters put into each site's band, and the conditions on which that rests."""
    counted_in: dict[str, InBand] = {}
    in_bands, conditions = [], []
    for protection in protections:
        key = f"{protection.band!r} {protection.bandwidth_mhz}"  # most sites share one
        if key not in counted_in:
            counted_in[key] = emission.into(protection)
            conditions += conditions_of(counted_in[key], transmitters)
        in_bands.append(counted_in[key])
    return in_bands, conditions[:1]


def path_frequencies_ghz(
    transmitters: DataFrame, protected_ghz: float | None, protections: Sequence[Protection]
) -> Floats:
    """The frequency at which each transmitter's paths are computed, towards every site."""
    if protected_ghz is None:
        return transmitters["frequency_ghz"].to_numpy(float)
    widest = max((protection.band for protection in protections), key=lambda band: band.width_mhz)
    return path_frequency_ghz(transmitters, protected_ghz, widest)


def _distances_km(transmitters: DataFrame, sites: DataFrame) -> Floats:
    limits.ROWS.check(
        len(transmitters) * len(sites),
        "The table of transmitters times sites",
        "Name fewer sites with --site, or keep fewer transmitters with --within.",
    )
    tx = {axis: transmitters[[axis]].to_numpy() for axis in ("lat", "lon")}
    return ground_distance_km(**tx, to_lat=sites["lat"], to_lon=sites["lon"])
